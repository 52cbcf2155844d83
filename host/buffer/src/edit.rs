//! The one path by which text changes: read-only checks, change hooks, undo, and all that follows an edit.

use std::borrow::Cow;
use std::ops::Range;

use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::{run_hook, run_hook_with_args};
use tenon_lisp::symbol::Variable;
use tenon_lisp::text::Properties;

use crate::buffer::{Buffer, current, with_current};
use crate::marker::Marker;
use crate::properties::{self, stickiness};
use crate::spans::Edit;
use crate::{overlay, storage, undo};

variables! {
    /// Non-nil means that the buffer's text cannot be changed.
    pub static BUFFER_READ_ONLY: PerBuffer("buffer-read-only") = NIL;
    /// Non-nil allows changes to read-only buffers and text. A list allows text whose `read-only' is a member.
    pub static INHIBIT_READ_ONLY: Global("inhibit-read-only") = NIL;
    /// Non-nil keeps changes from running any hooks.
    pub static INHIBIT_MODIFICATION_HOOKS: Global("inhibit-modification-hooks") = NIL;
    /// Functions called with the start and end of the text that is about to change.
    static BEFORE_CHANGE_FUNCTIONS: Global("before-change-functions") = NIL;
    /// Functions called after a change with the start and end of the new text, and the length of the old.
    static AFTER_CHANGE_FUNCTIONS: Global("after-change-functions") = NIL;
    /// Hook run before a change to a buffer that is unmodified.
    static FIRST_CHANGE_HOOK: Global("first-change-hook") = NIL;
    /// Non-nil makes the command loop deactivate the mark after this command. Any change sets it.
    pub static DEACTIVATE_MARK: Local("deactivate-mark") = NIL;
}

/// How inserted text relates to what is around it.
#[derive(Clone, Copy, Default)]
pub struct Insertion {
    /// Whether it takes on the sticky properties of its neighbours.
    pub inherits: bool,
    /// Whether all the markers at point end up after it.
    pub is_before_markers: bool,
}

/// Text in the form that a buffer stores.
pub(crate) struct Fragment<'a> {
    pub stored: Cow<'a, str>,
    pub properties: Properties,
}

