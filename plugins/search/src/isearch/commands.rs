//! The commands that start, repeat, change and leave a search.

use tenon_plugin_api::prelude::*;

use super::matching::{self, search};
use super::message::REMARK;
use super::session::{self, commit, isearch_mode};
use super::state::{self, *};
use super::{editing, invisible, yank};
use crate::Direction;

/// What repeating a search does at the last match: t fails first and then goes round, `no' goes round at once,
/// `no-ding' does so without the bell, and nil never goes round.
#[option(group = "isearch", custom_type = "(choice (const t) (const no) (const no-ding) (const nil))")]
pub static ISEARCH_WRAP_PAUSE: Variable<Value> = Variable::new("t");

/// Non-nil means that changing direction moves to another match, not to the other end of this one.
#[option(group = "isearch")]
static ISEARCH_REPEAT_ON_DIRECTION_CHANGE: Variable<bool> = Variable::new(false);

/// Non-nil means that RET at the start of a search reads its whole text in the minibuffer.
#[option(group = "isearch")]
static SEARCH_NONINCREMENTAL_INSTEAD: Variable<bool> = Variable::new(true);

/// The things that `isearch-forward-thing-at-point' tries, in order.
#[option(group = "isearch", name = "isearch-forward-thing-at-point")]
static THINGS: Variable<Vec<Symbol>> = Variable::new(&["region", "url", "symbol", "sexp"]);

/// If non-nil, the function that moves point when a search goes round.
#[variable]
static ISEARCH_WRAP_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// Search forward as you type; with REGEXP-P, for a regexp.
/// RET stops at the match, C-s and C-r move to the next and previous ones, DEL takes back a step and C-g gives up.
/// Any key with no meaning in a search ends it. From Lisp it waits for the end, unless NO-RECURSIVE-EDIT is non-nil.
///
/// \{isearch-mode-map}
#[command(interactive = "P\np", keys = ["C-s"])]
fn isearch_forward(editor: &Editor, regexp_p: Flag, no_recursive_edit: Flag) -> Result<bool> {
    isearch_mode(editor, true, regexp_p, None, !no_recursive_edit, None)
}

/// Like `isearch-forward' with REGEXP-P and NO-RECURSIVE-EDIT, but backward.
#[command(interactive = "P\np", keys = ["C-r"])]
fn isearch_backward(editor: &Editor, regexp_p: Flag, no_recursive_edit: Flag) -> Result<bool> {
    isearch_mode(editor, false, regexp_p, None, !no_recursive_edit, None)
}

/// Like `isearch-forward' with NO-RECURSIVE-EDIT, but for a regexp unless NOT-REGEXP is non-nil.
#[command(interactive = "P\np", keys = ["C-M-s"])]
fn isearch_forward_regexp(editor: &Editor, not_regexp: Flag, no_recursive_edit: Flag) -> Result<bool> {
    isearch_forward(editor, !not_regexp, no_recursive_edit)
}

/// Like `isearch-backward' with NO-RECURSIVE-EDIT, but for a regexp unless NOT-REGEXP is non-nil.
#[command(interactive = "P\np", keys = ["C-M-r"])]
fn isearch_backward_regexp(editor: &Editor, not_regexp: Flag, no_recursive_edit: Flag) -> Result<bool> {
    isearch_backward(editor, !not_regexp, no_recursive_edit)
}

/// Like `isearch-forward' with NO-RECURSIVE-EDIT, but for whole words unless NOT-WORD is non-nil.
#[command(interactive = "P\np", map = "search-map", keys = ["w"])]
fn isearch_forward_word(editor: &Editor, not_word: Flag, no_recursive_edit: Flag) -> Result<bool> {
    isearch_mode(
        editor,
        true,
        false,
        None,
        !no_recursive_edit,
        (!not_word).then(|| editor.symbol("word-search-regexp")),
    )
}

/// Like `isearch-forward' with NO-RECURSIVE-EDIT, but for whole symbols unless NOT-SYMBOL is non-nil.
#[command(interactive = "P\np", map = "search-map", keys = ["_"])]
fn isearch_forward_symbol(editor: &Editor, not_symbol: Flag, no_recursive_edit: Flag) -> Result<bool> {
    let function = (!not_symbol).then(|| editor.symbol("isearch-symbol-regexp"));
    isearch_mode(editor, true, false, None, !no_recursive_edit, function)
}

