//! Fields whose text stands for a Lisp value.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::methods::widget_default_notify;

/// A value that is longer than this is laid out on lines of its own.
const LONGEST_ONE_LINER: usize = 50;

fn refuse(editor: &Editor, widget: Widget, reason: impl IntoLisp) -> Result<Option<Widget>> {
    widget.put(editor, ":error", reason).map(|()| Some(widget))
}

/// Like `refuse`, for the error that `check` signals.
fn checked(editor: &Editor, widget: Widget, check: impl FnOnce() -> Result<()>) -> Result<Option<Widget>> {
    match editor.attempt("error", check)? {
        Ok(()) => Ok(None),
        Err(error) => refuse(editor, widget, editor.call::<Text>("error-message-string", (error,))?),
    }
}

/// Return WIDGET unless its value is of its type.
#[function(name = "widget--match-validate")]
fn match_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    if widget.matches(editor, &widget.value(editor)?)? {
        return Ok(None);
    }
    let reason = widget.get::<Option<String>>(editor, ":type-error")?;
    refuse(editor, widget, reason.as_deref().unwrap_or("The specified value is not valid"))
}

/// Return non-nil if VALUE passes one of the `:match-alternatives' of WIDGET: predicates, or quoted constants.
#[function]
fn widget_restricted_sexp_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    for test in widget.raw(editor, ":match-alternatives").iter() {
        let passes = match editor.call("functionp", (&test,))? {
            true => editor.funcall(&test, (&value,))?,
            false => test.car().is_symbol("quote") && test.nth(1) == value,
        };
        if passes {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Return the text that WIDGET shows for VALUE.
#[function]
fn widget_sexp_value_to_internal(editor: &Editor, _widget: Value, value: Value) -> Result<Text> {
    let whole = [("print-length", Value::NIL), ("print-level", Value::NIL)];
    editor.with_bindings(&whole, || {
        let line: Text = editor.call("prin1-to-string", (&value,))?;
        if !value.is_cons() || line.len(editor)? <= LONGEST_ONE_LINER {
            return Ok(line);
        }
        editor.concat((
            "\n",
            editor.call::<Text>("string-trim-right", (editor.call::<Text>("pp-to-string", (value,))?,))?,
        ))
    })
}

/// Return the value that VALUE, the text of WIDGET, spells. Text that spells none stands for itself.
#[function(name = "widget--sexp-to-external")]
fn sexp_to_external(editor: &Editor, _widget: Value, value: Value) -> Result<Value> {
    Ok(editor
        .attempt("error", || editor.call::<Value>("read-from-string", (&value,)))?
        .map_or(value, |read| read.car()))
}

/// Return WIDGET unless its text is one expression of its type.
#[function]
fn widget_sexp_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    let text: Text = widget.apply(editor, ":value-get", ())?;
    let fault = checked(editor, widget.clone(), || {
        if text.to_string().trim().is_empty() {
            return Err(Error::new("This field is empty; write nil for no value"));
        }
        let (_, end): (Value, usize) = editor.call("read-from-string", (&text,))?;
        match text.slice(editor, end..text.len(editor)?)?.to_string().trim() {
            "" => Ok(()),
            junk => Err(Error::new(format!("Junk at end of expression: {junk}"))),
        }
    })?;
    fault.map_or_else(|| match_validate(editor, widget), |fault| Ok(Some(fault)))
}

/// Return non-nil if VALUE is a valid regexp. WIDGET is ignored.
#[function]
fn widget_regexp_match(editor: &Editor, _widget: Value, value: Value) -> Result<bool> {
    Ok(value.is_string() && editor.attempt("error", || editor.is_match(value, ""))?.is_ok())
}

/// Return WIDGET unless its text is a valid regexp.
#[function]
fn widget_regexp_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    checked(editor, widget.clone(), || editor.is_match(widget.value::<Value>(editor)?, "").map(drop))
}

/// Return WIDGET unless it names a coding system.
#[function(name = "widget--coding-system-validate")]
fn coding_system_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    checked(editor, widget.clone(), || editor.run("check-coding-system", (widget.value::<Value>(editor)?,)))
}

/// Return non-nil if VALUE is the name of a file, which must exist if WIDGET has `:must-match'.
#[function(name = "widget--file-match")]
fn file_match(editor: &Editor, widget: Widget, value: Value) -> Result<bool> {
    Ok(value.is_string() && (!widget.has(editor, ":must-match") || editor.call("file-exists-p", (value,))?))
}

