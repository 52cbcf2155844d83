//! Reading a buffer's file again.

use tenon_plugin_api::prelude::*;

use crate::recovery::auto_save;
use crate::visit::{BUFFER_FILE_READ_ONLY, FIND_FILE_LITERALLY, name};
use crate::{cookie, in_base_buffer, is_modified, matches_name};

/// The function that does the work of `revert-buffer'. It is called with IGNORE-AUTO and NOCONFIRM.
#[variable]
static REVERT_BUFFER_FUNCTION: Variable<Option<Function>> = Variable::new(Some("revert-buffer--default"));

/// The function that replaces the text on reverting. It is called with a file, and whether that is an auto-save file.
#[variable]
static REVERT_BUFFER_INSERT_FILE_CONTENTS_FUNCTION: Variable<Option<Function>> =
    Variable::new(Some("revert-buffer-insert-file-contents--default-function"));

/// The function that says whether the buffer needs reverting. It is called with NOCONFIRM.
#[variable]
pub static BUFFER_STALE_FUNCTION: Variable<Option<Function>> = Variable::new(Some("buffer-stale--default-function"));

/// Hook run before a buffer is reverted from its file.
#[hook]
static BEFORE_REVERT_HOOK: Hook = Hook::new();

/// Hook run after a buffer has been reverted from its file.
#[hook]
static AFTER_REVERT_HOOK: Hook = Hook::new();

/// Functions called before reverting. Each may return a function, which is called afterwards.
#[variable]
static REVERT_BUFFER_RESTORE_FUNCTIONS: Variable<Value> = Variable::new("nil");

/// Non-nil while a buffer is being reverted.
#[variable]
pub static REVERT_BUFFER_IN_PROGRESS_P: Variable<bool> = Variable::new(false);

/// The PRESERVE-MODES of the `revert-buffer' that is running.
#[variable]
static REVERT_BUFFER_PRESERVE_MODES: Variable<bool> = Variable::new(false);

/// Regexps for the files that are reverted without asking while their buffers are unmodified.
#[option(group = "files")]
static REVERT_WITHOUT_QUERY: Variable<Vec<Regexp>> = Variable::new(&[]);

/// Non-nil means that `revert-buffer-quick' asks a question that one key answers.
#[option(group = "files")]
static REVERT_BUFFER_QUICK_SHORT_ANSWERS: Variable<bool> = Variable::new(false);

/// How many seconds `revert-buffer-with-fine-grain' may spend on finding the differences.
#[variable]
static REVERT_BUFFER_WITH_FINE_GRAIN_MAX_SECONDS: Variable<f64> = Variable::new(2.0);

pub fn needs_no_query(editor: &Editor, file: &FileName) -> Result<bool> {
    let regexps = REVERT_WITHOUT_QUERY.get(editor)?;
    regexps.into_iter().try_fold(false, |found, regexp| Ok(found || matches_name(editor, regexp, file)?))
}

fn unless_prefix(editor: &Editor) -> Result<(bool,)> {
    Ok((!editor.prefix()?.is_given(),))
}

/// Replace the buffer's text by that of its file, and return t if that was done.
/// Unless IGNORE-AUTO, as with a prefix argument, offer a newer auto-save file instead. Unless NOCONFIRM, ask first.
/// PRESERVE-MODES keeps the modes as they are. A buffer without a file does what `revert-buffer-function' says.
#[command(arguments = unless_prefix)]
fn revert_buffer(editor: &Editor, ignore_auto: Flag, noconfirm: Flag, preserve_modes: Flag) -> Result<Value> {
    let mut restorers = Vec::new();
    for prepare in REVERT_BUFFER_RESTORE_FUNCTIONS.get(editor)?.iter().filter(|it| !it.is_symbol("t")) {
        restorers.extend(editor.funcall::<Option<Function>>(&prepare, ())?);
    }
    let revert = || match REVERT_BUFFER_FUNCTION.get(editor)? {
        Some(function) => function.call(editor, (ignore_auto, noconfirm)),
        None => editor.call("revert-buffer--default", (ignore_auto, noconfirm)),
    };
    let result = REVERT_BUFFER_IN_PROGRESS_P
        .with(editor, true, || REVERT_BUFFER_PRESERVE_MODES.with(editor, preserve_modes, revert))?;
    restorers.iter().try_for_each(|restore| restore.call(editor, ())).map(|()| result)
}

/// Revert the buffer from its file. IGNORE-AUTO and NOCONFIRM are as for `revert-buffer'.
#[function(name = "revert-buffer--default")]
fn revert_from_file(editor: &Editor, ignore_auto: bool, noconfirm: bool) -> Result<bool> {
    in_base_buffer(editor, || {
        let mut auto_saved = editor.get::<Option<FileName>>("buffer-auto-save-file-name")?;
        if ignore_auto
            || !auto_save::recent_auto_save_p(editor)?
            || !auto_saved.as_ref().map_or(Ok(false), |file| file.is_readable(editor))?
            || !editor.ask("Buffer has been auto-saved recently.  Revert from auto-save file? ")?
        {
            auto_saved = None;
        }
        let source = auto_saved.clone().or(editor.visited_file()?);
        let source = source.ok_or_else(|| Error::new("Buffer does not seem to be associated with any file"))?;
        let is_confirmed = match is_modified(editor)? {
            _ if noconfirm => true,
            true => editor.ask_seriously(format!("Discard edits and reread from {source}? "))?,
            false => {
                needs_no_query(editor, &source)?
                    || editor.ask_seriously(format!("Revert buffer from file {source}? "))?
            }
        };
        if is_confirmed {
            reread(editor, &source, auto_saved.is_some())?;
        }
        Ok(is_confirmed)
    })
}

