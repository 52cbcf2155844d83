//! The minibuffer as a buffer: its mode, its keys, and what happens on entering and leaving it.

use tenon_plugin_api::prelude::*;

use crate::{listing, message};

/// Non-nil makes `minibuffer-beginning-of-buffer' stop at the end of the prompt.
#[option(group = "minibuffer")]
static MINIBUFFER_BEGINNING_OF_BUFFER_MOVEMENT: Variable<bool> = Variable::new(false);

/// A function that makes the label of `minibuffer-depth-indicate-mode' from the depth, or nil for \"[2]\".
#[option(group = "minibuffer")]
static MINIBUFFER_DEPTH_INDICATOR_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// The label that says how deep a recursive minibuffer is.
#[face(group = "minibuffer", inherit = "highlight")]
static MINIBUFFER_DEPTH_INDICATOR: Face = Face::new();

keys!("minibuffer-local-map": "TAB" => "self-insert-command");

/// Major mode of a minibuffer that is in use.
#[major_mode(title = "Minibuffer")]
fn minibuffer_mode(editor: &Editor) -> Result<()> {
    // This is left until now so that a message at start-up does not open the plugin.
    match editor.get::<bool>("set-message-function")? {
        true => Ok(()),
        false => editor.set("set-message-function", sym("set-minibuffer-message")),
    }
}

/// Major mode of a minibuffer that is not in use.
#[major_mode(title = "InactiveMinibuffer", special)]
fn minibuffer_inactive_mode(editor: &Editor) -> Result<()> {
    editor.run("delete-all-overlays", ())
}

/// Take away the list of completions and any message, as the minibuffer is left.
#[function(hook = "minibuffer-exit-hook")]
fn minibuffer_restore_windows(editor: &Editor) -> Result<()> {
    message::clear_minibuffer_message(editor)?;
    listing::minibuffer_hide_completions(editor)
}

/// Call BODY, and FUNCTION in the first minibuffer that it enters: after the other setup functions if IS-LAST.
#[function(name = "minibuffer--call-with-setup")]
fn call_with_setup(editor: &Editor, function: Function, is_last: bool, body: Function) -> Result<Value> {
    with_setup_at(
        editor,
        if is_last { 90 } else { 0 },
        move |editor| function.call(editor, ()),
        || body.call(editor, ()),
    )
}

/// Runs `body`, and `setup` in the first minibuffer that it enters.
pub fn with_setup<T>(
    editor: &Editor,
    setup: impl Fn(&Editor) -> Result<()> + 'static,
    body: impl FnOnce() -> Result<T>,
) -> Result<T> {
    with_setup_at(editor, 0, setup, body)
}

fn with_setup_at<T>(
    editor: &Editor,
    depth: i64,
    setup: impl Fn(&Editor) -> Result<()> + 'static,
    body: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let is_due = std::cell::Cell::new(true);
    let once = editor.function(move |editor, (): ()| if is_due.take() { setup(editor) } else { Ok(()) });
    let hook = Hook::external("minibuffer-setup-hook");
    hook.add_at(editor, &once, depth, Scope::Global)?;
    editor.unwind_protect(body, || hook.remove(editor, &once, Scope::Global))
}

/// Show how deep a recursive minibuffer is, before its prompt.
#[minor_mode(global, group = "minibuffer")]
fn minibuffer_depth_indicate_mode(mode: &Mode) -> Result<()> {
    mode.hook("minibuffer-setup-hook", |editor| {
        let depth: usize = editor.call("minibuffer-depth", ())?;
        let label = match MINIBUFFER_DEPTH_INDICATOR_FUNCTION.get(editor)? {
            _ if depth < 2 => return Ok(()),
            Some(function) => function.call(editor, (depth,))?,
            None => editor.concat((MINIBUFFER_DEPTH_INDICATOR.paint(editor, format!("[{depth}]"))?, " "))?,
        };
        editor.overlay(editor.start()..editor.start() + 1)?.put(editor, "before-string", label)
    })
}

/// Insert the character that was typed, and leave the minibuffer.
#[command]
fn self_insert_and_exit(editor: &Editor) -> Result<()> {
    editor.run("self-insert-command", (1,))?;
    editor.run("exit-minibuffer", ())
}

/// Select the minibuffer that is in use.
#[command]
fn switch_to_minibuffer(editor: &Editor) -> Result<()> {
    let window: Option<Window> = editor.call("active-minibuffer-window", ())?;
    window.ok_or_else(|| Error::user("Minibuffer window is not active"))?.select(editor)
}

/// Leave the minibuffer with a quit, or with an active region just deactivate that.
#[command]
fn minibuffer_keyboard_quit(editor: &Editor) -> Result<()> {
    editor.run(if editor.has_active_region()? { "deactivate-mark" } else { "abort-minibuffers" }, ())
}

/// Like `beginning-of-buffer' with ARG, but see `minibuffer-beginning-of-buffer-movement'.
#[command(interactive = "^P", map = "minibuffer-local-map", keys = ["M-<"])]
fn minibuffer_beginning_of_buffer(editor: &Editor, arg: Prefix) -> Result<()> {
    let start: Position = editor.call("minibuffer-prompt-end", ())?;
    let stops = editor.point() > start && MINIBUFFER_BEGINNING_OF_BUFFER_MOVEMENT.get(editor)?;
    editor.run("beginning-of-buffer", (arg,))?;
    if stops {
        editor.goto(editor.point().max(start));
    }
    Ok(())
}

pub fn in_calling_window(editor: &Editor, command: &'static str, arg: Prefix) -> Result<()> {
    let window: Option<Window> = editor.call("minibuffer-selected-window", ())?;
    editor.with_window(&window.map_or_else(|| editor.selected_window(), Ok)?, || editor.run(command, (arg,)))
}

/// Do `recenter-top-bottom' with ARG in the window that was selected before the minibuffer.
#[command(interactive = "P")]
fn minibuffer_recenter_top_bottom(editor: &Editor, arg: Prefix) -> Result<()> {
    in_calling_window(editor, "recenter-top-bottom", arg)
}

/// Do `scroll-up-command' with ARG in the window that was selected before the minibuffer.
#[command(interactive = "^P")]
fn minibuffer_scroll_up_command(editor: &Editor, arg: Prefix) -> Result<()> {
    in_calling_window(editor, "scroll-up-command", arg)
}

/// Do `scroll-down-command' with ARG in the window that was selected before the minibuffer.
#[command(interactive = "^P")]
fn minibuffer_scroll_down_command(editor: &Editor, arg: Prefix) -> Result<()> {
    in_calling_window(editor, "scroll-down-command", arg)
}

/// Do `scroll-other-window' with ARG from the window that was selected before the minibuffer.
#[command(interactive = "P")]
fn minibuffer_scroll_other_window(editor: &Editor, arg: Prefix) -> Result<()> {
    in_calling_window(editor, "scroll-other-window", arg)
}

/// Do `scroll-other-window-down' with ARG from the window that was selected before the minibuffer.
#[command(interactive = "^P")]
fn minibuffer_scroll_other_window_down(editor: &Editor, arg: Prefix) -> Result<()> {
    in_calling_window(editor, "scroll-other-window-down", arg)
}
