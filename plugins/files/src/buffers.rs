//! Choosing the buffer on screen.

use tenon_plugin_api::prelude::*;

/// Show BUFFER-OR-NAME in the selected window, making it if need be, make it current and return it.
/// NORECORD leaves the order of the buffer list alone.
#[command(interactive = "BSwitch to buffer: ", keys = ["C-x b"])]
fn switch_to_buffer(
    editor: &Editor,
    buffer_or_name: Nullable<Value>,
    norecord: Flag,
    _force_same_window: Flag,
) -> Result<Buffer> {
    if editor.call("window-minibuffer-p", ())? {
        return Err(Error::user("Cannot switch buffers in minibuffer window"));
    }
    let buffer: Buffer = match buffer_or_name {
        Some(wanted) => editor.call("get-buffer-create", (wanted,))?,
        None => editor.call("other-buffer", (editor.current_buffer()?,))?,
    };
    editor.run("set-window-buffer", ((), &buffer))?;
    editor.run("select-window", (editor.call::<Value>("selected-window", ())?, norecord))?;
    Ok(buffer)
}

/// Put BUFFER-OR-NAME last in the buffer list. By default that is the current buffer, which also leaves its window.
#[command]
fn bury_buffer(editor: &Editor, buffer_or_name: Option<Value>) -> Result<()> {
    let buffer: Buffer = buffer_or_name
        .as_ref()
        .map_or_else(|| editor.current_buffer(), |wanted| editor.call("get-buffer", (wanted,)))?;
    editor.run("bury-buffer-internal", (&buffer,))?;
    if buffer_or_name.is_none() && editor.call::<Buffer>("window-buffer", ())? == buffer {
        switch_to_buffer(editor, None, false, false)?;
    }
    Ok(())
}

/// Make the buffer's text unchangeable.
#[minor_mode(variable = "buffer-read-only", toggle_keys = ["C-x C-q"])]
fn read_only_mode(mode: &Mode) -> Result<()> {
    mode.set("buffer-read-only", mode.is_on())
}

/// Return t if the current buffer may be killed: it has no unsaved changes to a file, or the user says so.
#[function(name = "files--confirm-kill", hook = "kill-buffer-query-functions")]
fn confirm_kill(editor: &Editor) -> Result<bool> {
    let buffer = editor.current_buffer()?;
    let is_at_risk = buffer.file_name(editor)?.is_some() && buffer.is_modified(editor)?;
    // A program that kills a buffer means it, and in batch mode there is nobody to ask.
    if !is_at_risk || editor.is_batch()? {
        return Ok(true);
    }
    editor.ask_seriously(editor.call::<Text>("format", ("Buffer %s modified; kill anyway? ", buffer.name(editor)?))?)
}
