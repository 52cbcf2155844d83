//! Redisplay: lay out what is visible, and send the terminal the difference in one write.

mod grid;
pub mod layout;
mod mode_line;

use std::cell::RefCell;
use std::ops::Range;

use grid::{Cell, Grid, Style};
use layout::{Layout, Row};
use tenon_lisp::eval::control;
use tenon_lisp::interrupt::INHIBIT_QUIT;
use tenon_lisp::prelude::*;

use crate::echo::{self, Purpose};
use crate::window::{Window, frame};
use crate::{minibuffer, region, terminal};

/// The least that has room for a row of text, the mode line and the echo area.
const LEAST_SIZE: (usize, usize) = (10, 3);
/// The minibuffer and echo area take at most one row in this many.
const MINI_FRACTION: usize = 4;

variables! {
    /// Non-nil keeps the screen from being updated.
    static INHIBIT_REDISPLAY: Global("inhibit-redisplay") = NIL;
    /// The most rows to scroll by to keep point in view, rather than putting it in the middle. Over 100 means any.
    static SCROLL_CONSERVATIVELY: Global("scroll-conservatively") = 0;
}

per_thread! {
    /// What the terminal shows and its size, unless that is unknown.
    fn screen() -> RefCell<Option<(Grid, (usize, usize))>> = RefCell::new(None);
}

/// Has the next update ask for the terminal's size and draw everything.
pub fn invalidate() {
    screen().take();
    if terminal::is_active() {
        let (columns, rows) = terminal::size();
        frame().main.size.set((columns, rows.saturating_sub(2).max(1)));
        frame().mini.size.set((columns, 1));
    }
}

/// Brings the screen up to date.
pub fn update() -> Result<()> {
    if !terminal::is_active() || INHIBIT_REDISPLAY.is_true() {
        return Ok(());
    }
    let size = screen().borrow().as_ref().map_or_else(terminal::size, |(_, size)| *size);
    let composed = with_bindings(|| {
        [&INHIBIT_REDISPLAY, &INHIBIT_QUIT].into_iter().try_for_each(|variable| variable.bind(T))?;
        tenon_lisp::regexp::match_data::preserve();
        control::catch_panic(|| compose(size))
    });
    // An error must not leave the command loop failing for ever before it reads a key.
    present(composed.unwrap_or_else(|error| notice(&format!("Cannot redisplay: {error}"), size)), size);
    Ok(())
}

/// Shows a new message at once if it fits the row that the echo area has, as the command may take a while yet.
pub fn update_echo_area() {
    let Some((mut grid, size)) = screen().borrow().clone().filter(|_| minibuffer::minibuffer_depth() == 0) else {
        return;
    };
    if let ([row], 1, Some(last)) =
        (&message_rows(size.0, 2).rows[..], frame().mini.size.get().1, grid.rows.get_mut(size.1 - 1))
    {
        last.clone_from(row);
        present(grid, size);
    }
}

fn present(grid: Grid, size: (usize, usize)) {
    let old = screen().take();
    terminal::write(&grid.output_since(old.as_ref().map(|(grid, _)| grid)).unwrap_or_default());
    screen().replace(Some((grid, size)));
}

/// A screen that shows nothing but `text`.
fn notice(text: &str, (columns, rows): (usize, usize)) -> Grid {
    let cells = line_cells(&text.into(), Style::Plain);
    let mut grid = Grid { rows: cells.chunks(columns).take(rows).map(<[Cell]>::to_vec).collect(), cursor: (0, 0) };
    grid.rows.resize(rows, Vec::new());
    grid
}

fn line_cells(text: &Text, style: Style) -> Vec<Cell> {
    let mut cells: Vec<Cell> = text.wide_chars().flat_map(|c| layout::spell(c, 0, 1)).collect();
    cells.iter_mut().filter(|cell| **cell != Cell::SECOND_HALF).for_each(|cell| cell.style = style);
    cells
}

fn compose((columns, rows): (usize, usize)) -> Result<Grid> {
    if columns < LEAST_SIZE.0 || rows < LEAST_SIZE.1 {
        return Ok(notice("Terminal too small", (columns, rows)));
    }
    let (main, mini, most) = (&frame().main, &frame().mini, (rows / MINI_FRACTION).max(1));
    let is_asking = echo::shown().is_some_and(|(_, purpose)| purpose == Purpose::Prompt);
    let bottom = if minibuffer::minibuffer_depth() > 0 && !is_asking {
        minibuffer_rows(mini, columns, most)?
    } else {
        message_rows(columns, most)
    };
    let height = rows - 1 - bottom.rows.len();
    mini.size.set((columns, bottom.rows.len()));
    main.size.set((columns, height));

    let visible = settle(main)?;
    let highlight =
        region::active_mark(&main.buffer()).map_or(0..0, |mark| mark.min(main.point())..mark.max(main.point()));
    let mut grid = draw(&visible, columns, main.point(), highlight, Style::Inverse);
    grid.rows.resize(height, Vec::new());
    let format = mode_line::MODE_LINE_FORMAT.get_in(&main.buffer().locals);
    let text = mode_line::render(&format, main, &main.buffer(), visible.last().is_some_and(|row| row.next.is_none()))?;
    grid.rows.push(fitted(line_cells(&text, Style::Inverse), columns, Cell::new(' ', Style::Inverse)));
    if is_asking || mini.is_selected() {
        grid.cursor = (bottom.cursor.0, grid.rows.len() + bottom.cursor.1);
    }
    grid.rows.extend(bottom.rows);
    Ok(grid)
}

