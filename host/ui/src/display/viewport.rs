//! Choosing the part of its buffer that a window shows, so that point is in view.

use tenon_buffer::buffer::with_current;
use tenon_lisp::prelude::*;

use super::layout::{Ending, LONG_LINE, Row, cursor_row};
use super::scene::{Overflow, Scene};
use crate::window::Window;

variables! {
    /// The most rows to scroll by to keep point in view, rather than putting it in the middle. Over 100 means any.
    static SCROLL_CONSERVATIVELY: Global("scroll-conservatively") = 0;
    /// How many rows to try scrolling by when point leaves the view; zero puts it in the middle.
    static SCROLL_STEP: Global("scroll-step") = 0;
    /// How many rows at the top and the bottom of a window point is kept out of.
    static SCROLL_MARGIN: Global("scroll-margin") = 0;
    /// The greatest part of a window's height that `scroll-margin' can take, up to 0.5.
    static MAXIMUM_SCROLL_MARGIN: Global("maximum-scroll-margin") = 0.25;
    /// How far from the bottom point ends up when it leaves the view there, from 0 to 1; nil for the middle.
    static SCROLL_UP_AGGRESSIVELY: Local("scroll-up-aggressively") = NIL;
    /// Like `scroll-up-aggressively', for the top.
    static SCROLL_DOWN_AGGRESSIVELY: Local("scroll-down-aggressively") = NIL;
    /// Non-nil scrolls a window with truncated lines sideways to keep point in view.
    static AUTO_HSCROLL_MODE: Global("auto-hscroll-mode") = T;
    /// How near to the side of a window point can come before the window scrolls.
    static HSCROLL_MARGIN: Global("hscroll-margin") = 5;
    /// How many columns to scroll sideways by, or what part of the width; zero puts point in the middle.
    static HSCROLL_STEP: Global("hscroll-step") = 0;
    /// Functions called with a window and its new start when redisplay scrolls it.
    static WINDOW_SCROLL_FUNCTIONS: Global("window-scroll-functions") = NIL;
}

/// The rows at either end of a window of `height` rows that point is kept out of.
pub fn scroll_margin(scene: &Scene, height: usize) -> usize {
    let most = (scene.get(&MAXIMUM_SCROLL_MARGIN).to::<f64>().unwrap_or(0.25).clamp(0.0, 0.5) * height as f64) as usize;
    scene.get(&SCROLL_MARGIN).as_natural().unwrap_or(0).min(most).min(height.saturating_sub(1) / 2)
}

/// Scrolls the window so that point is in view, or moves point if the start is forced, and gives the rows.
/// `make_scene` is asked again whenever scrolling may have changed the scene.
pub fn settle(window: &Gc<Window>, make_scene: impl Fn() -> Result<Scene>) -> Result<(Scene, Vec<Row>)> {
    let (height, mut scene, old_start) = (window.body().height, make_scene()?, window.start());
    let buffer = window.buffer();
    // An edit may have left the start in the middle of a short line's row; in a long line, any place will do.
    let is_long = old_start - buffer.line_start(old_start) > scene.columns * height
        && !matches!(scene.overflow, Overflow::Truncate(_));
    let start = if is_long { old_start } else { scene.rows_from(old_start, 0)?.0 };
    window.set_start(start);
    let mut rows: Vec<Row> = scene.rows(start).take(height).collect();
    let margin = if window.is_minibuffer() { 0 } else { scroll_margin(&scene, height) };
    let allowed = if start == buffer.start() { 0 } else { margin }..height - margin;
    let (found, is_forced) = (cursor_row(&rows, scene.point), window.is_start_forced.take());
    if found.is_none_or(|row| !allowed.contains(&row)) && !rows.is_empty() {
        let is_above = found.map_or(scene.point < start, |row| row < allowed.start);
        match found {
            _ if !is_forced => {
                window.set_start(new_start(&scene, start, is_above, height, margin, window.is_minibuffer())?)
            }
            None => window.set_point(rows[rows.len() / 2].start),
            Some(_) => {
                window.set_point(rows[if is_above { allowed.start } else { allowed.end - 1 }.min(rows.len() - 1)].start)
            }
        }
        scene = make_scene()?;
        rows = scene.rows(window.start()).take(height).collect();
    }
    if window.start() != old_start || is_forced {
        let functions = scene.get(&WINDOW_SCROLL_FUNCTIONS);
        with_current(&buffer, || crate::window::call_each(functions, &[window.into(), window.start().into()]))?;
    }
    if let Some(columns) = cursor_row(&rows, scene.point).and_then(|row| new_hscroll(window, &scene, &rows[row])) {
        window.settings.borrow_mut().hscroll = columns;
        scene = make_scene()?;
        rows = scene.rows(window.start()).take(height).collect();
    }
    Ok((scene, rows))
}

