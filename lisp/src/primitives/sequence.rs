//! What lists and arrays have in common.

use std::ops::Range;

use super::lists;
use crate::data::bool_vector::BoolVector;
use crate::data::char_table::CharTable;
use crate::data::vector::{Record, Vector};
use crate::eval::closure::Closure;
use crate::prelude::*;
use crate::text::MAX_CHAR;

/// Calls `visit` with each element of a list, vector, string or bool-vector.
#[inline]
pub fn for_each(sequence: &Value, mut visit: impl FnMut(Value) -> Result<()>) -> Result<()> {
    if sequence.is_list() {
        return sequence.elements().try_for_each(|element| visit(element?));
    }
    if sequence.is::<CharTable>() || sequence.is::<Record>() {
        return Err(Error::wrong_type("sequencep", sequence));
    }
    (0..length(sequence)?).try_for_each(|index| visit(aref(sequence, &index.into())?))
}

pub fn to_vec(sequence: &Value) -> Result<Vec<Value>> {
    let mut elements = Vec::new();
    for_each(sequence, |element| {
        elements.push(element);
        Ok(())
    })
    .map(|()| elements)
}

/// A sequence of `elements` that is of the same kind as `model`.
fn like(model: &Value, elements: Vec<Value>) -> Result<Value> {
    Ok(if let Some(string) = model.as_string() {
        let mut text = string.text().empty_like();
        elements.iter().try_for_each(|element| element.to().map(|c| text.push_element(c)))?;
        text.into()
    } else if model.is::<BoolVector>() {
        BoolVector::from_bits(elements.iter().map(Value::is_true)).into()
    } else if model.is::<Vector>() {
        Vector::new(elements).into()
    } else {
        elements.into()
    })
}

/// The indices between `from` and `to` in an array, where nil is an end and a negative index counts from the back.
pub fn index_range(array: &Value, length: usize, from: &Value, to: &Value) -> Result<Range<usize>> {
    let resolve = |index: &Value, default: usize| match index.as_fixnum() {
        Some(index) => Ok(if index < 0 { index + length as i64 } else { index }),
        None if index.is_nil() => Ok(default as i64),
        None => Err(Error::wrong_type("integerp", index)),
    };
    match (resolve(from, 0)?, resolve(to, length)?) {
        (start @ 0.., end) if start <= end && end <= length as i64 => Ok(start as usize..end as usize),
        _ => Err(signal!("args-out-of-range", array, from, to)),
    }
}

/// Return the number of elements in SEQUENCE.
#[primitive]
pub fn length(sequence: &Value) -> Result<usize> {
    if sequence.is_list() {
        sequence.tails().try_fold(0, |count, tail| tail.map(|_| count + 1))
    } else if let Some(string) = sequence.as_string() {
        Ok(string.len())
    } else if let Some(slots) = sequence.as_slots() {
        Ok(slots.len())
    } else if let Some(bits) = sequence.downcast::<BoolVector>() {
        Ok(bits.len())
    } else if let Some(closure) = sequence.downcast::<Closure>() {
        Ok(closure.slots().len())
    } else if sequence.is::<CharTable>() {
        Ok(MAX_CHAR as usize)
    } else {
        Err(Error::wrong_type("sequencep", sequence))
    }
}

/// Compares the length of `sequence` with `count`, walking no more of a list than it must.
fn compare_length(sequence: &Value, count: i64) -> Result<std::cmp::Ordering> {
    let enough = usize::try_from(count + 1).unwrap_or(0);
    let length = if sequence.is_cons() { sequence.iter().take(enough).count() } else { length(sequence)? };
    Ok((length as i64).cmp(&count))
}

/// Return t if SEQUENCE has exactly LENGTH elements.
#[primitive(name = "length=")]
fn length_is(sequence: &Value, length: i64) -> Result<bool> {
    Ok(compare_length(sequence, length)?.is_eq())
}

/// Return t if SEQUENCE has fewer than LENGTH elements.
#[primitive(name = "length<")]
fn is_shorter(sequence: &Value, length: i64) -> Result<bool> {
    Ok(compare_length(sequence, length)?.is_lt())
}

/// Return t if SEQUENCE has more than LENGTH elements.
#[primitive(name = "length>")]
fn is_longer(sequence: &Value, length: i64) -> Result<bool> {
    Ok(compare_length(sequence, length)?.is_gt())
}

/// Return element IDX of ARRAY, counting from zero.
#[primitive]
#[inline]
pub fn aref(array: &Value, idx: &Value) -> Result<Value> {
    let index = idx.to::<i64>()? as usize;
    let element = if let Some(slots) = array.as_slots() {
        slots.get(index).map(ValueCell::get)
    } else if let Some(string) = array.as_string() {
        string.char_at(index).map(Value::from)
    } else if let Some(table) = array.downcast::<CharTable>() {
        Some(table.get(idx.to()?))
    } else if let Some(bits) = array.downcast::<BoolVector>() {
        (index < bits.len()).then(|| bits.get(index).into())
    } else {
        array.downcast::<Closure>().ok_or_else(|| Error::wrong_type("arrayp", array))?.slots().get(index).cloned()
    };
    element.ok_or_else(|| Error::out_of_range(array, idx))
}

/// Store NEWELT as element IDX of ARRAY, and return it.
#[primitive]
fn aset(array: &Value, idx: &Value, newelt: Value) -> Result<Value> {
    let index = idx.to::<i64>()? as usize;
    if let Some(slot) = array.as_slots().and_then(|slots| slots.get(index)) {
        slot.set(newelt.clone());
    } else if let Some(table) = array.downcast::<CharTable>() {
        table.set(idx.to()?, newelt.clone());
    } else if let Some(string) = array.as_string().filter(|string| index < string.len()) {
        string.set_char(index, newelt.to()?)?;
    } else if let Some(bits) = array.downcast::<BoolVector>().filter(|bits| index < bits.len()) {
        bits.set(index, newelt.is_true());
    } else {
        return Err(aref(array, idx).err().unwrap_or_else(|| Error::wrong_type("arrayp", array)));
    }
    Ok(newelt)
}

