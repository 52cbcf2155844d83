//! Non-local exits: signals and throws.

use std::fmt;

use crate::prelude::*;

pub type Result<V> = std::result::Result<V, Error>;

/// A signal or a throw on its way to a handler.
#[derive(Clone)]
pub struct Error(Box<Exit>);

#[derive(Clone)]
pub enum Exit {
    Signal(Signal),
    Throw { tag: Value, value: Value },
}

#[derive(Clone)]
pub struct Signal {
    /// `(CONDITION . DATA)`.
    pub object: Value,
    /// Whether `handler-bind` handlers and the debugger have had their turn.
    pub(crate) is_dispatched: bool,
    /// How many handlers, counted from the outermost, may catch it.
    pub(crate) visible_handlers: usize,
    /// The calls in progress, innermost first, if no Lisp handler was waiting for the signal.
    pub backtrace: Value,
}

/// An [`Error`] that signals the named condition with the given data.
#[macro_export]
macro_rules! signal {
    ($condition:literal $(, $datum:expr)* $(,)?) => {
        $crate::error::Error::named($condition, $crate::list![$($datum),*])
    };
}

/// Returns a plain `error` with a formatted message.
#[macro_export]
macro_rules! bail {
    ($($format:tt)*) => { return Err($crate::error::Error::message(format!($($format)*))) };
}

impl Error {
    #[cold]
    pub fn from_object(object: Value) -> Error {
        Error(Box::new(Exit::Signal(Signal {
            object,
            is_dispatched: false,
            visible_handlers: usize::MAX,
            backtrace: NIL,
        })))
    }

    #[cold]
    pub fn named(condition: &str, data: Value) -> Error {
        Error::from_object(cons(intern(condition), data))
    }

    pub(crate) fn throw(tag: Value, value: Value) -> Error {
        Error(Box::new(Exit::Throw { tag, value }))
    }

    #[cold]
    pub fn message(message: impl Into<Value>) -> Error {
        signal!("error", message)
    }

    #[cold]
    pub fn wrong_type(predicate: &str, value: &Value) -> Error {
        signal!("wrong-type-argument", intern(predicate), value)
    }

    #[cold]
    pub fn out_of_range(first: impl Into<Value>, second: impl Into<Value>) -> Error {
        signal!("args-out-of-range", first, second)
    }

    #[cold]
    pub fn circular_list(list: &Value) -> Error {
        signal!("circular-list", list)
    }

    #[cold]
    pub fn memory_full() -> Error {
        Error::message("Memory exhausted")
    }

    /// The `file-error` for `error`, which happened while doing `action` to `file`.
    #[cold]
    pub fn file(action: &str, error: &std::io::Error, file: impl Into<Value>) -> Error {
        let condition = match error.kind() {
            std::io::ErrorKind::NotFound => "file-missing",
            std::io::ErrorKind::AlreadyExists => "file-already-exists",
            std::io::ErrorKind::PermissionDenied => "permission-denied",
            _ => "file-error",
        };
        let reason = error.to_string();
        Error::named(condition, list![action, reason.split(" (os error").next().unwrap_or_default(), file])
    }

    pub fn exit(&self) -> &Exit {
        &self.0
    }

    pub(crate) fn exit_mut(&mut self) -> &mut Exit {
        &mut self.0
    }

    pub fn as_signal(&self) -> Option<&Signal> {
        match self.exit() {
            Exit::Signal(signal) => Some(signal),
            Exit::Throw { .. } => None,
        }
    }
}

impl Signal {
    /// Whether a handler for `conditions`, a symbol or a list of them, applies.
    pub fn matches(&self, conditions: &Value) -> bool {
        let own = property(&self.object.car(), &sym!("error-conditions"));
        let applies = |condition: &Value| *condition == T || own.contains(condition);
        if conditions.is_cons() { conditions.iter().any(|condition| applies(&condition)) } else { applies(conditions) }
    }
}

fn property(symbol: &Value, name: &Value) -> Value {
    symbol.as_symbol().map_or(NIL, |symbol| symbol.get(name))
}

