//! Walking, copying, listing and changing directories.

use tenon_plugin_api::prelude::*;

use crate::matches_name;

/// The directories in which `cd' looks for a relative name, or nil to take them from the variable CDPATH.
#[variable]
static CD_PATH: Variable<Value> = Variable::new("nil");

/// Non-nil means that `copy-directory' copies a symbolic link to a directory as a link.
#[option(group = "files")]
static COPY_DIRECTORY_CREATE_SYMLINK: Variable<bool> = Variable::new(false);

/// The program that lists a directory.
#[option(group = "files")]
static INSERT_DIRECTORY_PROGRAM: Variable<String> = Variable::new("ls");

/// The options with which `list-directory' lists briefly.
#[option(group = "files")]
static LIST_DIRECTORY_BRIEF_SWITCHES: Variable<String> = Variable::new("-CF");

/// The options with which `list-directory' lists in full.
#[option(group = "files")]
static LIST_DIRECTORY_VERBOSE_SWITCHES: Variable<String> = Variable::new("-l");

/// Return the directories in SEARCH-PATH, which colons separate, each with a final slash. An empty one gives nil.
#[function]
fn parse_colon_path(editor: &Editor, search_path: Nullable<Text>) -> Result<Vec<Option<FileName>>> {
    let Some(path) = search_path else { return Ok(Vec::new()) };
    let path =
        if editor.is_defined("substitute-env-vars")? { editor.call("substitute-env-vars", (path,))? } else { path };
    let directory =
        |part: &[u8]| (!part.is_empty()).then(|| FileName::new(editor, part).as_directory(editor)).transpose();
    path.to::<Bytes>(editor)?.0.split(|&byte| byte == b':').map(directory).collect()
}

/// Make DIR the current buffer's directory, and return it. A relative name is looked for along `cd-path'.
#[command(interactive = "DChange default directory: ")]
fn cd(editor: &Editor, dir: FileName) -> Result<FileName> {
    let mut places: Vec<Option<FileName>> = match CD_PATH.get(editor)?.non_nil() {
        Some(places) => places.to(editor)?,
        None => parse_colon_path(editor, editor.call("getenv", ("CDPATH",))?)?,
    };
    places.push(None);
    for place in places {
        let candidate: FileName = editor.call("expand-file-name", (&dir, place))?;
        if candidate.is_directory(editor)? {
            return cd_absolute(editor, candidate);
        }
    }
    Err(Error::new(format!("No such directory: {dir}")))
}

/// Make DIR the current buffer's directory, and return it.
#[function]
fn cd_absolute(editor: &Editor, dir: FileName) -> Result<FileName> {
    let directory = dir.expand(editor)?.as_directory(editor)?;
    if !directory.is_directory(editor)? {
        let fault = if dir.exists(editor)? { " is not a directory" } else { ": no such directory" };
        return Err(Error::new(format!("{directory}{fault}")));
    }
    if !editor.call::<bool>("file-accessible-directory-p", (&directory,))? {
        return Err(Error::new(format!("Cannot cd to {directory}:  Permission denied")));
    }
    editor.set("default-directory", &directory).map(|()| directory)
}

/// Show the current buffer's directory, or with INSERT insert its name.
#[command(interactive = "P")]
fn pwd(editor: &Editor, insert: Flag) -> Result<Value> {
    let directory: Text = editor.get("default-directory")?;
    if insert { editor.call("insert", (directory,)) } else { editor.call("message", ("Directory %s", directory)) }
}

/// Return t if DIR is a directory with nothing in it.
#[function]
fn directory_empty_p(editor: &Editor, dir: FileName) -> Result<bool> {
    Ok(dir.is_directory(editor)? && dir.entries(editor)?.is_empty())
}

/// Return those of DIRS that exist or are in KEEP, and are not in REJECT.
#[function]
fn prune_directory_list(
    editor: &Editor,
    dirs: Vec<Value>,
    keep: Option<Value>,
    reject: Option<Value>,
) -> Result<Vec<Value>> {
    let mut kept = Vec::new();
    for dir in dirs {
        let is_in = |list| editor.call::<bool>("member", (&dir, list));
        if !is_in(&reject)? && (is_in(&keep)? || dir.is_string() && editor.call("file-directory-p", (&dir,))?) {
            kept.push(dir);
        }
    }
    Ok(kept)
}

/// Return the files under DIR whose own names match REGEXP: in each directory first what is in its subdirectories,
/// and then its files, in order. INCLUDE-DIRECTORIES also returns the directories that match.
/// PREDICATE is called with each subdirectory, and says whether to enter it; t passes over those that cannot be read.
/// FOLLOW-SYMLINKS enters symbolic links too.
#[function]
fn directory_files_recursively(
    editor: &Editor,
    dir: FileName,
    regexp: Regexp,
    include_directories: Flag,
    predicate: Option<Function>,
    follow_symlinks: Flag,
) -> Result<Vec<FileName>> {
    editor.checkpoint()?;
    let (mut deeper, mut own) = (Vec::new(), Vec::new());
    for name in dir.entries(editor)? {
        let (file, is_match) = (dir.entry(editor, &name)?, matches_name(editor, &regexp, &name)?);
        if !file.is_directory(editor)? {
            own.extend(is_match.then_some(file));
            continue;
        }
        let (regexp, inner) = (regexp.clone(), predicate.clone());
        let enter =
            || directory_files_recursively(editor, file.clone(), regexp, include_directories, inner, follow_symlinks);
        match &predicate {
            _ if !follow_symlinks && file.link_target(editor)?.is_some() => {}
            Some(test) if test.is_symbol("t") => {
                deeper.extend(editor.attempt("file-error", enter)?.unwrap_or_default())
            }
            Some(test) if !test.call::<bool>(editor, (&file,))? => {}
            _ => deeper.extend(enter()?),
        }
        deeper.extend((include_directories && is_match).then_some(file));
    }
    Ok([deeper, own].concat())
}

