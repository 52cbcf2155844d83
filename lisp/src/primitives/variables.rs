//! Symbols as names and as variables.

use super::lists::{delete_if, member};
use crate::prelude::*;
use crate::text::Text;

/// Return the name of SYMBOL.
#[primitive]
fn symbol_name(symbol: &Symbol) -> Value {
    symbol.name_string()
}

/// Return a new symbol called NAME that is in no obarray.
#[primitive]
fn make_symbol(name: &Str) -> Symbol {
    Symbol::uninterned(&name.text())
}

/// Return the property list of SYMBOL.
#[primitive]
fn symbol_plist(symbol: &Symbol) -> Value {
    symbol.plist()
}

/// Make NEWPLIST the property list of SYMBOL, and return it.
#[primitive]
fn setplist(symbol: &Symbol, newplist: Value) -> Value {
    symbol.set_plist(newplist.clone());
    newplist
}

/// Return the PROPNAME property of SYMBOL.
#[primitive]
fn get(symbol: &Symbol, propname: &Value) -> Value {
    symbol.get(propname)
}

/// Set the PROPNAME property of SYMBOL to VALUE, and return that.
#[primitive(alias = "function-put", alias = "define-symbol-prop")]
fn put(symbol: &Symbol, propname: &Value, value: &Value) -> Result<Value> {
    symbol.set_plist(super::association::plist_put(&symbol.plist(), propname, value, &NIL)?);
    Ok(value.clone())
}

/// Return the dynamic value of SYMBOL.
#[primitive]
fn symbol_value(symbol: &Symbol) -> Result<Value> {
    symbol.value()
}

/// Set the dynamic value of SYMBOL to NEWVAL, and return that.
#[primitive]
fn set(symbol: &Symbol, newval: Value) -> Result<Value> {
    crate::load::note_setting(symbol, &newval);
    symbol.set(newval.clone()).map(|()| newval)
}

/// Return t if SYMBOL has a dynamic value.
#[primitive]
fn boundp(symbol: &Symbol) -> bool {
    symbol.find_value().is_some()
}

/// Take away the value of SYMBOL, and return SYMBOL.
#[primitive]
fn makunbound(symbol: &Symbol) -> Result<&Symbol> {
    symbol.make_void().map(|()| symbol)
}

/// Return the value of SYMBOL in buffers that have none of their own.
#[primitive]
fn default_value(symbol: &Symbol) -> Result<Value> {
    symbol.default_value().ok_or_else(|| symbol.void())
}

/// Return t if SYMBOL has a default value.
#[primitive]
fn default_boundp(symbol: &Symbol) -> bool {
    symbol.default_value().is_some()
}

/// Set the default value of SYMBOL to VALUE, and return that.
#[primitive]
fn set_default(symbol: &Symbol, value: Value) -> Result<Value> {
    crate::load::note_setting(symbol, &value);
    symbol.set_default(value.clone()).map(|()| value)
}

/// Return the default value that SYMBOL has outside any `let'.
#[primitive]
fn default_toplevel_value(symbol: &Symbol) -> Result<Value> {
    symbol.toplevel_value().ok_or_else(|| symbol.void())
}

/// Set the default value that SYMBOL has outside any `let' to VALUE.
#[primitive]
fn set_default_toplevel_value(symbol: &Symbol, value: Value) -> Result<()> {
    symbol.set_toplevel_value(value)
}

/// Make VARIABLE become local to any buffer in which it is set, and return it.
#[primitive(interactive = "vMake variable buffer-local: ")]
fn make_variable_buffer_local(variable: &Symbol) -> Result<&Symbol> {
    variable.make_local_when_set().map(|()| variable)
}

/// Return t if SYMBOL is always bound dynamically.
#[primitive]
fn special_variable_p(symbol: &Symbol) -> bool {
    symbol.is_special()
}

/// Make SYMBOL a special variable with the docstring DOC, as `defvar' does.
#[primitive(name = "internal--define-uninitialized-variable")]
pub fn declare_special(symbol: &Symbol, doc: OrNil) {
    symbol.make_special();
    if doc.is_true() {
        symbol.put(sym!("variable-documentation"), doc.clone());
    }
    crate::load::record_definition(symbol.into());
}

/// Make NEW-ALIAS another name for BASE-VARIABLE, with DOCSTRING, and return BASE-VARIABLE.
#[primitive]
fn defvaralias(new_alias: &Symbol, base_variable: &Symbol, docstring: OrNil) -> Result<Value> {
    new_alias.make_alias(base_variable)?;
    declare_special(new_alias, docstring);
    Ok(base_variable.into())
}

/// Return the variable at the end of the chain of aliases that OBJECT starts.
#[primitive]
fn indirect_variable(object: &Value) -> Value {
    object.as_symbol().map_or_else(|| object.clone(), |symbol| symbol.base_variable().into())
}

/// Return the functions that watch SYMBOL.
#[primitive]
fn get_variable_watchers(symbol: &Symbol) -> Value {
    symbol.base_variable().get(&sym!("watchers"))
}

/// Have WATCH-FUNCTION called before each change of SYMBOL.
/// It gets the symbol, the new value, the operation (`set', `let', `unlet', `makunbound' or `defvaralias'), and the
/// buffer if the change is local to one.
#[primitive]
fn add_variable_watcher(symbol: &Symbol, watch_function: &Value) -> Result<()> {
    let watchers = get_variable_watchers(symbol);
    if member(watch_function, &watchers)?.is_none() {
        symbol.base_variable().set_watchers(cons(watch_function, watchers));
    }
    Ok(())
}

/// Stop calling WATCH-FUNCTION for changes of SYMBOL.
#[primitive]
fn remove_variable_watcher(symbol: &Symbol, watch_function: &Value) -> Result<()> {
    let others = delete_if(&get_variable_watchers(symbol), |watcher| watcher.equal(watch_function))?;
    symbol.base_variable().set_watchers(others);
    Ok(())
}

/// Return the documentation in the PROP property of SYMBOL. Unless RAW, quotes and key references are filled in.
#[primitive]
fn documentation_property(symbol: &Symbol, prop: &Value, raw: Flag) -> Result<Value> {
    let mut doc = crate::eval::eval(&symbol.get(prop))?;
    if doc.is_nil() && *prop == sym!("variable-documentation") {
        let builtin = String::from_utf8_lossy(symbol.cells().builtin_doc.get());
        if builtin.is_empty() && symbol.base_variable() != *symbol {
            return documentation_property(&symbol.base_variable(), prop, raw);
        }
        let lines: Vec<&str> = builtin.lines().map(str::trim).collect();
        doc = (!lines.is_empty()).then(|| Text::from(lines.join("\n"))).into();
    }
    super::functions::present_documentation(doc, raw)
}
