//! One option, face, icon or group as a Customize buffer shows it.

use std::ops::Range;

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::look::*;
use crate::state::Standing;
use crate::subject::{Entry, Form, Settable, Subject};
use crate::{face, group};

/// The property of the overlays that say why a value is refused.
pub const REFUSAL: &str = "custom-refusal";

/// A widget of one of the types that `Subject` names.
#[derive(Clone)]
pub struct Item {
    pub widget: Widget,
    pub symbol: Symbol,
    pub subject: Subject,
}

impl FromLisp for Item {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Item> {
        let widget: Widget = value.to(editor)?;
        Ok(Item { symbol: widget.get(editor, ":value")?, subject: widget.car().to(editor)?, widget })
    }
}

/// How much of an item is shown at first.
#[derive(Clone, Copy, PartialEq)]
pub enum Company {
    /// All of it.
    Alone,
    /// Its name and summary, and its value only if that is not the standard one.
    AmongOthers,
}

impl Item {
    /// A widget for `entry` that is not yet drawn.
    pub fn widget_for(editor: &Editor, entry: &Entry, company: Company) -> Result<Widget> {
        let widget: Widget = editor.call("widget-convert", (entry.subject, sym(":value"), &entry.symbol))?;
        let is_usual =
            |kind: &dyn Settable| Ok::<_, Error>(kind.standing(editor, &entry.symbol)? == Standing::Standard);
        if company == Company::Alone {
            widget.put(editor, ":documentation-shown", true)?;
            widget.put(editor, ":alone", true)?;
        } else if entry.subject.settable().map_or(Ok(true), is_usual)? {
            widget.put(editor, ":custom-state", Standing::Hidden)?;
        }
        Ok(widget)
    }

    pub fn standing(&self, editor: &Editor) -> Standing {
        self.widget.get(editor, ":custom-state").unwrap_or(Standing::Standard)
    }

    pub fn form(&self, editor: &Editor) -> Form {
        self.widget.get(editor, ":custom-form").unwrap_or(Form::Edit)
    }

    /// The value that the editor had, while the item is drawn again with its edits.
    pub fn edits(&self, editor: &Editor) -> Option<Value> {
        self.widget.raw(editor, ":shown-value").non_nil().map(|shown| shown.car())
    }

    pub fn comment(&self, editor: &Editor) -> Result<Option<Text>> {
        let field: Option<Widget> = self.widget.get(editor, ":comment-widget")?;
        Ok(field.map(|field| field.value::<Text>(editor)).transpose()?.filter(|text| !text.is_empty()))
    }

    /// The settings that are shown in this item: itself, or the members of a group.
    pub fn settings(&self, editor: &Editor) -> Result<Vec<Item>> {
        let mut all = match self.subject {
            Subject::Group => self.widget.get(editor, ":children")?,
            _ => vec![self.clone()],
        };
        all.retain(|item| item.standing(editor) != Standing::Hidden);
        Ok(all)
    }

    /// Notes where the item stands, and has its line and that of its group say so.
    fn show_standing(&self, editor: &Editor, standing: Standing) -> Result<()> {
        self.widget.put(editor, ":custom-state", standing)?;
        if let Some(line) = self.widget.get::<Option<Widget>>(editor, ":custom-magic")?
            && line.value::<Standing>(editor)? != standing
        {
            line.set_value(editor, standing)?;
        }
        let Ok(group) = self.widget.get::<Item>(editor, ":parent") else { return Ok(()) };
        group.show_standing(editor, group.standing_of_members(editor)?)
    }

    pub fn standing_of_members(&self, editor: &Editor) -> Result<Standing> {
        Ok(self.settings(editor)?.iter().map(|member| member.standing(editor)).max().unwrap_or(Standing::Standard))
    }

    fn state_line(&self, editor: &Editor) -> Result<Option<Range<Position>>> {
        self.widget.get::<Option<Widget>>(editor, ":custom-magic")?.map(|line| line.range(editor)).transpose()
    }

    /// Draws the item afresh from its present setting.
    pub fn redraw(&self, editor: &Editor) -> Result<()> {
        self.clear_refusals(editor)?;
        let was_on_state = self.state_line(editor)?.is_some_and(|line| line.contains(&editor.point()));
        self.widget.set_value(editor, &self.symbol)?;
        self.show_standing(editor, self.standing(editor))?;
        if let Some(line) = self.state_line(editor)?.filter(|_| was_on_state) {
            editor.goto(editor.skip(line.start, line.end, char::is_whitespace)?);
        }
        editor.run("widget-setup", ())
    }

