//! The newline at the end of a file.

use tenon_plugin_api::prelude::*;

/// When to add a newline to text that does not end with one: t on saving, `visit' on visiting, `visit-save' on both,
/// nil never. Any other value asks on saving.
#[option(
    group = "files",
    safe = "symbolp",
    custom_type = "(choice (const nil) (const t) (const visit) (const visit-save) (other :tag \"Ask\" ask))"
)]
static REQUIRE_FINAL_NEWLINE: Variable<Value> = Variable::new("nil");

/// The value of `require-final-newline' in the major modes for text and programs.
#[option(
    group = "files",
    custom_type = "(choice (const nil) (const t) (const visit) (const visit-save) (other :tag \"Ask\" ask))"
)]
static MODE_REQUIRE_FINAL_NEWLINE: Variable<Value> = Variable::new("t");

fn is_missing(editor: &Editor) -> Result<bool> {
    Ok(editor.char_before(editor.end())?.is_some_and(|last| last != '\n') && !editor.get::<bool>("buffer-read-only")?)
}

fn add(editor: &Editor) -> Result<()> {
    editor.save_excursion(|| {
        editor.goto(editor.end());
        editor.insert('\n')
    })
}

pub fn add_on_visit(editor: &Editor) -> Result<()> {
    let when = REQUIRE_FINAL_NEWLINE.get(editor)?;
    if (when.is_symbol("visit") || when.is_symbol("visit-save")) && is_missing(editor)? { add(editor) } else { Ok(()) }
}

pub fn add_on_save(editor: &Editor) -> Result<()> {
    let when = REQUIRE_FINAL_NEWLINE.get(editor)?;
    if when.is_nil() || when.is_symbol("visit") || !is_missing(editor)? || editor.get("find-file-literally")? {
        return Ok(());
    }
    let name: Text = editor.call("buffer-name", ())?;
    let is_wanted = when.is_symbol("t")
        || when.is_symbol("visit-save")
        || editor.ask(format!("Buffer {name} does not end in newline.  Add one? "))?;
    if is_wanted { add(editor) } else { Ok(()) }
}
