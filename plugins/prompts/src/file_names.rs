//! Reading file names.

use tenon_plugin_api::prelude::*;

/// The completion table for file names: complete STRING, limited by PREDICATE, as ACTION asks.
#[function]
fn read_file_name_internal(editor: &Editor, string: Text, predicate: Nullable<Value>, action: Value) -> Result<Value> {
    let name: Text = editor.call("substitute-in-file-name", (&string,))?;
    if action.is_symbol("lambda") {
        return editor.funcall(&predicate.unwrap_or_else(|| editor.symbol("file-exists-p")), (name,));
    }
    let directory: Text = editor.call("concat", (editor.call::<Value>("file-name-directory", (&name,))?,))?;
    let typed: Text = editor.call("file-name-nondirectory", (name,))?;
    let listing = editor
        .attempt("file-error", || editor.call::<Vec<Text>>("directory-files", (&directory, (), "[^.]\\|\\.\\.\\.")))?;
    let mut names = Vec::new();
    for entry in editor.call::<Vec<Text>>("all-completions", (&typed, listing.unwrap_or_default()))? {
        let path: Text = editor.call("concat", (&directory, &entry))?;
        if editor.call("file-directory-p", (&path,))? {
            names.push(editor.call("file-name-as-directory", (entry,))?);
        } else if predicate.as_ref().map_or(Ok(true), |predicate| editor.funcall(predicate, (path,)))? {
            names.push(entry);
        }
    }
    if action.is_true() {
        return Ok(if action.is_symbol("t") { names.into_lisp(editor) } else { Value::NIL });
    }
    let completion: Value = editor.call("try-completion", (typed, names))?;
    if completion.kind() == Kind::String { editor.call("concat", (directory, completion)) } else { Ok(completion) }
}

/// Read a file name after PROMPT, starting in DIR with the text INITIAL. If that is left as it is, the answer is
/// DEFAULT-FILENAME, or the buffer's own file. MUSTMATCH takes only an existing file, and PREDICATE limits those offered.
#[function]
fn read_file_name(
    editor: &Editor,
    prompt: Text,
    dir: Option<Text>,
    default_filename: Option<Value>,
    mustmatch: Option<Value>,
    initial: Option<Text>,
    predicate: Option<Value>,
) -> Result<Value> {
    let directory: Text =
        editor.call("expand-file-name", (dir.map_or_else(|| editor.get::<Text>("default-directory"), Ok)?,))?;
    let shown: Text = editor.call("concat", (editor.call::<Text>("abbreviate-file-name", (&directory,))?, &initial))?;
    let shown: Text = editor.call("string-replace", ("$", "$$", shown))?;
    let own_file = if initial.is_none() { editor.current_buffer()?.file_name(editor)? } else { None };
    let default = crate::first_default(default_filename.as_ref()).or(own_file.map(|file| file.into_lisp(editor)));
    let (table, history) = (editor.symbol("read-file-name-internal"), editor.symbol("file-name-history"));
    let read = || editor.call("completing-read", (prompt, table, predicate, mustmatch, &shown, history, &default));
    let answer: Text = editor.with_binding("default-directory", directory, read)?;
    match default {
        Some(default) if editor.call("equal", (&answer, &shown))? => Ok(default),
        _ => editor.call("substitute-in-file-name", (answer,)),
    }
}

/// Read the name of a directory after PROMPT. DIR, DEFAULT-DIRNAME, MUSTMATCH and INITIAL are as for `read-file-name'.
#[function]
fn read_directory_name(
    editor: &Editor,
    prompt: Text,
    dir: Option<Text>,
    default_dirname: Option<Text>,
    mustmatch: Option<Value>,
    initial: Option<Text>,
) -> Result<Value> {
    let directory = dir.map_or_else(|| editor.get::<Text>("default-directory"), Ok)?;
    let default = default_dirname.map_or_else(|| editor.call("concat", (&directory, &initial)), Ok)?;
    editor.call("read-file-name", (prompt, directory, default, mustmatch, initial, editor.symbol("file-directory-p")))
}
