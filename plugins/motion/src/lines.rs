//! Motion up and down, and to the ends of a line.

use tenon_plugin_api::prelude::*;

use crate::visible::{end_of_visible_line, forward_visible_line};

/// Non-nil makes `next-line' and `previous-line' move by rows of the screen rather than lines of the text.
#[option(group = "editing-basics")]
pub static LINE_MOVE_VISUAL: Variable<bool> = Variable::new(true);

/// Non-nil makes vertical motion pass over invisible lines.
#[option(group = "editing-basics")]
static LINE_MOVE_IGNORE_INVISIBLE: Variable<bool> = Variable::new(true);

/// Non-nil makes `next-line' on the last line add another.
#[option(group = "editing-basics")]
static NEXT_LINE_ADD_NEWLINES: Variable<bool> = Variable::new(false);

/// Non-nil means that vertical motion that starts at the end of a line keeps to the ends of lines.
#[option(group = "editing-basics")]
static TRACK_EOL: Variable<bool> = Variable::new(false);

/// If non-nil, the column that `next-line' and `previous-line' always move to.
#[option(group = "editing-basics", local)]
static GOAL_COLUMN: Variable<Option<usize>> = Variable::new(None);

/// The column at which the present run of vertical motion started.
#[variable]
static TEMPORARY_GOAL_COLUMN: Variable<Value> = Variable::new("0");

properties!("disabled": "set-goal-column" => "t");

/// Make point's column the one that vertical motion always goes to, or with ARG stop that.
#[command(interactive = "P", keys = ["C-x C-n"])]
fn set_goal_column(editor: &Editor, arg: bool) -> Result<()> {
    let column = editor.column()?;
    GOAL_COLUMN.set(editor, (!arg).then_some(column))?;
    editor.message(if arg {
        "No goal column".to_owned()
    } else {
        format!("Goal column {column} (use C-u C-x C-n to unset it)")
    })
}

/// The column to aim for, which is `here` at the start of a run of vertical motion.
fn goal(editor: &Editor, here: impl FnOnce() -> Result<usize>) -> Result<usize> {
    if !editor.last_command_was("next-line")? && !editor.last_command_was("previous-line")? {
        TEMPORARY_GOAL_COLUMN.set(editor, here()?.into_lisp(editor))?;
    }
    let kept = TEMPORARY_GOAL_COLUMN.get(editor)?;
    let kept: f64 = if kept.is_cons() { kept.car() } else { kept }.to(editor)?;
    Ok(GOAL_COLUMN.get(editor)?.unwrap_or(kept as usize))
}

fn conclude(editor: &Editor, origin: Position, count: i64, has_arrived: bool, noerror: bool) -> Result<bool> {
    if !has_arrived {
        editor.goto(if count < 0 { editor.start() } else { editor.end() });
    }
    editor.run("constrain-to-field", ((), origin, false, true, sym("inhibit-line-move-field-capture")))?;
    match has_arrived || noerror {
        true => Ok(has_arrived),
        false => Err(Error::signal(editor, if count < 0 { "beginning-of-buffer" } else { "end-of-buffer" }, ())),
    }
}

/// Move ARG rows of the screen down, keeping the column. NOERROR is as for `line-move'.
#[function(name = "line-move-visual")]
fn move_by_rows(editor: &Editor, arg: i64, noerror: Flag) -> Result<bool> {
    let (origin, column) = (editor.point(), goal(editor, || editor.call("current-screen-column", ()))?);
    let moved: i64 = editor.call("vertical-motion", (editor.cons(column, arg),))?;
    conclude(editor, origin, arg, moved == arg, noerror)
}

/// Move ARG lines of the text down, keeping the column. NOERROR is as for `line-move'; TO-END is not used.
#[function(name = "line-move-1")]
fn move_by_lines(editor: &Editor, arg: i64, noerror: Flag, _to_end: Flag) -> Result<bool> {
    let origin = editor.point();
    let column = goal(editor, || {
        let is_after_text = !editor.is_at_line_start()? || editor.last_command_was("move-end-of-line")?;
        if TRACK_EOL.get(editor)? && editor.is_at_line_end()? && is_after_text {
            Ok(i32::MAX as usize)
        } else {
            editor.column()
        }
    })?;
    let mut has_arrived = true;
    if LINE_MOVE_IGNORE_INVISIBLE.get(editor)? {
        has_arrived = crate::visible::move_lines(editor, arg)?;
    } else if arg != 0 {
        has_arrived = editor.forward_line(arg)? == 0 && editor.is_at_line_start()?;
    }
    if has_arrived {
        editor.move_to_column(column)?;
    }
    conclude(editor, origin, arg, has_arrived, noerror)
}

