//! Telling apart the buffers of files that have the same name.

use tenon_plugin_api::prelude::*;

/// Telling apart the buffers of files that have the same name.
#[group(parent = "files")]
static UNIQUIFY: Group = Group::new();

/// How the buffer of /a/b/name is called when its name is not enough: `forward' gives a/b/name, `reverse'
/// name\b\a, `post-forward' name|a/b and `post-forward-angle-brackets' name<a/b>. nil adds a number.
/// A function is called with the name and the list of directories.
#[option(
    group = "uniquify",
    custom_type = "(choice (const forward) (const reverse) (const post-forward) (const post-forward-angle-brackets) \
                   (const nil) function)"
)]
static UNIQUIFY_BUFFER_NAME_STYLE: Variable<Value> = Variable::new("'post-forward-angle-brackets");

/// What the styles `reverse' and `post-forward' put before a directory, or nil for their own.
#[option(group = "uniquify")]
static UNIQUIFY_SEPARATOR: Variable<Option<String>> = Variable::new(None);

/// Non-nil means that killing a buffer shortens the names of those that it was told apart from.
#[option(group = "uniquify")]
static UNIQUIFY_AFTER_KILL_BUFFER_P: Variable<bool> = Variable::new(true);

/// A regexp for the names of the buffers that are never renamed, or nil.
#[option(group = "uniquify")]
static UNIQUIFY_IGNORE_BUFFERS_RE: Variable<Option<Regexp>> = Variable::new(None);

/// How many directories a buffer's name has at least.
#[option(group = "uniquify")]
static UNIQUIFY_MIN_DIR_CONTENT: Variable<usize> = Variable::new(0);

/// Non-nil means that the last directories are left out if all the files have them in common.
#[option(group = "uniquify")]
static UNIQUIFY_STRIP_COMMON_SUFFIX: Variable<bool> = Variable::new(true);

/// Non-nil means that the name of a directory's buffer ends in a slash.
#[option(group = "uniquify")]
static UNIQUIFY_TRAILING_SEPARATOR_P: Variable<bool> = Variable::new(false);

/// A function that turns a file's directory into the one that its buffer is named after.
#[option(group = "uniquify")]
static UNIQUIFY_DIRNAME_TRANSFORM: Variable<Function> = Variable::new("identity");

/// The list (BASE DIRECTORY NAME) from which the buffer was given NAME, or nil.
#[variable(permanent)]
static UNIQUIFY_MANAGED: Variable<Value> = Variable::new("nil");

/// For each of `directories`, the fewest of its last parts that tell it from the others.
fn distinguish<'a>(directories: &[Vec<&'a str>], least: usize, strips_suffix: bool) -> Vec<Vec<&'a str>> {
    let mut all: Vec<&[&str]> = directories.iter().map(Vec::as_slice).collect();
    while strips_suffix && all.len() > 1 && all.iter().all(|parts| !parts.is_empty() && parts.last() == all[0].last()) {
        all.iter_mut().for_each(|parts| *parts = &parts[..parts.len() - 1]);
    }
    let tail = |parts: &[&'a str], depth: usize| parts[parts.len().saturating_sub(depth)..].to_vec();
    let shortest = |own: &[&'a str]| {
        let is_unique =
            |depth: &usize| all.iter().filter(|other| tail(other, *depth) == tail(own, *depth)).count() == 1;
        tail(own, (least..own.len()).find(is_unique).unwrap_or(own.len()))
    };
    all.iter().map(|own| shortest(own)).collect()
}

fn compose(editor: &Editor, base: &Text, parts: Vec<&str>) -> Result<Text> {
    let style = UNIQUIFY_BUFFER_NAME_STYLE.get(editor)?;
    let separator = |own: &str| Ok::<_, Error>(UNIQUIFY_SEPARATOR.get(editor)?.unwrap_or_else(|| own.into()));
    match editor.print(&style)?.as_str() {
        _ if parts.is_empty() => Ok(base.clone()),
        "forward" => editor.concat((parts.join("/"), "/", base)),
        "post-forward" => editor.concat((base, separator("|")?, parts.join("/"))),
        "post-forward-angle-brackets" => editor.concat((base, "<", parts.join("/"), ">")),
        "reverse" => {
            let separator = separator("\\")?;
            editor.concat((base, &separator, parts.into_iter().rev().collect::<Vec<_>>().join(&separator)))
        }
        _ => editor.funcall(&style, (base, parts)),
    }
}

/// What the current buffer's name was made from, unless the user has given it another since.
fn origin(editor: &Editor, buffer: &Buffer) -> Result<Option<(Text, Text)>> {
    let record: Value = buffer.get(editor, "uniquify-managed")?;
    let is_current = record.is_cons() && editor.equal(&record.nth(2), &buffer.name(editor)?.into_lisp(editor))?;
    is_current.then(|| Ok((record.car().to(editor)?, record.nth(1).to(editor)?))).transpose()
}

/// Renames the current buffer, which is left without an origin so that `uniquify--rename-buffer` does nothing more.
fn set_name(editor: &Editor, wanted: &Text) -> Result<()> {
    UNIQUIFY_MANAGED.set(editor, Value::NIL)?;
    let name: Text = editor.call("generate-new-buffer-name", (wanted, editor.current_buffer()?.name(editor)?))?;
    editor.run("rename-buffer", (name,))
}

