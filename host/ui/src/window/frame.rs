//! Frames: layouts of windows, one of which fills the terminal at a time.

use std::cell::{Cell, OnceCell, RefCell};

use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::run_hook_with_args;

use super::tree::{Give, leaves};
use super::{Rect, Window, selected_window};
use crate::face::{self, color};
use crate::{minibuffer, terminal};

/// The size of the screen in batch mode.
const DEFAULT_SIZE: (usize, usize) = (80, 25);

variables! {
    /// Functions called with a frame that is about to be deleted.
    static DELETE_FRAME_FUNCTIONS: Global("delete-frame-functions") = NIL;
    /// An alist of the parameters that frames start with.
    pub static DEFAULT_FRAME_ALIST: Global("default-frame-alist") = NIL;
    /// An alist of parameters for the first frame, which come before those of `default-frame-alist'.
    pub static INITIAL_FRAME_ALIST: Global("initial-frame-alist") = NIL;
}

pub struct Frame {
    number: usize,
    pub(super) root: RefCell<Gc<Window>>,
    pub(super) selected: RefCell<Gc<Window>>,
    parameters: ValueCell,
}

class!(leaf Frame, "frame", "framep");

impl Object for Frame {
    fn describe(&self) -> String {
        format!("{} {:p}", self.parameter(&sym!("name")), self)
    }
}

struct Screen {
    /// The live ones, the newest first.
    frames: RefCell<Vec<Gc<Frame>>>,
    selected: RefCell<Gc<Frame>>,
    mini: Gc<Window>,
    made: Cell<usize>,
}

per_thread! {
    fn screen_cell() -> OnceCell<Screen> = OnceCell::new();
}

per_thread! {
    /// The columns and rows of the terminal, and the rows that the minibuffer has.
    fn size() -> Cell<(usize, usize, usize)> = Cell::new((DEFAULT_SIZE.0, DEFAULT_SIZE.1, 1));
}

fn screen() -> &'static Screen {
    screen_cell().get_or_init(|| {
        let (first, mini) = (Frame::new(1), Window::showing(None, &minibuffer::buffer_at(0)));
        Screen { frames: RefCell::new(vec![first.clone()]), selected: RefCell::new(first), mini, made: Cell::new(1) }
    })
}

pub(super) fn is_selected(window: &Window) -> bool {
    screen_cell().get().is_some_and(|screen| std::ptr::eq(window, &**screen.selected.borrow().selected.borrow()))
}

pub(super) fn select(window: &Gc<Window>) {
    let frame = window.frame();
    // Only the selected frame has the minibuffer.
    if frame != selected_frame() && selected_window().is_minibuffer() {
        selected_frame().selected.replace(selected_frame().most_recent_window());
    }
    frame.selected.replace(window.clone());
    screen().selected.replace(frame);
}

pub(crate) fn set_screen_size((columns, rows): (usize, usize)) {
    size().set((columns, rows, 1));
}

/// Gives the minibuffer's window as near to `rows` as the other windows can spare.
pub(crate) fn set_minibuffer_rows(rows: usize) {
    let (columns, height, _) = size().get();
    size().set((columns, height, rows.min(height.saturating_sub(selected_frame().top() + 2)).max(1)));
    selected_frame().arrange(Give::Last);
}

impl Frame {
    fn new(number: usize) -> Gc<Frame> {
        let root = Window::showing(None, &tenon_buffer::current());
        let parameters = list![cons(sym!("tab-bar-lines"), 0), cons(sym!("menu-bar-lines"), 1)];
        let frame = Gc::new(Frame {
            number,
            root: RefCell::new(root.clone()),
            selected: RefCell::new(root.clone()),
            parameters: ValueCell::new(parameters),
        });
        root.frame.replace(Some(frame.clone()));
        root.use_time.set(super::next_count(1));
        frame
    }

    /// Without the minibuffer's.
    pub(crate) fn windows(&self) -> Vec<Gc<Window>> {
        leaves(&self.root.borrow())
    }

    pub(super) fn most_recent_window(&self) -> Gc<Window> {
        let selected =
            Some(self.selected.borrow().clone()).filter(|window| window.is_live() && !window.is_minibuffer());
        let latest = || self.windows().into_iter().rev().max_by_key(|window| window.use_time.get());
        selected.or_else(latest).unwrap_or_else(|| self.root.borrow().clone())
    }

    pub(super) fn set_selected(&self, window: &Gc<Window>) {
        if std::ptr::eq(self, &*selected_frame()) {
            super::select(window)
        } else {
            drop(self.selected.replace(window.clone()))
        }
    }

