//! The action functions of `display-buffer`.

use tenon_plugin_api::prelude::*;

use crate::display::{Alist, Origin, show};
use crate::splitting::split;
use crate::tree::{Axis, Node, Side, those, windows_of, working_window};

/// Non-nil lets `display-buffer' make new windows.
#[option(group = "windows")]
static POP_UP_WINDOWS: Variable<bool> = Variable::new(true);

/// Non-nil has `display-buffer' make a new frame rather than a window; `graphic-only' is like nil.
#[option(group = "windows")]
static POP_UP_FRAMES: Variable<Value> = Variable::new("nil");

/// The parameters of the frames that `display-buffer' makes.
#[option(group = "windows")]
static POP_UP_FRAME_ALIST: Variable<Value> = Variable::new("nil");

/// The function with which `display-buffer' tries to split a window. It gives the new window, or nil.
#[option(group = "windows")]
static SPLIT_WINDOW_PREFERRED_FUNCTION: Variable<Function> = Variable::new("split-window-sensibly");

/// Non-nil has `display-buffer' even out two windows when it uses the smaller and the larger is selected.
/// `height-only' and `width-only' limit that to one direction.
#[option(group = "windows", aliases = ["even-window-heights"])]
static EVEN_WINDOW_SIZES: Variable<Value> = Variable::new("t");

/// The names of the buffers that `display-buffer' shows in the selected window.
#[option(group = "windows")]
static SAME_WINDOW_BUFFER_NAMES: Variable<Vec<String>> = Variable::new(&[]);

/// Regexps for the names of the buffers that `display-buffer' shows in the selected window.
#[option(group = "windows")]
static SAME_WINDOW_REGEXPS: Variable<Vec<Regexp>> = Variable::new(&[]);

fn place(
    editor: &Editor,
    buffer: &Buffer,
    window: Option<Window>,
    origin: Origin,
    alist: &Alist,
) -> Result<Option<Window>> {
    window.map_or(Ok(None), |window| show(editor, buffer.clone(), window, origin, Some(alist.clone())))
}

fn reuse(editor: &Editor, buffer: &Buffer, candidates: Vec<Window>, alist: &Alist) -> Result<Option<Window>> {
    place(editor, buffer, candidates.into_iter().next(), Origin::Reuse, alist)
}

fn is_free_for(editor: &Editor, window: &Window, buffer: &Buffer) -> Result<bool> {
    Ok(!window.is_minibuffer(editor)? && (window.dedication(editor)?.is_nil() || window.buffer(editor)? == *buffer))
}

/// The windows that `alist` lets be reused and that pass `test`, the selected one first.
fn reusable(editor: &Editor, alist: &Alist, test: impl Fn(&Window) -> Result<bool>) -> Result<Vec<Window>> {
    those(
        windows_of(editor, alist.get("reusable-frames"))?,
        |window| Ok(alist.allows(editor, window)? && test(window)?),
    )
}

fn try_split(editor: &Editor, window: &Window, side: Side) -> Result<Option<Window>> {
    Ok(if window.is_side(editor)? { None } else { editor.attempt("error", || split(editor, window, None, side))?.ok() })
}

/// Show BUFFER in the selected window, unless that is dedicated or ALIST has `inhibit-same-window'.
#[function]
fn display_buffer_same_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let fit = those([editor.selected_window()?], |window| {
        Ok(alist.allows(editor, window)? && is_free_for(editor, window, &buffer)?)
    })?;
    reuse(editor, &buffer, fit, &alist)
}

/// Return t if `same-window-buffer-names' or `same-window-regexps' covers BUFFER-NAME.
#[function]
fn same_window_p(editor: &Editor, buffer_name: String) -> Result<bool> {
    let matching =
        those(SAME_WINDOW_REGEXPS.get(editor)?, |regexp| editor.call("string-match-p", (regexp, &buffer_name)))?;
    Ok(!matching.is_empty() || SAME_WINDOW_BUFFER_NAMES.get(editor)?.contains(&buffer_name))
}

/// Like `display-buffer-same-window' with ALIST, if `same-window-p' holds for BUFFER.
#[function(name = "display-buffer--maybe-same-window")]
fn maybe_same_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    if same_window_p(editor, editor.call("buffer-name", (&buffer,))?)? {
        display_buffer_same_window(editor, buffer, alist)
    } else {
        Ok(None)
    }
}

/// Use a window that shows BUFFER already, on the frames that ALIST's `reusable-frames' names.
#[function]
fn display_buffer_reuse_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    reuse(editor, &buffer, reusable(editor, &alist, |window| Ok(window.buffer(editor)? == buffer))?, &alist)
}

