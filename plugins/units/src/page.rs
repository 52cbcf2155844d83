//! Pages.

use tenon_plugin_api::prelude::*;

/// A regexp for the starts of the lines that separate pages.
#[option(group = "paragraphs")]
static PAGE_DELIMITER: Variable<Text> = Variable::new("^\x0c");

/// Move past the next COUNT page delimiters, or back if COUNT is negative.
#[command(interactive = "p", keys = ["C-x ]"])]
fn forward_page(editor: &Editor, count: Option<i64>) -> Result<()> {
    let (count, delimiter) = (count.unwrap_or(1), PAGE_DELIMITER.get(editor)?);
    crate::repeat(count, || {
        let from = editor.point();
        editor.goto(if count > 0 { next_start(editor, &delimiter)? } else { previous_start(editor, &delimiter)? });
        Ok(editor.point() != from)
    })
    .map(drop)
}

fn next_start(editor: &Editor, delimiter: &Text) -> Result<Position> {
    if editor.looking_at(delimiter)? && editor.matched(0)?.is_some_and(|found| found.is_empty()) {
        editor.goto(editor.point() + 1);
    }
    Ok(editor.search_forward(delimiter, editor.end())?.map_or(editor.end(), |found| found.end))
}

fn previous_start(editor: &Editor, delimiter: &Text) -> Result<Position> {
    editor.goto(editor.point() - 1);
    Ok(editor.search_backward(delimiter, editor.start())?.map_or(editor.start(), |found| found.end))
}

/// Move back to the start of a page COUNT times, or forward if COUNT is negative.
#[command(interactive = "p", keys = ["C-x ["])]
fn backward_page(editor: &Editor, count: Option<i64>) -> Result<()> {
    editor.run("forward-page", (-count.unwrap_or(1),))
}
