//! Strings measured in characters, as Lisp measures them.

pub fn length(text: &str) -> usize {
    text.chars().count()
}

/// The first `count` characters, or all if there are fewer, and the rest.
pub fn split(text: &str, count: usize) -> (&str, &str) {
    text.split_at(text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset))
}

/// Whether letters that differ only in case are the same.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Case {
    Matters,
    Ignored,
}

impl Case {
    pub fn same(self, a: char, b: char) -> bool {
        a == b || (self == Case::Ignored && a.to_lowercase().eq(b.to_lowercase()))
    }

    /// How many characters `a` and `b` have in common at their starts.
    pub fn shared(self, a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
        a.zip(b).take_while(|&(a, b)| self.same(a, b)).count()
    }

    pub fn starts_with(self, text: &str, prefix: &str) -> bool {
        self.shared(text.chars(), prefix.chars()) == length(prefix)
    }

    pub fn equal(self, a: &str, b: &str) -> bool {
        length(a) == length(b) && self.starts_with(a, b)
    }
}
