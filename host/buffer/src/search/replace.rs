//! Replacing what a search found.

use tenon_lisp::prelude::*;
use tenon_lisp::regexp::match_data;
use tenon_lisp::text::case::{Case, Casing};
use tenon_lisp::text::syntax::{SyntaxClass, SyntaxTable};

use super::match_data::match_string;
use crate::buffer::current;
use crate::edit::{self, Insertion};

/// Replace the text of the last match, or of its group SUBEXP, by NEWTEXT, and leave point after it.
/// If the search was in STRING, return a new string instead.
/// Unless FIXEDCASE is non-nil, the case of NEWTEXT follows the old text's if that is all capitals or capitalized.
/// Unless LITERAL is non-nil, \& in NEWTEXT stands for the old text, \N for group N, and \\ for a backslash.
#[primitive]
fn replace_match(
    newtext: &Str,
    fixedcase: Flag,
    literal: Flag,
    string: Option<&Str>,
    subexp: Option<i64>,
) -> Result<Option<Text>> {
    let subexp = subexp.unwrap_or(0);
    let Some((range, old)) = match_data::group(subexp)?.zip(match_string(subexp, string)?) else {
        return Err(signal!("error", "replace-match subexpression does not exist", subexp));
    };
    let mut new = if literal { newtext.text().clone() } else { expand(newtext, &old, string)? };
    if let Some(case) = case_of(&old).filter(|_| !fixedcase) {
        new = Casing::current().convert(&new, case);
    }
    if let Some(string) = string {
        let mut result = string.slice(0..range.start);
        result.push_text(&new);
        result.push_text(&string.slice(range.end..string.len()));
        return Ok(Some(result));
    }
    let new_end = range.start + new.len();
    let mut data = match_data::current().borrow().clone();
    edit::replace(range.clone(), &new, Insertion { inherits: true, is_before_markers: false })?;
    current().goto(new_end);
    let follow = |position: usize| {
        if position >= range.end { position - range.end + new_end } else { position.min(range.start) }
    };
    for group in data.groups.iter_mut().flatten() {
        *group = if group.start <= range.start { group.start } else { follow(group.start) }..follow(group.end);
    }
    match_data::current().replace(data);
    Ok(None)
}

fn expand(template: &Str, old: &Text, string: Option<&Str>) -> Result<Text> {
    let (mut result, mut copied) = (template.text().empty_like(), 0);
    let text = template.text();
    let mut chars = text.chars().enumerate();
    while let Some((index, _)) = chars.find(|&(_, c)| c == '\\' as Char) {
        result.push_text(&template.slice(copied..index));
        copied = index + 2;
        match chars.next().and_then(|(_, c)| char::from_u32(c)) {
            Some('&') => result.push_text(old),
            Some(digit @ '0'..='9') => {
                result.push_text(&match_string(i64::from(digit as u8 - b'0'), string)?.unwrap_or_default())
            }
            Some('\\') => result.push_str("\\"),
            Some('?') => result.push_str("\\?"),
            _ => bail!("Invalid use of ‘\\’ in replacement text"),
        }
    }
    result.push_text(&template.slice(copied..template.len()));
    Ok(result)
}

/// The case that a replacement for `text` should be given, if any.
fn case_of(text: &Text) -> Option<Case> {
    let (casing, syntax) = (Casing::current(), SyntaxTable::current());
    let (mut has_lower, mut has_upper, mut has_long_word, mut has_plain_initial) = (false, false, false, false);
    let mut is_in_word = false;
    for c in text.wide_chars() {
        let (is_upper, is_lower, is_word) =
            (casing.is_upper(c), casing.is_lower(c), syntax.class(c) == SyntaxClass::Word);
        has_lower |= is_lower;
        has_upper |= is_upper;
        has_long_word |= is_in_word && (is_upper || is_lower);
        has_plain_initial |= !is_in_word && !is_upper && (is_lower || is_word);
        if has_lower && has_plain_initial {
            return None;
        }
        is_in_word = is_word;
    }
    match (has_long_word, has_lower, has_plain_initial) {
        (true, false, _) => Some(Case::Upper),
        (true, true, false) => Some(Case::Initials),
        (false, _, false) if has_upper => Some(Case::Upper),
        _ => None,
    }
}
