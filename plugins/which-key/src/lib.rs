//! Show the keys that can follow a prefix.

use std::collections::BTreeMap;
use std::time::Duration;

use tenon_plugin_api::prelude::*;

const BUFFER: &str = " *which-key*";

/// The seconds for which a prefix waits before its keys are shown. Set it before turning the mode on.
#[option(group = "help")]
static WHICH_KEY_IDLE_DELAY: Variable<Duration> = Variable::new(1.0);

/// What comes between a key and its command.
#[option(group = "help")]
static WHICH_KEY_SEPARATOR: Variable<String> = Variable::new(" : ");

/// The most characters of a command's name that are shown, or nil for all.
#[option(group = "help")]
static WHICH_KEY_MAX_DESCRIPTION_LENGTH: Variable<Option<usize>> = Variable::new(Some(27));

/// A key that can follow the prefix.
#[face(group = "help", inherit = "help-key-binding")]
static WHICH_KEY_KEY_FACE: Face = Face::new();

static TIMER: State<Option<Timer>> = State::global();

/// Show the keys that can follow a prefix key when you pause after it.
#[minor_mode(global, group = "help", lighter = " WK")]
fn which_key_mode(mode: &Mode) -> Result<()> {
    TIMER.take(mode)?.map_or(Ok(()), |timer| timer.cancel(mode))?;
    if mode.is_on() {
        TIMER.set(mode, Some(mode.whenever_idle(WHICH_KEY_IDLE_DELAY.get(mode)?, show)?))?;
    }
    mode.hook("pre-command-hook", hide)
}

fn hide(editor: &Editor) -> Result<()> {
    let window = editor.find_buffer(BUFFER)?.map_or(Ok(None), |buffer| editor.window_showing(&buffer))?;
    window.map_or(Ok(()), |window| {
        editor.with_buffer(&editor.current_buffer()?, || editor.run("quit-window", (true, window)))
    })
}

/// The keys that can follow `prefix`, the shortest first, and what they do.
fn hints(editor: &Editor, prefix: &KeySequence) -> Result<Vec<(String, String)>> {
    let (mut found, longest) = (BTreeMap::new(), WHICH_KEY_MAX_DESCRIPTION_LENGTH.get(editor)?.unwrap_or(usize::MAX));
    for active in editor.call::<Vec<Value>>("current-active-maps", (true,))? {
        let map: Value = editor.call("lookup-key", (active, prefix))?;
        if !editor.call::<bool>("keymapp", (&map,))? {
            continue;
        }
        for entry in editor.call::<Value>("keymap-canonicalize", (map,))?.iter().filter(|it| it.cdr().is_true()) {
            let (key, binding): (String, _) = (editor.call("single-key-description", (entry.car(),))?, entry.cdr());
            let name = match binding.to::<Symbol>(editor) {
                Ok(command) => command.name(),
                Err(_) if binding.car().is_string() => binding.car().to(editor)?,
                Err(_) => (if binding.car().is_symbol("keymap") { "prefix" } else { "function" }).to_owned(),
            };
            let mark = if editor.call("keymapp", (binding,))? { "+" } else { "" };
            found.entry((key.len(), key)).or_insert(mark.chars().chain(name.chars()).take(longest).collect());
        }
    }
    Ok(found.into_iter().map(|((_, key), name)| (key, name)).collect())
}

fn show(editor: &Editor) -> Result<()> {
    let prefix = editor.command_keys()?;
    if prefix.0.is_empty() || !editor.call::<bool>("keymapp", (editor.call::<Value>("key-binding", (&prefix,))?,))? {
        return Ok(());
    }
    let (hints, separator, buffer) =
        (hints(editor, &prefix)?, WHICH_KEY_SEPARATOR.get(editor)?, editor.buffer_named(BUFFER)?);
    let width = |(key, name): &(String, String)| key.chars().count() + separator.len() + name.chars().count();
    let cell = hints.iter().map(width).max().unwrap_or(0) + 1;
    let rows = hints.len().div_ceil((editor.call::<usize>("frame-width", ())? / cell).max(1));
    editor.with_buffer(&buffer, || {
        editor.run("erase-buffer", ())?;
        editor.set_local(
            "mode-line-format",
            format!(" {}-    C-h lists them all", prefix.describe(editor)?.replace('%', "%%")),
        )?;
        for row in 0..rows {
            editor.insert(if row == 0 { "" } else { "\n" })?;
            for (column, (key, name)) in hints.iter().skip(row).step_by(rows).enumerate() {
                editor.insert(" ".repeat((column * cell).saturating_sub(editor.column()?)))?;
                editor.insert(editor.concat((WHICH_KEY_KEY_FACE.paint(editor, key)?, &separator, name))?)?;
            }
        }
        editor.goto(editor.start());
        Ok(())
    })?;
    let action = editor
        .read("((display-buffer-reuse-window display-buffer-at-bottom) (window-height . fit-window-to-buffer))")?;
    editor.run("display-buffer", (buffer, action))
}
