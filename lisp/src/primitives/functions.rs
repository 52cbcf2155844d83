//! Symbols as functions, and what can be asked of a function.

use crate::eval::closure::{Body, Closure};
use crate::eval::indirect_function;
use crate::eval::special_form::SpecialForm;
use crate::prelude::*;

/// Return the function definition of SYMBOL, or nil.
#[primitive]
fn symbol_function(symbol: &Symbol) -> Value {
    symbol.function()
}

/// Return t if SYMBOL has a function definition.
#[primitive]
fn fboundp(symbol: &Symbol) -> bool {
    symbol.function().is_true()
}

/// Make DEFINITION the function of SYMBOL, and return it.
#[primitive]
pub fn fset(symbol: &Symbol, definition: Value) -> Result<Value> {
    if symbol.is_nil() && definition.is_true() {
        return Err(signal!("setting-constant", symbol));
    }
    let alias = |value: Value| value.as_symbol().filter(|name| name.is_true()).cloned();
    if std::iter::successors(alias(definition.clone()), |link| alias(link.function())).any(|link| link == *symbol) {
        return Err(signal!("cyclic-function-indirection", symbol));
    }
    symbol.set_function(definition.clone());
    Ok(definition)
}

/// Take away the function definition of SYMBOL, and return SYMBOL.
#[primitive]
fn fmakunbound(symbol: &Symbol) -> Result<&Symbol> {
    if symbol.is_nil() || **symbol == T {
        return Err(signal!("setting-constant", symbol));
    }
    symbol.set_function(NIL);
    Ok(symbol)
}

/// Define the function of SYMBOL as DEFINITION, with DOCSTRING, and return SYMBOL.
/// Unlike `fset', this notes the defining file and keeps any advice.
#[primitive]
pub fn defalias(symbol: &Symbol, definition: &Value, docstring: OrNil) -> Result<Value> {
    let kind = if definition.starts_with(&sym!("autoload")) { sym!("autoload") } else { sym!("defun") };
    crate::load::record_definition(cons(kind, symbol));
    if symbol.function().starts_with(&sym!("autoload")) {
        symbol.put(sym!("autoload"), symbol.function().cdr());
    }
    match symbol.get(&sym!("defalias-fset-function")).non_nil() {
        Some(setter) => call!(&setter, symbol, definition)?,
        None => fset(symbol, definition.clone())?,
    };
    if docstring.is_true() {
        symbol.put(sym!("function-documentation"), docstring.clone());
    }
    Ok(symbol.into())
}

/// Return the definition at the end of the chain of aliases that OBJECT starts, or nil.
#[primitive(name = "indirect-function")]
fn follow_aliases(object: &Value, _noerror: Flag) -> Value {
    indirect_function(object)
}

/// Return the PROP property of the function F, or of one that it is an alias of.
/// If AUTOLOAD is non-nil an autoloaded F is loaded to find it; if it is `macro', only an autoloaded macro is.
#[primitive]
pub fn function_get(f: &Value, prop: &Value, autoload: OrNil) -> Result<Value> {
    let mut function = f.clone();
    while let Some(symbol) = function.as_symbol().filter(|symbol| symbol.is_true()) {
        if symbol.get(prop).is_nil() && autoload.is_true() {
            crate::load::autoload_do_load(&symbol.function(), symbol, autoload)?;
        }
        if let Some(value) = symbol.get(prop).non_nil() {
            return Ok(value);
        }
        function = symbol.function();
    }
    Ok(NIL)
}

fn lisp_body(definition: &Value) -> Option<Body> {
    let of_lambda = || definition.starts_with(&sym!("lambda")).then(|| Body::parse(&definition.nth_tail(2)));
    definition.downcast::<Closure>().map(|closure| closure.body()).or_else(of_lambda)
}

