//! Typing a character, and the points at which modes take part in it.

use tenon_buffer::edit::barf_if_buffer_read_only;
use tenon_buffer::text::insert_char;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::run_hook;
use tenon_lisp::symbol::Variable;

use super::LAST_COMMAND_EVENT;

variables! {
    /// An alist of (VARIABLE . FUNCTION) for what happens before a typed character goes in.
    /// While VARIABLE is non-nil, FUNCTION is called with the character and the count; a non-nil result drops them.
    static PREPARE: Global("self-insert-prepare-alist") = NIL;
    /// Like `self-insert-prepare-alist', for functions that put the character in themselves and then return non-nil.
    static INSERT: Global("self-insert-replace-alist") = NIL;
    /// Like `self-insert-prepare-alist', for what happens after the character has gone in. Results are ignored.
    static FINISH: Global("self-insert-finish-alist") = NIL;
    /// Hook run at the end of `self-insert-command'.
    static POST_SELF_INSERT_HOOK: Global("post-self-insert-hook") = NIL;
}

/// The functions of `stage` whose variables are non-nil. The others cost nothing, and their plugins stay unloaded.
fn active(stage: &Variable) -> impl Iterator<Item = Value> {
    let is_on = |entry: &Value| entry.car().as_symbol().is_some_and(|variable| variable.value_or_nil().is_true());
    stage.get().iter().filter(is_on).map(|entry| entry.cdr())
}

fn is_taken_over(stage: &Variable, c: Char, count: usize) -> Result<bool> {
    active(stage).try_fold(false, |is_taken, function| Ok(is_taken || call!(&function, c, count)?.is_true()))
}

/// Insert the character that was typed, or C, N times.
#[primitive(interactive = "p")]
fn self_insert_command(n: i64, c: Option<Char>) -> Result<()> {
    let Ok(count) = usize::try_from(n) else { bail!("Negative repetition argument {n}") };
    let Some(c) = c.or_else(|| LAST_COMMAND_EVENT.get().as_char()) else { return crate::echo::ding(false) };
    LAST_COMMAND_EVENT.set(c);
    barf_if_buffer_read_only(None)?;
    if count < 2 {
        tenon_buffer::undo::undo_auto_amalgamate();
    }
    if count == 0 || is_taken_over(&PREPARE, c, count)? {
        return Ok(());
    }
    if !is_taken_over(&INSERT, c, count)? {
        insert_char(c, Some(n), true)?;
    }
    active(&FINISH).try_for_each(|function| call!(&function, c, count).map(drop))?;
    run_hook(&POST_SELF_INSERT_HOOK.symbol())
}
