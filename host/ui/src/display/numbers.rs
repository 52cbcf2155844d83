//! The line numbers at the left of a window.

use tenon_buffer::Buffer;
use tenon_lisp::prelude::*;
use tenon_lisp::symbol::Variable;

use super::layout::Row;
use crate::window::Rect;

variables! {
    /// Non-nil shows line numbers: `relative' ones count lines from point's, and `visual' ones rows.
    static DISPLAY_LINE_NUMBERS: Local("display-line-numbers") = NIL;
    /// The least number of digits that line numbers have room for, or nil.
    static WIDTH: Local("display-line-numbers-width") = NIL;
    /// Non-nil shows the real number of point's line among relative ones.
    static CURRENT_ABSOLUTE: Global("display-line-numbers-current-absolute") = T;
    /// Non-nil counts lines from the start of the buffer even when it is narrowed.
    static WIDEN: Local("display-line-numbers-widen") = NIL;
    /// What is added to each line's number.
    static OFFSET: Local("display-line-numbers-offset") = 0;
}

#[derive(Clone, Copy, PartialEq)]
enum Counting {
    Absolute,
    Relative,
    Visual,
}

pub struct Numbers {
    buffer: Gc<Buffer>,
    counting: Counting,
    pub digits: usize,
    point: usize,
}

impl Numbers {
    /// `None` unless numbers are on, and fit in `body`, which shows the buffer from `start`.
    pub fn of(buffer: &Gc<Buffer>, start: usize, point: usize, body: Rect) -> Option<Numbers> {
        let counting = match DISPLAY_LINE_NUMBERS.get_in(&buffer.locals).non_nil()? {
            kind if kind == sym!("relative") => Counting::Relative,
            kind if kind == sym!("visual") => Counting::Visual,
            _ => Counting::Absolute,
        };
        let mut numbers = Numbers { buffer: buffer.clone(), counting, digits: 0, point };
        let highest =
            if counting == Counting::Absolute || numbers.is_on(&CURRENT_ABSOLUTE) { numbers.line_at(start) } else { 0 };
        let least = WIDTH.get_in(&buffer.locals).as_natural().unwrap_or(0).min(body.width);
        numbers.digits = least.max(highest.saturating_add(body.height as i64).to_string().len());
        Some(numbers).filter(|numbers| numbers.columns() + 3 <= body.width)
    }

    fn is_on(&self, variable: &Variable) -> bool {
        variable.get_in(&self.buffer.locals).is_true()
    }

    fn line_at(&self, position: usize) -> i64 {
        let first = if self.is_on(&WIDEN) { 1 } else { self.buffer.start() };
        let offset = OFFSET.get_in(&self.buffer.locals).as_fixnum().unwrap_or(0);
        offset.saturating_add(1 + self.buffer.count_newlines(first..self.buffer.clip(position)) as i64)
    }

    /// With a blank on either side.
    pub fn columns(&self) -> usize {
        self.digits + 2
    }

    /// The text for `row`, which is `distance` rows from point's, and whether it is on point's line.
    pub fn label(&self, row: &Row, distance: usize) -> (String, bool) {
        let (line, current) = (self.line_at(row.start), self.line_at(self.point));
        let is_current = if self.counting == Counting::Visual { distance == 0 } else { line == current };
        let number = match self.counting {
            _ if row.start >= self.buffer.end() => None,
            Counting::Absolute | Counting::Relative if !row.starts_line => None,
            _ if is_current && self.is_on(&CURRENT_ABSOLUTE) => Some(line),
            Counting::Absolute => Some(line),
            Counting::Relative => Some((line - current).abs()),
            Counting::Visual => Some(distance as i64),
        };
        (
            format!("{:>1$} ", number.map(|number| number.to_string()).unwrap_or_default(), self.digits + 1),
            is_current && number.is_some(),
        )
    }
}
