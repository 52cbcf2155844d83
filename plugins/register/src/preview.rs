//! Asking for a register, and showing what they hold.

use tenon_plugin_api::prelude::*;

use crate::contents::{REGISTER_ALIST, describe, get_register};

/// The seconds after which the registers are listed while one is being asked for, or nil to wait for C-h.
#[option(group = "register")]
static REGISTER_PREVIEW_DELAY: Variable<Option<f64>> = Variable::new(Some(1.0));

/// When the registers are listed: `traditional' after `register-preview-delay', t or `insist' at once, nil only
/// after C-h, and `never' not at all.
#[option(group = "register")]
static REGISTER_USE_PREVIEW: Variable<Symbol> = Variable::new("traditional");

fn show(editor: &Editor, name: &str, lines: Vec<String>) -> Result<()> {
    let buffer = editor.buffer_named(name)?;
    editor.with_buffer(&buffer, || {
        editor.run("special-mode", ())?;
        editor.ignoring_read_only(|| editor.replace(editor.accessible(), lines.join("\n")))?;
        editor.run("goto-char", (1,))
    })?;
    editor.display_buffer(&buffer).map(drop)
}

fn name(editor: &Editor, register: &Value) -> Result<String> {
    editor.call("single-key-description", (register,))
}

fn names(editor: &Editor) -> Result<Vec<Value>> {
    let mut all: Vec<Value> =
        REGISTER_ALIST.get(editor)?.iter().filter(|entry| entry.cdr().is_true()).map(|entry| entry.car()).collect();
    all.sort_by_key(Value::as_integer);
    Ok(all)
}

/// Return one line that says what the register C holds.
#[function]
fn register_describe_oneline(editor: &Editor, c: Value) -> Result<String> {
    let description = describe(editor, get_register(editor, c)?)?;
    Ok(description.split_whitespace().take(20).collect::<Vec<_>>().join(" "))
}

fn sentence(editor: &Editor, register: &Value) -> Result<String> {
    Ok(format!(
        "Register {} contains {}",
        name(editor, register)?,
        describe(editor, get_register(editor, register.clone())?)?
    ))
}

/// Show what REGISTER holds.
#[command(arguments = register_to_view)]
fn view_register(editor: &Editor, register: Value) -> Result<()> {
    if get_register(editor, register.clone())?.is_nil() {
        return editor.message(format!("Register {} is empty", name(editor, &register)?));
    }
    show(editor, "*Output*", vec![sentence(editor, &register)?])
}

fn register_to_view(editor: &Editor) -> Result<(Value,)> {
    Ok((ask(editor, "View register: ")?,))
}

/// Show what all the registers hold.
#[command]
fn list_registers(editor: &Editor) -> Result<()> {
    show(editor, "*Output*", names(editor)?.iter().map(|register| sentence(editor, register)).collect::<Result<_>>()?)
}

pub fn ask(editor: &Editor, prompt: &str) -> Result<Value> {
    editor.call("register-read-with-preview", (prompt,))
}

/// Read the name of a register with PROMPT, and return it. See `register-use-preview'.
#[function]
fn register_read_with_preview(editor: &Editor, prompt: Text) -> Result<Value> {
    let (policy, registers) = (REGISTER_USE_PREVIEW.get(editor)?.name(), names(editor)?);
    let can_list = policy != "never" && !registers.is_empty() && !editor.get::<bool>("executing-kbd-macro")?;
    let delay = match policy.as_str() {
        "t" | "insist" => Some(0.0),
        "traditional" => REGISTER_PREVIEW_DELAY.get(editor)?,
        _ => None,
    };
    let is_help = |key: &Value| key.as_integer() == Some(8) || key.is_symbol("f1");
    let read = |delay: Option<f64>| {
        editor.with_binding("help-char", (), || editor.call::<Value>("read-event", (&prompt, (), delay)))
    };
    let mut key = read(delay.filter(|_| can_list))?;
    while key.is_nil() || is_help(&key) {
        let line = |register: &Value| {
            Ok(format!("{}: {}", name(editor, register)?, register_describe_oneline(editor, register.clone())?))
        };
        let lines = registers.iter().map(line).collect::<Result<_>>()?;
        key = editor.save_window_excursion(|| show(editor, "*Register Preview*", lines).and_then(|()| read(None)))?;
        editor.run("kill-buffer", ("*Register Preview*",))?;
    }
    match key.as_integer() {
        Some(7 | 27) => Err(Error::signal(editor, "quit", ())),
        Some(_) => Ok(key),
        None => Err(Error::new("Non-character input-event")),
    }
}
