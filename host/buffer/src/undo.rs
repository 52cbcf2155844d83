//! Recording changes in `buffer-undo-list`, and playing them back.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use tenon_lisp::prelude::*;

use crate::buffer::{Buffer, current};
use crate::edit::{self, INHIBIT_READ_ONLY, Insertion};
use crate::marker::{self, Marker};
use crate::position::Position;

variables! {
    /// The buffer's changes, latest first, with nil between those of different commands; or t to record none.
    pub static BUFFER_UNDO_LIST: PerBuffer("buffer-undo-list") = NIL;
    /// Older changes are forgotten when the undo list has grown to about this many bytes.
    static UNDO_LIMIT: Global("undo-limit") = 16_000_000;
    /// The most repetitions of a command, such as typed characters, that are undone together.
    static AMALGAMATING_LIMIT: Global("amalgamating-undo-limit") = 20;
    /// Non-nil keeps the position of point out of the undo list.
    static UNDO_INHIBIT_RECORD_POINT: Global("undo-inhibit-record-point") = NIL;
}

/// A long list is measured against `undo-limit` at one boundary in this many.
const TRIM_INTERVAL: usize = 4096;

struct State {
    /// The buffers that have changed since their last automatic boundary.
    changed: RefCell<Vec<Gc<Buffer>>>,
    /// The buffer and point when the command started, for `undo` to go back to.
    origin: RefCell<Option<(Gc<Buffer>, usize)>>,
    boundaries: Cell<usize>,
    /// Whether the command that is running is one whose repetitions are undone together.
    is_amalgamating: Cell<bool>,
    /// How many such commands came just before it.
    run: Cell<usize>,
}

per_thread! {
    fn state() -> State = State {
        changed: RefCell::new(Vec::new()),
        origin: RefCell::new(None),
        boundaries: Cell::new(0),
        is_amalgamating: Cell::new(false),
        run: Cell::new(0),
    };
}

/// The list to add entries to, with those that start a change at `start`; `None` if undo is off.
fn open_list(buffer: &Gc<Buffer>, start: usize) -> Option<Value> {
    let mut list = Some(BUFFER_UNDO_LIST.get()).filter(|list| *list != T)?;
    let is_at_boundary = list.car().is_nil();
    if state().changed.borrow().last() != Some(buffer) {
        state().changed.borrow_mut().retain(|other| other != buffer && other.is_live());
        state().changed.borrow_mut().push(buffer.clone());
    }
    if !buffer.is_modified() {
        list = cons(cons(T, crate::files::visited_file_modtime()), list);
    }
    match &*state().origin.borrow() {
        Some((origin, point))
            if is_at_boundary && origin == buffer && *point != start && !UNDO_INHIBIT_RECORD_POINT.is_true() =>
        {
            Some(cons(*point, list))
        }
        _ => Some(list),
    }
}

fn with_insertion(list: Value, range: Range<usize>) -> Value {
    match list.car().as_cons().filter(|last| last.car().is_integer() && last.cdr().as_natural() == Some(range.start)) {
        _ if range.is_empty() => list,
        Some(last) => {
            last.set_cdr(range.end.into());
            list
        }
        None => cons(cons(range.start, range.end), list),
    }
}

fn with_deletion(list: Value, buffer: &Buffer, range: Range<usize>) -> Value {
    let place = if buffer.point() == range.end { -(range.start as i64) } else { range.start as i64 };
    if range.is_empty() { list } else { cons(cons(buffer.text(range), place), list) }
}

/// Records that `range` is about to be replaced by `length` characters.
#[inline]
pub(crate) fn record_edit(buffer: &Gc<Buffer>, range: Range<usize>, length: usize) {
    let Some(mut list) = open_list(buffer, if length == 0 { range.start } else { range.end }) else { return };
    // The new text is recorded after the old, so that undoing keeps the markers on either side apart.
    list = with_insertion(list, range.end..range.end + length);
    if length == 0 {
        for (marker, position) in marker::within(buffer, range.clone()) {
            let shift = if marker.advances() { range.end } else { range.start } as i64 - position as i64;
            list = if shift == 0 { list } else { cons(cons(marker, shift), list) };
        }
    }
    BUFFER_UNDO_LIST.set(with_deletion(list, buffer, range));
}

/// Records a replacement that moves no marker.
pub(crate) fn record_replacement(buffer: &Gc<Buffer>, range: Range<usize>, length: usize) {
    if let Some(list) = open_list(buffer, range.start) {
        BUFFER_UNDO_LIST
            .set(with_insertion(with_deletion(list, buffer, range.clone()), range.start..range.start + length));
    }
}

/// Records that property `name` of `range` is about to stop being `old`.
pub(crate) fn record_property(buffer: &Gc<Buffer>, range: Range<usize>, name: Value, old: Value) {
    let origin = state().origin.take();
    if let Some(list) = open_list(buffer, range.start) {
        BUFFER_UNDO_LIST.set(cons(Value::list_onto(&[NIL, name, old], cons(range.start, range.end)), list));
    }
    state().origin.replace(origin);
}

fn add_boundary(buffer: &Buffer) {
    let list = BUFFER_UNDO_LIST.get_in(&buffer.locals);
    if list.car().is_true() {
        BUFFER_UNDO_LIST.set_in(&buffer.locals, cons(NIL, &list));
        if state().boundaries.replace(state().boundaries.get() + 1).is_multiple_of(TRIM_INTERVAL) {
            trim(&list);
        }
    }
}