/// Return the message that describes ERROR, a list of a condition and its data.
#[primitive]
pub fn error_message_string(error: &Value) -> Result<Text> {
    let condition = error.check_list()?.car();
    let is_file_error = property(&condition, &sym!("error-conditions")).contains(&sym!("file-error"));
    let (message, data) = match condition == sym!("error") || (is_file_error && error.cdr().is_cons()) {
        true => (error.nth(1), error.nth_tail(2)),
        false => (property(&condition, &sym!("error-message")), error.cdr()),
    };
    let mut text = match message.as_string() {
        Some(message) if condition == sym!("error") || is_file_error => message.text().clone(),
        Some(message) => crate::primitives::format::restyle_quotes(&message.text()),
        None => Text::from("peculiar error"),
    };
    let is_plain = is_file_error || condition == sym!("end-of-file") || condition == sym!("user-error");
    let mut separator = if text.is_empty() { "" } else { ": " };
    for datum in data.iter() {
        text.push_str(std::mem::replace(&mut separator, ", "));
        text.push_text(&if is_plain { crate::printer::princ(&datum)? } else { crate::printer::prin1(&datum)? });
    }
    Ok(text)
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.exit() {
            Exit::Signal(signal) => match error_message_string(&signal.object) {
                Ok(message) => message.fmt(formatter),
                Err(_) => write!(formatter, "{}", signal.object.car()),
            },
            Exit::Throw { tag, value } => write!(formatter, "No catch for tag: {tag:?}, {value:?}"),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// Each condition with its parent and its message.
const STANDARD_CONDITIONS: &[(&str, &str, &str)] = &[
    ("error", "", "error"),
    ("quit", "", "Quit"),
    ("minibuffer-quit", "quit", "Quit"),
    ("user-error", "error", ""),
    ("args-out-of-range", "error", "Args out of range"),
    ("arith-error", "error", "Arithmetic error"),
    ("domain-error", "arith-error", "Arithmetic domain error"),
    ("range-error", "arith-error", "Arithmetic range error"),
    ("singularity-error", "domain-error", "Arithmetic singularity error"),
    ("overflow-error", "range-error", "Arithmetic overflow error"),
    ("underflow-error", "range-error", "Arithmetic underflow error"),
    ("beginning-of-buffer", "error", "Beginning of buffer"),
    ("end-of-buffer", "error", "End of buffer"),
    ("buffer-read-only", "error", "Buffer is read-only"),
    ("text-read-only", "buffer-read-only", "Text is read-only"),
    ("circular-list", "error", "List contains a loop"),
    ("coding-system-error", "error", "Invalid coding system"),
    ("cyclic-function-indirection", "error", "Symbol's chain of function indirections contains a loop"),
    ("cyclic-variable-indirection", "error", "Symbol's chain of variable indirections contains a loop"),
    ("end-of-file", "error", "End of file during parsing"),
    ("recursion-error", "error", "Excessive recursive calling error"),
    ("excessive-lisp-nesting", "recursion-error", "Lisp nesting exceeds `max-lisp-eval-depth'"),
    ("file-error", "error", "File error"),
    ("file-already-exists", "file-error", "File already exists"),
    ("file-date-error", "file-error", "Cannot set file date"),
    ("file-missing", "file-error", "File is missing"),
    ("permission-denied", "file-error", "Cannot access file or directory"),
    ("invalid-function", "error", "Invalid function"),
    ("invalid-read-syntax", "error", "Invalid read syntax"),
    ("invalid-regexp", "error", "Invalid regexp"),
    ("mark-inactive", "error", "The mark is not active now"),
    ("no-catch", "error", "No catch for tag"),
    ("scan-error", "error", "Scan error"),
    ("search-failed", "error", "Search failed"),
    ("setting-constant", "error", "Attempt to set a constant symbol"),
    ("type-mismatch", "error", "Types do not match"),
    ("void-function", "error", "Symbol's function definition is void"),
    ("void-variable", "error", "Symbol's value as variable is void"),
    ("wrong-length-argument", "error", "Wrong length argument"),
    ("wrong-number-of-arguments", "error", "Wrong number of arguments"),
    ("wrong-type-argument", "error", "Wrong type argument"),
];

pub(crate) fn define_standard_conditions() {
    for &(name, parent, message) in STANDARD_CONDITIONS {
        define_condition(name, parent, message);
    }
}

/// Defines the condition `name`, as a kind of `parent` unless that is empty.
pub fn define_condition(name: &str, parent: &str, message: &str) {
    let condition = intern(name);
    let inherited = if parent.is_empty() { NIL } else { intern(parent).get(&sym!("error-conditions")) };
    condition.put(sym!("error-conditions"), cons(&condition, inherited));
    condition.put(sym!("error-message"), message.into());
}
