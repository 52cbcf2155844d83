//! The macros that define functions. They are in Rust because the whole prelude is written with them.

use crate::prelude::*;

/// Return a function that takes ARGS and evaluates BODY.
#[primitive(expander)]
fn lambda(cdr: &[Value]) -> Value {
    list![sym!("function"), cons(sym!("lambda"), Value::list(cdr))]
}

/// Define NAME as a function of ARGLIST. BODY may start with a docstring, `declare' and `interactive'.
#[primitive(expander)]
fn defun(name: &Symbol, arglist: &Value, body: &[Value]) -> Result<Value> {
    define(name, arglist, body, &symbol!("defun-declarations-alist"), |function| function)
}

/// Define NAME as a macro of ARGLIST. BODY may start with a docstring and `declare'.
#[primitive(expander)]
fn defmacro(name: &Symbol, arglist: &Value, body: &[Value]) -> Result<Value> {
    define(name, arglist, body, &symbol!("macro-declarations-alist"), |function| {
        list![sym!("cons"), list![sym!("quote"), sym!("macro")], function]
    })
}

fn define(
    name: &Symbol,
    arglist: &Value,
    body: &[Value],
    handlers: &Symbol,
    wrap: fn(Value) -> Value,
) -> Result<Value> {
    if name.is_nil() {
        bail!("Cannot define '{}' as a function", name.name());
    }
    if !arglist.elements().all(|parameter| parameter.is_ok_and(|parameter| parameter.is_symbol())) {
        bail!("Malformed arglist: {arglist}");
    }
    let is_declaration = |form: &Value| form.starts_with(&sym!("declare"));
    let is_preamble = |form: &&Value| {
        form.is_string()
            || is_declaration(form)
            || form.starts_with(&sym!("interactive"))
            || form.starts_with(&sym!(":documentation"))
    };
    let (preamble, code) = body.split_at(body.iter().take_while(is_preamble).count());
    let (declarations, mut forms): (Vec<_>, Vec<_>) = preamble.iter().cloned().partition(is_declaration);
    forms.extend_from_slice(code);
    if forms.is_empty() || (code.is_empty() && !declarations.is_empty()) {
        forms.push(NIL);
    }
    let mut effects = Vec::new();
    for declaration in declarations.iter().flat_map(|form| form.cdr().iter()) {
        if let Some(handler) = handlers.value_or_nil().assq(&declaration.car()) {
            let arguments = cons(name, cons(arglist, declaration.cdr()));
            effects.extend(super::apply_list(&handler.nth(1), &arguments)?.non_nil());
        }
    }
    let function = list![sym!("function"), cons(sym!("lambda"), cons(arglist, forms))];
    let definition = list![sym!("defalias"), list![sym!("quote"), name], wrap(function)];
    Ok(if effects.is_empty() { definition } else { cons(sym!("prog1"), cons(definition, effects)) })
}
