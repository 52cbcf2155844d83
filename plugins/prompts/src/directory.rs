//! Completing the names in one directory.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use tenon_plugin_api::prelude::*;

use crate::table::case;

/// The endings of the file names that completion passes over while there are others. One with a slash is a directory's.
#[option(group = "minibuffer")]
static COMPLETION_IGNORED_EXTENSIONS: Variable<Vec<String>> = Variable::new(&[
    ".o", "~", ".bin", ".lbin", ".so", ".a", ".ln", ".blg", ".bbl", ".elc", ".lof", ".glo", ".idx", ".lot", ".svn/",
    ".hg/", ".git/", ".bzr/", "CVS/", "_darcs/", "_MTN/", ".fmt", ".tfm", ".class", ".fas", ".lib", ".mem", ".x86f",
    ".sparcf", ".dfsl", ".pfsl", ".d64fsl", ".p64fsl", ".lx64fsl", ".lx32fsl", ".dx64fsl", ".dx32fsl", ".fx64fsl",
    ".fx32fsl", ".sx64fsl", ".sx32fsl", ".wx64fsl", ".wx32fsl", ".fasl", ".ufsl", ".fsl", ".dxl", ".lo", ".la", ".gmo",
    ".mo", ".toc", ".aux", ".cp", ".fn", ".ky", ".pg", ".tp", ".vr", ".cps", ".fns", ".kys", ".pgs", ".tps", ".vrs",
    ".pyc", ".pyo",
]);

pub fn is_dots(name: &str) -> bool {
    matches!(name, "./" | "../")
}

/// Those of `items` whose names completion does not pass over, or all if it would pass over all.
pub fn keep_wanted<T: Clone>(editor: &Editor, items: Vec<T>, name: impl Fn(&T) -> Result<String>) -> Result<Vec<T>> {
    let (endings, mut wanted) = (COMPLETION_IGNORED_EXTENSIONS.get(editor)?, Vec::new());
    for item in &items {
        let name = name(item)?;
        if !is_dots(&name) && !endings.iter().any(|ending| name.ends_with(ending)) {
            wanted.push(item.clone());
        }
    }
    Ok(if wanted.is_empty() { items } else { wanted })
}

/// Return the file names ALL without those that `completion-ignored-extensions' passes over, unless that is all.
#[function(name = "completion-pcm--filename-try-filter")]
pub fn without_ignored(editor: &Editor, all: Vec<String>) -> Result<Vec<String>> {
    keep_wanted(editor, all, |name| Ok(name.clone()))
}

fn handler(editor: &Editor, directory: &Text, operation: &'static str) -> Result<Option<Function>> {
    match editor.is_defined("find-file-name-handler")? {
        true => editor.call("find-file-name-handler", (directory, sym(operation))),
        false => Ok(None),
    }
}

fn names(editor: &Editor, start: &Text, directory: &Text) -> Result<Vec<Text>> {
    let (path, typed, case): (PathBuf, _, _) = (directory.to(editor)?, start.to_string(), case(editor)?);
    let entries = std::fs::read_dir(&path).map_err(|error| {
        let condition = if error.kind() == std::io::ErrorKind::NotFound { "file-missing" } else { "file-error" };
        let reason = error.to_string();
        Error::signal(editor, condition, ("Opening directory", reason.split(" (os").next(), directory))
    })?;
    let mut found = Vec::new();
    for name in [".".into(), "..".into()].into_iter().chain(entries.flatten().map(|entry| entry.file_name())) {
        editor.checkpoint()?;
        if case.starts_with(&String::from_utf8_lossy(name.as_bytes()), &typed) {
            found.push(Path::new(&name).into_lisp(editor));
        }
    }
    let mark = |name: Text| match path.join(name.to::<PathBuf>(editor)?).is_dir() {
        true => editor.concat((name, "/")),
        false => Ok(name),
    };
    // This applies `completion-regexp-list'.
    editor.call::<Vec<Text>>("all-completions", ("", found))?.into_iter().map(mark).collect()
}

/// Return the names in DIRECTORY that begin with FILE. That of a directory ends in a slash.
#[function]
fn file_name_all_completions(editor: &Editor, file: Text, directory: Text) -> Result<Vec<Text>> {
    let directory = editor.call("expand-file-name", (directory,))?;
    match handler(editor, &directory, "file-name-all-completions")? {
        Some(handler) => handler.call(editor, (sym("file-name-all-completions"), file, directory)),
        None => names(editor, &file, &directory),
    }
}

/// Complete FILE from the names in DIRECTORY, as `try-completion' does.
/// PREDICATE, given a name while DIRECTORY is the default, limits them. See `completion-ignored-extensions'.
#[function]
fn file_name_completion(editor: &Editor, file: Text, directory: Text, predicate: Option<Function>) -> Result<Value> {
    let directory: Text = editor.call("expand-file-name", (directory,))?;
    if let Some(handler) = handler(editor, &directory, "file-name-completion")? {
        return handler.call(editor, (sym("file-name-completion"), file, directory, predicate));
    }
    let all = names(editor, &file, &directory)?;
    let inside: Text = editor.call("file-name-as-directory", (directory,))?;
    let allowed: Vec<Text> =
        editor.with_binding("default-directory", inside, || editor.call("all-completions", ("", all, predicate)))?;
    // A name that is typed in full is never passed over.
    let typed = file.to_string();
    let wanted =
        keep_wanted(editor, allowed, |name| Ok(Some(name.to_string()).filter(|it| *it != typed).unwrap_or_default()))?;
    editor.with_binding("completion-regexp-list", (), || editor.call("try-completion", (file, wanted)))
}
