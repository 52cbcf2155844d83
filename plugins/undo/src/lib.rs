//! Undo and redo changes.
//!
//! Undoing is itself recorded as a change. A table maps each state that an undo reached, as a tail of
//! `buffer-undo-list`, to the earlier tail that stands for the same text.

mod selective;

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// Non-nil while the present run of undos is confined to a region.
#[variable]
static UNDO_IN_REGION: Variable<bool> = Variable::new(false);

/// Non-nil makes `undo' pass over changes that have already been undone, as `undo-only' does.
#[option(group = "undo")]
static UNDO_NO_REDO: Variable<bool> = Variable::new(false);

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

/// Start a run of undos at the latest change, or at the latest of those from BEG to END.
/// The first call of `undo-more' after this passes the boundary that the latest command left.
#[function]
fn undo_start(editor: &Editor, beg: Option<i64>, end: Option<i64>) -> Result<()> {
    present_state(editor)?;
    let changes = match beg.zip(end).filter(|(beg, end)| beg != end) {
        Some((beg, end)) => selective::undo_make_selective_list(editor, beg.min(end), beg.max(end))?,
        None => editor.get("buffer-undo-list")?,
    };
    PENDING_UNDO_LIST.set(editor, changes)
}

/// Undo the next N groups of changes in the present run.
#[function]
fn undo_more(editor: &Editor, n: i64) -> Result<()> {
    let pending = PENDING_UNDO_LIST.get(editor)?;
    if pending.is_true() && !pending.is_cons() {
        let scope = if UNDO_IN_REGION.get(editor)? { " for region" } else { "" };
        return Err(Error::user(format!("No further undo information{scope}")));
    }
    let rest: Option<Value> = UNDO_IN_PROGRESS.with(editor, true, || editor.call("primitive-undo", (n, pending)))?;
    PENDING_UNDO_LIST.set(editor, rest.unwrap_or_else(|| editor.symbol("t")))
}

fn begin_run(editor: &Editor, region: Option<Range<Position>>) -> Result<()> {
    UNDO_IN_REGION.set(editor, region.is_some())?;
    undo_start(editor, region.as_ref().map(|region| region.start.0 as i64), region.map(|region| region.end.0 as i64))?;
    undo_more(editor, 1)
}

/// Drops the position of point from the latest group, so that undoing an undo goes to the change instead.
fn forget_point(editor: &Editor) -> Result<()> {
    let mut cell = present_state(editor)?;
    while cell.cdr().car().is_true() {
        if cell.cdr().car().as_integer().is_some() {
            editor.run("setcdr", (&cell, cell.cdr().cdr()))?;
        } else {
            cell = cell.cdr();
        }
    }
    Ok(())
}

fn announce(editor: &Editor, what: &str) -> Result<()> {
    let scope = if UNDO_IN_REGION.get(editor)? { " in region" } else { "" };
    if editor.call("window-minibuffer-p", ())? { Ok(()) } else { editor.message(format!("{what}{scope}")) }
}

/// Undo the latest group of changes, or ARG of them. Repeat it to undo more.
/// After any other command, the undoing is a change that can be undone in its turn.
/// With an active region, or with just C-u as ARG, undo only changes in the region.
#[command(interactive = "*P", keys = ["C-_", "C-/", "C-x u", "<undo>"], aliases = ["advertised-undo"])]
fn undo(editor: &Editor, arg: Prefix) -> Result<()> {
    // A timer or a process may have changed the text since the last undo, and then the run cannot go on.
    let is_exhausted = PENDING_UNDO_LIST.get(editor)?.is_symbol("t");
    let goes_on =
        editor.last_command_was("undo")? && (is_exhausted || equivalent(editor, &present_state(editor)?)?.is_some());
    editor.set_this_command("undo-start")?;
    if !goes_on {
        let is_confined = editor.call("region-active-p", ())? || matches!(arg, Prefix::Universal(_) | Prefix::Minus);
        begin_run(editor, is_confined.then(|| editor.region()).transpose()?)?;
    }
    editor.set_this_command("undo")?;
    let is_confined = UNDO_IN_REGION.get(editor)?;
    while UNDO_NO_REDO.get(editor)?
        && let Some(earlier) = equivalent(editor, &PENDING_UNDO_LIST.get(editor)?)?
        && (earlier.is_cons() || earlier.is_symbol("t"))
    {
        editor.checkpoint()?;
        PENDING_UNDO_LIST.set(editor, earlier)?;
    }
    let is_redo = equivalent(editor, &PENDING_UNDO_LIST.get(editor)?)?.is_some();
    undo_more(editor, if let Prefix::Number(count) = arg { count } else { 1 })?;
    forget_point(editor)?;
    let reached = present_state(editor)?;
    let earlier = if is_confined { editor.symbol("undo-in-region") } else { PENDING_UNDO_LIST.get(editor)? };
    if reached != earlier {
        editor.run("puthash", (reached, earlier, UNDO_EQUIV_TABLE.get(editor)?))?;
    }
    announce(editor, if is_redo { "Redo" } else { "Undo" })
}

/// Like `undo' with ARG, but never undo an undo.
#[command(interactive = "*p")]
fn undo_only(editor: &Editor, arg: Prefix) -> Result<()> {
    UNDO_NO_REDO.with(editor, true, || editor.run("undo", (arg,)))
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
        PENDING_UNDO_LIST.set(editor, equivalent(editor, &rest)?.unwrap_or_else(|| rest.clone()))?;
        editor.set("buffer-undo-list", rest)?;
    }
    UNDO_IN_REGION.set(editor, false)?;
    announce(editor, "Redo")
}
