//! Showing a buffer and selecting its window.

use tenon_plugin_api::prelude::*;

use crate::display::{DISPLAY_BUFFER_OVERRIDING_ACTION, OTHER_FRAME_ACTION};
use crate::tree::{Node, live};

/// Non-nil has `switch-to-buffer' go back to where the window last showed the buffer.
/// `already-displayed' does so only if another window shows it now.
#[option(group = "windows")]
static SWITCH_TO_BUFFER_PRESERVE_WINDOW_POINT: Variable<Value> = Variable::new("t");

/// Non-nil has `switch-to-buffer' follow `display-buffer-alist'.
#[option(group = "windows")]
static SWITCH_TO_BUFFER_OBEY_DISPLAY_ACTIONS: Variable<bool> = Variable::new(false);

/// What the command `switch-to-buffer' does in a strongly dedicated window.
/// nil refuses, `prompt' asks, `pop' uses another window, and t ends the dedication.
#[option(group = "windows")]
static SWITCH_TO_BUFFER_IN_DEDICATED_WINDOW: Variable<Value> = Variable::new("nil");

/// Return the buffer BUFFER-OR-NAME, which is made if need be; nil stands for `other-buffer'.
#[function]
fn window_normalize_buffer_to_switch_to(editor: &Editor, buffer_or_name: Nullable<Value>) -> Result<Buffer> {
    let Some(wanted) = buffer_or_name else { return editor.call("other-buffer", (editor.current_buffer()?,)) };
    if let Some(buffer) = editor.find_buffer(&wanted)? {
        return Ok(buffer);
    }
    let buffer = editor.buffer_named(wanted)?;
    if editor.is_defined("set-buffer-major-mode")? {
        editor.run("set-buffer-major-mode", (&buffer,))?;
    }
    Ok(buffer)
}

/// Read the name of a buffer other than the current one with PROMPT.
#[function]
fn read_buffer_to_switch(editor: &Editor, prompt: Text) -> Result<Value> {
    let (current, confirm) = (editor.current_buffer()?, "confirm-nonexistent-file-or-buffer");
    let default: Value = editor.call("buffer-name", (editor.call::<Value>("other-buffer", (&current,))?,))?;
    let strictness: Value = if editor.is_defined(confirm)? { editor.call(confirm, ())? } else { Value::NIL };
    let is_other = editor.function(move |editor, (entry,): (Value,)| {
        Ok(editor.find_buffer(if entry.is_cons() { entry.car() } else { entry })?.as_ref() != Some(&current))
    });
    editor.call("read-buffer", (prompt, default, strictness, is_other))
}

fn switch_arguments(editor: &Editor) -> Result<(Value, (), bool)> {
    let (window, choice) = (editor.selected_window()?, SWITCH_TO_BUFFER_IN_DEDICATED_WINDOW.get(editor)?);
    let mut stays = !SWITCH_TO_BUFFER_OBEY_DISPLAY_ACTIONS.get(editor)?;
    if stays && window.is_minibuffer(editor)? {
        return Err(Error::user("Cannot switch buffers in minibuffer window"));
    }
    if stays && window.dedication(editor)?.is_symbol("t") {
        stays = !choice.is_symbol("pop");
        if choice.is_nil() || choice.is_symbol("prompt") && !editor.ask("Window is dedicated; undedicate it? ")? {
            return Err(Error::user("Cannot switch buffers in a dedicated window"));
        }
        editor.run("set-window-dedicated-p", (window, !stays))?;
    }
    Ok((editor.call("read-buffer-to-switch", ("Switch to buffer: ",))?, (), stays))
}

/// Show BUFFER-OR-NAME in the selected window, making it if need be, make it current and return it.
/// NORECORD leaves the order of the buffer list alone. If the window cannot show it another is used, unless
/// FORCE-SAME-WINDOW.
#[command(arguments = switch_arguments, keys = ["C-x b"])]
fn switch_to_buffer(
    editor: &Editor,
    buffer_or_name: Nullable<Value>,
    norecord: Flag,
    force_same_window: Flag,
) -> Result<Buffer> {
    let (buffer, window) = (window_normalize_buffer_to_switch_to(editor, buffer_or_name)?, editor.selected_window()?);
    let (is_mini, is_there) = (window.is_minibuffer(editor)?, window.buffer(editor)? == buffer);
    let is_barred = !is_there && (is_mini || window.dedication(editor)?.is_symbol("t"));
    if is_barred && force_same_window {
        return Err(Error::user(format!(
            "Cannot switch buffers in {} window",
            if is_mini { "minibuffer" } else { "a dedicated" }
        )));
    }
    if is_barred || SWITCH_TO_BUFFER_OBEY_DISPLAY_ACTIONS.get(editor)? {
        return pop_to_buffer_same_window(editor, buffer.into_lisp(editor), norecord);
    }
    let preserve = SWITCH_TO_BUFFER_PRESERVE_WINDOW_POINT.get(editor)?;
    if preserve.is_symbol("t") || preserve.is_true() && editor.window_showing(&buffer)?.is_some() {
        crate::history::return_to(editor, &window, &buffer)?;
    } else {
        editor.run("set-window-buffer", (&window, &buffer))?;
    }
    editor.run("select-window", (window, norecord)).map(|()| buffer)
}

/// Show BUFFER-OR-NAME by `display-buffer' with ACTION, select its window, and return it.
/// NORECORD leaves the order of the buffer list alone.
#[command(interactive = "BPop to buffer: \nP")]
fn pop_to_buffer(editor: &Editor, buffer_or_name: Value, action: Option<Value>, norecord: Flag) -> Result<Buffer> {
    let buffer = window_normalize_buffer_to_switch_to(editor, buffer_or_name.non_nil())?;
    if let Some(window) = editor.call::<Option<Window>>("display-buffer", (&buffer, action))? {
        editor.run("select-window", (window, norecord))?;
    }
    editor.run("set-buffer", (&buffer,)).map(|()| buffer)
}

