//! Lisp values.

use std::marker::PhantomData;

use tenon_abi::{Handle, Outcome, kind};

use crate::export::host;
use crate::prelude::*;

/// Any Lisp value. It stays alive while it is held, and cannot leave the editor's thread. `==` is Lisp's `eq`.
#[repr(transparent)]
#[derive(PartialEq, Eq, Hash)]
pub struct Value(Handle, PhantomData<*const ()>);

/// The commonest types of value.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Kind {
    Symbol,
    Integer,
    Float,
    String,
    Cons,
    Vector,
    Other,
}

/// Calls an entry of one of the host's tables.
macro_rules! host_call {
    ($table:ident.$entry:ident($($argument:expr),*)) => {
        match ($crate::export::host().$table().$entry(), ($($argument,)*)) {
            (entry, arguments) => $crate::value::Apply::apply(entry, arguments),
        }
    };
}
pub(crate) use host_call;

/// Calls a host function. Used only by `host_call!`, whose callers hold an `Editor` or a counted `Value`, and so are
/// on the editor's thread, and pass only the handles of values that they hold.
pub(crate) trait Apply<A, R> {
    fn apply(self, arguments: A) -> R;
}

macro_rules! apply {
    ($(($($name:ident: $ty:ident),*))*) => {$(
        impl<R, $($ty),*> Apply<($($ty,)*), R> for unsafe extern "C" fn($($ty),*) -> R {
            #[inline]
            fn apply(self, ($($name,)*): ($($ty,)*)) -> R {
                // SAFETY: see the trait.
                unsafe { self($($name),*) }
            }
        }
    )*};
}

apply!(() (a: A) (a: A, b: B) (a: A, b: B, c: C));

impl Value {
    pub const NIL: Value = Value(Handle::NIL, PhantomData);

    /// Takes over a handle that the host has returned.
    pub(crate) fn owning(handle: Handle) -> Value {
        Value(handle, PhantomData)
    }

    pub(crate) fn from_outcome(outcome: Outcome) -> Result<Value> {
        let value = Value::owning(outcome.handle);
        if outcome.is_exit { Err(Error::from_exit(value)) } else { Ok(value) }
    }

    /// # Safety
    /// The handles must be live for as long as they are borrowed.
    pub(crate) unsafe fn borrow_all(handles: &[Handle]) -> &[Value] {
        // SAFETY: `Value` is a transparent wrapper, and values behind a shared reference are never dropped.
        unsafe { std::slice::from_raw_parts(handles.as_ptr().cast(), handles.len()) }
    }

