//! The Lisp value: one tagged word that counts its references.

pub mod collector;
mod cons;
pub mod convert;
pub mod equality;
mod heap;
mod list;
mod object;

use std::cell::UnsafeCell;
use std::marker::PhantomData;

pub use cons::{Cons, cons};
pub use heap::check_allocation;
pub use list::{ListBuilder, Tails};
pub use object::{Class, Classed, Gc, Object, Tracer};

const TAG_MASK: usize = 0b11;
const TAG_SYMBOL: usize = 0b00;
const TAG_CONS: usize = 0b01;
const TAG_FIXNUM: usize = 0b10;
const TAG_OBJECT: usize = 0b11;

pub const MOST_POSITIVE_FIXNUM: i64 = (1 << 61) - 1;
pub const MOST_NEGATIVE_FIXNUM: i64 = -(1 << 61);

pub const NIL: Value = Value::permanent_symbol(0);
pub const T: Value = Value::permanent_symbol(1);
/// The content of a void variable. Lisp never sees it.
pub(crate) const UNBOUND: Value = Value::permanent_symbol(2);
/// The content of a slot that is not in use. Lisp never sees it.
pub(crate) const ABSENT: Value = Value::permanent_symbol(3);

/// Any Lisp value. `==` is Lisp's `eq`.
///
/// The low two bits say what the rest is: an index into the table of permanent symbols, a fixnum, or the address
/// of a cons or of another object. Only the last two are counted, and both start with their count.
#[repr(transparent)]
#[derive(PartialEq, Eq, Hash)]
pub struct Value(usize, PhantomData<*const ()>);

impl Value {
    pub(crate) const fn permanent_symbol(index: usize) -> Value {
        Value(index << 2 | TAG_SYMBOL, PhantomData)
    }

    #[inline(always)]
    pub(crate) fn permanent_symbol_index(&self) -> Option<usize> {
        (self.0 & TAG_MASK == TAG_SYMBOL).then_some(self.0 >> 2)
    }

    /// The fixnum `n`, which must be in range; `Value::from` also makes bignums.
    #[inline(always)]
    pub const fn fixnum(n: i64) -> Value {
        Value((n << 2) as usize | TAG_FIXNUM, PhantomData)
    }

    #[inline(always)]
    pub fn as_fixnum(&self) -> Option<i64> {
        (self.0 & TAG_MASK == TAG_FIXNUM).then_some(self.0 as i64 >> 2)
    }

    #[inline(always)]
    pub fn is_nil(&self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn is_true(&self) -> bool {
        self.0 != 0
    }

    /// `None` for nil.
    #[inline]
    pub fn non_nil(self) -> Option<Value> {
        self.is_true().then_some(self)
    }

    /// The word itself, equal for two values exactly when they are `eq`.
    #[inline(always)]
    pub fn bits(&self) -> usize {
        self.0
    }

    /// Gives up the value without releasing its reference.
    #[inline(always)]
    pub fn into_bits(self) -> usize {
        std::mem::ManuallyDrop::new(self).0
    }

    /// Takes back a reference that [`Value::into_bits`] gave up.
    ///
    /// # Safety
    /// `bits` must stand for a live value of this thread, and the caller must own one reference to it.
    #[inline(always)]
    pub unsafe fn from_bits(bits: usize) -> Value {
        Value(bits, PhantomData)
    }

    #[inline(always)]
    fn counts(&self) -> Option<&heap::Counts> {
        // SAFETY: an odd word is the address of a live cons or object, and both begin with `Counts`.
        (self.0 & 1 == 1).then(|| unsafe { &*((self.0 & !TAG_MASK) as *const heap::Counts) })
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if let Some(counts) = self.counts() {
            counts.retain();
        }
        Value(self.0, PhantomData)
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if self.counts().is_some_and(heap::Counts::release) {
            // SAFETY: the last reference has just gone.
            unsafe { heap::free(self.0) }
        }
    }
}

impl Default for Value {
    fn default() -> Value {
        NIL
    }
}

/// A mutable place for a value. It never lends out its content, so it can be set at any time.
#[repr(transparent)]
#[derive(Default)]
pub struct ValueCell(UnsafeCell<Value>);

impl ValueCell {
    #[inline(always)]
    pub const fn new(value: Value) -> ValueCell {
        ValueCell(UnsafeCell::new(value))
    }

    #[inline(always)]
    pub fn get(&self) -> Value {
        // SAFETY: cloning runs no other code, so nothing sets the cell while it is borrowed.
        unsafe { (*self.0.get()).clone() }
    }

    #[inline(always)]
    pub fn replace(&self, value: Value) -> Value {
        // SAFETY: no reference to the content outlives a method of this type.
        unsafe { std::ptr::replace(self.0.get(), value) }
    }

    #[inline(always)]
    pub fn set(&self, value: Value) {
        self.replace(value);
    }

    #[inline(always)]
    pub fn take(&self) -> Value {
        self.replace(NIL)
    }

    /// Whether the content is `eq` to `value`, without touching any count.
    #[inline(always)]
    pub fn holds(&self, value: &Value) -> bool {
        // SAFETY: this only copies the word.
        unsafe { (*self.0.get()).0 == value.0 }
    }
}

impl Clone for ValueCell {
    fn clone(&self) -> ValueCell {
        ValueCell::new(self.get())
    }
}
