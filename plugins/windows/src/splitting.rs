//! Making and deleting windows.

use tenon_plugin_api::prelude::*;

use crate::resizing::{Limits, least};
use crate::tree::{Axis, Node, Side, buffer_of, live, those, valid, windows_of};

/// t gives the two halves of a split window a parent of their own, so that they only trade room with each other.
#[option(group = "windows")]
static WINDOW_COMBINATION_LIMIT: Variable<Value> = Variable::new("'window-size");

/// t evens out a window's siblings whenever it is split or deleted.
#[option(group = "windows")]
static WINDOW_COMBINATION_RESIZE: Variable<Value> = Variable::new("nil");

/// The fewest rows of a window that `split-window-sensibly' splits one above the other, or nil for never.
#[option(group = "windows")]
static SPLIT_HEIGHT_THRESHOLD: Variable<Option<i64>> = Variable::new(Some(80));

/// The fewest columns of a window that `split-window-sensibly' splits side by side, or nil for never.
#[option(group = "windows")]
static SPLIT_WIDTH_THRESHOLD: Variable<Option<i64>> = Variable::new(Some(160));

fn even_out(editor: &Editor, parent: Option<Window>) -> Result<()> {
    match parent {
        Some(parent)
            if WINDOW_COMBINATION_RESIZE.get(editor)?.is_symbol("t")
                && editor.call("window-valid-p", (&parent,))? =>
        {
            crate::fitting::balance(editor, &parent)
        }
        _ => Ok(()),
    }
}

/// Split WINDOW, and return the new window, which is on SIDE: `below' by default, `above', `left' or `right'.
/// A positive SIZE is what WINDOW keeps, and a negative one what the new window gets; by default each has half.
#[function]
pub fn split_window(
    editor: &Editor,
    window: Option<Window>,
    size: Option<i64>,
    side: Option<Value>,
    _pixelwise: Flag,
) -> Result<Window> {
    let window = valid(editor, window)?;
    let custom = window.steering(editor, "split-window")?;
    if editor.call("functionp", (&custom,))? {
        return editor.funcall(&custom, (window, size, side));
    }
    if window.is_minibuffer(editor)? {
        return Err(Error::new("Attempt to split minibuffer window"));
    }
    if custom.is_nil() && window.steering(editor, "window-side")?.is_true() {
        return Err(Error::new("Cannot split side window or parent of side window"));
    }
    split(editor, &window, size, side.map_or(Side::Below, |side| Side::named(&side).unwrap_or(Side::Right)))
}

pub fn split(editor: &Editor, window: &Window, size: Option<i64>, side: Side) -> Result<Window> {
    let (axis, limits) = (side.axis(), if size.is_some() { Limits::Bare } else { Limits::Usual });
    let total = window.size(editor, axis)?;
    let new_size = size.map_or(total / 2, |size| if size < 0 { -size } else { total - size });
    let model = window.leaves(editor)?.into_iter().next().unwrap_or_else(|| window.clone());
    if new_size < least(editor, &model, axis, limits)? || total - new_size < least(editor, window, axis, limits)? {
        return Err(Error::new(format!("Window {} too small for splitting", editor.print(window)?)));
    }
    // The main windows stay in a parent of their own, apart from the side windows.
    let siblings = window.parent(editor)?.map_or(Ok(Vec::new()), |parent| parent.children(editor))?;
    let is_main = !window.is_side(editor)? && !those(siblings, |sibling| sibling.is_side(editor))?.is_empty();
    let nest = is_main || WINDOW_COMBINATION_LIMIT.get(editor)?.is_symbol("t");
    let new: Window = editor.call("split-window-internal", (window, new_size, sym(side.name()), nest))?;
    if nest {
        editor.run("set-window-combination-limit", (new.parent(editor)?, true))?;
    }
    even_out(editor, new.parent(editor)?.filter(|_| size.is_none()))?;
    Ok(new)
}

