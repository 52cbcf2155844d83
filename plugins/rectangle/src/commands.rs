//! The commands that change rectangles.

use tenon_plugin_api::prelude::*;

use crate::shape::*;

/// The lines of the last rectangle that was killed or copied.
#[variable]
static KILLED_RECTANGLE: Variable<Vec<Text>> = Variable::new(&[]);

/// The strings that `string-rectangle' has been given.
#[variable]
static STRING_RECTANGLE_HISTORY: Variable<Value> = Variable::new("nil");

/// Delete the rectangle from START to END. FILL pads lines that do not reach it.
#[command(interactive = "*r\nP", keys = ["C-x r d"])]
pub fn delete_rectangle(editor: &Editor, start: Position, end: Position, fill: Flag) -> Result<()> {
    for_each_row(editor, start, end, |columns| delete_row(editor, columns, fill)).map(drop)
}

/// Delete the rectangle from START to END, and return its lines. FILL pads lines that do not reach it.
#[function]
pub fn delete_extract_rectangle(editor: &Editor, start: Position, end: Position, fill: Flag) -> Result<Vec<Text>> {
    let rows = extract_rectangle(editor, start, end)?;
    delete_rectangle(editor, start, end, fill).map(|()| rows)
}

/// Save the rectangle from START to END for `yank-rectangle'.
#[command(interactive = "r", keys = ["C-x r M-w"])]
fn copy_rectangle_as_kill(editor: &Editor, start: Position, end: Position) -> Result<()> {
    KILLED_RECTANGLE.set(editor, extract_rectangle(editor, start, end)?)?;
    editor.set("deactivate-mark", true)
}

/// Delete the rectangle from START to END, and save it for `yank-rectangle'. FILL pads lines that do not reach it.
#[command(interactive = "r\nP", keys = ["C-x r k"])]
fn kill_rectangle(editor: &Editor, start: Position, end: Position, fill: Flag) -> Result<()> {
    copy_rectangle_as_kill(editor, start, end)?;
    if editor.get("buffer-read-only")? && editor.get("kill-read-only-ok")? {
        return editor.message("Read only text copied to `killed-rectangle'");
    }
    delete_rectangle(editor, start, end, fill)
}

/// Insert the strings of RECTANGLE one below another from point, and put the mark at its first corner.
#[function]
pub fn insert_rectangle(editor: &Editor, rectangle: Vec<Text>) -> Result<()> {
    let column = editor.column()?;
    editor.run("push-mark", ())?;
    for (index, row) in rectangle.into_iter().enumerate() {
        if index > 0 {
            let end = editor.this_line()?.end;
            editor.goto(end + 1);
            if end == editor.end() {
                editor.insert('\n')?;
            }
            split_at(editor, column, true)?;
        }
        editor.run("insert-for-yank", (row,))?;
    }
    Ok(())
}

/// Insert the last killed rectangle with its first corner at point.
#[command(interactive = "*", keys = ["C-x r y"])]
fn yank_rectangle(editor: &Editor) -> Result<()> {
    insert_rectangle(editor, KILLED_RECTANGLE.get(editor)?)
}

/// Fill the rectangle from START to END with blanks, shifting its text right. FILL does so on short lines too.
#[command(interactive = "*r\nP", keys = ["C-x r o"])]
fn open_rectangle(editor: &Editor, start: Position, end: Position, fill: Flag) -> Result<()> {
    for_each_row(editor, start, end, |columns| {
        let opens = split_at(editor, columns.start, fill)? == columns.start && (fill || !editor.is_at_line_end()?);
        if opens { editor.indent_to(columns.end) } else { Ok(()) }
    })?;
    editor.goto(start);
    Ok(())
}

/// Replace the text of the rectangle from START to END by blanks. FILL does so at the ends of lines too.
#[command(interactive = "*r\nP", keys = ["C-x r c"])]
fn clear_rectangle(editor: &Editor, start: Position, end: Position, fill: Flag) -> Result<()> {
    let clear = |columns: std::ops::Range<usize>| {
        delete_row(editor, columns.clone(), fill)?;
        if fill || !editor.is_at_line_end()? { editor.indent_to(columns.end) } else { Ok(()) }
    };
    for_each_row(editor, start, end, clear).map(drop)
}

/// Delete the whitespace that starts at the left edge of the rectangle from START to END. FILL pads short lines.
#[command(interactive = "*r\nP", aliases = ["close-rectangle"])]
fn delete_whitespace_rectangle(editor: &Editor, start: Position, end: Position, fill: Flag) -> Result<()> {
    let close = |columns: std::ops::Range<usize>| {
        split_at(editor, columns.start, fill)?;
        editor.delete(editor.point()..editor.blanks_around(editor.point())?.end)
    };
    for_each_row(editor, start, end, close).map(drop)
}

fn region_and_string(editor: &Editor) -> Result<(Position, Position, Text)> {
    editor.require_writable()?;
    let (region, last) = (editor.region()?, STRING_RECTANGLE_HISTORY.get(editor)?.car());
    Ok((
        region.start,
        region.end,
        editor.prompt("String rectangle").default(last).history("string-rectangle-history").read()?,
    ))
}

/// Replace each line of the rectangle from START to END by STRING.
#[command(arguments = region_and_string, keys = ["C-x r t"], aliases = ["replace-rectangle"])]
fn string_rectangle(editor: &Editor, start: Position, end: Position, string: Text) -> Result<()> {
    editor.goto(for_each_row(editor, start, end, |columns| {
        delete_row(editor, columns, true).and_then(|()| editor.insert(&string))
    })?);
    Ok(())
}

/// Insert STRING at the left edge of each line of the rectangle from START to END.
#[command(arguments = region_and_string)]
fn string_insert_rectangle(editor: &Editor, start: Position, end: Position, string: Text) -> Result<()> {
    for_each_row(editor, start, end, |columns| {
        split_at(editor, columns.start, true).and_then(|_| editor.insert(&string))
    })
    .map(drop)
}

fn default_format(editor: &Editor, start: Position, end: Position, first: i64) -> Result<String> {
    Ok(format!("%{}d ", (first + editor.call::<i64>("count-lines", (start, end))?).to_string().len()))
}

fn numbering(editor: &Editor) -> Result<(Position, Position, i64, Option<String>)> {
    let region = editor.region()?;
    if !editor.prefix()?.is_given() {
        return Ok((region.start, region.end, 1, None));
    }
    let first = editor.prompt("Number to count from").default(1).number()?;
    Ok((
        region.start,
        region.end,
        first,
        editor.prompt("Format string").initial(default_format(editor, region.start, region.end, first)?).read()?,
    ))
}

/// Number the lines of the rectangle from START to END, from START-AT, as FORMAT says. A prefix argument asks for them.
#[command(arguments = numbering, keys = ["C-x r N"])]
fn rectangle_number_lines(
    editor: &Editor,
    start: Position,
    end: Position,
    start_at: i64,
    format: Option<String>,
) -> Result<()> {
    let (format, mut numbers) = (format.map_or_else(|| default_format(editor, start, end, start_at), Ok)?, start_at..);
    let number = |columns: std::ops::Range<usize>| {
        split_at(editor, columns.start, true)?;
        editor.insert(editor.call::<Text>("format", (&format, numbers.next()))?)
    };
    for_each_row(editor, start, end, number).map(drop)
}
