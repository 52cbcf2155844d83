//! Making buttons, and the types from which they take their properties.

use tenon_plugin_api::prelude::*;

use crate::access::{Button, button_put};

properties!("button-category-symbol": "button" => "default-button");

#[on_load]
fn define_base_type(editor: &Editor) -> Result<()> {
    let base = editor.symbol("default-button");
    let plain = r#"(face button mouse-face highlight type button action ignore evaporate t rear-nonsticky t
        help-echo "mouse-2, RET: Push this button")"#;
    editor.read(plain)?.pairs().try_for_each(|(name, value)| editor.run("put", (&base, name, value)))?;
    editor.put(&base, "keymap", crate::BUTTON_MAP.get(editor)?)
}

/// Return the symbol that holds the properties of the button type KIND.
#[function]
fn button_category_symbol(editor: &Editor, kind: Value) -> Result<Value> {
    // A type may be defined by a function that is called when it is first needed.
    if let Some(define) = editor.property::<Option<Function>>(&kind, "button-type-loader")? {
        editor.put(&kind, "button-type-loader", ())?;
        define.call::<()>(editor, ())?;
    }
    match editor.property(&kind, "button-category-symbol")? {
        Some(category) => Ok(category),
        None => Err(Error::new(format!("Unknown button type ‘{}’", editor.print(kind)?))),
    }
}

/// Define the button type NAME with the plist PROPERTIES. It starts with those of its `:supertype'.
#[function(properties = [("lisp-indent-function", "defun")])]
fn define_button_type(editor: &Editor, name: Symbol, properties: &[Value]) -> Result<Symbol> {
    let properties = properties.into_lisp(editor);
    let supertype = properties.plist_get("supertype").non_nil().or(properties.plist_get(":supertype").non_nil());
    let supertype = supertype.unwrap_or(editor.symbol("button"));
    let inherited: Value = editor.call("symbol-plist", (button_category_symbol(editor, supertype.clone())?,))?;
    let category: Value = editor.call("make-symbol", (format!("{}-button", name.name()),))?;
    editor.put(&name, "button-category-symbol", &category)?;
    for (property, value) in inherited.pairs().chain(properties.pairs()).filter(|(it, _)| !it.is_symbol(":supertype")) {
        editor.run("put", (&category, property, value))?;
    }
    editor.put(&category, "type", &name)?;
    editor.put(&category, "supertype", supertype).map(|()| name)
}

/// Set the property PROP of the button type KIND to VAL.
#[function]
fn button_type_put(editor: &Editor, kind: Value, prop: Value, val: Value) -> Result<Value> {
    editor.call("put", (button_category_symbol(editor, kind)?, prop, val))
}

/// Return the property PROP of the button type KIND.
#[function]
fn button_type_get(editor: &Editor, kind: Value, prop: Value) -> Result<Value> {
    editor.call("get", (button_category_symbol(editor, kind)?, prop))
}

/// Return t if the button type KIND is SUPERTYPE or a subtype of it.
#[function]
pub fn button_type_subtype_p(editor: &Editor, mut kind: Value, supertype: Value) -> Result<bool> {
    while kind != supertype && kind.is_true() {
        editor.checkpoint()?;
        kind = button_type_get(editor, kind, editor.symbol("supertype"))?;
    }
    Ok(kind == supertype)
}

/// A button's property as the text or overlay has it: a type is a category.
pub fn stored_form(editor: &Editor, name: Value, value: Value) -> Result<(Value, Value)> {
    if name.is_symbol("category") {
        Err(Error::new("Button ‘category’ property may not be set directly"))
    } else if name.is_symbol("type") || name.is_symbol(":type") {
        Ok((editor.symbol("category"), button_category_symbol(editor, value)?))
    } else {
        Ok((name, value))
    }
}

