//! Rust closures as Lisp functions.

use abi_stable::std_types::RSlice;
use tenon_abi::{Handle, Object, Opaque, Outcome, Visitor};

use crate::export::enter;
use crate::prelude::*;
use crate::value::host_call;

type Function = Box<dyn Fn(&Editor, &[Value]) -> Result<Value>>;

impl Editor {
    /// A Lisp function, of any number of arguments, that calls `function`.
    ///
    /// The values that the closure captures live as long as it does, so one that refers back to it is never freed.
    pub fn closure<R: IntoLisp>(&self, function: impl Fn(&Editor, &[Value]) -> Result<R> + 'static) -> Value {
        let function: Function = Box::new(move |editor, arguments| Ok(function(editor, arguments)?.into_lisp(editor)));
        let data = Opaque(Box::into_raw(Box::new(function)).cast());
        Value::owning(host_call!(values.make_object(Object { data, drop: free, trace, call: Some(call) })))
    }
}

unsafe extern "C" fn call(data: Opaque, arguments: RSlice<'_, Handle>) -> Outcome {
    // SAFETY: `data` is the box made in `closure`, not yet freed, and the host passes live handles.
    enter(|editor| unsafe { (*data.0.cast::<Function>())(editor, Value::borrow_all(&arguments)) })
}

unsafe extern "C" fn free(data: Opaque) {
    // SAFETY: the host frees an object once, when no call of it is running.
    let function = std::panic::AssertUnwindSafe(unsafe { Box::from_raw(data.0.cast::<Function>()) });
    std::panic::catch_unwind(move || drop(function)).ok();
}

/// What a closure has captured cannot be seen.
extern "C" fn trace(_: Opaque, _: Visitor) {}
