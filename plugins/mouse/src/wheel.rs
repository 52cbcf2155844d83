//! Scrolling with the wheel.

use tenon_plugin_api::prelude::*;

use crate::Spot;

/// How far a step of the wheel scrolls, followed by (MODIFIERS . AMOUNT) for when modifiers are held.
/// An amount is a number of rows, a part of the window, nil for a whole window, or `hscroll' to scroll sideways.
#[option(group = "mouse")]
static MOUSE_WHEEL_SCROLL_AMOUNT: Variable<Value> = Variable::new("'(1 ((shift) . hscroll) ((meta)))");

/// How many columns a step of the wheel scrolls sideways.
#[option(group = "mouse")]
static MOUSE_WHEEL_SCROLL_AMOUNT_HORIZONTAL: Variable<i64> = Variable::new(1);

/// Non-nil scrolls further for each step when the wheel is turned fast.
#[option(group = "mouse")]
static MOUSE_WHEEL_PROGRESSIVE_SPEED: Variable<bool> = Variable::new(true);

/// Non-nil scrolls the window under the mouse rather than the selected one.
#[option(group = "mouse")]
static MOUSE_WHEEL_FOLLOW_MOUSE: Variable<bool> = Variable::new(true);

/// The most that turning the wheel fast multiplies a step by.
const TOP_SPEED: i64 = 5;

properties!("scroll-command": "mwheel-scroll" => "t");

/// Let the wheel scroll.
#[minor_mode(global, on, group = "mouse")]
fn mouse_wheel_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Scroll for the wheel's EVENT, by `mouse-wheel-scroll-amount'.
#[command(interactive = "e", keys = ["<wheel-up>", "<wheel-down>", "S-<wheel-up>", "S-<wheel-down>", "M-<wheel-up>",
    "M-<wheel-down>",
    "<wheel-left>", "<wheel-right>", "<mode-line> <wheel-up>", "<mode-line> <wheel-down>"])]
fn mwheel_scroll(editor: &Editor, event: Value, _arg: Flag) -> Result<()> {
    if !editor.get::<bool>("mouse-wheel-mode")? {
        return Ok(());
    }
    let under = if MOUSE_WHEEL_FOLLOW_MOUSE.get(editor)? { Spot::start(editor, &event)?.window(editor) } else { None };
    let (window, amounts) =
        (under.map_or_else(|| editor.selected_window(), Ok)?, MOUSE_WHEEL_SCROLL_AMOUNT.get(editor)?);
    let mut held: Vec<Value> = editor.call("event-modifiers", (&event,))?;
    held.retain(|name| !["click", "double", "triple"].iter().any(|count| name.is_symbol(count)));
    let amount =
        editor.call::<Option<Value>>("assoc", (held, amounts.cdr()))?.map_or(amounts.car(), |entry| entry.cdr());
    let speed = if MOUSE_WHEEL_PROGRESSIVE_SPEED.get(editor)? {
        TOP_SPEED.min(editor.call("event-click-count", (&event,))?)
    } else {
        1
    };
    let turn = editor.call::<Symbol>("event-basic-type", (&event,))?.name();
    let is_back = matches!(turn.as_str(), "wheel-up" | "wheel-left" | "mouse-4");
    editor.with_window(&window, || {
        if amount.is_symbol("hscroll") || matches!(turn.as_str(), "wheel-left" | "wheel-right") {
            return editor.run(
                if is_back { "scroll-right" } else { "scroll-left" },
                (MOUSE_WHEEL_SCROLL_AMOUNT_HORIZONTAL.get(editor)?,),
            );
        }
        let rows = match amount.kind() {
            Kind::Float => Some(1 + (amount.to::<f64>(editor)? * window.height(editor)? as f64) as i16 as i64),
            _ => amount.to::<Option<i32>>(editor)?.map(i64::from),
        };
        let (function, limit) =
            if is_back { ("scroll-down", "beginning-of-buffer") } else { ("scroll-up", "end-of-buffer") };
        match editor.attempt(limit, || editor.run(function, (rows.map(|rows| rows * speed),)))? {
            Ok(()) => Ok(()),
            Err(error) => editor.message(editor.call::<Text>("error-message-string", (error,))?),
        }
    })
}
