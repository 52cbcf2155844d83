//! Scanning over balanced expressions.

use tenon_lisp::prelude::*;
use tenon_lisp::text::syntax::SyntaxClass::{
    CharQuote, Close, Escape, Open, Paired, Prefix, String, StringFence, Symbol, Word,
};

use super::Scanner;
use crate::buffer::current;
use crate::position::Position;

variables! {
    /// Non-nil makes the scanning of lists treat comments as white space.
    static IGNORE_COMMENTS: Global("parse-sexp-ignore-comments") = NIL;
}

/// What counts as one step of a scan.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    List,
    Sexp,
}

struct Scan {
    scanner: Scanner,
    unit: Unit,
    depth: i64,
    least_depth: i64,
    /// The last token met at the least depth, which an error points at.
    last_good: usize,
    is_in_pair: bool,
    skips_comments: bool,
}

/// What a token does to a scan.
enum Token {
    Skipped,
    Atom,
    Enter,
    Leave,
}

impl Scan {
    fn unbalanced(&self, at: usize) -> Error {
        signal!("scan-error", "Unbalanced parentheses", self.last_good, at)
    }

    fn paired(&mut self) -> Token {
        self.is_in_pair = !self.is_in_pair;
        if self.is_in_pair { Token::Enter } else { Token::Leave }
    }

    /// The token after `at`, and its end.
    fn token_after(&mut self, at: usize) -> Result<(Token, usize)> {
        let (scanner, end) = (&self.scanner, self.scanner.buffer.end());
        let syntax = scanner.at(at);
        if let Some((comment, inside)) = scanner.comment_opener(syntax, at, end).filter(|_| self.skips_comments) {
            return Ok((Token::Skipped, scanner.comment_end(comment, inside, end).unwrap_or(end)));
        }
        Ok(match syntax.class() {
            _ if syntax.is_prefix() => (Token::Skipped, at + 1),
            Escape | CharQuote | Word | Symbol => match scanner.symbol_end(at, end).max(at + 1) {
                after if after > end => return Err(self.unbalanced(end)),
                after => (Token::Atom, after),
            },
            class @ (String | StringFence) => (
                Token::Atom,
                scanner.string_end(scanner.quote_at(class, at), at + 1, end).map_err(|_| self.unbalanced(end))?,
            ),
            Paired if self.unit == Unit::Sexp => {
                let is_doubled = scanner.buffer.char_after(at + 1) == scanner.buffer.char_after(at);
                (self.paired(), at + 1 + usize::from(is_doubled))
            }
            Open => (Token::Enter, at + 1),
            Close => (Token::Leave, at + 1),
            _ => (Token::Skipped, at + 1),
        })
    }

    /// The token before `at`, and its start.
    fn token_before(&mut self, at: usize) -> Result<(Token, usize)> {
        let (scanner, start) = (&self.scanner, self.scanner.buffer.start());
        if let Some(comment_start) = if self.skips_comments { scanner.comment_ending_at(at)? } else { None } {
            return Ok((Token::Skipped, comment_start));
        }
        let (last, syntax) = (at - 1, scanner.at(at - 1));
        let is_in_symbol = |&before: &usize| {
            matches!(scanner.at(before).class(), Word | Symbol | Prefix | Escape | CharQuote)
                || (scanner.is_quoted(before) && scanner.buffer.char_after(before) != Some(0x0A))
        };
        Ok(match if scanner.is_quoted(last) { Word } else { syntax.class() } {
            _ if syntax.is_prefix() && !scanner.is_quoted(last) => (Token::Skipped, last),
            Escape | CharQuote | Word | Symbol => {
                (Token::Atom, last - (start..last).rev().take_while(is_in_symbol).count())
            }
            class @ (String | StringFence) => {
                let opens = |&before: &usize| {
                    scanner.at(before).class() == class
                        && scanner.quote_at(class, before) == scanner.quote_at(class, last)
                        && !scanner.is_quoted(before)
                };
                (Token::Atom, (start..last).rev().find(opens).ok_or_else(|| self.unbalanced(start))?)
            }
            Paired if self.unit == Unit::Sexp => {
                let is_doubled = scanner.buffer.char_before(last) == scanner.buffer.char_after(last);
                (self.paired(), last - usize::from(is_doubled))
            }
            Close => (Token::Enter, last),
            Open => (Token::Leave, last),
            _ => (Token::Skipped, last),
        })
    }

    /// Crosses one unit from `at`; `None` if the buffer ends first, outside any list.
    fn cross(&mut self, mut at: usize, is_forward: bool) -> Result<Option<usize>> {
        while if is_forward { at < self.scanner.buffer.end() } else { at > self.scanner.buffer.start() } {
            maybe_quit()?;
            if self.depth == self.least_depth {
                self.last_good = at - usize::from(!is_forward);
            }
            let (token, beyond) = if is_forward { self.token_after(at)? } else { self.token_before(at)? };
            at = beyond;
            match token {
                Token::Atom if self.unit == Unit::Sexp => {}
                Token::Skipped | Token::Atom => continue,
                Token::Enter => self.depth += 1,
                Token::Leave => self.depth -= 1,
            }
            if self.depth == 0 {
                return Ok(Some(at));
            } else if self.depth < self.least_depth {
                return Err(signal!("scan-error", "Containing expression ends prematurely", self.last_good, at));
            }
        }
        if self.depth == 0 { Ok(None) } else { Err(self.unbalanced(at)) }
    }
}

fn scan(from: Position, count: i64, depth: i64, unit: Unit) -> Result<Option<usize>> {
    let (scanner, mut at) = (Scanner::new(&current())?, from.clip(current().accessible()));
    let skips_comments = IGNORE_COMMENTS.is_true();
    let mut scan =
        Scan { scanner, unit, depth, least_depth: depth.min(0), last_good: at, is_in_pair: false, skips_comments };
    for _ in 0..count.unsigned_abs() {
        let Some(beyond) = scan.cross(at, count > 0)? else { return Ok(None) };
        at = beyond;
    }
    Ok(Some(at))
}

/// Return the position COUNT lists on from FROM, or back if it is negative, starting DEPTH lists deep.
/// Return nil if the buffer ends first between lists; signal `scan-error' if it ends inside one.
#[primitive]
fn scan_lists(from: Position, count: i64, depth: i64) -> Result<Option<usize>> {
    scan(from, count, depth, Unit::List)
}

/// Return the position COUNT expressions on from FROM, or back if it is negative.
/// Return nil if the buffer ends first between expressions; signal `scan-error' if it ends inside one.
#[primitive]
fn scan_sexps(from: Position, count: i64) -> Result<Option<usize>> {
    scan(from, count, 0, Unit::Sexp)
}
