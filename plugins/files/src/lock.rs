//! Noticing that someone else is editing a file, or has changed it.
//!
//! A lock is a symbolic link `.#NAME` whose target is `USER@HOST.PID`, as GNU Emacs makes it.

use std::path::Path;

use tenon_plugin_api::prelude::*;

use crate::recovery::transform;
use crate::{has_changed_on_disk, is_modified};

/// Non-nil means that a file is locked while its buffer has unsaved changes.
#[option(group = "files", safe = "booleanp")]
static CREATE_LOCKFILES: Variable<bool> = Variable::new(true);

/// Rules for where lock files go, in the form of `auto-save-file-name-transforms'.
#[option(group = "files", custom_type = "(repeat (list regexp string symbol))")]
static LOCK_FILE_NAME_TRANSFORMS: Variable<Value> = Variable::new("nil");

conditions!(
    "file-locked file-error error" => "File is locked",
    "file-supersession file-error error" => "File is superseded",
);

#[derive(PartialEq, Debug)]
struct Owner {
    user: String,
    host: String,
    process: u32,
}

impl Owner {
    fn parse(lock: &str) -> Option<Owner> {
        let (user, rest) = lock.rsplit_once('@')?;
        let (host, numbers) = rest.rsplit_once('.')?;
        Some(Owner { user: user.into(), host: host.into(), process: numbers.split(':').next()?.parse().ok()? })
    }

    fn this_session(editor: &Editor) -> Result<Owner> {
        let (user, host) = (editor.call("user-login-name", ())?, editor.call("system-name", ())?);
        Ok(Owner { user, host, process: std::process::id() })
    }
}

enum Holder {
    Nobody,
    ThisSession,
    Other(Owner),
}

fn holder(editor: &Editor, lock: &Path) -> Result<Holder> {
    let Some(owner) = lock.read_link().ok().and_then(|target| Owner::parse(&target.to_string_lossy())) else {
        return Ok(Holder::Nobody);
    };
    let us = Owner::this_session(editor)?;
    Ok(match owner.host == us.host {
        true if owner.process == us.process => Holder::ThisSession,
        true if editor.call::<i64>("signal-process", (owner.process, 0))? != 0 && !is_listed(owner.process) => {
            // The lock of a session that has ended is worth nothing, and one that cannot be removed does no harm.
            std::fs::remove_file(lock).ok();
            Holder::Nobody
        }
        _ => Holder::Other(owner),
    })
}

/// Another user's process takes no signal from us, but shows here.
fn is_listed(process: u32) -> bool {
    Path::new("/proc").join(process.to_string()).exists()
}

/// Return the name of the lock for FILENAME.
#[function]
fn make_lock_file_name(editor: &Editor, filename: FileName) -> Result<Option<FileName>> {
    let file = filename.expand(editor)?;
    match file.delegate(editor, "make-lock-file-name", (&file,))? {
        Some(name) => Ok(name),
        None => transform::apply(editor, &file, &LOCK_FILE_NAME_TRANSFORMS.get(editor)?, (".#", "")).map(Some),
    }
}

fn lock_path(editor: &Editor, file: &FileName) -> Result<Option<std::path::PathBuf>> {
    let name: Option<FileName> = editor.call("make-lock-file-name", (file,))?;
    Ok(name.map(|name| name.expand(editor)).transpose()?.map(|name| name.to_path()))
}

/// Lock FILE, if `create-lockfiles' is non-nil. If someone else has, call `ask-user-about-lock'.
#[function]
fn lock_file(editor: &Editor, file: FileName) -> Result<()> {
    if file.delegate::<()>(editor, "lock-file", (&file,))?.is_some() || !CREATE_LOCKFILES.get(editor)? {
        return Ok(());
    }
    let Some(lock) = lock_path(editor, &file)? else { return Ok(()) };
    if let Holder::Other(Owner { user, host, process }) = holder(editor, &lock)? {
        if !editor
            .call::<bool>("ask-user-about-lock", (file.expand(editor)?, format!("{user}@{host} (pid {process})")))?
        {
            return Ok(());
        }
        std::fs::remove_file(&lock).ok();
    }
    // Where no lock can be made, as in a directory that is read-only, editing goes on without one.
    let Owner { user, host, process } = Owner::this_session(editor)?;
    std::os::unix::fs::symlink(format!("{user}@{host}.{process}"), lock).ok();
    Ok(())
}

/// Give up this session's lock on FILE, if it has one.
#[function]
fn unlock_file(editor: &Editor, file: FileName) -> Result<()> {
    if file.delegate::<()>(editor, "unlock-file", (&file,))?.is_none()
        && let Some(lock) = lock_path(editor, &file)?
        && let Holder::ThisSession = holder(editor, &lock)?
        && let Err(error) = std::fs::remove_file(&lock)
    {
        editor.message(format!("Cannot remove the lock {}: {error}", lock.display()))?;
    }
    Ok(())
}

