//! Prefix arguments.

use tenon_plugin_api::prelude::*;

/// The keys that carry on a prefix argument.
#[keymap(keys = [
    ("C-u", universal_argument_more), ("-", negative_argument), ("0", digit_argument), ("1", digit_argument),
    ("2", digit_argument), ("3", digit_argument), ("4", digit_argument), ("5", digit_argument), ("6", digit_argument),
    ("7", digit_argument), ("8", digit_argument), ("9", digit_argument),
])]
static UNIVERSAL_ARGUMENT_MAP: Keymap = Keymap::new();

/// Gives `prefix` to the next command, and lets more keys add to it.
fn carry_on(editor: &Editor, prefix: Prefix) -> Result<()> {
    editor.set("prefix-arg", prefix)?;
    let map = UNIVERSAL_ARGUMENT_MAP.get(editor)?;
    // After digits, a minus sign is a key like any other.
    let map: Value = match prefix {
        Prefix::Number(_) => {
            editor.call("append", (editor.list((editor.symbol("keymap"), editor.list(('-',)))), map))?
        }
        _ => map,
    };
    editor.set(
        "overriding-terminal-local-map",
        editor.list((editor.symbol("keymap"), map, editor.get::<Value>("overriding-terminal-local-map")?)),
    )?;
    editor.run("add-hook", (editor.symbol("pre-command-hook"), editor.symbol("universal-argument--finish")))
}

/// Take away the keymap that carries on a prefix argument.
#[function(name = "universal-argument--finish")]
fn finish(editor: &Editor) -> Result<()> {
    editor.run("remove-hook", (editor.symbol("pre-command-hook"), editor.symbol("universal-argument--finish")))?;
    editor.set("overriding-terminal-local-map", editor.get::<Value>("overriding-terminal-local-map")?.iter().nth(2))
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
        Prefix::Number(_) => editor.set("prefix-arg", arg),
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
#[command(interactive = "P", keys = ["M-0", "M-1", "M-2", "M-3", "M-4", "M-5", "M-6", "M-7", "M-8", "M-9"])]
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
