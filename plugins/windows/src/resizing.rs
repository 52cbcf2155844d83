//! Moving the edges between windows.

use tenon_plugin_api::prelude::*;

use crate::tree::{Axis, Node, live, valid};

/// The fewest rows that a window is given, with its mode line.
#[option(group = "windows")]
pub static WINDOW_MIN_HEIGHT: Variable<i64> = Variable::new(4);

/// The fewest columns that a window is given.
#[option(group = "windows")]
pub static WINDOW_MIN_WIDTH: Variable<i64> = Variable::new(10);

/// Non-nil keeps windows that show this buffer from being resized: `height' or `width' for only that.
#[variable(local)]
static WINDOW_SIZE_FIXED: Variable<Value> = Variable::new("nil");

/// Which least sizes hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Limits {
    /// The user's options, and fixed sizes.
    Usual,
    /// Only what a window cannot do without.
    Bare,
}

impl Limits {
    fn of(ignore: &Option<Value>) -> Limits {
        if ignore.as_ref().is_some_and(|ignore| !ignore.is_symbol("preserved")) { Limits::Bare } else { Limits::Usual }
    }
}

/// Return non-nil if the height of WINDOW is fixed, or with HORIZONTAL its width.
#[function]
pub fn window_size_fixed_p(editor: &Editor, window: Option<Window>, horizontal: Flag, _ignore: Flag) -> Result<bool> {
    let is_fixed = |leaf: &Window| {
        let fixed: Value = leaf.buffer(editor)?.get(editor, "window-size-fixed")?;
        Ok(fixed.is_true() && !fixed.is_symbol(if horizontal { "height" } else { "width" }))
    };
    valid(editor, window)?
        .leaves(editor)?
        .iter()
        .try_fold(true, |all, leaf| is_fixed(leaf).map(|fixed: bool| all && fixed))
}

/// Have WINDOW keep its height, or with HORIZONTAL its width, where other windows can change instead.
/// That lasts while it shows its buffer; PRESERVE nil ends it.
#[function]
pub fn window_preserve_size(editor: &Editor, window: Option<Window>, horizontal: Flag, preserve: Flag) -> Result<()> {
    let window = live(editor, window)?;
    let size = preserve.then(|| window.size(editor, Axis::of(horizontal))).transpose()?;
    let other = window_preserved_size(editor, Some(window.clone()), !horizontal)?;
    let (width, height) = if horizontal { (size, other) } else { (other, size) };
    window.set_parameter(editor, "window-preserved-size", editor.list((window.buffer(editor)?, width, height)))
}

/// Return the height that `window-preserve-size' keeps for WINDOW, or with HORIZONTAL the width; or nil.
#[function]
pub fn window_preserved_size(editor: &Editor, window: Option<Window>, horizontal: Flag) -> Result<Option<i64>> {
    let window = valid(editor, window)?;
    let kept: Value = window.parameter(editor, "window-preserved-size")?;
    let applies = kept.car() == editor.call("window-buffer", (window,))?;
    Ok(kept.nth(if horizontal { 1 } else { 2 }).as_integer().filter(|_| applies))
}

pub fn least(editor: &Editor, window: &Window, axis: Axis, limits: Limits) -> Result<i64> {
    if !window.is_live(editor)? {
        let sizes = window
            .children(editor)?
            .iter()
            .map(|child| least(editor, child, axis, limits))
            .collect::<Result<Vec<_>>>()?;
        return Ok(if window.runs(editor, axis)? { sizes.iter().sum() } else { sizes.into_iter().max().unwrap_or(1) });
    }
    let (bare, option) = match axis {
        Axis::Down => (1 + window.size(editor, axis)? - window.height(editor)? as i64, &WINDOW_MIN_HEIGHT),
        Axis::Across => (2, &WINDOW_MIN_WIDTH),
    };
    match limits {
        Limits::Bare => Ok(bare),
        _ if window_size_fixed_p(editor, Some(window.clone()), axis == Axis::Across, false)? => {
            window.size(editor, axis)
        }
        _ => Ok(option.get(editor)?.clamp(bare, i32::MAX.into())),
    }
}

/// The children of a window, along the axis in which they follow each other.
struct Row {
    parent: Window,
    /// That of the child that the row was found from.
    index: usize,
    sizes: Vec<i64>,
    /// How much each can give up.
    spare: Vec<i64>,
    is_fixed: Vec<bool>,
    is_preserved: Vec<bool>,
}

impl Row {
    /// The nearest row along `axis` that `window` is in.
    fn around(editor: &Editor, window: &Window, axis: Axis, limits: Limits) -> Result<Option<Row>> {
        let Some(parent) = window.parent(editor)? else { return Ok(None) };
        if !parent.runs(editor, axis)? {
            return Row::around(editor, &parent, axis, limits);
        }
        let children = parent.children(editor)?;
        let index = children.iter().position(|child| child == window).unwrap_or(0);
        let mut row =
            Row { parent, index, sizes: Vec::new(), spare: Vec::new(), is_fixed: Vec::new(), is_preserved: Vec::new() };
        for child in children {
            let size = child.size(editor, axis)?;
            row.sizes.push(size);
            row.is_preserved.push(window_preserved_size(editor, Some(child.clone()), axis == Axis::Across)?.is_some());
            row.spare.push((size - least(editor, &child, axis, limits)?).max(0));
            row.is_fixed.push(
                limits == Limits::Usual && window_size_fixed_p(editor, Some(child), axis == Axis::Across, false)?,
            );
        }
        Ok(Some(row))
    }

