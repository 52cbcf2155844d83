//! Moving by lines while the cursor keeps its row of the window.

use tenon_plugin_api::prelude::*;

keys!("global-map": "<Scroll_Lock>" => "scroll-lock-mode");

/// Have the keys that move by lines scroll the text, so that the cursor stays where it is in the window.
#[minor_mode(lighter = " ScrLck", group = "windows", keys = [
    ("<remap> <next-line>", scroll_lock_next_line), ("<remap> <previous-line>", scroll_lock_previous_line),
])]
fn scroll_lock_mode(mode: &Mode) -> Result<()> {
    match mode.is_on() {
        true => mode.set_local("scroll-preserve-screen-position", sym("always")),
        false => mode.run("kill-local-variable", (sym("scroll-preserve-screen-position"),)),
    }
}

/// Scroll up by ARG lines, or move down by as many if the end of the buffer is in view.
#[command(interactive = "p")]
fn scroll_lock_next_line(editor: &Editor, arg: Prefix) -> Result<()> {
    let edge = if arg.count() < 0 { editor.start() } else { editor.end() };
    let at_edge = editor.call("pos-visible-in-window-p", (edge,))?;
    editor.run(if at_edge { "next-line" } else { "scroll-up" }, (arg.count(),))
}

/// Scroll down by ARG lines, or move up by as many if the start of the buffer is in view.
#[command(interactive = "p")]
fn scroll_lock_previous_line(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll_lock_next_line(editor, Prefix::Number(-arg.count()))
}
