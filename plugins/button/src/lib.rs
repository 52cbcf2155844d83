//! Text that does something when it is pushed.

mod access;
mod making;

use access::Button;
use tenon_plugin_api::prelude::*;

/// The keys that move between the buttons of a buffer.
#[keymap(keys = [("TAB", forward_button), ("C-M-i", backward_button), ("<backtab>", backward_button)])]
static BUTTON_BUFFER_MAP: Keymap = Keymap::new();

/// The keys that work on a button.
#[keymap(parent = "button-buffer-map", keys = [
    ("RET", push_button), ("<mouse-2>", push_button), ("<follow-link>", "mouse-face"),
])]
static BUTTON_MAP: Keymap = Keymap::new();

/// A button.
#[face(inherit = "link")]
static BUTTON: Face = Face::new();

/// Make TAB and S-TAB move between buttons.
#[minor_mode(keys = [("TAB", forward_button), ("C-M-i", backward_button), ("<backtab>", backward_button)])]
fn button_mode(mode: &Mode) -> Result<()> {
    mode.run("force-mode-line-update", ())
}

/// Return the button at POS, an overlay or a marker, or nil.
#[function]
fn button_at(editor: &Editor, pos: Position) -> Result<Option<Button>> {
    let (button, overlay): (Value, Option<Overlay>) =
        editor.call("get-char-property-and-overlay", (pos, sym("button")))?;
    Ok(match overlay {
        _ if button.is_nil() || !editor.char_property::<bool>(pos, "category")? => None,
        Some(overlay) => Some(Button::Overlay(overlay)),
        None => Some(Button::Text(editor.advancing_marker(pos)?.into_lisp(editor))),
    })
}

/// Return the first button after POS, or nil. With COUNT-CURRENT, one at POS counts.
#[function]
fn next_button(editor: &Editor, pos: Position, count_current: Flag) -> Result<Option<Button>> {
    let change = |from: Position| editor.call::<Position>("next-single-char-property-change", (from, sym("button")));
    let mut at = if count_current { pos } else { change(pos)? };
    while at < editor.end() {
        if let Some(button) = button_at(editor, at)? {
            return Ok(Some(button));
        }
        at = change(at)?;
    }
    Ok(None)
}

/// Return the last button before POS, or nil. With COUNT-CURRENT, one at POS counts.
#[function]
fn previous_button(editor: &Editor, pos: Position, count_current: Flag) -> Result<Option<Button>> {
    let mut at = match button_at(editor, pos)? {
        Some(button) if count_current => return Ok(Some(button)),
        Some(button) => button.range(editor)?.start,
        None => pos,
    };
    while at > editor.start() {
        if let Some(button) = button_at(editor, at - 1)? {
            return Ok(Some(button));
        }
        at = editor.call("previous-single-char-property-change", (at, sym("button")))?;
    }
    Ok(None)
}

/// Move to the Nth next button and return it, passing over those with a `skip' property.
/// WRAP goes round the ends of the buffer, DISPLAY-MESSAGE shows its `help-echo', and NO-ERROR returns nil for none.
#[command(interactive = "p\nd\nd")]
fn forward_button(
    editor: &Editor,
    n: i64,
    wrap: Flag,
    display_message: Flag,
    no_error: Flag,
) -> Result<Option<Button>> {
    let (mut found, mut remaining, mut wraps) = (button_at(editor, editor.point())?, n.unsigned_abs(), 0);
    let seek =
        |from, counts| if n > 0 { next_button(editor, from, counts) } else { previous_button(editor, from, counts) };
    while remaining > 0 {
        editor.checkpoint()?;
        found = seek(editor.point(), false)?;
        if found.is_none() && wrap && wraps < 2 {
            wraps += 1;
            found = seek(if n > 0 { editor.start() } else { editor.end() }, true)?;
        }
        let Some(button) = &found else { break };
        editor.goto(button.range(editor)?.start);
        if button.get(editor, &editor.symbol("skip"))?.is_nil() {
            (remaining, wraps) = (remaining - 1, 0);
        }
    }
    let Some(button) = found else {
        return if no_error {
            Ok(None)
        } else {
            Err(Error::user(if wrap { "No buttons!" } else { "No more buttons" }))
        };
    };
    editor.goto(button.range(editor)?.start);
    let help = button.get(editor, &editor.symbol("help-echo"))?;
    if display_message && help.is_string() {
        editor.message(editor.call::<Text>("substitute-command-keys", (help,))?)?;
    }
    Ok(Some(button))
}

/// Like `forward-button' with WRAP, DISPLAY-MESSAGE and NO-ERROR, for the Nth previous button.
#[command(interactive = "p\nd\nd")]
fn backward_button(
    editor: &Editor,
    n: i64,
    wrap: Flag,
    display_message: Flag,
    no_error: Flag,
) -> Result<Option<Button>> {
    forward_button(editor, -n, wrap, display_message, no_error)
}

/// Call the `action' of BUTTON, or with USE-MOUSE-ACTION its `mouse-action', on its `button-data' or else itself.
#[function]
fn button_activate(editor: &Editor, button: Button, use_mouse_action: Flag) -> Result<Value> {
    let get = |name| button.get(editor, &editor.symbol(name));
    let action = get("mouse-action")?.non_nil().filter(|_| use_mouse_action).map_or_else(|| get("action"), Ok)?;
    match action.to::<Marker>(editor) {
        Ok(place) => {
            editor.run("pop-to-buffer", (place.buffer(editor)?,)).and_then(|()| editor.call("goto-char", (place,)))
        }
        Err(_) => editor.funcall(&action, (get("button-data")?.non_nil().unwrap_or(button.into_lisp(editor)),)),
    }
}

fn read_place(editor: &Editor) -> Result<(Option<Value>,)> {
    Ok((Some(editor.get::<Value>("last-command-event")?).filter(Value::is_cons),))
}

/// Push the button at POS, which is by default point and may be a click. Return nil if there is none.
/// USE-MOUSE-ACTION is as for `button-activate'.
#[command(arguments = read_place)]
fn push_button(editor: &Editor, pos: Option<Value>, use_mouse_action: Flag) -> Result<bool> {
    if let Some(click) = pos.as_ref().filter(|pos| pos.is_cons()) {
        let place: Value = editor.call("event-start", (click,))?;
        let buffer = editor.call::<Window>("posn-window", (&place,))?.buffer(editor)?;
        return editor.with_buffer(&buffer, || push_button(editor, editor.call("posn-point", (place,))?, true));
    }
    let Some(button) = button_at(editor, pos.map_or(Ok(editor.point()), |pos| pos.to(editor))?)? else {
        return Ok(false);
    };
    editor.run("button-activate", (button, use_mouse_action)).map(|()| true)
}
