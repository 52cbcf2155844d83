//! Guarding a buffer against changes and against being killed.

use tenon_plugin_api::prelude::*;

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
