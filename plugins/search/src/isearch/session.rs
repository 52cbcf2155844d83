//! Starting a search, showing where it stands, and ending it.

use tenon_plugin_api::prelude::*;

use super::state::{self, *};
use super::{editing, highlight, invisible, message};

/// How a search that is not for a regexp starts: nil for plain text, t for a regexp, or a function such as
/// `char-fold-to-regexp' to be `isearch-regexp-function'.
#[option(group = "isearch", custom_type = "(choice (const nil) (const t) function)")]
pub static SEARCH_DEFAULT_MODE: Variable<Value> = Variable::new("nil");

/// Hook run when a search has started.
#[hook]
static ISEARCH_MODE_HOOK: Hook = Hook::new();

/// Hook run when a search has shown its new state.
#[hook]
static ISEARCH_UPDATE_POST_HOOK: Hook = Hook::new();

/// Hook run when a search has ended.
#[hook]
static ISEARCH_MODE_END_HOOK: Hook = Hook::new();

/// Non-nil while `isearch-mode-end-hook' runs, if the search was given up.
#[variable]
static ISEARCH_MODE_END_HOOK_QUIT: Variable<bool> = Variable::new(false);

/// Non-nil if the search runs in a recursive edit.
#[variable]
pub static ISEARCH_RECURSIVE_EDIT: Variable<bool> = Variable::new(false);

/// The value of `isearch-case-fold-search' in the last search.
#[variable]
pub static ISEARCH_LAST_CASE_FOLD_SEARCH: Variable<Value> = Variable::new("nil");

/// The buffer that the search is in.
pub static BUFFER: State<Option<Buffer>> = State::global();

const HOOKS: [(&str, &str); 4] = [
    ("pre-command-hook", "isearch-pre-command-hook"),
    ("post-command-hook", "isearch-post-command-hook"),
    ("mouse-leave-buffer-hook", "isearch-done"),
    ("kbd-macro-termination-hook", "isearch-done"),
];

/// Start a search, FORWARD or backward, for a REGEXP or for text that REGEXP-FUNCTION makes one of.
/// OP-FUN is called after each addition. With RECURSIVE-EDIT, return only when it has ended, and say if it succeeded.
#[function]
pub fn isearch_mode(
    editor: &Editor,
    forward: bool,
    regexp: Flag,
    op_fun: Option<Function>,
    recursive_edit: Flag,
    regexp_function: Option<Value>,
) -> Result<bool> {
    let usual = if regexp || regexp_function.is_some() { Value::NIL } else { SEARCH_DEFAULT_MODE.get(editor)? };
    FORWARD.set(editor, forward)?;
    REGEXP.set(editor, regexp || usual.is_symbol("t"))?;
    REGEXP_FUNCTION.set(editor, regexp_function.or(Some(usual).filter(|it| !it.is_symbol("t"))).unwrap_or_default())?;
    OP_FUN.set(editor, op_fun)?;
    ISEARCH_LAST_CASE_FOLD_SEARCH.set(editor, CASE_FOLD.get(editor)?)?;
    CASE_FOLD.set(editor, editor.get("case-fold-search")?)?;
    INVISIBLE.set(editor, editor.get("search-invisible")?)?;
    set_string(editor, Text::new(editor, ""))?;
    [&SUCCESS, &JUST_STARTED].iter().try_for_each(|flag| flag.set(editor, true))?;
    [&WRAPPED, &ADJUSTED, &YANK_FLAG, &NONINCREMENTAL].iter().try_for_each(|flag| flag.set(editor, false))?;
    [&BARRIER, &ORIGIN].iter().try_for_each(|place| place.set(editor, editor.point()))?;
    [&STACK, &MATCH_DATA].iter().try_for_each(|list| list.set(editor, Value::NIL))?;
    ERROR.set(editor, None)?;
    OTHER_END.set(editor, None)?;
    editing::rewind_rings(editor)?;
    activate(editor)?;
    state::push(editor)?;
    editor.run("isearch-update", ())?;
    if recursive_edit {
        ISEARCH_RECURSIVE_EDIT.with(editor, true, || editor.run("recursive-edit", ()))?;
    }
    SUCCESS.get(editor)
}

