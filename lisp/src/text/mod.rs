//! Lisp strings: bytes in extended UTF-8 or one per character, with optional text properties.

pub mod case;
pub mod category;
pub mod character;
pub mod coding;
pub mod properties;
mod string;
pub mod syntax;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

pub use character::{Char, MAX_CHAR};
use character::{byte_to_char, char_to_byte, decode, encode, is_char_start};
pub use properties::Properties;
use smallvec::SmallVec;
pub use string::{LispString, Str};

/// The content of a string, owned by Rust. `==` is `string-equal`.
#[derive(Clone, Default)]
pub struct Text {
    bytes: SmallVec<[u8; 16]>,
    chars: usize,
    is_multibyte: bool,
    pub properties: Properties,
}

impl Text {
    pub fn from_unibyte(bytes: Vec<u8>) -> Text {
        Text { chars: bytes.len(), bytes: bytes.into(), ..Text::default() }
    }

    /// Text from bytes that are valid in the multibyte representation.
    pub fn from_multibyte(bytes: Vec<u8>) -> Text {
        Text { chars: character::count(&bytes), bytes: bytes.into(), is_multibyte: true, ..Text::default() }
    }

    /// Empty text with the same representation as this.
    pub fn empty_like(&self) -> Text {
        Text { is_multibyte: self.is_multibyte, ..Text::default() }
    }

    /// The same text, unibyte if it is all ASCII.
    pub fn narrowed(mut self) -> Text {
        self.is_multibyte &= self.chars != self.bytes.len();
        self
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes.into_vec()
    }

    /// The number of characters.
    #[inline]
    pub fn len(&self) -> usize {
        self.chars
    }

    pub fn is_empty(&self) -> bool {
        self.chars == 0
    }

    #[inline]
    pub fn is_multibyte(&self) -> bool {
        self.is_multibyte
    }

