//! Scrolling the selected window.

use tenon_plugin_api::prelude::*;

/// How many rows stay in view when scrolling by a whole window.
#[option(group = "windows")]
static NEXT_SCREEN_CONTEXT_LINES: Variable<i64> = Variable::new(2);

/// Which of the three places `recenter-top-bottom' put point in last.
#[variable]
static RECENTER_LAST_OP: Variable<Option<Place>> = Variable::new(None);

#[derive(Clone, Copy, Symbolic)]
enum Place {
    Middle,
    Top,
    Bottom,
}

fn height(editor: &Editor) -> Result<i64> {
    editor.call("window-body-height", ())
}

/// The start of the row `count` rows from that of `from`, and how many rows away it really is.
fn rows_from(editor: &Editor, from: Position, count: i64) -> Result<(Position, i64)> {
    editor.save_excursion(|| {
        editor.goto(from);
        let moved = editor.call("vertical-motion", (count,))?;
        Ok((editor.point(), moved))
    })
}

/// Scrolls the text up by `arg` rows, times `sign`, and keeps point in view.
fn scroll(editor: &Editor, arg: Prefix, sign: i64) -> Result<()> {
    let screenful = (height(editor)? - NEXT_SCREEN_CONTEXT_LINES.get(editor)?).max(1);
    let count =
        sign * if matches!(arg, Prefix::Absent | Prefix::Minus) { arg.count() * screenful } else { arg.count() };
    if !editor.call::<bool>("pos-visible-in-window-p", ())? {
        editor.run("recenter", ())?;
    }
    let (start, moved) = rows_from(editor, editor.call("window-start", ())?, count)?;
    if count > 0 && start >= editor.end() || count < 0 && moved == 0 {
        return Err(Error::signal(editor, if count < 0 { "beginning-of-buffer" } else { "end-of-buffer" }, ()));
    }
    editor.run("set-window-start", ((), start))?;
    if !editor.call::<bool>("pos-visible-in-window-p", ())? {
        editor.goto(if count > 0 { start } else { rows_from(editor, start, height(editor)? - 1)?.0 });
    }
    Ok(())
}

/// Show the text ARG rows further on, by default nearly a window further.
#[command(interactive = "^P", aliases = ["scroll-up"], keys = ["C-v", "<next>"])]
fn scroll_up_command(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll(editor, arg, 1)
}

/// Show the text ARG rows further back, by default nearly a window further.
#[command(interactive = "^P", aliases = ["scroll-down"], keys = ["M-v", "<prior>"])]
fn scroll_down_command(editor: &Editor, arg: Prefix) -> Result<()> {
    scroll(editor, arg, -1)
}

/// Scroll point's row to the middle of the window, or when repeated to the top and then the bottom.
/// With ARG, scroll it to that row.
#[command(interactive = "P", keys = ["C-l"])]
fn recenter_top_bottom(editor: &Editor, arg: Prefix) -> Result<()> {
    if arg.is_given() {
        return editor.run("recenter", (arg,));
    }
    let (place, row) =
        match RECENTER_LAST_OP.get(editor)?.filter(|_| editor.last_command_was("recenter-top-bottom").unwrap_or(false))
        {
            Some(Place::Middle) => (Place::Top, Some(0)),
            Some(Place::Top) => (Place::Bottom, Some(-1)),
            Some(Place::Bottom) | None => (Place::Middle, None),
        };
    RECENTER_LAST_OP.set(editor, Some(place))?;
    editor.run("recenter", (row, true))
}