impl<'a> Fragment<'a> {
    fn of(text: &'a Text, buffer: &Buffer) -> Result<Fragment<'a>> {
        let stored = match buffer.is_multibyte() || text.bytes().is_ascii() {
            true => storage::store_text(text)?,
            false => storage::store_bytes(text.chars().map(|c| c as u8)).into(),
        };
        Ok(Fragment { stored, properties: text.properties.clone() })
    }
}

/// Inserts `text` at point in the current buffer, and moves point past it.
pub fn insert(text: &Text, how: Insertion) -> Result<()> {
    insert_fragment(Fragment::of(text, &current())?, how)
}

pub(crate) fn insert_fragment(fragment: Fragment, how: Insertion) -> Result<()> {
    if fragment.stored.is_empty() {
        return Ok(());
    }
    let buffer = current();
    let change = Change::begin(&buffer, buffer.point()..buffer.point(), Kind::Insertion)?;
    let at = buffer.point();
    let length = apply(&buffer, at..at, fragment, how);
    buffer.point.set(at + length);
    change.finish(at..at + length, 0)
}

pub fn delete(range: Range<usize>) -> Result<()> {
    replace(range, &Text::default(), Insertion::default())
}

/// Replaces `range` of the current buffer by `text` as one change. Point and markers inside go to its start.
pub fn replace(range: Range<usize>, text: &Text, how: Insertion) -> Result<()> {
    if range.is_empty() && text.is_empty() {
        return Ok(());
    }
    let buffer = current();
    let fragment = Fragment::of(text, &buffer)?;
    let change = Change::begin(&buffer, range.clone(), if range.is_empty() { Kind::Insertion } else { Kind::Text })?;
    let range = change.range.clone();
    let length = apply(&buffer, range.clone(), fragment, how);
    change.finish(range.start..range.start + length, range.len())
}

/// Replaces the characters of `range` one for one, leaving properties, markers and point alone.
pub fn substitute(range: Range<usize>, text: &Text) -> Result<()> {
    let buffer = current();
    let fragment = Fragment::of(text, &buffer)?;
    let change = Change::begin(&buffer, range, Kind::Text)?;
    let range = change.range.clone();
    if fragment.stored.chars().count() != range.len() {
        bail!("The text changed while it was being replaced");
    }
    undo::record_replacement(&buffer, range.clone(), range.len());
    buffer.contents().storage.replace(range.start - 1..range.end - 1, &fragment.stored);
    note_changed_chars(&buffer, range.start);
    change.finish(range.clone(), range.len())
}

fn note_changed_chars(buffer: &Buffer, from: usize) {
    let contents = buffer.contents.borrow();
    contents.tick.update(|tick| tick + 1);
    contents.chars_tick.set(contents.tick.get());
    contents.sharers.borrow().iter().for_each(|sharer| sharer.parses.forget_from(from));
}

/// Makes an edit, with no checks or hooks, and gives the length of the new text.
pub(crate) fn apply(buffer: &Gc<Buffer>, range: Range<usize>, mut fragment: Fragment, how: Insertion) -> usize {
    let (contents, length) = (buffer.contents(), fragment.stored.chars().count());
    if how.inherits && !contents.properties.borrow().is_empty() {
        let inherited = stickiness::inherited(buffer, range.clone());
        let merge = |own: &Value| tenon_lisp::text::properties::with_properties(&inherited, own);
        fragment.properties.update(0..length, |own| Some(merge(own).unwrap_or_else(|| inherited.clone())));
    }
    undo::record_edit(buffer, range.clone(), length);
    let indices = range.start - 1..range.end - 1;
    contents.storage.replace(indices.clone(), &fragment.stored);
    contents.properties.borrow_mut().splice(indices.clone(), length);
    contents.properties.borrow_mut().paste(indices.start, &fragment.properties);
    let edit = Edit { range, length, pushes_all: how.is_before_markers };
    contents.markers.follow(&edit);
    for sharer in contents.sharers.borrow().iter() {
        let stay = Edit { pushes_all: false, ..edit.clone() };
        sharer.visible.update(|(start, end)| (stay.follow(start, false), stay.follow(end, true)));
        sharer.point.update(|point| edit.follow(point, false));
        overlay::follow(sharer, &edit);
    }
    note_changed_chars(buffer, edit.range.start);
    length
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Insertion,
    /// A deletion or replacement.
    Text,
    Properties,
}

/// A change whose checks have passed and whose before-hooks have run.
pub(crate) struct Change {
    /// Where the text to change is, now that the hooks have had their way.
    pub range: Range<usize>,
    /// The functions of overlays to call afterwards, each with its overlay.
    overlay_hooks: Vec<(Value, Value)>,
    insertion_hooks: Vec<Value>,
}

impl Change {
    pub fn begin(buffer: &Gc<Buffer>, range: Range<usize>, kind: Kind) -> Result<Change> {
        check_writable(buffer, &range)?;
        let mut change = Change { range, overlay_hooks: Vec::new(), insertion_hooks: Vec::new() };
        if INHIBIT_MODIFICATION_HOOKS.is_true() {
            return Ok(change);
        }
        if !buffer.is_modified() {
            crate::files::announce_state(buffer, true)?;
            change.range = buffer.clip(change.range.start)..buffer.clip(change.range.end);
        }
        change.overlay_hooks = overlay::change_hooks(buffer, &change.range, kind);
        let mut text_hooks = properties::change_hooks(buffer, &change.range);
        if kind == Kind::Insertion {
            change.insertion_hooks = std::mem::take(&mut text_hooks);
        }
        let is_first = !buffer.is_modified() && FIRST_CHANGE_HOOK.is_true();
        if is_first || BEFORE_CHANGE_FUNCTIONS.is_true() || !change.overlay_hooks.is_empty() || !text_hooks.is_empty() {
            change.run_before_hooks(buffer, is_first, &text_hooks)?;
        }
        if kind != Kind::Properties {
            DEACTIVATE_MARK.set(T);
        }
        Ok(change)
    }

