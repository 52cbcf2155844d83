//! Printing symbols, numbers, strings and bool-vectors.

use super::{
    FLOAT_OUTPUT_FORMAT, PRINT_ESCAPE_CONTROL, PRINT_ESCAPE_MULTIBYTE, PRINT_ESCAPE_NEWLINES, PRINT_ESCAPE_NONASCII,
    PRINT_GENSYM, PRINT_INTEGERS_AS_CHARACTERS, Printer, Style,
};
use crate::data::bool_vector::BoolVector;
use crate::number::{self, Number};
use crate::prelude::*;
use crate::text::character::is_raw_byte;

impl Printer {
    pub(super) fn symbol(&mut self, symbol: &Symbol) {
        let name = Text::from_multibyte(symbol.name_bytes().to_vec()).narrowed();
        if self.style == Style::Plain {
            return self.out.push_text(&name);
        }
        if PRINT_GENSYM.is_true() && !symbol.is_interned() {
            self.out.push_str("#:");
        } else if name.is_empty() {
            self.out.push_str("##");
        }
        if matches!(name.bytes(), [b'?', ..] | [b'.'] | [b'.', b'?', ..]) || number::parse(name.bytes(), 10).is_some() {
            self.out.push_str("\\");
        }
        for c in name.chars() {
            if c == '\\' as Char || crate::reader::is_delimiter(c) {
                self.out.push_str("\\");
            }
            self.out.push(c);
        }
    }

    pub(super) fn number(&mut self, number: Number) -> Result<()> {
        match number {
            Number::Small(n) if PRINT_INTEGERS_AS_CHARACTERS.is_true() && self.character(n) => {}
            Number::Small(n) => self.put(n),
            Number::Big(n) => self.put(n),
            Number::Float(x) => match FLOAT_OUTPUT_FORMAT.get().as_string().filter(|_| x.is_finite()) {
                Some(format) => self.out.push_text(&crate::primitives::format::format(format, &[x.into()])?),
                None => self.put(number::float_to_string(x)),
            },
        }
        Ok(())
    }

    /// Prints `code` as a character if it is a visible one.
    fn character(&mut self, code: i64) -> bool {
        match u32::try_from(code).ok().and_then(char::from_u32) {
            Some(' ') => self.put("?\\s"),
            Some(c @ ('\t' | '\n' | '\r')) => self.put(format_args!("?{}", c.escape_default())),
            Some(c) if c.is_control() || c.is_whitespace() || crate::text::character::width(c.into()) == 0 => {
                return false;
            }
            Some(c) if self.style == Style::Readable && "\";()[]{}\\'".contains(c) => self.put(format_args!("?\\{c}")),
            Some(c) => self.put(format_args!("?{c}")),
            None => return false,
        }
        true
    }

    pub(super) fn string(&mut self, text: &Text) -> Result<()> {
        if self.style == Style::Plain {
            self.out.push_text(&text.clone().without_properties());
            return Ok(());
        }
        if text.properties.is_empty() {
            self.quoted(text);
            return Ok(());
        }
        self.out.push_str("#(");
        self.quoted(text);
        for (range, plist) in text.properties.intervals() {
            self.put(format_args!(" {} {} ", range.start, range.end));
            self.sequence("(", plist.iter(), ")")?;
        }
        self.out.push_str(")");
        Ok(())
    }

    fn quoted(&mut self, text: &Text) {
        let [escapes_newlines, escapes_controls, escapes_multibyte] =
            [&PRINT_ESCAPE_NEWLINES, &PRINT_ESCAPE_CONTROL, &PRINT_ESCAPE_MULTIBYTE].map(|variable| variable.is_true());
        // A raw byte would make the string multibyte when read back, so only people may be shown one.
        let escapes_bytes = self.style == Style::Readable || PRINT_ESCAPE_NONASCII.is_true();
        self.out.push_str("\"");
        let mut chars = text.wide_chars().peekable();
        while let Some(c) = chars.next() {
            let next = chars.peek().and_then(|&next| char::from_u32(next)).unwrap_or_default();
            match c {
                0x22 | 0x5C => self.put(format_args!("\\{}", c as u8 as char)),
                0x0A if escapes_newlines => self.out.push_str("\\n"),
                0x0C if escapes_newlines => self.out.push_str("\\f"),
                0..0x20 | 0x7F if escapes_controls && next.is_digit(8) => self.put(format_args!("\\{c:03o}")),
                0..0x20 | 0x7F if escapes_controls => self.put(format_args!("\\{c:o}")),
                _ if is_raw_byte(c) && escapes_bytes => self.put(format_args!("\\{:o}", c as u8)),
                0x80.. if escapes_multibyte => {
                    self.put(format_args!("\\x{c:04x}{}", if next.is_ascii_hexdigit() { "\\ " } else { "" }));
                }
                _ => self.out.push(c),
            }
        }
        self.out.push_str("\"");
    }

    pub(super) fn bool_vector(&mut self, bits: &BoolVector) {
        self.put(format_args!("#&{}", bits.len()));
        self.quoted(&Text::from_unibyte(bits.bytes().collect()));
    }
}
