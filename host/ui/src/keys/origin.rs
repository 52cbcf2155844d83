//! Where in the user's files keys were bound.

use std::cell::RefCell;

use tenon_lisp::load::LOAD_PLACE;
use tenon_lisp::prelude::*;

use super::event::Keys;
use super::keymap::{self, Defaults};

struct Origin {
    map: Value,
    keys: Vec<Value>,
    /// `(FILE . LINE)`.
    place: Value,
}

per_thread! {
    fn origins() -> RefCell<Vec<Origin>> = RefCell::new(Vec::new());
}

pub(super) fn note(map: &Value, keys: &Keys) {
    if let Some(place) = LOAD_PLACE.get().non_nil() {
        origins().borrow_mut().push(Origin { map: map.clone(), keys: keys.0.clone(), place });
    }
}

/// Return the (FILE . LINE) of the top-level form that last bound KEY to DEFINITION, or nil if no file did.
#[primitive]
fn key_set_place(key: Keys, definition: &Value) -> Result<Option<Value>> {
    let describe = super::notation::describe;
    let all: Vec<_> = origins()
        .borrow()
        .iter()
        .map(|origin| (origin.map.clone(), origin.keys.clone(), origin.place.clone()))
        .collect();
    for (map, keys, place) in all.into_iter().rev() {
        // The keymap may be one that a prefix of KEY leads to.
        if describe(&key.0)?.ends_with(&describe(&keys)?)
            && keymap::lookup(&map, &keys, Defaults::Ignore)? == *definition
        {
            return Ok(Some(place));
        }
    }
    Ok(None)
}
