//! What the attribute macros expand to. Nothing here is for direct use.

use abi_stable::std_types::Tuple2;
use tenon_abi::Declaration;

pub use crate::mode::{MajorMode, MinorMode, Scope};
use crate::prelude::*;
pub use crate::variable::quoted;

#[linkme::distributed_slice]
pub static FUNCTIONS: [Function];

/// Each declares things that are not functions.
#[linkme::distributed_slice]
pub static ITEMS: [fn(&mut Declarations)];

pub struct Function {
    pub name: &'static str,
    /// The fields of its declaration.
    pub fields: &'static [(&'static str, &'static str)],
    pub body: fn(&Editor, &[Value]) -> Result<Value>,
}

impl Function {
    pub(crate) fn declare(&self, all: &mut Declarations) {
        all.add("function", self.name, self.fields);
    }
}

#[derive(Default)]
pub struct Declarations(pub(crate) Vec<Declaration>);

impl Declarations {
    pub fn add(&mut self, kind: &str, name: &str, fields: &[(&str, &str)]) {
        let fields = fields.iter().map(|&(key, value)| Tuple2(key.into(), value.into())).collect();
        self.0.push(Declaration { kind: kind.into(), name: name.into(), fields });
    }
}

/// Converts one argument of a function; a missing one is nil.
pub fn argument<T: FromLisp>(editor: &Editor, arguments: &[Value], index: usize) -> Result<T> {
    T::from_lisp(editor, arguments.get(index).cloned().unwrap_or_default())
}
