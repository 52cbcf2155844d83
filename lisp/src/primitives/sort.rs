//! Sorting.

use super::sequence;
use crate::data::vector::Vector;
use crate::prelude::*;

/// Sort SEQ, a list or vector, stably.
/// Called as (sort SEQ LESSP), it sorts in place. Otherwise it takes the keywords `:key', `:lessp' (by default
/// `value<'), `:reverse' and `:in-place', and returns a copy unless the last is non-nil.
#[primitive]
fn sort(seq: &Value, args: &[Value]) -> Result<Value> {
    let (mut key, mut less, mut is_reversed, mut is_in_place) = (&NIL, &NIL, false, false);
    for option in args.chunks(2) {
        match (option[0].as_symbol().map(Symbol::name_bytes), option.get(1)) {
            (_, None) if args.len() == 1 => (less, is_in_place) = (&option[0], true),
            (_, None) => bail!("Invalid argument list"),
            (Some(b":key"), Some(value)) => key = value,
            (Some(b":lessp"), Some(value)) => less = value,
            (Some(b":reverse"), Some(value)) => is_reversed = value.is_true(),
            (Some(b":in-place"), Some(value)) => is_in_place = value.is_true(),
            _ => return Err(signal!("error", "Invalid keyword argument", &option[0])),
        }
    }
    if !seq.is_list() && !seq.is::<Vector>() {
        return Err(Error::wrong_type("list-or-vector-p", seq));
    }
    let mut elements = sequence::to_vec(seq)?;
    if is_reversed {
        elements.reverse();
    }
    let keys = match key.is_nil() {
        true => elements.clone(),
        false => elements.iter().map(|element| call!(key, element)).collect::<Result<_>>()?,
    };
    let mut order: Vec<usize> = (0..elements.len()).collect();
    merge_sort(&mut order, &mut Vec::new(), &|a, b| match less.is_nil() {
        true => maybe_quit().and_then(|()| super::comparison::value_less(&keys[a], &keys[b])),
        false => Ok(call!(less, &keys[a], &keys[b])?.is_true()),
    })?;
    if is_reversed {
        order.reverse();
    }
    let sorted = order.into_iter().map(|index| elements[index].clone());
    match (seq.as_slots(), is_in_place) {
        (Some(_), false) => return Ok(Vector::new(sorted).into()),
        (None, false) => return Ok(sorted.collect()),
        (Some(slots), true) => slots.iter().zip(sorted).for_each(|(slot, element)| slot.set(element)),
        (None, true) => seq.tails().map_while(Result::ok).zip(sorted).for_each(|(cell, element)| cell.set_car(element)),
    }
    Ok(seq.clone())
}

/// The standard library's sorts may panic on an inconsistent order, and cannot stop for an error.
fn merge_sort(
    items: &mut [usize],
    scratch: &mut Vec<usize>,
    is_less: &impl Fn(usize, usize) -> Result<bool>,
) -> Result<()> {
    /// From this length on it pays to test whether the halves are already in order.
    const WORTH_A_TEST: usize = 16;
    let middle = items.len() / 2;
    if middle == 0 {
        return Ok(());
    }
    merge_sort(&mut items[..middle], scratch, is_less)?;
    merge_sort(&mut items[middle..], scratch, is_less)?;
    if items.len() >= WORTH_A_TEST && !is_less(items[middle], items[middle - 1])? {
        return Ok(());
    }
    scratch.clear();
    scratch.extend_from_slice(&items[..middle]);
    let (mut left, mut right) = (0, middle);
    while left < middle {
        let out = left + right - middle;
        if right < items.len() && is_less(items[right], scratch[left])? {
            items[out] = items[right];
            right += 1;
        } else {
            items[out] = scratch[left];
            left += 1;
        }
    }
    Ok(())
}
