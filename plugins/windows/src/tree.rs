//! Typed access to the tree of windows.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Down,
    Across,
}

impl Axis {
    /// The axis that Lisp's HORIZONTAL argument stands for.
    pub fn of(horizontal: bool) -> Axis {
        if horizontal { Axis::Across } else { Axis::Down }
    }

    pub fn other(self) -> Axis {
        Axis::of(self == Axis::Down)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Above,
    Below,
    Left,
    Right,
}

impl Side {
    /// The side that any of the usual symbols names.
    pub fn named(name: &Value) -> Option<Side> {
        let names = [
            (Side::Above, ["above", "up", "top"]),
            (Side::Below, ["below", "down", "bottom"]),
            (Side::Left, ["left", "leftmost", "left"]),
            (Side::Right, ["right", "rightmost", "t"]),
        ];
        names.into_iter().find(|(_, names)| names.iter().any(|known| name.is_symbol(known))).map(|(side, _)| side)
    }

    pub fn parse(editor: &Editor, name: &Value) -> Result<Side> {
        Side::named(name).map_or_else(|| Err(Error::new(format!("Wrong direction {}", editor.print(name)?))), Ok)
    }

    pub fn name(self) -> &'static str {
        ["above", "below", "left", "right"][self as usize]
    }

    pub fn axis(self) -> Axis {
        Axis::of(matches!(self, Side::Left | Side::Right))
    }

    pub fn is_before(self) -> bool {
        matches!(self, Side::Above | Side::Left)
    }
}

/// A window's place in the tree and on the screen.
pub trait Node {
    fn parent(&self, editor: &Editor) -> Result<Option<Window>>;
    fn root(&self, editor: &Editor) -> Result<Window>;
    fn frame(&self, editor: &Editor) -> Result<Value>;
    fn children(&self, editor: &Editor) -> Result<Vec<Window>>;
    /// The windows in it that show buffers.
    fn leaves(&self, editor: &Editor) -> Result<Vec<Window>>;
    /// Whether its children follow each other along `axis`.
    fn runs(&self, editor: &Editor, axis: Axis) -> Result<bool>;
    fn span(&self, editor: &Editor, axis: Axis) -> Result<Range<i64>>;
    fn size(&self, editor: &Editor, axis: Axis) -> Result<i64>;
    fn dedication(&self, editor: &Editor) -> Result<Value>;
    fn is_side(&self, editor: &Editor) -> Result<bool>;
    /// A parameter that steers commands, or nil under `ignore-window-parameters`.
    fn steering(&self, editor: &Editor, name: &'static str) -> Result<Value>;
}

/// Non-nil makes the commands for windows pay no heed to windows' parameters.
#[variable]
static IGNORE_WINDOW_PARAMETERS: Variable<bool> = Variable::new(false);

impl Node for Window {
    fn parent(&self, editor: &Editor) -> Result<Option<Window>> {
        editor.call("window-parent", (self,))
    }

    fn root(&self, editor: &Editor) -> Result<Window> {
        editor.call("frame-root-window", (self,))
    }

    fn frame(&self, editor: &Editor) -> Result<Value> {
        editor.call("window-frame", (self,))
    }

    fn children(&self, editor: &Editor) -> Result<Vec<Window>> {
        let (mut children, mut next) = (Vec::new(), editor.call::<Option<Window>>("window-child", (self,))?);
        while let Some(child) = next {
            next = editor.call("window-next-sibling", (&child,))?;
            children.push(child);
        }
        Ok(children)
    }

    fn leaves(&self, editor: &Editor) -> Result<Vec<Window>> {
        if self.is_live(editor)? {
            return Ok(vec![self.clone()]);
        }
        Ok(self.children(editor)?.iter().map(|child| child.leaves(editor)).collect::<Result<Vec<_>>>()?.concat())
    }

    fn runs(&self, editor: &Editor, axis: Axis) -> Result<bool> {
        editor.call(if axis == Axis::Down { "window-top-child" } else { "window-left-child" }, (self,))
    }

