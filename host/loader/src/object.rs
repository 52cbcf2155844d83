//! The objects and closures that plugins give to Lisp.

use std::cell::RefCell;

use tenon_abi::{Handle, Opaque, Visitor};
use tenon_lisp::Arity;
use tenon_lisp::eval::Callable;
use tenon_lisp::prelude::*;

use crate::tables;

pub(crate) struct PluginObject(pub tenon_abi::Object);

class!(container PluginObject, "plugin-object", "ignore");

per_thread! {
    /// The objects that Lisp has let go of. A destructor is the plugin's code, and may do anything.
    fn doomed() -> RefCell<Vec<tenon_abi::Object>> = RefCell::new(Vec::new());
}

#[inline]
pub(crate) fn run_destructors() {
    while let Some(object) = { doomed().borrow_mut().pop() } {
        // SAFETY: nothing refers to the object any more, and this is its only queue entry.
        unsafe { (object.drop)(object.data) };
    }
}

impl Drop for PluginObject {
    fn drop(&mut self) {
        doomed().borrow_mut().push(self.0);
    }
}

impl Object for PluginObject {
    fn trace(&self, tracer: &mut Tracer) {
        unsafe extern "C" fn visit(tracer: Opaque, handle: Handle) {
            // SAFETY: the pointer is the tracer below, and the plugin reports only handles that it holds.
            unsafe { (*tracer.0.cast::<Tracer>()).value(&tables::borrow(handle)) };
        }
        // SAFETY: the object is alive, and the visitor outlives the call.
        unsafe { (self.0.trace)(self.0.data, Visitor { data: Opaque(std::ptr::from_mut(tracer).cast()), visit }) };
    }

    fn describe(&self) -> String {
        format!("{:p}", self.0.data.0)
    }

    fn as_callable(&self) -> Option<&dyn Callable> {
        self.0.call.map(|_| self as &dyn Callable)
    }
}

impl Callable for PluginObject {
    fn call(&self, arguments: &[Value]) -> Result<Value> {
        // SAFETY: the caller keeps the object alive, the arguments are live, and the plugin returns an owned handle.
        self.0
            .call
            .map_or(Ok(NIL), |call| unsafe { tables::take_outcome(call(self.0.data, tables::handles(arguments))) })
    }

    fn arity(&self) -> Arity {
        Arity { min: 0, max: None }
    }

    fn documentation(&self) -> Result<Value> {
        Ok(NIL)
    }

    fn interactive_form(&self) -> Result<Value> {
        Ok(NIL)
    }
}
