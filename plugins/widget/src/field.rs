//! Editable fields, and keeping the user's edits within them.

use std::ops::Range;

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::{Widget, redrawing};

use crate::convert::widget_get_indirect;
use crate::draw::enclose;

/// The face of editable fields.
#[face(
    spec = r#"((((min-colors 88) (background light)) :background "gray85" :extend t)
               (((min-colors 88) (background dark)) :background "gray27" :extend t)
               (((class color)) :background "yellow3" :foreground "black" :extend t)
               (t :underline t :extend t))"#,
    group = "widgets"
)]
static WIDGET_FIELD: Face = Face::new();

/// The fields that have been drawn since the last `widget-setup'.
#[variable(local)]
static WIDGET_FIELD_NEW: Variable<Value> = Variable::new("nil");

/// The fields of this buffer that can be edited.
#[variable(local)]
static WIDGET_FIELD_LIST: Variable<Value> = Variable::new("nil");

const GUARDS: [(&str, &str); 2] =
    [("before-change-functions", "widget-before-change"), ("after-change-functions", "widget-after-change")];

/// A field with a size is padded with spaces. Any other ends with a newline, which is no part of its text.
fn size(editor: &Editor, field: &Widget) -> Option<usize> {
    field.raw(editor, ":size").as_integer().and_then(|size| usize::try_from(size).ok())
}

/// What can be edited of `field`. Until the form is set up, a pair of markers stands in for its overlay.
fn extent(editor: &Editor, field: &Widget) -> Result<Option<Range<Position>>> {
    let whole = match field.raw(editor, ":field-overlay") {
        markers if markers.is_cons() || markers.is_nil() => markers.to(editor)?,
        overlay => overlay.to::<Overlay>(editor)?.range(editor)?,
    };
    Ok(whole.map(|whole| whole.start..whole.end - usize::from(size(editor, field).is_none())))
}

/// Like `extent`, without the padding. The buffer of `field` must be current.
pub fn content(editor: &Editor, field: &Widget) -> Result<Option<Range<Position>>> {
    let Some(range) = extent(editor, field)? else { return Ok(None) };
    let is_padded = size(editor, field).is_some() && !field.car().is_symbol("character");
    Ok(Some(range.start..editor.skip(range.end, range.start, |c| is_padded && c == ' ')?))
}

/// Takes `drawn`, which has just been inserted at the start of `field`, out of it.
pub fn exclude(editor: &Editor, field: &Widget, drawn: Range<Position>) -> Result<()> {
    let overlay: Overlay = field.get(editor, ":field-overlay")?;
    match overlay.range(editor)? {
        Some(range) if range.start == drawn.start => overlay.move_to(editor, drawn.end..range.end),
        _ => Ok(()),
    }
}

/// Return the buffer of the field WIDGET, or nil.
#[function]
fn widget_field_buffer(editor: &Editor, widget: Widget) -> Result<Option<Buffer>> {
    match widget.raw(editor, ":field-overlay") {
        none if none.is_nil() => Ok(None),
        markers if markers.is_cons() => editor.call("marker-buffer", (markers.car(),)),
        overlay => editor.call("overlay-buffer", (overlay,)),
    }
}

/// Return where the field WIDGET starts.
#[function]
fn widget_field_start(editor: &Editor, widget: Widget) -> Result<Option<Position>> {
    Ok(extent(editor, &widget)?.map(|range| range.start))
}

/// Return where the field WIDGET ends.
#[function]
fn widget_field_end(editor: &Editor, widget: Widget) -> Result<Option<Position>> {
    Ok(extent(editor, &widget)?.map(|range| range.end))
}

/// Return where the text of the field WIDGET ends, before any padding.
#[function]
fn widget_field_text_end(editor: &Editor, widget: Widget) -> Result<Option<Position>> {
    Ok(content(editor, &widget)?.map(|range| range.end))
}

/// Return the field that has the character after POS, or nil.
#[function]
pub fn widget_field_at(editor: &Editor, pos: Position) -> Result<Option<Widget>> {
    Ok(editor.char_property::<Value>(pos, "field")?.to(editor).ok())
}

/// Return the field that text inserted at POS would be in, or nil.
#[function]
pub fn widget_field_find(editor: &Editor, pos: Position) -> Result<Option<Widget>> {
    for near in [pos, (pos - 1).max(editor.start())] {
        if let Some(field) = widget_field_at(editor, near)?
            && extent(editor, &field)?.is_some_and(|range| pos <= range.end)
        {
            return Ok(Some(field));
        }
    }
    Ok(None)
}

