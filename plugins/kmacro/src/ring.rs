//! Macros as commands with counters of their own, and the ring of earlier ones.

use tenon_plugin_api::prelude::*;

use crate::counter::{KMACRO_COUNTER, KMACRO_COUNTER_FORMAT_START};
use crate::notation::describe;
use crate::recording::{kmacro_end_or_call_macro, offer_repeat};
use crate::{LAST_KBD_MACRO, last_keys};

/// The macros before the last one, the newest first.
#[variable]
static KMACRO_RING: Variable<Vec<Function>> = Variable::new(&[]);

/// How many macros `kmacro-ring' keeps.
#[option(group = "kmacro")]
static KMACRO_RING_MAX: Variable<usize> = Variable::new(8);

/// The list (KEYS COUNTER FORMAT) of each command that `kmacro' has made.
#[variable(name = "kmacro--objects")]
static OBJECTS: Variable<Value> = Variable::new("(make-hash-table :test 'eq :weakness 'key)");

/// Return a command that replays KEYS, a vector or a string in the notation of `kbd'.
/// It has its own COUNTER, by default 0, which it inserts in FORMAT.
#[function]
pub fn kmacro(editor: &Editor, keys: Value, counter: Option<i64>, format: Option<Text>) -> Result<Function> {
    let keys = if keys.is_string() { editor.call("key-parse", (keys,))? } else { keys };
    let parts = editor.list((keys, counter.unwrap_or(0), format.unwrap_or_else(|| Text::new(editor, "%d"))));
    let body = editor.list((sym("kmacro--replay"), editor.list((sym("quote"), &parts)), sym("arg")));
    let (parameters, spec) = (editor.list((sym("&optional"), sym("arg"))), editor.list((sym("interactive"), "p")));
    let command: Function = editor.eval(editor.list((sym("lambda"), parameters, "Keyboard macro.", spec, body)))?;
    editor.run("puthash", (&command, parts, OBJECTS.get(editor)?)).map(|()| command)
}

/// Replay the macro whose list of keys, counter and format is PARTS, COUNT times.
#[function(name = "kmacro--replay")]
fn replay(editor: &Editor, parts: Value, count: Value) -> Result<()> {
    editor.with_bindings(&[("kmacro-counter", parts.nth(1)), ("kmacro-counter-format-start", parts.nth(2))], || {
        editor.run("execute-kbd-macro", (parts.car(), count, sym("kmacro-loop-setup-function")))?;
        editor.run("setcar", (parts.cdr(), KMACRO_COUNTER.get(editor)?))
    })
}

/// Return (KEYS COUNTER FORMAT) if MAC is a command that `kmacro' made, or else nil.
#[function]
pub fn kmacro_extract_lambda(editor: &Editor, mac: &Value) -> Result<Value> {
    editor.call("gethash", (mac, OBJECTS.get(editor)?))
}

/// Return t if X is a command that `kmacro' made.
#[function]
fn kmacro_p(editor: &Editor, x: &Value) -> Result<bool> {
    kmacro_extract_lambda(editor, x).map(|parts| parts.is_true())
}

/// Return the keys of MAC, which is a string, a vector, a command that `kmacro' made or the name of one; or nil.
#[function(name = "kmacro--keys")]
pub fn keys_of(editor: &Editor, mac: &Value) -> Result<Option<Value>> {
    let definition: Value = editor.call("indirect-function", (mac,))?;
    match definition.kind() {
        Kind::String | Kind::Vector => Ok(Some(definition)),
        _ => Ok(kmacro_extract_lambda(editor, &definition)?.car().non_nil()),
    }
}

/// Like `kmacro' with COUNTER and FORMAT, but MAC is the keys themselves, or a list of all three.
#[function]
fn kmacro_lambda_form(editor: &Editor, mac: Value, counter: Option<i64>, format: Option<Text>) -> Result<Function> {
    if mac.is_cons() {
        return kmacro_lambda_form(editor, mac.car(), mac.nth(1).to(editor)?, mac.nth(2).to(editor)?);
    }
    kmacro(editor, mac.to::<KeySequence>(editor)?.into_lisp(editor), counter, format)
}

/// Return the last macro as a command, or nil if there is none.
#[function]
pub fn kmacro_ring_head(editor: &Editor) -> Result<Option<Function>> {
    let (counter, format) = (KMACRO_COUNTER.get(editor)?, KMACRO_COUNTER_FORMAT_START.get(editor)?);
    LAST_KBD_MACRO
        .get(editor)?
        .non_nil()
        .map(|keys| kmacro_lambda_form(editor, keys, Some(counter), Some(format)))
        .transpose()
}

/// Push ELT, by default the last macro, on `kmacro-ring'.
#[function]
pub fn kmacro_push_ring(editor: &Editor, elt: Option<Function>) -> Result<()> {
    let newest = elt.map_or_else(|| kmacro_ring_head(editor), |elt| Ok(Some(elt)))?;
    let ring = newest.into_iter().chain(KMACRO_RING.get(editor)?);
    KMACRO_RING.set(editor, ring.take(KMACRO_RING_MAX.get(editor)?).collect())
}

/// Make ELT, a command that `kmacro' made, the last macro.
#[function]
fn kmacro_split_ring_element(editor: &Editor, elt: Function) -> Result<()> {
    let parts = kmacro_extract_lambda(editor, &elt)?;
    KMACRO_COUNTER.set(editor, parts.nth(1).to(editor)?)?;
    KMACRO_COUNTER_FORMAT_START.set(editor, parts.nth(2).to(editor)?)?;
    LAST_KBD_MACRO.set(editor, parts.car())
}

