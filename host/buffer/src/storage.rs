//! The characters of a buffer: a rope, read through a copy of the chunk last used.
//!
//! Indices here count from zero. A rope holds only UTF-8, so each raw byte is stored as one of the last 128
//! private-use characters, and real occurrences of those are stored as their four raw bytes.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;

use ropey::Rope;
use tenon_lisp::prelude::*;
use tenon_lisp::regexp::RAW_BYTE_STAND_IN;
use tenon_lisp::text::character::{self, byte_to_char, is_char_start, is_raw_byte};

#[derive(Default)]
pub struct Storage {
    rope: RefCell<Rope>,
    chunk: RefCell<Chunk>,
}

/// Empty after an edit.
#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    chars: Range<usize>,
    first_byte: usize,
    /// A character of the chunk and its byte, both from the chunk's start.
    cursor: (usize, usize),
}

impl Chunk {
    /// The byte in the chunk of the character at `index`.
    #[inline]
    fn seek(&mut self, index: usize) -> usize {
        let wanted = index - self.chars.start;
        if self.bytes.len() == self.chars.len() {
            return wanted;
        }
        let (mut at, mut byte) = self.cursor;
        if at.abs_diff(wanted) > 16 {
            (at, byte) =
                (wanted, ropey::str_utils::char_to_byte_idx(std::str::from_utf8(&self.bytes).unwrap_or(""), wanted));
        }
        while at < wanted {
            (at, byte) = (at + 1, byte + (self.bytes[byte].leading_ones() as usize).max(1));
        }
        while at > wanted {
            byte -= 1;
            at -= usize::from(is_char_start(self.bytes[byte]));
        }
        self.cursor = (at, byte);
        byte
    }
}

#[inline]
fn from_stored(c: Char) -> Char {
    if c >= RAW_BYTE_STAND_IN + 0x80 { byte_to_char(c as u8) } else { c }
}

fn push_raw(stored: &mut String, byte: u8) {
    stored.extend(char::from_u32(if byte < 0x80 { byte.into() } else { RAW_BYTE_STAND_IN + Char::from(byte) }));
}

fn push_stored(stored: &mut String, c: char) {
    match is_raw_byte(from_stored(c.into())) {
        true => c.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| push_raw(stored, byte)),
        false => stored.push(c),
    }
}

/// Whether UTF-8 `bytes` may hold a stand-in, all of which start with this byte.
fn may_have_stand_ins(bytes: &[u8]) -> bool {
    memchr::memchr(0xF4, bytes).is_some()
}

/// The stored form of bytes that are mostly UTF-8.
pub fn store_utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Some(text) = std::str::from_utf8(bytes).ok().filter(|_| !may_have_stand_ins(bytes)) {
        return text.into();
    }
    let mut stored = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        chunk.valid().chars().for_each(|c| push_stored(&mut stored, c));
        chunk.invalid().iter().for_each(|&byte| push_raw(&mut stored, byte));
    }
    stored.into()
}

/// The stored form of `bytes`, each as one character.
pub fn store_bytes(bytes: impl Iterator<Item = u8>) -> String {
    let mut stored = String::new();
    bytes.for_each(|byte| push_raw(&mut stored, byte));
    stored
}

/// The text whose stored form is `stored`.
pub fn text_of_stored(stored: &str) -> Text {
    match may_have_stand_ins(stored.as_bytes()) {
        true => stored.chars().map(|c| from_stored(c.into())).collect(),
        false => Text::from_multibyte(stored.as_bytes().to_vec()),
    }
}

/// The stored form of `text`.
#[inline]
pub fn store_text(text: &Text) -> Result<Cow<'_, str>> {
    let is_plain =
        |plain: &&str| if text.is_multibyte() { !may_have_stand_ins(text.bytes()) } else { plain.is_ascii() };
    if let Some(plain) = std::str::from_utf8(text.bytes()).ok().filter(is_plain) {
        return Ok(plain.into());
    }
    let mut stored = String::new();
    for c in text.wide_chars() {
        match char::from_u32(c) {
            Some(c) => push_stored(&mut stored, c),
            None if is_raw_byte(c) => push_raw(&mut stored, c as u8),
            None => bail!("A buffer cannot hold #x{c:x}, which is neither Unicode nor a raw byte"),
        }
    }
    Ok(stored.into())
}

impl Storage {
    #[inline]
    pub fn len(&self) -> usize {
        self.rope.borrow().len_chars()
    }

    /// The text as it is now, which later edits do not change.
    pub fn snapshot(&self) -> Rope {
        self.rope.borrow().clone()
    }