fn split_toward(editor: &Editor, size: Prefix, window: Option<Window>, side: Side) -> Result<Window> {
    let window = valid(editor, window)?;
    let new: Window =
        editor.call("split-window", (&window, size.is_given().then(|| size.count()), sym(side.name())))?;
    new.set_parameter(editor, "quit-restore", window.parameter::<Value>(editor, "quit-restore")?)?;
    Ok(new)
}

/// Split WINDOW-TO-SPLIT, by default the selected window, and return the lower half. SIZE is as for `split-window'.
#[command(interactive = "P", keys = ["C-x 2"], aliases = ["split-window-vertically"])]
fn split_window_below(editor: &Editor, size: Prefix, window_to_split: Option<Window>) -> Result<Window> {
    split_toward(editor, size, window_to_split, Side::Below)
}

/// Split WINDOW-TO-SPLIT, by default the selected window, and return the right half. SIZE is as for `split-window'.
#[command(interactive = "P", keys = ["C-x 3"], aliases = ["split-window-horizontally"])]
fn split_window_right(editor: &Editor, size: Prefix, window_to_split: Option<Window>) -> Result<Window> {
    split_toward(editor, size, window_to_split, Side::Right)
}

/// Make a window below all the others. SIZE is as for `split-window'.
#[command(interactive = "P", keys = ["2"], map = "window-prefix-map")]
fn split_root_window_below(editor: &Editor, size: Prefix) -> Result<Window> {
    split_window_below(editor, size, editor.call("window-main-window", ())?)
}

/// Make a window to the right of all the others. SIZE is as for `split-window'.
#[command(interactive = "P", keys = ["3"], map = "window-prefix-map")]
fn split_root_window_right(editor: &Editor, size: Prefix) -> Result<Window> {
    split_window_right(editor, size, editor.call("window-main-window", ())?)
}

fn is_splittable(editor: &Editor, window: &Window, axis: Axis, threshold: Option<i64>) -> Result<bool> {
    let Some(threshold) = threshold else { return Ok(false) };
    let needed = threshold.max(2 * least(editor, window, axis, Limits::Usual)?);
    Ok(window.is_live(editor)? && !window.is_side(editor)? && window.size(editor, axis)? >= needed)
}

/// Return t if WINDOW is tall enough for `split-window-sensibly', or with HORIZONTAL wide enough.
#[function]
fn window_splittable_p(editor: &Editor, window: Window, horizontal: Flag) -> Result<bool> {
    let threshold = if horizontal { &SPLIT_WIDTH_THRESHOLD } else { &SPLIT_HEIGHT_THRESHOLD };
    is_splittable(editor, &window, Axis::of(horizontal), threshold.get(editor)?)
}

/// Split WINDOW if it is large enough, or is the only one that is not dedicated. Return the new window, or nil.
/// See `split-height-threshold' and `split-width-threshold'.
#[function]
fn split_window_sensibly(editor: &Editor, window: Option<Window>) -> Result<Option<Window>> {
    let window = live(editor, window)?;
    let rivals =
        those(
            window.root(editor)?.leaves(editor)?,
            |other| Ok(*other != window && other.dedication(editor)?.is_nil()),
        )?;
    let command = if window_splittable_p(editor, window.clone(), false)? {
        "split-window-below"
    } else if window_splittable_p(editor, window.clone(), true)? {
        "split-window-right"
    } else if rivals.is_empty() && is_splittable(editor, &window, Axis::Down, Some(0))? {
        "split-window-below"
    } else {
        return Ok(None);
    };
    editor.with_window(&window, || editor.call(command, ()))
}

/// Return t if WINDOW can be deleted, `frame' if its frame can be instead, and otherwise nil.
#[function]
pub fn window_deletable_p(editor: &Editor, window: Option<Window>) -> Result<Value> {
    let window = valid(editor, window)?;
    if window == window.root(editor)? && editor.call::<Value>("frame-list", ())?.cdr().is_true() {
        return Ok(editor.symbol("frame"));
    }
    Ok((window.parent(editor)?.is_some() && window != crate::sides::main_of(editor, window.root(editor)?)?)
        .into_lisp(editor))
}

