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

/// The functions under `#[on_load]`.
#[linkme::distributed_slice]
pub static ON_LOAD: [fn(&Editor) -> Result<()>];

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

impl Declarations {
    /// Declares the top-level forms of `source`, which are the only text there that starts a line with `(`.
    pub fn add_lisp(&mut self, source: &str) {
        for (order, form) in format!("\n{source}").split("\n(").skip(1).enumerate() {
            let (mut words, source) = (form.split_whitespace(), format!("({form}"));
            match (words.next(), words.next()) {
                (Some("defmacro" | "defun"), Some(name)) => self.add("definition", name, &[("source", &source)]),
                _ => self.add("form", &format!("{order:04}"), &[("source", &source)]),
            }
        }
    }
}

/// Converts one argument of a function; a missing one is nil.
#[inline]
pub fn argument<T: FromLisp>(editor: &Editor, arguments: &[Value], index: usize) -> Result<T> {
    T::from_lisp(editor, arguments.get(index).cloned().unwrap_or_default())
}

/// Gives a type the two constructors that a static under one of the attributes is made with.
macro_rules! declared_by_name {
    ($ty:ident, |$name:ident| $make:expr) => {
        impl $ty {
            #[expect(clippy::new_without_default, reason = "only a static's initialiser makes one")]
            pub const fn new() -> $ty {
                let $name = "";
                $make
            }

            #[doc(hidden)]
            pub const fn named(self, $name: &'static str) -> $ty {
                $make
            }
        }
    };
}
pub(crate) use declared_by_name;
