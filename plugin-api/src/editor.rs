//! The editor: calling Lisp, variables and messages.

use std::cell::Cell;
use std::marker::PhantomData;

use tenon_abi::Handle;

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

    pub fn put(&self, symbol: &Value, property: &'static str, value: impl IntoLisp) -> Result<()> {
        self.run("put", (symbol, sym(property), value))
    }

    /// Like `get`, for a variable that may be void.
    pub fn get_if_bound<T: FromLisp>(&self, variable: &'static str) -> Result<Option<T>> {
        self.call::<bool>("boundp", (sym(variable),))?.then(|| self.get(variable)).transpose()
    }

    /// Whether `name` has a function definition.
    pub fn is_defined(&self, name: &'static str) -> Result<bool> {
        self.call("fboundp", (sym(name),))
    }

    pub fn run_hook(&self, hook: &'static str) -> Result<()> {
        Hook::external(hook).run(self)
    }

    /// The first object that `source` spells.
    pub fn read(&self, source: &str) -> Result<Value> {
        Ok(self.call::<Value>("read-from-string", (source,))?.car())
    }

    /// Evaluates `form` with lexical binding.
    pub fn eval<T: FromLisp>(&self, form: impl IntoLisp) -> Result<T> {
        self.call("eval", (form, true))
    }

    /// Whether two values have the same structure and content.
    pub fn equal(&self, a: &Value, b: &Value) -> Result<bool> {
        Ok(a == b || self.call("equal", (a, b))?)
    }

    /// `value` as the Lisp reader would take it back.
    pub fn print(&self, value: impl IntoLisp) -> Result<String> {
        self.call("prin1-to-string", (value,))
    }

    /// Fails if the user has typed `C-g` or the stack is nearly full. Call it in a long loop or a recursion.
    pub fn checkpoint(&self) -> Result<()> {
        Value::from_outcome(host_call!(runtime.checkpoint())).map(drop)
    }

    /// Shows `text` in the echo area, just as it is.
    pub fn message(&self, text: impl IntoLisp) -> Result<()> {
        self.run("message", ("%s", text))
    }
}
