//! What the library exports to the editor. No panic gets past here.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;

use abi_stable::prefix_type::PrefixTypeTrait;
use abi_stable::std_types::{RSlice, RStr, RVec};
use tenon_abi::{Declaration, Handle, HostRef, Outcome, Plugin, PluginRef};

use crate::declare::{Declarations, FUNCTIONS, ITEMS};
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
    FUNCTIONS.iter().position(|function| function.name == name.as_str()).unwrap_or(usize::MAX)
}

unsafe extern "C" fn invoke(number: usize, arguments: RSlice<'_, Handle>) -> Outcome {
    // SAFETY: the host passes live handles.
    enter(|editor| (FUNCTIONS[number].body)(editor, unsafe { Value::borrow_all(&arguments) }))
}

/// Runs code that the host has called, turning a panic into a Lisp error.
pub(crate) fn enter(body: impl FnOnce(&Editor) -> Result<Value>) -> Outcome {
    let editor = &Editor::new();
    let result = catch_unwind(AssertUnwindSafe(|| body(editor))).unwrap_or_else(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Err(Error::signal(editor, "plugin-panic", (message.unwrap_or("no message"),)))
    });
    match result {
        Ok(value) => Outcome { handle: value.into_handle(), is_exit: false },
        Err(error) => Outcome { handle: error.into_exit(editor).into_handle(), is_exit: true },
    }
}
