//! The tie between a buffer and the name of its file.

use tenon_plugin_api::prelude::*;

use crate::recovery::{auto_save, backup};
use crate::{in_base_buffer, is_modified, lock, uniquify};

/// Non-nil means that a file is visited under its name without symbolic links.
#[option(group = "files", safe = "booleanp")]
pub static FIND_FILE_VISIT_TRUENAME: Variable<bool> = Variable::new(false);

/// Non-nil means that giving a buffer's file another name also gives it the major mode for that name.
#[option(group = "files")]
static CHANGE_MAJOR_MODE_WITH_FILE_NAME: Variable<bool> = Variable::new(true);

/// The list of the inode and device numbers of the visited file, or nil.
#[variable(permanent)]
static BUFFER_FILE_NUMBER: Variable<Value> = Variable::new("nil");

/// Hook run at the end of `set-visited-file-name'.
#[hook]
static AFTER_SET_VISITED_FILE_NAME_HOOK: Hook = Hook::new();

fn identity(editor: &Editor, truename: &FileName) -> Result<Value> {
    editor.call("nthcdr", (10, editor.call::<Value>("file-attributes", (truename,))?))
}

/// Notes which file the visited name stands for now.
pub fn note_identity(editor: &Editor, file: &FileName) -> Result<()> {
    let truename = file.truename(editor)?;
    BUFFER_FILE_NUMBER.set(editor, identity(editor, &truename)?)?;
    editor.set("buffer-file-truename", truename.abbreviate(editor)?)
}

/// Sets the current buffer's variables that follow from the name of its file.
pub fn adopt(editor: &Editor, file: &FileName) -> Result<()> {
    let file = if FIND_FILE_VISIT_TRUENAME.get(editor)? { file.truename(editor)? } else { file.clone() };
    editor.set("buffer-file-name", &file)?;
    editor.set("default-directory", file.directory(editor)?)?;
    note_identity(editor, &file)?;
    backup::start_afresh(editor, &file)
}

/// Return the buffer that visits FILENAME under any name, or nil. PREDICATE, called with a buffer, must accept it.
#[function]
pub fn find_buffer_visiting(
    editor: &Editor,
    filename: FileName,
    predicate: Option<Function>,
) -> Result<Option<Buffer>> {
    let truename = filename.truename(editor)?;
    let (short, number) = (truename.abbreviate(editor)?, identity(editor, &truename)?);
    let named = filename.buffer(editor)?;
    for buffer in named.iter().cloned().chain(editor.buffers()?) {
        let Some(own) = buffer.get::<Option<FileName>>(editor, "buffer-file-name")? else { continue };
        // The number of a deleted file is given out again, so the buffer's file must still have it.
        let is_link = number.is_true()
            && editor.equal(&number, &buffer.get(editor, "buffer-file-number")?)?
            && editor.equal(&number, &identity(editor, &own.truename(editor)?)?)?;
        let is_same = named.as_ref() == Some(&buffer)
            || is_link
            || editor.equal(&short, &buffer.get(editor, "buffer-file-truename")?)?;
        if is_same && predicate.as_ref().map_or(Ok(true), |accepts| accepts.call(editor, (&buffer,)))? {
            return Ok(Some(buffer));
        }
    }
    Ok(None)
}

/// Make the current buffer visit FILENAME, or no file if that is nil or empty. The next save goes there.
/// NO-QUERY does not ask if another buffer visits it. ALONG-WITH-FILE means that the file itself has been renamed,
/// so that the buffer does not become modified.
#[command(interactive = "FSet visited file name: ")]
fn set_visited_file_name(
    editor: &Editor,
    filename: Nullable<FileName>,
    no_query: Flag,
    along_with_file: Flag,
) -> Result<()> {
    if editor.call("buffer-base-buffer", ())? {
        return Err(Error::new("An indirect buffer cannot visit a file"));
    }
    match filename.filter(|name| !name.to_bytes().is_empty()) {
        Some(name) => retarget(editor, &name.expand(editor)?, no_query, along_with_file)?,
        None => {
            lock::unlock_buffer(editor)?;
            for variable in ["buffer-file-name", "buffer-file-truename", "buffer-file-number"] {
                editor.set(variable, ())?;
            }
            editor.set("buffer-auto-save-file-name", ())?;
        }
    }
    AFTER_SET_VISITED_FILE_NAME_HOOK.run(editor)
}

