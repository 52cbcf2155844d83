//! Files: their names, their attributes, and moving text between them and buffers.

mod attributes;
pub(crate) mod handlers;
pub mod names;
mod operations;
mod read;
pub mod rescue;
pub mod safe_write;
mod write;

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use tenon_lisp::prelude::*;
pub use write::INHIBIT_FSYNC;

use crate::buffer::{BUFFER_FILE_NAME, Buffer, current, or_current};
use crate::edit::INHIBIT_MODIFICATION_HOOKS;

variables! {
    /// The coding system in which the buffer is saved.
    pub static BUFFER_FILE_CODING_SYSTEM: PermanentLocal("buffer-file-coding-system") = sym!("utf-8-unix");
    /// Functions called, in a buffer that visits a file, with t just before its first change, which an error stops;
    /// and with nil when it becomes unmodified or is killed.
    static MODIFIED_STATE_FUNCTIONS: Global("buffer-modified-state-functions") = NIL;
}

/// Runs `buffer-modified-state-functions`, if `buffer` is to be modified and is not, or the reverse.
pub(crate) fn announce_state(buffer: &Gc<Buffer>, is_modified: bool) -> Result<()> {
    let base = buffer.base.as_ref().unwrap_or(buffer);
    if is_modified == buffer.is_modified()
        || BUFFER_FILE_NAME.get_in(&base.locals).is_nil()
        || INHIBIT_MODIFICATION_HOOKS.is_true()
    {
        return Ok(());
    }
    crate::buffer::with_current(base, || {
        tenon_lisp::regexp::match_data::preserve();
        tenon_lisp::primitives::hooks::run_hook_with_args(&MODIFIED_STATE_FUNCTIONS.symbol(), &[is_modified.into()])
    })
}

/// Marks `buffer` as modified or not, and tells those who want to know.
pub(crate) fn change_state(buffer: &Gc<Buffer>, is_modified: bool) -> Result<()> {
    let announced = announce_state(buffer, is_modified);
    if announced.is_ok() || !is_modified {
        buffer.set_modified(is_modified);
    }
    announced
}

/// A file name argument, made absolute.
pub struct FileName {
    pub name: Text,
    pub path: PathBuf,
}

impl FromValue<'_> for FileName {
    fn from_value(value: &Value) -> Result<FileName> {
        let name = names::expand_file_name(value.to()?, None)?;
        if name.bytes().contains(&0) {
            return Err(Error::wrong_type("filenamep", value));
        }
        Ok(FileName { path: name.to_os_string().into(), name })
    }
}

impl FileName {
    /// Turns the failure of `action` on this file into a Lisp error.
    pub fn check<V>(&self, action: &str, result: std::io::Result<V>) -> Result<V> {
        result.map_err(|error| Error::file(action, &error, self.name.clone()))
    }
}

/// What a buffer knows of the state of its file.
#[derive(Clone, Copy, PartialEq, Default)]
pub(crate) enum Stamp {
    #[default]
    Unknown,
    Missing,
    Modified {
        seconds: i64,
        nanoseconds: i64,
    },
}

impl Stamp {
    fn of(path: &Path) -> Stamp {
        path.metadata()
            .map_or(Stamp::Missing, |found| Stamp::Modified { seconds: found.mtime(), nanoseconds: found.mtime_nsec() })
    }
}

/// A time as the list `(HIGH LOW MICROSECONDS PICOSECONDS)`.
pub fn time_list(seconds: i64, nanoseconds: i64) -> Value {
    list![seconds >> 16, seconds & 0xFFFF, nanoseconds / 1000, nanoseconds % 1000 * 1000]
}

/// The seconds and nanoseconds of any Lisp time value.
fn time_parts(time: &Value) -> Result<(i64, i64)> {
    let list = if time.nth(3).is_integer() { time.clone() } else { call!("time-convert", time, sym!("list"))? };
    let part = |index| list.nth(index).to::<i64>();
    Ok((
        part(0)?.saturating_mul(1 << 16).saturating_add(part(1)?),
        part(2)?.saturating_mul(1000).saturating_add(part(3)? / 1000),
    ))
}

/// Return the modification time that the visited file had when it was read or saved: 0 if that is unknown, and -1 if
/// the file did not exist.
#[primitive]
pub fn visited_file_modtime() -> Value {
    match current().base.as_ref().map_or(current().stamp.get(), |base| base.stamp.get()) {
        Stamp::Unknown => 0.into(),
        Stamp::Missing => (-1).into(),
        Stamp::Modified { seconds, nanoseconds } => time_list(seconds, nanoseconds),
    }
}

/// Record TIME-FLAG, a value of `visited-file-modtime', for the visited file; by default the time that it has now.
#[primitive]
fn set_visited_file_modtime(time_flag: OrNil) -> Result<()> {
    current().stamp.set(match time_flag.as_fixnum() {
        _ if time_flag.is_nil() => Stamp::of(&BUFFER_FILE_NAME.get().to::<FileName>()?.path),
        Some(0) => Stamp::Unknown,
        Some(-1) => Stamp::Missing,
        _ => time_parts(time_flag).map(|(seconds, nanoseconds)| Stamp::Modified { seconds, nanoseconds })?,
    });
    Ok(())
}

/// Return t unless the file that BUF visits has changed since it was read or saved.
#[primitive]
fn verify_visited_file_modtime(buf: Option<&Gc<Buffer>>) -> Result<bool> {
    let buffer = or_current(buf);
    let file = BUFFER_FILE_NAME.get_in(&buffer.locals).to::<Option<FileName>>()?;
    Ok(buffer.stamp.get() == Stamp::Unknown || file.is_none_or(|file| Stamp::of(&file.path) == buffer.stamp.get()))
}
