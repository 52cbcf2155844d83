//! Point, select, scroll and resize with the mouse.

mod borders;
mod selection;
mod wheel;

use tenon_plugin_api::prelude::*;

/// For each terminal parameter, the sequence that turns reports of buttons and drags on or off, in SGR's notation.
const SEQUENCES: [(&str, &str); 2] = [
    ("tty-mode-set-strings", "\x1b[?1000h\x1b[?1002h\x1b[?1006h"),
    ("tty-mode-reset-strings", "\x1b[?1006l\x1b[?1002l\x1b[?1000l"),
];

/// Have the terminal report the mouse. Most terminals keep their own selection on Shift with the buttons.
#[minor_mode(global, group = "mouse")]
fn xterm_mouse_mode(mode: &Mode) -> Result<()> {
    for (parameter, sequence) in SEQUENCES {
        let others: Value =
            mode.call("remove", (sequence, mode.call::<Value>("terminal-parameter", ((), sym(parameter)))?))?;
        let strings = if mode.is_on() { mode.cons(sequence, others) } else { others };
        mode.run("set-terminal-parameter", ((), sym(parameter), strings))?;
    }
    if mode.is_batch()? {
        Ok(())
    } else {
        mode.run("send-string-to-terminal", (SEQUENCES[usize::from(!mode.is_on())].1,))
    }
}

/// Where on the screen an event happened.
struct Spot(Value);

impl Spot {
    fn start(editor: &Editor, event: &Value) -> Result<Spot> {
        editor.call("event-start", (event,)).map(Spot)
    }

    fn end(editor: &Editor, event: &Value) -> Result<Spot> {
        editor.call("event-end", (event,)).map(Spot)
    }

    fn window(&self, editor: &Editor) -> Option<Window> {
        self.0.car().to(editor).ok()
    }

    fn position(&self, editor: &Editor) -> Result<Option<Position>> {
        editor.call("posn-point", (&self.0,))
    }

    /// The column and row on the screen.
    fn cell(&self, editor: &Editor) -> Result<(i64, i64)> {
        let (x, y): (i64, i64) = editor.call("posn-x-y", (&self.0,))?;
        let Some(window) = self.window(editor) else { return Ok((x, y)) };
        let edges: Value = editor.call("window-edges", (window, self.position(editor)?.is_some()))?;
        Ok((x + edges.nth(0).to::<i64>(editor)?, y + edges.nth(1).to::<i64>(editor)?))
    }

    fn select_window(&self, editor: &Editor) -> Result<Window> {
        let window = self.window(editor).map_or_else(|| editor.selected_window(), Ok)?;
        if window.is_minibuffer(editor)? && !editor.call::<bool>("minibuffer-window-active-p", (&window,))? {
            return Err(Error::user("Minibuffer window is not active"));
        }
        editor.run_hook("mouse-leave-buffer-hook")?;
        window.select(editor).map(|()| window)
    }
}

/// Run before a command of the mouse selects a window.
#[hook]
static MOUSE_LEAVE_BUFFER_HOOK: Hook = Hook::new();

/// Calls `moved` for each motion of the mouse, and returns the first other event.
fn track(editor: &Editor, mut moved: impl FnMut(Spot) -> Result<()>) -> Result<Value> {
    editor.with_binding("track-mouse", true, || {
        loop {
            let event: Value = editor.call("read-event", ())?;
            if !event.car().is_symbol("mouse-movement") {
                return Ok(event);
            }
            moved(Spot::start(editor, &event)?)?;
        }
    })
}
