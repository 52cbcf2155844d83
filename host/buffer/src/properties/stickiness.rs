//! Which properties inserted text takes from its neighbours, and what the `read-only` property forbids.

use std::ops::Range;

use tenon_lisp::prelude::*;

use super::text_lookup;
use crate::buffer::Buffer;
use crate::edit::INHIBIT_READ_ONLY;

variables! {
    /// An alist of properties; one with a non-nil value is not inherited by text that is inserted after it.
    static DEFAULT_NONSTICKY: Global("text-property-default-nonsticky") =
        list![cons(sym!("fontified"), T), cons(sym!("composition"), T), cons(sym!("syntax-table"), T), cons(sym!("display"), T)];
}

/// The property lists of the characters on either side of a place.
struct Neighbours {
    before: Value,
    after: Value,
}

fn covers(setting: &Value, property: &Value) -> bool {
    if setting.is_cons() { setting.contains(property) } else { setting.is_true() }
}

impl Neighbours {
    fn around(buffer: &Buffer, range: Range<usize>) -> Neighbours {
        let before = if range.start > buffer.start() { buffer.text_properties(range.start - 1) } else { NIL };
        Neighbours { before, after: if range.end < buffer.end() { buffer.text_properties(range.end) } else { NIL } }
    }

    /// The value of `property` for text put between the two.
    fn value(&self, property: &Value) -> Value {
        let is_rear_sticky = !covers(&text_lookup(&self.before, &sym!("rear-nonsticky")), property)
            && DEFAULT_NONSTICKY.get().assq(property).is_none_or(|entry| entry.cdr().is_nil());
        let from_before = is_rear_sticky.then(|| text_lookup(&self.before, property)).and_then(Value::non_nil);
        let is_front_sticky = || covers(&text_lookup(&self.after, &sym!("front-sticky")), property);
        from_before.or_else(|| is_front_sticky().then(|| text_lookup(&self.after, property))).into()
    }
}

/// The properties that text replacing `range` inherits.
pub fn inherited(buffer: &Buffer, range: Range<usize>) -> Value {
    let neighbours = Neighbours::around(buffer, range);
    let (mut plist, mut front_sticky) = (ListBuilder::default(), ListBuilder::default());
    let only_after = neighbours.after.pairs().filter(|(name, _)| neighbours.before.plist_find(name).is_none());
    for (name, _) in neighbours.before.pairs().chain(only_after) {
        let is_about_stickiness = name == sym!("front-sticky") || name == sym!("rear-nonsticky");
        let Some(value) = neighbours.value(&name).non_nil().filter(|_| !is_about_stickiness) else { continue };
        let source = if neighbours.before.plist_get(&name) == value { &neighbours.before } else { &neighbours.after };
        if covers(&source.plist_get(&sym!("front-sticky")), &name) {
            front_sticky.push(&name);
        }
        plist.push(name);
        plist.push(value);
    }
    if front_sticky.is_empty() {
        plist.finish()
    } else {
        cons(sym!("front-sticky"), cons(front_sticky.finish(), plist.finish()))
    }
}

/// The value of `property` that text inserted at `position` would have, from overlays or by inheritance.
pub fn property_of_insertion(buffer: &Buffer, position: usize, property: &Value) -> Value {
    let from_overlay = crate::overlay::property_of_insertion(buffer, position, property);
    from_overlay.unwrap_or_else(|| Neighbours::around(buffer, position..position).value(property))
}

/// Signals if the `read-only` property forbids changing `range`, or inserting there if it is empty.
pub fn check_read_only(buffer: &Buffer, range: &Range<usize>) -> Result<()> {
    let exempt = INHIBIT_READ_ONLY.get();
    if !exempt.is_list() {
        return Ok(());
    }
    let forbids = |value: &Value| value.is_true() && !exempt.contains(value);
    let reason = if range.is_empty() {
        Some(Neighbours::around(buffer, range.clone()).value(&sym!("read-only"))).filter(forbids)
    } else {
        let contents = buffer.contents.borrow();
        let properties = contents.properties.borrow();
        let guarded = properties
            .runs(range.start - 1..range.end - 1)
            .filter(|(_, plist)| plist.plist_get(&sym!("inhibit-read-only")).is_nil());
        guarded.map(|(_, plist)| text_lookup(&plist, &sym!("read-only"))).find(forbids)
    };
    reason.map_or(Ok(()), |reason| {
        Err(if reason.is_string() { signal!("text-read-only", reason) } else { signal!("text-read-only") })
    })
}
