//! Breaking text into the rows of a window. The work depends on the window's size, not the buffer's or a line's.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};
use tenon_lisp::prelude::*;
use tenon_lisp::text::character::{self, is_raw_byte};

use super::grid::Cell;
use super::scene::{LINE_PREFIX, Overflow, Scene, Slot, WRAP_PREFIX};
use super::stream::{Content, Item, Role, Stream};
use crate::face::style::Style;

/// In a line longer than this, rows are counted from a multiple of it rather than from the line's start, and
/// horizontal scrolling takes each character to be one column wide.
pub const LONG_LINE: usize = 4096;
/// A row ends after this many items even if they take no room.
const ROW_ITEMS: usize = 3 * LONG_LINE;

/// One column of a row.
#[derive(Clone)]
pub struct Glyph {
    pub cell: Cell,
    pub position: usize,
    pub role: Role,
    pub source: Option<(Rc<Text>, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// With the style of the newline's own cell, and that of the rest of the row.
    Newline(Style, Style),
    Continued,
    ContinuedAtWord,
    Truncated,
    End,
}

pub struct Row {
    pub start: usize,
    pub glyphs: Vec<Glyph>,
    /// The last position that the cursor can have in this row.
    pub last: usize,
    /// The start of the next row, unless the text ends in this one.
    pub next: Option<usize>,
    pub ending: Ending,
    pub starts_line: bool,
    /// The first position that is not scrolled out of view.
    first_visible: usize,
    pub margins: [Vec<Item>; 2],
}

impl Row {
    pub fn holds(&self, position: usize) -> bool {
        position >= self.start && self.next.is_none_or(|next| position < next)
    }

    /// The column of the cursor at `position`; `None` if that is scrolled out of view.
    pub fn column_of(&self, position: usize) -> Option<usize> {
        let found = self.glyphs.iter().position(|glyph| glyph.role != Role::Addition && glyph.position >= position);
        found
            .or((self.ending != Ending::Truncated).then_some(self.glyphs.len()))
            .filter(|_| position >= self.first_visible)
    }

    pub fn position_at(&self, column: usize) -> usize {
        self.glyphs.get(column).map_or(self.last, |glyph| glyph.position.clamp(self.start, self.last.max(self.start)))
    }

