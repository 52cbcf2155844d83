//! Show the first screen, what went wrong in the init files, and what start-up took.

mod failures;
mod profile;

use tenon_plugin_api::prelude::*;

const HEADING: Face = Face::external("bold");
const KEY: Face = Face::external("help-key-binding");

const FIRST_STEPS: [(&str, &str); 7] = [
    ("find-file", "open a file, or make a new one"),
    ("save-buffer", "save it"),
    ("undo", "undo"),
    ("execute-extended-command", "run any command by its name"),
    ("keyboard-quit", "cancel what you have started"),
    ("help-for-help", "get help"),
    ("save-buffers-kill-terminal", "quit"),
];

/// The buffer `name`, read-only and with just what `fill` inserts, and point at its start.
fn report(editor: &Editor, name: &str, mode: &'static str, fill: impl FnOnce() -> Result<()>) -> Result<Buffer> {
    let buffer = editor.buffer_named(name)?;
    editor.with_buffer(&buffer, || {
        editor.run(mode, ())?;
        editor.ignoring_read_only(|| editor.run("erase-buffer", ()).and_then(|()| fill()))?;
        editor.goto(editor.start());
        editor.run("set-buffer-modified-p", (false,))
    })?;
    Ok(buffer)
}

/// `form` on one short line.
fn excerpt(editor: &Editor, form: &Value) -> Result<String> {
    const WIDTH: usize = 68;
    let limits = editor.read("((length . 8) (level . 3) (escape-newlines . t))")?;
    let text: String = editor.call("prin1-to-string", (form, (), limits))?;
    Ok(if text.chars().count() > WIDTH { text.chars().take(WIDTH - 1).chain(['…']).collect() } else { text })
}

/// Show how to open, save, get help and quit.
#[command]
fn display_startup_screen(editor: &Editor) -> Result<()> {
    let buffer = report(editor, "*Tenon*", "special-mode", || {
        editor
            .insert(HEADING.paint(editor, "\n  Welcome to Tenon, a terminal editor for people who know Emacs.\n\n")?)?;
        for (command, purpose) in FIRST_STEPS {
            let keys: Option<KeySequence> = editor.call("where-is-internal", (sym(command), (), true))?;
            let keys = keys.map_or_else(|| Ok(format!("M-x {command}")), |keys| keys.describe(editor))?;
            let padding = " ".repeat(10_usize.saturating_sub(keys.chars().count()));
            editor.insert(editor.concat(("    ", KEY.paint(editor, keys)?, padding, " ", purpose, "\n"))?)?;
        }
        editor.insert("\n  C-x is x with the Control key. M-x is x with Alt, or ESC and then x.\n")?;
        editor.insert("  F10 opens the menus, and q leaves this screen.\n")
    })?;
    editor.run("switch-to-buffer", (buffer,))
}
