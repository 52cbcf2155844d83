//! Text properties, of buffers and of strings.

mod changes;
pub mod fields;
mod scan;
pub(crate) mod stickiness;

use std::ops::Range;

use tenon_lisp::prelude::*;
use tenon_lisp::text::Properties;

use crate::buffer::{Buffer, current};
use crate::overlay;
use crate::position::{Position, range_within};

variables! {
    /// A property list of the values that characters have when they have no other.
    static DEFAULT_TEXT_PROPERTIES: Global("default-text-properties") = NIL;
    /// An alist of properties, each with others to look at when it has no value.
    static CHAR_PROPERTY_ALIAS_ALIST: Global("char-property-alias-alist") = NIL;
    /// Which values of the `invisible' property hide text: t for all, or a list of values and (VALUE . ELLIPSIS).
    static BUFFER_INVISIBILITY_SPEC: PerMode("buffer-invisibility-spec") = T;
}

/// The value of `property` in the list of some text or overlay, by way of its category or an alias if need be.
pub fn lookup(plist: &Value, property: &Value) -> Option<Value> {
    let of_category = || plist.plist_find(&sym!("category"))?.as_symbol()?.get(property).non_nil();
    let of_alias = || {
        CHAR_PROPERTY_ALIAS_ALIST.get().assq(property)?.cdr().iter().find_map(|alias| plist.plist_get(&alias).non_nil())
    };
    plist.is_cons().then(|| plist.plist_find(property).or_else(of_category).or_else(of_alias))?
}

fn text_lookup(plist: &Value, property: &Value) -> Value {
    lookup(plist, property).unwrap_or_else(|| DEFAULT_TEXT_PROPERTIES.get().plist_get(property))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Visibility {
    Shown,
    Hidden,
    Ellipsis,
}

impl Buffer {
    /// Whether any text has properties, or there are overlays.
    pub fn has_properties(&self) -> bool {
        !self.contents.borrow().properties.borrow().is_empty() || !self.overlays.borrow().is_empty()
    }

    /// The text properties of the character after `position`. The list must not be changed.
    #[inline]
    pub fn text_properties(&self, position: usize) -> Value {
        self.contents.borrow().properties.borrow().at(position - 1)
    }

    pub fn text_property(&self, position: usize, property: &Value) -> Value {
        text_lookup(&self.text_properties(position), property)
    }

    /// The value of `property` that overlays, or else text properties, give the character after `position`.
    pub fn char_property(&self, position: usize, property: &Value) -> Value {
        overlay::property_at(self, position, property)
            .map_or_else(|| self.text_property(position, property), |(value, _)| value)
    }

    pub fn is_invisible(&self, position: usize) -> bool {
        self.visibility(&self.char_property(position, &sym!("invisible"))) != Visibility::Shown
    }

    pub fn has_ellipsis(&self, position: usize) -> bool {
        self.visibility(&self.char_property(position, &sym!("invisible"))) == Visibility::Ellipsis
    }

    /// What becomes of text whose `invisible` property is `value`.
    pub fn visibility(&self, value: &Value) -> Visibility {
        match value.is_true().then(|| invisibility(value, &BUFFER_INVISIBILITY_SPEC.get_in(&self.locals))) {
            Some(verdict) if verdict.is_integer() => Visibility::Ellipsis,
            Some(verdict) if verdict.is_true() => Visibility::Hidden,
            _ => Visibility::Shown,
        }
    }

    /// The first position after `from` where any text property or overlay starts or ends, or else `limit`.
    pub fn next_change(&self, from: usize, limit: usize) -> usize {
        let of_text = self.contents.borrow().properties.borrow().next_change(from - 1);
        self.overlays.borrow().nearest_end(from, of_text.map_or(limit, |change| limit.min(change + 1)))
    }

    pub fn previous_change(&self, from: usize, limit: usize) -> usize {
        let of_text = self.contents.borrow().properties.borrow().previous_change(from - 1);
        self.overlays.borrow().nearest_end(from, of_text.map_or(limit, |change| limit.max(change + 1)))
    }
}

/// The functions that text properties want called for a change of `range`.
#[inline]
pub(crate) fn change_hooks(buffer: &Buffer, range: &Range<usize>) -> Vec<Value> {
    let contents = buffer.contents.borrow();
    let properties = contents.properties.borrow();
    if properties.is_empty() {
        return Vec::new();
    }
    let mut lists: Vec<Value> = if range.is_empty() {
        let behind =
            (range.start > buffer.start()).then(|| buffer.text_property(range.start - 1, &sym!("insert-behind-hooks")));
        vec![behind.into(), buffer.text_property(range.start, &sym!("insert-in-front-hooks"))]
    } else {
        properties
            .runs(range.start - 1..range.end - 1)
            .map(|(_, plist)| text_lookup(&plist, &sym!("modification-hooks")))
            .collect()
    };
    lists.dedup();
    lists.iter().flat_map(Value::iter).collect()
}

/// The buffer or string that an OBJECT argument stands for.
enum Holder {
    Buffer(Gc<Buffer>),
    String(Str),
}

impl FromValue<'_> for Holder {
    fn from_value(object: &Value) -> Result<Holder> {
        match (object.as_string(), object.downcast::<Buffer>()) {
            (Some(string), _) => Ok(Holder::String(string.clone())),
            (_, Some(buffer)) => Ok(Holder::Buffer(buffer.clone())),
            _ if object.is_nil() => Ok(Holder::Buffer(current())),
            _ if object.class().is_some_and(|class| class.name == "window") => call!("window-buffer", object)?.to(),
            _ => Err(Error::wrong_type("buffer-or-string-p", object)),
        }
    }
}

