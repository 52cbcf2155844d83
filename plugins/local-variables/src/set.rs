//! Setting an option by hand.

use tenon_plugin_api::prelude::*;

use crate::ask;

/// The values that have been typed for `set-variable'.
#[variable]
static SET_VARIABLE_VALUE_HISTORY: Variable<Value> = Variable::new("nil");

fn ask(editor: &Editor) -> Result<(Value, Value, bool)> {
    let wants_local = editor.prefix()?.is_given();
    let is_offered = editor.function(|editor, (symbol,): (Value,)| ask::is_settable(editor, &symbol));
    let options = editor.prompt("Set variable").default(ask::option_at_point(editor)?).only(is_offered);
    let name: String = options.require_match().choose(editor.get::<Value>("obarray")?)?;
    if name.is_empty() {
        return Err(Error::user("No variable was named"));
    }
    let variable = editor.intern(&name);
    if let Some(spec) = editor.property::<Option<Value>>(&variable, "variable-interactive")? {
        let (argument, interactive) = (sym("value"), editor.list((sym("interactive"), spec)));
        let reader = editor.list((sym("lambda"), editor.list((argument,)), interactive, sym("value")));
        return Ok((variable, editor.call("call-interactively", (editor.eval::<Value>(reader)?,))?, wants_local));
    }
    let is_local = wants_local || editor.call("local-variable-if-set-p", (&variable,))?;
    let question = format!("Set {name} {} to value: ", if is_local { "buffer-locally" } else { "globally" });
    let value = ask::value(editor, question, &variable)?;
    Ok((variable, value, wants_local))
}

/// Set the option VARIABLE to VALUE, which is not evaluated. MAKE-LOCAL sets it for the current buffer only.
#[command(arguments = ask)]
fn set_variable(editor: &Editor, variable: Symbol, value: Value, make_local: Flag) -> Result<()> {
    if let Some(kind) = editor.property::<Option<Value>>(&variable, "custom-type")?
        && editor.is_defined("widget-convert")?
        && !editor
            .call::<bool>("widget-apply", (editor.call::<Value>("widget-convert", (&kind,))?, sym(":match"), &value))?
    {
        let (value, kind) = (editor.print(value)?, editor.print(kind)?);
        return Err(Error::user(format!("Value ‘{value}’ does not match type {kind} of {}", variable.name())));
    }
    if make_local {
        editor.run("make-local-variable", (&variable,))?;
    }
    editor.run("set", (variable, value))?;
    editor.run("force-mode-line-update", ())
}
