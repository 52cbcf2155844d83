//! Redisplay: lay out what is visible, and send the terminal the difference in one write.

pub(crate) mod bars;
mod grid;
pub(crate) mod layout;
pub(crate) mod mode_line;
mod numbers;
pub(crate) mod pane;
mod property;
pub(crate) mod scene;
mod stream;
pub(crate) mod viewport;

use std::cell::RefCell;

use bars::Bar;
use grid::Grid;
use layout::Row;
use scene::{Overflow, Scene};
use stream::Stream;
use tenon_lisp::eval::control;
use tenon_lisp::interrupt::INHIBIT_QUIT;
use tenon_lisp::prelude::*;

use crate::echo::{self, Purpose};
use crate::window::{self, frame, selected_frame, selected_window};
use crate::{minibuffer, terminal};

/// The least that has room for a row of text, the mode line and the echo area.
const LEAST_SIZE: (usize, usize) = (10, 3);
const DEFAULT_TITLE: &str = "%b - Tenon";

variables! {
    /// Non-nil keeps the screen from being updated.
    static INHIBIT_REDISPLAY: Global("inhibit-redisplay") = NIL;
    /// The most rows that the minibuffer and the echo area can take, or as a float that part of the screen.
    static MAX_MINI_WINDOW_HEIGHT: Global("max-mini-window-height") = 0.25;
    /// Non-nil fits the minibuffer's window to its text; `grow-only' does not shrink it while it is in use.
    static RESIZE_MINI_WINDOWS: Global("resize-mini-windows") = sym!("grow-only");
    /// Non-nil cuts off the lines of a message that are too long for the screen.
    static MESSAGE_TRUNCATE_LINES: Global("message-truncate-lines") = NIL;
    /// What is drawn over the windows, as a list of (COLUMN ROW STRING...) with a string for each row.
    static DISPLAY_POPUPS: Global("display-popups") = NIL;
    /// The shape of the cursor: `box', `bar', `hbar', one of those consed onto a size, nil for none, or t for the
    /// terminal's own.
    static CURSOR_TYPE: Local("cursor-type") = T;
    /// The terminal's title, in the form of `mode-line-format'. It is set once this has been changed, or
    /// `xterm-set-window-title' is on.
    static FRAME_TITLE_FORMAT: Global("frame-title-format") = DEFAULT_TITLE;
    /// Non-nil sets the terminal's title from `frame-title-format'.
    static SET_WINDOW_TITLE: Global("xterm-set-window-title") = NIL;
}

per_thread! {
    /// What the terminal shows, unless that is unknown.
    fn screen() -> RefCell<Option<Grid>> = RefCell::new(None);
}

/// Whether `display`, a value of that property, is shown in place of its text.
pub fn replaces_text(display: &Value) -> bool {
    property::replacement(display).is_some()
}

/// Has the next update draw everything, for the size that the terminal now has.
pub fn invalidate() {
    screen().take();
    if terminal::is_active() {
        frame::set_screen_size(terminal::size());
    }
}

/// Brings the screen up to date.
pub fn update() -> Result<()> {
    if !terminal::is_active() || INHIBIT_REDISPLAY.is_true() {
        return Ok(());
    }
    let size = screen().borrow().as_ref().map_or_else(terminal::size, Grid::size);
    let composed = tenon_buffer::buffer::with_current(&tenon_buffer::current(), || {
        [&INHIBIT_REDISPLAY, &INHIBIT_QUIT].into_iter().try_for_each(|variable| variable.bind(T))?;
        tenon_buffer::edit::DEACTIVATE_MARK.bind(NIL)?;
        tenon_lisp::regexp::match_data::preserve();
        control::top_level(|| compose(size))
    });
    // An error must not leave the command loop failing for ever before it reads a key.
    present(composed.unwrap_or_else(|error| notice(&format!("Cannot redisplay: {error}"), size)));
    Ok(())
}

/// Shows a new message at once if it fits the row that the echo area has, as the command may take a while yet.
pub fn update_echo_area() {
    let rect = frame::minibuffer_window(&NIL).rect();
    let Some(mut grid) = screen().borrow().clone().filter(|_| minibuffer::minibuffer_depth() == 0 && rect.height == 1)
    else {
        return;
    };
    if let (scene, rows) = message_rows(rect.width, 2)
        && let [row] = &rows[..]
    {
        pane::draw_row(&mut grid, &scene, row, 0, rect.y);
        present(grid);
    }
}

fn present(grid: Grid) {
    terminal::write_text(&grid.output_since(screen().take().as_ref()));
    screen().replace(Some(grid));
}

/// A screen that shows nothing but `text`.
fn notice(text: &str, size: (usize, usize)) -> Grid {
    let (mut grid, scene) = (Grid::new(size), Scene::for_text(None, NIL, size.0, Overflow::Wrap));
    for (y, row) in scene.rows_of_text(text.into(), scene.painter.default).take(size.1).enumerate() {
        pane::draw_row(&mut grid, &scene, &row, 0, y);
    }
    grid
}

