//! Evaluation.
//!
//! Code that runs once is interpreted, so that it sees each macro and `defvar` exactly when GNU Emacs would. A
//! function's second call and a loop's second round run bytecode instead.

mod advice;
mod backquote;
mod call;
pub mod closure;
pub mod control;
mod definition;
mod interpreter;
pub mod macroexpand;
pub mod primitive;
pub mod special_form;
pub mod stack;
mod vm;

pub use call::{Callable, apply_list, funcall, indirect_function, is_function};
pub use interpreter::{Environment, eval};
pub use special_form::{SAVING_FORMS, SavingForm};

pub use interpreter::LEXICAL_BINDING;
pub(crate) use interpreter::{EVAL_IN_ENVIRONMENT, let_binding};
