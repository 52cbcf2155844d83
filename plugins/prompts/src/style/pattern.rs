//! Patterns of literal text and gaps: what they match, and what their matches have in common.

use std::ops::Range;

use crate::strings::{Case, length, split};

const SAMPLE_SIZE: usize = 1000;

/// A place in a pattern where any text may be.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Gap {
    /// One that the style implies, as between words.
    Any,
    /// The one before a substring.
    Leading,
    /// The one at the cursor.
    Point,
    /// A star that the user typed.
    Star,
}

#[derive(Clone, PartialEq, Debug)]
pub enum Part {
    Text(String),
    Gap(Gap),
}

/// It matches from the start of a name, and any text may follow.
#[derive(Clone, Default, PartialEq, Debug)]
pub struct Pattern(Vec<Part>);

impl Pattern {
    pub fn text(mut self, text: &str) -> Pattern {
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some(Part::Text(last)) => last.push_str(text),
            _ => self.0.push(Part::Text(text.to_owned())),
        }
        self
    }

    pub fn gap(mut self, gap: Gap) -> Pattern {
        match self.0.last_mut() {
            Some(Part::Gap(last)) => *last = gap.max(*last),
            _ => self.0.push(Part::Gap(gap)),
        }
        self
    }

    /// Adds `text`, in which each word may be cut short and a star stands for anything.
    pub fn words(self, text: &str, is_delimiter: impl Fn(char) -> bool) -> Pattern {
        text.chars().fold(self, |pattern, c| match c {
            '*' => pattern.gap(Gap::Star),
            _ if is_delimiter(c) => pattern.gap(Gap::Any).text(&c.to_string()),
            _ => pattern.text(&c.to_string()),
        })
    }

    /// Adds `text`, whose characters may have anything between them.
    pub fn scattered(self, text: &str) -> Pattern {
        text.chars().fold(self, |pattern, c| pattern.text(&c.to_string()).gap(Gap::Any))
    }

    pub fn then(self, rest: &Pattern) -> Pattern {
        rest.0.iter().fold(self, |pattern, part| match part {
            Part::Text(text) => pattern.text(text),
            Part::Gap(gap) => pattern.gap(*gap),
        })
    }

    pub fn without_point(mut self) -> Pattern {
        self.0.pop_if(|last| *last == Part::Gap(Gap::Point));
        self
    }

    /// The parts without a last gap, which is implied.
    fn parts(&self) -> &[Part] {
        match self.0.as_slice() {
            [rest @ .., Part::Gap(_)] => rest,
            all => all,
        }
    }

    /// What every match starts with.
    pub fn prefix(&self) -> &str {
        if let Some(Part::Text(text)) = self.0.first() { text } else { "" }
    }

    pub fn is_prefix(&self) -> bool {
        matches!(self.parts(), [] | [Part::Text(_)])
    }

    /// The text that the user would type for the pattern.
    pub fn typed(&self) -> String {
        self.0.iter().map(Part::typed).collect()
    }

    /// An Emacs regexp that matches the same names.
    pub fn regexp(&self) -> String {
        let mut regexp = "\\`".to_owned();
        for (index, part) in self.parts().iter().enumerate() {
            let Part::Text(text) = part else { continue };
            match (index, text.chars().next()) {
                (0, _) => {}
                // Skipping to the first such character needs no backtracking.
                (_, Some(only)) if length(text) == 1 => regexp.extend(['[', '^', only, ']', '*']),
                _ => regexp.push_str("[^z-a]*?"),
            }
            regexp.extend(text.chars().flat_map(|c| "[*.\\?+^$".contains(c).then_some('\\').into_iter().chain([c])));
        }
        regexp
    }

    /// Where the pattern's texts are in `name`, each as early as it can be.
    pub fn find(&self, name: &[char], case: Case) -> Option<Vec<Range<usize>>> {
        let (mut found, mut from) = (Vec::new(), 0);
        for (index, part) in self.parts().iter().enumerate() {
            let Part::Text(text) = part else { continue };
            let (size, last) = (length(text), if index == 0 { 0 } else { name.len() });
            let start = (from..=last).find(|&at| case.shared(name[at..].iter().copied(), text.chars()) == size)?;
            from = start + size;
            found.push(start..from);
        }
        Some(found)
    }

    /// The longest text that still matches all of `names`, and the place in it where typing would tell them apart.
    pub fn merge(&self, names: &[String], case: Case) -> (String, usize) {
        if let [first, rest @ ..] = names
            && rest.iter().all(|name| name == first)
        {
            return (first.clone(), length(first));
        }
        // If a few names already agree on nothing more, neither will all, and those may be very many.
        if names.len() > SAMPLE_SIZE {
            let sample: Vec<String> = names.iter().step_by(names.len().div_ceil(SAMPLE_SIZE)).cloned().collect();
            if let Some(unchanged) = Some(self.merge(&sample, case)).filter(|(text, _)| *text == self.typed()) {
                return unchanged;
            }
        }
        let parts: Vec<Part> = self.parts().iter().cloned().chain([Part::Gap(Gap::Any)]).collect();
        let rows: Vec<Vec<String>> = names.iter().filter_map(|name| self.pieces(name, case)).collect();
        let (mut merged, mut stop) = (String::new(), None);
        for (index, part) in parts.iter().enumerate() {
            let column: Vec<&str> = rows.iter().filter_map(|row| row.get(index)).map(String::as_str).collect();
            let first = column.first().copied().unwrap_or_default();
            match part {
                Part::Text(typed) if column.is_empty() || column.iter().any(|it| *it != first) => merged += typed,
                Part::Gap(gap) if !column.iter().all(|it| case.equal(it, first)) => {
                    let shared = column.iter().map(|it| case.shared(it.chars(), first.chars())).min().unwrap_or(0);
                    let head = if *gap == Gap::Leading { 0 } else { shared };
                    merged += split(first, head).0;
                    merged += part.typed();
                    let rank = [Gap::Leading, Gap::Star, Gap::Any, Gap::Point].iter().position(|it| it == gap);
                    stop = stop.max((*gap != Gap::Leading).then(|| (rank, length(&merged))));
                    if *gap != Gap::Any {
                        let tail = |it: &&str| case.shared(split(it, head).1.chars().rev(), first.chars().rev());
                        merged += split(first, length(first) - column.iter().map(tail).min().unwrap_or(0)).1;
                    }
                }
                _ => merged += first,
            }
        }
        let point = stop.map_or(length(&merged), |(_, point)| point);
        (merged, point)
    }

    /// `name`, cut into what each part matches and what follows.
    fn pieces(&self, name: &str, case: Case) -> Option<Vec<String>> {
        let chars: Vec<char> = name.chars().collect();
        let mut cuts: Vec<usize> = self.find(&chars, case)?.iter().flat_map(|text| [text.start, text.end]).collect();
        if self.prefix().is_empty() {
            cuts.insert(0, 0);
        }
        cuts.push(chars.len());
        Some(cuts.windows(2).map(|ends| chars[ends[0]..ends[1]].iter().collect()).collect())
    }
}

