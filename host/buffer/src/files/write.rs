//! Writing text to a file.

use std::fs::{File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::ops::Range;

use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::{CODING_SYSTEM_FOR_WRITE, Coding, Encoding, LAST_CODING_SYSTEM_USED};

use super::safe_write::{self, Durability};
use super::{BUFFER_FILE_CODING_SYSTEM, FileName, Stamp};
use crate::buffer::{BUFFER_FILE_NAME, Buffer, current};

/// How many characters are encoded at a time, so that saving makes no copy of a whole buffer.
const PIECE: usize = 1 << 18;

variables! {
    /// Non-nil means that `write-region' does not wait for the text to reach the disk.
    pub static INHIBIT_FSYNC: Global("write-region-inhibit-fsync") = NIL;
}

pub(super) enum Content<'a> {
    Text(Text),
    Region(&'a Buffer, Range<usize>),
}

impl Content<'_> {
    fn pieces(&self) -> Box<dyn Iterator<Item = Text> + '_> {
        match self {
            Content::Text(text) => Box::new(std::iter::once(text.clone())),
            Content::Region(buffer, range) => Box::new(
                range.clone().step_by(PIECE).map(|start| buffer.plain_text(start..range.end.min(start + PIECE))),
            ),
        }
    }

    /// `preferred`, or UTF-8 with the same line ends if that would lose a character.
    pub fn lossless_coding(&self, preferred: Coding) -> Coding {
        let holds_all = preferred.can_encode(tenon_lisp::text::MAX_CHAR - 0x80)
            || self.pieces().all(|piece| piece.wide_chars().all(|c| preferred.can_encode(c)));
        if holds_all { preferred } else { Coding { encoding: Encoding::Utf8, ..preferred } }
    }

    pub fn write(&self, file: &mut File, coding: Coding) -> io::Result<()> {
        if file.stream_position().unwrap_or(0) == 0 {
            file.write_all(coding.signature())?;
        }
        self.pieces().try_for_each(|piece| file.write_all(&coding.encode_part(&piece)))
    }
}

/// Write the text between START and END to the file FILENAME. START may be a string, or nil for the whole buffer.
/// APPEND adds it to the end, or if it is an integer writes at that byte offset. VISIT t, or a file name, makes the
/// buffer visit that file, unmodified; any other non-nil value keeps quiet. MUSTBENEW refuses an existing file.
/// The coding system is `coding-system-for-write' or `buffer-file-coding-system'. If that would lose a character,
/// UTF-8 is used instead and a message says so.
#[primitive(interactive = "r\nFWrite region to file: ")]
fn write_region(
    start: &Value,
    end: &Value,
    filename: FileName,
    append: OrNil,
    visit: OrNil,
    _lockname: OrNil,
    mustbenew: OrNil,
) -> Result<()> {
    let buffer = current();
    let content = match start.as_string() {
        Some(string) => Content::Text(string.text().clone()),
        None => Content::Region(
            &buffer,
            if start.is_nil() { buffer.whole() } else { buffer.region(start.to()?, end.to()?)? },
        ),
    };
    if mustbenew.is_true() && filename.path.symlink_metadata().is_ok() {
        let question = format!("File {} exists; replace it? ", filename.name);
        if *mustbenew == sym!("excl") || call!("yes-or-no-p", question)?.is_nil() {
            return Err(signal!("file-already-exists", "File exists", filename.name));
        }
    }
    let preferred =
        CODING_SYSTEM_FOR_WRITE.get().non_nil().unwrap_or_else(|| BUFFER_FILE_CODING_SYSTEM.get()).to::<Coding>()?;
    let coding = content.lossless_coding(preferred);
    let durability = if INHIBIT_FSYNC.is_true() { Durability::Cached } else { Durability::Synced };
    let written = match append.is_nil() {
        true => safe_write::replace(&filename.path, durability, &mut |file| content.write(file, coding)),
        false => OpenOptions::new()
            .write(true)
            .append(!append.is_integer())
            .create(true)
            .truncate(false)
            .open(&filename.path)
            .and_then(|mut file| {
                // A terminal or pipe has no position, and needs none.
                file.seek(append.as_natural().map_or(SeekFrom::End(0), |offset| SeekFrom::Start(offset as u64))).ok();
                content.write(&mut file, coding)
            }),
    };
    let is_opening = written
        .as_ref()
        .is_err_and(|error| matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::PermissionDenied));
    filename.check(if is_opening { "Opening output file" } else { "Write error" }, written)?;
    LAST_CODING_SYSTEM_USED.set(coding);
    let is_visiting = *visit == T || visit.is_string();
    if is_visiting {
        BUFFER_FILE_NAME.set(if visit.is_string() { visit.to::<FileName>()?.name } else { filename.name.clone() });
        BUFFER_FILE_CODING_SYSTEM.set(coding);
        buffer.stamp.set(Stamp::of(&filename.path));
        super::change_state(&buffer, false)?;
    }
    if coding != preferred {
        call!("message", "Wrote %s in %s, as %s cannot hold all its characters", filename.name, coding, preferred)?;
    } else if (visit.is_nil() || is_visiting) && symbol!("noninteractive").value_or_nil().is_nil() {
        call!("message", if append.is_nil() { "Wrote %s" } else { "Added to %s" }, filename.name)?;
    }
    Ok(())
}
