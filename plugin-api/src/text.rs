//! The text of the current buffer: positions, motion, editing and searching.

use std::ops::{Add, Range, Sub};

use crate::prelude::*;
use crate::value::host_call;

/// A place between characters, counting from 1. A marker converts to one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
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

    /// The start of point's line, or of its field.
    pub fn line_start(&self) -> Result<Position> {
        self.call("line-beginning-position", ())
    }

    /// The end of point's line, or of its field.
    pub fn line_end(&self) -> Result<Position> {
        self.call("line-end-position", ())
    }

    /// Moves to the start of the line `count` lines down, and gives how many lines short that fell.
    pub fn forward_line(&self, count: i64) -> Result<i64> {
        self.call("forward-line", (count,))
    }

    /// Moves over `count` words, and says whether there were that many.
    pub fn forward_word(&self, count: i64) -> Result<bool> {
        self.call("forward-word", (count,))
    }

    /// The column of point, from zero.
    pub fn column(&self) -> Result<usize> {
        self.call("current-column", ())
    }

    /// Moves as near to `column` as the line allows, and gives the column reached.
    pub fn move_to_column(&self, column: usize) -> Result<usize> {
        self.call("move-to-column", (column,))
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

    /// The character that designates the syntax class of `c`, such as `w` for part of a word.
    pub fn syntax_of(&self, c: char) -> Result<char> {
        self.call("char-syntax", (c,))
    }

    /// Whether the text after point matches `regexp`. A match sets the match data.
    pub fn looking_at(&self, regexp: impl IntoLisp) -> Result<bool> {
        self.call("looking-at", (regexp,))
    }

    /// Moves past the next match for `regexp` that ends by `limit`, and gives where it is.
    pub fn search_forward(&self, regexp: impl IntoLisp, limit: Position) -> Result<Option<Range<Position>>> {
        if self.call("re-search-forward", (regexp, limit, true))? { self.matched(0) } else { Ok(None) }
    }

    /// Moves to the start of the previous match for `regexp` that starts from `limit` on, and gives where it is.
    pub fn search_backward(&self, regexp: impl IntoLisp, limit: Position) -> Result<Option<Range<Position>>> {
        if self.call("re-search-backward", (regexp, limit, true))? { self.matched(0) } else { Ok(None) }
    }

    /// Where `group` of the last search matched; zero is the whole match.
    pub fn matched(&self, group: usize) -> Result<Option<Range<Position>>> {
        let ends: [Option<Position>; 2] = [self.call("match-beginning", (group,))?, self.call("match-end", (group,))?];
        Ok(ends[0].zip(ends[1]).map(|(start, end)| start..end))
    }

    /// Whether `regexp` matches somewhere in `text`. The match data are left alone.
    pub fn is_match(&self, regexp: impl IntoLisp, text: impl IntoLisp) -> Result<bool> {
        self.call("string-match-p", (regexp, text))
    }

    /// Runs `body`, then restores the current buffer and its point.
    pub fn save_excursion<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.saving("save-excursion", body)
    }

    /// Runs `body`, then restores the narrowing of the current buffer.
    pub fn save_restriction<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.saving("save-restriction", body)
    }

    /// Runs `body`, then restores the match data.
    pub fn save_match_data<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.saving("save-match-data", body)
    }
}
