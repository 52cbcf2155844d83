//! All that decides how one buffer looks in one window, gathered once for a layout.

use std::ops::Range;

use tenon_buffer::buffer::with_current;
use tenon_buffer::overlay::{self, Overlay};
use tenon_buffer::properties::Visibility;
use tenon_buffer::{Buffer, columns};
use tenon_lisp::data::char_table::CharTable;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::strings::TAB_WIDTH;
use tenon_lisp::symbol::Variable;

use super::numbers::Numbers;
use super::property;
use crate::face::style::Painter;
use crate::window::Window;

variables! {
    /// Non-nil cuts off a line that is too long for its window, rather than continuing it on the next row.
    static TRUNCATE_LINES: Local("truncate-lines") = NIL;
    /// Non-nil truncates lines in windows that are beside others; a number, only in those narrower than that.
    static TRUNCATE_PARTIAL_WIDTH: Global("truncate-partial-width-windows") = 50;
    /// Non-nil continues a long line after a blank, rather than in the middle of a word.
    static WORD_WRAP: Local("word-wrap") = NIL;
    /// A string or `space' spec shown before each line. The text property of this name comes first.
    pub(super) static LINE_PREFIX: Local("line-prefix") = NIL;
    /// Like `line-prefix', for the rows that continue a line.
    pub(super) static WRAP_PREFIX: Local("wrap-prefix") = NIL;
    /// Non-nil shows a control character with a caret, and nil as octal digits.
    static CTL_ARROW: Local("ctl-arrow") = T;
    /// A number hides the lines that are indented that far, and t what follows a carriage return on its line.
    static SELECTIVE_DISPLAY: Local("selective-display") = NIL;
    /// Non-nil shows dots where `selective-display' hides text.
    static SELECTIVE_DISPLAY_ELLIPSES: Local("selective-display-ellipses") = T;
    /// Non-nil marks the blanks at the ends of lines with the face `trailing-whitespace'.
    static SHOW_TRAILING_WHITESPACE: Local("show-trailing-whitespace") = NIL;
    /// Non-nil marks the spaces and hyphens that only look like the ASCII ones.
    static NOBREAK_CHAR_DISPLAY: Global("nobreak-char-display") = T;
    /// The buffer's display table, or nil. A window's comes first.
    static BUFFER_DISPLAY_TABLE: Local("buffer-display-table") = NIL;
    /// The display table for buffers that have none, or nil.
    static STANDARD_DISPLAY_TABLE: Global("standard-display-table") = NIL;
    /// Functions called with a position that is about to be shown and has no `fontified' property.
    /// They give faces and that property to the text there.
    static FONTIFICATION_FUNCTIONS: Local("fontification-functions") = NIL;
}

/// The extra slots of a display table.
#[derive(Clone, Copy)]
pub enum Slot {
    Truncation = 0,
    Wrap = 1,
    Escape = 2,
    Control = 3,
    Ellipsis = 4,
    Border = 5,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Overflow {
    Wrap,
    WrapAtWords,
    /// Long lines are cut off, and this many columns at the start of each are out of view.
    Truncate(usize),
    /// Like that, but with no mark, so the last column has text too.
    Clip,
}

pub struct Scene {
    pub buffer: Option<Gc<Buffer>>,
    window: Value,
    pub painter: Painter,
    /// Those for text, with any line numbers.
    pub columns: usize,
    pub overflow: Overflow,
    pub point: usize,
    pub region: Vec<Range<usize>>,
    /// Shown after the end of the buffer.
    pub suffix: Option<Text>,
    pub numbers: Option<Numbers>,
    pub display_table: Value,
    pub tab_width: usize,
    pub has_carets: bool,
    pub marks_lookalikes: bool,
    pub shows_trailing_blanks: bool,
    selective: Value,
    /// Nil unless the layout is for the screen.
    fontifiers: Value,
}

impl Scene {
    /// For strings on their own, with the faces of `buffer`.
    pub fn for_text(buffer: Option<&Buffer>, window: Value, columns: usize, overflow: Overflow) -> Scene {
        Scene {
            buffer: None,
            painter: Painter::new(buffer, window.clone()),
            window,
            columns,
            overflow,
            point: 0,
            region: Vec::new(),
            suffix: None,
            numbers: None,
            display_table: NIL,
            tab_width: 8,
            has_carets: true,
            marks_lookalikes: false,
            shows_trailing_blanks: false,
            selective: NIL,
            fontifiers: NIL,
        }
    }

