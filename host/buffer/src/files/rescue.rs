//! Saving unsaved text when the editor must end without asking.

use std::ffi::OsString;
use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::Coding;

use super::safe_write::{self, Durability};
use super::write::Content;
use crate::buffer::{BUFFER_FILE_NAME, Buffer};

/// Writes each modified buffer that visits a file to `#NAME#` beside it, or failing that in the home or temporary
/// directory. The files themselves are never touched. Gives the names written.
pub fn write_recovery_files() -> Vec<PathBuf> {
    let modified = crate::lifecycle::buffer_list(&NIL).into_iter().filter(|buffer| buffer.is_modified());
    modified.filter_map(|buffer| rescue(&buffer)).collect()
}

fn rescue(buffer: &Buffer) -> Option<PathBuf> {
    let file = PathBuf::from(BUFFER_FILE_NAME.get_in(&buffer.locals).as_string()?.text().to_os_string());
    let name: OsString = ["#".as_ref(), file.file_name()?, "#".as_ref()].into_iter().collect();
    let content = Content::Region(buffer, buffer.whole());
    let write = |path: &PathBuf| {
        safe_write::replace(path, Durability::Synced, &mut |out| {
            out.set_permissions(Permissions::from_mode(0o600))?;
            content.write(out, Coding::UTF8)
        })
    };
    let directories = [file.parent().map(Path::to_owned), std::env::home_dir(), Some(std::env::temp_dir())];
    directories
        .into_iter()
        .flatten()
        .map(|directory| directory.join(&name))
        .find(|path| !path.is_symlink() && write(path).is_ok())
}
