//! What the terminal has sent and that has not been read.

use std::cell::RefCell;
use std::collections::VecDeque;

use tenon_lisp::prelude::*;
use tenon_lisp::text::character::{byte_to_char, modifier};

use super::escape_sequence::{self, Decoded};
use crate::keys::event::{ESCAPE, QUIT};
use crate::terminal;

/// One unit of input.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Typed {
    /// It may be part of an escape sequence.
    Raw(Char),
    /// A character and its modifier bits, as an extended protocol reports them.
    Reported(Char, u32),
}

impl Typed {
    fn is_quit(self) -> bool {
        self == Typed::Raw(QUIT) || self == Typed::Reported('g' as Char, modifier::CONTROL)
    }
}

#[derive(Default)]
struct Keyboard {
    /// The first bytes of a character whose rest has not come.
    partial: Vec<u8>,
    queue: VecDeque<Typed>,
    quits: usize,
    /// What has come since the last ESC, while that could be an escape sequence.
    sequence: Option<String>,
    /// Whether the terminal is known to report `C-i` and `C-m` apart from TAB and RET.
    is_extended: bool,
    /// Terminal replies that have been taken out of the input.
    replies: Vec<String>,
}

per_thread! {
    fn keyboard() -> RefCell<Keyboard> = RefCell::new(Keyboard {
        partial: Vec::new(), queue: VecDeque::new(), quits: 0, sequence: None, is_extended: false, replies: Vec::new(),
    });
}

/// The longest reply of the form `ESC ] ... BEL` that is taken for one.
const LONGEST_REPLY: usize = 256;

impl Keyboard {
    fn receive(&mut self, bytes: &[u8]) {
        let bytes = [&std::mem::take(&mut self.partial), bytes].concat();
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            chunk.valid().chars().for_each(|c| self.receive_char(c));
            match std::str::from_utf8(chunk.invalid()) {
                Err(error) if error.error_len().is_none() && chunks.peek().is_none() => {
                    self.partial = chunk.invalid().to_vec()
                }
                _ => chunk.invalid().iter().for_each(|&byte| self.push(Typed::Raw(byte_to_char(byte)))),
            }
        }
    }

    /// Reported characters and replies are dealt with at once, so that `C-g` is seen while Lisp is busy and
    /// `read-event` gets neither as a sequence. One that was split, and is partly read, is left to the key reader.
    fn receive_char(&mut self, c: char) {
        self.push(Typed::Raw(c.into()));
        let Some(mut sequence) = self.sequence.take() else {
            self.sequence = (Char::from(c) == ESCAPE).then(String::new);
            return;
        };
        sequence.push(c);
        let is_string = sequence
            .strip_prefix(']')
            .is_some_and(|rest| rest.bytes().next().is_none_or(|first| first.is_ascii_digit()))
            || sequence.starts_with(['P', '_']);
        let is_reply = is_string && (sequence.ends_with("\x1b\\") || sequence.starts_with(']') && c == '\x07');
        let replacement = match escape_sequence::decode(&sequence) {
            _ if is_reply => None,
            _ if is_string
                && sequence.len() < LONGEST_REPLY
                && (!c.is_control() || c == '\x1b')
                && !sequence.contains("\x1b[") =>
            {
                return self.sequence = Some(sequence);
            }
            Decoded::Incomplete => return self.sequence = Some(sequence),
            Decoded::Char(code, bits) => Some(Typed::Reported(code, bits)),
            Decoded::ExtendedKeysOn => None,
            _ => return self.sequence = (Char::from(c) == ESCAPE).then(String::new),
        };
        let Some(start) = self.queue.len().checked_sub(1 + sequence.chars().count()) else { return };
        self.quits -= self.queue.drain(start..).filter(|typed| typed.is_quit()).count();
        match replacement {
            Some(typed) => self.push(typed),
            None if is_reply => self.replies.push(sequence),
            None => self.is_extended = true,
        }
    }

    fn push(&mut self, typed: Typed) {
        self.quits += usize::from(typed.is_quit());
        self.is_extended |= matches!(typed, Typed::Reported(0x69 | 0x6D, modifier::CONTROL));
        self.queue.push_back(typed);
    }
}

/// Takes in what the terminal has ready. Gives false if it has gone.
pub fn fill() -> bool {
    let mut bytes = [0; 4096];
    match terminal::read(&mut bytes) {
        Ok(count) => {
            keyboard().borrow_mut().receive(&terminal::decode_input(&bytes[..count]));
            count > 0
        }
        Err(error) => matches!(error.kind(), std::io::ErrorKind::Interrupted | std::io::ErrorKind::WouldBlock),
    }
}

pub fn next() -> Option<Typed> {
    let mut keyboard = keyboard().borrow_mut();
    keyboard.queue.pop_front().inspect(|typed| keyboard.quits -= usize::from(typed.is_quit()))
}

/// Gives back input that was read ahead.
pub fn put_back(input: &[Typed]) {
    let mut keyboard = keyboard().borrow_mut();
    keyboard.quits += input.iter().filter(|typed| typed.is_quit()).count();
    input.iter().rev().for_each(|&typed| keyboard.queue.push_front(typed));
}

/// The replies that have come, each without its first ESC.
pub fn take_replies() -> Vec<String> {
    std::mem::take(&mut keyboard().borrow_mut().replies)
}

pub fn is_extended() -> bool {
    keyboard().borrow().is_extended
}

pub fn has_input() -> bool {
    !keyboard().borrow().queue.is_empty()
}

pub fn has_quit() -> bool {
    keyboard().borrow().quits > 0
}

pub fn discard_through_quit() {
    while next().is_some_and(|typed| !typed.is_quit()) {}
}

pub fn discard() {
    while next().is_some() {}
}

#[cfg(test)]
mod tests {
    use super::Typed::{Raw, Reported};
    use super::{Keyboard, modifier};

    fn receive(reads: &[&[u8]]) -> Keyboard {
        let mut keyboard = Keyboard::default();
        reads.iter().for_each(|bytes| keyboard.receive(bytes));
        keyboard
    }

    #[test]
    fn a_character_split_between_reads_is_joined_and_a_stray_byte_is_kept_raw() {
        assert_eq!(receive(&[b"a\xE6", b"\xBC", b"\xA2\xFFb"]).queue, [0x61, 0x6F22, 0x3F_FFFF, 0x62].map(Raw));
    }

    #[test]
    fn a_reported_c_g_is_a_quit_and_the_bell_that_ends_a_reply_is_not() {
        let keyboard = receive(&[b"\x1b[103", b";5u\x1b]11;rgb:00/00/00\x07a\x1bP1$r\x1b\\"]);
        assert_eq!(keyboard.queue, [Reported(0x67, modifier::CONTROL), Raw(0x61)]);
        assert_eq!((keyboard.quits, keyboard.replies.len()), (1, 2));
    }
}
