//! Calling functions of every kind.

use smallvec::SmallVec;

use super::closure::Closure;
use super::primitive::{Arity, Subr};
use super::special_form::SpecialForm;
use super::{Environment, stack};
use crate::prelude::*;

/// Calls a function, given as a literal name or a `&Value`, with arguments that convert to values.
#[macro_export]
macro_rules! call {
    ($name:literal $(, $argument:expr)* $(,)?) => { $crate::call!(&$crate::sym!($name) $(, $argument)*) };
    ($function:expr $(, $argument:expr)* $(,)?) => {
        $crate::eval::funcall($function, &[$($crate::Value::from($argument)),*])
    };
}

/// An object that can be called as a function.
pub trait Callable {
    /// Calls the function with a number of arguments that its arity admits.
    fn call(&self, arguments: &[Value]) -> Result<Value>;
    fn arity(&self) -> Arity;
    fn documentation(&self) -> Result<Value>;
    /// `(interactive SPEC)` for a command, or else nil.
    fn interactive_form(&self) -> Result<Value>;
}

/// Calls `function`, which may be a symbol.
#[inline(never)]
pub fn funcall(function: &Value, arguments: &[Value]) -> Result<Value> {
    funcall_inline(function, arguments)
}

#[inline(always)]
pub(super) fn funcall_inline(function: &Value, arguments: &[Value]) -> Result<Value> {
    stack::with_frame(
        function,
        arguments,
        #[inline(always)]
        || {
            maybe_quit()?;
            let definition = match function.as_symbol() {
                Some(symbol) => symbol.function(),
                None => function.clone(),
            };
            if let Some(closure) = definition.downcast::<Closure>() {
                Closure::call(closure, arguments)
            } else if let Some(subr) = definition.downcast::<Subr>()
                && subr.0.arity.admits(arguments.len())
            {
                (subr.0.body)(arguments)
            } else if let Some(callable) = definition.as_object().and_then(Object::as_callable)
                && callable.arity().admits(arguments.len())
            {
                callable.call(arguments)
            } else {
                call_uncommon(function, &definition, arguments)
            }
        },
    )
}

fn call_uncommon(function: &Value, definition: &Value, arguments: &[Value]) -> Result<Value> {
    let mut definition = indirect_function(definition);
    if definition.starts_with(&sym!("autoload")) && function.is_symbol() {
        definition = crate::load::autoload_do_load(&definition, function, &NIL)?;
    }
    if let Some(callable) = definition.as_object().and_then(Object::as_callable) {
        if !callable.arity().admits(arguments.len()) {
            return Err(signal!("wrong-number-of-arguments", &definition, arguments.len()));
        }
        callable.call(arguments)
    } else if let Some(closure) = definition.downcast::<Closure>() {
        Closure::call(closure, arguments)
    } else if definition.starts_with(&sym!("lambda")) {
        Closure::call(&Closure::from_source(&definition.cdr(), Environment::DYNAMIC)?, arguments)
    } else if definition.is_nil() {
        Err(signal!("void-function", function))
    } else {
        Err(signal!("invalid-function", function))
    }
}

/// What `function` stands for once symbols are followed; nil if the chain ends in a void one.
#[inline]
pub fn indirect_function(function: &Value) -> Value {
    let mut function = function.clone();
    while let Some(symbol) = function.as_symbol().filter(|symbol| symbol.is_true()) {
        function = symbol.function();
    }
    function
}

/// Return t if OBJECT can be passed to `funcall'.
#[primitive(name = "functionp")]
pub fn is_function(object: &Value) -> bool {
    let definition = indirect_function(object);
    if definition.starts_with(&sym!("autoload")) {
        return object.is_symbol() && definition.nth(4).is_nil();
    }
    definition.is::<Closure>()
        || definition.starts_with(&sym!("lambda"))
        || definition.as_object().is_some_and(|object| object.as_callable().is_some())
}

/// Calls `function` with the elements of `list`.
pub fn apply_list(function: &Value, list: &Value) -> Result<Value> {
    funcall(function, &list.elements().collect::<Result<SmallVec<[Value; 8]>>>()?)
}

/// Call FUNCTION with ARGUMENTS.
#[primitive(name = "funcall")]
fn call_with(function: &Value, arguments: &[Value]) -> Result<Value> {
    funcall(function, arguments)
}

/// Call FUNCTION with ARGUMENTS, the last of which is a list of further arguments.
#[primitive]
fn apply(function: &Value, arguments: &[Value]) -> Result<Value> {
    let Some((rest, leading)) = arguments.split_last() else {
        return apply_list(&function.check_list()?.car(), &function.cdr());
    };
    let all = leading.iter().cloned().map(Ok).chain(rest.elements());
    funcall(function, &all.collect::<Result<SmallVec<[Value; 8]>>>()?)
}

/// Return (MIN . MAX), how many arguments FUNCTION takes. MAX may be `many', or `unevalled' for a special form.
#[primitive(alias = "subr-arity")]
fn func_arity(function: &Value) -> Result<Value> {
    let mut definition = crate::load::autoload_do_load(&indirect_function(function), function, &NIL)?;
    if definition.starts_with(&sym!("macro")) {
        definition = indirect_function(&definition.cdr());
    }
    if definition.starts_with(&sym!("lambda")) {
        definition = Closure::from_source(&definition.cdr(), Environment::DYNAMIC)?.into();
    }
    if let Some(callable) = definition.as_object().and_then(Object::as_callable) {
        Ok(callable.arity().into())
    } else if let Some(closure) = definition.downcast::<Closure>() {
        Ok(Closure::parameters(closure)?.arity().into())
    } else if let Some(form) = definition.downcast::<SpecialForm>() {
        Ok(cons(form.least_arguments(), sym!("unevalled")))
    } else if definition.is_nil() {
        Err(signal!("void-function", function))
    } else {
        Err(signal!("invalid-function", function))
    }
}
