//! Editing a face, with a sample that follows the edits.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::item::Item;
use crate::look::{CUSTOM_VISIBILITY, button};
use crate::state::Standing;
use crate::subject::{Form, Records, Settable};

/// What a terminal's default face has for the things that it knows nothing of. They must not be saved.
const PLACEHOLDERS: &str = r#"(unspecified "default" "unspecified-fg" "unspecified-bg" 1)"#;

pub struct Faces;

/// Each as `(ATTRIBUTE TYPE)`.
fn attribute_types(editor: &Editor) -> Result<Value> {
    editor.read(concat!("(", include_str!("attributes.eld"), ")"))
}

/// Give WIDGET an entry for each attribute, or for those in its `:only' property list, and return it.
#[function]
fn custom_face_edit_convert_widget(editor: &Editor, widget: Widget) -> Result<Widget> {
    let only = widget.lookup(editor, &editor.symbol(":only"));
    let is_wanted = |entry: &Value| only.as_ref().is_none_or(|only| only.pairs().any(|(key, _)| key == entry.car()));
    let entries = attribute_types(editor)?.iter().filter(is_wanted).map(|entry| {
        let key = editor.list((sym("const"), sym(":format"), "", sym(":value"), entry.car()));
        editor.list((sym("group"), sym(":inline"), true, key, entry.nth(1)))
    });
    widget.put(editor, ":args", entries.collect::<Vec<_>>()).map(|()| widget)
}

/// Return a property list of the attributes that FACE specifies. FRAME is ignored.
#[function]
fn custom_face_attributes_get(editor: &Editor, face: Symbol, _frame: Option<Value>) -> Result<Vec<Value>> {
    let (placeholders, mut attributes) = (editor.read(PLACEHOLDERS)?, Vec::new());
    for key in attribute_types(editor)?.iter().map(|entry| entry.car()) {
        let Ok(value) = editor.attempt("error", || editor.call::<Value>("face-attribute", (&face, &key)))? else {
            continue;
        };
        let says_nothing = value.is_nil() && key.is_symbol(":inherit");
        if !says_nothing && !editor.call::<bool>("member", (&value, &placeholders))? {
            attributes.extend([key, value]);
        }
    }
    Ok(attributes)
}

fn for_every_display(editor: &Editor, attributes: impl IntoLisp) -> Value {
    editor.list((editor.list((true, attributes)),))
}

/// The spec of `face`, with each entry as `(DISPLAY . ATTRIBUTES)`.
fn spec(editor: &Editor, face: &Symbol) -> Result<Vec<(Value, Value)>> {
    let spec: Value = match Faces.standing(editor, face)? {
        Standing::Set => editor.property(face, "customized-face")?,
        Standing::Saved => editor.property(face, "saved-face")?,
        Standing::Standard => editor.property(face, "face-defface-spec")?,
        _ => for_every_display(editor, custom_face_attributes_get(editor, face.clone(), None)?),
    };
    let attributes = |entry: &Value| if entry.cdr().cdr().is_nil() { entry.nth(1) } else { entry.cdr() };
    Ok(spec.iter().map(|entry| (entry.car(), attributes(&entry))).collect())
}

/// Shows in the sample of `item` what its editor says, unless that is not valid.
pub fn update_sample(editor: &Editor, item: &Item) -> Result<()> {
    let Some(sample) = item.widget.get::<Option<Overlay>>(editor, ":sample-overlay")? else { return Ok(()) };
    let Some(child) = item.widget.first_child(editor)? else { return Ok(()) };
    if child.fault(editor)?.is_some() {
        return Ok(());
    }
    let spec = Faces.setting(editor, item, child.value(editor)?)?;
    let attributes = editor.attempt("error", || editor.call::<Value>("face-spec-choose", (spec,)))?;
    sample.put(editor, "face", attributes.unwrap_or_default())
}

pub fn draw_sample(editor: &Editor, item: &Item) -> Result<()> {
    let start = editor.point();
    editor.insert("[sample]")?;
    let sample = editor.overlay(start..editor.point())?;
    sample.put(editor, "face", &item.symbol)?;
    item.widget.put(editor, ":sample-overlay", sample)
}

/// Draws the button that shows or hides the attributes that the face does not specify. Edits are kept.
pub fn draw_attribute_switch(editor: &Editor, item: &Item) -> Result<()> {
    let label =
        if item.widget.has(editor, ":all-attributes") { "Hide Unused Attributes" } else { "Show All Attributes" };
    let switch = button(editor, label, CUSTOM_VISIBILITY, |editor, button, _| {
        let item: Item = button.get(editor, ":parent")?;
        item.widget.put(editor, ":all-attributes", !item.widget.has(editor, ":all-attributes"))?;
        item.redraw_keeping_edits(editor)
    })?;
    editor.insert("   ")?;
    item.widget.draw_button(editor, switch)?;
    editor.insert('\n')
}

impl Settable for Faces {
    fn records(&self) -> Records {
        Records {
            layers: "theme-face",
            set: "customized-face",
            saved: "saved-face",
            comment: "face-comment",
            set_comment: "customized-face-comment",
            saved_comment: "saved-face-comment",
        }
    }

    fn editor_of(&self, editor: &Editor, item: &Item) -> Result<Widget> {
        let whole = spec(editor, &item.symbol)?.into_lisp(editor);
        let (kind, value) = match item.form(editor) {
            Form::Edit => {
                let attributes = match item.edits(editor) {
                    Some(edits) => edits,
                    None => editor.call("face-spec-choose", (&whole,))?,
                };
                let only = editor.list((sym(":only"), &attributes));
                let only = (!item.widget.has(editor, ":all-attributes")).then_some(only);
                (editor.cons(sym("custom-face-edit"), only), attributes)
            }
            Form::All => (editor.read("(custom-face-all :extra-offset 3)")?, whole.clone()),
            Form::Lisp => {
                return Widget::convert(editor, editor.read("(sexp :extra-offset 3)")?)?.holding(editor, whole);
            }
        };
        let kind = Widget::convert(editor, kind)?;
        if kind.matches(editor, &value)? {
            return kind.holding(editor, value);
        }
        item.widget.put(editor, ":custom-form", Form::Lisp)?;
        self.editor_of(editor, item)
    }

    fn setting(&self, editor: &Editor, item: &Item, value: Value) -> Result<Value> {
        Ok(match item.form(editor) {
            Form::Edit => for_every_display(editor, value),
            Form::All => {
                value.iter().map(|entry| editor.list((entry.car(), entry.cdr()))).collect::<Vec<_>>().into_lisp(editor)
            }
            Form::Lisp => value,
        })
    }

    fn take_effect(&self, editor: &Editor, symbol: &Symbol, _: Option<&Value>) -> Result<()> {
        editor.put(symbol, "face-override-spec", ())?;
        editor.run("custom-theme-recalc-face", (symbol,))
    }

    fn standing(&self, editor: &Editor, symbol: &Symbol) -> Result<Standing> {
        if editor.property(symbol, "face-modified")? || editor.property(symbol, "face-override-spec")? {
            return Ok(Standing::Changed);
        }
        self.recorded_standing(editor, symbol)
    }
}
