//! The small methods that many types share.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

/// Return VALUE, which is the same inside WIDGET as outside.
#[function(name = "widget--same-value")]
fn same_value(_widget: Value, value: Value) -> Value {
    value
}

/// Return the `:value' of WIDGET.
#[function(aliases = ["widget-default-default-get"])]
fn widget_value_value_get(editor: &Editor, widget: Widget) -> Value {
    widget.raw(editor, ":value")
}

/// Return the elements that WIDGET adds to the list that it is a part of.
#[function]
fn widget_default_value_inline(editor: &Editor, widget: Widget) -> Result<Value> {
    let value = widget.value(editor)?;
    Ok(if widget.has(editor, ":inline") { value } else { editor.list((value,)) })
}

/// Return the name of WIDGET in a menu.
#[function]
fn widget_default_menu_tag_get(editor: &Editor, widget: Widget) -> Result<Text> {
    let tag = [":menu-tag", ":tag", ":value"].into_iter().find_map(|key| widget.raw(editor, key).non_nil());
    editor.call("format", ("%s", tag))
}

/// Tell the parent of WIDGET that EVENT has changed it.
#[function]
fn widget_default_action(editor: &Editor, widget: Widget, event: Option<Value>) -> Result<Value> {
    let Some(parent) = widget.parent(editor) else { return Ok(Value::NIL) };
    crate::checklist::follow_change(editor, &parent, &widget)?;
    parent.apply(editor, ":notify", (widget, event))
}

/// Pass the news that EVENT has changed CHILD on to the parent of WIDGET.
#[function]
pub fn widget_default_notify(editor: &Editor, widget: Widget, _child: Value, event: Option<Value>) -> Result<Value> {
    widget_default_action(editor, widget, event)
}

/// Call the `:notify' function of WIDGET for EVENT.
#[function]
pub fn widget_item_action(editor: &Editor, widget: Widget, event: Option<Value>) -> Result<Value> {
    widget.apply(editor, ":notify", (&widget, event))
}

/// Have the parent of WIDGET act on EVENT.
#[function]
fn widget_parent_action(editor: &Editor, widget: Widget, event: Option<Value>) -> Result<Value> {
    widget.get::<Widget>(editor, ":parent")?.apply(editor, ":action", (event,))
}

/// Have WIDGET act on EVENT, unless it is inactive.
#[function]
pub fn widget_apply_action(editor: &Editor, widget: Widget, event: Option<Value>) -> Result<Value> {
    match widget.apply(editor, ":active", ())? {
        true => widget.apply(editor, ":action", (event,)),
        false => Err(Error::new("Attempt to perform action on inactive widget")),
    }
}

fn only_child(editor: &Editor, widget: &Widget) -> Result<Widget> {
    widget.raw(editor, ":children").car().to(editor)
}

/// Return the value of the first child of WIDGET.
#[function]
fn widget_child_value_get(editor: &Editor, widget: Widget) -> Result<Value> {
    only_child(editor, &widget)?.value(editor)
}

/// Return the elements that the first child of WIDGET adds to a list.
#[function]
fn widget_child_value_inline(editor: &Editor, widget: Widget) -> Result<Value> {
    only_child(editor, &widget)?.apply(editor, ":value-inline", ())
}

/// Return the part of the first child of WIDGET that is wrong, or nil.
#[function]
pub fn widget_child_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    only_child(editor, &widget)?.fault(editor)
}

pub fn first_fault(editor: &Editor, parts: &[Widget]) -> Result<Option<Widget>> {
    parts.iter().find_map(|part| part.fault(editor).transpose()).transpose()
}

/// Return the first part of the children of WIDGET that is wrong, or nil.
#[function]
fn widget_children_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    first_fault(editor, &widget.children(editor)?)
}

fn delegate(editor: &Editor, widget: &Widget) -> Result<Widget> {
    Widget::convert(editor, widget.raw(editor, ":type"))
}

/// Draw the `:type' of WIDGET as its child.
#[function]
fn widget_type_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let child = delegate(editor, &widget)?.holding(editor, widget.raw(editor, ":value"))?;
    widget.put(editor, ":children", vec![widget.draw(editor, child)?])
}

/// Return the value that the `:type' of WIDGET starts with.
#[function]
fn widget_type_default_get(editor: &Editor, widget: Widget) -> Result<Value> {
    crate::convert::widget_default_get(editor, delegate(editor, &widget)?)
}

/// Return non-nil if VALUE is of the `:type' of WIDGET.
#[function]
fn widget_type_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    delegate(editor, &widget)?.matches(editor, &value)
}
