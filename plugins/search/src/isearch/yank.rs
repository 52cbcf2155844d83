//! Adding to the text of a search: typed, from the buffer, or from the kill ring.

use tenon_plugin_api::prelude::*;

use super::state::{self, *};
use super::{commands, editing, matching};

/// Add CHAR, by default the one typed, to the search COUNT times.
#[command(arguments = typed)]
fn isearch_printing_char(editor: &Editor, char: Option<Value>, count: Option<usize>) -> Result<()> {
    let event = char.map_or_else(|| editor.get("last-command-event"), Ok)?;
    // The one key here that is not a character is a shifted space.
    isearch_process_search_char(editor, event.to(editor).unwrap_or(' '.into()), count)
}

fn typed(editor: &Editor) -> Result<(Value, i64)> {
    Ok((editor.get("last-command-event")?, editor.prefix()?.count()))
}

/// Add CHAR to the search COUNT times.
#[function]
pub fn isearch_process_search_char(editor: &Editor, char: Character, count: Option<usize>) -> Result<()> {
    if REGEXP.get(editor)? && matches!(char.as_char(), Some('*' | '?' | '|' | '}')) {
        // These let a regexp match more than it did, so it may match earlier.
        editor.goto(BARRIER.get(editor)?);
        OTHER_END.set(editor, None)?;
    }
    add(editor, editor.call("make-string", (count.unwrap_or(1), char))?)
}

fn add(editor: &Editor, text: Text) -> Result<()> {
    editor.run("isearch-process-search-string", (&text, visible(editor, &text)?))
}

/// Add STRING to the search, and MESSAGE to what the echo area shows of it.
#[function]
fn isearch_process_search_string(editor: &Editor, string: Text, message: Text) -> Result<()> {
    STRING.set(editor, editor.concat((STRING.get(editor)?, string))?)?;
    MESSAGE.set(editor, editor.concat((MESSAGE.get(editor)?, message))?)?;
    editor.run("isearch-search-and-update", ())
}

/// In a backward search, whether the match at point can simply grow at its end.
fn grows_in_place(editor: &Editor) -> Result<bool> {
    let (point, limit) = (editor.point(), if YANK_FLAG.get(editor)? { editor.end() } else { BARRIER.get(editor)? });
    matching::heed_capitals(editor)?;
    let ahead = || editor.save_excursion(|| FORWARD.with(editor, true, || matching::next_match(editor, Some(limit))));
    let found = editor.attempt("error", || editor.with_binding("search-invisible", true, ahead))?.unwrap_or_default();
    let Some(found) = found.filter(|found| found.start == point && found.end <= limit) else { return Ok(false) };
    ERROR.set(editor, None)?;
    BARRIER.set(editor, BARRIER.get(editor)?.max(found.end))?;
    matching::note_match(editor, &found).map(|()| true)
}

/// Search for `isearch-string', which has changed, from the start of the current match.
#[function]
fn isearch_search_and_update(editor: &Editor) -> Result<()> {
    let may_match = SUCCESS.get(editor)? || REGEXP.get(editor)? || REGEXP_FUNCTION.get(editor)?.is_true();
    let is_forward = FORWARD.get(editor)?;
    if may_match && (is_forward || !grows_in_place(editor)?) {
        if let Some(end) = OTHER_END.get(editor)? {
            editor.goto(if is_forward { end } else { BARRIER.get(editor)?.min(end + 1) });
        }
        matching::search(editor)?;
        if !SUCCESS.get(editor)? && commands::wraps_at_once(editor)? {
            commands::wrap(editor)?;
            matching::search_quietly(editor)?;
        }
    }
    state::push(editor)?;
    OP_FUN.get(editor)?.map_or(Ok(()), |function| function.call(editor, ()))?;
    editor.run("isearch-update", ())
}

/// Delete the last ARG characters of the search's text.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["C-M-d"])]
fn isearch_del_char(editor: &Editor, arg: Option<usize>) -> Result<()> {
    let text = STRING.get(editor)?;
    if text.is_empty() {
        return editor.run("ding", ());
    }
    set_string(editor, text.slice(editor, 0..text.len(editor)?.saturating_sub(arg.unwrap_or(1)))?)?;
    SUCCESS.set(editor, true)?;
    isearch_search_and_update(editor)
}

/// Add STRING to the search, to be matched as it is.
#[function]
pub fn isearch_yank_string(editor: &Editor, string: Text) -> Result<()> {
    let mut text = string.without_properties(editor)?;
    if CASE_FOLD.get(editor)?.is_true() && editor.get::<Value>("search-upper-case")?.is_symbol("not-yanks") {
        text = editor.call("downcase", (text,))?;
    }
    YANK_FLAG.set(editor, true)?;
    add(editor, if REGEXP.get(editor)? { editor.call("regexp-quote", (text,))? } else { text })
}

/// Adds the text from the end of the match to where `advance` moves point.
fn yank_to(editor: &Editor, advance: &dyn Fn() -> Result<()>) -> Result<()> {
    let text = editor.save_excursion(|| {
        editor.goto(OTHER_END.get(editor)?.map_or(editor.point(), |end| end.max(editor.point())));
        let start = editor.point();
        advance()?;
        editor.text(start.span_to(editor.point()))
    })?;
    isearch_yank_string(editor, text)
}

/// Add to the search the text from the end of the match to the position that the function JUMPFORM returns.
#[function]
fn isearch_yank_internal(editor: &Editor, jumpform: Function) -> Result<()> {
    yank_to(editor, &|| jumpform.call(editor, ()).map(|end| editor.goto(end)))
}