    fn span(&self, editor: &Editor, axis: Axis) -> Result<Range<i64>> {
        let (edges, first) = (editor.call::<Value>("window-edges", (self,))?, usize::from(axis == Axis::Down));
        Ok(edges.nth(first).to(editor)?..edges.nth(first + 2).to(editor)?)
    }

    fn size(&self, editor: &Editor, axis: Axis) -> Result<i64> {
        self.span(editor, axis).map(|span| span.end - span.start)
    }

    fn dedication(&self, editor: &Editor) -> Result<Value> {
        editor.call("window-dedicated-p", (self,))
    }

    fn is_side(&self, editor: &Editor) -> Result<bool> {
        self.parameter(editor, "window-side")
    }

    fn steering(&self, editor: &Editor, name: &'static str) -> Result<Value> {
        if IGNORE_WINDOW_PARAMETERS.get(editor)? { Ok(Value::NIL) } else { self.parameter(editor, name) }
    }
}

/// The window of an optional argument, which may hold others.
pub fn valid(editor: &Editor, window: impl IntoLisp) -> Result<Window> {
    editor.call("window-normalize-window", (window,))
}

/// The window of an optional argument, which must show a buffer.
pub fn live(editor: &Editor, window: impl IntoLisp) -> Result<Window> {
    editor.call("window-normalize-window", (window, true))
}

pub fn buffer_of(editor: &Editor, buffer_or_name: impl IntoLisp) -> Result<Buffer> {
    editor.call("window-normalize-buffer", (buffer_or_name,))
}

/// The windows of the `frames`, as `window-list-1` takes them, without the minibuffer's.
pub fn windows_of(editor: &Editor, frames: impl IntoLisp) -> Result<Vec<Window>> {
    editor.call("window-list-1", ((), sym("never"), frames))
}

/// The selected window, or while that is the minibuffer's the one that it was entered from.
pub fn working_window(editor: &Editor) -> Result<Window> {
    let selected = editor.selected_window()?;
    if !selected.is_minibuffer(editor)? {
        return Ok(selected);
    }
    editor
        .call::<Option<Window>>("minibuffer-selected-window", ())?
        .map_or_else(|| editor.call("get-mru-window", ((), true)), Ok)
}

/// The `items` that pass a test which can fail.
pub fn those<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(&T) -> Result<bool>) -> Result<Vec<T>> {
    items.into_iter().filter_map(|item| test(&item).map(|passes| passes.then_some(item)).transpose()).collect()
}

/// Call FUN with each window of FRAME that shows a buffer, or with ANY with those that hold others too.
/// MINIBUF t includes the minibuffer's window.
#[function]
fn walk_window_tree(editor: &Editor, fun: Function, frame: Option<Value>, any: Flag, minibuf: Flag) -> Result<()> {
    let mut pending: Vec<Window> =
        minibuf.then(|| editor.call("minibuffer-window", ())).into_iter().collect::<Result<_>>()?;
    pending.push(editor.call("frame-root-window", (frame,))?);
    while let Some(window) = pending.pop() {
        pending.extend(window.children(editor)?.into_iter().rev());
        if any || window.is_live(editor)? {
            fun.call::<()>(editor, (window,))?;
        }
    }
    Ok(())
}

fn describe(editor: &Editor, window: &Window) -> Result<Value> {
    if window.is_live(editor)? {
        return Ok(window.into_lisp(editor));
    }
    let children = window.children(editor)?.iter().map(|child| describe(editor, child)).collect::<Result<Vec<_>>>()?;
    Ok(editor.cons(window.runs(editor, Axis::Down)?, (editor.call::<Value>("window-edges", (window,))?, children)))
}

/// Return (ROOT MINIBUFFER) for the windows of FRAME. One that holds others is (STACKED EDGES CHILD...).
#[function]
fn window_tree(editor: &Editor, frame: Option<Value>) -> Result<Vec<Value>> {
    Ok(vec![describe(editor, &editor.call("frame-root-window", (frame,))?)?, editor.call("minibuffer-window", ())?])
}
