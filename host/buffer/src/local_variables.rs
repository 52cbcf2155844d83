//! Buffer-local variables, as Lisp works with them.

use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::run_hook;

use crate::buffer::{Buffer, current, or_current};

variables! {
    /// Hook run just before a buffer's local variables are discarded for a new major mode.
    static CHANGE_MAJOR_MODE_HOOK: Global("change-major-mode-hook") = NIL;
}

/// Give VARIABLE a value of its own in the current buffer, starting with the one it has, and return it.
#[primitive(interactive = "vMake local variable: ")]
fn make_local_variable(variable: &Symbol) -> Result<&Symbol> {
    current().locals.add(variable).map(|()| variable)
}

/// Make VARIABLE show its default value in the current buffer again, and return it.
#[primitive(interactive = "vKill local variable: ")]
fn kill_local_variable(variable: &Symbol) -> Result<&Symbol> {
    current().locals.remove(variable).map(|()| variable)
}

/// Return t if VARIABLE has a value of its own in BUFFER.
#[primitive]
fn local_variable_p(variable: &Symbol, buffer: Option<&Gc<Buffer>>) -> bool {
    or_current(buffer).locals.has(variable)
}

/// Return t if VARIABLE is local in BUFFER, or would be once it was set there.
#[primitive]
fn local_variable_if_set_p(variable: &Symbol, buffer: Option<&Gc<Buffer>>) -> bool {
    variable.is_local_when_set() || local_variable_p(variable, buffer)
}

/// Return the value that VARIABLE has in BUFFER.
#[primitive]
fn buffer_local_value(variable: &Symbol, buffer: &Gc<Buffer>) -> Result<Value> {
    variable.value_in(&buffer.locals).ok_or_else(|| variable.void())
}

/// Return t if SYMBOL has a value in BUFFER.
#[primitive]
fn buffer_local_boundp(symbol: &Symbol, buffer: &Gc<Buffer>) -> bool {
    symbol.value_in(&buffer.locals).is_some()
}

/// Return an alist of the local variables of BUFFER and their values. A void one appears as a bare symbol.
#[primitive]
fn buffer_local_variables(buffer: Option<&Gc<Buffer>>) -> Value {
    let bindings = or_current(buffer).locals.bindings().into_iter();
    let public = bindings.filter(|(variable, _)| !variable.name_bytes().starts_with(b"internal--"));
    public.map(|(variable, value)| value.map_or_else(|| (&variable).into(), |value| cons(&variable, value))).collect()
}

/// Return the current buffer if VARIABLE is local in it, and otherwise nil.
#[primitive]
fn variable_binding_locus(variable: &Symbol) -> Option<Gc<Buffer>> {
    Some(current()).filter(|buffer| buffer.locals.has(variable))
}

/// Discard the current buffer's local variables, keymap and syntax table, as every major mode does first.
/// Variables with a `permanent-local' property stay, unless KILL-PERMANENT is non-nil.
#[primitive]
pub fn kill_all_local_variables(kill_permanent: Flag) -> Result<()> {
    run_hook(&CHANGE_MAJOR_MODE_HOOK.symbol())?;
    let locals = current().locals.clone();
    for (variable, value) in locals.bindings() {
        match variable.get(&sym!("permanent-local")).non_nil() {
            None => locals.reset(&variable)?,
            Some(_) if kill_permanent => locals.remove(&variable)?,
            Some(kind) if kind == sym!("permanent-local-hook") => {
                let stays = |function: &Value| {
                    *function == T || function.as_symbol().is_some_and(|name| name.get(&kind).is_true())
                };
                locals.store(&variable, Value::from(value).iter().filter(stays).collect());
            }
            Some(_) => {}
        }
    }
    Ok(())
}
