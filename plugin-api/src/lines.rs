//! Lines, columns and indentation.

use std::ops::Range;

use crate::prelude::*;

impl Editor {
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

    /// The column of point, from zero.
    pub fn column(&self) -> Result<usize> {
        self.call("current-column", ())
    }

    /// Moves as near to `column` as the line allows, and gives the column reached.
    pub fn move_to_column(&self, column: usize) -> Result<usize> {
        self.call("move-to-column", (column,))
    }

    /// The line that holds `position`, without its newline and whatever its fields.
    pub fn line_at(&self, position: Position) -> Result<Range<Position>> {
        let point = self.point();
        self.goto(position);
        let line = self.call("pos-bol", ()).and_then(|start| Ok(start..self.call("pos-eol", ())?));
        self.goto(point);
        line
    }

    /// The whole lines, without their newlines, that start in `range` or hold its start.
    pub fn lines(&self, range: Range<Position>) -> Result<Vec<Range<Position>>> {
        let mut lines = vec![self.line_at(range.start)?];
        while let Some(next) = lines.last().map(|line| line.end + 1).filter(|&next| next < range.end.min(self.end())) {
            lines.push(self.line_at(next)?);
        }
        Ok(lines)
    }

    /// The number of the line that holds `position`, from 1 at the start of the accessible portion.
    pub fn line_number(&self, position: Position) -> Result<usize> {
        self.call("line-number-at-pos", (position,))
    }

    pub fn is_at_line_start(&self) -> Result<bool> {
        Ok(self.char_before(self.point())?.is_none_or(|c| c == '\n'))
    }

    pub fn is_at_line_end(&self) -> Result<bool> {
        Ok(self.char_after(self.point())?.is_none_or(|c| c == '\n'))
    }

    /// The column of the first character of point's line that is not blank.
    pub fn indentation(&self) -> Result<usize> {
        self.call("current-indentation", ())
    }

    /// Inserts blanks up to `column`.
    pub fn indent_to(&self, column: usize) -> Result<()> {
        self.run("indent-to", (column,))
    }
}
