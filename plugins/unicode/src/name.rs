//! The names of characters.

use tenon_plugin_api::prelude::*;

/// Control characters have no names now, so they go by those of Unicode 1.
#[rustfmt::skip]
const CONTROLS: &[(u8, &str)] = &[
    (0x00, "NULL"), (0x01, "START OF HEADING"), (0x02, "START OF TEXT"), (0x03, "END OF TEXT"),
    (0x04, "END OF TRANSMISSION"), (0x05, "ENQUIRY"), (0x06, "ACKNOWLEDGE"), (0x07, "BELL"), (0x08, "BACKSPACE"),
    (0x09, "CHARACTER TABULATION"), (0x0A, "LINE FEED (LF)"), (0x0B, "LINE TABULATION"), (0x0C, "FORM FEED (FF)"),
    (0x0D, "CARRIAGE RETURN (CR)"), (0x0E, "SHIFT OUT"), (0x0F, "SHIFT IN"), (0x10, "DATA LINK ESCAPE"),
    (0x11, "DEVICE CONTROL ONE"), (0x12, "DEVICE CONTROL TWO"), (0x13, "DEVICE CONTROL THREE"),
    (0x14, "DEVICE CONTROL FOUR"), (0x15, "NEGATIVE ACKNOWLEDGE"), (0x16, "SYNCHRONOUS IDLE"),
    (0x17, "END OF TRANSMISSION BLOCK"), (0x18, "CANCEL"), (0x19, "END OF MEDIUM"), (0x1A, "SUBSTITUTE"),
    (0x1B, "ESCAPE"), (0x1C, "INFORMATION SEPARATOR FOUR"), (0x1D, "INFORMATION SEPARATOR THREE"),
    (0x1E, "INFORMATION SEPARATOR TWO"), (0x1F, "INFORMATION SEPARATOR ONE"), (0x7F, "DELETE"),
    (0x82, "BREAK PERMITTED HERE"), (0x83, "NO BREAK HERE"), (0x85, "NEXT LINE (NEL)"),
    (0x86, "START OF SELECTED AREA"), (0x87, "END OF SELECTED AREA"), (0x88, "CHARACTER TABULATION SET"),
    (0x89, "CHARACTER TABULATION WITH JUSTIFICATION"), (0x8A, "LINE TABULATION SET"), (0x8B, "PARTIAL LINE FORWARD"),
    (0x8C, "PARTIAL LINE BACKWARD"), (0x8D, "REVERSE LINE FEED"), (0x8E, "SINGLE SHIFT TWO"),
    (0x8F, "SINGLE SHIFT THREE"), (0x90, "DEVICE CONTROL STRING"), (0x91, "PRIVATE USE ONE"), (0x92, "PRIVATE USE TWO"),
    (0x93, "SET TRANSMIT STATE"), (0x94, "CANCEL CHARACTER"), (0x95, "MESSAGE WAITING"),
    (0x96, "START OF GUARDED AREA"), (0x97, "END OF GUARDED AREA"), (0x98, "START OF STRING"),
    (0x9A, "SINGLE CHARACTER INTRODUCER"), (0x9B, "CONTROL SEQUENCE INTRODUCER"), (0x9C, "STRING TERMINATOR"),
    (0x9D, "OPERATING SYSTEM COMMAND"), (0x9E, "PRIVACY MESSAGE"), (0x9F, "APPLICATION PROGRAM COMMAND"),
];

/// Other names that are accepted.
const ALIASES: &[(char, &str)] =
    &[('\u{7}', "BELL (BEL)"), ('\u{A0}', "NON-BREAKING SPACE"), ('\u{FEFF}', "BYTE ORDER MARK")];

/// The characters that have names of their own.
const NAMED_RANGES: [std::ops::RangeInclusive<char>; 6] = [
    ' '..='\u{33FF}',
    '\u{4DC0}'..='\u{4DFF}',
    '\u{A000}'..='\u{ABFF}',
    '\u{FB00}'..='\u{16FFF}',
    '\u{1B000}'..='\u{1FFFF}',
    '\u{E0000}'..='\u{E01FF}',
];

/// The table that the function `ucs-names' has made, or nil.
#[variable]
static UCS_NAMES: Variable<Value> = Variable::new("nil");

/// Return the character whose Unicode name is STRING, or nil. Case matters unless IGNORE-CASE is non-nil.
#[function]
fn char_from_name(string: String, ignore_case: Flag) -> Option<char> {
    find(&if ignore_case { string.to_ascii_uppercase() } else { string })
}

/// Return the Unicode name of CHAR, or nil if it has none.
#[function]
fn char_to_name(editor: &Editor, char: Value) -> Option<String> {
    let c = char.to(editor).ok()?;
    name(c).or_else(|| CONTROLS.iter().find(|control| c == char::from(control.0)).map(|control| control.1.to_owned()))
}

pub fn name(c: char) -> Option<String> {
    Some(unicode_names2::name(c)?.to_string().replace("CJK UNIFIED IDEOGRAPH", "CJK IDEOGRAPH"))
}

fn find(wanted: &str) -> Option<char> {
    let wanted = wanted.replace("LAMBDA", "LAMDA");
    // The crate matches loosely, so its answer is checked. It is only given what could be a name.
    let is_plausible = wanted.starts_with(|c: char| c.is_ascii_uppercase()) && wanted.is_ascii();
    let current =
        is_plausible.then(|| unicode_names2::character(&wanted.replace("CJK IDEOGRAPH", "CJK UNIFIED IDEOGRAPH")));
    let mut former = CONTROLS.iter().map(|&(code, name)| (char::from(code), name)).chain(ALIASES.iter().copied());
    current
        .flatten()
        .filter(|&c| name(c).as_ref() == Some(&wanted))
        .or_else(|| former.find(|entry| entry.1 == wanted).map(|entry| entry.0))
}

/// Return a hash table from the names of characters to the characters, without the numbered ideographs and syllables.
#[function]
fn ucs_names(editor: &Editor) -> Result<Value> {
    if let Some(table) = UCS_NAMES.get(editor)?.non_nil() {
        return Ok(table);
    }
    let table: Value = editor.call("make-hash-table", (sym(":test"), sym("equal")))?;
    let named = NAMED_RANGES.into_iter().flatten().filter_map(|c| Some((name(c)?, c)));
    for (name, c) in named.chain(CONTROLS.iter().map(|&(code, name)| (name.to_owned(), char::from(code)))) {
        editor.run("puthash", (name, c, &table))?;
    }
    UCS_NAMES.set(editor, table.clone()).map(|()| table)
}
