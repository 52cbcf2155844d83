//! Conversions between Lisp values and the Rust types in primitives' signatures.

use super::{Classed, Cons, Gc, MOST_NEGATIVE_FIXNUM, MOST_POSITIVE_FIXNUM, NIL, T, Value};
use crate::error::{Error, Result};
use crate::number::Number;
use crate::symbol::Symbol;
use crate::text::{Char, MAX_CHAR, Str, Text};

/// An optional argument that matters only as nil or not.
pub type Flag = bool;
/// An optional argument of any type, nil when it is left out.
pub type OrNil<'a> = &'a Value;
/// A required argument that may be nil.
pub type Nullable<V> = Option<V>;

/// A type that a Lisp value converts to, or else signals `wrong-type-argument`.
pub trait FromValue<'a>: Sized {
    fn from_value(value: &'a Value) -> Result<Self>;
}

impl Value {
    #[inline(always)]
    pub fn to<'a, V: FromValue<'a>>(&'a self) -> Result<V> {
        V::from_value(self)
    }

    #[inline]
    pub fn as_natural(&self) -> Option<usize> {
        usize::try_from(self.as_fixnum()?).ok()
    }

    #[inline]
    pub fn as_char(&self) -> Option<Char> {
        Char::try_from(self.as_fixnum()?).ok().filter(|&c| c <= MAX_CHAR)
    }
}

macro_rules! from_value {
    ($lifetime:lifetime: $($ty:ty => $predicate:literal, $extract:expr;)*) => {$(
        impl<$lifetime> FromValue<$lifetime> for $ty {
            #[inline(always)]
            fn from_value(value: &$lifetime Value) -> Result<Self> {
                let extract: fn(&$lifetime Value) -> Option<Self> = $extract;
                extract(value).ok_or_else(|| Error::wrong_type($predicate, value))
            }
        }
    )*};
}

from_value! { 'a:
    &'a Value => "t", Some;
    Value => "t", |value| Some(value.clone());
    bool => "t", |value| Some(value.is_true());
    i64 => "fixnump", Value::as_fixnum;
    usize => "wholenump", Value::as_natural;
    Char => "characterp", Value::as_char;
    f64 => "numberp", |value| Number::of(value).map(|number| number.to_float());
    &'a Cons => "consp", Value::as_cons;
    &'a Symbol => "symbolp", Value::as_symbol;
    Symbol => "symbolp", |value| value.as_symbol().cloned();
    String => "stringp", |value| value.as_string().map(|string| string.text().to_string());
}

impl<'a, O: Classed> FromValue<'a> for &'a Gc<O> {
    #[inline(always)]
    fn from_value(value: &'a Value) -> Result<Self> {
        value.downcast().ok_or_else(|| Error::wrong_type(O::class().predicate, value))
    }
}

impl<O: Classed> FromValue<'_> for Gc<O> {
    #[inline(always)]
    fn from_value(value: &Value) -> Result<Self> {
        value.to::<&Gc<O>>().cloned()
    }
}

impl<'a, V: FromValue<'a>> FromValue<'a> for Option<V> {
    #[inline(always)]
    fn from_value(value: &'a Value) -> Result<Self> {
        if value.is_nil() { Ok(None) } else { V::from_value(value).map(Some) }
    }
}

macro_rules! into_value {
    ($($ty:ty => $convert:expr;)*) => {$(
        impl From<$ty> for Value {
            #[inline(always)]
            fn from(source: $ty) -> Value {
                let convert: fn($ty) -> Value = $convert;
                convert(source)
            }
        }
    )*};
}

into_value! {
    () => |()| NIL;
    bool => |truth| if truth { T } else { NIL };
    i64 => |n| if (MOST_NEGATIVE_FIXNUM..=MOST_POSITIVE_FIXNUM).contains(&n) { Value::fixnum(n) } else { big(n) };
    i32 => |n| Value::fixnum(n.into());
    u32 => |n| Value::fixnum(n.into());
    u8 => |n| Value::fixnum(n.into());
    char => |c| Value::fixnum(c as i64);
    usize => |n| Value::from(n as u64);
    u64 => |n| if n <= MOST_POSITIVE_FIXNUM as u64 { Value::fixnum(n as i64) } else { big(n) };
    &Value => Value::clone;
    Cons => |cell| cell.0;
    &Cons => |cell| cell.0.clone();
    Text => |text| Str::from_text(text).into();
    &str => |text| Text::from(text).into();
    String => |text| Text::from(text).into();
}

#[cold]
fn big(n: impl Into<num_bigint::BigInt>) -> Value {
    Value::from(n.into())
}

impl<O> From<&Gc<O>> for Value {
    #[inline(always)]
    fn from(object: &Gc<O>) -> Value {
        object.value().clone()
    }
}

impl<V: Into<Value>> From<Option<V>> for Value {
    #[inline(always)]
    fn from(option: Option<V>) -> Value {
        option.map_or(NIL, Into::into)
    }
}

impl<V: Into<Value>> From<Vec<V>> for Value {
    fn from(items: Vec<V>) -> Value {
        items.into_iter().rev().fold(NIL, |rest, item| super::cons(item, rest))
    }
}
