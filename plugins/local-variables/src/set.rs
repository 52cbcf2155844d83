//! Setting an option by hand.

use tenon_plugin_api::prelude::*;

/// The values that have been typed for `set-variable'.
#[variable]
static SET_VARIABLE_VALUE_HISTORY: Variable<Value> = Variable::new("nil");

fn ask(editor: &Editor) -> Result<(Value, Value, bool)> {
    let options = editor.prompt("Set variable").only(sym("custom-variable-p")).require_match();
    let name: String = options.choose(editor.get::<Value>("obarray")?)?;
    let (variable, wants_local) = (editor.intern(&name), editor.prefix()?.is_given());
    let is_local = wants_local || editor.call("local-variable-if-set-p", (&variable,))?;
    let question = format!("Set {name} {} to value: ", if is_local { "buffer-locally" } else { "globally" });
    let current = editor.print(editor.call::<Value>("symbol-value", (&variable,))?)?;
    let value =
        editor.call("read-from-minibuffer", (question, (), (), true, sym("set-variable-value-history"), current))?;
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
