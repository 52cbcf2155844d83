//! Breaking text into the rows of a window. The work depends on the window's size, not the buffer's or a line's.

use tenon_buffer::Buffer;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::strings::TAB_WIDTH;
use tenon_lisp::text::character::{self, is_raw_byte};

use super::grid::{Cell, Style};

/// In a line longer than this, rows are counted from a multiple of it rather than from the line's start.
const LONG_LINE: usize = 4096;
/// A row ends after this many characters even if they take no room.
const ROW_CHARS: usize = 4096;

/// Characters by position.
pub trait Source {
    fn first(&self) -> usize;
    /// `None` at the end.
    fn get(&self, position: usize) -> Option<Char>;
    fn line_start(&self, position: usize) -> usize;
    fn tab_width(&self) -> usize;
}

impl Source for Gc<Buffer> {
    fn first(&self) -> usize {
        self.start()
    }

    #[inline]
    fn get(&self, position: usize) -> Option<Char> {
        self.char_after(position)
    }

    fn line_start(&self, position: usize) -> usize {
        Buffer::line_start(self, position)
    }

    fn tab_width(&self) -> usize {
        TAB_WIDTH.get_in(&self.locals).as_natural().filter(|width| (1..=1000).contains(width)).unwrap_or(8)
    }
}

impl Source for Vec<Char> {
    fn first(&self) -> usize {
        0
    }

    fn get(&self, position: usize) -> Option<Char> {
        self.as_slice().get(position).copied()
    }

    fn line_start(&self, position: usize) -> usize {
        self[..position].iter().rposition(|&c| c == 0x0A).map_or(0, |newline| newline + 1)
    }

    fn tab_width(&self) -> usize {
        8
    }
}

pub struct Row {
    pub start: usize,
    /// One for each column in use, with the position of the character that it shows.
    pub cells: Vec<(Cell, usize)>,
    /// The last position that the cursor can have in this row.
    last: usize,
    /// The start of the next row, unless the text ends in this one.
    pub next: Option<usize>,
    pub is_continued: bool,
}

impl Row {
    pub fn holds(&self, position: usize) -> bool {
        position >= self.start && self.next.is_none_or(|next| position < next)
    }

    pub fn column_of(&self, position: usize) -> usize {
        self.cells.partition_point(|&(_, shown)| shown < position)
    }

    pub fn position_at(&self, column: usize) -> usize {
        self.cells.get(column).map_or(self.last, |&(_, position)| position)
    }
}

pub struct Layout<'a, S> {
    source: &'a S,
    /// The columns for text; the last of the window is for the mark of a continued line.
    room: usize,
    tab_width: usize,
}

/// The cells that show `c` at `column`. Control characters are spelled out, so none reaches the terminal.
pub fn spell(c: Char, column: usize, tab_width: usize) -> smallvec::SmallVec<[Cell; 8]> {
    let escaped = |text: String| text.chars().map(|c| Cell::new(c, Style::Escape)).collect();
    match char::from_u32(c) {
        Some('\t') => smallvec::smallvec![Cell::BLANK; tab_width - column % tab_width],
        Some(control) if control.is_ascii_control() => escaped(format!("^{}", char::from(c as u8 ^ 0x40))),
        Some(visible) if !visible.is_control() && !is_directional(visible) => {
            [Cell::new(visible, Style::Plain), Cell::SECOND_HALF].into_iter().take(character::width(c)).collect()
        }
        _ if c < 0x100 || is_raw_byte(c) => escaped(format!("\\{:o}", c as u8)),
        _ => escaped(format!("\\u{c:04X}")),
    }
}

