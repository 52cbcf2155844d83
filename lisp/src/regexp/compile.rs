//! From a regexp's tree to the matcher's instructions.

use super::parse::{Assertion, Node, Repetition, Test, Tree};
use crate::text::case::Casing;
use crate::text::character::{char_to_byte, encode};

/// A compiled pattern.
pub struct Regexp {
    pub(super) steps: Vec<Step>,
    /// The number of groups, counting the whole match. Group N has slots 2N and 2N+1.
    pub(super) groups: usize,
    /// The number of slots: those of groups, then loops' counters and marks.
    pub(super) slots: usize,
    pub(super) folding: Option<Casing>,
    /// The bytes that a match can start with, unless it can be empty.
    pub(super) first_bytes: Option<FirstBytes>,
    /// Whether a match can only be at the start of the text.
    pub(super) is_anchored: bool,
}

pub(super) struct FirstBytes {
    pub table: [bool; 256],
    /// All the members, if they are few enough for `memchr`.
    pub few: Option<[u8; 3]>,
}

pub(super) enum Step {
    One(Test),
    /// A repetition of one character, which needs one backtracking entry however long it is.
    Run(Test, Repetition),
    Assert(Assertion),
    Backreference(usize),
    /// Stores the position in a slot.
    Mark(usize),
    ResetCounter(usize),
    /// Starts a round of a counted loop, or leaves it.
    Count {
        counter: usize,
        repetition: Repetition,
        exit: usize,
    },
    /// Goes on at `preferred`, and failing that at `other`.
    Fork {
        preferred: usize,
        other: usize,
    },
    Jump(usize),
    /// Leaves a loop whose round matched nothing since the slot was marked.
    ExitIfStuck {
        mark: usize,
        exit: usize,
    },
    Accept,
}

pub(super) fn compile(tree: &Tree, folding: Option<Casing>) -> Regexp {
    let groups = tree.groups + 1;
    let is_anchored = is_anchored(&tree.root);
    let mut regexp = Regexp { steps: Vec::new(), groups, slots: 2 * groups, folding, first_bytes: None, is_anchored };
    regexp.emit(&tree.root);
    regexp.steps.push(Step::Accept);
    regexp.first_bytes = regexp.find_first_bytes();
    regexp
}

fn is_anchored(node: &Node) -> bool {
    match node {
        Node::Assert(assertion) => *assertion == Assertion::TextStart,
        Node::Group(_, inner) => is_anchored(inner),
        Node::Sequence(nodes) => nodes.first().is_some_and(is_anchored),
        Node::Choice(branches) => branches.iter().all(is_anchored),
        _ => false,
    }
}

fn can_be_empty(node: &Node) -> bool {
    match node {
        Node::One(_) => false,
        Node::Assert(_) | Node::Backreference(_) => true,
        Node::Group(_, inner) => can_be_empty(inner),
        Node::Sequence(nodes) => nodes.iter().all(can_be_empty),
        Node::Choice(branches) => branches.iter().any(can_be_empty),
        Node::Repeat(inner, repetition) => repetition.min == 0 || can_be_empty(inner),
    }
}

impl Regexp {
    fn prepare(&self, test: &Test) -> Test {
        match test {
            Test::Char(c) => Test::Char(self.folding.as_ref().map_or(*c, |casing| casing.fold(*c))),
            Test::Set(set) => Test::Set(Box::new(set.as_ref().clone().prepare(self.folding.clone()))),
            other => other.clone(),
        }
    }

    /// Leaves room for a step whose target is not known yet.
    fn placeholder(&mut self) -> usize {
        self.steps.push(Step::Accept);
        self.steps.len() - 1
    }

    fn new_slot(&mut self) -> usize {
        self.slots += 1;
        self.slots - 1
    }