fn search_for(editor: &Editor, text: Option<std::ops::Range<Position>>, complaint: &str) -> Result<()> {
    let Some(range) = text else {
        ERROR.set(editor, Some(Text::new(editor, complaint)))?;
        return commit(editor);
    };
    editor.goto(range.start);
    yank::isearch_yank_string(editor, editor.text(range)?)
}

/// Search for the symbol at point; with ARG, move on that many matches.
#[command(interactive = "P", map = "search-map", keys = ["."])]
fn isearch_forward_symbol_at_point(editor: &Editor, arg: Prefix) -> Result<()> {
    isearch_forward_symbol(editor, false, true)?;
    let symbol = editor.save_excursion(|| {
        let line = editor.line_at(editor.point())?;
        for (classes, limit) in [("^w_", line.start), ("^w_", line.end)] {
            if let Some(bounds) = editor.call("bounds-of-thing-at-point", (sym("symbol"),))? {
                return Ok(Some(bounds));
            }
            editor.skip_syntax(classes, limit)?;
        }
        editor.call("bounds-of-thing-at-point", (sym("symbol"),))
    })?;
    search_for(editor, symbol, "No symbol at point")?;
    if arg.is_given() { isearch_repeat_forward(editor, arg) } else { Ok(()) }
}

/// Search for the active region or the thing at point, as the option of this name says.
#[command(map = "search-map", keys = ["M-."])]
fn isearch_forward_thing_at_point(editor: &Editor) -> Result<()> {
    let bounds = |thing: &Symbol| match thing.is_symbol("region") {
        true => editor.has_active_region()?.then(|| editor.region()).transpose(),
        false => editor.call("bounds-of-thing-at-point", (thing,)),
    };
    let found = THINGS.get(editor)?.iter().find_map(|thing| bounds(thing).transpose()).transpose()?;
    editor.run("deactivate-mark", ())?;
    isearch_forward(editor, false, true)?;
    search_for(editor, found, "No thing at point")
}

/// End the search at its match. With nothing typed yet, read the text to search for in the minibuffer.
#[command(map = "isearch-mode-map", keys = ["RET", "<return>"])]
fn isearch_exit(editor: &Editor) -> Result<()> {
    if SEARCH_NONINCREMENTAL_INSTEAD.get(editor)? && STRING.get(editor)?.is_empty() {
        NONINCREMENTAL.set(editor, true)?;
        return editor.run("isearch-edit-string", ());
    }
    session::finish(editor)
}

/// Give up the search, and return to where it started.
#[command(map = "isearch-mode-map", keys = ["ESC ESC ESC"])]
pub fn isearch_cancel(editor: &Editor) -> Result<()> {
    Snapshot::all(editor)?.last().map_or(Ok(()), |first| first.return_to_place(editor))?;
    editor.goto(ORIGIN.get(editor)?);
    editor.run("isearch-done", (true,))?;
    invisible::isearch_clean_overlays(editor)?;
    Err(Error::signal(editor, "quit", ()))
}

/// Take back the part of the search that has no match. If all has one, give up the search.
#[command(map = "isearch-mode-map", keys = ["C-g"])]
fn isearch_abort(editor: &Editor) -> Result<()> {
    let is_failing = || Ok::<_, Error>(!SUCCESS.get(editor)? || ERROR.get(editor)?.is_some());
    if !is_failing()? {
        return isearch_cancel(editor);
    }
    while is_failing()? && STACK.get(editor)?.cdr().is_true() {
        state::pop(editor)?;
    }
    editor.run("isearch-update", ())
}

/// Take back the last step of the search.
#[command(map = "isearch-mode-map", keys = ["DEL"])]
fn isearch_delete_char(editor: &Editor) -> Result<()> {
    if STACK.get(editor)?.cdr().is_nil() { editor.run("ding", ()) } else { state::pop(editor) }?;
    editor.run("isearch-update", ())
}

/// Reverses the search, with point at the other end of its match.
pub fn turn_round(editor: &Editor) -> Result<()> {
    FORWARD.set(editor, !FORWARD.get(editor)?)?;
    if let Some(end) = OTHER_END.get(editor)? {
        OTHER_END.set(editor, Some(editor.point()))?;
        editor.goto(end);
    }
    Ok(())
}

