//! Breaking a line and carrying on its comment.

use tenon_plugin_api::prelude::*;

use crate::align::comment_indent;
use crate::delimiters::*;
use crate::options::*;
use crate::search::comment_beginning;

/// Break the line at point and indent, carrying on a comment if point is in one.
/// SOFT makes the newline a soft one. FORCE breaks the line even where `comment-auto-fill-only-comments' would not.
#[command(arguments = forced, keys = ["M-j", "C-M-j"])]
fn default_indent_new_line(editor: &Editor, soft: Flag, force: Flag) -> Result<()> {
    if COMMENT_START.get(editor)?.is_some() {
        let only_comments = !force && COMMENT_AUTO_FILL_ONLY_COMMENTS.get(editor)?;
        return COMMENT_AUTO_FILL_ONLY_COMMENTS
            .with(editor, only_comments, || COMMENT_LINE_BREAK_FUNCTION.get(editor)?.call(editor, (soft,)));
    }
    break_line(editor, soft)?;
    match fill_prefix(editor)? {
        Some(prefix) => insert_prefix(editor, prefix),
        None => editor.indent_line(),
    }
}

fn forced(_: &Editor) -> Result<(bool, bool)> {
    Ok((false, true))
}

fn fill_prefix(editor: &Editor) -> Result<Option<String>> {
    editor.get("fill-prefix")
}

fn insert_prefix(editor: &Editor, prefix: String) -> Result<()> {
    editor.run("indent-to-left-margin", ())?;
    editor.insert_inheriting(prefix)
}

/// Puts a newline in the place of the blanks around point.
fn break_line(editor: &Editor, is_soft: bool) -> Result<()> {
    if is_soft {
        editor.insert_inheriting('\n')?
    } else {
        editor.run("newline", (1,))?
    }
    let newline = editor.this_line()?.start - 1;
    editor.delete(editor.blanks_around(newline)?)?;
    editor.delete(editor.blanks_around(editor.point())?)
}

/// Return t if PREFIX can start the next line of the comment that starts at COMPOS, or of code if that is nil.
#[function]
fn comment_valid_prefix_p(editor: &Editor, prefix: String, compos: Nullable<Position>) -> Result<bool> {
    let Some(opener) = compos else {
        return Ok(COMMENT_START.get(editor)?.is_none()
            || !starts_comment(editor, &prefix)?
            || editor.is_in_indentation()?);
    };
    if !ender(editor)?.is_empty() {
        return Ok(COMMENT_MULTI_LINE.get(editor)? && !starts_comment(editor, &prefix)?);
    }
    let is_alone = editor.blanks_around(opener)?.start == editor.line_at(opener)?.start;
    Ok(is_alone && starts_comment(editor, &prefix)?)
}

fn starts_comment(editor: &Editor, text: &str) -> Result<bool> {
    COMMENT_START_SKIP.get(editor)?.map_or(Ok(false), |skip| editor.is_match(format!("\\`[ \t]*\\(?:{skip}\\)"), text))
}

/// Break the line at point and indent. Inside a comment, the new line carries it on or starts another like it.
/// SOFT makes the newline a soft one.
#[command(aliases = ["indent-new-comment-line"])]
fn comment_indent_new_line(editor: &Editor, soft: Flag) -> Result<()> {
    comment_normalize_vars(editor, true)?;
    let has_syntax = COMMENT_START.get(editor)?.is_some();
    let find = || {
        editor.save_excursion(|| {
            Ok(if has_syntax { comment_beginning(editor)?.map(|opener| opener..editor.point()) } else { None })
        })
    };
    if has_syntax
        && COMMENT_AUTO_FILL_ONLY_COMMENTS.get(editor)?
        && !editor.is_called_interactively()?
        && find()?.is_none()
    {
        return Ok(());
    }
    let opener = find()?.map(|opener| Ok::<_, Error>((opener.start, editor.string(opener)?))).transpose()?;
    break_line(editor, soft)?;
    if let Some(prefix) = fill_prefix(editor)? {
        let is_trusted = editor.get_if_bound("adaptive-fill-mode")? != Some(true) || opener.is_none();
        if is_trusted || comment_valid_prefix_p(editor, prefix.clone(), opener.as_ref().map(|(start, _)| *start))? {
            return insert_prefix(editor, prefix);
        }
    }
    let Some((start, text)) = opener else { return editor.indent_line() };
    let (closer, column) = (ender(editor)?, editor.column_of(start)?);
    let is_alone = editor.blanks_around(start)?.start == editor.line_at(start)?.start;
    if COMMENT_MULTI_LINE.get(editor)? && !closer.is_empty() {
        return editor.indent_line();
    }
    if !closer.is_empty() {
        editor.save_excursion(|| {
            editor.goto(editor.point() - 1);
            editor.insert(pad_ender(&closer, 0, &padding(editor)?))
        })?;
    }
    editor.indent_to(column)?;
    editor.insert(text)?;
    if !closer.is_empty()
        && editor
            .save_excursion(|| editor.search_forward(quote(editor, strip(&closer))?, editor.line_end()?))?
            .is_none()
    {
        editor.save_excursion(|| {
            editor.goto(editor.line_end()?);
            editor.insert(closer)
        })?;
    }
    if is_alone {
        Ok(())
    } else {
        COMMENT_COLUMN.with(editor, column, || editor.save_excursion(|| comment_indent(editor, false)))
    }
}
