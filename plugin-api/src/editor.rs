//! The editor: calling Lisp, variables, scopes and messages.

use std::cell::Cell;
use std::marker::PhantomData;

use tenon_abi::{Body, Handle, Opaque, Outcome};

use crate::export::{enter, host};
use crate::prelude::*;
use crate::value::host_call;

/// The running editor. Having one shows that the code is on the editor's thread.
pub struct Editor(PhantomData<*const ()>);

const CACHED_SYMBOLS: usize = 251;

thread_local! {
    /// Symbols by the address and length of their literal names. Each holds a reference that is never released.
    static SYMBOLS: [Cell<(*const str, Handle)>; CACHED_SYMBOLS] = const { [const { Cell::new(("", Handle::NIL)) }; CACHED_SYMBOLS] };
}

impl Editor {
    pub(crate) fn new() -> Editor {
        Editor(PhantomData)
    }

    /// The interned symbol with a name that is known in advance. It is looked up once.
    pub fn symbol(&self, name: &'static str) -> Value {
        SYMBOLS.with(|cache| {
            let slot = &cache[name.as_ptr() as usize % CACHED_SYMBOLS];
            if name.is_empty() || !std::ptr::eq(slot.get().0, name) {
                slot.set((name, self.intern(name).into_handle()));
            }
            Value::clone(&std::mem::ManuallyDrop::new(Value::owning(slot.get().1)))
        })
    }

    pub fn cons(&self, car: impl IntoLisp, cdr: impl IntoLisp) -> Value {
        let (car, cdr) = (car.into_lisp(self), cdr.into_lisp(self));
        Value::owning(host_call!(values.cons(car.handle(), cdr.handle())))
    }

    /// A list of the members of a tuple.
    pub fn list(&self, elements: impl Arguments) -> Value {
        elements.into_array(self).as_ref().to_vec().into_lisp(self)
    }

    /// Calls the Lisp function `name` with a tuple of arguments, and converts the result.
    pub fn call<R: FromLisp>(&self, name: &'static str, arguments: impl Arguments) -> Result<R> {
        self.funcall(&self.symbol(name), arguments)
    }

    /// Calls the Lisp function `name` for its effect.
    pub fn run(&self, name: &'static str, arguments: impl Arguments) -> Result<()> {
        self.call(name, arguments)
    }

    /// Calls a function that is a Lisp value.
    pub fn funcall<R: FromLisp>(&self, function: &Value, arguments: impl Arguments) -> Result<R> {
        R::from_lisp(self, self.apply(function, arguments.into_array(self).as_ref())?)
    }

    /// The value of a variable that is defined elsewhere. For a plugin's own, see [`Variable`].
    pub fn get<T: FromLisp>(&self, variable: &'static str) -> Result<T> {
        T::from_lisp(self, Value::from_outcome(host_call!(control.variable(self.symbol(variable).handle())))?)
    }

    /// Sets a variable as `setq` does.
    pub fn set(&self, variable: &'static str, value: impl IntoLisp) -> Result<()> {
        self.run("set", (self.symbol(variable), value))
    }

    /// Sets a variable for the current buffer only.
    pub fn set_local(&self, variable: &'static str, value: impl IntoLisp) -> Result<()> {
        self.run("make-local-variable", (self.symbol(variable),))?;
        self.set(variable, value)
    }

    /// The `property` of `symbol`.
    pub fn property<T: FromLisp>(&self, symbol: &Value, property: &'static str) -> Result<T> {
        self.call("get", (symbol, self.symbol(property)))
    }

    pub fn run_hook(&self, hook: &'static str) -> Result<()> {
        self.run("run-hooks", (self.symbol(hook),))
    }

    /// Shows `text` in the echo area, just as it is.
    pub fn message(&self, text: impl IntoLisp) -> Result<()> {
        self.run("message", ("%s", text))
    }

    /// Runs `body` with `variable` bound to `value`.
    pub fn with_binding<T>(
        &self,
        variable: &'static str,
        value: impl IntoLisp,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let (variable, value) = (self.symbol(variable), value.into_lisp(self));
        scoped(body, |body| host_call!(control.bind(variable.handle(), value.handle(), body)))?
            .map_err(|object| Error::from_object(&object))
    }

    pub(crate) fn saving<T>(&self, form: &str, body: impl FnOnce() -> Result<T>) -> Result<T> {
        // SAFETY: an `Editor` is only found on the editor's thread, and `scoped` keeps the body alive.
        scoped(body, |body| unsafe { host().control().save()(form.into(), body) })?
            .map_err(|object| Error::from_object(&object))
    }

    /// Runs `body`, like `condition-case`: a signal of `condition` gives its `(CONDITION . DATA)` as the inner `Err`.
    pub fn attempt<T>(
        &self,
        condition: &'static str,
        body: impl FnOnce() -> Result<T>,
    ) -> Result<std::result::Result<T, Value>> {
        let condition = self.symbol(condition);
        scoped(body, |body| host_call!(control.attempt(condition.handle(), body)))
    }
}

/// Has `host` run `body`. Gives its result, or what the host gave in its place if it did not finish.
fn scoped<T>(
    body: impl FnOnce() -> Result<T>,
    host: impl FnOnce(Body) -> Outcome,
) -> Result<std::result::Result<T, Value>> {
    unsafe extern "C" fn run(data: Opaque) -> Outcome {
        // SAFETY: `data` is the reference made below, which outlives the host's call.
        enter(|_| unsafe { (*data.0.cast::<&mut dyn FnMut() -> Result<()>>())() }.map(|()| Value::NIL))
    }
    let (mut body, mut result) = (Some(body), None);
    let mut call: &mut dyn FnMut() -> Result<()> =
        &mut || body.take().map_or(Ok(()), |body| body().map(|value| result = Some(value)));
    let instead = Value::from_outcome(host(Body { data: Opaque((&raw mut call).cast()), run }))?;
    Ok(result.ok_or(instead))
}
