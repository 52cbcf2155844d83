//! Keeping the events that have been typed: the latest ones, and those of the keyboard macro being defined.

use std::cell::RefCell;
use std::collections::VecDeque;

use tenon_lisp::prelude::*;

use crate::keys::event::Keys;

const LEAST_KEPT: usize = 100;

variables! {
    /// Non-nil while a keyboard macro is being defined; `append' if that adds to the last one.
    pub static DEFINING: Global("defining-kbd-macro") = NIL;
    /// The last keyboard macro defined, as a string or vector.
    static LAST_MACRO: Global("last-kbd-macro") = NIL;
    /// How many events have come from the terminal.
    pub static EVENT_COUNT: Global("num-nonmacro-input-events") = 0;
    /// Non-nil keeps typed events out of `recent-keys' and of keyboard macros, as for a password.
    static INHIBIT_RECORD: Global("inhibit--record-char") = NIL;
}

struct Record {
    /// Events, and `(nil . COMMAND)` for each command.
    recent: VecDeque<Value>,
    limit: usize,
    definition: Vec<Value>,
    /// How much of the definition belongs to commands that have ended.
    finished: usize,
}

per_thread! {
    fn record() -> RefCell<Record> = RefCell::new(Record { recent: VecDeque::new(), limit: 300, definition: Vec::new(), finished: 0 });
}

fn remember(entry: Value) {
    let record = &mut *record().borrow_mut();
    record.recent.push_back(entry);
    record.recent.drain(..record.recent.len().saturating_sub(record.limit));
}

pub(super) fn note_event(event: &Value) {
    EVENT_COUNT.set(EVENT_COUNT.get().as_natural().unwrap_or(0) + 1);
    if !INHIBIT_RECORD.is_true() {
        remember(event.clone());
        store_kbd_macro_event(event);
    }
}

pub fn note_command(command: &Value) {
    if !super::EXECUTING_KBD_MACRO.is_true() && !INHIBIT_RECORD.is_true() {
        remember(cons(NIL, command));
    }
}

/// Makes the keys so far part of the macro, even if the next command ends its definition.
pub fn finish_command() {
    let record = &mut *record().borrow_mut();
    record.finished = record.definition.len();
}

/// Ends any definition after an error, and keeps the commands that worked.
pub fn interrupt_definition() {
    if DEFINING.is_true() {
        finish_definition();
    }
}

fn finish_definition() {
    cancel_kbd_macro_events();
    DEFINING.set(NIL);
    LAST_MACRO.set(Keys(std::mem::take(&mut record().borrow_mut().definition)).into_compact());
}

/// Add EVENT to the keyboard macro being defined, if there is one.
#[primitive]
fn store_kbd_macro_event(event: &Value) {
    if DEFINING.is_true() {
        record().borrow_mut().definition.push(event.clone());
    }
}

/// Take the events of the current command out of the keyboard macro being defined.
#[primitive]
fn cancel_kbd_macro_events() {
    let record = &mut *record().borrow_mut();
    record.definition.truncate(record.finished);
}

/// Record the keys that follow as a keyboard macro, until `end-kbd-macro'.
/// APPEND runs the last macro, unless NO-EXEC, and adds to it.
#[primitive(interactive = "P", alias = "defining-kbd-macro")]
fn start_kbd_macro(append: Flag, no_exec: Flag) -> Result<()> {
    if DEFINING.is_true() {
        bail!("Already defining kbd macro");
    }
    let earlier = if append { LAST_MACRO.get().to::<Keys>()?.0 } else { Vec::new() };
    if append && !no_exec {
        call!("execute-kbd-macro", LAST_MACRO.get())?;
    }
    record().borrow_mut().definition = earlier;
    finish_command();
    DEFINING.set(T);
    call!("message", if append { "Appending to kbd macro..." } else { "Defining kbd macro..." }).map(drop)
}

/// Finish the keyboard macro being defined, and make it `last-kbd-macro'.
/// REPEAT counts the definition as the first of that many runs; zero means until an error. LOOPFUNC is as for
/// `execute-kbd-macro'.
#[primitive(interactive = "p")]
fn end_kbd_macro(repeat: Option<i64>, loopfunc: OrNil) -> Result<()> {
    if !DEFINING.is_true() {
        bail!("Not defining kbd macro");
    }
    finish_definition();
    call!("message", "Keyboard macro defined")?;
    match repeat.unwrap_or(1) {
        count @ (0 | 2..) => call!("execute-kbd-macro", LAST_MACRO.get(), (count - 1).max(0), loopfunc).map(drop),
        _ => Ok(()),
    }
}

/// Run `last-kbd-macro'. PREFIX and LOOPFUNC are as for `execute-kbd-macro'.
#[primitive(interactive = "p")]
fn call_last_kbd_macro(prefix: OrNil, loopfunc: OrNil) -> Result<()> {
    use crate::command::{LAST_COMMAND, THIS_COMMAND};
    THIS_COMMAND.set(LAST_COMMAND.get());
    if DEFINING.is_true() {
        bail!("Can't execute anonymous macro while defining one");
    }
    let Some(keys) = LAST_MACRO.get().non_nil() else { bail!("No kbd macro has been defined") };
    call!("execute-kbd-macro", keys, prefix, loopfunc)?;
    THIS_COMMAND.set(LAST_COMMAND.get());
    Ok(())
}

/// Return a vector of the latest events. INCLUDE-CMDS also puts (nil . COMMAND) after the keys of each command.
#[primitive]
fn recent_keys(include_cmds: Flag) -> Value {
    let is_wanted = |entry: &&Value| include_cmds || !entry.starts_with(&NIL);
    Keys(record().borrow().recent.iter().filter(is_wanted).cloned().collect()).into_vector()
}

/// Return how many entries `recent-keys' keeps, after changing that to ARG if it is given.
#[primitive]
fn lossage_size(arg: Option<usize>) -> Result<usize> {
    if arg.is_some_and(|limit| limit < LEAST_KEPT) {
        return Err(signal!("user-error", format!("Value must be >= {LEAST_KEPT}")));
    }
    let record = &mut *record().borrow_mut();
    record.limit = arg.unwrap_or(record.limit);
    Ok(record.limit)
}

/// Forget the keys of the current command, and unless KEEP-RECORD those of `recent-keys' too.
#[primitive]
fn clear_this_command_keys(keep_record: Flag) {
    super::sequence::forget_command_keys();
    if !keep_record {
        record().borrow_mut().recent.clear();
    }
}
