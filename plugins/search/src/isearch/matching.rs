//! Finding the next match.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use super::state::*;
use crate::Direction;

/// A regexp for what spaces in the text of a search match, where they are lax; or nil.
#[option(group = "isearch")]
pub static SEARCH_WHITESPACE_REGEXP: Variable<Option<Regexp>> = Variable::new(Some("[ \t]+"));

/// Non-nil means that spaces are lax in a search for plain text.
#[variable]
pub static ISEARCH_LAX_WHITESPACE: Variable<bool> = Variable::new(true);

/// Non-nil means that spaces are lax in a search for a regexp.
#[variable]
pub static ISEARCH_REGEXP_LAX_WHITESPACE: Variable<bool> = Variable::new(false);

/// The function that returns the function to search with, which takes the arguments of `search-forward'.
#[variable]
static ISEARCH_SEARCH_FUN_FUNCTION: Variable<Option<Function>> = Variable::new(Some("isearch-search-fun-default"));

/// The function of the start and end of a match that says whether searching and replacing should stop at it.
#[variable]
static ISEARCH_FILTER_PREDICATE: Variable<Function> = Variable::new("isearch-filter-visible");

properties!("isearch-message-prefix":
    "word-search-regexp" => "\"word \"", "isearch-symbol-regexp" => "\"symbol \"",
    "char-fold-to-regexp" => "\"char-fold \"");

pub fn is_wanted(editor: &Editor, range: &Range<Position>) -> Result<bool> {
    editor.save_match_data(|| ISEARCH_FILTER_PREDICATE.get(editor)?.call(editor, (range.start, range.end)))
}

pub fn lax_whitespace(editor: &Editor) -> Result<&'static Variable<bool>> {
    Ok(if REGEXP.get(editor)? { &ISEARCH_REGEXP_LAX_WHITESPACE } else { &ISEARCH_LAX_WHITESPACE })
}

/// Return the function that the current search should search with.
#[function]
pub fn isearch_search_fun(editor: &Editor) -> Result<Function> {
    match ISEARCH_SEARCH_FUN_FUNCTION.get(editor)? {
        Some(choose) => choose.call(editor, ()),
        None => Ok(isearch_search_fun_default(editor)),
    }
}

/// Return a function that searches as the variables of the current search say.
#[function]
fn isearch_search_fun_default(editor: &Editor) -> Function {
    editor.function_once(|editor, (text, bound, noerror, count): (Text, Value, Value, Value)| {
        // While a word is still being typed, its end need not be the end of a word.
        let is_growing = match Snapshot::newest(editor)? {
            Some(last) if MODE.get(editor)?.is_true() && bound.is_nil() && !NONINCREMENTAL.get(editor)? => {
                last.string(editor)?.len(editor)? != text.len(editor)?
            }
            _ => false,
        };
        let (regexp, search) =
            (as_regexp(editor, text, is_growing)?, direction(editor)?.pick("re-search-forward", "re-search-backward"));
        editor.with_binding("search-spaces-regexp", spaces(editor)?, || {
            editor.call::<Value>(search, (regexp, bound, noerror, count))
        })
    })
}

/// The value of `search-spaces-regexp` for the current search.
pub fn spaces(editor: &Editor) -> Result<Option<Regexp>> {
    if lax_whitespace(editor)?.get(editor)? { SEARCH_WHITESPACE_REGEXP.get(editor) } else { Ok(None) }
}

/// The regexp that `text` stands for in the current search.
pub fn as_regexp(editor: &Editor, text: Text, is_lax: bool) -> Result<Text> {
    match REGEXP_FUNCTION.get(editor)? {
        words if words.is_symbol("t") => editor.call("word-search-regexp", (text, is_lax)),
        function if function.is_true() => editor.funcall(&function, (text, is_lax)),
        _ if REGEXP.get(editor)? => Ok(text),
        _ => editor.call("regexp-quote", (text,)),
    }
}

/// Search for STRING as the current search does, no further than BOUND. NOERROR is as for `search-forward'.
#[function]
fn isearch_search_string(editor: &Editor, string: Text, bound: Value, noerror: Value) -> Result<Value> {
    let found: Value = isearch_search_fun(editor)?.call(editor, (string, bound, noerror))?;
    if found.is_true() && found.as_integer().is_none() && editor.call("markerp", (&found,))? {
        editor.run("switch-to-buffer", (found.to::<Marker>(editor)?.buffer(editor)?,))?;
        editor.goto(found.to(editor)?);
    }
    Ok(found)
}

/// Moves over the next match for `isearch-string` that the filter accepts.
pub fn next_match(editor: &Editor, bound: Option<Position>) -> Result<Option<Range<Position>>> {
    let (text, direction) = (STRING.get(editor)?, direction(editor)?);
    editor.with_binding("case-fold-search", CASE_FOLD.get(editor)?, || {
        while editor.call("isearch-search-string", (&text, bound, true))? {
            let Some(found) = editor.matched(0)? else { break };
            if is_wanted(editor, &found)? {
                return Ok(Some(found));
            }
            if found.is_empty() {
                if editor.point() == bound.unwrap_or(direction.edge(editor)) {
                    break;
                }
                editor.goto(direction.step(editor.point()));
            }
        }
        Ok(None)
    })
}

