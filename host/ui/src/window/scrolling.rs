//! Motion and scrolling by the rows of the screen.

use tenon_buffer::{Position, current};
use tenon_lisp::prelude::*;

use super::{Window, live, selected_window};
use crate::display::layout::{Row, cursor_row};
use crate::display::scene::{Overflow, Scene};
use crate::display::viewport::scroll_margin;

impl Window {
    /// The rows that `window` shows from its present start.
    pub(super) fn rows(window: &Gc<Window>) -> (Scene, Vec<Row>) {
        let scene = Scene::new(window, &window.buffer());
        let rows = scene.rows(window.start()).take(window.body().height).collect();
        (scene, rows)
    }
}

/// The current buffer in `window`, where a truncated line has all its columns.
fn unscrolled(window: &Gc<Window>) -> Scene {
    let mut scene = Scene::new(window, &current());
    if let Overflow::Truncate(columns) = scene.overflow {
        (scene.overflow, scene.columns) =
            (Overflow::Truncate(0), scene.columns + columns.min(crate::display::layout::LONG_LINE));
    }
    scene
}

/// Move point to the start of the row LINES rows down in WINDOW, or up if it is negative. Return how many it moved.
/// LINES may be (COLUMN . LINES), to end at that column of the row.
#[primitive]
fn vertical_motion(lines: &Value, window: OrNil, _cur_col: OrNil) -> Result<i64> {
    let (column, count) = if lines.is_cons() {
        (Some(lines.car().to::<f64>()? as usize), lines.cdr().to()?)
    } else {
        (None, lines.to()?)
    };
    let (buffer, scene) = (current(), unscrolled(&live(window)?));
    let (start, moved) = scene.rows_from(buffer.point(), count)?;
    let in_row =
        column.and_then(|column| Some(scene.rows(start).find(|row| row.next != Some(start))?.position_at(column)));
    buffer.goto(if moved < count { buffer.end() } else { in_row.unwrap_or(start) });
    Ok(moved)
}

/// Return the column of its row that point is shown in, counting from zero after any line numbers.
#[primitive]
fn current_screen_column() -> Result<usize> {
    let point = current().point();
    Ok(unscrolled(&selected_window()).row_at(point)?.map_or(0, |row| row.column_of(point).unwrap_or(row.glyphs.len())))
}

/// Return the position after the last character that WINDOW shows.
#[primitive]
pub(crate) fn window_end(window: OrNil, _update: Flag) -> Result<usize> {
    let window = live(window)?;
    Ok(Window::rows(&window).1.last().and_then(|row| row.next).unwrap_or(window.buffer().end()))
}

/// Return t if POS, by default point, is within what WINDOW shows from its present start.
/// POS t stands for the start of the last row. PARTIALLY makes the value a list of the column and the row.
#[primitive]
fn pos_visible_in_window_p(pos: OrNil, window: OrNil, partially: Flag) -> Result<Value> {
    let window = live(window)?;
    let (scene, rows) = Window::rows(&window);
    let position = match pos {
        _ if *pos == T => rows.last().map(|row| row.start),
        _ if pos.is_nil() => Some(window.point()),
        _ => pos.to::<Position>()?.within(window.buffer().accessible()),
    };
    let Some((position, y)) = position.and_then(|position| Some((position, cursor_row(&rows, position)?))) else {
        return Ok(NIL);
    };
    let x = scene.gutter() + rows[y].column_of(position).unwrap_or(0);
    Ok(if partially { list![x, y + window.body().y - window.rect().y] } else { T })
}

/// Return (COLUMNS . ROWS) for the text from FROM to TO in WINDOW, by default all of it; t leaves out blank lines
/// at that end. X-LIMIT and Y-LIMIT are the most that count. MODE-LINES t adds the window's other lines.
#[primitive]
fn window_text_pixel_size(
    window: OrNil,
    from: OrNil,
    to: OrNil,
    x_limit: OrNil,
    y_limit: Option<usize>,
    mode_lines: OrNil,
    _ignore_line_at_end: Flag,
) -> Result<Value> {
    let window = live(window)?;
    let (buffer, mut scene) = (window.buffer(), Scene::new(&window, &window.buffer()));
    let is_text = |position: &usize| !matches!(buffer.char_after(*position), Some(0x09 | 0x0A | 0x20));
    let bound = |given: &Value, trimmed: Option<usize>, edge: usize| match given {
        _ if *given == T => Ok(trimmed.unwrap_or(edge)),
        _ => given
            .to::<Option<Position>>()
            .map(|position| position.map_or(edge, |position| position.clip(buffer.accessible()))),
    };
    let start = bound(from, buffer.accessible().find(is_text).map(|first| buffer.line_start(first)), buffer.start())?;
    let end = bound(to, buffer.accessible().rfind(is_text).map(|last| last + 1), buffer.end())?;
    if x_limit.is_true() {
        scene.columns = 1 + x_limit.as_natural().unwrap_or(usize::MAX).min(crate::display::layout::LONG_LINE);
    }
    let (mut width, mut height) = (0, 0);
    for row in scene
        .rows(start)
        .take_while(|row| row.start < end || row.start == end && !row.glyphs.is_empty())
        .take(y_limit.unwrap_or(usize::MAX))
    {
        maybe_quit()?;
        (width, height) =
            (width.max(scene.gutter() + row.glyphs.iter().filter(|glyph| glyph.position < end).count()), height + 1);
    }
    Ok(cons(
        width,
        height + window.lines().iter().filter(|(line, _)| *mode_lines == T || *mode_lines == line.area()).count(),
    ))
}

/// Return how many digits the selected window's line numbers have room for; with PIXELWISE, all their columns.
#[primitive]
fn line_number_display_width(pixelwise: Flag) -> usize {
    let scene = Scene::new(&selected_window(), &selected_window().buffer());
    if pixelwise { scene.gutter() } else { scene.numbers.map_or(0, |numbers| numbers.digits) }
}

/// Scroll the selected window so that point is on row ARG, counting from the bottom if it is negative.
/// By default that is the middle row, and then REDISPLAY also draws the whole screen afresh.
#[primitive(interactive = "P")]
fn recenter(arg: OrNil, redisplay: Flag) -> Result<()> {
    let window = selected_window();
    if window.buffer() != current() {
        bail!("‘recenter’ing a window that does not display current-buffer");
    }
    let (scene, height) = (Scene::new(&window, &current()), window.body().height);
    let (rows, margin) = (height as i64, scroll_margin(&scene, height) as i64);
    let wanted = if arg.is_list() { rows / 2 } else { call!("prefix-numeric-value", arg)?.to()? };
    let row = if wanted < 0 { wanted + rows } else { wanted }.min(rows - 1 - margin).max(margin);
    window.set_start(scene.rows_from(current().point(), -row)?.0);
    window.is_start_forced.set(false);
    if redisplay && arg.is_nil() {
        crate::display::invalidate();
    }
    Ok(())
}
