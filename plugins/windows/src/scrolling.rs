//! Scrolling windows.

use tenon_plugin_api::prelude::*;

/// How many rows stay in view when scrolling by a whole window.
#[option(group = "windows")]
static NEXT_SCREEN_CONTEXT_LINES: Variable<i64> = Variable::new(2);

/// Non-nil makes a scroll command that can go no further move point to the end of the buffer before it complains.
#[option(group = "windows")]
static SCROLL_ERROR_TOP_BOTTOM: Variable<bool> = Variable::new(false);

/// t keeps point at its place on the screen when scrolling takes it out of view; another non-nil value always does.
#[option(group = "windows")]
static SCROLL_PRESERVE_SCREEN_POSITION: Variable<Value> = Variable::new("nil");

/// The places that `recenter-top-bottom' goes through: `middle', `top', `bottom', a row, or a part of the height.
#[option(group = "windows")]
static RECENTER_POSITIONS: Variable<Value> = Variable::new("'(middle top bottom)");

/// The one of `recenter-positions' that was used last.
#[variable]
static RECENTER_LAST_OP: Variable<Value> = Variable::new("nil");

/// The buffer that `scroll-other-window' scrolls, or nil for that of the next window.
#[variable]
static OTHER_WINDOW_SCROLL_BUFFER: Variable<Option<Value>> = Variable::new(None);

/// A function that gives the window for `scroll-other-window', or nil for the next one.
#[variable]
static OTHER_WINDOW_SCROLL_DEFAULT: Variable<Option<Function>> = Variable::new(None);

properties!("scroll-command": "scroll-up" => "t", "scroll-down" => "t", "scroll-up-command" => "t",
    "scroll-down-command" => "t",
    "scroll-up-line" => "t", "scroll-down-line" => "t");
properties!("isearch-scroll": "recenter" => "t", "recenter-top-bottom" => "t", "scroll-other-window" => "t",
    "scroll-other-window-down" => "t");
properties!("disabled": "scroll-left" => "t");

fn height(editor: &Editor) -> Result<i64> {
    editor.call("window-body-height", ())
}

fn margin(editor: &Editor) -> Result<i64> {
    Ok(editor.get::<i64>("scroll-margin")?.min(height(editor)? / 4).max(0))
}

/// The start of the row `count` rows from that of `from`, and how many rows away it really is.
fn rows_from(editor: &Editor, from: Position, count: i64) -> Result<(Position, i64)> {
    editor.save_excursion(|| {
        editor.goto(from);
        let moved = editor.call("vertical-motion", (count,))?;
        Ok((editor.point(), moved))
    })
}

/// The row of the selected window's text that point is on, if it is in view.
fn point_row(editor: &Editor) -> Result<Option<i64>> {
    let above: i64 =
        editor.call::<i64>("window-header-line-height", ())? + editor.call::<i64>("window-tab-line-height", ())?;
    Ok(editor.call::<Value>("pos-visible-in-window-p", ((), (), true))?.nth(1).as_integer().map(|row| row - above))
}

/// Scrolls the text up by `arg` rows, times `sign`, and keeps point in view.
fn scroll(editor: &Editor, arg: Prefix, sign: i64) -> Result<()> {
    editor.with_buffer(&editor.selected_window()?.buffer(editor)?, || {
        let (rows, margin) = (height(editor)?, margin(editor)?);
        let screenful = (rows - NEXT_SCREEN_CONTEXT_LINES.get(editor)?).max(1);
        let count =
            sign * if matches!(arg, Prefix::Absent | Prefix::Minus) { arg.count() * screenful } else { arg.count() };
        if point_row(editor)?.is_none() {
            editor.run("recenter", ())?;
        }
        let (row, column): (_, i64) = (point_row(editor)?.unwrap_or(0), editor.call("current-screen-column", ())?);
        let (start, moved) = rows_from(editor, editor.call("window-start", ())?, count)?;
        if count > 0 && start >= editor.end() || count < 0 && moved == 0 {
            return Err(Error::signal(editor, if count < 0 { "beginning-of-buffer" } else { "end-of-buffer" }, ()));
        }
        editor.run("set-window-start", ((), start))?;
        let (first, last) = (if start == editor.start() { 0 } else { margin }, rows - 1 - margin);
        let (preserve, stays) = (SCROLL_PRESERVE_SCREEN_POSITION.get(editor)?, (first..=last).contains(&(row - moved)));
        if preserve.is_true() && !(stays && preserve.is_symbol("t")) {
            editor.goto(start);
            editor.run("vertical-motion", ((column, row.max(first).min(last)),))?;
        } else if !stays {
            editor.goto(rows_from(editor, start, if count > 0 { first } else { last })?.0);
        }
        Ok(())
    })
}

