//! Files as such, apart from any buffer: links, ownership, temporary files and quoted names.

mod directories;
mod modes;
pub mod sizes;
mod trash;
pub mod wildcards;

use std::collections::HashMap;

use tenon_plugin_api::prelude::*;

/// As many links as Linux follows.
const LINK_LIMIT: usize = 40;

static LAST_SEEN: State<HashMap<String, String>> = State::global();

/// Return the number of names that the file FILENAME has, or nil if it does not exist.
#[function]
pub fn file_nlinks(editor: &Editor, filename: FileName) -> Result<Option<u64>> {
    editor.call::<Value>("file-attributes", (filename,))?.nth(1).to(editor)
}

/// Return what FILENAME leads to by symbolic links, following at most LIMIT. Its directories are left as they are.
#[function]
fn file_chase_links(editor: &Editor, filename: FileName, limit: Option<usize>) -> Result<FileName> {
    let mut file = filename.clone();
    for count in 0..=LINK_LIMIT {
        let Some(target) = file.link_target(editor)?.filter(|_| limit != Some(count)) else { return Ok(file) };
        let directory = file.directory(editor)?;
        let climbs = target.to_path().starts_with("..");
        file = match target.to_path().is_absolute() {
            true => target,
            false => {
                if climbs { directory.truename(editor)? } else { directory }.entry(editor, target)?.expand(editor)?
            }
        };
    }
    Err(Error::new(format!("Apparent cycle of symbolic links for {filename}")))
}

/// Return t if FILE would have the same owner were it deleted and made anew; with GROUP, the same group too.
#[function]
fn file_ownership_preserved_p(editor: &Editor, file: FileName, group: Flag) -> Result<bool> {
    if let Some(answer) = file.delegate(editor, "file-ownership-preserved-p", (&file, group))? {
        return Ok(answer);
    }
    let attributes: Value = editor.call("file-attributes", (file, sym("integer")))?;
    let is_ours = |index, function| Ok::<_, Error>(attributes.nth(index) == editor.call(function, ())?);
    Ok(attributes.is_nil() || is_ours(2, "user-uid")? && (!group || is_ours(3, "group-gid")?))
}

/// Return t if the size or time of FILE is not what it was at the last call with the same TAG.
#[function]
fn file_has_changed_p(editor: &Editor, file: FileName, tag: Option<Value>) -> Result<bool> {
    let file = file.expand(editor)?.as_file(editor)?;
    let attributes: Value = editor.call("file-attributes", (&file,))?;
    let (key, state) = (editor.print((tag, file))?, editor.print((attributes.nth(5), attributes.nth(7)))?);
    let before = LAST_SEEN.update(editor, |seen| seen.insert(key, state.clone()))?;
    Ok(before.map_or(attributes.is_true(), |before| before != state))
}

/// Return the name of a temporary local copy of FILE, or nil if other programs can read FILE itself.
#[function]
fn file_local_copy(editor: &Editor, file: FileName) -> Result<Value> {
    Ok(file.delegate(editor, "file-local-copy", (&file,))?.unwrap_or_default())
}

/// Return the directory for temporary files on the machine of `default-directory'.
#[function]
fn temporary_file_directory(editor: &Editor) -> Result<Value> {
    let handled = editor.default_directory()?.delegate(editor, "temporary-file-directory", ())?;
    handled.map_or_else(|| editor.get("temporary-file-directory"), Ok)
}

/// Like `make-temp-file' with PREFIX, DIR-FLAG and SUFFIX, but on the machine of `default-directory'.
#[function]
fn make_nearby_temp_file(editor: &Editor, prefix: Text, dir_flag: Flag, suffix: Option<Text>) -> Result<Value> {
    let arguments = (&prefix, dir_flag, &suffix);
    let handled = editor.default_directory()?.delegate(editor, "make-nearby-temp-file", arguments)?;
    handled.map_or_else(|| editor.call("make-temp-file", arguments), Ok)
}

/// Return the directories in which programs are found on the machine of `default-directory'.
#[function]
fn exec_path(editor: &Editor) -> Result<Value> {
    editor.default_directory()?.delegate(editor, "exec-path", ())?.map_or_else(|| editor.get("exec-path"), Ok)
}

/// Make the empty file FILENAME. PARENTS makes its directories too, and lets it replace a file that exists.
#[command(interactive = "FCreate empty file: \np")]
fn make_empty_file(editor: &Editor, filename: FileName, parents: Flag) -> Result<()> {
    if filename.exists(editor)? && (!parents || editor.is_called_interactively()?) {
        return Err(Error::signal(editor, "file-already-exists", ("File exists", filename)));
    }
    if parents {
        editor.run("make-directory", (filename.directory(editor)?, true))?;
    }
    editor.run("write-region", ("", (), filename, (), 0))
}