/// Return the (interactive SPEC) of CMD, or nil if it is not a command.
#[primitive]
pub fn interactive_form(cmd: &Value) -> Result<Value> {
    if let Some(form) = function_get(cmd, &sym!("interactive-form"), &NIL)?.non_nil() {
        return Ok(form);
    }
    let definition = crate::load::autoload_do_load(&indirect_function(cmd), cmd, &NIL)?;
    if let Some(callable) = definition.as_object().and_then(Object::as_callable) {
        return callable.interactive_form();
    }
    Ok(lisp_body(&definition)
        .and_then(|body| body.interactive.non_nil())
        .map_or(NIL, |form| list![form.car(), form.nth(1)]))
}

/// Return t if FUNCTION can be run as a command. With FOR-CALL-INTERACTIVELY, keyboard macros do not count.
#[primitive]
pub fn commandp(function: &Value, for_call_interactively: Flag) -> Result<bool> {
    let definition = indirect_function(function);
    if definition.starts_with(&sym!("autoload")) {
        return Ok(definition.nth(3).is_true());
    }
    if definition.is_string() || super::types::vectorp(&definition) {
        return Ok(!for_call_interactively);
    }
    Ok(definition.is_true() && interactive_form(function)?.is_true())
}

/// Return the docstring of FUNCTION. Unless RAW, quotes and key references are filled in.
#[primitive]
pub fn documentation(function: &Value, raw: Flag) -> Result<Value> {
    if let Some(doc) = function.as_symbol().and_then(|name| name.get(&sym!("function-documentation")).non_nil()) {
        return present_documentation(crate::eval::eval(&doc)?, raw);
    }
    let mut definition = indirect_function(function);
    if definition.starts_with(&sym!("macro")) {
        definition = indirect_function(&definition.cdr());
    }
    let doc = if let Some(callable) = definition.as_object().and_then(Object::as_callable) {
        callable.documentation()?
    } else if let Some(body) = lisp_body(&definition) {
        body.documentation.non_nil().or(Some(body.forms.car()).filter(Value::is_string)).into()
    } else if let Some(form) = definition.downcast::<SpecialForm>() {
        form.doc.into()
    } else if definition.starts_with(&sym!("autoload")) {
        definition.nth(2)
    } else if definition.starts_with(&sym!("keymap")) {
        "A prefix key, whose definition is a keymap.".into()
    } else if definition.is_string() || super::types::vectorp(&definition) {
        "A keyboard macro.".into()
    } else {
        return Err(if definition.is_nil() {
            signal!("void-function", function)
        } else {
            signal!("invalid-function", definition)
        });
    };
    present_documentation(doc, raw)
}

pub(super) fn present_documentation(doc: Value, is_raw: bool) -> Result<Value> {
    if is_raw || !doc.is_string() { Ok(doc) } else { call!("substitute-command-keys", doc) }
}

/// Return the name of SUBR, a function or special form written in Rust.
#[primitive]
fn subr_name(subr: &Value) -> Result<String> {
    let object = subr.as_object().filter(|_| super::types::subrp(subr));
    object.map(Object::describe).ok_or_else(|| Error::wrong_type("subrp", subr))
}

/// Return ARGUMENT.
#[primitive(alias = "purecopy", alias = "bare-symbol")]
fn identity(argument: Value) -> Value {
    argument
}

/// Do nothing with ARGUMENTS, and return nil.
#[primitive(interactive = "")]
fn ignore(_arguments: &[Value]) {}

/// Do nothing with ARGUMENTS, and return t.
#[primitive]
fn always(_arguments: &[Value]) -> bool {
    true
}

/// Signal an `error' whose message `format-message' makes of STRING and ARGS.
#[primitive]
fn error(string: &Str, args: &[Value]) -> Result<()> {
    Err(Error::message(super::format::format_message(string, args)?))
}

/// Signal a `user-error', a mistake in using a command, whose message `format-message' makes of FORMAT and ARGS.
#[primitive]
fn user_error(format: &Str, args: &[Value]) -> Result<()> {
    Err(signal!("user-error", super::format::format_message(format, args)?))
}
