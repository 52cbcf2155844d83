//! Windows: one for editing, and the minibuffer's below it.

mod scrolling;

use std::cell::{Cell, OnceCell, RefCell};

use tenon_buffer::{Buffer, Marker, Position, buffer, current, lifecycle};
use tenon_lisp::prelude::*;

use crate::minibuffer;

/// The size of the frame in batch mode.
const DEFAULT_SIZE: (usize, usize) = (80, 25);

pub struct Window {
    number: usize,
    buffer: RefCell<Gc<Buffer>>,
    pub(crate) start: Gc<Marker>,
    /// The window's point while it is not selected; the selected one's is the buffer's.
    point: Gc<Marker>,
    /// Whether Lisp has chosen the start, so that redisplay moves point to suit it and not the reverse.
    pub(crate) is_start_forced: Cell<bool>,
    /// The columns, and the rows of text.
    pub(crate) size: Cell<(usize, usize)>,
}

class!(leaf Window, "window", "window-live-p");

impl Object for Window {
    fn describe(&self) -> String {
        format!("{} on {}", self.number, self.buffer().name.get())
    }
}

pub(crate) struct Frame {
    pub main: Gc<Window>,
    pub mini: Gc<Window>,
    selected: RefCell<Gc<Window>>,
}

per_thread! {
    fn frame_cell() -> OnceCell<Frame> = OnceCell::new();
}

pub(crate) fn frame() -> &'static Frame {
    frame_cell().get_or_init(|| {
        let (columns, rows) = DEFAULT_SIZE;
        let main = Window::new(1, current(), (columns, rows - 2));
        Frame {
            selected: RefCell::new(main.clone()),
            main,
            mini: Window::new(2, minibuffer::buffer_at(0), (columns, 1)),
        }
    })
}

pub(crate) fn initialize() {
    frame();
    lifecycle::observe_kills(|doomed| {
        if frame().mini.buffer() == *doomed {
            bail!("The minibuffer that is on screen cannot be killed");
        }
        if frame().main.buffer() == *doomed {
            frame().main.show(&lifecycle::other_buffer(doomed.value(), false, &NIL)?);
        }
        Ok(())
    });
}

impl Window {
    fn new(number: usize, buffer: Gc<Buffer>, size: (usize, usize)) -> Gc<Window> {
        let (start, point) = (Marker::at(&buffer, 1), Marker::at(&buffer, 1));
        Gc::new(Window {
            number,
            buffer: RefCell::new(buffer),
            start,
            point,
            is_start_forced: Cell::new(false),
            size: Cell::new(size),
        })
    }

    pub fn buffer(&self) -> Gc<Buffer> {
        self.buffer.borrow().clone()
    }

    pub(crate) fn is_selected(&self) -> bool {
        std::ptr::eq(self, &*selected_window())
    }

    pub(crate) fn point(&self) -> usize {
        let buffer = self.buffer();
        if self.is_selected() { buffer.point() } else { buffer.clip(self.point.position().unwrap_or(1)) }
    }

    pub(crate) fn set_point(&self, position: usize) {
        if self.is_selected() { self.buffer().goto(position) } else { self.point.place(&self.buffer(), position) }
    }

    pub(crate) fn start(&self) -> usize {
        self.buffer().clip(self.start.position().unwrap_or(1))
    }

    pub(crate) fn set_start(&self, position: usize) {
        self.start.place(&self.buffer(), position);
    }

    fn show(&self, buffer: &Gc<Buffer>) {
        let start = self.start();
        let previous = self.buffer.replace(buffer.clone());
        LAST_WINDOW_START.set_in(&previous.locals, start);
        self.set_start(LAST_WINDOW_START.get_in(&buffer.locals).as_natural().unwrap_or(1));
        self.point.place(buffer, buffer.point());
        self.is_start_forced.set(false);
    }
}

variables! {
    /// Where the buffer was shown from when it was last in a window.
    static LAST_WINDOW_START: PerBuffer("internal--last-window-start") = 1;
}

/// An optional window argument: the selected one if it is nil.
fn or_selected(window: Option<&Gc<Window>>) -> Gc<Window> {
    window.cloned().unwrap_or_else(selected_window)
}

/// Makes the selected window's buffer current, as it is between commands.
pub fn enter_selected() {
    buffer::make_current(&selected_window().buffer());
}

/// Shows `buffer` in the minibuffer's window, and selects `window`.
pub(crate) fn show_in_minibuffer_window(buffer: &Gc<Buffer>, window: &Gc<Window>) -> Result<()> {
    frame().mini.show(buffer);
    select_window(window, true).map(drop)
}

/// Return the window that commands work in.
#[primitive]
pub fn selected_window() -> Gc<Window> {
    frame().selected.borrow().clone()
}

