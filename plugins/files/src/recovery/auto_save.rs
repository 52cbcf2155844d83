//! Writing unsaved text to a file of its own from time to time.

use std::time::Duration;

use tenon_plugin_api::prelude::*;

use super::{session, transform};
use crate::{is_modified, reporting_errors};

/// The coding system of auto-save files, which holds any text.
pub const CODING: &str = "utf-8-emacs-unix";

/// Writing unsaved text to files of its own.
#[group(parent = "files")]
static AUTO_SAVE: Group = Group::new();

/// Non-nil means that the buffer of every visited file is auto-saved.
#[option(group = "auto-save")]
pub static AUTO_SAVE_DEFAULT: Variable<bool> = Variable::new(true);

/// Rules for where auto-save files go. Each is (REGEXP REPLACEMENT UNIQUIFY), and the first that matches the file's
/// name is applied to it. With UNIQUIFY the last part is then made from the whole name: by that hash algorithm if it
/// is one, and otherwise with ! for each slash.
#[option(group = "auto-save", custom_type = "(repeat (list regexp string symbol))")]
static AUTO_SAVE_FILE_NAME_TRANSFORMS: Variable<Value> = Variable::new("nil");

/// Non-nil means that saving a buffer deletes its auto-save file.
#[option(group = "auto-save")]
static DELETE_AUTO_SAVE_FILES: Variable<bool> = Variable::new(true);

/// Non-nil means that auto-saving shows no message.
#[option(group = "auto-save")]
static AUTO_SAVE_NO_MESSAGE: Variable<bool> = Variable::new(false);

/// Non-nil means that a buffer is auto-saved even after most of its text has been deleted.
#[option(group = "auto-save")]
static AUTO_SAVE_INCLUDE_BIG_DELETIONS: Variable<bool> = Variable::new(false);

/// Hook run before auto-saving.
#[hook]
static AUTO_SAVE_HOOK: Hook = Hook::new();

/// The size of the buffer when it was last read, saved or auto-saved. -1 suspends auto-saving until the next save,
/// and -2 lets it go on however much the buffer shrinks.
#[variable(permanent)]
static BUFFER_SAVED_SIZE: Variable<i64> = Variable::new(0);

/// The value of `buffer-modified-tick' at the last auto-save, or nil if the buffer has been saved since.
#[variable(name = "auto-save--tick", permanent)]
static TICK: Variable<Option<i64>> = Variable::new(None);

/// The idle seconds after which `auto-save-visited-mode' saves.
#[option(group = "auto-save")]
static AUTO_SAVE_VISITED_INTERVAL: Variable<Duration> = Variable::new(5.0);

/// A function, called in each buffer, that says whether `auto-save-visited-mode' saves it; nil saves all.
#[option(group = "auto-save", risky)]
static AUTO_SAVE_VISITED_PREDICATE: Variable<Option<Function>> = Variable::new(None);

static FILE: Variable<Option<FileName>> = Variable::external("buffer-auto-save-file-name");
static VISITED_TIMER: State<Option<Timer>> = State::global();

/// Write this buffer's unsaved text to its auto-save file from time to time.
#[minor_mode(variable = "buffer-auto-save-file-name")]
fn auto_save_mode(mode: &Mode) -> Result<()> {
    FILE.set(mode, if mode.is_on() { mode.call("make-auto-save-file-name", ())? } else { None })?;
    BUFFER_SAVED_SIZE.set(mode, mode.call("buffer-size", ())?)
}

/// Save the buffers that visit files whenever you have been idle for `auto-save-visited-interval'.
#[minor_mode(global, group = "auto-save")]
fn auto_save_visited_mode(mode: &Mode) -> Result<()> {
    VISITED_TIMER.take(mode)?.map_or(Ok(()), |timer| timer.cancel(mode))?;
    let save = |editor: &Editor| {
        let is_wanted = editor.function(|editor, (): ()| {
            let Some(file) = editor.visited_file()? else { return Ok(false) };
            Ok(editor.get("auto-save-visited-mode")?
                && file.is_writable(editor)?
                && !crate::has_changed_on_disk(editor, &file)?
                && AUTO_SAVE_VISITED_PREDICATE.get(editor)?.map_or(Ok(true), |accepts| accepts.call(editor, ()))?)
        });
        editor.run("save-some-buffers", (true, is_wanted))
    };
    let start = || mode.whenever_idle(AUTO_SAVE_VISITED_INTERVAL.get(mode)?, save);
    VISITED_TIMER.set(mode, mode.is_on().then(start).transpose()?)
}

/// Return the name of the auto-save file for the current buffer.
#[function]
fn make_auto_save_file_name(editor: &Editor) -> Result<FileName> {
    let Some(file) = editor.visited_file()? else {
        let name = editor.call::<String>("buffer-name", ())?.replace('%', "%25").replace('/', "%2F");
        let mut directory = editor.default_directory()?;
        if !directory.is_writable(editor)? {
            directory = FileName::new(editor, "~").expand(editor)?;
        }
        return directory.entry(editor, format!("#{name}#{}#", std::process::id()));
    };
    match file.delegate(editor, "make-auto-save-file-name", ())? {
        Some(name) => Ok(name),
        None => transform::apply(editor, &file, &AUTO_SAVE_FILE_NAME_TRANSFORMS.get(editor)?, ("#", "#")),
    }
}

/// Return non-nil if FILENAME, which has no directory, is named like an auto-save file.
#[function]
pub fn auto_save_file_name_p(filename: String) -> Option<usize> {
    filename.strip_prefix('#')?.ends_with('#').then_some(0)
}

/// Return t if the current buffer has been auto-saved since it was last read or saved.
#[function]
pub fn recent_auto_save_p(editor: &Editor) -> Result<bool> {
    Ok(TICK.get(editor)?.is_some())
}

