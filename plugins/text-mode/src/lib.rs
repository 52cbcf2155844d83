//! The major modes for prose and for read-only text.

use tenon_plugin_api::prelude::*;

/// The major mode for text that is written for people to read.
#[major_mode(title = "Text", syntax = [("\"\\", "."), ("'", "w p")], files = ["\\.te?xt\\'", "/README\\'"])]
fn text_mode(editor: &Editor) -> Result<()> {
    TEXT_MODE_VARIANT.set_local(editor, true)?;
    editor.set_local(
        "require-final-newline",
        editor.get_if_bound::<Value>("mode-require-final-newline")?.unwrap_or(editor.symbol("t")),
    )
}

aliases!("indented-text-mode" => "text-mode");

/// Non-nil in a buffer whose major mode is `text-mode' or builds on it.
#[variable]
static TEXT_MODE_VARIANT: Variable<bool> = Variable::new(false);

/// Like `text-mode', but an indented line starts a paragraph.
#[major_mode(title = "Parindent", parent = "text-mode")]
fn paragraph_indent_text_mode(editor: &Editor) -> Result<()> {
    editor.run("paragraph-indent-minor-mode", ())
}

/// Let an indented line start a paragraph.
#[minor_mode]
fn paragraph_indent_minor_mode(mode: &Mode) -> Result<()> {
    const INDENTED: &str = "[ \t\n\x0c]\\|";
    let start: String = mode.get("paragraph-start")?;
    let usual = start.strip_prefix(INDENTED).unwrap_or(&start);
    mode.set_local("paragraph-start", format!("{}{usual}", if mode.is_on() { INDENTED } else { "" }))
}

/// Toggle `auto-fill-mode' in all buffers of `text-mode', present and future.
#[command]
fn toggle_text_mode_auto_fill(editor: &Editor) -> Result<()> {
    let turns_on = !editor.get::<Value>("text-mode-hook")?.contains(&editor.symbol("turn-on-auto-fill"));
    editor.run(if turns_on { "add-hook" } else { "remove-hook" }, (sym("text-mode-hook"), sym("turn-on-auto-fill")))?;
    for buffer in editor.buffers()? {
        if buffer.get(editor, "text-mode-variant")? {
            editor.with_buffer(&buffer, || editor.run("auto-fill-mode", (i64::from(turns_on),)))?;
        }
    }
    editor.message(format!("Auto Fill {} in Text modes", if turns_on { "enabled" } else { "disabled" }))
}

/// The major mode for text that is there to be read, not edited.
#[major_mode(title = "Special", special, keys = [
    ("q", "quit-window"), ("g", "revert-buffer"), ("h", "describe-mode"), ("?", "describe-mode"),
    ("SPC", "scroll-up-command"), ("S-SPC", "scroll-down-command"), ("DEL", "scroll-down-command"),
    ("<", "beginning-of-buffer"), (">", "end-of-buffer"), ("<remap> <self-insert-command>", "undefined"),
    ("-", "negative-argument"), ("0", "digit-argument"), ("1", "digit-argument"), ("2", "digit-argument"),
    ("3", "digit-argument"), ("4", "digit-argument"), ("5", "digit-argument"), ("6", "digit-argument"),
    ("7", "digit-argument"), ("8", "digit-argument"), ("9", "digit-argument"),
])]
fn special_mode(editor: &Editor) -> Result<()> {
    editor.set("buffer-read-only", true)
}
