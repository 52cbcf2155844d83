//! Searching a buffer.

mod match_data;
mod replace;

use std::ops::Range;

use ropey::Rope;
use tenon_lisp::prelude::*;
use tenon_lisp::regexp::{self, Groups, Haystack, Matcher, Notation, Preference, Regexp, Representation};

use crate::buffer::{Buffer, current};
use crate::position::Position;
use crate::syntax;

/// A buffer's accessible text, for the regexp engine.
struct View {
    buffer: Gc<Buffer>,
    rope: Rope,
    range: Range<usize>,
    has_syntax_properties: bool,
}

impl Haystack for View {
    fn representation(&self) -> Representation {
        Representation::Utf8
    }

    fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    fn chunk_at(&self, offset: usize) -> (&[u8], usize) {
        let (chunk, start, ..) = self.rope.chunk_at_byte(offset);
        (chunk.as_bytes(), start)
    }

    fn point(&self) -> Option<usize> {
        Some(self.offset(self.buffer.point()))
    }

    fn syntax_override(&self, offset: usize) -> Value {
        if self.has_syntax_properties {
            self.buffer.text_property(self.position(offset), &sym!("syntax-table"))
        } else {
            NIL
        }
    }
}

impl View {
    fn of_current() -> View {
        let buffer = current();
        let (rope, has_syntax_properties) = (buffer.contents().storage.snapshot(), syntax::uses_properties(&buffer));
        let mut view = View { range: 0..rope.len_bytes(), buffer, rope, has_syntax_properties };
        if view.buffer.accessible() != view.buffer.whole() {
            view.range = view.offset(view.buffer.start())..view.offset(view.buffer.end());
        }
        view
    }

    fn offset(&self, position: usize) -> usize {
        self.buffer.contents.borrow().storage.byte_offset(position - 1)
    }

    fn position(&self, offset: usize) -> usize {
        self.buffer.contents.borrow().storage.char_index(offset) + 1
    }

    fn record(&self, groups: &Groups) {
        let positions = |bytes: &Range<usize>| self.position(bytes.start)..self.position(bytes.end);
        regexp::match_data::record(groups.iter().map(|group| group.as_ref().map(positions)), (&self.buffer).into());
    }
}

/// How one of the search commands matches.
#[derive(Clone, Copy)]
struct Method {
    notation: Notation,
    preference: Preference,
}

const LITERAL: Method = Method { notation: Notation::Literal, preference: Preference::First };
const REGEXP: Method = Method { notation: Notation::Regexp, preference: Preference::First };
const POSIX: Method = Method { notation: Notation::Regexp, preference: Preference::Longest };

impl Method {
    /// Searches for the `count`th match, backward if that is negative.
    fn search(self, pattern: &Str, bound: Option<Position>, noerror: &Value, count: i64) -> Result<Option<usize>> {
        let view = View::of_current();
        let (buffer, origin) = (&view.buffer, view.buffer.point());
        let bound = bound.unwrap_or(if count < 0 { buffer.start() } else { buffer.end() }.into());
        if (bound.0 - origin as i64).signum() * count.signum() < 0 {
            bail!("Invalid search bound (wrong side of point)");
        }
        let (bound, regexp) = (bound.clip(buffer.accessible()), Regexp::new(&pattern.text(), self.notation)?);
        let limit = if bound == buffer.end() { view.range.end } else { view.offset(bound) };
        let (mut matcher, mut at) = (Matcher::new(&regexp, &view, self.preference), view.offset(origin));
        if count == 0 {
            view.record(&Groups::from_elem(Some(at..at), 1));
        }
        for _ in 0..count.unsigned_abs() {
            let found =
                if count < 0 { matcher.search_backward(limit..at)? } else { matcher.search_forward(at..limit)? };
            let Some(groups) = found else {
                if noerror.is_true() && *noerror != T {
                    buffer.goto(bound);
                }
                return if noerror.is_nil() { Err(signal!("search-failed", pattern)) } else { Ok(None) };
            };
            view.record(&groups);
            at = groups[0].as_ref().map_or(at, |whole| if count < 0 { whole.start } else { whole.end });
        }
        buffer.goto(view.position(at));
        Ok(Some(buffer.point()))
    }

    fn looking_at(self, pattern: &Str, keeps_data: bool) -> Result<bool> {
        let (view, regexp) = (View::of_current(), Regexp::new(&pattern.text(), self.notation)?);
        let found =
            Matcher::new(&regexp, &view, self.preference).match_at(view.offset(view.buffer.point()), view.range.end)?;
        Ok(found
            .inspect(|groups| {
                if keeps_data {
                } else {
                    view.record(groups)
                }
            })
            .is_some())
    }
}

macro_rules! searches {
    ($($name:ident $(or $alias:literal)?: $method:ident * $sign:literal, $prompt:literal, $doc:literal;)*) => {$(
        #[doc = $doc]
        /// The match must not go beyond BOUND. If there is none, signal `search-failed'; with NOERROR return nil
        /// instead, after moving to the bound unless NOERROR is t. COUNT repeats the search, or if negative reverses it.
        #[primitive(interactive = $prompt $(, alias = $alias)?)]
        fn $name(pattern: &Str, bound: Option<Position>, noerror: OrNil, count: Option<i64>) -> Result<Option<usize>> {
            $method.search(pattern, bound, noerror, count.unwrap_or(1).saturating_mul($sign))
        }
    )*};
}

searches! {
    search_forward: LITERAL * 1, "MSearch: ", "Move to the end of the next occurrence of the string PATTERN, and return point.";
    search_backward: LITERAL * -1, "MSearch backward: ",
        "Move to the start of the previous occurrence of the string PATTERN, and return point.";
    re_search_forward or "search-forward-regexp": REGEXP * 1, "sRegexp search: ",
        "Move to the end of the next match for the regexp PATTERN, and return point.";
    re_search_backward or "search-backward-regexp": REGEXP * -1, "sRegexp search backward: ",
        "Move to the start of the nearest match for the regexp PATTERN that ends by point, and return point.";
    posix_search_forward: POSIX * 1, "sPosix search: ", "Like `re-search-forward', but find the longest match.";
    posix_search_backward: POSIX * -1, "sPosix search backward: ", "Like `re-search-backward', but find the longest match.";
}

/// Return t if the text after point matches REGEXP. The match data are set unless INHIBIT-MODIFY is non-nil.
#[primitive]
fn looking_at(regexp: &Str, inhibit_modify: Flag) -> Result<bool> {
    REGEXP.looking_at(regexp, inhibit_modify)
}

/// Like `looking-at', but leave the match data alone.
#[primitive]
fn looking_at_p(regexp: &Str) -> Result<bool> {
    REGEXP.looking_at(regexp, true)
}

/// Like `looking-at', but find the longest match.
#[primitive]
fn posix_looking_at(regexp: &Str, inhibit_modify: Flag) -> Result<bool> {
    POSIX.looking_at(regexp, inhibit_modify)
}
