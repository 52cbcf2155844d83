//! Columns and indentation.

use std::cell::Cell;

use tenon_lisp::prelude::*;
use tenon_lisp::primitives::strings::tab_width;
use tenon_lisp::text::character;

use crate::buffer::{Buffer, current};
use crate::edit;
use crate::text::insert_char;

const TAB: Char = 0x09;
const SPACE: Char = 0x20;

variables! {
    /// Non-nil means that indentation may use tabs.
    static INDENT_TABS_MODE: Local("indent-tabs-mode") = T;
    /// The column beyond which text is filled.
    static FILL_COLUMN: Local("fill-column") = 70;
    /// The column that text is indented to when it is filled.
    static LEFT_MARGIN: Local("left-margin") = 0;
}

/// A column that is known, so that asking again further along a long line does not start over.
#[derive(Clone, Copy, PartialEq)]
struct Known {
    /// The buffer's address, tick and tab width, and the line's start.
    context: [usize; 4],
    position: usize,
    column: usize,
}

per_thread! {
    fn known() -> Cell<Option<Known>> = Cell::new(None);
}

/// The column after `c`, which is at `column`.
#[inline]
pub fn advance(column: usize, c: Char, tab_width: usize) -> usize {
    if c == TAB { column + tab_width - column % tab_width } else { column + character::width(c) }
}

/// Walks from `start`, a position and its column, until `end` or column `goal`.
fn walk(buffer: &Buffer, (mut position, mut column): (usize, usize), end: usize, goal: usize) -> (usize, usize) {
    let (tab_width, may_hide) = (tab_width(), buffer.has_properties());
    while position < end && (column < goal || character::width(buffer.char_at(position)) == 0) {
        if !(may_hide && buffer.is_invisible(position)) {
            column = advance(column, buffer.char_at(position), tab_width);
        }
        position += 1;
    }
    (position, column)
}

/// The column of `position` in `buffer`, which must be current.
pub fn column_at(buffer: &Gc<Buffer>, position: usize) -> usize {
    let start = buffer.line_start(position);
    let context = [buffer.value().bits(), buffer.tick(), tab_width(), start];
    let is_usable = |known: &Known| known.context == context && known.position <= position && !buffer.has_properties();
    let from = known().get().filter(is_usable).map_or((start, 0), |known| (known.position, known.column));
    let column = walk(buffer, from, position, usize::MAX).1;
    // A killed buffer's address can come back, but not with a line this long at the same tick.
    known().set((position - start > 1000).then_some(Known { context, position, column }));
    column
}

/// Return the column of point, counting from zero.
#[primitive]
pub fn current_column() -> usize {
    column_at(&current(), current().point())
}

/// Return the column of the first character of the line that is not a space or tab.
#[primitive]
fn current_indentation() -> usize {
    let buffer = current();
    let text = (buffer.line_start(buffer.point())..)
        .find(|&position| !matches!(buffer.char_after(position), Some(SPACE | TAB)));
    column_at(&buffer, text.unwrap_or(buffer.point()))
}

/// Insert tabs and spaces to reach COLUMN, and at least MINIMUM spaces. Return the column reached.
#[primitive(interactive = "NIndent to column: ")]
fn indent_to(column: i64, minimum: Option<i64>) -> Result<i64> {
    let (mut from, tab_width) = (current_column() as i64, tab_width() as i64);
    let goal = column.max(from.saturating_add(minimum.unwrap_or(0)));
    if INDENT_TABS_MODE.is_true() && goal / tab_width > from / tab_width {
        insert_char(TAB, Some(goal / tab_width - from / tab_width), true)?;
        from = goal - goal % tab_width;
    }
    insert_char(SPACE, Some(goal - from), true).map(|()| goal)
}

/// Move to COLUMN in the current line, or the first column after it, or the line's end. Return the column reached.
/// FORCE non-nil splits a tab that is in the way; t also lengthens a line that is too short.
#[primitive(interactive = "NMove to column: ")]
pub fn move_to_column(column: usize, force: OrNil) -> Result<usize> {
    let buffer = current();
    let start = buffer.line_start(buffer.point());
    let (position, reached) = walk(&buffer, (start, 0), buffer.line_end(start), column);
    buffer.goto(position);
    if force.is_true() && reached > column && buffer.char_before(position) == Some(TAB) {
        buffer.goto(position - 1);
        insert_char(SPACE, Some((column - current_column()) as i64), true)?;
        let goal = buffer.point();
        edit::delete(buffer.region(goal.into(), (goal + 1).into())?)?;
        indent_to(reached as i64, None)?;
        buffer.goto(goal);
    } else if *force == T && reached < column {
        indent_to(column as i64, None)?;
    } else {
        return Ok(reached);
    }
    Ok(column)
}
