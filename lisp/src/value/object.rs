//! Heap objects other than conses, including the types that a host adds.

use std::marker::PhantomData;
use std::ops::Deref;

use super::heap::{Counts, heap};
use super::{TAG_MASK, TAG_OBJECT, Value, ValueCell};
use crate::error::Result;
use crate::eval::Callable;

/// The behaviour of an object type. Declare the type itself with [`class!`](crate::class).
pub trait Object: 'static {
    /// Reports the values that the object owns, each exactly once. One that is left out is merely never collected.
    fn trace(&self, _tracer: &mut Tracer) {}

    /// Drops the values that can be changed after creation, to break a cycle that has become garbage.
    fn clear(&self) {}

    /// What to print after the type's name in `#<...>`.
    fn describe(&self) -> String {
        String::new()
    }

    /// Whether the object is `equal` to `other`, which is not `eq` to it.
    fn equals(&self, _other: &Value) -> Result<bool> {
        Ok(false)
    }

    /// The number that the object stands for in arithmetic, as a marker does.
    fn as_integer(&self) -> Option<Result<i64>> {
        None
    }

    /// What `value<` compares in place of the object.
    fn sort_key(&self) -> Value {
        super::NIL
    }

    fn as_callable(&self) -> Option<&dyn Callable> {
        None
    }
}

/// Receives the values that an object owns.
pub struct Tracer<'a>(pub(super) &'a mut dyn FnMut(&Value));

impl Tracer<'_> {
    pub fn value(&mut self, value: &Value) {
        (self.0)(value);
    }

    pub fn cell(&mut self, cell: &ValueCell) {
        (self.0)(&cell.get());
    }
}

/// The run-time description of an object type.
pub struct Class {
    pub name: &'static str,
    pub predicate: &'static str,
    /// Whether objects hold values from birth, so that the collector must know them.
    is_container: bool,
    pub(super) free: unsafe fn(*mut Header),
    pub(super) object: fn(*const Header) -> *const dyn Object,
}

impl Class {
    #[doc(hidden)]
    pub const fn of<O: Object>(name: &'static str, predicate: &'static str, is_container: bool) -> Class {
        Class {
            name,
            predicate,
            is_container,
            // SAFETY: only called on an unreferenced object of this class, which `Gc::new` boxed.
            free: |header| drop(unsafe { Box::from_raw(header.cast::<Boxed<O>>()) }),
            object: |header| header.wrapping_byte_add(std::mem::offset_of!(Boxed<O>, object)).cast::<O>(),
        }
    }
}

/// Links a Rust type to its class.
///
/// # Safety
/// `class` must return a `Class::of::<Self>` that no other type returns. [`class!`](crate::class) sees to that.
pub unsafe trait Classed: Object {
    fn class() -> &'static Class;
}

/// Makes a type a Lisp type: `class!(container Buffer, "buffer", "bufferp")`, or `leaf` if it holds no values.
#[macro_export]
macro_rules! class {
    (container $($rest:tt)*) => { $crate::class!(@true, $($rest)*); };
    (leaf $($rest:tt)*) => { $crate::class!(@false, $($rest)*); };
    (@$is_container:literal, $ty:ty, $name:literal, $predicate:literal) => {
        const _: () = {
            static CLASS: $crate::value::Class = $crate::value::Class::of::<$ty>($name, $predicate, $is_container);
            // SAFETY: the static describes this type and belongs to this implementation alone.
            unsafe impl $crate::value::Classed for $ty {
                #[inline(always)]
                fn class() -> &'static $crate::value::Class {
                    &CLASS
                }
            }
        };
    };
}

#[repr(C)]
pub(super) struct Header {
    pub(super) counts: Counts,
    pub(super) class: &'static Class,
}

#[repr(C)]
struct Boxed<O> {
    header: Header,
    object: O,
}

/// A value known to be an object of type `O`.
#[repr(transparent)]
pub struct Gc<O>(Value, PhantomData<O>);

impl<O: Classed> Gc<O> {
    #[inline]
    pub fn new(object: O) -> Gc<O> {
        let header = Header { counts: Counts::new(1), class: O::class() };
        let address = Box::into_raw(Box::new(Boxed { header, object })) as usize;
        let value = Value(address | TAG_OBJECT, PhantomData);
        if O::class().is_container {
            value.track();
        }
        Gc(value, PhantomData)
    }
}

impl<O> Gc<O> {
    #[inline(always)]
    pub fn value(&self) -> &Value {
        &self.0
    }
}

impl<O> Deref for Gc<O> {
    type Target = O;

    #[inline(always)]
    fn deref(&self) -> &O {
        // SAFETY: a `Gc<O>` is only made from an object of class `O`, which it keeps alive.
        unsafe { &(*((self.0.0 - TAG_OBJECT) as *const Boxed<O>)).object }
    }
}

impl<O> Clone for Gc<O> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Gc(self.0.clone(), PhantomData)
    }
}

impl<O> PartialEq for Gc<O> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<O> From<Gc<O>> for Value {
    #[inline(always)]
    fn from(object: Gc<O>) -> Value {
        object.0
    }
}

impl Value {
    #[inline(always)]
    pub(super) fn header(&self) -> Option<&Header> {
        // SAFETY: the tag says that the word is an object, kept alive by `self`.
        (self.0 & TAG_MASK == TAG_OBJECT).then(|| unsafe { &*((self.0 - TAG_OBJECT) as *const Header) })
    }

    #[inline(always)]
    pub fn class(&self) -> Option<&'static Class> {
        self.header().map(|header| header.class)
    }

    #[inline(always)]
    pub fn is<O: Classed>(&self) -> bool {
        self.class().is_some_and(|class| std::ptr::eq(class, O::class()))
    }

    #[inline(always)]
    pub fn downcast<O: Classed>(&self) -> Option<&Gc<O>> {
        // SAFETY: `Gc` is a transparent wrapper, and the class was checked.
        self.is::<O>().then(|| unsafe { &*std::ptr::from_ref(self).cast::<Gc<O>>() })
    }

    #[inline]
    pub fn as_object(&self) -> Option<&dyn Object> {
        // SAFETY: the class finds the object behind its own header, and `self` keeps it alive.
        self.class().map(|class| unsafe { &*(class.object)((self.0 - TAG_OBJECT) as *const Header) })
    }

    /// Makes a leaf object known to the collector, now that it holds values or is held weakly.
    #[inline]
    pub fn track(&self) {
        if let Some(header) = self.header() {
            heap().track(header);
        }
    }
}
