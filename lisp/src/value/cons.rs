//! Cons cells.

use std::marker::PhantomData;
use std::ops::Deref;

use super::heap::{Counts, heap};
use super::{NIL, TAG_CONS, TAG_MASK, Value, ValueCell};
use crate::error::{Error, Result};

#[repr(C)]
pub(super) struct ConsCell {
    pub(super) counts: Counts,
    pub(super) car: ValueCell,
    pub(super) cdr: ValueCell,
}

/// A value known to be a cons.
#[repr(transparent)]
#[derive(Clone, PartialEq)]
pub struct Cons(pub(super) Value);

#[inline]
pub fn cons(car: impl Into<Value>, cdr: impl Into<Value>) -> Value {
    Cons::new(car.into(), cdr.into()).0
}

impl Cons {
    #[inline]
    pub fn new(car: Value, cdr: Value) -> Cons {
        Cons(Value(heap().allocate_cons(car, cdr) as usize | TAG_CONS, PhantomData))
    }

    #[inline(always)]
    pub(super) fn cell(&self) -> &ConsCell {
        // SAFETY: the word is a cons, kept alive by `self`.
        unsafe { &*((self.0.0 - TAG_CONS) as *const ConsCell) }
    }

    #[inline(always)]
    pub fn car(&self) -> Value {
        self.cell().car.get()
    }

    #[inline(always)]
    pub fn cdr(&self) -> Value {
        self.cell().cdr.get()
    }

    #[inline(always)]
    pub fn car_is(&self, value: &Value) -> bool {
        self.cell().car.holds(value)
    }

    #[inline(always)]
    pub fn set_car(&self, value: Value) {
        self.cell().car.set(value);
    }

    #[inline(always)]
    pub fn set_cdr(&self, value: Value) {
        self.cell().cdr.set(value);
    }
}

impl Deref for Cons {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.0
    }
}

impl Value {
    #[inline(always)]
    pub fn is_cons(&self) -> bool {
        self.0 & TAG_MASK == TAG_CONS
    }

    #[inline(always)]
    pub fn is_list(&self) -> bool {
        self.is_cons() || self.is_nil()
    }

    #[inline(always)]
    pub fn as_cons(&self) -> Option<&Cons> {
        // SAFETY: `Cons` is a transparent wrapper, and the tag was checked.
        self.is_cons().then(|| unsafe { &*std::ptr::from_ref(self).cast::<Cons>() })
    }

    #[inline(always)]
    pub fn into_cons(self) -> std::result::Result<Cons, Value> {
        if self.is_cons() { Ok(Cons(self)) } else { Err(self) }
    }

    /// The car of a cons, and nil for anything else.
    #[inline(always)]
    pub fn car(&self) -> Value {
        self.as_cons().map_or(NIL, Cons::car)
    }

    /// The cdr of a cons, and nil for anything else.
    #[inline(always)]
    pub fn cdr(&self) -> Value {
        self.as_cons().map_or(NIL, Cons::cdr)
    }

    /// Whether this is a cons whose car is `head`.
    #[inline]
    pub fn starts_with(&self, head: &Value) -> bool {
        self.as_cons().is_some_and(|cell| cell.car_is(head))
    }

    /// The value itself if it is a cons or nil.
    #[inline(always)]
    pub fn check_list(&self) -> Result<&Value> {
        if self.is_list() { Ok(self) } else { Err(Error::wrong_type("listp", self)) }
    }
}
