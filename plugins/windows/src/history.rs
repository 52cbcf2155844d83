//! Going back to the buffers that a window showed before: burying, quitting and cycling.

use tenon_plugin_api::prelude::*;

use crate::splitting::window_deletable_p;
use crate::tree::{Axis, Node, buffer_of, live, those, windows_of};

/// Which buffers `previous-buffer' and `next-buffer' pass over.
/// `this', `visible', 0 or t skips those that are shown already, and a function of the window, the buffer and whether
/// one is being buried or killed those that it gives non-nil for.
#[option(group = "windows")]
static SWITCH_TO_PREV_BUFFER_SKIP: Variable<Value> = Variable::new("nil");

/// A regexp, or a list of them, for the names of buffers that `previous-buffer' and `next-buffer' pass over.
#[option(group = "windows")]
static SWITCH_TO_PREV_BUFFER_SKIP_REGEXP: Variable<Value> = Variable::new("nil");

/// Run by `quit-window' first of all, in the window's buffer.
#[hook(group = "windows")]
static QUIT_WINDOW_HOOK: Hook = Hook::new();

fn previous(editor: &Editor, window: &Window) -> Result<Vec<Value>> {
    editor.call("window-prev-buffers", (window,))
}

fn following(editor: &Editor, window: &Window) -> Result<Vec<Buffer>> {
    editor.call("window-next-buffers", (window,))
}

/// Shows `buffer` in `window` at the place where that last showed it.
pub fn return_to(editor: &Editor, window: &Window, buffer: &Buffer) -> Result<()> {
    let entry = previous(editor, window)?.into_iter().find(|entry| entry.car() == **buffer);
    let (is_side, was) = (window.dedication(editor)?.is_symbol("side"), window.buffer(editor)?);
    editor.run("set-window-buffer", (window, buffer))?;
    if let Some(entry) = entry.filter(|_| was != *buffer) {
        editor.run("set-window-start", (window, entry.nth(1), true))?;
        editor.run("set-window-point", (window, entry.nth(2)))?;
    }
    if is_side { editor.run("set-window-dedicated-p", (window, sym("side"))) } else { Ok(()) }
}

/// Take BUFFER out of the history of WINDOW.
#[function]
fn unrecord_window_buffer(editor: &Editor, window: Option<Window>, buffer: Option<Buffer>) -> Result<()> {
    let window = live(editor, window)?;
    let buffer = buffer.map_or_else(|| window.buffer(editor), Ok)?;
    editor.run(
        "set-window-prev-buffers",
        (&window, those(previous(editor, &window)?, |entry| Ok(entry.car() != *buffer))?),
    )?;
    editor.run("set-window-next-buffers", (&window, those(following(editor, &window)?, |other| Ok(*other != buffer))?))
}

fn is_skipped(editor: &Editor, window: &Window, buffer: &Buffer, leaving: &Option<Value>) -> Result<bool> {
    let (rule, regexps) = (SWITCH_TO_PREV_BUFFER_SKIP.get(editor)?, SWITCH_TO_PREV_BUFFER_SKIP_REGEXP.get(editor)?);
    let regexps: Vec<Value> = editor.call("ensure-list", (regexps,))?;
    if !those(regexps, |regexp| editor.call("string-match-p", (regexp, buffer.name(editor)?)))?.is_empty() {
        return Ok(true);
    }
    if editor.call("functionp", (&rule,))? {
        return editor.funcall(&rule, (window, buffer, leaving));
    }
    Ok(rule.is_true() && editor.call("get-buffer-window", (buffer, !rule.is_symbol("this")))?)
}

/// The other buffers, from the one that `window` would go back to round to the one that it would go on to.
fn ring(editor: &Editor, window: &Window, leaving: &Option<Value>) -> Result<Vec<Buffer>> {
    let (ahead, mut seen) = (following(editor, window)?, std::collections::HashSet::from([window.buffer(editor)?]));
    let mut all =
        previous(editor, window)?.iter().map(|entry| entry.car().to(editor)).collect::<Result<Vec<Buffer>>>()?;
    if !window.is_side(editor)? {
        all.extend(editor.buffers()?);
    }
    all.retain(|buffer| !ahead.contains(buffer));
    those(all.into_iter().chain(ahead.into_iter().rev()), |buffer| {
        let is_listed = buffer.name(editor)?.is_some_and(|name| !name.to_string().starts_with(' '));
        Ok(is_listed && seen.insert(buffer.clone()) && !is_skipped(editor, window, buffer, leaving)?)
    })
}

