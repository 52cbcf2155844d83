//! Visit, save, back up and revert files.

mod auto_revert;
mod buffers;
mod compression;
mod cookie;
mod exit;
mod lock;
mod quoted;
mod recovery;
mod revert;
mod save;
mod system;
mod uniquify;
mod visit;

use tenon_plugin_api::prelude::*;

/// Visiting and saving files.
#[group]
static FILES: Group = Group::new();

/// These have work only once a file has been visited, and from the start they would have the library opened early.
#[on_load]
fn watch_buffers(editor: &Editor) -> Result<()> {
    Hook::external("kill-buffer-hook").add(editor, sym("uniquify-kill-buffer-function"), Scope::Global)?;
    editor.add_advice("rename-buffer", Advice::Around, sym("uniquify--rename-buffer"))?;
    Hook::external("kill-emacs-hook").add_at(editor, sym("files--finish"), 90, Scope::Global)
}

/// The file of the current buffer, which must have one.
fn own_file(editor: &Editor) -> Result<FileName> {
    editor.visited_file()?.ok_or_else(|| Error::user("This buffer is not visiting a file"))
}

fn is_modified(editor: &Editor) -> Result<bool> {
    editor.call("buffer-modified-p", ())
}

/// Whether the visited file is there, but is not what was last read or written.
fn has_changed_on_disk(editor: &Editor, file: &FileName) -> Result<bool> {
    Ok(!editor.call::<bool>("verify-visited-file-modtime", (editor.current_buffer()?,))? && file.exists(editor)?)
}

/// Runs `body` in the buffer that owns the current one's text.
fn in_base_buffer<T>(editor: &Editor, body: impl FnOnce() -> Result<T>) -> Result<T> {
    let base: Option<Buffer> = editor.call("buffer-base-buffer", ())?;
    editor.with_buffer(&base.map_or_else(|| editor.current_buffer(), Ok)?, body)
}

/// Runs `body`, and only shows an error in it, after `heading`.
fn reporting_errors(editor: &Editor, heading: &str, body: impl FnOnce() -> Result<()>) -> Result<()> {
    editor.attempt("error", body)?.or_else(|error| editor.run("message", ("%s: %S", heading, error)))
}

/// Whether `regexp` matches `name`, case and all.
fn matches_name(editor: &Editor, regexp: impl IntoLisp, name: &FileName) -> Result<bool> {
    editor.with_binding("case-fold-search", false, || editor.is_match(regexp, name))
}

/// The first element of `alist` whose car is a regexp that matches `name`.
fn entry_for(editor: &Editor, alist: &Value, name: &FileName) -> Result<Option<Value>> {
    for entry in alist.iter() {
        if matches_name(editor, entry.car(), name)? {
            return Ok(Some(entry));
        }
    }
    Ok(None)
}
