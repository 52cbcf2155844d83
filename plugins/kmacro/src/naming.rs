//! Keeping a macro under a name, on a key, in a register or as Lisp.

use tenon_plugin_api::prelude::*;

use crate::counter::read_register;
use crate::ring::{keys_of, kmacro_extract_lambda, kmacro_ring_head};
use crate::{is_recording, is_replaying, last_keys};

aliases!("name-last-kbd-macro" => "kmacro-name-last-macro");

fn last_command(editor: &Editor) -> Result<Option<Function>> {
    last_keys(editor).and_then(|_| kmacro_ring_head(editor))
}

/// Return t if SYMBOL names a keyboard macro.
#[function]
fn kmacro_keyboard_macro_p(editor: &Editor, symbol: Value) -> Result<bool> {
    Ok(keys_of(editor, &symbol)?.is_some())
}

/// Make SYMBOL a command that replays the last macro.
#[command(interactive = "SName for last kbd macro: ", map = "kmacro-keymap", keys = ["n"])]
fn kmacro_name_last_macro(editor: &Editor, symbol: Symbol) -> Result<()> {
    let command = last_command(editor)?;
    if editor.call("fboundp", (&symbol,))? && keys_of(editor, &symbol)?.is_none() {
        return Err(Error::new(format!("Function {} is already defined and not a keyboard macro", symbol.name())));
    }
    if symbol.name().is_empty() {
        return Err(Error::new("No command name given"));
    }
    editor.run("fset", (&symbol, command))?;
    editor.put(&symbol, "kmacro", true)
}

/// Ask for a key, and bind it to the last macro. A digit or capital stands for C-x C-k and that. ARG is ignored.
#[command(interactive = "p", map = "kmacro-keymap", keys = ["b"])]
fn kmacro_bind_to_key(editor: &Editor, _arg: Value) -> Result<()> {
    if is_recording(editor)? {
        return editor.message("Cannot save macro while defining it.");
    }
    let command = last_command(editor)?;
    let mut keys: KeySequence = editor.call("read-key-sequence", ("Bind last macro to key: ",))?;
    let single = if let [key] = keys.0.as_slice() { key.to::<char>(editor).ok() } else { None };
    if single == Some('\x07') {
        return Ok(());
    }
    if single.is_some_and(|c| c.is_ascii_digit() || c.is_ascii_uppercase()) {
        keys.0.splice(0..0, KeySequence::parse(editor, "C-x C-k")?.0);
    } else if let Some(old) = editor.call::<Option<Value>>("key-binding", (&keys,))?
        && keys_of(editor, &old)?.is_none()
        && !editor.ask_seriously(format!(
            "{} runs command {}.  Bind anyway? ",
            keys.describe(editor)?,
            editor.print(old)?
        ))?
    {
        return Ok(());
    }
    editor.run("global-set-key", (&keys, command))?;
    if is_replaying(editor)? {
        Ok(())
    } else {
        editor.message(format!("Keyboard macro bound to {}", keys.describe(editor)?))
    }
}

/// Put the last macro in register R, where `jump-to-register' replays it.
#[command(arguments = read_register, map = "kmacro-keymap", keys = ["x"])]
fn kmacro_to_register(editor: &Editor, r: Value) -> Result<()> {
    editor.run("set-register", (r, last_command(editor)?))
}

pub fn read_name(editor: &Editor, prompt: &str) -> Result<Value> {
    let name: String = editor
        .prompt(prompt)
        .only(sym("kmacro-keyboard-macro-p"))
        .require_match()
        .choose(editor.get::<Value>("obarray")?)?;
    Ok(editor.intern(&name))
}

fn read_macro_to_insert(editor: &Editor) -> Result<(Value, Prefix)> {
    Ok((read_name(editor, "Insert kbd macro (name)")?, editor.prefix()?))
}

/// Insert Lisp that defines the macro MACRONAME, or the last one if the name is empty. With KEYS, it binds it too.
#[command(arguments = read_macro_to_insert)]
fn insert_kbd_macro(editor: &Editor, macroname: Symbol, keys: Flag) -> Result<()> {
    let (name, is_last) = (editor.print(&macroname)?, macroname.name().is_empty());
    let events = if is_last { Some(last_keys(editor)?) } else { keys_of(editor, &macroname)? };
    let events: KeySequence =
        events.ok_or_else(|| Error::user(format!("{name} is not a keyboard macro")))?.to(editor)?;
    let words =
        events.0.into_iter().map(|event| KeySequence(vec![event]).describe(editor)).collect::<Result<Vec<_>>>()?;
    let mut call = editor.print(words.join(" "))?;
    let parts = kmacro_extract_lambda(editor, &editor.call("symbol-function", (&macroname,))?)?;
    if parts.is_true() && (parts.nth(1).as_integer() != Some(0) || parts.nth(2).to::<String>(editor)? != "%d") {
        call += &format!(" {} {}", editor.print(parts.nth(1))?, editor.print(parts.nth(2))?);
    }
    if is_last {
        return editor.insert(format!("(setq last-kbd-macro\n   (key-parse {call}))\n"));
    }
    editor.insert(format!("(defalias '{name}\n   (kmacro {call}))\n"))?;
    let bindings: Vec<Value> =
        if keys { editor.call("where-is-internal", (&macroname, editor.list((sym("keymap"),))))? } else { Vec::new() };
    bindings.iter().try_for_each(|key| editor.insert(format!("(global-set-key {} '{name})\n", editor.print(key)?)))
}
