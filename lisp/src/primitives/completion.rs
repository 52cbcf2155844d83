//! Matching a string against a completion table.

use crate::data::hash_table::HashTable;
use crate::prelude::*;
use crate::symbol::obarray::Obarray;
use crate::text::case::{CASE_FOLD_SEARCH, Casing};

variables! {
    /// Non-nil makes completion ignore case.
    static IGNORE_CASE: Global("completion-ignore-case") = NIL;
    /// Regexps that every completion must match.
    static REGEXP_LIST: Global("completion-regexp-list") = NIL;
}

/// How many characters `a` and `b` start with in common.
fn common_length(a: &Text, b: &Text) -> usize {
    let casing = IGNORE_CASE.is_true().then(Casing::current);
    a.wide_chars()
        .zip(b.wide_chars())
        .take_while(|&(a, b)| a == b || casing.as_ref().is_some_and(|casing| casing.fold(a) == casing.fold(b)))
        .count()
}

/// The names in `collection` that start with `prefix` and pass the regexps and `predicate`.
fn candidates(prefix: &Str, collection: &Value, predicate: &Value) -> Result<Vec<Str>> {
    // Each entry's key, with the arguments for the predicate.
    let entries: Vec<(Value, Value)> = if let Some(table) = collection.downcast::<HashTable>() {
        table.entries().map(|(key, value)| (key.clone(), list![key, value])).collect()
    } else if collection.is_list() {
        collection
            .iter()
            .map(|entry| (if entry.is_cons() { entry.car() } else { entry.clone() }, list![entry]))
            .collect()
    } else {
        Obarray::designated(collection)?.symbols().into_iter().map(|symbol| ((&symbol).into(), list![symbol])).collect()
    };
    let mut found = Vec::new();
    for (key, arguments) in entries {
        let Ok(super::strings::Name(name)) = key.to() else { continue };
        if common_length(&prefix.text(), &name.text()) < prefix.len() {
            continue;
        }
        let is_matched = |regexp| {
            CASE_FOLD_SEARCH
                .while_bound(IGNORE_CASE.get(), || call!("string-match-p", regexp, &name))
                .map(|at| at.is_true())
        };
        if REGEXP_LIST.get().iter().try_fold(true, |passes, regexp| Ok::<_, Error>(passes && is_matched(regexp)?))?
            && (predicate.is_nil() || crate::eval::apply_list(predicate, &arguments)?.is_true())
        {
            found.push(name);
        }
    }
    Ok(found)
}

/// Return the longest start that the completions of STRING in COLLECTION share: nil if there are none, and t if
/// STRING is the only one. COLLECTION is a list, alist, obarray, hash table or function; PREDICATE filters it.
#[primitive]
fn try_completion(string: &Str, collection: &Value, predicate: OrNil) -> Result<Value> {
    if crate::eval::is_function(collection) {
        return call!(collection, string, predicate, NIL);
    }
    let all = candidates(string, collection, predicate)?;
    let Some(first) = all.first() else { return Ok(NIL) };
    if all.iter().all(|name| *name.text() == *string.text()) {
        return Ok(T);
    }
    let length = all.iter().map(|name| common_length(&first.text(), &name.text())).min().unwrap_or(0);
    // When case is ignored, the spelling is that of a whole match, or else of one that keeps what was typed.
    let rank = |name: &&Str| (name.len() != length, !name.text().bytes().starts_with(string.text().bytes()));
    let best = all.iter().min_by_key(rank).unwrap_or(first);
    Ok(if length == string.len() && best.len() > length { string.into() } else { best.slice(0..length).into() })
}

/// Return the completions of STRING in COLLECTION that PREDICATE accepts; see `try-completion'.
#[primitive]
fn all_completions(string: &Str, collection: &Value, predicate: OrNil, _hide_spaces: Flag) -> Result<Value> {
    if crate::eval::is_function(collection) {
        call!(collection, string, predicate, T)
    } else {
        Ok(candidates(string, collection, predicate)?.into())
    }
}

/// Return non-nil if STRING is itself in COLLECTION and PREDICATE accepts it; see `try-completion'.
#[primitive]
fn test_completion(string: &Str, collection: &Value, predicate: OrNil) -> Result<Value> {
    if crate::eval::is_function(collection) {
        return call!(collection, string, predicate, sym!("lambda"));
    }
    Ok(candidates(string, collection, predicate)?.iter().any(|name| name.len() == string.len()).into())
}