/// Delete WINDOW, by default the selected one, and give its room to a neighbour.
#[command(keys = ["C-x 0"])]
pub fn delete_window(editor: &Editor, window: Option<Window>) -> Result<()> {
    let window = valid(editor, window)?;
    let custom = window.steering(editor, "delete-window")?;
    if editor.call("functionp", (&custom,))? {
        return editor.funcall(&custom, (window,));
    }
    let parent = window.parent(editor)?;
    if parent.is_some() && window == crate::sides::main_of(editor, window.root(editor)?)? {
        return Err(Error::new(format!(
            "Attempt to delete main window of frame {}",
            editor.print(window.frame(editor)?)?
        )));
    }
    let selected = editor.selected_window()?;
    editor.run("delete-window-internal", (window,))?;
    if !selected.is_live(editor)? {
        editor.selected_window()?.select(editor)?;
    }
    even_out(editor, parent)
}

/// Make WINDOW, by default the selected one, fill its frame.
/// Windows with the parameter `no-delete-other-windows' stay.
#[command(interactive = "i\np", keys = ["C-x 1"])]
fn delete_other_windows(editor: &Editor, window: Option<Window>, interactive: Flag) -> Result<()> {
    let window = valid(editor, window)?;
    let custom = window.steering(editor, "delete-other-windows")?;
    if editor.call("functionp", (&custom,))? {
        return editor.funcall(&custom, (window,));
    }
    if window.is_minibuffer(editor)? {
        return Err(Error::new("Can't expand minibuffer to full frame"));
    }
    if custom.is_nil() && window.steering(editor, "window-side")?.is_true() {
        return Err(Error::new("Cannot make side window the only window"));
    }
    let (kept, selected) = (window.leaves(editor)?, editor.selected_window()?);
    let doomed = those(window.root(editor)?.leaves(editor)?, |other| {
        Ok(!kept.contains(other) && other.steering(editor, "no-delete-other-windows")?.is_nil())
    })?;
    if doomed.is_empty() && interactive {
        editor.message("No other windows to delete")?;
    }
    doomed.iter().try_for_each(|other| editor.run("delete-window-internal", (other,)))?;
    if doomed.contains(&selected) { editor.selected_window()?.select(editor) } else { Ok(()) }
}

/// Delete the windows above and below WINDOW that have its columns.
#[command]
fn delete_other_windows_vertically(editor: &Editor, window: Option<Window>) -> Result<()> {
    let window = live(editor, window)?;
    let columns = window.span(editor, Axis::Across)?;
    let doomed =
        those(editor.windows()?, |other| Ok(*other != window && other.span(editor, Axis::Across)? == columns))?;
    doomed.into_iter().try_for_each(|other| delete_window(editor, Some(other)))
}

/// Delete the windows that show BUFFER-OR-NAME, on all frames or with FRAME t on the selected one.
/// One that cannot be deleted shows another buffer.
#[command(interactive = "bDelete windows on (buffer): ", keys = ["0"], map = "window-prefix-map")]
fn delete_windows_on(editor: &Editor, buffer_or_name: Option<Value>, frame: Option<Value>) -> Result<()> {
    let buffer = buffer_of(editor, buffer_or_name)?;
    let frames = frame.map_or(Some(editor.symbol("t")), |frame| Some(frame).filter(|frame| !frame.is_symbol("t")));
    for window in those(windows_of(editor, frames)?, |window| Ok(window.buffer(editor)? == buffer))? {
        if window_deletable_p(editor, Some(window.clone()))?.is_symbol("t") {
            delete_window(editor, Some(window))?;
        } else {
            crate::history::vacate(editor, &window, Some(editor.symbol("bury")))?;
        }
    }
    Ok(())
}