    /// The row of the menu bar and that of the tab bar, if they are shown.
    pub(crate) fn bars(&self) -> [Option<usize>; 2] {
        let mut rows = 0..;
        let has_room = terminal::is_open() && size().get().1 > 4;
        let is_shown = |name| has_room && self.parameter(&name).as_natural().is_some_and(|lines| lines > 0);
        [sym!("menu-bar-lines"), sym!("tab-bar-lines")].map(|name| is_shown(name).then(|| rows.next()).flatten())
    }

    fn top(&self) -> usize {
        self.bars().iter().flatten().count()
    }

    /// Fits the windows to the screen, which may have changed since they were last looked at.
    pub(super) fn lay_out(&self) {
        self.arrange(Give::All);
    }

    fn arrange(&self, give: Give) {
        let ((width, rows, mini), top, root) = (size().get(), self.top(), self.root.borrow().clone());
        let rect = Rect { x: 0, y: top, width, height: rows.saturating_sub(top + mini) };
        screen().mini.rect.set(Rect { x: 0, y: rect.y + rect.height, width, height: mini });
        if root.rect.get() != rect {
            root.place(rect, give);
        }
    }

    pub(crate) fn parameter(&self, name: &Value) -> Value {
        let stored = self.parameters.get().assq(name).map(|entry| entry.cdr());
        let default_face = |attribute| face::face_attribute(&sym!("default"), &attribute, &NIL, &NIL).unwrap_or(NIL);
        match name.as_symbol().map(Symbol::name_bytes).unwrap_or_default() {
            b"name" => stored.and_then(Value::non_nil).unwrap_or_else(|| format!("F{}", self.number).into()),
            b"width" => size().get().0.into(),
            b"height" => (size().get().1 - self.top()).into(),
            b"foreground-color" => default_face(sym!(":foreground")),
            b"background-color" => default_face(sym!(":background")),
            b"background-mode" => color::background_mode(),
            b"display-type" => color::display_type(),
            b"buffer-list" => tenon_buffer::lifecycle::buffer_list(&NIL).into(),
            b"font" => "tty".into(),
            b"minibuffer" | b"modeline" => T,
            _ => stored.into(),
        }
    }

    fn set_parameter(&self, name: Value, value: Value) -> Result<()> {
        let default_face = |attribute| face::set_face_attribute(&sym!("default"), &NIL, &[attribute, value.clone()]);
        match name.to::<&Symbol>()?.name_bytes() {
            b"foreground-color" => return default_face(sym!(":foreground")),
            b"background-color" => return default_face(sym!(":background")),
            b"tty-color-mode" => color::choose_count(&value),
            b"name" if value.is_true() => drop(value.to::<&Str>()?),
            _ => {}
        }
        let others = self.parameters.get().iter().filter(|entry| entry.car() != name).collect::<Value>();
        self.parameters.set(cons(cons(name, value), others));
        Ok(())
    }
}

/// The frame of an optional argument; nil stands for the selected one.
pub(super) fn live(frame: &Value) -> Result<Gc<Frame>> {
    match frame.downcast::<Frame>() {
        _ if frame.is_nil() => Ok(selected_frame()),
        Some(found) if frame_live_p(frame) => Ok(found.clone()),
        _ => Err(Error::wrong_type("frame-live-p", frame)),
    }
}

/// Like `live`, but a window stands for its frame.
fn of_either(frame_or_window: &Value) -> Result<Gc<Frame>> {
    frame_or_window.downcast::<Window>().map_or_else(|| live(frame_or_window), |window| Ok(window.frame()))
}

/// Return the frame that is on the terminal.
#[primitive]
pub fn selected_frame() -> Gc<Frame> {
    screen().selected.borrow().clone()
}

/// Put FRAME on the terminal, select its selected window, and return it. NORECORD is as for `select-window'.
#[primitive(alias = "select-frame-set-input-focus")]
fn select_frame(frame: &Value, norecord: Flag) -> Result<Gc<Frame>> {
    let frame = live(frame)?;
    let window = frame.selected.borrow().clone();
    super::select_window(window.value(), norecord).map(|_| frame)
}

/// Return t if OBJECT is a frame.
#[primitive]
fn framep(object: &Value) -> bool {
    object.is::<Frame>()
}

/// Return t if OBJECT is a frame that has not been deleted.
#[primitive]
fn frame_live_p(object: &Value) -> bool {
    screen().frames.borrow().iter().any(|frame| frame.value() == object)
}

/// Return the frames, the newest first.
#[primitive(alias = "visible-frame-list")]
pub(super) fn frame_list() -> Vec<Gc<Frame>> {
    screen().frames.borrow().clone()
}

