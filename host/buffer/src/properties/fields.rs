//! Fields: stretches of text with the same `field` property, which motion by lines and words stays inside.

use std::ops::Range;

use tenon_lisp::prelude::*;

use super::scan::char_property_change;
use super::stickiness::property_of_insertion;
use crate::buffer::{Buffer, current};
use crate::position::Position;

variables! {
    /// Non-nil makes motion disregard fields.
    static INHIBIT_FIELD_TEXT_MOTION: Global("inhibit-field-text-motion") = NIL;
}

/// The field at `position`, within `bounds`. At the edge of two, `merges` takes both, and otherwise the one that
/// inserted text would join.
fn field_at(buffer: &Gc<Buffer>, position: usize, merges: bool, bounds: Range<usize>) -> Range<usize> {
    let name = sym!("field");
    let after = if position < buffer.end() { buffer.char_property(position, &name) } else { NIL };
    let before = if position > buffer.start() { buffer.char_property(position - 1, &name) } else { after.clone() };
    let own = property_of_insertion(buffer, position, &name);
    let is_between = own.is_nil() && before.is_true() && after.is_true();
    let reach = |neighbour: &Value, edge: usize| {
        if !merges && !is_between && own != *neighbour {
            return position;
        }
        let skips_boundary = merges && *neighbour == sym!("boundary");
        let from = if skips_boundary { char_property_change(buffer, position, edge, &name) } else { position };
        char_property_change(buffer, from, edge, &name)
    };
    reach(&before, bounds.start.min(position))..reach(&after, bounds.end.max(position))
}

fn field(position: Option<Position>, merges: bool, limit: Option<Position>) -> Result<Range<usize>> {
    let buffer = current();
    let position =
        position.map_or(Ok(buffer.point()), |position| buffer.region(position, position).map(|range| range.start))?;
    let limit = limit.map(|limit| limit.clip(buffer.accessible()));
    Ok(field_at(&buffer, position, merges, limit.map_or(buffer.accessible(), |limit| limit..limit)))
}

/// The place nearest to `new` that is in the field of `old`.
#[inline]
pub fn constrain(buffer: &Gc<Buffer>, new: usize, old: usize, escapes_from_edge: bool, is_only_in_line: bool) -> usize {
    if new == old || !buffer.has_properties() || INHIBIT_FIELD_TEXT_MOTION.is_true() {
        return new;
    }
    let has_field = |position: usize| {
        buffer.accessible().contains(&position) && buffer.char_property(position, &sym!("field")).is_true()
    };
    if ![new, new - 1, old, old - 1].into_iter().any(has_field) {
        return new;
    }
    let field = field_at(buffer, old, escapes_from_edge, new.min(old)..new.max(old));
    let edge = if new > old { field.end } else { field.start };
    if is_only_in_line && buffer.count_newlines(new.min(edge)..new.max(edge)) > 0 { new } else { edge }
}

/// Return the position nearest to NEW-POS that is in the same field as OLD-POS. If NEW-POS is nil, move point.
/// ESCAPE-FROM-EDGE lets OLD-POS at the edge of two fields be in both. ONLY-IN-LINE constrains only if that keeps the
/// line. If OLD-POS has the property INHIBIT-CAPTURE-PROPERTY, fields are disregarded.
#[primitive]
fn constrain_to_field(
    new_pos: Nullable<Position>,
    old_pos: Position,
    escape_from_edge: Flag,
    only_in_line: Flag,
    inhibit_capture_property: Option<&Value>,
) -> usize {
    let buffer = current();
    let (new, old) =
        (new_pos.map_or(buffer.point(), |new| new.clip(buffer.accessible())), old_pos.clip(buffer.accessible()));
    let is_free =
        inhibit_capture_property.is_some_and(|property| property_of_insertion(&buffer, old, property).is_true());
    let position = if is_free { new } else { constrain(&buffer, new, old, escape_from_edge, only_in_line) };
    if new_pos.is_none() {
        buffer.goto(position);
    }
    position
}

/// Return the start of the field at POS, or LIMIT if that is later.
/// With ESCAPE-FROM-EDGE, at the start of a field return that of the one before.
#[primitive]
fn field_beginning(pos: Option<Position>, escape_from_edge: Flag, limit: Option<Position>) -> Result<usize> {
    Ok(field(pos, escape_from_edge, limit)?.start)
}

/// Return the end of the field at POS, or LIMIT if that is earlier.
/// With ESCAPE-FROM-EDGE, at the end of a field return that of the one after.
#[primitive]
fn field_end(pos: Option<Position>, escape_from_edge: Flag, limit: Option<Position>) -> Result<usize> {
    Ok(field(pos, escape_from_edge, limit)?.end)
}

/// Return the text of the field at POS, by default point.
#[primitive]
fn field_string(pos: Option<Position>) -> Result<Text> {
    Ok(current().text(field(pos, false, None)?))
}

/// Return the characters of the field at POS, by default point.
#[primitive]
fn field_string_no_properties(pos: Option<Position>) -> Result<Text> {
    Ok(current().plain_text(field(pos, false, None)?))
}

/// Delete the field at POS, by default point.
#[primitive]
fn delete_field(pos: Option<Position>) -> Result<()> {
    crate::edit::delete(field(pos, false, None)?)
}
