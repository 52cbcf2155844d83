//! Messages that are shown after the minibuffer's text instead of hiding it.

use std::time::Duration;

use tenon_plugin_api::prelude::*;

/// For how many seconds `minibuffer-message' shows its text, or nil for until the next key.
#[variable]
static MINIBUFFER_MESSAGE_TIMEOUT: Variable<Value> = Variable::new("2");

/// For how many seconds an ordinary message stays after the minibuffer's text, or nil for until the next key.
#[option(group = "minibuffer")]
static MINIBUFFER_MESSAGE_CLEAR_TIMEOUT: Variable<Option<Duration>> = Variable::new(None);

static SHOWN: State<Option<(Overlay, Option<Timer>)>> = State::global();

/// Take away the message that is shown after the minibuffer's text.
#[function]
pub fn clear_minibuffer_message(editor: &Editor) -> Result<()> {
    let Some((overlay, timer)) = SHOWN.take(editor)? else { return Ok(()) };
    editor.run("remove-hook", (sym("pre-command-hook"), sym("clear-minibuffer-message")))?;
    timer.map_or(Ok(()), |timer| timer.cancel(editor))?;
    overlay.delete(editor)
}

fn show(editor: &Editor, message: &Text, timeout: Option<Duration>) -> Result<()> {
    clear_minibuffer_message(editor)?;
    let plain = message.to_string();
    let is_bracketed = plain.trim_start().starts_with('[') && plain.ends_with(']');
    let text = if is_bracketed { editor.concat((message,))? } else { editor.concat((" [", message, "]"))? };
    editor.run("put-text-property", (0, 1, sym("cursor"), true, &text))?;
    let overlay: Overlay = editor.call("make-overlay", (editor.end(), editor.end(), (), true, true))?;
    overlay.put(editor, "after-string", text)?;
    overlay.put(editor, "priority", 1100)?;
    editor.run("add-hook", (sym("pre-command-hook"), sym("clear-minibuffer-message")))?;
    let timer = timeout.map(|timeout| editor.after(timeout, clear_minibuffer_message)).transpose()?;
    SHOWN.set(editor, Some((overlay, timer)))
}

/// Show MESSAGE for a moment after the minibuffer's text, or in the echo area if the minibuffer is not current.
/// With ARGS, it is a format for them.
#[function]
fn minibuffer_message(editor: &Editor, message: Text, args: &[Value]) -> Result<()> {
    let text = match args {
        [] => message,
        _ => editor.call("apply", (sym("format-message"), message, args))?,
    };
    if !editor.call::<bool>("minibufferp", ((), true))? {
        return editor.message(text);
    }
    editor.run("message", ((),))?;
    show(editor, &text, MINIBUFFER_MESSAGE_TIMEOUT.get(editor)?.to(editor).ok())
}

pub fn minibuffer_note(editor: &Editor, text: &str) -> Result<()> {
    editor.run("minibuffer-message", (text,))
}

/// If the minibuffer is in use, show MESSAGE after its text and return t. This is for `set-message-function'.
#[function]
fn set_minibuffer_message(editor: &Editor, message: Text) -> Result<bool> {
    let Some(window) = editor.call::<Option<Window>>("active-minibuffer-window", ())? else { return Ok(false) };
    let timeout = MINIBUFFER_MESSAGE_CLEAR_TIMEOUT.get(editor)?;
    editor.with_buffer(&window.buffer(editor)?, || show(editor, &message, timeout)).map(|()| true)
}
