//! The rings of earlier searches, and editing the text of a search in the minibuffer.

use tenon_plugin_api::prelude::*;

use super::state::*;
use super::{commands, matching, message, session};

/// The texts of earlier searches, the newest first.
#[variable]
static SEARCH_RING: Variable<Vec<Text>> = Variable::new(&[]);

/// The regexps of earlier searches, the newest first.
#[variable]
static REGEXP_SEARCH_RING: Variable<Vec<Text>> = Variable::new(&[]);

/// How many texts `search-ring' keeps.
#[option(group = "isearch")]
static SEARCH_RING_MAX: Variable<usize> = Variable::new(16);

/// How many regexps `regexp-search-ring' keeps.
#[option(group = "isearch")]
static REGEXP_SEARCH_RING_MAX: Variable<usize> = Variable::new(16);

/// The index in `search-ring' of the text that was last recalled, or nil.
#[variable]
static SEARCH_RING_YANK_POINTER: Variable<Option<usize>> = Variable::new(None);

/// The index in `regexp-search-ring' of the regexp that was last recalled, or nil.
#[variable]
static REGEXP_SEARCH_RING_YANK_POINTER: Variable<Option<usize>> = Variable::new(None);

/// Non-nil means that recalling an earlier search searches at once, instead of offering its text to edit.
#[option(group = "isearch")]
static SEARCH_RING_UPDATE: Variable<bool> = Variable::new(false);

/// Non-nil while `with-isearch-suspended' has left a search.
#[variable]
static ISEARCH_SUSPENDED: Variable<bool> = Variable::new(false);

/// The text with which a suspended search will go on.
#[variable]
static ISEARCH_NEW_STRING: Variable<Text> = Variable::new("");

/// The `isearch-message' with which a suspended search will go on.
#[variable]
static ISEARCH_NEW_MESSAGE: Variable<Text> = Variable::new("");

/// Non-nil if a suspended search will go on forward.
#[variable]
static ISEARCH_NEW_FORWARD: Variable<bool> = Variable::new(false);

/// The `isearch-regexp-function' with which a suspended search will go on.
#[variable]
static ISEARCH_NEW_REGEXP_FUNCTION: Variable<Value> = Variable::new("nil");

/// Non-nil if a suspended search will end at its next match.
#[variable]
static ISEARCH_NEW_NONINCREMENTAL: Variable<bool> = Variable::new(false);

/// The keys for editing the text of a search.
#[keymap(parent = "minibuffer-local-map", keys = [("RET", "exit-minibuffer")])]
static MINIBUFFER_LOCAL_ISEARCH_MAP: Keymap = Keymap::new();

struct Ring {
    texts: &'static Variable<Vec<Text>>,
    limit: &'static Variable<usize>,
    index: &'static Variable<Option<usize>>,
}

const TEXTS: Ring = Ring { texts: &SEARCH_RING, limit: &SEARCH_RING_MAX, index: &SEARCH_RING_YANK_POINTER };
const REGEXPS: Ring =
    Ring { texts: &REGEXP_SEARCH_RING, limit: &REGEXP_SEARCH_RING_MAX, index: &REGEXP_SEARCH_RING_YANK_POINTER };

fn ring(editor: &Editor) -> Result<Ring> {
    Ok(if REGEXP.get(editor)? { REGEXPS } else { TEXTS })
}

pub fn rewind_rings(editor: &Editor) -> Result<()> {
    [TEXTS, REGEXPS].iter().try_for_each(|ring| ring.index.set(editor, None))
}

/// Add STRING to `search-ring', or with REGEXP to `regexp-search-ring'.
#[function]
fn isearch_update_ring(editor: &Editor, string: Text, regexp: Flag) -> Result<()> {
    let ring = if regexp { REGEXPS } else { TEXTS };
    let mut texts = ring.texts.get(editor)?;
    if texts.first().is_some_and(|newest| newest.to_string() == string.to_string()) {
        texts.remove(0);
    }
    let mut kind = vec![("isearch-case-fold-search", CASE_FOLD.get(editor)?)];
    if !regexp {
        kind.push(("isearch-regexp-function", REGEXP_FUNCTION.get(editor)?));
    }
    texts.insert(0, editor.propertize(string, &kind)?);
    texts.truncate(ring.limit.get(editor)?);
    ring.texts.set(editor, texts)
}

