//! Keyboard macros as text.

use tenon_plugin_api::prelude::*;

use crate::last_keys;
use crate::ring::keys_of;

/// Whether a key's description is just a character, which can be run together with others.
fn is_plain(word: &str) -> bool {
    word.chars().count() == 1
}

/// Whether characters that are run together would be read as something else.
fn is_ambiguous(text: &str) -> bool {
    let is_counted = text.split_once('*').is_some_and(|(count, _)| count.parse::<u64>().is_ok());
    let has_modifier = text.as_bytes().get(1) == Some(&b'-') && text.starts_with(['A', 'C', 'H', 'M', 'S', 's']);
    ["NUL", "RET", "LFD", "TAB", "ESC", "SPC", "DEL", "REM"].contains(&text)
        || text.starts_with(['^', '\\'])
        || text.starts_with(";;")
        || text.starts_with('<') && text.contains('>')
        || is_counted
        || has_modifier
}

/// Single keys' descriptions as one line, with typed text run together and repeated keys counted.
fn compact(words: &[String]) -> String {
    let mut pieces = Vec::new();
    for run in words.chunk_by(|a, b| a == b || is_plain(a) && is_plain(b)) {
        let (text, is_uniform) = (run.concat(), run.windows(2).all(|pair| pair[0] == pair[1]));
        match run.first() {
            Some(first) if is_uniform && run.len() > if is_plain(first) { 4 } else { 1 } => {
                pieces.push(format!("{}*{first}", run.len()))
            }
            _ if is_ambiguous(&text) => pieces.push(run.join(" ")),
            _ => pieces.push(text),
        }
    }
    pieces.join(" ")
}

fn words(editor: &Editor, events: &[Value]) -> Result<Vec<String>> {
    events.iter().map(|event| KeySequence(vec![event.clone()]).describe(editor)).collect()
}

pub fn describe(editor: &Editor, keys: &Value) -> Result<String> {
    Ok(compact(&words(editor, &keys.to::<KeySequence>(editor)?.0)?))
}

/// One line for each command in `keys`, with its name in a comment.
pub fn describe_commands(editor: &Editor, keys: &Value) -> Result<String> {
    const COMMENT_COLUMN: usize = 24;
    let (mut commands, mut pending) = (Vec::<(Vec<String>, Value)>::new(), Vec::new());
    for event in keys.to::<KeySequence>(editor)?.0 {
        pending.push(event);
        let binding: Value = editor.call("key-binding", (KeySequence(pending.clone()),))?;
        if !editor.call::<bool>("keymapp", (&binding,))? {
            commands.push((words(editor, &std::mem::take(&mut pending))?, binding));
        }
    }
    commands.extend((!pending.is_empty()).then_some((words(editor, &pending)?, Value::NIL)));
    let is_text = |keys: &[String]| matches!(keys, [key] if is_plain(key));
    let mut lines = Vec::new();
    for run in commands.chunk_by(|a, b| a.1 == b.1 && (a.0.len() == 1 && a.0 == b.0 || is_text(&a.0) && is_text(&b.0)))
    {
        let mut line = compact(&run.iter().flat_map(|(keys, _)| keys.clone()).collect::<Vec<_>>());
        if let Some((keys, command)) =
            run.first().filter(|(_, command)| command.is_true() && command.kind() == Kind::Symbol)
        {
            line += &"\t".repeat(COMMENT_COLUMN.saturating_sub(line.chars().count()).div_ceil(8).max(1));
            line += &format!(";; {}", editor.print(command)?);
            line.extend((run.len() > 1 && is_text(keys)).then(|| format!(" * {}", run.len())));
        }
        lines.push(line);
    }
    Ok(lines.join("\n"))
}

/// Return the macro MAC, by default the last, as text. With VERBOSE, each command has a line and is named.
#[function(aliases = ["edmacro-format-keys"])]
fn format_kbd_macro(editor: &Editor, mac: Option<Value>, verbose: Flag) -> Result<String> {
    let mac = mac.map_or_else(|| last_keys(editor), Ok)?;
    let keys = keys_of(editor, &mac)?.ok_or_else(|| Error::wrong_type(editor, "arrayp", &mac))?;
    if verbose { describe_commands(editor, &keys) } else { describe(editor, &keys) }
}

/// Return the vector of the keys that STRING describes, in the notation of `edit-kbd-macro'. NEED-VECTOR is ignored.
#[function]
pub fn edmacro_parse_keys(editor: &Editor, string: String, _need_vector: Flag) -> Result<Value> {
    let mut spelled = String::new();
    for line in string.lines() {
        for word in line.split_ascii_whitespace().take_while(|word| !word.starts_with(";;") && *word != "REM") {
            match word.strip_prefix("<<").and_then(|word| word.strip_suffix(">>")) {
                Some(command) => spelled += &format!("M-x {command} RET "),
                None => spelled.extend([word, " "]),
            }
        }
    }
    editor.call("key-parse", (spelled,))
}

/// Make the keys that the text from START to END describes the last macro.
/// If START is a string, just return the keys that it describes.
#[command(interactive = "r")]
fn read_kbd_macro(editor: &Editor, start: Value, end: Option<Value>) -> Result<Value> {
    if start.is_string() {
        return edmacro_parse_keys(editor, start.to(editor)?, true);
    }
    let keys = edmacro_parse_keys(editor, editor.call("buffer-substring", (start, end))?, true)?;
    editor.set("last-kbd-macro", &keys).map(|()| keys)
}

#[cfg(test)]
mod tests {
    fn check(keys: &str, expected: &str) {
        assert_eq!(super::compact(&keys.split(' ').map(String::from).collect::<Vec<_>>()), expected);
    }

    #[test]
    fn text_is_run_together_and_repeats_are_counted() {
        check("a b SPC C-f C-f C-f", "ab SPC 3*C-f");
        check("z z z z z z", "6*z");
    }

    #[test]
    fn text_that_looks_like_notation_stays_apart() {
        ["R E T", "C - x", "; ; a", "3 * a", "< a >"].iter().for_each(|keys| check(keys, keys));
    }
}