/// Show BUFFER in a window whose buffer has its major mode, or one of those in ALIST's `mode'.
#[function]
fn display_buffer_reuse_mode_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let modes = alist.get("mode").non_nil().map_or_else(|| buffer.get(editor, "major-mode"), Ok)?;
    let alike = reusable(editor, &alist, |window| {
        let mode: Value = window.buffer(editor)?.get(editor, "major-mode")?;
        Ok(is_free_for(editor, window, &buffer)? && editor.call("provided-mode-derived-p", (mode, &modes))?)
    })?;
    reuse(editor, &buffer, alike, &alist)
}

/// Show BUFFER in another window that has shown it before, or in ALIST's `previous-window'.
#[function]
fn display_buffer_in_previous_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let named = alist.get("previous-window");
    let named = if named.kind() == Kind::Symbol && editor.call("boundp", (&named,))? {
        editor.call("symbol-value", (named,))?
    } else {
        named
    };
    let mut former = reusable(editor, &alist, |window| {
        let has_shown = editor.call::<Value>("window-prev-buffers", (window,))?.assq(&buffer).is_some();
        Ok(is_free_for(editor, window, &buffer)?
            && (**window == named || has_shown && *window != editor.selected_window()?))
    })?;
    former.sort_by_key(|window| **window != named);
    reuse(editor, &buffer, former, &alist)
}

/// Show BUFFER, as ALIST says, in a window that `split-window-preferred-function' splits off the largest or oldest.
#[function]
fn display_buffer_pop_up_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    if editor.call("frame-parameter", ((), sym("unsplittable")))? {
        return Ok(None);
    }
    for finder in ["get-largest-window", "get-lru-window"] {
        let (victim, splitter) =
            (editor.call::<Value>(finder, ((), true))?, SPLIT_WINDOW_PREFERRED_FUNCTION.get(editor)?);
        if let Ok(Some(new)) = editor.attempt("error", || splitter.call::<Option<Window>>(editor, (victim,)))? {
            return place(editor, &buffer, Some(new), Origin::Window, &alist);
        }
    }
    Ok(None)
}

/// Show BUFFER in a new frame, with ALIST's `pop-up-frame-parameters'.
#[function]
fn display_buffer_pop_up_frame(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let parameters: Value =
        editor.call("append", (alist.get("pop-up-frame-parameters"), POP_UP_FRAME_ALIST.get(editor)?))?;
    let frame: Value = editor.with_buffer(&buffer, || editor.call("make-frame", (parameters,)))?;
    place(editor, &buffer, editor.call("frame-selected-window", (frame,))?, Origin::Frame, &alist)
}

/// Show BUFFER, as ALIST says, in a new frame or window, if `pop-up-frames' or `pop-up-windows' asks for one.
#[function(name = "display-buffer--maybe-pop-up-frame-or-window")]
fn maybe_pop_up(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    match POP_UP_FRAMES.get(editor)?.non_nil().filter(|choice| !choice.is_symbol("graphic-only")) {
        Some(_) => display_buffer_pop_up_frame(editor, buffer, alist),
        None if POP_UP_WINDOWS.get(editor)? => display_buffer_pop_up_window(editor, buffer, alist),
        None => Ok(None),
    }
}

/// Show BUFFER in a window of another frame, one that satisfies ALIST's `frame-predicate' if it has that.
#[function]
fn display_buffer_use_some_frame(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let (own, predicate) = (editor.selected_window()?.frame(editor)?, alist.get("frame-predicate"));
    let elsewhere = those(windows_of(editor, true)?, |window| {
        let frame = window.frame(editor)?;
        Ok(is_free_for(editor, window, &buffer)?
            && if predicate.is_nil() { frame != own } else { editor.funcall(&predicate, (frame,))? })
    })?;
    reuse(editor, &buffer, elsewhere, &alist)
}

fn even_with_selected(editor: &Editor, window: &Window) -> Result<()> {
    let (selected, choice) = (editor.selected_window()?, EVEN_WINDOW_SIZES.get(editor)?);
    let Some(parent) = window.parent(editor)?.filter(|_| choice.is_true()) else { return Ok(()) };
    let (pair, axis) = (parent.children(editor)?, Axis::of(parent.runs(editor, Axis::Across)?));
    let excess = selected.size(editor, axis)? - window.size(editor, axis)?;
    if pair.len() == 2
        && pair.contains(&selected)
        && excess > 0
        && !choice.is_symbol(if axis == Axis::Down { "width-only" } else { "height-only" })
    {
        crate::resizing::resize(editor, window, excess / 2, axis, crate::resizing::Limits::Usual)?;
    }
    Ok(())
}

