//! Move by lines, screens and expressions.

mod expressions;
mod lines;
mod scrolling;

use tenon_plugin_api::prelude::*;

/// Leaves the mark where a long jump starts, unless a region is being made.
fn leave_mark(editor: &Editor, arg: Prefix) -> Result<()> {
    if matches!(arg, Prefix::Universal(_)) || editor.call("region-active-p", ())? {
        Ok(())
    } else {
        editor.run("push-mark", ())
    }
}

/// Moves `tenths` of the way through the accessible portion, to the start of a line.
fn goto_fraction(editor: &Editor, tenths: i64) -> Result<()> {
    editor.goto(editor.start() + (editor.end() - editor.start()) * tenths.clamp(0, 10) as usize / 10);
    editor.forward_line(1).map(drop)
}

/// Move to the start of the buffer, leaving the mark behind. With a number ARG, move that many tenths into it.
#[command(interactive = "^P", keys = ["M-<", "C-<home>"])]
fn beginning_of_buffer(editor: &Editor, arg: Prefix) -> Result<()> {
    leave_mark(editor, arg)?;
    if let Prefix::Number(tenths) = arg {
        return goto_fraction(editor, tenths);
    }
    editor.goto(editor.call("minibuffer-prompt-end", ())?);
    Ok(())
}

/// Move to the end of the buffer, leaving the mark behind. With a number ARG, stop that many tenths short of it.
#[command(interactive = "^P", keys = ["M->", "C-<end>"])]
fn end_of_buffer(editor: &Editor, arg: Prefix) -> Result<()> {
    leave_mark(editor, arg)?;
    if let Prefix::Number(tenths) = arg {
        return goto_fraction(editor, 10_i64.saturating_sub(tenths));
    }
    editor.goto(editor.end());
    let is_shown = editor.call::<Buffer>("window-buffer", ())? == editor.current_buffer()?;
    if is_shown && !editor.call::<bool>("pos-visible-in-window-p", ())? {
        editor.run("recenter", (-3,))
    } else {
        Ok(())
    }
}

/// Move to the start of line LINE, counting from 1, and leave the mark behind.
#[command(interactive = "NGo to line: ", keys = ["M-g g", "M-g M-g"])]
fn goto_line(editor: &Editor, line: i64) -> Result<()> {
    leave_mark(editor, Prefix::Absent)?;
    editor.goto(editor.start());
    editor.forward_line(line - 1).map(drop)
}

/// Move N characters to the right.
#[command(interactive = "^p", keys = ["<right>"])]
fn right_char(editor: &Editor, n: Option<i64>) -> Result<()> {
    editor.run("forward-char", (n,))
}

/// Move N characters to the left.
#[command(interactive = "^p", keys = ["<left>"])]
fn left_char(editor: &Editor, n: Option<i64>) -> Result<()> {
    editor.run("backward-char", (n,))
}

/// Move N words to the right.
#[command(interactive = "^p", keys = ["C-<right>", "M-<right>"])]
fn right_word(editor: &Editor, n: Option<i64>) -> Result<bool> {
    editor.forward_word(n.unwrap_or(1))
}

/// Move N words to the left.
#[command(interactive = "^p", keys = ["C-<left>", "M-<left>"])]
fn left_word(editor: &Editor, n: Option<i64>) -> Result<bool> {
    editor.forward_word(-n.unwrap_or(1))
}
