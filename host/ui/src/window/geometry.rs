//! Where the parts of a window are on the screen.

use tenon_lisp::prelude::*;

use super::{Window, live, valid};
use crate::display::mode_line;

#[derive(Clone, Copy, PartialEq, Default, Debug)]
pub(crate) struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Rect {
    pub fn contains(self, (x, y): (usize, usize)) -> bool {
        (self.x..self.x + self.width).contains(&x) && (self.y..self.y + self.height).contains(&y)
    }
}

/// A row of a window that a format fills.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Line {
    Tab,
    Header,
    Mode,
}

impl Line {
    fn variable(self) -> &'static tenon_lisp::symbol::Variable {
        match self {
            Line::Tab => &mode_line::TAB_LINE_FORMAT,
            Line::Header => &mode_line::HEADER_LINE_FORMAT,
            Line::Mode => &mode_line::MODE_LINE_FORMAT,
        }
    }

    /// The name of the part of the screen, in a mouse event.
    pub fn area(self) -> Value {
        intern(["tab-line", "header-line", "mode-line"][self as usize]).into()
    }
}

impl Window {
    pub(crate) fn rect(&self) -> Rect {
        self.frame().lay_out();
        self.rect.get()
    }

    pub(crate) fn format(&self, line: Line) -> Value {
        match self.parameter(&line.variable().symbol()) {
            _ if self.is_minibuffer() => NIL,
            own if own == sym!("none") => NIL,
            own => own.non_nil().unwrap_or_else(|| line.variable().get_in(&self.buffer().locals)),
        }
    }

    /// The lines that the window has and has room for, each with its row on the screen.
    pub(crate) fn lines(&self) -> Vec<(Line, usize)> {
        let rect = self.rect();
        let wanted = [Line::Mode, Line::Header, Line::Tab].into_iter().filter(|&line| self.format(line).is_true());
        let (lines, mut top) = (wanted.take(rect.height.saturating_sub(1)).collect::<Vec<_>>(), rect.y..);
        let row = |line| (line, if line == Line::Mode { rect.y + rect.height - 1 } else { top.next().unwrap_or(0) });
        lines.into_iter().rev().map(row).collect()
    }

    pub(crate) fn has_border(&self) -> bool {
        let (rect, whole) = (self.rect(), self.frame().root.borrow().rect.get());
        rect.width > 0 && rect.x + rect.width < whole.width
    }

    /// The widths of the margins, as far as there is room for them.
    pub(crate) fn margins(&self) -> [usize; 2] {
        let margins = self.settings.borrow().margins;
        if margins[0].saturating_add(margins[1]).saturating_add(3) <= self.rect().width { margins } else { [0, 0] }
    }

    /// The part that has the text, without the margins.
    pub(crate) fn body(&self) -> Rect {
        let (rect, lines, [left, right]) = (self.rect(), self.lines(), self.margins());
        Rect {
            x: rect.x + left,
            y: rect.y + lines.iter().filter(|(line, _)| *line != Line::Mode).count(),
            width: rect.width - left - right - usize::from(self.has_border()),
            height: rect.height - lines.len(),
        }
    }
}

/// Return (LEFT TOP RIGHT BOTTOM) for WINDOW, or with BODY for its text. The last two are just outside it.
#[primitive]
fn window_edges(window: OrNil, body: Flag, _absolute: Flag, _pixelwise: Flag) -> Result<Value> {
    let Rect { x, y, width, height } = if body { live(window)?.body() } else { valid(window)?.rect() };
    Ok(list![x, y, x + width, y + height])
}

/// Return the number of columns for text in WINDOW.
#[primitive(alias = "window-width", alias = "window-text-width")]
fn window_body_width(window: OrNil, _pixelwise: Flag) -> Result<usize> {
    Ok(live(window)?.body().width)
}

/// Return the number of rows for text in WINDOW.
#[primitive(alias = "window-text-height")]
fn window_body_height(window: OrNil, _pixelwise: Flag) -> Result<usize> {
    Ok(live(window)?.body().height)
}

/// Return the number of rows of WINDOW, with its mode line.
#[primitive(alias = "window-height", alias = "window-pixel-height")]
fn window_total_height(window: OrNil, _round: OrNil) -> Result<usize> {
    Ok(valid(window)?.rect().height)
}

/// Return the number of columns of WINDOW, with its margins and border.
#[primitive(alias = "window-pixel-width")]
fn window_total_width(window: OrNil, _round: OrNil) -> Result<usize> {
    Ok(valid(window)?.rect().width)
}

fn line_height(window: &Value, wanted: Line) -> Result<usize> {
    Ok(live(window)?.lines().iter().filter(|(line, _)| *line == wanted).count())
}

/// Return 1 if WINDOW has a mode line, and otherwise 0.
#[primitive]
fn window_mode_line_height(window: OrNil) -> Result<usize> {
    line_height(window, Line::Mode)
}

/// Return 1 if WINDOW has a header line, and otherwise 0.
#[primitive]
fn window_header_line_height(window: OrNil) -> Result<usize> {
    line_height(window, Line::Header)
}

/// Return 1 if WINDOW has a tab line, and otherwise 0.
#[primitive]
fn window_tab_line_height(window: OrNil) -> Result<usize> {
    line_height(window, Line::Tab)
}
