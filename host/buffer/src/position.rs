//! Positions as arguments of primitives.

use std::ops::Range;

use tenon_lisp::prelude::*;
use tenon_lisp::primitives::arithmetic::clamp_integer;

use crate::buffer::Buffer;

/// An integer or a marker, which may lie outside the buffer.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Position(pub i64);

impl FromValue<'_> for Position {
    #[inline]
    fn from_value(value: &Value) -> Result<Position> {
        match value.as_object().and_then(Object::as_integer) {
            Some(position) => position.map(Position),
            None => clamp_integer(value).map(Position).map_err(|_| Error::wrong_type("integer-or-marker-p", value)),
        }
    }
}

impl From<usize> for Position {
    fn from(position: usize) -> Position {
        Position(position as i64)
    }
}

impl Position {
    /// The nearest place in `bounds`, counting its end.
    #[inline]
    pub fn clip(self, bounds: Range<usize>) -> usize {
        self.0.clamp(bounds.start as i64, bounds.end as i64) as usize
    }

    /// The position, if it is in `bounds` or at its end.
    #[inline]
    pub fn within(self, bounds: Range<usize>) -> Option<usize> {
        Some(self.clip(bounds)).filter(|&clipped| clipped as i64 == self.0)
    }
}

/// The range between two positions in either order, which must lie in `bounds`.
#[inline]
pub fn range_within(bounds: Range<usize>, a: Position, b: Position) -> Result<Range<usize>> {
    match (a.within(bounds.clone()), b.within(bounds)) {
        (Some(a), Some(b)) => Ok(a.min(b)..a.max(b)),
        _ => Err(Error::out_of_range(a.0, b.0)),
    }
}

impl Buffer {
    /// The range between two positions of the accessible portion.
    #[inline]
    pub fn region(&self, a: Position, b: Position) -> Result<Range<usize>> {
        range_within(self.accessible(), a, b)
    }

    /// Like `region`, where a missing end is that of the accessible portion.
    pub fn region_or_all(&self, a: Option<Position>, b: Option<Position>) -> Result<Range<usize>> {
        self.region(a.unwrap_or(self.start().into()), b.unwrap_or(self.end().into()))
    }
}
