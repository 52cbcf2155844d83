//! The serializer.

use ::serde::ser::{self, Serialize, Serializer};

use super::{Failure, lisp_name};
use crate::prelude::*;

type Made<T = Value> = std::result::Result<T, Failure>;

#[derive(Clone, Copy)]
pub struct Writer<'a>(pub &'a Editor);

/// The elements of a list so far.
pub struct List<'a>(Writer<'a>, Vec<Value>);

impl<'a> Writer<'a> {
    fn list(self, variant: Option<&str>) -> Made<List<'a>> {
        Ok(List(self, variant.map(|name| self.0.intern(&lisp_name(name))).into_iter().collect()))
    }
}

macro_rules! scalars {
    ($($method:ident: $ty:ty as $via:ty,)*) => {$(
        fn $method(self, value: $ty) -> Made {
            Ok(<$via>::from(value).into_lisp(self.0))
        }
    )*};
}

impl<'a> Serializer for Writer<'a> {
    type Ok = Value;
    type Error = Failure;
    type SerializeSeq = List<'a>;
    type SerializeTuple = List<'a>;
    type SerializeTupleStruct = List<'a>;
    type SerializeTupleVariant = List<'a>;
    type SerializeMap = List<'a>;
    type SerializeStruct = List<'a>;
    type SerializeStructVariant = List<'a>;

    scalars! {
        serialize_bool: bool as bool, serialize_char: char as char, serialize_str: &str as &str,
        serialize_i8: i8 as i64, serialize_i16: i16 as i64, serialize_i32: i32 as i64, serialize_i64: i64 as i64,
        serialize_u8: u8 as i64, serialize_u16: u16 as i64, serialize_u32: u32 as i64, serialize_u64: u64 as u64,
        serialize_f32: f32 as f64, serialize_f64: f64 as f64,
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Made {
        Ok(self.0.make_bytes(bytes))
    }

    fn serialize_none(self) -> Made {
        Ok(Value::NIL)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Made {
        inner.serialize(self)
    }

    fn serialize_unit(self) -> Made {
        Ok(Value::NIL)
    }

    fn serialize_unit_struct(self, _: &str) -> Made {
        Ok(Value::NIL)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Made {
        Ok(self.0.intern(&lisp_name(variant)))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, inner: &T) -> Made {
        inner.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, _: &str, _: u32, variant: &str, inner: &T) -> Made {
        Ok(self.0.cons(self.0.intern(&lisp_name(variant)), inner.serialize(self)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Made<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple(self, _: usize) -> Made<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Made<List<'a>> {
        self.list(None)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Made<List<'a>> {
        self.list(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Made<List<'a>> {
        self.list(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Made<List<'a>> {
        self.list(None)
    }

    fn serialize_struct_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Made<List<'a>> {
        self.list(Some(variant))
    }
}

impl List<'_> {
    fn push(&mut self, element: &(impl Serialize + ?Sized)) -> Made<()> {
        element.serialize(self.0).map(|element| self.1.push(element))
    }
}

macro_rules! lists {
    ($($kind:ident { $($methods:tt)* })*) => {$(
        impl ser::$kind for List<'_> {
            type Ok = Value;
            type Error = Failure;

            $($methods)*

            fn end(self) -> Made {
                Ok(self.1.into_lisp(self.0.0))
            }
        }
    )*};
}

macro_rules! element {
    ($method:ident) => {
        fn $method<T: Serialize + ?Sized>(&mut self, element: &T) -> Made<()> {
            self.push(element)
        }
    };
}

macro_rules! keyword_field {
    () => {
        fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Made<()> {
            self.1.push(self.0.0.intern(&format!(":{}", lisp_name(name))));
            self.push(value)
        }
    };
}

lists! {
    SerializeSeq { element!(serialize_element); }
    SerializeTuple { element!(serialize_element); }
    SerializeTupleStruct { element!(serialize_field); }
    SerializeTupleVariant { element!(serialize_field); }
    SerializeStruct { keyword_field!(); }
    SerializeStructVariant { keyword_field!(); }
    SerializeMap {
        element!(serialize_key);

        fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Made<()> {
            let entry = self.0.0.cons(self.1.pop(), value.serialize(self.0)?);
            self.1.push(entry);
            Ok(())
        }
    }
}
