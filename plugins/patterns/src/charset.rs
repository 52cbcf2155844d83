//! Regexps for sets of characters.

use crate::{Code, UNMATCHABLE, codes};

/// A regexp that matches just `text`.
pub fn quote(text: &[Code]) -> Vec<Code> {
    let is_special = |code| char::from_u32(code).is_some_and(|c| r"[*.\?+^$".contains(c));
    text.iter().flat_map(|&code| is_special(code).then_some(Code::from('\\')).into_iter().chain([code])).collect()
}

/// A regexp that matches any one of `members`.
pub fn any_of(mut members: Vec<Code>) -> Vec<Code> {
    members.sort_unstable();
    members.dedup();
    match members.len() {
        0 => return codes(UNMATCHABLE),
        1 => return quote(&members),
        _ => {}
    }
    // These three stand for themselves only in certain places.
    let [bracket, caret, dash] =
        [']', '^', '-'].map(|c| members.binary_search(&c.into()).ok().map(|index| members.remove(index)));
    if members.is_empty() && bracket.is_none() {
        return codes("[-^]");
    }
    let mut regexp = codes("[");
    regexp.extend(bracket);
    for run in members.chunk_by(|a, b| a + 1 == *b) {
        match run {
            [first, _, _, .., last] => regexp.extend([*first, '-'.into(), *last]),
            short => regexp.extend(short),
        }
    }
    regexp.extend([caret, dash, Some(']'.into())].into_iter().flatten());
    regexp
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_and_special_members_take_their_places() {
        for (members, regexp) in
            [("cab", "[abc]"), ("dcab", "[a-d]"), ("-^]a", "[]a^-]"), ("^-", "[-^]"), ("..", r"\.")]
        {
            assert_eq!(any_of(codes(members)), codes(regexp), "{members}");
        }
    }
}
