//! The keys and the mouse in a form.

use std::ops::Range;

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::convert::widget_get_indirect;
use crate::draw::WIDGET_BUTTON_PRESSED;
use crate::field::{content, widget_field_at, widget_field_find};
use crate::methods::widget_apply_action;

/// The keys of a buffer that has widgets.
#[keymap(keys = [
    ("TAB", widget_forward), ("M-TAB", widget_backward), ("<backtab>", widget_backward), ("S-<tab>", widget_backward),
    ("RET", widget_button_press), ("<down-mouse-1>", widget_button_click), ("<down-mouse-2>", widget_button_click),
])]
static WIDGET_KEYMAP: Keymap = Keymap::new();

/// The keys of an editable field.
#[keymap(parent = "widget-keymap", keys = [
    ("RET", widget_field_activate), ("M-TAB", widget_complete), ("C-k", widget_kill_line), ("C-e", widget_end_of_line),
])]
static WIDGET_FIELD_KEYMAP: Keymap = Keymap::new();

/// The keys of a field of several lines.
#[keymap(parent = "widget-keymap", keys = [("C-e", widget_end_of_line)])]
static WIDGET_TEXT_KEYMAP: Keymap = Keymap::new();

/// The keys of a field that describes keys.
#[keymap(parent = "widget-field-keymap", keys = [("C-q", widget_key_sequence_read_event)])]
static WIDGET_KEY_SEQUENCE_MAP: Keymap = Keymap::new();

/// Whether \[widget-forward] passes over inactive widgets.
#[option(group = "widgets")]
static WIDGET_SKIP_INACTIVE: Variable<bool> = Variable::new(false);

/// Hook run after \[widget-forward] has moved.
#[hook]
static WIDGET_FORWARD_HOOK: Hook = Hook::new();

/// Hook run after \[widget-backward] has moved.
#[hook]
static WIDGET_BACKWARD_HOOK: Hook = Hook::new();

aliases!("widget-beginning-of-line" => "beginning-of-line");

/// Use the keys of `widget-keymap' in this buffer.
#[minor_mode(lighter = " Widget", keys = [
    ("TAB", widget_forward), ("<backtab>", widget_backward), ("RET", widget_button_press),
    ("<down-mouse-1>", widget_button_click), ("<down-mouse-2>", widget_button_click),
])]
fn widget_minor_mode(_: &Mode) -> Result<()> {
    Ok(())
}

fn button_at(editor: &Editor, position: Position) -> Result<Option<Widget>> {
    Ok(editor.char_property::<Value>(position, "button")?.to(editor).ok())
}

/// Return the button or the field at POS, by default point, or nil.
#[function]
fn widget_at(editor: &Editor, pos: Option<Position>) -> Result<Option<Widget>> {
    let position = pos.unwrap_or_else(|| editor.point());
    Ok(button_at(editor, position)?.or(widget_field_at(editor, position)?))
}

/// The buttons and fields that TAB stops at, in order.
fn stops(editor: &Editor) -> Result<Vec<Range<Position>>> {
    let (mut stops, skips_inactive) = (Vec::new(), WIDGET_SKIP_INACTIVE.get(editor)?);
    for overlay in editor.overlays(editor.accessible())? {
        let Ok(widget) = overlay.get::<Widget>(editor, "button").or_else(|_| overlay.get(editor, "field")) else {
            continue;
        };
        let is_left_out = widget.raw(editor, ":tab-order").as_integer().is_some_and(|order| order < 0);
        if !is_left_out && (!skips_inactive || widget.apply(editor, ":active", ())?) {
            stops.extend(overlay.range(editor)?);
        }
    }
    stops.sort_by_key(|stop| stop.start);
    Ok(stops)
}

/// The start of the stop that is `count` on from `point`, going round at the ends.
fn destination(stops: &[Range<Position>], point: Position, count: i64) -> Option<Position> {
    let passed = stops.iter().filter(|stop| if count > 0 { stop.start <= point } else { stop.end <= point }).count();
    let index = (passed as i128 + i128::from(count) - i128::from(count > 0)).checked_rem_euclid(stops.len() as i128)?;
    stops.get(index as usize).map(|stop| stop.start)
}

/// Move over ARG buttons and fields, and show the help of the one reached unless SUPPRESS-ECHO.
#[function]
fn widget_move(editor: &Editor, arg: i64, suppress_echo: Flag) -> Result<()> {
    if arg != 0 {
        let target = destination(&stops(editor)?, editor.point(), arg);
        editor.goto(target.ok_or_else(|| Error::new("No buttons or fields found"))?);
    }
    if suppress_echo { Ok(()) } else { widget_echo_help(editor, editor.point()) }
}

