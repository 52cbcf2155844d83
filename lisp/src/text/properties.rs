//! Text properties, of strings and of buffers.

use std::ops::Range;

use crate::prelude::*;

/// A block is split when it has more boundaries than this.
const BLOCK_LIMIT: usize = 128;

/// Property lists over offsets from zero.
///
/// They are kept as boundaries, each with the list that applies from there to the next. Neighbours always differ,
/// and the last has no properties. The boundaries are in blocks with a common base, so an edit moves the rest of one
/// block and only the bases of the others. The lists are never changed in place, so runs can share them.
#[derive(Clone, Default)]
pub struct Properties {
    blocks: Vec<Block>,
}

#[derive(Clone)]
struct Block {
    /// Added, with wrapping, to the offset of each boundary.
    base: usize,
    boundaries: Vec<(usize, Value)>,
}

impl Block {
    fn offset(&self, index: usize) -> usize {
        self.base.wrapping_add(self.boundaries[index].0)
    }
}

/// A block and a boundary in it.
type Place = (usize, usize);

impl Properties {
    /// `plist` on the first `length` characters.
    pub fn uniform(length: usize, plist: Value) -> Properties {
        let mut properties = Properties::default();
        properties.set(0..length, plist);
        properties
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        self.blocks.iter().flat_map(|block| &block.boundaries).for_each(|(_, plist)| tracer.value(plist));
    }

    /// The last boundary at or before `offset`.
    fn place(&self, offset: usize) -> Option<Place> {
        let index = self.blocks.partition_point(|block| block.offset(0) <= offset).checked_sub(1)?;
        let block = &self.blocks[index];
        Some((index, block.boundaries.partition_point(|(own, _)| block.base.wrapping_add(*own) <= offset) - 1))
    }

    /// The first boundary after `offset`; its block may be one past the last.
    fn place_after(&self, offset: usize) -> Place {
        match self.place(offset) {
            Some((block, index)) if index + 1 < self.blocks[block].boundaries.len() => (block, index + 1),
            Some((block, _)) => (block + 1, 0),
            None => (0, 0),
        }
    }

    /// The properties of the character at `offset`.
    #[inline]
    pub fn at(&self, offset: usize) -> Value {
        self.place(offset).map_or(NIL, |(block, index)| self.blocks[block].boundaries[index].1.clone())
    }

    /// The first offset after `offset` where the properties change.
    pub fn next_change(&self, offset: usize) -> Option<usize> {
        let (block, index) = self.place_after(offset);
        Some(self.blocks.get(block)?.offset(index))
    }

    /// The last offset before `offset` where the properties change.
    pub fn previous_change(&self, offset: usize) -> Option<usize> {
        self.place(offset.checked_sub(1)?).map(|(block, index)| self.blocks[block].offset(index))
    }

    /// The stretches of `range` that have the same properties, including those that have none.
    pub fn runs(&self, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, Value)> {
        let mut start = range.start;
        std::iter::from_fn(move || {
            let run = start..self.next_change(start).map_or(range.end, |change| change.min(range.end));
            start = run.end;
            (!run.is_empty()).then(|| (run.clone(), self.at(run.start)))
        })
    }

    /// The stretches that have properties.
    pub fn intervals(&self) -> impl Iterator<Item = (Range<usize>, Value)> {
        self.runs(0..usize::MAX).filter(|(_, plist)| plist.is_true())
    }

    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Properties {
        let mut slice = Properties::default();
        if !self.is_empty() {
            let start = range.start;
            self.runs(range).for_each(|(run, plist)| slice.set(run.start - start..run.end - start, plist));
        }
        slice
    }

    /// Copies the intervals of `source` to `offset` onwards.
    #[inline]
    pub fn paste(&mut self, offset: usize, source: &Properties) {
        if !source.is_empty() {
            source.intervals().for_each(|(run, plist)| self.set(offset + run.start..offset + run.end, plist));
        }
    }

    /// Gives `range` exactly the properties `plist`.
    pub fn set(&mut self, range: Range<usize>, plist: Value) {
        if range.is_empty() || (plist.is_nil() && self.is_empty()) {
            return;
        }
        let following = self.at(range.end);
        self.remove_boundaries(range.start, range.end);
        self.add_boundary(range.start, plist);
        self.add_boundary(range.end, following);
    }

    /// Replaces the list of each run in `range` for which `change` gives a new one.
    pub fn update(&mut self, range: Range<usize>, change: impl Fn(&Value) -> Option<Value>) {
        let changes: Vec<_> = self.runs(range).filter_map(|(run, plist)| Some((run, change(&plist)?))).collect();
        changes.into_iter().for_each(|(run, plist)| self.set(run, plist));
    }

