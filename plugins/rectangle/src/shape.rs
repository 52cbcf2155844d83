//! The lines and columns of a rectangle.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// Calls `visit` at the start of each line of the rectangle with corners `one` and `other`, with its columns.
/// Gives where the last call left point, which itself stays.
pub fn for_each_row(
    editor: &Editor,
    one: Position,
    other: Position,
    mut visit: impl FnMut(Range<usize>) -> Result<()>,
) -> Result<Position> {
    let (span, columns) =
        (one.span_to(other), [crate::mark::corner_column(editor, one)?, crate::mark::corner_column(editor, other)?]);
    let rows = editor.line_number(span.end)? - editor.line_number(span.start)? + 1;
    editor.destination(|| {
        editor.goto(span.start);
        (0..rows).try_for_each(|row| {
            editor.forward_line(i64::from(row > 0))?;
            visit(columns[0].min(columns[1])..columns[0].max(columns[1]))
        })
    })
}

/// Moves to `column`, splitting a tab that straddles it. A short line is padded only if it is to be `filled`.
pub fn split_at(editor: &Editor, column: usize, filled: bool) -> Result<usize> {
    editor.call("move-to-column", (column, if filled { sym("t") } else { sym("coerce") }))
}

/// Deletes `columns` of point's line.
pub fn delete_row(editor: &Editor, columns: Range<usize>, filled: bool) -> Result<()> {
    if split_at(editor, columns.start, filled)? < columns.start {
        return Ok(());
    }
    let start = editor.point();
    split_at(editor, columns.end, false)?;
    editor.delete(start..editor.point())
}

/// The text in `columns` of point's line, with spaces for tabs and for what is missing.
pub fn row_text(editor: &Editor, columns: Range<usize>) -> Result<Text> {
    let first = editor.move_to_column(columns.start)?.clamp(columns.start, columns.end);
    let (start, last) = (editor.point(), editor.move_to_column(columns.end)?);
    let (mut parts, mut from) = (vec![Text::new(editor, &" ".repeat(first - columns.start))], start);
    for tab in editor.find_all("\t", start..editor.point())? {
        let width = editor.column_of(tab.end)?.min(columns.end).saturating_sub(editor.column_of(tab.start)?);
        parts.extend([editor.text(from..tab.start)?, Text::new(editor, &" ".repeat(width))]);
        from = tab.end;
    }
    parts.extend([
        editor.text(from..editor.point())?,
        Text::new(editor, &" ".repeat(columns.end.saturating_sub(last.max(first)))),
    ]);
    editor.call("string-join", (parts,))
}

/// Call FUNCTION at the start of each line of the rectangle from START to END, with its two columns and ARGS.
/// Return where the last call left point.
#[function]
fn apply_on_rectangle(
    editor: &Editor,
    function: Value,
    start: Position,
    end: Position,
    args: &[Value],
) -> Result<Position> {
    for_each_row(editor, start, end, |columns| {
        editor
            .apply(&function, &[&[columns.start.into_lisp(editor), columns.end.into_lisp(editor)], args].concat())
            .map(drop)
    })
}

/// Call FUNCTION at the right edge of each line of the rectangle from START to END. It is given the position of the
/// left edge, and the columns that are missing at each edge. COERCE-TABS splits tabs that straddle the edges.
#[function]
fn operate_on_rectangle(
    editor: &Editor,
    function: Function,
    start: Position,
    end: Position,
    coerce_tabs: bool,
) -> Result<Position> {
    let excess = |column: usize| {
        editor.call::<i64>("move-to-column", (column, coerce_tabs)).map(|reached| reached - column as i64)
    };
    for_each_row(editor, start, end, |columns| {
        let (left, edge) = (excess(columns.start)?, editor.point());
        function.call(editor, (edge, left.max(0), -excess(columns.end)?))
    })
}

/// Return the lines of the rectangle from START to END as a list of strings.
#[function]
pub fn extract_rectangle(editor: &Editor, start: Position, end: Position) -> Result<Vec<Text>> {
    let mut rows = Vec::new();
    for_each_row(editor, start, end, |columns| row_text(editor, columns).map(|row| rows.push(row))).map(|_| rows)
}

/// Return the (START . END) of each line of the rectangle from START to END.
#[function]
pub fn extract_rectangle_bounds(editor: &Editor, start: Position, end: Position) -> Result<Vec<Range<Position>>> {
    let (mut bounds, reach) = (Vec::new(), |column| editor.move_to_column(column).map(|_| editor.point()));
    for_each_row(editor, start, end, |columns| {
        bounds.push(reach(columns.start)?..reach(columns.end)?);
        Ok(())
    })?;
    Ok(bounds)
}

/// Return POSITION as (COLUMN . LINE).
#[function]
fn rectangle_position_as_coordinates(editor: &Editor, position: Position) -> Result<(usize, usize)> {
    Ok((editor.column_of(position)?, editor.line_number(position)?))
}

/// Return the (WIDTH . HEIGHT) of the rectangle from START to END.
#[function]
fn rectangle_dimensions(editor: &Editor, start: Position, end: Position) -> Result<(usize, usize)> {
    let mut size = (0, 0);
    for_each_row(editor, start, end, |columns| {
        size = (columns.len(), size.1 + 1);
        Ok(())
    })?;
    Ok(size)
}

/// Return t if the rectangles at POS1 and POS2, as (COLUMN . LINE), with SIZE1 and SIZE2 overlap.
#[function]
fn rectangle_intersect_p(pos1: (i64, i64), size1: (i64, i64), pos2: (i64, i64), size2: (i64, i64)) -> bool {
    pos1.0 < pos2.0 + size2.0 && pos2.0 < pos1.0 + size1.0 && pos1.1 < pos2.1 + size2.1 && pos2.1 < pos1.1 + size1.1
}
