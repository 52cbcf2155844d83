//! The major modes for prose and for read-only text.

use tenon_plugin_api::prelude::*;

/// The major mode for text that is written for people to read.
#[major_mode(title = "Text", syntax = [("\"\\", "."), ("'", "w p")], files = ["\\.te?xt\\'", "/README\\'"])]
fn text_mode(_: &Editor) -> Result<()> {
    Ok(())
}

/// The major mode for text that is there to be read, not edited.
#[major_mode(title = "Special", keys = [("q", "bury-buffer"), ("SPC", "scroll-up-command"), ("DEL", "scroll-down-command")])]
fn special_mode(editor: &Editor) -> Result<()> {
    editor.set("buffer-read-only", true)
}
