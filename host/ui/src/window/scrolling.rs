//! Motion and scrolling by the rows of the screen.

use tenon_buffer::{Position, current};
use tenon_lisp::prelude::*;

use super::{Window, or_selected, selected_window};
use crate::display::layout::Layout;

/// Move point to the start of the row LINES rows down in WINDOW, or up if it is negative. Return how many it moved.
/// LINES may be (COLUMN . LINES), to end at that column of the row.
#[primitive]
fn vertical_motion(lines: &Value, window: Option<&Gc<Window>>, _cur_col: OrNil) -> Result<i64> {
    let (column, count) =
        if lines.is_cons() { (lines.car().to::<f64>()? as usize, lines.cdr().to()?) } else { (0, lines.to()?) };
    let buffer = current();
    let layout = Layout::new(&buffer, or_selected(window).size.get().0);
    let (start, moved) = layout.rows_from(buffer.point(), count)?;
    buffer.goto(if moved < count { buffer.end() } else { layout.row(start).position_at(column) });
    Ok(moved)
}

/// Return the column of the screen that point is shown in, counting from zero.
#[primitive]
fn current_screen_column() -> Result<usize> {
    let buffer = current();
    let layout = Layout::new(&buffer, selected_window().size.get().0);
    Ok(layout.row(layout.rows_from(buffer.point(), 0)?.0).column_of(buffer.point()))
}

/// Return the position after the last character that WINDOW shows.
#[primitive]
fn window_end(window: Option<&Gc<Window>>, _update: Flag) -> usize {
    let window = or_selected(window);
    let (buffer, (columns, rows)) = (window.buffer(), window.size.get());
    Layout::new(&buffer, columns)
        .rows(window.start())
        .take(rows)
        .last()
        .and_then(|row| row.next)
        .unwrap_or(buffer.end())
}

/// Return t if POS, by default point, is within what WINDOW shows from its present start.
#[primitive]
fn pos_visible_in_window_p(pos: Option<Position>, window: Option<&Gc<Window>>, _partially: Flag) -> bool {
    let window = or_selected(window);
    let (buffer, (columns, rows)) = (window.buffer(), window.size.get());
    let position = pos.map_or(Some(window.point()), |pos| pos.within(buffer.accessible()));
    position.is_some_and(|position| {
        Layout::new(&buffer, columns).rows(window.start()).take(rows).any(|row| row.holds(position))
    })
}

/// Scroll the selected window so that point is on row ARG, counting from the bottom if it is negative.
/// By default that is the middle row, and then REDISPLAY also draws the whole screen afresh.
#[primitive(interactive = "P")]
fn recenter(arg: OrNil, redisplay: Flag) -> Result<()> {
    let window = selected_window();
    let (buffer, (columns, rows)) = (window.buffer(), window.size.get());
    if buffer != current() {
        bail!("‘recenter’ing a window that does not display current-buffer");
    }
    let wanted = if arg.is_list() { rows as i64 / 2 } else { call!("prefix-numeric-value", arg)?.to()? };
    let row = if wanted < 0 { wanted + rows as i64 } else { wanted }.min(rows as i64 - 1).max(0);
    window.set_start(Layout::new(&buffer, columns).rows_from(buffer.point(), -row)?.0);
    if redisplay && arg.is_nil() {
        crate::display::invalidate();
    }
    Ok(())
}
