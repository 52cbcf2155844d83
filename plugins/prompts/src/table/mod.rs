//! Completion tables: the questions that they answer.

mod combinators;
pub mod metadata;
mod quoting;

use tenon_plugin_api::prelude::*;

use crate::strings::{Case, length};

/// A completion table, with the predicate that limits it.
#[derive(Clone)]
pub struct Table {
    pub collection: Value,
    pub predicate: Value,
}

/// What a table that is a function is being asked.
pub enum Action {
    Try,
    All,
    Test,
    Metadata,
    /// Where the field is, given the text that follows.
    Boundaries(Value),
    Other,
}

impl Action {
    pub fn of(action: &Value) -> Action {
        match action {
            _ if action.is_nil() => Action::Try,
            _ if action.is_symbol("t") => Action::All,
            _ if action.is_symbol("lambda") => Action::Test,
            _ if action.is_symbol("metadata") => Action::Metadata,
            _ if action.car().is_symbol("boundaries") => Action::Boundaries(action.cdr()),
            _ => Action::Other,
        }
    }
}

pub fn case(editor: &Editor) -> Result<Case> {
    Ok(if editor.get("completion-ignore-case")? { Case::Ignored } else { Case::Matters })
}

/// A table's answer to `Action::Boundaries`.
pub fn boundaries_answer(editor: &Editor, start: usize, end: usize) -> Value {
    editor.cons(sym("boundaries"), (start, end))
}

impl Table {
    pub fn new(collection: Value, predicate: Value) -> Table {
        Table { collection, predicate }
    }

    pub fn is_function(&self, editor: &Editor) -> Result<bool> {
        editor.call("functionp", (&self.collection,))
    }

    pub fn attempt(&self, editor: &Editor, text: impl IntoLisp) -> Result<Value> {
        editor.call("try-completion", (text, &self.collection, &self.predicate))
    }

    pub fn all<T: FromLisp>(&self, editor: &Editor, text: impl IntoLisp) -> Result<T> {
        editor.call("all-completions", (text, &self.collection, &self.predicate))
    }

    pub fn has(&self, editor: &Editor, text: impl IntoLisp) -> Result<bool> {
        editor.call("test-completion", (text, &self.collection, &self.predicate))
    }

    /// Where the field that is completed starts in `before`, and where it ends in `after`.
    pub fn boundaries(&self, editor: &Editor, before: &str, after: &str) -> Result<(usize, usize)> {
        let answer = match self.is_function(editor)? {
            true => editor.funcall(&self.collection, (before, &self.predicate, (sym("boundaries"), after)))?,
            false => Value::NIL,
        };
        let ends = if answer.car().is_symbol("boundaries") { answer.cdr() } else { Value::NIL };
        let (start, end): (Option<usize>, Option<usize>) = (ends.car().to(editor)?, ends.cdr().to(editor)?);
        Ok((start.unwrap_or(0).min(length(before)), end.unwrap_or(usize::MAX).min(length(after))))
    }

    pub fn answer(&self, editor: &Editor, text: impl IntoLisp, action: &Value) -> Result<Value> {
        if self.is_function(editor)? {
            return editor.funcall(&self.collection, (text, &self.predicate, action));
        }
        match Action::of(action) {
            Action::Try => self.attempt(editor, text),
            Action::All => self.all(editor, text),
            Action::Metadata | Action::Boundaries(_) => Ok(Value::NIL),
            Action::Test | Action::Other => editor.call("test-completion", (text, &self.collection, &self.predicate)),
        }
    }
}

/// Do ACTION on COLLECTION for STRING and PREDICATE, as a completion table that is a function must.
/// ACTION nil is `try-completion', t is `all-completions' and `lambda' is `test-completion'.
#[function]
fn complete_with_action(
    editor: &Editor,
    action: Value,
    collection: Value,
    string: Value,
    predicate: Value,
) -> Result<Value> {
    Table::new(collection, predicate).answer(editor, string, &action)
}

/// Return (START . END), the limits of the field that COLLECTION and PRED complete between STRING and SUFFIX.
/// START is an index into STRING, and END one into SUFFIX.
#[function]
fn completion_boundaries(
    editor: &Editor,
    string: String,
    collection: Value,
    pred: Value,
    suffix: String,
) -> Result<(usize, usize)> {
    Table::new(collection, pred).boundaries(editor, &string, &suffix)
}

/// Return the first value other than nil that FUN gives for an element of XS.
/// An error is put off, and signalled only if there is no such value.
#[function(name = "completion--some")]
fn first_success_in_list(editor: &Editor, fun: Function, xs: Vec<Value>) -> Result<Value> {
    first_success(editor, xs, |element| fun.call(editor, (element,)))
}

pub fn first_success<T>(editor: &Editor, items: Vec<T>, mut ask: impl FnMut(T) -> Result<Value>) -> Result<Value> {
    let mut first_error = None;
    for item in items {
        match editor.attempt("error", || ask(item))? {
            Ok(answer) if answer.is_true() => return Ok(answer),
            Ok(_) => {}
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    first_error.map_or(Ok(Value::NIL), |error| Err(Error::from_object(&error)))
}