/// Lets `change` rearrange the last macro followed by the ring.
fn rearrange(editor: &Editor, change: fn(&mut Vec<Function>)) -> Result<()> {
    let mut all: Vec<_> = kmacro_ring_head(editor)?.into_iter().chain(KMACRO_RING.get(editor)?).collect();
    change(&mut all);
    let mut all = all.into_iter();
    all.next()
        .map_or_else(|| LAST_KBD_MACRO.set(editor, Value::NIL), |head| kmacro_split_ring_element(editor, head))?;
    KMACRO_RING.set(editor, all.collect())
}

/// Make the newest macro of the ring the last macro.
#[function]
pub fn kmacro_pop_ring(editor: &Editor) -> Result<()> {
    rearrange(editor, |all| drop(all.drain(..all.len().min(1))))
}

/// Return t, and say so, if there is no macro, or unless NONE is non-nil only one.
#[function]
fn kmacro_ring_empty_p(editor: &Editor, none: Flag) -> Result<bool> {
    if LAST_KBD_MACRO.get(editor)?.is_nil() {
        return editor.message("No keyboard macro defined").map(|()| true);
    }
    if !none && KMACRO_RING.get(editor)?.is_empty() {
        return editor.message("Only one keyboard macro defined").map(|()| true);
    }
    Ok(false)
}

fn show(editor: &Editor, label: &str, keys: &Value) -> Result<()> {
    editor.message(format!("{label}: {}", describe(editor, keys)?))
}

fn turn(editor: &Editor, change: fn(&mut Vec<Function>)) -> Result<()> {
    if kmacro_ring_empty_p(editor, false)? {
        return Ok(());
    }
    rearrange(editor, change)?;
    kmacro_view_macro_repeat(editor, Prefix::Absent)
}

/// Make the next macro of the ring the last macro. ARG is ignored.
#[command(map = "kmacro-keymap", keys = ["C-n"])]
fn kmacro_cycle_ring_next(editor: &Editor, _arg: Prefix) -> Result<()> {
    turn(editor, |all| all.rotate_right(1))
}

/// Make the previous macro of the ring the last macro. ARG is ignored.
#[command(map = "kmacro-keymap", keys = ["C-p"])]
fn kmacro_cycle_ring_previous(editor: &Editor, _arg: Prefix) -> Result<()> {
    turn(editor, |all| all.rotate_left(1))
}

/// Exchange the last two macros.
#[command(map = "kmacro-keymap", keys = ["C-t"])]
fn kmacro_swap_ring(editor: &Editor) -> Result<()> {
    turn(editor, |all| all.swap(0, 1))
}

/// Drop the last macro, so that the one before takes its place. ARG is ignored.
#[command(map = "kmacro-keymap", keys = ["C-d"])]
fn kmacro_delete_ring_head(editor: &Editor, arg: Prefix) -> Result<()> {
    if kmacro_ring_empty_p(editor, true)? {
        return Ok(());
    }
    kmacro_pop_ring(editor)?;
    if LAST_KBD_MACRO.get(editor)?.is_nil() {
        editor.message("Keyboard macro ring is now empty")
    } else {
        kmacro_view_macro_repeat(editor, arg)
    }
}

fn second(editor: &Editor) -> Result<Option<Function>> {
    Ok(if kmacro_ring_empty_p(editor, false)? { None } else { KMACRO_RING.get(editor)?.into_iter().next() })
}

/// Replay the macro before the last one, ARG times.
#[command(interactive = "P")]
pub fn kmacro_call_ring_2nd(editor: &Editor, arg: Prefix) -> Result<()> {
    second(editor)?.map_or(Ok(()), |command| command.call(editor, (arg,)))
}

/// Show the macro before the last one.
#[command]
fn kmacro_view_ring_2nd(editor: &Editor) -> Result<()> {
    second(editor)?.map_or(Ok(()), |command| show(editor, "2nd macro", &kmacro_extract_lambda(editor, &command)?.car()))
}

/// Show the last macro. ARG is ignored.
#[command(interactive = "P")]
fn kmacro_view_macro(editor: &Editor, _arg: Prefix) -> Result<()> {
    show(editor, "Last macro", &last_keys(editor)?)
}

/// Like `kmacro-view-macro' with ARG; the keys of the ring's commands then work without their prefix.
#[command(interactive = "P", map = "kmacro-keymap", keys = ["C-v"])]
fn kmacro_view_macro_repeat(editor: &Editor, arg: Prefix) -> Result<()> {
    kmacro_view_macro(editor, arg).and_then(|()| offer_repeat(editor))
}

/// Like `kmacro-call-ring-2nd' with ARG; the keys of the ring's commands then work without their prefix.
#[command(interactive = "P", map = "kmacro-keymap", keys = ["C-l"])]
fn kmacro_call_ring_2nd_repeat(editor: &Editor, arg: Prefix) -> Result<()> {
    kmacro_call_ring_2nd(editor, arg).and_then(|()| offer_repeat(editor))
}

/// Like `kmacro-end-or-call-macro' with ARG; the keys of the ring's commands then work without their prefix.
#[command(interactive = "P", map = "kmacro-keymap", keys = ["C-k"])]
fn kmacro_end_or_call_macro_repeat(editor: &Editor, arg: Prefix) -> Result<()> {
    kmacro_end_or_call_macro(editor, arg, true).and_then(|()| offer_repeat(editor))
}