/// Cuts `list` at the first boundary beyond `undo-limit`.
fn trim(list: &Value) {
    const ENTRY_BYTES: usize = 48;
    let (limit, mut size) = (UNDO_LIMIT.get().as_natural().unwrap_or(usize::MAX), 0);
    for cell in list.tails().map_while(Result::ok) {
        if cell.car().is_nil() && size > limit {
            return cell.set_cdr(NIL);
        }
        size += ENTRY_BYTES + cell.car().car().as_string().map_or(0, |text| text.text().bytes().len());
    }
}

/// Ends the group of changes in every buffer that has one open, as the command loop does before each command.
pub fn begin_command() {
    state().changed.take().iter().filter(|buffer| buffer.is_live()).for_each(|buffer| add_boundary(buffer));
    state().origin.replace(Some((current(), current().point())));
    state().run.update(|run| if state().is_amalgamating.take() { run + 1 } else { 0 });
}

/// Join the changes of this command to those of the last, if that was the same command and did so too.
#[primitive]
pub fn undo_auto_amalgamate() {
    if state().is_amalgamating.replace(true) {
        return;
    }
    let is_repeated = symbol!("this-command").value_or_nil() == symbol!("last-command").value_or_nil();
    let (list, limit) = (BUFFER_UNDO_LIST.get(), AMALGAMATING_LIMIT.get().as_natural().unwrap_or(0));
    if is_repeated && (1..=limit).contains(&state().run.get()) && list.starts_with(&NIL) {
        BUFFER_UNDO_LIST.set(list.cdr());
    } else {
        state().run.set(0);
    }
}

/// End the current buffer's group of changes, so that `undo' stops here.
#[primitive]
pub fn undo_boundary() {
    state().run.set(0);
    state().is_amalgamating.set(false);
    add_boundary(&current());
    state().origin.replace(Some((current(), current().point())));
}

/// Start recording changes in BUFFER, by default the current one.
#[primitive(interactive = "")]
fn buffer_enable_undo(buffer: OrNil) -> Result<()> {
    let locals = &crate::lifecycle::live(buffer)?.locals;
    BUFFER_UNDO_LIST.set_in(locals, Some(BUFFER_UNDO_LIST.get_in(locals)).filter(|list| *list != T));
    Ok(())
}

/// Stop recording changes in BUFFER, by default the current one, and forget those recorded.
#[primitive(interactive = "")]
fn buffer_disable_undo(buffer: OrNil) -> Result<bool> {
    BUFFER_UNDO_LIST.set_in(&crate::lifecycle::live(buffer)?.locals, T);
    Ok(true)
}

/// Undo the first N groups of changes in LIST, which has the form of `buffer-undo-list'. Return the rest of it.
#[primitive]
fn primitive_undo(n: i64, list: &Value) -> Result<Value> {
    let mut rest = list.clone();
    INHIBIT_READ_ONLY.while_bound(INHIBIT_READ_ONLY.is_true() || !edit::BUFFER_READ_ONLY.is_true(), || {
        for _ in 0..n {
            while let Some(entry) = take_first(&mut rest).non_nil() {
                maybe_quit()?;
                undo_entry(&entry, &mut rest)?;
            }
            if !rest.is_cons() {
                break;
            }
        }
        Ok(())
    })?;
    Ok(rest)
}

fn take_first(list: &mut Value) -> Value {
    let first = list.car();
    *list = list.cdr();
    first
}

fn accessible(start: &Value, end: &Value) -> Result<Range<usize>> {
    let outside = |_| Error::message("Changes to be undone are outside visible portion of buffer");
    current().region(start.to()?, end.to()?).map_err(outside)
}

fn undo_entry(entry: &Value, rest: &mut Value) -> Result<()> {
    let (buffer, head, tail) = (current(), entry.car(), entry.cdr());
    if entry.is_integer() {
        buffer.goto(entry.to::<Position>()?.clip(buffer.accessible()));
    } else if head == T {
        if tail.equal(&crate::files::visited_file_modtime())? {
            crate::files::change_state(&current(), false)?;
        }
    } else if head.is_nil() && entry.is_cons() {
        let range = accessible(&entry.nth(3), &entry.nth_tail(4))?;
        call!("put-text-property", range.start, range.end, entry.nth(1), entry.nth(2))?;
    } else if head.is_integer() {
        let range = accessible(&head, &tail)?;
        buffer.goto(range.start);
        edit::delete(range)?;
    } else if head == sym!("apply") {
        let call = if tail.car().is_integer() {
            accessible(&tail.nth(1), &tail.nth(2)).map(|_| tail.nth_tail(3))?
        } else {
            tail
        };
        crate::excursion::SAVE_CURRENT_BUFFER.around(|| tenon_lisp::eval::apply_list(&call.car(), &call.cdr()))?;
    } else if let Some(text) = head.as_string() {
        let text = text.text().clone();
        reinsert(&buffer, &text, tail.to()?, rest)?;
    } else if !head.is::<Marker>() {
        bail!("Unrecognized entry in undo list {entry:?}");
    }
    Ok(())
}

/// Puts deleted text back, with the markers that were in it; a negative `place` leaves point after it.
fn reinsert(buffer: &Gc<Buffer>, text: &Text, place: i64, rest: &mut Value) -> Result<()> {
    let start = accessible(&place.abs().into(), &place.abs().into())?.start;
    let mut shifts = Vec::new();
    while let Ok(marker) = rest.car().car().to::<Gc<Marker>>() {
        let shift = take_first(rest).cdr().to::<i64>()?;
        shifts.extend(
            (marker.buffer().as_ref() == Some(buffer) && marker.position() == Some(start)).then_some((marker, shift)),
        );
    }
    buffer.goto(start);
    edit::insert(text, Insertion::default())?;
    if place > 0 {
        buffer.goto(start);
    }
    for (marker, shift) in shifts {
        marker.place(buffer, marker.position().unwrap_or(start).saturating_add_signed(-shift as isize));
    }
    Ok(())
}