    fn emit(&mut self, node: &Node) {
        match node {
            Node::One(test) => self.steps.push(Step::One(self.prepare(test))),
            Node::Assert(assertion) => self.steps.push(Step::Assert(*assertion)),
            Node::Backreference(group) => self.steps.push(Step::Backreference(*group)),
            Node::Group(number, inner) => {
                self.steps.push(Step::Mark(2 * number));
                self.emit(inner);
                self.steps.push(Step::Mark(2 * number + 1));
            }
            Node::Sequence(nodes) => nodes.iter().for_each(|node| self.emit(node)),
            Node::Choice(branches) => self.emit_choice(branches),
            Node::Repeat(inner, repetition) => match &**inner {
                Node::One(test) if repetition.is_greedy => self.steps.push(Step::Run(self.prepare(test), *repetition)),
                _ => self.emit_loop(inner, *repetition),
            },
        }
    }

    fn emit_choice(&mut self, branches: &[Node]) {
        let Some((last, earlier)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in earlier {
            let fork = self.placeholder();
            self.emit(branch);
            exits.push(self.placeholder());
            self.steps[fork] = Step::Fork { preferred: fork + 1, other: self.steps.len() };
        }
        self.emit(last);
        let end = self.steps.len();
        exits.into_iter().for_each(|exit| self.steps[exit] = Step::Jump(end));
    }

    fn emit_loop(&mut self, body: &Node, repetition: Repetition) {
        let Repetition { min, max, is_greedy } = repetition;
        let counter = (min > 1 || (max != 1 && max != usize::MAX)).then(|| self.new_slot());
        let mark = (max > 1 && can_be_empty(body)).then(|| self.new_slot());
        match counter {
            Some(counter) => self.steps.push(Step::ResetCounter(counter)),
            None if min == 1 => self.steps.push(Step::Jump(self.steps.len() + 2)),
            None => {}
        }
        let head = self.placeholder();
        self.steps.extend(mark.map(Step::Mark));
        self.emit(body);
        let check = mark.map(|mark| (self.placeholder(), mark));
        if max != 1 {
            self.steps.push(Step::Jump(head));
        }
        let exit = self.steps.len();
        if let Some((check, mark)) = check {
            self.steps[check] = Step::ExitIfStuck { mark, exit };
        }
        self.steps[head] = match counter {
            Some(counter) => Step::Count { counter, repetition, exit },
            None if is_greedy => Step::Fork { preferred: head + 1, other: exit },
            None => Step::Fork { preferred: exit, other: head + 1 },
        };
    }

    fn find_first_bytes(&self) -> Option<FirstBytes> {
        if self.folding.as_ref().is_some_and(|casing| !casing.is_standard()) {
            return None;
        }
        let (mut table, mut seen, mut pending) = ([false; 256], vec![false; self.steps.len()], vec![0]);
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut seen[index], true) {
                continue;
            }
            match &self.steps[index] {
                Step::Accept | Step::Backreference(_) => return None,
                Step::One(test) => self.add_first_bytes(test, &mut table),
                Step::Run(test, repetition) => {
                    self.add_first_bytes(test, &mut table);
                    pending.extend((repetition.min == 0).then_some(index + 1));
                }
                Step::Assert(_) | Step::Mark(_) | Step::ResetCounter(_) => pending.push(index + 1),
                Step::Count { exit, .. } | Step::ExitIfStuck { exit, .. } => pending.extend([index + 1, *exit]),
                Step::Fork { preferred, other } => pending.extend([*preferred, *other]),
                Step::Jump(target) => pending.push(*target),
            }
        }
        let members: Vec<u8> = (0..=u8::MAX).filter(|&byte| table[usize::from(byte)]).collect();
        let few = (1..=3).contains(&members.len()).then(|| std::array::from_fn(|index| members[index % members.len()]));
        Some(FirstBytes { table, few })
    }

    fn add_first_bytes(&self, test: &Test, table: &mut [bool; 256]) {
        match test {
            Test::Char(c) if *c < 0x80 || (self.folding.is_none() && char_to_byte(*c).is_none()) => {
                let first = encode(*c).next().unwrap_or_default();
                table[usize::from(first)] = true;
                table[usize::from(first.to_ascii_uppercase())] |= self.folding.is_some();
            }
            Test::Char(_) => table[0x80..].fill(true),
            Test::Set(set) => {
                (0..0x80).for_each(|c| table[usize::from(c)] |= set.may_contain(c));
                table[0x80..].iter_mut().for_each(|member| *member |= !set.is_ascii_only());
            }
            _ => table.fill(true),
        }
    }
}
