//! Keeping point out of text that is not shown as itself.

use std::ops::Range;

use tenon_buffer::{Buffer, current};
use tenon_lisp::prelude::*;

variables! {
    /// Non-nil lets the current command leave point inside invisible or replaced text.
    pub static DISABLE_ADJUSTMENT: Global("disable-point-adjustment") = NIL;
    /// Like `disable-point-adjustment', for every command.
    static GLOBAL_DISABLE_ADJUSTMENT: Global("global-disable-point-adjustment") = NIL;
}

/// The stretch around `point` in which `holds` is true of every character.
fn stretch(buffer: &Buffer, point: usize, holds: impl Fn(usize) -> bool) -> Range<usize> {
    let (mut start, mut end) = (point, point);
    while end < buffer.end() && holds(end) {
        end = buffer.next_change(end, buffer.end());
    }
    while start > buffer.start() && holds(start - 1) {
        start = buffer.previous_change(start, buffer.start());
    }
    start..end
}

/// Moves point on, the way that it came from `origin`.
pub fn adjust(origin: usize) -> Result<()> {
    let buffer = current();
    if !buffer.has_properties()
        || buffer.point() == origin
        || DISABLE_ADJUSTMENT.is_true()
        || GLOBAL_DISABLE_ADJUSTMENT.is_true()
    {
        return Ok(());
    }
    let leave = |range: &Range<usize>| {
        if range.start < buffer.point() && buffer.point() < range.end {
            buffer.goto(if buffer.point() < origin { range.start } else { range.end });
        }
    };
    let display = buffer.char_property(buffer.point(), &sym!("display"));
    if crate::display::replaces_text(&display) {
        leave(&stretch(&buffer, buffer.point(), |position| {
            buffer.char_property(position, &sym!("display")) == display
        }));
    }
    let hidden = stretch(&buffer, buffer.point(), |position| buffer.is_invisible(position));
    leave(&hidden);
    if hidden.is_empty() || buffer.has_ellipsis(hidden.start) {
        return Ok(());
    }
    // Both ends of hidden text are one place on the screen, so a step from one goes past the other.
    let is_hiding = |position: usize| {
        Ok(call!("invisible-p", list![call!("get-pos-property", position, sym!("invisible"))?])?.is_true())
    };
    let (here, other) =
        if buffer.point() == hidden.start { (hidden.start, hidden.end) } else { (hidden.end, hidden.start) };
    if origin == other {
        buffer.goto(if here > other { here + 1 } else { here - 1 });
    } else if is_hiding(here)? && !is_hiding(other)? {
        buffer.goto(other);
    }
    Ok(())
}