    pub fn is_cut_at_left(&self) -> bool {
        self.first_visible > self.start
    }
}

/// The index of the row among `rows` that has the cursor at `point`.
pub fn cursor_row(rows: &[Row], point: usize) -> Option<usize> {
    let claims = |row: &Row| row.glyphs.iter().any(|glyph| glyph.role == Role::Cursor && glyph.position == point);
    rows.iter().position(claims).or_else(|| rows.iter().position(|row| row.holds(point)))
}

/// Whether `c` could make a terminal reorder or break the row.
fn is_directional(c: char) -> bool {
    matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

impl Scene {
    /// The cells that show `item` at `column`. Control characters are spelled out, so none reaches the terminal.
    fn spell(&self, item: &Item, column: usize) -> SmallVec<[Cell; 4]> {
        let (blank, with) = (Cell::new(' ', item.style), |face| self.painter.paint(&face, item.style));
        let c = match item.content {
            Content::Char(c @ 0x20..0x7F) => return smallvec![Cell::new(char::from(c as u8), item.style)],
            Content::Char(0x09) => return smallvec![blank; self.tab_width - column % self.tab_width],
            Content::Blank(width) => return smallvec![blank; width],
            Content::BlankUpTo(goal) => return smallvec![blank; goal.saturating_sub(column)],
            Content::Newline(_) => 0x0A,
            Content::Char(c) => c,
        };
        let escaped = |lead, default, text: String| {
            std::iter::once(self.mark(lead, default))
                .chain(text.chars())
                .map(|c| Cell::new(c, with(sym!("escape-glyph"))))
                .collect()
        };
        match char::from_u32(c) {
            Some(control) if control.is_ascii_control() && self.has_carets => {
                escaped(Slot::Control, '^', char::from(c as u8 ^ 0x40).into())
            }
            Some('\u{A0}' | '\u{202F}') if self.marks_lookalikes => {
                smallvec![Cell::new(' ', with(sym!("nobreak-space")))]
            }
            Some('\u{AD}' | '\u{2010}' | '\u{2011}') if self.marks_lookalikes => {
                smallvec![Cell::new('-', with(sym!("nobreak-hyphen")))]
            }
            Some(visible) if !visible.is_control() && !is_directional(visible) => {
                [Cell::new(visible, item.style), Cell::SECOND_HALF].into_iter().take(character::width(c)).collect()
            }
            _ if c < 0x100 || is_raw_byte(c) => escaped(Slot::Escape, '\\', format!("{:03o}", c as u8)),
            _ => escaped(Slot::Escape, '\\', format!("u{c:04X}")),
        }
    }

    /// The columns for text. The last of the window is for the mark of a line that goes on.
    pub fn room(&self) -> usize {
        self.columns.saturating_sub(self.gutter() + usize::from(self.overflow != Overflow::Clip)).max(1)
    }

    /// The glyphs for `items` on one row of `width` columns, where a newline is a character like any other.
    pub fn glyphs(&self, items: impl IntoIterator<Item = Item>, width: usize) -> Vec<Glyph> {
        let mut glyphs = Vec::new();
        for item in items {
            let cells = self.spell(&item, glyphs.len());
            if glyphs.len() >= width && !cells.is_empty() {
                break;
            }
            append(&mut glyphs, &item, cells.into_iter());
        }
        glyphs
    }

    fn prefix(&self, position: usize, starts_line: bool) -> Vec<Glyph> {
        let variable = if starts_line { &LINE_PREFIX } else { &WRAP_PREFIX };
        let Some(prefix) =
            self.property(position, &variable.symbol()).non_nil().or_else(|| self.get(variable).non_nil())
        else {
            return Vec::new();
        };
        let text = prefix.as_string().map(|string| string.text().clone()).unwrap_or_else(|| {
            let mut space = Text::from(" ");
            space.properties.set(0..1, list![sym!("display"), prefix]);
            space
        });
        let items = Stream::of_text(self, text, self.painter.default).map(|item| Item { position, ..item });
        let mut glyphs = self.glyphs(items, self.room());
        glyphs.truncate(self.room().saturating_sub(2));
        glyphs
    }

    fn row(&self, stream: &mut Stream, starts_line: bool) -> Row {
        let (start, room) = (stream.place(), self.room());
        let hidden = if let Overflow::Truncate(columns) = self.overflow { columns } else { 0 };
        let glyphs = if hidden == 0 { self.prefix(start, starts_line) } else { Vec::new() };
        let mut row = Row {
            start,
            glyphs,
            last: start,
            next: None,
            ending: Ending::End,
            starts_line,
            first_visible: start,
            margins: Default::default(),
        };
        let (mut column, floor) = (row.glyphs.len(), row.glyphs.len());
        if hidden > LONG_LINE
            && let Some(buffer) = &self.buffer
        {
            stream.skip_to(buffer.line_end(buffer.clip(start)).min(start + hidden));
            (column, row.first_visible) = (stream.place() - start, stream.place());
        }
        row.glyphs.reserve(room);
        // The items since the last place where a word starts, and the number of glyphs before that.
        let (mut word, mut word_start, mut is_after_blank) = (Vec::new(), floor, false);
        for count in 0.. {
            let Some(item) = stream.next() else {
                row.last = stream.place();
                row.first_visible =
                    if (1..hidden).contains(&column) { row.last.saturating_add(1) } else { row.first_visible };
                break;
            };
            if let Content::Newline(fill) = item.content {
                (row.last, row.next, row.ending) =
                    (item.position, Some(stream.place()), Ending::Newline(item.style, fill));
                row.first_visible =
                    if column < hidden { item.position + usize::from(column > 0) } else { row.first_visible };
                break;
            }
            let (cells, is_blank) = (self.spell(&item, column), matches!(item.content, Content::Char(0x20 | 0x09)));
            if self.overflow == Overflow::WrapAtWords && std::mem::replace(&mut is_after_blank, is_blank) && !is_blank {
                word.clear();
                word_start = row.glyphs.len();
            }
            let needed = if matches!(item.content, Content::Char(0x20..) | Content::Char(..0x09)) {
                cells.len()
            } else {
                cells.len().min(1)
            };
            if column + needed > hidden + room && row.glyphs.len() > floor || count >= ROW_ITEMS {
                row.last = row.glyphs.last().map_or(start, |glyph| glyph.position);
                stream.put_back(item);
                row.ending = match self.overflow {
                    Overflow::Truncate(_) | Overflow::Clip => Ending::Truncated,
                    Overflow::WrapAtWords if word_start > floor => Ending::ContinuedAtWord,
                    _ => Ending::Continued,
                };
                if row.ending == Ending::ContinuedAtWord {
                    word.into_iter().rev().for_each(|item| stream.put_back(item));
                    row.glyphs.truncate(word_start);
                    row.last = row.glyphs.last().map_or(start, |glyph| glyph.position);
                }
                row.next = if row.ending == Ending::Truncated {
                    stream.skip_line().map(|_| stream.place())
                } else {
                    Some(stream.place())
                };
                break;
            }
            let (out_of_view, space) = (hidden.saturating_sub(column), room - row.glyphs.len().min(room));
            column += cells.len();
            row.first_visible = if out_of_view > 0 { item.position + 1 } else { row.first_visible };
            let shown = cells.into_iter().skip(out_of_view).map(|cell| {
                if out_of_view > 0 && cell == Cell::SECOND_HALF { Cell::new(' ', item.style) } else { cell }
            });
            if out_of_view == 0 || column > hidden {
                append(&mut row.glyphs, &item, shown.take(space));
            }
            word.extend((self.overflow == Overflow::WrapAtWords).then_some(item));
        }
        row.margins = std::mem::take(&mut stream.margins);
        row
    }

    fn rows_of<'a>(&'a self, mut stream: Stream<'a>, starts_line: bool) -> impl Iterator<Item = Row> {
        let mut next = Some(starts_line);
        std::iter::from_fn(move || {
            let row = self.row(&mut stream, next?);
            next = row.next.map(|_| !matches!(row.ending, Ending::Continued | Ending::ContinuedAtWord));
            Some(row)
        })
    }

    /// The rows of the buffer from `start`, which is taken to start one.
    pub fn rows(&self, start: usize) -> impl Iterator<Item = Row> {
        let starts_line = self.buffer.as_ref().is_none_or(|buffer| buffer.char_before(start).is_none_or(|c| c == 0x0A));
        self.rows_of(Stream::new(self, start), starts_line)
    }

    pub fn rows_of_text(&self, text: Text, base: Style) -> impl Iterator<Item = Row> {
        self.rows_of(Stream::of_text(self, text, base), true)
    }

    /// The starts of the rows of the line that holds `position`, up to its own. Rows of a string share a start.
    fn starts_up_to(&self, position: usize) -> Vec<usize> {
        let mut anchor = self.line_start(position);
        if !matches!(self.overflow, Overflow::Truncate(_)) {
            anchor = anchor.max(self.hidden_from((position / LONG_LINE).saturating_sub(1) * LONG_LINE + 1, anchor) - 1);
        }
        let mut starts = Vec::new();
        for row in self.rows(anchor) {
            starts.push(row.start);
            if row.next.is_none_or(|next| next > position) {
                break;
            }
        }
        starts
    }

    /// The start of the row `count` rows from that of `position`, or as far as there are rows, and how far that is.
    pub fn rows_from(&self, position: usize, count: i64) -> Result<(usize, i64)> {
        let mut earlier = self.starts_up_to(position);
        let (mut start, mut moved) = (earlier.pop().unwrap_or(position), 0);
        let (origin, first) = (start, self.buffer.as_ref().map_or(0, |buffer| buffer.start()));
        let mut later = self.rows(start).skip_while(|row| row.next == Some(origin));
        while moved != count || count < 0 && start == origin && start > first {
            maybe_quit()?;
            if count < 0 && earlier.is_empty() && start > first {
                earlier = self.starts_up_to(start - 1);
            }
            let Some(next) = (if count < 0 { earlier.pop() } else { later.next().and_then(|row| row.next) }) else {
                break;
            };
            (start, moved) = (next, if moved == count { moved } else { moved + count.signum() });
        }
        Ok((start, moved))
    }

    /// The row that has `position`.
    pub fn row_at(&self, position: usize) -> Result<Option<Row>> {
        Ok(self.rows(self.rows_from(position, 0)?.0).find(|row| row.next.is_none_or(|next| next > position)))
    }
}

fn append(glyphs: &mut Vec<Glyph>, item: &Item, cells: impl Iterator<Item = Cell>) {
    let before = glyphs.len();
    glyphs.extend(cells.map(|cell| Glyph {
        cell,
        position: item.position,
        role: item.role,
        source: item.source.clone(),
    }));
    if glyphs.len() == before
        && let Content::Char(c @ 0x300..) = item.content
        && let Some((base, mark)) =
            glyphs.iter_mut().rev().find(|glyph| glyph.cell != Cell::SECOND_HALF).zip(char::from_u32(c))
        && character::width(c) == 0
    {
        base.cell.combine(mark);
    }
}

#[cfg(test)]
mod tests {
    use tenon_lisp::prelude::*;

