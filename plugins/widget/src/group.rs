//! Widgets that make a list of the values of their parts, and sharing a list out among parts.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::convert::widget_default_get;

/// The elements that a type takes from the start of a list, and the rest of the list.
pub type Split = (Vec<Value>, Value);

/// An alternative of a choice may be spliced into a list although the choice is not.
fn is_choice(editor: &Editor, kind: &Widget) -> bool {
    kind.raw(editor, ":match-inline").is_symbol("widget-choice-match-inline")
}

/// If the list VALUES starts with what WIDGET stands for, return a cons of those elements and the rest.
#[function]
pub fn widget_match_inline(editor: &Editor, widget: Widget, values: Value) -> Result<Option<Split>> {
    let has_inline_part = || Ok::<_, Error>(widget.args(editor)?.iter().any(|part| part.has(editor, ":inline")));
    if widget.has(editor, ":inline") && widget.has(editor, ":match-inline")
        || is_choice(editor, &widget) && has_inline_part()?
    {
        return widget.apply(editor, ":match-inline", (values,));
    }
    Ok((values.is_cons() && widget.matches(editor, &values.car())?).then(|| (vec![values.car()], values.cdr())))
}

/// A copy of `kind` that holds the elements that it has taken from a list, or else its default.
pub fn part(editor: &Editor, kind: &Widget, taken: Option<Vec<Value>>) -> Result<Widget> {
    let Some(taken) = taken else { return kind.holding(editor, widget_default_get(editor, kind.clone())?) };
    let taken = taken.into_lisp(editor);
    if is_choice(editor, kind) {
        let choice = kind.copy(editor)?;
        for alternative in choice.args(editor)? {
            if widget_match_inline(editor, alternative.clone(), taken.clone())?.is_some_and(|(_, rest)| rest.is_nil()) {
                let value = if alternative.has(editor, ":inline") { taken } else { taken.car() };
                choice.put(editor, ":value", choice.apply::<Value>(editor, ":value-to-internal", (value,))?)?;
                return choice.put(editor, ":explicit-choice", alternative).map(|()| choice);
            }
        }
    }
    kind.holding(editor, if kind.has(editor, ":inline") { taken } else { taken.car() })
}

/// The list that the values of `parts` make.
pub fn gather(editor: &Editor, parts: &[Widget]) -> Result<Vec<Value>> {
    let lists = parts.iter().map(|part| part.apply::<Vec<Value>>(editor, ":value-inline", ()));
    Ok(lists.collect::<Result<Vec<_>>>()?.concat())
}

/// Draw the parts of WIDGET.
#[function]
fn widget_group_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let (mut values, mut children) = (widget.raw(editor, ":value"), Vec::new());
    for kind in widget.args(editor)? {
        let (taken, rest) = widget_match_inline(editor, kind.clone(), values.clone())?.unzip();
        values = rest.unwrap_or_else(|| values.cdr());
        widget.indent(editor)?;
        children.push(widget.draw(editor, part(editor, &kind, taken)?)?);
    }
    widget.put(editor, ":children", children)
}

/// Return the list that the values of the children of WIDGET make.
#[function]
fn widget_editable_list_value_get(editor: &Editor, widget: Widget) -> Result<Vec<Value>> {
    gather(editor, &widget.children(editor)?)
}

/// Return the list that the defaults of the parts of WIDGET make.
#[function]
fn widget_group_default_get(editor: &Editor, widget: Widget) -> Result<Vec<Value>> {
    let mut values = Vec::new();
    for kind in widget.args(editor)? {
        let default = widget_default_get(editor, kind.clone())?;
        if kind.has(editor, ":inline") { values.extend(default.iter()) } else { values.push(default) }
    }
    Ok(values)
}

/// Return non-nil if the parts of WIDGET take up all of the list VALUES.
#[function(aliases = ["widget-checklist-match", "widget-editable-list-match"])]
pub fn widget_group_match(editor: &Editor, widget: Widget, values: Value) -> Result<bool> {
    Ok(editor.call("proper-list-p", (&values,))?
        && widget
            .apply::<Option<(Value, Value)>>(editor, ":match-inline", (values,))?
            .is_some_and(|(_, rest)| rest.is_nil()))
}

/// If VALUES start with one of each part of WIDGET, return a cons of those and the rest.
#[function]
fn widget_group_match_inline(editor: &Editor, widget: Widget, mut values: Value) -> Result<Option<Split>> {
    let mut all = Vec::new();
    for kind in widget.args(editor)? {
        let Some((taken, rest)) = widget_match_inline(editor, kind, values)? else { return Ok(None) };
        all.extend(taken);
        values = rest;
    }
    Ok(Some((all, values)))
}

