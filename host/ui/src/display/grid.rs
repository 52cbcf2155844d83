//! The screen as cells, and the output that turns one screen into another.

use std::fmt::Write;

use tenon_lisp::prelude::*;

use crate::face::color::Color;
use crate::face::style::{Style, Underline, Weight};

/// How many combining marks a cell keeps.
const MARKS: usize = 3;

/// One column of one row.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Cell {
    /// The character and its marks, padded with NULs.
    text: [char; 1 + MARKS],
    pub style: Style,
}

impl Cell {
    const BLANK: Cell = Cell::new(' ', Style::PLAIN);
    /// The column that a wide character spills into.
    pub const SECOND_HALF: Cell = Cell::new('\0', Style::PLAIN);

    pub const fn new(c: char, style: Style) -> Cell {
        Cell { text: [c, '\0', '\0', '\0'], style }
    }

    pub fn combine(&mut self, mark: char) {
        if let Some(free) = self.text[1..].iter_mut().find(|slot| **slot == '\0') {
            *free = mark;
        }
    }

    pub fn chars(&self) -> impl Iterator<Item = char> + use<> {
        self.text.into_iter().take_while(|&c| c != '\0')
    }

    fn is_second_half(&self) -> bool {
        self.text[0] == '\0'
    }
}

/// With the numbers that terminals know them by.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum CursorShape {
    #[default]
    Own = 0,
    Box = 2,
    Underline = 4,
    Bar = 6,
    Hidden = 7,
}

impl CursorShape {
    /// The shape for a value of `cursor-type`.
    pub fn of(kind: &Value) -> CursorShape {
        match if kind.is_cons() { kind.car() } else { kind.clone() }.as_symbol().map(Symbol::name_bytes) {
            Some(b"nil") => CursorShape::Hidden,
            Some(b"box" | b"hollow") => CursorShape::Box,
            Some(b"hbar") => CursorShape::Underline,
            Some(b"bar") => CursorShape::Bar,
            _ => CursorShape::Own,
        }
    }
}

#[derive(Clone, Default)]
pub struct Grid {
    rows: Vec<Vec<Cell>>,
    /// The column and row of the cursor.
    pub cursor: (usize, usize),
    pub cursor_shape: CursorShape,
    pub title: Option<String>,
}

impl Grid {
    pub fn new((columns, rows): (usize, usize)) -> Grid {
        Grid { rows: vec![vec![Cell::BLANK; columns]; rows], ..Grid::default() }
    }

    pub fn size(&self) -> (usize, usize) {
        (self.rows.first().map_or(0, Vec::len), self.rows.len())
    }

    /// Fills `width` columns from `x` with `cells` and then blanks in `fill`. No half of a wide character is left.
    pub fn put(&mut self, x: usize, y: usize, width: usize, cells: impl IntoIterator<Item = Cell>, fill: Style) {
        let Some(row) = self.rows.get_mut(y).filter(|row| x < row.len() && width > 0) else { return };
        let (end, mut cells) = (row.len().min(x + width), cells.into_iter());
        for cut in [x, end] {
            if cut > 0 && row.get(cut).is_some_and(Cell::is_second_half) {
                let blank = Cell::new(' ', row[cut - 1].style);
                row[cut - 1..=cut].fill(blank);
            }
        }
        row[x..end].fill_with(|| cells.next().unwrap_or(Cell::new(' ', fill)));
        if cells.next().is_some_and(|cell| cell.is_second_half()) {
            row[end - 1] = Cell::new(' ', fill);
        }
    }

    /// The output that changes a terminal from showing `old`, or anything if that is `None`, to showing this.
    pub fn output_since(&self, old: Option<&Grid>) -> String {
        let (mut out, unknown) = (String::new(), Grid::default());
        let old = old.unwrap_or_else(|| {
            out.push_str("\x1b[0m\x1b[2J");
            &unknown
        });
        for (y, row) in self.rows.iter().enumerate().filter(|&(y, row)| old.rows.get(y) != Some(row)) {
            write_row(&mut out, y, old.rows.get(y).map_or(&[], |row| trimmed(row)), trimmed(row));
        }
        if !out.is_empty() || old.cursor != self.cursor {
            move_to(&mut out, self.cursor.0, self.cursor.1);
        }
        match self.cursor_shape {
            shape if shape == old.cursor_shape => {}
            CursorShape::Hidden => out.push_str("\x1b[?25l"),
            shape => out.push_str(&format!("\x1b[?25h\x1b[{} q", shape as u8)),
        }
        if let Some(title) = self.title.as_ref().filter(|_| self.title != old.title) {
            out.push_str(&format!("\x1b]2;{}\x07", title.replace(char::is_control, " ")));
        }
        out
    }
}

