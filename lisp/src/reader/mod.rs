//! The reader: from text to Lisp objects.

mod escape;
mod hash_syntax;

use std::collections::HashMap;

use crate::data::vector::Vector;
use crate::prelude::*;
use crate::symbol::obarray::Obarray;
use crate::text::character::{decode, encode, is_char_start};

variables! {
    /// Non-nil means that the reader understands #N= and #N#.
    static READ_CIRCLE: Global("read-circle") = T;
    /// An alist of (SHORT . LONG) prefixes: a symbol that is read with the first gets the second.
    pub(crate) static READ_SYMBOL_SHORTHANDS: Global("read-symbol-shorthands") = NIL;
}

/// Where the reader gets characters.
pub trait Source {
    fn next(&mut self) -> Result<Option<Char>>;
    /// Gives back the character just read.
    fn unread(&mut self, c: Char) -> Result<()>;
}

/// Multibyte bytes in memory.
pub struct Bytes<'a> {
    pub bytes: &'a [u8],
    pub offset: usize,
}

impl Source for Bytes<'_> {
    #[inline]
    fn next(&mut self) -> Result<Option<Char>> {
        Ok((self.offset < self.bytes.len()).then(|| {
            let (c, size) = decode(&self.bytes[self.offset..]);
            self.offset += size;
            c
        }))
    }

    fn unread(&mut self, _: Char) -> Result<()> {
        self.offset = self.bytes[..self.offset].iter().rposition(|&byte| is_char_start(byte)).unwrap_or(0);
        Ok(())
    }
}

impl Bytes<'_> {
    /// The line, from 1, and the column, from 0, of a byte offset.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.bytes[..offset];
        let line_start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        (memchr::memchr_iter(b'\n', before).count() + 1, crate::text::character::count(&before[line_start..]))
    }
}

/// Reads one object, and signals `end-of-file` if there is none.
pub fn read(source: &mut dyn Source) -> Result<Value> {
    Reader { source, labels: HashMap::new() }.object()
}

/// The object that `text` starts with.
pub fn read_str(text: &str) -> Result<Value> {
    read(&mut Bytes { bytes: text.as_bytes(), offset: 0 })
}

/// Skips blanks and comments, and says whether anything follows.
pub fn has_more(source: &mut dyn Source) -> Result<bool> {
    let next = Reader { source, labels: HashMap::new() }.significant()?;
    next.map_or(Ok(false), |c| source.unread(c).map(|()| true))
}

struct Reader<'a> {
    source: &'a mut dyn Source,
    labels: HashMap<usize, Value>,
}

enum Item {
    Object(Value),
    Dot,
    Close(char),
}

fn invalid(what: impl Into<Value>) -> Error {
    signal!("invalid-read-syntax", what)
}

/// `c` for matching against ASCII literals; anything else is a character that none of them is.
fn ascii(c: Char) -> char {
    if c < 0x80 { char::from(c as u8) } else { char::REPLACEMENT_CHARACTER }
}

fn is_blank(c: Char) -> bool {
    c <= 0x20 || c == 0xA0
}

/// Whether `c` ends a symbol or a number.
pub(crate) fn is_delimiter(c: Char) -> bool {
    is_blank(c) || matches!(ascii(c), '"' | '\'' | ';' | '(' | ')' | '[' | ']' | '#' | '`' | ',')
}