/// Return non-nil if VALUE is a vector of the parts of WIDGET.
#[function]
fn widget_vector_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    Ok(value.kind() == Kind::Vector && widget_group_match(editor, widget, editor.call("append", (value, ()))?)?)
}

/// Return the elements of VALUE, a vector, as the list that WIDGET keeps.
#[function(name = "widget--vector-to-internal")]
fn vector_to_internal(editor: &Editor, _widget: Value, value: Value) -> Result<Value> {
    editor.call("append", (value, ()))
}

/// Return the list VALUE that WIDGET keeps as a vector.
#[function(name = "widget--vector-to-external")]
fn vector_to_external(editor: &Editor, _widget: Value, value: Vec<Value>) -> Result<Value> {
    editor.vector(&value)
}

/// Return non-nil if VALUE is a cons of the two parts of WIDGET.
#[function]
fn widget_cons_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    Ok(value.is_cons() && widget_group_match(editor, widget, editor.list((value.car(), value.cdr())))?)
}

/// Return the halves of VALUE, a cons, as the list that WIDGET keeps.
#[function(name = "widget--cons-to-internal")]
fn cons_to_internal(_widget: Value, value: Value) -> Vec<Value> {
    vec![value.car(), value.cdr()]
}

/// Return the list VALUE that WIDGET keeps as a cons.
#[function(name = "widget--cons-to-external")]
fn cons_to_external(_widget: Value, value: Value) -> (Value, Value) {
    (value.car(), value.nth(1))
}

/// Makes `widget` a list of any of its `:options`, each of the type that `known` gives, and then of `other` entries.
fn with_options(editor: &Editor, widget: Widget, other: Value, known: impl Fn(Value) -> Value) -> Result<Widget> {
    let options: Vec<Value> = widget.raw(editor, ":options").iter().map(known).collect();
    let ticks = (sym("checklist"), sym(":inline"), true, sym(":greedy"), true, sym(":args"), &options);
    let ticks = (!options.is_empty()).then(|| editor.list(ticks));
    let rest = editor.list((sym("editable-list"), sym(":inline"), true, other));
    widget.put(editor, ":args", ticks.into_iter().chain([rest]).collect::<Vec<_>>()).map(|()| widget)
}

/// Converts an alist or a plist, whose entries are of the type that starts with the elements of `entry`.
fn convert_table(editor: &Editor, widget: Widget, entry: &str) -> Result<Widget> {
    let (entry, value_type) = (editor.read(entry)?, widget.raw(editor, ":value-type"));
    let pair = |key, value| entry.iter().chain([key, value]).collect::<Vec<_>>().into_lisp(editor);
    let other = pair(widget.raw(editor, ":key-type"), value_type.clone());
    with_options(editor, widget, other, |option| {
        let (key, value) = if option.is_cons() { (option.car(), option.nth(1)) } else { (option, value_type.clone()) };
        pair(if key.is_cons() { key } else { editor.list((sym("const"), sym(":value"), key)) }, value)
    })
}

/// Give WIDGET the parts of an alist with its `:key-type', `:value-type' and `:options', and return it.
#[function]
fn widget_alist_convert_widget(editor: &Editor, widget: Widget) -> Result<Widget> {
    convert_table(editor, widget, r#"(cons :format "%v")"#)
}

/// Like `widget-alist-convert-widget', for a WIDGET that is a property list.
#[function]
fn widget_plist_convert_widget(editor: &Editor, widget: Widget) -> Result<Widget> {
    convert_table(editor, widget, "(group :inline t)")
}

/// Give WIDGET the parts of a hook that offers its `:options', and return it.
#[function]
fn custom_hook_convert_widget(editor: &Editor, widget: Widget) -> Result<Widget> {
    let other = editor.read(r#"(function :format "%v")"#)?;
    with_options(editor, widget, other, |function| editor.list((sym("function-item"), function)))
}

/// Return non-nil if VALUE is a symbol, or a list of the functions that WIDGET takes.
#[function(name = "widget--hook-match")]
fn hook_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    Ok(value.kind() == Kind::Symbol || widget_group_match(editor, widget, value)?)
}

/// Return VALUE, a function or a list of them, as the list that WIDGET keeps.
#[function(name = "widget--hook-to-internal")]
fn hook_to_internal(editor: &Editor, _widget: Value, value: Value) -> Value {
    if value.is_true() && value.kind() == Kind::Symbol { editor.list((value,)) } else { value }
}