/// Return the text that WIDGET shows for the symbol VALUE.
#[function(name = "widget--symbol-to-internal")]
fn symbol_to_internal(editor: &Editor, _widget: Value, value: Value) -> Result<Value> {
    editor.call("format", ("%s", value))
}

/// Return the symbol that VALUE, the text of WIDGET, names.
#[function(name = "widget--symbol-to-external")]
fn symbol_to_external(editor: &Editor, _widget: Value, value: Value) -> Result<Value> {
    if value.is_string() { editor.call("intern", (value,)) } else { Ok(value) }
}

/// Return the text that WIDGET shows for the character VALUE.
#[function(name = "widget--character-to-internal")]
fn character_to_internal(editor: &Editor, _widget: Value, value: Value) -> Result<Value> {
    if value.is_string() { Ok(value) } else { editor.call("string", (value,)) }
}

/// Return the character that VALUE, the text of WIDGET, starts with.
#[function(name = "widget--character-to-external")]
fn character_to_external(editor: &Editor, _widget: Value, value: Value) -> Result<Value> {
    if value.is_string() { editor.call("string-to-char", (value,)) } else { Ok(value) }
}

/// Return the text that WIDGET shows for the keys VALUE.
#[function]
fn widget_key_sequence_value_to_internal(editor: &Editor, _widget: Value, value: Value) -> Result<Text> {
    let is_unset = editor.equal(&value, &editor.read("[ignore]")?)?;
    editor.call("key-description", ((!is_unset).then_some(value),))
}

/// Return the keys that VALUE, the text of WIDGET, describes, or nil if it is not a description of keys.
#[function]
fn widget_key_sequence_value_to_external(editor: &Editor, _widget: Value, value: Text) -> Result<Value> {
    if value.to_string().trim().is_empty() {
        return editor.read("[ignore]");
    }
    Ok(editor.attempt("error", || editor.call("kbd", (value,)))?.unwrap_or_default())
}

/// Return non-nil if VALUE is the name or the code of a colour. WIDGET is ignored.
#[function]
fn widget_color_match(editor: &Editor, _widget: Value, value: Value) -> Result<bool> {
    Ok(value.is_string()
        && (editor.is_match("\\`unspecified-[fb]g\\'", &value)? || editor.call("color-defined-p", (value,))?))
}

/// Draw the field of WIDGET, and a button that lists the colours to pick one from.
#[function]
fn widget_color_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    crate::field::widget_field_value_create(editor, widget.clone())?;
    editor.insert(' ')?;
    let button = editor.read(r#"(push-button :tag "Choose" :action widget--choose-color)"#)?;
    widget.draw_button(editor, Widget::convert(editor, button)?).map(drop)
}

/// List the colours, to pick one for the field that BUTTON belongs to. EVENT is ignored.
#[function(name = "widget--choose-color")]
fn choose_color(editor: &Editor, button: Widget, _event: Option<Value>) -> Result<()> {
    let (field, form): (Widget, _) = (button.get(editor, ":parent")?, editor.current_buffer()?);
    let pick = editor.function(move |editor, (color,): (Value,)| {
        editor.run("quit-window", ())?;
        editor.pop_to_buffer(&form)?;
        field.set_value(editor, color)?;
        field.run(editor, ":notify", (&field,))
    });
    let list = editor.buffer_named("*Colors*")?;
    editor.run("list-colors-display", ((), list.name(editor)?, pick))?;
    editor.pop_to_buffer(&list)
}

/// Return a face that shows the colour in WIDGET.
#[function]
fn widget_color_sample_face_get(editor: &Editor, widget: Widget) -> Result<Option<Value>> {
    let color: Value = widget.value(editor)?;
    Ok(widget.matches(editor, &color)?.then(|| editor.list((sym(":foreground"), color))))
}

/// Return the face that WIDGET names, if there is one.
#[function]
fn widget_face_sample_face_get(editor: &Editor, widget: Widget) -> Result<Option<Value>> {
    let face: Value = widget.value(editor)?;
    Ok(editor.call::<bool>("facep", (&face,))?.then_some(face))
}

/// Bring the sample of WIDGET up to date, as EVENT has changed CHILD.
#[function(name = "widget--sample-notify")]
fn sample_notify(editor: &Editor, widget: Widget, child: Value, event: Option<Value>) -> Result<Value> {
    if let Some(sample) = widget.get::<Option<Overlay>>(editor, ":sample-overlay")? {
        sample.put(editor, "face", widget.apply::<Value>(editor, ":sample-face-get", ())?)?;
    }
    widget_default_notify(editor, widget, child, event)
}
