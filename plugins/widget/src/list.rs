//! Lists whose entries the user adds and removes.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::{Widget, redrawing};

use crate::convert::widget_convert;
use crate::draw::{entry, splice, widget_default_format_handler};
use crate::field::widget_setup;
use crate::group::{Split, part, widget_match_inline};
use crate::methods::widget_item_action;

fn entry_type(editor: &Editor, list: &Widget) -> Result<Widget> {
    list.raw(editor, ":args").car().to(editor)
}

/// The elements that each entry takes from the start of `values`, and the rest.
fn entries(editor: &Editor, list: &Widget, mut values: Value) -> Result<(Vec<Vec<Value>>, Value)> {
    let (kind, mut entries) = (entry_type(editor, list)?, Vec::new());
    while values.is_cons()
        && let Some((taken, rest)) = widget_match_inline(editor, kind.clone(), values.clone())?
        && !taken.is_empty()
    {
        entries.push(taken);
        values = rest;
    }
    Ok((entries, values))
}

/// Draws a button of `kind`, with the properties that `list` has for it in `key`.
fn draw_button(editor: &Editor, list: &Widget, kind: &'static str, key: &'static str) -> Result<Widget> {
    list.draw_button(editor, widget_convert(editor, editor.symbol(kind), &list.get::<Vec<Value>>(editor, key)?)?)
}

/// Draws an entry with its buttons. Its markers leave out the indentation before it, but take in that after it, so that
/// a list may start in the middle of a line.
fn draw_entry(editor: &Editor, list: &Widget, taken: Option<Vec<Value>>) -> Result<Widget> {
    let child = part(editor, &entry_type(editor, list)?, taken)?;
    list.indent(editor)?;
    let start = editor.point();
    entry(editor, list, |escape| match escape {
        'i' => draw_button(editor, list, "insert-button", ":insert-button-args")?.put(editor, ":widget", &child),
        'd' => draw_button(editor, list, "delete-button", ":delete-button-args")?.put(editor, ":widget", &child),
        'v' => list.draw(editor, child.clone()).map(drop),
        other => widget_default_format_handler(Value::NIL, other),
    })?;
    list.indent(editor)?;
    child.put(editor, ":entry-from", editor.advancing_marker(start)?)?;
    child.put(editor, ":entry-to", editor.marker(editor.point())?).map(|()| child)
}

/// Draw the entries of WIDGET.
#[function]
fn widget_editable_list_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    widget.indent(editor)?;
    widget.put(editor, ":value-pos", editor.marker(editor.point())?)?;
    let (entries, _) = entries(editor, &widget, widget.raw(editor, ":value"))?;
    let children = entries.into_iter().map(|taken| draw_entry(editor, &widget, Some(taken)));
    widget.put(editor, ":children", children.collect::<Result<Vec<_>>>()?)
}

/// Draw the button that adds an entry to the end of WIDGET, if ESCAPE is `i'.
#[function]
fn widget_editable_list_format_handler(editor: &Editor, widget: Widget, escape: char) -> Result<()> {
    if escape != 'i' {
        return widget_default_format_handler(Value::NIL, escape);
    }
    widget.indent(editor)?;
    draw_button(editor, &widget, "insert-button", ":append-button-args").map(drop)
}

/// Return a cons of the elements at the start of VALUES that are entries of WIDGET, and the rest.
#[function]
fn widget_editable_list_match_inline(editor: &Editor, widget: Widget, values: Value) -> Result<Split> {
    entries(editor, &widget, values).map(|(entries, rest)| (entries.concat(), rest))
}

/// Add a new entry to WIDGET before its child BEFORE, or at its end if that is nil.
#[function]
fn widget_editable_list_insert_before(editor: &Editor, widget: Widget, before: Nullable<Widget>) -> Result<()> {
    let mut children = widget.children(editor)?;
    let index = children.iter().position(|child| Some(child) == before.as_ref()).unwrap_or(children.len());
    let position: Position = match (children.get(index), children.last()) {
        (Some(next), _) => next.get(editor, ":entry-from")?,
        (None, Some(last)) => last.get(editor, ":entry-to")?,
        (None, None) => widget.get::<Position>(editor, ":value-pos")?.max(widget.range(editor)?.start),
    };
    let child = splice(editor, &widget, position, || draw_entry(editor, &widget, None))?;
    editor.goto(position);
    children.insert(index, child);
    widget.put(editor, ":children", children)?;
    widget_setup(editor)?;
    widget_item_action(editor, widget, None).map(drop)
}

/// Remove the entry CHILD from WIDGET.
#[function]
fn widget_editable_list_delete_at(editor: &Editor, widget: Widget, child: Widget) -> Result<()> {
    let buttons: Vec<Widget> = widget.get(editor, ":buttons")?;
    let (own, others): (Vec<_>, _) = buttons.into_iter().partition(|button| button.raw(editor, ":widget") == *child);
    widget.put(editor, ":buttons", others)?;
    widget.put(editor, ":children", editor.call::<Value>("remq", (&child, widget.raw(editor, ":children")))?)?;
    own.iter().chain([&child]).try_for_each(|part| part.run(editor, ":delete", ()))?;
    redrawing(editor, || editor.delete(child.get(editor, ":entry-from")?..child.get(editor, ":entry-to")?))?;
    widget_setup(editor)?;
    widget_item_action(editor, widget, None).map(drop)
}

/// Add an entry where the button WIDGET is. EVENT is ignored.
#[function]
fn widget_insert_button_action(editor: &Editor, widget: Widget, _event: Option<Value>) -> Result<()> {
    widget.get::<Widget>(editor, ":parent")?.run(editor, ":insert-before", (widget.raw(editor, ":widget"),))
}

/// Remove the entry of the button WIDGET. EVENT is ignored.
#[function]
fn widget_delete_button_action(editor: &Editor, widget: Widget, _event: Option<Value>) -> Result<()> {
    widget.get::<Widget>(editor, ":parent")?.run(editor, ":delete-at", (widget.raw(editor, ":widget"),))
}
