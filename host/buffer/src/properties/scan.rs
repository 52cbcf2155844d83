//! Searching for the places where properties change.

use tenon_lisp::prelude::*;

use super::{Holder, text_lookup};
use crate::buffer::Buffer;
use crate::motion::Direction;
use crate::position::Position;

/// Whether a search looks at overlays as well as text properties.
#[derive(Clone, Copy, PartialEq)]
enum Layers {
    Text,
    TextAndOverlays,
}

impl Holder {
    /// The nearest place from `from` on the way to `edge` where anything changes, or else `edge`.
    fn boundary(&self, from: usize, edge: usize, layers: Layers) -> usize {
        let of_text = self.read(|properties, origin| match edge > from {
            true => properties.next_change(from - origin).map_or(edge, |change| edge.min(change + origin)),
            false => properties.previous_change(from - origin).map_or(edge, |change| edge.max(change + origin)),
        });
        match self {
            Holder::Buffer(buffer) if layers == Layers::TextAndOverlays => {
                buffer.overlays.borrow().nearest_end(from, of_text)
            }
            _ => of_text,
        }
    }

    /// The nearest place strictly between `from` and `edge` where `property`, or anything if it is `None`, changes.
    fn change(&self, from: usize, edge: usize, property: Option<&Value>, layers: Layers) -> Option<usize> {
        let value_beyond = |place: usize| {
            let position = if edge > from { place } else { place - 1 };
            property.map(|property| match layers {
                Layers::Text => text_lookup(&self.plist(position), property),
                Layers::TextAndOverlays => self.char_property(position, property).0,
            })
        };
        let initial = (from != edge).then(|| value_beyond(from))?;
        let places = std::iter::successors(Some(from), |&place| {
            Some(self.boundary(place, edge, layers)).filter(|&next| next != edge)
        });
        places.skip(1).find(|&place| initial.is_none() || value_beyond(place) != initial)
    }

    /// A search as the primitives make it. Gives the change, or else where it stopped.
    fn search(
        &self,
        (position, limit): (Position, Option<Position>),
        direction: Direction,
        property: Option<&Value>,
        layers: Layers,
    ) -> Result<std::result::Result<usize, usize>> {
        let (from, bounds) = (self.position(position)?, self.bounds());
        let edge = match direction {
            Direction::Forward => limit.map_or(bounds.end, |limit| limit.clip(from..bounds.end)),
            Direction::Backward => limit.map_or(bounds.start, |limit| limit.clip(bounds.start..from)),
        };
        Ok(self.change(from, edge, property, layers).ok_or(edge))
    }
}

/// The nearest place from `from` to `edge` where overlays or text properties change `property`, or else `edge`.
pub(super) fn char_property_change(buffer: &Gc<Buffer>, from: usize, edge: usize, property: &Value) -> usize {
    Holder::Buffer(buffer.clone()).change(from, edge, Some(property), Layers::TextAndOverlays).unwrap_or(edge)
}

fn text_change(
    position: Position,
    property: Option<&Value>,
    object: &Value,
    limit: Option<Position>,
    direction: Direction,
) -> Result<Value> {
    let found = object.to::<Holder>()?.search((position, limit), direction, property, Layers::Text)?;
    Ok(found.map_or_else(|_| limit.map(|limit| limit.0).into(), Value::from))
}

fn char_change(
    position: Position,
    property: Option<&Value>,
    object: &Value,
    limit: Option<Position>,
    direction: Direction,
) -> Result<usize> {
    let holder = object.to::<Holder>()?;
    let position = position.clip(holder.bounds()).into();
    Ok(holder.search((position, limit), direction, property, Layers::TextAndOverlays)?.unwrap_or_else(|edge| edge))
}

/// Return the first position after POSITION in OBJECT where the text properties change.
/// If they do not before LIMIT or the end, return LIMIT.
#[primitive]
fn next_property_change(position: Position, object: OrNil, limit: OrNil) -> Result<Value> {
    let limit = if *limit == T { Some(object.to::<Holder>()?.bounds().end.into()) } else { limit.to()? };
    text_change(position, None, object, limit, Direction::Forward)
}

