//! Undoing changes to the layout of windows.

use tenon_plugin_api::prelude::*;

use crate::tree::Node;

/// How many layouts `winner-mode' remembers for each frame.
#[option(group = "windows")]
static WINNER_RING_SIZE: Variable<usize> = Variable::new(200);

#[derive(Clone)]
struct Layout {
    /// The edges and buffer of each window.
    summary: Value,
    configuration: Value,
}

#[derive(Clone, Default)]
struct History {
    /// The latest is last.
    layouts: Vec<Layout>,
    /// What `winner-undo` has yet to go back through, while it is repeated.
    pending: Vec<Layout>,
    before_undo: Option<Layout>,
}

static HISTORIES: State<std::collections::HashMap<Value, History>> = State::global();

fn update<R>(editor: &Editor, change: impl FnOnce(&mut History) -> R) -> Result<R> {
    let frame = editor.call("selected-frame", ())?;
    HISTORIES.update(editor, |all| change(all.entry(frame).or_default()))
}

fn record(editor: &Editor) -> Result<()> {
    if editor.call("active-minibuffer-window", ())? {
        return Ok(());
    }
    let describe =
        |window: &Window| Ok(editor.cons(window.buffer(editor)?, editor.call::<Value>("window-edges", (window,))?));
    let summary = editor
        .selected_window()?
        .root(editor)?
        .leaves(editor)?
        .iter()
        .map(describe)
        .collect::<Result<Vec<_>>>()?
        .into_lisp(editor);
    let latest = update(editor, |history| history.layouts.last().map(|layout| layout.summary.clone()))?;
    let replaces = editor.equal(&latest.unwrap_or_default(), &summary)?;
    let (configuration, most) = (editor.call("current-window-configuration", ())?, WINNER_RING_SIZE.get(editor)?);
    update(editor, |History { layouts, .. }| {
        layouts.truncate(layouts.len() - usize::from(replaces));
        layouts.push(Layout { summary, configuration });
        layouts.drain(..layouts.len().saturating_sub(most.max(1)));
    })
}

/// Restores `layout`, leaving point where it now is in the buffers that are shown.
fn restore(editor: &Editor, layout: Layout) -> Result<()> {
    let points = editor
        .windows()?
        .iter()
        .map(|window| Ok((window.buffer(editor)?, window.point(editor)?)))
        .collect::<Result<Vec<_>>>()?;
    editor.run("set-window-configuration", (layout.configuration,))?;
    let window = editor.selected_window()?;
    let shown = window.buffer(editor)?;
    points.iter().find(|(buffer, _)| *buffer == shown).map_or(Ok(()), |(_, point)| window.set_point(editor, *point))
}

/// Go back to the layout of windows before this one; repeat it to go further.
#[command]
fn winner_undo(editor: &Editor) -> Result<()> {
    if !editor.get::<bool>("winner-mode")? {
        return Err(Error::new("Winner mode is turned off"));
    }
    record(editor)?;
    let is_repeated = editor.last_command_was("winner-undo")?;
    let older = update(editor, |history| {
        if !is_repeated {
            history.pending = history.layouts.clone();
            history.before_undo = history.pending.pop();
        }
        history.pending.pop()
    })?;
    older.map_or_else(
        || editor.message("No further window configuration undo information"),
        |layout| restore(editor, layout),
    )
}

/// Take back a run of `winner-undo'.
#[command]
fn winner_redo(editor: &Editor) -> Result<()> {
    let layout = update(editor, |history| history.before_undo.take())?
        .filter(|_| editor.last_command_was("winner-undo").unwrap_or(false));
    restore(editor, layout.ok_or_else(|| Error::user("Previous command was not a ‘winner-undo’"))?)?;
    editor.message("Winner undid undo")
}

/// Remember the layouts of windows, for `winner-undo' and `winner-redo'.
#[minor_mode(global, group = "windows", keys = [("C-c <left>", winner_undo), ("C-c <right>", winner_redo)])]
fn winner_mode(mode: &Mode) -> Result<()> {
    mode.hook("post-command-hook", record)?;
    if mode.is_on() { record(mode) } else { HISTORIES.take(mode).map(drop) }
}
