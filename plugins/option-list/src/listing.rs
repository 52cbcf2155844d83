//! The buffer that lists every option.

use tenon_plugin_api::prelude::*;

const BUFFER: &str = "*List Options*";
/// The text property that says which option some text is about.
const OPTION: &str = "listed-option";

/// The mode of the list of options.
///
/// \{Edit-options-mode-map}
#[major_mode(name = "Edit-options-mode", title = "Options", parent = "special-mode", keys = [
    ("s", "Edit-options-set"), ("x", "Edit-options-toggle"), ("1", "Edit-options-t"), ("0", "Edit-options-nil"),
    ("n", "Edit-options-next"), ("p", "Edit-options-previous"),
])]
fn edit_options_mode(editor: &Editor) -> Result<()> {
    editor.set_local("revert-buffer-function", editor.function_once(|editor, (): ()| draw(editor)))
}

fn value(editor: &Editor, option: &Symbol) -> Result<Value> {
    editor.call("default-value", (option,))
}

fn entry(editor: &Editor, option: &Symbol) -> Result<Text> {
    let heading = Face::external("bold").paint(editor, format!(";; {}:", option.name()))?;
    let doc: Option<Text> = editor.call("documentation-property", (option, sym("variable-documentation")))?;
    let printed = editor.with_binding("print-escape-newlines", true, || editor.print(value(editor, option)?))?;
    let text = editor.concat((heading, "\n\t", printed, "\n", &doc, doc.is_some().then_some("\n"), ";;\n"))?;
    editor.propertize(text, &[(OPTION, option.into_lisp(editor))])
}

fn draw(editor: &Editor) -> Result<()> {
    let (options, point): (Vec<Symbol>, _) =
        (editor.call("apropos-internal", ("", sym("custom-variable-p")))?, editor.point());
    editor.ignoring_read_only(|| {
        editor.run("erase-buffer", ())?;
        for option in options {
            let is_alias = editor.call::<Symbol>("indirect-variable", (&option,))? != option;
            if !is_alias && editor.call("default-boundp", (&option,))? {
                editor.insert(entry(editor, &option)?)?;
            }
        }
        editor.run("set-buffer-modified-p", (false,))
    })?;
    editor.goto(point);
    Ok(())
}

fn prepare(editor: &Editor) -> Result<Buffer> {
    let buffer = editor.buffer_named(BUFFER)?;
    editor.with_buffer(&buffer, || editor.run("Edit-options-mode", ()).and_then(|()| draw(editor)))?;
    Ok(buffer)
}

/// Show a list of all options, with their values and documentation.
#[command]
fn list_options(editor: &Editor) -> Result<()> {
    editor.display_buffer(&prepare(editor)?).map(drop)
}

/// Select a list of all options, in which single keys change them; see `Edit-options-mode'.
#[command]
fn edit_options(editor: &Editor) -> Result<()> {
    editor.pop_to_buffer(&prepare(editor)?)
}

/// The option that point is on, or the last one if it is at the end; and its text.
fn at_point(editor: &Editor) -> Result<(Symbol, std::ops::Range<Position>)> {
    let place = editor.point().min(editor.end() - 1).max(editor.start());
    let option: Option<Symbol> = editor.text_property(place, OPTION)?;
    let option = option.ok_or_else(|| Error::user("There is no option here"))?;
    let end = editor.property_change(place, OPTION, editor.end())?;
    Ok((option, editor.property_change(end, OPTION, editor.start())?..end))
}

fn change(editor: &Editor, new_value: impl FnOnce(&Symbol) -> Result<Value>) -> Result<()> {
    let (option, range) = at_point(editor)?;
    // An option such as a global mode takes effect only through its setter.
    editor.run("customize-set-variable", (&option, new_value(&option)?))?;
    editor.ignoring_read_only(|| editor.replace(range.clone(), entry(editor, &option)?))?;
    editor.goto(range.start);
    editor.run("set-buffer-modified-p", (false,))
}

/// Set the option at point to the value of an expression that you type.
#[command(name = "Edit-options-set")]
fn set(editor: &Editor) -> Result<()> {
    change(editor, |option| editor.call("eval-minibuffer", (format!("New value for {}: ", option.name()),)))
}

/// Set the option at point to t if it is nil, and otherwise to nil.
#[command(name = "Edit-options-toggle")]
fn toggle(editor: &Editor) -> Result<()> {
    change(editor, |option| Ok(value(editor, option)?.is_nil().into_lisp(editor)))
}

/// Set the option at point to t.
#[command(name = "Edit-options-t")]
fn turn_on(editor: &Editor) -> Result<()> {
    change(editor, |_| Ok(editor.symbol("t")))
}

/// Set the option at point to nil.
#[command(name = "Edit-options-nil")]
fn turn_off(editor: &Editor) -> Result<()> {
    change(editor, |_| Ok(Value::NIL))
}

/// Move to the start of the option COUNT further on.
#[command(name = "Edit-options-next", interactive = "p")]
fn next(editor: &Editor, count: i64) -> Result<()> {
    let limit = if count < 0 { editor.start() } else { editor.end() };
    for _ in (0..count.unsigned_abs()).take_while(|_| editor.point() != limit) {
        editor.goto(editor.property_change(editor.point(), OPTION, limit)?);
    }
    Ok(())
}

/// Move back over COUNT starts of options.
#[command(name = "Edit-options-previous", interactive = "p")]
fn previous(editor: &Editor, count: i64) -> Result<()> {
    next(editor, count.saturating_neg())
}