/// Make WINDOW show the buffer that it showed before, and return that, or nil if there is no other.
/// BURY-OR-KILL takes the buffer that it leaves out of its history; `append' puts it last there instead.
#[command]
fn switch_to_prev_buffer(
    editor: &Editor,
    window: Option<Window>,
    bury_or_kill: Option<Value>,
) -> Result<Option<Buffer>> {
    let window = live(editor, window)?;
    let (old, mut ahead) = (window.buffer(editor)?, following(editor, &window)?);
    let Some(new) = ring(editor, &window, &bury_or_kill)?.into_iter().next() else { return Ok(None) };
    return_to(editor, &window, &new)?;
    ahead.retain(|buffer| *buffer != new && *buffer != old);
    ahead.insert(0, old.clone());
    editor.run("set-window-next-buffers", (&window, ahead))?;
    let mut history = previous(editor, &window)?;
    history.sort_by_key(|entry| entry.car() == *old);
    editor.run("set-window-prev-buffers", (&window, history))?;
    if bury_or_kill.is_some_and(|how| !how.is_symbol("append")) {
        unrecord_window_buffer(editor, Some(window), Some(old))?;
    }
    Ok(Some(new))
}

/// Undo `switch-to-prev-buffer' in WINDOW, and return the buffer that it then shows, or nil if there is no other.
#[command]
fn switch_to_next_buffer(editor: &Editor, window: Option<Window>) -> Result<Option<Buffer>> {
    let window = live(editor, window)?;
    let (ahead, Some(new)) = (following(editor, &window)?, ring(editor, &window, &None)?.pop()) else {
        return Ok(None);
    };
    return_to(editor, &window, &new)?;
    editor.run("set-window-next-buffers", (window, those(ahead, |buffer| Ok(*buffer != new))?)).map(|()| Some(new))
}

fn cycle(editor: &Editor, count: Option<i64>, interactive: bool, step: &'static str, which: &str) -> Result<()> {
    let window = editor.selected_window()?;
    if window.is_minibuffer(editor)? {
        return Err(Error::user("Cannot switch buffers in minibuffer window"));
    }
    if window.dedication(editor)?.is_symbol("t") {
        return Err(Error::user("Window is strongly dedicated to its buffer"));
    }
    for _ in 0..count.unwrap_or(1) {
        editor.checkpoint()?;
        if !editor.call::<bool>(step, ())? && interactive {
            return Err(Error::user(format!("No {which} buffer")));
        }
    }
    editor.run("set-buffer", (window.buffer(editor)?,))
}

/// Go back ARG buffers in the selected window.
#[command(interactive = "p\np", keys = ["C-x <left>", "C-x C-<left>"])]
fn previous_buffer(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    cycle(editor, arg, interactive, "switch-to-prev-buffer", "previous")
}

/// Go on ARG buffers in the selected window.
#[command(interactive = "p\np", keys = ["C-x <right>", "C-x C-<right>"])]
fn next_buffer(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    cycle(editor, arg, interactive, "switch-to-next-buffer", "next")
}

/// Deletes `window`, or its frame if it is alone there, and says whether it could.
fn remove(editor: &Editor, window: &Window) -> Result<bool> {
    match window_deletable_p(editor, Some(window.clone()))? {
        way if way.is_nil() => return Ok(false),
        way if way.is_symbol("frame") => editor.run("delete-frame", (window.frame(editor)?,))?,
        _ => editor.run("delete-window", (window,))?,
    }
    Ok(true)
}

/// Gets the buffer of `window` off the screen; a dedicated window goes with it.
pub fn vacate(editor: &Editor, window: &Window, how: Option<Value>) -> Result<()> {
    let dedication = window.dedication(editor)?;
    if dedication.is_symbol("side") && switch_to_prev_buffer(editor, Some(window.clone()), how.clone())?.is_some() {
        return Ok(());
    }
    if dedication.is_nil() || !remove(editor, window)? {
        editor.run("set-window-dedicated-p", (window, ()))?;
        switch_to_prev_buffer(editor, Some(window.clone()), how)?;
    }
    Ok(())
}

/// Make each window that shows BUFFER-OR-NAME show another buffer, or delete it if it is dedicated.
#[command(interactive = "bBuffer to replace: ")]
fn replace_buffer_in_windows(editor: &Editor, buffer_or_name: Option<Value>) -> Result<()> {
    let buffer = buffer_of(editor, buffer_or_name)?;
    for window in windows_of(editor, true)? {
        if window.is_live(editor)? && window.buffer(editor)? == buffer {
            editor.with_buffer(&editor.current_buffer()?, || vacate(editor, &window, Some(editor.symbol("kill"))))?;
        }
    }
    Ok(())
}

/// Put BUFFER-OR-NAME last in the buffer list. By default that is the current buffer, which also leaves its window.
#[command]
fn bury_buffer(editor: &Editor, buffer_or_name: Option<Value>) -> Result<()> {
    let (buffer, window) = (buffer_of(editor, &buffer_or_name)?, editor.selected_window()?);
    editor.run("bury-buffer-internal", (&buffer,))?;
    if buffer_or_name.is_some() || window.buffer(editor)? != buffer || window.is_minibuffer(editor)? {
        return unrecord_window_buffer(editor, None, Some(buffer));
    }
    vacate(editor, &window, Some(editor.symbol("bury")))?;
    editor.run("set-buffer", (editor.selected_window()?.buffer(editor)?,))
}