    use super::{Overflow, Row, Scene};

    fn check(text: &str, columns: usize, overflow: Overflow, expected: &[&str]) {
        tenon_lisp::initialize().ok();
        let scene = Scene::for_text(None, NIL, columns, overflow);
        let show = |row: Row| row.glyphs.iter().flat_map(|glyph| glyph.cell.chars()).collect::<String>();
        assert_eq!(scene.rows_of_text(text.into(), Default::default()).map(show).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_line_wraps_before_the_last_column() {
        check("abcd\nabcde\n", 5, Overflow::Wrap, &["abcd", "abcd", "e", ""]);
    }

    #[test]
    fn words_move_to_the_next_row_unless_one_fills_it() {
        check("ab cd efghijk", 6, Overflow::WrapAtWords, &["ab ", "cd ", "efghi", "jk"]);
    }

    #[test]
    fn a_truncated_line_shows_the_columns_that_are_scrolled_to() {
        check("a漢cdefgh\nx\nabcd", 5, Overflow::Truncate(2), &[" cde", "", "cd"]);
    }

    #[test]
    fn a_wide_character_is_not_split_and_a_mark_stays_with_its_base() {
        check("abc漢字\nabce\u{301}f", 5, Overflow::Wrap, &["abc", "漢字", "abce\u{301}", "f"]);
    }

    #[test]
    fn control_characters_are_spelled_out() {
        check("a\tb\x1b[2J\u{9b}\u{202e}", 40, Overflow::Wrap, &["a       b^[[2J\\233\\u202E"]);
    }

    #[test]
    fn any_text_makes_progress_in_a_window_of_one_column() {
        check("漢\x01", 1, Overflow::Wrap, &["漢", "^"]);
    }
}
