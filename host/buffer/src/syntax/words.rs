//! Motion by words and by syntax classes.

use tenon_lisp::data::char_table::CharTable;
use tenon_lisp::prelude::*;
use tenon_lisp::text::syntax::{SyntaxClass, scripts_differ};

use super::Scanner;
use crate::buffer::{Buffer, current};
use crate::motion::{Direction, skip};
use crate::position::Position;
use crate::properties::fields::constrain;

variables! {
    /// Non-nil makes escape characters part of words.
    static WORDS_INCLUDE_ESCAPES: Global("words-include-escapes") = NIL;
    /// A char-table of functions that find the other end of a word, given its first or last position and a limit.
    static BOUNDARY_FUNCTIONS: Global("find-word-boundary-function-table") = CharTable::new(NIL, 0, NIL);
}

/// The place `count` words from `from`, or as the inner error the edge that came first.
pub fn scan(buffer: &Gc<Buffer>, mut from: usize, count: i64) -> Result<std::result::Result<usize, usize>> {
    let (scanner, has_escapes) = (Scanner::new(buffer)?, WORDS_INCLUDE_ESCAPES.is_true());
    // The character that is crossed in going on from a place, if it is part of a word, and the place beyond.
    let step = |at: usize| {
        let (position, beyond) = if count > 0 { (at, at + 1) } else { (at - 1, at - 1) };
        let c = buffer.char_after(position)?;
        let class = scanner.syntax_of(c, position).class();
        let is_word = class == SyntaxClass::Word
            || (has_escapes && matches!(class, SyntaxClass::Escape | SyntaxClass::CharQuote));
        Some((is_word.then_some(c), beyond))
    };
    for _ in 0..count.unsigned_abs() {
        maybe_quit()?;
        let (mut last, start) = loop {
            let Some((c, beyond)) = step(from) else { return Ok(Err(from)) };
            let start = std::mem::replace(&mut from, beyond).min(beyond);
            if let Some(c) = c {
                break (c, start);
            }
        };
        if let Some(function) =
            BOUNDARY_FUNCTIONS.get().downcast::<CharTable>().and_then(|table| table.get(last).non_nil())
        {
            let end = call!(&function, start, if count > 0 { buffer.end() } else { buffer.start() })?.as_natural();
            from = buffer.clip(end.filter(|&end| (end > from) == (count > 0)).unwrap_or(from));
            continue;
        }
        while let Some((Some(c), beyond)) = step(from)
            && !if count > 0 { scripts_differ(last, c) } else { scripts_differ(c, last) }
        {
            (last, from) = (c, beyond);
        }
    }
    Ok(Ok(from))
}

/// Move forward over ARG words, or backward if it is negative. Return nil if the buffer or the field ends first.
#[primitive(interactive = "^p")]
fn forward_word(arg: Option<i64>) -> Result<bool> {
    let buffer = current();
    let reached = scan(&buffer, buffer.point(), arg.unwrap_or(1))?;
    buffer.goto(constrain(&buffer, reached.unwrap_or_else(|edge| edge), buffer.point(), false, false));
    Ok(reached == Ok(buffer.point()))
}

/// Move backward over ARG words, or forward if it is negative. Return nil if the buffer or the field ends first.
#[primitive(interactive = "^p")]
fn backward_word(arg: Option<i64>) -> Result<bool> {
    forward_word(Some(-arg.unwrap_or(1)))
}

fn skip_syntax(spec: &Str, direction: Direction, limit: Option<Position>) -> Result<i64> {
    let classes =
        spec.text().chars().filter_map(SyntaxClass::from_designator).fold(0_u16, |set, class| set | 1 << class as u16);
    let (scanner, is_negated) = (Scanner::new(&current())?, spec.char_at(0) == Some('^' as Char));
    Ok(skip(direction, limit, |c, position| {
        (classes >> scanner.syntax_of(c, position).class() as u16 & 1 == 1) != is_negated
    }))
}

/// Move forward over the characters whose syntax classes are in SYNTAX, stopping at LIM, and return the distance.
/// If SYNTAX starts with ^, move over those whose classes are not.
#[primitive]
fn skip_syntax_forward(syntax: &Str, lim: Option<Position>) -> Result<i64> {
    skip_syntax(syntax, Direction::Forward, lim)
}

/// Like `skip-syntax-forward', but move backward; the distance is zero or negative.
#[primitive]
fn skip_syntax_backward(syntax: &Str, lim: Option<Position>) -> Result<i64> {
    skip_syntax(syntax, Direction::Backward, lim)
}
