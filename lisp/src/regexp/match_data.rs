//! What the last search found.

use std::cell::RefCell;
use std::ops::Range;

use crate::prelude::*;

variables! {
    /// Non-nil keeps searches from changing the match data.
    static INHIBIT_CHANGING_MATCH_DATA: Global("inhibit-changing-match-data") = NIL;
}

/// Buffer positions or string indices for the whole match and each group.
#[derive(Clone, Default)]
pub struct MatchData {
    pub groups: Vec<Option<Range<usize>>>,
    /// The buffer that was searched, or nil for a string.
    pub buffer: Value,
}

class!(leaf MatchData, "match-data", "ignore");
impl Object for MatchData {}

per_thread! {
    pub fn current() -> RefCell<MatchData> = RefCell::new(MatchData { groups: Vec::new(), buffer: NIL });
}

/// Notes a successful search.
pub fn record(groups: impl Iterator<Item = Option<Range<usize>>>, buffer: Value) {
    if INHIBIT_CHANGING_MATCH_DATA.get().is_nil() {
        let mut data = current().borrow_mut();
        data.groups.clear();
        data.groups.extend(groups);
        data.buffer = buffer;
    }
}

/// Has the match data put back, just as they are, when the enclosing [`with_bindings`] ends.
pub fn preserve() {
    let restore =
        |saved: Value| saved.to::<&Gc<MatchData>>().map(|saved| drop(current().replace(MatchData::clone(saved))));
    crate::symbol::on_unwind(restore, Gc::new(current().borrow().clone()).into());
}

pub fn group(subexp: i64) -> Result<Option<Range<usize>>> {
    let index = usize::try_from(subexp).map_err(|_| Error::out_of_range(subexp, 0))?;
    Ok(current().borrow().groups.get(index).cloned().flatten())
}

/// Return where group SUBEXP of the last search starts, or nil if it did not match. Zero is the whole match.
#[primitive]
fn match_beginning(subexp: i64) -> Result<Option<usize>> {
    Ok(group(subexp)?.map(|range| range.start))
}

/// Return where group SUBEXP of the last search ends, or nil if it did not match. Zero is the whole match.
#[primitive]
fn match_end(subexp: i64) -> Result<Option<usize>> {
    Ok(group(subexp)?.map(|range| range.end))
}

/// Add N to every position in the match data.
#[primitive(name = "match-data--translate")]
fn translate(n: i64) {
    let shift = |position: usize| position.saturating_add_signed(n as isize);
    current().borrow_mut().groups.iter_mut().flatten().for_each(|range| *range = shift(range.start)..shift(range.end));
}