/// Add the next ARG characters of the buffer to the search.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["C-M-y"])]
fn isearch_yank_char(editor: &Editor, arg: Option<i64>) -> Result<()> {
    yank_to(editor, &|| editor.run("forward-char", (arg,)))
}

/// Add the next ARG words of the buffer to the search.
#[command(interactive = "p")]
fn isearch_yank_word(editor: &Editor, arg: Option<i64>) -> Result<()> {
    yank_to(editor, &|| editor.run("forward-word", (arg,)))
}

/// Adds `count` units, each by `command` if `unit` matches the text ahead, or else one character.
fn yank_units(editor: &Editor, count: Option<usize>, unit: &str, command: &'static str) -> Result<()> {
    let step = |_| editor.run(if editor.call("looking-at-p", (unit,))? { command } else { "forward-char" }, (1,));
    yank_to(editor, &|| (0..count.unwrap_or(1)).try_for_each(step))
}

/// Add the next word or character of the buffer to the search, ARG times.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["C-w"])]
fn isearch_yank_word_or_char(editor: &Editor, arg: Option<usize>) -> Result<()> {
    yank_units(editor, arg, r"\Sw?\sw", "forward-word")
}

/// Add the next symbol or character of the buffer to the search, ARG times.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["C-M-w"])]
fn isearch_yank_symbol_or_char(editor: &Editor, arg: Option<usize>) -> Result<()> {
    yank_units(editor, arg, "\\(?:.\\|\n\\)?\\(?:\\sw\\|\\s_\\)", "forward-symbol")
}

/// Add the text before the next CHAR, or the ARGth, to the search.
#[command(interactive = "cYank until character: \np", map = "isearch-mode-map", keys = ["C-M-z"])]
fn isearch_yank_until_char(editor: &Editor, char: char, arg: Option<i64>) -> Result<()> {
    yank_to(editor, &|| {
        if editor.call("search-forward", (char.to_string(), (), true, arg))? {
            editor.goto(editor.point() - 1);
        }
        Ok(())
    })
}

/// Add the rest of the line, or ARG lines, to the search.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["M-s C-e"])]
fn isearch_yank_line(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let lines = || Ok::<_, Error>(arg.unwrap_or(1).saturating_add(editor.is_at_line_end()?.into()));
    yank_to(editor, &|| editor.call("pos-eol", (lines()?,)).map(|end| editor.goto(end)))
}

/// Add the last kill to the search.
#[command(map = "isearch-mode-map", keys = ["C-y"])]
fn isearch_yank_kill(editor: &Editor) -> Result<()> {
    isearch_yank_string(editor, editor.call("current-kill", (0,))?)
}

fn has_just_yanked(editor: &Editor) -> Result<bool> {
    let last: Value = editor.get("last-command")?;
    Ok(["isearch-yank-kill", "isearch-yank-pop", "isearch-yank-pop-only"].iter().any(|name| last.is_symbol(name)))
}

/// Replace the kill that was just added to the search with the one before, or else add the last kill.
/// With ARG, choose the kill in the minibuffer.
#[command(interactive = "P", map = "isearch-mode-map", keys = ["M-y"])]
fn isearch_yank_pop_only(editor: &Editor, arg: Flag) -> Result<()> {
    if arg {
        return isearch_yank_from_kill_ring(editor);
    }
    if !has_just_yanked(editor)? {
        return isearch_yank_kill(editor);
    }
    state::pop(editor)?;
    isearch_yank_string(editor, editor.call("current-kill", (1,))?)
}

/// Replace the kill that was just added to the search with the one before, or else choose a kill to add.
#[command]
fn isearch_yank_pop(editor: &Editor) -> Result<()> {
    isearch_yank_pop_only(editor, !has_just_yanked(editor)?)
}

/// Adds what `read` gets from the minibuffer.
fn add_from_minibuffer(editor: &Editor, read: &dyn Fn() -> Result<Text>) -> Result<()> {
    editing::suspended(editor, &|| {
        let text = if REGEXP.get(editor)? { editor.call("regexp-quote", (read()?,))? } else { read()? };
        editing::propose(editor, editor.concat((STRING.get(editor)?, text))?)
    })
}

/// Choose a kill in the minibuffer, and add it to the search.
#[command]
fn isearch_yank_from_kill_ring(editor: &Editor) -> Result<()> {
    add_from_minibuffer(editor, &|| editor.call("read-from-kill-ring", ("Yank from kill-ring: ",)))
}

/// Ask for the name of a character, and add it to the search COUNT times.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["C-x 8 RET"])]
fn isearch_char_by_name(editor: &Editor, count: Option<usize>) -> Result<()> {
    add_from_minibuffer(editor, &|| {
        let character: Value =
            editor.call("read-char-by-name", ("Add character to search (Unicode name or hex): ",))?;
        editor.call("make-string", (count.unwrap_or(1), character))
    })
}

/// Add the next key, or a character by its code, to the search COUNT times.
#[command(interactive = "p", map = "isearch-mode-map", keys = ["C-q"])]
fn isearch_quote_char(editor: &Editor, count: Option<usize>) -> Result<()> {
    let character = editor.call("read-quoted-char", (editor.call::<Text>("isearch-message", (true,))?,))?;
    isearch_process_search_char(editor, character, count)
}

/// Add the text that EVENT pastes to the search.
#[command(interactive = "e", map = "isearch-mode-map", keys = ["<xterm-paste>"])]
fn isearch_xterm_paste(editor: &Editor, event: Value) -> Result<()> {
    isearch_yank_string(editor, event.nth(1).to(editor)?)
}
