//! What can be asked about files and users.

use std::ffi::{CStr, CString};
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;

use rustix::fs::Access;
use tenon_lisp::prelude::*;

use super::{FileName, time_list};

/// An entry of the system's user database.
pub(super) struct User {
    pub login: Text,
    pub full_name: Text,
    pub home: Text,
}

impl User {
    pub fn current() -> Option<User> {
        User::with_id(rustix::process::geteuid().as_raw())
    }

    fn with_id(id: u32) -> Option<User> {
        // SAFETY: `getpwuid` gives null or an entry, which is copied before anything else can ask for one.
        unsafe { User::copy(libc::getpwuid(id)) }
    }

    pub fn named(login: &[u8]) -> Option<User> {
        let login = CString::new(login).ok()?;
        // SAFETY: as in `with_id`; the name is a C string.
        unsafe { User::copy(libc::getpwnam(login.as_ptr())) }
    }

    /// # Safety
    /// `entry` must be null or point to an entry whose strings are valid or null.
    unsafe fn copy(entry: *const libc::passwd) -> Option<User> {
        // SAFETY: the caller vouches for the entry and its strings.
        unsafe {
            let text = |field: *const libc::c_char| {
                Text::from_external(if field.is_null() { b"" } else { CStr::from_ptr(field).to_bytes() }).narrowed()
            };
            entry.as_ref().map(|entry| User {
                login: text(entry.pw_name),
                full_name: text(entry.pw_gecos),
                home: text(entry.pw_dir),
            })
        }
    }
}

/// Return the login name of the user with UID; by default $LOGNAME, $USER or that of this process.
#[primitive]
fn user_login_name(uid: Option<usize>) -> Option<Text> {
    let named = || std::env::var_os("LOGNAME").or_else(|| std::env::var_os("USER")).map(Text::from_os_str);
    uid.map_or_else(
        || named().or_else(user_real_login_name),
        |uid| Some(User::with_id(u32::try_from(uid).ok()?)?.login),
    )
}

/// Return the login name of the user who runs this process.
#[primitive]
fn user_real_login_name() -> Option<Text> {
    User::current().map(|user| user.login)
}

/// Return the full name of the user with UID, a number or login name; by default $NAME or that of this process.
#[primitive]
fn user_full_name(uid: OrNil) -> Result<Option<String>> {
    let user = match uid.as_string() {
        Some(login) => User::named(login.text().bytes()),
        None if uid.is_true() => u32::try_from(uid.to::<usize>()?).ok().and_then(User::with_id),
        None if let Ok(name) = std::env::var("NAME") => return Ok(Some(name)),
        None => User::current(),
    };
    Ok(user.and_then(|user| user.full_name.to_string().split(',').next().map(str::to_owned)))
}

/// Return the effective user ID of this process.
#[primitive(alias = "user-real-uid")]
fn user_uid() -> u32 {
    rustix::process::geteuid().as_raw()
}

/// Return the effective group ID of this process.
#[primitive(alias = "group-real-gid")]
fn group_gid() -> u32 {
    rustix::process::getegid().as_raw()
}

fn allows(path: &std::path::Path, access: Access) -> bool {
    rustix::fs::access(path, access).is_ok()
}

/// Return t if the file FILENAME exists.
#[primitive]
fn file_exists_p(filename: FileName) -> bool {
    filename.path.exists()
}

/// Return t if the file FILENAME exists and can be read.
#[primitive]
fn file_readable_p(filename: FileName) -> bool {
    allows(&filename.path, Access::READ_OK)
}

/// Return t if the file FILENAME can be run, or searched if it is a directory.
#[primitive]
fn file_executable_p(filename: FileName) -> bool {
    allows(&filename.path, Access::EXEC_OK)
}

/// Return t if the file FILENAME can be written or created.
#[primitive]
fn file_writable_p(filename: FileName) -> bool {
    match filename.path.exists() {
        true => allows(&filename.path, Access::WRITE_OK),
        false => filename
            .path
            .parent()
            .is_some_and(|parent| parent.is_dir() && allows(parent, Access::WRITE_OK | Access::EXEC_OK)),
    }
}

/// Return t if FILENAME is a directory, or a link to one.
#[primitive]
fn file_directory_p(filename: FileName) -> bool {
    filename.path.is_dir()
}

