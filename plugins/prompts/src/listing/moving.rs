//! Moving between the completions in the list, from there or from the text being completed.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use super::choosing::{choice_at_point, choose_completion};
use super::layout::CHOICE;

/// Non-nil makes moving past the last completion go to the first, and the other way round.
#[option(group = "minibuffer")]
static COMPLETION_AUTO_WRAP: Variable<bool> = Variable::new(true);

/// Non-nil puts each completion in the minibuffer as `minibuffer-next-completion' moves to it.
#[option(group = "minibuffer")]
static MINIBUFFER_COMPLETION_AUTO_CHOOSE: Variable<bool> = Variable::new(true);

/// The face of the completion that point is on, or nil for none.
#[option(group = "minibuffer", custom_type = "(choice (const nil) face)")]
static COMPLETIONS_HIGHLIGHT_FACE: Variable<Value> = Variable::new("'completions-highlight");

/// The completion that point is on.
#[face(group = "minibuffer", inherit = "highlight")]
static COMPLETIONS_HIGHLIGHT: Face = Face::new();

static HIGHLIGHT: State<Option<Overlay>> = State::global();

/// Where the completions within `range` are.
fn entries(editor: &Editor, range: Range<Position>) -> Result<Vec<Range<Position>>> {
    let (mut found, mut from) = (Vec::new(), range.start);
    while from < range.end {
        let to = editor.property_change(from, CHOICE, range.end)?;
        if editor.text_property(from, CHOICE)? {
            found.push(from..to);
        }
        from = to;
    }
    Ok(found)
}

/// Show which completion point is on.
#[function(name = "completion--highlight-choice")]
fn highlight(editor: &Editor) -> Result<()> {
    HIGHLIGHT.take(editor)?.map_or(Ok(()), |old| old.delete(editor))?;
    let Some(entry) = entries(editor, editor.this_line()?)?.into_iter().find(|entry| entry.contains(&editor.point()))
    else {
        return Ok(());
    };
    let overlay = editor.overlay(entry)?;
    overlay.put(editor, "face", COMPLETIONS_HIGHLIGHT_FACE.get(editor)?)?;
    HIGHLIGHT.set(editor, Some(overlay))
}

/// Moves `count` places along `stops`, which are in order.
fn step(editor: &Editor, stops: &[Range<Position>], count: i64) -> Result<()> {
    let (point, size) = (editor.point(), stops.len() as i64);
    let origin = match count > 0 {
        true => stops.partition_point(|stop| stop.start <= point) as i64 - 1,
        false => stops.partition_point(|stop| stop.end <= point) as i64,
    };
    let index = origin.saturating_add(count);
    if size > 0 && count != 0 {
        let index = if COMPLETION_AUTO_WRAP.get(editor)? { index.rem_euclid(size) } else { index.clamp(0, size - 1) };
        editor.goto(stops[index as usize].start);
    }
    highlight(editor)
}

/// Move to the Nth next completion in the list.
#[command(interactive = "p")]
fn next_completion(editor: &Editor, n: i64) -> Result<()> {
    step(editor, &entries(editor, editor.accessible())?, n)
}

/// Move to the Nth previous completion in the list.
#[command(interactive = "p")]
fn previous_completion(editor: &Editor, n: i64) -> Result<()> {
    next_completion(editor, -n)
}

/// Move to the first completion in the list.
#[command]
fn first_completion(editor: &Editor) -> Result<()> {
    entries(editor, editor.accessible())?.first().inspect(|entry| editor.goto(entry.start));
    highlight(editor)
}

/// Move to the last completion in the list.
#[command]
fn last_completion(editor: &Editor) -> Result<()> {
    entries(editor, editor.accessible())?.last().inspect(|entry| editor.goto(entry.start));
    highlight(editor)
}

/// Move N completions down the column.
#[command(interactive = "p")]
fn next_line_completion(editor: &Editor, n: Option<i64>) -> Result<()> {
    let on_line = entries(editor, editor.this_line()?)?;
    let column = on_line.iter().rposition(|entry| entry.start <= editor.point()).unwrap_or(0);
    let mut stops = Vec::new();
    for line in editor.lines(editor.accessible())? {
        stops.extend(entries(editor, line)?.into_iter().nth(column));
    }
    step(editor, &stops, n.unwrap_or(1))
}

/// Move N completions up the column.
#[command(interactive = "p")]
fn previous_line_completion(editor: &Editor, n: Option<i64>) -> Result<()> {
    next_line_completion(editor, Some(-n.unwrap_or(1)))
}

/// The window of completions, which is shown if it is not.
fn shown_window(editor: &Editor) -> Result<Option<Window>> {
    if super::window(editor)?.is_none() {
        let is_reading: bool = editor.get("minibuffer-completion-table")?;
        editor.run(if is_reading { "minibuffer-completion-help" } else { "completion-help-at-point" }, ())?;
    }
    super::window(editor)
}

/// Select the window that lists the completions.
#[command(aliases = ["read-expression-switch-to-completions"])]
pub fn switch_to_completions(editor: &Editor) -> Result<()> {
    let Some(window) = shown_window(editor)? else { return Ok(()) };
    window.select(editor)?;
    if choice_at_point(editor)?.is_none() { first_completion(editor) } else { Ok(()) }
}

/// Move to the Nth next completion in the list without leaving this window; with VERTICAL, down the column.
/// See `minibuffer-completion-auto-choose'.
#[command(interactive = "p")]
fn minibuffer_next_completion(editor: &Editor, n: Option<i64>, vertical: Flag) -> Result<()> {
    let Some(window) = shown_window(editor)? else { return Ok(()) };
    let chooses = MINIBUFFER_COMPLETION_AUTO_CHOOSE.get(editor)?;
    editor.with_window(&window, || {
        if vertical {
            next_line_completion(editor, n)?
        } else {
            next_completion(editor, n.unwrap_or(1))?
        };
        if chooses { choose_completion(editor, None, true, true) } else { Ok(()) }
    })
}

/// Like `minibuffer-next-completion', for the Nth previous one.
#[command(interactive = "p")]
fn minibuffer_previous_completion(editor: &Editor, n: Option<i64>) -> Result<()> {
    minibuffer_next_completion(editor, Some(-n.unwrap_or(1)), false)
}

/// Like `minibuffer-next-completion', N lines down.
#[command(interactive = "p")]
fn minibuffer_next_line_completion(editor: &Editor, n: Option<i64>) -> Result<()> {
    minibuffer_next_completion(editor, n, true)
}

/// Like `minibuffer-next-completion', N lines up.
#[command(interactive = "p")]
fn minibuffer_previous_line_completion(editor: &Editor, n: Option<i64>) -> Result<()> {
    minibuffer_next_completion(editor, Some(-n.unwrap_or(1)), true)
}

/// Choose the completion that point is on in the list. NO-EXIT and NO-QUIT are as for `choose-completion'.
#[command(interactive = "P")]
fn minibuffer_choose_completion(editor: &Editor, no_exit: Flag, no_quit: Flag) -> Result<()> {
    let Some(window) = shown_window(editor)? else { return Ok(()) };
    editor.with_window(&window, || choose_completion(editor, None, no_exit, no_quit))
}
