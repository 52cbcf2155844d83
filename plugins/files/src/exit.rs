//! Leaving the editor without losing changes.

use tenon_plugin_api::prelude::*;

use crate::save::unsaved;

/// Functions called before the editor exits by the user's wish; if one returns nil, it does not.
#[option(group = "files")]
static KILL_EMACS_QUERY_FUNCTIONS: Variable<Value> = Variable::new("nil");

/// Offer to save each modified file, and exit. With ARG, save them all without asking.
#[command(interactive = "P", aliases = ["save-buffers-kill-emacs"], keys = ["C-x C-c"])]
fn save_buffers_kill_terminal(editor: &Editor, arg: Flag) -> Result<()> {
    editor.run("save-some-buffers", (arg, true))?;
    let may_exit = (unsaved(editor)?.is_empty() || editor.ask_seriously("Modified buffers exist; exit anyway? ")?)
        && editor.call("run-hook-with-args-until-failure", (editor.symbol("kill-emacs-query-functions"),))?;
    if may_exit { editor.run("kill-emacs", ()) } else { Ok(()) }
}
