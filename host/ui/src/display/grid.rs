//! The screen as cells, and the output that turns one screen into another.

use std::io::{self, Write};

use crossterm::cursor::MoveTo;
use crossterm::queue;
use crossterm::style::{Attribute, SetAttribute};
use crossterm::terminal::{Clear, ClearType};

/// How many combining marks a cell keeps.
const MARKS: usize = 2;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Style {
    Plain,
    /// The spelling of a character that cannot be shown as itself.
    Escape,
    Prompt,
    /// The mode line and the region.
    Inverse,
}

/// One column of one row.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Cell {
    /// The character and its marks, padded with NULs.
    text: [char; 1 + MARKS],
    pub style: Style,
}

impl Cell {
    pub const BLANK: Cell = Cell::new(' ', Style::Plain);
    /// The column that a wide character spills into.
    pub const SECOND_HALF: Cell = Cell::new('\0', Style::Plain);

    pub const fn new(c: char, style: Style) -> Cell {
        Cell { text: [c, '\0', '\0'], style }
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

#[derive(Clone, Default)]
pub struct Grid {
    pub rows: Vec<Vec<Cell>>,
    /// The column and row of the cursor.
    pub cursor: (usize, usize),
}

impl Grid {
    /// The output that changes a terminal from showing `old`, or anything if that is `None`, to showing this.
    pub fn output_since(&self, old: Option<&Grid>) -> io::Result<Vec<u8>> {
        let mut out = Vec::new();
        if old.is_none() {
            queue!(out, SetAttribute(Attribute::Reset), Clear(ClearType::All))?;
        }
        for (y, row) in self.rows.iter().enumerate() {
            write_row(&mut out, y, old.and_then(|old| old.rows.get(y)).map_or(&[], |row| trimmed(row)), trimmed(row))?;
        }
        if !out.is_empty() || old.is_some_and(|old| old.cursor != self.cursor) {
            queue!(out, MoveTo(self.cursor.0 as u16, self.cursor.1 as u16))?;
        }
        Ok(out)
    }
}

fn trimmed(row: &[Cell]) -> &[Cell] {
    &row[..row.iter().rposition(|cell| *cell != Cell::BLANK).map_or(0, |last| last + 1)]
}

fn write_row(out: &mut Vec<u8>, y: usize, old: &[Cell], new: &[Cell]) -> io::Result<()> {
    let differs = |&x: &usize| old.get(x) != new.get(x);
    let Some(first) = (0..old.len().max(new.len())).find(differs) else { return Ok(()) };
    let first =
        first - usize::from(first > 0 && [old, new].iter().any(|row| row.get(first).is_some_and(Cell::is_second_half)));
    let end = if old.len() == new.len() { (0..new.len()).rfind(differs).map_or(0, |last| last + 1) } else { new.len() };
    queue!(out, MoveTo(first as u16, y as u16))?;
    let mut style = Style::Plain;
    for (x, cell) in new.iter().enumerate().take(end).skip(first).filter(|(_, cell)| !cell.is_second_half()) {
        set_style(out, &mut style, cell.style)?;
        cell.chars().try_for_each(|c| write!(out, "{c}"))?;
        // Terminals disagree on the widths of emoji and of clusters, so what follows one is placed explicitly.
        if cell.text[0] > '\u{2000}' && !('\u{3000}'..='\u{9FFF}').contains(&cell.text[0]) || cell.text[1] != '\0' {
            queue!(
                out,
                MoveTo((x + 1 + usize::from(new.get(x + 1).is_some_and(Cell::is_second_half))) as u16, y as u16)
            )?;
        }
    }
    set_style(out, &mut style, Style::Plain)?;
    if old.len() > new.len() { queue!(out, Clear(ClearType::UntilNewLine)) } else { Ok(()) }
}

fn set_style(out: &mut Vec<u8>, current: &mut Style, wanted: Style) -> io::Result<()> {
    if std::mem::replace(current, wanted) == wanted {
        return Ok(());
    }
    queue!(out, SetAttribute(Attribute::Reset))?;
    match wanted {
        Style::Plain => Ok(()),
        Style::Escape => queue!(out, SetAttribute(Attribute::Underlined)),
        Style::Prompt => queue!(out, SetAttribute(Attribute::Bold)),
        Style::Inverse => queue!(out, SetAttribute(Attribute::Reverse)),
    }
}

#[cfg(test)]
mod tests {
    use super::{Cell, Grid, Style};

    fn grid(text: &str) -> Grid {
        Grid {
            rows: text.lines().map(|line| line.chars().map(|c| Cell::new(c, Style::Plain)).collect()).collect(),
            cursor: (0, 0),
        }
    }

    #[test]
    fn only_what_changed_is_written() {
        let output = |old, new| String::from_utf8(grid(new).output_since(Some(&grid(old))).unwrap()).unwrap();
        assert_eq!(output("one\ntwo", "one\ntwo"), "");
        assert_eq!(output("one\ntwo", "one\ntoo"), "\x1b[2;2Ho\x1b[1;1H");
        assert_eq!(output("one\ntwo", "on\ntwo"), "\x1b[1;3H\x1b[K\x1b[1;1H");
    }
}
