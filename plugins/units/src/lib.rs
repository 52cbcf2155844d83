//! Move by sentences, paragraphs, pages and definitions.

mod defun;
mod killing;
mod marking;
mod page;
mod paragraph;
mod parentheses;
mod sentence;

use tenon_plugin_api::prelude::*;

/// Takes `count` steps, of any sign, or as many as succeed. Gives the count that is left.
fn repeat(mut count: i64, mut step: impl FnMut() -> Result<bool>) -> Result<i64> {
    while count != 0 && step()? {
        count -= count.signum();
    }
    Ok(count)
}

fn is_at_line_start(editor: &Editor) -> Result<bool> {
    editor.call("bolp", ())
}

/// Moves over the characters that `set` describes, as far as `limit`.
fn skip(editor: &Editor, set: &str, limit: Position) -> Result<()> {
    editor.run(if limit < editor.point() { "skip-chars-backward" } else { "skip-chars-forward" }, (set, limit))
}
