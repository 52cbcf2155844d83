//! Reverting buffers when their files change.

use std::time::Duration;

use tenon_plugin_api::prelude::*;

use crate::revert::{BUFFER_STALE_FUNCTION, REVERT_BUFFER_IN_PROGRESS_P, is_stale};
use crate::{is_modified, reporting_errors};

/// Reverting buffers when their files change.
#[group(parent = "files")]
static AUTO_REVERT: Group = Group::new();

/// The seconds between two looks at the files.
#[option(group = "auto-revert", set = "auto-revert--set-interval")]
static AUTO_REVERT_INTERVAL: Variable<Duration> = Variable::new(5.0);

/// Non-nil means that a message says when a buffer is reverted.
#[option(group = "auto-revert")]
static AUTO_REVERT_VERBOSE: Variable<bool> = Variable::new(true);

/// Non-nil means that remote files are reverted too.
#[option(group = "auto-revert")]
static AUTO_REVERT_REMOTE_FILES: Variable<bool> = Variable::new(false);

/// What the mode line shows for `auto-revert-mode'.
#[option(group = "auto-revert")]
static AUTO_REVERT_MODE_TEXT: Variable<String> = Variable::new(" ARev");

/// What the mode line shows for `auto-revert-tail-mode'.
#[option(group = "auto-revert")]
static AUTO_REVERT_TAIL_MODE_TEXT: Variable<String> = Variable::new(" Tail");

/// What the mode line shows for `global-auto-revert-mode'.
#[option(group = "auto-revert")]
static GLOBAL_AUTO_REVERT_MODE_TEXT: Variable<String> = Variable::new("");

/// Non-nil means that `global-auto-revert-mode' also reverts the other buffers that have a `buffer-stale-function'.
#[option(group = "auto-revert")]
static GLOBAL_AUTO_REVERT_NON_FILE_BUFFERS: Variable<bool> = Variable::new(false);

/// The major modes whose buffers `global-auto-revert-mode' leaves alone.
#[option(group = "auto-revert")]
static GLOBAL_AUTO_REVERT_IGNORE_MODES: Variable<Vec<Symbol>> = Variable::new(&[]);

/// Non-nil means that `global-auto-revert-mode' leaves this buffer alone. A function is asked, with the buffer.
#[variable(local)]
static GLOBAL_AUTO_REVERT_IGNORE_BUFFER: Variable<Value> = Variable::new("nil");

/// How many bytes of its file a buffer in `auto-revert-tail-mode' has read.
#[variable(permanent)]
static AUTO_REVERT_TAIL_POS: Variable<usize> = Variable::new(0);

properties!("permanent-local": "auto-revert-mode" => "t", "auto-revert-tail-mode" => "t");

static TIMER: State<Option<Timer>> = State::global();

/// Revert the buffer, while it is unmodified, whenever its file changes.
#[minor_mode(lighter_variable = "auto-revert-mode-text")]
fn auto_revert_mode(mode: &Mode) -> Result<()> {
    if mode.is_on() {
        mode.set("auto-revert-tail-mode", false)?;
    }
    auto_revert_set_timer(mode)?;
    auto_revert_handler(mode)
}

/// Add to the buffer whatever is added to the end of its file, as tail -f does.
#[minor_mode(lighter_variable = "auto-revert-tail-mode-text")]
fn auto_revert_tail_mode(mode: &Mode) -> Result<()> {
    if mode.is_on() {
        let file = crate::own_file(mode).or_else(|error| mode.set("auto-revert-tail-mode", false).and(Err(error)))?;
        if is_stale(mode, true)? {
            mode.run("revert-buffer", (true, true, true))?;
        }
        AUTO_REVERT_TAIL_POS.set(mode, file.size(mode)?.unwrap_or(0) as usize)?;
        mode.set("auto-revert-mode", false)?;
    }
    auto_revert_set_timer(mode)
}

/// Revert every unmodified buffer whenever its file changes.
#[minor_mode(global, group = "auto-revert", lighter_variable = "global-auto-revert-mode-text")]
fn global_auto_revert_mode(mode: &Mode) -> Result<()> {
    auto_revert_set_timer(mode)?;
    auto_revert_buffers(mode)
}

/// Turn on `auto-revert-mode'.
#[function]
fn turn_on_auto_revert_mode(editor: &Editor) -> Result<()> {
    editor.run("auto-revert-mode", (1,))
}

/// Turn on `auto-revert-tail-mode'.
#[function]
fn turn_on_auto_revert_tail_mode(editor: &Editor) -> Result<()> {
    editor.run("auto-revert-tail-mode", (1,))
}

/// Set SYMBOL to VALUE, and look at the files at that interval from now on.
#[function(name = "auto-revert--set-interval")]
fn set_interval(editor: &Editor, symbol: Symbol, value: Value) -> Result<()> {
    editor.run("set-default", (symbol, value))?;
    auto_revert_set_timer(editor)
}