/// Names afresh all the buffers that would like to be called `base`.
fn rationalize(editor: &Editor, base: &Text) -> Result<()> {
    let mut rivals = Vec::new();
    for buffer in editor.buffers()? {
        if let Some((own, directory)) = origin(editor, &buffer)?
            && editor.equal(&own, base)?
        {
            rivals.push((buffer, directory.to_string(), directory));
        }
    }
    let parts: Vec<Vec<_>> =
        rivals.iter().map(|(_, directory, _)| directory.split('/').filter(|part| !part.is_empty()).collect()).collect();
    let (least, strips) = (UNIQUIFY_MIN_DIR_CONTENT.get(editor)?, UNIQUIFY_STRIP_COMMON_SUFFIX.get(editor)?);
    for ((buffer, _, directory), parts) in rivals.iter().zip(distinguish(&parts, least, strips)) {
        let wanted = compose(editor, base, parts)?;
        editor.with_buffer(buffer, || {
            if editor.find_buffer(&wanted)?.is_none() {
                set_name(editor, &wanted)?;
            }
            UNIQUIFY_MANAGED.set(editor, editor.list((base, directory, buffer.name(editor)?)))
        })?;
    }
    Ok(())
}

/// The name that the buffer of `file` has if no other wants it.
pub fn base_name(editor: &Editor, file: &FileName) -> Result<Text> {
    let last = file.as_file(editor)?.last_part(editor)?;
    let has_slash = UNIQUIFY_TRAILING_SEPARATOR_P.get(editor)? && file.is_directory(editor)?;
    match last.to_bytes().first() {
        None => file.to(editor),
        // A buffer whose name starts with a space is hidden, and has no undo.
        Some(b' ') => editor.concat(("|", last)),
        Some(_) => editor.concat((last, has_slash.then_some("/"))),
    }
}

/// Keeps the current buffer, which is for `file`, apart from the others that would like to be called `base`.
pub fn manage(editor: &Editor, base: &Text, file: &FileName) -> Result<()> {
    let is_ignored =
        UNIQUIFY_IGNORE_BUFFERS_RE.get(editor)?.map_or(Ok(false), |regexp| editor.is_match(regexp, base))?;
    if is_ignored || UNIQUIFY_BUFFER_NAME_STYLE.get(editor)?.is_nil() {
        return Ok(());
    }
    let directory = file.expand(editor)?.as_file(editor)?.directory(editor)?;
    let directory: Text = UNIQUIFY_DIRNAME_TRANSFORM.get(editor)?.call(editor, (directory,))?;
    UNIQUIFY_MANAGED.set(editor, editor.list((base, directory, editor.current_buffer()?.name(editor)?)))?;
    rationalize(editor, base)
}

/// Names the current buffer after its new `file`.
pub fn rename(editor: &Editor, file: &FileName) -> Result<()> {
    let (old, base) = (uniquify_buffer_base_name(editor)?, base_name(editor, file)?);
    UNIQUIFY_MANAGED.set(editor, Value::NIL)?;
    set_name(editor, &base)?;
    manage(editor, &base, file)?;
    old.map_or(Ok(()), |old| rationalize(editor, &old))
}

/// Call RENAME with NEWNAME and UNIQUE, and name afresh the buffers that shared the old name or share the new one.
#[function(name = "uniquify--rename-buffer")]
fn rename_buffer(editor: &Editor, rename: Function, newname: Value, unique: Flag) -> Result<Option<Text>> {
    let old = uniquify_buffer_base_name(editor)?;
    rename.call::<Value>(editor, (&newname, unique))?;
    if let Some(old) = old {
        UNIQUIFY_MANAGED.set(editor, Value::NIL)?;
        rationalize(editor, &old)?;
    }
    if unique && let Some(file) = editor.visited_file()? {
        manage(editor, &newname.to(editor)?, &file)?;
    }
    editor.current_buffer()?.name(editor)
}

/// Return the name of the current buffer without the directories that tell it apart, or nil if it was not so named.
#[function]
fn uniquify_buffer_base_name(editor: &Editor) -> Result<Option<Text>> {
    Ok(origin(editor, &editor.current_buffer()?)?.map(|(base, _)| base))
}

/// Shorten the names of the buffers that the current one, which is being killed, was told apart from.
#[function]
fn uniquify_kill_buffer_function(editor: &Editor) -> Result<()> {
    match uniquify_buffer_base_name(editor)? {
        Some(base)
            if UNIQUIFY_AFTER_KILL_BUFFER_P.get(editor)? && UNIQUIFY_BUFFER_NAME_STYLE.get(editor)?.is_true() =>
        {
            UNIQUIFY_MANAGED.set(editor, Value::NIL)?;
            rationalize(editor, &base)
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    fn distinguish(directories: &[&str], least: usize, strips_suffix: bool) -> Vec<String> {
        let parts: Vec<Vec<_>> = directories.iter().map(|directory| directory.split('/').collect()).collect();
        super::distinguish(&parts, least, strips_suffix).iter().map(|parts| parts.join("/")).collect()
    }

    #[test]
    fn each_name_has_as_few_directories_as_tell_it_apart() {
        assert_eq!(distinguish(&["h/a/src"], 0, true), [""]);
        assert_eq!(distinguish(&["h/a/src"], 1, true), ["src"]);
        assert_eq!(distinguish(&["h/a/src", "h/b/src"], 0, true), ["a", "b"]);
        assert_eq!(distinguish(&["h/a/src", "h/b/src"], 0, false), ["a/src", "b/src"]);
        assert_eq!(distinguish(&["h/a/src", "h/b/src", "h/b/lib"], 0, true), ["a/src", "b/src", "lib"]);
        assert_eq!(distinguish(&["h/a", "h/a"], 0, true), ["", ""]);
    }
}
