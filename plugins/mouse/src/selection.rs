//! Moving point, selecting and yanking with the buttons, and following links.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::{Spot, track};

/// Non-nil copies text to the kill ring when it is selected with the mouse.
#[option(group = "mouse")]
static MOUSE_DRAG_COPY_REGION: Variable<bool> = Variable::new(false);

/// Non-nil makes the mouse yank at point rather than where it is clicked.
#[option(group = "mouse")]
static MOUSE_YANK_AT_POINT: Variable<bool> = Variable::new(false);

/// Non-nil makes a click of the first button on a link act like one of the second; `double' takes a double click.
/// A number is the most milliseconds that the button may be down for.
#[option(group = "mouse")]
static MOUSE_1_CLICK_FOLLOWS_LINK: Variable<Value> = Variable::new("450");

/// The text that the mouse last selected.
static SELECTED: State<Option<Text>> = State::global();

/// What a number of clicks selects.
#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Character,
    Word,
    Line,
}

impl Unit {
    fn of(editor: &Editor, event: &Value) -> Result<Unit> {
        let clicks: usize = editor.call("event-click-count", (event,))?;
        Ok([Unit::Line, Unit::Character, Unit::Word][clicks % 3])
    }

    fn around(self, editor: &Editor, position: Position) -> Result<Range<Position>> {
        match (self, editor.character_after(position)?) {
            (Unit::Line, _) => editor.line_at(position).map(|line| line.start..editor.end().min(line.end + 1)),
            (Unit::Word, Some(character)) => word_around(editor, position, editor.call("char-syntax", (character,))?),
            _ => Ok(position..position),
        }
    }
}

/// The list or string that starts or ends at `position`, or the run of characters there with the same `syntax`.
fn word_around(editor: &Editor, position: Position, syntax: char) -> Result<Range<Position>> {
    let across = |from: Position, count: i64| {
        let other = editor.attempt("scan-error", || editor.call::<Option<Position>>("scan-sexps", (from, count)))?;
        Ok(other.ok().flatten().map_or(position..position + 1, |other| from.span_to(other)))
    };
    let skip = |function: &'static str| {
        editor.destination(|| {
            editor.goto(position);
            editor.run(function, (if syntax == '_' { "w_".to_owned() } else { syntax.to_string() },))
        })
    };
    match syntax {
        '(' | '"' => across(position, 1),
        ')' => across(position + 1, -1),
        _ => Ok(skip("skip-syntax-backward")?..skip("skip-syntax-forward")?),
    }
}

/// Makes the region run over whole units from `anchor` to `position`, until point next moves.
fn select(editor: &Editor, unit: Unit, anchor: Position, position: Position) -> Result<()> {
    let (first, last) = (unit.around(editor, anchor)?, unit.around(editor, position)?);
    let (mark, point) = if position < anchor { (first.end, last.start) } else { (first.start, last.end) };
    editor.run("set-mark", (mark,))?;
    editor.goto(point);
    let style: Value = editor.get("transient-mark-mode")?;
    if style.car().is_symbol("only") { Ok(()) } else { editor.set_local("transient-mark-mode", (sym("only"), style)) }
}

fn finish(editor: &Editor) -> Result<()> {
    let text = editor.text(editor.region()?)?;
    if MOUSE_DRAG_COPY_REGION.get(editor)? && !text.is_empty() {
        editor.run("kill-new", (&text,))?;
    }
    SELECTED.set(editor, Some(text))
}

/// Move point to where EVENT is. With PROMOTE-TO-REGION, a double click selects a word and a triple click a line.
#[command(interactive = "e\np", keys = ["<mouse-1>"])]
fn mouse_set_point(editor: &Editor, event: Value, promote_to_region: Flag) -> Result<()> {
    if promote_to_region && Unit::of(editor, &event)? != Unit::Character {
        return mouse_set_region(editor, event);
    }
    let spot = Spot::end(editor, &event)?;
    spot.select_window(editor)?;
    editor.goto(spot.position(editor)?.unwrap_or(editor.point()));
    Ok(())
}

/// Make the text that the drag CLICK went over the region.
#[command(interactive = "e", keys = ["<drag-mouse-1>"])]
fn mouse_set_region(editor: &Editor, click: Value) -> Result<()> {
    let (start, end) = (Spot::start(editor, &click)?, Spot::end(editor, &click)?);
    let (window, Some(anchor)) = (start.select_window(editor)?, start.position(editor)?) else { return Ok(()) };
    let position = end.position(editor)?.filter(|_| end.window(editor) == Some(window)).unwrap_or(editor.point());
    select(editor, Unit::of(editor, &click)?, anchor, position)?;
    finish(editor)
}

/// Set the mark where CLICK is, leaving point alone.
#[command(interactive = "e")]
fn mouse_set_mark(editor: &Editor, click: Value) -> Result<()> {
    let spot = Spot::start(editor, &click)?;
    spot.select_window(editor)?;
    editor.run("push-mark", (spot.position(editor)?, true, true))
}

