//! Sizing windows by their text and by each other.

use tenon_plugin_api::prelude::*;

use crate::resizing::{Limits, least, resize, window_preserve_size, window_preserved_size, window_size_fixed_p};
use crate::tree::{Axis, Node, live};

/// Non-nil lets `fit-window-to-buffer' change widths too; `only' keeps it from changing heights.
#[option(group = "windows")]
static FIT_WINDOW_TO_BUFFER_HORIZONTALLY: Variable<Value> = Variable::new("nil");

/// Size WINDOW to its text, within MAX-HEIGHT and MIN-HEIGHT, or if it has others beside it MAX-WIDTH and MIN-WIDTH.
/// PRESERVE-SIZE then keeps that size, as `window-preserve-size' does.
#[command(keys = ["-"], map = "window-prefix-map")]
pub fn fit_window_to_buffer(
    editor: &Editor,
    window: Option<Window>,
    max_height: Option<i64>,
    min_height: Option<i64>,
    max_width: Option<i64>,
    min_width: Option<i64>,
    preserve_size: Flag,
) -> Result<()> {
    let (window, across) = (live(editor, window)?, FIT_WINDOW_TO_BUFFER_HORIZONTALLY.get(editor)?);
    let (root, Some(parent)) = (window.root(editor)?, window.parent(editor)?) else { return Ok(()) };
    let axis = Axis::of(parent.runs(editor, Axis::Across)?);
    let is_barred = if axis == Axis::Down { across.is_symbol("only") } else { across.is_nil() };
    if is_barred || window_size_fixed_p(editor, Some(window.clone()), axis == Axis::Across, false)? {
        return Ok(());
    }
    let x_limit = (axis == Axis::Across).then(|| root.size(editor, axis)).transpose()?;
    let (columns, rows): (i64, i64) =
        editor.call("window-text-pixel-size", (&window, (), true, x_limit, root.size(editor, Axis::Down)?, true))?;
    let (needed, most, fewest) =
        if axis == Axis::Down { (rows, max_height, min_height) } else { (columns + 2, max_width, min_width) };
    let fewest = fewest.map_or_else(|| least(editor, &window, axis, Limits::Usual), Ok)?;
    let delta = needed.min(most.unwrap_or(needed)).max(fewest) - window.size(editor, axis)?;
    resize(editor, &window, delta, axis, if delta < 0 { Limits::Bare } else { Limits::Usual })?;
    if axis == Axis::Down && window.size(editor, axis)? >= rows {
        editor.run("set-window-start", (&window, 1, true))?;
    }
    window_preserve_size(editor, Some(window), axis == Axis::Across, preserve_size)
}

/// Take from WINDOW the rows that its text does not need, if all of that is in view.
#[command(keys = ["C-x -"])]
fn shrink_window_if_larger_than_buffer(editor: &Editor, window: Option<Window>) -> Result<()> {
    let window = live(editor, window)?;
    let start = editor.with_buffer(&window.buffer(editor)?, || Ok(editor.start()))?;
    if editor.call("window-combined-p", (&window,))? && editor.call("pos-visible-in-window-p", (start, &window))? {
        let height = window.size(editor, Axis::Down)?;
        fit_window_to_buffer(editor, Some(window), Some(height), None, None, None, false)?;
    }
    Ok(())
}

/// How many windows follow each other along `axis` in `window`, at the most.
fn weight(editor: &Editor, window: &Window, axis: Axis) -> Result<i64> {
    let weights =
        window.children(editor)?.iter().map(|child| weight(editor, child, axis)).collect::<Result<Vec<_>>>()?;
    Ok(if window.runs(editor, axis)? { weights.iter().sum() } else { weights.into_iter().max().unwrap_or(1) })
}

/// Divides `total` by `weights`, with what is left over going to the first.
fn shares(total: i64, weights: &[i64]) -> Vec<i64> {
    let sum = weights.iter().sum::<i64>().max(1);
    let mut sizes: Vec<i64> = weights.iter().map(|weight| total * weight / sum).collect();
    let left = total - sizes.iter().sum::<i64>();
    sizes
        .iter_mut()
        .zip(weights)
        .filter(|(_, weight)| **weight > 0)
        .take(left as usize)
        .for_each(|(size, _)| *size += 1);
    sizes
}

pub fn balance(editor: &Editor, window: &Window) -> Result<()> {
    let (children, axis) = (window.children(editor)?, Axis::of(window.runs(editor, Axis::Across)?));
    let (mut kept, mut weights) = (Vec::new(), Vec::new());
    for child in &children {
        let is_kept = child.is_side(editor)? && !window.is_side(editor)?
            || window_preserved_size(editor, Some(child.clone()), axis == Axis::Across)?.is_some()
            || window_size_fixed_p(editor, Some(child.clone()), axis == Axis::Across, false)?;
        kept.push(if is_kept { child.size(editor, axis)? } else { 0 });
        weights.push(if is_kept { 0 } else { weight(editor, child, axis)? });
    }
    if !children.is_empty() {
        let sizes = shares(window.size(editor, axis)? - kept.iter().sum::<i64>(), &weights);
        editor.run(
            "set-window-child-sizes",
            (window, sizes.iter().zip(kept).map(|(size, kept)| size + kept).collect::<Vec<_>>()),
        )?;
    }
    children.iter().try_for_each(|child| balance(editor, child))
}

/// Even out the sizes of the windows in WINDOW-OR-FRAME, by default the selected frame.
#[command(keys = ["C-x +"])]
fn balance_windows(editor: &Editor, window_or_frame: Option<Value>) -> Result<()> {
    let is_window = editor.call("windowp", (&window_or_frame,))?;
    balance(
        editor,
        &editor.call(if is_window { "window-normalize-window" } else { "frame-root-window" }, (window_or_frame,))?,
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn shares_fill_the_total() {
        assert_eq!(super::shares(23, &[1, 1, 1]), [8, 8, 7]);
        assert_eq!(super::shares(80, &[0, 1, 2]), [0, 27, 53]);
    }
}