/// Makes case matter if a capital has been typed.
pub fn heed_capitals(editor: &Editor) -> Result<()> {
    if CASE_FOLD.get(editor)?.is_symbol("t") && editor.get("search-upper-case")? {
        CASE_FOLD.set(editor, editor.call("isearch-no-upper-case-p", (STRING.get(editor)?, REGEXP.get(editor)?))?)?;
    }
    Ok(())
}

pub fn note_match(editor: &Editor, found: &Range<Position>) -> Result<()> {
    SUCCESS.set(editor, true)?;
    MATCH_DATA.set(editor, editor.call("match-data", (true,))?)?;
    OTHER_END.set(editor, Some(direction(editor)?.pick(found.start, found.end)))
}

/// Like `search`, but it does not ring the bell.
pub fn search_quietly(editor: &Editor) -> Result<()> {
    heed_capitals(editor)?;
    ERROR.set(editor, None)?;
    let find = || editor.with_binding("search-invisible", INVISIBLE.get(editor)?, || next_match(editor, None));
    match editor.attempt("error", find)? {
        Ok(Some(found)) => note_match(editor, &found)?,
        Ok(None) => SUCCESS.set(editor, false)?,
        Err(error) if error.car().is_symbol("invalid-regexp") => {
            let complaint: String = error.nth(1).to(editor)?;
            let is_unfinished = ["Premature ", "Unmatched "].iter().any(|start| complaint.starts_with(start));
            ERROR.set(editor, Some(Text::new(editor, if is_unfinished { "incomplete input" } else { &complaint })))?;
        }
        Err(error) => ERROR.set(editor, editor.call("error-message-string", (error,))?)?,
    }
    JUST_STARTED.set(editor, false)?;
    match Snapshot::newest(editor)? {
        Some(last) if !SUCCESS.get(editor)? || ERROR.get(editor)?.is_some() => last.return_to_place(editor),
        _ => Ok(()),
    }
}

/// Move to the next match of the current search, or note that there is none.
#[function(name = "isearch-search")]
pub fn search(editor: &Editor) -> Result<()> {
    search_quietly(editor)?;
    let was_success = Snapshot::newest(editor)?.is_some_and(|last| last.is_success());
    let is_silent = editor.get::<Value>("isearch-wrap-pause")?.is_symbol("no-ding");
    if was_success && !is_silent && !SUCCESS.get(editor)? { editor.run("ding", ()) } else { Ok(()) }
}

/// Return a regexp for the symbols of STRING, with anything but symbols between them. With LAX the last may go on.
#[function]
fn isearch_symbol_regexp(editor: &Editor, string: Text, lax: Flag) -> Result<Text> {
    let classes: Vec<String> = r#"-.()'<>$/\!|""#.chars().map(|class| format!(r"\s{class}")).collect();
    let gap = format!(r"\(?:{}\)+", classes.join(r"\|"));
    let symbols: Vec<Text> = editor.call("split-string", (&string, &*gap, true))?;
    if symbols.is_empty() {
        return Ok(Text::new(editor, if string.is_empty() { "" } else { &gap }));
    }
    let start = if editor.is_match(format!(r"\`{gap}"), &string)? { &gap } else { r"\_<" };
    let end = match editor.is_match(format!(r"{gap}\'"), &string)? {
        true => &gap,
        false if lax => "",
        false => r"\_>",
    };
    editor.concat((start, editor.call::<Text>("mapconcat", (sym("regexp-quote"), symbols, &*gap))?, end))
}

fn search_laxly(editor: &Editor, direction: Direction, regexp: Value, rest: &[Value]) -> Result<Value> {
    let search = editor.symbol(direction.pick("re-search-forward", "re-search-backward"));
    editor.with_binding("search-spaces-regexp", SEARCH_WHITESPACE_REGEXP.get(editor)?, || {
        editor.apply(&search, &[&[regexp], rest].concat())
    })
}

/// Like `search-forward' for STRING with ARGUMENTS, but spaces match `search-whitespace-regexp'.
#[function]
fn search_forward_lax_whitespace(editor: &Editor, string: Text, arguments: &[Value]) -> Result<Value> {
    search_laxly(editor, Direction::Forward, editor.call("regexp-quote", (string,))?, arguments)
}

/// Like `search-backward' for STRING with ARGUMENTS, but spaces match `search-whitespace-regexp'.
#[function]
fn search_backward_lax_whitespace(editor: &Editor, string: Text, arguments: &[Value]) -> Result<Value> {
    search_laxly(editor, Direction::Backward, editor.call("regexp-quote", (string,))?, arguments)
}

/// Like `re-search-forward' for REGEXP with ARGUMENTS, but spaces match `search-whitespace-regexp'.
#[function]
fn re_search_forward_lax_whitespace(editor: &Editor, regexp: Value, arguments: &[Value]) -> Result<Value> {
    search_laxly(editor, Direction::Forward, regexp, arguments)
}

/// Like `re-search-backward' for REGEXP with ARGUMENTS, but spaces match `search-whitespace-regexp'.
#[function]
fn re_search_backward_lax_whitespace(editor: &Editor, regexp: Value, arguments: &[Value]) -> Result<Value> {
    search_laxly(editor, Direction::Backward, regexp, arguments)
}
