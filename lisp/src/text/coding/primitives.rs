//! Coding systems as Lisp sees them.

use super::super::character::{byte_to_char, char_to_byte};
use super::{Coding, Encoding, LAST_CODING_SYSTEM_USED, LINE_ENDS, LineEnd, names, preferred};
use crate::prelude::*;

/// Inserts `text` in `buffer` after point and gives its length, or gives the text if there is no buffer.
fn deliver(text: Text, buffer: &Value) -> Result<Value> {
    if buffer.is_nil() || *buffer == T {
        return Ok(text.into());
    }
    let length = text.len();
    let insert = list![sym!("save-excursion"), list![sym!("insert"), text]];
    crate::eval::eval(&list![sym!("with-current-buffer"), buffer, insert]).map(|_| length.into())
}

/// Return the bytes of STRING in CODING-SYSTEM. If BUFFER is given, insert them there and return their number.
#[primitive]
fn encode_coding_string(string: &Str, coding_system: Coding, _nocopy: Flag, buffer: OrNil) -> Result<Value> {
    LAST_CODING_SYSTEM_USED.set(coding_system);
    let bytes = coding_system.encode(&string.text());
    deliver(Text::from_unibyte(bytes), buffer)
}

/// Return the text that the bytes of STRING mean in CODING-SYSTEM.
/// If BUFFER is given, insert it there and return its length.
#[primitive]
fn decode_coding_string(string: &Str, coding_system: Coding, _nocopy: Flag, buffer: OrNil) -> Result<Value> {
    let (text, used) = coding_system.decode(&string.text().to_external());
    LAST_CODING_SYSTEM_USED.set(used);
    deliver(text, buffer)
}

/// Return t if OBJECT is nil or names a coding system.
#[primitive]
fn coding_system_p(object: &Value) -> bool {
    object.to::<Coding>().is_ok()
}

/// Return CODING-SYSTEM, or signal `coding-system-error' if it is not one.
#[primitive]
fn check_coding_system(coding_system: &Value) -> Result<&Value> {
    coding_system.to::<Coding>().map(|_| coding_system)
}

/// Return CODING-SYSTEM without its choice of line end.
#[primitive]
fn coding_system_base(coding_system: Coding) -> Coding {
    if coding_system == Coding::BINARY { coding_system } else { Coding { line_end: None, ..coding_system } }
}

/// Return 0, 1 or 2 if CODING-SYSTEM ends lines with LF, CRLF or CR, or else a vector of the three variants.
#[primitive]
fn coding_system_eol_type(coding_system: Coding) -> Value {
    let variant = |&(_, end): &(&str, LineEnd)| Value::from(Coding { line_end: Some(end), ..coding_system });
    let variants = || crate::data::vector::Vector::new(LINE_ENDS.iter().map(variant));
    coding_system.line_end.map_or_else(|| variants().into(), |end| (end as u8).into())
}

/// Return the character of the byte CH: itself if it is ASCII, or else a raw byte.
#[primitive]
fn unibyte_char_to_multibyte(ch: Char) -> Result<Char> {
    u8::try_from(ch).map(byte_to_char).map_err(|_| Error::message(format!("Not a unibyte character: {ch}")))
}

/// Return the byte that the character CH stands for, or -1 if there is none.
#[primitive]
fn multibyte_char_to_unibyte(ch: Char) -> i64 {
    u8::try_from(ch).ok().or(char_to_byte(ch)).map_or(-1, i64::from)
}

/// Return the names of the coding systems, without their variants for line ends; BASE-ONLY also leaves out aliases.
#[primitive]
fn coding_system_list(base_only: Flag) -> Value {
    let all = names::all().flat_map(|(names, ..)| names.split(' ').take(if base_only { 1 } else { usize::MAX }));
    all.chain(["no-conversion"]).chain((!base_only).then_some("binary")).map(intern).collect()
}

/// Return all the names of CODING-SYSTEM, its base name first.
#[primitive]
fn coding_system_aliases(coding_system: Coding) -> Value {
    let suffix =
        LINE_ENDS.iter().find(|(_, end)| Some(*end) == coding_system.line_end).map_or("", |(suffix, _)| suffix);
    names::of(coding_system.encoding).0.split(' ').map(|name| intern(&format!("{name}{suffix}"))).collect()
}

/// Return the character that stands for CODING-SYSTEM in the mode line.
#[primitive]
fn coding_system_mnemonic(coding_system: Coding) -> Char {
    coding_system.mnemonic().into()
}

/// Return CODING-SYSTEM with the line ends of EOL-TYPE: `unix', `dos' or `mac', or 0 to 2, or nil to detect them.
#[primitive]
fn coding_system_change_eol_conversion(coding_system: Coding, eol_type: &Value) -> Coding {
    let is_it = |&(index, (suffix, _)): &(usize, &(&str, LineEnd))| {
        eol_type.as_natural() == Some(index) || *eol_type == *intern(&suffix[1..])
    };
    Coding { line_end: LINE_ENDS.iter().enumerate().find(is_it).map(|(_, (_, end))| *end), ..coding_system }
}

/// Return the coding system with the line ends of CODING-SYSTEM and the encoding of CODING, or nil to detect that.
#[primitive]
fn coding_system_change_text_conversion(coding_system: Coding, coding: Nullable<Coding>) -> Coding {
    Coding { encoding: coding.map_or(Encoding::Undecided, |coding| coding.encoding), ..coding_system }
}

/// Return the first position from START to END whose character CODING-SYSTEM lacks, or nil.
/// With COUNT, return a list of up to that many. With STRING, they are indexes of that.
#[primitive]
fn unencodable_char_position(
    start: &Value,
    end: &Value,
    coding_system: Coding,
    count: Option<usize>,
    string: OrNil,
) -> Result<Value> {
    let text = if string.is_nil() {
        call!("buffer-substring-no-properties", start, end)?
    } else {
        call!("substring", string, start, end)?
    };
    let (first, text) = (call!("min", start, end)?.to::<usize>()?, text.to::<&Str>()?.text());
    let lacking = text.wide_chars().enumerate().filter(|&(_, c)| !coding_system.can_encode(c));
    let mut found = lacking.map(|(index, _)| Value::from(first + index));
    Ok(match count {
        Some(count) => found.take(count).collect(),
        None => found.next().into(),
    })
}

/// Return a list of the coding system that the bytes of STRING would be read in; with HIGHEST, not a list.
#[primitive]
fn detect_coding_string(string: &Str, highest: Flag) -> Value {
    let coding = Coding::UNDECIDED.to_utf8(&string.text().to_external()).1;
    if highest { coding.into() } else { list![coding] }
}

/// Have the first of CODING-SYSTEMS that is not a Unicode one tried for text that is not valid UTF-8.
#[primitive]
fn set_coding_system_priority(coding_systems: &[Value]) -> Result<()> {
    for coding in coding_systems.iter().rev() {
        let encoding = coding.to::<Coding>()?.encoding;
        let [first, fallback] = preferred();
        first.set(encoding);
        matches!(encoding, Encoding::Latin1 | Encoding::Legacy(_)).then(|| fallback.set(encoding));
    }
    Ok(())
}

/// Return the coding systems that are preferred, in order; with HIGHESTP, just the first.
#[primitive]
fn coding_system_priority_list(highestp: Flag) -> Value {
    let mut all = vec![preferred()[0].get(), Encoding::Utf8, preferred()[1].get()];
    all.dedup();
    all.truncate(2);
    let all: Value = all.into_iter().map(|encoding| Coding { encoding, line_end: None }).collect();
    if highestp { all.car() } else { all }
}
