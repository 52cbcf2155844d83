//! File names. Every operation goes through Lisp, so `file-name-handler-alist` has its say.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use crate::convert::{handle_type, lossy};
use crate::prelude::*;

handle_type! {
    /// The name of a file, which may be relative, start with `~` or hold raw bytes.
    FileName, "stringp", Kind::String
}

/// Raw bytes are replaced by U+FFFD.
impl std::fmt::Display for FileName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&lossy(self.bytes()))
    }
}

impl VariableType for FileName {
    type Default = &'static str;

    fn form(default: &'static str) -> String {
        PathBuf::form(default)
    }

    fn custom_type() -> String {
        PathBuf::custom_type()
    }
}

/// Defines methods that call a Lisp function of the name alone.
macro_rules! queries {
    ($($(#[$doc:meta])* $method:ident: $function:literal -> $ty:ty;)*) => {$(
        $(#[$doc])*
        pub fn $method(&self, editor: &Editor) -> Result<$ty> {
            editor.call($function, (self,))
        }
    )*};
}

impl FileName {
    pub fn new(editor: &Editor, name: impl AsRef<[u8]>) -> FileName {
        FileName(editor.make_text(name.as_ref()))
    }

    /// The name's bytes, just as they are.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.bytes()
    }

    /// The name for `std::fs`, which understands only one that is expanded and has no handler.
    pub fn to_path(&self) -> PathBuf {
        OsString::from_vec(self.bytes()).into()
    }

    pub fn is_same(&self, other: &FileName) -> bool {
        self.bytes() == other.bytes()
    }

    queries! {
        expand: "expand-file-name" -> FileName;
        /// The name with `~` for the home directory.
        abbreviate: "abbreviate-file-name" -> FileName;
        /// The expanded name without symbolic links.
        truename: "file-truename" -> FileName;
        /// What follows the last slash.
        last_part: "file-name-nondirectory" -> FileName;
        /// The name with a final slash.
        as_directory: "file-name-as-directory" -> FileName;
        /// The name without a final slash.
        as_file: "directory-file-name" -> FileName;
        /// The name without the suffix of a backup.
        without_version: "file-name-sans-versions" -> FileName;
        exists: "file-exists-p" -> bool;
        is_directory: "file-directory-p" -> bool;
        is_regular: "file-regular-p" -> bool;
        is_readable: "file-readable-p" -> bool;
        is_writable: "file-writable-p" -> bool;
        is_remote: "file-remote-p" -> bool;
        /// What the file points to, if it is a symbolic link.
        link_target: "file-symlink-p" -> Option<FileName>;
        /// The permission bits, if the file exists.
        modes: "file-modes" -> Option<u32>;
        /// The buffer that visits the file under this name.
        buffer: "get-file-buffer" -> Option<Buffer>;
        delete: "delete-file" -> ();
    }

    /// The expanded name up to its last slash.
    pub fn directory(&self, editor: &Editor) -> Result<FileName> {
        editor.call("file-name-directory", (self.expand(editor)?,))
    }

    /// The name of the directory's entry `name`, in which a leading `~` means nothing special.
    pub fn entry(&self, editor: &Editor, name: impl IntoLisp) -> Result<FileName> {
        editor.call("concat", (self.as_directory(editor)?, name))
    }

    /// The names in this directory, sorted, without `.` and `..`.
    pub fn entries(&self, editor: &Editor) -> Result<Vec<FileName>> {
        let all: Vec<FileName> = editor.call("directory-files", (self,))?;
        Ok(all.into_iter().filter(|name| !matches!(&name.bytes()[..], b"." | b"..")).collect())
    }

    pub fn is_newer_than(&self, editor: &Editor, other: &FileName) -> Result<bool> {
        editor.call("file-newer-than-file-p", (self, other))
    }

    /// The size in bytes of the file, or of the one that it links to.
    pub fn size(&self, editor: &Editor) -> Result<Option<u64>> {
        editor.call::<Value>("file-attributes", (self.truename(editor)?,))?.nth(7).to(editor)
    }

    /// Has the name's handler, if it has one for `operation`, carry that out with a tuple of `arguments`.
    pub fn delegate<T: FromLisp>(
        &self,
        editor: &Editor,
        operation: &'static str,
        arguments: impl Arguments,
    ) -> Result<Option<T>> {
        let handler: Option<Value> = editor.call("find-file-name-handler", (self, sym(operation)))?;
        let Some(handler) = handler else { return Ok(None) };
        let all = [&[editor.symbol(operation)], arguments.into_array(editor).as_ref()].concat();
        editor.apply(&handler, &all)?.to(editor).map(Some)
    }
}

impl Editor {
    /// The file that the current buffer visits.
    pub fn visited_file(&self) -> Result<Option<FileName>> {
        self.get("buffer-file-name")
    }

    /// The current buffer's directory, expanded.
    pub fn default_directory(&self) -> Result<FileName> {
        self.get::<FileName>("default-directory")?.expand(self)
    }
}
