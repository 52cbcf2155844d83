//! The text of the current buffer: positions, motion and editing.

use std::ops::{Add, Range, Sub};

use crate::prelude::*;
use crate::value::host_call;

/// A place between characters, counting from 1. A marker converts to one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Position(pub usize);

impl FromLisp for Position {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Position> {
        let number = value.as_integer().map_or_else(|| editor.call("logior", (value,)), Ok)?;
        Ok(Position(usize::try_from(number).unwrap_or(0)))
    }
}

impl IntoLisp for Position {
    fn into_lisp(self, editor: &Editor) -> Value {
        self.0.into_lisp(editor)
    }
}

impl Position {
    /// The position `count` characters on, or back if that is negative.
    pub fn offset(self, count: i64) -> Position {
        Position(self.0.saturating_add_signed(count as isize))
    }

    /// The range between this and `other`, in order.
    pub fn span_to(self, other: Position) -> Range<Position> {
        self.min(other)..self.max(other)
    }
}

impl Add<usize> for Position {
    type Output = Position;

    fn add(self, count: usize) -> Position {
        Position(self.0.saturating_add(count))
    }
}

impl Sub<usize> for Position {
    type Output = Position;

    fn sub(self, count: usize) -> Position {
        Position(self.0.saturating_sub(count))
    }
}

/// The number of characters from an earlier position.
impl Sub for Position {
    type Output = usize;

    fn sub(self, earlier: Position) -> usize {
        self.0.saturating_sub(earlier.0)
    }
}

impl Editor {
    pub fn point(&self) -> Position {
        Position(host_call!(buffer.point()))
    }

    /// The start of the accessible portion.
    pub fn start(&self) -> Position {
        Position(host_call!(buffer.start()))
    }

    /// The end of the accessible portion.
    pub fn end(&self) -> Position {
        Position(host_call!(buffer.end()))
    }

    /// Moves point as near to `position` as the restriction allows.
    pub fn goto(&self, position: Position) {
        host_call!(buffer.goto(position.0));
    }

    /// The character after `position`, unless that is outside the accessible portion. A raw byte gives U+FFFD.
    pub fn char_after(&self, position: Position) -> Result<Option<char>> {
        let code = Value::from_outcome(host_call!(buffer.char_after(position.0)))?.as_integer();
        Ok(code.map(|code| char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER)))
    }

    pub fn char_before(&self, position: Position) -> Result<Option<char>> {
        self.char_after(position - 1)
    }

    /// A copy of the text in `range`, with its properties.
    pub fn text(&self, range: Range<Position>) -> Result<Text> {
        self.call("buffer-substring", (range.start, range.end))
    }

    /// The characters in `range`, with U+FFFD for each raw byte.
    pub fn string(&self, range: Range<Position>) -> Result<String> {
        self.call("buffer-substring-no-properties", (range.start, range.end))
    }

    /// Inserts a string or a character before point.
    pub fn insert(&self, text: impl IntoLisp) -> Result<()> {
        self.run("insert", (text,))
    }

    /// Like `insert`, but the text takes on the sticky properties of its neighbours, as typed text does.
    pub fn insert_inheriting(&self, text: impl IntoLisp) -> Result<()> {
        self.run("insert-and-inherit", (text,))
    }

    pub fn delete(&self, range: Range<Position>) -> Result<()> {
        self.run("delete-region", (range.start, range.end))
    }

    /// Moves over `count` words, and says whether there were that many.
    pub fn forward_word(&self, count: i64) -> Result<bool> {
        self.call("forward-word", (count,))
    }

    /// The first position from `from` towards `limit`, in either direction, whose next character `skips` refuses.
    pub fn skip(&self, mut from: Position, limit: Position, skips: impl Fn(char) -> bool) -> Result<Position> {
        while from < limit && self.char_after(from)?.is_some_and(&skips) {
            from = from + 1;
        }
        while from > limit && self.char_before(from)?.is_some_and(&skips) {
            from = from - 1;
        }
        Ok(from)
    }

    /// Puts `text` in the place of `range`. Point keeps its place in the text around it.
    pub fn replace(&self, range: Range<Position>, text: impl IntoLisp) -> Result<()> {
        let text = text.into_lisp(self);
        let after = (self.point() >= range.end && !range.is_empty()).then(|| self.end() - self.point());
        self.save_excursion(|| {
            self.goto(range.start);
            self.delete(range)?;
            self.insert(text)
        })?;
        after.inspect(|&after| self.goto(self.end() - after));
        Ok(())
    }

    /// The accessible portion.
    pub fn accessible(&self) -> Range<Position> {
        self.start()..self.end()
    }

    /// The text in `range` a few thousand characters at a time, each piece with its start. A raw byte gives U+FFFD.
    /// Each piece is copied from the current buffer when it is asked for.
    pub fn chunks(&self, range: Range<Position>) -> impl Iterator<Item = (Position, String)> {
        const CHUNK_CHARS: usize = 1 << 14;
        (range.start.0..range.end.0.min(self.end().0)).step_by(CHUNK_CHARS).map(move |start| {
            let bytes = host_call!(runtime.chunk(start, range.end.0.min(start + CHUNK_CHARS)));
            (Position(start), crate::convert::lossy(bytes.to_vec()))
        })
    }

    /// Like `char_after`, but any character is given as it is.
    pub fn character_after(&self, position: Position) -> Result<Option<Character>> {
        Value::from_outcome(host_call!(buffer.char_after(position.0)))?.to(self)
    }

    /// One string of the members of a tuple, with their properties.
    pub fn concat(&self, parts: impl Arguments) -> Result<Text> {
        self.call("concat", parts)
    }
}

impl Text {
    pub fn new(editor: &Editor, text: &str) -> Text {
        Text(text.into_lisp(editor))
    }

    /// The number of characters.
    pub fn len(&self, editor: &Editor) -> Result<usize> {
        editor.call("length", (self,))
    }

    /// The characters in `range`, counting from zero.
    pub fn slice(&self, editor: &Editor, range: Range<usize>) -> Result<Text> {
        editor.call("substring", (self, range.start, range.end))
    }

    /// The number of columns that the text takes.
    pub fn width(&self, editor: &Editor) -> Result<usize> {
        editor.call("string-width", (self,))
    }
}
