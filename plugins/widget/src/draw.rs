//! Drawing a widget as its format says, and taking it out again.

use std::ops::Range;

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::{Widget, redrawing};

use crate::convert::{widget_convert, widget_get_indirect};
use crate::field;
use crate::format::{Piece, pieces};

/// The face of buttons.
#[face(bold, group = "widgets")]
static WIDGET_BUTTON: Face = Face::new();

/// The face of a button while the mouse holds it down.
#[face(foreground = "red1", group = "widgets")]
pub static WIDGET_BUTTON_PRESSED: Face = Face::new();

/// The face of a widget's documentation.
#[face(light(foreground = "dark green"), dark(foreground = "lime green"), group = "widgets")]
pub static WIDGET_DOCUMENTATION: Face = Face::new();

/// The face of widgets that cannot be used at present.
#[face(inherit = "shadow", group = "widgets")]
static WIDGET_INACTIVE: Face = Face::new();

/// The face of the buttons that have no `:button-face'.
#[variable]
static WIDGET_BUTTON_FACE: Variable<Value> = Variable::new("'widget-button");

/// The face of a button under the mouse.
#[option(group = "widgets", custom_type = "face")]
static WIDGET_MOUSE_FACE: Variable<Value> = Variable::new("'highlight");

/// The text before a button.
#[option(group = "widgets")]
static WIDGET_BUTTON_PREFIX: Variable<Text> = Variable::new("");

/// The text after a button.
#[option(group = "widgets")]
static WIDGET_BUTTON_SUFFIX: Variable<Text> = Variable::new("");

const OVERLAYS: [&str; 5] = [":button-overlay", ":sample-overlay", ":doc-overlay", ":inactive", ":unselected"];

/// Puts an overlay in `face` on `range`, and keeps it in the property `key` of `widget`.
pub fn cover(
    editor: &Editor,
    widget: &Widget,
    key: &'static str,
    range: Range<Position>,
    face: Value,
) -> Result<Overlay> {
    let overlay: Overlay = editor.call("make-overlay", (range.start, range.end, (), true))?;
    overlay.put(editor, "face", face)?;
    overlay.put(editor, "evaporate", true)?;
    widget.put(editor, key, &overlay).map(|()| overlay)
}

/// Make the text from FROM to TO the button of WIDGET.
#[function]
fn widget_specify_button(editor: &Editor, widget: Widget, from: Position, to: Position) -> Result<()> {
    let face =
        if widget.has(editor, ":suppress-face") { None } else { widget.apply(editor, ":button-face-get", ())? };
    let overlay = cover(editor, &widget, ":button-overlay", from..to, face.unwrap_or_default())?;
    let mouse_face = widget.raw(editor, ":mouse-face").non_nil().map_or_else(|| WIDGET_MOUSE_FACE.get(editor), Ok)?;
    overlay.put(editor, "mouse-face", mouse_face)?;
    overlay.put(editor, "keymap", widget_get_indirect(editor, widget.clone(), editor.symbol(":keymap"))?)?;
    overlay.put(editor, "button", widget)
}

/// Inserts `value` as `princ` would, but a string keeps its properties.
pub fn insert_plainly(editor: &Editor, value: Value) -> Result<()> {
    editor.insert(editor.call::<Text>("format", ("%s", value))?)
}

fn insert_affix(editor: &Editor, widget: &Widget, key: &'static str) -> Result<()> {
    widget_get_indirect(editor, widget.clone(), editor.symbol(key))?
        .non_nil()
        .map_or(Ok(()), |text| editor.insert(text))
}

fn insert_doc(editor: &Editor, widget: &Widget) -> Result<()> {
    let Some(doc) = widget.get::<Option<Text>>(editor, ":doc")? else { return Ok(()) };
    widget.indent(editor)?;
    let start = editor.point();
    editor.insert(format!("{}\n", doc.to_string().trim_end()))?;
    cover(editor, widget, ":doc-overlay", start..editor.point(), WIDGET_DOCUMENTATION.into_lisp(editor)).map(drop)
}

