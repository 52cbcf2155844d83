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

    pub fn find_buffer(&self, name: impl IntoLisp) -> Result<Option<Buffer>> {
        self.call("get-buffer", (name,))
    }

    /// The buffer called `name`, which is made if there is none.
    pub fn buffer_named(&self, name: impl IntoLisp) -> Result<Buffer> {
        self.call("get-buffer-create", (name,))
    }

    /// Whether the current major mode is `mode` or builds on it.
    pub fn is_mode_derived_from(&self, mode: &'static str) -> Result<bool> {
        self.call("derived-mode-p", (sym(mode),))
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

    pub fn is_live(&self, editor: &Editor) -> Result<bool> {
        editor.call("buffer-live-p", (self,))
    }

    /// The value that `variable` has in this buffer.
    pub fn get<T: FromLisp>(&self, editor: &Editor, variable: &'static str) -> Result<T> {
        editor.call("buffer-local-value", (sym(variable), self))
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

    /// `None` if the marker points nowhere.
    pub fn buffer(&self, editor: &Editor) -> Result<Option<Buffer>> {
        editor.call("marker-buffer", (self,))
    }

    /// Moves the marker to `position` in the current buffer.
    pub fn set(&self, editor: &Editor, position: Position) -> Result<()> {
        editor.run("set-marker", (self, position))
    }

    /// Makes the marker point nowhere.
    pub fn release(&self, editor: &Editor) -> Result<()> {
        editor.run("set-marker", (self, ()))
    }
}
