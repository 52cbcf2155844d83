//! The changes that turn one text into another.

use std::ops::Range;
use std::time::Instant;

use similar::algorithms::{Capture, Replace, myers};
use similar::{DiffOp, DiffTag};

/// The characters at `old` give way to those at `new`.
#[derive(PartialEq, Debug)]
pub struct Change {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

/// The changes, in order. They are right, though coarser, if `deadline` passes.
pub fn between(old: &[usize], new: &[usize], deadline: Instant) -> Vec<Change> {
    let mut hook = Replace::new(Capture::new());
    let Ok(()) = myers::diff_deadline(&mut hook, old, 0..old.len(), new, 0..new.len(), Some(deadline));
    let operations = hook.into_inner().into_ops();
    let changed = operations.iter().map(DiffOp::as_tag_tuple).filter(|(tag, ..)| *tag != DiffTag::Equal);
    changed.map(|(_, old, new)| Change { old, new }).collect()
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn the_changes_give_the_new_text_even_when_time_is_up() {
        let text = |seed: usize| (0..seed % 9).map(|place| (seed * 7919) >> (2 * place) & 3).collect::<Vec<_>>();
        for seed in 0..4000 {
            let (mut old, new) = (text(seed), text(seed * 31 / 7));
            let deadline = Instant::now() + Duration::from_secs(seed as u64 % 2);
            for change in between(&old, &new, deadline).into_iter().rev() {
                old.splice(change.old, new[change.new].iter().copied());
            }
            assert_eq!(old, new);
        }
    }

    #[test]
    fn shared_text_is_left_alone() {
        let changes = between(&[1, 2, 3], &[1, 5, 6, 3], Instant::now() + Duration::from_secs(60));
        assert_eq!(changes, [Change { old: 1..2, new: 1..3 }]);
    }
}
