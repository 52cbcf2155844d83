//! The engine against a matcher that is too simple to be wrong.

use std::ops::Range;

use proptest::prelude::*;

use super::{Haystack, Matcher, Notation, Preference, Regexp, Representation};
use crate::text::Text;

#[derive(Clone, Debug)]
enum Pattern {
    /// Its source, and the characters that it matches.
    One(&'static str, &'static str),
    LineStart,
    LineEnd,
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, &'static str, Range<usize>),
}

impl Pattern {
    fn source(&self) -> String {
        let join = |parts: &[Pattern], between| parts.iter().map(Pattern::source).collect::<Vec<_>>().join(between);
        match self {
            Pattern::One(source, _) => (*source).into(),
            Pattern::LineStart => "\\(?:^\\)".into(),
            Pattern::LineEnd => "\\(?:$\\)".into(),
            Pattern::Sequence(parts) => format!("\\(?:{}\\)", join(parts, "")),
            Pattern::Choice(parts) => format!("\\({}\\)", join(parts, "\\|")),
            Pattern::Repeat(inner, operator, _) => format!("\\(?:{}{operator}\\)", inner.source()),
        }
    }

    /// Every place where a match from `at` can end.
    fn ends(&self, text: &str, at: usize) -> Vec<usize> {
        let step = |part: &Pattern, starts: &[usize]| {
            let mut ends: Vec<usize> = starts.iter().flat_map(|&start| part.ends(text, start)).collect();
            ends.sort_unstable();
            ends.dedup();
            ends
        };
        match self {
            Pattern::One(_, members) => {
                text[at..].chars().take(1).filter(|&c| members.contains(c)).map(|c| at + c.len_utf8()).collect()
            }
            Pattern::LineStart => (at == 0 || text[..at].ends_with('\n')).then_some(at).into_iter().collect(),
            Pattern::LineEnd => (at == text.len() || text[at..].starts_with('\n')).then_some(at).into_iter().collect(),
            Pattern::Sequence(parts) => parts.iter().fold(vec![at], |starts, part| step(part, &starts)),
            Pattern::Choice(parts) => parts.iter().flat_map(|part| part.ends(text, at)).collect(),
            Pattern::Repeat(inner, _, counts) => {
                let rounds = std::iter::successors(Some(vec![at]), |starts| Some(step(inner, starts)));
                rounds.take(counts.end).skip(counts.start).flatten().collect()
            }
        }
    }
}

fn pattern() -> impl Strategy<Value = Pattern> {
    let singles =
        [("a", "aA"), ("b", "b"), ("é", "é"), (".", "aAbé"), ("[^a]", "bé\n"), ("[a-b]", "aAb"), ("\\w", "aAbé")];
    let leaves = singles.map(|(source, members)| Pattern::One(source, members)).into_iter();
    let operators = vec![("*", 0..9), ("+", 1..9), ("?", 0..2), ("*?", 0..9), ("+?", 1..9), ("\\{1,3\\}", 1..4)];
    prop::sample::select(leaves.chain([Pattern::LineStart, Pattern::LineEnd]).collect::<Vec<_>>()).prop_recursive(
        3,
        10,
        3,
        move |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..4).prop_map(Pattern::Sequence),
                prop::collection::vec(inner.clone(), 2..4).prop_map(Pattern::Choice),
                (inner, prop::sample::select(operators.clone()))
                    .prop_map(|(inner, (operator, counts))| Pattern::Repeat(Box::new(inner), operator, counts)),
            ]
        },
    )
}

/// Text in which each character is a chunk.
struct Splinters(String);

impl Haystack for Splinters {
    fn representation(&self) -> Representation {
        Representation::Utf8
    }

    fn range(&self) -> Range<usize> {
        0..self.0.len()
    }

    fn chunk_at(&self, offset: usize) -> (&[u8], usize) {
        let start = self.0.floor_char_boundary(offset);
        (&self.0.as_bytes()[start..self.0.ceil_char_boundary(offset + 1)], start)
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(4000))]

    #[test]
    fn the_engine_agrees_with_a_naive_matcher(pattern in pattern(), text in "[aAbé\n]{0,6}") {
        crate::testing::start();
        let regexp = Regexp::new(&Text::from(pattern.source()), Notation::Regexp).unwrap();
        let starts = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        let longest: Vec<_> = starts.filter_map(|at| Some(at..pattern.ends(&text, at).into_iter().max()?)).collect();
        for haystack in [&Text::from(text.as_str()) as &dyn Haystack, &Splinters(text.clone())] {
            let whole = |found: Option<super::Groups>| found.and_then(|groups| groups[0].clone());
            let mut matcher = Matcher::new(&regexp, haystack, Preference::Longest);
            prop_assert_eq!(whole(matcher.search_forward(0..text.len()).unwrap()), longest.first().cloned());
            prop_assert_eq!(whole(matcher.search_backward(0..text.len()).unwrap()), longest.last().cloned());
            let first = whole(Matcher::new(&regexp, haystack, Preference::First).search_forward(0..text.len()).unwrap());
            prop_assert_eq!(first.as_ref().map(|found| found.start), longest.first().map(|found| found.start));
            prop_assert!(first.is_none_or(|found| pattern.ends(&text, found.start).contains(&found.end)));
        }
    }
}
