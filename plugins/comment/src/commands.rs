//! The commands that choose between commenting, uncommenting and killing.

use tenon_plugin_api::prelude::*;

use crate::delimiters::*;
use crate::options::*;
use crate::search::{comment_forward, comment_only_p, comment_search_forward};

/// Kill the comment on this line, or on each of ARG lines.
#[command(interactive = "P", aliases = ["kill-comment"])]
fn comment_kill(editor: &Editor, arg: Value) -> Result<()> {
    comment_normalize_vars(editor, false)?;
    for _ in 0..arg.to::<Prefix>(editor)?.count() {
        editor.save_excursion(|| {
            editor.forward_line(0)?;
            let Some(start) = comment_search_forward(editor, Some(editor.line_end()?), true)? else { return Ok(()) };
            editor.goto(start);
            comment_forward(editor, None)?;
            let end = editor.point() - usize::from(editor.is_at_line_start()?);
            editor.goto(end);
            editor.kill(editor.blanks_around(start)?.start, end)?;
            editor.indent_line()
        })?;
        if arg.is_true() && editor.forward_line(1)? != 0 {
            break;
        }
    }
    Ok(())
}

/// Uncomment the text from BEG to END if it is all comments, and otherwise comment it out. ARG is passed on.
#[command(interactive = "*r\nP")]
fn comment_or_uncomment_region(editor: &Editor, beg: Position, end: Position, arg: Prefix) -> Result<()> {
    comment_normalize_vars(editor, false)?;
    editor.run(if comment_only_p(editor, beg, end)? { "uncomment-region" } else { "comment-region" }, (beg, end, arg))
}

/// Comment or uncomment the active region, or else start or align the comment on this line.
/// With ARG and no region, kill the line's comment.
#[command(interactive = "*P", keys = ["M-;"])]
fn comment_dwim(editor: &Editor, arg: Value) -> Result<()> {
    comment_normalize_vars(editor, false)?;
    if editor.should_use_region()? {
        let region = editor.region()?;
        return editor.run("comment-or-uncomment-region", (region.start, region.end, arg));
    }
    if !editor.is_in_indentation()? || !editor.is_rest_of_line_blank()? {
        return if arg.is_true() {
            editor.run("comment-kill", (arg.as_integer(),))
        } else {
            editor.run("comment-indent", ())
        };
    }
    if let Some(insert) = COMMENT_INSERT_COMMENT_FUNCTION.get(editor)? {
        return insert.call(editor, ());
    }
    let (extra, padding) = (extra_characters(editor, arg.to(editor)?)?, padding(editor)?);
    editor.indent_line()?;
    editor.insert(pad_starter(&starter(editor)?, extra, &padding))?;
    editor.save_excursion(|| {
        editor.insert(pad_ender(&ender(editor)?, extra, &padding))?;
        editor.indent_line()
    })
}

/// Comment or uncomment N lines and move past them, upwards if N is negative; or the lines of the active region.
#[command(interactive = "p", keys = ["C-x C-;"])]
fn comment_line(editor: &Editor, n: i64) -> Result<()> {
    let toggle = |start: Position, end: Position| editor.run("comment-or-uncomment-region", (start, end));
    if editor.should_use_region()? {
        let region = editor.region()?;
        return toggle(editor.line_at(region.start)?.start, editor.line_at(region.end)?.end);
    }
    let count = if editor.last_command_was("comment-line-backward")? { -n.abs() } else { n };
    let here = editor.line_start()?;
    editor.goto(editor.call("line-end-position", (count,))?);
    let range = here.span_to(editor.point());
    toggle(range.start, range.end)?;
    editor.forward_line(1)?;
    editor.run("back-to-indentation", ())?;
    if count < 0 { editor.set_this_command("comment-line-backward") } else { Ok(()) }
}
