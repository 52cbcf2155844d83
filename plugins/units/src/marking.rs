//! Marking units of text, and narrowing to them.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// Non-nil makes `narrow-to-defun' keep the comments just before the definition.
#[variable]
static NARROW_TO_DEFUN_INCLUDE_COMMENTS: Variable<bool> = Variable::new(false);

properties!("disabled": "narrow-to-region" => "t", "narrow-to-page" => "t");
keys!("global-map": "C-x n n" => "narrow-to-region", "C-x n w" => "widen");

/// The mark, if a marking command that is allowed to should move it on rather than set a new one.
fn mark_to_extend(editor: &Editor, is_allowed: bool) -> Result<Option<Position>> {
    let extends = is_allowed && (editor.is_command_repeated()? || editor.call("region-active-p", ())?);
    Ok(editor.mark()?.filter(|_| extends))
}

fn reach(editor: &Editor, from: Position, mover: &'static str, count: i64) -> Result<Position> {
    editor.destination(|| {
        editor.goto(from);
        editor.run(mover, (count,))
    })
}

fn mark_units(editor: &Editor, mover: &'static str, arg: Prefix, allow_extend: bool) -> Result<()> {
    let Some(mark) = mark_to_extend(editor, allow_extend)? else {
        return editor.run("push-mark", (reach(editor, editor.point(), mover, arg.count())?, (), true));
    };
    let count = if !arg.is_given() && mark < editor.point() { -1 } else { arg.count() };
    editor.run("set-mark", (reach(editor, mark, mover, count)?,))
}

/// Put the mark ARG words away. With ALLOW-EXTEND, a repetition or an active region moves the mark on.
#[command(interactive = "P\np", keys = ["M-@"])]
fn mark_word(editor: &Editor, arg: Prefix, allow_extend: Flag) -> Result<()> {
    mark_units(editor, "forward-word", arg, allow_extend)
}

/// Put the mark ARG expressions away. With ALLOW-EXTEND, a repetition or an active region moves the mark on.
#[command(interactive = "P\np", keys = ["C-M-@", "C-M-SPC"])]
fn mark_sexp(editor: &Editor, arg: Prefix, allow_extend: Flag) -> Result<()> {
    let outcome = editor.attempt("scan-error", || mark_units(editor, "forward-sexp", arg, allow_extend))?;
    outcome.map_err(|_| Error::user("No sexp to select"))
}

/// Put the mark at the end of the ARGth sentence. A repetition moves it on.
#[command(interactive = "p")]
fn mark_end_of_sentence(editor: &Editor, arg: i64) -> Result<()> {
    mark_units(editor, "forward-sentence", Prefix::Number(arg), editor.is_command_repeated()?)
}

/// Put point at the start of this paragraph and the mark ARG paragraphs on.
/// With ALLOW-EXTEND, a repetition or an active region moves the mark on.
#[command(interactive = "p\np", keys = ["M-h"])]
fn mark_paragraph(editor: &Editor, arg: Option<i64>, allow_extend: Flag) -> Result<()> {
    let count = arg.unwrap_or(1);
    if count == 0 {
        return Err(Error::new("Cannot mark zero paragraphs"));
    } else if let Some(mark) = mark_to_extend(editor, allow_extend)? {
        return editor.run("set-mark", (reach(editor, mark, "forward-paragraph", count)?,));
    }
    editor.run("forward-paragraph", (count,))?;
    editor.run("push-mark", ((), true, true))?;
    editor.run("backward-paragraph", (count,))
}

/// The definition that point is in or before.
fn definition(editor: &Editor) -> Result<Range<Position>> {
    let point = editor.point();
    let line_end = editor.this_line()?.end;
    let start = reach(
        editor,
        if editor.is_at_line_start()? { line_end.min(point + 1) } else { point },
        "beginning-of-defun",
        1,
    )?;
    let end = reach(editor, start, "end-of-defun", 1)?;
    if end > point {
        return Ok(start..end);
    }
    let end = reach(editor, point, "end-of-defun", 1)?;
    Ok(reach(editor, end, "beginning-of-defun", 1)?..end)
}

/// The start of the comment lines just above the line of `position`.
fn with_comments(editor: &Editor, position: Position) -> Result<Position> {
    let mut start = position;
    while start > editor.start() {
        let above = editor.line_at(start - 1)?;
        let comment = editor.syntax_state(above.end)?;
        let Some(opener) = comment.literal_start.filter(|_| comment.is_in_comment) else { break };
        let line = editor.line_at(opener)?.start;
        if editor.blanks_around(opener)?.start != line {
            break;
        }
        start = line;
    }
    Ok(start)
}

/// Move back ARG definitions, to the start of the comments just before the one reached.
#[command(interactive = "^p")]
fn beginning_of_defun_comments(editor: &Editor, arg: Option<i64>) -> Result<()> {
    editor.goto(with_comments(editor, reach(editor, editor.point(), "beginning-of-defun", arg.unwrap_or(1))?)?);
    Ok(())
}

