//! Parsing forward while keeping track of lists, strings and comments.

use tenon_lisp::prelude::*;
use tenon_lisp::text::syntax::{Syntax, SyntaxClass};

use super::Scanner;
use super::comments::{Comment, Style};
use crate::buffer::current;
use crate::position::Position;

/// What ends a string.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quote {
    Char(Char),
    Fence,
}

/// How the text stands at some position.
#[derive(Clone, Default)]
pub(super) struct State {
    depth: i64,
    least_depth: i64,
    /// The positions of the open parentheses, outermost first.
    pub open: Vec<usize>,
    last_sexp: Option<usize>,
    pub string: Option<Quote>,
    pub comment: Option<Comment>,
    is_quoted: bool,
    /// Where the string or comment starts.
    pub construct_start: Option<usize>,
    /// The syntax of the last character, if it may be the first of a two-character construct.
    pending: Option<Syntax>,
}

/// The places at which a parse stops early.
#[derive(Clone, Copy, Default)]
pub(super) struct Stops {
    depth: Option<i64>,
    before_sexp: bool,
    in_comment: bool,
    /// Also at the start of a string, and at the end of a string or comment.
    at_every_edge: bool,
}

impl From<&State> for Value {
    fn from(state: &State) -> Value {
        let string = state.string.map(|quote| if let Quote::Char(c) = quote { c.into() } else { T });
        let style = state.comment.map(|comment| match comment.style {
            Style::Fence => sym!("syntax-table"),
            Style::Flags(flags) => (flags != 0).then_some(flags).into(),
        });
        list![
            state.depth,
            state.open.last().copied(),
            state.last_sexp,
            string,
            state.comment.map(|comment| comment.depth.map_or(T, Value::from)),
            state.is_quoted,
            state.least_depth,
            style,
            state.construct_start,
            state.open.clone(),
            state.pending.map(|syntax| syntax.0),
        ]
    }
}

impl State {
    fn from_list(list: &Value) -> State {
        let style = match list.nth(7) {
            style if style == sym!("syntax-table") => Style::Fence,
            style => Style::Flags(style.as_natural().map_or(u8::from(style.is_true()), |flags| flags as u8)),
        };
        let depth = list.car().as_fixnum().unwrap_or(0);
        State {
            depth,
            least_depth: depth,
            open: list.nth(9).iter().filter_map(|position| position.as_natural()).collect(),
            last_sexp: None,
            string: list.nth(3).non_nil().map(|quote| quote.as_char().map_or(Quote::Fence, Quote::Char)),
            comment: list.nth(4).non_nil().map(|depth| Comment { style, depth: depth.as_natural() }),
            is_quoted: list.nth(5).is_true(),
            construct_start: list.nth(8).as_natural(),
            pending: list.nth(10).as_natural().map(|code| Syntax(code as u32)),
        }
    }
}

impl Scanner {
    /// From inside a string at `at`, the position after its end; or if `limit` comes first, whether that is quoted.
    pub(super) fn string_end(&self, quote: Quote, mut at: usize, limit: usize) -> std::result::Result<usize, bool> {
        while at < limit {
            match (self.at(at).class(), quote) {
                (SyntaxClass::StringFence, Quote::Fence) => return Ok(at + 1),
                (SyntaxClass::String, Quote::Char(c)) if self.buffer.char_after(at) == Some(c) => return Ok(at + 1),
                (SyntaxClass::Escape | SyntaxClass::CharQuote, _) => at += 2,
                _ => at += 1,
            }
        }
        Err(at > limit)
    }

    pub(super) fn quote_at(&self, class: SyntaxClass, at: usize) -> Quote {
        self.buffer.char_after(at).filter(|_| class == SyntaxClass::String).map_or(Quote::Fence, Quote::Char)
    }

    /// The end of the symbol that goes on at `at`. It is beyond `limit` if an escape is the last thing before that.
    pub(super) fn symbol_end(&self, mut at: usize, limit: usize) -> usize {
        while at < limit {
            let syntax = self.at(at);
            match syntax.class() {
                _ if syntax.may_begin_pair() && self.comment_opener(syntax, at, limit).is_some() => break,
                SyntaxClass::Escape | SyntaxClass::CharQuote => at += 2,
                SyntaxClass::Word | SyntaxClass::Symbol | SyntaxClass::Prefix => at += 1,
                _ => break,
            }
        }
        at
    }