/// Return non-nil if there is a link at POS, a buffer position or that of an event.
/// The `follow-link' property or key there decides: `mouse-face' asks for that property, and a function is given POS.
#[function]
fn mouse_on_link_p(editor: &Editor, pos: Value) -> Result<Value> {
    let spot = Spot(pos.clone());
    let buffer = spot.window(editor).map_or_else(|| editor.current_buffer(), |window| window.buffer(editor))?;
    let Some(position) = (if pos.is_cons() { spot.position(editor)? } else { pos.to(editor)? }) else {
        return Ok(Value::NIL);
    };
    editor.with_buffer(&buffer, || {
        let bound =
            || editor.call("key-binding", (KeySequence(vec![editor.symbol("follow-link")]), (), true, position));
        match editor.char_property::<Option<Value>>(position, "follow-link")?.map_or_else(bound, Ok)? {
            rule if rule.is_symbol("mouse-face") => {
                Ok(editor.char_property::<bool>(position, "mouse-face")?.into_lisp(editor))
            }
            rule if editor.call("functionp", (&rule,))? => editor.funcall(&rule, (position,)),
            rule => Ok(rule),
        }
    })
}

/// The event that `release` stands for, which on a link is a click of the second button.
fn follow_link(editor: &Editor, press: &Spot, release: Value) -> Result<Value> {
    let rule = MOUSE_1_CLICK_FOLLOWS_LINK.get(editor)?;
    let time = |spot: &Value| spot.nth(3).as_integer().unwrap_or(0);
    let is_quick =
        rule.as_integer().is_none_or(|most| (time(&release.nth(1)) - time(&press.0) <= most.abs()) == (most >= 0));
    let is_click = release.car().is_symbol(if rule.is_symbol("double") { "double-mouse-1" } else { "mouse-1" });
    let follows = rule.is_true() && is_click && is_quick && mouse_on_link_p(editor, press.0.clone())?.is_true();
    Ok(if follows { editor.list((sym("mouse-2"), release.nth(1))) } else { release })
}

/// Follow the mouse from the press START-EVENT, showing the text that it goes over as the region.
/// The window scrolls while the mouse is above or below it.
#[command(interactive = "e", keys = ["<down-mouse-1>"])]
fn mouse_drag_region(editor: &Editor, start_event: Value) -> Result<()> {
    let (start, unit) = (Spot::start(editor, &start_event)?, Unit::of(editor, &start_event)?);
    let (window, Some(anchor)) = (start.select_window(editor)?, start.position(editor)?) else { return Ok(()) };
    editor.run("deactivate-mark", ())?;
    editor.goto(anchor);
    let release = track(editor, |spot| {
        let inside = spot.position(editor)?.filter(|_| spot.window(editor).as_ref() == Some(&window));
        let beyond = || {
            let (edges, row) = (editor.call::<Value>("window-body-edges", ())?, spot.cell(editor)?.1);
            let step = i64::from(row >= edges.nth(3).to(editor)?) - i64::from(row < edges.nth(1).to(editor)?);
            editor.destination(|| editor.run("vertical-motion", (step,)))
        };
        select(editor, unit, anchor, inside.map_or_else(beyond, Ok)?)
    })?;
    editor.unread(KeySequence(vec![follow_link(editor, &start, release)?]))
}

/// Make the region reach to CLICK and copy it. A second click at the same place kills it.
#[command(interactive = "e", keys = ["<mouse-3>"])]
fn mouse_save_then_kill(editor: &Editor, click: Value) -> Result<()> {
    let spot = Spot::start(editor, &click)?;
    spot.select_window(editor)?;
    let (Some(position), point) = (spot.position(editor)?, editor.point()) else { return Ok(()) };
    let region = if editor.has_active_region()? { editor.region()? } else { point..point };
    if editor.last_command_was("mouse-save-then-kill")? && position == point && !region.is_empty() {
        return editor.kill(region.start, region.end);
    }
    let is_nearer_start = position.0.abs_diff(region.start.0) < position.0.abs_diff(region.end.0);
    select(editor, Unit::Character, if is_nearer_start { region.end } else { region.start }, position)?;
    finish(editor)
}

fn go_to_yank(editor: &Editor, click: Value) -> Result<()> {
    editor.run("deactivate-mark", ())?;
    if MOUSE_YANK_AT_POINT.get(editor)? { Ok(()) } else { mouse_set_point(editor, click, false) }
}

/// Yank where CLICK is, passing ARG to `yank'. See `mouse-yank-at-point'.
#[command(interactive = "e\nP")]
fn mouse_yank_at_click(editor: &Editor, click: Value, arg: Value) -> Result<()> {
    go_to_yank(editor, click)?;
    editor.set_this_command("yank")?;
    editor.run("yank", (arg,))
}

/// Insert where CLICK is the active region, or else the text that the mouse last selected, or else the latest kill.
#[command(interactive = "e", keys = ["<mouse-2>"])]
fn mouse_yank_primary(editor: &Editor, click: Value) -> Result<()> {
    let selected =
        if editor.should_use_region()? { Some(editor.text(editor.region()?)?) } else { SELECTED.get(editor)? };
    let Some(text) = selected else { return mouse_yank_at_click(editor, click, Value::NIL) };
    go_to_yank(editor, click)?;
    editor.push_mark(editor.point())?;
    editor.run("insert-for-yank", (text,))
}
