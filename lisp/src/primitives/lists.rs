//! Conses and lists.

use super::arithmetic::{self, clamp_integer};
use crate::prelude::*;
use crate::value::check_allocation;

const CONS_BYTES: usize = 24;

/// Return a new cons of CAR and CDR.
#[primitive(name = "cons")]
fn make_cons(car: Value, cdr: Value) -> Value {
    cons(car, cdr)
}

/// Return the first element of LIST, or nil if it is empty.
#[primitive]
fn car(list: &Value) -> Result<Value> {
    Ok(list.check_list()?.car())
}

/// Return LIST without its first element, or nil if it is empty.
#[primitive]
fn cdr(list: &Value) -> Result<Value> {
    Ok(list.check_list()?.cdr())
}

macro_rules! compositions {
    ($($name:ident)*) => {$(
        /// Return the part of X that the name spells from right to left, with a for `car' and d for `cdr'.
        #[primitive]
        fn $name(x: &Value) -> Result<Value> {
            follow(x, stringify!($name))
        }
    )*};
}

fn follow(list: &Value, name: &str) -> Result<Value> {
    let steps = name.as_bytes()[1..name.len() - 1].iter().rev();
    steps.into_iter().try_fold(list.clone(), |part, step| if *step == b'a' { car(&part) } else { cdr(&part) })
}

compositions! {
    caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr
    caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr
}

/// Return the car of OBJECT if it is a cons, and otherwise nil.
#[primitive]
fn car_safe(object: &Value) -> Value {
    object.car()
}

/// Return the cdr of OBJECT if it is a cons, and otherwise nil.
#[primitive]
fn cdr_safe(object: &Value) -> Value {
    object.cdr()
}

/// Set the car of CELL to NEWCAR, and return that.
#[primitive(alias = "rplaca")]
fn setcar(cell: &Cons, newcar: Value) -> Value {
    cell.set_car(newcar.clone());
    newcar
}

/// Set the cdr of CELL to NEWCDR, and return that.
#[primitive(alias = "rplacd")]
fn setcdr(cell: &Cons, newcdr: Value) -> Value {
    cell.set_cdr(newcdr.clone());
    newcdr
}

/// Return a list of OBJECTS.
#[primitive(name = "list")]
fn make(objects: &[Value]) -> Value {
    Value::list(objects)
}

/// Return a list of LENGTH elements, each INIT.
#[primitive]
fn make_list(length: usize, init: &Value) -> Result<Value> {
    check_allocation(length, CONS_BYTES)?;
    Ok((0..length).fold(NIL, |rest, _| cons(init, rest)))
}

/// Return LIST without its first N elements.
#[primitive(alias = "drop")]
pub fn nthcdr(n: &Value, list: &Value) -> Result<Value> {
    /// A walk this long may be going round a cycle, whose whole turns are then skipped.
    const SUSPICIOUS: i64 = 1 << 24;
    let (mut remaining, mut tail) = (clamp_integer(n)?, list.clone());
    let mut landmark = (NIL, remaining);
    while remaining > 0 && tail.is_true() {
        tail = tail.as_cons().ok_or_else(|| Error::wrong_type("listp", list))?.cdr();
        remaining -= 1;
        if tail == landmark.0 {
            remaining %= landmark.1 - remaining;
        } else if remaining % SUSPICIOUS == 0 && remaining > 0 {
            maybe_quit()?;
            landmark = (tail.clone(), remaining);
        }
    }
    Ok(tail)
}

/// Return element N of LIST, counting from zero, or nil if it is too short.
#[primitive]
fn nth(n: &Value, list: &Value) -> Result<Value> {
    car(&nthcdr(n, list)?)
}

/// Return the last N conses of LIST; N is 1 by default.
#[primitive]
fn last(list: &Value, n: Option<&Value>) -> Result<Value> {
    let Ok(wanted) = usize::try_from(n.map_or(Ok(1), clamp_integer)?) else { return Ok(NIL) };
    Ok(list.nth_tail(safe_length(list).saturating_sub(wanted)))
}

/// Return a copy of the first N elements of LIST.
#[primitive]
fn take(n: &Value, list: &Value) -> Result<Value> {
    let (mut taken, mut tail) = (ListBuilder::default(), list.clone());
    for _ in 0..clamp_integer(n)? {
        if tail.check_list()?.is_nil() {
            break;
        }
        maybe_quit()?;
        taken.push(tail.car());
        tail = tail.cdr();
    }
    Ok(taken.finish())
}

/// Cut LIST after its first N elements, and return it.
#[primitive]
fn ntake(n: &Value, list: &Value) -> Result<Value> {
    let count = clamp_integer(n)?;
    if count <= 0 {
        return Ok(NIL);
    }
    if let Some(last) = nthcdr(&(count - 1).into(), list)?.check_list()?.as_cons() {
        last.set_cdr(NIL);
    }
    Ok(list.clone())
}

/// Return the number of conses in LIST, without failing if it is dotted, circular or no list at all.
#[primitive]
fn safe_length(list: &Value) -> usize {
    if list.is_cons() { list.tails().map_while(Result::ok).count() } else { 0 }
}

/// Return the length of OBJECT if it is a list that ends in nil, and otherwise nil.
#[primitive]
fn proper_list_p(object: &Value) -> Option<usize> {
    object.tails().try_fold(0, |count, tail| tail.map(|_| count + 1)).ok()
}