/// Show the `:help-echo' of the widget at POS.
#[function]
fn widget_echo_help(editor: &Editor, pos: Position) -> Result<()> {
    let Some(widget) = widget_at(editor, Some(pos))? else { return Ok(()) };
    let help = widget.raw(editor, ":help-echo");
    let text: Option<Text> =
        if editor.call("functionp", (&help,))? { editor.funcall(&help, (widget,))? } else { editor.eval(help)? };
    text.map_or(Ok(()), |text| editor.message(text))
}

/// Move to the next button or field, ARG times. With SUPPRESS-ECHO do not show its help.
#[command(interactive = "p")]
fn widget_forward(editor: &Editor, arg: i64, suppress_echo: Flag) -> Result<()> {
    widget_move(editor, arg, suppress_echo).and_then(|()| WIDGET_FORWARD_HOOK.run(editor))
}

/// Move to the previous button or field, ARG times. With SUPPRESS-ECHO do not show its help.
#[command(interactive = "p")]
fn widget_backward(editor: &Editor, arg: i64, suppress_echo: Flag) -> Result<()> {
    widget_move(editor, arg.saturating_neg(), suppress_echo).and_then(|()| WIDGET_BACKWARD_HOOK.run(editor))
}

/// Has `widget` act, or with none runs the global command of the keys that were typed.
fn act_or_pass_on(editor: &Editor, widget: Option<Widget>, event: Option<Value>) -> Result<()> {
    if let Some(widget) = widget {
        return widget_apply_action(editor, widget, event).map(drop);
    }
    match Keymap::external("global-map").lookup(editor, &editor.command_keys()?)? {
        Some(command) if editor.call("commandp", (&command,))? => editor.run("call-interactively", (command,)),
        _ => Ok(()),
    }
}

/// Press the button at POS, in answer to EVENT.
#[command(interactive = "@d")]
fn widget_button_press(editor: &Editor, pos: Position, event: Option<Value>) -> Result<()> {
    act_or_pass_on(editor, button_at(editor, pos)?, event)
}

/// Have the field at POS act, in answer to EVENT.
#[command(interactive = "@d")]
fn widget_field_activate(editor: &Editor, pos: Position, event: Option<Value>) -> Result<()> {
    act_or_pass_on(editor, widget_field_find(editor, pos)?, event)
}

/// The button where the mouse `event` ended, with its window and position.
fn button_under(editor: &Editor, event: &Value) -> Result<Option<(Window, Position, Widget)>> {
    let place: Value = editor.call("event-end", (event,))?;
    let (Ok(window), Some(position)) = (place.car().to::<Window>(editor), editor.call("posn-point", (place,))?) else {
        return Ok(None);
    };
    let button = editor.with_buffer(&window.buffer(editor)?, || button_at(editor, position))?;
    Ok(button.map(|button| (window, position, button)))
}

/// Press the button that the mouse EVENT is on, if the mouse is released over it too.
#[command(interactive = "e")]
fn widget_button_click(editor: &Editor, mut event: Value) -> Result<()> {
    let Some((window, position, button)) = button_under(editor, &event)? else {
        return act_or_pass_on(editor, None, None);
    };
    window.select(editor)?;
    editor.goto(position);
    if button.apply(editor, ":mouse-down-action", (&event,))? {
        return Ok(());
    }
    if editor.call::<Value>("event-modifiers", (&event,))?.contains(&editor.symbol("down")) {
        let overlay: Overlay = button.get(editor, ":button-overlay")?;
        let face: Value = overlay.get(editor, "face")?;
        overlay.put(editor, "face", WIDGET_BUTTON_PRESSED)?;
        let release = || loop {
            let next: Value = editor.call("read-key", ((), true))?;
            if !next.car().is_symbol("mouse-movement") {
                return Ok(next);
            }
        };
        event = editor.unwind_protect(release, || overlay.put(editor, "face", face))?;
    }
    let is_still_on = event.is_cons() && button_under(editor, &event)?.is_some_and(|(_, _, under)| under == button);
    if is_still_on { act_or_pass_on(editor, Some(button), Some(event)) } else { Ok(()) }
}