/// Return element N of SEQUENCE, counting from zero.
#[primitive]
fn elt(sequence: &Value, n: &Value) -> Result<Value> {
    if sequence.is_list() {
        return Ok(lists::nthcdr(n, sequence)?.check_list()?.car());
    }
    if super::types::arrayp(sequence) { aref(sequence, n) } else { Err(Error::wrong_type("sequencep", sequence)) }
}

/// Make every element of ARRAY be ITEM, and return ARRAY.
#[primitive]
fn fillarray(array: &Value, item: &Value) -> Result<Value> {
    if let Some(table) = array.downcast::<CharTable>() {
        table.set_range(0..=MAX_CHAR, item.clone());
        table.default.set(item.clone());
    } else if super::types::arrayp(array) {
        (0..length(array)?).try_for_each(|index| aset(array, &index.into(), item.clone()).map(drop))?;
    } else {
        return Err(Error::wrong_type("arrayp", array));
    }
    Ok(array.clone())
}

/// Return a copy of ARG, a sequence or record, that shares its elements.
#[primitive]
pub fn copy_sequence(arg: &Value) -> Result<Value> {
    if arg.is_list() {
        arg.elements().collect()
    } else if let Some(string) = arg.as_string() {
        Ok(string.text().clone().into())
    } else if let Some(record) = arg.downcast::<Record>() {
        Ok(Record::new(record.values()).into())
    } else if let Some(table) = arg.downcast::<CharTable>() {
        Ok(table.copy().into())
    } else {
        like(arg, to_vec(arg)?)
    }
}

/// Return a copy of SEQ in reverse order.
#[primitive]
fn reverse(seq: &Value) -> Result<Value> {
    if seq.is_list() {
        return seq.elements().try_fold(NIL, |reversed, element| Ok(cons(element?, reversed)));
    }
    like(seq, to_vec(seq)?.into_iter().rev().collect())
}

/// Return SEQ in reverse order, reusing it.
#[primitive]
fn nreverse(seq: &Value) -> Result<Value> {
    if seq.is_string() {
        return reverse(seq);
    }
    if !seq.is_list() {
        let mut reversed = to_vec(seq).map_err(|_| Error::wrong_type("arrayp", seq))?.into_iter().rev().enumerate();
        return reversed
            .try_for_each(|(index, element)| aset(seq, &index.into(), element).map(drop))
            .map(|()| seq.clone());
    }
    let (mut reversed, mut rest) = (NIL, seq.clone());
    while let Some(cell) = rest.as_cons().cloned() {
        rest = cell.cdr();
        if rest == *seq {
            return Err(Error::circular_list(seq));
        }
        cell.set_cdr(reversed);
        reversed = cell.into();
    }
    if rest.is_nil() { Ok(reversed) } else { Err(Error::wrong_type("listp", seq)) }
}

/// Remove the elements of SEQ that are `equal' to ELT, and return the result. A list is changed.
#[primitive]
fn delete(elt: &Value, seq: &Value) -> Result<Value> {
    if seq.is_list() {
        return lists::delete_if(seq, |element| elt.equal(element));
    }
    let kept = lists::delete_if(&to_vec(seq)?.into(), |element| elt.equal(element))?.to_vec()?;
    if kept.len() == length(seq)? { Ok(seq.clone()) } else { like(seq, kept) }
}

/// Return a vector of the elements of SEQUENCES.
#[primitive]
fn vconcat(sequences: &[Value]) -> Result<Gc<Vector>> {
    let mut elements = Vec::new();
    sequences.iter().try_for_each(|sequence| {
        for_each(sequence, |element| {
            elements.push(element);
            Ok(())
        })
    })?;
    Ok(Vector::new(elements))
}

/// Calls `function` on each element, giving the results to `collect`. Elements added on the way are not visited.
#[inline]
fn map(function: &Value, sequence: &Value, mut collect: impl FnMut(Value) -> Result<()>) -> Result<()> {
    if !sequence.is_cons() {
        return for_each(sequence, |element| collect(funcall(function, &[element])?));
    }
    sequence.iter().take(length(sequence)?).try_for_each(|element| collect(funcall(function, &[element])?))
}

/// Return a list of what FUNCTION gives for each element of SEQUENCE.
#[primitive]
fn mapcar(function: &Value, sequence: &Value) -> Result<Value> {
    let mut results = ListBuilder::default();
    map(function, sequence, |result| {
        results.push(result);
        Ok(())
    })?;
    Ok(results.finish())
}

/// Call FUNCTION on each element of SEQUENCE, and return SEQUENCE.
#[primitive]
fn mapc(function: &Value, sequence: &Value) -> Result<Value> {
    map(function, sequence, |_| Ok(())).map(|()| sequence.clone())
}

/// Join, with `nconc', the lists that FUNCTION gives for the elements of SEQUENCE.
#[primitive]
fn mapcan(function: &Value, sequence: &Value) -> Result<Value> {
    lists::nconc(&mapcar(function, sequence)?.to_vec()?)
}

/// Join the strings that FUNCTION gives for the elements of SEQUENCE, with SEPARATOR between them.
#[primitive]
fn mapconcat(function: &Value, sequence: &Value, separator: OrNil) -> Result<Text> {
    let parts = mapcar(function, sequence)?.iter().flat_map(|part| [separator.clone(), part]);
    super::strings::concat(&parts.skip(1).collect::<Vec<_>>())
}