/// Copy DIRECTORY and all that is in it to NEWNAME, or into NEWNAME if that ends in a slash.
/// KEEP-TIME gives the copies the times of the originals. PARENTS makes the directories above NEWNAME.
/// COPY-CONTENTS copies what DIRECTORY holds straight into NEWNAME.
#[command(interactive = "DCopy directory: \nGCopy directory to: \nP\np")]
fn copy_directory(
    editor: &Editor,
    directory: FileName,
    newname: FileName,
    keep_time: Flag,
    parents: Flag,
    copy_contents: Flag,
) -> Result<()> {
    for name in [&directory, &newname] {
        let arguments = (&directory, &newname, keep_time, parents, copy_contents);
        if name.delegate::<()>(editor, "copy-directory", arguments)?.is_some() {
            return Ok(());
        }
    }
    let (source, mut target) = (directory.expand(editor)?.as_file(editor)?, newname.expand(editor)?);
    if editor.call("file-in-directory-p", (&target, &source))? {
        return Err(Error::new(format!("Cannot copy ‘{directory}’ into its subdirectory ‘{newname}’")));
    }
    if editor.call("directory-name-p", (&newname,))? && !copy_contents {
        target = target.entry(editor, source.last_part(editor)?)?;
    }
    if let Some(link) = source.link_target(editor)?
        && COPY_DIRECTORY_CREATE_SYMLINK.get(editor)?
    {
        return editor.run("make-symbolic-link", (link, target.as_file(editor)?, true));
    }
    let entries = source.entries(editor)?;
    if !target.is_directory(editor)? {
        editor.run("make-directory", (&target, parents))?;
    }
    for name in entries {
        editor.checkpoint()?;
        let (from, to) = (source.entry(editor, &name)?, target.entry(editor, &name)?);
        match from.link_target(editor)? {
            Some(link) => editor.run("make-symbolic-link", (link, to, true))?,
            None if from.is_directory(editor)? => copy_directory(editor, from, to, keep_time, parents, true)?,
            None => editor.run("copy-file", (from, to, true, keep_time))?,
        }
    }
    editor.run("set-file-modes", (&target, source.modes(editor)?))?;
    let time = editor.call::<Value>("file-attributes", (source,))?.nth(5);
    if keep_time { editor.run("set-file-times", (target, time)) } else { Ok(()) }
}

/// Insert what `insert-directory-program' says of FILE, given SWITCHES, a string or a list of them.
/// WILDCARD lists the files that FILE matches. FULL-DIRECTORY-P lists what is in the directory FILE.
#[function]
fn insert_directory(
    editor: &Editor,
    file: FileName,
    switches: Value,
    wildcard: Flag,
    full_directory_p: Flag,
) -> Result<()> {
    let whole = file.expand(editor)?;
    if whole.delegate::<()>(editor, "insert-directory", (&file, &switches, wildcard, full_directory_p))?.is_some() {
        return Ok(());
    }
    let mut words: Vec<Value> = if switches.is_string() {
        editor.call("split-string-and-unquote", (switches,))?
    } else {
        switches.to(editor)?
    };
    words.extend((!wildcard && !full_directory_p).then(|| "-d".into_lisp(editor)));
    words.push("--".into_lisp(editor));
    let directory = if wildcard { whole.directory(editor)? } else { editor.default_directory()? };
    let status: Value = editor.with_binding("default-directory", directory, || {
        let names = match wildcard {
            true => super::wildcards::file_expand_wildcards(editor, whole.last_part(editor)?, false, false)?,
            false if full_directory_p => vec![whole.as_directory(editor)?],
            false => vec![if file.to_bytes().starts_with(b"~") { whole.clone() } else { file.clone() }],
        };
        if names.is_empty() {
            return Ok(Value::NIL);
        }
        words.extend(names.into_iter().map(|name| name.into_lisp(editor)));
        editor.call("apply", (sym("call-process"), INSERT_DIRECTORY_PROGRAM.get(editor)?, (), true, (), words))
    })?;
    match status.as_integer() {
        Some(0 | 1) => Ok(()),
        _ => Err(Error::signal(editor, "file-error", ("Listing directory failed", file))),
    }
}

/// Show the files in DIRNAME, which may have wildcards. VERBOSE shows their sizes, owners and times too.
#[command(interactive = "GList directory: \nP", keys = ["C-x C-d"])]
fn list_directory(editor: &Editor, dirname: FileName, verbose: Flag) -> Result<()> {
    let switches =
        if verbose { &LIST_DIRECTORY_VERBOSE_SWITCHES } else { &LIST_DIRECTORY_BRIEF_SWITCHES }.get(editor)?;
    let (name, buffer) = (dirname.expand(editor)?, editor.buffer_named("*Directory*")?);
    let is_directory = name.is_directory(editor)?;
    editor.with_buffer(&buffer, || {
        editor.run("special-mode", ())?;
        editor.set(
            "default-directory",
            if is_directory { name.as_directory(editor)? } else { name.directory(editor)? },
        )?;
        editor.ignoring_read_only(|| {
            editor.run("erase-buffer", ())?;
            editor.insert(format!("Directory {name}\n"))?;
            editor.run("insert-directory", (&name, switches, !is_directory, is_directory))
        })?;
        editor.goto(editor.start());
        editor.run("set-buffer-modified-p", ((),))
    })?;
    editor.display_buffer(&buffer).map(drop)
}
