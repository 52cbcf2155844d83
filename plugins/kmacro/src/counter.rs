//! The counter that a macro can insert.

use std::cmp::Ordering;

use tenon_plugin_api::prelude::*;

use crate::{is_recording, is_replaying};

/// The counter of the current keyboard macro.
#[variable]
pub static KMACRO_COUNTER: Variable<i64> = Variable::new(0);

/// The format in which the counter is inserted.
#[variable]
pub static KMACRO_COUNTER_FORMAT: Variable<Text> = Variable::new("%d");

/// The format of the counter at the start of each repetition.
#[variable]
pub static KMACRO_COUNTER_FORMAT_START: Variable<Text> = Variable::new("%d");

/// The format of the counter that new macros get.
#[variable]
static KMACRO_DEFAULT_COUNTER_FORMAT: Variable<Text> = Variable::new("%d");

/// The counter at the start of this repetition.
#[variable]
static KMACRO_COUNTER_VALUE_START: Variable<i64> = Variable::new(0);

/// The counter before it last changed.
#[variable]
static KMACRO_LAST_COUNTER: Variable<i64> = Variable::new(0);

/// The counter that the next new macro starts with, or nil for zero.
#[variable]
static KMACRO_INITIAL_COUNTER_VALUE: Variable<Option<i64>> = Variable::new(None);

/// Readies the counter for a new macro.
pub fn start_afresh(editor: &Editor, start: Option<i64>) -> Result<()> {
    KMACRO_COUNTER.set(editor, start.or(KMACRO_INITIAL_COUNTER_VALUE.get(editor)?).unwrap_or(0))?;
    KMACRO_INITIAL_COUNTER_VALUE.set(editor, None)?;
    KMACRO_LAST_COUNTER.set(editor, KMACRO_COUNTER.get(editor)?)?;
    KMACRO_COUNTER_FORMAT_START.set(editor, KMACRO_DEFAULT_COUNTER_FORMAT.get(editor)?)?;
    kmacro_loop_setup_function(editor).map(drop)
}

/// Ready the counter for a repetition of the macro, and return t.
#[function]
fn kmacro_loop_setup_function(editor: &Editor) -> Result<bool> {
    editor.run("undo-boundary", ())?;
    KMACRO_COUNTER_VALUE_START.set(editor, KMACRO_COUNTER.get(editor)?)?;
    KMACRO_COUNTER_FORMAT.set(editor, KMACRO_COUNTER_FORMAT_START.get(editor)?).map(|()| true)
}

fn is_in_macro(editor: &Editor) -> Result<bool> {
    Ok(is_recording(editor)? || is_replaying(editor)?)
}

fn adopt_initial_value(editor: &Editor) -> Result<()> {
    KMACRO_INITIAL_COUNTER_VALUE.get(editor)?.map_or(Ok(()), |value| KMACRO_COUNTER.set(editor, value))?;
    KMACRO_INITIAL_COUNTER_VALUE.set(editor, None)
}

fn change(editor: &Editor, value: i64) -> Result<()> {
    KMACRO_LAST_COUNTER.set(editor, KMACRO_COUNTER.get(editor)?)?;
    KMACRO_COUNTER.set(editor, value)
}

/// Insert the counter, and add ARG or 1 to it. With C-u alone, insert its previous value and leave it.
#[command(interactive = "P", map = "kmacro-keymap", keys = ["TAB"])]
pub fn kmacro_insert_counter(editor: &Editor, arg: Prefix) -> Result<()> {
    adopt_initial_value(editor)?;
    let repeats = matches!(arg, Prefix::Universal(_));
    let value = if repeats { &KMACRO_LAST_COUNTER } else { &KMACRO_COUNTER }.get(editor)?;
    editor.insert(editor.call::<Text>("format", (KMACRO_COUNTER_FORMAT.get(editor)?, value))?)?;
    if repeats { Ok(()) } else { change(editor, value.saturating_add(arg.count())) }
}

/// Insert the counter in FORMAT from now on. Outside a macro, that is for the macros that are defined afterwards.
#[command(interactive = "sMacro Counter Format: ", map = "kmacro-keymap", keys = ["C-f"])]
fn kmacro_set_format(editor: &Editor, format: Text) -> Result<()> {
    let format = if format.is_empty() { Text::new(editor, "%d") } else { format };
    if !is_in_macro(editor)? {
        KMACRO_DEFAULT_COUNTER_FORMAT.set(editor, format.clone())?;
    }
    KMACRO_COUNTER_FORMAT.set(editor, format)
}