/// Like `pop-to-buffer' for BUFFER and NORECORD, preferring the selected window.
#[function]
fn pop_to_buffer_same_window(editor: &Editor, buffer: Value, norecord: Flag) -> Result<Buffer> {
    editor.call("pop-to-buffer", (buffer, editor.get::<Value>("display-buffer--same-window-action")?, norecord))
}

fn other_window_arguments(editor: &Editor) -> Result<(Value,)> {
    Ok((editor.call("read-buffer-to-switch", ("Switch to buffer in other window: ",))?,))
}

/// Like `switch-to-buffer' for BUFFER-OR-NAME and NORECORD, in another window.
#[command(arguments = other_window_arguments, keys = ["b"], map = "ctl-x-4-map")]
fn switch_to_buffer_other_window(editor: &Editor, buffer_or_name: Value, norecord: Flag) -> Result<Buffer> {
    editor.with_binding("pop-up-windows", true, || editor.call("pop-to-buffer", (buffer_or_name, true, norecord)))
}

/// Like `switch-to-buffer' for BUFFER-OR-NAME and NORECORD, in another frame.
#[command(interactive = "BSwitch to buffer in other frame: ", keys = ["b"], map = "ctl-x-5-map")]
fn switch_to_buffer_other_frame(editor: &Editor, buffer_or_name: Value, norecord: Flag) -> Result<Buffer> {
    editor.call("pop-to-buffer", (buffer_or_name, OTHER_FRAME_ACTION.get(editor)?, norecord))
}

/// Show BUFFER in another frame, and return its window.
#[command(interactive = "bDisplay buffer in other frame: ", keys = ["C-o"], map = "ctl-x-5-map")]
fn display_buffer_other_frame(editor: &Editor, buffer: Value) -> Result<Value> {
    editor.call("display-buffer", (buffer, OTHER_FRAME_ACTION.get(editor)?))
}

/// Has `display-buffer` use `action` until the end of the next command, which is said to show its buffer in `place`.
pub fn override_next_command(editor: &Editor, action: &str, place: &str) -> Result<()> {
    let (old, depth) = (DISPLAY_BUFFER_OVERRIDING_ACTION.get(editor)?, editor.call::<i64>("minibuffer-depth", ())?);
    let (name, prefix): (Value, Value) =
        (editor.call("make-symbol", ("end-display-override",))?, editor.get("this-command")?);
    let obeyed = SWITCH_TO_BUFFER_OBEY_DISPLAY_ACTIONS.get(editor)?;
    let (hook, own) = (Hook::external("post-command-hook"), name.clone());
    let end = editor.function(move |editor, (): ()| {
        if editor.call::<i64>("minibuffer-depth", ())? > depth
            || editor.get::<Value>("this-command")? == prefix
            || editor.get("prefix-arg")?
        {
            return Ok(());
        }
        DISPLAY_BUFFER_OVERRIDING_ACTION.set(editor, old.clone())?;
        SWITCH_TO_BUFFER_OBEY_DISPLAY_ACTIONS.set(editor, obeyed)?;
        editor.run("remove-hook", (sym("post-command-hook"), &own))?;
        editor.run("fset", (&own, ()))
    });
    editor.run("fset", (&name, end))?;
    hook.add(editor, name, Scope::Global)?;
    DISPLAY_BUFFER_OVERRIDING_ACTION.set(editor, editor.read(action)?)?;
    SWITCH_TO_BUFFER_OBEY_DISPLAY_ACTIONS.set(editor, true)?;
    editor.message(format!("Display next command buffer in {place}..."))
}

/// Have the next command show its buffer in another window.
#[command(keys = ["4"], map = "ctl-x-4-map")]
fn other_window_prefix(editor: &Editor) -> Result<()> {
    override_next_command(
        editor,
        "((display-buffer-pop-up-window display-buffer-use-some-window) (inhibit-same-window . t))",
        "a new window",
    )
}

/// Have the next command show its buffer in the selected window.
#[command(keys = ["1"], map = "ctl-x-4-map")]
fn same_window_prefix(editor: &Editor) -> Result<()> {
    override_next_command(editor, "(display-buffer-same-window (inhibit-same-window))", "the same window")
}

/// Have the next command show its buffer in a new frame.
#[command(keys = ["5"], map = "ctl-x-5-map")]
fn other_frame_prefix(editor: &Editor) -> Result<()> {
    override_next_command(editor, "(display-buffer-pop-up-frame)", "a new frame")
}

/// Toggle whether WINDOW is kept for its buffer. FLAG, the prefix argument, makes that strict.
#[command(interactive = "i\nP\np", keys = ["d"], map = "window-prefix-map")]
fn toggle_window_dedicated(editor: &Editor, window: Option<Window>, flag: Flag, interactive: Flag) -> Result<()> {
    let window = live(editor, window)?;
    let (dedication, state) = match window.dedication(editor)?.is_true() {
        true => ("nil", "no longer"),
        false if flag => ("t", "now strongly"),
        false => ("dedicated", "now"),
    };
    editor.run("set-window-dedicated-p", (&window, sym(dedication)))?;
    let name: String = editor.call("buffer-name", (window.buffer(editor)?,))?;
    if interactive { editor.message(format!("Window is {state} dedicated to buffer {name}")) } else { Ok(()) }
}
