//! Any type that serde knows, as Lisp data.

mod from_lisp;
mod to_lisp;

use ::serde::Serialize;
use ::serde::de::DeserializeOwned;

use crate::prelude::*;

/// Converts a `T` through serde.
///
/// A struct is a plist with a keyword for each field, a map is an alist, and a sequence or tuple is a list. A variant of
/// an enum is a symbol, which is consed onto its data if it has any. Names are in lower case with dashes. `None`,
/// `false` and `()` are nil. A `T` that refuses to be serialized gives nil; [`Editor::serialize`] gives the error.
#[derive(Clone, PartialEq, Debug)]
pub struct Serde<T>(pub T);

impl Editor {
    /// `data` in the shape that [`Serde`] describes.
    pub fn serialize(&self, data: &impl Serialize) -> Result<Value> {
        Ok(data.serialize(to_lisp::Writer(self))?)
    }
}

impl<T: Serialize> IntoLisp for Serde<T> {
    fn into_lisp(self, editor: &Editor) -> Value {
        editor.serialize(&self.0).unwrap_or_default()
    }
}

impl<T: DeserializeOwned> FromLisp for Serde<T> {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Self> {
        Ok(Serde(T::deserialize(from_lisp::Reader { editor, value, depth: 0 })?))
    }
}

type Failure = ::serde::de::value::Error;

/// The Lisp name of a field or variant.
fn lisp_name(rust_name: &str) -> String {
    let mut name = String::new();
    for c in rust_name.chars() {
        name.extend((c.is_uppercase() && !name.is_empty() && !name.ends_with('-')).then_some('-'));
        name.extend(if c == '_' { '-' } else { c }.to_lowercase());
    }
    name
}
