//! Markers.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use tenon_lisp::prelude::*;

use crate::buffer::{Buffer, current};
use crate::position::Position;
use crate::spans::Span;

pub struct Marker {
    span: Rc<Span<MarkerHandle>>,
    buffer: ValueCell,
}

/// The way back from a span to its marker. It holds no count, so a marker that Lisp has forgotten goes at once.
pub(crate) struct MarkerHandle(Cell<usize>);

class!(leaf Marker, "marker", "markerp");

impl Drop for Marker {
    fn drop(&mut self) {
        self.span.detach();
    }
}

impl Object for Marker {
    fn describe(&self) -> String {
        let kind = if self.advances() { "(moves after insertion) " } else { "" };
        match self.buffer().zip(self.position()) {
            Some((buffer, position)) => format!("{kind}at {position} in {}", buffer.name.get()),
            None => format!("{kind}in no buffer"),
        }
    }

    fn equals(&self, other: &Value) -> Result<bool> {
        let is_same = |other: &Gc<Marker>| self.buffer() == other.buffer() && self.position() == other.position();
        Ok(other.downcast::<Marker>().is_some_and(is_same))
    }

    fn as_integer(&self) -> Option<Result<i64>> {
        Some(
            self.position()
                .map(|position| position as i64)
                .ok_or_else(|| Error::message("Marker does not point anywhere")),
        )
    }

    fn sort_key(&self) -> Value {
        self.position().map_or(NIL, |position| list![self.buffer.get(), position])
    }
}

impl Marker {
    pub fn unplaced() -> Gc<Marker> {
        let span = Span::new(MarkerHandle(Cell::new(0)), (false, false));
        let marker = Gc::new(Marker { span, buffer: ValueCell::default() });
        marker.span.owner.0.set(marker.value().bits());
        marker
    }

    pub fn at(buffer: &Gc<Buffer>, position: usize) -> Gc<Marker> {
        let marker = Marker::unplaced();
        marker.place(buffer, position);
        marker
    }

    /// Points the marker at `position`, or the nearest place in the text. In a killed buffer it points nowhere.
    pub fn place(&self, buffer: &Gc<Buffer>, position: usize) {
        if !buffer.is_live() {
            return self.release();
        }
        let position = position.clamp(1, buffer.whole().end);
        buffer.contents.borrow().markers.place(&self.span, position..position);
        self.buffer.set(buffer.into());
    }

    pub fn release(&self) {
        self.span.detach();
        self.buffer.take();
    }

    #[inline]
    pub fn position(&self) -> Option<usize> {
        self.span.range().map(|range| range.start)
    }

    pub fn buffer(&self) -> Option<Gc<Buffer>> {
        self.buffer.get().downcast().cloned()
    }

    /// Whether the marker moves past text that is inserted at it.
    pub fn advances(&self) -> bool {
        self.span.advances.get().0
    }

    pub fn set_advances(&self, advances: bool) {
        self.span.advances.set((advances, advances));
    }
}

/// The markers in `range` or at its end, in `buffer` and those that share its text, with their positions.
pub(crate) fn within(buffer: &Buffer, range: Range<usize>) -> Vec<(Gc<Marker>, usize)> {
    let upgrade = |handle: &MarkerHandle| {
        // SAFETY: a span is in a set only while its marker lives, as dropping the marker takes it out. The count that
        // `from_bits` claims is never released.
        let borrowed = std::mem::ManuallyDrop::new(unsafe { Value::from_bits(handle.0.get()) });
        borrowed.downcast::<Marker>().cloned()
    };
    let spans = buffer.contents.borrow().markers.touching(range);
    spans.into_iter().filter_map(|(span, range)| Some((upgrade(&span.owner)?, range.start))).collect()
}

pub(crate) fn release_all(buffer: &Gc<Buffer>) {
    let own = within(buffer, buffer.whole()).into_iter().filter(|(marker, _)| marker.buffer.holds(buffer.value()));
    own.for_each(|(marker, _)| marker.release());
}

/// Makes the markers in the text of `buffer` name it as theirs.
pub(crate) fn adopt_all(buffer: &Gc<Buffer>) {
    within(buffer, buffer.whole()).into_iter().for_each(|(marker, _)| marker.buffer.set(buffer.into()));
}

/// Return a marker that points nowhere.
#[primitive]
fn make_marker() -> Gc<Marker> {
    Marker::unplaced()
}

/// Return a new marker at point.
#[primitive]
pub fn point_marker() -> Gc<Marker> {
    Marker::at(&current(), current().point())
}

/// Return a new marker at the start of the accessible portion.
#[primitive]
fn point_min_marker() -> Gc<Marker> {
    Marker::at(&current(), current().start())
}

/// Return a new marker at the end of the accessible portion.
#[primitive]
fn point_max_marker() -> Gc<Marker> {
    Marker::at(&current(), current().end())
}

/// Return the marker that is the current buffer's mark.
#[primitive]
fn mark_marker() -> Gc<Marker> {
    current().mark.clone()
}

/// Return a new marker at MARKER, a marker or a position. TYPE non-nil makes it move past text inserted at it.
#[primitive]
fn copy_marker(marker: OrNil, r#type: Flag) -> Result<Gc<Marker>> {
    let copy = Marker::unplaced();
    set_marker(&copy, marker, marker.downcast::<Marker>().and_then(|marker| marker.buffer()).as_ref())?;
    copy.set_advances(r#type);
    Ok(copy)
}

/// Point MARKER at POSITION in BUFFER, or nowhere if POSITION is nil. Return MARKER.
#[primitive(alias = "move-marker")]
fn set_marker(marker: &Gc<Marker>, position: &Value, buffer: Option<&Gc<Buffer>>) -> Result<Gc<Marker>> {
    let buffer = crate::buffer::or_current(buffer);
    if position.is_nil() || position.downcast::<Marker>().is_some_and(|other| other.position().is_none()) {
        marker.release();
    } else {
        marker.place(&buffer, position.to::<Position>()?.clip(buffer.whole()));
    }
    Ok(marker.clone())
}

/// Return the position of MARKER, or nil if it points nowhere.
#[primitive]
fn marker_position(marker: &Gc<Marker>) -> Option<usize> {
    marker.position()
}

/// Return the buffer of MARKER, or nil if it points nowhere.
#[primitive]
fn marker_buffer(marker: &Gc<Marker>) -> Option<Gc<Buffer>> {
    marker.buffer()
}

/// Return t if MARKER moves past text that is inserted at it.
#[primitive]
fn marker_insertion_type(marker: &Gc<Marker>) -> bool {
    marker.advances()
}

/// Make MARKER move past text inserted at it if TYPE is non-nil, and otherwise stay. Return TYPE.
#[primitive]
fn set_marker_insertion_type(marker: &Gc<Marker>, r#type: Value) -> Value {
    marker.set_advances(r#type.is_true());
    r#type
}