/// Moves to the far end of the buffer.
pub fn wrap(editor: &Editor) -> Result<()> {
    WRAPPED.set(editor, true)?;
    match ISEARCH_WRAP_FUNCTION.get(editor)? {
        Some(function) => function.call::<()>(editor, ())?,
        None => editor.goto(direction(editor)?.reversed().edge(editor)),
    }
    BARRIER.set(editor, editor.point())
}

pub fn wraps_at_once(editor: &Editor) -> Result<bool> {
    ISEARCH_WRAP_PAUSE.get(editor).map(|pause| pause.is_symbol("no") || pause.is_symbol("no-ding"))
}

/// Move COUNT matches in DIRECTION, `forward' or `backward'.
#[function]
fn isearch_repeat(editor: &Editor, direction: Direction, count: Option<u64>) -> Result<()> {
    let mut steps_off_empty_match = SUCCESS.get(editor)? && !JUST_STARTED.get(editor)?;
    if direction != state::direction(editor)? {
        match ISEARCH_REPEAT_ON_DIRECTION_CHANGE.get(editor)? {
            true => turn_round(editor)?,
            false => FORWARD.set(editor, direction == Direction::Forward)?,
        }
        SUCCESS.set(editor, true)?;
    } else if STRING.get(editor)?.is_empty() {
        if !editing::recall_last(editor)? {
            ERROR.set(editor, Some(Text::new(editor, "No previous search string")))?;
        }
    } else if !SUCCESS.get(editor)? && ISEARCH_WRAP_PAUSE.get(editor)?.is_true() {
        wrap(editor)?;
    }
    BARRIER.set(editor, editor.point())?;
    for _ in 0..if STRING.get(editor)?.is_empty() { 0 } else { count.unwrap_or(1) } {
        if steps_off_empty_match && OTHER_END.get(editor)? == Some(editor.point()) {
            if editor.point() == direction.edge(editor) {
                SUCCESS.set(editor, false)?;
                editor.run("ding", ())?;
                break;
            }
            editor.goto(direction.step(editor.point()));
        }
        search(editor)?;
        if !SUCCESS.get(editor)? && wraps_at_once(editor)? {
            wrap(editor)?;
            matching::search_quietly(editor)?;
        }
        if !SUCCESS.get(editor)? {
            break;
        }
        steps_off_empty_match = true;
    }
    commit(editor)
}

fn repeat_by(editor: &Editor, way: Direction, arg: Prefix) -> Result<()> {
    if !arg.is_given() {
        return editor.run("isearch-repeat", (way,));
    }
    let actual = if arg.count() < 0 { way.reversed() } else { way };
    if actual != direction(editor)? {
        turn_round(editor)?;
    }
    editor.run("isearch-repeat", (actual, arg.count().unsigned_abs()))?;
    if actual != way {
        turn_round(editor)?;
        commit(editor)?;
    }
    Ok(())
}

/// Move to the next match, or the ARGth. With nothing typed yet, search for the last text again.
#[command(interactive = "P", map = "isearch-mode-map", keys = ["C-s", "C-M-s"])]
fn isearch_repeat_forward(editor: &Editor, arg: Prefix) -> Result<()> {
    repeat_by(editor, Direction::Forward, arg)
}

/// Move to the previous match, or the ARGth. With nothing typed yet, search for the last text again.
#[command(interactive = "P", map = "isearch-mode-map", keys = ["C-r", "C-M-r"])]
fn isearch_repeat_backward(editor: &Editor, arg: Prefix) -> Result<()> {
    repeat_by(editor, Direction::Backward, arg)
}

fn count_from_edge(editor: &Editor, way: Direction, count: i64) -> Result<()> {
    let way = if count < 0 { way.reversed() } else { way };
    let before = direction(editor)?;
    editor.goto(way.reversed().edge(editor));
    FORWARD.set(editor, way == Direction::Forward)?;
    SUCCESS.set(editor, true)?;
    JUST_STARTED.set(editor, true)?;
    isearch_repeat(editor, way, Some(count.unsigned_abs()))?;
    if way != before {
        turn_round(editor)?;
        STACK.set(editor, STACK.get(editor)?.cdr())?;
        commit(editor)?;
    }
    Ok(())
}

/// Move to the first match in the buffer, or the ARGth.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["M-s M-<"])]
fn isearch_beginning_of_buffer(editor: &Editor, arg: Option<i64>) -> Result<()> {
    count_from_edge(editor, Direction::Forward, arg.unwrap_or(1))
}

