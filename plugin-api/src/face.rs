//! Faces.

use crate::prelude::*;

/// The name of a face. Put it in a static under `#[face]`.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Face(&'static str);

crate::declare::declared_by_name!(Face, |name| Face(name));

impl Face {
    /// A face that is defined elsewhere.
    pub const fn external(name: &'static str) -> Face {
        Face(name)
    }

    /// A copy of `text` that is shown in this face.
    pub fn paint(self, editor: &Editor, text: impl IntoLisp) -> Result<Text> {
        editor.call("propertize", (text, sym("face"), self))
    }
}

impl IntoLisp for Face {
    fn into_lisp(self, editor: &Editor) -> Value {
        editor.symbol(self.0)
    }
}
