//! Filling one paragraph.

use tenon_plugin_api::prelude::*;

use crate::breaking::break_point;
use crate::justify::{Justification, justify_line};
use crate::prefix::{ADAPTIVE_FILL_MODE, FILL_PREFIX, fill_context_prefix, fill_forward_paragraph, lax_regexp};
use crate::spacing::{canonically_space_region, join_lines};
use crate::{blanks_around, code, current_fill_column, is_blank, left_margin, move_to_margin};

/// If non-nil, a function that `fill-paragraph' calls first with JUSTIFY. If it returns nil, the usual filling follows.
#[variable]
static FILL_PARAGRAPH_FUNCTION: Variable<Value> = Variable::new("nil");

/// Non-nil means that `fill-paragraph' fills a comment as one.
#[variable]
static FILL_PARAGRAPH_HANDLE_COMMENT: Variable<bool> = Variable::new(true);

/// Non-nil means that the major mode indents the new lines that have no prefix but blanks.
#[variable]
static FILL_INDENT_ACCORDING_TO_MODE: Variable<bool> = Variable::new(false);

pub fn justification_argument(editor: &Editor) -> Result<Value> {
    editor.run("barf-if-buffer-read-only", ())?;
    Ok(if editor.prefix()?.is_given() { editor.symbol("full") } else { Value::NIL })
}

pub fn region_arguments(editor: &Editor) -> Result<(Position, Position, Value)> {
    let region = editor.region()?;
    Ok((region.start, region.end, justification_argument(editor)?))
}

/// Fill the text from FROM to TO as one paragraph, and return its prefix.
/// JUSTIFY is `left', `right', `center', `full' (a prefix argument) or `none'. NOSQUEEZE keeps runs of spaces, and
/// SQUEEZE-AFTER keeps those before that position.
#[command(arguments = region_arguments)]
pub fn fill_region_as_paragraph(
    editor: &Editor,
    from: Position,
    to: Position,
    justify: Option<Value>,
    nosqueeze: Flag,
    squeeze_after: Option<Position>,
) -> Result<Option<Text>> {
    let (from, to) = (from.min(to).max(editor.start()), from.max(to).min(editor.end()));
    let text_start = editor.skip(from, to, |c| is_blank(c) || c == '\n')?;
    let text_end = editor.skip(to, text_start, |c| c == '\n')?;
    if text_start >= text_end {
        editor.goto(to);
        return Ok(None);
    }
    if to > text_end + 1 && !editor.get::<bool>("use-hard-newlines")? {
        editor.delete(text_end + 1..to)?;
    }
    editor.goto(text_start);
    let justification = Justification::chosen(editor, justify)?;
    let mut prefix = FILL_PREFIX.get(editor)?.filter(|prefix| !prefix.is_empty());
    if prefix.is_none() && ADAPTIVE_FILL_MODE.get(editor)? {
        prefix =
            fill_context_prefix(editor, editor.line_at(text_start)?.start, text_end, None)?.filter(|it| !it.is_empty());
    }
    if FILL_INDENT_ACCORDING_TO_MODE.get(editor)? {
        prefix = prefix.filter(|prefix| !prefix.to_string().trim().is_empty());
    }
    let end = editor.advancing_marker(text_end)?;
    if justification != Justification::None {
        let squeezed = squeeze_after.map(|position| editor.marker(position)).transpose()?;
        let start = strip_prefixes(editor, text_start, &end, prefix.as_ref(), justification)?;
        join_lines(editor, start..end.position(editor)?)?;
        if !nosqueeze || justification == Justification::Full {
            let from = squeezed.map_or(Ok(start), |marker| marker.position(editor))?;
            canonically_space_region(editor, from, end.position(editor)?)?;
            let last = end.position(editor)?;
            editor.delete(editor.skip(last, start, is_blank)?..last)?;
        }
        FILL_PREFIX.with(editor, prefix.clone(), || break_lines(editor, start, &end, justification))?;
    }
    editor.goto(end.position(editor)? + usize::from(to > text_end));
    end.release(editor).map(|()| prefix)
}

/// Removes the prefix from each line but the first, and gives where the text of that starts.
fn strip_prefixes(
    editor: &Editor,
    start: Position,
    end: &Marker,
    prefix: Option<&Text>,
    how: Justification,
) -> Result<Position> {
    let (mut start, line_start) = (start, editor.line_at(start)?.start);
    let is_indented = editor.skip(start, line_start, is_blank)? == line_start;
    if is_indented
        && (matches!(how, Justification::Right | Justification::Center) || editor.indentation()? < left_margin(editor)?)
    {
        editor.delete(line_start..start)?;
        editor.goto(line_start);
        editor.indent_to(left_margin(editor)?)?;
        start = editor.point();
    }
    if let Some(prefix) = prefix {
        if prefix.width(editor)? + left_margin(editor)? >= current_fill_column(editor)?.unwrap_or(usize::MAX) {
            return Err(Error::new("fill-prefix too long for specified width"));
        }
        let regexp = lax_regexp(editor, prefix)?;
        editor.goto(line_start);
        editor.looking_at(&regexp)?;
        start = editor.matched(0)?.map_or(start, |found| found.end.max(start)).min(end.position(editor)?);
        while editor.forward_line(1)? == 0 && editor.point() < end.position(editor)? {
            editor.looking_at(&regexp)?;
            let last = end.position(editor)?;
            editor.matched(0)?.map_or(Ok(()), |found| editor.delete(found.start..found.end.min(last)))?;
        }
    }
    Ok(start)
}

