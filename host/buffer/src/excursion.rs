//! Narrowing, and the special forms that save the current buffer, point and restriction.

use std::ops::Range;

use tenon_lisp::eval::{SAVING_FORMS, SavingForm};
use tenon_lisp::linkme::distributed_slice;
use tenon_lisp::prelude::*;

use crate::buffer::{Buffer, current, make_current};
use crate::marker::{Marker, point_marker};
use crate::position::{Position, range_within};

#[distributed_slice(SAVING_FORMS)]
#[linkme(crate = tenon_lisp::linkme)]
pub static SAVE_CURRENT_BUFFER: SavingForm = SavingForm {
    name: "save-current-buffer",
    doc: "Evaluate BODY, then make the buffer that was current so again, if it is live.\n\n(fn &rest BODY)",
    save: || current().into(),
    restore: |buffer| buffer.to().map(make_current),
};

#[distributed_slice(SAVING_FORMS)]
#[linkme(crate = tenon_lisp::linkme)]
pub static SAVE_EXCURSION: SavingForm = SavingForm {
    name: "save-excursion",
    doc: "Evaluate BODY, then restore the current buffer and its point.\n\n(fn &rest BODY)",
    save: || point_marker().into(),
    restore: |saved| {
        let marker = saved.to::<&Gc<Marker>>()?;
        if let Some((buffer, position)) = marker.buffer().zip(marker.position()) {
            make_current(&buffer);
            buffer.goto(position);
        }
        Ok(())
    },
};

#[distributed_slice(SAVING_FORMS)]
#[linkme(crate = tenon_lisp::linkme)]
pub static SAVE_RESTRICTION: SavingForm = SavingForm {
    name: "save-restriction",
    doc: "Evaluate BODY, then restore the narrowing of the current buffer.\n\n(fn &rest BODY)",
    save: || {
        let buffer = current();
        let bounds = (buffer.accessible() != buffer.whole()).then(|| bounds_of(&buffer));
        cons(&buffer, cons(buffer.restrictions.get(), bounds))
    },
    restore: |saved| {
        let buffer = saved.car().to::<Gc<Buffer>>()?;
        buffer.restrictions.set(saved.nth(1));
        buffer.restrict(marked_range(&buffer, &saved.nth_tail(2)));
        Ok(())
    },
};

/// A list of two markers around the accessible portion.
fn bounds_of(buffer: &Gc<Buffer>) -> Value {
    let end = Marker::at(buffer, buffer.end());
    end.set_advances(true);
    list![Marker::at(buffer, buffer.start()), end]
}

/// The range of such a list, or the whole text for nil.
fn marked_range(buffer: &Buffer, bounds: &Value) -> Range<usize> {
    let range = || range_within(buffer.whole(), bounds.car().to().ok()?, bounds.nth(1).to().ok()?).ok();
    bounds.is_cons().then(range).flatten().unwrap_or_else(|| buffer.whole())
}

/// How far `widen` can go.
fn widest(buffer: &Buffer) -> Range<usize> {
    marked_range(buffer, &buffer.restrictions.get().car().cdr())
}

/// Make the whole of the current buffer accessible, or as much as a labelled restriction allows.
#[primitive(interactive = "")]
pub fn widen() {
    current().restrict(widest(&current()));
}

/// Make only the text between START and END accessible.
#[primitive(interactive = "r")]
fn narrow_to_region(start: Position, end: Position) -> Result<()> {
    let buffer = current();
    let (range, widest) = (range_within(buffer.whole(), start, end)?, widest(&buffer));
    buffer.restrict(range.start.clamp(widest.start, widest.end)..range.end.clamp(widest.start, widest.end));
    Ok(())
}

/// Narrow to START and END so that only `internal--labeled-widen' with LABEL can undo it.
#[primitive(name = "internal--labeled-narrow-to-region")]
fn narrow_with_label(start: Position, end: Position, label: &Value) -> Result<()> {
    narrow_to_region(start, end)?;
    let buffer = current();
    buffer.restrictions.set(cons(cons(label, bounds_of(&buffer)), buffer.restrictions.get()));
    Ok(())
}

/// Lift the innermost labelled restriction if its label is LABEL, and widen.
#[primitive(name = "internal--labeled-widen")]
fn widen_label(label: &Value) {
    let restrictions = current().restrictions.get();
    if restrictions.car().starts_with(label) {
        current().restrictions.set(restrictions.cdr());
    }
    widen();
}

/// Return t if only part of the current buffer is accessible.
#[primitive]
fn buffer_narrowed_p() -> bool {
    current().accessible() != current().whole()
}
