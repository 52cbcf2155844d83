//! Side windows, which keep to an edge of the frame.

use tenon_plugin_api::prelude::*;

use crate::display::{Alist, Origin, show};
use crate::splitting::split;
use crate::tree::{Axis, Node, Side, those};

/// The most side windows at the left, top, right and bottom, each a number or nil for any.
#[option(group = "windows")]
static WINDOW_SIDES_SLOTS: Variable<Value> = Variable::new("'(nil nil nil nil)");

/// Non-nil gives side windows at the left and right the frame's whole height.
#[option(group = "windows")]
static WINDOW_SIDES_VERTICAL: Variable<bool> = Variable::new(false);

/// The smallest window in `window` that holds all its leaves that pass `test`.
fn enclosing(editor: &Editor, window: Window, test: &dyn Fn(&Window) -> Result<bool>) -> Result<Window> {
    match &those(window.children(editor)?, |child| Ok(!those(child.leaves(editor)?, test)?.is_empty()))?[..] {
        [only] => enclosing(editor, only.clone(), test),
        _ => Ok(window),
    }
}

pub fn main_of(editor: &Editor, root: Window) -> Result<Window> {
    enclosing(editor, root, &|leaf| Ok(!leaf.is_side(editor)?))
}

/// Return the window that holds all those of FRAME that are not side windows.
#[function]
fn window_main_window(editor: &Editor, frame: Option<Value>) -> Result<Window> {
    main_of(editor, editor.call("frame-root-window", (frame,))?)
}

/// Makes the first window on `side`, with a quarter of the frame.
fn open_side(editor: &Editor, root: Window, side: Side) -> Result<Window> {
    let (quarter, outer) = (root.size(editor, side.axis())? / 4, Axis::of(WINDOW_SIDES_VERTICAL.get(editor)?));
    let is_inside = |leaf: &Window| {
        Ok(side.axis() == outer
            || Side::named(&leaf.parameter(editor, "window-side")?).is_none_or(|side| side.axis() != outer))
    };
    let anchor = enclosing(editor, root, &is_inside)?;
    editor.with_binding("window-combination-limit", true, || split(editor, &anchor, Some(-quarter.max(2)), side))
}

/// Show BUFFER in the side window at ALIST's `side', by default `bottom', and `slot', by default 0.
#[function]
fn display_buffer_in_side_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let name = alist.get("side").non_nil().unwrap_or_else(|| editor.symbol("bottom"));
    let Some(index) = ["left", "top", "right", "bottom"].iter().position(|side| name.is_symbol(side)) else {
        return Err(Error::new(format!("Invalid side {} specified", editor.print(name)?)));
    };
    let (side, slot) = (Side::parse(editor, &name)?, alist.get("slot").to::<Option<i64>>(editor)?.unwrap_or(0));
    let (root, most): (Window, _) =
        (editor.call("frame-root-window", ())?, WINDOW_SIDES_SLOTS.get(editor)?.nth(index).as_integer());
    let present = those(root.leaves(editor)?, |window| Ok(window.parameter::<Value>(editor, "window-side")? == name))?;
    let slot_of = |window: &Window| window.parameter(editor, "window-slot").unwrap_or(0_i64);
    let (window, origin) = match present.iter().min_by_key(|window| slot_of(window).abs_diff(slot)) {
        _ if most == Some(0) => return Ok(None),
        None => (open_side(editor, root, side)?, Origin::Window),
        Some(near) if slot_of(near) == slot || most.is_some_and(|most| present.len() as i64 >= most) => {
            (near.clone(), Origin::Reuse)
        }
        Some(near) => {
            let [before, after] =
                if side.axis() == Axis::Down { [Side::Left, Side::Right] } else { [Side::Above, Side::Below] };
            match editor
                .attempt("error", || split(editor, near, None, if slot < slot_of(near) { before } else { after }))?
            {
                Ok(new) => new
                    .parent(editor)?
                    .map_or(Ok(()), |parent| parent.set_parameter(editor, "window-side", &name))
                    .map(|()| (new, Origin::Window))?,
                Err(_) => (near.clone(), Origin::Reuse),
            }
        }
    };
    window.set_parameter(editor, "window-side", name)?;
    window.set_parameter(editor, "window-slot", slot)?;
    show(
        editor,
        buffer,
        window,
        origin,
        Some(Alist(editor.call("append", (alist.0, editor.read("((dedicated . side))")?))?)),
    )
}

/// Delete the side windows of FRAME, or if it has none bring back those that this last deleted.
#[command(keys = ["s"], map = "window-prefix-map")]
fn window_toggle_side_windows(editor: &Editor, frame: Option<Value>) -> Result<()> {
    let sides =
        those(editor.call::<Window>("frame-root-window", (&frame,))?.leaves(editor)?, |window| window.is_side(editor))?;
    if sides.is_empty() {
        let saved: Option<Vec<(Buffer, Alist)>> = editor.call("frame-parameter", (frame, sym("window-state")))?;
        let saved = those(saved.ok_or_else(|| Error::new("No side windows state found"))?, |(buffer, _)| {
            buffer.is_live(editor)
        })?;
        return saved
            .into_iter()
            .try_for_each(|(buffer, alist)| display_buffer_in_side_window(editor, buffer, alist).map(drop));
    }
    let describe = |window: &Window| {
        Ok(editor.list((
            window.buffer(editor)?,
            (sym("side"), window.parameter::<Value>(editor, "window-side")?),
            (sym("slot"), window.parameter::<Value>(editor, "window-slot")?),
            (sym("window-height"), window.size(editor, Axis::Down)?),
            (sym("window-width"), window.size(editor, Axis::Across)?),
            (sym("window-parameters"), editor.call::<Value>("window-parameters", (window,))?),
        )))
    };
    editor.run(
        "set-frame-parameter",
        (frame, sym("window-state"), sides.iter().map(describe).collect::<Result<Vec<_>>>()?),
    )?;
    sides.into_iter().try_for_each(|window| editor.run("delete-window", (window,)))
}
