//! Rust values that Lisp holds.

use std::any::Any;
use std::ops::Deref;
use std::rc::Rc;

use abi_stable::std_types::RSlice;
use tenon_abi::{Handle, Object, Opaque, Outcome, Visitor};

use crate::prelude::*;
use crate::value::host_call;

/// A Rust value inside a Lisp object, which Lisp can store and pass back but not look into.
///
/// It is shared, so use a `Cell` or `RefCell` for what changes. It is dropped some time after the last reference to it.
/// The Lisp values in it live as long as it does, so one that refers back to it is never freed.
pub struct Held<T> {
    object: Value,
    data: Rc<T>,
}

type Call = unsafe extern "C" fn(Opaque, RSlice<'_, Handle>) -> Outcome;

/// A Lisp object whose `data` is a box of `payload`.
pub(crate) fn make(payload: Rc<dyn Any>, call: Option<Call>) -> Value {
    let data = Opaque(Box::into_raw(Box::new(payload)).cast());
    Value::owning(host_call!(values.make_object(Object { data, drop: FREE, trace, call })))
}

/// # Safety
/// `data` must be that of a live object that `make` has made.
pub(crate) unsafe fn payload(data: Opaque) -> Rc<dyn Any> {
    // SAFETY: the caller vouches for it.
    unsafe { &*data.0.cast::<Rc<dyn Any>>() }.clone()
}

/// A static has one address, so this tells the library's own objects from other plugins'.
static FREE: unsafe extern "C" fn(Opaque) = free;

unsafe extern "C" fn free(data: Opaque) {
    // SAFETY: the host frees an object once, when no call of it is running.
    let payload = std::panic::AssertUnwindSafe(unsafe { Box::from_raw(data.0.cast::<Rc<dyn Any>>()) });
    std::panic::catch_unwind(move || drop(payload)).ok();
}

/// What a Rust value holds cannot be seen.
extern "C" fn trace(_: Opaque, _: Visitor) {}

impl<T: 'static> Held<T> {
    pub fn new(_: &Editor, data: T) -> Held<T> {
        let data = Rc::new(data);
        Held { object: make(data.clone(), None), data }
    }
}

/// After the plugin is reloaded, an object that the old code made no longer converts.
impl<T: 'static> FromLisp for Held<T> {
    fn from_lisp(editor: &Editor, object: Value) -> Result<Held<T>> {
        let found = host_call!(runtime.object(object.handle())).into_option();
        let own = found.filter(|found| std::ptr::fn_addr_eq(found.drop, FREE));
        // SAFETY: only `make` uses this library's `FREE`, and `object` keeps its data alive.
        match own.and_then(|own| unsafe { payload(own.data) }.downcast().ok()) {
            Some(data) => Ok(Held { object, data }),
            None => Err(Error::wrong_type(editor, std::any::type_name::<T>(), &object)),
        }
    }
}

impl<T> IntoLisp for Held<T> {
    fn into_lisp(self, _: &Editor) -> Value {
        self.object
    }
}

impl<T> Clone for Held<T> {
    fn clone(&self) -> Held<T> {
        Held { object: self.object.clone(), data: self.data.clone() }
    }
}

impl<T> Deref for Held<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.data
    }
}
