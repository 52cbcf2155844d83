//! The commands that kill.

use tenon_plugin_api::prelude::*;

/// Non-nil makes `kill-line' at the start of a line take its newline too.
#[option(group = "killing")]
static KILL_WHOLE_LINE: Variable<bool> = Variable::new(false);

/// Save the text between BEG and END as a kill, without deleting it.
/// Straight after another kill it is joined to that one: at its start if END is before BEG.
#[command(interactive = "r")]
fn copy_region_as_kill(editor: &Editor, beg: Position, end: Position, _region: Flag) -> Result<()> {
    let text = editor.text(beg.span_to(end))?;
    if editor.last_command_was("kill-region")? {
        editor.run("kill-append", (text, end < beg))?
    } else {
        editor.run("kill-new", (text,))?
    }
    editor.set("deactivate-mark", true)
}

/// Save the text between BEG and END as a kill, so that `yank' can insert a copy of it.
#[command(interactive = "r", keys = ["M-w"])]
fn kill_ring_save(editor: &Editor, beg: Position, end: Position, region: Flag) -> Result<()> {
    editor.run("copy-region-as-kill", (beg, end, region))
}

/// Delete the text between BEG and END, and save it as a kill. Read-only text is saved, though not deleted.
#[command(arguments = mark_and_point, keys = ["C-w"])]
fn kill_region(editor: &Editor, beg: Position, end: Position, region: Flag) -> Result<()> {
    copy_region_as_kill(editor, beg, end, region)?;
    editor.set_this_command("kill-region")?;
    editor.delete(beg.span_to(end))
}

fn mark_and_point(editor: &Editor) -> Result<(Position, Position)> {
    let mark: Option<Position> = editor.call("mark", ())?;
    Ok((
        mark.ok_or_else(|| Error::user("The mark is not set now, so there is no region"))?
            .clamp(editor.start(), editor.end()),
        editor.point(),
    ))
}

/// Kills from point to wherever `motion` goes.
fn kill_over(editor: &Editor, motion: impl FnOnce() -> Result<()>) -> Result<()> {
    let end = editor.save_excursion(|| motion().map(|()| editor.point()))?;
    editor.run("kill-region", (editor.point(), end))
}

/// Kill the rest of the line, and its newline too if the rest is blank. With ARG, kill that many lines from point.
#[command(interactive = "P", keys = ["C-k"])]
fn kill_line(editor: &Editor, arg: Prefix) -> Result<()> {
    kill_over(editor, || {
        let (point, end) = (editor.point(), editor.line_end()?);
        if arg.is_given() {
            return editor.forward_line(arg.count()).map(drop);
        } else if point == editor.end() {
            return Err(Error::signal(editor, "end-of-buffer", ()));
        }
        let is_blank = editor.skip(point, end, |c| matches!(c, ' ' | '\t'))? == end;
        let is_whole = KILL_WHOLE_LINE.get(editor)? && editor.call("bolp", ())?;
        editor.goto(end + usize::from(is_blank || is_whole));
        Ok(())
    })
}

/// Kill the next ARG words, or the previous ones if it is negative.
#[command(interactive = "p", keys = ["M-d", "C-<delete>"])]
fn kill_word(editor: &Editor, arg: i64) -> Result<()> {
    kill_over(editor, || editor.forward_word(arg).map(drop))
}

/// Kill the previous ARG words, or the next ones if it is negative.
#[command(interactive = "p", keys = ["M-DEL", "C-<backspace>"])]
fn backward_kill_word(editor: &Editor, arg: i64) -> Result<()> {
    editor.run("kill-word", (-arg,))
}

/// Kill the next ARG balanced expressions, or the previous ones if it is negative.
#[command(interactive = "p", keys = ["C-M-k"])]
fn kill_sexp(editor: &Editor, arg: Option<i64>, _interactive: Flag) -> Result<()> {
    kill_over(editor, || editor.run("forward-sexp", (arg,)))
}
