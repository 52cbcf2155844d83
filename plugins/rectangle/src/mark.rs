//! A region that is a rectangle, whose corners may lie beyond the ends of lines.

use tenon_plugin_api::prelude::*;

use crate::commands::{delete_extract_rectangle, insert_rectangle};
use crate::shape::{extract_rectangle, extract_rectangle_bounds};

/// The columns that point and the mark stand for, where their lines do not have them.
static CORNERS: State<Vec<(Position, usize)>> = State::per_buffer();

pub fn corner_column(editor: &Editor, corner: Position) -> Result<usize> {
    let aimed = CORNERS.get(editor)?.into_iter().rfind(|&(position, _)| position == corner);
    aimed.map_or_else(|| editor.column_of(corner), |(_, column)| Ok(column))
}

fn aim(editor: &Editor, column: usize) -> Result<()> {
    editor.move_to_column(column)?;
    let (point, mark) = (editor.point(), editor.mark()?);
    CORNERS.update(editor, |corners| {
        corners.retain(|&(position, _)| Some(position) == mark && position != point);
        corners.push((point, column));
    })
}

/// Make the region a rectangle, until it is deactivated.
#[minor_mode(toggle_keys = ["C-x SPC"], keys = [
    ("C-t", "string-rectangle"), ("C-o", "open-rectangle"),
    ("<remap> <exchange-point-and-mark>", rectangle_exchange_point_and_mark),
    ("<remap> <forward-char>", rectangle_forward_char), ("<remap> <right-char>", rectangle_forward_char),
    ("<remap> <backward-char>", rectangle_backward_char), ("<remap> <left-char>", rectangle_backward_char),
    ("<remap> <next-line>", rectangle_next_line), ("<remap> <previous-line>", rectangle_previous_line),
])]
fn rectangle_mark_mode(mode: &Mode) -> Result<()> {
    CORNERS.take(mode)?;
    mode.hook("deactivate-mark-hook", |editor| editor.run("rectangle-mark-mode", (-1,)))?;
    let functions = [
        ("region-extract-function", "rectangle--extract-region"),
        ("region-insert-function", "insert-rectangle"),
        ("redisplay-region-bounds-function", "region-bounds"),
    ];
    for (variable, function) in functions {
        if mode.is_on() {
            mode.set_local(variable, sym(function))?
        } else {
            mode.run("kill-local-variable", (sym(variable),))?
        }
    }
    if mode.is_on() && !mode.call::<bool>("region-active-p", ())? {
        mode.run("push-mark", ((), true, true))?;
        mode.run("activate-mark", ())?;
        mode.message("Mark set (rectangle mode)")?;
    }
    Ok(())
}

/// Do METHOD, as `region-extract-function' describes it, to the rectangle between point and the mark.
#[function(name = "rectangle--extract-region")]
fn extract_region(editor: &Editor, method: Option<Value>) -> Result<Value> {
    let region = editor.region()?;
    let rows = match method {
        Some(method) if method.is_symbol("bounds") => {
            return Ok(extract_rectangle_bounds(editor, region.start, region.end)?.into_lisp(editor));
        }
        Some(_) => delete_extract_rectangle(editor, region.start, region.end, false)?,
        None => extract_rectangle(editor, region.start, region.end)?,
    };
    let text: Text = editor.call("string-join", (&rows, "\n"))?;
    let handler = editor.list((sym("rectangle--insert-for-yank"), rows, true));
    Ok(editor.propertize(text, &[("yank-handler", handler)])?.into_lisp(editor))
}

/// Yank LINES as a rectangle, in such a way that `yank-pop' can take it out again.
#[function(name = "rectangle--insert-for-yank")]
fn insert_for_yank(editor: &Editor, lines: Vec<Text>) -> Result<()> {
    let (origin, start) = (editor.point(), editor.this_line()?.start);
    let end: Position = editor.call("pos-eol", (lines.len(),))?;
    let (before, tail) = (editor.text(start..end)?, editor.end() - end);
    insert_rectangle(editor, lines)?;
    let restore = editor
        .closure(move |editor, _| editor.replace(start..editor.end() - tail, &before).map(|()| editor.goto(origin)));
    editor.set("yank-undo-function", restore)
}

/// Move the rectangle's corner N columns right, even past the end of the line.
#[command(interactive = "p", aliases = ["rectangle-right-char"])]
fn rectangle_forward_char(editor: &Editor, n: Option<i64>) -> Result<()> {
    let (count, column, line) = (n.unwrap_or(1), corner_column(editor, editor.point())?, editor.this_line()?);
    let goal = editor.point().offset(count);
    let is_within = column == editor.column()? && (line.start..=line.end).contains(&goal);
    aim(editor, if is_within { editor.column_of(goal)? } else { column.saturating_add_signed(count as isize) })
}

/// Move the rectangle's corner N columns left.
#[command(interactive = "p", aliases = ["rectangle-left-char"])]
fn rectangle_backward_char(editor: &Editor, n: Option<i64>) -> Result<()> {
    rectangle_forward_char(editor, Some(-n.unwrap_or(1)))
}

/// Move the rectangle's corner N lines down, keeping its column even on a shorter line.
#[command(interactive = "p")]
fn rectangle_next_line(editor: &Editor, n: Option<i64>) -> Result<()> {
    let column = corner_column(editor, editor.point())?;
    editor.forward_line(n.unwrap_or(1))?;
    aim(editor, column)
}

/// Move the rectangle's corner N lines up, keeping its column even on a shorter line.
#[command(interactive = "p")]
fn rectangle_previous_line(editor: &Editor, n: Option<i64>) -> Result<()> {
    rectangle_next_line(editor, Some(-n.unwrap_or(1)))
}

/// Go to the rectangle's opposite corner, and when repeated to the others in turn. ARG is passed on at first.
#[command(interactive = "P")]
fn rectangle_exchange_point_and_mark(editor: &Editor, arg: Prefix) -> Result<()> {
    let Some(mark) = editor.mark()?.filter(|_| editor.is_command_repeated().unwrap_or(false)) else {
        return editor.run("exchange-point-and-mark", (arg,));
    };
    let (point, columns) = (editor.point(), (corner_column(editor, editor.point())?, corner_column(editor, mark)?));
    let (new_mark, new_point) = match (point < mark) == (columns.0 < columns.1) {
        true => ((point, columns.1), (mark, columns.0)),
        false => ((mark, columns.0), (point, columns.1)),
    };
    editor.goto(new_mark.0);
    aim(editor, new_mark.1)?;
    editor.run("set-mark", (editor.point(),))?;
    editor.goto(new_point.0);
    aim(editor, new_point.1)
}
