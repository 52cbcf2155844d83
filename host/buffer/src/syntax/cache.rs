//! What is remembered about a buffer's syntax: parser states, and how far `syntax-propertize-function` has got.

use std::cell::{Cell, RefCell};

use tenon_lisp::prelude::*;
use tenon_lisp::text::syntax::SyntaxTable;

use super::Scanner;
use super::parse::{State, Stops};
use crate::buffer::{Buffer, current, with_current};
use crate::position::Position;

/// The distance between remembered states.
const STRIDE: usize = 2048;

variables! {
    /// If non-nil, a function that puts `syntax-table' properties on the text between its two arguments.
    pub(super) static PROPERTIZE_FUNCTION: Global("syntax-propertize-function") = NIL;
    /// Functions that may widen the region to propertize: given its ends, each returns nil or (START . END).
    static EXTEND_REGION_FUNCTIONS: Local("syntax-propertize-extend-region-functions") = list![sym!("syntax-propertize-wholelines")];
    /// The syntax table for `syntax-ppss', or nil for the buffer's.
    static PPSS_TABLE: Local("syntax-ppss-table") = NIL;
}

#[derive(Default)]
pub(crate) struct Cache {
    /// The table and the start of the accessible portion that the states hold for.
    basis: RefCell<Option<(SyntaxTable, usize)>>,
    /// States by increasing position.
    states: RefCell<Vec<(usize, State)>>,
    /// The function that has seen the text before `propertized`.
    propertizer: ValueCell,
    propertized: Cell<usize>,
}

impl Cache {
    /// Forgets what depends on the characters from `position` on.
    #[inline]
    pub fn forget_from(&self, position: usize) {
        self.propertized.update(|done| done.min(position));
        self.forget_states_from(position);
    }

    #[inline]
    pub fn forget_states_from(&self, position: usize) {
        let mut states = self.states.borrow_mut();
        while states.pop_if(|(known, _)| *known >= position).is_some() {}
    }
}

impl Scanner {
    /// The state at `position`, parsing from the start of the accessible portion.
    pub(super) fn state_at(&self, position: usize) -> Result<State> {
        let (cache, start) = (&self.buffer.parses, self.buffer.start());
        if self.uses_properties {
            propertize(&self.buffer, position)?;
        }
        let basis = Some((self.table.clone(), start));
        if cache.basis.replace(basis.clone()) != basis {
            cache.states.take();
        }
        let count = cache.states.borrow().partition_point(|(known, _)| *known <= position);
        let (mut at, mut state) =
            cache.states.borrow()[..count].last().cloned().unwrap_or_else(|| (start, State::default()));
        // States are kept at the starts of lines, where they split no token.
        while let Some(next) =
            (at + STRIDE < position).then(|| self.buffer.line_end(at + STRIDE) + 1).filter(|&next| next < position)
        {
            at = self.parse(&mut state, at, next, Stops::default())?;
            cache.forget_states_from(at);
            cache.states.borrow_mut().push((at, state.clone()));
        }
        self.parse(&mut state, at, position, Stops::default())?;
        Ok(state)
    }
}

/// Has the text up to `position` propertized, and gives the position up to which it now is.
pub(super) fn propertize(buffer: &Gc<Buffer>, position: usize) -> Result<usize> {
    let (cache, function) = (&buffer.parses, PROPERTIZE_FUNCTION.get());
    if cache.propertizer.replace(function.clone()) != function {
        cache.forget_from(0);
    }
    if function.is_nil() {
        return Ok(usize::MAX);
    }
    if cache.propertized.get() < position.min(buffer.end()) {
        let (start, end) =
            (buffer.clip(cache.propertized.get()), buffer.clip(position.max(cache.propertized.get() + STRIDE)));
        // The function may well ask for the syntax of the text that it is working on.
        cache.propertized.set(usize::MAX);
        let reached = with_current(buffer, || call!("internal--syntax-propertize", start, end));
        cache.propertized.set(reached.as_ref().ok().and_then(Value::as_natural).unwrap_or(end));
        reached?;
    }
    Ok(cache.propertized.get())
}

/// Make sure that `syntax-propertize-function' has seen the text up to POS.
#[primitive]
fn syntax_propertize(pos: Position) -> Result<()> {
    propertize(&current(), pos.clip(current().accessible())).map(drop)
}

/// Return the state that `parse-partial-sexp' gives from the start of the buffer to POS, and move point there.
/// Earlier results are reused, so elements 2 and 6 are not to be relied on.
#[primitive]
fn syntax_ppss(pos: Option<Position>) -> Result<Value> {
    let buffer = current();
    let position = pos.map_or(Ok(buffer.point()), |pos| buffer.region(pos, pos).map(|range| range.start))?;
    propertize(&buffer, position)?;
    let mut scanner = Scanner::new(&buffer)?;
    scanner.table = PPSS_TABLE.get().to::<Option<SyntaxTable>>()?.unwrap_or(scanner.table);
    let state = scanner.state_at(position)?;
    buffer.goto(position);
    Ok((&state).into())
}

/// Forget what `syntax-ppss' and `syntax-propertize' know of the text from BEG on.
#[primitive]
fn syntax_ppss_flush_cache(beg: Position, _ignored: &[Value]) {
    current().parses.forget_from(beg.clip(current().whole()));
}
