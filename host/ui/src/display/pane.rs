//! Drawing one window.

use tenon_buffer::Marker;
use tenon_buffer::buffer::with_current;
use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;

use super::grid::{Cell, Grid};
use super::layout::{Ending, Glyph, Row, cursor_row};
use super::scene::{Overflow, Scene, Slot};
use super::stream::Stream;
use super::{mode_line, viewport};
use crate::face::style::Style;
use crate::window::{Line, Rect, Window};
use crate::{minibuffer, region};

variables! {
    /// Non-nil shows the region in every window, and not only in the selected one.
    static HIGHLIGHT_NONSELECTED_WINDOWS: Global("highlight-nonselected-windows") = NIL;
    /// If non-nil, a function that returns the active region as a list of (START . END).
    static REGION_BOUNDS_FUNCTION: Local("redisplay-region-bounds-function") = NIL;
    /// A marker at the start of the line that `overlay-arrow-string' is shown over, or nil.
    static OVERLAY_ARROW_POSITION: Global("overlay-arrow-position") = NIL;
    /// What is shown at `overlay-arrow-position'.
    static OVERLAY_ARROW_STRING: Global("overlay-arrow-string") = "=>";
    /// Non-nil marks a column in the rows that do not reach it.
    static COLUMN_INDICATOR: Local("display-fill-column-indicator") = NIL;
    /// The column that `display-fill-column-indicator' marks; t for `fill-column'.
    static INDICATOR_COLUMN: Local("display-fill-column-indicator-column") = T;
    /// The character that `display-fill-column-indicator' shows; nil for a vertical bar.
    static INDICATOR_CHARACTER: Local("display-fill-column-indicator-character") = NIL;
}

/// Whether `window` is the selected one, or was when the minibuffer was entered.
pub fn is_active(window: &Gc<Window>) -> bool {
    window.is_selected()
        || crate::window::selected_window().is_minibuffer()
            && minibuffer::minibuffer_selected_window().as_ref() == Some(window)
}

fn highlighted(window: &Gc<Window>) -> Result<Vec<std::ops::Range<usize>>> {
    let (buffer, point) = (window.buffer(), window.point());
    let Some(mark) =
        region::active_mark(&buffer).filter(|_| is_active(window) || HIGHLIGHT_NONSELECTED_WINDOWS.is_true())
    else {
        return Ok(Vec::new());
    };
    let Some(function) = REGION_BOUNDS_FUNCTION.get_in(&buffer.locals).non_nil() else {
        return Ok(std::iter::once(mark.min(point)..mark.max(point)).collect());
    };
    let bounds = control::attempt(sym!("error"), || with_current(&buffer, || call!(&function)))?.unwrap_or(NIL);
    Ok(bounds.iter().filter_map(|pair| Some(pair.car().as_natural()?..pair.cdr().as_natural()?)).collect())
}

/// Draws `window`, with `suffix` after its text, and gives where its cursor is.
pub fn draw(grid: &mut Grid, window: &Gc<Window>, suffix: Option<&Text>) -> Result<(usize, usize)> {
    let make_scene = || {
        let mut scene = Scene::new(window, &window.buffer()).fontifying();
        (scene.region, scene.suffix) = (highlighted(window)?, suffix.cloned());
        Ok(scene)
    };
    let (rect, body) = (window.rect(), window.body());
    if body.height == 0 || body.width == 0 {
        return Ok((rect.x, rect.y));
    }
    let (scene, rows) = viewport::settle(window, make_scene)?;
    let cursor = cursor_row(&rows, scene.point).unwrap_or(0);
    (rect.y..rect.y + rect.height).for_each(|y| grid.put(rect.x, y, rect.width, [], scene.painter.default));
    for (index, row) in rows.iter().enumerate() {
        draw_margins(grid, &scene, row, body, body.y + index, window.margins());
        if let Some(numbers) = &scene.numbers {
            let (label, is_current) = numbers.label(row, index.abs_diff(cursor));
            let style =
                scene.painter.style(if is_current { sym!("line-number-current-line") } else { sym!("line-number") });
            grid.put(body.x, body.y + index, scene.gutter(), label.chars().map(|c| Cell::new(c, style)), style);
        }
        draw_row(grid, &scene, row, body.x + scene.gutter(), body.y + index);
    }
    let end = rows.last().and_then(|row| row.next);
    for (line, y) in window.lines() {
        let (glyphs, style) = line_glyphs(window, line, Some(end))?;
        grid.put(
            rect.x,
            y,
            rect.width - usize::from(window.has_border()),
            glyphs.iter().map(|glyph| glyph.cell),
            style,
        );
    }
    if window.has_border() {
        let border = Cell::new(scene.mark(Slot::Border, '|'), scene.painter.style(sym!("vertical-border")));
        (rect.y..rect.y + rect.height).for_each(|y| grid.put(rect.x + rect.width - 1, y, 1, [border], border.style));
    }
    let column = rows
        .get(cursor)
        .map_or(0, |row| row.column_of(scene.point).unwrap_or(if row.is_cut_at_left() { 0 } else { scene.room() }));
    Ok((body.x + (scene.gutter() + column).min(body.width - 1), body.y + cursor))
}

