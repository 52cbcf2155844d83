//! Going through what was typed in the minibuffer before.

use tenon_plugin_api::prelude::*;

/// What had been typed when the history was entered.
#[variable(local)]
static MINIBUFFER_TEXT_BEFORE_HISTORY: Variable<Option<Text>> = Variable::new(None);

/// Replace the minibuffer's text by the one N places back in its history. Beyond the latest are the defaults.
#[command(interactive = "p", map = "minibuffer-local-map", keys = ["M-p", "<up>"])]
fn previous_history_element(editor: &Editor, n: i64) -> Result<()> {
    let from: i64 = editor.get("minibuffer-history-position")?;
    if from == 0 {
        MINIBUFFER_TEXT_BEFORE_HISTORY.set(editor, editor.call("minibuffer-contents", ())?)?;
    }
    let (to, variable): (i64, Value) = (from.saturating_add(n), editor.get("minibuffer-history-variable")?);
    let element = |list: Value| list.iter().nth(to.unsigned_abs() as usize - 1);
    let text = match to {
        0 => Some(MINIBUFFER_TEXT_BEFORE_HISTORY.get(editor)?.into_lisp(editor)),
        1.. if editor.call("boundp", (&variable,))? => element(editor.call("symbol-value", (variable,))?),
        1.. => None,
        ..0 => element(editor.call("ensure-list", (editor.get::<Value>("minibuffer-default")?,))?),
    };
    let text = text.ok_or_else(|| {
        Error::user(if n > 0 { "Beginning of history; no preceding item" } else { "End of history; no next item" })
    })?;
    editor.set("minibuffer-history-position", to)?;
    editor.run("delete-minibuffer-contents", ())?;
    if text.is_nil() { Ok(()) } else { editor.insert(editor.call::<Text>("format", ("%s", text))?) }
}

/// Replace the minibuffer's text by the one N places later in its history, or by a default.
#[command(interactive = "p", map = "minibuffer-local-map", keys = ["M-n", "<down>"])]
fn next_history_element(editor: &Editor, n: i64) -> Result<()> {
    previous_history_element(editor, -n)
}