/// Return a new frame that shows the current buffer, with the alist of parameters PARMS.
#[primitive]
fn make_terminal_frame(parms: &Value) -> Result<Gc<Frame>> {
    screen().made.update(|made| made + 1);
    let frame = Frame::new(screen().made.get());
    for name in [sym!("menu-bar-lines"), sym!("tab-bar-lines")] {
        frame.set_parameter(name.clone(), selected_frame().parameter(&name))?;
    }
    screen().frames.borrow_mut().insert(0, frame.clone());
    modify_frame_parameters(frame.value(), parms).map(|()| frame)
}

/// Delete FRAME, by default the selected one, with its windows.
#[primitive(interactive = "")]
fn delete_frame(frame: OrNil, _force: Flag) -> Result<()> {
    let Some(frame) = frame.is_nil().then(selected_frame).or_else(|| frame.to().ok().filter(|_| frame_live_p(frame)))
    else {
        return Ok(());
    };
    let other = || frame_list().into_iter().find(|other| *other != frame);
    let refusal = || Error::message("Attempt to delete the sole visible or iconified frame");
    other().ok_or_else(refusal)?;
    run_hook_with_args(&DELETE_FRAME_FUNCTIONS.symbol(), &[frame.clone().into()])?;
    if frame == selected_frame() {
        select_frame(other().ok_or_else(refusal)?.value(), false)?;
    }
    screen().frames.borrow_mut().retain(|other| *other != frame);
    frame.root.borrow().dismantle();
    Ok(())
}

/// Return the value of the PARAMETER of FRAME.
#[primitive]
fn frame_parameter(frame: &Value, parameter: &Value) -> Result<Value> {
    Ok(frame.to::<Option<Gc<Frame>>>()?.unwrap_or_else(selected_frame).parameter(parameter))
}

/// Return an alist of the parameters of FRAME.
#[primitive]
fn frame_parameters(frame: OrNil) -> Result<Value> {
    let frame = live(frame)?;
    let computed = "buffer-list modeline width height name font background-color foreground-color background-mode display-type minibuffer";
    let computed: Vec<Value> = computed.split(' ').map(|name| intern(name).into()).collect();
    let stored = frame
        .parameters
        .get()
        .iter()
        .map(|entry| entry.car())
        .filter(|name| !computed.contains(name))
        .collect::<Vec<_>>();
    Ok(stored.iter().chain(&computed).map(|name| cons(name, frame.parameter(name))).collect())
}

/// Set parameters of FRAME to the values in ALIST, where the first for each counts.
#[primitive]
pub fn modify_frame_parameters(frame: &Value, alist: &Value) -> Result<()> {
    let frame = live(frame)?;
    alist.to_vec()?.iter().rev().try_for_each(|entry| frame.set_parameter(entry.car(), entry.cdr()))
}

/// Return the window that holds all those of FRAME-OR-WINDOW's frame but the minibuffer's.
#[primitive]
fn frame_root_window(frame_or_window: OrNil) -> Result<Gc<Window>> {
    Ok(of_either(frame_or_window)?.root.borrow().clone())
}

/// Return the window at the top left of FRAME-OR-WINDOW's frame.
#[primitive]
fn frame_first_window(frame_or_window: OrNil) -> Result<Option<Gc<Window>>> {
    Ok(of_either(frame_or_window)?.windows().into_iter().next())
}

/// Return the window that is selected whenever FRAME-OR-WINDOW's frame is.
#[primitive]
fn frame_selected_window(frame_or_window: OrNil) -> Result<Gc<Window>> {
    Ok(of_either(frame_or_window)?.selected.borrow().clone())
}

/// Make WINDOW the selected window of FRAME, and return it. NORECORD is as for `select-window'.
#[primitive]
fn set_frame_selected_window(frame: &Value, window: &Value, norecord: Flag) -> Result<Gc<Window>> {
    let (frame, window) = (live(frame)?, super::live(window)?);
    if window.frame() != frame {
        bail!("In ‘set-frame-selected-window’, WINDOW is not on FRAME");
    }
    frame.set_selected(&window);
    if frame == selected_frame() { super::select_window(window.value(), norecord) } else { Ok(window) }
}

/// Return the window in which the minibuffer is shown.
#[primitive]
pub fn minibuffer_window(_frame: OrNil) -> Gc<Window> {
    screen().mini.clone()
}

/// Give the minibuffer's window ROWS rows, or as many as there is room for. See also `resize-mini-windows'.
#[primitive]
fn set_minibuffer_window_height(rows: usize) {
    set_minibuffer_rows(rows);
}