    /// Follows an edit that replaces `range` by `length` characters without properties.
    #[inline]
    pub fn splice(&mut self, range: Range<usize>, length: usize) {
        if self.is_empty() {
            return;
        }
        let following = self.at(range.end);
        self.remove_boundaries(range.start, range.end);
        let (block, index) = self.place_after(range.end);
        let shift = length.wrapping_sub(range.len());
        if let Some((first, later)) = self.blocks[block..].split_first_mut() {
            first.boundaries[index..].iter_mut().for_each(|(offset, _)| *offset = offset.wrapping_add(shift));
            later.iter_mut().for_each(|block| block.base = block.base.wrapping_add(shift));
        }
        if length > 0 {
            self.add_boundary(range.start, NIL);
        }
        self.add_boundary(range.start + length, following);
    }

    /// Removes the boundaries from `first` to `last` inclusive.
    fn remove_boundaries(&mut self, first: usize, last: usize) {
        let start = self.place(first).map_or(0, |(block, _)| block);
        let end = self.place(last).map_or(0, |(block, _)| block + 1);
        let emptied = self.blocks.extract_if(start..end.max(start), |Block { base, boundaries }| {
            let from = boundaries.partition_point(|(offset, _)| base.wrapping_add(*offset) < first);
            let to = boundaries.partition_point(|(offset, _)| base.wrapping_add(*offset) <= last);
            boundaries.drain(from..to);
            boundaries.is_empty()
        });
        emptied.for_each(drop);
    }

    /// Starts a run at `offset`, where there is no boundary, unless it would repeat the one before.
    fn add_boundary(&mut self, offset: usize, plist: Value) {
        if same_properties(&self.at(offset), &plist, |a, b| a == b) {
            return;
        }
        if self.is_empty() {
            return self.blocks.push(Block { base: 0, boundaries: vec![(offset, plist)] });
        }
        let (number, index) = self.place(offset).map_or((0, 0), |(block, index)| (block, index + 1));
        let block = &mut self.blocks[number];
        block.boundaries.insert(index, (offset.wrapping_sub(block.base), plist));
        if block.boundaries.len() > BLOCK_LIMIT {
            let upper = Block { base: block.base, boundaries: block.boundaries.split_off(BLOCK_LIMIT / 2) };
            self.blocks.insert(number + 1, upper);
        }
    }

    /// Whether both give each character `equal` properties.
    pub fn equal(&self, other: &Properties) -> Result<bool> {
        crate::eval::stack::check()?;
        let is_equal = |a: &Value, b: &Value| a.equal(b).unwrap_or(false);
        Ok(self.runs(0..usize::MAX).all(|(run, a)| other.runs(run).all(|(_, b)| same_properties(&a, &b, is_equal))))
    }
}

/// Whether two property lists have the same keys, with values that `same` accepts.
pub fn same_properties(a: &Value, b: &Value, same: impl Fn(&Value, &Value) -> bool) -> bool {
    a == b
        || (a.iter().count() == b.iter().count()
            && a.pairs().all(|(key, value)| b.plist_find(&key).is_some_and(|other| same(&value, &other))))
}

/// A copy of `plist` in which `key` is `value`, or `None` if it already is.
pub fn with_property(plist: &Value, key: &Value, value: &Value) -> Option<Value> {
    match plist.plist_find(key) {
        Some(old) if old == *value => None,
        Some(_) => {
            let replace = |(name, old): (Value, Value)| [name.clone(), if name == *key { value.clone() } else { old }];
            Some(plist.pairs().flat_map(replace).collect())
        }
        None => Some(cons(key, cons(value, plist))),
    }
}

/// A copy of `plist` with the properties of `additions`, or `None` if it already has them all.
pub fn with_properties(plist: &Value, additions: &Value) -> Option<Value> {
    additions
        .pairs()
        .fold(None, |changed, (key, value)| with_property(changed.as_ref().unwrap_or(plist), &key, &value).or(changed))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Properties;
    use crate::prelude::{NIL, Value, list};

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        #[test]
        fn edits_agree_with_one_list_per_character(
            steps in prop::collection::vec((0..2000_usize, 0..12_usize, 0..8_usize, 0..5_i64), 0..600),
        ) {
            let (mut properties, mut model) = (Properties::default(), vec![0; 2000]);
            for (start, length, inserted, value) in steps {
                let range = start.min(model.len())..(start + length).min(model.len());
                if value == 4 {
                    properties.splice(range.clone(), inserted);
                    model.splice(range, vec![0; inserted]);
                } else {
                    properties.set(range.clone(), if value == 0 { NIL } else { list![0, value] });
                    model[range].fill(value);
                }
            }
            let value_of = |plist: Value| plist.nth(1).as_fixnum().unwrap_or(0);
            let runs: Vec<_> = properties.runs(0..model.len()).map(|(run, plist)| vec![value_of(plist); run.len()]).collect();
            prop_assert_eq!(runs, model.chunk_by(|a, b| a == b).collect::<Vec<_>>());
        }
    }
}
