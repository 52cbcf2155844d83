//! Giving a file a buffer.

mod commands;
mod insert;
mod locals;
mod mode;
pub mod name;

use tenon_plugin_api::prelude::*;

use crate::recovery::auto_save::AUTO_SAVE_DEFAULT;
use crate::save::newline;
use crate::system::{sizes, wildcards};
use crate::{cookie, has_changed_on_disk, is_modified, quoted, revert, uniquify};

/// Hook run in a buffer that has just started to visit a file.
#[option(group = "files", aliases = ["find-file-hooks"], custom_type = "hook")]
static FIND_FILE_HOOK: Variable<Value> = Variable::new("nil");

/// Functions called, until one returns non-nil, in the buffer of a visited file that does not exist.
#[hook]
static FIND_FILE_NOT_FOUND_FUNCTIONS: Hook = Hook::new();

variable_aliases!("find-file-not-found-hooks" => "find-file-not-found-functions");

/// Functions called with the name of a visited directory, until one returns a buffer for it.
#[option(group = "files", custom_type = "hook")]
static FIND_DIRECTORY_FUNCTIONS: Variable<Vec<Function>> = Variable::new(&["dired-noselect"]);

/// Non-nil means that a directory may be visited, through `find-directory-functions'.
#[option(group = "files")]
static FIND_FILE_RUN_DIRED: Variable<bool> = Variable::new(true);

/// Non-nil means that the commands that visit files expand wildcards.
#[option(group = "files")]
static FIND_FILE_WILDCARDS: Variable<bool> = Variable::new(true);

/// Non-nil means that a file that is visited under another name already gets no second buffer.
#[option(group = "files")]
static FIND_FILE_EXISTING_OTHER_NAME: Variable<bool> = Variable::new(true);

/// Non-nil means not to mention that two names are those of one file.
#[option(group = "files")]
static FIND_FILE_SUPPRESS_SAME_FILE_WARNINGS: Variable<bool> = Variable::new(false);

/// Non-nil means that visiting a file again offers to reread it if it has changed; nil only says so.
#[option(group = "files")]
static QUERY_ABOUT_CHANGED_FILE: Variable<bool> = Variable::new(true);

/// The size in bytes above which visiting a file asks first, or nil never to ask.
#[option(group = "files")]
static LARGE_FILE_WARNING_THRESHOLD: Variable<Option<usize>> = Variable::new(Some(10_000_000));

/// Non-nil if the buffer holds its file's bytes, without decoding.
#[variable(permanent)]
pub static FIND_FILE_LITERALLY: Variable<bool> = Variable::new(false);

/// Non-nil if the file could not be written when it was visited.
#[variable(permanent)]
pub static BUFFER_FILE_READ_ONLY: Variable<bool> = Variable::new(false);

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Decoded,
    Literal,
}

/// Return the buffer that visits FILENAME, reading the file into a new one if there is none.
/// NOWARN asks and says nothing about a file that is large, new or changed. RAWFILE reads the bytes as they are.
/// With WILDCARDS, a FILENAME that has any gives a list of the buffers of the files that match.
#[function]
fn find_file_noselect(
    editor: &Editor,
    filename: FileName,
    nowarn: Flag,
    rawfile: Flag,
    wildcards: Flag,
) -> Result<Value> {
    let given = filename.expand(editor)?;
    let plain = quoted::plain(editor, &given);
    let is_quoted = !plain.is_same(&given);
    let wildcards = wildcards && !is_quoted;
    // The quotation stays only where it is needed to keep the file local.
    let file = if is_quoted && plain.is_remote(editor)? { given } else { plain };
    if file.is_directory(editor)? {
        return visit_directory(editor, &file);
    }
    if wildcards && FIND_FILE_WILDCARDS.get(editor)? && wildcards::has_any(&file) && !file.exists(editor)? {
        let matches = wildcards::file_expand_wildcards(editor, file.clone(), true, false)?;
        if !matches.is_empty() {
            let visit = |file| editor.call::<Value>("find-file-noselect", (file, nowarn, rawfile));
            return Ok(matches.into_iter().map(visit).collect::<Result<Vec<_>>>()?.into_lisp(editor));
        }
    }
    let mut reading = if rawfile { Reading::Literal } else { Reading::Decoded };
    let may_ask = !nowarn && !editor.is_batch()?;
    if let Some(buffer) = existing_buffer(editor, &file, nowarn)? {
        if may_ask {
            editor.with_buffer(&buffer, || revisit(editor, reading))?;
        }
        return Ok(buffer.into_lisp(editor));
    }
    if may_ask && abort_if_file_too_large(editor, file.size(editor)?, "open".into(), file.clone(), !rawfile)?.is_true()
    {
        reading = Reading::Literal;
    }
    let buffer: Buffer = editor.call("create-file-buffer", (&file,))?;
    let is_new = editor.with_buffer(&buffer, || read(editor, &file, reading)).or_else(|error| {
        editor.with_buffer(&buffer, || editor.set("buffer-file-name", ()))?;
        editor.with_binding("kill-buffer-query-functions", (), || editor.run("kill-buffer", (&buffer,)))?;
        Err(error)
    })?;
    editor.with_buffer(&buffer, || {
        set_up(editor, reading, is_new, !nowarn)?;
        // A mode may have put another buffer in this one's place.
        Ok(editor.current_buffer()?.into_lisp(editor))
    })
}