    /// `buffer` as `window` would show it.
    pub fn new(window: &Gc<Window>, buffer: &Gc<Buffer>) -> Scene {
        let (get, body, hscroll) =
            (|variable: &Variable| variable.get_in(&buffer.locals), window.body(), window.settings.borrow().hscroll);
        let (width, partial) = (window.rect().width, get(&TRUNCATE_PARTIAL_WIDTH));
        let is_beside_another = window.has_border() || window.rect().x > 0;
        let is_narrow = is_beside_another && partial.as_natural().map_or(partial.is_true(), |least| width < least);
        let overflow = match () {
            () if hscroll > 0 || is_narrow || get(&TRUNCATE_LINES).is_true() => Overflow::Truncate(hscroll),
            () if get(&WORD_WRAP).is_true() => Overflow::WrapAtWords,
            () => Overflow::Wrap,
        };
        let tables =
            [window.settings.borrow().display_table.clone(), get(&BUFFER_DISPLAY_TABLE), get(&STANDARD_DISPLAY_TABLE)];
        let point = if window.buffer() == *buffer { window.point() } else { buffer.point() };
        Scene {
            buffer: Some(buffer.clone()),
            point,
            numbers: Numbers::of(buffer, buffer.clip(window.start()), point, body).filter(|_| !window.is_minibuffer()),
            display_table: tables.into_iter().find(Value::is::<CharTable>).into(),
            tab_width: get(&TAB_WIDTH).as_natural().filter(|width| (1..=1000).contains(width)).unwrap_or(8),
            has_carets: get(&CTL_ARROW).is_true(),
            marks_lookalikes: get(&NOBREAK_CHAR_DISPLAY).is_true(),
            shows_trailing_blanks: get(&SHOW_TRAILING_WHITESPACE).is_true(),
            selective: get(&SELECTIVE_DISPLAY),
            ..Scene::for_text(Some(buffer), window.into(), body.width, overflow)
        }
    }

    /// Has text given its faces before it is laid out.
    pub fn fontifying(self) -> Scene {
        Scene { fontifiers: self.get(&FONTIFICATION_FUNCTIONS), ..self }
    }

    pub fn get(&self, variable: &Variable) -> Value {
        self.buffer.as_ref().map_or(NIL, |buffer| variable.get_in(&buffer.locals))
    }

    pub fn fontify(&self, position: usize) {
        let Some(buffer) = self.buffer.as_ref().filter(|buffer| self.fontifiers.is_true() && position < buffer.end())
        else {
            return;
        };
        if buffer.text_property(position, &sym!("fontified")).is_nil() {
            let call = || crate::window::call_each(self.fontifiers.clone(), &[position.into()]);
            with_current(buffer, || FONTIFICATION_FUNCTIONS.while_bound(NIL, call)).ok();
        }
    }

    pub fn slot(&self, slot: Slot) -> Value {
        self.display_table
            .is_true()
            .then(|| call!("char-table-extra-slot", &self.display_table, slot as usize).ok())
            .flatten()
            .into()
    }

    /// The character that the display table has in `slot`, or else `default`.
    pub fn mark(&self, slot: Slot, default: char) -> char {
        let own =
            self.slot(slot).as_natural().and_then(|code| char::from_u32(code as Char & tenon_lisp::text::MAX_CHAR));
        own.filter(|&c| !c.is_control() && tenon_lisp::text::character::width(c.into()) == 1).unwrap_or(default)
    }