/// Draw WIDGET at point, as its `:format' says.
#[function]
fn widget_default_create(editor: &Editor, widget: Widget) -> Result<()> {
    redrawing(editor, || {
        let from = editor.point();
        let (mut button, mut sample) = (from..from, from..from);
        for piece in pieces(&widget.get::<String>(editor, ":format")?) {
            match piece {
                Piece::Text(text) => editor.insert(text)?,
                Piece::Escape('[') => {
                    button.start = editor.point();
                    insert_affix(editor, &widget, ":button-prefix")?;
                }
                Piece::Escape(']') => {
                    insert_affix(editor, &widget, ":button-suffix")?;
                    button.end = editor.point();
                }
                Piece::Escape('{') => sample.start = editor.point(),
                Piece::Escape('}') => sample.end = editor.point(),
                Piece::Escape('n') if widget.has(editor, ":indent") => {
                    editor.insert('\n').and_then(|()| widget.indent(editor))?
                }
                Piece::Escape('n') => {}
                Piece::Escape('t') => {
                    let tag = widget.raw(editor, ":tag").non_nil();
                    insert_plainly(editor, tag.unwrap_or_else(|| widget.raw(editor, ":value")))?
                }
                Piece::Escape('d') => insert_doc(editor, &widget)?,
                Piece::Escape('h') => widget_add_documentation_string_button(editor, widget.clone(), &[])?,
                Piece::Escape('v') => widget.run(editor, ":value-create", ())?,
                Piece::Escape(other) => widget.run(editor, ":format-handler", (other,))?,
            }
        }
        if !button.is_empty() {
            widget_specify_button(editor, widget.clone(), button.start, button.end)?;
        }
        if !sample.is_empty() {
            cover(editor, &widget, ":sample-overlay", sample, widget.apply(editor, ":sample-face-get", ())?)?;
        }
        widget.put(editor, ":from", editor.advancing_marker(from)?)?;
        widget.put(editor, ":to", editor.marker(editor.point())?)
    })
}

/// Draw the documentation of WIDGET at point, as a `documentation-string' widget with the properties ARGS.
#[function]
fn widget_add_documentation_string_button(editor: &Editor, widget: Widget, args: &[Value]) -> Result<()> {
    let (source, subject) = (widget.raw(editor, ":documentation-property"), widget.raw(editor, ":value"));
    let doc: Option<Text> = match widget.get(editor, ":doc")? {
        None if editor.call("functionp", (&source,))? => editor.funcall(&source, (subject,))?,
        None if source.is_true() => editor.call("documentation-property", (subject, source))?,
        given => given,
    };
    let Some(doc) = doc.filter(|doc| !doc.is_empty()) else { return Ok(()) };
    let shown = widget_convert(editor, editor.list((sym("documentation-string"), doc)), args)?;
    if let Some(columns) = widget.raw(editor, ":documentation-indent").as_integer() {
        shown.put(editor, ":indent", columns)?;
    }
    widget.draw_button(editor, shown).map(drop)
}

/// Draws one entry of a container as its `:entry-format` says. `part` draws what an escape stands for.
pub fn entry(editor: &Editor, container: &Widget, mut part: impl FnMut(char) -> Result<()>) -> Result<()> {
    container.indent(editor)?;
    pieces(&container.get::<String>(editor, ":entry-format")?).try_for_each(|piece| match piece {
        Piece::Text(text) => editor.insert(text),
        Piece::Escape(escape) => part(escape),
    })
}

/// Signal that WIDGET does not know the ESCAPE in its format.
#[function]
pub fn widget_default_format_handler(_widget: Value, escape: char) -> Result<()> {
    Err(Error::new(format!("Unknown escape ‘{escape}’")))
}

/// Delete the children and the buttons of WIDGET.
#[function]
fn widget_children_value_delete(editor: &Editor, widget: Widget) -> Result<()> {
    for key in [":children", ":buttons"] {
        widget.get::<Vec<Widget>>(editor, key)?.iter().try_for_each(|part| part.run(editor, ":delete", ()))?;
        widget.put(editor, key, ())?;
    }
    Ok(())
}

/// Take the text, the overlays and the parts of WIDGET out of its buffer.
#[function]
fn widget_default_delete(editor: &Editor, widget: Widget) -> Result<()> {
    let markers: [Marker; 2] = [widget.get(editor, ":from")?, widget.get(editor, ":to")?];
    if markers[0].buffer(editor)?.is_none() {
        return Ok(());
    }
    redrawing(editor, || {
        widget.run(editor, ":value-delete", ())?;
        widget_children_value_delete(editor, widget.clone())?;
        for key in OVERLAYS {
            widget.get::<Option<Overlay>>(editor, key)?.map_or(Ok(()), |overlay| overlay.delete(editor))?;
        }
        let range = widget.range(editor)?;
        if !range.is_empty() {
            editor.delete(range)?;
        }
        markers.iter().try_for_each(|marker| marker.release(editor))
    })
}