/// Gives the keyboard to the search.
pub fn activate(editor: &Editor) -> Result<()> {
    BUFFER.set(editor, Some(editor.current_buffer()?))?;
    MODE.set(editor, " Isearch".into_lisp(editor))?;
    editor.run("force-mode-line-update", ())?;
    editor.set("overriding-terminal-local-map", editor.get::<Value>("isearch-mode-map")?)?;
    ISEARCH_MODE_HOOK.run(editor)?;
    super::keys::SEARCH_KEYS.set(editor, editor.get("overriding-terminal-local-map")?)?;
    HOOKS.iter().try_for_each(|(hook, function)| editor.run("add-hook", (sym(hook), sym(function))))
}

/// Show the state of the search: its message, its match and the other matches.
#[function]
fn isearch_update(editor: &Editor) -> Result<()> {
    let found = OTHER_END.get(editor)?.map(|end| end.span_to(editor.point()));
    match &found {
        Some(found) => editor.run("isearch-highlight", (found.start, found.end, MATCH_DATA.get(editor)?))?,
        None => editor.run("isearch-dehighlight", ())?,
    }
    let found = found.unwrap_or(editor.point()..editor.point());
    if invisible::ISEARCH_HIDE_IMMEDIATELY.get(editor)? {
        invisible::isearch_close_unnecessary_overlays(editor, found.start, found.end)?;
    }
    if !editor.get::<bool>("executing-kbd-macro")? {
        if highlight::ISEARCH_LAZY_HIGHLIGHT.get(editor)? || highlight::ISEARCH_LAZY_COUNT.get(editor)? {
            editor.run("isearch-lazy-highlight-new-loop", ())?;
        }
        message::show(editor)?;
    }
    ADJUSTED.set(editor, false)?;
    YANK_FLAG.set(editor, false)?;
    editor.set("disable-point-adjustment", true)?;
    ISEARCH_UPDATE_POST_HOOK.run(editor)
}

/// Saves the state that a command has made, and shows it.
pub fn commit(editor: &Editor) -> Result<()> {
    state::push(editor)?;
    editor.run("isearch-update", ())
}

/// End the search. NOPUSH keeps its text off the ring, and EDIT means that it will be taken up again.
#[function]
fn isearch_done(editor: &Editor, nopush: Flag, edit: Flag) -> Result<()> {
    HOOKS.iter().try_for_each(|(hook, function)| editor.run("remove-hook", (sym(hook), sym(function))))?;
    editor.set("overriding-terminal-local-map", ())?;
    editor.run("isearch-dehighlight", ())?;
    highlight::lazy_highlight_cleanup(editor, false, false)?;
    if let Some(buffer) = BUFFER.take(editor)?
        && buffer.is_live(editor)?
    {
        editor.with_buffer(&buffer, || MODE.set(editor, Value::NIL))?;
    }
    editor.run("force-mode-line-update", ())?;
    let text = STRING.get(editor)?;
    if !nopush && !text.is_empty() {
        editor.run("isearch-update-ring", (text, REGEXP.get(editor)?))?;
    }
    ISEARCH_MODE_END_HOOK_QUIT.with(editor, nopush && !edit, || ISEARCH_MODE_END_HOOK.run(editor))?;
    let origin = ORIGIN.get(editor)?;
    if !edit && editor.point() != origin && !editor.call::<bool>("region-active-p", ())? {
        editor.push_mark(origin)?;
        if !editor.get::<bool>("executing-kbd-macro")? && editor.call::<usize>("minibuffer-depth", ())? == 0 {
            editor.message("Mark saved where search started")?;
        }
    }
    if !edit && ISEARCH_RECURSIVE_EDIT.get(editor)? {
        invisible::isearch_clean_overlays(editor)?;
        editor.run("exit-recursive-edit", ())?;
    }
    Ok(())
}

/// Ends the search at its match.
pub fn finish(editor: &Editor) -> Result<()> {
    editor.run("isearch-done", ())?;
    invisible::isearch_clean_overlays(editor)
}

/// Ends the search without leaving a recursive edit, so that a command can go on with its text.
pub fn hand_over(editor: &Editor) -> Result<()> {
    editor.run("isearch-done", ((), true))?;
    invisible::isearch_clean_overlays(editor)
}
