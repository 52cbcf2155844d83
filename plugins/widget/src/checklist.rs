//! Any of several alternatives, each with a box to tick.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::draw::{cover, entry, widget_default_format_handler};
use crate::group::{Split, gather, part, widget_match_inline};
use crate::methods::first_fault;

/// The face of the alternatives that are not ticked or chosen.
#[face(inherit = "widget-inactive", group = "widgets")]
static WIDGET_UNSELECTED: Face = Face::new();

/// Dims `child` if its button is off.
fn shade(editor: &Editor, child: &Widget) -> Result<()> {
    child.get::<Option<Overlay>>(editor, ":unselected")?.map_or(Ok(()), |overlay| overlay.delete(editor))?;
    match child.get::<Option<Widget>>(editor, ":button")? {
        Some(button) if !button.has(editor, ":value") => {
            cover(editor, child, ":unselected", child.range(editor)?, WIDGET_UNSELECTED.into_lisp(editor)).map(drop)
        }
        _ => Ok(()),
    }
}

/// Follows a change that the user has made to `part` of `container`. Editing an entry of a checklist ticks it.
pub fn follow_change(editor: &Editor, container: &Widget, part: &Widget) -> Result<()> {
    if let Some(button) = part.get::<Option<Widget>>(editor, ":button").ok().flatten()
        && button.car().is_symbol("checkbox")
        && !button.has(editor, ":value")
    {
        button.set_value(editor, true)?;
    }
    match container.has(editor, ":entry-format") {
        true => container.children(editor)?.iter().try_for_each(|child| shade(editor, child)),
        false => Ok(()),
    }
}

/// Draws `child` and the `button` that selects it, as an entry of `container`.
pub fn draw_entry(editor: &Editor, container: &Widget, button: Widget, child: Widget) -> Result<Widget> {
    for (key, value) in container.raw(editor, ":button-args").pairs().chain(child.raw(editor, ":sibling-args").pairs())
    {
        button.put_key(editor, &key, value)?;
    }
    child.put(editor, ":button", &button)?;
    entry(editor, container, |escape| match escape {
        'b' => container.draw_button(editor, button.clone()).map(drop),
        'v' => container.draw(editor, child.clone()).map(drop),
        other => widget_default_format_handler(Value::NIL, other),
    })?;
    shade(editor, &child).map(|()| child)
}

/// The children of `container` whose buttons are on.
pub fn ticked(editor: &Editor, container: &Widget) -> Result<Vec<Widget>> {
    let mut children = container.children(editor)?;
    children.retain(|child| child.get::<Widget>(editor, ":button").is_ok_and(|button| button.has(editor, ":value")));
    Ok(children)
}

/// How a list is shared out among the alternatives of a checklist.
struct Shares {
    /// Each alternative, with what it has taken.
    alternatives: Vec<(Widget, Option<Vec<Value>>)>,
    rest: Value,
}

/// The elements may come in any order. One that nothing takes ends the sharing, unless the checklist is `:greedy`.
fn share(editor: &Editor, widget: &Widget, mut values: Value) -> Result<Shares> {
    let mut alternatives: Vec<_> = widget.args(editor)?.into_iter().map(|kind| (kind, None)).collect();
    let mut passed_over = Vec::new();
    'elements: while values.is_cons() {
        editor.checkpoint()?;
        for (kind, share) in alternatives.iter_mut().filter(|(_, share)| share.is_none()) {
            if let Some((taken, rest)) = widget_match_inline(editor, kind.clone(), values.clone())?
                && !taken.is_empty()
            {
                (*share, values) = (Some(taken), rest);
                continue 'elements;
            }
        }
        if !widget.has(editor, ":greedy") {
            break;
        }
        passed_over.push(values.car());
        values = values.cdr();
    }
    Ok(Shares { alternatives, rest: editor.call("append", (passed_over, values))? })
}

/// Draw the alternatives of WIDGET, with a tick for each that is in its value.
#[function]
fn widget_checklist_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let mut children = Vec::new();
    for (kind, taken) in share(editor, &widget, widget.raw(editor, ":value"))?.alternatives {
        let button = Widget::convert(editor, editor.list((sym("checkbox"), taken.is_some())))?;
        children.push(draw_entry(editor, &widget, button, part(editor, &kind, taken)?)?);
    }
    widget.put(editor, ":children", children)
}

/// Return a cons of the elements at the start of VALUES that WIDGET has alternatives for, and the rest.
#[function]
fn widget_checklist_match_inline(editor: &Editor, widget: Widget, values: Value) -> Result<Split> {
    let Shares { alternatives, rest } = share(editor, &widget, values)?;
    Ok((alternatives.into_iter().filter_map(|(_, taken)| taken).flatten().collect(), rest))
}

/// Return the list that the ticked children of WIDGET make.
#[function]
fn widget_checklist_value_get(editor: &Editor, widget: Widget) -> Result<Vec<Value>> {
    gather(editor, &ticked(editor, &widget)?)
}

/// Return the first part of the ticked children of WIDGET that is wrong, or nil.
#[function]
fn widget_checklist_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    first_fault(editor, &ticked(editor, &widget)?)
}

/// Return the child that the checkbox or radio button WIDGET selects, or nil.
#[function]
fn widget_get_sibling(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    let children = widget.parent(editor).map(|parent| parent.children(editor)).transpose()?;
    Ok(children.into_iter().flatten().find(|child| child.raw(editor, ":button") == *widget))
}
