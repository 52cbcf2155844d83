//! Killing lines.

use tenon_plugin_api::prelude::*;

/// Non-nil makes `kill-line' at the start of a line take its newline too.
#[option(group = "killing")]
static KILL_WHOLE_LINE: Variable<bool> = Variable::new(false);

fn after(editor: &Editor, motion: &'static str, count: i64) -> Result<Position> {
    editor.destination(|| editor.run(motion, (count,)))
}

fn visible_end(editor: &Editor) -> Result<Position> {
    editor.destination(|| editor.run("end-of-visible-line", ()))
}

fn require_more(editor: &Editor) -> Result<()> {
    if editor.point() == editor.end() { Err(Error::signal(editor, "end-of-buffer", ())) } else { Ok(()) }
}

/// Kill the rest of the line, and its newline too if the rest is blank. With ARG, kill that many lines from point.
#[command(interactive = "P", keys = ["C-k", "<deleteline>"])]
fn kill_line(editor: &Editor, arg: Prefix) -> Result<()> {
    let point = editor.point();
    if arg.is_given() {
        return editor.kill(point, after(editor, "forward-visible-line", arg.count())?);
    }
    require_more(editor)?;
    let end = visible_end(editor)?;
    let shows_blanks = editor.get_if_bound("show-trailing-whitespace")? == Some(true);
    let is_blank = end == if shows_blanks { point } else { editor.blanks_around(point)?.end };
    let is_whole = KILL_WHOLE_LINE.get(editor)? && editor.is_at_line_start()?;
    editor.kill(point, (end + usize::from(is_blank || is_whole)).min(editor.end()))
}

/// Kill ARG whole lines, from this one down, or up if it is negative. With 0, kill this line but not its newline.
#[command(name = "kill-whole-line", interactive = "p", keys = ["C-S-<backspace>"])]
fn kill_whole_lines(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let (count, start, end) = (arg.unwrap_or(1), after(editor, "forward-visible-line", 0)?, visible_end(editor)?);
    if count > 0 && start == editor.end() || count < 0 && end == editor.start() {
        return Err(Error::signal(editor, if count > 0 { "end-of-buffer" } else { "beginning-of-buffer" }, ()));
    }
    let (first, last) = match count {
        0 => (start, end),
        1.. => (start, after(editor, "forward-visible-line", count)?),
        _ => ((after(editor, "forward-visible-line", count + 1)? - 1).max(editor.start()), end),
    };
    if count < 0 { editor.kill(last, first) } else { editor.kill(first, last) }
}

/// Kill the rest of the row on the screen, or at its end the newline. With ARG, kill that many rows from point.
#[command(interactive = "P")]
fn kill_visual_line(editor: &Editor, arg: Prefix) -> Result<()> {
    let point = editor.point();
    if arg.is_given() {
        return editor.kill(point, after(editor, "vertical-motion", arg.count())?);
    }
    require_more(editor)?;
    let (next, line_end) = (after(editor, "vertical-motion", 1)?, editor.this_line()?.end);
    let is_whole = KILL_WHOLE_LINE.get(editor)? && after(editor, "vertical-motion", 0)? == point;
    editor.kill(point, if point == line_end || is_whole { next } else { next.min(line_end) })
}