/// Select WINDOW, make its buffer current, and return it. NORECORD leaves the order of the buffer list alone.
#[primitive]
fn select_window(window: &Gc<Window>, norecord: Flag) -> Result<Gc<Window>> {
    let previous = selected_window();
    if previous != *window {
        previous.point.place(&previous.buffer(), previous.point());
        let point = window.point();
        frame().selected.replace(window.clone());
        window.buffer().goto(point);
    }
    buffer::make_current(&window.buffer());
    if !norecord {
        lifecycle::note_selected(&window.buffer())?;
    }
    Ok(window.clone())
}

/// Return the window in which the minibuffer is shown.
#[primitive]
pub fn minibuffer_window(_frame: OrNil) -> Gc<Window> {
    frame().mini.clone()
}

/// Return the minibuffer's window if the minibuffer is in use, and otherwise nil.
#[primitive]
fn active_minibuffer_window() -> Option<Gc<Window>> {
    (minibuffer::minibuffer_depth() > 0).then(|| frame().mini.clone())
}

/// Return t if WINDOW is the minibuffer's.
#[primitive]
fn window_minibuffer_p(window: Option<&Gc<Window>>) -> bool {
    or_selected(window) == frame().mini
}

/// Return t if OBJECT is a window.
#[primitive(alias = "window-live-p", alias = "window-valid-p")]
fn windowp(object: &Value) -> bool {
    object.is::<Window>()
}

/// Return the windows. The minibuffer's is among them if MINIBUF is t, or is nil and the minibuffer is in use.
#[primitive]
fn window_list(_frame: OrNil, minibuf: OrNil, _window: OrNil) -> Value {
    let mini = if *minibuf == T {
        Some(frame().mini.clone())
    } else {
        active_minibuffer_window().filter(|_| minibuf.is_nil())
    };
    std::iter::once(frame().main.clone()).chain(mini).collect()
}

/// Return the buffer that WINDOW shows.
#[primitive]
fn window_buffer(window: Option<&Gc<Window>>) -> Gc<Buffer> {
    or_selected(window).buffer()
}

/// Make WINDOW show BUFFER-OR-NAME.
#[primitive]
fn set_window_buffer(window: Nullable<&Gc<Window>>, buffer_or_name: &Value, _keep_margins: Flag) -> Result<()> {
    let window = or_selected(window);
    if window == frame().mini {
        bail!("The minibuffer's window cannot show another buffer");
    }
    lifecycle::live(buffer_or_name).map(|buffer| window.show(&buffer))
}

/// Return a window that shows BUFFER-OR-NAME, by default the current buffer, or nil.
#[primitive]
fn get_buffer_window(buffer_or_name: OrNil, _all_frames: OrNil) -> Result<Option<Value>> {
    let buffer = if buffer_or_name.is_nil() { Some(current()) } else { lifecycle::get_buffer(buffer_or_name)? };
    Ok(window_list(&NIL, &NIL, &NIL)
        .iter()
        .find(|window| window.downcast::<Window>().map(|window| window.buffer()) == buffer))
}

/// Return the point of WINDOW.
#[primitive]
fn window_point(window: Option<&Gc<Window>>) -> usize {
    or_selected(window).point()
}

/// Move the point of WINDOW to POS, and return POS.
#[primitive]
fn set_window_point(window: Nullable<&Gc<Window>>, pos: Position) -> i64 {
    let window = or_selected(window);
    window.set_point(pos.clip(window.buffer().accessible()));
    pos.0
}

/// Return the position at which WINDOW starts showing its buffer.
#[primitive]
fn window_start(window: Option<&Gc<Window>>) -> usize {
    or_selected(window).start()
}

/// Make WINDOW show its buffer from POS, and return POS. If point is then out of view it is moved, unless NOFORCE.
#[primitive]
fn set_window_start(window: Nullable<&Gc<Window>>, pos: Position, noforce: Flag) -> i64 {
    let window = or_selected(window);
    window.set_start(pos.clip(window.buffer().accessible()));
    window.is_start_forced.set(!noforce);
    pos.0
}

/// Return the number of columns of WINDOW.
#[primitive(alias = "window-width", alias = "window-total-width")]
fn window_body_width(window: Option<&Gc<Window>>, _pixelwise: Flag) -> usize {
    or_selected(window).size.get().0
}

/// Return the number of rows of text in WINDOW.
#[primitive(alias = "window-text-height")]
fn window_body_height(window: Option<&Gc<Window>>, _pixelwise: Flag) -> usize {
    or_selected(window).size.get().1
}

/// Return the number of rows of WINDOW, with its mode line.
#[primitive(alias = "window-height")]
fn window_total_height(window: Option<&Gc<Window>>, _round: OrNil) -> usize {
    window_body_height(window, false) + usize::from(!window_minibuffer_p(window))
}

/// Return the number of columns of the screen.
#[primitive]
fn frame_width(_frame: OrNil) -> usize {
    frame().main.size.get().0
}

/// Return the number of rows of the screen.
#[primitive]
fn frame_height(_frame: OrNil) -> usize {
    frame().main.size.get().1 + 1 + frame().mini.size.get().1
}
