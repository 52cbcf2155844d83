//! What the syntax table makes of the text.

use crate::prelude::*;

/// Where a position is among lists, strings and comments.
#[derive(Clone, PartialEq, Debug)]
pub struct SyntaxState {
    pub depth: i64,
    /// The opening delimiters of the lists around it, the outermost first.
    pub open_lists: Vec<Position>,
    pub last_expression: Option<Position>,
    pub is_in_string: bool,
    pub is_in_comment: bool,
    /// Whether it follows an escape character.
    pub is_quoted: bool,
    /// The start of the string or comment that it is in.
    pub literal_start: Option<Position>,
}

/// A value of `parse-partial-sexp`.
impl FromLisp for SyntaxState {
    fn from_lisp(editor: &Editor, state: Value) -> Result<SyntaxState> {
        Ok(SyntaxState {
            depth: state.car().to(editor)?,
            open_lists: state.nth(9).to(editor)?,
            last_expression: state.nth(2).to(editor)?,
            is_in_string: state.nth(3).is_true(),
            is_in_comment: state.nth(4).is_true(),
            is_quoted: state.nth(5).is_true(),
            literal_start: state.nth(8).to(editor)?,
        })
    }
}

impl Editor {
    /// The character that designates the syntax class of `c`, such as `w` for part of a word.
    pub fn syntax_of(&self, c: char) -> Result<char> {
        self.call("char-syntax", (c,))
    }

    pub fn syntax_state(&self, position: Position) -> Result<SyntaxState> {
        self.save_excursion(|| self.call("syntax-ppss", (position,)))
    }

    /// Moves towards `limit`, in either direction, over characters of the syntax `classes`, such as `"w_"`.
    pub fn skip_syntax(&self, classes: &str, limit: Position) -> Result<()> {
        self.run(if limit < self.point() { "skip-syntax-backward" } else { "skip-syntax-forward" }, (classes, limit))
    }

    /// The position `count` balanced expressions from `from`, unless the buffer ends first. Signals `scan-error`.
    pub fn scan_expressions(&self, from: Position, count: i64) -> Result<Option<Position>> {
        self.call("scan-sexps", (from, count))
    }
}
