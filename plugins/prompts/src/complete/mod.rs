//! Completing a stretch of text, in the minibuffer or elsewhere.

mod at_point;
pub mod cycling;
pub mod reading;

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::listing;
use crate::message::minibuffer_note;
use crate::strings::{Case, length, split};
use crate::style::Candidates;
use crate::table::Table;
use crate::table::metadata::{COMPLETION_EXTRA_PROPERTIES, Metadata};

/// The completion table of the text being read.
#[variable]
pub static MINIBUFFER_COMPLETION_TABLE: Variable<Value> = Variable::new("nil");

/// The function that limits the completions of the text being read, or nil.
#[variable]
pub static MINIBUFFER_COMPLETION_PREDICATE: Variable<Value> = Variable::new("nil");

/// When the list of completions is shown without being asked for.
/// t is when completion cannot go on, `lazy' at the second such attempt, and nil never. `always' is at each attempt,
/// and `visible' is like t but keeps a list that is showing up to date.
#[option(group = "minibuffer", custom_type = "(choice boolean (const lazy) (const always) (const visible))")]
static COMPLETION_AUTO_HELP: Variable<Value> = Variable::new("t");

/// Non-nil shows notes such as \"No match\" while completing.
#[option(group = "minibuffer")]
static COMPLETION_SHOW_INLINE_HELP: Variable<bool> = Variable::new(true);

/// Non-nil keeps completion quiet when nothing matches.
#[variable]
static COMPLETION_FAIL_DISCREETLY: Variable<bool> = Variable::new(false);

/// How far a text has been completed, as an `:exit-function' is told.
#[derive(Clone, Copy, PartialEq, Symbolic)]
pub enum Status {
    Finished,
    Sole,
    Exact,
    /// Either finished or exact, whichever the table says.
    Unknown,
}

/// What came of an attempt to complete.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    NoMatch,
    /// The text was the only match already.
    Sole,
    /// The text was a match already, though not the only one.
    AlreadyExact,
    BecameExact,
    Inexact,
}

/// How much an attempt may add.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    All,
    Word,
    /// All, on the way out of the minibuffer, where there is no call to cycle or to comment on success.
    Exit,
}

pub fn note(editor: &Editor, text: &str) -> Result<()> {
    if COMPLETION_SHOW_INLINE_HELP.get(editor)? { minibuffer_note(editor, text) } else { Ok(()) }
}

/// Text in the current buffer that is being completed.
pub struct Field {
    pub range: Range<Position>,
    pub table: Table,
}

impl Field {
    pub fn new(editor: &Editor, range: Range<Position>) -> Result<Field> {
        let table = Table::new(MINIBUFFER_COMPLETION_TABLE.get(editor)?, MINIBUFFER_COMPLETION_PREDICATE.get(editor)?);
        Ok(Field { range, table })
    }

    /// The field between the given ends, which are by default those of the minibuffer's text.
    pub fn between(editor: &Editor, start: Option<Position>, end: Option<Position>) -> Result<Field> {
        let start = start.map_or_else(|| editor.call("minibuffer-prompt-end", ()), Ok)?;
        Field::new(editor, start..end.unwrap_or(editor.end()))
    }

    pub fn minibuffer(editor: &Editor) -> Result<Field> {
        Field::between(editor, None, None)
    }

    pub fn text(&self, editor: &Editor) -> Result<String> {
        editor.string(self.range.clone())
    }

    /// The index of point in the text.
    pub fn point(&self, editor: &Editor) -> usize {
        editor.point().min(self.range.end) - self.range.start
    }

    pub fn metadata(&self, editor: &Editor) -> Result<Metadata> {
        Metadata::of(editor, &self.table, editor.string(self.range.start..self.range.start + self.point(editor))?)
    }

    fn ask<T: FromLisp>(
        &self,
        editor: &Editor,
        function: &'static str,
        text: &str,
        point: usize,
        metadata: &Metadata,
    ) -> Result<T> {
        editor.call(function, (text, &self.table.collection, &self.table.predicate, point, &metadata.0))
    }

    pub fn candidates(&self, editor: &Editor, metadata: &Metadata) -> Result<Candidates> {
        self.ask(editor, "completion-all-completions", &self.text(editor)?, self.point(editor), metadata)
    }

    /// Puts `new` in the field, changing only what differs, and moves to its end.
    pub fn replace(&mut self, editor: &Editor, new: &Text) -> Result<()> {
        let (old, plain) = (self.text(editor)?, new.to_string());
        let head = Case::Matters.shared(old.chars(), plain.chars());
        let tail = Case::Matters.shared(split(&old, head).1.chars().rev(), split(&plain, head).1.chars().rev());
        let size = new.len(editor)?;
        let middle = new.slice(editor, head..size.saturating_sub(tail).max(head))?.without_properties(editor)?;
        let outdated = self.range.start + head..self.range.end - tail;
        if !outdated.is_empty() {
            editor.delete(outdated.clone())?;
        }
        editor.goto(outdated.start);
        if !middle.is_empty() {
            editor.insert_inheriting(middle)?;
        }
        self.range.end = self.range.start + size;
        editor.goto(self.range.end);
        Ok(())
    }

