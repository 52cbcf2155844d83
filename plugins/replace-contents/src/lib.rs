//! Replace a buffer's text by changing only what differs.

mod difference;

use std::time::{Duration, Instant};

use tenon_plugin_api::prelude::*;

use crate::difference::Change;

/// `C-g` cannot interrupt a comparison, so it always has a deadline.
const DEFAULT_PATIENCE: Duration = Duration::from_secs(5);

/// Make the accessible part of the current buffer read like that of SOURCE.
/// SOURCE is a buffer or the name of one. Only what differs is changed, so
/// the markers, properties and overlays in the rest stay as they are.
///
/// If comparing takes more than MAX-SECS seconds, replace all of the text
/// and return nil; otherwise return t. MAX-COSTS, an integer, is accepted,
/// but the comparison limits its own effort.
#[command(interactive = "bSource buffer: ")]
fn replace_buffer_contents(
    editor: &Editor,
    source: Value,
    max_secs: Option<f64>,
    _max_costs: Option<i64>,
) -> Result<bool> {
    let source = other_buffer(editor, source)?;
    let (text, new) =
        editor.with_buffer(&source, || Ok((editor.text(editor.start()..editor.end())?, codes(editor)?)))?;
    let (start, old) = (editor.start(), codes(editor)?);
    if old.is_empty() && new.is_empty() {
        return Ok(true);
    }
    let patience = max_secs.map_or(DEFAULT_PATIENCE, |seconds| {
        Duration::from_secs_f64(if seconds > 0.0 { seconds.min(1e9) } else { 0.0 })
    });
    let deadline = Instant::now() + patience;
    let changes = difference::between(&old, &new, deadline);
    if max_secs.is_some() && !old.is_empty() && !new.is_empty() && Instant::now() > deadline {
        editor.delete(start..editor.end())?;
        return editor.insert(text).map(|()| false);
    }
    editor.run("undo-boundary", ())?;
    let whole = start..editor.end();
    as_one_change(editor, whole, || editor.save_excursion(|| apply(editor, start, &changes, &text))).map(|()| true)
}

fn other_buffer(editor: &Editor, source: Value) -> Result<Buffer> {
    match editor.call::<Option<Buffer>>("get-buffer", (&source,))? {
        None => Err(Error::new(format!("No buffer named {}", source.to::<Text>(editor)?))),
        Some(buffer) if buffer.name(editor)?.is_none() => Err(Error::new("Selecting deleted buffer")),
        Some(buffer) if buffer == editor.current_buffer()? => Err(Error::new("Cannot replace a buffer with itself")),
        Some(buffer) => Ok(buffer),
    }
}

/// The accessible characters. A Rust string would make all raw bytes alike, so text that has any is read by its codes.
fn codes(editor: &Editor) -> Result<Vec<usize>> {
    let text = editor.text(editor.start()..editor.end())?;
    let string = text.to_string();
    if !string.contains(char::REPLACEMENT_CHARACTER) && string.chars().count() == editor.end() - editor.start() {
        return Ok(string.chars().map(|c| c as usize).collect());
    }
    editor.call("append", (editor.call::<Text>("string-to-multibyte", (text,))?, ()))
}

/// Runs `edit` so that the change hooks hear of it once, as a change to all of `range`.
fn as_one_change(editor: &Editor, range: std::ops::Range<Position>, edit: impl FnOnce() -> Result<()>) -> Result<()> {
    editor.run("barf-if-buffer-read-only", ())?;
    if editor.get("inhibit-modification-hooks")? {
        return edit();
    }
    editor.with_binding("inhibit-modification-hooks", true, || {
        if !editor.current_buffer()?.is_modified(editor)? {
            editor.run_hook("first-change-hook")?;
        }
        editor.run("run-hook-with-args", (editor.symbol("before-change-functions"), range.start, range.end))?;
        edit()?;
        let length = range.end - range.start;
        editor.run("run-hook-with-args", (editor.symbol("after-change-functions"), range.start, editor.end(), length))
    })
}

/// Works from the end, so that the offsets of the changes still to be made stay true.
fn apply(editor: &Editor, start: Position, changes: &[Change], text: &Text) -> Result<()> {
    changes.iter().rev().try_for_each(|Change { old, new }| {
        editor.delete(start + old.start..start + old.end)?;
        editor.goto(start + old.start);
        editor.insert(editor.call::<Text>("substring", (text, new.start, new.end))?)
    })
}
