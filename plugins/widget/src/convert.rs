//! Making widgets from the descriptions of their types, and reading and changing their properties.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::{Widget, redrawing};

/// Gives `widget` the properties at the start of `items`, and what follows them as its `:args`.
fn absorb(editor: &Editor, widget: &Widget, mut items: Value) -> Result<()> {
    while editor.call("keywordp", (items.car(),))? && items.cdr().is_cons() {
        editor.checkpoint()?;
        widget.put_key(editor, &items.car(), items.cdr().car())?;
        items = items.cdr().cdr();
    }
    if items.is_true() { widget.put(editor, ":args", items) } else { Ok(()) }
}

/// Return a widget of TYPE without drawing it. ARGS are keywords with their values, and then its parts.
#[function]
pub fn widget_convert(editor: &Editor, r#type: Value, args: &[Value]) -> Result<Widget> {
    let name = if r#type.is_cons() { r#type.car() } else { r#type.clone() };
    let mut widget: Widget = editor.list((name,)).to(editor)?;
    absorb(editor, &widget, r#type.cdr())?;
    absorb(editor, &widget, args.to_vec().into_lisp(editor))?;
    let converters: Vec<_> = widget.lineage(editor).map(|part| part.cdr().plist_get(":convert-widget")).collect();
    for converter in converters.iter().filter(|converter| converter.is_true()) {
        editor.checkpoint()?;
        widget = editor.funcall(converter, (widget,))?;
    }
    if let Some(value) = widget.lookup(editor, &editor.symbol(":value"))
        && widget.has(editor, ":value-to-internal")
    {
        widget.put(editor, ":value", widget.apply::<Value>(editor, ":value-to-internal", (value,))?)?;
    }
    Ok(widget)
}

/// Draw a widget of TYPE at point and return it. ARGS are as for `widget-convert'.
#[function]
fn widget_create(editor: &Editor, r#type: Value, args: &[Value]) -> Result<Widget> {
    let widget = widget_convert(editor, r#type, args)?;
    if !widget.has(editor, ":create") {
        return Err(Error::new(format!("Unknown type of widget: {}", editor.print(widget.car())?)));
    }
    widget.run(editor, ":create", ()).map(|()| widget)
}

/// Like `widget-create' for TYPE and ARGS, as a part of PARENT.
#[function]
fn widget_create_child_and_convert(editor: &Editor, parent: Widget, r#type: Value, args: &[Value]) -> Result<Widget> {
    parent.draw(editor, widget_convert(editor, r#type, args)?)
}

/// Draw a copy of the converted TYPE as a part of PARENT, and return it.
#[function]
fn widget_create_child(editor: &Editor, parent: Widget, r#type: Widget) -> Result<Widget> {
    parent.draw(editor, r#type.copy(editor)?)
}

/// Like `widget-create-child' for PARENT and TYPE, with VALUE.
#[function]
fn widget_create_child_value(editor: &Editor, parent: Widget, r#type: Widget, value: Value) -> Result<Widget> {
    parent.draw(editor, r#type.holding(editor, value)?)
}

/// Insert ARGS, strings or characters, as text of a form that cannot be edited.
#[function]
fn widget_insert(editor: &Editor, args: &[Value]) -> Result<Value> {
    redrawing(editor, || editor.apply(&editor.symbol("insert"), args))
}

/// Return non-nil if WIDGET is a widget, or the name of a type of them.
#[function]
fn widgetp(editor: &Editor, widget: Value) -> Result<Value> {
    let name = if widget.is_cons() { widget.car() } else { widget };
    if name.kind() == Kind::Symbol { editor.property(&name, "widget-type") } else { Ok(Value::NIL) }
}

/// Return the name of the type of WIDGET.
#[function]
fn widget_type(widget: Value) -> Value {
    widget.car()
}

/// Return the PROPERTY of WIDGET, which may come from its type.
#[function]
fn widget_get(editor: &Editor, widget: Nullable<Widget>, property: Value) -> Option<Value> {
    widget?.lookup(editor, &property)
}

/// Like `widget-get' for WIDGET and PROPERTY, but a symbol stands for its value.
#[function]
pub fn widget_get_indirect(editor: &Editor, widget: Widget, property: Value) -> Result<Value> {
    let value = widget.lookup(editor, &property).unwrap_or_default();
    let is_variable = value.kind() == Kind::Symbol && editor.call("boundp", (&value,))?;
    if is_variable { editor.call("symbol-value", (value,)) } else { Ok(value) }
}

/// Return non-nil if WIDGET or its type has PROPERTY.
#[function]
fn widget_member(editor: &Editor, widget: Widget, property: Value) -> bool {
    widget.lookup(editor, &property).is_some()
}

/// Set the PROPERTY of WIDGET to VALUE, and return that.
#[function]
fn widget_put(editor: &Editor, widget: Widget, property: Value, value: Value) -> Result<Value> {
    widget.put_key(editor, &property, value.clone()).map(|()| value)
}

/// Call the function in the PROPERTY of WIDGET with WIDGET and ARGS.
#[function]
fn widget_apply(editor: &Editor, widget: Widget, property: Value, args: &[Value]) -> Result<Value> {
    editor.apply(&widget.lookup(editor, &property).unwrap_or_default(), &[&[Value::clone(&widget)], args].concat())
}

/// Return the value that WIDGET shows.
#[function]
fn widget_value(editor: &Editor, widget: Widget) -> Result<Value> {
    widget.value(editor)
}

/// Have WIDGET show VALUE.
#[function]
fn widget_value_set(editor: &Editor, widget: Widget, value: Value) -> Result<()> {
    widget.set_value(editor, value)
}

/// Return the value that a new WIDGET starts with.
#[function]
pub fn widget_default_get(editor: &Editor, widget: Widget) -> Result<Value> {
    let internal = match widget.raw(editor, ":value").non_nil() {
        Some(value) => value,
        None => widget.apply(editor, ":default-get", ())?,
    };
    widget.apply(editor, ":value-to-external", (internal,))
}

/// Return a copy of WIDGET.
#[function]
fn widget_copy(editor: &Editor, widget: Widget) -> Result<Widget> {
    widget.copy(editor)
}

/// Take WIDGET out of its buffer.
#[function]
fn widget_delete(editor: &Editor, widget: Widget) -> Result<()> {
    widget.run(editor, ":delete", ())
}

/// Make the first of the `:args' of WIDGET its value, and return WIDGET.
#[function]
fn widget_value_convert_widget(editor: &Editor, widget: Widget) -> Result<Widget> {
    if let Some(args) = widget.raw(editor, ":args").non_nil() {
        widget.put(editor, ":args", ())?;
        widget.put(editor, ":value", args.car())?;
    }
    Ok(widget)
}

/// Convert the `:args' of WIDGET, which are types, and return WIDGET.
#[function]
fn widget_types_convert_widget(editor: &Editor, widget: Widget) -> Result<Widget> {
    let args = widget.raw(editor, ":args").iter().map(|kind| widget_convert(editor, kind, &[]));
    widget.put(editor, ":args", args.collect::<Result<Vec<_>>>()?).map(|()| widget)
}

/// Give WIDGET its own copies of its `:args', and return it.
#[function]
fn widget_types_copy(editor: &Editor, widget: Widget) -> Result<Widget> {
    let args = widget.args(editor)?.iter().map(|kind| kind.copy(editor)).collect::<Result<Vec<_>>>()?;
    widget.put(editor, ":args", args).map(|()| widget)
}