/// Move to the last match in the buffer, or the ARGth from the end.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["M-s M->"])]
fn isearch_end_of_buffer(editor: &Editor, arg: Option<i64>) -> Result<()> {
    count_from_edge(editor, Direction::Backward, arg.unwrap_or(1))
}

/// Changes the kind of search by `change`, which may give a remark to show.
fn toggle(editor: &Editor, change: &dyn Fn() -> Result<Option<&'static str>>) -> Result<()> {
    if MODE.get(editor)?.is_nil() {
        isearch_mode(editor, true, false, None, false, None)?;
    }
    REMARK.set(editor, change()?)?;
    SUCCESS.set(editor, true)?;
    ADJUSTED.set(editor, true)?;
    commit(editor)
}

/// Toggle FUNCTION as `isearch-regexp-function' if it is non-nil, and call BODY if that is.
#[function(name = "isearch--toggle")]
fn toggle_function(editor: &Editor, function: Value, body: Option<Function>) -> Result<()> {
    toggle(editor, &|| {
        if function.is_true() {
            let is_on = REGEXP_FUNCTION.get(editor)? == function;
            REGEXP_FUNCTION.set(editor, if is_on { Value::NIL } else { function.clone() })?;
            REGEXP.set(editor, false)?;
        }
        body.as_ref().map_or(Ok(()), |body| body.call(editor, ())).map(|()| None)
    })
}

/// Toggle searching for whole words.
#[command(map = "isearch-mode-map", keys = ["M-s w"])]
fn isearch_toggle_word(editor: &Editor) -> Result<()> {
    toggle_function(editor, editor.symbol("word-search-regexp"), None)
}

/// Toggle searching for whole symbols.
#[command(map = "isearch-mode-map", keys = ["M-s _"])]
fn isearch_toggle_symbol(editor: &Editor) -> Result<()> {
    toggle_function(editor, editor.symbol("isearch-symbol-regexp"), None)
}

/// Toggle whether a letter matches its accented and other variants.
#[command(map = "isearch-mode-map", keys = ["M-s '"])]
fn isearch_toggle_char_fold(editor: &Editor) -> Result<()> {
    toggle_function(editor, editor.symbol("char-fold-to-regexp"), None)
}

/// Toggle searching for a regexp.
#[command(map = "isearch-mode-map", keys = ["M-r", "M-s r"])]
fn isearch_toggle_regexp(editor: &Editor) -> Result<()> {
    toggle(editor, &|| {
        REGEXP_FUNCTION.set(editor, Value::NIL)?;
        REGEXP.set(editor, !REGEXP.get(editor)?).map(|()| None)
    })
}

/// Toggle whether case matters in this search.
#[command(map = "isearch-mode-map", keys = ["M-c", "M-s c"])]
fn isearch_toggle_case_fold(editor: &Editor) -> Result<()> {
    toggle(editor, &|| match CASE_FOLD.get(editor)?.is_true() {
        true => CASE_FOLD.set(editor, Value::NIL).map(|()| Some("case sensitive")),
        false => CASE_FOLD.set(editor, editor.symbol("yes")).map(|()| Some("case insensitive")),
    })
}

/// Toggle whether a space matches any run of blanks.
#[command(map = "isearch-mode-map", keys = ["M-s SPC"])]
fn isearch_toggle_lax_whitespace(editor: &Editor) -> Result<()> {
    toggle(editor, &|| {
        let option = matching::lax_whitespace(editor)?;
        let is_lax = !option.get(editor)?;
        option
            .set(editor, is_lax)
            .map(|()| Some(if is_lax { "match spaces loosely" } else { "match spaces literally" }))
    })
}

/// Toggle whether hidden text matches.
#[command(map = "isearch-mode-map", keys = ["M-s i"])]
fn isearch_toggle_invisible(editor: &Editor) -> Result<()> {
    toggle(editor, &|| match INVISIBLE.get(editor)?.is_true() {
        true => INVISIBLE.set(editor, Value::NIL).map(|()| Some("match visible text")),
        false => {
            let usual = editor.get::<Option<Value>>("search-invisible")?.unwrap_or_else(|| editor.symbol("open"));
            INVISIBLE.set(editor, usual).map(|()| Some("match invisible text"))
        }
    })
}
