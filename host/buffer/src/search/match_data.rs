//! The match data as a Lisp list.

use tenon_lisp::prelude::*;
use tenon_lisp::primitives::sequence::index_range;
use tenon_lisp::regexp::match_data::{self, MatchData};

use crate::buffer::{Buffer, current};
use crate::marker::Marker;
use crate::position::Position;

#[tenon_lisp::linkme::distributed_slice(tenon_lisp::eval::SAVING_FORMS)]
#[linkme(crate = tenon_lisp::linkme)]
static SAVE_MATCH_DATA: tenon_lisp::eval::SavingForm = tenon_lisp::eval::SavingForm {
    name: "save-match-data",
    doc: "Evaluate BODY, then restore the match data.\n\n(fn &rest BODY)",
    save: || match_data(false, &NIL, false),
    restore: |saved| set_match_data(&saved, true),
};

/// Return the start and end of each group of the last search, in a list that `set-match-data' takes.
/// After a search in a buffer they are markers, unless INTEGERS is non-nil; then the buffer comes last.
/// The list REUSE is filled in if it is given, and with RESEAT the markers that were in it are released.
#[primitive]
fn match_data(integers: Flag, reuse: OrNil, reseat: Flag) -> Value {
    let MatchData { mut groups, buffer } = match_data::current().borrow().clone();
    while groups.pop_if(|group| group.is_none()).is_some() {}
    let marked = buffer.downcast::<Buffer>().filter(|_| !integers);
    let place = |position: usize| marked.map_or_else(|| position.into(), |buffer| Marker::at(buffer, position).into());
    let ends = groups
        .iter()
        .flat_map(|group| group.as_ref().map_or([NIL, NIL], |range| [place(range.start), place(range.end)]));
    let mut data = ends.chain(buffer.clone().non_nil().filter(|_| integers));
    let mut last = None;
    for cell in reuse.tails().map_while(Result::ok) {
        release(&cell, reseat);
        cell.set_car(data.next().into());
        last = Some(cell);
    }
    let Some(last) = last else { return data.collect() };
    last.set_cdr(data.collect());
    reuse.clone()
}

fn release(cell: &Cons, is_wanted: bool) {
    if let Some(marker) = cell.car().downcast::<Marker>().filter(|_| is_wanted) {
        marker.release();
        cell.set_car(NIL);
    }
}

/// Make LIST, as `match-data' gives it, the match data. RESEAT releases the markers in it.
#[primitive(alias = "store-match-data")]
fn set_match_data(list: &Value, reseat: Flag) -> Result<()> {
    let items = list.to_vec()?;
    let buffer_of =
        |item: &Value| item.downcast::<Marker>().map_or_else(|| item.downcast().cloned(), |marker| marker.buffer());
    let place = |item: &Value| match item.downcast::<Marker>() {
        Some(marker) => Ok(marker.position().unwrap_or(0)),
        None => item.to::<Position>().map(|position| position.clip(0..usize::MAX >> 1)),
    };
    let group = |[start, end]: &[Value; 2]| start.is_true().then(|| Ok(place(start)?..place(end)?)).transpose();
    let groups = items.as_chunks().0.iter().map(group).collect::<Result<_>>()?;
    match_data::current().replace(MatchData { groups, buffer: items.iter().find_map(buffer_of).into() });
    list.tails().map_while(Result::ok).for_each(|cell| release(&cell, reseat));
    Ok(())
}

/// Return the text that group NUM of the last search matched, or nil. Give STRING if the search was in that.
#[primitive]
pub(super) fn match_string(num: i64, string: Option<&Str>) -> Result<Option<Text>> {
    let Some(range) = match_data::group(num)? else { return Ok(None) };
    Ok(Some(match string {
        Some(string) => {
            string.slice(index_range(string.value(), string.len(), &range.start.into(), &range.end.into())?)
        }
        None => current().text(current().region(range.start.into(), range.end.into())?),
    }))
}

/// Like `match-string', but leave out the text properties.
#[primitive]
fn match_string_no_properties(num: i64, string: Option<&Str>) -> Result<Option<Text>> {
    Ok(match_string(num, string)?.map(Text::without_properties))
}