    pub fn redraw_keeping_edits(&self, editor: &Editor) -> Result<()> {
        let Some(child) = self.widget.first_child(editor)?.filter(|_| self.standing(editor).is_edited()) else {
            return self.redraw(editor);
        };
        self.validate(editor)?;
        self.widget.put(editor, ":shown-value", editor.list((child.value::<Value>(editor)?, self.comment(editor)?)))?;
        editor.unwind_protect(|| self.redraw(editor), || self.widget.put(editor, ":shown-value", ()))
    }

    /// Fails if there are edits that drawing the item in another way would lose.
    pub fn require_unedited(&self, editor: &Editor) -> Result<()> {
        if self.standing(editor).is_edited() { Err(Error::user("There are unset changes")) } else { Ok(()) }
    }

    pub fn toggle_hiding(&self, editor: &Editor) -> Result<()> {
        self.require_unedited(editor)?;
        let is_hidden = self.standing(editor) == Standing::Hidden;
        self.widget.put(editor, ":custom-state", (!is_hidden).then_some(Standing::Hidden))?;
        self.redraw(editor)
    }

    fn clear_refusals(&self, editor: &Editor) -> Result<()> {
        let range = self.widget.range(editor)?;
        editor.run("remove-overlays", (range.start, range.end, sym(REFUSAL), true))
    }

    /// Fails unless what is shown can be set.
    pub fn validate(&self, editor: &Editor) -> Result<()> {
        let Some(fault) = self.widget.fault(editor)? else { return Ok(()) };
        self.clear_refusals(editor)?;
        self.show_standing(editor, Standing::Invalid)?;
        Err(refuse(editor, &fault)?)
    }

    pub fn draw_state_line(&self, editor: &Editor) -> Result<()> {
        let line = editor.call("widget-convert", (sym("custom-magic"), self.standing(editor)))?;
        self.widget.put(editor, ":custom-magic", self.widget.draw_button(editor, line)?)
    }

    /// Draws the documentation, and the links to more of it.
    pub fn draw_documentation(&self, editor: &Editor, doc: Option<String>) -> Result<()> {
        self.widget.put(editor, ":doc", doc)?;
        editor.run("widget-add-documentation-string-button", (&self.widget, sym(":indent"), 3_i64))?;
        let links: Vec<Value> = editor.property(&self.symbol, "custom-links")?;
        self.draw_links(editor, "   See also:", links.into_iter().rev())
    }

    pub fn draw_links(&self, editor: &Editor, label: &str, links: impl Iterator<Item = Value>) -> Result<()> {
        let start = editor.point();
        for link in links {
            if editor.call("widgetp", (&link,))? {
                editor.insert(format!("{} ", if editor.point() == start { label } else { "" }))?;
                let link = editor.call("widget-convert", (link, sym(":button-face"), CUSTOM_LINK))?;
                self.widget.draw_button(editor, link)?;
            }
        }
        if editor.point() > start { editor.insert('\n') } else { Ok(()) }
    }

    fn draw_heading(&self, editor: &Editor) -> Result<()> {
        let label = if self.standing(editor) == Standing::Hidden { "Show Value" } else { "Hide" };
        let switch = button(editor, label, CUSTOM_VISIBILITY, |editor, button, _| {
            button.get::<Item>(editor, ":parent")?.toggle_hiding(editor)
        })?;
        self.widget.draw_button(editor, switch)?;
        let face = match self.subject {
            Subject::Face => CUSTOM_FACE_TAG,
            _ if editor.property(&self.symbol, "byte-obsolete-variable")? => CUSTOM_VARIABLE_OBSOLETE,
            _ => CUSTOM_VARIABLE_TAG,
        };
        let name = custom_unlispify_tag_name(editor, self.symbol.clone())?;
        editor.insert(editor.concat((" ", face.paint(editor, name)?))?)
    }

