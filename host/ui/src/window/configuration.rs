//! Saving the layout of a frame, and bringing it back.

use tenon_buffer::{Buffer, Marker, buffer, current, lifecycle};
use tenon_lisp::prelude::*;

use super::frame::{self, Frame};
use super::tree::Axis;
use super::{Content, Rect, Settings, Window, selected_frame, selected_window};

variables! {
    /// An alist of the window parameters that a window configuration saves.
    /// A value of `writable' has `window-state-get' save one too.
    static PERSISTENT_PARAMETERS: Global("window-persistent-parameters") = list![
        cons(sym!("window-side"), sym!("writable")), cons(sym!("window-slot"), sym!("writable")), cons(sym!("clone-of"), T)
    ];
}

struct Configuration {
    frame: Gc<Frame>,
    root: Saved,
    selected: Gc<Window>,
    selected_frame: Gc<Frame>,
    current: Gc<Buffer>,
}

class!(leaf Configuration, "window-configuration", "window-configuration-p");
impl Object for Configuration {}

struct Saved {
    window: Gc<Window>,
    rect: Rect,
    share: f64,
    settings: Settings,
    content: SavedContent,
}

enum SavedContent {
    Buffer { buffer: Gc<Buffer>, start: Gc<Marker>, point: Gc<Marker> },
    Windows(Axis, Vec<Saved>),
}

impl Saved {
    fn of(window: &Gc<Window>) -> Saved {
        let marker = |position| Marker::at(&window.buffer(), position);
        let content = match window.combination() {
            Some((axis, children)) => SavedContent::Windows(axis, children.iter().map(Saved::of).collect()),
            None => SavedContent::Buffer {
                buffer: window.buffer(),
                start: marker(window.start()),
                point: marker(window.point()),
            },
        };
        let parameters =
            PERSISTENT_PARAMETERS.get().iter().map(|entry| cons(entry.car(), window.parameter(&entry.car()))).collect();
        let settings = Settings { parameters, ..window.settings.borrow().clone() };
        Saved { window: window.clone(), rect: window.rect(), share: window.share.get(), settings, content }
    }

    fn restore(&self, parent: Option<Gc<Window>>) -> Result<()> {
        let window = &self.window;
        window.parent.replace(parent);
        window.rect.set(self.rect);
        window.share.set(self.share);
        let now = window.settings.borrow().clone();
        let kept = now.parameters.iter().filter(|entry| self.settings.parameters.assq(&entry.car()).is_none());
        let saved = self
            .settings
            .parameters
            .iter()
            .filter(|entry| entry.cdr().is_true())
            .map(|entry| cons(entry.car(), entry.cdr()));
        let mut settings = Settings {
            parameters: saved.chain(kept).collect(),
            previous_buffers: now.previous_buffers,
            next_buffers: now.next_buffers,
            ..self.settings.clone()
        };
        match &self.content {
            SavedContent::Windows(axis, children) => {
                window
                    .content
                    .replace(Content::Windows(*axis, children.iter().map(|child| child.window.clone()).collect()));
                children.iter().try_for_each(|child| child.restore(Some(window.clone())))?;
            }
            SavedContent::Buffer { buffer, start, point } if buffer.is_live() => {
                window.content.replace(Content::Buffer(buffer.clone()));
                window.set_start(start.position().unwrap_or(1));
                window.point.place(buffer, point.position().unwrap_or(1));
            }
            SavedContent::Buffer { .. } => {
                settings.dedication = NIL;
                window.show(&lifecycle::other_buffer(&NIL, true, &NIL)?);
            }
        }
        window.settings.replace(settings);
        Ok(())
    }

    fn is_like(&self, other: &Saved) -> bool {
        self.rect == other.rect
            && match (&self.content, &other.content) {
                (SavedContent::Buffer { buffer, .. }, SavedContent::Buffer { buffer: other, .. }) => buffer == other,
                (SavedContent::Windows(_, own), SavedContent::Windows(_, others)) => {
                    own.len() == others.len() && own.iter().zip(others).all(|(own, other)| own.is_like(other))
                }
                _ => false,
            }
    }
}

/// Return an object that holds the layout of FRAME: its windows, their sizes and buffers, and where they are in those.
/// Point in the current buffer is no part of it.
#[primitive]
pub(crate) fn current_window_configuration(frame: OrNil) -> Result<Value> {
    let frame = frame::live(frame)?;
    let (root, selected) = (frame.root.borrow().clone(), frame.selected.borrow().clone());
    Ok(Gc::new(Configuration {
        root: Saved::of(&root),
        selected,
        frame,
        selected_frame: selected_frame(),
        current: current(),
    })
    .into())
}

/// Bring back the layout in CONFIGURATION, and return t; or return nil if its frame has been deleted.
/// DONT-SET-FRAME leaves the selected frame selected.
#[primitive]
pub(crate) fn set_window_configuration(
    configuration: &Value,
    dont_set_frame: Flag,
    _dont_set_miniwindow: Flag,
) -> Result<bool> {
    let Configuration { frame, root, selected, selected_frame: frame_then, current } =
        &**configuration.to::<&Gc<Configuration>>()?;
    if frame::live(frame.value()).is_err() {
        return Ok(false);
    }
    let (frame_now, point) = (selected_frame(), current.point());
    // With the minibuffer's window selected, each of the others has its point in its own marker.
    super::select(&frame::minibuffer_window(&NIL));
    frame.root.replace(root.window.clone()).dismantle();
    root.restore(None)?;
    let is_usable = !selected.is_minibuffer() || crate::minibuffer::minibuffer_depth() > 0;
    let selected = if is_usable { selected.clone() } else { frame.most_recent_window() };
    if selected.buffer() == *current {
        selected.set_point(point);
    }
    super::select(&selected);
    let last = if dont_set_frame { &frame_now } else { frame_then };
    if last != frame && frame::live(last.value()).is_ok() {
        super::select(&last.most_recent_window());
    }
    if current.is_live() {
        buffer::make_current(current);
        (selected_window().buffer() != *current).then(|| current.goto(point));
    }
    Ok(true)
}

/// Return t if OBJECT is a window configuration.
#[primitive]
fn window_configuration_p(object: &Value) -> bool {
    object.is::<Configuration>()
}

/// Return the frame that CONFIG is of.
#[primitive]
fn window_configuration_frame(config: &Value) -> Result<Gc<Frame>> {
    Ok(config.to::<&Gc<Configuration>>()?.frame.clone())
}

/// Return t if the configurations X and Y have the same layout, buffers and selected window.
#[primitive(alias = "compare-window-configurations")]
fn window_configuration_equal_p(x: &Value, y: &Value) -> Result<bool> {
    let (x, y) = (x.to::<&Gc<Configuration>>()?, y.to::<&Gc<Configuration>>()?);
    Ok(x.frame == y.frame && x.selected == y.selected && x.root.is_like(&y.root))
}
