//! The text being parsed, and the tokens that both parsers share.

use tenon_plugin_api::prelude::*;

/// The bytes of a string, or of the current buffer from point on.
pub struct Input<'a> {
    pub editor: &'a Editor,
    bytes: Vec<u8>,
    pub offset: usize,
    /// The characters consumed.
    pub characters: usize,
    /// The buffer's text is fetched in growing pieces, so that a small value costs little in a large buffer.
    unfetched: Option<Position>,
}

pub enum Number {
    Integer,
    Float,
}

impl<'a> Input<'a> {
    pub fn of_bytes(editor: &'a Editor, bytes: Vec<u8>) -> Self {
        Input { editor, bytes, offset: 0, characters: 0, unfetched: None }
    }

    pub fn at_point(editor: &'a Editor) -> Self {
        Input { unfetched: Some(editor.point()), ..Input::of_bytes(editor, Vec::new()) }
    }

    pub fn peek(&mut self) -> Result<Option<u8>> {
        if self.offset == self.bytes.len()
            && let Some(start) = self.unfetched
        {
            let end = (start + self.bytes.len().max(256)).min(self.editor.end());
            self.bytes.extend(self.editor.call::<Bytes>("buffer-substring-no-properties", (start, end))?.0);
            self.unfetched = (end < self.editor.end()).then_some(end);
        }
        Ok(self.bytes.get(self.offset).copied())
    }

    pub fn take_if(&mut self, accepts: impl Fn(u8) -> bool) -> Result<Option<u8>> {
        let byte = self.peek()?.filter(|&byte| accepts(byte));
        if let Some(byte) = byte {
            self.offset += 1;
            self.characters += usize::from(starts_character(byte));
        }
        Ok(byte)
    }

    pub fn take(&mut self) -> Result<Option<u8>> {
        self.take_if(|_| true)
    }

    pub fn eat(&mut self, expected: u8) -> Result<bool> {
        Ok(self.take_if(|byte| byte == expected)?.is_some())
    }

    pub fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> Result<&[u8]> {
        let start = self.offset;
        while self.take_if(&accepts)?.is_some() {}
        Ok(&self.bytes[start..self.offset])
    }

    /// Skips blanks, and gives what follows.
    pub fn skip_blanks(&mut self) -> Result<Option<u8>> {
        self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r' | b'\n'))?;
        self.peek()
    }

    /// The line, and the characters consumed on it.
    pub fn line_and_column(&self) -> (usize, usize) {
        let lines = || self.bytes[..self.offset].rsplit(|&byte| byte == b'\n');
        (lines().count(), lines().next().unwrap_or_default().iter().filter(|&&byte| starts_character(byte)).count())
    }

    /// Four hexadecimal digits.
    pub fn code_unit(&mut self) -> Result<Option<u32>> {
        let mut unit = 0;
        for _ in 0..4 {
            let Some(digit) = self.take()?.and_then(|byte| char::from(byte).to_digit(16)) else { return Ok(None) };
            unit = unit * 16 + digit;
        }
        Ok(Some(unit))
    }

    /// Passes over a number, or stops where it is malformed.
    pub fn scan_number(&mut self) -> Result<Option<Number>> {
        let digits = |input: &mut Self| input.take_while(|byte| byte.is_ascii_digit()).map(|run| !run.is_empty());
        let mut number = Number::Integer;
        self.eat(b'-')?;
        if !self.eat(b'0')? && !digits(self)? {
            return Ok(None);
        }
        if self.eat(b'.')? {
            number = Number::Float;
            if !digits(self)? {
                return Ok(None);
            }
        }
        if self.eat(b'e')? || self.eat(b'E')? {
            self.take_if(|byte| matches!(byte, b'+' | b'-'))?;
            return Ok(digits(self)?.then_some(Number::Float));
        }
        Ok(Some(number))
    }

    /// The value of the number that has been scanned since the offset `start`.
    pub fn number_since(&self, start: usize, number: Number) -> Result<Value> {
        let text = std::str::from_utf8(&self.bytes[start..self.offset])?;
        match (number, text.parse::<i64>()) {
            (Number::Float, _) => Ok(text.parse::<f64>()?.into_lisp(self.editor)),
            (Number::Integer, Ok(integer)) => Ok(integer.into_lisp(self.editor)),
            (Number::Integer, Err(_)) => self.editor.call("string-to-number", (text,)),
        }
    }
}

fn starts_character(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

pub fn is_plain(byte: u8) -> bool {
    byte >= b' ' && byte != b'"' && byte != b'\\'
}

/// The characters that have an escape of their own, each after its letter.
pub const ESCAPES: [(u8, u8); 7] =
    [(b'"', b'"'), (b'\\', b'\\'), (b'b', 8), (b'f', 12), (b'n', b'\n'), (b'r', b'\r'), (b't', b'\t')];

pub fn unescape(letter: u8) -> Option<u8> {
    ESCAPES.iter().find(|escape| escape.0 == letter).map(|escape| escape.1)
}

pub fn join_surrogates(high: u32, low: u32) -> Option<char> {
    char::decode_utf16([high as u16, low as u16]).next()?.ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_low_surrogate_completes_a_high_one() {
        assert_eq!(join_surrogates(0xD83D, 0xDE00), Some('😀'));
        assert_eq!(join_surrogates(0xD83D, 0x41), None);
    }
}
