//! Making, moving and deleting files.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::PermissionsExt;

use tenon_lisp::prelude::*;

use super::FileName;
use super::safe_write::{self, Durability};

/// The name that `file` gets at `destination`, which may name the directory to put it in.
fn destination_for(file: &FileName, destination: FileName, may_exist: bool) -> Result<FileName> {
    let path = match file.path.file_name().filter(|_| destination.name.bytes().ends_with(b"/")) {
        Some(name) => destination.path.join(name),
        None => destination.path,
    };
    if !may_exist && path.symlink_metadata().is_ok() {
        return Err(signal!("file-already-exists", "File already exists", Text::from_os_str(path)));
    }
    Ok(FileName { name: Text::from_os_str(&path), path })
}

/// Moves `file` to the trash if the user wants that in place of deletion, and says whether it did.
fn is_trashed(file: &FileName) -> Result<bool> {
    let is_wanted = symbol!("delete-by-moving-to-trash").value_or_nil().is_true();
    is_wanted.then(|| call!("move-file-to-trash", file.name.clone())).transpose().map(|_| is_wanted)
}

/// Delete the file FILENAME, if it exists. TRASH follows `delete-by-moving-to-trash'.
#[primitive(interactive = "fDelete file: \np")]
fn delete_file(filename: FileName, trash: Flag) -> Result<()> {
    if trash && is_trashed(&filename)? {
        return Ok(());
    }
    filename.check("Removing old name", fs::remove_file(&filename.path).or_else(ignoring(ErrorKind::NotFound)))
}

fn ignoring(kind: ErrorKind) -> impl Fn(io::Error) -> io::Result<()> {
    move |error| if error.kind() == kind { Ok(()) } else { Err(error) }
}

/// Make the directory DIR. With PARENTS, make those above it too, and return t if it already exists.
#[primitive(interactive = "GMake directory: ", alias = "mkdir")]
fn make_directory(dir: FileName, parents: Flag) -> Result<bool> {
    let existed = parents && dir.path.is_dir();
    dir.check("Creating directory", fs::DirBuilder::new().recursive(parents).create(&dir.path)).map(|()| existed)
}

/// Delete DIRECTORY, which must be empty unless RECURSIVE is non-nil. TRASH is as for `delete-file'.
#[primitive(interactive = "DDelete directory: ")]
fn delete_directory(directory: FileName, recursive: Flag, trash: Flag) -> Result<()> {
    let may_go = || recursive || directory.path.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    if trash && may_go() && is_trashed(&directory)? {
        return Ok(());
    }
    let removal = match recursive {
        true => fs::remove_dir_all(&directory.path).or_else(ignoring(ErrorKind::NotFound)),
        false => fs::remove_dir(&directory.path),
    };
    directory.check("Removing directory", removal)
}

/// Copy FILE to NEWNAME, or into it if that ends with a slash. It must not exist, unless OK-IF-ALREADY-EXISTS.
/// KEEP-TIME keeps the modification time. A new file gets the permissions of FILE, and with PRESERVE-PERMISSIONS so
/// does an old one.
#[primitive(interactive = "fCopy file: \nGCopy %s to file: ")]
fn copy_file(
    file: FileName,
    newname: FileName,
    ok_if_already_exists: Flag,
    keep_time: Flag,
    _preserve_uid_gid: Flag,
    preserve_permissions: Flag,
) -> Result<()> {
    let mut source = file.check("Opening input file", fs::File::open(&file.path))?;
    let (found, copy) =
        (file.check("Opening input file", source.metadata())?, destination_for(&file, newname, ok_if_already_exists)?);
    let takes_permissions = preserve_permissions || !copy.path.exists();
    let written = safe_write::replace(&copy.path, Durability::Cached, &mut |out| {
        if takes_permissions {
            out.set_permissions(found.permissions())?;
        }
        io::copy(&mut source, out)?;
        if keep_time { out.set_modified(found.modified()?) } else { Ok(()) }
    });
    copy.check("Copying file", written)
}

/// Give FILE the name NEWNAME, or move it there if that ends with a slash.
/// It must not exist, unless OK-IF-ALREADY-EXISTS is non-nil.
#[primitive(interactive = "fRename file: \nGRename %s to file: ")]
fn rename_file(file: FileName, newname: FileName, ok_if_already_exists: Flag) -> Result<()> {
    let new = destination_for(&file, newname, ok_if_already_exists)?;
    match fs::rename(&file.path, &new.path) {
        Err(error) if error.kind() == ErrorKind::CrossesDevices && file.path.is_file() => {
            copy_file(FileName { name: file.name.clone(), path: file.path.clone() }, new, true, true, false, true)?;
            delete_file(file, false)
        }
        result => file.check("Renaming", result),
    }
}

