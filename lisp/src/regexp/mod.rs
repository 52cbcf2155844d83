//! Emacs regular expressions: a backtracking matcher over strings and over text that comes in chunks.

pub mod charset;
mod compile;
mod haystack;
pub mod match_data;
mod matcher;
mod parse;
mod string_search;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

pub use compile::Regexp;
pub use haystack::{Haystack, RAW_BYTE_STAND_IN, Representation};
pub use matcher::{Groups, Matcher, Preference};

use crate::prelude::*;
use crate::text::case::{CASE_FOLD_SEARCH, Casing};

/// The cache is emptied when it holds this many.
const CACHE_SIZE: usize = 512;

variables! {
    /// If non-nil, a regexp that stands for each run of spaces in a search pattern.
    static SEARCH_SPACES_REGEXP: Global("search-spaces-regexp") = NIL;
}

/// How to understand a pattern.
#[derive(Clone, Copy, PartialEq, Hash)]
pub enum Notation {
    Regexp,
    Literal,
}

struct Cached {
    hash: u64,
    pattern: Text,
    options: (Notation, bool),
    regexp: Rc<Regexp>,
}

per_thread! {
    fn cache() -> RefCell<hashbrown::HashTable<Cached>> = RefCell::new(hashbrown::HashTable::new());
}

impl Regexp {
    /// Compiles `pattern` for the current buffer's `case-fold-search`.
    pub fn new(pattern: &Text, notation: Notation) -> Result<Rc<Regexp>> {
        let folding = CASE_FOLD_SEARCH.is_true().then(Casing::current);
        let options = (notation, folding.is_some());
        let spaces = SEARCH_SPACES_REGEXP.get();
        let is_cacheable = spaces.is_nil() && folding.as_ref().is_none_or(Casing::is_standard);
        let hash = foldhash::fast::FixedState::default().hash_one(pattern.bytes());
        let is_same = |cached: &Cached| cached.options == options && cached.pattern == *pattern;
        if let Some(cached) = cache().borrow().find(hash, is_same).filter(|_| is_cacheable) {
            return Ok(cached.regexp.clone());
        }
        let tree = match notation {
            Notation::Literal => parse::literal(pattern),
            Notation::Regexp => parse::parse(pattern, spaces.as_string().map(|spaces| spaces.text()).as_deref())?,
        };
        let regexp = Rc::new(compile::compile(&tree, folding));
        if is_cacheable {
            let mut cache = cache().borrow_mut();
            if cache.len() >= CACHE_SIZE {
                cache.clear();
            }
            let cached =
                Cached { hash, pattern: pattern.clone().without_properties(), options, regexp: regexp.clone() };
            cache.insert_unique(hash, cached, |cached| cached.hash);
        }
        Ok(regexp)
    }
}