/// Stretches `inner` and the widgets around it over `range`, as their markers leave out text that is put at their ends.
pub fn enclose(editor: &Editor, inner: &Widget, range: &Range<Position>) -> Result<()> {
    for widget in inner.ancestry(editor) {
        let Some(from) = widget.get::<Option<Marker>>(editor, ":from")? else { break };
        if from.buffer(editor)?.is_none() {
            break;
        }
        let old = widget.range(editor)?;
        from.set(editor, old.start.min(range.start))?;
        widget.get::<Marker>(editor, ":to")?.set(editor, old.end.max(range.end))?;
    }
    Ok(())
}

/// Has `draw` insert a part of `container` at `position` in a form that is already there.
pub fn splice<T>(
    editor: &Editor,
    container: &Widget,
    position: Position,
    draw: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let neighbour = field::widget_field_at(editor, position)?;
    editor.goto(position);
    let drawn = redrawing(editor, draw)?;
    enclose(editor, container, &(position..editor.point()))?;
    if let Some(neighbour) = neighbour {
        field::exclude(editor, &neighbour, position..editor.point())?;
    }
    editor.run("widget-clear-undo", ()).map(|()| drawn)
}

/// Draw WIDGET again with VALUE, which is in its internal form. Point keeps its place.
#[function]
pub fn widget_default_value_set(editor: &Editor, widget: Widget, value: Value) -> Result<()> {
    widget.put(editor, ":value", &value)?;
    let from: Option<Marker> = widget.get(editor, ":from")?;
    let Some(buffer) = from.map(|from| from.buffer(editor)).transpose()?.flatten() else { return Ok(()) };
    editor.with_buffer(&buffer, || {
        let (old, point) = (widget.range(editor)?, editor.point());
        widget.run(editor, ":delete", ())?;
        widget.put(editor, ":value", value)?;
        widget.put(editor, ":inactive", ())?;
        splice(editor, &widget, old.start, || widget.run(editor, ":create", ()))?;
        let end = editor.point();
        editor.goto(match point {
            _ if point >= old.end => end + (point - old.end),
            _ if point > old.start => point.min(end - 1).max(old.start),
            _ => point,
        });
        Ok(())
    })
}

/// Return the face of the button of WIDGET.
#[function]
fn widget_default_button_face_get(editor: &Editor, widget: Widget) -> Result<Value> {
    let own = widget.ancestry(editor).find_map(|widget| widget.raw(editor, ":button-face").non_nil());
    own.map_or_else(|| WIDGET_BUTTON_FACE.get(editor), Ok)
}

/// Return the face of the text between %{ and %} in the format of WIDGET.
#[function]
fn widget_default_sample_face_get(editor: &Editor, widget: Widget) -> Value {
    widget.raw(editor, ":sample-face")
}

/// Return non-nil if WIDGET can be used.
#[function]
fn widget_default_active(editor: &Editor, widget: Widget) -> Result<bool> {
    Ok(widget.has(editor, ":always-active")
        || !widget.has(editor, ":inactive")
            && widget.parent(editor).map_or(Ok(true), |parent| parent.apply(editor, ":active", ()))?)
}

/// Keep the user from using WIDGET.
#[function]
fn widget_default_deactivate(editor: &Editor, widget: Widget) -> Result<()> {
    if widget.has(editor, ":inactive") {
        return Ok(());
    }
    let overlay = cover(editor, &widget, ":inactive", widget.range(editor)?, WIDGET_INACTIVE.into_lisp(editor))?;
    overlay.put(editor, "priority", 100_i64)
}

/// Let the user use WIDGET again.
#[function]
fn widget_specify_active(editor: &Editor, widget: Widget) -> Result<()> {
    widget.get::<Option<Overlay>>(editor, ":inactive")?.map_or(Ok(()), |overlay| overlay.delete(editor))?;
    widget.put(editor, ":inactive", ())
}