fn move_to(out: &mut String, x: usize, y: usize) {
    write!(out, "\x1b[{};{}H", y + 1, x + 1).ok();
}

fn trimmed(row: &[Cell]) -> &[Cell] {
    &row[..row.iter().rposition(|cell| *cell != Cell::BLANK).map_or(0, |last| last + 1)]
}

fn write_row(out: &mut String, y: usize, old: &[Cell], new: &[Cell]) {
    let differs = |&x: &usize| old.get(x) != new.get(x);
    let Some(first) = (0..old.len().max(new.len())).find(differs) else { return };
    let first =
        first - usize::from(first > 0 && [old, new].iter().any(|row| row.get(first).is_some_and(Cell::is_second_half)));
    let end = if old.len() == new.len() { (0..new.len()).rfind(differs).map_or(0, |last| last + 1) } else { new.len() };
    move_to(out, first, y);
    let mut style = Style::PLAIN;
    for (x, cell) in new.iter().enumerate().take(end).skip(first).filter(|(_, cell)| !cell.is_second_half()) {
        set_style(out, &mut style, cell.style);
        out.extend(cell.chars());
        // Terminals disagree on the widths of emoji and of clusters, so what follows one is placed explicitly.
        if cell.text[0] > '\u{2000}' && !('\u{3000}'..='\u{9FFF}').contains(&cell.text[0]) || cell.text[1] != '\0' {
            move_to(out, x + 1 + usize::from(new.get(x + 1).is_some_and(Cell::is_second_half)), y);
        }
    }
    set_style(out, &mut style, Style::PLAIN);
    if old.len() > new.len() {
        out.push_str("\x1b[K");
    }
}

fn set_style(out: &mut String, current: &mut Style, wanted: Style) {
    if std::mem::replace(current, wanted) == wanted {
        return;
    }
    out.push_str("\x1b[0");
    let (underline, underline_color) = wanted.underline;
    let switches = [
        (wanted.weight == Weight::Bold, ";1"),
        (wanted.weight == Weight::Light, ";2"),
        (wanted.is_italic, ";3"),
        (underline == Underline::Line, ";4"),
        (wanted.is_inverse, ";7"),
        (wanted.is_struck, ";9"),
        (wanted.is_overlined, ";53"),
    ];
    out.extend(switches.into_iter().filter(|(is_on, _)| *is_on).map(|(_, code)| code));
    if underline as u8 > Underline::Line as u8 {
        write!(out, ";4:{}", underline as u8).ok();
    }
    for (base, color) in [(30, wanted.foreground), (40, wanted.background), (50, underline_color)] {
        match color {
            Color::Default => Ok(()),
            Color::Palette(index @ 0..8) if base < 50 => write!(out, ";{}", base + index),
            Color::Palette(index @ 8..16) if base < 50 => write!(out, ";{}", base + 52 + index),
            Color::Palette(index) => write!(out, ";{};5;{index}", base + 8),
            Color::Rgb([r, g, b]) => write!(out, ";{};2;{r};{g};{b}", base + 8),
        }
        .ok();
    }
    out.push('m');
}

#[cfg(test)]
mod tests {
    use super::{Cell, Color, Grid, Style, Underline};

    fn grid(text: &str, style: Style) -> Grid {
        let mut grid = Grid::new((5, 2));
        text.lines()
            .enumerate()
            .for_each(|(y, line)| grid.put(0, y, 5, line.chars().map(|c| Cell::new(c, style)), Style::PLAIN));
        grid
    }

    #[test]
    fn only_what_changed_is_written() {
        let output = |old, new| grid(new, Style::PLAIN).output_since(Some(&grid(old, Style::PLAIN)));
        assert_eq!(output("one\ntwo", "one\ntwo"), "");
        assert_eq!(output("one\ntwo", "one\ntoo"), "\x1b[2;2Ho\x1b[1;1H");
        assert_eq!(output("one\ntwo", "on\ntwo"), "\x1b[1;3H\x1b[K\x1b[1;1H");
    }

    #[test]
    fn a_style_is_one_sequence() {
        let underline = (Underline::Wave, Color::Rgb([1, 2, 3]));
        let style = Style {
            foreground: Color::Palette(9),
            background: Color::Palette(200),
            underline,
            is_italic: true,
            ..Style::PLAIN
        };
        assert!(grid("a", style).output_since(None).contains("\x1b[0;3;4:3;91;48;5;200;58;2;1;2;3ma\x1b[0m"));
    }
}
