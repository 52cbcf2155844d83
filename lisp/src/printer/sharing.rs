//! Finding the objects that `print-circle` labels.

use std::collections::HashMap;

use super::PRINT_GENSYM;
use crate::data::char_table::CharTable;
use crate::data::hash_table::HashTable;
use crate::eval::closure::Closure;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Seen {
    Once,
    /// More than once, with the number that it gets at the second sight.
    Shared(usize),
    Printed(usize),
}

pub(super) enum Label {
    Define(usize),
    Refer(usize),
}

pub(super) struct Sharing(HashMap<Value, Seen, foldhash::fast::FixedState>);

impl Sharing {
    pub fn of(root: &Value) -> Sharing {
        let (mut seen, mut pending, mut labels) = (HashMap::default(), vec![root.clone()], 0);
        while let Some(object) = pending.pop() {
            let Some(children) = children(&object) else { continue };
            match seen.get(&object) {
                None => pending.extend(children.into_iter().rev()),
                Some(Seen::Once) => labels += 1,
                Some(_) => continue,
            }
            seen.entry(object).and_modify(|state| *state = Seen::Shared(labels)).or_insert(Seen::Once);
        }
        Sharing(seen)
    }

    pub fn is_shared(&self, object: &Value) -> bool {
        self.0.get(object).is_some_and(|&state| state != Seen::Once)
    }

    /// The label to print for `object`, if it is shared.
    pub fn label(&mut self, object: &Value) -> Option<Label> {
        let state = self.0.get_mut(object)?;
        match *state {
            Seen::Once => None,
            Seen::Printed(number) => Some(Label::Refer(number)),
            Seen::Shared(number) => {
                *state = Seen::Printed(number);
                Some(Label::Define(number))
            }
        }
    }
}

/// What is printed inside `object`, if it is of a kind that can be labelled.
fn children(object: &Value) -> Option<smallvec::SmallVec<[Value; 2]>> {
    Some(if object.is_cons() {
        [object.car(), object.cdr()].into()
    } else if let Some(slots) = object.as_slots() {
        slots.values().collect()
    } else if let Some(string) = object.as_string().filter(|string| !string.is_empty()) {
        string.text().properties.intervals().flat_map(|(_, plist)| plist.iter()).collect()
    } else if let Some(table) = object.downcast::<HashTable>() {
        table.entries().flat_map(|(key, value)| [key, value]).collect()
    } else if let Some(closure) = object.downcast::<Closure>() {
        closure.slots().into()
    } else if let Some(table) = object.downcast::<CharTable>() {
        table.contents().iter().collect()
    } else {
        object
            .as_symbol()
            .filter(|symbol| !symbol.is_interned() && PRINT_GENSYM.is_true())
            .map(|_| Default::default())?
    })
}