fn break_lines(editor: &Editor, mut start: Position, end: &Marker, justification: Justification) -> Result<()> {
    loop {
        editor.checkpoint()?;
        editor.goto(start);
        let last = end.position(editor)?;
        let place = match current_fill_column(editor)? {
            Some(column) => {
                let overshoots = editor.move_to_column(column)? > column;
                break_point(editor, start..last, editor.point() - usize::from(overshoots))?
            }
            None => last,
        };
        if editor.skip(place, last, is_blank)? >= last {
            editor.goto(last);
            return justify_line(editor, justification.for_last_line());
        }
        editor.goto(place);
        fill_newline(editor)?;
        let rest = editor.end() - editor.point();
        if justification != Justification::Left {
            editor.goto(place);
            justify_line(editor, justification)?;
        }
        start = editor.end() - rest;
    }
}

/// Break the line in the place of the blanks at point, and start the new one with the margin and `fill-prefix'.
#[function]
fn fill_newline(editor: &Editor) -> Result<()> {
    let blanks = blanks_around(editor, editor.point())?;
    editor.goto(blanks.start);
    editor.insert_inheriting('\n')?;
    editor.delete(editor.point()..blanks.end + 1)?;
    if let margin @ 1.. = left_margin(editor)? {
        editor.indent_to(margin)?;
    }
    match FILL_PREFIX.get(editor)? {
        // A marker at the first word is to stay with it.
        Some(prefix) => editor.run("insert-before-markers-and-inherit", (prefix,)),
        None if FILL_INDENT_ACCORDING_TO_MODE.get(editor)? => editor.run("indent-according-to-mode", ()),
        None => Ok(()),
    }
}

fn paragraph_arguments(editor: &Editor) -> Result<(Value, bool)> {
    Ok((justification_argument(editor)?, true))
}

/// Fill the paragraph or comment at or after point, and return its prefix. JUSTIFY is as for `fill-region'.
/// With REGION, as when it is a command, fill the paragraphs of the region if that is active.
#[command(arguments = paragraph_arguments, keys = ["M-q"])]
pub fn fill_paragraph(editor: &Editor, justify: Option<Value>, region: Flag) -> Result<Value> {
    const LARGEST_COMPARED: usize = 1 << 20;
    let is_compared =
        !editor.current_buffer()?.is_modified(editor)? && editor.end() - editor.start() < LARGEST_COMPARED;
    let before = is_compared.then(|| editor.text(editor.accessible())).transpose()?;
    let result = if region && editor.has_active_region()? {
        let region = editor.region()?;
        editor.call::<Option<Value>>("fill-region", (region.start, region.end, justify))?
    } else {
        fill_at_point(editor, justify)?
    };
    if let Some(before) = before
        && editor.equal(&before, &*editor.text(editor.accessible())?)?
    {
        editor.run("set-buffer-modified-p", (false,))?;
    }
    Ok(result.unwrap_or_else(|| "".into_lisp(editor)))
}

fn fill_at_point(editor: &Editor, justify: Option<Value>) -> Result<Option<Value>> {
    if let Some(own) = FILL_PARAGRAPH_FUNCTION.get(editor)?.non_nil().filter(|own| !own.is_symbol("t")) {
        let alone =
            [("fill-paragraph-function", true.into_lisp(editor)), ("fill-paragraph-handle-comment", Value::NIL)];
        if let Some(result) = editor.with_bindings(&alone, || editor.funcall(&own, (&justify,)))? {
            return Ok(Some(result));
        }
    }
    let mut limits = editor.call::<Position>("minibuffer-prompt-end", ())?.max(editor.start())..editor.end();
    if FILL_PARAGRAPH_HANDLE_COMMENT.get(editor)? {
        if let Some(result) = editor.call("fill-comment-paragraph", (&justify,))? {
            return Ok(Some(result));
        }
        limits = code::between_comments(editor, limits)?;
    }
    let fill = || {
        move_to_margin(editor)?;
        if fill_forward_paragraph(editor, 1)?.as_integer().is_some_and(|left| left != 0) {
            return Ok(None);
        }
        let end = editor.point();
        fill_forward_paragraph(editor, -1)?;
        let filler = if editor.get("use-hard-newlines")? { "fill-region" } else { "fill-region-as-paragraph" };
        editor.call(filler, (editor.point(), end, justify))
    };
    editor.save_excursion(|| if limits == editor.accessible() { fill() } else { editor.with_restriction(limits, fill) })
}