/// Show BUFFER, as ALIST says, in the window that was used longest ago.
#[function]
fn display_buffer_use_some_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let not_selected = alist.has("inhibit-same-window");
    let Some(window) = editor.call::<Option<Window>>("get-lru-window", ((), (), not_selected))? else {
        return Ok(None);
    };
    let shown = reuse(editor, &buffer, vec![window.clone()], &alist)?;
    even_with_selected(editor, &window).map(|()| shown)
}

/// Like `display-buffer-use-some-window' for BUFFER and ALIST, but never in the selected window, and in a different
/// one each time.
#[function]
fn display_buffer_use_least_recent_window(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let alist = Alist(editor.cons((sym("inhibit-same-window"), true), ((sym("bump-use-time"), true), alist.0)));
    display_buffer_use_some_window(editor, buffer.clone(), alist.clone())?
        .map_or_else(|| display_buffer_pop_up_window(editor, buffer, alist), |window| Ok(Some(window)))
}

/// Shows `buffer` in a neighbour that has it already, or else in a new window on `side` of `anchor`, or else in any.
fn beside(
    editor: &Editor,
    buffer: &Buffer,
    anchor: &Window,
    side: Side,
    neighbours: Vec<Window>,
    alist: &Alist,
) -> Result<Option<Window>> {
    let showing = those(neighbours.clone(), |window| Ok(window.buffer(editor)? == *buffer))?;
    if !showing.is_empty() {
        return reuse(editor, buffer, showing, alist);
    }
    match try_split(editor, anchor, side)? {
        None => reuse(editor, buffer, those(neighbours, |window| is_free_for(editor, window, buffer))?, alist),
        new => place(editor, buffer, new, Origin::Window, alist),
    }
}

/// Show BUFFER, as ALIST says, in a window below the selected one.
#[function]
fn display_buffer_below_selected(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let below: Option<Window> = editor.call("window-in-direction", (sym("below"), (), (), (), (), sym("never")))?;
    beside(editor, &buffer, &editor.selected_window()?, Side::Below, below.into_iter().collect(), &alist)
}

/// Show BUFFER, as ALIST says, in a window at the bottom of the frame.
#[function]
fn display_buffer_at_bottom(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    beside(
        editor,
        &buffer,
        &editor.call("window-main-window", ())?,
        Side::Below,
        editor.call("window-at-side-list", ())?,
        &alist,
    )
}

/// Show BUFFER in ALIST's `direction' from its `window': a window, `main', `root', or by default the selected one.
/// The directions `top', `bottom', `leftmost' and `rightmost' are the edges of the main window.
#[function]
fn display_buffer_in_direction(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    let (direction, reference) = (alist.get("direction"), alist.get("window"));
    let Some(side) = Side::named(&direction) else { return Ok(None) };
    let is_edge = ["top", "bottom", "leftmost", "rightmost"].iter().any(|edge| direction.is_symbol(edge));
    let anchor: Window = match reference {
        _ if is_edge || reference.is_symbol("main") => editor.call("window-main-window", ())?,
        _ if reference.is_symbol("root") => editor.call("frame-root-window", ())?,
        _ if editor.call("window-valid-p", (&reference,))? => reference.to(editor)?,
        _ => working_window(editor)?,
    };
    let neighbours = if anchor.is_live(editor)? {
        editor
            .call::<Option<Window>>("window-in-direction", (direction, &anchor, (), (), (), sym("never")))?
            .into_iter()
            .collect()
    } else {
        editor.call("window-at-side-list", ((), direction))?
    };
    beside(editor, &buffer, &anchor, side, neighbours, &alist)
}

/// Show BUFFER, as ALIST says, in a window that fills the frame.
#[function]
fn display_buffer_full_frame(editor: &Editor, buffer: Buffer, alist: Alist) -> Result<Option<Window>> {
    for action in [display_buffer_reuse_window, display_buffer_same_window, display_buffer_use_some_window] {
        if let Some(window) = action(editor, buffer.clone(), alist.clone())? {
            return editor.run("delete-other-windows", (&window,)).map(|()| Some(window));
        }
    }
    Ok(None)
}

/// Keep the buffer from being shown, if ALIST has `allow-no-window'.
#[function]
fn display_buffer_no_window(editor: &Editor, _buffer: Value, alist: Alist) -> Option<Value> {
    alist.has("allow-no-window").then(|| editor.symbol("fail"))
}