/// Takes up the text at `index` in the ring, as the kind of search that it was, if there is one.
fn recall(editor: &Editor, index: usize) -> Result<bool> {
    let ring = ring(editor)?;
    let Some(text) = ring.texts.get(editor)?.into_iter().nth(index) else { return Ok(false) };
    for (name, value) in editor.call::<Value>("text-properties-at", (0, &text))?.pairs() {
        if name.is_symbol("isearch-case-fold-search") || name.is_symbol("isearch-regexp-function") {
            editor.run("set", (name, value))?;
        }
    }
    ring.index.set(editor, Some(index))?;
    set_string(editor, text.without_properties(editor)?).map(|()| true)
}

pub fn recall_last(editor: &Editor) -> Result<bool> {
    recall(editor, 0)
}

/// Recalls the text at the index that `choose` makes of the last one and of the ring's length.
fn turn_ring(editor: &Editor, choose: fn(Option<usize>, usize) -> usize) -> Result<()> {
    let ring = ring(editor)?;
    if let length @ 1.. = ring.texts.get(editor)?.len() {
        recall(editor, choose(ring.index.get(editor)?.map(|index| index % length), length) % length)?;
    }
    if !SEARCH_RING_UPDATE.get(editor)? {
        return isearch_edit_string(editor);
    }
    matching::search(editor)?;
    session::commit(editor)
}

/// Recall the text of the previous search.
#[command(map = "isearch-mode-map", keys = ["M-p"])]
fn isearch_ring_retreat(editor: &Editor) -> Result<()> {
    turn_ring(editor, |index, _| index.map_or(0, |index| index + 1))
}

/// Recall the text of the next search.
#[command(map = "isearch-mode-map", keys = ["M-n"])]
fn isearch_ring_advance(editor: &Editor) -> Result<()> {
    turn_ring(editor, |index, length| index.unwrap_or(0) + length - 1)
}

/// Has a suspended search go on with `text`.
pub fn propose(editor: &Editor, text: Text) -> Result<()> {
    ISEARCH_NEW_MESSAGE.set(editor, visible(editor, &text)?)?;
    ISEARCH_NEW_STRING.set(editor, text)
}

/// Leave the search, call the function BODY, and take the search up again.
#[function(name = "isearch--call-suspended")]
fn call_suspended(editor: &Editor, body: Function) -> Result<()> {
    suspended(editor, &|| body.call(editor, ()))
}

pub fn suspended(editor: &Editor, body: &dyn Fn() -> Result<()>) -> Result<()> {
    const RENEWED: [(&str, &str); 5] = [
        ("isearch-string", "isearch-new-string"),
        ("isearch-message", "isearch-new-message"),
        ("isearch-forward", "isearch-new-forward"),
        ("isearch-regexp-function", "isearch-new-regexp-function"),
        ("isearch-nonincremental", "isearch-new-nonincremental"),
    ];
    const KEPT: [&str; 4] = ["isearch-cmds", "isearch-opoint", "isearch-op-fun", "isearch-invisible"];
    let (point, was_forward) = (editor.point(), FORWARD.get(editor)?);
    RENEWED.iter().try_for_each(|(old, new)| editor.set(new, editor.get::<Value>(old)?))?;
    // BODY may run a search of its own.
    let kept = KEPT.iter().chain(&SAVED).map(|name| Ok((*name, editor.get(name)?))).collect::<Result<Vec<_>>>()?;
    let outcome = editor.attempt("quit", || {
        ISEARCH_SUSPENDED.with(editor, true, || {
            editor.run("isearch-done", (true, true))?;
            session::ISEARCH_RECURSIVE_EDIT.with(editor, false, || editor.with_bindings(&kept, body))
        })
    })?;
    session::activate(editor)?;
    if outcome.is_err() {
        return commands::isearch_cancel(editor);
    }
    RENEWED.iter().try_for_each(|(old, new)| editor.set(old, editor.get::<Value>(new)?))?;
    if let Some(end) = OTHER_END.get(editor)?
        && editor.point() == point
        && FORWARD.get(editor)? == was_forward
    {
        editor.goto(end);
    }
    if STRING.get(editor)?.is_empty() {
        recall_last(editor)?;
    }
    matching::search(editor)?;
    session::commit(editor)?;
    if NONINCREMENTAL.get(editor)? {
        session::finish(editor)?;
        if !SUCCESS.get(editor)? {
            return Err(Error::signal(editor, "search-failed", (STRING.get(editor)?,)));
        }
    }
    Ok(())
}