/// Show the counter, or VALUE in its format.
#[function]
fn kmacro_display_counter(editor: &Editor, value: Option<i64>) -> Result<()> {
    let value = value.map_or_else(|| KMACRO_COUNTER.get(editor), Ok)?;
    let shown: Text = editor.call("format", (KMACRO_COUNTER_FORMAT.get(editor)?, value))?;
    if is_replaying(editor)? { Ok(()) } else { editor.message(format!("New macro counter value: {shown} ({value})")) }
}

/// Set the counter to ARG. In a macro, C-u alone sets it to what it was at the start of this repetition.
#[command(interactive = "NMacro counter value: ", map = "kmacro-keymap", keys = ["C-c"])]
fn kmacro_set_counter(editor: &Editor, arg: i64) -> Result<()> {
    if !is_in_macro(editor)? {
        KMACRO_INITIAL_COUNTER_VALUE.set(editor, Some(arg))?;
        return kmacro_display_counter(editor, Some(arg));
    }
    let resets = matches!(editor.prefix()?, Prefix::Universal(_));
    change(editor, if resets { KMACRO_COUNTER_VALUE_START.get(editor)? } else { arg })?;
    kmacro_display_counter(editor, None)
}

/// Add ARG to the counter. C-u alone gives it its previous value.
#[command(interactive = "NAdd to macro counter: ", map = "kmacro-keymap", keys = ["C-a"])]
fn kmacro_add_counter(editor: &Editor, arg: i64) -> Result<()> {
    adopt_initial_value(editor)?;
    match editor.prefix()? {
        Prefix::Universal(_) => change(editor, KMACRO_LAST_COUNTER.get(editor)?)?,
        _ => change(editor, KMACRO_COUNTER.get(editor)?.saturating_add(arg))?,
    }
    kmacro_display_counter(editor, None)
}

pub fn read_register(editor: &Editor) -> Result<(Value,)> {
    Ok((editor.call("register-read-with-preview", ("Register: ",))?,))
}

/// Set the counter to the number in REGISTER.
#[command(arguments = read_register, map = "kmacro-keymap", keys = ["C-r l"])]
fn kmacro_reg_load_counter(editor: &Editor, register: Value) -> Result<()> {
    change(editor, editor.call("get-register", (register,))?)
}

/// Put the counter in REGISTER.
#[command(arguments = read_register, map = "kmacro-keymap", keys = ["C-r s"])]
fn kmacro_reg_save_counter(editor: &Editor, register: Value) -> Result<()> {
    editor.run("set-register", (register, KMACRO_COUNTER.get(editor)?))
}

fn add_if(editor: &Editor, order: Ordering, amount: Option<i64>) -> Result<()> {
    let (counter, other) = (KMACRO_COUNTER.get(editor)?, editor.call::<i64>("get-register", read_register(editor)?)?);
    if counter.cmp(&other) == order { change(editor, counter.saturating_add(amount.unwrap_or(1))) } else { Ok(()) }
}

fn quit_if(editor: &Editor, order: Ordering, other: Prefix) -> Result<()> {
    let other = if other.is_given() { other.count() } else { 0 };
    if KMACRO_COUNTER.get(editor)?.cmp(&other) == order { editor.run("keyboard-quit", ()) } else { Ok(()) }
}

macro_rules! comparing_commands {
    ($($order:ident: $add:ident $add_key:tt, $quit:ident $quit_key:tt;)*) => {$(
        /// Add ARG to the counter if it compares with the number in a register as this command's name says.
        #[command(interactive = "p", map = "kmacro-keymap", keys = [$add_key])]
        fn $add(editor: &Editor, arg: Option<i64>) -> Result<()> {
            add_if(editor, Ordering::$order, arg)
        }

        /// Stop the macro if the counter compares with ARG, or zero, as this command's name says.
        #[command(interactive = "P", map = "kmacro-keymap", keys = [$quit_key])]
        fn $quit(editor: &Editor, arg: Prefix) -> Result<()> {
            quit_if(editor, Ordering::$order, arg)
        }
    )*};
}

comparing_commands! {
    Equal: kmacro_reg_add_counter_equal "C-r a =", kmacro_quit_counter_equal "C-q =";
    Less: kmacro_reg_add_counter_less "C-r a <", kmacro_quit_counter_less "C-q <";
    Greater: kmacro_reg_add_counter_greater "C-r a >", kmacro_quit_counter_greater "C-q >";
}