    /// Those of `overlays` that are not meant for another window.
    pub fn overlays(&self, mut overlays: Vec<(Gc<Overlay>, Range<usize>)>) -> Vec<(Gc<Overlay>, Range<usize>)> {
        overlays.retain(|(overlay, _)| {
            Some(overlay.get(&sym!("window"))).is_some_and(|own| !own.is::<Window>() || own == self.window)
        });
        overlays
    }

    /// Like `Buffer::char_property`, for this window.
    pub fn property(&self, position: usize, name: &Value) -> Value {
        let Some(buffer) = self.buffer.as_ref().filter(|buffer| buffer.has_properties()) else { return NIL };
        let covering =
            self.overlays(overlay::around(buffer, position)).into_iter().filter(|(_, range)| range.contains(&position));
        covering
            .into_iter()
            .find_map(|(overlay, _)| overlay.get(name).non_nil())
            .unwrap_or_else(|| buffer.text_property(position, name))
    }

    pub fn visibility(&self, invisible: &Value) -> Visibility {
        let without_spec = if invisible.is_nil() { Visibility::Shown } else { Visibility::Hidden };
        self.buffer.as_ref().map_or(without_spec, |buffer| buffer.visibility(invisible))
    }

    /// The first position from `start` on of which `holds` is false. It is asked wherever a property changes.
    pub fn end_of_run(&self, mut start: usize, mut holds: impl FnMut(usize) -> bool) -> usize {
        while let Some(buffer) = self.buffer.as_ref().filter(|buffer| start < buffer.end() && holds(start)) {
            start = buffer.next_change(start, buffer.end());
        }
        start
    }

    /// The start, not before `limit`, of the hidden or replaced text that has the character at `position`; or if that
    /// is shown, `position` itself.
    pub fn hidden_from(&self, position: usize, limit: usize) -> usize {
        let Some(buffer) = self.buffer.as_ref().filter(|buffer| buffer.has_properties() && position < buffer.end())
        else {
            return position;
        };
        let mut start = position + 1;
        while start > limit && self.is_hidden(start - 1) {
            start = buffer.previous_change(start, limit);
        }
        start.min(position)
    }

    fn is_hidden(&self, position: usize) -> bool {
        self.visibility(&self.property(position, &sym!("invisible"))) != Visibility::Shown
            || property::replacement(&self.property(position, &sym!("display"))).is_some()
    }

    /// The start of the line that has `position`, where a newline that is not shown does not count.
    pub fn line_start(&self, mut position: usize) -> usize {
        let Some(buffer) = &self.buffer else { return position };
        loop {
            let start = buffer.line_start(position);
            if start <= buffer.start() || !(self.is_hidden(start - 1) || self.is_indented_out_of_sight(start)) {
                return start;
            }
            position = self.hidden_from(start - 1, buffer.start());
        }
    }

    fn is_indented_out_of_sight(&self, line: usize) -> bool {
        let (Some(buffer), Some(least @ 1..)) = (&self.buffer, self.selective.as_natural()) else { return false };
        let blanks = (line..).map_while(|position| buffer.char_after(position).filter(|c| matches!(c, 0x20 | 0x09)));
        blanks.take(least).fold(0, |column, c| columns::advance(column, c, self.tab_width)) >= least
    }

    /// Where the text ends that `selective-display` hides from `c`, which is at `position`, on.
    #[inline]
    pub fn selectively_hidden(&self, position: usize, c: Char) -> Option<usize> {
        let buffer = self.buffer.as_ref().filter(|_| self.selective.is_true())?;
        let mut end = if c == 0x0D && self.selective == T { buffer.line_end(position) } else { position };
        while c == 0x0A && end < buffer.end() && self.is_indented_out_of_sight(end + 1) {
            end = buffer.line_end(end + 1);
        }
        (end > position).then_some(end)
    }

    pub fn shows_selective_ellipses(&self) -> bool {
        self.get(&SELECTIVE_DISPLAY_ELLIPSES).is_true()
    }

    /// The columns that line numbers take.
    pub fn gutter(&self) -> usize {
        self.numbers.as_ref().map_or(0, Numbers::columns)
    }
}
