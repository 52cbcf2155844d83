//! Saving a buffer.

pub mod newline;
pub mod several;
mod write;

use tenon_plugin_api::prelude::*;

use crate::recovery::{auto_save, backup};
use crate::visit::name;
use crate::{has_changed_on_disk, in_base_buffer, is_modified, reporting_errors};

/// Hook run before a buffer is saved. An error in it is reported, and the buffer is saved anyway.
#[hook(group = "files")]
static BEFORE_SAVE_HOOK: Hook = Hook::new();

/// Hook run after a buffer has been saved.
#[hook(group = "files")]
static AFTER_SAVE_HOOK: Hook = Hook::new();

/// Functions called to save a buffer to its file. One that returns non-nil has done so, and ends the saving.
#[hook]
static WRITE_FILE_FUNCTIONS: Hook = Hook::new();

/// Like `write-file-functions', but these belong to the major mode, come first, and need no file.
#[variable(local, aliases = ["write-contents-hooks"])]
static WRITE_CONTENTS_FUNCTIONS: Variable<Value> = Variable::new("nil");

variable_aliases!("write-file-hooks" => "write-file-functions", "local-write-file-hooks" => "write-file-functions");
properties!("permanent-local": "write-file-functions" => "t");

/// Non-nil means that saving shows no message.
#[variable]
static SAVE_SILENTLY: Variable<bool> = Variable::new(false);

/// Write the current buffer to its file, if it has changed. A buffer without a file asks for one.
/// ARG says what becomes a backup: with 4 this version, at the next save; with 16 the previous one, now; with 64
/// both; and with 0 nothing.
#[command(interactive = "p", keys = ["C-x C-s"])]
fn save_buffer(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let (was_modified, is_forced) = (is_modified(editor)?, matches!(arg, Some(16 | 64)));
    if was_modified && is_forced {
        backup::BUFFER_BACKED_UP.set(editor, false)?;
    }
    let save = || editor.run("basic-save-buffer", (arg.is_some(),));
    if is_forced || arg == Some(0) {
        backup::MAKE_BACKUP_FILES.with(editor, is_forced, save)?
    } else {
        save()?
    }
    if was_modified && matches!(arg, Some(4 | 64)) {
        backup::BUFFER_BACKED_UP.set(editor, false)?;
    }
    Ok(())
}

/// Write the current buffer to its file, if it has changed, with all the hooks of saving.
/// CALLED-INTERACTIVELY says so if there is nothing to save.
#[command(interactive = "p")]
fn basic_save_buffer(editor: &Editor, called_interactively: Flag) -> Result<()> {
    in_base_buffer(editor, || {
        let file = editor.visited_file()?;
        if !is_modified(editor)? && file.as_ref().map_or(Ok(true), |file| file.exists(editor))? {
            let says_so = (called_interactively || !editor.is_batch()?) && !SAVE_SILENTLY.get(editor)?;
            return if says_so { editor.message("(No changes need to be saved)") } else { Ok(()) };
        }
        if let Some(file) = &file
            && has_changed_on_disk(editor, file)?
            && !editor.ask_seriously(format!(
                "{} has changed since visited or saved.  Save anyway? ",
                file.last_part(editor)?
            ))?
        {
            return Err(Error::user("Save not confirmed"));
        }
        editor.without_restriction(|| save(editor))?;
        auto_save::note_saved(editor)?;
        AFTER_SAVE_HOOK.run(editor)
    })
}

fn save(editor: &Editor) -> Result<()> {
    newline::add_on_save(editor)?;
    reporting_errors(editor, "Before-save hook error", || BEFORE_SAVE_HOOK.run(editor))?;
    if Hook::external("write-contents-functions").first_result::<Value>(editor, ())?.is_some() {
        return Ok(());
    }
    if editor.visited_file()?.is_none() {
        let file: FileName = editor.call("read-file-name", ("File to save in: ",))?;
        if file.is_directory(editor)? {
            return Err(Error::new(format!("{file} is a directory")));
        }
        confirm_replacing(editor, &file)?;
        editor.run("set-visited-file-name", (file,))?;
        newline::add_on_save(editor)?;
    }
    if WRITE_FILE_FUNCTIONS.first_result::<Value>(editor, ())?.is_none() {
        write::write(editor, &crate::own_file(editor)?)?;
    }
    editor.visited_file()?.map_or(Ok(()), |file| name::note_identity(editor, &file))
}

fn confirm_replacing(editor: &Editor, file: &FileName) -> Result<()> {
    let may = !file.exists(editor)? || editor.ask(format!("File ‘{file}’ exists; overwrite? "))?;
    if may { Ok(()) } else { Err(Error::user("Canceled")) }
}

fn write_file_arguments(editor: &Editor) -> Result<(Value, bool)> {
    let default = name::place_in(editor, &editor.default_directory()?.as_directory(editor)?)?;
    let default = editor.visited_file()?.is_none().then_some(default);
    let file: Value = editor.call("read-file-name", ("Write file: ", (), default))?;
    Ok((file, !editor.prefix()?.is_given()))
}

/// Write the current buffer to FILENAME, or into it if that is a directory, and make the buffer visit that file.
/// CONFIRM asks before replacing a file that exists, as the command does without a prefix argument.
#[command(arguments = write_file_arguments, keys = ["C-x C-w"])]
fn write_file(editor: &Editor, filename: Nullable<FileName>, confirm: Flag) -> Result<()> {
    let mut inherited = None;
    if let Some(wanted) = filename.filter(|name| !name.to_bytes().is_empty()) {
        let wanted = if wanted.is_directory(editor)? { wanted.as_directory(editor)? } else { wanted };
        let file = name::place_in(editor, &wanted)?;
        if confirm {
            confirm_replacing(editor, &file)?;
        }
        if let Some(old) = editor.visited_file()?
            && !file.exists(editor)?
        {
            inherited = old.modes(editor)?.map(|modes| (file.clone(), modes));
        }
        editor.run("set-visited-file-name", (file, !confirm))?;
    }
    editor.run("set-buffer-modified-p", (true,))?;
    if editor.visited_file()?.map_or(Ok(false), |file| file.is_writable(editor))? {
        editor.set("buffer-read-only", false)?;
    }
    editor.run("save-buffer", ())?;
    // A copy of a script can be run too.
    match inherited {
        Some((file, old)) if old & 0o111 != 0 => {
            let executable = old & 0o111 & editor.call::<u32>("default-file-modes", ())?;
            editor.run("set-file-modes", (&file, file.modes(editor)?.unwrap_or(old) | executable))
        }
        _ => Ok(()),
    }
}
