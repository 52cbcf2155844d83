//! Recovering from auto-save files, one at a time or all those of a session.

use tenon_plugin_api::prelude::*;

use super::auto_save::{auto_save_file_name_p, set_buffer_auto_saved};
use crate::{reporting_errors, revert};

/// How the names start of the files in which sessions list their auto-save files, or nil to keep no list.
#[option(group = "auto-save", custom_type = "(choice (const nil) string)")]
static AUTO_SAVE_LIST_FILE_PREFIX: Variable<Value> =
    Variable::new(r#"(concat user-emacs-directory "auto-save-list/.saves-")"#);

/// The file in which this session lists its auto-save files, once it has any.
#[variable]
static AUTO_SAVE_LIST_FILE_NAME: Variable<Option<FileName>> = Variable::new(None);

/// What was last written to that file.
static LISTED: State<Vec<u8>> = State::global();

/// Lists this session's auto-save files: for each, a line with its buffer's file and a line with its own name.
pub fn record(editor: &Editor) -> Result<()> {
    let prefix = AUTO_SAVE_LIST_FILE_PREFIX.get(editor)?;
    let list = match AUTO_SAVE_LIST_FILE_NAME.get(editor)? {
        Some(list) => list,
        None if prefix.is_nil() || editor.is_batch()? => return Ok(()),
        None => {
            let session = format!("{}-{}~", std::process::id(), editor.call::<Text>("system-name", ())?);
            editor.call::<FileName>("concat", (prefix, session))?.expand(editor)?
        }
    };
    let mut lines = Vec::new();
    for buffer in editor.buffers()? {
        if let Some(auto_saved) = buffer.get::<Option<FileName>>(editor, "buffer-auto-save-file-name")? {
            let visited = buffer.get::<Option<FileName>>(editor, "buffer-file-name")?;
            for name in [visited.map(|it| it.to_bytes()).unwrap_or_default(), auto_saved.to_bytes()] {
                lines.extend(name.into_iter().chain([b'\n']));
            }
        }
    }
    if LISTED.get(editor)? == lines && list.exists(editor)? {
        return Ok(());
    }
    editor.run("make-directory", (list.directory(editor)?, true))?;
    let write = || editor.run("write-region", (Bytes(lines.clone()), (), &list, (), sym("quiet")));
    let bindings =
        [("coding-system-for-write", editor.symbol("no-conversion")), ("last-coding-system-used", Value::NIL)];
    editor.with_bindings(&bindings, write)?;
    LISTED.set(editor, lines)?;
    AUTO_SAVE_LIST_FILE_NAME.set(editor, Some(list))
}

/// List this session's auto-save files if IS-MODIFIED says that the current buffer is about to be changed.
/// A fatal signal writes auto-save files but runs no Lisp, so the list has to be there before.
#[function(name = "files--list-auto-save-files", hook = "buffer-modified-state-functions")]
fn record_early(editor: &Editor, is_modified: bool) -> Result<()> {
    if is_modified && editor.get("buffer-auto-save-file-name")? {
        // The edit goes ahead anyway, and the next auto-save reports the failure.
        editor.attempt("error", || record(editor))?.ok();
    }
    Ok(())
}

/// The session is ending with nothing to recover.
pub fn forget(editor: &Editor) -> Result<()> {
    AUTO_SAVE_LIST_FILE_NAME.get(editor)?.map_or(Ok(()), |list| list.delete(editor))
}

/// Visit FILE, and replace its text by that of its auto-save file. The file changes only when you save.
#[command(interactive = "FRecover file: ")]
fn recover_file(editor: &Editor, file: FileName) -> Result<()> {
    let file = file.expand(editor)?;
    if auto_save_file_name_p(file.last_part(editor)?.to_string()).is_some() {
        return Err(Error::user(format!("{} is an auto-save file", file.abbreviate(editor)?)));
    }
    let auto_saved: FileName =
        editor.with_binding("buffer-file-name", &file, || editor.call("make-auto-save-file-name", ()))?;
    if !auto_saved.exists(editor)? {
        return Err(Error::new(format!("Auto save file {} does not exist", auto_saved.abbreviate(editor)?)));
    }
    if file.is_newer_than(editor, &auto_saved)? {
        return Err(Error::user(format!("Auto-save file {} not current", auto_saved.abbreviate(editor)?)));
    }
    if !editor.ask_seriously(format!("Recover auto save file {auto_saved}? "))? {
        return Err(Error::user("Recover-file canceled"));
    }
    recover(editor, &file, auto_saved)
}

fn recover(editor: &Editor, file: &FileName, auto_saved: FileName) -> Result<()> {
    editor.run("switch-to-buffer", (editor.call::<Buffer>("find-file-noselect", (file, true))?,))?;
    editor.ignoring_read_only(|| revert::replace_text(editor, auto_saved, true))?;
    editor.run("after-find-file", ((), (), true))?;
    set_buffer_auto_saved(editor)
}

/// Replace the text of the current buffer by that of its auto-save file.
#[command]
fn recover_this_file(editor: &Editor) -> Result<()> {
    editor.run("recover-file", (crate::own_file(editor)?,))
}

/// The lists of the other sessions, the newest first.
fn lists(editor: &Editor) -> Result<Vec<FileName>> {
    let prefix: Option<FileName> = AUTO_SAVE_LIST_FILE_PREFIX.get(editor)?.to(editor)?;
    let prefix = prefix.ok_or_else(|| Error::user("No sessions are listed while auto-save-list-file-prefix is nil"))?;
    let (directory, start, own) =
        (prefix.directory(editor)?, prefix.last_part(editor)?.to_bytes(), AUTO_SAVE_LIST_FILE_NAME.get(editor)?);
    let names = editor.attempt("file-missing", || directory.entries(editor))?.unwrap_or_default();
    let names = names.iter().filter(|name| name.to_bytes().starts_with(&start));
    let mut lists: Vec<_> = names.map(|name| directory.entry(editor, name)).collect::<Result<_>>()?;
    lists.retain(|list| own.as_ref().is_none_or(|own| !own.is_same(list)));
    editor.call("sort", (lists, sym("file-newer-than-file-p")))
}

/// Choose a session that ended with unsaved changes, and offer to recover each of its files.
#[command]
fn recover_session(editor: &Editor) -> Result<()> {
    let list = match &lists(editor)?[..] {
        [] => return Err(Error::new("No previous sessions to recover")),
        [only] => only.clone(),
        all => editor.prompt("Recover session").default(all.first()).require_match().choose(all.to_vec())?,
    };
    let content = std::fs::read(list.to_path()).map_err(|error| Error::new(format!("Cannot read {list}: {error}")))?;
    let lines: Vec<_> = content.split(|&byte| byte == b'\n').collect();
    let mut has_any = false;
    for [visited, auto_saved] in lines.as_chunks().0 {
        let (file, auto_saved) = (FileName::new(editor, visited), FileName::new(editor, auto_saved));
        if !auto_saved.is_regular(editor)? || !visited.is_empty() && file.is_newer_than(editor, &auto_saved)? {
            continue;
        }
        has_any = true;
        if editor.ask(format!("Recover {}? ", if visited.is_empty() { &auto_saved } else { &file }))? {
            reporting_errors(editor, "Cannot recover", || match visited.is_empty() {
                true => editor.run("find-file", (auto_saved,)),
                false => recover(editor, &file, auto_saved),
            })?;
        }
    }
    if has_any { Ok(()) } else { editor.message("No files can be recovered from this session now") }
}
