//! Taking the delimiters off comments.

use tenon_plugin_api::prelude::*;

use crate::delimiters::*;
use crate::options::*;
use crate::search::{comment_forward, comment_search_forward};

/// Uncomment the comments from BEG to END. With a number ARG, remove only that many of their comment characters.
#[command(interactive = "*r\nP")]
fn uncomment_region(editor: &Editor, beg: Position, end: Position, arg: Prefix) -> Result<()> {
    comment_normalize_vars(editor, false)?;
    let range = beg.span_to(end);
    editor.save_excursion(|| UNCOMMENT_REGION_FUNCTION.get(editor)?.call(editor, (range.start, range.end, arg)))
}

/// Uncomment the comments from BEG to END. ARG is as for `uncomment-region'.
#[function]
fn uncomment_region_default(editor: &Editor, beg: Position, end: Position, arg: Prefix) -> Result<()> {
    let (limit, most) = (editor.marker(end)?, arg.is_given().then(|| arg.count().unsigned_abs() as usize));
    let mut is_in_box = false;
    editor.goto(beg);
    while editor.point() < limit.position(editor)?
        && let Some(start) = comment_search_forward(editor, Some(limit.position(editor)?), true)?
    {
        let text = editor.point();
        editor.goto(start);
        if !comment_forward(editor, None)? && editor.point() < editor.end() {
            return Err(Error::new("Can't find the comment end"));
        }
        let has_newline = editor.char_before(editor.point())? == Some('\n');
        let (end, starts_line) = (
            editor.point() - usize::from(has_newline),
            editor.blanks_around(start)?.start == editor.line_at(start)?.start,
        );
        let after = editor.marker(editor.point())?;
        let is_edge =
            editor.with_restriction(start..end, || strip_delimiters(editor, text.min(end), most, is_in_box))?;
        is_in_box ^= is_edge;
        if is_edge && starts_line {
            editor.delete(editor.line_at(start)?.start..after.position(editor)?)?;
        }
        editor.goto(after.position(editor)?);
    }
    Ok(())
}

/// Takes the delimiters off the comment that the buffer is narrowed to, whose `text` starts at that position.
/// Says whether it was just the top or bottom of a box.
fn strip_delimiters(editor: &Editor, text: Position, most: Option<usize>, is_in_box: bool) -> Result<bool> {
    let (opener, closer, continuation) = (starter(editor)?, ender(editor)?, COMMENT_CONTINUE.get(editor)?);
    let (start, whole) = (editor.start(), editor.string(editor.accessible())?);
    let filler = strip(&opener).chars().last().unwrap_or(' ');
    let body = whole.strip_prefix(strip(&opener)).and_then(|rest| rest.strip_suffix(strip(&closer)));
    if most.is_none() && body.is_some_and(|body| body.chars().count() >= 8 && body.chars().all(|c| c == filler)) {
        return Ok(true);
    }
    // A box has the starter's mirror image at the ends of its lines.
    let mirror = reverse(strip(&opener));
    let is_boxed = is_in_box && closer.is_empty();
    let closer_regexp =
        comment_padleft(editor, Some(if is_boxed { mirror } else { closer.clone() }), Some(editor.symbol("re")))?;
    editor.goto(start);
    let regexp = starter_regexp(editor, &opener)?;
    let opener_end = match regexp.map_or(Ok(false), |regexp| editor.looking_at(regexp))? {
        true => editor.matched(0)?.map_or(text, |found| found.end),
        false => text,
    };
    let marks = editor.skip(opener_end, start, char::is_whitespace)? - start;
    if let Some(count) = most.filter(|&count| count + strip(&opener).chars().count() <= marks) {
        return editor.delete(start + marks - count..start + marks).map(|()| false);
    }
    editor.delete(start..opener_end)?;
    if let Some(regexp) = closer_regexp
        && let Some(found) = editor.search_forward(format!("{regexp}\\'"), editor.end())?
    {
        editor.delete(found)?;
        if editor.is_in_indentation()? && editor.this_line()?.start > start {
            editor.delete(editor.this_line()?.start - 1..editor.end())?;
        }
    }
    comment_quote_nested(editor, opener, closer, true)?;
    if let Some(regexp) = continuation.map(|text| starter_regexp(editor, &text)).transpose()?.flatten() {
        editor.for_each_line(start + 1..editor.end(), || {
            if editor.looking_at(format!("[ \t]*?\\(?9:{regexp}\\)"))?
                && let Some(found) = editor.matched(9)?
            {
                editor.delete(found)?;
            }
            Ok(())
        })?;
    }
    if editor.char_after(start)? == Some('\n') {
        editor.delete(start..start + 1)?;
    }
    Ok(false)
}
