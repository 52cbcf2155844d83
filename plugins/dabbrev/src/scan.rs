//! Going through buffers for completions, one at a time.

use std::collections::VecDeque;

use tenon_plugin_api::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Backward,
    Forward,
}

/// A stretch of a buffer that is still to be searched.
#[derive(Clone)]
pub struct Leg {
    buffer: Buffer,
    from: Marker,
    limit: Option<Marker>,
    pub direction: Direction,
}

impl Leg {
    /// From `from` in the current buffer to `limit`, or as far as it goes.
    pub fn new(editor: &Editor, from: Position, direction: Direction, limit: Option<Position>) -> Result<Leg> {
        // Going forward, it must stay clear of the completions that are put in at its start.
        let from = if direction == Direction::Forward { editor.advancing_marker(from) } else { editor.marker(from) }?;
        let limit = limit.map(|limit| editor.marker(limit)).transpose()?;
        Ok(Leg { buffer: editor.current_buffer()?, from, limit, direction })
    }

    pub fn whole(editor: &Editor, buffer: &Buffer) -> Result<Leg> {
        editor.with_buffer(buffer, || {
            editor.without_restriction(|| Leg::new(editor, editor.start(), Direction::Forward, None))
        })
    }
}

/// What a match stands for, given the match data; or `None` to pass over it. It may move point.
pub type Extract<'a> = &'a dyn Fn() -> Result<Option<Text>>;

#[derive(Clone, Default)]
pub struct Scan {
    pub legs: VecDeque<Leg>,
    pub ignores_case: bool,
    pub ignores_narrowing: bool,
}

impl Scan {
    /// The next thing that `extract` makes of a match for `regexp`.
    pub fn next(&mut self, editor: &Editor, regexp: &Text, extract: Extract) -> Result<Option<Text>> {
        while let Some(leg) = self.legs.front() {
            let search = || {
                editor.with_binding("case-fold-search", self.ignores_case, || {
                    editor.save_excursion(|| advance(editor, leg, regexp, extract))
                })
            };
            let in_buffer = || if self.ignores_narrowing { editor.without_restriction(search) } else { search() };
            if leg.buffer.is_live(editor)?
                && let Some(found) = editor.with_buffer(&leg.buffer, in_buffer)?
            {
                return Ok(Some(found));
            }
            self.legs.pop_front();
        }
        Ok(None)
    }

    /// The buffer of the last match.
    pub fn buffer(&self) -> Option<&Buffer> {
        self.legs.front().map(|leg| &leg.buffer)
    }
}

fn advance(editor: &Editor, leg: &Leg, regexp: &Text, extract: Extract) -> Result<Option<Text>> {
    let limit = leg.limit.as_ref().map(|limit| limit.position(editor)).transpose()?;
    loop {
        editor.goto(leg.from.position(editor)?);
        let from = editor.point();
        let found = match leg.direction {
            Direction::Backward => editor.search_backward(regexp, limit.unwrap_or(editor.start()).min(from))?,
            Direction::Forward => editor.search_forward(regexp, limit.unwrap_or(editor.end()).max(from))?,
        };
        if found.is_none() || editor.point() == from {
            return Ok(None);
        }
        leg.from.set(editor, editor.point())?;
        if let Some(text) = extract()? {
            return Ok(Some(text));
        }
    }
}
