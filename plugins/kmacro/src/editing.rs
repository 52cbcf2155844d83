//! Editing a keyboard macro as text.

use tenon_plugin_api::prelude::*;

use crate::counter::{KMACRO_COUNTER, KMACRO_COUNTER_FORMAT_START};
use crate::naming::read_name;
use crate::notation::{describe, describe_commands, edmacro_parse_keys};
use crate::ring::{keys_of, kmacro, kmacro_extract_lambda, kmacro_push_ring};
use crate::{LAST_KBD_MACRO, last_keys};

/// What an editing buffer was opened from.
#[derive(Clone, Default)]
struct Origin {
    buffer: Option<Buffer>,
    finish: Option<Function>,
    store: Option<Function>,
}

static ORIGIN: State<Origin> = State::per_buffer();

/// The major mode for editing a keyboard macro. Keys are written as for `kbd'; 3*KEY repeats one, <<NAME>> runs a
/// command, and ;; starts a comment. \<edmacro-mode-map>\[edmacro-finish-edit] installs the macro.
#[major_mode(title = "Edit Macro", keys = [("C-c C-c", edmacro_finish_edit), ("C-c C-q", edmacro_insert_key)])]
fn edmacro_mode(_: &Editor) -> Result<()> {
    Ok(())
}

fn read_macro(editor: &Editor) -> Result<(Value, Prefix)> {
    let prompt = "Keyboard macro to edit (C-x e, M-x, C-h l, or keys): ";
    Ok((editor.call("read-key-sequence", (prompt,))?, editor.prefix()?))
}

/// Edit the macro on KEYS: C-x e means the last one, M-x one by name, and C-h l the recent keys.
/// PREFIX writes it compactly. FINISH-HOOK is called when the editing ends, and STORE-HOOK in place of installing it.
#[command(arguments = read_macro, map = "kmacro-keymap", keys = ["e"])]
fn edit_kbd_macro(
    editor: &Editor,
    keys: Value,
    prefix: Flag,
    finish_hook: Option<Function>,
    store_hook: Option<Function>,
) -> Result<()> {
    let is_name = keys.kind() == Kind::Symbol;
    let mut command = if is_name { keys.clone() } else { editor.call("key-binding", (&keys,))? };
    if command.is_symbol("execute-extended-command") {
        command = read_name(editor, "Name of keyboard macro to edit")?;
    }
    let name = command.to::<Symbol>(editor).map(|symbol| symbol.name()).ok();
    let (events, header) = match name.as_deref() {
        Some("view-lossage") => (editor.call("recent-keys", ())?, last_header(editor)?),
        Some(
            "call-last-kbd-macro"
            | "kmacro-call-macro"
            | "kmacro-end-and-call-macro"
            | "kmacro-end-or-call-macro"
            | "newline",
        ) => (last_keys(editor)?, last_header(editor)?),
        _ => {
            let events = keys_of(editor, &command)?.ok_or_else(|| Error::user("That is not a keyboard macro"))?;
            let mut bindings: Vec<KeySequence> =
                editor.call("where-is-internal", (&command, editor.list((sym("keymap"),))))?;
            bindings.extend((bindings.is_empty() && name.is_none()).then(|| keys.to(editor)).transpose()?);
            let mut header = format!("Command: {}\n", name.as_deref().unwrap_or("none"));
            for binding in &bindings {
                header += &format!("Key: {}\n", binding.describe(editor)?);
            }
            header.extend(bindings.is_empty().then_some("Key: none\n"));
            if let Some(parts) =
                kmacro_extract_lambda(editor, &editor.call("indirect-function", (&command,))?)?.non_nil()
            {
                header += &counter_header(editor, parts.nth(1), parts.nth(2))?;
            }
            (events, header)
        }
    };
    let (original, origin) = (describe(editor, &events)?, editor.current_buffer()?);
    let body = if prefix { original.clone() } else { describe_commands(editor, &events)? };
    editor.run("switch-to-buffer", ("*Edit Macro*",))?;
    editor.run("erase-buffer", ())?;
    editor.run("edmacro-mode", ())?;
    ORIGIN.set(editor, Origin { buffer: Some(origin), finish: finish_hook, store: store_hook })?;
    editor.insert(";; Keyboard Macro Editor.  Press C-c C-c to finish; press C-x k RET to cancel.\n")?;
    editor.insert(format!(";; Original keys: {original}\n\n{header}\nMacro:\n\n"))?;
    editor.save_excursion(|| editor.insert(body + "\n"))?;
    editor.run("set-buffer-modified-p", (false,))
}

fn counter_header(editor: &Editor, counter: impl IntoLisp, format: impl IntoLisp) -> Result<String> {
    Ok(format!("Counter: {}\nFormat: {}\n", editor.print(counter)?, editor.print(format)?))
}

fn last_header(editor: &Editor) -> Result<String> {
    let counter = counter_header(editor, KMACRO_COUNTER.get(editor)?, KMACRO_COUNTER_FORMAT_START.get(editor)?)?;
    Ok(format!("Command: last-kbd-macro\nKey: none\n{counter}"))
}

