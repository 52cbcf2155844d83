//! Finding comments.

use tenon_plugin_api::prelude::*;

use crate::delimiters::{comment_normalize_vars, comment_padleft, ender};
use crate::options::*;

fn uses_syntax(editor: &Editor) -> Result<bool> {
    Ok(COMMENT_USE_SYNTAX.get(editor)?.is_true())
}

fn start_skip(editor: &Editor) -> Result<String> {
    COMMENT_START_SKIP.get(editor)?.ok_or_else(|| Error::new("No comment syntax defined"))
}

pub fn end_skip(editor: &Editor) -> Result<String> {
    Ok(COMMENT_END_SKIP.get(editor)?.unwrap_or_else(|| "[ \t]*\n".to_owned()))
}

/// Where the comment starts that `comment-start-skip` has just matched.
fn matched_start(editor: &Editor, whole: Position) -> Result<Position> {
    Ok(editor.matched(1)?.map_or(whole, |before| before.end))
}

/// Moves from the start of a comment to its text, and says whether `comment-start-skip` knew the way.
pub fn enter(editor: &Editor) -> Result<bool> {
    let start = editor.point();
    let regexp = start_skip(editor)?;
    // The regexp may insist on what stands before the comment.
    for from in [start, editor.this_line()?.start] {
        editor.goto(from);
        while let Some(found) = editor.search_forward(regexp.as_str(), editor.this_line()?.end)? {
            if found.start > start || found.is_empty() {
                break;
            } else if found.end > start {
                return Ok(true);
            }
        }
    }
    editor.goto(start);
    editor.skip_syntax("<!", editor.end())?;
    editor.move_over(" \t", editor.end()).map(|_| false)
}

/// Move into the next comment that starts before LIMIT, and return where it starts.
/// If there is none, move to LIMIT, and signal an error unless NOERROR.
#[function]
pub fn comment_search_forward(editor: &Editor, limit: Nullable<Position>, noerror: Flag) -> Result<Option<Position>> {
    let (origin, limit) = (editor.point(), limit.unwrap_or(editor.end()).max(editor.point()));
    let mut start = None;
    if uses_syntax(editor)? {
        let mut state: Value = editor.call("syntax-ppss", ())?;
        if state.nth(4).is_true() {
            state = editor.call("parse-partial-sexp", (origin, limit, (), (), state, sym("syntax-table")))?;
        }
        let state: SyntaxState = editor.call("parse-partial-sexp", (editor.point(), limit, (), (), state, true))?;
        start = state.literal_start.filter(|&start| state.is_in_comment && start + 1 >= origin);
        if let Some(start) = start {
            editor.goto(start);
            enter(editor)?;
        }
    } else if let Some(found) = editor.search_forward(start_skip(editor)?, limit)? {
        start = Some(matched_start(editor, found.start)?);
    }
    if start.is_none() {
        editor.goto(limit);
    }
    if start.is_none() && !noerror { Err(Error::new("No comment")) } else { Ok(start) }
}

/// Move into the previous comment that starts after LIMIT, and return where it starts.
/// If there is none, signal an error unless NOERROR.
#[function]
pub fn comment_search_backward(editor: &Editor, limit: Option<Position>, noerror: Flag) -> Result<Option<Position>> {
    let (regexp, limit) = (start_skip(editor)?, limit.unwrap_or(editor.start()).min(editor.point()));
    while let Some(found) = editor.search_backward(regexp.as_str(), limit)? {
        editor.forward_line(0)?;
        let mut last = None;
        while editor.point() < found.end
            && let Some(start) = comment_search_forward(editor, Some(found.end), true)?
        {
            last = Some((start, editor.point()));
            editor.goto(start);
            if !comment_forward(editor, None)? {
                break;
            }
        }
        if let Some((start, text)) = last {
            editor.goto(text);
            return Ok(Some(start));
        }
        editor.goto(found.start.min(editor.this_line()?.start.max(limit)).min(found.start));
    }
    if noerror { Ok(None) } else { Err(Error::new("No comment")) }
}

/// If point is in a comment, move to the start of its text and return where the comment starts.
#[function]
pub fn comment_beginning(editor: &Editor) -> Result<Option<Position>> {
    let origin = editor.point();
    if uses_syntax(editor)? {
        let state = editor.syntax_state(origin)?;
        let Some(start) = state.literal_start.filter(|_| state.is_in_comment) else { return Ok(None) };
        editor.goto(start);
        return enter(editor).map(|_| Some(start));
    }
    let start = comment_search_backward(editor, None, true)?;
    let is_open = start.is_some()
        && editor
            .save_excursion(|| Ok(editor.search_forward(end_skip(editor)?, origin.max(editor.point()))?.is_none()))?;
    if !is_open {
        editor.goto(origin);
    }
    Ok(start.filter(|_| is_open))
}

/// Move forward over N comments, and return t if there were that many. This works without a syntax table too.
#[function]
pub fn comment_forward(editor: &Editor, n: Option<i64>) -> Result<bool> {
    let count = n.unwrap_or(1);
    if count < 0 {
        return Err(Error::new("No comment-backward"));
    } else if uses_syntax(editor)? {
        return editor.call("forward-comment", (count,));
    }
    for _ in 0..count {
        editor.move_over(" \t\n\r\x0c", editor.end())?;
        let is_comment = editor.looking_at(start_skip(editor)?)?;
        let Some(starter) = editor.matched(0)?.filter(|found| is_comment && !found.is_empty()) else {
            return Ok(false);
        };
        editor.goto(starter.end);
        if editor.search_forward(end_skip(editor)?, editor.end())?.is_none() {
            editor.goto(editor.end());
            return Ok(false);
        }
    }
    Ok(true)
}

/// Move from the end of a comment to the end of its text.
#[function]
pub fn comment_enter_backward(editor: &Editor) -> Result<()> {
    let end = editor.point();
    if editor.is_at_line_start()? {
        editor.goto(editor.blanks_around(end - 1)?.start);
        return Ok(());
    }
    let padded = comment_padleft(editor, Some(ender(editor)?), Some(editor.symbol("re")))?;
    for regexp in [Some(end_skip(editor)?), padded].into_iter().flatten() {
        let found = editor.with_restriction(editor.this_line()?.start..end, || {
            editor.goto(editor.start());
            editor.search_forward(format!("\\(?:{regexp}\\)\\'"), editor.end())
        })?;
        editor.goto(found.as_ref().map_or(end, |found| found.start));
        if found.is_some() {
            break;
        }
    }
    Ok(())
}

/// Return t if there is nothing but comments and blanks from BEG to END.
#[function]
pub fn comment_only_p(editor: &Editor, beg: Position, end: Position) -> Result<bool> {
    comment_normalize_vars(editor, true)?;
    editor.save_excursion(|| {
        editor.goto(beg);
        while editor.point() < end && comment_forward(editor, None)? {}
        Ok(editor.point() >= end)
    })
}
