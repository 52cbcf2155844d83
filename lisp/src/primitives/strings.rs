//! Making, taking apart and comparing strings.

use std::cmp::Ordering;

use super::sequence::{self, index_range};
use crate::data::vector::Vector;
use crate::prelude::*;
use crate::text::case::Casing;
use crate::text::character::{self, char_to_byte};
use crate::text::properties::with_properties;
use crate::value::check_allocation;

variables! {
    /// The distance between tab stops, in columns.
    pub static TAB_WIDTH: Local("tab-width") = 8;
}

/// The current buffer's `tab-width`, or 8 if that is unreasonable.
pub fn tab_width() -> usize {
    TAB_WIDTH.get().as_natural().filter(|width| (1..=1000).contains(width)).unwrap_or(8)
}

/// A string, or a symbol that stands for its name.
pub struct Name(pub Str);

impl FromValue<'_> for Name {
    fn from_value(value: &Value) -> Result<Name> {
        value.as_symbol().map_or_else(|| value.to(), |symbol| symbol.name_string().to()).map(Name)
    }
}

/// Return a string of CHARACTERS.
#[primitive]
fn string(characters: &[Value]) -> Result<Text> {
    let mut text = Text::default();
    for c in characters {
        let c = c.to()?;
        if c >= 0x80 {
            text.make_multibyte();
        }
        text.push(c);
    }
    Ok(text)
}

/// Return a string of the one character CHAR.
#[primitive]
fn char_to_string(char: &Value) -> Result<Text> {
    string(std::slice::from_ref(char))
}

/// Return the first character of STRING, or 0 if it is empty.
#[primitive]
fn string_to_char(string: &Str) -> Char {
    string.char_at(0).unwrap_or(0)
}

/// Return a unibyte string of BYTES.
#[primitive(alias = "byte-to-string")]
fn unibyte_string(bytes: &[Value]) -> Result<Text> {
    let byte =
        |value: &Value| u8::try_from(value.to::<i64>()?).map_err(|_| signal!("args-out-of-range", value, 0, 255));
    bytes.iter().map(byte).collect::<Result<_>>().map(Text::from_unibyte)
}

/// Return a string of LENGTH characters, each INIT. MULTIBYTE makes it multibyte even if INIT is ASCII.
#[primitive]
fn make_string(length: usize, init: Char, multibyte: Flag) -> Result<Text> {
    let unit: Vec<u8> = character::encode(init).collect();
    check_allocation(length, unit.len())?;
    let text = Text::from_multibyte(unit.repeat(length));
    Ok(if multibyte { text } else { text.narrowed() })
}

/// Return a string of the characters of SEQUENCES, with their text properties.
#[primitive]
pub fn concat(sequences: &[Value]) -> Result<Text> {
    check_allocation(sequences.iter().filter_map(Value::as_string).map(|part| part.text().bytes().len()).sum(), 1)?;
    let mut text = Text::default();
    for sequence in sequences {
        match sequence.as_string() {
            Some(part) => text.push_text(&part.text()),
            None => text.push_text(&string(&sequence::to_vec(sequence)?)?),
        }
    }
    Ok(text)
}

/// Return the part of STRING, which may be a vector, from index FROM up to TO. Negative ones count from the end.
#[primitive]
fn substring(string: &Value, from: OrNil, to: OrNil) -> Result<Value> {
    if let Some(vector) = string.downcast::<Vector>() {
        return Ok(Vector::new(vector[index_range(string, vector.len(), from, to)?].iter().map(ValueCell::get)).into());
    }
    let text = string.as_string().ok_or_else(|| Error::wrong_type("arrayp", string))?;
    Ok(text.slice(index_range(string, text.len(), from, to)?).into())
}

/// Like `substring', but leave out the text properties.
#[primitive]
fn substring_no_properties(string: &Str, from: OrNil, to: OrNil) -> Result<Text> {
    Ok(string.slice(index_range(string.value(), string.len(), from, to)?).without_properties())
}

