//! Motion up and down, and to the ends of a line.

use tenon_plugin_api::prelude::*;

/// Non-nil makes `next-line' and `previous-line' move by rows of the screen rather than lines of the text.
#[option(group = "editing-basics")]
static LINE_MOVE_VISUAL: Variable<bool> = Variable::new(true);

/// If non-nil, the column that `next-line' and `previous-line' always move to.
#[option(group = "editing-basics", local)]
static GOAL_COLUMN: Variable<Option<usize>> = Variable::new(None);

/// The column at which the present run of vertical motion started.
#[variable]
static TEMPORARY_GOAL_COLUMN: Variable<usize> = Variable::new(0);

/// Move ARG lines down, keeping the column. If there are not that many, signal an error, or with NOERROR return nil.
#[function]
fn line_move(editor: &Editor, arg: i64, noerror: Flag, _to_end: Flag, _try_vscroll: Flag) -> Result<bool> {
    let fixed = GOAL_COLUMN.get(editor)?;
    let is_visual = LINE_MOVE_VISUAL.get(editor)? && fixed.is_none() && !editor.is_batch()?;
    if !editor.last_command_was("next-line")? && !editor.last_command_was("previous-line")? {
        TEMPORARY_GOAL_COLUMN
            .set(editor, if is_visual { editor.call("current-screen-column", ())? } else { editor.column()? })?;
    }
    let (goal, origin) = (fixed.map_or_else(|| TEMPORARY_GOAL_COLUMN.get(editor), Ok)?, editor.point());
    let has_arrived = if is_visual {
        editor.call::<i64>("vertical-motion", (editor.cons(goal, arg),))? == arg
    } else {
        editor.goto(editor.call("pos-bol", ())?);
        let is_whole = editor.forward_line(arg)? == 0 && editor.call::<bool>("bolp", ())?;
        is_whole && editor.move_to_column(goal).map(|_| true)?
    };
    if !has_arrived {
        editor.goto(if arg < 0 { editor.start() } else { editor.end() });
    }
    editor.run("constrain-to-field", ((), origin, false, true))?;
    match has_arrived || noerror {
        true => Ok(has_arrived),
        false => Err(Error::signal(editor, if arg < 0 { "beginning-of-buffer" } else { "end-of-buffer" }, ())),
    }
}

/// Move ARG lines down, keeping the column.
#[command(interactive = "^p", keys = ["C-n", "<down>"])]
fn next_line(editor: &Editor, arg: Option<i64>, _try_vscroll: Flag) -> Result<()> {
    editor.run("line-move", (arg.unwrap_or(1),))
}

/// Move ARG lines up, keeping the column.
#[command(interactive = "^p", keys = ["C-p", "<up>"])]
fn previous_line(editor: &Editor, arg: Option<i64>, _try_vscroll: Flag) -> Result<()> {
    editor.run("line-move", (-arg.unwrap_or(1),))
}

/// Move to the start of the line, after going ARG - 1 lines down.
#[command(interactive = "^p", keys = ["C-a", "<home>"])]
fn move_beginning_of_line(editor: &Editor, arg: Nullable<i64>) -> Result<()> {
    editor.run("beginning-of-line", (arg,))
}

/// Move to the end of the line, after going ARG - 1 lines down.
#[command(interactive = "^p", keys = ["C-e", "<end>"])]
fn move_end_of_line(editor: &Editor, arg: Nullable<i64>) -> Result<()> {
    editor.run("end-of-line", (arg,))
}

/// Move to the first character of the line that is not a space or tab.
#[command(interactive = "^", keys = ["M-m"])]
fn back_to_indentation(editor: &Editor) -> Result<()> {
    editor.goto(editor.skip(editor.line_start()?, editor.line_end()?, |c| matches!(c, ' ' | '\t'))?);
    Ok(())
}
