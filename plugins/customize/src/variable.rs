//! Editing an option.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::item::Item;
use crate::state::Standing;
use crate::subject::{Form, Records, Settable};

pub struct Options;

/// Calls the function in the `property` of `option`, or else the function `usual`.
fn access(
    editor: &Editor,
    option: &Symbol,
    property: &'static str,
    usual: &'static str,
    arguments: impl Arguments,
) -> Result<Value> {
    editor.funcall(
        &editor.property::<Option<Value>>(option, property)?.unwrap_or_else(|| editor.symbol(usual)),
        arguments,
    )
}

pub fn value_of(editor: &Editor, option: &Symbol) -> Result<Option<Value>> {
    let is_bound: bool = editor.call("default-boundp", (option,))?;
    is_bound.then(|| access(editor, option, "custom-get", "default-value", (option,))).transpose()
}

/// A list of the form that should have given `option` its value, or nil.
fn expected_form(editor: &Editor, option: &Symbol) -> Result<Value> {
    let themed = editor.property::<Value>(option, "theme-value")?.car().cdr().non_nil();
    let set: Option<Value> = editor.property(option, "customized-value")?;
    Ok(set.or(editor.property(option, "saved-value")?).or(themed).unwrap_or(editor.property(option, "standard-value")?))
}

fn gives(editor: &Editor, form: Value, value: &Value) -> Result<bool> {
    Ok(editor.attempt("error", || editor.equal(&editor.eval(form)?, value))?.unwrap_or(false))
}

/// Return a widget for the type of the option SYMBOL, which offers its `:options'.
#[function]
fn custom_variable_type(editor: &Editor, symbol: Symbol) -> Result<Widget> {
    let kind = editor.property::<Option<Value>>(&symbol, "custom-type")?.unwrap_or_else(|| editor.symbol("sexp"));
    match editor.property::<Option<Value>>(&symbol, "custom-options")? {
        Some(options) => editor.call("widget-convert", (kind, sym(":options"), options)),
        None => Widget::convert(editor, kind),
    }
}

impl Settable for Options {
    fn records(&self) -> Records {
        Records {
            layers: "theme-value",
            set: "customized-value",
            saved: "saved-value",
            comment: "variable-comment",
            set_comment: "customized-variable-comment",
            saved_comment: "saved-variable-comment",
        }
    }

    fn editor_of(&self, editor: &Editor, item: &Item) -> Result<Widget> {
        let (value, plain) = (value_of(editor, &item.symbol)?, Widget::convert(editor, sym("sexp"))?);
        if item.form(editor) == Form::Lisp {
            let (value, expected) = (value.unwrap_or_default(), expected_form(editor, &item.symbol)?);
            // A standard form may be compiled, which is nothing to edit.
            let is_written = self.recorded_standing(editor, &item.symbol)? != Standing::Standard;
            let is_current = is_written && gives(editor, expected.car(), &value)?;
            return plain
                .holding(editor, if is_current { expected.car() } else { editor.call("custom-quote", (value,))? });
        }
        // One option with a faulty type must not keep its whole group from being shown.
        let typed = editor.attempt("error", || {
            let kind = custom_variable_type(editor, item.symbol.clone())?;
            let Some(value) = &value else { return Ok(Some(kind)) };
            kind.matches(editor, value)?.then(|| kind.holding(editor, value)).transpose()
        })?;
        let typed = typed.ok().flatten();
        item.widget.put(editor, ":mismatch", typed.is_none())?;
        typed.map_or_else(|| plain.holding(editor, value), Ok)
    }

    fn setting(&self, editor: &Editor, item: &Item, value: Value) -> Result<Value> {
        if item.form(editor) == Form::Lisp { Ok(value) } else { editor.call("custom-quote", (value,)) }
    }

    fn record(&self, editor: &Editor, setting: &Value) -> Value {
        editor.list((setting,))
    }

    fn recorded(&self, record: &Value) -> Value {
        record.car()
    }

    fn take_effect(&self, editor: &Editor, symbol: &Symbol, setting: Option<&Value>) -> Result<()> {
        let before = value_of(editor, symbol)?;
        match setting {
            Some(form) => {
                drop(access(editor, symbol, "custom-set", "set-default", (symbol, editor.eval::<Value>(form)?))?)
            }
            None => editor.run("custom-theme-recalc-variable", (symbol,))?,
        }
        match (before, value_of(editor, symbol)?) {
            (Some(old), Some(new)) if !editor.equal(&old, &new)? => editor.put(symbol, "backup-value", vec![old]),
            _ => Ok(()),
        }
    }

    fn standing(&self, editor: &Editor, symbol: &Symbol) -> Result<Standing> {
        match (expected_form(editor, symbol)?.non_nil(), value_of(editor, symbol)?) {
            (None, _) => Ok(Standing::Rogue),
            (Some(form), Some(value)) if !gives(editor, form.car(), &value)? => Ok(Standing::Changed),
            _ => self.recorded_standing(editor, symbol),
        }
    }
}
