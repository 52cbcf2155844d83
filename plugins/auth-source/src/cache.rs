//! The answers that are remembered.

use std::time::{Duration, SystemTime};

use tenon_plugin_api::prelude::*;

use crate::query::{Query, text};

/// Non-nil remembers the answers of `auth-source-search'.
#[option(group = "auth-source")]
static AUTH_SOURCE_DO_CACHE: Variable<bool> = Variable::new(true);

/// How many seconds an answer is remembered for, or nil for no limit.
#[option(group = "auth-source")]
static AUTH_SOURCE_CACHE_EXPIRY: Variable<Option<Duration>> = Variable::new(Some(7200.0));

#[derive(Clone)]
struct Answer {
    spec: Value,
    found: Value,
    /// By the wall clock, which goes on while the machine sleeps.
    expiry: Option<SystemTime>,
}

static ANSWERS: State<Vec<Answer>> = State::global();

fn current(editor: &Editor) -> Result<Vec<Answer>> {
    ANSWERS.update(editor, |all| {
        all.retain(|answer| answer.expiry.is_none_or(|expiry| SystemTime::now() < expiry));
        all.clone()
    })
}

fn recall(editor: &Editor, spec: &Value) -> Result<Option<Value>> {
    for answer in current(editor)? {
        if editor.equal(&answer.spec, spec)? {
            return Ok(Some(answer.found));
        }
    }
    Ok(None)
}

/// Forgets the answers whose searches pass `test`, and counts them.
fn forget_if(editor: &Editor, test: impl Fn(&Value) -> Result<bool>) -> Result<usize> {
    let (all, mut kept) = (current(editor)?, Vec::new());
    for answer in &all {
        kept.extend((!test(&answer.spec)?).then(|| answer.clone()));
    }
    let count = all.len() - kept.len();
    ANSWERS.set(editor, kept).map(|()| count)
}

/// The remembered answer to `spec`, or else that of `search`.
pub fn through(editor: &Editor, spec: Value, search: impl FnOnce() -> Result<Value>) -> Result<Value> {
    if !AUTH_SOURCE_DO_CACHE.get(editor)? {
        return search();
    }
    if let Some(found) = recall(editor, &spec)? {
        return Ok(found);
    }
    let found = search()?;
    auth_source_remember(editor, spec, found.clone()).map(|()| found)
}

/// Remember FOUND as the answer to the search SPEC.
#[function]
fn auth_source_remember(editor: &Editor, spec: Value, found: Value) -> Result<()> {
    auth_source_forget(editor, spec.clone())?;
    let expiry = AUTH_SOURCE_CACHE_EXPIRY.get(editor)?.and_then(|span| SystemTime::now().checked_add(span));
    ANSWERS.update(editor, |all| all.push(Answer { spec, found, expiry }))
}

/// Return the remembered answer to the search SPEC.
#[function]
fn auth_source_recall(editor: &Editor, spec: Value) -> Result<Option<Value>> {
    recall(editor, &spec)
}

/// Return t if an answer to the search SPEC is remembered, even an empty one.
#[function]
fn auth_source_remembered_p(editor: &Editor, spec: Value) -> Result<bool> {
    Ok(recall(editor, &spec)?.is_some())
}

/// Forget the answer to the search whose arguments were exactly the list SPEC.
#[function]
fn auth_source_forget(editor: &Editor, spec: Value) -> Result<()> {
    forget_if(editor, |stored| editor.equal(stored, &spec)).map(drop)
}

/// Forget the answers to all searches whose arguments match SPEC, and return how many there were.
#[function(name = "auth-source-forget+")]
fn forget_matching(editor: &Editor, spec: &[Value]) -> Result<usize> {
    forget_if(editor, |stored| auth_source_specmatchp(editor, spec.into_lisp(editor), stored.clone()))
}

/// Return t if the property list STORED has an acceptable value for each key of SPEC.
#[function]
fn auth_source_specmatchp(editor: &Editor, spec: Value, stored: Value) -> Result<bool> {
    let query = Query::new(editor, &spec.iter().collect::<Vec<_>>());
    for (key, _) in spec.pairs() {
        let key = text(editor, &key)?;
        let value = stored.plist_get(&key);
        if !(query.choices(&key).is_empty() || value.is_true() && query.accepts(editor, &key, value)?) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Forget every answer that `auth-source-search' has remembered.
#[command]
pub fn auth_source_forget_all_cached(editor: &Editor) -> Result<()> {
    ANSWERS.take(editor).map(drop)
}
