//! Line numbers beside the text, and the line at the fill column.

use tenon_plugin_api::prelude::*;

/// How `display-line-numbers-mode' counts: t from the start, `relative' from point's line, `visual' in rows from it.
#[option(group = "display")]
static DISPLAY_LINE_NUMBERS_TYPE: Variable<Value> = Variable::new("t");

/// Non-nil makes room at once for the buffer's highest line number; an integer allows for that many more lines.
#[option(group = "display")]
static DISPLAY_LINE_NUMBERS_WIDTH_START: Variable<Value> = Variable::new("nil");

/// Show the number of each line before it. See `display-line-numbers-type'.
#[minor_mode]
fn display_line_numbers_mode(mode: &Mode) -> Result<()> {
    if let Some(more) = DISPLAY_LINE_NUMBERS_WIDTH_START.get(mode)?.non_nil().filter(|_| mode.is_on()) {
        let lines = mode.line_number(mode.end())? + more.to::<usize>(mode).unwrap_or(0);
        mode.set_local("display-line-numbers-width", lines.to_string().len())?;
    }
    mode.set_local("display-line-numbers", if mode.is_on() { DISPLAY_LINE_NUMBERS_TYPE.get(mode)? } else { Value::NIL })
}

/// Draw a line down the window at `fill-column'.
#[minor_mode]
fn display_fill_column_indicator_mode(mode: &Mode) -> Result<()> {
    if mode.is_on() && !mode.get::<bool>("display-fill-column-indicator-character")? {
        mode.set_local("display-fill-column-indicator-character", '│')?;
    }
    mode.set_local("display-fill-column-indicator", mode.is_on())
}

/// Turn `display-line-numbers-mode' on, except in the minibuffer.
#[function(name = "display-line-numbers--turn-on")]
fn number_lines(editor: &Editor) -> Result<()> {
    if editor.call("minibufferp", ())? { Ok(()) } else { editor.run("display-line-numbers-mode", (1,)) }
}

/// Turn `display-fill-column-indicator-mode' on, except in the minibuffer and in special modes.
#[function(name = "display-fill-column-indicator--turn-on")]
fn mark_fill_column(editor: &Editor) -> Result<()> {
    let is_exempt = editor.call("minibufferp", ())? || editor.is_mode_derived_from("special-mode")?;
    if is_exempt { Ok(()) } else { editor.run("display-fill-column-indicator-mode", (1,)) }
}

/// Has the `local` mode follow the global `mode` in all buffers, now and as they get major modes.
fn everywhere(mode: &Mode, local: &'static str, turn_on: &'static str) -> Result<()> {
    mode.hook_function("after-change-major-mode-hook", sym(turn_on))?;
    let switch = || if mode.is_on() { mode.run(turn_on, ()) } else { mode.run(local, (-1,)) };
    mode.buffers()?.iter().try_for_each(|buffer| mode.with_buffer(buffer, switch))
}

/// Use `display-line-numbers-mode' in every buffer.
#[minor_mode(global, group = "display")]
fn global_display_line_numbers_mode(mode: &Mode) -> Result<()> {
    everywhere(mode, "display-line-numbers-mode", "display-line-numbers--turn-on")
}

/// Use `display-fill-column-indicator-mode' in every buffer that is for editing.
#[minor_mode(global, group = "display")]
fn global_display_fill_column_indicator_mode(mode: &Mode) -> Result<()> {
    everywhere(mode, "display-fill-column-indicator-mode", "display-fill-column-indicator--turn-on")
}