impl Reader<'_> {
    fn required(&mut self) -> Result<Char> {
        self.source.next()?.ok_or_else(|| signal!("end-of-file"))
    }

    fn next_if(&mut self, accepts: impl FnOnce(Char) -> bool) -> Result<Option<Char>> {
        match self.source.next()? {
            Some(c) if !accepts(c) => self.source.unread(c).map(|()| None),
            next => Ok(next),
        }
    }

    fn consume(&mut self, expected: char) -> Result<bool> {
        Ok(self.next_if(|c| c == expected as Char)?.is_some())
    }

    fn peek(&mut self) -> Result<Option<Char>> {
        let next = self.source.next()?;
        next.map_or(Ok(()), |c| self.source.unread(c)).map(|()| next)
    }

    fn skip_line(&mut self) -> Result<()> {
        while self.source.next()?.is_some_and(|c| c != '\n' as Char) {}
        Ok(())
    }

    fn significant(&mut self) -> Result<Option<Char>> {
        loop {
            match self.source.next()? {
                Some(c) if is_blank(c) => {}
                Some(c) if c == ';' as Char || (c == '#' as Char && self.consume('!')?) => self.skip_line()?,
                next => return Ok(next),
            }
        }
    }

    fn object(&mut self) -> Result<Value> {
        match self.item()? {
            Item::Object(object) => Ok(object),
            Item::Dot => Err(invalid(".")),
            Item::Close(bracket) => Err(invalid(bracket.to_string())),
        }
    }

    fn item(&mut self) -> Result<Item> {
        crate::eval::stack::check()?;
        let c = self.significant()?.ok_or_else(|| signal!("end-of-file"))?;
        Ok(Item::Object(match ascii(c) {
            '(' => self.list()?,
            '[' => Vector::new(self.items_until(']')?).into(),
            bracket @ (')' | ']') => return Ok(Item::Close(bracket)),
            '\'' => list![sym!("quote"), self.object()?],
            '`' => list![sym!("`"), self.object()?],
            ',' if self.consume('@')? => list![sym!(",@"), self.object()?],
            ',' => list![sym!(","), self.object()?],
            '"' => self.string()?.into(),
            '?' => self.character()?.into(),
            '#' => self.hash_syntax()?,
            '.' if self.peek()?.is_none_or(|next| next == '?' as Char || is_delimiter(next) && next != ')' as Char) => {
                return Ok(Item::Dot);
            }
            _ => self.atom(c)?,
        }))
    }

    fn list(&mut self) -> Result<Value> {
        let mut list = ListBuilder::default();
        loop {
            match self.item()? {
                Item::Object(element) => list.push(element),
                Item::Close(')') => return Ok(list.finish()),
                Item::Close(_) => return Err(invalid("] in a list")),
                Item::Dot if list.is_empty() => return Err(invalid(".")),
                Item::Dot => {
                    let tail = self.object()?;
                    let Item::Close(')') = self.item()? else { return Err(invalid("expected )")) };
                    return Ok(list.finish_with(tail));
                }
            }
        }
    }

    fn items_until(&mut self, close: char) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        loop {
            match self.item()? {
                Item::Object(item) => items.push(item),
                Item::Close(bracket) if bracket == close => return Ok(items),
                Item::Close(bracket) => return Err(invalid(bracket.to_string())),
                Item::Dot => return Err(invalid(".")),
            }
        }
    }

    /// The rest of a symbol or number that starts with `first`, and whether it had a backslash.
    fn token(&mut self, first: Option<Char>) -> Result<(smallvec::SmallVec<[u8; 64]>, bool)> {
        let (mut name, mut has_escape, mut next) = (smallvec::SmallVec::new(), false, first);
        while let Some(mut c) = next {
            if c == '\\' as Char {
                (c, has_escape) = (self.required()?, true);
            }
            if c < 0x80 {
                name.push(c as u8)
            } else {
                name.extend(encode(c))
            }
            next = self.next_if(|c| !is_delimiter(c))?;
        }
        Ok((name, has_escape))
    }

    fn atom(&mut self, first: Char) -> Result<Value> {
        let (name, has_escape) = self.token(Some(first))?;
        if let Some(number) = (!has_escape).then(|| crate::number::parse(&name, 10)).flatten() {
            return Ok(number);
        }
        let obarray = Obarray::designated(&NIL)?;
        for shorthand in READ_SYMBOL_SHORTHANDS.get().iter() {
            if let (Some(short), Some(long)) = (shorthand.car().as_string(), shorthand.cdr().as_string())
                && let Some(rest) = name.strip_prefix(short.text().bytes())
                && name.iter().any(u8::is_ascii_alphanumeric)
            {
                return Ok(obarray.intern(&[long.text().bytes(), rest].concat()).into());
            }
        }
        Ok(obarray.intern(&name).into())
    }
}

/// Read one object from STRING, between START and END. Return it, and the index where reading stopped, as a cons.
#[primitive]
pub fn read_from_string(string: &Str, start: OrNil, end: OrNil) -> Result<Value> {
    let range = crate::primitives::sequence::index_range(string.value(), string.len(), start, end)?;
    let (first, last) = (string.byte_offset(range.start), string.byte_offset(range.end));
    let text = string.text();
    let widened = (!text.is_multibyte() && !text.bytes()[first..last].is_ascii()).then(|| text.slice(range.clone()));
    let bytes = widened.as_ref().map_or_else(|| text.bytes()[first..last].into(), Text::multibyte_bytes);
    let mut source = Bytes { bytes: &bytes, offset: 0 };
    let object = read(&mut source)?;
    Ok(cons(object, range.start + crate::text::character::count(&bytes[..source.offset])))
}
