//! The steps that editing commands are made of: measuring motions, blanks, indentation and kills.

use std::ops::Range;

use crate::prelude::*;

impl Editor {
    /// Where `motion` would leave point, which stays where it is.
    pub fn destination<T>(&self, motion: impl FnOnce() -> Result<T>) -> Result<Position> {
        self.save_excursion(|| motion().map(|_| self.point()))
    }

    /// Moves towards `limit`, in either direction, over the characters in `set`, such as `"^a-z"`. Gives point.
    pub fn move_over(&self, set: &str, limit: Position) -> Result<Position> {
        self.run(if limit < self.point() { "skip-chars-backward" } else { "skip-chars-forward" }, (set, limit))?;
        Ok(self.point())
    }

    /// The run of spaces and tabs that touches `position`.
    pub fn blanks_around(&self, position: Position) -> Result<Range<Position>> {
        let is_blank = |c| c == ' ' || c == '\t';
        Ok(self.skip(position, self.start(), is_blank)?..self.skip(position, self.end(), is_blank)?)
    }

    /// Point's line, without its newline and whatever its fields.
    pub fn this_line(&self) -> Result<Range<Position>> {
        self.line_at(self.point())
    }

    /// Whether there are only blanks before point on its line.
    pub fn is_in_indentation(&self) -> Result<bool> {
        Ok(self.char_before(self.blanks_around(self.point())?.start)?.is_none_or(|c| c == '\n'))
    }

    /// Whether there are only blanks after point on its line.
    pub fn is_rest_of_line_blank(&self) -> Result<bool> {
        Ok(self.char_after(self.blanks_around(self.point())?.end)?.is_none_or(|c| c == '\n'))
    }

    pub fn column_of(&self, position: Position) -> Result<usize> {
        let point = self.point();
        self.goto(position);
        let column = self.column();
        self.goto(point);
        column
    }

    /// Calls `visit` at the start of each line that starts in `range`, which follows the changes that it makes.
    pub fn for_each_line(&self, range: Range<Position>, mut visit: impl FnMut() -> Result<()>) -> Result<()> {
        let end = self.marker(range.end)?;
        self.goto(range.start);
        if !self.is_at_line_start()? {
            self.forward_line(1)?;
        }
        while self.point() < end.position(self)?.min(self.end()) {
            self.checkpoint()?;
            visit()?;
            self.forward_line(1)?;
        }
        end.release(self)
    }

    /// Indents point's line as the major mode wants it.
    pub fn indent_line(&self) -> Result<()> {
        self.run("indent-according-to-mode", ())
    }

    /// Gives point's line an indentation of `column`, and moves to the end of that.
    pub fn set_indentation(&self, column: usize) -> Result<()> {
        self.run("indent-line-to", (column,))
    }

    /// Moves the text between `from` and `to` to the kill ring. It joins a previous kill on the side of `to`.
    pub fn kill(&self, from: Position, to: Position) -> Result<()> {
        self.run("kill-region", (from, to))
    }

    /// Whether a command should act on the region. Unlike `has_active_region`, this heeds the user's options.
    pub fn should_use_region(&self) -> Result<bool> {
        self.call("use-region-p", ())
    }

    /// Whether the running command is the same as the previous one.
    pub fn is_command_repeated(&self) -> Result<bool> {
        let command: Value = self.get("this-command")?;
        Ok(command.is_true() && command == self.get("last-command")?)
    }

    /// Signals if the buffer is read-only, as the interactive code `*` does.
    pub fn require_writable(&self) -> Result<()> {
        self.run("barf-if-buffer-read-only", ())
    }
}
