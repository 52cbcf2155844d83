//! The calls in progress, and the limits on their depth.

use std::cell::Cell;
use std::ptr::null;

use super::control;
use crate::prelude::*;
use crate::symbol::Forward;

/// Native stack left for reporting an overflow, and for code that does not check.
const SAFETY_MARGIN: usize = 384 << 10;
const DEFAULT_DEPTH_LIMIT: usize = 1600;
const LEAST_DEPTH_LIMIT: usize = 100;
/// Extra depth for handlers that run where an error was signalled.
const HANDLER_HEADROOM: usize = 100;

/// One call, living on the native stack of the code that makes it.
struct Frame {
    function: *const Value,
    arguments: *const [Value],
    caller: *const Frame,
}

struct Stack {
    innermost: Cell<*const Frame>,
    depth: Cell<usize>,
    depth_limit: Cell<usize>,
    lowest_address: Cell<usize>,
}

per_thread! {
    fn stack() -> Stack = Stack {
        innermost: Cell::new(null()),
        depth: Cell::new(0),
        depth_limit: Cell::new(DEFAULT_DEPTH_LIMIT),
        lowest_address: Cell::new(0),
    };
}

variables! {
    /// How deeply Lisp calls may nest before `excessive-lisp-nesting' is signalled.
    /// The same error comes earlier if the machine's stack is nearly full.
    static MAX_LISP_EVAL_DEPTH: Global("max-lisp-eval-depth") = DEFAULT_DEPTH_LIMIT;
}

pub(crate) fn measure() {
    let remaining = stacker::remaining_stack().unwrap_or(1 << 20);
    stack().lowest_address.set(address().saturating_sub(remaining) + SAFETY_MARGIN);
}

pub(crate) fn forward_depth_limit() {
    MAX_LISP_EVAL_DEPTH.forward(&Forward {
        get: || stack().depth_limit.get().into(),
        set: |limit| {
            let limit = crate::primitives::arithmetic::clamp_integer(&limit)?;
            stack().depth_limit.set(limit.max(LEAST_DEPTH_LIMIT as i64) as usize);
            Ok(())
        },
    });
}

#[inline(always)]
fn address() -> usize {
    let probe = std::mem::MaybeUninit::<u8>::uninit();
    probe.as_ptr() as usize
}

/// Signals if the native stack is nearly full. Every recursion over Lisp data calls this.
#[inline(always)]
pub fn check() -> Result<()> {
    if address() < stack().lowest_address.get() { Err(too_deep()) } else { Ok(()) }
}

#[cold]
pub(super) fn too_deep() -> Error {
    signal!("excessive-lisp-nesting", stack().depth.get() + 1)
}

/// Runs `body` as a call of `function`, visible in backtraces and counted against the depth limit.
#[inline(always)]
pub(super) fn with_frame(function: &Value, arguments: &[Value], body: impl FnOnce() -> Result<Value>) -> Result<Value> {
    /// Unlinks the frame even in a panic, so that no pointer to it is left.
    struct Leave<'a>(&'a Stack, *const Frame, usize);
    impl Drop for Leave<'_> {
        #[inline(always)]
        fn drop(&mut self) {
            self.0.innermost.set(self.1);
            self.0.depth.set(self.2);
        }
    }

    let stack = stack();
    let depth = stack.depth.get();
    let frame = Frame { function, arguments, caller: stack.innermost.get() };
    if depth >= stack.depth_limit.get() || (&raw const frame as usize) < stack.lowest_address.get() {
        return Err(too_deep());
    }
    let _leave = Leave(stack, frame.caller, depth);
    stack.innermost.set(&raw const frame);
    stack.depth.set(depth + 1);
    body().map_err(control::dispatch)
}

/// Runs `body` with room for a few more calls than the limit allows.
pub(crate) fn with_headroom<V>(body: impl FnOnce() -> V) -> V {
    let stack = stack();
    let limit = stack.depth_limit.get();
    let raised = limit.max(stack.depth.get() + HANDLER_HEADROOM);
    stack.depth_limit.set(raised);
    let result = body();
    if stack.depth_limit.get() == raised {
        stack.depth_limit.set(limit);
    }
    result
}

/// The calls in progress, innermost first, each as `(FUNCTION . ARGUMENTS)`.
pub fn frames() -> impl Iterator<Item = Value> {
    let mut calls = Vec::new();
    let mut link = stack().innermost.get();
    // SAFETY: a frame is linked only while `with_frame` runs, which borrows its function and arguments.
    while let Some(frame) = unsafe { link.as_ref() } {
        // SAFETY: as above.
        calls.push(unsafe { cons(&*frame.function, Value::list(&*frame.arguments)) });
        link = frame.caller;
    }
    calls.into_iter()
}

/// The frames from the innermost call of `base` outwards, or all of them.
fn frames_from(base: &Value) -> impl Iterator<Item = Value> {
    let (base, offset) = match base.car().as_natural() {
        Some(offset) => (base.cdr(), offset),
        None => (base.clone(), 0),
    };
    let base = super::indirect_function(&base);
    frames().skip_while(move |call| base.is_true() && super::indirect_function(&call.car()) != base).skip(offset)
}

/// Call FUNCTION for each call in progress, innermost first, with t, the function, its arguments and nil.
/// If BASE is non-nil, start at the innermost call of that function.
#[primitive]
fn mapbacktrace(function: &Value, base: OrNil) -> Result<()> {
    frames_from(base).try_for_each(|call| call!(function, T, call.car(), call.cdr(), NIL).map(drop))
}

/// Return (t FUNCTION ARGUMENTS...) for the call NFRAMES out from this one, or from the innermost call of BASE.
#[primitive]
fn backtrace_frame(nframes: usize, base: OrNil) -> Option<Value> {
    frames_from(base).nth(nframes).map(|call| cons(T, call))
}