/// Show the text ARG rows further on, by default nearly a window further.
#[command(interactive = "^P")]
fn scroll_up(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll(editor, arg, 1)
}

/// Show the text ARG rows further back, by default nearly a window further.
#[command(interactive = "^P")]
fn scroll_down(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll(editor, arg, -1)
}

fn scroll_or_move(editor: &Editor, function: &'static str, arg: Prefix, sign: i64) -> Result<()> {
    let rows = sign * arg.count();
    let (limit, condition) =
        if rows > 0 { (editor.end(), "end-of-buffer") } else { (editor.start(), "beginning-of-buffer") };
    if !SCROLL_ERROR_TOP_BOTTOM.get(editor)? || editor.point() == limit {
        return editor.run(function, (arg,));
    }
    if editor.attempt(condition, || editor.run(function, (arg,)))?.is_err() {
        match arg {
            Prefix::Absent | Prefix::Minus => editor.goto(limit),
            _ => drop(editor.forward_line(rows)?),
        }
    }
    Ok(())
}

/// Show the text ARG rows further on, by default nearly a window further. See `scroll-error-top-bottom'.
#[command(interactive = "^P", keys = ["C-v", "<next>"])]
fn scroll_up_command(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll_or_move(editor, "scroll-up", arg, 1)
}

/// Show the text ARG rows further back, by default nearly a window further. See `scroll-error-top-bottom'.
#[command(interactive = "^P", keys = ["M-v", "<prior>"])]
fn scroll_down_command(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll_or_move(editor, "scroll-down", arg, -1)
}

/// Show the text ARG rows further on, by default one.
#[command(interactive = "p")]
fn scroll_up_line(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll(editor, Prefix::Number(arg.count()), 1)
}

/// Show the text ARG rows further back, by default one.
#[command(interactive = "p")]
fn scroll_down_line(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll(editor, Prefix::Number(arg.count()), -1)
}

/// Return the window that `scroll-other-window' scrolls.
#[function]
fn other_window_for_scrolling(editor: &Editor) -> Result<Window> {
    let (selected, listing) = (editor.selected_window()?, editor.get::<Value>("minibuffer-scroll-window")?);
    let other: Window = match (OTHER_WINDOW_SCROLL_BUFFER.get(editor)?, OTHER_WINDOW_SCROLL_DEFAULT.get(editor)?) {
        _ if selected.is_minibuffer(editor)? && editor.call("window-live-p", (&listing,))? => listing.to(editor)?,
        (Some(buffer), _) if editor.call("buffer-live-p", (&buffer,))? => {
            editor.call("display-buffer", (buffer, true))?
        }
        (_, Some(function)) => function.call(editor, ())?,
        _ => editor.call("next-window", ((), sym("never")))?,
    };
    if other == selected { Err(Error::new("There is no other window")) } else { Ok(other) }
}

fn in_other_window(editor: &Editor, body: impl FnOnce() -> Result<()>) -> Result<()> {
    editor.with_window(&editor.call("other-window-for-scrolling", ())?, body)
}

/// Like `scroll-up-command' with LINES, in the next window.
#[command(interactive = "P", keys = ["C-M-v", "M-<next>"])]
fn scroll_other_window(editor: &Editor, lines: Prefix) -> Result<()> {
    in_other_window(editor, || scroll_up_command(editor, lines))
}

/// Like `scroll-down-command' with LINES, in the next window.
#[command(interactive = "P", keys = ["C-M-S-v", "M-<prior>"])]
fn scroll_other_window_down(editor: &Editor, lines: Prefix) -> Result<()> {
    in_other_window(editor, || scroll_down_command(editor, lines))
}

/// Like `beginning-of-buffer' with ARG, in the next window.
#[command(interactive = "P", keys = ["M-<home>", "M-<begin>"])]
fn beginning_of_buffer_other_window(editor: &Editor, arg: Prefix) -> Result<()> {
    in_other_window(editor, || editor.run("beginning-of-buffer", (arg,)).and_then(|()| editor.run("recenter", ())))
}

/// Like `end-of-buffer' with ARG, in the next window.
#[command(interactive = "P", keys = ["M-<end>"])]
fn end_of_buffer_other_window(editor: &Editor, arg: Prefix) -> Result<()> {
    in_other_window(editor, || editor.run("end-of-buffer", (arg,)).and_then(|()| editor.run("recenter", (-3,))))
}

