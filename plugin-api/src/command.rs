//! What commands work with: prefix arguments and the mark.

use std::ops::Range;

use crate::prelude::*;

/// A raw prefix argument, as the interactive code `P` gives it. As a parameter it is optional.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Prefix {
    Absent,
    /// `C-u` without digits: 4 for one, 16 for two.
    Universal(i64),
    /// A minus sign without digits.
    Minus,
    Number(i64),
}

impl Prefix {
    /// The number that the argument stands for, which is 1 if there is none.
    pub fn count(self) -> i64 {
        match self {
            Prefix::Absent => 1,
            Prefix::Minus => -1,
            Prefix::Universal(count) | Prefix::Number(count) => count,
        }
    }

    pub fn is_given(self) -> bool {
        self != Prefix::Absent
    }
}

impl FromLisp for Prefix {
    fn from_lisp(_: &Editor, value: Value) -> Result<Prefix> {
        Ok(match (value.as_integer(), value.car().as_integer()) {
            (Some(count), _) => Prefix::Number(count),
            (_, Some(count)) => Prefix::Universal(count),
            _ if value.is_nil() => Prefix::Absent,
            _ if value.is_symbol("-") => Prefix::Minus,
            _ => Prefix::Number(1),
        })
    }
}

impl IntoLisp for Prefix {
    fn into_lisp(self, editor: &Editor) -> Value {
        match self {
            Prefix::Absent => Value::NIL,
            Prefix::Universal(count) => editor.list((count,)),
            Prefix::Minus => editor.symbol("-"),
            Prefix::Number(count) => count.into_lisp(editor),
        }
    }
}

impl Editor {
    /// Whether the previous command was, or said that it was, `name`.
    pub fn last_command_was(&self, name: &'static str) -> Result<bool> {
        Ok(self.get::<Value>("last-command")? == self.symbol(name))
    }

    /// Has the next command take this one to have been `name`.
    pub fn set_this_command(&self, name: &'static str) -> Result<()> {
        self.set("this-command", self.symbol(name))
    }

    /// The prefix argument of the running command.
    pub fn prefix(&self) -> Result<Prefix> {
        self.get("current-prefix-arg")
    }

    /// The position of the mark, active or not.
    pub fn mark(&self) -> Result<Option<Position>> {
        self.call("marker-position", (self.call::<Value>("mark-marker", ())?,))
    }

    /// The text between point and the mark. Signals if there is no mark.
    pub fn region(&self) -> Result<Range<Position>> {
        Ok(self.call("region-beginning", ())?..self.call("region-end", ())?)
    }

    /// Whether the region is active and not empty, so that a command should act on it.
    pub fn has_active_region(&self) -> Result<bool> {
        Ok(self.call("region-active-p", ())? && !self.region()?.is_empty())
    }

    /// Whether the editor runs in batch mode.
    pub fn is_batch(&self) -> Result<bool> {
        self.get("noninteractive")
    }

    /// Whether the running function was called as a command, by a key, a keyboard macro or `call-interactively`.
    pub fn is_called_interactively(&self) -> Result<bool> {
        self.call("called-interactively-p", (sym("any"),))
    }

    /// Sets the mark at `position`, and saves the old one on the mark ring.
    pub fn push_mark(&self, position: Position) -> Result<()> {
        self.run("push-mark", (position, true))
    }
}
