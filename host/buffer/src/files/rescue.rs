//! Saving unsaved text when the editor must end without asking.

use std::ffi::OsString;
use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tenon_lisp::prelude::*;
use tenon_lisp::symbol::Variable;
use tenon_lisp::text::coding::Coding;

use super::safe_write::{self, Durability};
use super::write::Content;
use crate::buffer::{BUFFER_FILE_NAME, Buffer};

variables! {
    /// The file that the buffer is auto-saved in, or nil.
    pub static AUTO_SAVE_FILE_NAME: PermanentLocal("buffer-auto-save-file-name") = NIL;
    /// Non-nil keeps the buffer's text, which may be secret, from being written out when the editor must end.
    static INHIBIT_RECOVERY_FILE: PermanentLocal("inhibit-recovery-file") = NIL;
}

/// Writes each modified buffer to its auto-save file; or if it visits a file, to `#NAME#` beside that, or failing that
/// in the home or temporary directory. The files themselves are never touched. Gives the names written.
pub fn write_recovery_files() -> Vec<PathBuf> {
    let modified = crate::lifecycle::buffer_list(&NIL).into_iter().filter(|buffer| buffer.is_modified());
    modified.filter_map(|buffer| rescue(&buffer)).collect()
}

fn rescue(buffer: &Buffer) -> Option<PathBuf> {
    let path_in =
        |variable: &Variable| Some(PathBuf::from(variable.get_in(&buffer.locals).as_string()?.text().to_os_string()));
    let (own, visited) = (path_in(&AUTO_SAVE_FILE_NAME), path_in(&BUFFER_FILE_NAME));
    let file = visited.clone().or(own.clone()).filter(|_| INHIBIT_RECOVERY_FILE.get_in(&buffer.locals).is_nil())?;
    let name: OsString = ["#".as_ref(), file.file_name()?, "#".as_ref()].into_iter().collect();
    let content = Content::Region(buffer, buffer.whole());
    let write = |path: &PathBuf| {
        safe_write::replace(path, Durability::Synced, &mut |out| {
            out.set_permissions(Permissions::from_mode(0o600))?;
            content.write(out, Coding::UTF8)
        })
    };
    let directories = [file.parent().map(Path::to_owned), std::env::home_dir(), Some(std::env::temp_dir())];
    let fallbacks = directories.into_iter().flatten().map(|directory| directory.join(&name));
    own.into_iter()
        .filter(|own| Some(own) != visited.as_ref())
        .chain(fallbacks)
        .find(|path| !path.is_symlink() && write(path).is_ok())
}
