//! Define the standard faces, and change, remap, list and describe faces.

mod change;
mod listing;
mod menu;
mod read;
mod remap;
mod standard;
mod syntax;

use tenon_plugin_api::prelude::*;

/// Whether the terminal's background is `light' or `dark'; nil to find out.
#[option(
    group = "faces",
    set = "faces--set-background-mode",
    custom_type = "(choice (const :tag \"Find out\" nil) (const light) (const dark))"
)]
static FRAME_BACKGROUND_MODE: Variable<Value> = Variable::new("nil");

/// Set OPTION to VALUE, and have the faces suit that background.
#[function(name = "faces--set-background-mode")]
fn set_background_mode(editor: &Editor, option: Value, value: Value) -> Result<()> {
    editor.run("set-default", (option, value))?;
    editor.run("frame-set-background-mode", ((),))
}

fn attribute<T: FromLisp>(editor: &Editor, face: &Value, keyword: &'static str) -> Result<T> {
    editor.call("face-attribute", (face, sym(keyword)))
}