    /// Whether every character takes one byte.
    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.chars == self.bytes.len()
    }

    /// The bytes in the multibyte representation, where a unibyte string's upper half becomes raw bytes.
    pub fn multibyte_bytes(&self) -> Cow<'_, [u8]> {
        if self.is_multibyte || self.bytes.is_ascii() {
            return Cow::Borrowed(&self.bytes);
        }
        Cow::Owned(self.bytes.iter().flat_map(|&byte| encode(byte_to_char(byte))).collect())
    }

    pub fn make_multibyte(&mut self) {
        if let Cow::Owned(bytes) = self.multibyte_bytes() {
            self.bytes = bytes.into();
        }
        self.is_multibyte = true;
    }

    /// The elements as `aref` gives them: a unibyte string's are below 256.
    #[inline]
    pub fn chars(&self) -> Chars<'_> {
        Chars { bytes: &self.bytes, is_multibyte: self.is_multibyte }
    }

    /// The characters as a multibyte buffer would hold them.
    pub fn wide_chars(&self) -> impl DoubleEndedIterator<Item = Char> {
        self.chars().map(|c| if self.is_multibyte { c } else { byte_to_char(c as u8) })
    }

    /// The character that starts at byte `offset`, and its size.
    #[inline]
    pub fn char_at_byte(&self, offset: usize) -> (Char, usize) {
        if self.is_multibyte { decode(&self.bytes[offset..]) } else { (self.bytes[offset].into(), 1) }
    }

    /// The byte offset of the character that is `count` after the one at byte `from`.
    pub fn advance(&self, from: usize, count: usize) -> usize {
        if self.is_narrow() {
            return from + count;
        }
        let mut starts = self.bytes[from..].iter().enumerate().filter(|(_, byte)| is_char_start(**byte));
        starts.nth(count).map_or(self.bytes.len(), |(offset, _)| from + offset)
    }

    /// The number of characters in a range of bytes.
    pub fn count_chars(&self, bytes: Range<usize>) -> usize {
        if self.is_narrow() { bytes.len() } else { character::count(&self.bytes[bytes]) }
    }

    /// The characters in `range`, with their properties.
    pub fn slice(&self, range: Range<usize>) -> Text {
        let start = self.advance(0, range.start);
        self.slice_at(start..self.advance(start, range.len()), range)
    }

    /// Like `slice`, when the offsets of the bytes are known.
    pub fn slice_at(&self, bytes: Range<usize>, chars: Range<usize>) -> Text {
        Text {
            bytes: SmallVec::from_slice(&self.bytes[bytes]),
            chars: chars.len(),
            is_multibyte: self.is_multibyte,
            properties: self.properties.slice(chars),
        }
    }

    pub fn without_properties(mut self) -> Text {
        self.properties = Properties::default();
        self
    }

    /// Appends a character, making the text multibyte unless it is ASCII or a raw byte.
    #[inline]
    pub fn push(&mut self, c: Char) {
        match char_to_byte(c) {
            Some(byte) if c < 0x80 || !self.is_multibyte => self.bytes.push(byte),
            _ => {
                if !self.is_multibyte {
                    self.make_multibyte();
                }
                self.bytes.extend(encode(c));
            }
        }
        self.chars += 1;
    }

    /// Appends an element that `chars` gave for text of the same representation.
    pub fn push_element(&mut self, element: Char) {
        self.push(if self.is_multibyte || element > 0xFF { element } else { byte_to_char(element as u8) });
    }

    pub fn push_repeated(&mut self, c: Char, count: usize) {
        (0..count).for_each(|_| self.push(c));
    }

    pub fn push_str(&mut self, text: &str) {
        if text.is_ascii() {
            self.chars += text.len();
        } else {
            self.make_multibyte();
            self.chars += text.chars().count();
        }
        self.bytes.extend_from_slice(text.as_bytes());
    }

    /// Appends `other` with its properties.
    pub fn push_text(&mut self, other: &Text) {
        self.properties.paste(self.chars, &other.properties);
        if other.is_multibyte && !self.is_multibyte {
            self.make_multibyte();
        }
        self.bytes.extend_from_slice(&if self.is_multibyte { other.multibyte_bytes() } else { other.bytes().into() });
        self.chars += other.chars;
    }

    /// Replaces the character at byte `offset`.
    fn replace_char(&mut self, offset: usize, c: Char) {
        if !self.is_multibyte && c < 0x100 {
            self.bytes[offset] = c as u8;
            return;
        }
        let index = self.count_chars(0..offset);
        self.make_multibyte();
        let offset = self.advance(0, index);
        let old_size = self.char_at_byte(offset).1;
        self.bytes.drain(offset..offset + old_size);
        self.bytes.insert_many(offset, encode(c));
    }

    /// The text as the operating system wants it: UTF-8, with raw bytes as themselves.
    pub fn to_external(&self) -> Cow<'_, [u8]> {
        if self.is_narrow() || !self.bytes.iter().any(|byte| byte & 0xFE == 0xC0) {
            return Cow::Borrowed(&self.bytes);
        }
        let encode_one = |c: Char| char_to_byte(c).map_or_else(|| encode(c), character::Encoded::byte);
        Cow::Owned(self.chars().flat_map(encode_one).collect())
    }

    /// Multibyte text from bytes that are mostly UTF-8; the others become raw bytes.
    pub fn from_external(bytes: &[u8]) -> Text {
        let mut text = Text { is_multibyte: true, ..Text::default() };
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            chunk.invalid().iter().for_each(|&byte| text.push(byte_to_char(byte)));
        }
        text
    }

    pub fn to_os_string(&self) -> std::ffi::OsString {
        std::os::unix::ffi::OsStringExt::from_vec(self.to_external().into_owned())
    }

    pub fn from_os_str(name: impl AsRef<std::ffi::OsStr>) -> Text {
        Text::from_external(name.as_ref().as_encoded_bytes()).narrowed()
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        self.chars == other.chars && self.bytes == other.bytes
    }
}

impl From<&str> for Text {
    fn from(source: &str) -> Text {
        let mut text = Text::default();
        text.push_str(source);
        text
    }
}

impl From<String> for Text {
    fn from(source: String) -> Text {
        Text::from_multibyte(source.into_bytes()).narrowed()
    }
}

impl FromIterator<Char> for Text {
    fn from_iter<I: IntoIterator<Item = Char>>(chars: I) -> Text {
        let mut text = Text::default();
        chars.into_iter().for_each(|c| text.push(c));
        text
    }
}

/// The text for Rust code, with anything that is not Unicode replaced.
impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(&String::from_utf8_lossy(&self.to_external()))
    }
}

impl fmt::Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

#[derive(Clone)]
pub struct Chars<'a> {
    bytes: &'a [u8],
    is_multibyte: bool,
}

impl Iterator for Chars<'_> {
    type Item = Char;

    #[inline]
    fn next(&mut self) -> Option<Char> {
        let &first = self.bytes.first()?;
        let (c, size) = if first < 0x80 || !self.is_multibyte { (first.into(), 1) } else { decode(self.bytes) };
        self.bytes = &self.bytes[size..];
        Some(c)
    }
}

impl DoubleEndedIterator for Chars<'_> {
    fn next_back(&mut self) -> Option<Char> {
        let start = self.bytes.iter().rposition(|&byte| !self.is_multibyte || is_char_start(byte))?;
        let (rest, last) = self.bytes.split_at(start);
        self.bytes = rest;
        Some(if self.is_multibyte { decode(last).0 } else { last[0].into() })
    }
}