    /// Tells the `:exit-function` that `text` is complete.
    pub fn finish(&self, editor: &Editor, text: impl IntoLisp, status: Status) -> Result<()> {
        let Some(function) = COMPLETION_EXTRA_PROPERTIES.get(editor)?.plist_get(":exit-function").non_nil() else {
            return Ok(());
        };
        let text = text.into_lisp(editor);
        let status = match status {
            Status::Unknown if self.table.attempt(editor, &text)?.is_symbol("t") => Status::Finished,
            Status::Unknown => Status::Exact,
            known => known,
        };
        editor.funcall(&function, (text, status))
    }

    /// Like `completion-try-completion`, but it adds one word at most, or failing that a space or a hyphen.
    fn next_word(&self, editor: &Editor, text: &str, metadata: &Metadata) -> Result<Value> {
        let point = self.point(editor);
        let mut found: Value = self.ask(editor, "completion-try-completion", text, point, metadata)?;
        let (before, after) = split(text, point);
        if found.is_cons() && found.car().to::<String>(editor)? == text {
            for separator in [' ', '-'] {
                let longer = format!("{before}{separator}{after}");
                let other: Value = self.ask(editor, "completion-try-completion", &longer, point + 1, metadata)?;
                if other.is_cons() {
                    found = other;
                    break;
                }
            }
        }
        let Ok((completion, new_point)) = found.to::<(String, usize)>(editor) else { return Ok(found) };
        let (completed, rest) = split(&completion, new_point);
        // What was typed may be spread over the completion; the new part starts after all of it.
        let mut added = completed.chars();
        before.chars().all(|typed| added.any(|c| Case::Ignored.same(c, typed)));
        let Some(end) = added.as_str().chars().position(|c| !c.is_alphanumeric()) else { return Ok(found) };
        let kept = split(completed, length(completed) - length(added.as_str()) + end + 1).0;
        Ok(editor.cons(format!("{kept}{}", if kept == completed { rest } else { after }), length(kept)))
    }

    /// Completes the text as far as `reach` allows, and shows the list or a note if it cannot go on.
    pub fn complete(&mut self, editor: &Editor, reach: Reach) -> Result<Outcome> {
        let (text, metadata) = (self.text(editor)?, self.metadata(editor)?);
        let found: Value = match reach {
            Reach::Word => self.next_word(editor, &text, &metadata)?,
            _ => self.ask(editor, "completion-try-completion", &text, self.point(editor), &metadata)?,
        };
        let remark = |remark| if reach == Reach::Exit { Ok(()) } else { note(editor, remark) };
        if found.is_nil() {
            listing::minibuffer_hide_completions(editor)?;
            if !COMPLETION_FAIL_DISCREETLY.get(editor)? {
                editor.run("ding", ())?;
                note(editor, "No match")?;
            }
            return Ok(Outcome::NoMatch);
        } else if !found.is_cons() {
            listing::minibuffer_hide_completions(editor)?;
            editor.goto(self.range.end);
            self.finish(editor, text, Status::Finished)?;
            return remark("Sole completion").map(|()| Outcome::Sole);
        }
        let (completion, point): (Text, usize) = found.to(editor)?;
        let has_grown = !Case::Ignored.equal(&completion.to_string(), &text);
        self.replace(editor, &completion)?;
        editor.goto(self.range.start + point);
        let is_exact = self.table.has(editor, &completion)?;
        let auto_help = COMPLETION_AUTO_HELP.get(editor)?;
        let is_repeated = editor.is_command_repeated()?;
        if reach != Reach::Exit && (!has_grown || is_exact) && cycling::is_wanted(editor, self, &metadata)? {
            cycling::step(editor, self)?;
        } else if has_grown {
            let is_kept = auto_help.is_symbol("visible") && listing::window(editor)?.is_some();
            match (is_kept || auto_help.is_symbol("always")) && !is_exact {
                true => self.show_list(editor)?,
                false => listing::minibuffer_hide_completions(editor)?,
            }
            if is_exact {
                self.finish(
                    editor,
                    completion,
                    if point < self.range.end - self.range.start { Status::Exact } else { Status::Unknown },
                )?;
            }
        } else if is_exact {
            if is_repeated && auto_help.is_true() {
                self.show_list(editor)?;
            }
            self.finish(editor, completion, Status::Exact)?;
            remark("Complete, but not unique")?;
        } else if auto_help.is_true() && (is_repeated || !auto_help.is_symbol("lazy")) {
            self.show_list(editor)?;
        } else {
            note(editor, "Next char not unique")?;
        }
        Ok(match (is_exact, has_grown) {
            (false, _) => Outcome::Inexact,
            (true, true) => Outcome::BecameExact,
            (true, false) => Outcome::AlreadyExact,
        })
    }

    fn show_list(&self, editor: &Editor) -> Result<()> {
        editor.run("minibuffer-completion-help", (self.range.start, self.range.end))
    }
}
