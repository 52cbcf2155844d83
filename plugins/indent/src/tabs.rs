//! Converting between tabs and spaces.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// A regexp for the blanks that `tabify' converts.
#[variable]
static TABIFY_REGEXP: Variable<Regexp> = Variable::new(" [ \t]+");

/// Let indentation use tabs as well as spaces.
#[minor_mode(variable = "indent-tabs-mode")]
fn indent_tabs_mode(mode: &Mode) -> Result<()> {
    mode.set("indent-tabs-mode", mode.is_on())
}

fn region_or_buffer(editor: &Editor) -> Result<(Position, Position, Prefix)> {
    let range = if editor.prefix()?.is_given() { editor.accessible() } else { editor.region()? };
    Ok((range.start, range.end, editor.prefix()?))
}

/// Calls `convert` for each match of `regexp` in `range`, with point at its end.
fn convert_all(
    editor: &Editor,
    range: Range<Position>,
    regexp: &Value,
    convert: impl Fn(Range<Position>) -> Result<()>,
) -> Result<()> {
    let column = editor.column()?;
    editor.save_excursion(|| {
        let end = editor.advancing_marker(range.end)?;
        editor.goto(range.start);
        while let Some(found) = editor.search_forward(regexp, end.position(editor)?.max(editor.point()))? {
            if found.is_empty() {
                break;
            }
            convert(found)?;
        }
        Ok(())
    })?;
    editor.move_to_column(column).map(drop)
}

/// Replace the tabs from START to END by spaces, keeping the columns. With a prefix argument, do the whole buffer.
#[command(arguments = region_or_buffer)]
fn untabify(editor: &Editor, start: Position, end: Position, _arg: Flag) -> Result<()> {
    convert_all(editor, start.span_to(end), &"\t+".into_lisp(editor), |tabs| {
        let column = editor.column()?;
        editor.delete(tabs)?;
        editor.with_binding("indent-tabs-mode", false, || editor.indent_to(column))
    })
}

/// Replace runs of spaces from START to END by tabs where that keeps the columns.
/// With a prefix argument, do the whole buffer.
#[command(arguments = region_or_buffer)]
fn tabify(editor: &Editor, start: Position, end: Position, _arg: Flag) -> Result<()> {
    let width = editor.get::<usize>("tab-width")?.max(1);
    convert_all(editor, start.span_to(end), &*TABIFY_REGEXP.get(editor)?, |blanks| {
        let column = editor.column()?;
        if editor.column_of(blanks.start)? / width == column / width {
            return Ok(());
        }
        editor.delete(blanks)?;
        editor.with_binding("indent-tabs-mode", true, || editor.indent_to(column))
    })
}