/// Where the text of the field at point ends, if that is on this line.
fn end_on_this_line(editor: &Editor) -> Result<Option<Position>> {
    let Some(field) = widget_field_find(editor, editor.point())? else { return Ok(None) };
    let line_end = editor.this_line()?.end;
    Ok(content(editor, &field)?.map(|text| text.end).filter(|&end| end <= line_end))
}

/// Move to the end of the field or of the line, whichever comes first.
#[command]
fn widget_end_of_line(editor: &Editor) -> Result<()> {
    end_on_this_line(editor)?.map_or_else(|| editor.line_end(), Ok).map(|end| editor.goto(end))
}

/// Kill to the end of the field or of the line, whichever comes first.
#[command]
fn widget_kill_line(editor: &Editor) -> Result<()> {
    match end_on_this_line(editor)? {
        Some(end) => editor.kill(editor.point(), end.max(editor.point())),
        None => editor.run("call-interactively", (sym("kill-line"),)),
    }
}

/// Read a key, and insert its description.
#[command]
fn widget_key_sequence_read_event(editor: &Editor) -> Result<()> {
    let key = KeySequence(vec![editor.call("read-key", ("Insert key: ",))?]).describe(editor)?;
    let is_apart = editor.char_before(editor.point())?.is_none_or(char::is_whitespace);
    editor.insert(if is_apart { key } else { format!(" {key}") })
}

fn completion_data(editor: &Editor, field: &Widget, table: Value) -> Result<Option<Value>> {
    let (point, predicate) = (editor.point(), field.raw(editor, ":prompt-match"));
    let text = content(editor, field)?.filter(|_| table.is_true());
    Ok(text.map(|text| editor.list((text.start, text.end.max(point), table, sym(":predicate"), predicate))))
}

/// Return what a completion function would for the field WIDGET, from its `:completions'.
#[function]
fn widget_default_completions(editor: &Editor, widget: Widget) -> Result<Option<Value>> {
    completion_data(editor, &widget, widget_get_indirect(editor, widget.clone(), editor.symbol(":completions"))?)
}

/// Like `widget-default-completions' for WIDGET, with the names of the colours.
#[function(name = "widget--color-completions")]
fn color_completions(editor: &Editor, widget: Widget) -> Result<Option<Value>> {
    completion_data(editor, &widget, editor.call("defined-colors", ())?)
}

/// Complete the text of the field at point.
#[command]
fn widget_complete(editor: &Editor) -> Result<()> {
    let field = widget_field_find(editor, editor.point())?.ok_or_else(|| Error::new("Not in an editable field"))?;
    match field.apply::<Option<Value>>(editor, ":completions-function", ())? {
        Some(data) => {
            let predicate = data.cdr().cdr().cdr().plist_get(":predicate");
            editor.run("completion-in-region", (data.car(), data.nth(1), data.nth(2), predicate))
        }
        None if field.has(editor, ":complete") => field.run(editor, ":complete", ()),
        None if field.has(editor, ":complete-function") => {
            editor.run("call-interactively", (field.raw(editor, ":complete-function"),))
        }
        None => Err(Error::user("No completions available for this field")),
    }
}

/// Narrow the buffer to the field at point.
#[command]
fn widget_narrow_to_field(editor: &Editor) -> Result<()> {
    let Some(field) = widget_field_find(editor, editor.point())? else { return Ok(()) };
    content(editor, &field)?.map_or(Ok(()), |text| editor.run("narrow-to-region", (text.start, text.end)))
}

/// Move to where the mouse EVENT is, and press any button there.
#[command(interactive = "e")]
fn widget_move_and_invoke(editor: &Editor, event: Value) -> Result<()> {
    editor.run("mouse-set-point", (&event,))?;
    button_at(editor, editor.point())?.map_or(Ok(()), |button| act_or_pass_on(editor, Some(button), Some(event)))
}

#[cfg(test)]
mod tests {
    use super::{Position, destination};

    #[test]
    fn motion_leaves_the_stop_that_point_is_in_and_goes_round() {
        let stops = [2..5, 5..7, 10..12].map(|stop| Position(stop.start)..Position(stop.end));
        let reached = |point, count| destination(&stops, Position(point), count).map(|position| position.0);
        assert_eq!([reached(1, 1), reached(3, 1), reached(11, 1), reached(1, 5)], [2, 5, 2, 5].map(Some));
        assert_eq!([reached(6, -1), reached(8, -1), reached(2, -1)], [2, 5, 10].map(Some));
        assert_eq!(destination(&[], Position(1), 1), None);
    }
}