impl Part {
    fn typed(&self) -> &str {
        match self {
            Part::Text(text) => text,
            Part::Gap(Gap::Star) => "*",
            Part::Gap(_) => "",
        }
    }
}

/// How good a match is, from 0 to 1: more so the shorter the name, and the fewer and smaller the holes.
pub fn score(found: &[Range<usize>], name_length: usize, tightness: f64) -> f64 {
    let holes = found.windows(2).map(|pair| pair[1].start - pair[0].end).filter(|&hole| hole > 0);
    let penalty: f64 = holes.map(|hole| 1.0 + ((hole - 1) as f64).powf(1.0 / tightness)).sum();
    found.iter().map(Range::len).sum::<usize>() as f64 / (name_length.max(1) as f64 * (1.0 + penalty))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn words(text: &str) -> Pattern {
        Pattern::default().words(text, |c| c == '-')
    }

    fn merged(pattern: &Pattern, names: &str) -> String {
        let names: Vec<String> = names.split(' ').map(str::to_owned).collect();
        let (text, point) = pattern.merge(&names, Case::Matters);
        let (before, after) = split(&text, point);
        format!("{before}|{after}")
    }

    #[test]
    fn each_word_grows_as_far_as_the_names_agree() {
        assert_eq!(merged(&words("f-f"), "find-file find-function"), "find-f|");
        assert_eq!(merged(&words("f-r"), "fill-region find-region"), "fi|-region");
        assert_eq!(merged(&words("*on"), "section fiction"), "*|ction");
    }

    #[test]
    fn a_substring_grows_in_both_directions() {
        assert_eq!(merged(&Pattern::default().gap(Gap::Leading).text("il"), "a-file1 profile2"), "file|");
    }

    #[test]
    fn tight_matches_score_higher() {
        assert!(score(&[0..1, 1..2], 5, 3.0) > score(&[0..1, 3..4], 5, 3.0));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn merging_loses_no_match(typed in "[aé*-]{0,4}", names in prop::collection::vec("[aéb-]{0,6}", 1..5)) {
            let matches = |pattern: &Pattern, name: &str| {
                pattern.find(&name.chars().collect::<Vec<_>>(), Case::Matters).is_some()
            };
            let pattern = words(&typed);
            let names: Vec<String> = names.into_iter().filter(|name| matches(&pattern, name)).collect();
            let (text, point) = pattern.merge(&names, Case::Matters);
            prop_assert!(point <= length(&text));
            prop_assert!(names.iter().all(|name| matches(&words(&text), name)));
        }
    }
}
