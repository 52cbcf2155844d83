//! Replacing a file so that no failure, however sudden, destroys both its old and its new content.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, Seek};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// As many as Linux follows.
const LINK_LIMIT: usize = 40;

/// Whether a write waits for the disk.
#[derive(Clone, Copy, PartialEq)]
pub enum Durability {
    Synced,
    Cached,
}

/// Writes the new content.
pub type Fill<'a> = &'a mut dyn FnMut(&mut File) -> io::Result<()>;

/// The file at the end of a chain of symbolic links, which need not exist.
pub fn final_target(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..LINK_LIMIT {
        let Ok(target) = path.read_link() else { return Ok(path) };
        path = directory_of(&path).join(target);
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("/"))
}

/// Gives the file at `path`, or the one that it links to, new content.
///
/// That goes to a new file beside it, which is renamed over it once it is whole. If the new file could not take the
/// old one's place faithfully (it has other hard links, or an owner that we cannot give, or its directory is not
/// writable), the old one is rewritten in place, after a safety copy has been made.
pub fn replace(path: &Path, durability: Durability, fill: Fill) -> io::Result<()> {
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return fill(&mut open_special(path)?);
    }
    let target = final_target(path)?;
    let old = match OpenOptions::new().write(true).open(&target) {
        Ok(old) => old,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            return finish(sibling(directory_of(&target), 0o666)?, &target, durability, fill);
        }
        Err(error) => return Err(error),
    };
    let found = old.metadata()?;
    match sibling(directory_of(&target), 0o600) {
        Ok(new)
            if found.nlink() == 1 && !is_mounted(&found, &new) && take_over(new.as_file(), &old, &found).is_ok() =>
        {
            finish(new, &target, durability, fill)
        }
        Err(error) if error.kind() != io::ErrorKind::PermissionDenied => Err(error),
        _ => rewrite(old, &target, fill),
    }
}

/// Opens a device or pipe, without waiting for a reader that may never come.
fn open_special(path: &Path) -> io::Result<File> {
    let file =
        std::os::unix::fs::OpenOptionsExt::custom_flags(OpenOptions::new().write(true), libc::O_NONBLOCK).open(path)?;
    rustix::fs::fcntl_setfl(&file, rustix::fs::OFlags::APPEND)?;
    Ok(file)
}

fn sibling(directory: &Path, mode: u32) -> io::Result<NamedTempFile> {
    let create = |path: &Path| {
        std::os::unix::fs::OpenOptionsExt::mode(OpenOptions::new().read(true).write(true).create_new(true), mode)
            .open(path)
    };
    tempfile::Builder::new().prefix(".tenon-").make_in(directory, create)
}

/// A file that is mounted on its own, as containers do, cannot be renamed over.
fn is_mounted(old: &Metadata, new: &NamedTempFile) -> bool {
    new.as_file().metadata().is_ok_and(|new| new.dev() != old.dev())
}

/// Gives `new` the owner, group, mode and extended attributes of `old`.
fn take_over(new: &File, old: &File, found: &Metadata) -> io::Result<()> {
    std::os::unix::fs::fchown(new, Some(found.uid()), Some(found.gid()))?;
    new.set_permissions(Permissions::from_mode(found.mode()))?;
    let (mut names, mut value) = (vec![0; 1 << 16], vec![0; 1 << 16]);
    let length = rustix::fs::flistxattr(old, &mut names[..]).unwrap_or(0);
    for name in names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        let size = rustix::fs::fgetxattr(old, name, &mut value[..])?;
        rustix::fs::fsetxattr(new, name, &value[..size], rustix::fs::XattrFlags::empty())?;
    }
    Ok(())
}

fn finish(mut new: NamedTempFile, target: &Path, durability: Durability, fill: Fill) -> io::Result<()> {
    fill(new.as_file_mut())?;
    if durability == Durability::Synced {
        new.as_file().sync_all()?;
    }
    new.persist(target)?;
    if durability == Durability::Synced {
        // Not every file system can sync a directory, and the file is whole under its name either way.
        File::open(directory_of(target)).and_then(|directory| directory.sync_all()).ok();
    }
    Ok(())
}

