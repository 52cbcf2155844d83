//! Overlays.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use tenon_lisp::prelude::*;
use tenon_lisp::text::properties::with_property;

use crate::buffer::{Buffer, current, or_current};
use crate::edit::Kind;
use crate::position::Position;
use crate::properties::lookup;
use crate::spans::{Edit, Span};

pub struct Overlay {
    /// While the overlay is in a buffer its span owns it, and so keeps it alive.
    span: Rc<Span<ValueCell>>,
    buffer: ValueCell,
    plist: ValueCell,
    /// Of two overlays that are otherwise alike, the later one wins.
    serial: usize,
}

class!(container Overlay, "overlay", "overlayp");

per_thread! {
    fn serial() -> Cell<usize> = Cell::new(0);
}

impl Object for Overlay {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.cell(&self.plist);
    }

    fn clear(&self) {
        self.plist.take();
    }

    fn describe(&self) -> String {
        match self.span.range().zip(self.buffer.get().downcast::<Buffer>()) {
            Some((range, buffer)) => format!("from {} to {} in {}", range.start, range.end, buffer.name.get()),
            None => "in no buffer".to_owned(),
        }
    }

    fn equals(&self, other: &Value) -> Result<bool> {
        let Some(other) = other.downcast::<Overlay>() else { return Ok(false) };
        let is_in_same_place = self.buffer.holds(&other.buffer.get()) && self.span.range() == other.span.range();
        Ok(is_in_same_place && self.plist.get().equal(&other.plist.get())?)
    }
}

type Placed = (Gc<Overlay>, Range<usize>);

impl Overlay {
    fn new(advances: (bool, bool), plist: Value) -> Gc<Overlay> {
        let (span, serial) = (Span::new(ValueCell::default(), advances), serial().replace(serial().get() + 1));
        Gc::new(Overlay { span, buffer: ValueCell::default(), plist: ValueCell::new(plist), serial })
    }

    pub fn get(&self, property: &Value) -> Value {
        lookup(&self.plist.get(), property).unwrap_or(NIL)
    }
}

fn place(overlay: &Gc<Overlay>, buffer: &Gc<Buffer>, range: Range<usize>) {
    if range.is_empty() && overlay.get(&sym!("evaporate")).is_true() {
        return delete_overlay(overlay);
    }
    buffer.overlays.borrow().place(&overlay.span, range);
    overlay.span.owner.set(overlay.into());
    overlay.buffer.set(buffer.into());
}

/// The overlays that overlap `range` or touch its ends, in the order of their starts.
fn touching(buffer: &Buffer, range: Range<usize>) -> Vec<Placed> {
    let spans = buffer.overlays.borrow().touching(range).into_iter();
    let mut placed: Vec<Placed> =
        spans.filter_map(|(span, range)| Some((span.owner.get().to().ok()?, range))).collect();
    placed.sort_by_key(|(overlay, range)| (range.start, std::cmp::Reverse(overlay.serial)));
    placed
}

/// Sorts overlays so that the one whose properties win comes first.
fn by_precedence(mut placed: Vec<Placed>) -> impl Iterator<Item = Gc<Overlay>> {
    placed.sort_by_cached_key(|(overlay, range)| {
        let priority = overlay.get(&sym!("priority"));
        let rank = |part: Value| part.as_fixnum().unwrap_or(0);
        let (primary, secondary) =
            if priority.is_cons() { (rank(priority.car()), rank(priority.cdr())) } else { (rank(priority), 0) };
        std::cmp::Reverse((primary, range.start, std::cmp::Reverse(range.end), secondary, overlay.serial))
    });
    placed.into_iter().map(|(overlay, _)| overlay)
}

/// The overlays that start at, end at or cover `position`, each with its range. The one whose properties win is first.
pub fn around(buffer: &Buffer, position: usize) -> Vec<(Gc<Overlay>, Range<usize>)> {
    let overlays = by_precedence(touching(buffer, position..position));
    overlays.filter_map(|overlay| overlay.span.range().map(|range| (overlay, range))).collect()
}

fn covering(buffer: &Buffer, position: usize) -> Vec<Placed> {
    touching(buffer, position..position).into_iter().filter(|(_, range)| range.contains(&position)).collect()
}

