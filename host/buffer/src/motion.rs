//! Point, and motion by characters and lines.

use tenon_lisp::prelude::*;
use tenon_lisp::regexp::charset::{CharSet, NamedClass};
use tenon_lisp::text::syntax::SyntaxTable;

use crate::buffer::{Buffer, current};
use crate::position::{Position, range_within};
use crate::properties::fields::constrain;

/// Return the position of point.
#[primitive]
fn point() -> usize {
    current().point()
}

/// Return the first accessible position.
#[primitive]
fn point_min() -> usize {
    current().start()
}

/// Return the last accessible position.
#[primitive]
fn point_max() -> usize {
    current().end()
}

/// Move point to POSITION, or as near as the restriction allows, and return POSITION.
#[primitive(interactive = "NGo to char: ")]
fn goto_char(position: &Value) -> Result<&Value> {
    let buffer = current();
    buffer.goto(position.to::<Position>()?.clip(buffer.accessible()));
    Ok(position)
}

/// Return t if point is at the start of the accessible portion.
#[primitive]
fn bobp() -> bool {
    let buffer = current();
    buffer.point() == buffer.start()
}

/// Return t if point is at the end of the accessible portion.
#[primitive]
fn eobp() -> bool {
    let buffer = current();
    buffer.point() == buffer.end()
}

/// Return t if point is at the start of a line.
#[primitive]
fn bolp() -> bool {
    current().char_before(point()).is_none_or(|c| c == 0x0A)
}

/// Return t if point is at the end of a line.
#[primitive]
fn eolp() -> bool {
    current().char_after(point()).is_none_or(|c| c == 0x0A)
}

/// Move point forward by N characters, or backward if N is negative. At either end, stop and signal an error.
#[primitive(interactive = "^p")]
fn forward_char(n: Option<i64>) -> Result<()> {
    let buffer = current();
    let wanted = Position(buffer.point() as i64 + n.unwrap_or(1));
    buffer.goto(wanted.clip(buffer.accessible()));
    match wanted.0.cmp(&(buffer.point() as i64)) {
        std::cmp::Ordering::Less => Err(signal!("beginning-of-buffer")),
        std::cmp::Ordering::Equal => Ok(()),
        std::cmp::Ordering::Greater => Err(signal!("end-of-buffer")),
    }
}

/// Move point backward by N characters, or forward if N is negative. At either end, stop and signal an error.
#[primitive(interactive = "^p")]
fn backward_char(n: Option<i64>) -> Result<()> {
    forward_char(Some(-n.unwrap_or(1)))
}

impl Buffer {
    /// The start of the line `count` lines from that of `from`, or the edge, and how many lines short that is.
    pub fn lines_from(&self, from: usize, count: i64) -> (usize, i64) {
        match count {
            0 => return (self.line_start(from), 0),
            1 if self.line_end(from) < self.end() => return (self.line_end(from) + 1, 0),
            _ => {}
        }
        let storage = &self.contents.borrow().storage;
        let line_of = |position: usize| storage.line_of(position - 1) as i64;
        let wanted = line_of(from).saturating_add(count);
        if wanted > line_of(self.end()) {
            return (self.end(), wanted - line_of(self.end()));
        }
        let reached = wanted.max(line_of(self.start()));
        (self.clip(storage.start_of_line(reached as usize).unwrap_or(0) + 1), wanted - reached)
    }
}

/// Move to the start of the line N lines down, or up if N is negative. Return how many lines short that fell.
/// A last line without a newline counts as a line if point moves across it.
#[primitive(interactive = "^p")]
fn forward_line(n: Option<&Value>) -> Result<i64> {
    let (buffer, origin) = (current(), point());
    let (target, shortage) =
        buffer.lines_from(origin, n.map_or(Ok(1), tenon_lisp::primitives::arithmetic::clamp_integer)?);
    buffer.goto(target);
    Ok(shortage - i64::from(shortage > 0 && target != origin && !bolp()))
}

/// Return the start of the line N - 1 lines down, disregarding fields.
#[primitive]
fn pos_bol(n: Option<i64>) -> usize {
    current().lines_from(point(), n.unwrap_or(1) - 1).0
}

/// Return the end of the line N - 1 lines down, disregarding fields.
#[primitive]
fn pos_eol(n: Option<i64>) -> usize {
    match n.map_or((point(), 0), |n| current().lines_from(point(), n - 1)) {
        (edge, ..0) => edge,
        (start, _) => current().line_end(start),
    }
}

/// Return the start of the line N - 1 lines down, or of the field if that starts later on the line.
#[primitive(alias = "point-at-bol")]
pub fn line_beginning_position(n: Option<i64>) -> usize {
    constrain(&current(), pos_bol(n), point(), n.is_some_and(|n| n != 1), true)
}

