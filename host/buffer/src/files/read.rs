//! Reading a file into a buffer.

use std::fs::OpenOptions;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::OpenOptionsExt;

use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::{CODING_SYSTEM_FOR_READ, Coding, Encoding, LAST_CODING_SYSTEM_USED, LineEnd};

use super::{BUFFER_FILE_CODING_SYSTEM, FileName, Stamp};
use crate::buffer::{BUFFER_FILE_NAME, current};
use crate::edit::{self, Fragment, INHIBIT_READ_ONLY, Insertion};
use crate::storage;
use crate::undo::BUFFER_UNDO_LIST;

fn read_bytes(file: &FileName, start: u64, end: Option<u64>) -> Result<Vec<u8>> {
    // Without O_NONBLOCK, opening a pipe would wait for a writer.
    let mut input = file
        .check("Opening input file", OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(&file.path))?;
    let found = file.check("Input file status", input.metadata())?;
    if found.is_dir() {
        return file.check("Read error", Err(io::Error::from_raw_os_error(libc::EISDIR)));
    }
    if !found.is_file() && end.is_none() && file.path != std::path::Path::new("/dev/null") {
        return Err(signal!("file-error", "Read error", "Not a regular file", file.name.clone()));
    }
    if start > 0 {
        file.check("Setting file position", input.seek(SeekFrom::Start(start)))?;
    }
    let size = end
        .map_or(found.len(), |end| if found.is_file() { end.min(found.len()) } else { end })
        .saturating_sub(start) as usize;
    tenon_lisp::value::check_allocation(size, 1)
        .map_err(|_| signal!("file-error", "Read error", "File is too large", file.name.clone()))?;
    let mut bytes = Vec::with_capacity(size);
    file.check(
        "Read error",
        input.take(end.map_or(u64::MAX, |end| end.saturating_sub(start))).read_to_end(&mut bytes),
    )?;
    Ok(bytes)
}

/// How much of either end of a file is looked at for the name of its coding.
const END_BYTES: usize = 4096;

variables! {
    /// If non-nil, a function that returns the coding system that a file asks for, or nil. It gets the file's name and
    /// the bytes at its start and at its end, if they mention a coding or one of `auto-coding-variables' is non-nil.
    static SET_AUTO_CODING_FUNCTION: Global("set-auto-coding-function") = sym!("set-auto-coding");
    /// The variables that choose coding systems by the names of files.
    static AUTO_CODING_VARIABLES: Global("auto-coding-variables") = list![sym!("auto-coding-alist"), sym!("file-coding-system-alist")];
}

fn announced_coding(file: &FileName, bytes: &[u8]) -> Result<Option<Coding>> {
    let ends = [&bytes[..bytes.len().min(END_BYTES)], &bytes[bytes.len().saturating_sub(END_BYTES)..]];
    let has_rules = AUTO_CODING_VARIABLES
        .get()
        .iter()
        .any(|name| name.as_symbol().is_some_and(|name| name.value_or_nil().is_true()));
    let function = SET_AUTO_CODING_FUNCTION.get();
    if !tenon_lisp::eval::is_function(&function)
        || !has_rules && ends.iter().all(|end| memchr::memmem::find(end, b"coding").is_none())
    {
        return Ok(None);
    }
    let [head, tail] = ends.map(|end| Text::from_unibyte(end.to_vec()));
    Ok(call!(&function, file.name.clone(), head, tail)?.to::<Option<Coding>>().unwrap_or(None))
}

/// Makes `new` the accessible portion, and leaves alone what is the same at its start and its end.
fn replace_differences(new: &Text) -> Result<()> {
    let buffer = current();
    let (old, point) = (buffer.accessible(), buffer.point());
    let same_start = old.clone().zip(new.chars()).take_while(|&(position, c)| buffer.char_at(position) == c).count();
    let same_end =
        old.clone().rev().zip(new.chars().rev()).take_while(|&(position, c)| buffer.char_at(position) == c).count();
    let same_end = same_end.min(old.len().min(new.len()) - same_start);
    let (changed, text) = (old.start + same_start..old.end - same_end, new.slice(same_start..new.len() - same_end));
    edit::replace(changed.clone(), &text, Insertion::default())?;
    if changed.contains(&point) {
        buffer.goto(point.min(changed.start + text.len()));
    }
    Ok(())
}

/// Insert the text of the file FILENAME after point. Return a list of its absolute name and the text's length.
/// VISIT makes the buffer visit the file, unmodified. BEG and END are byte offsets of the part to read.
/// REPLACE puts the text in the place of the accessible portion.
/// The coding system is `coding-system-for-read', or else detected.
#[primitive]
fn insert_file_contents(
    filename: FileName,
    visit: Flag,
    beg: Option<usize>,
    end: Option<usize>,
    replace: Flag,
) -> Result<Value> {
    let buffer = current();
    if visit && (beg.is_some() || end.is_some()) {
        bail!("Attempt to visit less than an entire file");
    }
    if visit && !replace && !buffer.whole().is_empty() {
        bail!("Cannot do file visiting in a non-empty buffer");
    }
    // Taken first, so that a change during the reading is noticed later.
    let stamp = Stamp::of(&filename.path);
    if visit && stamp == Stamp::Missing {
        BUFFER_FILE_NAME.set(filename.name.clone());
        buffer.stamp.set(stamp);
    }
    let bytes = read_bytes(&filename, beg.unwrap_or(0) as u64, end.map(|end| end as u64))?;
    let wanted = match CODING_SYSTEM_FOR_READ.get().to::<Option<Coding>>()? {
        None if buffer.is_multibyte() => announced_coding(&filename, &bytes)?,
        given => given,
    };
    let (content, coding) =
        wanted.unwrap_or(if buffer.is_multibyte() { Coding::UNDECIDED } else { Coding::BINARY }).to_utf8(&bytes);
    let is_raw = !buffer.is_multibyte() || matches!(coding.encoding, Encoding::Raw | Encoding::Ascii);
    let stored =
        if is_raw { storage::store_bytes(content.iter().copied()).into() } else { storage::store_utf8(&content) };
    let (point, mut length) = (buffer.point(), 0);
    with_bindings(|| {
        if visit {
            INHIBIT_READ_ONLY.bind(T)?;
            // Reading the visited file is no change for which it must be locked.
            BUFFER_FILE_NAME.bind(NIL)?;
            (!replace).then(|| BUFFER_UNDO_LIST.bind(T)).transpose()?;
        }
        if replace {
            length = stored.chars().count();
            return replace_differences(&storage::text_of_stored(&stored));
        }
        let start = buffer.point();
        edit::insert_fragment(Fragment { stored, properties: Default::default() }, Insertion::default())?;
        length = buffer.point().saturating_sub(start);
        Ok(())
    })?;
    (!replace).then(|| buffer.goto(point));
    LAST_CODING_SYSTEM_USED.set(coding);
    if visit {
        BUFFER_FILE_NAME.set(filename.name.clone());
        BUFFER_FILE_CODING_SYSTEM.set(Coding { line_end: coding.line_end.or(Some(LineEnd::Unix)), ..coding });
        (!replace).then(|| BUFFER_UNDO_LIST.set(BUFFER_UNDO_LIST.get() == T));
        buffer.stamp.set(stamp);
        super::change_state(&buffer, false)?;
    }
    Ok(list![filename.name, length])
}
