//! Telling Lisp, before each redisplay, how the windows have changed since the last.

use std::cell::RefCell;

use tenon_buffer::Buffer;
use tenon_buffer::buffer::with_current;
use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;
use tenon_lisp::symbol::Variable;

use super::{Rect, Window, selected_frame};

variables! {
    /// Hook run when windows have been made, deleted or resized, or show other buffers.
    /// A buffer's own value is run with each such window of it selected.
    static CONFIGURATION_CHANGE_HOOK: Global("window-configuration-change-hook") = NIL;
    /// Functions called with the frame when a window of it has changed size; a buffer's own, with the window.
    static SIZE_CHANGE_FUNCTIONS: Global("window-size-change-functions") = NIL;
    /// Like `window-size-change-functions', for a window that has come to show another buffer.
    static BUFFER_CHANGE_FUNCTIONS: Global("window-buffer-change-functions") = NIL;
    /// Like `window-size-change-functions', for a window that has become selected or ceased to be.
    static SELECTION_CHANGE_FUNCTIONS: Global("window-selection-change-functions") = NIL;
    /// Like `window-size-change-functions', for a change of size, buffer or selection.
    static STATE_CHANGE_FUNCTIONS: Global("window-state-change-functions") = NIL;
    /// Hook run after `window-state-change-functions'.
    static STATE_CHANGE_HOOK: Global("window-state-change-hook") = NIL;
    /// Functions called with each window before it is drawn, with its buffer current.
    static PRE_REDISPLAY_FUNCTIONS: Global("pre-redisplay-functions") = NIL;
}

#[derive(Clone, PartialEq)]
struct Seen {
    window: Gc<Window>,
    buffer: Gc<Buffer>,
    size: (usize, usize),
    is_selected: bool,
}

per_thread! {
    fn seen() -> RefCell<Vec<Seen>> = RefCell::new(Vec::new());
}

/// Calls the functions in `value`, a hook's, without the global ones that `t` stands for. An error is only logged.
pub(crate) fn call_each(value: Value, arguments: &[Value]) -> Result<()> {
    let functions = if tenon_lisp::eval::is_function(&value) { list![value] } else { value };
    for function in functions.iter().filter(|function| *function != T) {
        if let Err(error) = control::attempt(sym!("error"), || funcall(&function, arguments))? {
            crate::echo::log(&format!("Error during redisplay: {function}: {error}").into())?;
        }
    }
    Ok(())
}

fn global(hook: &Variable) -> Value {
    hook.symbol().default_value().into()
}

fn local(hook: &Variable, buffer: &Buffer) -> Option<Value> {
    buffer.locals.has(&hook.symbol()).then(|| hook.get_in(&buffer.locals))
}

pub(crate) fn announce_changes() -> Result<()> {
    let look = |window: Gc<Window>| {
        let Rect { width, height, .. } = window.body();
        Seen { buffer: window.buffer(), size: (width, height), is_selected: window.is_selected(), window }
    };
    let now: Vec<Seen> = selected_frame().windows().into_iter().map(look).collect();
    let before = seen().replace(now.clone());
    if before != now {
        announce(&before, &now)?;
    }
    for Seen { window, buffer, .. } in now.iter().filter(|seen| seen.window.is_live()) {
        for functions in
            local(&PRE_REDISPLAY_FUNCTIONS, buffer).into_iter().chain(global(&PRE_REDISPLAY_FUNCTIONS).non_nil())
        {
            with_current(buffer, || call_each(functions, &[window.into()]))?;
        }
    }
    Ok(())
}

fn announce(before: &[Seen], now: &[Seen]) -> Result<()> {
    type Differs = fn(&Seen, &Seen) -> bool;
    let hooks: [(&Variable, Differs); 5] = [
        (&BUFFER_CHANGE_FUNCTIONS, |old, new| old.buffer != new.buffer),
        (&SIZE_CHANGE_FUNCTIONS, |old, new| old.buffer != new.buffer || old.size != new.size),
        (&SELECTION_CHANGE_FUNCTIONS, |old, new| old.is_selected != new.is_selected),
        (&STATE_CHANGE_FUNCTIONS, |old, new| old != new),
        (&CONFIGURATION_CHANGE_HOOK, |old, new| old.buffer != new.buffer || old.size != new.size),
    ];
    for (hook, differs) in hooks {
        let has_changed =
            |new: &&Seen| before.iter().find(|old| old.window == new.window).is_none_or(|old| differs(old, new));
        let takes_argument = !std::ptr::eq(hook, &CONFIGURATION_CHANGE_HOOK);
        for Seen { window, buffer, .. } in now.iter().filter(has_changed).filter(|seen| seen.window.is_live()) {
            let Some(functions) = local(hook, buffer) else { continue };
            with_current(buffer, || match takes_argument {
                true => call_each(functions, &[window.into()]),
                false => super::with_selected(window, || call_each(functions, &[])),
            })?;
        }
        if now.iter().any(|new| has_changed(&new)) {
            call_each(global(hook), &Vec::from_iter(takes_argument.then(|| selected_frame().into())))?;
        }
    }
    call_each(global(&STATE_CHANGE_HOOK), &[])
}
