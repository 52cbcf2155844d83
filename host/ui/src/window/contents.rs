//! What a window shows, and the settings that Lisp keeps in it.

use tenon_buffer::{Buffer, Position, lifecycle};
use tenon_lisp::prelude::*;

use super::{Any, live, valid};

/// Return the buffer that WINDOW shows, or nil if it shows none.
#[primitive]
fn window_buffer(window: OrNil) -> Result<Option<Gc<Buffer>>> {
    Ok(window.to::<Any>()?.0.live_buffer())
}

/// Make WINDOW show BUFFER-OR-NAME. KEEP-MARGINS leaves its margins as they are.
/// The buffer that it showed goes on its `window-prev-buffers'.
#[primitive]
fn set_window_buffer(window: &Value, buffer_or_name: &Value, keep_margins: Flag) -> Result<()> {
    let (window, buffer) = (live(window)?, lifecycle::live(buffer_or_name)?);
    let (old, margins) = (window.buffer(), window.settings.borrow().margins);
    if window.is_minibuffer() && old != buffer {
        bail!("The minibuffer's window cannot show another buffer");
    }
    if old != buffer {
        if window.settings.borrow().dedication == T {
            bail!("Window is dedicated to ‘{}’", old.name.get());
        }
        let marker = |position| tenon_buffer::Marker::at(&old, position);
        let is_listed = old.name.get().as_string().is_some_and(|name| name.char_at(0) != Some(0x20));
        let entry = is_listed.then(|| list![&old, marker(window.start()), marker(window.point())]);
        let is_other =
            |entry: &Value| entry.car().downcast::<Buffer>().is_some_and(|other| *other != old && other.is_live());
        let mut settings = window.settings.borrow_mut();
        settings.previous_buffers =
            entry.into_iter().chain(settings.previous_buffers.iter().filter(is_other)).collect();
        (settings.dedication, settings.next_buffers) = (NIL, NIL);
    }
    window.show(&buffer);
    if keep_margins {
        window.settings.borrow_mut().margins = margins;
    }
    Ok(())
}

/// Return the point of WINDOW.
#[primitive]
fn window_point(window: OrNil) -> Result<usize> {
    Ok(live(window)?.point())
}

/// Move the point of WINDOW to POS, and return POS.
#[primitive]
fn set_window_point(window: &Value, pos: &Value) -> Result<Value> {
    let window = live(window)?;
    window.set_point(pos.to::<Position>()?.clip(window.buffer().accessible()));
    Ok(pos.clone())
}

/// Return the position at which WINDOW starts showing its buffer.
#[primitive]
fn window_start(window: OrNil) -> Result<usize> {
    Ok(live(window)?.start())
}

/// Make WINDOW show its buffer from POS, and return POS. If point is then out of view it is moved, unless NOFORCE.
#[primitive]
fn set_window_start(window: &Value, pos: &Value, noforce: Flag) -> Result<Value> {
    let window = live(window)?;
    window.set_start(pos.to::<Position>()?.clip(window.buffer().accessible()));
    window.is_start_forced.set(!noforce);
    Ok(pos.clone())
}

/// Return how many columns WINDOW is scrolled to the left by.
#[primitive]
fn window_hscroll(window: OrNil) -> Result<usize> {
    Ok(live(window)?.settings.borrow().hscroll)
}

/// Scroll WINDOW to the left by NCOL columns from the start of its lines, and return that number.
/// SET-MINIMUM keeps automatic scrolling from going back beyond it.
#[primitive]
fn set_window_hscroll(window: &Value, ncol: i64, set_minimum: Flag) -> Result<usize> {
    let (window, columns) = (live(window)?, ncol.clamp(0, i32::MAX.into()) as usize);
    let (point, mut settings) = (window.point(), window.settings.borrow_mut());
    (settings.hscroll, settings.hscroll_point) = (columns, Some(point));
    settings.least_hscroll = if set_minimum { columns } else { settings.least_hscroll };
    Ok(columns)
}

/// Return the widths of the margins of WINDOW as (LEFT . RIGHT), with nil for none.
#[primitive]
fn window_margins(window: OrNil) -> Result<Value> {
    let [left, right] = live(window)?.settings.borrow().margins.map(|width| (width > 0).then_some(width));
    Ok(cons(left, right))
}

/// Give WINDOW margins of LEFT-WIDTH and RIGHT-WIDTH columns. Return t if that changes them and leaves room for text.
#[primitive]
fn set_window_margins(window: &Value, left_width: Nullable<usize>, right_width: Option<usize>) -> Result<bool> {
    let (window, margins) = (live(window)?, [left_width, right_width].map(Option::unwrap_or_default));
    let fits = margins[0].saturating_add(margins[1]).saturating_add(2) <= window.rect.get().width;
    Ok(fits && std::mem::replace(&mut window.settings.borrow_mut().margins, margins) != margins)
}

/// Return a copy of the alist of the parameters of WINDOW.
#[primitive]
fn window_parameters(window: OrNil) -> Result<Value> {
    Ok(valid(window)?.settings.borrow().parameters.iter().map(|entry| cons(entry.car(), entry.cdr())).collect())
}

/// Return the value of the PARAMETER of WINDOW.
#[primitive]
fn window_parameter(window: &Value, parameter: &Value) -> Result<Value> {
    Ok(window.to::<Any>()?.0.parameter(parameter))
}

/// Set the PARAMETER of WINDOW to VALUE, and return that.
#[primitive]
fn set_window_parameter(window: &Value, parameter: &Value, value: &Value) -> Result<Value> {
    let window = window.to::<Any>()?.0;
    let parameters = &mut window.settings.borrow_mut().parameters;
    match parameters.assq(parameter) {
        Some(entry) => entry.set_cdr(value.clone()),
        None => *parameters = cons(cons(parameter, value), &*parameters),
    }
    Ok(value.clone())
}

/// Defines the primitives that get and set a setting which only Lisp makes sense of.
macro_rules! settings {
    ($($field:ident: $(#[$get_doc:meta])* $get:ident, $(#[$set_doc:meta])* $set:ident;)*) => {$(
        $(#[$get_doc])*
        #[primitive]
        fn $get(window: OrNil) -> Result<Value> {
            Ok(valid(window)?.settings.borrow().$field.clone())
        }

        $(#[$set_doc])*
        #[primitive]
        fn $set(window: &Value, value: &Value) -> Result<Value> {
            valid(window)?.settings.borrow_mut().$field = value.clone();
            Ok(value.clone())
        }
    )*};
}

settings! {
    dedication:
    /// Return non-nil if WINDOW is kept for its buffer: t if strictly so.
    window_dedicated_p,
    /// Make VALUE what `window-dedicated-p' returns for WINDOW.
    set_window_dedicated_p;
    display_table:
    /// Return the display table of WINDOW, or nil.
    window_display_table,
    /// Make VALUE the display table of WINDOW.
    set_window_display_table;
    combination_limit:
    /// Return non-nil if the children of WINDOW are kept apart from its siblings.
    window_combination_limit,
    /// Make VALUE what `window-combination-limit' returns for WINDOW.
    set_window_combination_limit;
    previous_buffers:
    /// Return the buffers that WINDOW has shown, the latest first, each as (BUFFER START POINT).
    window_prev_buffers,
    /// Make VALUE what `window-prev-buffers' returns for WINDOW.
    set_window_prev_buffers;
    next_buffers:
    /// Return the buffers that WINDOW has gone back from.
    window_next_buffers,
    /// Make VALUE what `window-next-buffers' returns for WINDOW.
    set_window_next_buffers;
}
