//! A layout of windows as data, which can be saved and put into any window.

use tenon_plugin_api::prelude::*;

use crate::display::Alist;
use crate::resizing::{Limits, least};
use crate::splitting::split;
use crate::tree::{Axis, Node, Side, those, valid};

const TOTALS: [&str; 2] = ["total-height", "total-width"];

fn describe(editor: &Editor, window: &Window, writable: bool) -> Result<Value> {
    let entry = |name: &'static str, value: Value| editor.cons(sym(name), value);
    let kind = if window.is_live(editor)? {
        "leaf"
    } else if window.runs(editor, Axis::Down)? {
        "vc"
    } else {
        "hc"
    };
    let mut parts = vec![editor.symbol(kind)];
    if !editor.call::<bool>("window-right", (window,))? && window.parent(editor)?.is_some() {
        parts.push(editor.cons(sym("last"), true));
    }
    for (axis, total, pixel, normal) in [
        (Axis::Across, TOTALS[1], "pixel-width", "normal-width"),
        (Axis::Down, TOTALS[0], "pixel-height", "normal-height"),
    ] {
        parts.extend(
            [total, pixel]
                .map(|name| window.size(editor, axis).map(|size| editor.cons(sym(name), size)))
                .into_iter()
                .collect::<Result<Vec<_>>>()?,
        );
        parts.push(entry(normal, editor.call("window-normal-size", (window, axis == Axis::Across))?));
    }
    let persistent: Value = editor.get("window-persistent-parameters")?;
    let kept = those(editor.call::<Vec<Value>>("window-parameters", (window,))?, |parameter| {
        let rule = persistent.assq(&parameter.car()).unwrap_or_default().cdr();
        Ok(rule.is_symbol("writable") || rule.is_true() && !writable)
    })?;
    parts.extend((!kept.is_empty()).then(|| editor.cons(sym("parameters"), kept)));
    if window.is_live(editor)? {
        let buffer = window.buffer(editor)?;
        let place = |position: Position| match writable {
            true => Ok(position.into_lisp(editor)),
            false => editor.with_buffer(&buffer, || editor.marker(position)).map(|marker| marker.into_lisp(editor)),
        };
        parts.push(editor.list((
            sym("buffer"),
            if writable { buffer.name(editor)?.into_lisp(editor) } else { (&buffer).into_lisp(editor) },
            (sym("selected"), *window == editor.selected_window()?),
            entry("hscroll", editor.call("window-hscroll", (window,))?),
            entry("margins", editor.call("window-margins", (window,))?),
            entry("dedicated", window.dedication(editor)?),
            entry("point", place(window.point(editor)?)?),
            entry("start", place(editor.call("window-start", (window,))?)?),
        )));
    }
    for child in window.children(editor)? {
        parts.push(describe(editor, &child, writable)?);
    }
    Ok(parts.into_lisp(editor))
}

/// Return the layout and contents of WINDOW, by default the frame's root, for `window-state-put'.
/// WRITABLE uses only objects that can be printed and read back.
#[function]
fn window_state_get(editor: &Editor, window: Option<Window>, writable: Flag) -> Result<Value> {
    let window = window.map_or_else(|| editor.call("frame-root-window", ()), |window| valid(editor, window))?;
    let mut head = Vec::new();
    for (axis, name) in [(Axis::Down, "height"), (Axis::Across, "width")] {
        for (limits, suffix) in [(Limits::Usual, ""), (Limits::Bare, "-ignore"), (Limits::Bare, "-safe")] {
            let size = least(editor, &window, axis, limits)?;
            head.extend(
                ["min", "min-pixel"]
                    .map(|prefix| editor.cons(editor.intern(&format!("{prefix}-{name}{suffix}")), size)),
            );
        }
    }
    Ok(editor.cons(head, describe(editor, &window, writable)?))
}

fn fill(editor: &Editor, window: &Window, state: &Alist) -> Result<()> {
    let shown = Alist(state.get("buffer").cdr());
    let name = state.get("buffer").car().non_nil().map(|name| editor.find_buffer(name)).transpose()?.flatten();
    let Some(buffer) = those(name, |buffer| buffer.is_live(editor))?.pop() else { return Ok(()) };
    editor.run("set-window-buffer", (window, buffer))?;
    editor.run("set-window-hscroll", (window, shown.get("hscroll").as_integer().unwrap_or(0)))?;
    editor.run("set-window-margins", (window, shown.get("margins").car(), shown.get("margins").cdr()))?;
    editor.run("set-window-start", (window, shown.get("start"), true))?;
    editor.run("set-window-point", (window, shown.get("point")))?;
    editor.run("set-window-dedicated-p", (window, shown.get("dedicated")))?;
    for parameter in state.get("parameters").iter() {
        editor.run("set-window-parameter", (window, parameter.car(), parameter.cdr()))?;
    }
    if shown.has("selected") { window.select(editor) } else { Ok(()) }
}

fn build(editor: &Editor, window: Window, state: &Value) -> Result<()> {
    editor.checkpoint()?;
    if state.car().is_symbol("leaf") {
        return fill(editor, &window, &Alist(state.cdr()));
    }
    let side = if state.car().is_symbol("vc") { Side::Below } else { Side::Right };
    let children: Vec<Value> =
        state.iter().filter(|part| ["leaf", "vc", "hc"].iter().any(|kind| part.car().is_symbol(kind))).collect();
    let size_of = |child: &Value| Alist(child.cdr()).get(TOTALS[side.axis() as usize]).to::<f64>(editor);
    let mut remaining = children.iter().map(size_of).sum::<Result<f64>>()?;
    let mut windows = vec![window.clone()];
    let mut rest = window;
    for child in children.iter().take(children.len().saturating_sub(1)) {
        let size = (rest.size(editor, side.axis())? as f64 * size_of(child)? / remaining).round() as i32;
        remaining -= size_of(child)?;
        rest = split(editor, &rest, Some(size.max(2).into()), side)?;
        windows.push(rest.clone());
    }
    windows.into_iter().zip(&children).try_for_each(|(window, child)| build(editor, window, child))
}

/// Lay WINDOW out as STATE, which `window-state-get' gave, says. By default that is the selected window.
#[function]
fn window_state_put(editor: &Editor, state: Value, window: Option<Window>, _ignore: Flag) -> Result<()> {
    if !["leaf", "vc", "hc"].iter().any(|kind| state.nth(1).is_symbol(kind)) {
        return Err(Error::new(format!("{} is not a window state", editor.print(state)?)));
    }
    let mut leaves = valid(editor, window)?.leaves(editor)?.into_iter();
    let Some(first) = leaves.next() else { return Ok(()) };
    leaves.try_for_each(|other| editor.run("delete-window-internal", (other,)))?;
    editor.run("set-window-dedicated-p", (&first, ()))?;
    first.set_parameter(editor, "window-side", ())?;
    build(editor, first, &state.cdr())
}

/// Swap what WINDOW-1 and WINDOW-2 show, by default the selected window and the next.
#[command]
pub fn window_swap_states(
    editor: &Editor,
    window_1: Option<Window>,
    window_2: Option<Window>,
    _size: Flag,
) -> Result<()> {
    let first = crate::tree::live(editor, window_1)?;
    let second = window_2.map_or_else(|| editor.call("next-window", (&first, sym("never"))), Ok)?;
    let states = [describe(editor, &second, false)?, describe(editor, &first, false)?];
    [first, second].iter().zip(states).try_for_each(|(window, state)| {
        editor.run("set-window-dedicated-p", (window, ()))?;
        fill(editor, window, &Alist(state.cdr()))
    })
}
