//! What is at a place on the screen, in the form that mouse events have it.

use tenon_buffer::Position;
use tenon_lisp::prelude::*;

use super::frame::{Frame, minibuffer_window};
use super::{Window, live, selected_frame};
use crate::display::bars::Bar;
use crate::display::layout::{Glyph, cursor_row};
use crate::display::pane::line_glyphs;

/// `(WINDOW WHERE (X . Y) TIME STRING POSITION (COLUMN . ROW) IMAGE (DX . DY) (WIDTH . HEIGHT))`.
fn posn(
    window: Value,
    area: Option<Value>,
    (x, y): (usize, usize),
    glyph: Option<&Glyph>,
    position: Option<usize>,
) -> Value {
    let string = glyph.and_then(|glyph| glyph.source.as_ref()).map(|(text, index)| cons(Text::clone(text), *index));
    let time = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u32;
    list![
        window,
        area.or(position.map(Value::from)),
        cons(x, y),
        time,
        string,
        position,
        cons(x, y),
        NIL,
        cons(0, 0),
        cons(1, 1)
    ]
}

pub(crate) fn position_on_screen((x, y): (usize, usize)) -> Result<Value> {
    let frame = selected_frame();
    if let Some((bar, _)) = Bar::ALL.into_iter().zip(frame.bars()).find(|(_, row)| *row == Some(y)) {
        let (glyphs, _) = bar.glyphs(minibuffer_window(&NIL).rect().width)?;
        return Ok(posn(frame.into(), Some(bar.area()), (x, y), glyphs.get(x), None));
    }
    let windows = frame.windows().into_iter().chain([minibuffer_window(&NIL)]);
    let Some(window) = windows.into_iter().find(|window| window.rect().contains((x, y))) else {
        return Ok(posn(frame.into(), None, (x, y), None, None));
    };
    let (rect, body) = (window.rect(), window.body());
    let within = (x - rect.x, y - rect.y);
    if window.has_border() && within.0 + 1 == rect.width {
        return Ok(posn(window.into(), Some(sym!("vertical-line")), within, None, None));
    }
    if let Some((line, _)) = window.lines().into_iter().find(|(_, row)| *row == y) {
        let (glyphs, _) = line_glyphs(&window, line, None)?;
        return Ok(posn(window.into(), Some(line.area()), within, glyphs.get(within.0), None));
    }
    let ((scene, rows), place) = (Window::rows(&window), (x.saturating_sub(body.x), y - body.y));
    let (row, column) = (rows.get(place.1), place.0.saturating_sub(scene.gutter()));
    let area = (x < body.x).then(|| sym!("left-margin")).or((x >= body.x + body.width).then(|| sym!("right-margin")));
    let position = row.map_or(window.buffer().end(), |row| row.position_at(column));
    Ok(posn(window.into(), area, place, row.and_then(|row| row.glyphs.get(column)), Some(position)))
}

/// Return the position, as `event-start' would, at the column X and row Y of FRAME-OR-WINDOW.
/// In a window they count from its text, or with WHOLE from its edge.
#[primitive]
fn posn_at_x_y(x: usize, y: usize, frame_or_window: OrNil, whole: Flag) -> Result<Value> {
    if frame_or_window.is::<Frame>() {
        return position_on_screen((x, y));
    }
    let window = live(frame_or_window)?;
    position_on_screen((
        x.saturating_add(if whole { window.rect().x } else { window.body().x }),
        y.saturating_add(window.rect().y),
    ))
}

/// Return the position, as `event-start' would, at which WINDOW shows POS, by default its point; or nil if it does not.
#[primitive]
fn posn_at_point(pos: Option<Position>, window: OrNil) -> Result<Option<Value>> {
    let window = live(window)?;
    let ((scene, rows), position) =
        (Window::rows(&window), pos.map_or(window.point(), |pos| pos.clip(window.buffer().accessible())));
    let place = cursor_row(&rows, position).and_then(|y| Some((scene.gutter() + rows[y].column_of(position)?, y)));
    Ok(place.filter(|_| crate::terminal::is_open()).map(|place| posn(window.into(), None, place, None, Some(position))))
}
