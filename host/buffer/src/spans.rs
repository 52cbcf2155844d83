//! Stretches of text that follow edits: the machinery under markers and overlays.
//!
//! Spans are kept in blocks of neighbours. An edit visits the spans of the blocks that it touches, and moves the
//! later blocks by changing one number in each.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::{Rc, Weak};

const BLOCK_LIMIT: usize = 128;

/// A replacement of `range` by `length` characters.
#[derive(Clone)]
pub struct Edit {
    pub range: Range<usize>,
    pub length: usize,
    /// Whether everything at an insertion ends up after it.
    pub pushes_all: bool,
}

impl Edit {
    /// Where `position` goes. `advances` says whether it moves past text that is inserted right at it.
    #[inline]
    pub fn follow(&self, position: usize, advances: bool) -> usize {
        let is_after = position >= self.range.end && (position > self.range.start || advances || self.pushes_all);
        if is_after { position - self.range.len() + self.length } else { position.min(self.range.start) }
    }
}

pub struct Span<O> {
    /// The ends, less the block's base.
    offsets: Cell<(usize, usize)>,
    /// Whether each end moves past text that is inserted at it.
    pub advances: Cell<(bool, bool)>,
    /// The block, and the span's index in it.
    place: RefCell<(Weak<Block<O>>, usize)>,
    pub owner: O,
}

struct Block<O> {
    base: Cell<usize>,
    /// No span starts before the first or ends after the second.
    bounds: Cell<(usize, usize)>,
    spans: RefCell<Vec<Rc<Span<O>>>>,
}

pub struct SpanSet<O> {
    /// Roughly in order, which matters only for speed.
    blocks: RefCell<Vec<Rc<Block<O>>>>,
}

impl<O> Default for SpanSet<O> {
    fn default() -> Self {
        SpanSet { blocks: RefCell::default() }
    }
}

impl<O> Span<O> {
    pub fn new(owner: O, advances: (bool, bool)) -> Rc<Span<O>> {
        Rc::new(Span { offsets: Cell::new((0, 0)), advances: Cell::new(advances), place: RefCell::default(), owner })
    }

    /// Where the span is, if it is in a set.
    #[inline]
    pub fn range(&self) -> Option<Range<usize>> {
        self.place.borrow().0.upgrade().map(|block| block.range_of(self))
    }

    pub fn detach(&self) {
        let (block, index) = self.place.take();
        if let Some(block) = block.upgrade() {
            let mut spans = block.spans.borrow_mut();
            spans.swap_remove(index);
            if let Some(moved) = spans.get(index) {
                moved.place.borrow_mut().1 = index;
            }
        }
    }
}

impl<O> Block<O> {
    fn empty() -> Rc<Block<O>> {
        Rc::new(Block { base: Cell::new(0), bounds: Cell::new((usize::MAX, 0)), spans: RefCell::default() })
    }

    #[inline]
    fn range_of(&self, span: &Span<O>) -> Range<usize> {
        let (base, (start, end)) = (self.base.get(), span.offsets.get());
        base.wrapping_add(start)..base.wrapping_add(end)
    }

    #[inline]
    fn put(&self, span: &Span<O>, range: Range<usize>) {
        span.offsets.set((range.start.wrapping_sub(self.base.get()), range.end.wrapping_sub(self.base.get())));
        self.bounds.update(|(low, high)| (low.min(range.start), high.max(range.end)));
    }

    fn add(self: &Rc<Self>, span: Rc<Span<O>>, range: Range<usize>) {
        self.put(&span, range);
        let mut spans = self.spans.borrow_mut();
        span.place.replace((Rc::downgrade(self), spans.len()));
        spans.push(span);
    }

    fn halves(&self) -> [Rc<Block<O>>; 2] {
        let mut spans = self.spans.take();
        spans.sort_by_key(|span| self.range_of(span).start);
        let halves = [Block::empty(), Block::empty()];
        for (index, span) in spans.into_iter().enumerate() {
            let range = self.range_of(&span);
            halves[usize::from(index >= BLOCK_LIMIT / 2)].add(span, range);
        }
        halves
    }
}

impl<O> SpanSet<O> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.blocks.borrow().is_empty()
    }

    /// Puts `span` at `range`, taking it from wherever it was.
    pub fn place(&self, span: &Rc<Span<O>>, range: Range<usize>) {
        span.detach();
        let mut blocks = self.blocks.borrow_mut();
        if blocks.is_empty() {
            blocks.push(Block::empty());
        }
        let index = blocks.partition_point(|block| block.bounds.get().0 <= range.start).saturating_sub(1);
        blocks[index].add(span.clone(), range);
        if blocks[index].spans.borrow().len() > BLOCK_LIMIT {
            let halves = blocks[index].halves();
            blocks.splice(index..=index, halves);
        }
    }

    #[inline]
    pub fn follow(&self, edit: &Edit) {
        let shift = edit.length.wrapping_sub(edit.range.len());
        self.blocks.borrow_mut().retain(|block| {
            let (low, high) = block.bounds.get();
            if low > edit.range.end {
                block.base.update(|base| base.wrapping_add(shift));
                block.bounds.set((low.wrapping_add(shift), high.wrapping_add(shift)));
            } else if high >= edit.range.start {
                block.bounds.set((usize::MAX, 0));
                for span in block.spans.borrow().iter() {
                    let (range, (front, rear)) = (block.range_of(span), span.advances.get());
                    let end = edit.follow(range.end, rear);
                    block.put(span, edit.follow(range.start, front).min(end)..end);
                }
            }
            !block.spans.borrow().is_empty()
        });
    }

    /// The spans that overlap `range` or touch its ends, with their ranges.
    pub fn touching(&self, range: Range<usize>) -> Vec<(Rc<Span<O>>, Range<usize>)> {
        let touches = |(start, end): (usize, usize)| start <= range.end && end >= range.start;
        let mut found = Vec::new();
        for block in self.blocks.borrow().iter().filter(|block| touches(block.bounds.get())) {
            let spans = block.spans.borrow();
            let placed = spans.iter().map(|span| (span, block.range_of(span)));
            found
                .extend(placed.filter(|(_, own)| touches((own.start, own.end))).map(|(span, own)| (span.clone(), own)));
        }
        found
    }

    /// The end of a span that is nearest to `from` on the way to `limit`, or else `limit`.
    pub fn nearest_end(&self, from: usize, limit: usize) -> usize {
        let mut nearest = limit;
        let blocks = self.blocks.borrow();
        for index in 0..blocks.len() {
            let block = &blocks[if limit < from { blocks.len() - 1 - index } else { index }];
            let (low, high) = block.bounds.get();
            if low < from.max(nearest) && high > from.min(nearest) {
                for end in
                    block.spans.borrow().iter().map(|span| block.range_of(span)).flat_map(|own| [own.start, own.end])
                {
                    if from.min(nearest) < end && end < from.max(nearest) {
                        nearest = end;
                    }
                }
            }
        }
        nearest
    }
}
