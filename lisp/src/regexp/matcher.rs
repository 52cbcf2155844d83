//! The backtracking matcher.

use std::cell::OnceCell;
use std::ops::Range;

use smallvec::SmallVec;

use super::compile::{Regexp, Step};
use super::haystack::{Cursor, Haystack};
use super::parse::{Assertion, Repetition, Test};
use crate::prelude::*;
use crate::text::syntax::{SyntaxClass, SyntaxTable, scripts_differ};

/// The most alternatives that may be waiting, at 32 bytes each.
const STACK_LIMIT: usize = 8 << 20;
const UNSET: usize = usize::MAX;

/// The byte range of the whole match, then of each group.
pub type Groups = SmallVec<[Option<Range<usize>>; 4]>;

/// Which match to take among those that start at one place.
#[derive(Clone, Copy, PartialEq)]
pub enum Preference {
    First,
    Longest,
}

enum Backtrack {
    Resume {
        step: usize,
        at: usize,
    },
    /// A greedy run that can give up characters back to `least`.
    Shorten {
        step: usize,
        least: usize,
        at: usize,
    },
    Restore {
        slot: usize,
        value: usize,
    },
}

pub struct Matcher<'a> {
    regexp: &'a Regexp,
    cursor: Cursor<'a>,
    visible: Range<usize>,
    preference: Preference,
    syntax: OnceCell<SyntaxTable>,
    slots: SmallVec<[usize; 16]>,
    stack: SmallVec<[Backtrack; 16]>,
}

