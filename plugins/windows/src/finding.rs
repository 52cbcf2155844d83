//! Finding and selecting another window.

use tenon_plugin_api::prelude::*;

use crate::tree::{Axis, Node, Side, live, those, valid, windows_of};

/// Select the window COUNT places on from the selected one. ALL-FRAMES is as for `next-window'.
/// Windows with the parameter `no-other-window' are passed over.
#[command(interactive = "p\ni\np", keys = ["C-x o"])]
fn other_window(editor: &Editor, count: i64, all_frames: Option<Value>, interactive: Flag) -> Result<()> {
    let selected = editor.selected_window()?;
    let custom = selected.steering(editor, "other-window")?;
    if editor.call("functionp", (&custom,))? {
        return editor.funcall(&custom, (count, all_frames));
    }
    let all: Vec<Window> = editor.call("window-list-1", ((), (), all_frames))?;
    let ring = those(all, |window| Ok(*window == selected || window.steering(editor, "no-other-window")?.is_nil()))?;
    if ring.len() < 2 && interactive {
        editor.message("No other window to select")?;
    }
    ring.get(count.rem_euclid(ring.len().max(1) as i64) as usize).unwrap_or(&selected).select(editor)
}

/// Return the window with the highest `rank` among those that the flags of `get-lru-window` allow.
fn best<R: Ord>(
    editor: &Editor,
    frames: Option<Value>,
    [dedicated, not_selected, no_other]: [bool; 3],
    rank: impl Fn(&Window) -> Result<R>,
) -> Result<Option<Window>> {
    let selected = editor.selected_window()?;
    let allowed = those(windows_of(editor, frames)?, |window| {
        Ok((dedicated || window.dedication(editor)?.is_nil())
            && !(not_selected && *window == selected)
            && !(no_other && window.steering(editor, "no-other-window")?.is_true()))
    })?;
    let ranked = allowed.into_iter().rev().map(|window| Ok((rank(&window)?, window))).collect::<Result<Vec<_>>>()?;
    Ok(ranked.into_iter().max_by(|a, b| a.0.cmp(&b.0)).map(|(_, window)| window))
}

/// Return the window that was used longest ago, preferring one of full width. ALL-FRAMES is as for `next-window'.
/// DEDICATED allows dedicated windows, NOT-SELECTED bars the selected one, and NO-OTHER those `other-window' skips.
#[function]
fn get_lru_window(
    editor: &Editor,
    all_frames: Option<Value>,
    dedicated: Flag,
    not_selected: Flag,
    no_other: Flag,
) -> Result<Option<Window>> {
    best(editor, all_frames, [dedicated, not_selected, no_other], |window| {
        let is_preferred = *window != editor.selected_window()? && editor.call("window-full-width-p", (window,))?;
        Ok((is_preferred, -editor.call::<i64>("window-use-time", (window,))?))
    })
}

/// Return the window that was used last. ALL-FRAMES, DEDICATED, NOT-SELECTED and NO-OTHER are as for `get-lru-window'.
#[function]
fn get_mru_window(
    editor: &Editor,
    all_frames: Option<Value>,
    dedicated: Flag,
    not_selected: Flag,
    no_other: Flag,
) -> Result<Option<Window>> {
    best(editor, all_frames, [dedicated, not_selected, no_other], |window| {
        editor.call::<i64>("window-use-time", (window,))
    })
}

/// Return the largest window. ALL-FRAMES, DEDICATED, NOT-SELECTED and NO-OTHER are as for `get-lru-window'.
#[function]
fn get_largest_window(
    editor: &Editor,
    all_frames: Option<Value>,
    dedicated: Flag,
    not_selected: Flag,
    no_other: Flag,
) -> Result<Option<Window>> {
    best(editor, all_frames, [dedicated, not_selected, no_other], |window| {
        Ok(window.size(editor, Axis::Down)? * window.size(editor, Axis::Across)?)
    })
}

/// Return the window that is in DIRECTION from point in WINDOW: `above', `below', `left' or `right'.
/// IGNORE allows those that `other-window' skips. A positive SIGN looks from the top or left edge, and a negative one
/// from the other. WRAP goes round the frame. MINIBUF t allows an idle minibuffer, and any other non-nil value none.
#[function]
pub fn window_in_direction(
    editor: &Editor,
    direction: Value,
    window: Option<Window>,
    ignore: Flag,
    sign: Option<i64>,
    wrap: Flag,
    minibuf: Option<Value>,
) -> Result<Option<Window>> {
    let (side, window) = (Side::parse(editor, &direction)?, live(editor, window)?);
    let (axis, cross) = (side.axis(), side.axis().other());
    let (own, breadth) = (window.span(editor, axis)?, window.span(editor, cross)?);
    let cursor: Value = editor.call("pos-visible-in-window-p", ((), &window, true))?;
    let line = match sign {
        Some(1..) => breadth.start,
        Some(..=-1) => breadth.end - 1,
        _ => breadth.start + cursor.nth(usize::from(cross == Axis::Down)).as_integer().unwrap_or(0),
    };
    let mut found = Vec::new();
    for other in editor.call::<Vec<Window>>("window-list", (window.frame(editor)?, minibuf))? {
        let (span, across) = (other.span(editor, axis)?, other.span(editor, cross)?);
        let gap = if side.is_before() { own.start - span.end } else { span.start - own.end };
        let is_allowed = other != window && (ignore || other.steering(editor, "no-other-window")?.is_nil());
        if is_allowed && across.start < breadth.end && breadth.start < across.end && (gap >= 0 || wrap) {
            found.push(((gap < 0, !across.contains(&line), gap), other));
        }
    }
    Ok(found.into_iter().min_by_key(|(rank, _)| *rank).map(|(_, window)| window))
}

/// Return t if WINDOW touches SIDE of its frame: `left', `top', `right' or by default `bottom'.
#[function]
pub fn window_at_side_p(editor: &Editor, window: Option<Window>, side: Option<Value>) -> Result<bool> {
    let (window, side) = (valid(editor, window)?, side.map_or(Ok(Side::Below), |side| Side::parse(editor, &side))?);
    let (own, all) = (window.span(editor, side.axis())?, window.root(editor)?.span(editor, side.axis())?);
    Ok(if side.is_before() { own.start == all.start } else { own.end == all.end })
}

/// Return the windows of FRAME that touch its SIDE, as `window-at-side-p' takes it.
#[function]
fn window_at_side_list(editor: &Editor, frame: Option<Value>, side: Option<Value>) -> Result<Vec<Window>> {
    let all = editor.call::<Window>("frame-root-window", (frame,))?.leaves(editor)?;
    those(all, |window| window_at_side_p(editor, Some(window.clone()), side.clone()))
}

/// Return the first window of FRAME whose PARAMETER is not nil, or if VALUE is given is `eq' to that.
#[function]
fn window_with_parameter(
    editor: &Editor,
    parameter: Value,
    value: Option<Value>,
    frame: Option<Value>,
    _any: Flag,
    _minibuf: Flag,
) -> Result<Option<Window>> {
    let matching = those(editor.call::<Window>("frame-root-window", (frame,))?.leaves(editor)?, |window| {
        let own: Value = editor.call("window-parameter", (window, &parameter))?;
        Ok(value.as_ref().map_or(own.is_true(), |value| own == *value))
    })?;
    Ok(matching.into_iter().next())
}
