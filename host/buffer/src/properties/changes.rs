//! Changing text properties.

use std::ops::Range;

use tenon_lisp::prelude::*;
use tenon_lisp::text::properties::{same_properties, with_properties, with_property};

use super::Holder;
use crate::buffer::{Buffer, with_current};
use crate::edit::{Change, Kind};
use crate::position::Position;
use crate::undo;

/// Replaces each run's list by what `change` gives for it, and says whether it gave anything.
fn update(start: Position, end: Position, object: &Value, change: impl Fn(&Value) -> Option<Value>) -> Result<bool> {
    let holder = object.to::<Holder>()?;
    if start == end {
        return Ok(false);
    }
    let range = holder.range(start, end)?;
    let differs = holder
        .read(|own, origin| own.runs(range.start - origin..range.end - origin).any(|(_, old)| change(&old).is_some()));
    match holder {
        Holder::String(string) if differs => string.modify_properties(|properties| properties.update(range, change))?,
        Holder::Buffer(buffer) if differs => with_current(&buffer, || update_buffer(&buffer, range, change))?,
        _ => {}
    }
    Ok(differs)
}

fn update_buffer(buffer: &Gc<Buffer>, range: Range<usize>, change: impl Fn(&Value) -> Option<Value>) -> Result<()> {
    let hooks = Change::begin(buffer, range, Kind::Properties)?;
    let (range, contents) = (hooks.range.clone(), buffer.contents());
    let runs: Vec<_> = contents.properties.borrow().runs(range.start - 1..range.end - 1).collect();
    for (run, old) in runs {
        let Some(new) = change(&old) else { continue };
        let added = new.pairs().filter(|(name, _)| old.plist_find(name).is_none()).map(|(name, _)| (name, NIL));
        for (name, value) in
            old.pairs().filter(|(name, value)| new.plist_find(name).as_ref() != Some(value)).chain(added)
        {
            if name == sym!("syntax-table") || name == sym!("category") {
                buffer.parses.forget_states_from(run.start + 1);
            }
            undo::record_property(buffer, run.start + 1..run.end + 1, name, value);
            contents.tick.update(|tick| tick + 1);
        }
        contents.properties.borrow_mut().set(run, new);
    }
    hooks.finish(range.clone(), range.len())
}

/// A private copy of a property list; a lone atom stands for that property with a nil value.
fn checked(plist: &Value) -> Result<Value> {
    let items = if plist.is_list() { plist.to_vec()? } else { vec![plist.clone(), NIL] };
    if items.len() % 2 == 0 { Ok(items.into()) } else { bail!("Odd length text property list") }
}

/// Set PROPERTY to VALUE for the text from START to END of OBJECT, a buffer or string.
#[primitive]
fn put_text_property(start: Position, end: Position, property: &Value, value: &Value, object: OrNil) -> Result<()> {
    update(start, end, object, |old| with_property(old, property, value)).map(drop)
}

/// Add the property list PROPERTIES to the text from START to END of OBJECT. Return t if anything changed.
#[primitive]
fn add_text_properties(start: Position, end: Position, properties: &Value, object: OrNil) -> Result<bool> {
    let additions = checked(properties)?;
    update(start, end, object, |old| with_properties(old, &additions))
}

/// Make PROPERTIES the only properties of the text from START to END of OBJECT. Return t if it has or had any.
#[primitive]
fn set_text_properties(start: Position, end: Position, properties: &Value, object: OrNil) -> Result<bool> {
    let new = checked(properties)?;
    let has_changed =
        update(start, end, object, |old| (!same_properties(old, &new, |a, b| a == b)).then(|| new.clone()))?;
    Ok(has_changed || (new.is_true() && start != end))
}

/// Remove the properties named in LIST-OF-PROPERTIES from START to END of OBJECT. Return t if anything changed.
#[primitive]
fn remove_list_of_text_properties(
    start: Position,
    end: Position,
    list_of_properties: &Value,
    object: OrNil,
) -> Result<bool> {
    let is_unwanted = |(name, _): &(Value, Value)| list_of_properties.contains(name);
    update(start, end, object, |old| {
        old.pairs()
            .any(|pair| is_unwanted(&pair))
            .then(|| old.pairs().filter(|pair| !is_unwanted(pair)).flat_map(<[Value; 2]>::from).collect())
    })
}

/// Remove the properties that the property list PROPERTIES names from START to END of OBJECT.
/// Return t if anything changed.
#[primitive]
fn remove_text_properties(start: Position, end: Position, properties: &Value, object: OrNil) -> Result<bool> {
    remove_list_of_text_properties(start, end, &checked(properties)?.pairs().map(|(name, _)| name).collect(), object)
}

/// Add FACE to the `face' property from START to END of OBJECT: before the faces there, or with APPENDP after them.
#[primitive]
fn add_face_text_property(start: Position, end: Position, face: &Value, appendp: Flag, object: OrNil) -> Result<()> {
    let combine = |old: Value| {
        let faces = if old.is_cons() && !old.car().is_keyword() { old } else { list![old] };
        if appendp { faces.iter().chain([face.clone()]).collect() } else { cons(face, faces) }
    };
    let change = |plist: &Value| {
        let old = plist.plist_get(&sym!("face")).non_nil().filter(|old| old != face);
        with_property(plist, &sym!("face"), &old.map_or_else(|| face.clone(), combine))
    };
    update(start, end, object, change).map(drop)
}
