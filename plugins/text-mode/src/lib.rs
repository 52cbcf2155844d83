//! The major mode for prose.

use tenon_plugin_api::prelude::*;

/// The major mode for text that is written for people to read.
#[major_mode(title = "Text", syntax = [("\"\\", "."), ("'", "w p")], files = ["\\.te?xt\\'", "/README\\'"])]
fn text_mode(_: &Editor) -> Result<()> {
    Ok(())
}