impl Holder {
    fn bounds(&self) -> Range<usize> {
        match self {
            Holder::Buffer(buffer) => buffer.accessible(),
            Holder::String(string) => 0..string.len(),
        }
    }

    fn range(&self, start: Position, end: Position) -> Result<Range<usize>> {
        range_within(self.bounds(), start, end)
    }

    fn position(&self, position: Position) -> Result<usize> {
        Ok(self.range(position, position)?.start)
    }

    /// Calls `read` with the properties and the position of their offset zero.
    fn read<V>(&self, read: impl FnOnce(&Properties, usize) -> V) -> V {
        match self {
            Holder::Buffer(buffer) => read(&buffer.contents.borrow().properties.borrow(), 1),
            Holder::String(string) => read(&string.text().properties, 0),
        }
    }

    fn plist(&self, position: usize) -> Value {
        if position >= self.bounds().end {
            NIL
        } else {
            self.read(|properties, origin| properties.at(position - origin))
        }
    }

    fn char_property(&self, position: usize, property: &Value) -> (Value, Value) {
        let from_overlay = match self {
            Holder::Buffer(buffer) => overlay::property_at(buffer, position, property),
            Holder::String(_) => None,
        };
        from_overlay.map_or_else(
            || (text_lookup(&self.plist(position), property), NIL),
            |(value, overlay)| (value, overlay.into()),
        )
    }
}

/// Return the text properties of the character after POSITION in OBJECT, a buffer or string.
#[primitive]
fn text_properties_at(position: Position, object: OrNil) -> Result<Value> {
    let holder = object.to::<Holder>()?;
    // A copy, as runs share their lists.
    Ok(holder.plist(holder.position(position)?).iter().collect())
}

/// Return the text property PROP of the character after POSITION in OBJECT, a buffer or string.
#[primitive]
fn get_text_property(position: Position, prop: &Value, object: OrNil) -> Result<Value> {
    let holder = object.to::<Holder>()?;
    Ok(text_lookup(&holder.plist(holder.position(position)?), prop))
}

/// Like `get-text-property', but look at overlays first.
#[primitive]
fn get_char_property(position: Position, prop: &Value, object: OrNil) -> Result<Value> {
    Ok(get_char_property_and_overlay(position, prop, object)?.car())
}

/// Return a cons of what `get-char-property' does and the overlay that it comes from, or nil.
#[primitive]
fn get_char_property_and_overlay(position: Position, prop: &Value, object: OrNil) -> Result<Value> {
    let holder = object.to::<Holder>()?;
    let (value, overlay) = holder.char_property(holder.position(position)?, prop);
    Ok(cons(value, overlay))
}

/// Return the value of PROP that a character inserted at POSITION in OBJECT would get from overlays or neighbours.
#[primitive]
fn get_pos_property(position: Position, prop: &Value, object: OrNil) -> Result<Value> {
    match object.to::<Holder>()? {
        Holder::Buffer(buffer) => {
            Ok(stickiness::property_of_insertion(&buffer, buffer.region(position, position)?.start, prop))
        }
        Holder::String(_) => get_text_property(position, prop, object),
    }
}

/// Nil if `value` of the `invisible` property hides nothing, t if it hides text, and 2 if an ellipsis shows for it.
fn invisibility(value: &Value, spec: &Value) -> Value {
    if value.is_nil() || *spec == T {
        return value.is_true().into();
    }
    let verdict = |name: &Value| {
        let entry = spec.iter().find(|entry| entry == name || entry.starts_with(name))?;
        Some(if entry.cdr().is_true() { 2.into() } else { T })
    };
    verdict(value).or_else(|| value.iter().find_map(|name| verdict(&name))).into()
}

/// Return non-nil if the text after the position POS is invisible, or if POS as an `invisible' value would make it so.
/// The value is not t if an ellipsis is shown in its place.
#[primitive]
fn invisible_p(pos: &Value) -> Result<Value> {
    let is_position = tenon_lisp::primitives::types::integer_or_marker_p(pos);
    let value = if is_position { get_char_property(pos.to()?, &sym!("invisible"), &NIL)? } else { pos.clone() };
    Ok(invisibility(&value, &BUFFER_INVISIBILITY_SPEC.get()))
}