/// Return the last position before POSITION in OBJECT where the text properties change.
/// If they do not after LIMIT or the start, return LIMIT.
#[primitive]
fn previous_property_change(position: Position, object: OrNil, limit: Option<Position>) -> Result<Value> {
    text_change(position, None, object, limit, Direction::Backward)
}

/// Like `next-property-change', but for the one property PROP.
#[primitive]
fn next_single_property_change(
    position: Position,
    prop: &Value,
    object: OrNil,
    limit: Option<Position>,
) -> Result<Value> {
    text_change(position, Some(prop), object, limit, Direction::Forward)
}

/// Like `previous-property-change', but for the one property PROP.
#[primitive]
fn previous_single_property_change(
    position: Position,
    prop: &Value,
    object: OrNil,
    limit: Option<Position>,
) -> Result<Value> {
    text_change(position, Some(prop), object, limit, Direction::Backward)
}

/// Return the first position after POSITION where overlays or text properties change, or else LIMIT or the end.
#[primitive]
fn next_char_property_change(position: Position, limit: Option<Position>) -> Result<usize> {
    char_change(position, None, &NIL, limit, Direction::Forward)
}

/// Return the last position before POSITION where overlays or text properties change, or else LIMIT or the start.
#[primitive]
fn previous_char_property_change(position: Position, limit: Option<Position>) -> Result<usize> {
    char_change(position, None, &NIL, limit, Direction::Backward)
}

/// Like `next-char-property-change', but for the one property PROP, in OBJECT.
#[primitive]
fn next_single_char_property_change(
    position: Position,
    prop: &Value,
    object: OrNil,
    limit: Option<Position>,
) -> Result<usize> {
    char_change(position, Some(prop), object, limit, Direction::Forward)
}

/// Like `previous-char-property-change', but for the one property PROP, in OBJECT.
#[primitive]
fn previous_single_char_property_change(
    position: Position,
    prop: &Value,
    object: OrNil,
    limit: Option<Position>,
) -> Result<usize> {
    char_change(position, Some(prop), object, limit, Direction::Backward)
}

fn find_run(
    start: Position,
    end: Position,
    object: &Value,
    is_wanted: impl Fn(&Value) -> bool,
) -> Result<Option<usize>> {
    let holder = object.to::<Holder>()?;
    let range = holder.range(start, end)?;
    Ok(holder.read(|properties, origin| {
        properties
            .runs(range.start - origin..range.end - origin)
            .find(|(_, plist)| is_wanted(plist))
            .map(|(run, _)| run.start + origin)
    }))
}

/// Return the first position from START to END of OBJECT whose PROPERTY is `eq' to VALUE, or nil.
#[primitive]
fn text_property_any(
    start: Position,
    end: Position,
    property: &Value,
    value: &Value,
    object: OrNil,
) -> Result<Option<usize>> {
    find_run(start, end, object, |plist| text_lookup(plist, property) == *value)
}

/// Return the first position from START to END of OBJECT whose PROPERTY is not `eq' to VALUE, or nil.
#[primitive]
fn text_property_not_all(
    start: Position,
    end: Position,
    property: &Value,
    value: &Value,
    object: OrNil,
) -> Result<Option<usize>> {
    find_run(start, end, object, |plist| text_lookup(plist, property) != *value)
}

/// Return the runs of OBJECT, a buffer or string, as lists of start, end and properties, counting from zero.
#[primitive]
fn object_intervals(object: &Value) -> Result<Value> {
    let holder = object.to::<Holder>()?;
    Ok(holder.read(|properties, origin| {
        let runs = properties.runs(0..holder.bounds().end - origin).filter(|_| !properties.is_empty());
        runs.map(|(run, plist)| list![run.start, run.end, plist.iter().collect::<Value>()]).collect()
    }))
}