    /// Brings `state` from `from` to `end` or an earlier stop, and gives the position reached.
    pub(super) fn parse(&self, state: &mut State, from: usize, end: usize, stops: Stops) -> Result<usize> {
        if from >= end {
            return Ok(from);
        }
        let mut at = from;
        if std::mem::take(&mut state.is_quoted) && state.comment.is_none() {
            at = if state.string.is_some() { at + 1 } else { self.symbol_end(at + 1, end) };
        } else if state.pending.is_some() && state.string.is_none() && at > self.buffer.start() {
            // The first half of a comment delimiter is read again with the second.
            at -= usize::from(state.comment.is_some() || self.comment_opener(self.at(at - 1), at - 1, end).is_some());
        }
        state.pending = None;
        let mut is_stopped = false;
        while at < end && !is_stopped {
            maybe_quit()?;
            (at, is_stopped) = if state.comment.is_some() || state.string.is_some() {
                let after = self.leave_construct(state, at, end);
                (after, stops.at_every_edge)
            } else {
                self.step(state, at, end, stops)
            };
        }
        if at > end {
            (state.is_quoted, state.pending) = (true, Some(self.at(end - 1)));
        }
        Ok(at.min(end))
    }

    fn leave_construct(&self, state: &mut State, at: usize, end: usize) -> usize {
        let after = match (state.comment, state.string) {
            (Some(comment), _) => self.comment_end(comment, at, end).map_err(|comment| {
                (state.comment, state.pending) =
                    (Some(comment), Some(self.at(end - 1)).filter(|last| last.may_begin_pair()));
                end
            }),
            (_, quote) => self
                .string_end(quote.unwrap_or(Quote::Fence), at, end)
                .map_err(|is_quoted| end + usize::from(is_quoted)),
        };
        if after.is_ok() {
            let start = state.construct_start.take();
            state.last_sexp = if state.string.take().is_some() { start } else { state.last_sexp };
            state.comment = None;
        }
        after.unwrap_or_else(|reached| reached)
    }

    /// Takes one token of code. Gives the position after it, and whether the parse stops there.
    fn step(&self, state: &mut State, at: usize, end: usize, stops: Stops) -> (usize, bool) {
        let syntax = self.at(at);
        if let Some((comment, inside)) = self.comment_opener(syntax, at, end) {
            (state.comment, state.construct_start) = (Some(comment), Some(at));
            return (inside, stops.in_comment);
        }
        state.pending = Some(syntax).filter(|syntax| at + 1 == end && syntax.may_begin_pair());
        use SyntaxClass::{CharQuote, Close, Escape, Open, String, StringFence, Symbol, Word};
        match syntax.class() {
            _ if syntax.is_prefix() => {}
            Escape | CharQuote | Word | Symbol | Open | String | StringFence if stops.before_sexp => return (at, true),
            Escape | CharQuote | Word | Symbol => {
                let after = self.symbol_end(at, end);
                state.last_sexp = if after > end { state.last_sexp } else { Some(at) };
                return (after, false);
            }
            Open => {
                state.open.push(at);
                (state.depth, state.last_sexp) = (state.depth + 1, None);
                return (at + 1, stops.depth == Some(state.depth));
            }
            Close => {
                (state.depth, state.last_sexp) = (state.depth - 1, state.open.pop().or(state.last_sexp));
                state.least_depth = state.least_depth.min(state.depth);
                return (at + 1, stops.depth == Some(state.depth));
            }
            class @ (String | StringFence) => {
                (state.string, state.construct_start) = (Some(self.quote_at(class, at)), Some(at));
                return (at + 1, stops.at_every_edge);
            }
            _ => {}
        }
        (at + 1, false)
    }
}

/// Parse from FROM to TO, leave point where the parse stops, and return the state there.
/// It stops early at depth TARGETDEPTH, with STOPBEFORE at the start of an expression, and with COMMENTSTOP inside a
/// comment; if that is `syntax-table', at either end of any string or comment. OLDSTATE is the state at FROM.
/// A state is a list of: the depth; the start of the innermost list; the start of the last complete expression; in a
/// string, its terminator; in a comment, t or its depth; whether an escape came last; the least depth reached; the
/// comment's style; the start of the string or comment; the starts of the open lists; and an internal value.
#[primitive]
fn parse_partial_sexp(
    from: Position,
    to: Position,
    targetdepth: Option<i64>,
    stopbefore: Flag,
    oldstate: OrNil,
    commentstop: OrNil,
) -> Result<Value> {
    if to < from {
        bail!("End position is smaller than start position");
    }
    let (buffer, mut state) = (current(), State::from_list(oldstate));
    let range = buffer.region(from, to)?;
    let at_every_edge = *commentstop == sym!("syntax-table");
    let stops = Stops { depth: targetdepth, before_sexp: stopbefore, in_comment: commentstop.is_true(), at_every_edge };
    buffer.goto(Scanner::new(&buffer)?.parse(&mut state, range.start, range.end, stops)?);
    Ok((&state).into())
}