fn first_value(placed: Vec<Placed>, property: &Value) -> Option<(Value, Gc<Overlay>)> {
    by_precedence(placed).find_map(|overlay| Some((overlay.get(property).non_nil()?, overlay)))
}

/// The value of `property` that overlays give the character after `position`, and the overlay that gives it.
pub(crate) fn property_at(buffer: &Buffer, position: usize, property: &Value) -> Option<(Value, Gc<Overlay>)> {
    if buffer.overlays.borrow().is_empty() { None } else { first_value(covering(buffer, position), property) }
}

/// The value of `property` that overlays would give text inserted at `position`.
pub(crate) fn property_of_insertion(buffer: &Buffer, position: usize, property: &Value) -> Option<Value> {
    let would_cover = |(overlay, range): &Placed| {
        let (front, rear) = overlay.span.advances.get();
        !(range.start == position && front) && (range.end != position || rear)
    };
    first_value(touching(buffer, position..position).into_iter().filter(would_cover).collect(), property)
        .map(|(value, _)| value)
}

#[inline]
pub(crate) fn follow(buffer: &Buffer, edit: &Edit) {
    if buffer.overlays.borrow().is_empty() {
        return;
    }
    buffer.overlays.borrow().follow(edit);
    for (overlay, range) in
        if edit.range.is_empty() { Vec::new() } else { touching(buffer, edit.range.start..edit.range.start) }
    {
        if range.is_empty() && overlay.get(&sym!("evaporate")).is_true() {
            delete_overlay(&overlay);
        }
    }
}

/// The functions that overlays want called around a change of `range`, each with its overlay.
#[inline]
pub(crate) fn change_hooks(buffer: &Buffer, range: &Range<usize>, kind: Kind) -> Vec<(Value, Value)> {
    let mut hooks = Vec::new();
    for (overlay, own) in if buffer.overlays.borrow().is_empty() { Vec::new() } else { touching(buffer, range.clone()) }
    {
        let wanted = [
            (sym!("insert-in-front-hooks"), kind == Kind::Insertion && range.start == own.start),
            (sym!("insert-behind-hooks"), kind == Kind::Insertion && range.start == own.end),
            (sym!("modification-hooks"), range.end > own.start && range.start < own.end),
        ];
        let functions =
            wanted.iter().filter(|(_, applies)| *applies).flat_map(|(property, _)| overlay.get(property).iter());
        hooks.extend(functions.map(|function| (function, Value::from(&overlay))));
    }
    hooks
}

pub(crate) fn copy_all(from: &Buffer, to: &Gc<Buffer>) -> Result<()> {
    for (overlay, range) in touching(from, from.whole()) {
        place(&Overlay::new(overlay.span.advances.get(), overlay.plist.get()), to, range);
    }
    Ok(())
}

/// Makes the overlays in the text of `buffer` name it as theirs.
pub(crate) fn adopt_all(buffer: &Gc<Buffer>) {
    touching(buffer, buffer.whole()).into_iter().for_each(|(overlay, _)| overlay.buffer.set(buffer.into()));
}

/// Return t if OBJECT is an overlay.
#[primitive]
fn overlayp(object: &Value) -> bool {
    object.is::<Overlay>()
}

/// Return a new overlay from BEG to END in BUFFER.
/// FRONT-ADVANCE leaves out text inserted at its start, and REAR-ADVANCE takes in text inserted at its end.
#[primitive]
fn make_overlay(
    beg: Position,
    end: Position,
    buffer: Option<&Gc<Buffer>>,
    front_advance: Flag,
    rear_advance: Flag,
) -> Result<Gc<Overlay>> {
    move_overlay(&Overlay::new((front_advance, rear_advance), NIL), beg, end, Some(&or_current(buffer)))
}

/// Put OVERLAY from BEG to END in BUFFER: by default its own, or the current one if it has none. Return it.
#[primitive]
fn move_overlay(
    overlay: &Gc<Overlay>,
    beg: Position,
    end: Position,
    buffer: Option<&Gc<Buffer>>,
) -> Result<Gc<Overlay>> {
    let buffer = or_current(buffer.or(overlay.buffer.get().downcast()));
    if !buffer.is_live() {
        bail!("Attempt to put an overlay in a dead buffer");
    }
    let (beg, end) = (beg.clip(buffer.whole()), end.clip(buffer.whole()));
    place(overlay, &buffer, beg.min(end)..beg.max(end));
    Ok(overlay.clone())
}

