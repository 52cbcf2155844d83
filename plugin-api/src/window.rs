//! Windows.

use std::ops::Range;

use crate::convert::handle_type;
use crate::prelude::*;

handle_type! {
    /// A window, which may have been deleted.
    Window, "windowp"
}

impl Editor {
    pub fn selected_window(&self) -> Result<Window> {
        self.call("selected-window", ())
    }

    /// The windows of the selected frame, the selected one first, without the minibuffer's.
    pub fn windows(&self) -> Result<Vec<Window>> {
        self.call("window-list", ((), sym("never")))
    }

    /// A window of the selected frame that shows `buffer`.
    pub fn window_showing(&self, buffer: &Buffer) -> Result<Option<Window>> {
        self.call("get-buffer-window", (buffer,))
    }

    /// Shows `buffer` where `display-buffer-alist` says, without selecting it.
    pub fn display_buffer(&self, buffer: &Buffer) -> Result<Option<Window>> {
        self.call("display-buffer", (buffer,))
    }

    /// Shows `buffer` where `display-buffer-alist` says, and selects it.
    pub fn pop_to_buffer(&self, buffer: &Buffer) -> Result<()> {
        self.run("pop-to-buffer", (buffer,))
    }

    /// Runs `body` with `window` selected and its buffer current.
    pub fn with_window<T>(&self, window: &Window, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let previous = self.selected_window()?;
        let select =
            |window: &Window| if window.is_live(self)? { self.run("select-window", (window, true)) } else { Ok(()) };
        self.saving("save-current-buffer", || {
            self.unwind_protect(
                || self.run("select-window", (window, true)).and_then(|()| body()),
                || select(&previous),
            )
        })
    }

    /// Runs `body`, then restores the layout of the windows and what they show.
    pub fn save_window_excursion<T>(&self, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let configuration: Value = self.call("current-window-configuration", ())?;
        self.unwind_protect(body, || self.run("set-window-configuration", (configuration,)))
    }
}

impl Window {
    pub fn is_live(&self, editor: &Editor) -> Result<bool> {
        editor.call("window-live-p", (self,))
    }

    pub fn is_minibuffer(&self, editor: &Editor) -> Result<bool> {
        editor.call("window-minibuffer-p", (self,))
    }

    pub fn buffer(&self, editor: &Editor) -> Result<Buffer> {
        editor.call("window-buffer", (self,))
    }

    pub fn select(&self, editor: &Editor) -> Result<()> {
        editor.run("select-window", (self,))
    }

    pub fn point(&self, editor: &Editor) -> Result<Position> {
        editor.call("window-point", (self,))
    }

    pub fn set_point(&self, editor: &Editor, position: Position) -> Result<()> {
        editor.run("set-window-point", (self, position))
    }

    /// The text that the window shows from its present start.
    pub fn visible(&self, editor: &Editor) -> Result<Range<Position>> {
        Ok(editor.call("window-start", (self,))?..editor.call("window-end", (self, true))?)
    }

    /// The columns for text.
    pub fn width(&self, editor: &Editor) -> Result<usize> {
        editor.call("window-body-width", (self,))
    }

    /// The rows for text.
    pub fn height(&self, editor: &Editor) -> Result<usize> {
        editor.call("window-body-height", (self,))
    }

    pub fn parameter<T: FromLisp>(&self, editor: &Editor, name: &'static str) -> Result<T> {
        editor.call("window-parameter", (self, sym(name)))
    }

    pub fn set_parameter(&self, editor: &Editor, name: &'static str, value: impl IntoLisp) -> Result<()> {
        editor.run("set-window-parameter", (self, sym(name), value))
    }
}