fn visit_directory(editor: &Editor, directory: &FileName) -> Result<Value> {
    if FIND_FILE_RUN_DIRED.get(editor)? {
        for function in FIND_DIRECTORY_FUNCTIONS.get(editor)? {
            if editor.call("functionp", (&function,))?
                && let Some(buffer) = function.call(editor, (directory.abbreviate(editor)?,))?
            {
                return Ok(buffer);
            }
        }
    }
    Err(Error::new(format!("{} is a directory", directory.abbreviate(editor)?)))
}

fn existing_buffer(editor: &Editor, file: &FileName, is_quiet: bool) -> Result<Option<Buffer>> {
    if let Some(buffer) = file.buffer(editor)? {
        return Ok(Some(buffer));
    }
    let Some(other) = name::find_buffer_visiting(editor, file.clone(), None)? else { return Ok(None) };
    if !is_quiet && !FIND_FILE_SUPPRESS_SAME_FILE_WARNINGS.get(editor)? {
        editor.run("message", ("%s and %s are the same file", file, other.file_name(editor)?))?;
    }
    let is_shared = FIND_FILE_EXISTING_OTHER_NAME.get(editor)? || name::FIND_FILE_VISIT_TRUENAME.get(editor)?;
    Ok(is_shared.then_some(other))
}

/// Brings the current buffer up to date, as far as the user wants, when its file is asked for again.
fn revisit(editor: &Editor, reading: Reading) -> Result<()> {
    let file = crate::own_file(editor)?;
    let (name, is_edited) = (file.last_part(editor)?, is_modified(editor)?);
    let loss = if is_edited { "Discard your edits? " } else { "Reread from disk? " };
    if has_changed_on_disk(editor, &file)? {
        if !is_edited && revert::needs_no_query(editor, &file)? {
            editor.run("revert-buffer", (true, true))?;
        } else if !QUERY_ABOUT_CHANGED_FILE.get(editor)? {
            editor.message(format!("File {name} changed on disk; M-x revert-buffer reads it again"))?;
        } else if editor.ask_seriously(format!("File {name} changed on disk.  {loss}"))? {
            editor.run("revert-buffer", (true, true))?;
        }
    } else if !editor.call::<bool>("verify-visited-file-modtime", ())? {
        editor.message(format!("File {file} no longer exists!"))?;
    }
    if FIND_FILE_LITERALLY.get(editor)? == (reading == Reading::Literal) {
        return Ok(());
    }
    let how = if reading == Reading::Literal { "literally" } else { "normally" };
    let first = if is_modified(editor)? { "Save it and visit" } else { "Visit" };
    if !editor.ask(format!("The file {name} is already visited, but not {how}.  {first} it {how}? "))? {
        return Ok(());
    }
    if is_modified(editor)? {
        editor.run("save-buffer", ())?;
    }
    editor.run("kill-all-local-variables", ())?;
    editor.with_binding("buffer-file-name", (), || editor.ignoring_read_only(|| editor.run("erase-buffer", ())))?;
    editor.set("buffer-undo-list", ())?;
    editor.run("set-buffer-multibyte", (true,))?;
    let is_new = read(editor, &file, reading)?;
    set_up(editor, reading, is_new, false)
}

/// Signal an error if SIZE is above `large-file-warning-threshold' and the user does not want to go on.
/// OP-TYPE is a verb for what is to be done to FILENAME. With OFFER-RAW, return `raw' if it is to be read literally.
#[function]
fn abort_if_file_too_large(
    editor: &Editor,
    size: Nullable<u64>,
    op_type: String,
    filename: FileName,
    offer_raw: Flag,
) -> Result<Value> {
    let limit = LARGE_FILE_WARNING_THRESHOLD.get(editor)?;
    let Some(size) = size.filter(|&size| limit.is_some_and(|limit| size > limit as u64)) else { return Ok(Value::NIL) };
    let (name, size) = (filename.last_part(editor)?, sizes::describe(editor, size)?);
    let question = format!("File {name} is large ({size}), really {op_type}? ");
    let answer = match offer_raw {
        true => editor.ask_for_char(format!("{question}(y)es, (n)o or (l)iterally "), "ynl")?,
        false if editor.ask(question)? => 'y',
        false => 'n',
    };
    match answer {
        'y' => Ok(Value::NIL),
        'l' => Ok(editor.symbol("raw")),
        _ => Err(Error::user("Aborted")),
    }
}