/// Return a copy of STRING with PROPERTIES, which are names and values in turn, added to all of it.
#[primitive]
fn propertize(string: &Str, properties: &[Value]) -> Result<Text> {
    if properties.len() % 2 == 1 {
        return Err(signal!("wrong-number-of-arguments", sym!("propertize"), properties.len() + 1));
    }
    let additions: Value = properties.chunks(2).rev().flatten().collect();
    let mut text = string.text().clone();
    text.properties.update(0..text.len(), |plist| with_properties(plist, &additions));
    Ok(text)
}

/// Return the number of bytes that STRING takes.
#[primitive]
fn string_bytes(string: &Str) -> usize {
    string.text().bytes().len()
}

/// Return the number of columns that CHAR takes in the current buffer.
#[primitive]
fn char_width(char: Char) -> usize {
    match char {
        0x09 => tab_width(),
        0x0A => 0,
        _ => character::width(char),
    }
}

/// Return the number of columns that STRING takes, or the part of it from index FROM up to TO.
#[primitive]
pub fn string_width(string: &Str, from: OrNil, to: OrNil) -> Result<usize> {
    let range = index_range(string.value(), string.len(), from, to)?;
    Ok(string.text().chars().skip(range.start).take(range.len()).map(char_width).sum())
}

/// Return STRING as a multibyte string, in which the upper bytes of a unibyte one are raw bytes.
#[primitive(alias = "string-make-multibyte")]
fn string_to_multibyte(string: &Str) -> Value {
    let mut text = string.text().clone();
    text.make_multibyte();
    if string.text().is_multibyte() { string.into() } else { text.without_properties().into() }
}

/// Return STRING as a unibyte string. It may hold only ASCII and raw bytes.
#[primitive]
fn string_to_unibyte(string: &Str) -> Result<Text> {
    let refuse = |index| Error::message(format!("Cannot convert character at index {index} to unibyte"));
    let text = string.text();
    let bytes = text.wide_chars().enumerate().map(|(index, c)| char_to_byte(c).ok_or_else(|| refuse(index)));
    bytes.collect::<Result<_>>().map(Text::from_unibyte)
}

/// Return a unibyte string of the low eight bits of each character of STRING.
#[primitive]
fn string_make_unibyte(string: &Str) -> Text {
    Text::from_unibyte(string.text().chars().map(|c| c as u8).collect())
}

/// Return a unibyte string of the bytes that represent STRING.
#[primitive]
fn string_as_unibyte(string: &Str) -> Text {
    Text::from_unibyte(string.text().to_external().into_owned())
}

/// Return the multibyte string that the bytes of STRING represent.
#[primitive]
fn string_as_multibyte(string: &Str) -> Text {
    Text::from_external(&string.text().to_external())
}

/// Erase the contents of STRING, leaving zeros.
#[primitive]
fn clear_string(string: &Str) -> Result<()> {
    string.modify(|text| *text = Text::from_unibyte(vec![0; text.bytes().len()]))
}

pub fn order(a: &Text, b: &Text) -> Ordering {
    if a.is_narrow() && b.is_narrow() { a.bytes().cmp(b.bytes()) } else { a.chars().cmp(b.chars()) }
}

/// Return t if S1 and S2, strings or symbols, have the same characters.
#[primitive(alias = "string=")]
fn string_equal(s1: Name, s2: Name) -> bool {
    *s1.0.text() == *s2.0.text()
}

/// Return t if STRING1 comes before STRING2 in the order of character codes. They may be symbols.
#[primitive(alias = "string<")]
fn string_lessp(string1: Name, string2: Name) -> bool {
    order(&string1.0.text(), &string2.0.text()).is_lt()
}

/// Return t if STRING1 comes before STRING2 when runs of digits are compared as numbers.
#[primitive]
fn string_version_lessp(string1: Name, string2: Name) -> bool {
    // Letters come before other characters, and a tilde before anything, even the end.
    let rank = |byte: &u8| {
        if *byte == b'~' { -1 } else { i32::from(*byte) + if byte.is_ascii_alphabetic() { 0 } else { 256 } }
    };
    let key = |text: &Text| {
        let (mut parts, mut rest) = (Vec::new(), text.bytes());
        while !rest.is_empty() {
            let (word, after) = rest.split_at(rest.iter().take_while(|byte| !byte.is_ascii_digit()).count());
            let (digits, after) = after.split_at(after.iter().take_while(|byte| byte.is_ascii_digit()).count());
            let number: Vec<u8> = digits.iter().copied().skip_while(|&digit| digit == b'0').collect();
            parts.push((word.iter().map(rank).chain([0]).collect::<Vec<_>>(), number.len(), number));
            rest = after;
        }
        parts.push((vec![0], 0, Vec::new()));
        parts
    };
    let (a, b) = (string1.0.text(), string2.0.text());
    key(&a).cmp(&key(&b)).then_with(|| order(&a, &b)).is_lt()
}