/// Put point before this definition and the mark after it, or after ARG of them; backwards if ARG is negative.
/// If INTERACTIVE, a repetition or an active region takes in more.
#[command(interactive = "p\nd", keys = ["C-M-h"])]
fn mark_defun(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    let count = if editor.last_command_was("mark-defun-back")? { -arg.unwrap_or(1) } else { arg.unwrap_or(1) };
    if count < 0 {
        editor.set_this_command("mark-defun-back")?;
    }
    match editor.mark()?.filter(|_| interactive && editor.should_use_region().unwrap_or(false)) {
        Some(mark) if count >= 0 => editor.run("set-mark", (reach(editor, mark, "end-of-defun", count)?,))?,
        Some(_) => beginning_of_defun_comments(editor, Some(-count))?,
        None => {
            let range = definition(editor)?;
            let end = if count > 1 { reach(editor, range.end, "end-of-defun", count - 1)? } else { range.end };
            let start =
                if count < -1 { reach(editor, range.start, "beginning-of-defun", -count - 1)? } else { range.start };
            editor.run("push-mark", ())?;
            editor.run("push-mark", (end, (), true))?;
            editor.goto(with_comments(editor, start)?);
        }
    }
    let above = editor.line_at(editor.point() - 1)?;
    if editor.is_at_line_start()? && editor.blanks_around(above.start)?.end == above.end {
        editor.goto(above.start);
    }
    Ok(())
}

/// Narrow to the definition that point is in or before. INCLUDE-COMMENTS keeps the comments just before it.
#[command(arguments = comments_wanted, keys = ["C-x n d"])]
fn narrow_to_defun(editor: &Editor, include_comments: Flag) -> Result<()> {
    editor.run("widen", ())?;
    let range = definition(editor)?;
    let start = if include_comments { with_comments(editor, range.start)? } else { range.start };
    editor.run("narrow-to-region", (start, range.end))
}

fn comments_wanted(editor: &Editor) -> Result<(bool,)> {
    Ok((NARROW_TO_DEFUN_INCLUDE_COMMENTS.get(editor)?,))
}

/// The page that is `offset` pages from point's, with the delimiter at its end.
fn page(editor: &Editor, offset: Prefix) -> Result<Range<Position>> {
    let offset = if offset.is_given() { offset.count() } else { 0 };
    let inside = match offset {
        0 => editor.point(),
        1.. => reach(editor, editor.point(), "forward-page", offset)?,
        _ => reach(editor, editor.point() + 1, "forward-page", offset - 1)?,
    };
    let end = reach(editor, inside, "forward-page", 1)?;
    Ok(reach(editor, end, "forward-page", -1)?..end)
}

/// Put point at the start of this page, or the one ARG pages on, and the mark at its end.
#[command(interactive = "P", keys = ["C-x C-p"])]
fn mark_page(editor: &Editor, arg: Prefix) -> Result<()> {
    let page = page(editor, arg)?;
    editor.goto(page.start);
    editor.run("push-mark", (page.end, true, true))
}

/// Narrow to this page, or the one ARG pages on.
#[command(interactive = "P", keys = ["C-x n p"])]
fn narrow_to_page(editor: &Editor, arg: Prefix) -> Result<()> {
    editor.run("widen", ())?;
    let page = page(editor, arg)?;
    let delimiters = editor.find_all(editor.get::<Regexp>("page-delimiter")?, page.clone())?;
    let end = delimiters.last().filter(|last| last.end == page.end).map_or(page.end, |last| last.start);
    let skips_newline = page.start > editor.start() && editor.char_after(page.start)? == Some('\n');
    editor.run("narrow-to-region", ((page.start + usize::from(skips_newline)).min(end), end))
}

/// Show how many lines this page has, and how many are before and after point.
#[command(keys = ["C-x l"])]
fn count_lines_page(editor: &Editor) -> Result<()> {
    let (page, point) = (page(editor, Prefix::Absent)?, editor.point());
    let lines = |start: Position, end: Position| editor.call::<usize>("count-lines", (start, end));
    let end = if page.end == editor.end() { page.end } else { editor.line_at(page.end)?.start };
    let (total, before, after) = (lines(page.start, end)?, lines(page.start, point)?, lines(point, end)?);
    editor.message(format!("Page has {total} line{} ({before} + {after})", if total == 1 { "" } else { "s" }))
}

/// Show the number of point's page, and of its line in that page.
#[command]
fn what_page(editor: &Editor) -> Result<()> {
    editor.without_restriction(|| {
        let delimiters = editor.find_all(editor.get::<Regexp>("page-delimiter")?, editor.start()..editor.point())?;
        let first = editor.line_number(delimiters.last().map_or(editor.start(), |last| last.end))?;
        editor.message(format!(
            "Page {}, line {}",
            delimiters.len() + 1,
            editor.line_number(editor.point())? - first + 1
        ))
    })
}