/// Make the text from BEG to END a button, as an overlay with the plist PROPERTIES, and return it.
/// `type' names a type for it, and `action' is the function that pushing it calls.
#[function]
fn make_button(editor: &Editor, beg: Position, end: Position, properties: &[Value]) -> Result<Overlay> {
    let overlay: Overlay = editor.call("make-overlay", (beg, end, (), true))?;
    overlay.put(editor, "category", sym("default-button"))?;
    for (name, value) in properties.into_lisp(editor).pairs() {
        button_put(editor, Button::Overlay(overlay.clone()), name, value)?;
    }
    overlay.put(editor, "button", &overlay).map(|()| overlay)
}

/// Insert LABEL, and make it a button with PROPERTIES as `make-button' does.
#[function]
fn insert_button(editor: &Editor, label: Value, properties: &[Value]) -> Result<Overlay> {
    let start = editor.point();
    editor.insert(label)?;
    make_button(editor, start, editor.point(), properties)
}

fn add_properties(
    editor: &Editor,
    start: &Value,
    end: Value,
    string: Option<&Value>,
    properties: &[Value],
) -> Result<()> {
    let put = |name: Value, value: Value| editor.run("put-text-property", (start, &end, name, value, string));
    put(editor.symbol("category"), editor.symbol("default-button"))?;
    for (name, value) in properties.into_lisp(editor).pairs() {
        stored_form(editor, name, value).and_then(|(name, value)| put(name, value))?;
    }
    // A fresh list keeps this button apart from one that touches it.
    put(editor.symbol("button"), editor.list((true,)))
}

/// Like `make-button' with BEG, END and PROPERTIES, but the button is made of text properties. Return BEG.
/// If BEG is a string, return a copy of it that is a button.
#[function]
fn make_text_button(editor: &Editor, beg: Value, end: Value, properties: &[Value]) -> Result<Value> {
    if !beg.is_string() {
        return add_properties(editor, &beg, end, None, properties).map(|()| beg);
    }
    let copy: Value = editor.call("copy-sequence", (beg,))?;
    add_properties(editor, &0.into_lisp(editor), editor.call("length", (&copy,))?, Some(&copy), properties)
        .map(|()| copy)
}

/// Insert LABEL, and make it a button with PROPERTIES as `make-text-button' does.
#[function]
fn insert_text_button(editor: &Editor, label: Value, properties: &[Value]) -> Result<Value> {
    let start = editor.point().into_lisp(editor);
    editor.insert(label)?;
    make_text_button(editor, start, editor.point().into_lisp(editor), properties)
}

fn callback_properties(editor: &Editor, callback: Value, data: Option<Value>, help_echo: Value) -> Result<Vec<Value>> {
    let (face, map) = (sym("button"), crate::BUTTON_MAP.get(editor)?);
    let looks =
        editor.list((sym("font-lock-face"), face, sym("face"), face, sym("keymap"), map, sym("follow-link"), true));
    let deeds = editor.list((sym("action"), callback, sym("button-data"), data, sym("help-echo"), help_echo));
    Ok(looks.iter().chain(deeds.iter()).collect())
}

/// Return STRING as a button that calls CALLBACK with DATA, or else with the button. HELP-ECHO describes it.
#[function(aliases = ["button-buttonize"])]
fn buttonize(editor: &Editor, string: Text, callback: Value, data: Option<Value>, help_echo: Value) -> Result<Value> {
    make_text_button(
        editor,
        string.into_lisp(editor),
        Value::NIL,
        &callback_properties(editor, callback, data, help_echo)?,
    )
}

/// Like `buttonize' with CALLBACK, DATA and HELP-ECHO, for the text from START to END.
#[function]
fn buttonize_region(
    editor: &Editor,
    start: Value,
    end: Value,
    callback: Value,
    data: Option<Value>,
    help_echo: Value,
) -> Result<()> {
    add_properties(editor, &start, end, None, &callback_properties(editor, callback, data, help_echo)?)
}