fn new_start(
    scene: &Scene,
    start: usize,
    is_above: bool,
    height: usize,
    margin: usize,
    is_minibuffer: bool,
) -> Result<usize> {
    let with_point_on = |row: usize| scene.rows_from(scene.point, -(row as i64)).map(|(start, _)| start);
    let nearest = with_point_on(if is_above { margin } else { height - 1 - margin })?;
    let is_within = |rows: usize| {
        scene.rows_from(start.min(nearest), rows as i64).map(|(reached, _)| reached >= start.max(nearest))
    };
    let [patience, step] =
        [&SCROLL_CONSERVATIVELY, &SCROLL_STEP].map(|variable| scene.get(variable).as_natural().unwrap_or(0));
    if is_minibuffer || patience > 100 || patience > 0 && is_within(patience)? {
        return Ok(nearest);
    }
    if (1..height - 2 * margin).contains(&step) && is_within(step)? {
        return Ok(scene.rows_from(start, if is_above { -(step as i64) } else { step as i64 })?.0);
    }
    let part = scene.get(if is_above { &SCROLL_DOWN_AGGRESSIVELY } else { &SCROLL_UP_AGGRESSIVELY }).to::<f64>().ok();
    let distance = part.map(|part| margin + (part.clamp(0.0, 1.0) * (height - 1 - 2 * margin) as f64) as usize);
    with_point_on(distance.map_or(height / 2, |distance| if is_above { distance } else { height - 1 - distance }))
}

/// How far the window should be scrolled sideways for point, which is in `row`, if that is not how far it is.
fn new_hscroll(window: &Window, scene: &Scene, row: &Row) -> Option<usize> {
    let (Overflow::Truncate(old), Some(buffer)) = (scene.overflow, &scene.buffer) else { return None };
    let (point, room, settings) = (scene.point, scene.room(), &mut *window.settings.borrow_mut());
    if scene.get(&AUTO_HSCROLL_MODE).is_nil() || settings.hscroll_point == Some(point) {
        return None;
    }
    settings.hscroll_point = None;
    let margin = scene.get(&HSCROLL_MARGIN).as_natural().unwrap_or(0).min(room / 4);
    let is_at_edge = |x: usize| old > 0 && x <= margin || row.ending == Ending::Truncated && x + margin >= room;
    if !row.column_of(point).is_none_or(is_at_edge) {
        return None;
    }
    let column = match point - row.start {
        far if far > LONG_LINE => far,
        _ => scene
            .glyphs(super::stream::Stream::new(scene, row.start).take_while(|item| item.position < point), usize::MAX)
            .len(),
    };
    let step = scene.get(&HSCROLL_STEP);
    let step =
        step.as_natural().or_else(|| step.to::<f64>().ok().map(|part| (part * room as f64) as usize)).unwrap_or(0);
    let wanted_x = match step {
        0 if buffer.char_after(point).is_none_or(|c| c == 0x0A) => (room + 1).saturating_sub(4),
        0 => room.div_ceil(2),
        _ if column > old + room / 2 => room.saturating_sub(step + margin).max(margin),
        _ => (step + margin).min(room - margin),
    };
    Some(column.saturating_sub(wanted_x).max(settings.least_hscroll)).filter(|&new| new != old)
}
