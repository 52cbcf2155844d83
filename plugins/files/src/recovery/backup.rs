//! Keeping what a file held before it was first saved.

use tenon_plugin_api::prelude::*;

use super::transform::flatten;
use crate::entry_for;
use crate::system::file_nlinks;

/// Keeping the old versions of files.
#[group(parent = "files")]
static BACKUP: Group = Group::new();

/// Non-nil means that the first save of a buffer keeps its file's old text as a backup.
#[option(group = "backup")]
pub static MAKE_BACKUP_FILES: Variable<bool> = Variable::new(true);

/// Non-nil means that a file's other hard links get the new text, rather than stay with the backup.
/// A file without any is always copied, so that there is no moment at which it is missing.
#[option(group = "backup")]
static BACKUP_BY_COPYING: Variable<bool> = Variable::new(false);

/// Non-nil means that a file with other hard links is backed up by copying, so that they get the new text.
#[option(group = "backup")]
static BACKUP_BY_COPYING_WHEN_LINKED: Variable<bool> = Variable::new(false);

/// Non-nil means that a file is backed up by copying if a new one would have another owner or group.
#[option(group = "backup")]
static BACKUP_BY_COPYING_WHEN_MISMATCH: Variable<bool> = Variable::new(true);

/// Whether backups are numbered: t always, nil for a file that has such backups already, `never' never.
#[option(
    group = "backup",
    safe = "version-control-safe-local-p",
    custom_type = "(choice (const never) (const nil) (other t))"
)]
static VERSION_CONTROL: Variable<Value> = Variable::new(
    r#"(let ((how (getenv "VERSION_CONTROL")))
         (cond ((member how '("t" "numbered")) t) ((member how '("never" "simple")) 'never)))"#,
);

/// How many of the oldest numbered backups are kept.
#[option(group = "backup", safe = "natnump")]
static KEPT_OLD_VERSIONS: Variable<usize> = Variable::new(2);

/// How many of the newest numbered backups are kept, counting the one being made.
#[option(group = "backup", safe = "natnump")]
static KEPT_NEW_VERSIONS: Variable<usize> = Variable::new(2);

/// What happens to the other numbered backups: t deletes them, nil asks, and any other value keeps them.
#[option(group = "backup", custom_type = "(choice (const t) (const nil) (other :tag \"Keep\" other))")]
static DELETE_OLD_VERSIONS: Variable<Value> = Variable::new("nil");

/// An alist of regexps for file names, each with the directory for the backups of those files.
/// In one that is absolute, a backup is named after the file's whole name, with ! for each slash.
#[option(group = "backup", custom_type = "(repeat (cons regexp (choice directory (const nil))))")]
static BACKUP_DIRECTORY_ALIST: Variable<Value> = Variable::new("nil");

/// The function that gives the name of a file's backup, if that is not numbered.
#[option(group = "backup")]
static MAKE_BACKUP_FILE_NAME_FUNCTION: Variable<Option<Function>> =
    Variable::new(Some("make-backup-file-name--default-function"));

/// The function that is given the name of a visited file, and says whether it is to have backups.
#[variable]
static BACKUP_ENABLE_PREDICATE: Variable<Option<Function>> = Variable::new(Some("normal-backup-enable-predicate"));

/// Non-nil means that this buffer's file gets no backup.
#[variable(safe = "booleanp")]
static BACKUP_INHIBITED: Variable<bool> = Variable::new(false);

properties!("permanent-local": "backup-inhibited" => "t");

/// Non-nil once this buffer's file has been backed up.
#[variable(permanent)]
pub static BUFFER_BACKED_UP: Variable<bool> = Variable::new(false);

/// Return t if X is a value that `version-control' can have.
#[function]
fn version_control_safe_local_p(x: Value) -> bool {
    ["nil", "t", "never"].iter().any(|name| x.is_symbol(name))
}

/// Return t unless the file NAME is a temporary one.
#[function]
fn normal_backup_enable_predicate(editor: &Editor, name: FileName) -> Result<bool> {
    let (path, temporary) = (name.to_path(), editor.get::<FileName>("temporary-file-directory")?);
    Ok(!path.starts_with("/tmp") && !path.starts_with(temporary.to_path()))
}

/// Settles whether `file`, which the current buffer has started to visit, is to be backed up.
pub fn start_afresh(editor: &Editor, file: &FileName) -> Result<()> {
    BUFFER_BACKED_UP.set(editor, false)?;
    match BACKUP_ENABLE_PREDICATE.get(editor)? {
        Some(is_enabled) if !is_enabled.call::<bool>(editor, (file,))? => BACKUP_INHIBITED.set_local(editor, true),
        _ => BACKUP_INHIBITED.kill_local(editor),
    }
}

/// Return the name of the backups of FILE without their suffix, and make their directory if it is missing.
#[function]
fn make_backup_file_name_1(editor: &Editor, file: FileName) -> Result<FileName> {
    let whole = file.expand(editor)?;
    let entry = entry_for(editor, &BACKUP_DIRECTORY_ALIST.get(editor)?, &whole)?;
    let Some(place) = entry.and_then(|entry| entry.cdr().non_nil()) else { return Ok(file) };
    let directory: FileName = editor.call("expand-file-name", (&place, whole.directory(editor)?))?;
    if editor.attempt("file-error", || editor.run("make-directory", (&directory, true)))?.is_err() {
        return Ok(file);
    }
    match editor.call("file-name-absolute-p", (place,))? {
        true => directory.entry(editor, FileName::new(editor, flatten(&whole.to_bytes()))),
        false => directory.entry(editor, whole.last_part(editor)?),
    }
}

/// Return the name of the backup of FILE that is not numbered, according to `backup-directory-alist'.
#[function(name = "make-backup-file-name--default-function")]
fn simple_name(editor: &Editor, file: FileName) -> Result<FileName> {
    editor.call("concat", (make_backup_file_name_1(editor, file)?, "~"))
}

/// Return the name of the backup of FILE that is not numbered.
#[function]
fn make_backup_file_name(editor: &Editor, file: FileName) -> Result<FileName> {
    match MAKE_BACKUP_FILE_NAME_FUNCTION.get(editor)? {
        Some(function) => function.call(editor, (file,)),
        None => simple_name(editor, file),
    }
}

/// Return non-nil if FILE is named like a backup.
#[function]
fn backup_file_name_p(file: String) -> Option<usize> {
    file.strip_suffix('~').map(|rest| rest.chars().count())
}

/// The numbers of the backups whose names start with `stem`, in order.
fn versions(editor: &Editor, stem: &FileName) -> Result<Vec<u64>> {
    let prefix = format!("{}.~", stem.last_part(editor)?);
    let entries = editor.attempt("file-error", || stem.directory(editor)?.entries(editor))?.unwrap_or_default();
    let number = |name: &FileName| name.to_string().strip_prefix(&prefix)?.strip_suffix('~')?.parse().ok();
    let mut numbers: Vec<u64> = entries.iter().filter_map(number).collect();
    numbers.sort_unstable();
    Ok(numbers)
}

/// The `versions` that are not kept once another has been added.
fn excess(versions: &[u64], old: usize, new: usize) -> &[u64] {
    versions.get(old..versions.len().saturating_sub(new.saturating_sub(1))).unwrap_or_default()
}

fn numbered(editor: &Editor, stem: &FileName, number: u64) -> Result<FileName> {
    editor.call("concat", (stem, format!(".~{number}~")))
}

/// Return a list of the name for the next backup of the file FN, and the names of the backups that can then go.
#[function]
fn find_backup_file_name(editor: &Editor, r#fn: FileName) -> Result<Vec<FileName>> {
    if let Some(names) = r#fn.delegate(editor, "find-backup-file-name", (&r#fn,))? {
        return Ok(names);
    }
    let (control, stem) = (VERSION_CONTROL.get(editor)?, make_backup_file_name_1(editor, r#fn.clone())?);
    let versions = versions(editor, &stem)?;
    if control.is_symbol("never") || control.is_nil() && versions.is_empty() {
        return Ok(vec![editor.call("make-backup-file-name", (r#fn,))?]);
    }
    let next = versions.last().map_or(1, |last| last.saturating_add(1));
    let excess = excess(&versions, KEPT_OLD_VERSIONS.get(editor)?, KEPT_NEW_VERSIONS.get(editor)?);
    [next].iter().chain(excess).map(|&number| numbered(editor, &stem, number)).collect()
}

/// Return the names of the backups of FILENAME, the newest first.
#[function]
fn file_backup_file_names(editor: &Editor, filename: FileName) -> Result<Vec<FileName>> {
    let file = filename.expand(editor)?.without_version(editor)?;
    let (stem, simple) = (make_backup_file_name_1(editor, file.clone())?, make_backup_file_name(editor, file)?);
    let mut names: Vec<_> =
        versions(editor, &stem)?.iter().map(|&it| numbered(editor, &stem, it)).collect::<Result<_>>()?;
    names.reverse();
    names.extend(simple.exists(editor)?.then_some(simple));
    editor.call("sort", (names, sym("file-newer-than-file-p")))
}

/// Return the name of the newest backup of FILENAME, or nil.
#[function]
fn file_newest_backup(editor: &Editor, filename: FileName) -> Result<Option<FileName>> {
    Ok(file_backup_file_names(editor, filename)?.into_iter().next())
}

/// A file that has become its own backup, and has yet to be written anew.
pub struct Moved {
    pub modes: u32,
    pub backup: FileName,
}

pub fn make_if_due(editor: &Editor) -> Result<Option<Moved>> {
    let moved: Option<Value> = if BUFFER_BACKED_UP.get(editor)? { None } else { editor.call("backup-buffer", ())? };
    moved.map(|moved| Ok(Moved { modes: moved.car().to(editor)?, backup: moved.nth(2).to(editor)? })).transpose()
}

/// Back up the visited file, if that is wanted and has not been done.
/// If that was done by renaming it, return a list of its permissions, nil and the name of the backup.
#[function]
fn backup_buffer(editor: &Editor) -> Result<Option<Value>> {
    let is_due = MAKE_BACKUP_FILES.get(editor)? && !BACKUP_INHIBITED.get(editor)? && !BUFFER_BACKED_UP.get(editor)?;
    let Some(visited) = editor.visited_file()?.filter(|_| is_due) else { return Ok(None) };
    let file: FileName = editor.call("file-chase-links", (visited,))?;
    if !file.is_regular(editor)? {
        return Ok(None);
    }
    let names: Vec<FileName> = editor.call("find-backup-file-name", (&file,))?;
    let Some((backup, excess)) = names.split_first() else { return Ok(None) };
    let (modes, renames) = (file.modes(editor)?, should_rename(editor, &file)?);
    let keep = || if renames { editor.run("rename-file", (&file, backup, true)) } else { copy(editor, &file, backup) };
    if editor.attempt("file-error", keep)?.is_err() {
        let spare = editor.call::<FileName>("locate-user-emacs-file", ("%backup%~",))?;
        let outcome = match editor.attempt("file-error", || copy(editor, &file, &spare))? {
            Ok(()) => format!("backing up in {spare}"),
            Err(_) => "saving without one".to_owned(),
        };
        editor.message(format!("Cannot write backup file; {outcome}"))?;
        return BUFFER_BACKED_UP.set(editor, true).map(|()| None);
    }
    BUFFER_BACKED_UP.set(editor, true)?;
    let policy = DELETE_OLD_VERSIONS.get(editor)?;
    let question = format!("Delete excess backup versions of {file}? ");
    // A file that has just been renamed away must not wait for an answer.
    if !excess.is_empty() && (policy.is_symbol("t") || policy.is_nil() && !renames && editor.ask(question)?) {
        excess.iter().try_for_each(|old| editor.attempt("file-error", || old.delete(editor)).map(drop))?;
    }
    Ok(renames.then(|| editor.list((modes, (), backup))))
}

/// Renaming and copying differ only in where the file's other hard links end up.
fn should_rename(editor: &Editor, file: &FileName) -> Result<bool> {
    let prefers_copy = BACKUP_BY_COPYING.get(editor)?
        || BACKUP_BY_COPYING_WHEN_LINKED.get(editor)?
        || editor.get("file-precious-flag")?;
    Ok(!prefers_copy
        && file_nlinks(editor, file.clone())?.is_some_and(|count| count > 1)
        && file.directory(editor)?.is_writable(editor)?
        && (!BACKUP_BY_COPYING_WHEN_MISMATCH.get(editor)?
            || editor.call("file-ownership-preserved-p", (file, true))?))
}

/// The earlier backup stays until the new one is whole, and a link that has its name is replaced, not followed.
fn copy(editor: &Editor, file: &FileName, backup: &FileName) -> Result<()> {
    let fresh: FileName = editor.call("make-temp-file", (backup.directory(editor)?.entry(editor, ".tenon-")?,))?;
    let steps = || {
        editor.run("copy-file", (file, &fresh, true, true, true, true))?;
        editor.run("rename-file", (&fresh, backup, true))
    };
    steps().or_else(|error| fresh.delete(editor).and(Err(error)))
}

#[cfg(test)]
mod tests {
    use super::excess;

    #[test]
    fn the_middle_versions_go_and_the_new_one_counts_as_kept() {
        assert_eq!(excess(&[1, 2, 3, 5, 7], 2, 2), [3, 5]);
        assert_eq!(excess(&[1, 2, 3], 0, 0), [1, 2, 3]);
        assert!(excess(&[1, 2, 3], 2, 2).is_empty() && excess(&[1], 5, 9).is_empty());
    }
}