/// Switch to the buffer that is last in the buffer list.
#[command]
fn unbury_buffer(editor: &Editor) -> Result<Value> {
    editor.call("switch-to-buffer", (last_buffer(editor, None, false, false)?,))
}

/// Return the last buffer in the buffer list, other than BUFFER and, unless VISIBLE-OK, those that are shown.
#[function]
fn last_buffer(editor: &Editor, buffer: Option<Buffer>, visible_ok: Flag, _frame: Flag) -> Result<Buffer> {
    let mut fit = those(editor.buffers()?, |other| {
        let is_listed = other.name(editor)?.is_some_and(|name| !name.to_string().starts_with(' '));
        Ok(is_listed && Some(other) != buffer.as_ref() && (visible_ok || editor.window_showing(other)?.is_none()))
    })?;
    fit.pop().map_or_else(|| editor.buffer_named("*scratch*"), Ok)
}

/// Undo what `display-buffer' did to show the buffer of WINDOW: delete the window, or bring its old buffer back.
/// BURY-OR-KILL `bury' also puts the buffer last in the buffer list, and `kill' kills it.
#[function]
fn quit_restore_window(editor: &Editor, window: Option<Window>, bury_or_kill: Option<Value>) -> Result<()> {
    let window = live(editor, window)?;
    let (buffer, was_selected) = (window.buffer(editor)?, window == editor.selected_window()?);
    let record = Some(window.parameter::<Value>(editor, "quit-restore")?)
        .filter(|record| record.nth(3) == *buffer)
        .unwrap_or_default();
    let former = record.nth(1);
    if former.is_symbol("tab") && window.parent(editor)?.is_none() {
        editor.run("tab-bar-close-tab", ())?;
    } else if !((former.is_symbol("window") || former.is_symbol("frame")) && remove(editor, &window)?) {
        if record.is_true() {
            window.set_parameter(editor, "quit-restore", window.parameter::<Value>(editor, "quit-restore-prev")?)?;
            window.set_parameter(editor, "quit-restore-prev", ())?;
        }
        if editor.call("buffer-live-p", (former.car(),))? {
            if !window.is_side(editor)? {
                editor.run("set-window-dedicated-p", (&window, ()))?;
            }
            return_to(editor, &window, &former.car().to(editor)?)?;
            crate::resizing::set_size(editor, &window, former.nth(3).to(editor)?, Axis::Down)?;
            unrecord_window_buffer(editor, Some(window), Some(buffer.clone()))?;
        } else {
            vacate(editor, &window, bury_or_kill.clone())?;
        }
    }
    if was_selected {
        let is_there = editor.call("window-live-p", (record.nth(2),))?;
        if is_there { record.nth(2).to(editor)? } else { editor.selected_window()? }.select(editor)?;
    }
    match bury_or_kill {
        Some(how) if how.is_symbol("kill") => editor.run("kill-buffer", (buffer,)),
        Some(how) if how.is_symbol("bury") => editor.run("bury-buffer-internal", (buffer,)),
        _ => Ok(()),
    }
}

/// Put away the buffer of WINDOW, and delete the window if it was made for that. KILL kills the buffer.
#[command(interactive = "P", keys = ["q"], map = "window-prefix-map")]
fn quit_window(editor: &Editor, kill: Flag, window: Option<Window>) -> Result<()> {
    let window = live(editor, window)?;
    editor.with_buffer(&window.buffer(editor)?, || QUIT_WINDOW_HOOK.run(editor))?;
    editor.run("quit-restore-window", (window, sym(if kill { "kill" } else { "bury" })))
}

/// Quit every window that shows BUFFER-OR-NAME, or with FRAME those of the selected frame. KILL kills the buffer.
#[command(interactive = "bQuit windows on (buffer): \nP")]
fn quit_windows_on(editor: &Editor, buffer_or_name: Option<Value>, kill: Flag, frame: Flag) -> Result<()> {
    let buffer = buffer_of(editor, buffer_or_name)?;
    for window in editor.call::<Vec<Window>>("get-buffer-window-list", (&buffer, sym("never"), !frame))? {
        quit_window(editor, false, Some(window))?;
    }
    if kill { editor.run("kill-buffer", (buffer,)) } else { Ok(()) }
}

/// Kill the current buffer, and delete the selected window.
#[command(keys = ["0"], map = "ctl-x-4-map")]
fn kill_buffer_and_window(editor: &Editor) -> Result<()> {
    let window = editor.selected_window()?;
    if editor.call("kill-buffer", ())? && window.is_live(editor)? && window.parent(editor)?.is_some() {
        editor.run("delete-window", (window,))?;
    }
    Ok(())
}
