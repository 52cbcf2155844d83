//! Setting and saving one option, from Lisp or by a command.

use tenon_plugin_api::prelude::*;

use crate::layers::Subject;
use crate::variables::{assign, base};
use crate::{custom_load_symbol, custom_quote, save};

/// Reads an option, a value that suits its type, and with a prefix argument a comment.
fn read_setting(editor: &Editor, verb: &str) -> Result<(Symbol, Value, Option<Text>)> {
    let option: Symbol = editor.call("read-variable", (format!("{verb} variable: "),))?;
    custom_load_symbol(editor, option.clone())?;
    let (prompt, is_bound) = (
        format!("{verb} customized value for {} to: ", option.name()),
        editor.call::<bool>("default-boundp", (&option,))?,
    );
    let value = match editor.property::<Option<Value>>(&option, "custom-type")? {
        Some(kind) => {
            let present: Option<Value> = is_bound.then(|| editor.call("default-value", (&option,))).transpose()?;
            editor.call("widget-prompt-value", (kind, prompt, present, !is_bound))?
        }
        None => editor.eval(editor.call::<Value>("read-minibuffer", (prompt,))?)?,
    };
    Ok((option, value, editor.prefix()?.is_given().then(|| editor.prompt("Comment").read()).transpose()?))
}

fn read_to_set(editor: &Editor) -> Result<(Symbol, Value, Option<Text>)> {
    read_setting(editor, "Set")
}

fn read_to_save(editor: &Editor) -> Result<(Symbol, Value, Option<Text>)> {
    read_setting(editor, "Set and save")
}

/// An empty `comment` takes away the one that there is.
fn put_comment(editor: &Editor, option: &Symbol, property: &'static str, comment: Option<Text>) -> Result<()> {
    let Some(comment) = comment.map(|text| (!text.is_empty()).then_some(text)) else { return Ok(()) };
    editor.put(option, "variable-comment", &comment)?;
    editor.put(option, property, comment)
}

/// Sets `option`, and gives it, without any alias, and the form for its value.
fn set_for_user(editor: &Editor, option: &Symbol, value: &Value) -> Result<(Symbol, Value)> {
    let (option, form) = (base(editor, option)?, custom_quote(editor, value.clone())?);
    custom_load_symbol(editor, option.clone())?;
    Subject::Variable.note(editor, &option, &editor.symbol("user"), Some(&form))?;
    assign(editor, &option, value.clone()).map(|()| (option, form))
}

/// Set the option VARIABLE to VALUE through its `:set' function, for this session, and return VALUE.
/// COMMENT is shown with it by Customize.
#[command(arguments = read_to_set)]
fn customize_set_variable(editor: &Editor, variable: Symbol, value: Value, comment: Option<Text>) -> Result<Value> {
    let (option, form) = set_for_user(editor, &variable, &value)?;
    editor.put(&option, "customized-value", editor.list((form,)))?;
    put_comment(editor, &option, "customized-variable-comment", comment).map(|()| value)
}

/// Set VARIABLE to VALUE as `set' does, with the COMMENT that Customize shows, and return VALUE.
#[command(arguments = read_to_set)]
fn customize_set_value(editor: &Editor, variable: Symbol, value: Value, comment: Option<Text>) -> Result<Value> {
    put_comment(editor, &variable, "variable-comment", comment)?;
    editor.call("set", (variable, value))
}

/// Like `customize-set-variable' for VARIABLE, VALUE and COMMENT, but save the setting for later sessions too.
#[command(arguments = read_to_save)]
fn customize_save_variable(editor: &Editor, variable: Symbol, value: Value, comment: Option<Text>) -> Result<Value> {
    let (option, form) = set_for_user(editor, &variable, &value)?;
    editor.put(&option, "saved-value", editor.list((form,)))?;
    editor.put(&option, "customized-value", ())?;
    editor.put(&option, "customized-variable-comment", ())?;
    put_comment(editor, &option, "saved-variable-comment", comment)?;
    match save::custom_file(editor, true)? {
        Some(_) => editor.run("custom-save-all", ())?,
        None => editor.message(format!(
            "Setting ‘{}’ temporarily since \"tenon -q\" would overwrite customizations",
            option.name()
        ))?,
    }
    Ok(value)
}

/// Add the ELTS to the front of the option LIST-VAR, unless it has them, and save it.
#[function]
fn customize_push_and_save(editor: &Editor, list_var: Symbol, elts: Vec<Value>) -> Result<Value> {
    elts.iter().try_for_each(|element| editor.run("add-to-list", (&list_var, element)))?;
    customize_save_variable(editor, list_var.clone(), editor.call("symbol-value", (list_var,))?, None)
}

/// The form for the value of `option`, unless that is the value of the first of the `properties` that it has.
fn departure(editor: &Editor, option: &Symbol, properties: &[&'static str]) -> Result<Option<Value>> {
    custom_load_symbol(editor, option.clone())?;
    let getter =
        editor.property::<Option<Value>>(option, "custom-get")?.unwrap_or_else(|| editor.symbol("default-value"));
    let value: Value = editor.funcall(&getter, (option,))?;
    let known = properties
        .iter()
        .map(|property| editor.property::<Option<Value>>(option, property))
        .find_map(Result::transpose)
        .transpose()?;
    let is_known = known
        .map_or(Ok(Ok(false)), |form| editor.attempt("error", || editor.equal(&editor.eval(form.car())?, &value)))?;
    (!is_known.unwrap_or(false)).then(|| custom_quote(editor, value)).transpose()
}

/// Have the present value of SYMBOL saved by the next `custom-save-all', unless it is the standard one.
/// Return non-nil if that changes what is saved.
#[function]
fn customize_mark_to_save(editor: &Editor, symbol: Symbol) -> Result<bool> {
    let (form, before) =
        (departure(editor, &symbol, &["standard-value"])?, editor.property::<Value>(&symbol, "saved-value")?);
    let saved = form.as_ref().map(|form| editor.list((form,))).unwrap_or_default();
    Subject::Variable.note(editor, &symbol, &editor.symbol("user"), form.as_ref())?;
    editor.put(&symbol, "saved-value", &saved)?;
    editor.put(&symbol, "customized-value", ())?;
    Ok(!editor.equal(&before, &saved)?)
}

/// Note the present value of SYMBOL as set with Customize, unless it is the saved or standard one.
/// Return non-nil if that changes what was noted.
#[function]
fn customize_mark_as_set(editor: &Editor, symbol: Symbol) -> Result<bool> {
    let (form, before) = (
        departure(editor, &symbol, &["saved-value", "standard-value"])?,
        editor.property::<Value>(&symbol, "customized-value")?,
    );
    let noted = form.map(|form| editor.list((form,))).unwrap_or_default();
    editor.put(&symbol, "customized-value", &noted)?;
    Ok(!editor.equal(&before, &noted)?)
}

/// Save all the options and faces that have been set with Customize in this session.
#[command]
fn customize_save_customized(editor: &Editor) -> Result<()> {
    let pairs = [
        ("customized-value", "saved-value"),
        ("customized-variable-comment", "saved-variable-comment"),
        ("customized-face", "saved-face"),
        ("customized-face-comment", "saved-face-comment"),
        ("customized-icon", "saved-icon"),
    ];
    for (set, saved) in pairs {
        for symbol in save::symbols_with(editor, set)? {
            editor.put(&symbol, saved, editor.property::<Value>(&symbol, set)?)?;
            editor.put(&symbol, set, ())?;
        }
    }
    editor.run("custom-save-all", ())
}