fn retarget(editor: &Editor, file: &FileName, is_sure: bool, has_moved: bool) -> Result<()> {
    if file.last_part(editor)?.to_bytes().is_empty() {
        return Err(Error::new("Empty file name"));
    }
    let buffer = editor.current_buffer()?;
    if !is_sure
        && find_buffer_visiting(editor, file.clone(), None)?.is_some_and(|other| other != buffer)
        && !editor.ask(format!("A buffer is visiting {file}; proceed? "))?
    {
        return Err(Error::user("Aborted"));
    }
    let is_renamed = editor.visited_file()?.is_none_or(|old| !old.is_same(file));
    lock::unlock_buffer(editor)?;
    adopt(editor, file)?;
    uniquify::rename(editor, file)?;
    if !has_moved {
        clear_visited_file_modtime(editor)?;
        editor.run("set-buffer-modified-p", (true,))?;
    }
    if is_modified(editor)? {
        lock::lock_buffer(editor, None)?;
    }
    for variable in ["write-file-functions", "revert-buffer-function"] {
        editor.run("kill-local-variable", (sym(variable),))?;
    }
    auto_save::follow_name(editor)?;
    let is_special = editor.property::<Value>(&editor.get("major-mode")?, "mode-class")?.is_symbol("special");
    if is_renamed && CHANGE_MAJOR_MODE_WITH_FILE_NAME.get(editor)? && !is_special {
        crate::reporting_errors(editor, "File mode specification error", || editor.run("set-auto-mode", (true,)))?;
    }
    Ok(())
}

/// Forget when the visited file was last changed, so that saving does not ask about a change on disk.
#[function]
fn clear_visited_file_modtime(editor: &Editor) -> Result<()> {
    editor.run("set-visited-file-modtime", (0,))
}

/// `target`, or if that is a directory's name the place in it for the current buffer's file.
pub fn place_in(editor: &Editor, target: &FileName) -> Result<FileName> {
    if !editor.call::<bool>("directory-name-p", (target,))? {
        return target.expand(editor);
    }
    let own = editor.visited_file()?.map_or_else(|| editor.call("buffer-name", ()), Ok)?;
    target.expand(editor)?.entry(editor, own.last_part(editor)?)
}

/// Rename the visited file to NEW-LOCATION, or move it into that directory, and go on visiting it there.
#[command(interactive = "FRename visited file to: ")]
fn rename_visited_file(editor: &Editor, new_location: FileName) -> Result<()> {
    in_base_buffer(editor, || {
        let wanted = if new_location.is_directory(editor)? { new_location.as_directory(editor)? } else { new_location };
        let target = place_in(editor, &wanted)?;
        let moving = editor.visited_file()?.map(|old| old.exists(editor).map(|is| is.then_some(old))).transpose()?;
        if let Some(Some(old)) = &moving {
            editor.run("rename-file", (old, &target, editor.is_called_interactively()?.then_some(1)))?;
        }
        editor.run("set-visited-file-name", (target, (), moving.flatten().is_some()))
    })
}

/// Mark the buffer as not needing to be saved, or with ARG as needing it.
#[command(interactive = "P", keys = ["M-~"])]
fn not_modified(editor: &Editor, arg: Flag) -> Result<()> {
    editor.message(if arg { "Modification-flag set" } else { "Modification-flag cleared" })?;
    editor.run("set-buffer-modified-p", (arg,))
}
