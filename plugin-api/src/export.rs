//! What the library exports to the editor. No panic gets past here.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RSlice, RStr, RVec};
use tenon_abi::{Declaration, Handle, HostRef, Outcome, Plugin, PluginRef, event};

use crate::declare::{Declarations, FUNCTIONS, Function, ITEMS};
use crate::prelude::*;

static HOST: OnceLock<HostRef> = OnceLock::new();

/// The host's tables. They are there before any [`Editor`] or counted [`Value`] exists.
pub(crate) fn host() -> HostRef {
    *HOST.get().expect("the editor attaches a plugin before it calls it")
}

#[abi_stable::export_root_module]
fn root_module() -> PluginRef {
    Plugin { declarations, attach, resolve, invoke }.leak_into_prefix()
}

extern "C" fn declarations() -> RVec<Declaration> {
    let mut all = Declarations::default();
    FUNCTIONS.iter().for_each(|function| function.declare(&mut all));
    ITEMS.iter().for_each(|declare| declare(&mut all));
    all.0.into()
}

extern "C" fn attach(host: HostRef) {
    HOST.get_or_init(|| host);
    // A panic is reported as a Lisp error; printing it would write over the screen.
    std::panic::set_hook(Box::new(|_| {}));
}

extern "C" fn resolve(name: RStr<'_>) -> usize {
    functions().position(|function| function.name == name.as_str()).unwrap_or(usize::MAX)
}

/// What the host calls of its own accord. These are not declared, so Lisp cannot call them.
static EVENTS: [Function; 3] = [
    Function { name: event::LOAD, fields: &[], body: |editor, _| crate::ownership::load(editor) },
    Function { name: event::UNLOAD, fields: &[], body: |editor, _| crate::ownership::unload(editor) },
    Function { name: event::WAKE, fields: &[], body: |editor, _| crate::thread::deliver(editor) },
];

fn functions() -> impl Iterator<Item = &'static Function> {
    FUNCTIONS.iter().chain(&EVENTS)
}

unsafe extern "C" fn invoke(number: usize, arguments: RSlice<'_, Handle>) -> Outcome {
    enter(|editor| {
        let function = FUNCTIONS.get(number).unwrap_or_else(|| &EVENTS[number - FUNCTIONS.len()]);
        // SAFETY: the host passes live handles.
        (function.body)(editor, unsafe { Value::borrow_all(&arguments) })
    })
}

/// The error that stands for a panic.
#[cold]
pub(crate) fn panic_error(editor: &Editor, payload: &(dyn std::any::Any + Send)) -> Error {
    let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    Error::signal(editor, "plugin-panic", (message.unwrap_or("no message"),))
}

/// Runs `body`, turning a panic into a Lisp error.
#[inline]
pub(crate) fn guarded<T>(editor: &Editor, body: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|payload| Err(panic_error(editor, &*payload)))
}

/// Runs code that the host has called.
#[inline]
pub(crate) fn enter(body: impl FnOnce(&Editor) -> Result<Value>) -> Outcome {
    let editor = &Editor::new();
    match guarded(editor, || body(editor)) {
        Ok(value) => Outcome { handle: value.into_handle(), is_exit: false },
        Err(error) => Outcome { handle: error.into_exit(editor).into_handle(), is_exit: true },
    }
}
