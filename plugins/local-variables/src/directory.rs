//! The settings that a directory gives to all that is under it.

use tenon_plugin_api::prelude::*;

use crate::{FILE_LOCAL_VARIABLES_ALIST, Setting, merge};

/// The name of the file with a directory's settings. A second one has -2 before the extension.
#[variable]
pub static DIR_LOCALS_FILE: Variable<String> = Variable::new(".dir-locals.el");

/// Nil means that directories' settings are not applied.
#[variable]
static ENABLE_DIR_LOCAL_VARIABLES: Variable<bool> = Variable::new(true);

/// The settings that the buffer has from its directory.
#[variable(permanent, risky)]
pub static DIR_LOCAL_VARIABLES_ALIST: Variable<Vec<Setting>> = Variable::new(&[]);

/// An alist of the classes of directory, each with settings in the form of a .dir-locals.el file.
#[variable(risky)]
static DIR_LOCALS_CLASS_ALIST: Variable<Vec<Setting>> = Variable::new(&[]);

/// A list of (DIRECTORY CLASS TIME) for the directories that have been given a class.
#[variable(risky)]
static DIR_LOCALS_DIRECTORY_CACHE: Variable<Value> = Variable::new("nil");

/// Functions that each return nil, or (DIRECTORY . SETTINGS) for the current buffer, or a list of those.
/// The settings of the nearest directory win, and then those of the earliest function.
#[variable]
static HACK_DIR_LOCAL_GET_VARIABLES_FUNCTIONS: Variable<Value> = Variable::new("(list 'hack-dir-local--get-variables)");

/// Give the class of directories CLASS the settings VARIABLES, which have the form of a .dir-locals.el file.
#[function]
fn dir_locals_set_class_variables(editor: &Editor, class: Value, variables: Value) -> Result<()> {
    let mut classes = DIR_LOCALS_CLASS_ALIST.get(editor)?;
    merge(&mut classes, (class, variables));
    DIR_LOCALS_CLASS_ALIST.set(editor, classes)
}

/// Return the settings of the class of directories CLASS.
#[function]
fn dir_locals_get_class_variables(editor: &Editor, class: Value) -> Result<Option<Value>> {
    Ok(DIR_LOCALS_CLASS_ALIST.get(editor)?.into_iter().find(|(name, _)| *name == class).map(|(_, settings)| settings))
}

/// Give DIRECTORY the settings of CLASS. MTIME is recorded with it.
#[function]
fn dir_locals_set_directory_class(
    editor: &Editor,
    directory: FileName,
    class: Value,
    mtime: Option<Value>,
) -> Result<()> {
    if dir_locals_get_class_variables(editor, class.clone())?.is_none() {
        return Err(Error::new(format!("No such class ‘{}’", editor.print(class)?)));
    }
    let entry = editor.list((directory.expand(editor)?.as_directory(editor)?, class, mtime));
    DIR_LOCALS_DIRECTORY_CACHE.set(editor, editor.cons(entry, DIR_LOCALS_DIRECTORY_CACHE.get(editor)?))
}

fn own_name(editor: &Editor) -> Result<FileName> {
    editor.visited_file()?.map_or_else(|| editor.default_directory(), Ok)
}

/// The sections in `text`, which is that of `file`.
pub fn parse(editor: &Editor, text: &str, file: &FileName) -> Result<Vec<Setting>> {
    let is_empty = text.lines().map(str::trim).all(|line| line.is_empty() || line.starts_with(';'));
    let sections =
        editor.attempt("error", || if is_empty { Ok(Vec::new()) } else { crate::read(editor, text)?.0.to(editor) })?;
    sections
        .or_else(|error| Err(Error::new(format!("{file}: {}", editor.call::<Text>("error-message-string", (error,))?))))
}

/// The nearest directory that has settings for the current buffer, and their sections.
pub fn nearest(editor: &Editor) -> Result<Option<(FileName, Vec<Setting>)>> {
    let (first, classes) = (DIR_LOCALS_FILE.get(editor)?, DIR_LOCALS_DIRECTORY_CACHE.get(editor)?);
    let mut next = Some(own_name(editor)?.directory(editor)?);
    while let Some(directory) = next {
        if let Some(entry) = editor.call::<Option<Value>>("assoc", (&directory, &classes))? {
            return Ok(Some((
                directory,
                dir_locals_get_class_variables(editor, entry.nth(1))?.unwrap_or_default().to(editor)?,
            )));
        }
        let mut found = Vec::new();
        for name in [first.clone(), first.replace(".el", "-2.el")] {
            let file = directory.entry(editor, name)?;
            if file.is_regular(editor)? && file.is_readable(editor)? {
                let text =
                    || editor.run("insert-file-contents", (&file,)).and_then(|()| editor.string(editor.accessible()));
                found.push(parse(editor, &editor.with_temp_buffer(text)?, &file)?);
            }
        }
        if !found.is_empty() {
            return Ok(Some((directory, found.concat())));
        }
        next = editor.call("file-name-parent-directory", (directory,))?;
    }
    Ok(None)
}

