//! Whether adding or skipping a delimiter leaves the text better balanced.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// The text whose balance matters at point: the string or comment that it is in, or else all.
fn territory(editor: &Editor, at: Position) -> Result<(Range<Position>, bool)> {
    let Some(start) = editor.syntax_state(at)?.literal_start else { return Ok((editor.accessible(), false)) };
    let end = editor.destination(|| {
        let state: Value = editor.call("syntax-ppss", (at,))?;
        editor.run("parse-partial-sexp", (at, editor.end(), (), (), state, sym("syntax-table")))
    })?;
    Ok((start + 1..end.max(at), true))
}

/// What is wrong with the lists around a place.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Imbalance {
    None,
    /// An opener of the kind in question lacks its closer.
    Unclosed,
    /// A closer of the kind in question lacks its opener.
    Unopened,
}

/// Matches the `closers` that end the lists around a place, innermost first, with their `openers`, given as the
/// closers that they want.
fn judge(openers: &[char], closers: &[char], kind: char) -> Imbalance {
    let matched = openers.iter().zip(closers).take_while(|(wanted, found)| wanted == found).count();
    match (openers.get(matched), closers.get(matched)) {
        (Some(&wanted), _) if wanted == kind => Imbalance::Unclosed,
        (_, Some(&found)) if found == kind => Imbalance::Unopened,
        _ => Imbalance::None,
    }
}

/// How the lists around the delimiter just typed would be without it. `closer` is the closing one of its pair.
pub fn without_typed(editor: &Editor, closer: char) -> Result<Imbalance> {
    let (typed, end) = (editor.point() - 1, editor.point());
    let (range, is_literal) = territory(editor, typed)?;
    let lists = match is_literal {
        true => {
            editor
                .save_excursion(|| editor.call::<SyntaxState>("parse-partial-sexp", (range.start.min(typed), typed)))?
                .open_lists
        }
        false => editor.syntax_state(typed)?.open_lists,
    };
    let wanted = |&open: &Position| {
        Ok(editor.call::<Option<char>>("matching-paren", (editor.char_after(open)?,))?.unwrap_or(' '))
    };
    let openers: Vec<char> = lists.iter().rev().map(wanted).collect::<Result<_>>()?;
    let (mut closers, mut from) = (Vec::new(), end);
    while closers.len() <= openers.len()
        && let Ok(Some(next)) =
            editor.attempt("scan-error", || editor.call::<Option<Position>>("scan-lists", (from, 1, 1)))?
        && next <= range.end
    {
        closers.extend(editor.char_before(next)?);
        from = next;
    }
    Ok(judge(&openers, &closers, closer))
}

/// Whether the buffer, with the quote just typed, ends inside a string.
pub fn has_open_string(editor: &Editor) -> Result<bool> {
    Ok(editor.syntax_state(editor.end())?.is_in_string)
}

#[cfg(test)]
mod tests {
    use super::{Imbalance, judge};

    #[test]
    fn only_the_innermost_fault_counts_and_only_if_it_is_of_the_kind_typed() {
        assert_eq!(judge(&[')'], &[')'], ')'), Imbalance::None);
        assert_eq!(judge(&[')', ')'], &[')'], ')'), Imbalance::Unclosed);
        assert_eq!(judge(&[']'], &[']', ')'], ')'), Imbalance::Unopened);
        assert_eq!(judge(&[], &[']'], ')'), Imbalance::None);
    }
}