/// Start afresh the timer that reverts buffers, or stop it if none wants it.
#[command]
fn auto_revert_set_timer(editor: &Editor) -> Result<()> {
    TIMER.take(editor)?.map_or(Ok(()), |timer| timer.cancel(editor))?;
    let mut is_wanted: bool = editor.get("global-auto-revert-mode")?;
    for buffer in editor.buffers()? {
        is_wanted |= buffer.get(editor, "auto-revert-mode")? || buffer.get(editor, "auto-revert-tail-mode")?;
    }
    let start = || editor.every(AUTO_REVERT_INTERVAL.get(editor)?, |editor| editor.run("auto-revert-buffers", ()));
    TIMER.set(editor, is_wanted.then(start).transpose()?)
}

/// Revert the buffers that are out of date and are to be reverted automatically.
#[function]
fn auto_revert_buffers(editor: &Editor) -> Result<()> {
    for buffer in editor.buffers()? {
        if buffer.is_live(editor)? {
            let revert = || editor.with_buffer(&buffer, || editor.run("auto-revert-handler", ()));
            editor.save_match_data(|| reporting_errors(editor, "Auto-revert error", revert))?;
        }
    }
    Ok(())
}

/// Return t if the current buffer is reverted automatically.
#[function]
fn auto_revert_active_p(editor: &Editor) -> Result<bool> {
    if editor.get("auto-revert-mode")? || editor.get("auto-revert-tail-mode")? {
        return Ok(true);
    }
    let (ignore, mode) = (GLOBAL_AUTO_REVERT_IGNORE_BUFFER.get(editor)?, editor.get("major-mode")?);
    Ok(editor.get("global-auto-revert-mode")?
        && (editor.visited_file()?.is_some() || GLOBAL_AUTO_REVERT_NON_FILE_BUFFERS.get(editor)?)
        && !GLOBAL_AUTO_REVERT_IGNORE_MODES.get(editor)?.contains(&mode)
        && !match editor.call("functionp", (&ignore,))? {
            true => editor.funcall(&ignore, (editor.current_buffer()?,))?,
            false => ignore.is_true(),
        })
}

/// Revert the current buffer if it is out of date and is to be reverted automatically.
#[function]
fn auto_revert_handler(editor: &Editor) -> Result<()> {
    if !auto_revert_active_p(editor)?
        || editor.default_directory()?.is_remote(editor)? && !AUTO_REVERT_REMOTE_FILES.get(editor)?
    {
        return Ok(());
    }
    let (buffer, file) = (editor.current_buffer()?, editor.visited_file()?);
    if let Some(file) = &file
        && editor.get("auto-revert-tail-mode")?
    {
        return following_end(editor, &buffer, || read_tail(editor, file));
    }
    let staleness = match BUFFER_STALE_FUNCTION.get(editor)? {
        Some(function) => function.call(editor, (true,))?,
        None => is_stale(editor, true)?.into_lisp(editor),
    };
    if staleness.is_nil() || file.is_some() && is_modified(editor)? {
        return Ok(());
    }
    if AUTO_REVERT_VERBOSE.get(editor)? && !staleness.is_symbol("fast") {
        editor.run("message", ("Reverting buffer `%s'", &buffer))?;
    }
    following_end(editor, &buffer, || editor.run("revert-buffer", (true, true, true)))
}

/// Runs `change`, and keeps at the end of `buffer` each point that was there.
fn following_end(editor: &Editor, buffer: &Buffer, change: impl FnOnce() -> Result<()>) -> Result<()> {
    let (end, point) = (editor.end(), editor.point());
    let mut followers = Vec::new();
    for window in editor.windows()? {
        if window.buffer(editor)? == *buffer && window.point(editor)? == end {
            followers.push(window);
        }
    }
    change()?;
    if point == end {
        editor.goto(editor.end());
    }
    followers.iter().try_for_each(|window| window.set_point(editor, editor.end()))
}

fn read_tail(editor: &Editor, file: &FileName) -> Result<()> {
    let (known, was_modified) = (AUTO_REVERT_TAIL_POS.get(editor)?, is_modified(editor)?);
    let size = file.size(editor)?.map_or(known, |size| size as usize);
    if size == known || editor.call("verify-visited-file-modtime", ())? {
        return AUTO_REVERT_TAIL_POS.set(editor, size);
    }
    editor.run_hook("before-revert-hook")?;
    let append = || {
        editor.goto(editor.end());
        // A file that has shrunk has been started afresh.
        editor.run("insert-file-contents", (file, (), if size < known { 0 } else { known }, size))
    };
    REVERT_BUFFER_IN_PROGRESS_P.with(editor, true, || {
        editor.ignoring_read_only(|| editor.save_excursion(|| editor.without_restriction(append)))
    })?;
    AUTO_REVERT_TAIL_POS.set(editor, size)?;
    editor.run("set-visited-file-modtime", ())?;
    editor.run("restore-buffer-modified-p", (was_modified,))?;
    editor.run_hook("after-revert-hook")
}