    /// The siblings that can change: those after the child, then those before; nearest first, preserved last.
    fn others(&self) -> Vec<usize> {
        let mut others: Vec<usize> = (self.index + 1..self.sizes.len())
            .chain((0..self.index).rev())
            .filter(|&index| !self.is_fixed[index])
            .collect();
        others.sort_by_key(|&index| self.is_preserved[index]);
        others
    }
}

/// Moves up to `amount` from the `givers`, in order, to the `taker`, and says how much that was.
fn transfer(
    sizes: &mut [i64],
    spare: &[i64],
    givers: impl IntoIterator<Item = usize>,
    taker: usize,
    amount: i64,
) -> i64 {
    let mut moved = 0;
    for giver in givers {
        let part = spare[giver].min(amount - moved);
        sizes[giver] -= part;
        moved += part;
    }
    sizes[taker] += moved;
    moved
}

/// As much of `delta` as `window` can be resized by.
pub fn possible(editor: &Editor, window: &Window, delta: i64, axis: Axis, limits: Limits) -> Result<i64> {
    let Some(row) = Row::around(editor, window, axis, limits)?.filter(|row| !row.is_fixed[row.index]) else {
        return Ok(0);
    };
    if delta < 0 {
        return Ok(if row.others().is_empty() { 0 } else { delta.max(-row.spare[row.index]) });
    }
    let near = row.others().iter().map(|&index| row.spare[index]).sum::<i64>().min(delta);
    Ok(near + possible(editor, &row.parent, delta - near, axis, limits)?)
}

/// Resizes `window` by as much of `delta` as it can.
pub fn resize(editor: &Editor, window: &Window, delta: i64, axis: Axis, limits: Limits) -> Result<()> {
    let delta = possible(editor, window, delta, axis, limits)?;
    let Some(mut row) = Row::around(editor, window, axis, limits)?.filter(|_| delta != 0) else { return Ok(()) };
    let others = row.others();
    match others.first() {
        Some(&taker) if delta < 0 => drop(transfer(&mut row.sizes, &row.spare, [row.index], taker, -delta)),
        _ => {
            let lacking = delta - transfer(&mut row.sizes, &row.spare, others, row.index, delta);
            resize(editor, &row.parent, lacking, axis, limits)?;
            row.sizes[row.index] += lacking;
        }
    }
    editor.run("set-window-child-sizes", (row.parent, row.sizes))
}

pub fn set_size(editor: &Editor, window: &Window, size: i64, axis: Axis) -> Result<()> {
    resize(editor, window, size - window.size(editor, axis)?, axis, Limits::Bare)
}

/// Return the fewest rows that WINDOW can have, or with HORIZONTAL columns. IGNORE sets the user's limits aside.
#[function]
fn window_min_size(
    editor: &Editor,
    window: Option<Window>,
    horizontal: Flag,
    ignore: Option<Value>,
    _pixelwise: Flag,
) -> Result<i64> {
    least(editor, &valid(editor, window)?, Axis::of(horizontal), Limits::of(&ignore))
}

/// Return as much of DELTA as WINDOW can be resized by. HORIZONTAL and IGNORE are as for `window-resize'.
#[function]
fn window_resizable(
    editor: &Editor,
    window: Value,
    delta: i64,
    horizontal: Flag,
    ignore: Option<Value>,
    _pixelwise: Flag,
) -> Result<i64> {
    possible(editor, &valid(editor, window)?, delta, Axis::of(horizontal), Limits::of(&ignore))
}

/// Return t if WINDOW can be resized by DELTA. HORIZONTAL and IGNORE are as for `window-resize'.
#[function]
fn window_resizable_p(
    editor: &Editor,
    window: Value,
    delta: i64,
    horizontal: Flag,
    ignore: Option<Value>,
    pixelwise: Flag,
) -> Result<bool> {
    Ok(window_resizable(editor, window, delta, horizontal, ignore, pixelwise)? == delta)
}

/// Return how many rows WINDOW can grow by. HORIZONTAL and IGNORE are as for `window-resize'.
#[function]
fn window_max_delta(
    editor: &Editor,
    window: Option<Value>,
    horizontal: Flag,
    ignore: Option<Value>,
    _rest: &[Value],
) -> Result<i64> {
    window_resizable(editor, window.unwrap_or_default(), i32::MAX.into(), horizontal, ignore, false)
}

/// Return how many rows WINDOW can shrink by. HORIZONTAL and IGNORE are as for `window-resize'.
#[function]
fn window_min_delta(
    editor: &Editor,
    window: Option<Value>,
    horizontal: Flag,
    ignore: Option<Value>,
    _rest: &[Value],
) -> Result<i64> {
    Ok(-window_resizable(editor, window.unwrap_or_default(), i32::MIN.into(), horizontal, ignore, false)?)
}

