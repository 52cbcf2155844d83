//! The things that can be made to enter the debugger.

use tenon_plugin_api::prelude::*;

/// The functions that enter the debugger when they are called.
static WATCHED_FUNCTIONS: State<Vec<Symbol>> = State::global();
static WATCHED_VARIABLES: State<Vec<Symbol>> = State::global();

fn toggle(editor: &Editor, variable: &'static str, what: &str) -> Result<()> {
    let is_on = !editor.get::<bool>(variable)?;
    editor.set(variable, is_on)?;
    editor.message(format!("Debug on {what} {} globally", if is_on { "enabled" } else { "disabled" }))
}

/// Turn `debug-on-error' on or off.
#[command]
fn toggle_debug_on_error(editor: &Editor) -> Result<()> {
    toggle(editor, "debug-on-error", "Error")
}

/// Turn `debug-on-quit' on or off.
#[command]
fn toggle_debug_on_quit(editor: &Editor) -> Result<()> {
    toggle(editor, "debug-on-quit", "Quit")
}

fn enter(editor: &Editor, arguments: &[Value]) -> Result<()> {
    if editor.get("inhibit-debugger")? {
        return Ok(());
    }
    editor.with_binding("inhibit-debugger", true, || editor.apply(&editor.get("debugger")?, arguments)).map(drop)
}

fn on_entry(editor: &Editor) -> Function {
    editor.function_once(|editor, (): ()| enter(editor, &[editor.symbol("debug")]))
}

fn on_change(editor: &Editor) -> Function {
    editor.function_once(|editor, (variable, value, operation): (Value, Value, Value)| {
        enter(editor, &[operation, variable, value])
    })
}

/// Takes `symbol` out of `watched`, or all if it is `None`, and gives those taken.
fn forget(editor: &Editor, watched: &'static State<Vec<Symbol>>, symbol: Option<Symbol>) -> Result<Vec<Symbol>> {
    let is_meant =
        |other: &mut Symbol| symbol.as_ref().is_none_or(|symbol| symbol == other || symbol.name().is_empty());
    watched.update(editor, |all| all.extract_if(.., is_meant).collect())
}

/// Enter the debugger whenever FUNCTION is called, and return FUNCTION.
#[command(interactive = "aDebug on entry to function: ")]
fn debug_on_entry(editor: &Editor, function: Symbol) -> Result<Symbol> {
    editor.run("advice-add", (&function, sym(":before"), on_entry(editor)))?;
    WATCHED_FUNCTIONS.update(editor, |all| all.push(function.clone())).map(|()| function)
}

/// Undo `debug-on-entry' for FUNCTION, or for all functions if it is nil or left empty.
#[command(interactive = "SCancel debug on entry to function (default all): ")]
fn cancel_debug_on_entry(editor: &Editor, function: Option<Symbol>) -> Result<()> {
    forget(editor, &WATCHED_FUNCTIONS, function)?
        .iter()
        .try_for_each(|function| editor.run("advice-remove", (function, on_entry(editor))))
}

/// Enter the debugger whenever VARIABLE is set or bound.
#[command(interactive = "SDebug when setting variable: ", aliases = ["debug-watch"])]
fn debug_on_variable_change(editor: &Editor, variable: Symbol) -> Result<()> {
    editor.run("add-variable-watcher", (&variable, on_change(editor)))?;
    WATCHED_VARIABLES.update(editor, |all| all.push(variable))
}

/// Undo `debug-on-variable-change' for VARIABLE, or for all variables if it is nil or left empty.
#[command(interactive = "SCancel debug on set for variable (default all): ", aliases = ["cancel-debug-watch"])]
fn cancel_debug_on_variable_change(editor: &Editor, variable: Option<Symbol>) -> Result<()> {
    let remove = |variable: &Symbol| editor.run("remove-variable-watcher", (variable, on_change(editor)));
    forget(editor, &WATCHED_VARIABLES, variable)?.iter().try_for_each(remove)
}
