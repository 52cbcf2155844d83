//! One of several alternatives, picked from a menu or with radio buttons.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::checklist::{draw_entry, ticked};
use crate::convert::widget_default_get;
use crate::group::{Split, part, widget_match_inline};
use crate::methods::{widget_child_validate, widget_item_action};
use crate::prompt::widget_choose;

/// Whether a menu of two alternatives switches to the other one without asking.
#[option(group = "widgets")]
static WIDGET_CHOICE_TOGGLE: Variable<bool> = Variable::new(false);

pub fn first_match(editor: &Editor, widget: &Widget, value: &Value) -> Result<Option<Widget>> {
    for alternative in widget.args(editor)? {
        if alternative.matches(editor, value)? {
            return Ok(Some(alternative));
        }
    }
    Ok(None)
}

/// The alternative to draw: that which has just been picked, or else the first that fits the value.
fn take_selection(editor: &Editor, widget: &Widget) -> Result<Option<Widget>> {
    match widget.get(editor, ":explicit-choice")? {
        Some(picked) => widget.put(editor, ":explicit-choice", ()).map(|()| Some(picked)),
        None => first_match(editor, widget, &widget.raw(editor, ":value")),
    }
}

/// Draw the alternative of WIDGET that fits its value.
#[function]
fn widget_choice_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let selection = take_selection(editor, &widget)?;
    widget.put(editor, ":choice", &selection)?;
    let kind = selection.map_or_else(|| Widget::convert(editor, widget.raw(editor, ":void")), Ok)?;
    widget.put(editor, ":children", vec![widget.draw(editor, kind.holding(editor, widget.raw(editor, ":value"))?)?])
}

/// Return the default of the first alternative of WIDGET.
#[function]
fn widget_choice_default_get(editor: &Editor, widget: Widget) -> Result<Option<Value>> {
    widget.args(editor)?.into_iter().next().map(|first| widget_default_get(editor, first)).transpose()
}

/// The alternatives of `widget`, each with its name.
pub fn menu(editor: &Editor, widget: &Widget) -> Result<Vec<(Value, Widget)>> {
    widget.args(editor)?.into_iter().map(|kind| Ok((kind.apply(editor, ":menu-tag-get", ())?, kind))).collect()
}

/// Ask which alternative WIDGET is to show, in answer to EVENT.
#[function]
fn widget_choice_action(editor: &Editor, widget: Widget, event: Option<Value>) -> Result<()> {
    let old: Option<Widget> = widget.get(editor, ":choice")?;
    let picked = match (&widget.args(editor)?[..], &old) {
        ([], _) => None,
        ([only], _) => Some(only.clone()),
        ([first, second], Some(old)) if WIDGET_CHOICE_TOGGLE.get(editor)? => {
            Some(if old == first { second } else { first }.clone())
        }
        _ => {
            let (title, items) = (widget.apply(editor, ":menu-tag-get", ())?, menu(editor, &widget)?.into_lisp(editor));
            let choose = || widget_choose(editor, title, items, event.clone());
            editor.with_binding("completion-ignore-case", widget.raw(editor, ":case-fold"), choose)?.to(editor)?
        }
    };
    let Some(picked) = picked.filter(|picked| Some(picked) != old.as_ref()) else { return Ok(()) };
    widget.put(editor, ":explicit-choice", &picked)?;
    widget.set_value(editor, widget_default_get(editor, picked)?)?;
    crate::field::widget_setup(editor)?;
    widget_item_action(editor, widget, event).map(drop)
}

/// Return WIDGET if it shows none of its alternatives, or the part of the one shown that is wrong.
#[function]
fn widget_choice_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    if widget.has(editor, ":choice") { widget_child_validate(editor, widget) } else { Ok(Some(widget)) }
}

/// Return non-nil if an alternative of WIDGET fits VALUE.
#[function]
fn widget_choice_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    Ok(first_match(editor, &widget, &value)?.is_some())
}

/// If VALUES start with an alternative of WIDGET, return a cons of those elements and the rest.
#[function]
fn widget_choice_match_inline(editor: &Editor, widget: Widget, values: Value) -> Result<Option<Split>> {
    let mut alternatives = widget.args(editor)?.into_iter();
    alternatives.find_map(|kind| widget_match_inline(editor, kind, values.clone()).transpose()).transpose()
}

/// Draw the alternatives of WIDGET, each with its radio button.
#[function]
fn widget_radio_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let (selection, mut children) = (take_selection(editor, &widget)?, Vec::new());
    for kind in widget.args(editor)? {
        let is_chosen = selection.as_ref() == Some(&kind);
        let child =
            if is_chosen { kind.holding(editor, widget.raw(editor, ":value"))? } else { part(editor, &kind, None)? };
        let button = Widget::convert(editor, editor.list((sym("radio-button"), is_chosen)))?;
        children.push(draw_entry(editor, &widget, button, child)?);
    }
    widget.put(editor, ":children", children)
}

/// Return the child of WIDGET whose radio button is pushed, or nil.
#[function]
fn widget_radio_chosen(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    Ok(ticked(editor, &widget)?.into_iter().next())
}

/// Return the value of the chosen child of WIDGET.
#[function]
fn widget_radio_value_get(editor: &Editor, widget: Widget) -> Result<Option<Value>> {
    widget_radio_chosen(editor, widget)?.map(|chosen| chosen.value(editor)).transpose()
}

/// Return the elements that the chosen child of WIDGET adds to a list.
#[function]
fn widget_radio_value_inline(editor: &Editor, widget: Widget) -> Result<Vec<Value>> {
    crate::group::gather(editor, &ticked(editor, &widget)?)
}

/// Return WIDGET if none of its buttons is pushed, or the part of the chosen child that is wrong.
#[function]
fn widget_radio_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    widget_radio_chosen(editor, widget.clone())?.map_or(Ok(Some(widget)), |chosen| chosen.fault(editor))
}

/// Push the radio button WIDGET and release the others of its parent, in answer to EVENT.
#[function]
fn widget_radio_button_action(editor: &Editor, widget: Widget, event: Option<Value>) -> Result<Value> {
    let siblings = widget.parent(editor).map(|parent| parent.get::<Vec<Widget>>(editor, ":buttons")).transpose()?;
    for other in siblings.iter().flatten().filter(|other| other.car() == widget.car() && other.has(editor, ":value")) {
        other.set_value(editor, false)?;
    }
    widget.set_value(editor, true)?;
    widget_item_action(editor, widget, event)
}