/// Like `recenter-top-bottom' with ARG, in the next window.
#[command(interactive = "P", keys = ["C-M-S-l"])]
fn recenter_other_window(editor: &Editor, arg: Prefix) -> Result<()> {
    in_other_window(editor, || recenter_top_bottom(editor, arg))
}

fn scroll_sideways(editor: &Editor, arg: Prefix, sign: i64, set_minimum: bool) -> Result<Value> {
    let columns = if arg.is_given() { arg.count() } else { editor.call::<i64>("window-body-width", ())? - 2 };
    editor.call("set-window-hscroll", ((), editor.call::<i64>("window-hscroll", ())? + sign * columns, set_minimum))
}

/// Show the text ARG columns further right, by default nearly a window further.
/// SET-MINIMUM keeps automatic scrolling from going back.
#[command(interactive = "^P\np", keys = ["C-x <", "C-<next>"])]
fn scroll_left(editor: &Editor, arg: Prefix, set_minimum: Flag) -> Result<Value> {
    scroll_sideways(editor, arg, 1, set_minimum)
}

/// Show the text ARG columns further left, by default nearly a window further. SET-MINIMUM is as for `scroll-left'.
#[command(interactive = "^P\np", keys = ["C-x >", "C-<prior>"])]
fn scroll_right(editor: &Editor, arg: Prefix, set_minimum: Flag) -> Result<Value> {
    scroll_sideways(editor, arg, -1, set_minimum)
}

/// The row for the next of `recenter-positions`, or none for the middle.
fn next_position(editor: &Editor) -> Result<Option<i64>> {
    let (places, last) = (RECENTER_POSITIONS.get(editor)?, RECENTER_LAST_OP.get(editor)?);
    let is_repeated = editor.is_command_repeated()?;
    let place =
        places.iter().skip_while(|place| *place != last).nth(1).filter(|_| is_repeated).unwrap_or_else(|| places.car());
    RECENTER_LAST_OP.set(editor, place.clone())?;
    Ok(match place.kind() {
        Kind::Float => Some((place.to::<f64>(editor)? * height(editor)? as f64).round() as i64),
        _ if place.is_symbol("top") => Some(margin(editor)?),
        _ if place.is_symbol("bottom") => Some(-1 - margin(editor)?),
        _ => place.as_integer(),
    })
}

/// Scroll point's row to the middle of the window, or when repeated to the next of `recenter-positions'.
/// With ARG, scroll it to that row.
#[command(interactive = "P", keys = ["C-l"])]
fn recenter_top_bottom(editor: &Editor, arg: Prefix) -> Result<()> {
    if arg.is_given() {
        editor.run("recenter", (arg, true))
    } else {
        editor.run("recenter", (next_position(editor)?, true))
    }
}

/// Move point to row ARG of the window, counting from the bottom if it is negative, by default to the middle one.
#[command(interactive = "P")]
fn move_to_window_line(editor: &Editor, arg: Prefix) -> Result<i64> {
    let rows = height(editor)?;
    let row = if !arg.is_given() { rows / 2 } else { arg.count() + if arg.count() < 0 { rows } else { 0 } };
    editor.goto(editor.call("window-start", ())?);
    editor.call("vertical-motion", (row,))
}

/// Move point to the middle row of the window, or when repeated to the next of `recenter-positions'.
/// With ARG, move it to that row.
#[command(interactive = "P", keys = ["M-r"])]
fn move_to_window_line_top_bottom(editor: &Editor, arg: Prefix) -> Result<i64> {
    move_to_window_line(
        editor,
        if arg.is_given() { arg } else { next_position(editor)?.map_or(Prefix::Absent, Prefix::Number) },
    )
}

/// Scroll so that as much as fits of the definition around point is in view, or if it all is, so that it is at the top.
#[command(interactive = "P", keys = ["C-M-l"])]
fn reposition_window(editor: &Editor, _arg: Prefix) -> Result<()> {
    let start =
        editor.destination(|| editor.run("end-of-defun", ()).and_then(|()| editor.run("beginning-of-defun", ())))?;
    let line_end = editor.end().min(editor.point() + 1);
    let above: i64 = editor.call("count-screen-lines", (start.min(editor.point()), line_end))?;
    editor.run("recenter", ((above - 1).min(height(editor)? - 1).max(0),))
}

keys!("esc-map": "<next>" => "scroll-other-window", "<prior>" => "scroll-other-window-down",
    "<home>" => "beginning-of-buffer-other-window", "<begin>" => "beginning-of-buffer-other-window",
    "<end>" => "end-of-buffer-other-window");
