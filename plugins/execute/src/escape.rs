//! Getting out of whatever is going on.

use tenon_plugin_api::prelude::*;

/// If non-nil, the function with which `keyboard-escape-quit' leaves this buffer.
#[variable]
static BUFFER_QUIT_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// Get out of the first that there is of: an active region, the minibuffer, a prefix argument, a recursive edit,
/// and other windows.
#[command(keys = ["ESC ESC ESC"])]
fn keyboard_escape_quit(editor: &Editor) -> Result<()> {
    let exit = match BUFFER_QUIT_FUNCTION.get(editor)? {
        _ if editor.call("region-active-p", ())? => "deactivate-mark",
        _ if editor.call::<usize>("minibuffer-depth", ())? > 0 => "abort-recursive-edit",
        _ if editor.prefix()?.is_given() => return Ok(()),
        _ if editor.call::<usize>("recursion-depth", ())? > 0 => "exit-recursive-edit",
        Some(quit) => return quit.call(editor, ()),
        None if editor.windows()?.len() > 1 => "delete-other-windows",
        None => return Ok(()),
    };
    editor.run(exit, ())
}
