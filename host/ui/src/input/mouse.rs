//! Making mouse events of the terminal's reports.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use tenon_lisp::prelude::*;
use tenon_lisp::text::character::modifier;

use super::escape_sequence::MouseReport;
use crate::keys::event;

const MOTION: u32 = 32;
const WHEEL: u32 = 64;
const EXTRA_BUTTONS: u32 = 128;

variables! {
    /// The most milliseconds between the clicks of a double click. t means any time, and nil no double clicks.
    static DOUBLE_CLICK_TIME: Global("double-click-time") = 500;
    /// Non-nil makes motion of the mouse with a button down give `mouse-movement' events.
    static TRACK_MOUSE: Global("track-mouse") = NIL;
}

/// The latest press of a button or turn of the wheel.
struct Press {
    report: MouseReport,
    position: Value,
    time: Instant,
    /// Two for the second press of a double click, and so on.
    count: usize,
}

per_thread! {
    fn latest() -> RefCell<Option<Press>> = RefCell::new(None);
}

fn base_name(code: u32) -> String {
    match code & 3 {
        button if code & WHEEL != 0 => ["wheel-up", "wheel-down", "wheel-left", "wheel-right"][button as usize].into(),
        button => format!("mouse-{}", button + if code & EXTRA_BUTTONS != 0 { 8 } else { 1 }),
    }
}

fn symbol(code: u32, count: usize, action: &str) -> Value {
    let held = [(4, modifier::SHIFT), (8, modifier::META), (16, modifier::CONTROL)];
    let bits = held.iter().filter(|(mask, _)| code & mask != 0).fold(0, |bits, (_, bit)| bits | bit);
    let repeat = ["", "", "double-", "triple-"][count.min(3)];
    event::modified(&intern(&format!("{repeat}{action}{}", base_name(code))), bits)
}

fn click_count(report: MouseReport) -> usize {
    let limit = DOUBLE_CLICK_TIME.get();
    let is_soon = |time: Instant| {
        limit == T || limit.as_natural().is_some_and(|ms| time.elapsed() < Duration::from_millis(ms as u64))
    };
    latest()
        .borrow()
        .as_ref()
        .filter(|press| press.report == report && is_soon(press.time))
        .map_or(1, |press| press.count + 1)
}

/// The event for `report`, if it makes one.
pub(super) fn event(report: MouseReport) -> Result<Option<Value>> {
    let position = crate::window::position_on_screen(report.place)?;
    if report.code & MOTION != 0 {
        return Ok(TRACK_MOUSE.is_true().then(|| list![sym!("mouse-movement"), position]));
    }
    let with_count =
        |event: Vec<Value>, count: usize| event.into_iter().chain((count > 1).then(|| count.into())).collect();
    if !report.is_release {
        let count = click_count(report);
        latest().replace(Some(Press { report, position: position.clone(), time: Instant::now(), count }));
        let action = if report.code & WHEEL != 0 { "" } else { "down-" };
        return Ok(Some(with_count(vec![symbol(report.code, count, action), position], count)));
    }
    Ok(latest().borrow().as_ref().filter(|press| press.report.code & WHEEL == 0).map(
        |Press { report: down, position: start, count, .. }| match down.place == report.place {
            true => with_count(vec![symbol(down.code, *count, ""), position], *count),
            false => with_count(vec![symbol(down.code, *count, "drag-"), start.clone(), position], *count),
        },
    ))
}

/// The position that `event` starts at, if it is a mouse event.
pub fn position_of(event: &Value) -> Option<Value> {
    Some(event.nth(1)).filter(|position| event.car().is_symbol() && position.is_cons())
}

/// What an unbound mouse `event` is tried as next; `Some(None)` if it is to be dropped.
pub(super) fn simplified(event: &Value) -> Option<Option<Value>> {
    position_of(event)?;
    let name = event.car().as_symbol()?.name().into_owned();
    let step =
        [("triple-", "double-"), ("double-", ""), ("drag-", "")].into_iter().find(|(from, _)| name.contains(from));
    match step {
        Some((from, to)) => Some(Some(cons(intern(&name.replacen(from, to, 1)), event.cdr()))),
        None => (name.contains("down-mouse") || name == "mouse-movement").then_some(None),
    }
}

/// Return (FRAME COLUMN . ROW) for where a mouse button was last pressed; the place is (nil) if none has been.
#[primitive(alias = "mouse-pixel-position")]
fn mouse_position() -> Result<Value> {
    let place = latest().borrow().as_ref().map_or(list![NIL], |press| cons(press.report.place.0, press.report.place.1));
    Ok(cons(call!("selected-frame")?, place))
}