/// Edit the last keyboard macro. PREFIX writes it compactly.
#[command(interactive = "P", map = "kmacro-keymap", keys = ["RET"], aliases = ["edit-last-kbd-macro"])]
fn kmacro_edit_macro(editor: &Editor, prefix: Flag) -> Result<()> {
    edit_kbd_macro(editor, editor.symbol("call-last-kbd-macro"), prefix, None, None)
}

aliases!("kmacro-edit-macro-repeat" => "kmacro-edit-macro");
keys!("kmacro-keymap": "C-e" => "kmacro-edit-macro-repeat");

/// Ask for the name of a keyboard macro, and edit it. PREFIX writes it compactly.
#[command(interactive = "P")]
fn edit_named_kbd_macro(editor: &Editor, prefix: Flag) -> Result<()> {
    edit_kbd_macro(editor, editor.symbol("execute-extended-command"), prefix, None, None)
}

/// Edit the recent keys as a keyboard macro.
#[command(map = "kmacro-keymap", keys = ["l"])]
fn kmacro_edit_lossage(editor: &Editor) -> Result<()> {
    kmacro_push_ring(editor, None)?;
    edit_kbd_macro(editor, editor.symbol("view-lossage"), false, None, None)
}

/// Insert the name of KEY.
#[command(interactive = "kKey to insert: ")]
fn edmacro_insert_key(editor: &Editor, key: Value) -> Result<()> {
    editor.insert(if editor.is_at_line_start()? {
        describe_commands(editor, &key)? + "\n"
    } else {
        describe(editor, &key)? + " "
    })
}

/// The text of an editing buffer, taken apart.
#[derive(Default, PartialEq, Debug)]
struct Form<'a> {
    command: Option<&'a str>,
    bindings: Vec<&'a str>,
    counter: Option<i64>,
    format: Option<&'a str>,
    keys: &'a str,
}

fn parse(mut text: &str) -> std::result::Result<Form<'_>, String> {
    let mut form = Form::default();
    while !text.is_empty() {
        if let Some(keys) = text.strip_prefix("Macro:") {
            return Ok(Form { keys, ..form });
        }
        let line;
        (line, text) = text.split_once('\n').unwrap_or((text, ""));
        match line.split_once(':').map(|(name, value)| (name, value.trim())) {
            _ if line.trim().is_empty() || line.starts_with(";;") => {}
            Some(("Command" | "Key", "none" | "")) => {}
            Some(("Command", name)) => form.command = Some(name),
            Some(("Key", key)) => form.bindings.push(key),
            Some(("Format", format)) => form.format = Some(format),
            Some(("Counter", number)) if number.parse::<i64>().is_ok() => form.counter = number.parse().ok(),
            _ => return Err(format!("Expected a `Macro:' line, not: {line}")),
        }
    }
    Err("Expected a `Macro:' line".into())
}

/// Install the macro as this buffer has it, and kill the buffer.
#[command]
fn edmacro_finish_edit(editor: &Editor) -> Result<()> {
    let (origin, text, buffer) = (ORIGIN.get(editor)?, editor.string(editor.accessible())?, editor.current_buffer()?);
    let form = parse(&text).map_err(Error::user)?;
    let keys = edmacro_parse_keys(editor, form.keys.to_owned(), true)?;
    let format: Option<Text> = form.format.map(|format| editor.read(format)?.to(editor)).transpose()?;
    let bindings = form.bindings.iter().map(|key| KeySequence::parse(editor, key)).collect::<Result<Vec<_>>>()?;
    let mut command = kmacro(editor, keys.clone(), form.counter, format.clone())?.into_lisp(editor);
    match (&origin.store, form.command) {
        (Some(store), _) => store.call(editor, (keys,))?,
        (None, Some("last-kbd-macro")) => {
            LAST_KBD_MACRO.set(editor, keys)?;
            form.counter.map_or(Ok(()), |counter| KMACRO_COUNTER.set(editor, counter))?;
            format.map_or(Ok(()), |format| KMACRO_COUNTER_FORMAT_START.set(editor, format))?;
        }
        (None, Some(name)) => {
            let symbol = editor.intern(name);
            let is_taken = editor.call("fboundp", (&symbol,))? && keys_of(editor, &symbol)?.is_none();
            if is_taken && !editor.ask(format!("Command {name} is already defined; proceed? "))? {
                return Ok(());
            }
            editor.run("fset", (&symbol, command))?;
            command = symbol;
        }
        (None, None) => {}
    }
    bindings.iter().try_for_each(|key| editor.run("global-set-key", (key, &command)))?;
    editor.run("kill-buffer", (buffer,))?;
    if let Some(buffer) = origin.buffer
        && buffer.is_live(editor)?
    {
        editor.run("switch-to-buffer", (buffer,))?;
    }
    origin.finish.map_or(Ok(()), |finish| finish.call(editor, ()))
}

#[cfg(test)]
mod tests {
    use super::{Form, parse};

    #[test]
    fn the_header_is_read_up_to_the_keys() {
        let form = Form { command: Some("m"), bindings: vec!["<f6>"], counter: Some(3), format: None, keys: "\na" };
        assert_eq!(parse(";; note\nCommand: m\nKey: <f6>\nKey: none\nCounter: 3\n\nMacro:\na"), Ok(form));
        assert!(parse("Counter: many\nMacro:").is_err());
    }
}
