//! Equality and the standard order of values.

use std::cmp::Ordering;

use crate::data::bool_vector::BoolVector;
use crate::prelude::*;
use crate::value::equality::TextProperties;

/// Return t if OBJ1 and OBJ2 are the same object.
#[primitive]
fn eq(obj1: &Value, obj2: &Value) -> bool {
    obj1 == obj2
}

/// Return t if OBJ1 and OBJ2 are `eq', or numbers of the same type and value.
#[primitive]
fn eql(obj1: &Value, obj2: &Value) -> bool {
    obj1.eql(obj2)
}

/// Return t if O1 and O2 have the same structure and contents.
#[primitive]
fn equal(o1: &Value, o2: &Value) -> Result<bool> {
    o1.equal(o2)
}

/// Like `equal', but strings must have `equal' text properties too.
#[primitive]
fn equal_including_properties(o1: &Value, o2: &Value) -> Result<bool> {
    o1.equal_with(o2, TextProperties::Compare)
}

/// Return t if A comes before B. They are numbers, strings, symbols, markers, buffers, or sequences of those.
#[primitive(name = "value<")]
pub(super) fn value_less(a: &Value, b: &Value) -> Result<bool> {
    Ok(order(a, b, 0)?.is_lt())
}

fn order(a: &Value, b: &Value, depth: usize) -> Result<Ordering> {
    const DEPTH_LIMIT: usize = 200;
    if depth > DEPTH_LIMIT {
        bail!("Maximum depth exceeded in comparison");
    }
    let class_name = |value: &Value| value.class().map(|class| class.name);
    Ok(if a == b {
        Ordering::Equal
    } else if a.is_number() && b.is_number() {
        super::arithmetic::compare(a, b)?.unwrap_or(Ordering::Equal)
    } else if a.is_list() && b.is_list() {
        list_order(a, b, depth)?
    } else if let (Some(a), Some(b)) = (a.as_symbol(), b.as_symbol()) {
        a.name_bytes().cmp(b.name_bytes())
    } else if class_name(a).is_none() || class_name(a) != class_name(b) {
        return Err(signal!("type-mismatch", a, b));
    } else if let (Some(a), Some(b)) = (a.as_string(), b.as_string()) {
        super::strings::order(&a.text(), &b.text())
    } else if let (Some(x), Some(y)) = (a.as_slots(), b.as_slots()) {
        list_order(&x.values().collect(), &y.values().collect(), depth)?
    } else if let (Some(a), Some(b)) = (a.downcast::<BoolVector>(), b.downcast::<BoolVector>()) {
        a.bits().cmp(b.bits())
    } else {
        let key = |value: &Value| value.as_object().map_or(NIL, Object::sort_key);
        order(&key(a), &key(b), depth + 1)?
    })
}

fn list_order(a: &Value, b: &Value, depth: usize) -> Result<Ordering> {
    let mut other = b.clone();
    for tail in a.tails() {
        let Some(rest) = other.as_cons() else { return Ok(Ordering::Greater) };
        let tail = tail?;
        let ordering = order(&tail.car(), &rest.car(), depth + 1)?;
        other = rest.cdr();
        if ordering.is_ne() {
            return Ok(ordering);
        } else if !tail.cdr().is_list() || !other.is_list() {
            return order(&tail.cdr(), &other, depth + 1);
        }
    }
    Ok(if other.is_nil() { Ordering::Equal } else { Ordering::Less })
}
