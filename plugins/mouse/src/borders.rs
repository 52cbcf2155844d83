//! The mouse on mode lines and on the borders between windows.

use tenon_plugin_api::prelude::*;

use crate::{Spot, track};

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Bottom,
    Right,
}

fn drag(editor: &Editor, event: &Value, edge: Edge) -> Result<()> {
    let Some(window) = Spot::start(editor, event)?.window(editor) else { return Ok(()) };
    let follow = |spot: Spot| {
        let ((x, y), edges) = (spot.cell(editor)?, editor.call::<Value>("window-edges", (&window,))?);
        let (wanted, index) = if edge == Edge::Right { (x, 2) } else { (y, 3) };
        let delta = wanted + 1 - edges.nth(index).to::<i64>(editor)?;
        // The edges of the frame stay where they are.
        editor
            .attempt("user-error", || editor.run("adjust-window-trailing-edge", (&window, delta, edge == Edge::Right)))
            .map(drop)
    };
    let release = track(editor, follow)?;
    if release.car().is_symbol("drag-mouse-1") {
        follow(Spot::end(editor, &release)?)
    } else {
        editor.unread(KeySequence(vec![release]))
    }
}

/// Move the mode line that START-EVENT is on with the mouse.
#[command(interactive = "e", keys = ["<mode-line> <down-mouse-1>"])]
fn mouse_drag_mode_line(editor: &Editor, start_event: Value) -> Result<()> {
    drag(editor, &start_event, Edge::Bottom)
}

/// Move the border that START-EVENT is on with the mouse.
#[command(interactive = "e", keys = ["<vertical-line> <down-mouse-1>"])]
fn mouse_drag_vertical_line(editor: &Editor, start_event: Value) -> Result<()> {
    drag(editor, &start_event, Edge::Right)
}

/// Select the window that CLICK is on.
#[command(interactive = "e", keys = ["<mode-line> <mouse-1>", "<header-line> <mouse-1>", "<vertical-line> <mouse-1>"])]
fn mouse_select_window(editor: &Editor, click: Value) -> Result<()> {
    Spot::start(editor, &click)?.select_window(editor).map(drop)
}

/// Make the window that CLICK is on fill the frame.
#[command(interactive = "e", keys = ["<mode-line> <mouse-2>"])]
fn mouse_delete_other_windows(editor: &Editor, click: Value) -> Result<()> {
    editor.run("delete-other-windows", (Spot::start(editor, &click)?.window(editor),))
}

/// Delete the window that CLICK is on, unless it is the only one.
#[command(interactive = "e", keys = ["<mode-line> <mouse-3>"])]
fn mouse_delete_window(editor: &Editor, click: Value) -> Result<()> {
    if editor.call("one-window-p", (true,))? {
        Ok(())
    } else {
        editor.run("delete-window", (Spot::start(editor, &click)?.window(editor),))
    }
}

/// Split the window that CLICK is on at its column.
#[command(interactive = "e", keys = ["<mode-line> C-<mouse-2>"])]
fn mouse_split_window_horizontally(editor: &Editor, click: Value) -> Result<()> {
    let spot = Spot::start(editor, &click)?;
    editor.run("split-window-right", (spot.0.nth(2).car().to::<i64>(editor)? + 1, spot.select_window(editor)?))
}

/// Split the window that CLICK is on at its row.
#[command(interactive = "e", keys = ["<vertical-line> C-<mouse-2>"])]
fn mouse_split_window_vertically(editor: &Editor, click: Value) -> Result<()> {
    let spot = Spot::start(editor, &click)?;
    editor.run("split-window-below", (spot.0.nth(2).cdr().to::<i64>(editor)? + 1, spot.select_window(editor)?))
}