/// Makes a link called `name` to `target`, in the place of any file of that name if `may_exist`.
fn link(
    target: &FileName,
    name: FileName,
    may_exist: bool,
    make: impl Fn(&std::path::Path) -> io::Result<()>,
) -> Result<()> {
    let link = destination_for(target, name, may_exist)?;
    let removal = fs::remove_file(&link.path).or_else(ignoring(ErrorKind::NotFound));
    link.check("Making a link", removal.and_then(|()| make(&link.path)))
}

/// Give FILE the further name NEWNAME, which must not exist unless OK-IF-ALREADY-EXISTS is non-nil.
#[primitive(interactive = "fAdd name to file: \nGName to add to %s: ")]
fn add_name_to_file(file: FileName, newname: FileName, ok_if_already_exists: Flag) -> Result<()> {
    if file.path == newname.path {
        bail!("{} cannot be another name for itself", file.name);
    }
    link(&file, newname, ok_if_already_exists, |name| fs::hard_link(&file.path, name))
}

/// Make LINKNAME a symbolic link to TARGET. It must not exist, unless OK-IF-ALREADY-EXISTS is non-nil.
#[primitive(interactive = "GMake symbolic link to file: \nGMake symbolic link to file %s: ")]
fn make_symbolic_link(target: &Str, linkname: FileName, ok_if_already_exists: Flag) -> Result<()> {
    link(&target.value().to()?, linkname, ok_if_already_exists, |name| {
        std::os::unix::fs::symlink(target.text().to_os_string(), name)
    })
}

/// Set the permission bits of FILENAME to MODE.
#[primitive(alias = "chmod")]
fn set_file_modes(filename: FileName, mode: i64, _flag: Flag) -> Result<()> {
    filename.check("Doing chmod", fs::set_permissions(&filename.path, Permissions::from_mode(mode as u32 & 0o7777)))
}

/// Set the access and modification times of FILENAME to TIMESTAMP, by default now, and return t.
#[primitive]
fn set_file_times(filename: FileName, timestamp: OrNil, _flag: Flag) -> Result<bool> {
    let (tv_sec, tv_nsec) = if timestamp.is_nil() { (0, rustix::fs::UTIME_NOW) } else { super::time_parts(timestamp)? };
    let time = rustix::fs::Timespec { tv_sec, tv_nsec };
    let times = rustix::fs::Timestamps { last_access: time, last_modification: time };
    let result = rustix::fs::utimensat(rustix::fs::CWD, &filename.path, &times, rustix::fs::AtFlags::empty());
    filename.check("Setting file times", result.map_err(io::Error::from)).map(|()| true)
}

/// Return the permission bits that new files may get.
#[primitive]
fn default_file_modes() -> u32 {
    let mask = rustix::process::umask(rustix::fs::Mode::all());
    rustix::process::umask(mask);
    !u32::from(mask.as_raw_mode() as u16) & 0o777
}

/// Let new files get only the permission bits MODE.
#[primitive]
fn set_default_file_modes(mode: i64) {
    rustix::process::umask(rustix::fs::Mode::from_raw_mode((!mode & 0o777) as _));
}

/// Make a new file whose name starts with PREFIX and ends with SUFFIX, and return the name.
/// A relative PREFIX is in `temporary-file-directory'. DIR-FLAG makes a directory; TEXT is put in a file.
#[primitive]
fn make_temp_file(prefix: &Str, dir_flag: Flag, suffix: Option<&Str>, text: Option<&Str>) -> Result<Text> {
    let mut stem = prefix.text().clone();
    stem.push_str("X");
    let directory = symbol!("temporary-file-directory").value_or_nil();
    let template =
        Value::from(super::names::expand_file_name(&Str::from_text(stem), Some(&directory))?).to::<FileName>()?;
    let (start, end) = (
        template.path.file_name().unwrap_or_default(),
        suffix.map(|suffix| suffix.text().to_os_string()).unwrap_or_default(),
    );
    let (mut builder, parent) = (tempfile::Builder::new(), template.path.parent().unwrap_or(&template.path));
    builder.prefix(start).suffix(&end).rand_bytes(5).disable_cleanup(true);
    let made = match dir_flag {
        true => {
            builder.permissions(Permissions::from_mode(0o700)).tempdir_in(parent).map(|made| made.path().to_owned())
        }
        false => builder.tempfile_in(parent).and_then(|mut made| {
            io::Write::write_all(
                &mut made,
                &text.map(|text| text.text().to_external().into_owned()).unwrap_or_default(),
            )?;
            Ok(made.path().to_owned())
        }),
    };
    template.check("Creating file with prefix", made).map(Text::from_os_str)
}
