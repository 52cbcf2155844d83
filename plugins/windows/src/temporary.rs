//! Buffers that are filled afresh and shown for a while.

use tenon_plugin_api::prelude::*;

use crate::fitting::fit_window_to_buffer;
use crate::tree::Node;

/// Run by `with-temp-buffer-window' in the emptied buffer.
#[hook]
static TEMP_BUFFER_WINDOW_SETUP_HOOK: Hook = Hook::new();

/// Run by `with-temp-buffer-window' with the buffer's window selected.
#[hook]
static TEMP_BUFFER_WINDOW_SHOW_HOOK: Hook = Hook::new();

/// The most rows that `temp-buffer-resize-mode' gives a window, or a function of the buffer that says; nil for half.
#[option(group = "windows")]
static TEMP_BUFFER_MAX_HEIGHT: Variable<Value> = Variable::new("nil");

/// Fit the windows that are made for temporary buffers to their text.
#[minor_mode(global, group = "windows")]
fn temp_buffer_resize_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Make BUFFER-OR-NAME an empty buffer for output, and return it.
#[function]
fn temp_buffer_window_setup(editor: &Editor, buffer_or_name: Value) -> Result<Buffer> {
    let (buffer, directory) = (editor.buffer_named(buffer_or_name)?, editor.get::<Value>("default-directory")?);
    editor.with_buffer(&buffer, || {
        editor.run("kill-all-local-variables", ())?;
        editor.run("remove-overlays", ())?;
        editor.set("default-directory", directory)?;
        editor.set("buffer-read-only", false)?;
        editor.set("buffer-file-name", ())?;
        editor.set("buffer-undo-list", true)?;
        editor.silently(|| editor.run("erase-buffer", ()))?;
        TEMP_BUFFER_WINDOW_SETUP_HOOK.run(editor)
    })?;
    Ok(buffer)
}

/// Show BUFFER from its start by `display-buffer' with ACTION, and return its window.
#[function]
fn temp_buffer_window_show(editor: &Editor, buffer: Buffer, action: Option<Value>) -> Result<Option<Window>> {
    editor.with_buffer(&buffer, || {
        editor.run("set-buffer-modified-p", (false,))?;
        editor.set("buffer-read-only", true)?;
        editor.goto(editor.start());
        let Some(window) = editor.call::<Option<Window>>("display-buffer", (&buffer, action))? else { return Ok(None) };
        editor.set("minibuffer-scroll-window", &window)?;
        editor.run("set-window-hscroll", (&window, 0))?;
        editor.run("set-window-start", (&window, editor.start(), true))?;
        window.set_point(editor, editor.start())?;
        editor.with_window(&window, || TEMP_BUFFER_WINDOW_SHOW_HOOK.run(editor))?;
        if editor.get("temp-buffer-resize-mode")? {
            resize_temp_buffer_window(editor, Some(window.clone()))?;
        }
        Ok(Some(window))
    })
}

/// Fit WINDOW to its text within `temp-buffer-max-height', if it was made for its buffer.
#[function]
fn resize_temp_buffer_window(editor: &Editor, window: Option<Window>) -> Result<()> {
    let window = crate::tree::live(editor, window)?;
    let most = match TEMP_BUFFER_MAX_HEIGHT.get(editor)? {
        limit if limit.is_nil() => window.root(editor)?.size(editor, crate::tree::Axis::Down)? / 2,
        limit => limit.as_integer().map_or_else(|| editor.funcall(&limit, (window.buffer(editor)?,)), Ok)?,
    };
    let is_own = window.parameter::<Value>(editor, "quit-restore")?.nth(1).is_symbol("window");
    if is_own { fit_window_to_buffer(editor, Some(window), Some(most), None, None, None, false) } else { Ok(()) }
}
