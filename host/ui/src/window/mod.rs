//! Windows, and the frames that they tile. The commands and the policy for choosing a window are a plugin's.

mod changes;
mod configuration;
mod contents;
mod cycle;
pub mod frame;
mod geometry;
mod position;
mod scrolling;
mod tree;

use std::cell::{Cell, RefCell};

pub(crate) use changes::{announce_changes, call_each};
pub(crate) use configuration::{current_window_configuration, set_window_configuration};
pub use frame::{Frame, selected_frame};
pub(crate) use geometry::{Line, Rect};
pub(crate) use position::position_on_screen;
use tenon_buffer::{Buffer, Marker, buffer, lifecycle};
use tenon_lisp::prelude::*;
use tree::Axis;

use crate::minibuffer;

/// Its links to its relatives are cut when it is deleted, so the collector need not follow them.
pub struct Window {
    number: usize,
    frame: RefCell<Option<Gc<Frame>>>,
    parent: RefCell<Option<Gc<Window>>>,
    content: RefCell<Content>,
    rect: Cell<Rect>,
    /// The part of its parent that it has, which is kept when the frame changes size.
    share: Cell<f64>,
    start: Gc<Marker>,
    /// The window's point while it is not selected; the selected one's is the buffer's.
    point: Gc<Marker>,
    /// Whether Lisp has chosen the start, so that redisplay moves point to suit it and not the reverse.
    pub(crate) is_start_forced: Cell<bool>,
    pub(crate) settings: RefCell<Settings>,
    use_time: Cell<usize>,
}

#[derive(Clone)]
enum Content {
    Buffer(Gc<Buffer>),
    Windows(Axis, Vec<Gc<Window>>),
    Deleted,
}

/// What a window configuration saves of a window, besides its place and its buffer's.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub hscroll: usize,
    /// Automatic scrolling does not go below this.
    pub least_hscroll: usize,
    /// Where point was when Lisp set `hscroll`. There is no automatic scrolling until it moves.
    pub hscroll_point: Option<usize>,
    pub margins: [usize; 2],
    pub display_table: Value,
    parameters: Value,
    dedication: Value,
    combination_limit: Value,
    previous_buffers: Value,
    next_buffers: Value,
}

class!(leaf Window, "window", "windowp");

impl Object for Window {
    fn describe(&self) -> String {
        self.live_buffer().map_or(self.number.to_string(), |buffer| format!("{} on {}", self.number, buffer.name.get()))
    }
}

per_thread! {
    /// Counts the windows that have been made, and the times that one has been selected.
    fn counts() -> [Cell<usize>; 2] = [Cell::new(0), Cell::new(0)];
}

fn next_count(counter: usize) -> usize {
    counts()[counter].update(|count| count + 1);
    counts()[counter].get()
}

pub(crate) fn initialize() {
    selected_frame();
    lifecycle::is_shown().set(|buffer| selected_frame().windows().iter().any(|window| window.buffer() == *buffer));
    lifecycle::observe_kills(|doomed| {
        if frame::minibuffer_window(&NIL).buffer() == *doomed {
            bail!("The minibuffer that is on screen cannot be killed");
        }
        let showing = || cycle::all_windows().into_iter().filter(|window| window.buffer() == *doomed);
        if showing().next().is_some() && symbol!("replace-buffer-in-windows").function().is_true() {
            call!("replace-buffer-in-windows", doomed)?;
        }
        for window in showing() {
            window.settings.borrow_mut().dedication = NIL;
            window.show(&lifecycle::other_buffer(doomed.value(), false, &NIL)?);
        }
        Ok(())
    });
}

variables! {
    /// Where the buffer was shown from when it was last in a window.
    static LAST_WINDOW_START: PerBuffer("internal--last-window-start") = 1;
    /// The columns of the left margin of the windows that come to show this buffer.
    static LEFT_MARGIN_WIDTH: Local("left-margin-width") = 0;
    /// The columns of the right margin of the windows that come to show this buffer.
    static RIGHT_MARGIN_WIDTH: Local("right-margin-width") = 0;
    /// How many times the buffer has been put in a window.
    static BUFFER_DISPLAY_COUNT: PerBuffer("buffer-display-count") = 0;
    /// When the buffer was last put in a window, or nil.
    static BUFFER_DISPLAY_TIME: PerBuffer("buffer-display-time") = NIL;
    /// Non-nil makes the point of a window that comes to show this buffer move past text inserted at it.
    static POINT_INSERTION_TYPE: Global("window-point-insertion-type") = NIL;
}

