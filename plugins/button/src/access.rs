//! The properties and the extent of a button.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::making::{button_type_subtype_p, stored_form};

#[derive(Clone)]
pub enum Button {
    Overlay(Overlay),
    /// A marker or position in text that has the properties.
    Text(Value),
    /// A string and an index into it, as in a mode line.
    Area(Text, usize),
}

impl FromLisp for Button {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Button> {
        if value.is_cons() {
            return value.to(editor).map(|(text, index)| Button::Area(text, index));
        }
        Ok(value.to(editor).map_or(Button::Text(value), Button::Overlay))
    }
}

impl IntoLisp for Button {
    fn into_lisp(self, editor: &Editor) -> Value {
        match self {
            Button::Overlay(overlay) => overlay.into_lisp(editor),
            Button::Text(place) => place,
            Button::Area(text, index) => editor.cons(text, index),
        }
    }
}

impl Button {
    pub fn get(&self, editor: &Editor, property: &Value) -> Result<Value> {
        match self {
            Button::Overlay(overlay) => editor.call("overlay-get", (overlay, property)),
            Button::Text(place) => {
                let buffer = place.to::<Marker>(editor).map_or(Ok(None), |marker| marker.buffer(editor))?;
                editor.call("get-text-property", (place, property, buffer))
            }
            Button::Area(text, index) => editor.call("get-text-property", (index, property, text)),
        }
    }

    pub fn range(&self, editor: &Editor) -> Result<Range<Position>> {
        match self {
            Button::Overlay(overlay) => overlay.range(editor)?.ok_or_else(|| Error::new("The button has been deleted")),
            Button::Text(place) => {
                let at: Position = place.to(editor)?;
                let start = editor.property_change((at + 1).min(editor.end()), "button", editor.start())?;
                Ok(start..editor.property_change(at, "button", editor.end())?)
            }
            Button::Area(..) => Err(Error::new("The button is not in a buffer")),
        }
    }
}

/// Return the position where BUTTON starts.
#[function]
fn button_start(editor: &Editor, button: Button) -> Result<Position> {
    Ok(button.range(editor)?.start)
}

/// Return the position where BUTTON ends.
#[function]
fn button_end(editor: &Editor, button: Button) -> Result<Position> {
    Ok(button.range(editor)?.end)
}

/// Return the property PROP of BUTTON.
#[function]
fn button_get(editor: &Editor, button: Button, prop: Value) -> Result<Value> {
    button.get(editor, &prop)
}

/// Set the property PROP of BUTTON to VAL.
#[function]
pub fn button_put(editor: &Editor, button: Button, prop: Value, val: Value) -> Result<Value> {
    let (name, value) = stored_form(editor, prop, val)?;
    match &button {
        Button::Overlay(overlay) => editor.call("overlay-put", (overlay, name, value)),
        Button::Area(text, _) => editor.call("put-text-property", (0, text.len(editor)?, name, value, text)),
        Button::Text(_) => {
            button.range(editor).and_then(|it| editor.call("put-text-property", (it.start, it.end, name, value)))
        }
    }
}

/// Return the text of BUTTON.
#[function]
fn button_label(editor: &Editor, button: Button) -> Result<Text> {
    match button {
        Button::Area(text, _) => text.without_properties(editor),
        _ => editor.text(button.range(editor)?)?.without_properties(editor),
    }
}

/// Return the type of BUTTON.
#[function]
fn button_type(editor: &Editor, button: Button) -> Result<Value> {
    button.get(editor, &editor.symbol("type"))
}

/// Return t if BUTTON is of the type KIND or of a subtype of it.
#[function]
fn button_has_type_p(editor: &Editor, button: Button, kind: Value) -> Result<bool> {
    button_type_subtype_p(editor, button_type(editor, button)?, kind)
}