/// Edit the text of the search in the minibuffer. RET goes on searching, and C-s and C-r choose the direction.
#[command(map = "isearch-mode-map", keys = ["M-e", "M-s e"])]
fn isearch_edit_string(editor: &Editor) -> Result<()> {
    suspended(editor, &|| {
        let (text, ring) = (STRING.get(editor)?, ring(editor)?);
        let prompt: Text = editor.call("isearch-message-prefix", ((), NONINCREMENTAL.get(editor)?))?;
        let cursor = message::isearch_fail_pos(editor, false)?.map_or_else(|| text.len(editor), Ok)? + 1;
        let history = (ring.texts.symbol(editor), ring.index.get(editor)?.map_or(0, |index| index + 1));
        let keys = MINIBUFFER_LOCAL_ISEARCH_MAP.get(editor)?;
        let read = || editor.call::<Text>("read-from-minibuffer", (prompt, (text, cursor), keys, (), history));
        propose(editor, editor.with_binding("history-add-new-input", false, read)?.without_properties(editor)?)
    })
}

/// Search forward for the edited text.
#[command(map = "minibuffer-local-isearch-map", keys = ["C-s"])]
fn isearch_forward_exit_minibuffer(editor: &Editor) -> Result<()> {
    ISEARCH_NEW_FORWARD.set(editor, true)?;
    editor.run("exit-minibuffer", ())
}

/// Search backward for the edited text.
#[command(map = "minibuffer-local-isearch-map", keys = ["C-r"])]
fn isearch_reverse_exit_minibuffer(editor: &Editor) -> Result<()> {
    ISEARCH_NEW_FORWARD.set(editor, false)?;
    editor.run("exit-minibuffer", ())
}

/// Move forward ARG characters. At the end of the text, add those that follow point in the searched buffer.
#[command(interactive = "p", map = "minibuffer-local-isearch-map", keys = ["C-f", "<right>"])]
fn isearch_yank_char_in_minibuffer(editor: &Editor, arg: Option<i64>) -> Result<()> {
    if editor.point() < editor.end() {
        return editor.run("forward-char", (arg,));
    }
    let text = editor.with_window(&editor.call("minibuffer-selected-window", ())?, || {
        let start = editor.point();
        editor.run("forward-char", (arg,))?;
        editor.text(start.span_to(editor.point()))?.without_properties(editor)
    })?;
    editor.insert(text)
}

fn completed(editor: &Editor, text: Text) -> Result<Text> {
    let common: Value = editor.call("try-completion", (&text, ring(editor)?.texts.get(editor)?))?;
    if common.is_nil() {
        editor.message("No completion")?;
    }
    common.to::<Text>(editor).unwrap_or(text).without_properties(editor)
}

/// Complete the text of the search from earlier searches, and edit it.
#[command(map = "isearch-mode-map", keys = ["C-M-i"])]
fn isearch_complete(editor: &Editor) -> Result<()> {
    set_string(editor, completed(editor, STRING.get(editor)?)?)?;
    isearch_edit_string(editor)
}

/// Complete the text in the minibuffer from earlier searches.
#[command(map = "minibuffer-local-isearch-map", keys = ["C-M-i"])]
fn isearch_complete_edit(editor: &Editor) -> Result<()> {
    let text = completed(editor, editor.call("minibuffer-contents", ())?)?;
    editor.run("delete-minibuffer-contents", ())?;
    editor.insert(text)
}