/// Adds to `settings` those of `sections` that apply to the current buffer, the more particular ones last.
fn collect(editor: &Editor, sections: Vec<Setting>, root: &FileName, settings: &mut Vec<Setting>) -> Result<()> {
    editor.checkpoint()?;
    let own = own_name(editor)?.to_bytes();
    let inner = own.strip_prefix(&root.to_bytes()[..]).unwrap_or(&own);
    let lineage: Vec<Value> = editor.call("derived-mode-all-parents", (editor.get::<Value>("major-mode")?,))?;
    let rank = |key: &Value| match key.to::<FileName>(editor) {
        Ok(start) => inner.starts_with(&start.to_bytes()).then(|| (2, start.to_bytes().len())),
        Err(_) if key.is_nil() => Some((0, 0)),
        Err(_) => lineage.iter().rev().position(|mode| mode == key).map(|depth| (1, depth)),
    };
    let mut applying: Vec<_> = sections.into_iter().filter_map(|(key, body)| Some((rank(&key)?, key, body))).collect();
    applying.sort_by_key(|(rank, ..)| *rank);
    for (_, key, body) in applying {
        let entries: Vec<Setting> = body.to(editor)?;
        let is_shallow = entries.iter().any(|(name, value)| name.is_symbol("subdirs") && value.is_nil());
        if key.is_string() {
            collect(editor, entries, root, settings)?;
        } else if !is_shallow || !inner.contains(&b'/') {
            entries.into_iter().filter(|(name, _)| !name.is_symbol("subdirs")).for_each(|entry| merge(settings, entry));
        }
    }
    Ok(())
}

/// Return (DIRECTORY . SETTINGS) for the current buffer from the nearest .dir-locals.el or class, or nil.
#[function(name = "hack-dir-local--get-variables")]
fn get_variables(editor: &Editor) -> Result<Option<(FileName, Vec<Setting>)>> {
    let (Some((root, sections)), mut settings) = (nearest(editor)?, Vec::new()) else { return Ok(None) };
    collect(editor, sections, &root, &mut settings).map(|()| Some((root, settings)))
}

fn is_enabled(editor: &Editor) -> Result<bool> {
    Ok(crate::is_enabled(editor)? && ENABLE_DIR_LOCAL_VARIABLES.get(editor)? && !own_name(editor)?.is_remote(editor)?)
}

/// Return the directory's own `auto-mode-alist', without any element that names something other than a major mode.
#[function(name = "local-variables--auto-mode-alist")]
fn auto_mode_alist(editor: &Editor) -> Result<Vec<Value>> {
    let sections = if is_enabled(editor)? { nearest(editor)?.map(|found| found.1) } else { None };
    let mut safe = Vec::new();
    for entry in
        sections.iter().flatten().rev().filter(|it| it.0.is_symbol("auto-mode-alist")).flat_map(|it| it.1.iter())
    {
        let mode = entry.cdr();
        let is_named_so = mode.to::<Symbol>(editor).is_ok_and(|mode| mode.name().ends_with("-mode"));
        if is_named_so && editor.call("commandp", (&mode,))? && !crate::is_minor(editor, &mode)? {
            safe.push(entry);
        }
    }
    Ok(safe)
}

/// Add the allowed settings of the current buffer's directory to `file-local-variables-alist'.
#[function]
pub fn hack_dir_local_variables(editor: &Editor) -> Result<()> {
    if !is_enabled(editor)? {
        return Ok(());
    }
    let mut sources: Vec<(FileName, Vec<Setting>)> = Vec::new();
    for function in HACK_DIR_LOCAL_GET_VARIABLES_FUNCTIONS.get(editor)?.iter().filter(|it| !it.is_symbol("t")) {
        let found: Value = editor.funcall(&function, ())?;
        sources.extend(if found.car().is_string() { vec![found.to(editor)?] } else { found.to(editor)? });
    }
    sources.reverse();
    sources.sort_by_key(|(directory, _)| directory.to_bytes().len());
    for (directory, mut settings) in sources {
        settings.retain(|(variable, _)| !variable.is_symbol("coding"));
        crate::safety::hack_local_variables_filter(editor, settings, Some(directory))?;
    }
    DIR_LOCAL_VARIABLES_ALIST.set(editor, FILE_LOCAL_VARIABLES_ALIST.get(editor)?)
}

/// Apply the settings of `default-directory' to the current buffer, which visits no file.
#[function]
fn hack_dir_local_variables_non_file_buffer(editor: &Editor) -> Result<()> {
    hack_dir_local_variables(editor)?;
    crate::hack_local_variables_apply(editor)
}
