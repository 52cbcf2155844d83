//! Regexp searches in strings.

use std::ops::Range;

use super::{Groups, Matcher, Notation, Preference, Regexp, match_data};
use crate::prelude::*;

variables! {
    /// The regexp at which `split-string' splits by default.
    static DEFAULT_SEPARATORS: Global("split-string-default-separators") = "[ \x0C\t\n\r\x0B]+";
}

fn find(pattern: &Str, string: &Str, from: usize, preference: Preference) -> Result<Option<Groups>> {
    let (regexp, text) = (Regexp::new(&pattern.text(), Notation::Regexp)?, string.text());
    Matcher::new(&regexp, &*text, preference).search_forward(from..text.bytes().len())
}

fn search(
    pattern: &Str,
    string: &Str,
    start: Option<i64>,
    preference: Preference,
    keeps_data: bool,
) -> Result<Option<usize>> {
    let (length, start) = (string.len() as i64, start.unwrap_or(0));
    if start.abs() > length {
        return Err(Error::out_of_range(string, start));
    }
    let from = string.byte_offset(if start < 0 { start + length } else { start } as usize);
    let Some(groups) = find(pattern, string, from, preference)? else { return Ok(None) };
    let indices = |bytes: &Range<usize>| string.char_index(bytes.start)..string.char_index(bytes.end);
    if !keeps_data {
        match_data::record(groups.iter().map(|group| group.as_ref().map(indices)), NIL);
    }
    Ok(groups[0].as_ref().map(|whole| string.char_index(whole.start)))
}

/// Return the index of the first match for REGEXP in STRING, from START on, or nil.
/// The match data are set unless INHIBIT-MODIFY is non-nil.
#[primitive]
fn string_match(regexp: &Str, string: &Str, start: Option<i64>, inhibit_modify: Flag) -> Result<Option<usize>> {
    search(regexp, string, start, Preference::First, inhibit_modify)
}

/// Like `string-match', but leave the match data alone.
#[primitive]
fn string_match_p(regexp: &Str, string: &Str, start: Option<i64>) -> Result<Option<usize>> {
    search(regexp, string, start, Preference::First, true)
}

/// Like `string-match', but find the longest match at the first place where there is one.
#[primitive]
fn posix_string_match(regexp: &Str, string: &Str, start: Option<i64>, inhibit_modify: Flag) -> Result<Option<usize>> {
    search(regexp, string, start, Preference::Longest, inhibit_modify)
}

/// Return a regexp that matches exactly STRING.
#[primitive]
fn regexp_quote(string: &Str) -> Text {
    let mut quoted = string.text().empty_like();
    for c in string.text().wide_chars() {
        if u8::try_from(c).is_ok_and(|byte| b"[*.\\?+^$".contains(&byte)) {
            quoted.push_str("\\");
        }
        quoted.push(c);
    }
    quoted
}

/// Split STRING at the matches for the regexp SEPARATORS, and return a list of the parts.
/// Empty parts are dropped if OMIT-NULLS is non-nil, or if SEPARATORS is nil, which means white space.
/// What the regexp TRIM matches at the ends of a part is left out.
#[primitive]
fn split_string(string: &Str, separators: Option<Str>, omit_nulls: Flag, trim: Option<&Str>) -> Result<Value> {
    let keeps_empty = separators.is_some() && !omit_nulls;
    let separators = separators.map_or_else(|| DEFAULT_SEPARATORS.get().to(), Ok)?;
    let mut parts = ListBuilder::default();
    let mut add = |bytes: Range<usize>| -> Result<()> {
        let mut part = Value::from(string.slice(string.char_index(bytes.start)..string.char_index(bytes.end)));
        if let Some(trim) = trim {
            part = call!("string-trim", part, trim, trim)?;
        }
        if keeps_empty || !part.to::<&Str>()?.is_empty() {
            parts.push(part);
        }
        Ok(())
    };
    let (regexp, text) = (Regexp::new(&separators.text(), Notation::Regexp)?, string.text());
    let (mut matcher, end) = (Matcher::new(&regexp, &*text, Preference::First), text.bytes().len());
    let (mut start, mut from) = (0, 0);
    while start < end
        && let Some(Some(separator)) = matcher.search_forward(from..end)?.map(|groups| groups[0].clone())
    {
        add(start..separator.start)?;
        start = separator.end;
        from = if separator.is_empty() && start < end { text.advance(start, 1) } else { start };
    }
    add(start..end)?;
    Ok(parts.finish())
}
