//! Showing a draft of a theme as widgets, and reading it back from them.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::{Widget, redrawing};

use super::draft::{self, Draft, Setting, Subject};

const COLORS: [(&str, &str); 2] = [(":foreground", "    Foreground: %v"), (":background", "  Background: %v\n")];

/// The field with the name of the theme that is being made.
#[variable(local)]
static CUSTOM_THEME_NAME: Variable<Value> = Variable::new("nil");

/// The field with the description of the theme that is being made.
#[variable(local)]
static CUSTOM_THEME_DESCRIPTION: Variable<Value> = Variable::new("nil");

#[derive(Clone)]
enum Control {
    /// For a variable with a constant value.
    Value(Widget),
    /// For any other expression, or a face that depends on the display.
    Lisp(Widget),
    /// For a face that is the same on every display.
    Look { colors: [Widget; 2], others: Widget },
}

#[derive(Clone)]
struct Row {
    setting: Setting,
    checkbox: Widget,
    control: Control,
    sample: Option<Overlay>,
}

#[derive(Clone, Default)]
struct Form {
    properties: Value,
    rows: Vec<Row>,
}

static FORM: State<Form> = State::per_buffer();

fn create(editor: &Editor, kind: impl IntoLisp, properties: impl Arguments) -> Result<Widget> {
    editor.call("apply", (sym("widget-create"), kind, editor.list(properties)))
}

fn write(editor: &Editor, text: impl IntoLisp) -> Result<()> {
    editor.run("widget-insert", (text,))
}

fn button(editor: &Editor, label: &str, command: &'static str, after: &str) -> Result<()> {
    let action = editor.closure(move |editor, _| editor.run("call-interactively", (sym(command),)));
    create(editor, sym("push-button"), (sym(":tag"), label, sym(":action"), action))?;
    write(editor, after)
}

/// A field's own keys hide the buffer's, so it is given the one that saves.
fn let_fields_save(editor: &Editor) -> Result<()> {
    let keys: Value = editor.call("make-sparse-keymap", ())?;
    editor.run("keymap-set", (&keys, "<remap> <save-buffer>", sym("custom-theme-write")))?;
    let maps = editor.list((editor.cons(sym("custom-theme-name"), keys),));
    editor.set_local("minor-mode-overriding-map-alist", maps)
}

pub fn draw(editor: &Editor, draft: &Draft) -> Result<()> {
    redrawing(editor, || {
        editor.run("delete-all-overlays", ())?;
        editor.run("erase-buffer", ())
    })?;
    ["widget-field-new", "widget-field-list"].into_iter().try_for_each(|fields| editor.set_local(fields, ()))?;
    button(editor, "Save Theme", "custom-theme-write", "  ")?;
    button(editor, "Visit Theme", "custom-theme-visit-theme", "  ")?;
    button(editor, "Merge Theme", "custom-theme-merge-theme", "  ")?;
    button(editor, "Revert", "custom-theme-revert", "\n\n")?;
    let name = create(editor, sym("editable-field"), (sym(":format"), "Theme name : %v", &draft.name))?;
    CUSTOM_THEME_NAME.set(editor, name.into_lisp(editor))?;
    let description = create(editor, sym("text"), (sym(":format"), "Description: %v", &draft.description))?;
    CUSTOM_THEME_DESCRIPTION.set(editor, description.into_lisp(editor))?;
    let mut rows = Vec::new();
    for (subject, heading, label, command) in [
        (Subject::Face, "\nTheme faces:\n", "Insert Additional Face", "custom-theme-add-face"),
        (Subject::Variable, "\nTheme variables:\n", "Insert Additional Variable", "custom-theme-add-variable"),
    ] {
        write(editor, heading)?;
        for setting in draft.settings.iter().filter(|setting| setting.subject == subject) {
            rows.push(Row::draw(editor, setting)?);
        }
        button(editor, label, command, "\n")?;
    }
    editor.run("widget-setup", ())?;
    FORM.set(editor, Form { properties: draft.properties.clone(), rows })?;
    let_fields_save(editor)?;
    let follow = editor.function_once(|editor, (): ()| follow_edits(editor));
    Hook::external("post-command-hook").add(editor, follow, Scope::Buffer)
}

/// Updates the sample of the row that point is in.
fn follow_edits(editor: &Editor) -> Result<()> {
    let rows = FORM.get(editor)?.rows;
    let is_reached = |row: &&Row| row.checkbox.range(editor).is_ok_and(|range| range.start <= editor.point());
    rows.iter().rfind(is_reached).map_or(Ok(()), |row| row.show_sample(editor))
}

pub fn read(editor: &Editor) -> Result<Draft> {
    if CUSTOM_THEME_NAME.get(editor)?.is_nil() {
        return Err(Error::user("No theme is being made in this buffer; use M-x customize-create-theme"));
    }
    let text = |field: &Variable<Value>| field.get(editor)?.to::<Widget>(editor)?.value::<String>(editor);
    let Form { properties, rows } = FORM.get(editor)?;
    let settings = rows.iter().map(|row| row.read(editor)).collect::<Result<_>>()?;
    let name = text(&CUSTOM_THEME_NAME)?.trim().to_owned();
    Ok(Draft { name, description: text(&CUSTOM_THEME_DESCRIPTION)?, properties, settings })
}

pub fn go_to(editor: &Editor, subject: Subject, name: &Symbol) -> Result<()> {
    let rows = FORM.get(editor)?.rows;
    let row = rows.iter().find(|row| row.setting.subject == subject && row.setting.name == *name);
    row.map_or(Ok(()), |row| row.checkbox.range(editor).map(|range| editor.goto(range.start)))
}

