//! Killing and copying the region, words and runs of characters.

use tenon_plugin_api::prelude::*;

/// Non-nil means that killing read-only text just copies it, without an error.
#[option(group = "killing")]
static KILL_READ_ONLY_OK: Variable<bool> = Variable::new(false);

/// The function that does the work of `filter-buffer-substring'.
#[variable]
static FILTER_BUFFER_SUBSTRING_FUNCTION: Variable<Function> = Variable::new("buffer-substring--filter");

/// Return the text from BEG to END as it should be copied elsewhere, and with DELETE delete it.
#[function]
fn filter_buffer_substring(editor: &Editor, beg: Position, end: Position, delete: Flag) -> Result<Value> {
    FILTER_BUFFER_SUBSTRING_FUNCTION.get(editor)?.call(editor, (beg, end, delete))
}

/// Return the text from BEG to END as it is, and with DELETE delete it.
#[function(name = "buffer-substring--filter")]
fn unfiltered(editor: &Editor, beg: Position, end: Position, delete: Flag) -> Result<Text> {
    editor.call(if delete { "delete-and-extract-region" } else { "buffer-substring" }, (beg, end))
}

type Ends = (Nullable<Position>, Nullable<Position>);

/// Puts the text between `ends`, or the region, in the kill ring, joined to the latest kill if that was just made.
fn save(editor: &Editor, ends: Ends, is_region: bool, deletes: bool) -> Result<()> {
    let text: Option<Text> = match ends {
        _ if is_region => {
            editor.get::<Function>("region-extract-function")?.call(editor, (deletes.then_some(sym("delete")),))?
        }
        (Some(beg), Some(end)) => editor.call("filter-buffer-substring", (beg, end, deletes))?,
        _ => return Err(no_region()),
    };
    match text {
        Some(text) if editor.last_command_was("kill-region")? => editor.run("kill-append", (text, ends.1 < ends.0))?,
        Some(text) => editor.run("kill-new", (text,))?,
        None => {}
    }
    editor.set("deactivate-mark", true)
}

fn no_region() -> Error {
    Error::user("The mark is not set now, so there is no region")
}

fn mark_and_point(editor: &Editor) -> Result<(Position, Position, Value)> {
    let mark = editor.call::<Option<Position>>("mark", ())?.ok_or_else(no_region)?;
    Ok((mark, editor.point(), editor.symbol("region")))
}

/// Save the text between BEG and END as a kill, without deleting it. If REGION, take the region, whatever its shape.
/// Straight after another kill it is joined to that one: at its start if END is before BEG.
#[command(arguments = mark_and_point)]
fn copy_region_as_kill(editor: &Editor, beg: Nullable<Position>, end: Nullable<Position>, region: Flag) -> Result<()> {
    save(editor, (beg, end), region, false)
}

/// Save the text between BEG and END as a kill, so that `yank' can insert a copy of it.
/// If REGION, take the region, whatever its shape.
#[command(arguments = mark_and_point, keys = ["M-w", "C-<insert>", "C-<insertchar>", "<copy>"])]
fn kill_ring_save(editor: &Editor, beg: Nullable<Position>, end: Nullable<Position>, region: Flag) -> Result<()> {
    editor.run("copy-region-as-kill", (beg, end, region))?;
    if editor.call("called-interactively-p", (sym("interactive"),))? {
        editor.run("indicate-copied-region", ())
    } else {
        Ok(())
    }
}

/// If the mark is out of view, show the MESSAGE-LEN characters next to it, by default 40.
#[function]
fn indicate_copied_region(editor: &Editor, message_len: Option<usize>) -> Result<()> {
    let Some(mark) = editor.mark()?.map(|mark| mark.clamp(editor.start(), editor.end())) else { return Ok(()) };
    let (point, length) = (editor.point(), message_len.unwrap_or(40));
    if editor.call("pos-visible-in-window-p", (mark,))? {
        return Ok(());
    }
    let (side, sample) = if point < mark {
        ("until", (mark - length).max(point)..mark)
    } else {
        ("from", mark..(mark + length).min(point))
    };
    editor.message(format!("Copied text {side} \"{}\"", editor.string(sample)?.replace('\n', "^J")))
}

