//! Choosing the changes that lie within a region.
//!
//! The positions in a record are those of the text as it was just after that change. Every later change that stays in
//! force has moved them since, so each record is carried through those that were passed over.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// A change that is not undone: `growth` characters came in at `at`, or went from there if it is negative.
#[derive(Clone, Copy)]
struct Shift {
    at: i64,
    growth: i64,
}

/// Which side of text that was inserted at a position it ends up on.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

/// Where `position` is after `shifts`, which has the latest first.
fn carry(position: i64, side: Side, shifts: &[Shift]) -> i64 {
    shifts.iter().rev().fold(position, |position, shift| {
        let moves = shift.at < position || shift.at == position && side == Side::After;
        if moves { (position + shift.growth).max(shift.at) } else { position }
    })
}

fn carry_range(start: i64, end: i64, shifts: &[Shift]) -> Range<i64> {
    let start = carry(start, Side::After, shifts);
    start..carry(end, Side::Before, shifts).max(start)
}

/// Return the part of `buffer-undo-list' that changed the text from START to END, with its positions up to date.
#[function]
pub fn undo_make_selective_list(editor: &Editor, start: i64, end: i64) -> Result<Value> {
    let (mut region, mut shifts, mut chosen) = (start..end, Vec::new(), vec![Value::NIL]);
    for record in editor.get::<Value>("buffer-undo-list")?.iter() {
        editor.checkpoint()?;
        let holds = |range: &Range<i64>| region.start <= range.start && range.end <= region.end;
        let (head, tail) = (record.car(), record.cdr());
        if record.is_nil() && chosen.last().is_some_and(Value::is_true) {
            chosen.push(record);
        } else if let Some((from, to)) = head.as_integer().zip(tail.as_integer()) {
            let range = carry_range(from, to, &shifts);
            if holds(&range) {
                region.end -= range.end - range.start;
                chosen.push(range.into_lisp(editor));
            } else {
                shifts.push(Shift { at: from, growth: to - from });
            }
        } else if let Some(place) = tail.as_integer().filter(|_| head.is_string()) {
            let (at, length) = (carry(place.abs(), Side::After, &shifts), head.to::<Text>(editor)?.len(editor)? as i64);
            if holds(&(at..at)) {
                region.end += length;
                chosen.push(editor.cons(head, at * place.signum()));
            } else {
                shifts.push(Shift { at: place.abs(), growth: -length });
            }
        } else if record.is_cons() && head.is_nil() {
            let (from, to) = tail.cdr().cdr().to(editor)?;
            let range = carry_range(from, to, &shifts);
            if holds(&range) {
                chosen.push(editor.cons((), editor.cons(tail.car(), editor.cons(tail.nth(1), range))));
            }
        } else if head.is_symbol("t") && shifts.is_empty() {
            chosen.push(record);
        } else if let Some((delta, at)) =
            tail.car().as_integer().zip(tail.nth(1).as_integer()).filter(|_| head.is_symbol("apply"))
        {
            shifts.push(Shift { at, growth: -delta });
        }
    }
    Ok(chosen.into_lisp(editor))
}

#[cfg(test)]
mod tests {
    use super::{Shift, carry_range};

    #[test]
    fn a_range_moves_with_the_text_before_it_and_does_not_take_in_its_neighbours() {
        assert_eq!(carry_range(5, 8, &[Shift { at: 5, growth: 2 }]), 7..10);
        assert_eq!(carry_range(5, 8, &[Shift { at: 8, growth: 2 }]), 5..8);
        assert_eq!(carry_range(5, 8, &[Shift { at: 3, growth: -4 }]), 3..4);
    }
}