/// The attributes of `spec`, if it has the same ones for every display.
fn plain_attributes(spec: &Value) -> Option<Value> {
    let clause = spec.car();
    let attributes =
        if clause.nth(1).is_symbol("nil") || clause.nth(1).is_cons() { clause.nth(1) } else { clause.cdr() };
    (spec.cdr().is_nil() && clause.car().is_symbol("t")).then_some(attributes)
}

impl Control {
    fn lisp(editor: &Editor, label: &str, form: Value) -> Result<Widget> {
        create(editor, sym("sexp"), (sym(":format"), format!("    {label}: %v"), sym(":value"), form))
    }

    fn for_face(editor: &Editor, spec: &Value) -> Result<Control> {
        let Some(attributes) = plain_attributes(spec) else {
            return Control::lisp(editor, "Spec", spec.clone()).map(Control::Lisp);
        };
        let [foreground, background] = COLORS.map(|(key, format)| {
            let color = attributes.plist_get(key).to::<String>(editor).unwrap_or_default();
            create(editor, sym("color"), (sym(":format"), format, sym(":size"), 15, sym(":value"), color))
        });
        let is_color = |(key, value): &(Value, Value)| value.is_string() && COLORS.iter().any(|it| key.is_symbol(it.0));
        let others: Vec<Value> = attributes.pairs().filter(|it| !is_color(it)).flat_map(<[Value; 2]>::from).collect();
        let others = Control::lisp(editor, "Attributes", others.into_lisp(editor))?;
        Ok(Control::Look { colors: [foreground?, background?], others })
    }

    fn for_variable(editor: &Editor, Setting { name, form, .. }: &Setting) -> Result<Control> {
        if !editor.call::<bool>("macroexp-const-p", (form,))? {
            return Control::lisp(editor, "Expression", form.clone()).map(Control::Lisp);
        }
        let value: Value = editor.eval(form)?;
        match editor.property::<Option<Value>>(name, "custom-type")? {
            Some(kind)
                if editor.attempt("error", || Widget::convert(editor, &kind)?.matches(editor, &value))? == Ok(true) =>
            {
                write(editor, "    ")?;
                let widget = create(editor, kind, (sym(":indent"), 4, sym(":value"), value))?;
                write(editor, if editor.is_at_line_start()? { "" } else { "\n" }).map(|()| Control::Value(widget))
            }
            _ => Control::lisp(editor, "Value", value).map(Control::Value),
        }
    }

    /// What the control says, or what is wrong with it.
    fn form(&self, editor: &Editor) -> Result<std::result::Result<Value, String>> {
        let (Control::Value(widget) | Control::Lisp(widget) | Control::Look { others: widget, .. }) = self;
        if let Some(fault) = widget.fault(editor)? {
            return Ok(Err(fault.get(editor, ":error")?));
        }
        let value: Value = widget.value(editor)?;
        Ok(Ok(match self {
            Control::Value(_) => draft::quote(editor, value)?,
            Control::Lisp(_) => value,
            Control::Look { .. } if !editor.call::<bool>("plistp", (&value,))? => {
                return Ok(Err("The attributes should be a list such as (:weight bold)".to_owned()));
            }
            Control::Look { colors, .. } => {
                let mut attributes = value;
                for ((key, _), field) in COLORS.into_iter().zip(colors).rev() {
                    let color: String = field.value(editor)?;
                    if !color.trim().is_empty() {
                        attributes = editor.cons(sym(key), editor.cons(color.trim(), attributes));
                    }
                }
                editor.list((editor.list((true, attributes)),))
            }
        }))
    }
}

impl Row {
    fn draw(editor: &Editor, setting: &Setting) -> Result<Row> {
        let checkbox = create(editor, sym("checkbox"), (sym(":value"), setting.is_included))?;
        write(editor, format!(" {}", setting.name.name()))?;
        let (sample, control) = match setting.subject {
            Subject::Face => {
                write(editor, "  sample\n")?;
                let sample = editor.overlay(editor.point() - "sample\n".len()..editor.point() - 1)?;
                (Some(sample), Control::for_face(editor, &setting.form)?)
            }
            Subject::Variable => (None, write(editor, "\n").and_then(|()| Control::for_variable(editor, setting))?),
        };
        let row = Row { setting: setting.clone(), checkbox, control, sample };
        row.paint(editor, &setting.form).map(|()| row)
    }

    fn paint(&self, editor: &Editor, spec: &Value) -> Result<()> {
        let Some(sample) = &self.sample else { return Ok(()) };
        let attributes = editor.attempt("error", || editor.call::<Value>("face-spec-choose", (spec,)))?;
        sample.put(editor, "face", attributes.unwrap_or_default())
    }

    fn show_sample(&self, editor: &Editor) -> Result<()> {
        self.control.form(editor)?.map_or(Ok(()), |spec| self.paint(editor, &spec))
    }

    fn read(&self, editor: &Editor) -> Result<Setting> {
        let is_included = self.checkbox.value(editor)?;
        match self.control.form(editor)? {
            Ok(form) => Ok(Setting { form, is_included, ..self.setting.clone() }),
            Err(_) if !is_included => Ok(Setting { is_included, ..self.setting.clone() }),
            Err(cause) => {
                editor.goto(self.checkbox.range(editor)?.start);
                Err(Error::user(format!("{}: {cause}", self.setting.name.name())))
            }
        }
    }
}
