//! The column of a comment that follows code.

use tenon_plugin_api::prelude::*;

use crate::delimiters::*;
use crate::options::*;
use crate::search::{comment_search_backward, comment_search_forward};

/// Return the column for the comment at point: nil for a doubled starter on a line of its own, 0 for a tripled one,
/// and otherwise `comment-column'.
#[function]
fn comment_indent_default(editor: &Editor) -> Result<Option<usize>> {
    if editor.looking_at(r"\s<\s<\(\s<\)?")? {
        if editor.matched(1)?.is_some() {
            return Ok(Some(0));
        } else if editor.column()? != editor.indentation()? || COMMENT_ADD.get(editor)? > 0 {
            return Ok(None);
        }
    }
    let is_alone = editor.column()? == editor.indentation()?;
    let follows_code = !is_alone || COMMENT_ADD.get(editor)? > 0 && editor.looking_at(r"\s<\(\S<\|\'\)")?;
    follows_code.then(|| COMMENT_COLUMN.get(editor)).transpose()
}

/// The column of the comment after the code on the line `offset` lines away.
fn neighbour(editor: &Editor, offset: i64) -> Result<Option<usize>> {
    editor.save_excursion(|| {
        if editor.forward_line(offset)? != 0 || !editor.is_at_line_start()? {
            return Ok(None);
        }
        let Some(start) = comment_search_forward(editor, Some(editor.line_end()?), true)? else { return Ok(None) };
        editor.goto(start);
        (!editor.is_in_indentation()?).then(|| editor.column()).transpose()
    })
}

/// Return the column for the comment at point: that of a neighbour if it fits, or else the nearest to INDENT.
/// INDENT may be a range (MIN . MAX); by default it is `comment-column'.
#[function]
fn comment_choose_indent(editor: &Editor, indent: Option<Value>) -> Result<usize> {
    let code_end = editor.column_of(editor.blanks_around(editor.point())?.start)?;
    let least = code_end + COMMENT_INLINE_OFFSET.get(editor)?;
    let width = editor.column_of(editor.line_end()?)?.saturating_sub(editor.column()?);
    let limit = COMMENT_FILL_COLUMN.get(editor)?.map_or_else(|| editor.get("fill-column"), Ok)?;
    let most = limit.saturating_sub(width);
    let (wanted, least, most) = match indent {
        Some(range) if range.is_cons() => {
            let (low, high): (usize, usize) = range.to(editor)?;
            (COMMENT_COLUMN.get(editor)?, least.max(low), most.min(high))
        }
        Some(column) => (column.to(editor)?, least, most),
        None => (COMMENT_COLUMN.get(editor)?, least, most),
    };
    let neighbours = [neighbour(editor, -1)?, neighbour(editor, 1)?];
    let aligned = neighbours.into_iter().flatten().find(|column| (least..=most).contains(column));
    Ok(aligned.unwrap_or(wanted.min(most).max(least)))
}

/// Align the comment on this line, or start one, and move into it. CONTINUED starts it with `comment-continue'.
#[command(interactive = "*", aliases = ["indent-for-comment"])]
pub fn comment_indent(editor: &Editor, continued: Flag) -> Result<()> {
    comment_normalize_vars(editor, false)?;
    let is_empty = editor.is_in_indentation()? && editor.is_rest_of_line_blank()?;
    let (start, end) = match (COMMENT_CONTINUE.get(editor)?, BLOCK_COMMENT_START.get(editor)?) {
        (Some(continuation), _) if continued => (continuation, String::new()),
        (_, Some(block)) if is_empty => (block, BLOCK_COMMENT_END.get(editor)?.unwrap_or_default()),
        _ => (starter(editor)?, ender(editor)?),
    };
    editor.forward_line(0)?;
    let opener = match comment_search_forward(editor, Some(editor.line_end()?), true)? {
        Some(opener) => opener,
        None => {
            if let Some(insert) = COMMENT_INSERT_COMMENT_FUNCTION.get(editor)? {
                return insert.call(editor, ());
            }
            editor.delete(editor.blanks_around(editor.point())?)?;
            if !editor.is_at_line_start()? {
                editor.insert(' ')?;
            }
            let opener = editor.point();
            editor.insert(start)?;
            editor.save_excursion(|| editor.insert(end))?;
            opener
        }
    };
    let text = editor.marker(editor.point())?;
    editor.goto(opener);
    align(editor)?;
    editor.goto(text.position(editor)?);
    Ok(())
}

/// Moves the comment at point to its column.
fn align(editor: &Editor) -> Result<()> {
    let wanted: Option<Value> = editor.save_excursion(|| COMMENT_INDENT_FUNCTION.get(editor)?.call(editor, ()))?;
    let column = match wanted {
        None if editor.is_in_indentation()? => return editor.indent_line(),
        Some(wanted) if editor.is_in_indentation()? => {
            if wanted.is_cons() { wanted.car() } else { wanted }.to(editor)?
        }
        wanted => comment_choose_indent(editor, wanted)?,
    };
    if column != editor.column()? {
        editor.delete(editor.blanks_around(editor.point())?.start..editor.point())?;
        editor.indent_to(column)?;
    }
    Ok(())
}

/// Make point's column the `comment-column'.
/// With a minus sign as ARG, kill the line's comment. With another ARG, line up with the previous comment.
#[command(interactive = "P", keys = ["C-x ;"], aliases = ["set-comment-column"])]
fn comment_set_column(editor: &Editor, arg: Prefix) -> Result<()> {
    let column = match arg {
        Prefix::Minus => return editor.run("comment-kill", ((),)),
        Prefix::Absent => editor.column()?,
        _ => editor.save_excursion(|| {
            comment_normalize_vars(editor, false)?;
            editor.forward_line(0)?;
            editor.column_of(comment_search_backward(editor, None, false)?.unwrap_or(editor.point()))
        })?,
    };
    COMMENT_COLUMN.set(editor, column)?;
    editor.message(format!("Comment column set to {column}"))?;
    if arg.is_given() { comment_indent(editor, false) } else { Ok(()) }
}
