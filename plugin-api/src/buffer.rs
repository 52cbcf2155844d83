//! Buffers and markers.

use crate::convert::handle_type;
use crate::prelude::*;

handle_type! {
    /// A buffer, which may have been killed.
    Buffer, "bufferp"
}

handle_type! {
    /// A position that follows the text around it.
    Marker, "markerp"
}

impl Editor {
    pub fn current_buffer(&self) -> Result<Buffer> {
        self.call("current-buffer", ())
    }

    /// The live buffers, the most recently selected first.
    pub fn buffers(&self) -> Result<Vec<Buffer>> {
        self.call("buffer-list", ())
    }

    /// Runs `body` with `buffer` current.
    pub fn with_buffer<T>(&self, buffer: &Buffer, body: impl FnOnce() -> Result<T>) -> Result<T> {
        self.saving("save-current-buffer", || {
            self.run("set-buffer", (buffer,))?;
            body()
        })
    }

    /// Runs `body` in a new, empty buffer, which is killed afterwards.
    pub fn with_temp_buffer<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let buffer = self.call("generate-new-buffer", (" *temp*", true))?;
        let result = self.with_buffer(&buffer, body);
        self.run("kill-buffer", (buffer,)).and(result)
    }

    /// A marker at `position` in the current buffer, which stays before text that is inserted at it.
    pub fn marker(&self, position: Position) -> Result<Marker> {
        self.call("copy-marker", (position,))
    }

    /// Like `marker`, but it moves past text that is inserted at it.
    pub fn advancing_marker(&self, position: Position) -> Result<Marker> {
        self.call("copy-marker", (position, true))
    }
}

impl Buffer {
    /// `None` once the buffer is killed.
    pub fn name(&self, editor: &Editor) -> Result<Option<Text>> {
        editor.call("buffer-name", (self,))
    }

    /// The name of the file that the buffer visits.
    pub fn file_name(&self, editor: &Editor) -> Result<Option<Text>> {
        editor.call("buffer-file-name", (self,))
    }

    pub fn is_modified(&self, editor: &Editor) -> Result<bool> {
        editor.call("buffer-modified-p", (self,))
    }
}

impl Marker {
    /// Signals if the marker points nowhere.
    pub fn position(&self, editor: &Editor) -> Result<Position> {
        self.to(editor)
    }
}
