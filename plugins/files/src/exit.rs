//! Leaving the editor without losing changes.

use tenon_plugin_api::prelude::*;

use crate::recovery::{auto_save, session};
use crate::save::several::needs_saving;

/// Functions called before the editor exits by the user's wish; if one returns nil, it does not.
#[hook(group = "files")]
static KILL_EMACS_QUERY_FUNCTIONS: Hook = Hook::new();

/// A function such as `y-or-n-p' that asks a last time whether to exit, or nil.
#[option(group = "files")]
static CONFIRM_KILL_EMACS: Variable<Option<Function>> = Variable::new(None);

/// Non-nil means to ask before exiting while processes are running.
#[option(group = "files")]
static CONFIRM_KILL_PROCESSES: Variable<bool> = Variable::new(true);

/// Offer to save each modified file, and exit. With ARG, save them all without asking.
/// RESTART starts the editor again afterwards.
#[command(interactive = "P")]
fn save_buffers_kill_emacs(editor: &Editor, arg: Flag, restart: Flag) -> Result<()> {
    editor.run("save-some-buffers", (arg, true))?;
    let may_exit = (!has_unsaved_files(editor)? || editor.ask_seriously("Modified buffers exist; exit anyway? ")?)
        && (!has_busy_processes(editor)?
            || editor.ask_seriously("Active processes exist; kill them and exit anyway? ")?)
        && KILL_EMACS_QUERY_FUNCTIONS.all_agree(editor, ())?
        && CONFIRM_KILL_EMACS.get(editor)?.map_or(Ok(true), |ask| ask.call(editor, ("Really exit Tenon? ",)))?;
    if may_exit { editor.run("kill-emacs", ((), restart)) } else { Ok(()) }
}

/// Offer to save each modified file, and leave this terminal. With ARG, save them all without asking.
#[command(interactive = "P", keys = ["C-x C-c"])]
fn save_buffers_kill_terminal(editor: &Editor, arg: Prefix) -> Result<()> {
    editor.run("save-buffers-kill-emacs", (arg,))
}

fn has_unsaved_files(editor: &Editor) -> Result<bool> {
    for buffer in editor.buffers()? {
        if buffer.file_name(editor)?.is_some() && needs_saving(editor, &buffer, true)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn has_busy_processes(editor: &Editor) -> Result<bool> {
    for process in editor.call::<Vec<Value>>("process-list", ())? {
        if editor.call("process-live-p", (&process,))? && editor.call("process-query-on-exit-flag", (&process,))? {
            return CONFIRM_KILL_PROCESSES.get(editor);
        }
    }
    Ok(false)
}

/// Auto-save what is still unsaved, and give up this session's locks and its list of auto-save files.
#[function(name = "files--finish")]
fn finish(editor: &Editor) -> Result<()> {
    if !editor.is_batch()? {
        auto_save::do_auto_save(editor, true, false)?;
    }
    for buffer in editor.buffers()? {
        editor.with_buffer(&buffer, || crate::lock::unlock_buffer(editor))?;
    }
    if has_unsaved_files(editor)? { Ok(()) } else { session::forget(editor) }
}