/// Note that the auto-save file has the current buffer's text.
#[function]
pub fn set_buffer_auto_saved(editor: &Editor) -> Result<()> {
    if BUFFER_SAVED_SIZE.get(editor)? != -2 {
        BUFFER_SAVED_SIZE.set(editor, editor.call("buffer-size", ())?)?;
    }
    TICK.set(editor, Some(editor.call("buffer-modified-tick", ())?))
}

/// Delete the current buffer's auto-save file, if `delete-auto-save-files' is non-nil and this session wrote it.
/// FORCE deletes it whoever wrote it.
#[function]
fn delete_auto_save_file_if_necessary(editor: &Editor, force: Flag) -> Result<()> {
    if let Some(file) = FILE.get(editor)?
        && DELETE_AUTO_SAVE_FILES.get(editor)?
        && (force || recent_auto_save_p(editor)?)
        && editor.visited_file()?.is_none_or(|visited| !visited.is_same(&file))
    {
        editor.attempt("file-error", || file.delete(editor))?.ok();
    }
    Ok(())
}

/// The buffer's text is safe in its own file.
pub fn note_saved(editor: &Editor) -> Result<()> {
    delete_auto_save_file_if_necessary(editor, false)?;
    if BUFFER_SAVED_SIZE.get(editor)? != -2 {
        BUFFER_SAVED_SIZE.set(editor, editor.call("buffer-size", ())?)?;
    }
    TICK.set(editor, None)
}

/// Give the auto-save file the name that goes with that of the visited file.
#[function]
fn rename_auto_save_file(editor: &Editor) -> Result<()> {
    let (old, new) = (FILE.get(editor)?, editor.call::<FileName>("make-auto-save-file-name", ())?);
    if let Some(old) = old.filter(|old| !old.is_same(&new))
        && recent_auto_save_p(editor)?
    {
        editor.attempt("file-error", || editor.run("rename-file", (old, &new, true)))?.ok();
    }
    FILE.set(editor, Some(new))
}

/// The current buffer has started to visit another file.
pub fn follow_name(editor: &Editor) -> Result<()> {
    let is_wanted = FILE.get(editor)?.is_some() || AUTO_SAVE_DEFAULT.get(editor)? && !editor.is_batch()?;
    if is_wanted { rename_auto_save_file(editor) } else { Ok(()) }
}

/// Write each buffer that has changed since it was last auto-saved to its auto-save file.
/// NO-MESSAGE keeps quiet about it. CURRENT-ONLY leaves the other buffers alone.
#[command]
pub fn do_auto_save(editor: &Editor, no_message: Flag, current_only: Flag) -> Result<()> {
    reporting_errors(editor, "Error in auto-save-hook", || AUTO_SAVE_HOOK.run(editor))?;
    let mut has_saved = false;
    for buffer in if current_only { vec![editor.current_buffer()?] } else { editor.buffers()? } {
        let save = || editor.with_buffer(&buffer, || save_if_due(editor));
        match editor.attempt("error", save)? {
            Ok(did) => has_saved |= did,
            Err(error) => {
                let cause: Text = editor.call("error-message-string", (error,))?;
                editor.run("message", ("Auto-saving %s: %s", &buffer, cause))?;
            }
        }
    }
    if has_saved {
        reporting_errors(editor, "Cannot list the auto-save files", || session::record(editor))?;
    }
    let says_so = has_saved && !no_message && !AUTO_SAVE_NO_MESSAGE.get(editor)?;
    if says_so { editor.message("Auto-saving...done") } else { Ok(()) }
}

fn save_if_due(editor: &Editor) -> Result<bool> {
    let Some(file) = FILE.get(editor)? else { return Ok(false) };
    let (before, size) = (BUFFER_SAVED_SIZE.get(editor)?, editor.call::<i64>("buffer-size", ())?);
    let is_current = TICK.get(editor)? == Some(editor.call("buffer-modified-tick", ())?);
    if before == -1 || is_current || !is_modified(editor)? || editor.call("buffer-base-buffer", ())? {
        return Ok(false);
    }
    let visited = editor.visited_file()?;
    // After a large deletion, which may be an accident, the auto-save file may be the best copy there is.
    if before > 5000 && size < before / 13 * 10 && visited.is_some() && !AUTO_SAVE_INCLUDE_BIG_DELETIONS.get(editor)? {
        BUFFER_SAVED_SIZE.set(editor, -1)?;
        let warning = "Buffer %s has shrunk a lot; auto save disabled in that buffer until next real save";
        return editor.run("message", (warning, editor.current_buffer()?)).map(|()| false);
    }
    let modes = visited.map(|visited| visited.modes(editor)).transpose()?.flatten();
    write(editor, &file, modes.unwrap_or(0) & 0o666 | 0o600)?;
    set_buffer_auto_saved(editor).map(|()| true)
}

/// The text is never more widely readable than `modes`, and a link that has the name `file` is not followed.
fn write(editor: &Editor, file: &FileName, modes: u32) -> Result<()> {
    let directory = file.directory(editor)?;
    editor.run("make-directory", (&directory, true))?;
    let fresh: FileName = editor.call("make-temp-file", (directory.entry(editor, ".tenon-")?,))?;
    let steps = || {
        editor.run("write-region", ((), (), &fresh, (), sym("quiet")))?;
        editor.run("set-file-modes", (&fresh, modes))?;
        editor.run("rename-file", (&fresh, file, true))
    };
    let bindings = [("coding-system-for-write", editor.symbol(CODING)), ("last-coding-system-used", Value::NIL)];
    editor.with_bindings(&bindings, steps).or_else(|error| fresh.delete(editor).and(Err(error)))
}
