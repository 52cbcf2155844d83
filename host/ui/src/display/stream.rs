//! Text as the things to show for it, one after another: with its faces, without what is hidden, and with the
//! strings that overlays and properties put in it.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use tenon_buffer::Buffer;
use tenon_buffer::overlay::{self, Overlay};
use tenon_buffer::properties::{Visibility, lookup};
use tenon_lisp::data::char_table::CharTable;
use tenon_lisp::prelude::*;
use tenon_lisp::text::MAX_CHAR;

use super::property::{self, Replacement};
use super::scene::{Scene, Slot};
use crate::face::style::Style;

const NEWLINE: Char = 0x0A;
/// The widest that a `space` spec can make a blank.
const WIDEST: f64 = 10_000.0;
/// Properties are looked up afresh at least this often, so that finding where they end is never a long search.
const LONGEST_RUN: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Char(Char),
    /// With the style of the rest of its row.
    Newline(Style),
    Blank(usize),
    BlankUpTo(usize),
}

/// How the cursor relates to an item.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is the buffer's text at its position, or stands for that.
    Text,
    /// It is an extra, which the cursor passes.
    Addition,
    /// It is an extra that has asked for the cursor.
    Cursor,
}

#[derive(Clone)]
pub struct Item {
    pub content: Content,
    pub style: Style,
    pub position: usize,
    pub role: Role,
    /// The string that it comes from, and its index there.
    pub source: Option<(Rc<Text>, usize)>,
}

/// The faces on a stretch of text, the lowest first.
#[derive(Default)]
struct Faces(Vec<Value>);

pub struct Stream<'a> {
    scene: &'a Scene,
    position: usize,
    pending: VecDeque<Item>,
    /// Where properties must be looked at again.
    stop: usize,
    faces: Faces,
    style: Style,
    /// The blanks at the end of a line that point is not after, once they have been found.
    trailing_blanks: Range<usize>,
    /// Text for the left and right margins of the row being laid out.
    pub margins: [Vec<Item>; 2],
}