fn rewrite(mut file: File, target: &Path, fill: Fill) -> io::Result<()> {
    let mut copy = sibling(directory_of(target), 0o600).or_else(|_| sibling(&std::env::temp_dir(), 0o600))?;
    io::copy(&mut File::open(target)?, &mut copy)?;
    copy.as_file().sync_all()?;
    // The file is cut to length only afterwards, so that its old blocks are there to put the old content back in.
    let mut write_from_start = |fill: Fill| {
        file.rewind()?;
        fill(&mut file)?;
        let length = file.stream_position()?;
        file.set_len(length).and_then(|()| file.sync_all())
    };
    let Err(error) = write_from_start(fill) else { return Ok(()) };
    if write_from_start(&mut |file| io::copy(&mut fs::File::open(copy.path())?, file).map(drop)).is_ok() {
        return Err(error);
    }
    let (_, kept) = copy.keep()?;
    Err(io::Error::new(error.kind(), format!("{}; the old content is in {}", error.kind(), kept.display())))
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::{self, Write};
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    use std::path::Path;

    use super::{Durability, replace};

    fn save(path: &Path, text: &str) -> io::Result<()> {
        replace(path, Durability::Synced, &mut |file| file.write_all(text.as_bytes()))
    }

    fn folder_with_file() -> (tempfile::TempDir, std::path::PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("file");
        fs::write(&file, "old content").unwrap();
        (folder, file)
    }

    #[test]
    fn a_write_that_fails_half_way_leaves_the_old_content_and_no_litter() {
        for links in [1, 2] {
            let (folder, file) = folder_with_file();
            if links == 2 {
                fs::hard_link(&file, folder.path().join("other")).unwrap();
            }
            let fail = &mut |out: &mut fs::File| out.write_all(b"new").and(Err(io::ErrorKind::StorageFull.into()));
            assert_eq!(replace(&file, Durability::Synced, fail).unwrap_err().kind(), io::ErrorKind::StorageFull);
            assert_eq!(fs::read_to_string(&file).unwrap(), "old content");
            assert_eq!(folder.path().read_dir().unwrap().count(), links);
        }
    }

    #[test]
    fn a_chain_of_relative_links_is_followed_and_kept() {
        let (folder, file) = folder_with_file();
        let (inner, outer) = (folder.path().join("sub/inner"), folder.path().join("outer"));
        fs::create_dir(folder.path().join("sub")).unwrap();
        symlink("../file", &inner).unwrap();
        symlink("sub/inner", &outer).unwrap();
        save(&outer, "new").unwrap();
        assert!(inner.is_symlink() && outer.is_symlink());
        assert_eq!(fs::read_to_string(file).unwrap(), "new");
    }

    #[test]
    fn a_loop_of_links_is_an_error() {
        let (folder, _) = folder_with_file();
        symlink("loop", folder.path().join("loop")).unwrap();
        assert!(save(&folder.path().join("loop"), "new").is_err());
    }

    #[test]
    fn hard_links_stay_one_file() {
        let (folder, file) = folder_with_file();
        fs::hard_link(&file, folder.path().join("other")).unwrap();
        save(&file, "new").unwrap();
        assert_eq!(fs::read_to_string(folder.path().join("other")).unwrap(), "new");
    }

    #[test]
    fn owner_and_mode_are_kept() {
        let (_folder, file) = folder_with_file();
        // Only root can give a file away; for anyone else the owner is simply their own.
        std::os::unix::fs::chown(&file, Some(4321), Some(4321)).ok();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o751)).unwrap();
        let identity = || file.metadata().map(|found| (found.uid(), found.gid(), found.mode())).unwrap();
        let before = identity();
        save(&file, "new").unwrap();
        assert_eq!(identity(), before);
    }
}
