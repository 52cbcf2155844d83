//! Putting a buffer's text in its file: the coding system, the backup, and what to do when the writing fails.

use tenon_plugin_api::prelude::*;

use crate::cookie;
use crate::recovery::backup;
use crate::system::file_nlinks;

/// Non-nil means that saving always makes a new file and renames it over the old one.
/// Saving does so anyway wherever nothing is lost by it; this extends it to a file that has other hard links.
#[option(group = "backup")]
pub static FILE_PRECIOUS_FLAG: Variable<bool> = Variable::new(false);

/// Non-nil means that saving a file leaves its other hard links with the old text.
#[option(group = "backup")]
static BREAK_HARDLINK_ON_SAVE: Variable<bool> = Variable::new(false);

/// If non-nil, the coding system for saving the buffer, whatever `buffer-file-coding-system' says.
#[variable(permanent)]
static SAVE_BUFFER_CODING_SYSTEM: Variable<Option<Value>> = Variable::new(None);

/// Writes the whole of the current buffer to `file`, which it visits.
pub fn write(editor: &Editor, file: &FileName) -> Result<()> {
    let protected_modes = make_way(editor, file)?;
    let coding = choose_coding(editor, file)?;
    let moved = backup::make_if_due(editor)?;
    let is_quiet = super::SAVE_SILENTLY.get(editor)? || editor.get("inhibit-message")?;
    let bindings = [("coding-system-for-write", coding), ("inhibit-message", is_quiet.into_lisp(editor))];
    let target = file.truename(editor)?;
    if let Some(modes) = protected_modes.filter(|_| moved.is_none()) {
        editor.run("set-file-modes", (&target, modes | 0o200))?;
    }
    let written = editor.with_bindings(&bindings, || {
        let breaks_links = FILE_PRECIOUS_FLAG.get(editor)? || BREAK_HARDLINK_ON_SAVE.get(editor)?;
        match &moved {
            Some(moved) => write_anew(editor, file, &target, moved.modes),
            None if breaks_links && file_nlinks(editor, target.clone())?.is_some_and(|count| count > 1) => {
                write_anew(editor, file, &target, target.modes(editor)?.unwrap_or(0o600))
            }
            None => editor.run("write-region", ((), (), file, (), true)),
        }
    });
    if let (Err(_), Some(moved)) = (&written, moved) {
        editor.run("rename-file", (moved.backup, &target, true))?;
        backup::BUFFER_BACKED_UP.set(editor, false)?;
    }
    if let Some(modes) = protected_modes {
        editor.run("set-file-modes", (&target, modes))?;
    }
    written
}

/// Sees that `file` can be written. Gives its permissions if they must be lifted for that.
fn make_way(editor: &Editor, file: &FileName) -> Result<Option<u32>> {
    let directory = file.directory(editor)?;
    if file.is_directory(editor)? {
        return Err(Error::new(format!("{file} is a directory")));
    }
    if !directory.exists(editor)? {
        if !editor.ask(format!("Directory ‘{directory}’ does not exist; create? "))? {
            return Err(Error::new("Canceled"));
        }
        editor.run("make-directory", (directory, true))?;
    }
    if file.is_writable(editor)? || !file.exists(editor)? {
        return Ok(None);
    }
    match editor.ask_seriously(format!("File {} is write-protected; try to save anyway? ", file.last_part(editor)?))? {
        true => file.modes(editor),
        false => Err(Error::new("Attempt to save to a file that you aren’t allowed to write")),
    }
}

/// Writes a new file with the permissions `modes`, and gives it the name `target`, for which `file` stands.
fn write_anew(editor: &Editor, file: &FileName, target: &FileName, modes: u32) -> Result<()> {
    // It ends like the real name, so that it is compressed if that is.
    let (prefix, suffix) = (target.directory(editor)?.entry(editor, ".tenon-")?, file.last_part(editor)?);
    let fresh: FileName = editor.call("make-temp-file", (prefix, (), suffix))?;
    let steps = || {
        editor.run("write-region", ((), (), &fresh, (), sym("quiet")))?;
        editor.set("buffer-file-coding-system", editor.get::<Value>("last-coding-system-used")?)?;
        editor.run("set-file-modes", (&fresh, modes))?;
        editor.run("rename-file", (&fresh, target, true))
    };
    steps().or_else(|error| fresh.delete(editor).and(Err(error)))?;
    editor.run("set-visited-file-modtime", ())?;
    editor.run("set-buffer-modified-p", ((),))?;
    if editor.is_batch()? { Ok(()) } else { editor.message(format!("Wrote {file}")) }
}

/// A coding system that holds every character of the buffer, and in which the file will be read back.
fn choose_coding(editor: &Editor, file: &FileName) -> Result<Value> {
    let forced = editor.get::<Option<Value>>("coding-system-for-write")?.or(SAVE_BUFFER_CODING_SYSTEM.get(editor)?);
    let coding = forced.map_or_else(|| own_coding(editor), Ok)?;
    let name = editor.print(&coding)?;
    if name.starts_with("undecided") && editor.call::<Position>("position-bytes", (editor.end(),))? != editor.end() {
        return editor.call("coding-system-change-text-conversion", (coding, sym("utf-8")));
    }
    let holds_all = coding.is_nil() || ["utf-8", "undecided"].iter().any(|start| name.starts_with(start));
    if holds_all || !editor.is_defined("select-safe-coding-system")? {
        return Ok(coding);
    }
    editor.call("select-safe-coding-system", (editor.start(), editor.end(), coding, (), file))
}

fn own_coding(editor: &Editor) -> Result<Value> {
    let own: Value = editor.get("buffer-file-coding-system")?;
    if editor.get("find-file-literally")? || editor.print(&own)?.contains("signature") {
        return Ok(own);
    }
    let Some(named) = cookie::in_buffer(editor)? else { return Ok(own) };
    let base = |coding: &Value| editor.call::<Value>("coding-system-base", (coding,));
    if base(&named)? == base(&own)? {
        return Ok(own);
    }
    if cookie::BUFFER_FILE_CODING_SYSTEM_EXPLICIT.get(editor)?.is_true() {
        let (chosen, named) = (editor.print(&own)?, editor.print(named)?);
        let question = format!("The text names the coding system {named}; save it in {chosen} all the same? ");
        return if editor.ask_seriously(question)? { Ok(own) } else { Err(Error::user("Save aborted")) };
    }
    let line_end =
        |coding: &Value| Ok::<_, Error>(editor.call::<Value>("coding-system-eol-type", (coding,))?.as_integer());
    match (line_end(&named)?, line_end(&own)?) {
        (None, Some(kept)) => editor.call("coding-system-change-eol-conversion", (named, kept)),
        _ => Ok(named),
    }
}