/// Return a new overlay with the place and properties of O.
#[primitive]
fn copy_overlay(o: &Gc<Overlay>) -> Gc<Overlay> {
    let copy = Overlay::new((false, false), o.plist.get());
    if let Some((range, buffer)) = o.span.range().zip(o.buffer.get().downcast()) {
        place(&copy, buffer, range);
    }
    copy
}

/// Take OVERLAY out of its buffer.
#[primitive]
fn delete_overlay(overlay: &Gc<Overlay>) {
    overlay.span.detach();
    overlay.span.owner.take();
    overlay.buffer.take();
}

/// Take every overlay out of BUFFER.
#[primitive]
pub fn delete_all_overlays(buffer: Option<&Gc<Buffer>>) {
    touching(&or_current(buffer), 0..usize::MAX).iter().for_each(|(overlay, _)| delete_overlay(overlay));
}

/// Return where OVERLAY starts, or nil if it is in no buffer.
#[primitive]
fn overlay_start(overlay: &Gc<Overlay>) -> Option<usize> {
    overlay.span.range().map(|range| range.start)
}

/// Return where OVERLAY ends, or nil if it is in no buffer.
#[primitive]
fn overlay_end(overlay: &Gc<Overlay>) -> Option<usize> {
    overlay.span.range().map(|range| range.end)
}

/// Return the buffer of OVERLAY, or nil.
#[primitive]
fn overlay_buffer(overlay: &Gc<Overlay>) -> Value {
    overlay.buffer.get()
}

/// Return a copy of the property list of OVERLAY.
#[primitive]
fn overlay_properties(overlay: &Gc<Overlay>) -> Value {
    overlay.plist.get().iter().collect()
}

/// Return the PROP property of OVERLAY, or of its category.
#[primitive]
fn overlay_get(overlay: &Gc<Overlay>, prop: &Value) -> Value {
    overlay.get(prop)
}

/// Set the PROP property of OVERLAY to VALUE, and return that.
#[primitive]
fn overlay_put(overlay: &Gc<Overlay>, prop: &Value, value: &Value) -> Value {
    if let Some(plist) = with_property(&overlay.plist.get(), prop, value) {
        overlay.plist.set(plist);
    }
    if *prop == sym!("evaporate") && value.is_true() && overlay.span.range().is_some_and(|range| range.is_empty()) {
        delete_overlay(overlay);
    }
    value.clone()
}

/// Return the overlays that cover the character after POS. SORTED puts them in decreasing order of priority.
#[primitive]
fn overlays_at(pos: Position, sorted: Flag) -> Value {
    let placed = covering(&current(), pos.clip(0..usize::MAX >> 1));
    if sorted { by_precedence(placed).collect() } else { placed.into_iter().map(|(overlay, _)| overlay).collect() }
}

/// Return the overlays that overlap the text from BEG to END.
/// An empty one counts if it is at BEG, between them, or at END when that is the end of the accessible portion.
#[primitive]
fn overlays_in(beg: Position, end: Position) -> Value {
    let (buffer, beg, end) = (current(), beg.clip(0..usize::MAX >> 1), end.clip(0..usize::MAX >> 1));
    let overlaps = |range: &Range<usize>| match range.is_empty() {
        true => range.start == beg || range.start < end || end == buffer.end(),
        false => range.start < end && range.end > beg,
    };
    touching(&buffer, beg..end).into_iter().filter(|(_, range)| overlaps(range)).map(|(overlay, _)| overlay).collect()
}

/// Return a list whose car is the list of all the current buffer's overlays.
#[primitive]
fn overlay_lists() -> Value {
    list![touching(&current(), current().whole()).into_iter().map(|(overlay, _)| overlay).collect::<Value>()]
}

/// Return the first position after POS where an overlay starts or ends, or the end of the accessible portion.
#[primitive]
fn next_overlay_change(pos: Position) -> usize {
    current().overlays.borrow().nearest_end(pos.clip(0..current().end()), current().end())
}

/// Return the last position before POS where an overlay starts or ends, or the start of the accessible portion.
#[primitive]
fn previous_overlay_change(pos: Position) -> usize {
    current().overlays.borrow().nearest_end(pos.clip(current().start()..usize::MAX >> 1), current().start())
}