impl<'a> Stream<'a> {
    pub fn new(scene: &'a Scene, position: usize) -> Stream<'a> {
        let (pending, faces, margins) = Default::default();
        Stream {
            scene,
            position,
            pending,
            stop: position,
            faces,
            style: scene.painter.default,
            trailing_blanks: 0..0,
            margins,
        }
    }

    /// `text` and nothing else, on top of `base`. Its positions are its indexes.
    pub fn of_text(scene: &'a Scene, text: Text, base: Style) -> Stream<'a> {
        let mut stream = Stream::new(scene, usize::MAX);
        stream.push_text(text, base, Role::Addition, 0);
        stream.pending.iter_mut().for_each(|item| item.position = item.source.as_ref().map_or(0, |(_, index)| *index));
        stream
    }

    pub fn put_back(&mut self, item: Item) {
        self.pending.push_front(item);
    }

    /// The position of the next item, or of the end.
    pub fn place(&self) -> usize {
        self.pending.front().map_or(self.position, |item| item.position)
    }

    /// Leaves out the text up to `position`.
    pub fn skip_to(&mut self, position: usize) {
        if position > self.position {
            self.pending.clear();
            (self.position, self.stop) = (position, position);
        }
    }

    /// Leaves out the rest of the line, and gives its newline if it has one.
    pub fn skip_line(&mut self) -> Option<Item> {
        loop {
            if self.pending.is_empty()
                && let Some(buffer) = self.scene.buffer.as_ref().filter(|buffer| self.position < buffer.end())
            {
                self.skip_to(self.scene.hidden_from(buffer.line_end(self.position), self.position));
            }
            if let item @ Item { content: Content::Newline(_), .. } = self.next()? {
                return Some(item);
            }
        }
    }

    fn push(&mut self, content: Content, style: Style, role: Role) {
        self.pending.push_back(Item { content, style, position: self.position, role, source: None });
    }

    /// The glyphs in a vector of a display table.
    fn push_glyphs(&mut self, glyphs: &Value, base: Style, role: Role) {
        for code in glyphs.as_slots().into_iter().flat_map(|slots| slots.values()).filter_map(|code| code.as_natural())
        {
            let (c, face) =
                (code as Char & MAX_CHAR, crate::face::numbered(code >> 22).filter(|_| code > MAX_CHAR as usize));
            let style = self.scene.painter.paint(&face.into(), base);
            self.push(
                if c == NEWLINE { Content::Newline(self.scene.painter.default) } else { Content::Char(c) },
                style,
                role,
            );
        }
    }

    fn push_ellipsis(&mut self) {
        match self.scene.slot(Slot::Ellipsis).non_nil() {
            Some(glyphs) => self.push_glyphs(&glyphs, self.style, Role::Text),
            None => (0..3).for_each(|_| self.push(Content::Char('.' as Char), self.style, Role::Text)),
        }
    }

    fn push_replacement(&mut self, replacement: Replacement, style: Style, role: Role, depth: usize) {
        match replacement {
            Replacement::Text(text) => self.push_text(text, style, role, depth + 1),
            Replacement::Space(plist) => {
                let measure = |key| {
                    property::columns(&plist.plist_get(&key), self.scene.columns).map(|n| n.clamp(0.0, WIDEST) as usize)
                };
                let width = measure(sym!(":width")).or_else(|| measure(sym!(":relative-width"))).map(Content::Blank);
                self.push(
                    width.or_else(|| measure(sym!(":align-to")).map(Content::BlankUpTo)).unwrap_or(Content::Blank(1)),
                    style,
                    role,
                );
            }
            Replacement::Margin(side, text) => {
                self.margins[side].extend(Stream::of_text(self.scene, text, self.scene.painter.default))
            }
            Replacement::Nothing => {}
        }
    }

    /// At a `depth` beyond zero the text is itself a replacement, and has none of its own.
    fn push_text(&mut self, text: Text, base: Style, role: Role, depth: usize) {
        let (text, painter) = (Rc::new(text), &self.scene.painter);
        let (mut chars, mut replaced) = (text.wide_chars(), NIL);
        for (range, plist) in text.properties.runs(0..text.len()) {
            let (get, first) = (|name| lookup(&plist, &name).unwrap_or(NIL), self.pending.len());
            let (run, face) = (
                chars.by_ref().take(range.len()).collect::<Vec<_>>(),
                get(sym!("face")).non_nil().unwrap_or_else(|| get(sym!("font-lock-face"))),
            );
            let (style, display) = (painter.paint(&face, base), get(sym!("display")));
            let role = if get(sym!("cursor")).is_true() { Role::Cursor } else { role };
            let is_same_replacement = std::mem::replace(&mut replaced, display.clone()) == display;
            match property::replacement(&display).filter(|_| depth == 0) {
                Some(_) if is_same_replacement => {}
                Some(replacement) => self.push_replacement(replacement, style, role, depth),
                None if self.scene.visibility(&get(sym!("invisible"))) != Visibility::Shown => {}
                None => {
                    for (index, c) in range.clone().zip(run) {
                        let content = if c == NEWLINE {
                            Content::Newline(painter.paint_extension(&face, painter.default))
                        } else {
                            Content::Char(c)
                        };
                        self.pending.push_back(Item {
                            content,
                            style,
                            position: self.position,
                            role,
                            source: Some((text.clone(), index)),
                        });
                    }
                    continue;
                }
            }
            self.pending.range_mut(first..).for_each(|item| item.source = Some((text.clone(), range.start)));
        }
    }

    /// The strings of the overlays that end or start here. Those of the overlay that wins are nearest its text.
    fn push_overlay_strings(&mut self, buffer: &Buffer, overlays: &[(Gc<Overlay>, Range<usize>)]) {
        let (here, mut strings) = (self.position, Vec::new());
        for (overlay, _) in overlays.iter().filter(|(_, range)| range.end == here && !range.is_empty()) {
            strings.push(overlay.get(&sym!("after-string")));
        }
        for (overlay, range) in overlays.iter().rev().filter(|(_, range)| range.start == here) {
            strings.push(overlay.get(&sym!("before-string")));
            strings.extend(range.is_empty().then(|| overlay.get(&sym!("after-string"))));
        }
        for string in strings.iter().filter_map(Value::as_string) {
            let base = self.scene.painter.paint(&buffer.text_property(here, &sym!("face")), self.scene.painter.default);
            self.push_text(string.text().clone(), base, Role::Addition, 0);
        }
    }

    fn find_faces(&mut self, buffer: &Buffer, overlays: &[(Gc<Overlay>, Range<usize>)]) {
        let here = self.position;
        let own = buffer.text_property(here, &sym!("face")).non_nil();
        let mut faces = vec![own.unwrap_or_else(|| buffer.text_property(here, &sym!("font-lock-face")))];
        let mut region = self.scene.region.iter().any(|range| range.contains(&here)).then(|| sym!("region"));
        for (overlay, _) in overlays.iter().rev().filter(|(_, range)| range.contains(&here)) {
            let priority = overlay.get(&sym!("priority"));
            if priority.as_fixnum().or(priority.car().as_fixnum()).is_some_and(|rank| rank > 0) {
                faces.extend(region.take());
            }
            faces.push(overlay.get(&sym!("face")));
        }
        faces.extend(region);
        self.style = faces.iter().fold(self.scene.painter.default, |style, face| self.scene.painter.paint(face, style));
        self.faces = Faces(faces);
    }

    /// Looks at the properties here, which may add items and pass over text.
    fn handle_stop(&mut self, buffer: &Gc<Buffer>) {
        let (scene, here) = (self.scene, self.position);
        scene.fontify(here);
        let overlays = scene.overlays(overlay::around(buffer, here));
        self.push_overlay_strings(buffer, &overlays);
        if here >= buffer.end() {
            scene
                .suffix
                .iter()
                .for_each(|suffix| self.push_text(suffix.clone(), scene.painter.default, Role::Cursor, 0));
            self.stop = usize::MAX;
            return;
        }
        let edges = scene.region.iter().flat_map(|range| [range.start, range.end]).filter(|&edge| edge > here);
        self.stop = buffer.next_change(here, edges.fold(buffer.end().min(here + LONGEST_RUN), usize::min));
        let display = scene.property(here, &sym!("display"));
        let (replacement, visibility) =
            (property::replacement(&display), scene.visibility(&scene.property(here, &sym!("invisible"))));
        if visibility == Visibility::Shown || replacement.is_some() {
            self.find_faces(buffer, &overlays);
        }
        let end = match replacement {
            Some(replacement) => {
                self.push_replacement(replacement, self.style, Role::Text, 0);
                scene.end_of_run(here, |position| scene.property(position, &sym!("display")) == display)
            }
            None if visibility == Visibility::Shown => return,
            None => {
                let mut has_ellipsis = false;
                let end = scene.end_of_run(here, |position| {
                    let visibility = scene.visibility(&scene.property(position, &sym!("invisible")));
                    has_ellipsis |= visibility == Visibility::Ellipsis;
                    visibility != Visibility::Shown
                });
                has_ellipsis.then(|| self.push_ellipsis());
                end
            }
        };
        (self.position, self.stop) = (end, end);
    }

    fn newline(&self) -> Content {
        let painter = &self.scene.painter;
        Content::Newline(self.faces.0.iter().fold(painter.default, |style, face| painter.paint_extension(face, style)))
    }

    fn style_of_blank(&mut self, buffer: &Buffer) -> Style {
        if self.position >= self.trailing_blanks.end {
            let end = (self.position..)
                .find(|&position| !matches!(buffer.char_after(position), Some(0x20 | 0x09)))
                .unwrap_or(0);
            let is_trailing = buffer.char_after(end).is_none_or(|c| c == NEWLINE) && end != self.scene.point;
            self.trailing_blanks = if is_trailing { self.position } else { end }..end;
        }
        let face = self.trailing_blanks.contains(&self.position).then(|| sym!("trailing-whitespace"));
        self.scene.painter.paint(&face.into(), self.style)
    }
}

impl Iterator for Stream<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        let scene = self.scene;
        loop {
            if let Some(item) = self.pending.pop_front() {
                return Some(item);
            }
            let buffer = scene.buffer.as_ref().filter(|buffer| self.position <= buffer.end())?;
            if self.position >= self.stop {
                self.handle_stop(buffer);
                continue;
            }
            let (position, c) = (self.position, buffer.char_after(self.position)?);
            if let Some(end) = scene.selectively_hidden(position, c) {
                scene.shows_selective_ellipses().then(|| self.push_ellipsis());
                (self.position, self.stop) = (end, self.stop.min(end).max(end));
                continue;
            }
            let style = if scene.shows_trailing_blanks && matches!(c, 0x20 | 0x09) {
                self.style_of_blank(buffer)
            } else {
                self.style
            };
            match scene.display_table.downcast::<CharTable>().and_then(|table| table.get(c).non_nil()) {
                Some(glyphs) => self.push_glyphs(&glyphs, style, Role::Text),
                None => {
                    self.position += 1;
                    let content = if c == NEWLINE { self.newline() } else { Content::Char(c) };
                    return Some(Item { content, style, position, role: Role::Text, source: None });
                }
            }
            self.position += 1;
        }
    }
}
