//! Strings, characters and their backslash escapes.

use super::{Reader, ascii, invalid, is_delimiter};
use crate::prelude::*;
use crate::text::MAX_CHAR;
use crate::text::character::{byte_to_char, char_to_byte, is_raw_byte, modifier, with_control};

impl Reader<'_> {
    pub(super) fn character(&mut self) -> Result<u32> {
        let first = self.required()?;
        if matches!(ascii(first), ' ' | '\t') {
            return Ok(first);
        }
        let event = if first == '\\' as Char { self.escape()? } else { first };
        if self.peek()?.is_some_and(|next| !is_delimiter(next) && !matches!(ascii(next), '?' | '.')) {
            return Err(invalid("?"));
        }
        Ok(char_to_byte(event & MAX_CHAR).map_or(event, |byte| event & modifier::ALL | u32::from(byte)))
    }

    pub(super) fn string(&mut self) -> Result<Text> {
        let mut text = Text::default();
        loop {
            match self.required()? {
                0x22 => return Ok(text),
                0x5C if self.next_if(|c| matches!(ascii(c), ' ' | '\n'))?.is_some() => {}
                0x5C if self.consume('s')? => text.push(' ' as Char),
                0x5C => text.push(string_element(self.escape()?)?),
                c => {
                    if is_raw_byte(c) {
                        text.make_multibyte();
                    }
                    text.push(c);
                }
            }
        }
    }

    /// What follows a backslash: a character, perhaps with modifier bits.
    fn escape(&mut self) -> Result<u32> {
        crate::eval::stack::check()?;
        let c = self.required()?;
        Ok(match ascii(c) {
            'a' => 7,
            'b' => 8,
            't' => 9,
            'n' => 10,
            'v' => 11,
            'f' => 12,
            'r' => 13,
            'e' => 27,
            'd' => 127,
            '\n' => bail!("Invalid escape char syntax: \\<newline>"),
            '^' => with_control(self.modified()?),
            's' if !self.consume('-')? => ' ' as Char,
            's' => self.modified()? | modifier::SUPER,
            'C' | 'M' | 'S' | 'H' | 'A' if !self.consume('-')? => {
                bail!("Invalid escape char syntax: \\{} not followed by -", ascii(c));
            }
            'C' => with_control(self.modified()?),
            'M' => self.modified()? | modifier::META,
            'S' => self.modified()? | modifier::SHIFT,
            'H' => self.modified()? | modifier::HYPER,
            'A' => self.modified()? | modifier::ALT,
            '0'..='7' => {
                self.source.unread(c)?;
                byte_if_small(self.digits(8, 3)?.0)
            }
            'x' => match self.digits(16, usize::MAX)? {
                (_, 0) => bail!("Invalid escape char syntax: \\x not followed by hex digit"),
                (code, 1..=2) => byte_if_small(code),
                (code, _) if code <= MAX_CHAR | modifier::ALL => code,
                (code, _) => bail!("Hex character out of range: \\x{code:x}..."),
            },
            'u' => self.unicode(4)?,
            'U' => self.unicode(8)?,
            'N' => self.named()?,
            _ => c,
        })
    }

    /// The character that a modifier prefix applies to.
    fn modified(&mut self) -> Result<u32> {
        if self.consume('\\')? { self.escape() } else { self.required() }
    }

    /// Up to `most` digits: their value, saturating, and their number.
    fn digits(&mut self, radix: u32, most: usize) -> Result<(u32, usize)> {
        let (mut value, mut count) = (0_u32, 0);
        while count < most
            && let Some(digit) = self.next_if(|c| ascii(c).is_digit(radix))?.and_then(|c| ascii(c).to_digit(radix))
        {
            (value, count) = (value.saturating_mul(radix).saturating_add(digit), count + 1);
        }
        Ok((value, count))
    }

    fn unicode(&mut self, length: usize) -> Result<Char> {
        match self.digits(16, length)? {
            (_, count) if count < length => bail!("Malformed Unicode escape: it takes {length} hex digits"),
            (code @ 0x11_0000.., _) => bail!("Non-Unicode character: 0x{code:x}"),
            (code, _) => Ok(code),
        }
    }

    fn named(&mut self) -> Result<Char> {
        if !self.consume('{')? {
            return Err(invalid("Expected opening brace after \\N"));
        }
        let mut name = String::new();
        while !self.consume('}')? {
            name.push(ascii(self.required()?));
        }
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        let code = match name.strip_prefix("U+") {
            Some(digits) => u32::from_str_radix(digits, 16).ok().filter(|&code| char::from_u32(code).is_some()),
            None => call!("char-from-name", name.as_str(), T)?.as_char(),
        };
        code.ok_or_else(|| invalid(format!("\\N{{{name}}}")))
    }
}

/// An octal or short hex escape from 128 to 255 means a raw byte.
fn byte_if_small(code: u32) -> Char {
    u8::try_from(code).map_or(code, byte_to_char)
}

/// What a string can hold of an escape with modifiers.
fn string_element(event: u32) -> Result<Char> {
    let (mut c, mut modifiers) = (event & MAX_CHAR, event & modifier::ALL);
    if modifiers & modifier::CONTROL != 0 && c == ' ' as Char {
        (c, modifiers) = (0, modifiers & !modifier::CONTROL);
    }
    if modifiers & modifier::SHIFT != 0 && ascii(c).is_ascii_alphabetic() {
        (c, modifiers) = (ascii(c).to_ascii_uppercase().into(), modifiers & !modifier::SHIFT);
    }
    match modifiers {
        0 => Ok(c),
        modifier::META if c < 0x80 => Ok(byte_to_char(c as u8 | 0x80)),
        _ => Err(invalid("Invalid modifier in string")),
    }
}