/// Move ARG lines down, keeping the column. If there are not that many, signal an error, or with NOERROR return nil.
/// TO-END and TRY-VSCROLL are not used.
#[function]
fn line_move(editor: &Editor, arg: i64, noerror: Flag, _to_end: Flag, _try_vscroll: Flag) -> Result<bool> {
    let is_truncated = editor.get_if_bound("truncate-lines")? == Some(true);
    let is_visual =
        LINE_MOVE_VISUAL.get(editor)? && GOAL_COLUMN.get(editor)?.is_none() && !is_truncated && !editor.is_batch()?;
    if is_visual { move_by_rows(editor, arg, noerror) } else { move_by_lines(editor, arg, noerror, false) }
}

/// Move ARG lines down, keeping the column. TRY-VSCROLL is not used.
#[command(interactive = "^p\np", keys = ["C-n", "<down>"])]
fn next_line(editor: &Editor, arg: Option<i64>, _try_vscroll: Flag) -> Result<()> {
    let (count, line) = (arg.unwrap_or(1), editor.this_line()?);
    if count == 1 && line.end == editor.end() && NEXT_LINE_ADD_NEWLINES.get(editor)? {
        editor.goto(line.end);
        return editor.insert('\n');
    }
    editor.run("line-move", (count,))
}

/// Move ARG lines up, keeping the column. TRY-VSCROLL is not used.
#[command(interactive = "^p\np", keys = ["C-p", "<up>"])]
fn previous_line(editor: &Editor, arg: Option<i64>, _try_vscroll: Flag) -> Result<()> {
    editor.run("line-move", (-arg.unwrap_or(1),))
}

/// Move ARG lines of the text down, however many rows they take. TRY-VSCROLL is not used.
#[command(interactive = "^p\np")]
fn next_logical_line(editor: &Editor, arg: Option<i64>, _try_vscroll: Flag) -> Result<()> {
    LINE_MOVE_VISUAL.with(editor, false, || editor.run("next-line", (arg,)))
}

/// Move ARG lines of the text up, however many rows they take. TRY-VSCROLL is not used.
#[command(interactive = "^p\np")]
fn previous_logical_line(editor: &Editor, arg: Option<i64>, _try_vscroll: Flag) -> Result<()> {
    LINE_MOVE_VISUAL.with(editor, false, || editor.run("previous-line", (arg,)))
}

/// Move to the start of the line, after going ARG - 1 lines down.
#[command(interactive = "^p", keys = ["C-a", "<home>"])]
fn move_beginning_of_line(editor: &Editor, arg: Nullable<i64>) -> Result<()> {
    let (origin, lines) = (editor.point(), arg.unwrap_or(1) - 1);
    forward_visible_line(editor, lines)?;
    editor.run("constrain-to-field", ((), origin, lines != 0, true))
}

/// Move to the end of the line, after going ARG - 1 lines down.
#[command(interactive = "^p", keys = ["C-e", "<end>"])]
fn move_end_of_line(editor: &Editor, arg: Nullable<i64>) -> Result<()> {
    let (origin, lines) = (editor.point(), arg.unwrap_or(1) - 1);
    if lines == 0 || crate::visible::move_lines(editor, lines)? {
        end_of_visible_line(editor)?;
    }
    editor.run("constrain-to-field", ((), origin, false, true))
}

/// Move to the first character of the line that is not whitespace.
#[command(interactive = "^", keys = ["M-m"])]
fn back_to_indentation(editor: &Editor) -> Result<()> {
    editor.goto(editor.line_start()?);
    editor.skip_syntax(" ", editor.line_end()?)
}

/// Move ARG lines down, to the first character that is not blank.
#[command(interactive = "^p")]
fn forward_to_indentation(editor: &Editor, arg: Option<i64>) -> Result<()> {
    editor.forward_line(arg.unwrap_or(1))?;
    editor.move_over(" \t", editor.end()).map(drop)
}

/// Move ARG lines up, to the first character that is not blank.
#[command(interactive = "^p")]
fn backward_to_indentation(editor: &Editor, arg: Option<i64>) -> Result<()> {
    forward_to_indentation(editor, Some(-arg.unwrap_or(1)))
}
