//! A quick look for local variables. Most files have none, and for those the plugin that applies them stays closed.

use tenon_plugin_api::prelude::*;

use crate::cookie;

/// Hook run after the local variables of a file have been applied, even if it has none.
#[hook]
static HACK_LOCAL_VARIABLES_HOOK: Hook = Hook::new();

const READER: &str = "local-variables--hack";

/// Whether the current buffer's text has what may be a `-*-` line or a list of local variables.
pub fn may_be_in_text(editor: &Editor) -> Result<bool> {
    let (head, tail) = cookie::ends_of_buffer(editor)?;
    Ok((head.contains("-*-") || cookie::variables_list(&tail).is_some()) && editor.is_defined(READER)?)
}

/// Whether anything may give settings to the directory or the connection of the current buffer's file.
pub fn may_be_in_directory(editor: &Editor) -> Result<bool> {
    let Some(file) = editor.visited_file()? else { return Ok(false) };
    if !editor.is_defined(READER)? {
        return Ok(false);
    }
    let has_other_source = editor.get::<Value>("hack-dir-local-get-variables-functions")?.cdr().is_true();
    let first: String = editor.get("dir-locals-file")?;
    let names = [first.replace(".el", "-2.el"), first];
    Ok(has_other_source
        || file.is_remote(editor)?
        || editor.get("dir-locals-directory-cache")?
        || file.to_path().ancestors().skip(1).any(|directory| names.iter().any(|name| directory.join(name).exists())))
}

/// Apply the local variables of the current buffer's file and directory, as `enable-local-variables' allows.
/// HANDLE-MODE t only returns the major mode that the text asks for; any other non-nil value leaves that mode out.
/// INHIBIT-LOCALS applies only the `permanently-enabled-local-variables'.
#[function]
fn hack_local_variables(editor: &Editor, handle_mode: Option<Value>, inhibit_locals: Flag) -> Result<Value> {
    let wants_mode = handle_mode.as_ref().is_some_and(|how| how.is_symbol("t"));
    let mut mode = Value::NIL;
    if may_be_in_text(editor)? || !wants_mode && may_be_in_directory(editor)? {
        mode = editor.call(READER, (handle_mode, inhibit_locals))?;
    } else if !wants_mode && editor.is_defined(READER)? {
        editor.set("file-local-variables-alist", ())?;
    }
    if !wants_mode {
        HACK_LOCAL_VARIABLES_HOOK.run(editor)?;
    }
    Ok(mode)
}

/// Apply the local variables after a change of major mode. An error there is only reported.
#[function(name = "files--apply-local-variables", hook = "file-major-mode-hook")]
fn apply(editor: &Editor) -> Result<()> {
    if super::FIND_FILE_LITERALLY.get(editor)? {
        return Ok(());
    }
    crate::reporting_errors(editor, "File local-variables error", || {
        editor.run("hack-local-variables", (sym("no-mode"),))
    })
}
