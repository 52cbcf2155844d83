//! Having what is typed replace the active region.

use tenon_plugin_api::prelude::*;

/// If non-nil, the register in which `delete-selection-mode' keeps the text that it deletes.
#[variable]
static DELETE_SELECTION_SAVE_TO_REGISTER: Variable<Value> = Variable::new("nil");

/// Non-nil means that only a region that was made with the shift key or the mouse is replaced.
/// Unless it is `selection', so is one that was activated while Transient Mark mode was off.
#[option(group = "editing-basics", custom_type = "(choice (const nil) (const t) (const selection))")]
static DELETE_SELECTION_TEMPORARY_REGION: Variable<Value> = Variable::new("nil");

/// Functions that return non-nil if the character being typed will make use of the region itself.
#[hook]
static SELF_INSERT_USES_REGION_FUNCTIONS: Hook = Hook::new();

properties!("delete-selection":
    "self-insert-command" => "delete-selection-uses-region-p", "delete-char" => "supersede", "yank" => "yank",
    "yank-pop" => "yank", "yank-from-kill-ring" => "yank", "clipboard-yank" => "yank", "xterm-paste" => "t",
    "insert-char" => "t", "quoted-insert" => "t", "insert-register" => "t",
    "newline" => "t", "newline-and-indent" => "t", "reindent-then-newline-and-indent" => "t",
    "electric-newline-and-maybe-indent" => "t", "open-line" => "t",
);
aliases!("pending-delete-mode" => "delete-selection-mode");

/// Make typed or yanked text replace the active region.
/// The `delete-selection' property of a command says what it does; see `delete-selection-helper'.
#[minor_mode(global, group = "editing-basics")]
fn delete_selection_mode(mode: &Mode) -> Result<()> {
    mode.hook_function("pre-command-hook", sym("delete-selection-pre-hook"))
}

/// Return t unless one of `self-insert-uses-region-functions' wants the region.
#[function]
fn delete_selection_uses_region_p(editor: &Editor) -> Result<bool> {
    Ok(SELF_INSERT_USES_REGION_FUNCTIONS.first_result::<Value>(editor, ())?.is_none())
}

/// Delete the region, or with KILLP kill it, and return t.
#[command(interactive = "P")]
fn delete_active_region(editor: &Editor, killp: Flag) -> Result<bool> {
    let extract: Function = editor.get("region-extract-function")?;
    if killp {
        editor
            .with_binding("this-command", (), || editor.run("kill-region", (editor.point(), editor.mark()?, true)))?;
    } else if let Some(register) = DELETE_SELECTION_SAVE_TO_REGISTER.get(editor)?.non_nil() {
        editor.run("set-register", (register, extract.call::<Value>(editor, (true,))?))?;
    } else {
        extract.call::<()>(editor, (sym("delete-only"),))?;
    }
    Ok(true)
}

/// Remove the region as KIND says: `kill' kills it, `supersede' deletes it and skips the command, a function returns
/// the kind to use, nil does nothing, and anything else deletes it.
#[function]
fn delete_selection_helper(editor: &Editor, kind: Value) -> Result<()> {
    let is_plain = ["kill", "yank", "supersede"].iter().any(|name| kind.is_symbol(name));
    let kind: Value = if !is_plain && editor.call("functionp", (&kind,))? { editor.funcall(&kind, ())? } else { kind };
    if kind.is_nil() {
        return Ok(());
    }
    let is_empty = editor.region()?.is_empty();
    if editor.attempt("text-read-only", || delete_active_region(editor, kind.is_symbol("kill")))?.is_err() {
        return editor.message("Text is read-only");
    }
    if kind.is_symbol("supersede") && !is_empty {
        editor.set_this_command("ignore")?;
    } else if editor.get_if_bound("overwrite-mode")? == Some(true)
        && editor.get::<Value>("this-command")?.is_symbol("self-insert-command")
    {
        // The character takes the region's place, not that of the text after it.
        editor.with_binding("overwrite-mode", (), || editor.run("self-insert-command", (editor.prefix()?.count(),)))?;
        editor.set_this_command("ignore")?;
    }
    Ok(())
}

/// Remove the active region if the command that is about to run asks for that.
#[function]
fn delete_selection_pre_hook(editor: &Editor) -> Result<()> {
    if !editor.get::<bool>("mark-active")? || editor.get("buffer-read-only")? || !editor.should_use_region()? {
        return Ok(());
    }
    let (command, mode): (Value, Value) = (editor.get("this-command")?, editor.get("transient-mark-mode")?);
    let wanted = DELETE_SELECTION_TEMPORARY_REGION.get(editor)?;
    let applies = wanted.is_nil() || mode.is_cons() || mode.is_symbol("lambda") && !wanted.is_symbol("selection");
    if applies && command.kind() == Kind::Symbol {
        delete_selection_helper(editor, editor.property(&command, "delete-selection")?)
    } else {
        Ok(())
    }
}

/// Deactivate the region if it is active, and otherwise leave the minibuffer.
#[command]
fn minibuffer_keyboard_quit(editor: &Editor) -> Result<()> {
    editor.run(if editor.call("region-active-p", ())? { "deactivate-mark" } else { "abort-minibuffers" }, ())
}