/// Make WINDOW DELTA rows taller, or with HORIZONTAL that many columns wider, and return t.
/// IGNORE sets aside fixed sizes, `window-min-height' and `window-min-width'.
#[function]
fn window_resize(
    editor: &Editor,
    window: Value,
    delta: i64,
    horizontal: Flag,
    ignore: Option<Value>,
    _pixelwise: Flag,
) -> Result<bool> {
    let (window, axis, limits) = (valid(editor, window)?, Axis::of(horizontal), Limits::of(&ignore));
    if window.is_minibuffer(editor)? && !horizontal {
        editor.run("set-minibuffer-window-height", ((window.size(editor, axis)? + delta).max(1),))?;
    } else if window.parent(editor)?.is_none() {
        return Err(Error::new("Cannot resize the root window of a frame"));
    } else if possible(editor, &window, delta, axis, limits)? != delta {
        return Err(Error::new(format!("Cannot resize window {}", editor.print(window)?)));
    }
    resize(editor, &window, delta, axis, limits).map(|()| true)
}

/// Move the bottom edge of WINDOW down by as much of DELTA as it can, or with HORIZONTAL its right edge to the right.
#[function]
fn adjust_window_trailing_edge(
    editor: &Editor,
    window: Value,
    delta: i64,
    horizontal: Flag,
    _pixelwise: Flag,
) -> Result<()> {
    let Some(mut row) = Row::around(editor, &valid(editor, window)?, Axis::of(horizontal), Limits::Usual)? else {
        return Err(Error::user(if horizontal {
            "No window on the right of this one"
        } else {
            "No window below this one"
        }));
    };
    let (edge, count) = (row.index, row.sizes.len());
    if edge + 1 == count {
        return adjust_window_trailing_edge(editor, row.parent.into_lisp(editor), delta, horizontal, false);
    }
    if delta > 0 {
        transfer(&mut row.sizes, &row.spare, edge + 1..count, edge, delta);
    } else {
        transfer(&mut row.sizes, &row.spare, (0..=edge).rev(), edge + 1, -delta);
    }
    editor.run("set-window-child-sizes", (row.parent, row.sizes, edge))
}

/// Make the selected window DELTA rows taller, or with HORIZONTAL that many columns wider.
#[command(interactive = "p", keys = ["C-x ^"])]
fn enlarge_window(editor: &Editor, delta: i64, horizontal: Flag) -> Result<()> {
    let (window, axis) = (editor.selected_window()?, Axis::of(horizontal));
    if window.is_minibuffer(editor)? {
        return window_resize(editor, Value::NIL, delta, horizontal, None, false).map(drop);
    }
    if delta != 0 && possible(editor, &window, delta, axis, Limits::Usual)? == 0 && editor.is_called_interactively()? {
        return Err(Error::user(format!("Cannot {} selected window", if delta > 0 { "enlarge" } else { "shrink" })));
    }
    resize(editor, &window, delta, axis, Limits::Usual)
}

/// Make the selected window DELTA rows shorter, or with HORIZONTAL that many columns narrower.
#[command(interactive = "p")]
fn shrink_window(editor: &Editor, delta: i64, horizontal: Flag) -> Result<()> {
    enlarge_window(editor, -delta, horizontal)
}

/// Make the selected window DELTA columns wider.
#[command(interactive = "p", keys = ["C-x }"])]
fn enlarge_window_horizontally(editor: &Editor, delta: i64) -> Result<()> {
    enlarge_window(editor, delta, true)
}

/// Make the selected window DELTA columns narrower.
#[command(interactive = "p", keys = ["C-x {"])]
fn shrink_window_horizontally(editor: &Editor, delta: i64) -> Result<()> {
    enlarge_window(editor, -delta, true)
}

fn resize_fully(editor: &Editor, window: Option<Window>, delta: i32) -> Result<()> {
    let window = live(editor, window)?;
    [Axis::Down, Axis::Across]
        .into_iter()
        .try_for_each(|axis| resize(editor, &window, delta.into(), axis, Limits::Usual))
}

/// Make WINDOW as large as it can be without deleting another.
#[command]
fn maximize_window(editor: &Editor, window: Option<Window>) -> Result<()> {
    resize_fully(editor, window, i32::MAX)
}

/// Make WINDOW as small as it may be.
#[command]
fn minimize_window(editor: &Editor, window: Option<Window>) -> Result<()> {
    resize_fully(editor, window, i32::MIN)
}

#[cfg(test)]
mod tests {
    #[test]
    fn room_is_taken_in_order_and_only_as_far_as_it_is_spare() {
        let mut sizes = [10, 6, 8];
        assert_eq!(super::transfer(&mut sizes, &[6, 2, 4], [1, 2], 0, 3), 3);
        assert_eq!(sizes, [13, 4, 7]);
        assert_eq!(super::transfer(&mut sizes, &[9, 0, 3], [1, 2], 0, 50), 3);
    }
}