fn draw_margins(grid: &mut Grid, scene: &Scene, row: &Row, body: Rect, y: usize, [left, right]: [usize; 2]) {
    for (items, x, width) in [(&row.margins[0], body.x - left, left), (&row.margins[1], body.x + body.width, right)] {
        grid.put(
            x,
            y,
            width,
            scene.glyphs(items.iter().cloned(), width).iter().map(|glyph| glyph.cell),
            scene.painter.default,
        );
    }
}

/// Draws the text of `row`, with the marks for what is cut off or goes on.
pub fn draw_row(grid: &mut Grid, scene: &Scene, row: &Row, x: usize, y: usize) {
    let (default, width) = (scene.painter.default, scene.columns - scene.gutter());
    let (mut cells, mut fill): (Vec<Cell>, _) = (row.glyphs.iter().map(|glyph| glyph.cell).collect(), default);
    match row.ending {
        Ending::Newline(own, rest) => {
            cells.push(Cell::new(' ', own));
            fill = rest;
        }
        Ending::Continued => cells.resize(width, Cell::new(scene.mark(Slot::Wrap, '\\'), default)),
        Ending::Truncated => cells.resize(width, Cell::new(scene.mark(Slot::Truncation, '$'), default)),
        Ending::ContinuedAtWord | Ending::End => {}
    }
    grid.put(x, y, width, cells, fill);
    if scene.get(&COLUMN_INDICATOR).is_true() && row.ending != Ending::End {
        draw_indicator(grid, scene, row, (x, y), fill);
    }
    if row.is_cut_at_left() {
        grid.put(x, y, 1, [Cell::new(scene.mark(Slot::Truncation, '$'), default)], default);
    }
    if let Some(arrow) = scene.get(&OVERLAY_ARROW_POSITION).downcast::<Marker>()
        && (arrow.buffer(), arrow.position()) == (scene.buffer.clone(), Some(row.start))
        && let Some(string) = scene.get(&OVERLAY_ARROW_STRING).as_string()
    {
        let glyphs = scene.glyphs(Stream::of_text(scene, string.text().clone(), default), width);
        grid.put(x, y, glyphs.len().min(width), glyphs.iter().map(|glyph| glyph.cell), default);
    }
}

fn draw_indicator(grid: &mut Grid, scene: &Scene, row: &Row, (x, y): (usize, usize), fill: Style) {
    let of_fill = || symbol!("fill-column").value_in(&scene.buffer.as_ref()?.locals)?.as_natural();
    let scrolled = if let Overflow::Truncate(columns) = scene.overflow { columns } else { 0 };
    let column =
        scene.get(&INDICATOR_COLUMN).as_natural().or_else(of_fill).and_then(|column| column.checked_sub(scrolled));
    if let Some(column) = column.filter(|column| (row.glyphs.len()..scene.room()).contains(column)) {
        let own = scene.get(&INDICATOR_CHARACTER).as_char().filter(|&c| tenon_lisp::text::character::width(c) == 1);
        let style = scene.painter.paint(&sym!("fill-column-indicator"), fill);
        grid.put(x + column, y, 1, [Cell::new(own.and_then(char::from_u32).unwrap_or('│'), style)], style);
    }
}

/// The glyphs of a mode, header or tab line, and its own style. `end` is where the window's rows end, if that is known.
pub fn line_glyphs(window: &Gc<Window>, line: Line, end: Option<Option<usize>>) -> Result<(Vec<Glyph>, Style)> {
    let (buffer, width) = (window.buffer(), window.rect().width - usize::from(window.has_border()));
    let text = mode_line::render(&window.format(line), window, &buffer, end)?;
    let scene = Scene::for_text(Some(&buffer), window.into(), width, Overflow::Clip);
    let style = scene.painter.style(match line {
        Line::Mode if is_active(window) => sym!("mode-line-active"),
        Line::Mode => sym!("mode-line-inactive"),
        _ => line.area(),
    });
    Ok((scene.glyphs(Stream::of_text(&scene, text, style), width), style))
}