/// Return the end of the line N - 1 lines down, or of the field if that ends earlier on the line.
#[primitive(alias = "point-at-eol")]
pub fn line_end_position(n: Option<i64>) -> usize {
    constrain(&current(), pos_eol(n), point(), false, true)
}

/// Move to the start of the line, after going N - 1 lines down. Stop at the start of a field.
#[primitive(interactive = "^p")]
fn beginning_of_line(n: Option<i64>) {
    current().goto(line_beginning_position(n));
}

/// Move to the end of the line, after going N - 1 lines down. Stop at the end of a field.
#[primitive(interactive = "^p")]
fn end_of_line(n: Option<i64>) {
    current().goto(line_end_position(n));
}

/// Return the number of the line at POSITION, by default point. ABSOLUTE counts from the start of the whole text.
#[primitive]
fn line_number_at_pos(position: Option<Position>, absolute: Flag) -> Result<usize> {
    let buffer = current();
    let wanted = position.unwrap_or(point().into());
    let position =
        wanted.within(buffer.whole()).ok_or_else(|| signal!("args-out-of-range", wanted.0, 1, buffer.whole().end))?;
    Ok(1 + buffer.count_newlines(if absolute { 1..position } else { buffer.start()..buffer.clip(position) }))
}

/// Return the number of lines that the text between START and END is on; a newline belongs to the line it ends.
/// IGNORE-INVISIBLE-LINES leaves out those whose newline is invisible.
#[primitive]
fn count_lines(start: Position, end: Position, ignore_invisible_lines: Flag) -> Result<usize> {
    let buffer = current();
    let range = range_within(buffer.whole(), start, end)?;
    let is_hidden = |&position: &usize| buffer.char_at(position) == 0x0A && buffer.is_invisible(position);
    let hidden = if ignore_invisible_lines { range.clone().filter(is_hidden).count() } else { 0 };
    Ok(buffer.count_newlines(range.clone()) - hidden
        + usize::from(!range.is_empty() && buffer.char_at(range.end - 1) != 0x0A))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Forward,
    Backward,
}

/// Moves point over the characters that `skips` accepts, given each with its position, and gives the distance.
#[inline]
pub(crate) fn skip(direction: Direction, limit: Option<Position>, mut skips: impl FnMut(Char, usize) -> bool) -> i64 {
    let (buffer, origin) = (current(), point());
    let limit = limit.map(|limit| limit.clip(buffer.accessible()));
    let mut is_skipped = |position: &usize| skips(buffer.char_at(*position), *position);
    let end = match direction {
        Direction::Forward => origin + (origin..limit.unwrap_or(buffer.end())).take_while(&mut is_skipped).count(),
        Direction::Backward => {
            origin - (limit.unwrap_or(buffer.start())..origin).rev().take_while(&mut is_skipped).count()
        }
    };
    buffer.goto(end);
    end as i64 - origin as i64
}

fn skip_chars(spec: &Str, direction: Direction, limit: Option<Position>) -> Result<i64> {
    let chars: Vec<Char> = spec.text().wide_chars().collect();
    let mut set = CharSet::default();
    set.is_negated = chars.first() == Some(&('^' as Char));
    let mut rest = &chars[usize::from(set.is_negated)..];
    let literal = |rest: &mut &[Char]| match rest.split_off_first().copied()? {
        0x5C => rest.split_off_first().copied(),
        c => Some(c),
    };
    while !rest.is_empty() {
        if let Some((class, length)) = NamedClass::parse(rest) {
            set.classes.push(class.ok_or_else(|| Error::message("Invalid ISO C character class"))?);
            rest = &rest[length..];
        } else if let Some(first) = literal(&mut rest) {
            let is_range = rest.len() > 1 && rest[0] == '-' as Char;
            rest = &rest[usize::from(is_range)..];
            set.ranges.push(first..=if is_range { literal(&mut rest).unwrap_or(first) } else { first });
        }
    }
    Ok(skip(direction, limit, |c, _| set.contains(c, || SyntaxTable::current().class(c))))
}

/// Move forward over the characters in STRING, stopping at LIM, and return the distance.
/// STRING is like the inside of a regexp's [...], except that a backslash quotes the next character.
#[primitive]
fn skip_chars_forward(string: &Str, lim: Option<Position>) -> Result<i64> {
    skip_chars(string, Direction::Forward, lim)
}

/// Like `skip-chars-forward', but move backward; the distance is zero or negative.
#[primitive]
fn skip_chars_backward(string: &Str, lim: Option<Position>) -> Result<i64> {
    skip_chars(string, Direction::Backward, lim)
}
