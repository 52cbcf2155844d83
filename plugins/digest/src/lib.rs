//! Hash text, and convert it to and from Base64.

mod armor;
mod hash;

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// The text between two positions in either order, which must be accessible.
fn accessible(editor: &Editor, start: Position, end: Position) -> Result<Range<Position>> {
    let range = start.span_to(end);
    if range.start < editor.start() || range.end > editor.end() {
        return Err(Error::signal(editor, "args-out-of-range", (start, end)));
    }
    Ok(range)
}