/// Insert the text of the field WIDGET. It can be edited after `widget-setup'.
#[function]
pub fn widget_field_value_create(editor: &Editor, widget: Widget) -> Result<()> {
    let start = editor.point();
    editor.insert(widget.raw(editor, ":value"))?;
    match size(editor, &widget) {
        Some(size) => editor.run("insert-char", (' ', size.saturating_sub(editor.point() - start)))?,
        None => editor.insert('\n')?,
    }
    widget.put(editor, ":field-overlay", (editor.advancing_marker(start)?, editor.marker(editor.point())?))?;
    conceal(editor, &widget)?;
    WIDGET_FIELD_NEW.set(editor, editor.cons(widget, WIDGET_FIELD_NEW.get(editor)?))
}

/// Stop the text of WIDGET from being a field.
#[function]
fn widget_field_value_delete(editor: &Editor, widget: Widget) -> Result<()> {
    for fields in [&WIDGET_FIELD_NEW, &WIDGET_FIELD_LIST] {
        fields.set(editor, editor.call("delq", (&widget, fields.get(editor)?))?)?;
    }
    if let Ok(overlay) = widget.get::<Overlay>(editor, ":field-overlay") {
        overlay.delete(editor)?;
    }
    widget.put(editor, ":field-overlay", ())
}

/// Return the text of the field WIDGET, with its padding if NO-TRUNCATE is non-nil.
#[function]
fn widget_field_value_get(editor: &Editor, widget: Widget, no_truncate: Flag) -> Result<Value> {
    let Some(buffer) = widget_field_buffer(editor, widget.clone())? else { return widget.get(editor, ":value") };
    editor.with_buffer(&buffer, || {
        let range = if no_truncate { extent(editor, &widget)? } else { content(editor, &widget)? };
        let Some(range) = range else { return widget.get(editor, ":value") };
        if !widget.has(editor, ":secret") {
            return editor.call("buffer-substring-no-properties", (range.start, range.end));
        }
        let hidden = (range.start.0..range.end.0).map(|at| editor.text_property::<Value>(Position(at), "secret"));
        editor.call("concat", (hidden.collect::<Result<Vec<_>>>()?,))
    })
}

/// Put the text VALUE in the field WIDGET.
#[function]
fn widget_field_value_set(editor: &Editor, widget: Widget, value: Value) -> Result<()> {
    widget.put(editor, ":value", &value)?;
    let Some(buffer) = widget_field_buffer(editor, widget.clone())? else { return Ok(()) };
    editor.with_buffer(&buffer, || match extent(editor, &widget)? {
        Some(range) if !widget.raw(editor, ":field-overlay").is_cons() => {
            redrawing(editor, || editor.replace(range, value))?;
            tidy(editor, &widget)
        }
        _ => crate::draw::widget_default_value_set(editor, widget.clone(), value),
    })
}

/// Return non-nil if VALUE is a string. WIDGET is ignored.
#[function]
fn widget_field_match(_widget: Value, value: Value) -> bool {
    value.is_string()
}

/// Return WIDGET unless its text matches its `:valid-regexp'.
#[function]
fn widget_field_validate(editor: &Editor, widget: Widget) -> Result<Option<Widget>> {
    let text: Value = widget.apply(editor, ":value-get", ())?;
    Ok((!editor.is_match(widget.raw(editor, ":valid-regexp"), text)?).then_some(widget))
}

/// Move on from the field WIDGET to the next widget. EVENT is ignored.
#[function]
fn widget_field_action(editor: &Editor, _widget: Value, _event: Option<Value>) -> Result<()> {
    editor.run("widget-forward", (1_i64,))
}

/// Make the fields that have been drawn editable, and the rest of the buffer not. Call it after drawing widgets.
#[function]
pub fn widget_setup(editor: &Editor) -> Result<()> {
    for field in WIDGET_FIELD_NEW.get(editor)?.to::<Vec<Widget>>(editor)? {
        let (start, end): (Marker, Marker) = field.get(editor, ":field-overlay")?;
        let overlay: Overlay = editor.call("make-overlay", (&start, &end, (), (), field.has(editor, ":size")))?;
        let face = field.raw(editor, ":value-face").non_nil().unwrap_or_else(|| WIDGET_FIELD.into_lisp(editor));
        overlay.put(editor, "face", face)?;
        overlay.put(editor, "field", &field)?;
        overlay.put(editor, "local-map", widget_get_indirect(editor, field.clone(), editor.symbol(":keymap"))?)?;
        field.put(editor, ":field-overlay", overlay)?;
        start.release(editor).and(end.release(editor))?;
        WIDGET_FIELD_LIST.set(editor, editor.cons(field, WIDGET_FIELD_LIST.get(editor)?))?;
    }
    WIDGET_FIELD_NEW.set(editor, Value::NIL)?;
    widget_clear_undo(editor)?;
    widget_add_change(editor)
}