/// Makes the current buffer, which is empty, visit `file`. Says whether that has yet to be made.
fn read(editor: &Editor, file: &FileName, reading: Reading) -> Result<bool> {
    let is_literal = reading == Reading::Literal;
    FIND_FILE_LITERALLY.set(editor, is_literal)?;
    if is_literal {
        editor.run("set-buffer-multibyte", ((),))?;
    }
    let insert = if is_literal { "insert-file-contents-literally" } else { "insert-file-contents" };
    let failure = editor.attempt("file-error", || editor.run(insert, (file, true)))?.err();
    if let Some(error) = &failure
        && !error.car().is_symbol("file-missing")
    {
        return Err(Error::from_object(error));
    }
    name::adopt(editor, file)?;
    if failure.is_none() {
        return Ok(false);
    }
    if let Some(coding) = cookie::for_new_file(editor, file)? {
        editor.set("buffer-file-coding-system", coding)?;
    }
    Ok(FIND_FILE_NOT_FOUND_FUNCTIONS.first_result::<Value>(editor, ())?.is_none())
}

fn set_up(editor: &Editor, reading: Reading, is_new: bool, warns: bool) -> Result<()> {
    if reading == Reading::Decoded {
        return editor.run("after-find-file", (is_new, warns));
    }
    editor.set("buffer-file-coding-system", sym("no-conversion"))?;
    editor.set_local("require-final-newline", ())?;
    after_find_file(editor, is_new, warns, false, false, true)
}

/// Finish visiting a file: make the buffer read-only if the file is, set its major mode and run `find-file-hook'.
/// ERROR means that the file could not be read. WARN says what is unusual about it. NOAUTO leaves auto-saving as
/// it is. NOMODES leaves the modes as they are, and runs no hook.
#[function]
pub fn after_find_file(
    editor: &Editor,
    error: Flag,
    warn: Flag,
    noauto: Flag,
    _after_find_file_from_revert_buffer: Flag,
    nomodes: Flag,
) -> Result<()> {
    let file = crate::own_file(editor)?;
    let is_protected = !file.is_writable(editor)? && file.directory(editor)?.exists(editor)?;
    BUFFER_FILE_READ_ONLY.set(editor, is_protected)?;
    let is_backup = editor.call::<bool>("backup-file-name-p", (&file,))?;
    editor.set("buffer-read-only", is_protected || is_backup && file.exists(editor)?)?;
    if !editor.is_batch()? {
        if warn && let Some(remark) = remark(editor, &file, error, is_protected)? {
            editor.message(remark)?;
        }
        if !noauto && AUTO_SAVE_DEFAULT.get(editor)? {
            editor.run("auto-save-mode", (1,))?;
        }
    }
    if nomodes {
        return Ok(());
    }
    editor.run("normal-mode", (true,))?;
    newline::add_on_visit(editor)?;
    if editor.get("buffer-read-only")? && editor.get_if_bound("view-read-only")? == Some(true) {
        editor.run("view-mode", (1,))?;
    }
    editor.run_hook("find-file-hook")
}

fn remark(editor: &Editor, file: &FileName, is_new: bool, is_protected: bool) -> Result<Option<String>> {
    if editor.call::<FileName>("make-auto-save-file-name", ())?.is_newer_than(editor, file)? {
        return Ok(Some(format!("{} has auto save data; consider M-x recover-this-file", file.last_part(editor)?)));
    }
    Ok(Some(String::from(match (is_new, is_protected) {
        (false, false) => return Ok(None),
        (false, true) => "Note: file is write protected",
        (true, true) => "File not found and directory write-protected",
        _ if file.link_target(editor)?.is_some() => "Symbolic link that points to nonexistent file",
        _ if file.directory(editor)?.exists(editor)? => "(New file)",
        _ => "(New file, in a directory that saving will offer to make)",
    })))
}

/// Return a new buffer with a name that suits the file FILENAME.
#[function]
fn create_file_buffer(editor: &Editor, filename: FileName) -> Result<Buffer> {
    let base = uniquify::base_name(editor, &filename)?;
    let buffer = editor.call("generate-new-buffer", (&base,))?;
    editor.with_buffer(&buffer, || uniquify::manage(editor, &base, &filename))?;
    Ok(buffer)
}