impl Window {
    fn new(frame: Option<Gc<Frame>>, content: Content) -> Gc<Window> {
        Gc::new(Window {
            number: next_count(0),
            frame: RefCell::new(frame),
            parent: RefCell::default(),
            content: RefCell::new(content),
            rect: Cell::default(),
            share: Cell::new(1.0),
            start: Marker::unplaced(),
            point: Marker::unplaced(),
            is_start_forced: Cell::new(false),
            settings: RefCell::default(),
            use_time: Cell::new(0),
        })
    }

    fn showing(frame: Option<Gc<Frame>>, buffer: &Gc<Buffer>) -> Gc<Window> {
        let window = Window::new(frame, Content::Deleted);
        window.show(buffer);
        window
    }

    fn live_buffer(&self) -> Option<Gc<Buffer>> {
        if let Content::Buffer(buffer) = &*self.content.borrow() { Some(buffer.clone()) } else { None }
    }

    /// Lisp that runs during redisplay may delete the window, which then seems to show the current buffer.
    pub fn buffer(&self) -> Gc<Buffer> {
        self.live_buffer().unwrap_or_else(tenon_buffer::current)
    }

    pub(crate) fn is_live(&self) -> bool {
        matches!(*self.content.borrow(), Content::Buffer(_))
    }

    /// The minibuffer's window belongs to whichever frame is selected.
    fn frame(&self) -> Gc<Frame> {
        self.frame.borrow().clone().unwrap_or_else(selected_frame)
    }

    pub(crate) fn is_minibuffer(&self) -> bool {
        self.frame.borrow().is_none()
    }

    pub(crate) fn is_selected(&self) -> bool {
        frame::is_selected(self)
    }

    pub(crate) fn parameter(&self, name: &Value) -> Value {
        self.settings.borrow().parameters.assq(name).map_or(NIL, |entry| entry.cdr())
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

    /// Leaves in the buffer where the window was in it, for the next window that shows it.
    fn leave_buffer(&self) {
        if let Some(buffer) = self.live_buffer() {
            LAST_WINDOW_START.set_in(&buffer.locals, self.start());
            if selected_window().live_buffer() != Some(buffer.clone()) {
                buffer.goto(self.point());
            }
        }
    }

    fn show(&self, buffer: &Gc<Buffer>) {
        if self.live_buffer().as_ref() != Some(buffer) {
            self.leave_buffer();
            self.content.replace(Content::Buffer(buffer.clone()));
            self.set_start(LAST_WINDOW_START.get_in(&buffer.locals).as_natural().unwrap_or(1));
            self.point.place(buffer, buffer.point());
            self.is_start_forced.set(false);
            let mut settings = self.settings.borrow_mut();
            (settings.hscroll, settings.least_hscroll) = (0, 0);
        }
        self.point.set_advances(POINT_INSERTION_TYPE.get_in(&buffer.locals).is_true());
        let width = |variable: &tenon_lisp::symbol::Variable| variable.get_in(&buffer.locals).as_natural().unwrap_or(0);
        self.settings.borrow_mut().margins = [&LEFT_MARGIN_WIDTH, &RIGHT_MARGIN_WIDTH].map(width);
        BUFFER_DISPLAY_COUNT.set_in(&buffer.locals, width(&BUFFER_DISPLAY_COUNT) + 1);
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        BUFFER_DISPLAY_TIME
            .set_in(&buffer.locals, tenon_buffer::files::time_list(now.as_secs() as i64, now.subsec_nanos().into()));
    }
}

/// Defines an argument that is a window which passes a test; nil stands for the selected one.
macro_rules! window_argument {
    ($name:ident, $predicate:literal, $test:expr) => {
        pub(crate) struct $name(pub Gc<Window>);

        impl FromValue<'_> for $name {
            fn from_value(value: &Value) -> Result<$name> {
                let (window, test): (_, fn(&Window) -> bool) = (value.downcast::<Window>().cloned(), $test);
                let window =
                    if value.is_nil() { Some(selected_window()) } else { window.filter(|window| test(window)) };
                window.map($name).ok_or_else(|| Error::wrong_type($predicate, value))
            }
        }
    };
}