/// Forget the changes to this buffer, so that drawing is never undone.
#[function]
fn widget_clear_undo(editor: &Editor) -> Result<()> {
    if editor.get::<Value>("buffer-undo-list")?.is_cons() { editor.set("buffer-undo-list", ()) } else { Ok(()) }
}

/// Have the changes to this buffer watched.
#[function]
fn widget_add_change(editor: &Editor) -> Result<()> {
    editor.run("remove-hook", (sym("post-command-hook"), sym("widget-add-change"), true))?;
    GUARDS.iter().try_for_each(|&(hook, guard)| editor.run("add-hook", (sym(hook), sym(guard), (), true)))
}

/// Refuse a change from FROM to TO unless it is within one active field.
#[function]
fn widget_before_change(editor: &Editor, from: Position, to: Position) -> Result<()> {
    if editor.get("inhibit-read-only")? {
        return Ok(());
    }
    let refusal = match (widget_field_find(editor, from)?, widget_field_find(editor, to)?) {
        (None, None) => "Attempt to change text outside editable field",
        (Some(first), Some(last)) if first == last => match first.apply(editor, ":active", ())? {
            true => return Ok(()),
            false => "Attempt to modify inactive widget",
        },
        _ => "Change should be restricted to a single field",
    };
    // An error empties the hook that it comes from.
    editor.run("add-hook", (sym("post-command-hook"), sym("widget-add-change"), (), true))?;
    Err(Error::signal(editor, "text-read-only", (refusal,)))
}

/// Puts the `:secret` character of `field` in the place of each that is still in view.
fn conceal(editor: &Editor, field: &Widget) -> Result<()> {
    let Some(mask) = field.get::<Option<char>>(editor, ":secret")? else { return Ok(()) };
    let Some(range) = content(editor, field)? else { return Ok(()) };
    for at in (range.start.0..range.end.0).map(Position) {
        if !editor.text_property::<bool>(at, "secret")? {
            let typed = editor.character_after(at)?;
            editor.run("subst-char-in-region", (at, at + 1, typed, mask))?;
            editor.put_text_property(at..at + 1, "secret", typed)?;
            editor.put_text_property(at..at + 1, "rear-nonsticky", true)?;
        }
    }
    Ok(())
}

/// Brings `field` back to its size after a change, as far as its text and point allow.
fn tidy(editor: &Editor, field: &Widget) -> Result<()> {
    let Some(range) = extent(editor, field)? else { return Ok(()) };
    redrawing(editor, || {
        match size(editor, field).map(|size| range.start + size) {
            Some(end) if end > range.end => editor.save_excursion(|| {
                editor.goto(range.end);
                editor.run("insert-char", (' ', end - range.end))
            })?,
            Some(end) => {
                let kept = if editor.point() <= range.end { end.max(editor.point()) } else { end };
                editor.delete(editor.skip(range.end, kept, |c| c == ' ')?..range.end)?
            }
            None => {}
        }
        conceal(editor, field)
    })?;
    extent(editor, field)?.map_or(Ok(()), |range| enclose(editor, field, &range))
}

/// Tell the field that has the text from FROM to TO that it has changed. OLD is ignored.
#[function]
fn widget_after_change(editor: &Editor, from: Position, to: Position, _old: Value) -> Result<()> {
    // A field with a size that has been emptied has no character to be found by.
    let emptied = || {
        let mut fields = editor.overlays(from..to)?.into_iter().filter_map(|overlay| overlay.get(editor, "field").ok());
        Ok::<_, Error>(fields.next())
    };
    let Some(field) = widget_field_find(editor, from)?.map_or_else(emptied, |field| Ok(Some(field)))? else {
        return Ok(());
    };
    tidy(editor, &field)?;
    field.run(editor, ":notify", (&field, editor.list((sym("after-change"), from, to))))
}
