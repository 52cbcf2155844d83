//! Saying where point is and how much text there is.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// Non-nil makes `what-cursor-position' give the character's name too.
#[option(group = "editing-basics")]
static WHAT_CURSOR_SHOW_NAMES: Variable<bool> = Variable::new(false);

fn buffer_size(editor: &Editor) -> Result<usize> {
    editor.call("buffer-size", ())
}

/// Show the character after point, its code, and where point is. DETAIL adds its name and how it is encoded.
#[command(interactive = "P", keys = ["C-x ="])]
fn what_cursor_position(editor: &Editor, detail: Flag) -> Result<Value> {
    let (point, size, column) = (editor.point().0, buffer_size(editor)?, editor.column()?);
    let is_narrowed = editor.end() - editor.start() != size;
    let bounds = if is_narrowed { format!(" <{}-{}>", editor.start().0, editor.end().0) } else { String::new() };
    let percent = ((point - 1) as f64 * 100.0 / size.max(1) as f64).round_ties_even();
    let Some(character) = editor.character_after(editor.point())? else {
        let place = if is_narrowed { format!("{percent}%") } else { "EOB".to_owned() };
        return editor.call("message", ("%s", format!("point={point} of {size} ({place}){bounds} column={column}")));
    };
    let code = character.0;
    let shown: String = editor.call(if code < 256 { "single-key-description" } else { "string" }, (character,))?;
    let name: Option<String> =
        if detail || WHAT_CURSOR_SHOW_NAMES.get(editor)? { editor.call("char-to-name", (character,))? } else { None };
    let mut more = name.map(|name| format!(", {name}")).unwrap_or_default();
    if let Some(c) = character.as_char().filter(|_| detail) {
        more.extend(
            [", UTF-8".to_owned()].into_iter().chain(c.to_string().bytes().map(|byte| format!(" #x{byte:02X}"))),
        );
    }
    let place = format!("point={point} of {size} ({percent}%){bounds} column={column}");
    editor.call("message", ("%s", format!("Char: {shown} ({code}, #o{code:o}, #x{code:x}{more}) {place}")))
}

/// Show the number of point's line, in the whole buffer and in the accessible portion.
#[command]
fn what_line(editor: &Editor) -> Result<Value> {
    let (line, absolute): (_, usize) =
        (editor.line_number(editor.point())?, editor.call("line-number-at-pos", ((), true))?);
    let text = if editor.start() == Position(1) {
        format!("Line {line}")
    } else {
        format!("line {absolute} (narrowed line {line})")
    };
    editor.call("message", ("%s", text))
}

fn words_in(editor: &Editor, range: Range<Position>) -> Result<usize> {
    let count = || {
        editor.goto(editor.start());
        let mut words = 0;
        while editor.forward_word(1)? {
            words += 1;
        }
        Ok(words)
    };
    editor.save_excursion(|| {
        editor.with_restriction(range, || editor.with_binding("inhibit-field-text-motion", true, count))
    })
}

fn report(editor: &Editor, subject: &str, range: Range<Position>) -> Result<Value> {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let lines = counted(editor.call("count-lines", (range.start, range.end))?, "line");
    let sentences = counted(editor.call("count-sentences", (range.start, range.end))?, "sentence");
    let (characters, words) =
        (counted(range.end - range.start, "character"), counted(words_in(editor, range)?, "word"));
    editor.call("message", ("%s", format!("{subject} has {lines}, {sentences}, {words}, and {characters}")))
}

fn report_buffer(editor: &Editor) -> Result<Value> {
    report(
        editor,
        if editor.call("buffer-narrowed-p", ())? { "Narrowed part of buffer" } else { "Buffer" },
        editor.accessible(),
    )
}

/// Return the number of words from START to END. As a command, show the counts of the active region or the buffer;
/// TOTALS, the prefix argument, shows those of the buffer even if the region is active.
#[command(interactive = "i\ni\nP")]
fn count_words(editor: &Editor, start: Nullable<Position>, end: Nullable<Position>, totals: Flag) -> Result<Value> {
    match start.zip(end) {
        Some((start, end)) => Ok(words_in(editor, start.span_to(end))?.into_lisp(editor)),
        None if !totals && editor.should_use_region()? => report(editor, "Region", editor.region()?),
        None => report_buffer(editor),
    }
}

fn region_or_buffer(editor: &Editor) -> Result<(Position, Position, bool)> {
    let is_whole = editor.prefix()?.is_given();
    let range = if is_whole { editor.accessible() } else { editor.region()? };
    Ok((range.start, range.end, is_whole))
}

/// Return the number of words from START to END. As a command, show the counts of the region, or with ARG the buffer.
#[command(arguments = region_or_buffer, keys = ["M-="], aliases = ["count-lines-region"])]
fn count_words_region(editor: &Editor, start: Position, end: Position, arg: Flag) -> Result<Value> {
    match editor.is_called_interactively()? {
        true if arg => report_buffer(editor),
        true => report(editor, "Region", start.span_to(end)),
        false => count_words(editor, Some(start), Some(end), false),
    }
}
