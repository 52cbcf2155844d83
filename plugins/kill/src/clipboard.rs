//! The system's clipboard, which is reached through the terminal.

use tenon_plugin_api::prelude::*;

/// Non-nil means that killed text also goes to the system's clipboard.
#[option(group = "killing", aliases = ["x-select-enable-clipboard"])]
static SELECT_ENABLE_CLIPBOARD: Variable<bool> = Variable::new(true);

/// Non-nil means that killed text also becomes the primary selection.
#[option(group = "killing", aliases = ["x-select-enable-primary"])]
static SELECT_ENABLE_PRIMARY: Variable<bool> = Variable::new(false);

/// The most bytes, once encoded, that are sent to the terminal as a selection.
#[option(group = "killing")]
static XTERM_MAX_CUT_LENGTH: Variable<usize> = Variable::new(100_000);

/// Non-nil means that text that is pasted into the terminal also goes in the kill ring.
#[option(group = "killing")]
static XTERM_STORE_PASTE_ON_KILL_RING: Variable<bool> = Variable::new(true);

/// The selections that the editor has set. Terminals do not let programs read them back.
static SELECTIONS: State<Vec<(char, Value)>> = State::global();

/// The letter by which the terminal knows a selection.
fn letter(kind: &Value) -> char {
    [("CLIPBOARD", 'c'), ("SECONDARY", 'q')]
        .into_iter()
        .find(|(name, _)| kind.is_symbol(name))
        .map_or('p', |(_, letter)| letter)
}

/// Make the string DATA the selection KIND, which is `CLIPBOARD', `PRIMARY' or `SECONDARY', and return it.
#[function(aliases = ["x-set-selection"])]
fn gui_set_selection(editor: &Editor, kind: Value, data: Value) -> Result<Value> {
    let letter = letter(&kind);
    SELECTIONS.update(editor, |all| {
        all.retain(|(other, _)| *other != letter);
        all.push((letter, data.clone()));
    })?;
    if editor.is_batch()? || !data.is_string() {
        return Ok(data);
    }
    let (limit, length): (_, usize) = (XTERM_MAX_CUT_LENGTH.get(editor)?, editor.call("string-bytes", (&data,))?);
    if length.div_ceil(3) * 4 > limit {
        editor.message(format!("Selection too long to send to terminal: {length} bytes"))?;
    } else {
        let encoded: String = editor.call("base64-encode-string", (data.to::<Bytes>(editor)?, true))?;
        editor.run("send-string-to-terminal", (format!("\x1b]52;{letter};{encoded}\x07"),))?;
    }
    Ok(data)
}

/// Return what the editor last made the selection KIND, by default `PRIMARY'. DATA-TYPE is not used.
#[function(aliases = ["x-get-selection"])]
fn gui_get_selection(editor: &Editor, kind: Option<Value>, _data_type: Option<Value>) -> Result<Option<Value>> {
    let letter = letter(&kind.unwrap_or_default());
    SELECTIONS.update(editor, |all| all.iter().find(|(other, _)| *other == letter).map(|(_, data)| data.clone()))
}

/// Offer TEXT to other programs, as `select-enable-clipboard' and `select-enable-primary' say.
#[function(aliases = ["x-select-text"])]
fn gui_select_text(editor: &Editor, text: Text) -> Result<()> {
    for (option, kind) in [(&SELECT_ENABLE_PRIMARY, "PRIMARY"), (&SELECT_ENABLE_CLIPBOARD, "CLIPBOARD")] {
        if option.get(editor)? {
            editor.run("gui-set-selection", (sym(kind), &text))?;
        }
    }
    Ok(())
}

/// Like `kill-ring-save' with BEG, END and REGION, but always set the clipboard.
#[command(interactive = "r\np")]
fn clipboard_kill_ring_save(editor: &Editor, beg: Position, end: Position, region: Flag) -> Result<()> {
    SELECT_ENABLE_CLIPBOARD.with(editor, true, || editor.run("kill-ring-save", (beg, end, region)))
}

/// Like `kill-region' with BEG, END and REGION, but always set the clipboard.
#[command(interactive = "r\np")]
fn clipboard_kill_region(editor: &Editor, beg: Position, end: Position, region: Flag) -> Result<()> {
    SELECT_ENABLE_CLIPBOARD.with(editor, true, || editor.run("kill-region", (beg, end, region)))
}

/// Like `yank', but always let `interprogram-paste-function' use the clipboard.
#[command(interactive = "*")]
fn clipboard_yank(editor: &Editor) -> Result<()> {
    SELECT_ENABLE_CLIPBOARD.with(editor, true, || editor.run("yank", ()))
}

/// Insert the text of EVENT, which was pasted into the terminal, as one change.
#[command(interactive = "*e", keys = ["<xterm-paste>"])]
fn xterm_paste(editor: &Editor, event: Value) -> Result<()> {
    let text: Text = event.nth(1).to(editor)?;
    if !XTERM_STORE_PASTE_ON_KILL_RING.get(editor)? {
        editor.push_mark(editor.point())?;
        return editor.run("insert-for-yank", (text,));
    }
    editor.with_binding("interprogram-paste-function", editor.closure(move |_, _| Ok(text.clone())), || {
        editor.run("yank", ())
    })
}