    pub(crate) fn handles(values: &[Value]) -> &[Handle] {
        // SAFETY: `Value` is a transparent wrapper.
        unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) }
    }

    pub(crate) fn handle(&self) -> Handle {
        self.0
    }

    pub(crate) fn into_handle(self) -> Handle {
        std::mem::ManuallyDrop::new(self).0
    }

    pub fn is_nil(&self) -> bool {
        self.0 == Handle::NIL
    }

    pub fn is_true(&self) -> bool {
        !self.is_nil()
    }

    pub fn kind(&self) -> Kind {
        if self.0.is_inline() {
            return if self.is_nil() { Kind::Symbol } else { Kind::Integer };
        }
        match host_call!(values.kind(self.0)) {
            kind::SYMBOL => Kind::Symbol,
            kind::INTEGER => Kind::Integer,
            kind::FLOAT => Kind::Float,
            kind::STRING => Kind::String,
            kind::CONS => Kind::Cons,
            kind::VECTOR => Kind::Vector,
            _ => Kind::Other,
        }
    }

    /// The value of an integer that is not a bignum.
    pub fn as_integer(&self) -> Option<i64> {
        self.0.as_fixnum()
    }

    /// The bytes of a string or of a symbol's name: UTF-8, with raw bytes as themselves.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        match self.0.as_fixnum() {
            Some(_) => Vec::new(),
            None if self.is_nil() => b"nil".to_vec(),
            None => host_call!(values.text(self.0)).to_vec(),
        }
    }

    /// Whether this is the symbol called `name`.
    pub fn is_symbol(&self, name: &str) -> bool {
        self.kind() == Kind::Symbol && self.bytes() == name.as_bytes()
    }

    /// The car of a cons, and nil for anything else.
    pub fn car(&self) -> Value {
        if self.0.is_inline() { Value::NIL } else { Value::owning(host_call!(values.car(self.0))) }
    }

    /// The cdr of a cons, and nil for anything else.
    pub fn cdr(&self) -> Value {
        if self.0.is_inline() { Value::NIL } else { Value::owning(host_call!(values.cdr(self.0))) }
    }

    /// The elements of a list, up to where it is dotted or comes round again.
    pub fn iter(&self) -> impl Iterator<Item = Value> + use<> {
        let (mut rest, mut landmark, mut steps) = (self.clone(), Handle::NIL, 0_usize);
        std::iter::from_fn(move || {
            let element = (rest.kind() == Kind::Cons && rest.0 != landmark).then(|| rest.car())?;
            steps += 1;
            landmark = if steps.is_power_of_two() { rest.0 } else { landmark };
            rest = rest.cdr();
            Some(element)
        })
    }

    /// The value of the property whose name is `key` in this property list, or nil.
    pub fn plist_get(&self, key: &str) -> Value {
        self.pairs().find(|(name, _)| name.is_symbol(key)).map_or(Value::NIL, |(_, value)| value)
    }

    pub fn is_cons(&self) -> bool {
        self.kind() == Kind::Cons
    }

    pub fn is_string(&self) -> bool {
        self.kind() == Kind::String
    }

    pub fn non_nil(self) -> Option<Value> {
        self.is_true().then_some(self)
    }

    /// The element at `index` of a list, or nil.
    pub fn nth(&self, index: usize) -> Value {
        self.iter().nth(index).unwrap_or_default()
    }

    /// Whether this list has `element` itself.
    pub fn contains(&self, element: &Value) -> bool {
        self.iter().any(|other| other == *element)
    }

    /// The first element of this alist whose car is `key` itself.
    pub fn assq(&self, key: &Value) -> Option<Value> {
        self.iter().find(|entry| entry.is_cons() && entry.car() == *key)
    }

    /// The names and values of this property list.
    pub fn pairs(&self) -> impl Iterator<Item = (Value, Value)> + use<> {
        let mut items = self.iter();
        std::iter::from_fn(move || items.next().zip(items.next()))
    }

    /// Converts the value, or signals `wrong-type-argument`.
    pub fn to<T: FromLisp>(&self, editor: &Editor) -> Result<T> {
        T::from_lisp(editor, self.clone())
    }
}

impl Clone for Value {
    #[inline]
    fn clone(&self) -> Value {
        if !self.0.is_inline() {
            host_call!(values.retain(self.0));
        }
        Value::owning(self.0)
    }
}

impl Drop for Value {
    #[inline]
    fn drop(&mut self) {
        if !self.0.is_inline() {
            host_call!(values.release(self.0));
        }
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::NIL
    }
}

/// The entries that borrow a slice, whose types are generic over its lifetime and so beyond `host_call!`.
impl Editor {
    /// The interned symbol called `name`.
    pub fn intern(&self, name: &str) -> Value {
        // SAFETY: an `Editor` is only found on the editor's thread.
        Value::owning(unsafe { host().values().intern()(name.into()) })
    }

    pub(crate) fn make_text(&self, bytes: &[u8]) -> Value {
        // SAFETY: as in `intern`.
        Value::owning(unsafe { host().values().make_text()(bytes.into()) })
    }

    pub(crate) fn make_bytes(&self, bytes: &[u8]) -> Value {
        // SAFETY: as in `intern`.
        Value::owning(unsafe { host().values().make_bytes()(bytes.into()) })
    }

    /// Calls `function` with a slice of values.
    pub fn apply(&self, function: &Value, arguments: &[Value]) -> Result<Value> {
        // SAFETY: as in `intern`; the handles are borrowed from live values.
        Value::from_outcome(unsafe { host().control().call()(function.0, Value::handles(arguments).into()) })
    }
}
