//! `catch`, `condition-case`, `handler-bind` and `unwind-protect`, shared by the interpreter, the VM and the host.

use std::cell::RefCell;

use super::stack;
use crate::error::{Exit, Signal};
use crate::prelude::*;

/// How many calls an unhandled signal remembers.
const BACKTRACE_FRAMES: usize = 200;

#[derive(Clone)]
enum Handler {
    Catch {
        tag: Value,
    },
    /// The clauses of a `condition-case`, each starting with its conditions.
    Clauses(Value),
    Bound {
        conditions: Value,
        function: Value,
    },
    /// While a `handler-bind` function runs, hides the handlers from this index up.
    Hide {
        from: usize,
    },
    /// The host reports whatever gets this far.
    TopLevel,
}

per_thread! {
    fn handlers() -> RefCell<Vec<Handler>> = RefCell::new(Vec::new());
}

variables! {
    /// Non-nil means call `debugger' on an error that nothing handles. A list limits that to those conditions.
    pub static DEBUG_ON_ERROR: Global("debug-on-error") = NIL;
    /// Non-nil means call `debugger' on a quit that nothing handles.
    static DEBUG_ON_QUIT: Global("debug-on-quit") = NIL;
    /// Non-nil means that `debug-on-error' applies to handled errors too.
    static DEBUG_ON_SIGNAL: Global("debug-on-signal") = NIL;
    /// Conditions, and regexps for messages, of errors that never enter the debugger.
    static DEBUG_IGNORED_ERRORS: Global("debug-ignored-errors") = list![
        sym!("beginning-of-buffer"), sym!("end-of-buffer"), sym!("end-of-file"), sym!("buffer-read-only"),
        sym!("mark-inactive"), sym!("user-error")
    ];
    /// The function called, with `error' and the error, to enter the debugger.
    static DEBUGGER: Global("debugger") = sym!("debug");
    /// Non-nil keeps the debugger from being entered.
    static INHIBIT_DEBUGGER: Global("inhibit-debugger") = NIL;
    /// If non-nil, a function called with the condition and data of every signal.
    static SIGNAL_HOOK_FUNCTION: Global("signal-hook-function") = NIL;
}

fn with_handler<V>(handler: Handler, body: impl FnOnce() -> Result<V>) -> Result<V> {
    let depth = handlers().borrow().len();
    handlers().borrow_mut().push(handler);
    let result = with_bindings(body);
    handlers().borrow_mut().truncate(depth);
    result
}

pub fn catch(tag: &Value, body: impl FnOnce() -> Result<Value>) -> Result<Value> {
    with_handler(Handler::Catch { tag: tag.clone() }, body).or_else(|error| match error.exit() {
        Exit::Throw { tag: thrown, value } if thrown == tag => Ok(value.clone()),
        _ => Err(error),
    })
}

/// The exit that throws `value` to `tag`, or signals that nothing catches it.
pub fn throw_to(tag: Value, value: Value) -> Error {
    let is_awaited = |handler: &Handler| matches!(handler, Handler::Catch { tag: awaited } if *awaited == tag);
    let is_caught = tag.is_true() && handlers().borrow().iter().rev().any(is_awaited);
    if is_caught { Error::throw(tag, value) } else { signal!("no-catch", tag, value) }
}

/// How the body of a `condition-case` ended.
pub enum Outcome<V> {
    Finished(V),
    /// The clause at this index applies to the signal.
    Caught(usize, Signal),
}

/// Runs `body`, catching the signals that one of `clauses` names in its car.
pub fn condition_case<V>(clauses: &Value, body: impl FnOnce() -> Result<V>) -> Result<Outcome<V>> {
    with_handler(Handler::Clauses(clauses.clone()), body).map(Outcome::Finished).or_else(|error| {
        let is_visible = |signal: &&Signal| handlers().borrow().len() < signal.visible_handlers;
        let Some(signal) = error.as_signal().filter(is_visible) else { return Err(error) };
        match clauses.iter().position(|clause| signal.matches(&clause.car())) {
            Some(index) => Ok(Outcome::Caught(index, signal.clone())),
            None => Err(error),
        }
    })
}

/// Runs `body`, giving a signal of `conditions` as the inner `Err`. Other exits pass.
pub fn attempt<V>(conditions: Value, body: impl FnOnce() -> Result<V>) -> Result<std::result::Result<V, Error>> {
    Ok(match condition_case(&list![list![conditions]], body)? {
        Outcome::Finished(value) => Ok(value),
        Outcome::Caught(_, signal) => Err(Error::from_object(signal.object)),
    })
}

/// Runs `body` as a command loop does: outer handlers are out of reach, and a Rust panic becomes an error.
pub fn top_level<V>(body: impl FnOnce() -> Result<V>) -> Result<V> {
    with_handler(Handler::TopLevel, || catch_panic(body))
}

