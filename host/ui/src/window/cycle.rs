//! The windows in their cyclic order.

use tenon_buffer::{current, lifecycle};
use tenon_lisp::prelude::*;

use super::frame::{self, Frame, frame_list, minibuffer_window};
use super::{Window, live, selected_frame, selected_window};
use crate::minibuffer::minibuffer_depth;

/// Those of every frame, without the minibuffer's.
pub(super) fn all_windows() -> Vec<Gc<Window>> {
    frame_list().iter().flat_map(|frame| frame.windows()).collect()
}

/// Return the windows in their cyclic order, starting with WINDOW if that is among them.
/// The minibuffer's is there if MINIBUF is t, or is nil and the minibuffer is in use.
/// ALL-FRAMES is nil for the frame of WINDOW, a frame for that one, and t, `visible' or 0 for all.
#[primitive]
fn window_list_1(window: OrNil, minibuf: OrNil, all_frames: OrNil) -> Result<Vec<Gc<Window>>> {
    let first = live(window)?;
    let is_wanted = |window: &Gc<Window>| match all_frames.downcast::<Frame>() {
        _ if window.is_minibuffer() && *minibuf != T && (minibuf.is_true() || minibuffer_depth() == 0) => false,
        Some(frame) => window.frame() == *frame,
        None => [T, sym!("visible"), 0.into()].contains(all_frames) || window.frame() == first.frame(),
    };
    let with_minibuffer = |frame: Gc<Frame>| {
        frame.windows().into_iter().chain((frame == selected_frame()).then(|| minibuffer_window(&NIL)))
    };
    let mut all: Vec<_> = frame_list().into_iter().flat_map(with_minibuffer).collect();
    let start = all.iter().position(|window| *window == first).unwrap_or(0);
    all.rotate_left(start);
    Ok(all.into_iter().filter(is_wanted).collect())
}

/// Return the windows of FRAME, starting with WINDOW, by default its selected one. MINIBUF is as for `window-list-1'.
#[primitive]
fn window_list(frame: OrNil, minibuf: OrNil, window: OrNil) -> Result<Vec<Gc<Window>>> {
    let frame = frame::live(frame)?;
    let first = if window.is_nil() { frame.selected.borrow().clone() } else { live(window)? };
    if first.frame() != frame {
        bail!("Window is on a different frame");
    }
    window_list_1(first.value(), minibuf, frame.value())
}

/// Return the window after WINDOW in the cyclic order. MINIBUF and ALL-FRAMES are as for `window-list-1'.
#[primitive]
fn next_window(window: OrNil, minibuf: OrNil, all_frames: OrNil) -> Result<Gc<Window>> {
    let own = live(window)?;
    Ok(window_list_1(window, minibuf, all_frames)?.into_iter().find(|other| *other != own).unwrap_or(own))
}

/// Return the window before WINDOW in the cyclic order. MINIBUF and ALL-FRAMES are as for `window-list-1'.
#[primitive]
fn previous_window(window: OrNil, minibuf: OrNil, all_frames: OrNil) -> Result<Gc<Window>> {
    window_list_1(window, minibuf, all_frames)?.pop().map_or_else(|| live(window), Ok)
}

/// Return a window that shows BUFFER-OR-NAME, by default the current buffer, or nil. The selected one is preferred.
/// ALL-FRAMES is as for `window-list-1'.
#[primitive]
fn get_buffer_window(buffer_or_name: OrNil, all_frames: OrNil) -> Result<Option<Gc<Window>>> {
    let buffer = if buffer_or_name.is_nil() { Some(current()) } else { lifecycle::get_buffer(buffer_or_name)? };
    let windows = window_list_1(selected_window().value(), &NIL, all_frames)?;
    Ok(windows.into_iter().find(|window| Some(window.buffer()) == buffer))
}
