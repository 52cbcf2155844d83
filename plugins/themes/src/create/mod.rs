//! The commands that make a theme in a form.

mod draft;
mod form;

use tenon_plugin_api::prelude::*;

use self::draft::{Draft, Subject};
use crate::source;

#[rustfmt::skip]
const BASIC_FACES: [&str; 24] = [
    "default", "cursor", "region", "highlight", "shadow", "minibuffer-prompt", "mode-line", "mode-line-inactive",
    "header-line", "isearch", "lazy-highlight", "match", "link", "error", "warning", "success",
    "font-lock-builtin-face", "font-lock-comment-face", "font-lock-constant-face", "font-lock-function-name-face",
    "font-lock-keyword-face", "font-lock-string-face", "font-lock-type-face", "font-lock-variable-name-face",
];

/// The theme that the form started from, to which reverting goes back.
static ORIGIN: State<Option<Symbol>> = State::per_buffer();

/// The mode of the form in which a theme is made.
#[major_mode(title = "Custom-Theme", keys = [
    ("C-x C-s", custom_theme_write), ("n", "widget-forward"), ("p", "widget-backward"), ("q", "quit-window"),
])]
fn custom_new_theme_mode(editor: &Editor) -> Result<()> {
    let (own, widgets): (Value, Value) = (editor.get("custom-new-theme-mode-map")?, editor.get("widget-keymap")?);
    editor.run("use-local-map", (editor.call::<Value>("make-composed-keymap", (own, widgets))?,))?;
    editor.set_local("revert-buffer-function", sym("custom-theme-revert"))
}

fn start(editor: &Editor, theme: Option<Symbol>) -> Result<()> {
    let mut draft = theme.as_ref().map_or_else(|| Ok(Draft::default()), |theme| Draft::of(editor, theme))?;
    if draft.description.is_empty() {
        draft.description = editor.call("format-time-string", ("Created %Y-%m-%d.",))?;
    }
    if theme.is_none() && editor.ask("Include basic face customizations in this theme? ")? {
        for face in BASIC_FACES {
            let face: Symbol = editor.symbol(face).to(editor)?;
            if editor.call("facep", (&face,))? {
                draft.set(Subject::Face, face.clone(), draft::current_spec(editor, &face)?);
            }
        }
    }
    editor.run("custom-new-theme-mode", ())?;
    ORIGIN.set(editor, theme)?;
    form::draw(editor, &draft)?;
    editor.goto(editor.start());
    Ok(())
}

/// Make a theme in a form, which starts with the settings of THEME if that is given. Use BUFFER if that is given.
/// The theme `user' has your own customizations.
#[command]
fn customize_create_theme(editor: &Editor, theme: Option<Symbol>, buffer: Option<Value>) -> Result<()> {
    editor.run("switch-to-buffer", (buffer.unwrap_or_else(|| "*Custom Theme*".into_lisp(editor)),))?;
    start(editor, theme)
}

/// Start the theme in this buffer afresh, asking first unless NOCONFIRM. IGNORE-AUTO is not used.
#[command]
fn custom_theme_revert(editor: &Editor, _ignore_auto: Flag, noconfirm: Flag) -> Result<()> {
    if noconfirm || editor.ask("Discard current changes? ")? { start(editor, ORIGIN.get(editor)?) } else { Ok(()) }
}

fn read_visited(editor: &Editor) -> Result<(Symbol,)> {
    Ok((crate::read_theme(editor, "Find custom theme")?,))
}

/// Edit THEME in the place of what the form has.
#[command(arguments = read_visited)]
fn custom_theme_visit_theme(editor: &Editor, theme: Symbol) -> Result<()> {
    let own = editor.is_mode_derived_from("custom-new-theme-mode")?.then(|| editor.current_buffer()).transpose()?;
    customize_create_theme(editor, Some(theme), own.map(|buffer| buffer.into_lisp(editor)))
}

fn amend(editor: &Editor, change: impl FnOnce(&mut Draft)) -> Result<()> {
    let (mut draft, point) = (form::read(editor)?, editor.point());
    change(&mut draft);
    form::draw(editor, &draft)?;
    editor.goto(point);
    Ok(())
}

fn read_merged(editor: &Editor) -> Result<(Value,)> {
    let names = editor.cons(sym("user"), source::custom_available_themes(editor)?);
    Ok((editor.intern(&editor.prompt("Merge custom theme").require_match().choose::<String>(names)?),))
}

/// Add the settings of THEME to the form, and return THEME. The theme `user' has your own customizations.
#[command(arguments = read_merged)]
fn custom_theme_merge_theme(editor: &Editor, theme: Symbol) -> Result<Symbol> {
    let settings = Draft::of(editor, &theme)?.settings;
    amend(editor, |draft| settings.into_iter().for_each(|it| draft.set(it.subject, it.name, it.form))).map(|()| theme)
}

fn add(editor: &Editor, subject: Subject, name: Symbol, setting: Value) -> Result<()> {
    amend(editor, |draft| draft.set(subject, name.clone(), setting))?;
    form::go_to(editor, subject, &name)
}

fn read_face(editor: &Editor) -> Result<(Symbol,)> {
    Ok((editor.call("read-face-name", ("Face name",))?,))
}

/// Add FACE to the form, with SPEC or else as it looks now.
#[command(arguments = read_face)]
fn custom_theme_add_face(editor: &Editor, face: Symbol, spec: Option<Value>) -> Result<()> {
    let spec = spec.map_or_else(|| draft::current_spec(editor, &face), Ok)?;
    add(editor, Subject::Face, face, spec)
}

fn read_variable(editor: &Editor) -> Result<(Symbol, Value)> {
    let variable: Symbol = editor.call("read-variable", ("Variable name: ",))?;
    let value = editor.call("default-value", (&variable,))?;
    Ok((variable, value))
}

/// Add the variable VAR to the form, with VALUE.
#[command(arguments = read_variable)]
fn custom_theme_add_variable(editor: &Editor, var: Symbol, value: Value) -> Result<()> {
    add(editor, Subject::Variable, var, draft::quote(editor, value)?)
}

/// Save the form as the file NAME-theme.el in `custom-theme-directory'. IGNORED is not used.
#[command]
fn custom_theme_write(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    let mut draft = form::read(editor)?;
    if draft.name.is_empty() {
        draft.name = editor.prompt("Theme name").read()?;
    }
    let name = draft.name.clone();
    if name.contains('/') || !editor.call::<bool>("custom-theme-name-valid-p", (editor.intern(&name),))? {
        return Err(Error::user(format!("Custom themes cannot be named ‘{name}’")));
    }
    let (text, directory) = (draft.source(editor)?, source::own_directory(editor)?);
    let file: Text = editor.call("expand-file-name", (format!("./{name}-theme.el"), &directory))?;
    if editor.call("file-exists-p", (&file,))? && !editor.ask(format!("File {file} exists.  Overwrite? "))? {
        return Err(Error::user("Aborted"));
    }
    editor.run("make-directory", (directory, true))?;
    let write = || editor.run("write-region", (text, (), &file, (), sym("quiet")));
    editor.with_binding("coding-system-for-write", sym("utf-8-unix"), write)?;
    amend(editor, |shown| shown.name = name)?;
    editor.message(format!("Theme written to {file}"))
}
