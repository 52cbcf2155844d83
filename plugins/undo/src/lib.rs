//! Undo and redo changes.
//!
//! Undoing is itself recorded as a change. A table maps each state that an undo reached, as a tail of
//! `buffer-undo-list`, to the earlier tail that stands for the same text.

use tenon_plugin_api::prelude::*;

/// The changes that the present run of undos has yet to undo, or t if there are none.
#[variable]
static PENDING_UNDO_LIST: Variable<Value> = Variable::new("nil");

/// Non-nil while changes are being undone.
#[variable]
static UNDO_IN_PROGRESS: Variable<bool> = Variable::new(false);

/// A table from each state that an undo reached to the earlier state with the same text.
#[variable]
static UNDO_EQUIV_TABLE: Variable<Value> = Variable::new("(make-hash-table :test 'eq :weakness t)");

/// The undo list without the boundaries at its front.
fn present_state(editor: &Editor) -> Result<Value> {
    let mut list: Value = editor.get("buffer-undo-list")?;
    if list.is_symbol("t") {
        return Err(Error::user("No undo information in this buffer"));
    }
    while list.kind() == Kind::Cons && list.car().is_nil() {
        list = list.cdr();
    }
    Ok(list)
}

/// The earlier state with the same text as `state`, if an undo led to that; t if it is the very first.
fn equivalent(editor: &Editor, state: &Value) -> Result<Option<Value>> {
    editor.call("gethash", (state, UNDO_EQUIV_TABLE.get(editor)?))
}

/// Start a run of undos at the latest change.
#[function]
fn undo_start(editor: &Editor) -> Result<()> {
    PENDING_UNDO_LIST.set(editor, present_state(editor)?)
}

/// Undo the next N groups of changes in the present run.
#[function]
fn undo_more(editor: &Editor, n: i64) -> Result<()> {
    let pending = PENDING_UNDO_LIST.get(editor)?;
    if pending.kind() != Kind::Cons {
        return Err(Error::user("No further undo information"));
    }
    let rest: Option<Value> = UNDO_IN_PROGRESS.with(editor, true, || editor.call("primitive-undo", (n, pending)))?;
    PENDING_UNDO_LIST.set(editor, rest.unwrap_or_else(|| editor.symbol("t")))
}

/// Whether a run of undos passes over changes that have already been undone.
#[derive(PartialEq)]
enum Undone {
    Revisit,
    Skip,
}

fn undo_groups(editor: &Editor, count: i64, undone: Undone) -> Result<()> {
    // A timer or a process may have changed the text since the last undo, and then the run cannot go on.
    if !editor.last_command_was("undo")? || equivalent(editor, &present_state(editor)?)?.is_none() {
        undo_start(editor)?;
    }
    editor.set_this_command("undo")?;
    while undone == Undone::Skip
        && let Some(earlier) = equivalent(editor, &PENDING_UNDO_LIST.get(editor)?)?
    {
        PENDING_UNDO_LIST.set(editor, earlier)?;
    }
    let is_redo = equivalent(editor, &PENDING_UNDO_LIST.get(editor)?)?.is_some();
    undo_more(editor, count)?;
    let (reached, pending) = (present_state(editor)?, PENDING_UNDO_LIST.get(editor)?);
    if reached != pending {
        editor.run("puthash", (reached, pending, UNDO_EQUIV_TABLE.get(editor)?))?;
    }
    announce(editor, if is_redo { "Redo" } else { "Undo" })
}

fn announce(editor: &Editor, what: &str) -> Result<()> {
    if editor.call("window-minibuffer-p", ())? { Ok(()) } else { editor.message(what) }
}

/// Undo the latest group of changes, or ARG of them. Repeat it to undo more.
/// After any other command, the undoing is a change that can be undone in its turn.
#[command(interactive = "*P", keys = ["C-_", "C-/", "C-x u"])]
fn undo(editor: &Editor, arg: Prefix) -> Result<()> {
    undo_groups(editor, if let Prefix::Number(count) = arg { count } else { 1 }, Undone::Revisit)
}

/// Like `undo' with ARG, but never undo an undo.
#[command(interactive = "*p")]
fn undo_only(editor: &Editor, arg: Option<i64>) -> Result<()> {
    undo_groups(editor, arg.unwrap_or(1), Undone::Skip)
}

/// Take back the last ARG undos, leaving no trace of them.
#[command(interactive = "*p", keys = ["C-M-_", "C-?"])]
fn undo_redo(editor: &Editor, arg: Option<i64>) -> Result<()> {
    for _ in 0..arg.unwrap_or(1) {
        let state = present_state(editor)?;
        if equivalent(editor, &state)?.is_none() {
            return Err(Error::user("No undone changes to redo"));
        }
        let rest: Value = UNDO_IN_PROGRESS.with(editor, true, || editor.call("primitive-undo", (1, state)))?;
        editor.set("buffer-undo-list", rest)?;
    }
    announce(editor, "Redo")
}