window_argument!(Live, "window-live-p", Window::is_live);
window_argument!(Valid, "window-valid-p", |window| !matches!(*window.content.borrow(), Content::Deleted));
window_argument!(Any, "windowp", |_| true);

/// The window of an optional argument that must show a buffer.
fn live(window: &Value) -> Result<Gc<Window>> {
    window.to::<Live>().map(|window| window.0)
}

fn valid(window: &Value) -> Result<Gc<Window>> {
    window.to::<Valid>().map(|window| window.0)
}

/// Makes the selected window's buffer current, as it is between commands.
pub fn enter_selected() {
    buffer::make_current(&selected_window().buffer());
}

/// Shows `buffer` in the minibuffer's window, and selects `window`, or another if that has been deleted.
pub(crate) fn show_in_minibuffer_window(buffer: &Gc<Buffer>, window: &Gc<Window>) {
    frame::minibuffer_window(&NIL).show(buffer);
    select(&if window.is_live() { window.clone() } else { selected_frame().most_recent_window() });
}

/// Return the window that commands work in.
#[primitive]
pub fn selected_window() -> Gc<Window> {
    selected_frame().selected.borrow().clone()
}

fn select(window: &Gc<Window>) {
    let previous = selected_window();
    if previous != *window {
        if previous.is_live() {
            previous.point.place(&previous.buffer(), previous.point());
        }
        let point = window.point();
        frame::select(window);
        window.buffer().goto(point);
    }
    buffer::make_current(&window.buffer());
}

/// Runs `body` with `window` selected for the time being.
pub(crate) fn with_selected<V>(window: &Gc<Window>, body: impl FnOnce() -> V) -> V {
    let previous = selected_window();
    window.is_live().then(|| select(window));
    let result = body();
    previous.is_live().then(|| select(&previous));
    result
}

/// Select WINDOW and its frame, make its buffer current, and return it.
/// NORECORD leaves alone the order of the buffer list and of the windows' use.
#[primitive]
fn select_window(window: &Value, norecord: Flag) -> Result<Gc<Window>> {
    let window = window
        .downcast::<Window>()
        .filter(|window| window.is_live())
        .ok_or_else(|| Error::wrong_type("window-live-p", window))?;
    select(window);
    if !norecord {
        window.use_time.set(next_count(1));
        lifecycle::note_selected(&window.buffer())?;
    }
    Ok(window.clone())
}

/// Return the minibuffer's window if the minibuffer is in use, and otherwise nil.
#[primitive]
fn active_minibuffer_window() -> Option<Gc<Window>> {
    (minibuffer::minibuffer_depth() > 0).then(|| frame::minibuffer_window(&NIL))
}

/// Return t if WINDOW is the minibuffer's.
#[primitive]
fn window_minibuffer_p(window: OrNil) -> Result<bool> {
    Ok(valid(window)?.is_minibuffer())
}

/// Return t if OBJECT is a window, even one that has been deleted.
#[primitive]
fn windowp(object: &Value) -> bool {
    object.is::<Window>()
}

/// Return t if OBJECT is a window that shows a buffer.
#[primitive]
fn window_live_p(object: &Value) -> bool {
    object.is_true() && live(object).is_ok()
}

/// Return t if OBJECT is a window that shows a buffer or holds other windows.
#[primitive]
fn window_valid_p(object: &Value) -> bool {
    object.is_true() && valid(object).is_ok()
}

/// Return the frame that WINDOW is on.
#[primitive]
fn window_frame(window: OrNil) -> Result<Gc<Frame>> {
    Ok(valid(window)?.frame())
}

/// Return a number that is greater for a WINDOW that has been selected more recently.
#[primitive]
fn window_use_time(window: OrNil) -> Result<usize> {
    Ok(live(window)?.use_time.get())
}

/// Make WINDOW count as the most recently used but for the selected one.
#[primitive]
fn window_bump_use_time(window: OrNil) -> Result<()> {
    [live(window)?, selected_window()].iter().for_each(|window| window.use_time.set(next_count(1)));
    Ok(())
}
