//! Prefix arguments.

use tenon_plugin_api::prelude::*;

/// The keys that carry on a prefix argument.
#[keymap(keys = [
    ("C-u", universal_argument_more), ("-", negative_argument), ("0", digit_argument), ("1", digit_argument),
    ("2", digit_argument), ("3", digit_argument), ("4", digit_argument), ("5", digit_argument), ("6", digit_argument),
    ("7", digit_argument), ("8", digit_argument), ("9", digit_argument),
])]
static UNIVERSAL_ARGUMENT_MAP: Keymap = Keymap::new();

/// Hook run when a prefix command keeps the prefix argument and any other state for the next command.
#[hook]
static PREFIX_COMMAND_PRESERVE_STATE_HOOK: Hook = Hook::new();

/// Have the next command take this one's prefix argument, and see the one before this as the last.
#[function]
fn prefix_command_preserve_state(editor: &Editor) -> Result<()> {
    PREFIX_COMMAND_PRESERVE_STATE_HOOK.run(editor)?;
    editor.set("prefix-arg", editor.prefix()?)?;
    editor.set("this-command", editor.get::<Value>("last-command")?)?;
    editor.set("real-this-command", editor.get::<Value>("real-last-command")?)
}

/// Gives `prefix` to the next command, and lets more keys add to it.
fn carry_on(editor: &Editor, prefix: Prefix) -> Result<()> {
    prefix_command_preserve_state(editor)?;
    editor.set("prefix-arg", prefix)?;
    let map = UNIVERSAL_ARGUMENT_MAP.get(editor)?;
    // After digits, a minus sign is a key like any other.
    let without_minus = editor.cons(sym("keymap"), editor.cons(editor.list(('-',)), &map));
    editor.run("set-transient-map", (if matches!(prefix, Prefix::Number(_)) { without_minus } else { map },))
}

/// Start a prefix argument for the next command: 4, times 4 for each repetition, or the digits that follow.
#[command(keys = ["C-u"])]
fn universal_argument(editor: &Editor) -> Result<()> {
    carry_on(editor, Prefix::Universal(4))
}

/// Multiply the prefix argument ARG by 4, or end it if it has digits.
#[command(interactive = "P")]
fn universal_argument_more(editor: &Editor, arg: Prefix) -> Result<()> {
    match arg {
        Prefix::Number(_) => prefix_command_preserve_state(editor),
        _ => carry_on(editor, Prefix::Universal(arg.count().saturating_mul(4))),
    }
}

/// Change the sign of the prefix argument ARG.
#[command(interactive = "P", keys = ["M--", "C--", "C-M--"])]
fn negative_argument(editor: &Editor, arg: Prefix) -> Result<()> {
    carry_on(
        editor,
        match arg {
            Prefix::Number(count) => Prefix::Number(-count),
            Prefix::Minus => Prefix::Absent,
            Prefix::Absent | Prefix::Universal(_) => Prefix::Minus,
        },
    )
}

/// Add the digit that was typed to the prefix argument ARG.
#[command(interactive = "P", keys = ["M-0", "M-1", "M-2", "M-3", "M-4", "M-5", "M-6", "M-7", "M-8", "M-9",
    "C-0", "C-1", "C-2", "C-3", "C-4", "C-5", "C-6", "C-7", "C-8", "C-9",
    "C-M-0", "C-M-1", "C-M-2", "C-M-3", "C-M-4", "C-M-5", "C-M-6", "C-M-7", "C-M-8", "C-M-9"])]
fn digit_argument(editor: &Editor, arg: Prefix) -> Result<()> {
    let digit = (editor.get::<i64>("last-command-event")? & 0x7F) - i64::from(b'0');
    carry_on(
        editor,
        match arg {
            Prefix::Number(count) => {
                Prefix::Number(count.saturating_mul(10).saturating_add(if count < 0 { -digit } else { digit }))
            }
            Prefix::Minus if digit == 0 => Prefix::Minus,
            Prefix::Minus => Prefix::Number(-digit),
            Prefix::Absent | Prefix::Universal(_) => Prefix::Number(digit),
        },
    )
}