impl<'a> Matcher<'a> {
    pub fn new(regexp: &'a Regexp, haystack: &'a dyn Haystack, preference: Preference) -> Matcher<'a> {
        let (cursor, visible, slots) =
            (Cursor::new(haystack), haystack.range(), SmallVec::from_elem(UNSET, regexp.slots));
        Matcher { regexp, cursor, visible, preference, syntax: OnceCell::new(), slots, stack: SmallVec::new() }
    }

    /// The first match that lies within `range`.
    pub fn search_forward(&mut self, range: Range<usize>) -> Result<Option<Groups>> {
        let mut start = range.start;
        loop {
            let Some(candidate) = self.next_candidate(start, range.end) else { return Ok(None) };
            let found = self.match_at(candidate, range.end)?;
            if found.is_some() || candidate >= range.end || self.regexp.is_anchored {
                return Ok(found);
            }
            start = self.cursor.after(candidate).1;
        }
    }

    /// The match within `range` that starts last.
    pub fn search_backward(&mut self, range: Range<usize>) -> Result<Option<Groups>> {
        let mut start = range.end;
        loop {
            let is_candidate =
                self.regexp.first_bytes.as_ref().is_none_or(|first| {
                    start < range.end && first.table[usize::from(self.cursor.bytes_from(start)[0])]
                });
            if is_candidate && let Some(found) = self.match_at(start, range.end)? {
                return Ok(Some(found));
            }
            if start <= range.start {
                return Ok(None);
            }
            start = self.cursor.before(start);
        }
    }

    #[inline]
    fn next_candidate(&self, mut from: usize, end: usize) -> Option<usize> {
        let Some(first) = self.regexp.first_bytes.as_ref().filter(|_| !self.regexp.is_anchored) else {
            return Some(from);
        };
        while from < end {
            let bytes = self.cursor.bytes_from(from);
            let bytes = &bytes[..bytes.len().min(end - from)];
            let found = match first.few {
                Some([a, b, c]) => memchr::memchr3(a, b, c, bytes),
                None => bytes.iter().position(|&byte| first.table[usize::from(byte)]),
            };
            match found {
                Some(offset) if self.cursor.is_boundary(from + offset) => return Some(from + offset),
                Some(offset) => from += offset + 1,
                None => from += bytes.len(),
            }
        }
        None
    }

    /// The match that starts at `start` and ends by `limit`.
    pub fn match_at(&mut self, start: usize, limit: usize) -> Result<Option<Groups>> {
        let mut longest: Option<Groups> = None;
        let mut next = Some((0, start));
        while let Some((step, at)) = next {
            maybe_quit()?;
            if let Some(end) = self.advance(step, at, limit)? {
                if longest.as_ref().and_then(|groups| groups[0].as_ref()).is_none_or(|best| end > best.end) {
                    longest = Some(self.groups(start..end));
                }
                if self.preference == Preference::First || end == limit {
                    self.stack.clear();
                    self.slots.fill(UNSET);
                }
            }
            next = self.backtrack();
        }
        Ok(longest)
    }

    fn group(&self, number: usize) -> Option<Range<usize>> {
        let (start, end) = (self.slots[2 * number], self.slots[2 * number + 1]);
        (start <= end && end != UNSET).then_some(start..end)
    }

    fn groups(&self, whole: Range<usize>) -> Groups {
        std::iter::once(Some(whole)).chain((1..self.regexp.groups).map(|number| self.group(number))).collect()
    }

    #[inline]
    fn backtrack(&mut self) -> Option<(usize, usize)> {
        loop {
            match self.stack.pop()? {
                Backtrack::Resume { step, at } => return Some((step, at)),
                Backtrack::Restore { slot, value } => self.slots[slot] = value,
                Backtrack::Shorten { step, least, at } => {
                    let at = self.cursor.before(at);
                    if at > least {
                        self.stack.push(Backtrack::Shorten { step, least, at });
                    }
                    return Some((step, at));
                }
            }
        }
    }

    #[inline]
    fn store(&mut self, slot: usize, value: usize) {
        self.stack.push(Backtrack::Restore { slot, value: std::mem::replace(&mut self.slots[slot], value) });
    }

    /// Follows the preferred path from `step` until it is accepted, giving the end, or fails.
    #[inline]
    fn advance(&mut self, mut step: usize, mut at: usize, limit: usize) -> Result<Option<usize>> {
        let regexp = self.regexp;
        loop {
            let current = &regexp.steps[step];
            step += 1;
            let after = match *current {
                Step::One(ref test) => self.one(test, at, limit),
                Step::Run(ref test, repetition) => self.run(test, repetition, step, at..limit),
                Step::Assert(assertion) => self.holds(assertion, at).then_some(at),
                Step::Backreference(group) => self.repeat_of(group, at, limit),
                Step::Accept => return Ok(Some(at)),
                _ => {
                    step = self.branch(current, step, at)?;
                    continue;
                }
            };
            let Some(after) = after else { return Ok(None) };
            at = after;
        }
    }

    /// Carries out a step that consumes nothing and cannot fail, and gives the next.
    #[inline]
    fn branch(&mut self, step: &Step, next: usize, at: usize) -> Result<usize> {
        match *step {
            Step::Mark(slot) => self.store(slot, at),
            Step::ResetCounter(slot) => self.store(slot, 0),
            Step::Count { counter, repetition, exit } => {
                let count = self.slots[counter];
                if count >= repetition.max {
                    return Ok(exit);
                } else if count >= repetition.min {
                    self.stack.push(Backtrack::Resume { step: exit, at });
                }
                self.store(counter, count + 1);
            }
            Step::Fork { preferred, other } => {
                self.stack.push(Backtrack::Resume { step: other, at });
                return Ok(preferred);
            }
            Step::Jump(_) if self.stack.len() > STACK_LIMIT => bail!("Stack overflow in regexp matcher"),
            Step::Jump(target) => return Ok(target),
            Step::ExitIfStuck { mark, exit } if self.slots[mark] == at => return Ok(exit),
            _ => {}
        }
        Ok(next)
    }

    #[inline]
    fn run(&mut self, test: &Test, repetition: Repetition, step: usize, room: Range<usize>) -> Option<usize> {
        let least = (0..repetition.min).try_fold(room.start, |at, _| self.one(test, at, room.end))?;
        let (mut at, mut count) = (least, repetition.min);
        while count < repetition.max
            && let Some(after) = self.one(test, at, room.end)
        {
            (at, count) = (after, count + 1);
        }
        if at > least {
            self.stack.push(Backtrack::Shorten { step, least, at });
        }
        Some(at)
    }

    #[inline(always)]
    fn fold(&self, c: Char) -> Char {
        self.regexp.folding.as_ref().map_or(c, |casing| casing.fold(c))
    }

    #[inline(always)]
    fn one(&self, test: &Test, at: usize, limit: usize) -> Option<usize> {
        let (c, after) = (at < limit).then(|| self.cursor.after(at))?;
        let passes = match test {
            Test::Char(wanted) => c == *wanted || self.fold(c) == *wanted,
            Test::NotNewline => c != 0x0A,
            Test::Set(set) => set.contains(c, || self.syntax_of(c, at)),
            Test::Syntax { class, is_negated } => (Some(self.syntax_of(c, at)) == *class) != *is_negated,
            Test::Category { name, is_negated } => crate::text::category::is_member(c, *name) != *is_negated,
        };
        passes.then_some(after)
    }

    fn syntax_of(&self, c: Char, at: usize) -> SyntaxClass {
        self.syntax
            .get_or_init(SyntaxTable::current)
            .get_overridden(c, &self.cursor.haystack.syntax_override(at))
            .class()
    }

    fn repeat_of(&self, group: usize, mut at: usize, limit: usize) -> Option<usize> {
        let mut original = self.group(group)?;
        while !original.is_empty() {
            let (wanted, rest) = self.cursor.after(original.start);
            at = self.one(&Test::Char(self.fold(wanted)), at, limit)?;
            original.start = rest;
        }
        Some(at)
    }

    fn holds(&self, assertion: Assertion, at: usize) -> bool {
        let (is_first, is_last) = (at <= self.visible.start, at >= self.visible.end);
        let classify = |at: usize| {
            let c = self.cursor.after(at).0;
            (c, self.syntax_of(c, at))
        };
        let before = || (!is_first).then(|| classify(self.cursor.before(at)));
        let after = || (!is_last).then(|| classify(at));
        let in_word =
            |side: Option<(Char, SyntaxClass)>| side.filter(|side| side.1 == SyntaxClass::Word).map(|side| side.0);
        let in_symbol =
            |side: Option<(Char, SyntaxClass)>| matches!(side, Some((_, SyntaxClass::Word | SyntaxClass::Symbol)));
        let is_word_edge = || match (in_word(before()), in_word(after())) {
            (Some(before), Some(after)) => scripts_differ(before, after),
            (before, after) => before.is_some() != after.is_some(),
        };
        match assertion {
            Assertion::TextStart => is_first,
            Assertion::TextEnd => is_last,
            Assertion::LineStart => is_first || self.cursor.bytes_from(at - 1)[0] == b'\n',
            Assertion::LineEnd => is_last || self.cursor.bytes_from(at)[0] == b'\n',
            Assertion::Point => self.cursor.haystack.point() == Some(at),
            Assertion::WordBoundary => is_first || is_last || is_word_edge(),
            Assertion::NotWordBoundary => !(is_first || is_last || is_word_edge()),
            Assertion::WordStart => in_word(after()).is_some() && is_word_edge(),
            Assertion::WordEnd => in_word(before()).is_some() && is_word_edge(),
            Assertion::SymbolStart => in_symbol(after()) && !in_symbol(before()),
            Assertion::SymbolEnd => in_symbol(before()) && !in_symbol(after()),
        }
    }
}