fn compose(size: (usize, usize)) -> Result<Grid> {
    if size.0 < LEAST_SIZE.0 || size.1 < LEAST_SIZE.1 {
        return Ok(notice("Terminal too small", size));
    }
    window::announce_changes()?;
    let mut grid = Grid::new(size);
    let echo_cursor = draw_bottom(&mut grid)?;
    for window in selected_frame().windows().iter().filter(|window| window.is_live()) {
        let cursor = pane::draw(&mut grid, window, None)?;
        grid.cursor = if window.is_selected() { cursor } else { grid.cursor };
    }
    grid.cursor = echo_cursor.unwrap_or(grid.cursor);
    for (bar, y) in Bar::ALL.into_iter().zip(selected_frame().bars()).filter_map(|(bar, row)| Some((bar, row?))) {
        let (glyphs, style) = bar.glyphs(size.0)?;
        grid.put(0, y, size.0, glyphs.iter().map(|glyph| glyph.cell), style);
    }
    draw_popups(&mut grid);
    let (window, own) = (selected_window(), |shape: Value| {
        if shape == T { selected_frame().parameter(&sym!("cursor-type")).non_nil().unwrap_or(T) } else { shape }
    });
    grid.cursor_shape = grid::CursorShape::of(&if echo_cursor.is_some() {
        T
    } else {
        own(CURSOR_TYPE.get_in(&window.buffer().locals))
    });
    grid.cursor_shape = if DISPLAY_POPUPS.is_true() { grid::CursorShape::Hidden } else { grid.cursor_shape };
    grid.title = title()?;
    Ok(grid)
}

fn title() -> Result<Option<String>> {
    let (format, window) = (FRAME_TITLE_FORMAT.get(), selected_window());
    let is_wanted = SET_WINDOW_TITLE.is_true()
        || format.as_string().is_none_or(|own| own.text().bytes() != DEFAULT_TITLE.as_bytes());
    let window = minibuffer::minibuffer_selected_window().filter(|_| window.is_minibuffer()).unwrap_or(window);
    match selected_frame().parameter(&sym!("title")).to::<String>() {
        Ok(fixed) => Ok(Some(fixed)),
        Err(_) => is_wanted
            .then(|| mode_line::render(&format, &window, &window.buffer(), None).map(|text| text.to_string()))
            .transpose(),
    }
}

fn draw_popups(grid: &mut Grid) {
    for popup in DISPLAY_POPUPS.get().iter() {
        let (Some(x), Some(top)) = (popup.car().as_natural(), popup.nth(1).as_natural()) else { continue };
        let scene = Scene::for_text(None, NIL, grid.size().0.saturating_sub(x), Overflow::Clip);
        for (y, line) in (top..grid.size().1).zip(popup.nth_tail(2).iter()) {
            let text = line.as_string().map(|line| line.text().clone()).unwrap_or_default();
            let glyphs = scene.glyphs(Stream::of_text(&scene, text, scene.painter.default), scene.columns);
            grid.put(x, y, glyphs.len(), glyphs.iter().map(|glyph| glyph.cell), scene.painter.default);
        }
    }
}

fn message_rows(columns: usize, most: usize) -> (Scene, Vec<Row>) {
    let (text, purpose) = echo::shown().unwrap_or((Text::default(), Purpose::Message));
    let scene = Scene::for_text(
        None,
        NIL,
        columns,
        if MESSAGE_TRUNCATE_LINES.is_true() { Overflow::Truncate(0) } else { Overflow::Wrap },
    );
    let base = scene.painter.style((purpose == Purpose::Prompt).then(|| sym!("minibuffer-prompt")).into());
    let rows = scene.rows_of_text(text.slice(0..text.len().min(columns * most * 4)), base).take(most).collect();
    (scene, rows)
}

/// Sizes and draws the minibuffer, with any message in brackets after its text, or else the echo area.
/// Gives the place of the cursor if it belongs there.
fn draw_bottom(grid: &mut Grid) -> Result<Option<(usize, usize)>> {
    let ((columns, height), mini, limit) = (grid.size(), frame::minibuffer_window(&NIL), MAX_MINI_WINDOW_HEIGHT.get());
    let most = limit
        .as_natural()
        .unwrap_or_else(|| (limit.to::<f64>().unwrap_or(0.25) * height as f64) as usize)
        .clamp(1, height);
    let is_asking =
        echo::shown().is_some_and(|(_, purpose)| purpose == Purpose::Prompt || echo::CURSOR_IN_ECHO_AREA.is_true());
    let resizing = RESIZE_MINI_WINDOWS.get_in(&mini.buffer().locals);
    if minibuffer::minibuffer_depth() == 0 || is_asking {
        let (scene, rows) = message_rows(columns, most);
        frame::set_minibuffer_rows(if resizing.is_nil() { 1 } else { rows.len() });
        let rect = mini.rect();
        rows.iter().take(rect.height).enumerate().for_each(|(y, row)| pane::draw_row(grid, &scene, row, 0, rect.y + y));
        return Ok(rows
            .iter()
            .take(rect.height)
            .enumerate()
            .next_back()
            .filter(|_| is_asking)
            .map(|(y, row)| (row.glyphs.len(), rect.y + y)));
    }
    let suffix = echo::shown().map(|(message, _)| {
        let mut text = Text::from(" [");
        text.push_text(&message);
        text.push_str("]");
        text
    });
    if resizing.is_true() {
        let mut scene = Scene::new(&mini, &mini.buffer());
        scene.suffix.clone_from(&suffix);
        let needed = scene.rows(mini.buffer().start()).take(most + 1).count();
        frame::set_minibuffer_rows(needed.min(most).max(if resizing == sym!("grow-only") {
            mini.rect().height
        } else {
            0
        }));
        (needed <= most).then(|| mini.set_start(1));
    }
    Ok(Some(pane::draw(grid, &mini, suffix.as_ref())?).filter(|_| mini.is_selected()))
}

/// Bring the screen up to date now, and return t.
#[primitive]
fn redisplay(_force: Flag) -> Result<bool> {
    update().map(|()| true)
}

/// Draw the whole screen afresh.
#[primitive(interactive = "", alias = "redraw-frame")]
fn redraw_display(_frame: OrNil) {
    invalidate();
}