/// Delete the text between BEG and END, and save it as a kill. If REGION, take the region, whatever its shape.
/// Read-only text is saved, though not deleted.
#[command(arguments = mark_and_point, keys = ["C-w", "S-<delete>", "<cut>"])]
fn kill_region(editor: &Editor, beg: Nullable<Position>, end: Nullable<Position>, region: Flag) -> Result<()> {
    let outcome = editor
        .attempt("buffer-read-only", || editor.attempt("text-read-only", || save(editor, (beg, end), region, true)))?;
    editor.set_this_command("kill-region")?;
    let Err(refusal) = outcome.and_then(|inner| inner) else { return Ok(()) };
    editor.run("copy-region-as-kill", (beg, end, region))?;
    if KILL_READ_ONLY_OK.get(editor)? {
        editor.message("Read only text copied to kill ring")
    } else {
        Err(Error::from_object(&refusal))
    }
}

/// Have the next command, if it kills, add to the latest kill. INTERACTIVE is non-nil when this is a command itself.
#[command(interactive = "p", keys = ["C-M-w"])]
fn append_next_kill(editor: &Editor, interactive: Flag) -> Result<()> {
    if !interactive {
        return editor.set("last-command", sym("kill-region"));
    }
    editor.set_this_command("kill-region")?;
    editor.message("If the next command is a kill, it will append")
}

/// Kill the next ARG words, or the previous ones if it is negative.
#[command(interactive = "p", keys = ["M-d", "C-<delete>"])]
fn kill_word(editor: &Editor, arg: Nullable<i64>) -> Result<()> {
    editor.kill(editor.point(), editor.destination(|| editor.forward_word(arg.unwrap_or(1)))?)
}

/// Kill the previous ARG words, or the next ones if it is negative.
#[command(interactive = "p", keys = ["M-DEL", "C-<backspace>"])]
fn backward_kill_word(editor: &Editor, arg: i64) -> Result<()> {
    editor.run("kill-word", (-arg,))
}

/// Kill the next ARG characters.
#[function]
fn kill_forward_chars(editor: &Editor, arg: Prefix) -> Result<()> {
    editor.kill(editor.point(), editor.point().offset(arg.count()))
}

/// Kill the previous ARG characters.
#[function]
fn kill_backward_chars(editor: &Editor, arg: Prefix) -> Result<()> {
    editor.kill(editor.point(), editor.point().offset(-arg.count()))
}

/// The position past the `count`th `target` from `from`. A capital is matched exactly if it was `typed`.
fn find(editor: &Editor, from: Position, target: Character, count: i64, is_typed: bool) -> Result<Position> {
    let folds = editor.get("case-fold-search")? && !(is_typed && target.as_char().is_some_and(char::is_uppercase));
    editor.destination(|| {
        editor.goto(from);
        let text: Text = editor.call("string", (target,))?;
        editor.with_binding("case-fold-search", folds, || editor.run("search-forward", (text, (), (), count)))
    })
}

/// Kill up to and including the ARGth CHAR, backwards if ARG is negative. If INTERACTIVE, a capital matches exactly.
#[command(interactive = "p\ncZap to char: \np", keys = ["M-z"])]
fn zap_to_char(editor: &Editor, arg: i64, char: Character, interactive: Flag) -> Result<()> {
    editor.kill(editor.point(), find(editor, editor.point(), char, arg, interactive)?)
}

/// Like `zap-to-char' with ARG, CHAR and INTERACTIVE, but leave that last character.
#[command(interactive = "p\ncZap up to char: \np")]
fn zap_up_to_char(editor: &Editor, arg: i64, char: Character, interactive: Flag) -> Result<()> {
    let step = if arg < 0 { -1 } else { 1 };
    editor.kill(editor.point(), find(editor, editor.point().offset(step), char, arg, interactive)?.offset(-step))
}