/// `cells` cut or padded to `columns`, with no half of a wide character left at the edge.
fn fitted(mut cells: Vec<Cell>, columns: usize, padding: Cell) -> Vec<Cell> {
    cells.truncate(columns - usize::from(cells.get(columns) == Some(&Cell::SECOND_HALF)));
    cells.resize(columns, padding);
    cells
}

/// The cells of `rows`, with the cursor at `point` and the text in `highlight` in `style`.
fn draw(rows: &[Row], columns: usize, point: usize, highlight: Range<usize>, style: Style) -> Grid {
    let draw_row = |row: &Row| {
        let paint = |&(mut cell, position): &(Cell, usize)| {
            cell.style = if highlight.contains(&position) && cell != Cell::SECOND_HALF { style } else { cell.style };
            cell
        };
        let cells = row.cells.iter().map(paint).collect();
        if row.is_continued { fitted(cells, columns, Cell::new('\\', Style::Plain)) } else { cells }
    };
    let cursor = rows.iter().enumerate().find(|(_, row)| row.holds(point)).map(|(y, row)| (row.column_of(point), y));
    Grid { rows: rows.iter().map(draw_row).collect(), cursor: cursor.unwrap_or_default() }
}

fn message_rows(columns: usize, most: usize) -> Grid {
    let (text, purpose) = echo::shown().unwrap_or((Text::default(), Purpose::Message));
    let chars: Vec<Char> = text.wide_chars().take(columns * most * 4).collect();
    let rows: Vec<Row> = Layout::new(&chars, columns).rows(0).take(most).collect();
    draw(&rows, columns, chars.len(), 0..if purpose == Purpose::Prompt { chars.len() } else { 0 }, Style::Prompt)
}

/// The minibuffer, with any message in brackets after its text.
fn minibuffer_rows(mini: &Window, columns: usize, most: usize) -> Result<Grid> {
    let buffer = mini.buffer();
    let mut chars: Vec<Char> = buffer.plain_text(buffer.accessible()).wide_chars().collect();
    if let Some((message, _)) = echo::shown() {
        chars.extend(" [".chars().map(Char::from).chain(message.wide_chars()).chain([']' as Char]));
    }
    let (layout, point) = (Layout::new(&chars, columns), mini.point() - buffer.start());
    let rows: Vec<Row> = layout.rows(layout.rows_from(point, 1 - most as i64)?.0).take(most).collect();
    let prompt_end = tenon_buffer::buffer::with_current(&buffer, || Ok(minibuffer::minibuffer_prompt_end()))?;
    Ok(draw(&rows, columns, point, 0..prompt_end - buffer.start(), Style::Prompt))
}

/// Chooses the window's start so that point is in view, or the reverse if the start is forced, and gives its rows.
fn settle(window: &Window) -> Result<Vec<Row>> {
    let (buffer, (columns, height), point) = (window.buffer(), window.size.get(), window.point());
    let layout = Layout::new(&buffer, columns);
    // An edit may have left the start in the middle of a short line's row; in a long line, any place will do.
    let is_long = window.start() - buffer.line_start(window.start()) > columns * height;
    let start = if is_long { window.start() } else { layout.rows_from(window.start(), 0)?.0 };
    let rows: Vec<Row> = layout.rows(start).take(height).collect();
    let is_forced = window.is_start_forced.take();
    window.set_start(start);
    if rows.iter().any(|row| row.holds(point)) {
        return Ok(rows);
    }
    if is_forced {
        window.set_point(rows.get(rows.len() / 2).map_or(start, |row| row.start));
        return Ok(rows);
    }
    let patience = SCROLL_CONSERVATIVELY.get_in(&buffer.locals).as_fixnum().unwrap_or(0).max(0);
    let nearest = layout.rows_from(point, if point < start { 0 } else { 1 - height as i64 })?.0;
    let is_near = patience > 100 || layout.rows_from(start.min(nearest), patience)?.0 >= start.max(nearest);
    window.set_start(if is_near { nearest } else { layout.rows_from(point, -(height as i64 / 2))?.0 });
    Ok(layout.rows(window.start()).take(height).collect())
}

/// Bring the screen up to date now, and return t.
#[primitive]
fn redisplay(_force: Flag) -> Result<bool> {
    update().map(|()| true)
}

/// Draw the whole screen afresh.
#[primitive(interactive = "")]
fn redraw_display() {
    invalidate();
}