    /// Draws the editor of the value. One that fits on a line goes beside the name.
    fn draw_editor(&self, editor: &Editor, mut child: Widget) -> Result<()> {
        if let Some(edits) = self.edits(editor) {
            child = child.holding(editor, edits)?;
        }
        if !editor.is_at_line_start()? {
            let format: String = child.get(editor, ":format")?;
            match format.strip_prefix("%{%t%}:").filter(|_| !child.has(editor, ":keymap")) {
                Some(rest) if !child.cdr().contains(&editor.symbol(":tag")) || rest.starts_with(" %[") => {
                    child.put(editor, ":format", rest)?
                }
                _ => editor.insert(if format.starts_with("%v") && child.has(editor, ":args") { '\n' } else { ' ' })?,
            }
            child.put(editor, ":extra-offset", 3_i64)?;
        }
        if self.form(editor) == Form::Lisp && editor.is_at_line_start()? {
            editor.insert("   ")?;
        }
        self.widget.put(editor, ":children", vec![self.widget.draw(editor, child)?])?;
        if editor.is_at_line_start()? { Ok(()) } else { editor.insert('\n') }
    }

    fn draw_comment(&self, editor: &Editor, kind: &dyn Settable) -> Result<()> {
        let edited: Option<Text> = self.widget.raw(editor, ":shown-value").nth(1).to(editor)?;
        let comment = edited.or(editor.property(&self.symbol, kind.records().comment)?);
        if comment.is_none() && !self.widget.has(editor, ":comment-shown") {
            return Ok(());
        }
        editor.insert("   ")?;
        let field = editor.call("widget-convert", (sym("custom-comment"), editor.concat((comment,))?))?;
        self.widget.put(editor, ":comment-widget", self.widget.draw_button(editor, field)?)
    }

    fn draw_setting(&self, editor: &Editor, kind: &dyn Settable) -> Result<()> {
        let is_face = self.subject == Subject::Face;
        let doc = self.subject.documentation(editor, &self.symbol)?;
        self.draw_heading(editor)?;
        if is_face {
            editor.insert(" face: ").and_then(|()| face::draw_sample(editor, self))?;
        }
        if self.standing(editor) == Standing::Hidden {
            editor.insert('\n')?;
            return self.draw_documentation(editor, doc);
        }
        editor.run("custom-load-symbol", (&self.symbol,))?;
        let standing =
            if self.edits(editor).is_some() { Standing::Modified } else { kind.standing(editor, &self.symbol)? };
        self.widget.put(editor, ":custom-state", standing)?;
        let child = kind.editor_of(editor, self)?;
        editor.insert(if is_face { '\n' } else { ':' })?;
        if !is_face {
            self.draw_editor(editor, child.clone())?;
        }
        self.draw_state_line(editor)?;
        self.draw_documentation(editor, doc)?;
        self.draw_comment(editor, kind)?;
        if is_face {
            self.draw_editor(editor, child)?;
            face::update_sample(editor, self)?;
            if self.form(editor) == Form::Edit {
                face::draw_attribute_switch(editor, self)?;
            }
        }
        if self.widget.has(editor, ":alone") { group::draw_parents(editor, self, "Groups:") } else { Ok(()) }
    }
}

/// Moves to the widget `fault` and shows the reason beside it. Gives the error to fail with.
pub fn refuse(editor: &Editor, fault: &Widget) -> Result<Error> {
    let reason = fault.get::<Option<String>>(editor, ":error")?.unwrap_or_else(|| "This is not valid".to_owned());
    let field_start: Option<Position> = editor.call("widget-field-start", (fault,))?;
    editor.goto(field_start.unwrap_or(fault.range(editor)?.start));
    let below = editor.this_line()?.end + 1;
    let note = editor.overlay(below..below)?;
    note.put(editor, REFUSAL, true)?;
    let margin = " ".repeat(editor.column()?.min(usize::saturating_sub(76, reason.len())));
    note.put(editor, "before-string", CUSTOM_INVALID.paint(editor, format!("{margin}^ {reason}\n"))?)?;
    Ok(Error::user(reason))
}

/// Draw the option, face, icon or group that WIDGET stands for.
#[function(name = "custom--draw-item")]
fn draw_item(editor: &Editor, widget: Item) -> Result<()> {
    for part in [":custom-magic", ":comment-widget", ":mismatch"] {
        widget.widget.put(editor, part, ())?;
    }
    match widget.subject.settable() {
        Some(kind) => widget.draw_setting(editor, kind),
        None => group::draw(editor, &widget),
    }
}

/// Note that the user has edited WIDGET. IGNORED are the other arguments of `:notify'.
#[function]
fn custom_notify(editor: &Editor, widget: Item, _ignored: &[Value]) -> Result<()> {
    widget.clear_refusals(editor)?;
    widget.show_standing(editor, Standing::Modified)?;
    if widget.subject == Subject::Face { face::update_sample(editor, &widget) } else { Ok(()) }
}