/// Whether `c` could make a terminal reorder or break the row.
fn is_directional(c: char) -> bool {
    matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

impl<'a, S: Source> Layout<'a, S> {
    pub fn new(source: &'a S, columns: usize) -> Self {
        Layout { source, room: columns.saturating_sub(1).max(1), tab_width: source.tab_width() }
    }

    /// The row that starts at `start`.
    pub fn row(&self, start: usize) -> Row {
        let (mut cells, mut position) = (Vec::<(Cell, usize)>::with_capacity(self.room + 1), start);
        loop {
            let c = match self.source.get(position) {
                None => return Row { start, cells, last: position, next: None, is_continued: false },
                Some(0x0A) => {
                    return Row { start, cells, last: position, next: Some(position + 1), is_continued: false };
                }
                Some(c @ 0x20..0x7F) if cells.len() < self.room => {
                    cells.push((Cell::new(char::from(c as u8), Style::Plain), position));
                    position += 1;
                    continue;
                }
                Some(c) => c,
            };
            let spelled = spell(c, cells.len(), self.tab_width);
            let needed = if c == 0x09 { 1 } else { spelled.len() };
            if (cells.len() + needed > self.room && position > start) || position - start >= ROW_CHARS {
                return Row { start, cells, last: position - 1, next: Some(position), is_continued: true };
            }
            if let (true, Some(mark)) = (spelled.is_empty(), char::from_u32(c)) {
                cells
                    .iter_mut()
                    .rev()
                    .map(|(cell, _)| cell)
                    .find(|cell| **cell != Cell::SECOND_HALF)
                    .into_iter()
                    .for_each(|base| base.combine(mark));
            }
            let room = self.room - cells.len();
            cells.extend(spelled.into_iter().take(room).map(|cell| (cell, position)));
            position += 1;
        }
    }

    pub fn rows(&self, start: usize) -> impl Iterator<Item = Row> {
        let mut next = Some(start);
        std::iter::from_fn(move || Some(self.row(next?)).inspect(|row| next = row.next))
    }

    /// The starts of the rows of the line that holds `position`, up to its own.
    fn starts_up_to(&self, position: usize) -> Vec<usize> {
        let anchor = self.source.line_start(position).max((position / LONG_LINE).saturating_sub(1) * LONG_LINE);
        self.rows(anchor).map(|row| row.start).take_while(|&start| start <= position).collect()
    }

    /// The start of the row `count` rows from that of `position`, or as far as there are rows, and how far that is.
    pub fn rows_from(&self, position: usize, count: i64) -> Result<(usize, i64)> {
        let mut earlier = self.starts_up_to(position);
        let (mut start, mut moved) = (earlier.pop().unwrap_or(position), 0);
        while moved != count {
            maybe_quit()?;
            if count < 0 && earlier.is_empty() && start > self.source.first() {
                earlier = self.starts_up_to(start - 1);
            }
            let Some(next) = (if count < 0 { earlier.pop() } else { self.row(start).next }) else { break };
            (start, moved) = (next, moved + count.signum());
        }
        Ok((start, moved))
    }
}

#[cfg(test)]
mod tests {
    use super::{Cell, Layout};

    fn check(text: &str, columns: usize, expected: &[&str]) {
        let chars: Vec<u32> = text.chars().map(u32::from).collect();
        let show = |row: super::Row| row.cells.iter().flat_map(|(cell, _)| Cell::chars(cell)).collect::<String>();
        assert_eq!(Layout::new(&chars, columns).rows(0).map(show).collect::<Vec<_>>(), expected);
    }

    #[test]
    fn a_line_wraps_before_the_last_column() {
        check("abcd\nabcde\n", 5, &["abcd", "abcd", "e", ""]);
    }

    #[test]
    fn a_wide_character_is_not_split_and_a_mark_stays_with_its_base() {
        check("abc漢字", 5, &["abc", "漢字"]);
        check("abce\u{301}f", 5, &["abce\u{301}", "f"]);
    }

    #[test]
    fn control_characters_are_spelled_out() {
        check("a\tb\x1b[2J\u{9b}\u{202e}", 40, &["a       b^[[2J\\233\\u202E"]);
    }

    #[test]
    fn any_text_makes_progress_in_a_window_of_one_column() {
        check("漢\x01", 1, &["漢", "^"]);
    }
}
