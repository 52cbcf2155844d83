//! Choose what the screen shows around the text.

mod gutter;
mod position;

use tenon_plugin_api::prelude::*;

/// Show the number of point's line in the mode line.
#[minor_mode(global, on)]
fn line_number_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Show point's column in the mode line.
#[minor_mode(global)]
fn column_number_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Show the size of the buffer in the mode line.
#[minor_mode(global)]
fn size_indication_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Sets the buffer's `variable` by the sign of `arg`, or toggles it, and says so.
fn toggle(editor: &Editor, variable: &'static str, arg: Prefix, title: &str) -> Result<()> {
    let is_on = if arg.is_given() { arg.count() > 0 } else { editor.get_if_bound(variable)? != Some(true) };
    editor.set_local(variable, is_on)?;
    editor.message(format!("{title} {}", if is_on { "enabled" } else { "disabled" }))
}

/// Toggle whether long lines are cut at the window's edge. A positive ARG cuts them, and any other wraps them.
#[command(interactive = "P", keys = ["C-x x t"])]
fn toggle_truncate_lines(editor: &Editor, arg: Prefix) -> Result<()> {
    toggle(editor, "truncate-lines", arg, "Truncate long lines")
}

/// Toggle whether long lines are wrapped between words. A positive ARG turns that on, and any other off.
#[command(interactive = "P")]
fn toggle_word_wrap(editor: &Editor, arg: Prefix) -> Result<()> {
    toggle(editor, "word-wrap", arg, "Word wrapping")
}

/// Hide the lines that are indented ARG columns or more; without ARG, show all.
#[command(interactive = "P", keys = ["C-x $"])]
fn set_selective_display(editor: &Editor, arg: Value) -> Result<()> {
    let column = arg.non_nil().map(|arg| arg.to::<Prefix>(editor)).transpose()?.map(Prefix::count);
    editor.set_local("selective-display", column)?;
    editor.message(format!("selective-display set to {}.", editor.print(column)?))
}
