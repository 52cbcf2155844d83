//! Characters, which go beyond Unicode, and their multibyte representation.

use unicode_width::UnicodeWidthChar;

/// A character code, at most [`MAX_CHAR`].
pub type Char = u32;

pub const MAX_CHAR: Char = 0x3F_FFFF;
/// The raw byte B, from 0x80 to 0xFF, is the character `RAW_BYTE_BASE + B`.
const RAW_BYTE_BASE: Char = 0x3F_FF00;

/// The bits that a modifier key adds to a character event.
pub mod modifier {
    pub const ALT: u32 = 1 << 22;
    pub const SUPER: u32 = 1 << 23;
    pub const HYPER: u32 = 1 << 24;
    pub const SHIFT: u32 = 1 << 25;
    pub const CONTROL: u32 = 1 << 26;
    pub const META: u32 = 1 << 27;
    pub const ALL: u32 = ALT | SUPER | HYPER | SHIFT | CONTROL | META;
}

/// `event` with the control key held: an ASCII control character if there is one.
pub fn with_control(event: u32) -> u32 {
    match u8::try_from(event & !modifier::ALL) {
        Ok(b'?') => event | 0x7F,
        Ok(b'@'..=b'_' | b'a'..=b'z') => event & !0x60,
        _ => event | modifier::CONTROL,
    }
}

#[inline]
pub fn byte_to_char(byte: u8) -> Char {
    if byte < 0x80 { byte.into() } else { RAW_BYTE_BASE + Char::from(byte) }
}

/// The byte that an ASCII or raw-byte character stands for.
#[inline]
pub fn char_to_byte(c: Char) -> Option<u8> {
    (c < 0x80 || is_raw_byte(c)).then_some(c as u8)
}

#[inline]
pub fn is_raw_byte(c: Char) -> bool {
    c >= RAW_BYTE_BASE + 0x80
}

#[inline]
pub fn is_char_start(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// The number of characters in multibyte `bytes`.
#[inline]
pub fn count(bytes: &[u8]) -> usize {
    if bytes.is_ascii() { bytes.len() } else { bytes.iter().filter(|&&byte| is_char_start(byte)).count() }
}

/// The bytes of one character.
pub struct Encoded {
    bytes: [u8; 5],
    remaining: std::ops::Range<usize>,
}

impl Encoded {
    pub(super) fn byte(byte: u8) -> Encoded {
        Encoded { bytes: [byte; 5], remaining: 0..1 }
    }
}

impl Iterator for Encoded {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        self.remaining.next().map(|index| self.bytes[index])
    }
}

/// UTF-8, extended to five bytes; raw bytes take the two-byte forms that UTF-8 forbids.
#[inline]
pub fn encode(c: Char) -> Encoded {
    let (code, size, lead) = match c {
        0..0x80 => return Encoded::byte(c as u8),
        0x80..0x800 => (c, 2, 0xC0),
        0x800..0x1_0000 => (c, 3, 0xE0),
        0x1_0000..0x20_0000 => (c, 4, 0xF0),
        _ if is_raw_byte(c) => (c & 0x7F, 2, 0xC0),
        _ => (c, 5, 0xF8),
    };
    let mut bytes = [0; 5];
    for (index, byte) in bytes[..size].iter_mut().enumerate() {
        let bits = (code >> (6 * (size - 1 - index))) as u8;
        *byte = if index == 0 { lead | bits } else { 0x80 | bits & 0x3F };
    }
    Encoded { bytes, remaining: 0..size }
}

/// The first character of multibyte `bytes`, and its size.
#[inline]
pub fn decode(bytes: &[u8]) -> (Char, usize) {
    let lead = bytes[0];
    if lead < 0x80 {
        return (lead.into(), 1);
    }
    let size = (lead.leading_ones() as usize).min(bytes.len());
    let code = bytes[1..size]
        .iter()
        .fold(Char::from(lead) & (0x7F >> size), |code, &byte| code << 6 | Char::from(byte & 0x3F));
    (if lead < 0xC2 { byte_to_char(code as u8 | 0x80) } else { code }, size)
}

/// The columns that `c` takes on a terminal. Tabs and newlines depend on their place, and are the caller's business.
#[inline]
pub fn width(c: Char) -> usize {
    match c {
        0x20..0x7F => 1,
        0..0x20 | 0x7F => 2,
        0x80..0xA0 => 4,
        _ if is_raw_byte(c) => 4,
        0xAD => 1,
        _ => char::from_u32(c).and_then(UnicodeWidthChar::width).unwrap_or(1).min(2),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_character_survives_encoding() {
        for c in (0..=super::MAX_CHAR).filter(|c| c % 61 == 0 || !(0x900..0x3F_FF00).contains(c)) {
            let bytes: Vec<u8> = super::encode(c).collect();
            assert_eq!(super::decode(&bytes), (c, bytes.len()));
        }
    }
}
