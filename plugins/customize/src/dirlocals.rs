//! Editing a directory's `.dir-locals.el` as a form.

use std::ops::Range;

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::buffer::{fill, use_in_fields};
use crate::item::refuse;
use crate::look::draw_button;

const FILE_NAME: &str = ".dir-locals.el";

const TYPE: &str = r#"(alist :format "%v"
  :key-type (choice :tag "For" (const :tag "All modes" nil) (symbol :tag "Major mode") (string :tag "Subdirectory"))
  :value-type (alist :tag "Settings" :key-type (sexp :tag "Variable" :completions obarray :prompt-match boundp)))"#;

/// The keys of the buffer of `customize-dirlocals'.
#[keymap(parent = "custom-mode-map", keys = [("C-x C-s", "Custom-dirlocals-save")])]
static CUSTOM_DIRLOCALS_MAP: Keymap = Keymap::new();

/// The keys of a field in the buffer of `customize-dirlocals'.
#[keymap(parent = "widget-field-keymap", keys = [("C-x C-s", "Custom-dirlocals-save")])]
static CUSTOM_DIRLOCALS_FIELD_MAP: Keymap = Keymap::new();

/// The widget for the settings of the directory, which has their file in its `:file'.
#[variable(local)]
static CUSTOM_DIRLOCALS_WIDGET: Variable<Value> = Variable::new("nil");

/// Puts `file` in the current buffer, and gives its settings and where they are.
fn read_settings(editor: &Editor, file: &Text) -> Result<(Value, Range<Position>)> {
    if editor.call("file-exists-p", (file,))? {
        editor.run("insert-file-contents", (file,))?;
        editor.set_local("buffer-file-coding-system", editor.get::<Value>("last-coding-system-used")?)?;
    }
    editor.move_over(" \t\n", editor.end())?;
    while editor.char_after(editor.point())? == Some(';') {
        editor.goto(editor.skip(editor.this_line()?.end, editor.end(), char::is_whitespace)?);
    }
    let start = editor.point();
    let read = || if start == editor.end() { Ok(Value::NIL) } else { editor.call("read", (editor.current_buffer()?,)) };
    match editor.attempt("error", read)? {
        Ok(settings) => Ok((settings, start..editor.point())),
        Err(error) => Err(Error::user(format!(
            "{file} does not parse: {}",
            editor.call::<Text>("error-message-string", (error,))?
        ))),
    }
}

fn read_file_name(editor: &Editor) -> Result<(Option<Text>,)> {
    Ok((editor.prefix()?.is_given().then(|| editor.prompt("File").initial(FILE_NAME).file()).transpose()?,))
}

/// Customize the directory-local variables in FILENAME, by default those of this directory.
/// With a prefix argument, ask for the file.
#[command(arguments = read_file_name)]
fn customize_dirlocals(editor: &Editor, filename: Option<Text>) -> Result<()> {
    let file: Text = editor.call("expand-file-name", (filename.unwrap_or_else(|| Text::new(editor, FILE_NAME)),))?;
    let (settings, _) = editor.with_temp_buffer(|| read_settings(editor, &file))?;
    let typed = Widget::convert(editor, editor.read(TYPE)?)?;
    let kind = if typed.matches(editor, &settings)? { typed } else { Widget::convert(editor, sym("sexp"))? };
    editor.run("pop-to-buffer-same-window", (editor.buffer_named("*Customize Dirlocals*")?,))?;
    fill(editor, || {
        editor.run("use-local-map", (CUSTOM_DIRLOCALS_MAP.get(editor)?,))?;
        use_in_fields(editor, CUSTOM_DIRLOCALS_FIELD_MAP.get(editor)?)?;
        editor.set_local("revert-buffer-function", sym("Custom-dirlocals-revert-buffer"))?;
        editor.insert(format!("The settings in {}\n\n", editor.call::<Text>("abbreviate-file-name", (&file,))?))?;
        draw_button(editor, "[ Revert ]", |editor, _| revert(editor, &[]))?;
        editor.insert(' ')?;
        draw_button(editor, "[ Save Settings ]", |editor, _| save(editor, &[]))?;
        editor.insert("\n\n")?;
        let form = kind.holding(editor, settings)?;
        form.put(editor, ":file", &file)?;
        form.put(editor, ":indent", 0_i64)?;
        form.run(editor, ":create", ())?;
        CUSTOM_DIRLOCALS_WIDGET.set(editor, form.into_lisp(editor))
    })
}

fn form(editor: &Editor) -> Result<Widget> {
    CUSTOM_DIRLOCALS_WIDGET.get(editor)?.to(editor).map_err(|_| Error::user("This buffer has no directory's settings"))
}

/// Show the directory's settings as its file has them. IGNORED are the arguments of `revert-buffer'.
#[command(name = "Custom-dirlocals-revert-buffer")]
fn revert(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    customize_dirlocals(editor, form(editor)?.get(editor, ":file")?)
}

/// Write the directory's settings into its file, keeping the text around them. IGNORED are a button's arguments.
#[command(name = "Custom-dirlocals-save")]
fn save(editor: &Editor, _ignored: &[Value]) -> Result<()> {
    let form = form(editor)?;
    editor.run("remove-overlays", ((), (), sym(crate::item::REFUSAL), true))?;
    if let Some(fault) = form.fault(editor)? {
        return Err(refuse(editor, &fault)?);
    }
    let file: Text = form.get(editor, ":file")?;
    let whole = [("print-length", Value::NIL), ("print-level", Value::NIL)];
    let text: Text = editor.with_bindings(&whole, || editor.call("pp-to-string", (form.value::<Value>(editor)?,)))?;
    editor.with_temp_buffer(|| {
        let (_, old) = read_settings(editor, &file)?;
        let end = old.end + usize::from(editor.char_after(old.end)? == Some('\n'));
        editor.replace(old.start..end, text)?;
        editor.run("write-region", ((), (), &file))
    })
}
