//! The commands that set, follow and change bookmarks.

use tenon_plugin_api::prelude::*;

use crate::file::{BOOKMARK_ALIST, all, note_change};
use crate::record::*;

/// Hook run after going to a bookmark.
#[hook]
static BOOKMARK_AFTER_JUMP_HOOK: Hook = Hook::new();

/// The name of the bookmark that was last set or followed in this buffer.
#[variable(local)]
static BOOKMARK_CURRENT_BOOKMARK: Variable<Value> = Variable::new("nil");

/// The bookmark names that have been typed.
#[variable]
static BOOKMARK_HISTORY: Variable<Value> = Variable::new("nil");

/// Ask with PROMPT for the name of a bookmark, by default DEFAULT, and return it.
#[function]
fn bookmark_completing_read(editor: &Editor, prompt: String, default: Option<Value>) -> Result<Value> {
    editor
        .prompt(prompt)
        .default(default)
        .history("bookmark-history")
        .require_match()
        .choose(bookmark_all_names(editor)?)
}

fn ask(prompt: &'static str) -> impl Fn(&Editor) -> Result<(Value,)> {
    move |editor| Ok((editor.call("bookmark-completing-read", (prompt, BOOKMARK_CURRENT_BOOKMARK.get(editor)?))?,))
}

/// Return the record for the place at point, as (NAME . ALIST) with a name to suggest.
#[function]
fn bookmark_make_record(editor: &Editor) -> Result<(Value, Value)> {
    let record: Value = BOOKMARK_MAKE_RECORD_FUNCTION.get(editor)?.call(editor, ())?;
    if record.car().is_string() {
        return record.to(editor);
    }
    let name = BOOKMARK_CURRENT_BOOKMARK.get(editor)?.non_nil().map_or_else(|| editor.call("buffer-name", ()), Ok)?;
    Ok((name, if record.car().is_nil() { record.cdr() } else { record }))
}

fn set(editor: &Editor, name: Option<Text>, store: impl FnOnce(Text, Value) -> Result<()>) -> Result<()> {
    let (suggestion, alist) = bookmark_make_record(editor)?;
    let name = name.map_or_else(
        || editor.prompt("Set bookmark named").default(suggestion).history("bookmark-history").read(),
        Ok,
    )?;
    store(name.clone(), alist)?;
    BOOKMARK_CURRENT_BOOKMARK.set(editor, name.into_lisp(editor))
}

/// Set the bookmark NAME at point. It replaces any of that name, unless NO-OVERWRITE, when it hides it.
#[command(interactive = "i\nP", keys = ["C-x r m"])]
fn bookmark_set(editor: &Editor, name: Option<Text>, no_overwrite: Flag) -> Result<()> {
    set(editor, name, |name, alist| bookmark_store(editor, name, alist, no_overwrite))
}

/// Set the bookmark NAME at point. If there is one of that name, signal an error, or with PUSH-BOOKMARK hide it.
#[command(interactive = "i\nP", keys = ["C-x r M"])]
fn bookmark_set_no_overwrite(editor: &Editor, name: Option<Text>, push_bookmark: Flag) -> Result<()> {
    set(editor, name, |name, alist| {
        if !push_bookmark && bookmark_get_bookmark(editor, (&name).into_lisp(editor), true)?.is_true() {
            return Err(Error::new(format!("A bookmark named \"{name}\" already exists")));
        }
        bookmark_store(editor, name, alist, true)
    })
}

/// Go to BOOKMARK. DISPLAY-FUNC shows its buffer, by default in the selected window.
#[command(arguments = ask("Jump to bookmark"), keys = ["C-x r b"])]
pub fn bookmark_jump(editor: &Editor, bookmark: Value, display_func: Option<Value>) -> Result<()> {
    bookmark_handle_bookmark(editor, bookmark.clone())?;
    let (buffer, point) = (editor.current_buffer()?, editor.point());
    BOOKMARK_CURRENT_BOOKMARK.set(editor, bookmark_get_bookmark(editor, bookmark, false)?.car())?;
    editor.funcall::<()>(&display_func.unwrap_or_else(|| editor.symbol("switch-to-buffer")), (&buffer,))?;
    editor.window_showing(&buffer)?.map_or(Ok(()), |window| window.set_point(editor, point))?;
    BOOKMARK_AFTER_JUMP_HOOK.run(editor)
}

/// Go to BOOKMARK in another window.
#[command(arguments = ask("Jump to bookmark (in another window)"))]
pub fn bookmark_jump_other_window(editor: &Editor, bookmark: Value) -> Result<()> {
    bookmark_jump(editor, bookmark, Some(editor.symbol("switch-to-buffer-other-window")))
}

/// Delete the bookmark BOOKMARK-NAME. BATCH is not used.
#[command(arguments = ask("Delete bookmark"))]
pub fn bookmark_delete(editor: &Editor, bookmark_name: Value, _batch: Flag) -> Result<()> {
    let record = bookmark_get_bookmark(editor, bookmark_name, true)?;
    BOOKMARK_ALIST.set(editor, editor.call("delq", (record, all(editor)?))?)?;
    note_change(editor)
}

/// Delete all the bookmarks, after asking unless NO-CONFIRM.
#[command(interactive = "P")]
fn bookmark_delete_all(editor: &Editor, no_confirm: Flag) -> Result<()> {
    if all(editor)?.is_nil() || !no_confirm && !editor.ask_seriously("Permanently delete all bookmarks? ")? {
        return Ok(());
    }
    BOOKMARK_ALIST.set(editor, Value::NIL).and_then(|()| note_change(editor))
}

/// Give the bookmark OLD-NAME the name NEW-NAME, which is asked for if it is nil.
#[command(arguments = ask("Old bookmark name"))]
pub fn bookmark_rename(editor: &Editor, old_name: Value, new_name: Option<Text>) -> Result<()> {
    let record = bookmark_get_bookmark(editor, old_name, false)?;
    editor.run("setcar", (record, new_name.map_or_else(|| editor.prompt("New name").read(), Ok)?))?;
    note_change(editor)
}

/// Have the bookmark BOOKMARK-NAME lead to another file, which is asked for.
#[command(arguments = ask("Bookmark to relocate"))]
fn bookmark_relocate(editor: &Editor, bookmark_name: Value) -> Result<()> {
    let file = editor.call("abbreviate-file-name", (editor.prompt("Relocate to").file::<Text>()?,))?;
    bookmark_prop_set(editor, bookmark_name, editor.symbol("filename"), file).and_then(|()| note_change(editor))
}

/// Insert the name of the file of the bookmark BOOKMARK-NAME.
#[command(arguments = ask("Insert bookmark location"), aliases = ["bookmark-locate"])]
fn bookmark_insert_location(editor: &Editor, bookmark_name: Value) -> Result<()> {
    editor.insert(bookmark_location(editor, bookmark_name)?)
}

/// Insert the text of the file of the bookmark BOOKMARK-NAME after point, and put the mark at its end.
#[command(arguments = ask("Insert bookmark contents"))]
fn bookmark_insert(editor: &Editor, bookmark_name: Value) -> Result<()> {
    let buffer = editor
        .save_excursion(|| bookmark_handle_bookmark(editor, bookmark_name).and_then(|()| editor.current_buffer()))?;
    editor.run("insert-buffer", (buffer,))
}