fn reread(editor: &Editor, source: &FileName, is_auto_save: bool) -> Result<()> {
    BEFORE_REVERT_HOOK.run(editor)?;
    let is_read_only: bool = editor.get("buffer-read-only")?;
    let was_toggled = is_read_only != BUFFER_FILE_READ_ONLY.get(editor)?;
    // The buffer's own functions would go with its major mode.
    let after: Value = editor.get("after-revert-hook")?;
    if !editor.call::<bool>("verify-visited-file-modtime", ())? {
        crate::recovery::backup::BUFFER_BACKED_UP.set(editor, false)?;
    }
    editor.ignoring_read_only(|| match REVERT_BUFFER_INSERT_FILE_CONTENTS_FUNCTION.get(editor)? {
        Some(function) => function.call(editor, (source, is_auto_save)),
        None => replace_text(editor, source.clone(), is_auto_save),
    })?;
    if let Some(file) = editor.visited_file()? {
        name::note_identity(editor, &file)?;
        let keeps_modes = REVERT_BUFFER_PRESERVE_MODES.get(editor)? || FIND_FILE_LITERALLY.get(editor)?;
        editor.run("after-find-file", ((), (), true, (), keeps_modes))?;
    }
    if was_toggled {
        editor.set("buffer-read-only", is_read_only)?;
    }
    editor.with_binding("after-revert-hook", after, || AFTER_REVERT_HOOK.run(editor))
}

/// Replace the buffer's text by that of FILE-NAME. AUTO-SAVE-P means that this is an auto-save file.
#[function(name = "revert-buffer-insert-file-contents--default-function")]
pub fn replace_text(editor: &Editor, file_name: FileName, auto_save_p: bool) -> Result<()> {
    if !file_name.exists(editor)? {
        return Err(Error::new(format!("File {file_name} no longer exists!")));
    }
    let coding = match editor.get::<Option<Value>>("coding-system-for-read")? {
        _ if auto_save_p => editor.symbol(auto_save::CODING),
        Some(asked) => asked,
        None => cookie::BUFFER_FILE_CODING_SYSTEM_EXPLICIT.get(editor)?.car(),
    };
    let is_literal = FIND_FILE_LITERALLY.get(editor)?;
    let insert = if is_literal { "insert-file-contents-literally" } else { "insert-file-contents" };
    editor.run("widen", ())?;
    editor
        .with_binding("coding-system-for-read", coding, || editor.run(insert, (file_name, !auto_save_p, (), (), true)))
}

/// Return t if the buffer is unmodified and its file has changed.
#[function(name = "buffer-stale--default-function")]
pub fn is_stale(editor: &Editor, _noconfirm: Flag) -> Result<bool> {
    let Some(file) = editor.visited_file()? else { return Ok(false) };
    Ok(!is_modified(editor)? && crate::has_changed_on_disk(editor, &file)? && file.is_readable(editor)?)
}

/// Like `revert-buffer', but ask only if the buffer is modified. AUTO-SAVE offers the auto-save file.
#[command(interactive = "P", keys = ["C-x x g"])]
fn revert_buffer_quick(editor: &Editor, auto_save: Flag) -> Result<()> {
    let is_at_risk = editor.visited_file()?.is_some() && is_modified(editor)?;
    let is_short =
        REVERT_BUFFER_QUICK_SHORT_ANSWERS.get(editor)? || editor.get_if_bound("use-short-answers")? == Some(true);
    editor.with_binding("use-short-answers", is_short, || editor.run("revert-buffer", (!auto_save, !is_at_risk)))
}

/// Like `revert-buffer' with IGNORE-AUTO and NOCONFIRM, but change only what differs, so that markers stay in place.
#[command(arguments = unless_prefix)]
fn revert_buffer_with_fine_grain(editor: &Editor, ignore_auto: Flag, noconfirm: Flag) -> Result<Value> {
    let delicately = editor.function(|editor, (file, is_auto_save): (FileName, bool)| {
        let (own, seconds) = (editor.current_buffer()?, REVERT_BUFFER_WITH_FINE_GRAIN_MAX_SECONDS.get(editor)?);
        editor.run("widen", ())?;
        editor.with_temp_buffer(|| {
            editor.run("insert-file-contents", (file,))?;
            let fresh = editor.current_buffer()?;
            editor.with_buffer(&own, || editor.run("replace-buffer-contents", (fresh, seconds)))
        })?;
        editor.run("set-visited-file-modtime", ())?;
        editor.run("set-buffer-modified-p", (is_auto_save,))
    });
    REVERT_BUFFER_INSERT_FILE_CONTENTS_FUNCTION
        .with(editor, Some(delicately), || editor.call("revert-buffer", (ignore_auto, noconfirm)))
}