/// Return t if this session has locked FILENAME, the name of the user if another has, or nil.
#[function]
fn file_locked_p(editor: &Editor, filename: FileName) -> Result<Value> {
    if let Some(answer) = filename.delegate(editor, "file-locked-p", (&filename,))? {
        return Ok(answer);
    }
    Ok(match lock_path(editor, &filename)?.map_or(Ok(Holder::Nobody), |lock| holder(editor, &lock))? {
        Holder::Nobody => Value::NIL,
        Holder::ThisSession => true.into_lisp(editor),
        Holder::Other(owner) => owner.user.into_lisp(editor),
    })
}

/// The name under which the current buffer's file is locked. Binding either variable to nil keeps it unlocked.
fn locked_name(editor: &Editor) -> Result<Option<FileName>> {
    Ok(editor.visited_file()?.and(editor.get("buffer-file-truename")?))
}

/// Lock FILE, by default the visited one, if the current buffer is modified.
#[function]
pub fn lock_buffer(editor: &Editor, file: Option<FileName>) -> Result<()> {
    match file.or(locked_name(editor)?) {
        Some(file) if is_modified(editor)? => lock_file(editor, file),
        _ => Ok(()),
    }
}

/// Give up the lock on the visited file.
#[function]
pub fn unlock_buffer(editor: &Editor) -> Result<()> {
    locked_name(editor)?.map_or(Ok(()), |file| unlock_file(editor, file))
}

/// Lock the visited file before its buffer's first change if IS-MODIFIED, and otherwise unlock it.
#[function(name = "files--modified-state", hook = "buffer-modified-state-functions")]
fn modified_state(editor: &Editor, is_modified: bool) -> Result<()> {
    let Some(file) = locked_name(editor)? else { return Ok(()) };
    if !is_modified {
        return unlock_file(editor, file);
    }
    if crate::revert::REVERT_BUFFER_IN_PROGRESS_P.get(editor)? {
        return Ok(());
    }
    if has_changed_on_disk(editor, &file)? {
        match is_text_same(editor, &file)? {
            true => editor.run("set-visited-file-modtime", ())?,
            false => editor.run("ask-user-about-supersession-threat", (file.expand(editor)?,))?,
        }
    }
    lock_file(editor, file)
}

/// Whether `file` reads as the text of the current buffer, so that it has only been touched.
fn is_text_same(editor: &Editor, file: &FileName) -> Result<bool> {
    let (own, coding) = (editor.current_buffer()?, editor.get::<Value>("buffer-file-coding-system")?);
    let compare = || {
        editor.with_binding("coding-system-for-read", coding, || editor.run("insert-file-contents", (file,)))?;
        let differs = || editor.call::<i64>("compare-buffer-substrings", (&own, (), (), (), (), ()));
        Ok(editor.with_binding("case-fold-search", false, differs)? == 0)
    };
    Ok(editor.attempt("error", || editor.without_restriction(|| editor.with_temp_buffer(compare)))?.unwrap_or(false))
}

/// Ask what to do about FILE, which OPPONENT has locked. Return t to take the lock, or nil to edit without it;
/// or signal `file-locked'.
#[function]
fn ask_user_about_lock(editor: &Editor, file: FileName, opponent: Text) -> Result<bool> {
    let question = format!("{} locked by {opponent}: (s)teal, (p)roceed or (q)uit? ", file.last_part(editor)?);
    match if editor.is_batch()? { 'q' } else { editor.ask_for_char(question, "spq")? } {
        'q' => Err(Error::signal(editor, "file-locked", (file, opponent))),
        answer => Ok(answer == 's'),
    }
}

/// Ask whether to edit the buffer although FILENAME has changed on disk. If not, signal `file-supersession'.
#[function]
fn ask_user_about_supersession_threat(editor: &Editor, filename: FileName) -> Result<()> {
    if editor.is_batch()? {
        return Err(Error::new("Cannot resolve conflict in batch mode"));
    }
    let question =
        format!("{} changed on disk; really edit the buffer? (y, n or r to reread) ", filename.last_part(editor)?);
    let outcome = match editor.ask_for_char(question, "ynr")? {
        'y' => {
            editor.message("File on disk now will become a backup file if you save these changes.")?;
            return crate::recovery::backup::BUFFER_BACKED_UP.set(editor, false);
        }
        'r' => editor.run("revert-buffer", (true, true)).map(|()| "File reverted")?,
        _ => "File changed on disk",
    };
    Err(Error::signal(editor, "file-supersession", (outcome, filename)))
}

/// Lock the file of this buffer while it has unsaved changes.
#[minor_mode]
fn lock_file_mode(mode: &Mode) -> Result<()> {
    CREATE_LOCKFILES.set_local(mode, mode.is_on())
}

#[cfg(test)]
mod tests {
    use super::Owner;

    #[test]
    fn a_lock_names_a_user_a_host_with_dots_and_a_process() {
        let owner = Some(Owner { user: "a@b".into(), host: "one.invalid".into(), process: 42 });
        assert_eq!(Owner::parse("a@b@one.invalid.42:1700000000"), owner);
        assert_eq!(Owner::parse("a@b@one.invalid.42"), owner);
        assert_eq!([Owner::parse("a@b"), Owner::parse("b.1"), Owner::parse("a@b.-1")], [None, None, None]);
    }
}
