//! Vectors and records.

use std::ops::Deref;

use crate::prelude::*;
use crate::value::check_allocation;

/// The elements of a vector or record.
pub struct Slots(Box<[ValueCell]>);

impl Slots {
    fn new(values: impl IntoIterator<Item = Value>) -> Slots {
        Slots(values.into_iter().map(ValueCell::new).collect())
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        self.0.iter().map(ValueCell::get)
    }
}

impl Deref for Slots {
    type Target = [ValueCell];

    #[inline(always)]
    fn deref(&self) -> &[ValueCell] {
        &self.0
    }
}

macro_rules! slot_type {
    ($ty:ident, $name:literal, $predicate:literal) => {
        pub struct $ty(Slots);

        class!(container $ty, $name, $predicate);

        impl $ty {
            pub fn new(values: impl IntoIterator<Item = Value>) -> Gc<$ty> {
                Gc::new($ty(Slots::new(values)))
            }
        }

        impl Object for $ty {
            fn trace(&self, tracer: &mut Tracer) {
                self.iter().for_each(|slot| tracer.cell(slot));
            }

            fn clear(&self) {
                self.iter().for_each(|slot| slot.set(NIL));
            }
        }

        impl Deref for $ty {
            type Target = Slots;

            #[inline(always)]
            fn deref(&self) -> &Slots {
                &self.0
            }
        }
    };
}

slot_type!(Vector, "vector", "vectorp");
slot_type!(Record, "record", "recordp");

impl Value {
    /// The elements of a vector or record.
    #[inline(always)]
    pub fn as_slots(&self) -> Option<&Slots> {
        match self.downcast::<Vector>() {
            Some(vector) => Some(&vector.0),
            None => self.downcast::<Record>().map(|record| &record.0),
        }
    }
}

/// Return a vector of OBJECTS.
#[primitive]
fn vector(objects: &[Value]) -> Gc<Vector> {
    Vector::new(objects.iter().cloned())
}

/// Return a vector of LENGTH elements, each INIT.
#[primitive]
fn make_vector(length: usize, init: Value) -> Result<Gc<Vector>> {
    check_allocation(length, size_of::<Value>())?;
    Ok(Vector::new(std::iter::repeat_n(init, length)))
}

/// Return a record of TYPE with SLOTS.
#[primitive]
fn record(r#type: Value, slots: &[Value]) -> Gc<Record> {
    Record::new(std::iter::once(r#type).chain(slots.iter().cloned()))
}

/// Return a record of TYPE with SLOTS slots, each INIT.
#[primitive]
fn make_record(r#type: Value, slots: usize, init: Value) -> Result<Gc<Record>> {
    check_allocation(slots, size_of::<Value>())?;
    Ok(Record::new(std::iter::once(r#type).chain(std::iter::repeat_n(init, slots))))
}

/// Return OBJECT, or signal `wrong-type-argument' unless it is a record of TYPE or of a type that includes it.
#[primitive(name = "cl--checked-record")]
fn checked_record(object: &Value, r#type: &Value) -> Result<Value> {
    let tag = object.downcast::<Record>().and_then(|record| record.values().next()).unwrap_or(NIL);
    let is_of_type =
        tag == *r#type || tag.as_symbol().is_some_and(|tag| tag.get(&sym!("cl--lineage")).contains(r#type));
    if is_of_type { Ok(object.clone()) } else { Err(signal!("wrong-type-argument", r#type, object)) }
}