    pub fn replace(&self, range: Range<usize>, stored: &str) {
        self.chunk.borrow_mut().chars = 0..0;
        let mut rope = self.rope.borrow_mut();
        if range.len() == rope.len_chars() {
            *rope = Rope::from_str(stored);
            return;
        }
        if !range.is_empty() {
            rope.remove(range.clone());
        }
        if !stored.is_empty() {
            rope.insert(range.start, stored);
        }
    }

    /// Calls `read` with the chunk that holds character `index`, or ends there, and the character's byte in it.
    #[inline]
    fn with_chunk<V>(&self, index: usize, read: impl FnOnce(&Chunk, usize) -> V) -> V {
        let mut chunk = self.chunk.borrow_mut();
        if !chunk.chars.contains(&index) {
            self.load(&mut chunk, index);
        }
        let byte = chunk.seek(index);
        read(&chunk, byte)
    }

    #[cold]
    fn load(&self, chunk: &mut Chunk, index: usize) {
        let rope = self.rope.borrow();
        let (text, first_byte, first_char, _) = rope.chunk_at_char(index);
        chunk.bytes.clear();
        chunk.bytes.extend_from_slice(text.as_bytes());
        (chunk.chars, chunk.first_byte, chunk.cursor) =
            (first_char..first_char + text.chars().count(), first_byte, (0, 0));
    }

    /// The character at `index`, which is less than the length.
    #[inline]
    pub fn char_at(&self, index: usize) -> Char {
        self.with_chunk(index, |chunk, byte| from_stored(character::decode(&chunk.bytes[byte..]).0))
    }

    /// The offset of character `index` in the stored UTF-8.
    pub fn byte_offset(&self, index: usize) -> usize {
        let rope = self.rope.borrow();
        if rope.len_bytes() == rope.len_chars() { index } else { rope.char_to_byte(index) }
    }

    pub fn char_index(&self, offset: usize) -> usize {
        let rope = self.rope.borrow();
        if rope.len_bytes() == rope.len_chars() { offset } else { rope.byte_to_char(offset) }
    }

    /// The characters in `range`, as multibyte text.
    pub fn text(&self, range: Range<usize>) -> Text {
        let rope = self.rope.borrow();
        let slice = rope.slice(range);
        let mut bytes = Vec::with_capacity(slice.len_bytes());
        for chunk in slice.chunks() {
            match may_have_stand_ins(chunk.as_bytes()) {
                true => bytes.extend(chunk.chars().flat_map(|c| character::encode(from_stored(c.into())))),
                false => bytes.extend_from_slice(chunk.as_bytes()),
            }
        }
        Text::from_multibyte(bytes)
    }

    /// How many newlines come before `index`.
    pub fn line_of(&self, index: usize) -> usize {
        self.rope.borrow().char_to_line(index)
    }

    /// Where the line after `line` newlines starts, if there are that many.
    pub fn start_of_line(&self, line: usize) -> Option<usize> {
        let rope = self.rope.borrow();
        (line < rope.len_lines()).then(|| rope.line_to_char(line))
    }

    /// The start of the line that holds `index`.
    pub fn line_start(&self, index: usize) -> usize {
        let nearby = self.with_chunk(index, |chunk, byte| {
            memchr::memrchr(b'\n', &chunk.bytes[..byte]).map(|at| index - character::count(&chunk.bytes[at + 1..byte]))
        });
        nearby.or_else(|| self.start_of_line(self.line_of(index))).unwrap_or(0)
    }

    /// The first newline from `index` on, or the end.
    pub fn line_end(&self, index: usize) -> usize {
        let nearby = self.with_chunk(index, |chunk, byte| {
            memchr::memchr(b'\n', &chunk.bytes[byte..])
                .map(|at| index + character::count(&chunk.bytes[byte..byte + at]))
        });
        nearby
            .or_else(|| self.start_of_line(self.line_of(index) + 1).map(|next| next - 1))
            .unwrap_or_else(|| self.len())
    }
}

#[cfg(test)]
mod tests {
    use super::{Storage, store_utf8};

    #[test]
    fn only_a_line_feed_ends_a_line() {
        let storage = Storage::default();
        storage.replace(0..0, "a\rb\x0Bc\x0Cd\u{85}e\u{2028}f\u{2029}g\nh");
        assert_eq!(storage.line_of(storage.len()), 1);
    }

    #[test]
    fn invalid_bytes_and_real_stand_ins_both_survive() {
        let bytes = [b"a\xFF\xC3", "é\u{10FFFF}\u{10FF80}\u{10FF7F}".as_bytes()].concat();
        let storage = Storage::default();
        storage.replace(0..0, &store_utf8(&bytes));
        assert_eq!(storage.text(0..storage.len()).to_external(), bytes);
    }
}
