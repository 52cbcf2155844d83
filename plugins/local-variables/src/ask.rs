//! Asking for the variable, the value and the mode of a setting.

use tenon_plugin_api::prelude::*;

/// Whether users are meant to set `symbol`: it is an option, or a variable that files may set.
pub fn is_settable(editor: &Editor, symbol: &Value) -> Result<bool> {
    Ok(editor.call("custom-variable-p", (symbol,))?
        || editor.property(symbol, "safe-local-variable")? && editor.call("boundp", (symbol,))?)
}

/// The symbol at point, if users are meant to set it.
pub fn option_at_point(editor: &Editor) -> Result<Option<String>> {
    let symbol: Value = editor.call("variable-at-point", ())?;
    let is_option = symbol.as_integer().is_none() && is_settable(editor, &symbol)?;
    is_option.then(|| editor.print(symbol)).transpose()
}

/// Read the name of a variable with PROMPT, completing over the options and the variables that files may set.
#[function]
fn read_file_local_variable(editor: &Editor, prompt: Text) -> Result<Value> {
    let is_offered = editor.function(|editor, (symbol,): (Value,)| {
        Ok(["mode", "eval", "coding"].iter().any(|name| symbol.is_symbol(name)) || is_settable(editor, &symbol)?)
    });
    let prompt = editor.prompt(prompt).default(option_at_point(editor)?).only(is_offered);
    let name: String = prompt.choose(editor.get::<Value>("obarray")?)?;
    if name.is_empty() { Err(Error::user("No variable was named")) } else { Ok(editor.intern(&name)) }
}

/// Reads the name of a mode, or any other text.
fn mode_name(editor: &Editor, label: &str) -> Result<String> {
    let is_mode = editor.function(|editor, (symbol,): (Symbol,)| {
        Ok(symbol.name().ends_with("-mode") && editor.call("commandp", (&symbol,))?)
    });
    let prompt = editor.prompt(label).default(editor.get::<Symbol>("major-mode")?.name()).only(is_mode);
    prompt.choose(editor.get::<Value>("obarray")?)
}

/// Reads a Lisp object, with the value of `variable` on offer.
pub fn value(editor: &Editor, question: String, variable: &Value) -> Result<Value> {
    let is_bound = editor.call("boundp", (variable,))?;
    let current = if is_bound { editor.call("symbol-value", (variable,))? } else { Value::NIL };
    let history = sym("set-variable-value-history");
    editor.call("read-from-minibuffer", (question, (), (), true, history, editor.print(current)?))
}

/// Read a value for VARIABLE, which may be `mode', `eval' or `coding'.
#[function]
fn read_file_local_variable_value(editor: &Editor, variable: Symbol) -> Result<Value> {
    match variable.name().as_str() {
        "mode" => {
            let name = mode_name(editor, "Add mode with value")?;
            Ok(editor.intern(name.strip_suffix("-mode").unwrap_or(&name)))
        }
        "eval" => editor.call("read--expression", ("Add eval with expression: ",)),
        "coding" => {
            let own: Value = editor.get("buffer-file-coding-system")?;
            let question: Text = editor.call("format-prompt", ("Add coding with value", &own))?;
            editor.call("read-coding-system", (question, own))
        }
        name => value(editor, format!("Add {name} with value: "), &variable),
    }
}

/// Read the key of a section of .dir-locals.el: a mode, a subdirectory, or nil for all files.
#[function]
fn read_file_local_variable_mode(editor: &Editor) -> Result<Value> {
    let name = mode_name(editor, "Mode or subdirectory")?;
    Ok(if name == "nil" || name.ends_with("-mode") { editor.intern(&name) } else { name.into_lisp(editor) })
}

fn variable(editor: &Editor, label: &str) -> Result<Value> {
    editor.call("read-file-local-variable", (label,))
}

fn setting(editor: &Editor, label: &str) -> Result<(Value, Value)> {
    let variable = variable(editor, label)?;
    let value = editor.call("read-file-local-variable-value", (&variable,))?;
    Ok((variable, value))
}

pub fn to_add_to_list(editor: &Editor) -> Result<(Value, Value)> {
    setting(editor, "Add file-local variable")
}

pub fn to_add_to_line(editor: &Editor) -> Result<(Value, Value)> {
    setting(editor, "Add -*- file-local variable")
}

pub fn to_delete_from_list(editor: &Editor) -> Result<(Value,)> {
    Ok((variable(editor, "Delete file-local variable")?,))
}

pub fn to_delete_from_line(editor: &Editor) -> Result<(Value,)> {
    Ok((variable(editor, "Delete -*- file-local variable")?,))
}

/// The file of settings that the user names after a prefix argument.
fn settings_file(editor: &Editor) -> Result<Option<FileName>> {
    editor.prefix()?.is_given().then(|| editor.prompt("File").file()).transpose()
}

pub fn to_add_to_directory(editor: &Editor) -> Result<(Value, Value, Value, Option<FileName>)> {
    let mode = editor.call("read-file-local-variable-mode", ())?;
    let (variable, value) = setting(editor, "Add directory-local variable")?;
    Ok((mode, variable, value, settings_file(editor)?))
}

pub fn to_delete_from_directory(editor: &Editor) -> Result<(Value, Value, Option<FileName>)> {
    let mode = editor.call("read-file-local-variable-mode", ())?;
    Ok((mode, variable(editor, "Delete directory-local variable")?, settings_file(editor)?))
}
