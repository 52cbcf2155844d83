//! Bool-vectors.

use std::cell::Cell;

use crate::prelude::*;
use crate::value::check_allocation;

/// Bits, eight to a byte from the lowest up. Those beyond the length are zero.
pub struct BoolVector {
    length: usize,
    bytes: Box<[Cell<u8>]>,
}

class!(leaf BoolVector, "bool-vector", "bool-vector-p");

impl Object for BoolVector {
    fn equals(&self, other: &Value) -> Result<bool> {
        Ok(other.downcast::<BoolVector>().is_some_and(|other| self.length == other.length && self.bytes == other.bytes))
    }
}

impl BoolVector {
    /// `length` bits taken from `bytes`, which are padded or cut as needed.
    pub fn from_bytes(length: usize, bytes: impl Iterator<Item = u8>) -> Gc<BoolVector> {
        let vector = BoolVector { length, bytes: vec![Cell::new(0); length.div_ceil(8)].into() };
        vector.overwrite(bytes);
        Gc::new(vector)
    }

    pub fn from_bits(bits: impl ExactSizeIterator<Item = bool>) -> Gc<BoolVector> {
        let vector = BoolVector::from_bytes(bits.len(), std::iter::empty());
        bits.enumerate().for_each(|(index, bit)| vector.set(index, bit));
        vector
    }

    /// Replaces the bytes, and says whether any changed.
    fn overwrite(&self, bytes: impl Iterator<Item = u8>) -> bool {
        let mut has_changed = false;
        for (index, (cell, byte)) in self.bytes.iter().zip(bytes).enumerate() {
            let byte = byte & (0xFF_u16 >> (8 * (index + 1)).saturating_sub(self.length)) as u8;
            has_changed |= cell.replace(byte) != byte;
        }
        has_changed
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> {
        self.bytes.iter().map(Cell::get)
    }

    pub fn bits(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator {
        (0..self.length).map(|index| self.get(index))
    }

    pub fn get(&self, index: usize) -> bool {
        self.bytes[index / 8].get() >> (index % 8) & 1 == 1
    }

    pub fn set(&self, index: usize, bit: bool) {
        self.bytes[index / 8].update(|byte| byte & !(1 << (index % 8)) | u8::from(bit) << (index % 8));
    }
}

type Bits = Gc<BoolVector>;

fn check_lengths(a: &Bits, b: &Bits) -> Result<()> {
    if a.length == b.length { Ok(()) } else { Err(signal!("wrong-length-argument", a.length, b.length)) }
}

/// Combines `a` and `b` into a new vector, or into `target`, which is returned only if it changes.
fn combine(a: &Bits, b: &Bits, target: Option<&Bits>, operation: fn(u8, u8) -> u8) -> Result<Option<Bits>> {
    check_lengths(a, b)?;
    let bytes = a.bytes().zip(b.bytes()).map(|(a, b)| operation(a, b));
    let Some(target) = target else { return Ok(Some(BoolVector::from_bytes(a.length, bytes))) };
    check_lengths(a, target)?;
    Ok(target.overwrite(bytes).then(|| target.clone()))
}

/// Return a bool-vector of LENGTH elements, each t if INIT is non-nil.
#[primitive]
fn make_bool_vector(length: usize, init: bool) -> Result<Bits> {
    check_allocation(length / 8, 1)?;
    Ok(BoolVector::from_bytes(length, std::iter::repeat(if init { 0xFF } else { 0 })))
}

/// Return a bool-vector that says which of OBJECTS are non-nil.
#[primitive]
fn bool_vector(objects: &[Value]) -> Bits {
    BoolVector::from_bits(objects.iter().map(Value::is_true))
}

/// Return A or B. With C, store it there, and return C only if that changes it.
#[primitive]
fn bool_vector_union(a: &Bits, b: &Bits, c: Option<&Bits>) -> Result<Option<Bits>> {
    combine(a, b, c, |a, b| a | b)
}

/// Return A and B. With C, store it there, and return C only if that changes it.
#[primitive]
fn bool_vector_intersection(a: &Bits, b: &Bits, c: Option<&Bits>) -> Result<Option<Bits>> {
    combine(a, b, c, |a, b| a & b)
}

/// Return A xor B. With C, store it there, and return C only if that changes it.
#[primitive]
fn bool_vector_exclusive_or(a: &Bits, b: &Bits, c: Option<&Bits>) -> Result<Option<Bits>> {
    combine(a, b, c, |a, b| a ^ b)
}

/// Return A without B. With C, store it there, and return C only if that changes it.
#[primitive]
fn bool_vector_set_difference(a: &Bits, b: &Bits, c: Option<&Bits>) -> Result<Option<Bits>> {
    combine(a, b, c, |a, b| a & !b)
}

/// Return the complement of A, stored in B if that is given.
#[primitive]
fn bool_vector_not(a: &Bits, b: Option<&Bits>) -> Result<Option<Bits>> {
    Ok(combine(a, a, b, |a, _| !a)?.or(b.cloned()))
}

/// Return t if every element that is t in A is t in B.
#[primitive]
fn bool_vector_subsetp(a: &Bits, b: &Bits) -> Result<bool> {
    check_lengths(a, b).map(|()| a.bytes().zip(b.bytes()).all(|(a, b)| a & !b == 0))
}

/// Return how many elements of A are t.
#[primitive]
fn bool_vector_count_population(a: &Bits) -> usize {
    a.bytes().map(|byte| byte.count_ones() as usize).sum()
}

/// Return how many elements of A in a row, from index I, are B.
#[primitive]
fn bool_vector_count_consecutive(a: &Bits, b: bool, i: usize) -> Result<usize> {
    if i > a.length { Err(Error::out_of_range(a, i)) } else { Ok((i..a.length).take_while(|&i| a.get(i) == b).count()) }
}
