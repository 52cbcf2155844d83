//! The text that is searched.

use std::cell::Cell;
use std::ops::Range;

use crate::prelude::*;
use crate::text::character::{byte_to_char, decode, is_char_start};

/// In text that must be valid UTF-8, the raw byte B is stored as the private-use character `RAW_BYTE_STAND_IN + B`.
pub const RAW_BYTE_STAND_IN: Char = 0x10_FF00;

#[derive(Clone, Copy, PartialEq)]
pub enum Representation {
    Unibyte,
    Multibyte,
    /// UTF-8 with stand-ins for raw bytes.
    Utf8,
}

/// Text in chunks that split no character. All positions are byte offsets.
pub trait Haystack {
    fn representation(&self) -> Representation;
    /// The part that patterns can see.
    fn range(&self) -> Range<usize>;
    /// The chunk that holds `offset`, and where it starts.
    fn chunk_at(&self, offset: usize) -> (&[u8], usize);

    /// Where `\=` matches.
    fn point(&self) -> Option<usize> {
        None
    }

    /// The `syntax-table` property in force at `offset`.
    fn syntax_override(&self, _offset: usize) -> Value {
        NIL
    }
}

impl Haystack for Text {
    fn representation(&self) -> Representation {
        if self.is_multibyte() { Representation::Multibyte } else { Representation::Unibyte }
    }

    fn range(&self) -> Range<usize> {
        0..self.bytes().len()
    }

    fn chunk_at(&self, _: usize) -> (&[u8], usize) {
        (self.bytes(), 0)
    }
}

/// Reads a haystack at any offset, quickly if it is in the same chunk as the last.
pub(super) struct Cursor<'a> {
    pub haystack: &'a dyn Haystack,
    representation: Representation,
    chunk: Cell<(&'a [u8], usize)>,
}

impl<'a> Cursor<'a> {
    pub fn new(haystack: &'a dyn Haystack) -> Cursor<'a> {
        Cursor { haystack, representation: haystack.representation(), chunk: Cell::new((&[], 0)) }
    }

    /// The bytes from `offset`, which is before the end, to the end of their chunk.
    #[inline(always)]
    pub fn bytes_from(&self, offset: usize) -> &'a [u8] {
        let (bytes, start) = self.chunk.get();
        if offset.wrapping_sub(start) < bytes.len() { &bytes[offset - start..] } else { self.load(offset) }
    }

    #[cold]
    fn load(&self, offset: usize) -> &'a [u8] {
        let (bytes, start) = self.haystack.chunk_at(offset);
        self.chunk.set((bytes, start));
        &bytes[offset - start..]
    }

    /// The character at `offset`, and the offset after it.
    #[inline(always)]
    pub fn after(&self, offset: usize) -> (Char, usize) {
        let bytes = self.bytes_from(offset);
        let (c, size) = if bytes[0] < 0x80 { (bytes[0].into(), 1) } else { self.decode_wide(bytes) };
        (c, offset + size)
    }

    fn decode_wide(&self, bytes: &[u8]) -> (Char, usize) {
        match self.representation {
            Representation::Unibyte => (byte_to_char(bytes[0]), 1),
            Representation::Multibyte => decode(bytes),
            Representation::Utf8 => match decode(bytes) {
                (c, size) if c >= RAW_BYTE_STAND_IN + 0x80 => (byte_to_char(c as u8), size),
                decoded => decoded,
            },
        }
    }

    #[inline]
    pub fn is_boundary(&self, offset: usize) -> bool {
        is_char_start(self.bytes_from(offset)[0]) || self.representation == Representation::Unibyte
    }

    /// The offset of the character before `offset`, which is after the start.
    #[inline]
    pub fn before(&self, offset: usize) -> usize {
        (0..offset).rev().find(|&start| self.is_boundary(start)).unwrap_or(0)
    }
}
