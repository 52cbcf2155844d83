//! The characters that the terminal has sent and that have not been read.

use std::cell::RefCell;
use std::collections::VecDeque;

use tenon_lisp::prelude::*;
use tenon_lisp::text::character::byte_to_char;

use crate::keys::event::QUIT;
use crate::terminal;

struct Keyboard {
    /// The first bytes of a character whose rest has not come.
    partial: Vec<u8>,
    chars: VecDeque<Char>,
    quits: usize,
}

per_thread! {
    fn keyboard() -> RefCell<Keyboard> = RefCell::new(Keyboard { partial: Vec::new(), chars: VecDeque::new(), quits: 0 });
}

impl Keyboard {
    fn receive(&mut self, bytes: &[u8]) {
        let bytes = [&std::mem::take(&mut self.partial), bytes].concat();
        self.quits += bytes.iter().filter(|&&byte| u32::from(byte) == QUIT).count();
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            self.chars.extend(chunk.valid().chars().map(Char::from));
            match std::str::from_utf8(chunk.invalid()) {
                Err(error) if error.error_len().is_none() && chunks.peek().is_none() => {
                    self.partial = chunk.invalid().to_vec()
                }
                _ => self.chars.extend(chunk.invalid().iter().copied().map(byte_to_char)),
            }
        }
    }
}

/// Takes in what the terminal has ready. Gives false if it has gone.
pub fn fill() -> bool {
    let mut bytes = [0; 4096];
    match terminal::read(&mut bytes) {
        Ok(count) => {
            keyboard().borrow_mut().receive(&bytes[..count]);
            count > 0
        }
        Err(error) => matches!(error.kind(), std::io::ErrorKind::Interrupted | std::io::ErrorKind::WouldBlock),
    }
}

pub fn next() -> Option<Char> {
    let mut keyboard = keyboard().borrow_mut();
    keyboard.chars.pop_front().inspect(|&c| keyboard.quits -= usize::from(c == QUIT))
}

/// Gives back characters that were read ahead.
pub fn put_back(chars: &[Char]) {
    let mut keyboard = keyboard().borrow_mut();
    keyboard.quits += chars.iter().filter(|&&c| c == QUIT).count();
    chars.iter().rev().for_each(|&c| keyboard.chars.push_front(c));
}

pub fn has_input() -> bool {
    !keyboard().borrow().chars.is_empty()
}

pub fn has_quit() -> bool {
    keyboard().borrow().quits > 0
}

pub fn discard_through_quit() {
    while next().is_some_and(|c| c != QUIT) {}
}

pub fn discard() {
    while next().is_some() {}
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_character_split_between_reads_is_joined_and_a_stray_byte_is_kept_raw() {
        for bytes in [&b"a\xE6"[..], b"\xBC", b"\xA2\xFFb"] {
            super::keyboard().borrow_mut().receive(bytes);
        }
        assert_eq!(std::iter::from_fn(super::next).collect::<Vec<_>>(), [0x61, 0x6F22, 0x3F_FFFF, 0x62]);
    }
}