/// Join SEQUENCES into a list. All but the last are copied; the last becomes the tail.
#[primitive]
fn append(sequences: &[Value]) -> Result<Value> {
    let Some((last, copied)) = sequences.split_last() else { return Ok(NIL) };
    let mut list = ListBuilder::default();
    for sequence in copied {
        super::sequence::for_each(sequence, |element| {
            list.push(element);
            Ok(())
        })?;
    }
    Ok(list.finish_with(last.clone()))
}

/// Join LISTS by changing the last cdr of each.
#[primitive]
pub fn nconc(lists: &[Value]) -> Result<Value> {
    let mut result = lists.last().cloned().unwrap_or(NIL);
    for list in lists.iter().rev().skip(1).filter(|list| list.is_true()) {
        let mut last = list.to::<&Cons>()?.clone();
        for tail in list.tails() {
            last = tail?;
            if !last.cdr().is_cons() {
                break;
            }
        }
        last.set_cdr(std::mem::replace(&mut result, list.clone()));
    }
    Ok(result)
}

/// The first tail of `list` whose car `matches`.
#[inline]
pub(super) fn find_tail(list: &Value, mut matches: impl FnMut(&Cons) -> Result<bool>) -> Result<Option<Cons>> {
    for tail in list.tails() {
        let tail = tail.map_err(|error| improper(list, error))?;
        if matches(&tail)? {
            return Ok(Some(tail));
        }
    }
    Ok(None)
}

/// Searching a dotted list blames the whole list, not just its end.
#[cold]
fn improper(list: &Value, error: Error) -> Error {
    let is_circular = error.as_signal().is_some_and(|signal| signal.object.starts_with(&sym!("circular-list")));
    if is_circular { error } else { Error::wrong_type("listp", list) }
}

/// Return the first tail of LIST whose car is `eq' to ELT.
#[primitive]
fn memq(elt: &Value, list: &Value) -> Result<Option<Cons>> {
    find_tail(list, |tail| Ok(tail.car_is(elt)))
}

/// Return the first tail of LIST whose car is `eql' to ELT.
#[primitive]
fn memql(elt: &Value, list: &Value) -> Result<Option<Cons>> {
    find_tail(list, |tail| Ok(elt.eql(&tail.car())))
}

/// Return the first tail of LIST whose car is `equal' to ELT.
#[primitive]
pub fn member(elt: &Value, list: &Value) -> Result<Option<Cons>> {
    find_tail(list, |tail| elt.equal(&tail.car()))
}

/// Unlinks the elements of `list` that `is_unwanted` picks.
pub fn delete_if(list: &Value, mut is_unwanted: impl FnMut(&Value) -> Result<bool>) -> Result<Value> {
    let (mut head, mut previous) = (list.clone(), None::<Cons>);
    for tail in list.tails() {
        let tail = tail?;
        match &previous {
            _ if !is_unwanted(&tail.car())? => previous = Some(tail),
            Some(previous) => previous.set_cdr(tail.cdr()),
            None => head = tail.cdr(),
        }
    }
    Ok(head)
}

/// Remove the elements of LIST that are `eq' to ELT, changing it, and return the result.
#[primitive]
fn delq(elt: &Value, list: &Value) -> Result<Value> {
    delete_if(list, |element| Ok(element == elt))
}

/// Remove the elements of LIST that are `equal' to an earlier one, changing it, and return it.
#[primitive]
fn delete_dups(list: &Value) -> Result<Value> {
    let seen = crate::data::hash_table::HashTable::new(&sym!("equal"), &NIL)?;
    delete_if(list, |element| {
        let count = seen.len();
        seen.put(element, T).map(|()| seen.len() == count)
    })
}

/// Return the numbers from FROM to TO in steps of INC, which is 1 by default.
#[primitive]
fn number_sequence(from: &Value, to: Option<&Value>, inc: Option<Value>) -> Result<Value> {
    let Some(to) = to.filter(|to| !arithmetic::compare(from, to).is_ok_and(|order| order.is_some_and(|o| o.is_eq())))
    else {
        return Ok(list![from]);
    };
    let step = inc.unwrap_or(1.into());
    let Some(direction) = arithmetic::compare(&step, &0.into())?.filter(|ordering| ordering.is_ne()) else {
        bail!("The increment can not be zero");
    };
    let span = arithmetic::subtract(to, from)?.to::<f64>()? / step.to::<f64>()?;
    check_allocation(span as usize, CONS_BYTES)?;
    let (mut numbers, mut next, mut count) = (ListBuilder::default(), from.clone(), 0_i64);
    while arithmetic::compare(&next, to)?.is_some_and(|ordering| ordering != direction) {
        numbers.push(next);
        count += 1;
        next = arithmetic::add(from, &arithmetic::multiply(&count.into(), &step)?)?;
        maybe_quit()?;
    }
    Ok(numbers.finish())
}

/// Return a copy of the conses of TREE, and with VECTORS-AND-RECORDS of those too.
#[primitive]
fn copy_tree(tree: &Value, vectors_and_records: Flag) -> Result<Value> {
    crate::eval::stack::check()?;
    if tree.as_slots().is_some() && vectors_and_records {
        let copy = super::sequence::copy_sequence(tree)?;
        for slot in copy.as_slots().into_iter().flat_map(|slots| slots.iter()) {
            slot.set(copy_tree(&slot.get(), true)?);
        }
        return Ok(copy);
    }
    let mut copy = ListBuilder::default();
    for tail in tree.tails().take_while(|_| tree.is_cons()) {
        let tail = tail?;
        copy.push(copy_tree(&tail.car(), vectors_and_records)?);
        if !tail.cdr().is_cons() {
            return Ok(copy.finish_with(copy_tree(&tail.cdr(), vectors_and_records)?));
        }
    }
    Ok(tree.clone())
}
