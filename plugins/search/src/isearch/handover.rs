//! Going on from a search to replacing, listing or highlighting its matches.

use tenon_plugin_api::prelude::*;

use super::matching::{self, ISEARCH_LAX_WHITESPACE, ISEARCH_REGEXP_LAX_WHITESPACE};
use super::session::{self, ISEARCH_RECURSIVE_EDIT};
use super::state::*;

/// Runs `body` with case and spaces treated as in the search.
fn as_in_search(editor: &Editor, body: impl FnOnce() -> Result<()>) -> Result<()> {
    let bindings = [
        ("case-fold-search", CASE_FOLD.get(editor)?),
        ("search-upper-case", Value::NIL),
        ("search-invisible", INVISIBLE.get(editor)?),
        ("replace-lax-whitespace", ISEARCH_LAX_WHITESPACE.get(editor)?.into_lisp(editor)),
        ("replace-regexp-lax-whitespace", ISEARCH_REGEXP_LAX_WHITESPACE.get(editor)?.into_lisp(editor)),
    ];
    editor.with_bindings(&bindings, body)
}

fn leave_recursive_edit(editor: &Editor) -> Result<()> {
    if ISEARCH_RECURSIVE_EDIT.get(editor)? { editor.run("exit-recursive-edit", ()) } else { Ok(()) }
}

/// Replace the matches of the search from this one on, asking at each.
/// A negative ARG goes backward, and any other takes only whole words. With REGEXP-FLAG the text is a regexp.
#[command(interactive = "P", map = "isearch-mode-map", keys = ["M-%"])]
fn isearch_query_replace(editor: &Editor, arg: Prefix, regexp_flag: Flag) -> Result<()> {
    editor.run("barf-if-buffer-read-only", ())?;
    let (text, is_regexp, is_backward) = (STRING.get(editor)?, regexp_flag || REGEXP.get(editor)?, arg.count() < 0);
    let delimited =
        REGEXP_FUNCTION.get(editor)?.non_nil().unwrap_or((arg.is_given() && !is_backward).into_lisp(editor));
    let region = editor.has_active_region()?.then(|| editor.region()).transpose()?;
    session::hand_over(editor)?;
    if let Some(end) = OTHER_END.get(editor)? {
        editor.goto(if is_backward { end.max(editor.point()) } else { end.min(editor.point()) });
    }
    let kind = super::message::kind(editor, &delimited, is_regexp)?;
    let prompt = format!("Query replace {kind}{}", if is_backward { "backward" } else { "" });
    let history: Value = editor.get("query-replace-from-history-variable")?;
    editor.run("add-to-history", (history, &text))?;
    let to: Value = editor.call("query-replace-read-to", (&text, prompt.trim_end(), is_regexp))?;
    let (start, end) = region.map(|region| (region.start, region.end)).unzip();
    as_in_search(editor, || {
        editor.run("perform-replace", (text, to, true, is_regexp, delimited, (), (), start, end, is_backward))
    })?;
    leave_recursive_edit(editor)
}

/// Like `isearch-query-replace' with ARG, but the text of the search is a regexp.
#[command(interactive = "P", map = "isearch-mode-map", keys = ["C-M-%"])]
fn isearch_query_replace_regexp(editor: &Editor, arg: Prefix) -> Result<()> {
    isearch_query_replace(editor, arg, true)
}

fn regexp(editor: &Editor) -> Result<Text> {
    matching::as_regexp(editor, STRING.get(editor)?, false)
}

fn occur_arguments(editor: &Editor) -> Result<(Text, Option<i64>)> {
    let prefix = editor.prefix()?;
    Ok((regexp(editor)?, prefix.is_given().then(|| prefix.count())))
}

/// List the lines that match REGEXP, which as a command is the text of the search, with NLINES of context.
#[command(arguments = occur_arguments, map = "isearch-mode-map", keys = ["M-s o"])]
fn isearch_occur(editor: &Editor, regexp: Text, nlines: Option<Value>) -> Result<()> {
    let list = || {
        editor.with_binding("search-spaces-regexp", matching::spaces(editor)?, || editor.run("occur", (regexp, nlines)))
    };
    as_in_search(editor, list)
}

fn highlight_by(editor: &Editor, command: &'static str) -> Result<()> {
    session::hand_over(editor)?;
    let face: Value = editor.call("hi-lock-read-face-name", ())?;
    as_in_search(editor, || editor.run(command, (regexp(editor)?, face)))?;
    leave_recursive_edit(editor)
}

/// End the search, and keep its matches highlighted.
#[command(map = "isearch-mode-map", keys = ["M-s h r"])]
fn isearch_highlight_regexp(editor: &Editor) -> Result<()> {
    highlight_by(editor, "highlight-regexp")
}

/// End the search, and keep the lines of its matches highlighted.
#[command(map = "isearch-mode-map", keys = ["M-s h l"])]
fn isearch_highlight_lines_matching_regexp(editor: &Editor) -> Result<()> {
    highlight_by(editor, "highlight-lines-matching-regexp")
}
