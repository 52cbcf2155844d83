//! Emacs Lisp: values, reader, printer, evaluator, regexps and the primitives on plain data.
//!
//! Each thread has a Lisp world of its own, set up by [`initialize`]. The crate knows nothing of the editor. A host
//! extends it with [`primitive`] functions, [`variables!`], [`class!`] object types, buffer-local [`symbol::Locals`],
//! [`eval::SavingForm`]s, [`regexp::Haystack`]s and an [`interrupt`] poll.

extern crate self as tenon_lisp;

mod compiler;
pub mod data;
pub mod error;
pub mod eval;
pub mod interrupt;
pub mod library;
pub mod load;
pub mod number;
mod per_thread;
pub mod primitives;
pub mod printer;
pub mod reader;
pub mod regexp;
pub mod symbol;
#[cfg(test)]
mod testing;
pub mod text;
pub mod value;

pub use eval::primitive::{Arity, PRIMITIVES, Primitive, Role, argument};
#[doc(hidden)]
pub use linkme;
pub use value::Value;

/// What nearly every module that defines primitives needs.
pub mod prelude {
    pub use crate::error::{Error, Result};
    pub use crate::eval::funcall;
    pub use crate::interrupt::maybe_quit;
    pub use crate::symbol::{Symbol, bind, intern, with_bindings};
    pub use crate::text::{Char, LispString, Str, Text};
    pub use crate::value::convert::{Flag, FromValue, Nullable, OrNil};
    pub use crate::value::{Cons, Gc, ListBuilder, NIL, Object, T, Tracer, Value, ValueCell, cons};
    pub use crate::{bail, call, class, list, per_thread, signal, sym, symbol, variables};
    pub use tenon_lisp_macros::primitive;
}

/// Defines this thread's primitives, variables and prelude. Call it once, on the stack that will run Lisp.
pub fn initialize() -> error::Result<()> {
    symbol::obarray::initialize();
    eval::stack::measure();
    symbol::definition::define_all();
    interrupt::forward_variables();
    eval::stack::forward_depth_limit();
    eval::primitive::define_all();
    eval::special_form::define_all();
    error::define_standard_conditions();
    library::register()
}