/// Compare STR1 from START1 to END1 with STR2 from START2 to END2; nil stands for an end.
/// Return t if they match. Otherwise return one more than the number of characters that match, negated if STR1 is
/// the lesser. IGNORE-CASE compares them in upper case.
#[primitive]
pub fn compare_strings(
    str1: &Str,
    start1: &Value,
    end1: &Value,
    str2: &Str,
    start2: &Value,
    end2: &Value,
    ignore_case: Flag,
) -> Result<Value> {
    let part = |string: &Str, start: &Value, end: &Value| {
        let end = if end.as_natural().is_some_and(|end| end > string.len()) { &NIL } else { end };
        index_range(string.value(), string.len(), start, end).map(|range| string.slice(range))
    };
    let (a, b, casing) = (part(str1, start1, end1)?, part(str2, start2, end2)?, Casing::current());
    let fold = |c: Char| if ignore_case { casing.upper(c) } else { c };
    let (mut a, mut b) = (a.wide_chars().map(fold), b.wide_chars().map(fold));
    let mut place = 1_i64;
    loop {
        match (a.next(), b.next()) {
            (None, None) => return Ok(T),
            (a, b) if a == b => place += 1,
            (a, b) => return Ok(if a < b { -place } else { place }.into()),
        }
    }
}

/// Return t if STRING starts with PREFIX. IGNORE-CASE disregards case.
#[primitive]
fn string_prefix_p(prefix: &Str, string: &Str, ignore_case: Flag) -> Result<bool> {
    Ok(compare_strings(prefix, &NIL, &NIL, string, &NIL, &prefix.len().into(), ignore_case)? == T)
}

/// Return t if STRING ends with SUFFIX. IGNORE-CASE disregards case.
#[primitive]
fn string_suffix_p(suffix: &Str, string: &Str, ignore_case: Flag) -> Result<bool> {
    let start = string.len().saturating_sub(suffix.len());
    Ok(compare_strings(suffix, &NIL, &NIL, string, &start.into(), &NIL, ignore_case)? == T)
}

/// Return the index of the first NEEDLE in HAYSTACK, from START-POS on, or nil. Case matters.
#[primitive]
fn string_search(needle: &Str, haystack: &Str, start_pos: Option<i64>) -> Result<Option<usize>> {
    let start = usize::try_from(start_pos.unwrap_or(0)).ok().filter(|&start| start <= haystack.len());
    let start = haystack.byte_offset(start.ok_or_else(|| signal!("args-out-of-range", start_pos))?);
    let (text, needle) = (haystack.text(), needle.text());
    let wanted = match text.is_multibyte() {
        true => Some(needle.multibyte_bytes()),
        false => needle.wide_chars().map(char_to_byte).collect(),
    };
    let found = wanted.and_then(|wanted| memchr::memmem::find(&text.bytes()[start..], &wanted));
    Ok(found.map(|offset| haystack.char_index(start + offset)))
}

/// Return the fewest insertions, deletions and substitutions that turn STRING1 into STRING2.
/// BYTECOMPARE counts bytes instead of characters.
#[primitive]
fn string_distance(string1: &Str, string2: &Str, bytecompare: Flag) -> Result<usize> {
    let units = |text: &Text| -> Vec<Char> {
        if bytecompare { text.bytes().iter().map(|&byte| byte.into()).collect() } else { text.chars().collect() }
    };
    let (a, b) = (units(&string1.text()), units(&string2.text()));
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        maybe_quit()?;
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    Ok(row[b.len()])
}
