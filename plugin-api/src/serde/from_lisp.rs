//! The deserializer.

use ::serde::de::value::{MapDeserializer, SeqDeserializer};
use ::serde::de::{self, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor};

use super::{Failure, lisp_name};
use crate::convert::lossy;
use crate::prelude::*;

type Read<T> = std::result::Result<T, Failure>;

/// Lisp data can be circular.
const DEPTH_LIMIT: usize = 200;

pub struct Reader<'a> {
    pub editor: &'a Editor,
    pub value: Value,
    pub depth: usize,
}

impl<'a> Reader<'a> {
    fn inner(&self, value: Value) -> Reader<'a> {
        Reader { editor: self.editor, value, depth: self.depth + 1 }
    }

    fn unexpected(&self, expected: &str) -> Failure {
        Failure::custom(format_args!("Expected {expected}, not {}", self.editor.print(&self.value).unwrap_or_default()))
    }

    fn elements(&self) -> Read<Vec<Value>> {
        match self.value.kind() {
            _ if self.depth > DEPTH_LIMIT => Err(Failure::custom("The data are nested too deeply")),
            Kind::Vector => self.editor.call("append", (&self.value, ())).map_err(|_| self.unexpected("a vector")),
            _ => self.value.to(self.editor).map_err(|_| self.unexpected("a list")),
        }
    }
}

/// The one of the Rust `names` that `symbol` stands for, or else its own name.
fn rust_name(symbol: &Value, names: &[&str]) -> String {
    let name = lossy(symbol.bytes());
    let name = name.trim_start_matches(':');
    names.iter().find(|known| lisp_name(known) == name).unwrap_or(&name).to_string()
}

impl<'de> IntoDeserializer<'de, Failure> for Reader<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Failure;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match (self.value.kind(), self.value.as_integer()) {
            (_, Some(number)) => visitor.visit_i64(number),
            (Kind::Integer, _) => match self.editor.print(&self.value).unwrap_or_default() {
                digits if let Ok(number) = digits.parse() => visitor.visit_i64(number),
                digits => visitor.visit_u64(digits.parse().map_err(|_| self.unexpected("a 64-bit integer"))?),
            },
            (Kind::Float, _) => visitor.visit_f64(self.value.to(self.editor).unwrap_or(f64::NAN)),
            _ if self.value.is_nil() => visitor.visit_unit(),
            _ if self.value.is_symbol("t") => visitor.visit_bool(true),
            (Kind::String | Kind::Symbol, _) => visitor.visit_string(lossy(self.value.bytes())),
            (Kind::Cons | Kind::Vector, _) => self.deserialize_seq(visitor),
            _ => Err(self.unexpected("plain data")),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_bool(self.value.is_true())
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_char(self.value.to(self.editor).map_err(|_| self.unexpected("a character"))?)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.value.is_string() { visitor.visit_byte_buf(self.value.bytes()) } else { self.deserialize_any(visitor) }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        if self.value.is_nil() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        SeqDeserializer::new(self.elements()?.into_iter().map(|element| self.inner(element))).deserialize_any(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let entries = self.elements()?.into_iter().map(|entry| (self.inner(entry.car()), self.inner(entry.cdr())));
        MapDeserializer::new(entries).deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, fields: &[&str], visitor: V) -> Read<V::Value> {
        let items = self.elements()?;
        let pairs = items.chunks_exact(2).map(|pair| (rust_name(&pair[0], fields), self.inner(pair[1].clone())));
        MapDeserializer::new(pairs).deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, variants: &[&str], visitor: V) -> Read<V::Value> {
        let head = if self.value.is_cons() { self.value.car() } else { self.value.clone() };
        if head.kind() != Kind::Symbol || self.depth > DEPTH_LIMIT {
            return Err(self.unexpected("the name of a variant"));
        }
        visitor.visit_enum(Variant(rust_name(&head, variants), self.inner(self.value.cdr())))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    ::serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 str string bytes unit unit_struct tuple tuple_struct identifier
    }
}

struct Variant<'a>(String, Reader<'a>);

impl<'de, 'a> de::EnumAccess<'de> for Variant<'a> {
    type Error = Failure;
    type Variant = Reader<'a>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<(S::Value, Reader<'a>)> {
        Ok((seed.deserialize(IntoDeserializer::<Failure>::into_deserializer(self.0))?, self.1))
    }
}

impl<'de> de::VariantAccess<'de> for Reader<'_> {
    type Error = Failure;

    fn unit_variant(self) -> Read<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Read<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Read<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Read<V::Value> {
        self.deserialize_struct("", fields, visitor)
    }
}
