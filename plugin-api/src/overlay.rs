//! Overlays.

use std::ops::Range;

use crate::convert::handle_type;
use crate::prelude::*;

handle_type! {
    /// Properties on a stretch of a buffer that are no part of its text.
    Overlay, "overlayp"
}

impl Editor {
    /// A new overlay in the current buffer.
    pub fn overlay(&self, range: Range<Position>) -> Result<Overlay> {
        self.call("make-overlay", (range.start, range.end))
    }

    /// The overlays that have some of `range`.
    pub fn overlays(&self, range: Range<Position>) -> Result<Vec<Overlay>> {
        self.call("overlays-in", (range.start, range.end))
    }
}

impl Overlay {
    /// `None` once the overlay is deleted.
    pub fn range(&self, editor: &Editor) -> Result<Option<Range<Position>>> {
        let start: Option<Position> = editor.call("overlay-start", (self,))?;
        start.map(|start| Ok(start..editor.call("overlay-end", (self,))?)).transpose()
    }

    pub fn get<T: FromLisp>(&self, editor: &Editor, name: &'static str) -> Result<T> {
        editor.call("overlay-get", (self, sym(name)))
    }

    pub fn put(&self, editor: &Editor, name: &'static str, value: impl IntoLisp) -> Result<()> {
        editor.run("overlay-put", (self, sym(name), value))
    }

    /// Moves the overlay to `range` in the current buffer, even if it has been deleted.
    pub fn move_to(&self, editor: &Editor, range: Range<Position>) -> Result<()> {
        editor.run("move-overlay", (self, range.start, range.end, editor.current_buffer()?))
    }

    pub fn delete(&self, editor: &Editor) -> Result<()> {
        editor.run("delete-overlay", (self,))
    }
}