/// Runs `body`, turning a Rust panic into a Lisp error.
pub fn catch_panic<V>(body: impl FnOnce() -> Result<V>) -> Result<V> {
    let (depth, bindings) = (handlers().borrow().len(), crate::symbol::binding_depth());
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(body)).unwrap_or_else(|payload| {
        handlers().borrow_mut().truncate(depth);
        crate::symbol::unbind_to(bindings)?;
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        bail!("Internal error in Tenon: {}", message.unwrap_or("unknown cause"))
    })
}

pub fn unwind_protect<V>(body: impl FnOnce() -> Result<V>, cleanup: impl FnOnce() -> Result<()>) -> Result<V> {
    let result = with_bindings(body);
    cleanup()?;
    result
}

/// Gives a new signal to the `handler-bind` functions and the debugger, before anything is unwound.
///
/// Primitives only create errors. This runs at the first call frame or binding that an error crosses.
#[cold]
pub(crate) fn dispatch(mut error: Error) -> Error {
    let Exit::Signal(signal) = error.exit_mut() else { return error };
    if std::mem::replace(&mut signal.is_dispatched, true) {
        return error;
    }
    stack::with_headroom(|| run_handlers(signal)).err().unwrap_or(error)
}

fn run_handlers(signal: &mut Signal) -> Result<()> {
    if let Some(hook) = SIGNAL_HOOK_FUNCTION.get().non_nil() {
        SIGNAL_HOOK_FUNCTION.while_bound(NIL, || call!(&hook, signal.object.car(), signal.object.cdr()))?;
    }
    let mut index = handlers().borrow().len();
    while let Some(below) = index.checked_sub(1) {
        index = below;
        let handler = handlers().borrow()[index].clone();
        match handler {
            Handler::Clauses(clauses) => {
                if let Some(clause) = clauses.iter().find(|clause| signal.matches(&clause.car())) {
                    let is_debugged = clause.car().contains(&sym!("debug")) || DEBUG_ON_SIGNAL.is_true();
                    return if is_debugged { offer_to_debugger(signal) } else { Ok(()) };
                }
            }
            Handler::Bound { conditions, function } if signal.matches(&conditions) => {
                let outcome = with_handler(Handler::Hide { from: index }, || call!(&function, &signal.object));
                outcome.map_err(|error| hide_from(index, error))?;
            }
            Handler::Hide { from } => index = from,
            Handler::TopLevel => break,
            Handler::Bound { .. } | Handler::Catch { .. } => {}
        }
    }
    signal.backtrace = stack::frames().take(BACKTRACE_FRAMES).collect();
    offer_to_debugger(signal)
}

/// Keeps the handlers from `index` up from catching `error`, which a `handler-bind' function raised.
fn hide_from(index: usize, mut error: Error) -> Error {
    if let Exit::Signal(signal) = error.exit_mut() {
        signal.visible_handlers = signal.visible_handlers.min(index);
    }
    error
}

fn offer_to_debugger(signal: &Signal) -> Result<()> {
    let wanted = if signal.matches(&sym!("quit")) { DEBUG_ON_QUIT.get() } else { DEBUG_ON_ERROR.get() };
    if wanted.is_nil() || INHIBIT_DEBUGGER.is_true() || (wanted.is_cons() && !signal.matches(&wanted)) {
        return Ok(());
    }
    INHIBIT_DEBUGGER.while_bound(T, || {
        for ignored in DEBUG_IGNORED_ERRORS.get().iter() {
            let is_ignored = match ignored.is_string() {
                true => {
                    call!("string-match-p", ignored, crate::error::error_message_string(&signal.object)?)?.is_true()
                }
                false => signal.matches(&ignored),
            };
            if is_ignored {
                return Ok(());
            }
        }
        let debugger = DEBUGGER.get();
        if super::is_function(&debugger) { call!(&debugger, sym!("error"), &signal.object).map(drop) } else { Ok(()) }
    })
}

/// Leave the innermost `catch' for TAG, which returns VALUE.
#[primitive]
fn throw(tag: Value, value: Value) -> Result<()> {
    Err(throw_to(tag, value))
}

/// Signal the condition ERROR-SYMBOL with DATA. If ERROR-SYMBOL is nil, DATA is the whole error.
#[primitive(name = "signal")]
fn signal_condition(error_symbol: &Value, data: &Value) -> Result<()> {
    Err(Error::from_object(match (error_symbol.is_nil(), data.is_cons()) {
        (true, true) => data.clone(),
        (true, false) => cons(sym!("error"), data),
        (false, _) => cons(error_symbol.to::<&Symbol>()?, data),
    }))
}

/// Call BODYFUN with handlers in place. ARGS alternate lists of conditions and the functions for them.
#[primitive]
fn handler_bind_1(bodyfun: &Value, args: &[Value]) -> Result<Value> {
    match args {
        [] => call!(bodyfun),
        [inner @ .., conditions, function] => {
            stack::check()?;
            let handler = Handler::Bound { conditions: conditions.clone(), function: function.clone() };
            with_handler(handler, || handler_bind_1(bodyfun, inner))
        }
        [_] => bail!("Trailing CONDITIONS without HANDLER in `handler-bind'"),
    }
}
