//! Association lists and property lists.

use super::lists::find_tail;
use crate::prelude::*;

#[inline]
fn find_entry(alist: &Value, mut matches: impl FnMut(&Cons) -> Result<bool>) -> Result<Value> {
    Ok(find_tail(alist, |tail| tail.car().as_cons().map_or(Ok(false), &mut matches))?.map_or(NIL, |tail| tail.car()))
}

/// Return the first element of ALIST whose car is `eq' to KEY.
#[primitive]
fn assq(key: &Value, alist: &Value) -> Result<Value> {
    find_entry(alist, |entry| Ok(entry.car_is(key)))
}

/// Return the first element of ALIST whose car is `equal' to KEY. TESTFN, given the car and KEY, replaces `equal'.
#[primitive]
pub fn assoc(key: &Value, alist: &Value, testfn: Option<&Value>) -> Result<Value> {
    match testfn {
        Some(test) => find_entry(alist, |entry| Ok(call!(test, entry.car(), key)?.is_true())),
        None => find_entry(alist, |entry| key.equal(&entry.car())),
    }
}

/// Return the first element of ALIST whose cdr is `eq' to KEY.
#[primitive]
fn rassq(key: &Value, alist: &Value) -> Result<Value> {
    find_entry(alist, |entry| Ok(entry.cdr() == *key))
}

/// Return the first element of ALIST whose cdr is `equal' to KEY.
#[primitive]
fn rassoc(key: &Value, alist: &Value) -> Result<Value> {
    find_entry(alist, |entry| key.equal(&entry.cdr()))
}

/// Return the value of KEY in ALIST, or DEFAULT. TESTFN compares keys instead of `eq'.
/// As a place, setting it to DEFAULT deletes the element if REMOVE is non-nil.
#[primitive]
fn alist_get(key: &Value, alist: &Value, default: OrNil, _remove: Flag, testfn: Option<&Value>) -> Result<Value> {
    let entry = if testfn.is_some() { assoc(key, alist, testfn)? } else { assq(key, alist)? };
    Ok(if entry.is_nil() { default.clone() } else { entry.cdr() })
}

/// Return the first element of LIST that is, or whose car is, the string or symbol KEY. CASE-FOLD ignores case.
#[primitive]
fn assoc_string(key: &Value, list: &Value, case_fold: Flag) -> Result<Value> {
    let name = |value: Value| value.as_symbol().map_or_else(|| value.clone(), Symbol::name_string);
    for element in list.iter() {
        let candidate = name(if element.is_cons() { element.car() } else { element.clone() });
        if let Some(candidate) = candidate.as_string()
            && super::strings::compare_strings(candidate, &NIL, &NIL, name(key.clone()).to()?, &NIL, &NIL, case_fold)?
                == T
        {
            return Ok(element);
        }
    }
    Ok(NIL)
}

/// Return a copy of ALIST in which each element that is a cons is copied too.
#[primitive]
fn copy_alist(alist: &Value) -> Result<Value> {
    let copy = |entry: Value| if entry.is_cons() { cons(entry.car(), entry.cdr()) } else { entry };
    alist.elements().map(|entry| entry.map(copy)).collect()
}

/// The tail of `plist` that starts with `property`, or else its last cons.
fn search_plist(plist: &Value, property: &Value, predicate: &Value) -> Result<std::result::Result<Cons, Option<Cons>>> {
    let mut last = None;
    for (index, tail) in plist.tails().enumerate() {
        let tail = tail.map_err(|error| if plist.iter().count() > index { error } else { malformed(plist) })?;
        let is_key = index % 2 == 0;
        if is_key
            && if predicate.is_nil() {
                tail.car_is(property)
            } else {
                call!(predicate, tail.car(), property)?.is_true()
            }
        {
            return Ok(Ok(tail));
        }
        last = Some(tail).filter(|_| !is_key);
    }
    Ok(Err(last))
}

fn malformed(plist: &Value) -> Error {
    Error::wrong_type("plistp", plist)
}

/// Return the value of PROP in PLIST, or nil. PREDICATE compares keys instead of `eq'.
#[primitive]
fn plist_get(plist: &Value, prop: &Value, predicate: Option<&Value>) -> Result<Value> {
    let Some(predicate) = predicate else { return Ok(plist.plist_get(prop)) };
    for (key, value) in plist.pairs() {
        if call!(predicate, key, prop)?.is_true() {
            return Ok(value);
        }
    }
    Ok(NIL)
}

/// Return the tail of PLIST that starts with PROP, or nil. PREDICATE compares keys instead of `eq'.
#[primitive]
fn plist_member(plist: &Value, prop: &Value, predicate: OrNil) -> Result<Option<Cons>> {
    Ok(search_plist(plist, prop, predicate)?.ok())
}

/// Give PROP the value VAL in PLIST, changing it, and return the result. PREDICATE compares keys instead of `eq'.
#[primitive]
pub fn plist_put(plist: &Value, prop: &Value, val: &Value, predicate: OrNil) -> Result<Value> {
    match search_plist(plist, prop, predicate)? {
        Ok(tail) => tail.cdr().as_cons().ok_or_else(|| malformed(plist))?.set_car(val.clone()),
        Err(Some(last)) => last.set_cdr(list![prop, val]),
        Err(None) if plist.is_nil() => return Ok(list![prop, val]),
        Err(None) => return Err(malformed(plist)),
    }
    Ok(plist.clone())
}