    fn run_before_hooks(&mut self, buffer: &Gc<Buffer>, is_first: bool, text_hooks: &[Value]) -> Result<()> {
        let Range { start, end } = self.range;
        let moved_start = Marker::at(buffer, start);
        in_hooks(buffer, || {
            text_hooks.iter().try_for_each(|hook| call!(hook, start, end).map(drop))?;
            if is_first {
                run_hook(&FIRST_CHANGE_HOOK.symbol())?;
            }
            run_or_clear(&BEFORE_CHANGE_FUNCTIONS, &[start.into(), end.into()])?;
            self.overlay_hooks.iter().try_for_each(|(hook, overlay)| call!(hook, overlay, NIL, start, end).map(drop))
        })?;
        let Some(moved_start) = moved_start.position() else { bail!("A change hook killed the buffer") };
        self.range = buffer.clip(moved_start)..buffer.clip(moved_start + self.range.len());
        Ok(())
    }

    /// Runs the after-hooks, given where the new text is and how long the old was.
    pub fn finish(self, Range { start, end }: Range<usize>, old_length: usize) -> Result<()> {
        let has_hooks =
            AFTER_CHANGE_FUNCTIONS.is_true() || !self.overlay_hooks.is_empty() || !self.insertion_hooks.is_empty();
        if !has_hooks || INHIBIT_MODIFICATION_HOOKS.is_true() {
            return Ok(());
        }
        in_hooks(&current(), || {
            run_or_clear(&AFTER_CHANGE_FUNCTIONS, &[start.into(), end.into(), old_length.into()])?;
            for (hook, overlay) in &self.overlay_hooks {
                call!(hook, overlay, T, start, end, old_length)?;
            }
            self.insertion_hooks.iter().try_for_each(|hook| call!(hook, start, end).map(drop))
        })
    }
}

fn in_hooks(buffer: &Gc<Buffer>, run: impl FnOnce() -> Result<()>) -> Result<()> {
    with_current(buffer, || INHIBIT_MODIFICATION_HOOKS.while_bound(T, run))
}

/// A hook that fails is emptied, or it would make every further edit fail too.
fn run_or_clear(hook: &Variable, arguments: &[Value]) -> Result<()> {
    run_hook_with_args(&hook.symbol(), arguments).inspect_err(|_| hook.set(NIL))
}

#[inline]
fn check_writable(buffer: &Gc<Buffer>, range: &Range<usize>) -> Result<()> {
    check_buffer_writable(buffer, range.start)?;
    if buffer.contents.borrow().properties.borrow().is_empty() {
        Ok(())
    } else {
        stickiness::check_read_only(buffer, range)
    }
}

#[inline]
fn check_buffer_writable(buffer: &Gc<Buffer>, position: usize) -> Result<()> {
    let is_refused = BUFFER_READ_ONLY.is_true()
        && INHIBIT_READ_ONLY.get().is_nil()
        && buffer.text_property(position, &sym!("inhibit-read-only")).is_nil();
    if is_refused { Err(signal!("buffer-read-only", buffer)) } else { Ok(()) }
}

/// Signal `buffer-read-only' if the current buffer cannot be changed at POSITION, by default point.
#[primitive]
pub fn barf_if_buffer_read_only(position: Option<crate::Position>) -> Result<()> {
    let buffer = current();
    check_buffer_writable(&buffer, position.map_or(buffer.point(), |position| position.clip(buffer.whole())))
}
