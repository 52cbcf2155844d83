//! File names as strings.

use std::os::unix::fs::MetadataExt;

use tenon_lisp::prelude::*;

use super::attributes::User;

variables! {
    /// The directory that relative file names start from. It ends with a slash.
    pub static DEFAULT_DIRECTORY: PerBuffer("default-directory") = NIL;
    /// The directory for temporary files.
    static TEMPORARY_FILE_DIRECTORY: Global("temporary-file-directory") = as_directory(Text::from_os_str(std::env::temp_dir()));
    /// The environment of subprocesses, as strings NAME=VALUE. The first for a name counts; a bare NAME unsets it.
    pub static PROCESS_ENVIRONMENT: Global("process-environment") = inherited_environment();
}

fn inherited_environment() -> Value {
    std::env::vars_os().map(|(name, value)| Text::from_os_str([name, value].join("=".as_ref()))).collect()
}

pub(crate) fn initialize() {
    // $PWD is the name that the user knows, which may go through symbolic links.
    let identity = |path: &std::path::Path| path.metadata().ok().map(|found| (found.dev(), found.ino()));
    let named = std::env::var_os("PWD")
        .map(std::path::PathBuf::from)
        .filter(|pwd| pwd.is_absolute() && identity(pwd) == identity(".".as_ref()));
    let directory = named.or_else(|| std::env::current_dir().ok()).unwrap_or_else(|| "/".into());
    DEFAULT_DIRECTORY.set(as_directory(Text::from_os_str(directory)));
}

/// Return the value of the environment variable VARIABLE in `process-environment', or nil.
#[primitive]
pub fn getenv(variable: &Str, _frame: OrNil) -> Option<Text> {
    let name = variable.text();
    PROCESS_ENVIRONMENT.get().iter().find_map(|entry| {
        let entry = entry.as_string()?.text();
        match entry.bytes().strip_prefix(name.bytes())? {
            [] => Some(None),
            [b'=', ..] => Some(Some(entry.slice(name.len() + 1..entry.len()))),
            _ => None,
        }
    })?
}

fn from_bytes(bytes: &[u8]) -> Text {
    Text::from_external(bytes).narrowed()
}

fn as_directory(mut name: Text) -> Text {
    if !name.bytes().ends_with(b"/") {
        name.push_str(if name.is_empty() { "./" } else { "/" });
    }
    name
}

/// `name` with a leading `~` or `~USER` replaced, if it has one that stands for a home directory.
fn expand_home(name: &[u8]) -> Option<Vec<u8>> {
    let rest = name.strip_prefix(b"~")?;
    let (user, rest) = rest.split_at(memchr::memchr(b'/', rest).unwrap_or(rest.len()));
    let home = match user {
        [] => getenv(&Str::from_text("HOME".into()), &NIL)
            .or_else(|| User::current().map(|user| user.home))
            .unwrap_or_default(),
        _ => User::named(user)?.home,
    };
    Some([b"/", &*home.to_external(), rest].concat().split_off(usize::from(home.bytes().starts_with(b"/"))))
}

fn absolute(name: &[u8], base: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    expand_home(name)
        .unwrap_or_else(|| if name.starts_with(b"/") { name.to_vec() } else { [&base(), &b"/"[..], name].concat() })
}