/// Return t if FILENAME is a directory whose files can be opened.
#[primitive]
fn file_accessible_directory_p(filename: FileName) -> bool {
    filename.path.is_dir() && allows(&filename.path, Access::EXEC_OK)
}

/// Return t if FILENAME is an ordinary file, or a link to one.
#[primitive]
fn file_regular_p(filename: FileName) -> bool {
    filename.path.is_file()
}

/// Return what FILENAME points to if it is a symbolic link, and otherwise nil.
#[primitive]
fn file_symlink_p(filename: FileName) -> Option<Text> {
    filename.path.read_link().ok().map(Text::from_os_str)
}

/// Return the permission bits of FILENAME, or nil if it does not exist. If FLAG is non-nil, do not follow a link.
#[primitive]
fn file_modes(filename: FileName, flag: Flag) -> Option<u32> {
    if flag { filename.path.symlink_metadata() } else { filename.path.metadata() }
        .ok()
        .map(|found| found.mode() & 0o7777)
}

/// Return t if FILE1 exists, and was changed after FILE2 or that does not exist.
#[primitive]
fn file_newer_than_file_p(file1: FileName, file2: FileName) -> bool {
    let modified = |file: FileName| file.path.metadata().and_then(|found| found.modified()).ok();
    modified(file1) > modified(file2)
}

fn mode_string(found: &Metadata) -> String {
    let kind = b"?pc?d?b?-?l?s???"[found.mode() as usize >> 12 & 15];
    let letter = |index: usize| {
        let (is_set, is_special) =
            (found.mode() & 0o400 >> index != 0, index % 3 == 2 && found.mode() & 0o4000 >> (index / 3) != 0);
        match (is_set, is_special) {
            (true, true) => b"sst"[index / 3],
            (false, true) => b"SST"[index / 3],
            (true, false) => b"rwx"[index % 3],
            (false, false) => b'-',
        }
    };
    std::iter::once(kind).chain((0..9).map(letter)).map(char::from).collect()
}

/// Return a list of the attributes of FILENAME, or nil if it does not exist. They are: t for a directory or the target
/// of a link; the number of links; the owner; the group; the times of access, modification and status change; the
/// size; the modes as `ls' shows them; t; the inode; and the device. ID-FORMAT `string' gives the owner by name.
#[primitive]
fn file_attributes(filename: FileName, id_format: OrNil) -> Option<Value> {
    let found = filename.path.symlink_metadata().ok()?;
    let by_name = *id_format == sym!("string");
    let id = |number: u32, name: Option<Text>| {
        if by_name { name.unwrap_or_else(|| number.to_string().into()).into() } else { Value::from(number) }
    };
    Some(list![
        if found.is_dir() { T } else { file_symlink_p(filename).into() },
        found.nlink(),
        id(found.uid(), by_name.then(|| user_login_name(Some(found.uid() as usize))).flatten()),
        id(found.gid(), None),
        time_list(found.atime(), found.atime_nsec()),
        time_list(found.mtime(), found.mtime_nsec()),
        time_list(found.ctime(), found.ctime_nsec()),
        found.size(),
        mode_string(&found),
        T,
        found.ino(),
        found.dev(),
    ])
}

/// Return the names of the files in DIRECTORY, sorted unless NOSORT is non-nil.
/// FULL makes them absolute. MATCH is a regexp that they must match, and COUNT the most to return.
#[primitive]
fn directory_files(
    directory: FileName,
    full: Flag,
    r#match: Option<&Str>,
    nosort: Flag,
    count: Option<usize>,
) -> Result<Vec<Text>> {
    let entries = directory.check("Opening directory", directory.path.read_dir())?.map_while(std::io::Result::ok);
    let mut names = Vec::new();
    for name in [".".into(), "..".into()].into_iter().chain(entries.map(|entry| entry.file_name())) {
        let matches = |regexp| {
            tenon_lisp::text::case::CASE_FOLD_SEARCH
                .while_bound(NIL, || call!("string-match-p", regexp, Text::from_os_str(&name)))
        };
        if r#match.map_or(Ok(T), matches)?.is_true() && count != Some(names.len()) {
            names.push(if full { Text::from_os_str(directory.path.join(name)) } else { Text::from_os_str(name) });
        }
    }
    if !nosort {
        names.sort_by(tenon_lisp::primitives::strings::order);
    }
    Ok(names)
}
