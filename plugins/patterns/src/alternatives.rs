//! Regexps for sets of words, with what the words share written once.

use crate::{Code, UNMATCHABLE, charset, codes};

const MAX_DEPTH: usize = 100;

/// A regexp that matches any of `words`, which are sorted and distinct.
pub fn any_of(words: Vec<&[Code]>) -> Result<Regexp, TooDeep> {
    if words.is_empty() { Ok(Regexp { text: codes(UNMATCHABLE), shape: Shape::Sequence }) } else { factor(&words, 0) }
}

pub struct Regexp {
    pub text: Vec<Code>,
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// One character or set, or something optional.
    Atom,
    Sequence,
}

impl Regexp {
    /// The text, in a shy group if it needs one to stand beside other things or before an operator.
    pub fn into_atom(self) -> Vec<Code> {
        match self.shape {
            Shape::Atom => self.text,
            Shape::Sequence => [codes(r"\(?:"), self.text, codes(r"\)")].concat(),
        }
    }
}

#[derive(Debug)]
pub struct TooDeep;

impl std::fmt::Display for TooDeep {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "The regexp for these strings would nest more than {MAX_DEPTH} deep")
    }
}

impl std::error::Error for TooDeep {}

fn factor(mut words: &[&[Code]], depth: usize) -> Result<Regexp, TooDeep> {
    if depth > 2 * MAX_DEPTH {
        return Err(TooDeep);
    }
    let mut branches = Vec::new();
    let last = loop {
        if let Some(whole) = factor_shared(words, depth + 1)? {
            break whole;
        }
        let (alike, rest) = words.split_at(words.partition_point(|word| word.first() == words[0].first()));
        branches.push(factor(alike, depth + 1)?.text);
        words = rest;
    };
    if branches.is_empty() {
        return Ok(last);
    }
    branches.push(last.text);
    Ok(Regexp { text: branches.join(&codes(r"\|")[..]), shape: Shape::Sequence })
}

/// `None` if the words can only be told apart by their first characters.
fn factor_shared(words: &[&[Code]], depth: usize) -> Result<Option<Regexp>, TooDeep> {
    let atom = |text| Ok(Some(Regexp { text, shape: Shape::Atom }));
    let sequence = |parts: &[Vec<Code>]| Ok(Some(Regexp { text: parts.concat(), shape: Shape::Sequence }));
    let first = match words {
        [] => return atom(Vec::new()),
        [letter @ [_]] => return atom(charset::quote(letter)),
        [word] => return sequence(&[charset::quote(word)]),
        [[], rest @ ..] => return atom([factor(rest, depth)?.into_atom(), codes("?")].concat()),
        [first, ..] => *first,
    };
    if first.len() == 1 && words[1..].iter().any(|word| word.len() == 1) {
        let (letters, longer): (Vec<&[Code]>, Vec<_>) = words.iter().partition(|word| word.len() == 1);
        let set = charset::any_of(letters.concat());
        return if longer.is_empty() {
            atom(set)
        } else {
            sequence(&[factor(&longer, depth)?.text, codes(r"\|"), set])
        };
    }
    let prefix = first.iter().zip(words[words.len() - 1]).take_while(|(a, b)| a == b).count();
    if prefix > 0 {
        let ends: Vec<_> = words.iter().map(|word| &word[prefix..]).collect();
        return sequence(&[charset::quote(&first[..prefix]), factor(&ends, depth)?.into_atom()]);
    }
    let shares = |back: &usize| words.iter().all(|word| word.iter().nth_back(*back) == first.iter().nth_back(*back));
    let suffix = (0..first.len()).take_while(shares).count();
    if suffix == 0 {
        return Ok(None);
    }
    let mut starts: Vec<_> = words.iter().map(|word| &word[..word.len() - suffix]).collect();
    starts.sort();
    sequence(&[factor(&starts, depth)?.into_atom(), charset::quote(&first[first.len() - suffix..])])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_starts_and_ends_are_written_once() {
        for (words, regexp) in [("abc abd x xyz", r"ab[cd]\|x\(?:yz\)?"), ("ing xing ying", "[xy]?ing")] {
            let words: Vec<_> = words.split(' ').map(codes).collect();
            assert_eq!(any_of(words.iter().map(Vec::as_slice).collect()).unwrap().text, codes(regexp));
        }
    }

    #[test]
    fn deep_nesting_is_refused() {
        let letters = [97; 1000];
        assert!(any_of((0..1000).map(|length| &letters[..length]).collect()).is_err());
    }
}
