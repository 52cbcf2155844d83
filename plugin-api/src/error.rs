//! Errors, which stand for Lisp's signals, throws and quits.

use crate::prelude::*;
use crate::value::host_call;

pub type Result<T> = std::result::Result<T, Error>;

/// A non-local exit on its way out. Pass it on with `?`; to handle one, use [`Editor::attempt`].
pub struct Error(Cause);

enum Cause {
    /// The host's own record of an exit.
    Exit(Value),
    Message {
        condition: &'static str,
        message: String,
    },
}

impl Error {
    /// A plain `error` with this message.
    pub fn new(message: impl Into<String>) -> Error {
        Error(Cause::Message { condition: "error", message: message.into() })
    }

    /// A `user-error`: a mistake in using a command, rather than in a program.
    pub fn user(message: impl Into<String>) -> Error {
        Error(Cause::Message { condition: "user-error", message: message.into() })
    }

    /// A signal of `condition`, with a tuple of data.
    pub fn signal(editor: &Editor, condition: &'static str, data: impl Arguments) -> Error {
        Error::from_object(&editor.cons(editor.symbol(condition), editor.list(data)))
    }

    /// The signal that `(CONDITION . DATA)` stands for, as [`Editor::attempt`] gives it.
    pub fn from_object(object: &Value) -> Error {
        match object.kind() {
            Kind::Cons => Error::from_exit(Value::owning(host_call!(control.make_signal(object.handle())))),
            _ => Error::new("An error must be a list of a condition and its data"),
        }
    }

    /// Says that `value` does not satisfy `predicate`.
    pub fn wrong_type(editor: &Editor, predicate: &'static str, value: &Value) -> Error {
        Error::signal(editor, "wrong-type-argument", (editor.symbol(predicate), value))
    }

    pub(crate) fn from_exit(exit: Value) -> Error {
        Error(Cause::Exit(exit))
    }

    pub(crate) fn into_exit(self, editor: &Editor) -> Value {
        match self.0 {
            Cause::Exit(exit) => exit,
            Cause::Message { condition, message } => Error::signal(editor, condition, (message,)).into_exit(editor),
        }
    }
}

/// Any Rust error becomes a Lisp `error` with its message.
impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Error {
        Error::new(error.to_string())
    }
}

impl std::fmt::Debug for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.0 {
            Cause::Exit(_) => formatter.write_str("a non-local exit from Lisp"),
            Cause::Message { message, .. } => formatter.write_str(message),
        }
    }
}