/// Return NAME as an absolute name without . and .. parts, starting from DEFAULT-DIRECTORY or `default-directory'.
#[primitive]
pub fn expand_file_name(name: &Str, default_directory: Option<&Value>) -> Result<Text> {
    let bytes_of = |value: &Value| value.as_string().map(|string| string.text().to_external().into_owned());
    let buffer_directory = || absolute(&bytes_of(&DEFAULT_DIRECTORY.get()).unwrap_or_default(), Vec::new);
    let name = name.text().to_external().into_owned();
    let path = absolute(&name, || {
        default_directory.and_then(bytes_of).map_or_else(buffer_directory, |base| absolute(&base, buffer_directory))
    });
    let mut parts: Vec<&[u8]> = Vec::new();
    for part in path.split(|&byte| byte == b'/') {
        match part {
            b"" | b"." => {}
            b".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    let slash: &[u8] = if name.ends_with(b"/") && !parts.is_empty() { b"/" } else { b"" };
    Ok(from_bytes(&[b"/", &*parts.join(&b'/'), slash].concat()))
}

/// The number of characters up to and including the last slash.
fn directory_length(name: &Text) -> usize {
    memchr::memrchr(b'/', name.bytes()).map_or(0, |slash| name.count_chars(0..slash + 1))
}

/// Return the part of FILENAME up to and including its last slash, or nil if it has none.
#[primitive]
fn file_name_directory(filename: &Str) -> Option<Text> {
    Some(filename.slice(0..directory_length(&filename.text())).without_properties())
        .filter(|directory| !directory.is_empty())
}

/// Return the part of FILENAME after its last slash.
#[primitive]
fn file_name_nondirectory(filename: &Str) -> Text {
    filename.slice(directory_length(&filename.text())..filename.len()).without_properties()
}

/// Return FILE with a slash at its end.
#[primitive]
fn file_name_as_directory(file: &Str) -> Text {
    as_directory(file.text().clone().without_properties())
}

/// Return DIRECTORY without the slashes at its end.
#[primitive]
fn directory_file_name(directory: &Str) -> Text {
    let slashes = directory.text().bytes().iter().skip(1).rev().take_while(|&&byte| byte == b'/').count();
    directory.slice(0..directory.len() - slashes).without_properties()
}

/// Return t if NAME ends with a slash.
#[primitive]
fn directory_name_p(name: &Str) -> bool {
    name.text().bytes().ends_with(b"/")
}

/// Return t if FILENAME starts with a slash, or with a ~ that stands for a home directory.
#[primitive]
fn file_name_absolute_p(filename: &Str) -> bool {
    filename.text().bytes().starts_with(b"/") || expand_home(&filename.text().to_external()).is_some()
}

/// Join DIRECTORY and COMPONENTS with slashes, leaving out any that are nil or empty.
#[primitive]
fn file_name_concat(directory: &Value, components: &[Value]) -> Result<Text> {
    let mut name = Text::default();
    for part in std::iter::once(directory).chain(components) {
        if let Some(part) = part.to::<Option<&Str>>()?.filter(|part| !part.is_empty()) {
            name = if name.is_empty() { name } else { as_directory(name) };
            name.push_text(&part.text());
        }
    }
    Ok(name)
}

/// Return FILENAME with each $NAME or ${NAME} that is set replaced by its value, and $$ by $.
/// Anything before a // or /~ is dropped, so that one can start a name afresh in the minibuffer.
#[primitive]
fn substitute_in_file_name(filename: &Str) -> Text {
    let (source, mut name) = (filename.text().to_external().into_owned(), Vec::new());
    let mut rest = &source[..];
    while let Some(dollar) = memchr::memchr(b'$', rest) {
        name.extend_from_slice(&rest[..dollar]);
        rest = &rest[dollar + 1..];
        let (variable, length) = match (rest.first(), memchr::memchr(b'}', rest)) {
            (Some(b'{'), Some(close)) => (&rest[1..close], close + 1),
            _ => rest
                .iter()
                .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
                .fold((&rest[..0], 0), |(_, n), _| (&rest[..=n], n + 1)),
        };
        let value = getenv(&Str::from_text(from_bytes(variable)), &NIL);
        name.extend_from_slice(&value.as_ref().map_or(b"$".into(), Text::to_external));
        rest = &rest[if value.is_some() { length } else { usize::from(rest.starts_with(b"$")) }..];
    }
    name.extend_from_slice(rest);
    let starts_afresh = |&at: &usize| name[at - 1] == b'/' && (name[at] == b'/' || expand_home(&name[at..]).is_some());
    from_bytes(&name[(1..name.len()).rev().find(starts_afresh).unwrap_or(0)..])
}

/// Return the absolute name of FILENAME with every symbolic link in it resolved.
#[primitive]
fn file_truename(filename: super::FileName) -> Result<Text> {
    let target = filename.check("Resolving symbolic links", super::safe_write::final_target(&filename.path))?;
    // The file, and some of the directories above it, may not exist.
    let resolved =
        target.ancestors().find_map(|known| Some((known.canonicalize().ok()?, target.strip_prefix(known).ok()?)));
    let name = resolved
        .map_or(target.clone(), |(known, rest)| if rest.as_os_str().is_empty() { known } else { known.join(rest) });
    Ok(if filename.name.bytes().ends_with(b"/") {
        as_directory(Text::from_os_str(name))
    } else {
        Text::from_os_str(name)
    })
}
