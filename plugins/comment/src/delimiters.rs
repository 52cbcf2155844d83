//! The text that starts and ends comments, and the regexps that find it.

use tenon_plugin_api::prelude::*;

use crate::options::*;

const BLANKS: [char; 3] = [' ', '\t', '\n'];

pub fn strip(text: &str) -> &str {
    text.trim_matches(BLANKS)
}

pub fn reverse(text: &str) -> String {
    text.chars().rev().collect()
}

pub fn quote(editor: &Editor, text: &str) -> Result<String> {
    editor.call("regexp-quote", (text,))
}

/// A starter with its last character `extra` more times, and as much of `padding` as it does not have already.
pub fn pad_starter(starter: &str, extra: usize, padding: &str) -> String {
    let (body, own) = starter.split_at(starter.trim_end_matches(BLANKS).len());
    let Some(last) = body.chars().last() else { return String::new() };
    let missing: String = padding.chars().skip(own.len()).collect();
    format!("{body}{}{own}{missing}", last.to_string().repeat(extra))
}

/// The mirror image of [`pad_starter`].
pub fn pad_ender(ender: &str, extra: usize, padding: &str) -> String {
    reverse(&pad_starter(&reverse(ender), extra, &reverse(padding)))
}

pub fn padding(editor: &Editor) -> Result<String> {
    let padding = COMMENT_PADDING.get(editor)?;
    Ok(match padding.as_integer() {
        Some(count) => " ".repeat(count.clamp(0, MOST_REPEATS) as usize),
        None => padding.to::<Option<String>>(editor)?.unwrap_or_default(),
    })
}

/// The most times that a delimiter's character is repeated, whatever the prefix argument.
pub const MOST_REPEATS: i64 = 10_000;

pub fn starter(editor: &Editor) -> Result<String> {
    COMMENT_START.get(editor)?.ok_or_else(|| Error::user("No comment syntax defined"))
}

pub fn ender(editor: &Editor) -> Result<String> {
    Ok(COMMENT_END.get(editor)?.unwrap_or_default())
}

/// A regexp for `starter`, however it is repeated and padded. Its first group holds the repetitions.
pub fn starter_regexp(editor: &Editor, starter: &str) -> Result<Option<String>> {
    let body = strip(starter);
    let Some(last) = body.chars().last() else { return Ok(None) };
    let optional =
        |text: &str| -> Result<String> { text.chars().map(|c| Ok(quote(editor, &c.to_string())? + "?")).collect() };
    let padded = pad_starter(starter, 0, &padding(editor)?);
    let (before, after) = padded.split_once(body).unwrap_or_default();
    let (body, last) = (quote(editor, body)?, quote(editor, &last.to_string())?);
    let repeats = if may_repeat(editor, starter)? { format!("{last}*") } else { String::new() };
    Ok(Some(format!("{}{body}\\({repeats}\\){}", optional(before)?, optional(after)?)))
}

/// Repeating the last character of a starter such as `{` would nest comments, and that of `REM` would spoil it.
fn may_repeat(editor: &Editor, starter: &str) -> Result<bool> {
    let is_word = strip(starter).chars().last().is_some_and(char::is_alphabetic);
    Ok(!is_word
        && (COMMENT_QUOTE_NESTED.get(editor)? || strip(starter).chars().count() > 1 || ender(editor)?.is_empty()))
}

/// Return STR with its last character N more times and `comment-padding' after it, or nil if it is blank.
/// If N is `re', return a regexp for any such string.
#[function]
fn comment_padright(editor: &Editor, str: Nullable<String>, n: Option<Value>) -> Result<Option<String>> {
    let Some(text) = str.filter(|text| !strip(text).is_empty()) else { return Ok(None) };
    match n.map_or(Some(0), |n| n.as_integer()) {
        Some(extra) => Ok(Some(pad_starter(&text, extra.clamp(0, MOST_REPEATS) as usize, &padding(editor)?))),
        None => starter_regexp(editor, &text),
    }
}

/// Return STR with its first character N more times and `comment-padding' before it, or nil if it is empty.
/// If N is `re', return a regexp for any such string.
#[function]
pub fn comment_padleft(editor: &Editor, str: Nullable<String>, n: Option<Value>) -> Result<Option<String>> {
    let Some(text) = str.filter(|text| !strip(text).is_empty()) else { return Ok(None) };
    if let Some(extra) = n.map_or(Some(0), |n| n.as_integer()) {
        return Ok(Some(pad_ender(&text, extra.clamp(0, MOST_REPEATS) as usize, &padding(editor)?)));
    }
    let (padded, body) = (pad_ender(&text, 0, &padding(editor)?), strip(&text));
    let pad = padded.chars().take_while(|c| !body.starts_with(*c)).map(|c| Ok(quote(editor, &c.to_string())? + "?"));
    let first = quote(editor, &body.chars().take(1).collect::<String>())?;
    Ok(Some(format!("{}{first}*{}", pad.collect::<Result<String>>()?, quote(editor, body)?)))
}

/// Return STR without its leading blanks if BEFOREP, and without its trailing ones if AFTERP.
#[function]
fn comment_string_strip(str: String, beforep: bool, afterp: bool) -> String {
    let text = if beforep { str.trim_start_matches(BLANKS) } else { &str };
    if afterp { text.trim_end_matches(BLANKS) } else { text }.to_owned()
}

/// Return the mirror image of the string S, without trailing blanks.
#[function]
fn comment_string_reverse(s: String) -> String {
    reverse(&s).trim_end_matches(BLANKS).to_owned()
}

/// How many more characters a starter gets for the prefix argument `arg`.
pub fn extra_characters(editor: &Editor, arg: Prefix) -> Result<usize> {
    if !arg.is_given() && strip(&starter(editor)?).chars().count() == 1 {
        return Ok(COMMENT_ADD.get(editor)?.min(MOST_REPEATS as usize));
    }
    Ok((arg.count() - 1).clamp(0, MOST_REPEATS) as usize)
}

/// Return how many more characters a comment starter gets for the prefix argument ARG.
#[function(name = "comment-add")]
fn added_characters(editor: &Editor, arg: Value) -> Result<usize> {
    extra_characters(editor, arg.to(editor)?)
}

/// Give the variables that describe comments any values that the mode has left out. Call this before using them.
/// If there is no `comment-start', ask for one, or with NOERROR do nothing.
#[function]
pub fn comment_normalize_vars(editor: &Editor, noerror: Flag) -> Result<()> {
    if COMMENT_START.get(editor)?.is_none() {
        if noerror {
            return Ok(());
        }
        let typed: String = editor.call("read-string", ("No comment syntax is defined.  Use: ",))?;
        if typed.is_empty() {
            return Err(Error::new("No comment syntax defined"));
        }
        COMMENT_START_SKIP.set_local(editor, Some(quote(editor, &typed)? + "+[ \t]*"))?;
        COMMENT_START.set_local(editor, Some(typed))?;
    }
    let (start, end) = (starter(editor)?, ender(editor)?);
    if COMMENT_USE_SYNTAX.get(editor)?.is_symbol("undecided") {
        COMMENT_USE_SYNTAX.set_local(editor, syntax_knows(editor, &start, &end)?.into_lisp(editor))?;
    }
    if COMMENT_CONTINUE.get(editor)?.is_none() && !end.is_empty() {
        let rest: String = start.chars().skip(1).collect();
        let filler = if strip(&start).chars().count() > 1 { " " } else { "|" };
        let continuation = format!("{filler}{rest}");
        COMMENT_CONTINUE.set_local(editor, Some(continuation).filter(|text| !strip(text).is_empty()))?;
    }
    let fits =
        |regexp: Option<String>, sample: &str| regexp.map_or(Ok(false), |regexp| editor.is_match(regexp, sample));
    if !fits(COMMENT_START_SKIP.get(editor)?, &format!("{start}a"))?
        && !fits(COMMENT_START_SKIP.get(editor)?, &format!("{start} a"))?
    {
        let unescaped = if editor.get("comment-end-can-be-escaped")? || !COMMENT_USE_SYNTAX.get(editor)?.is_true() {
            r"\(\(^\|[^\\n]\)\(\\\\\)*\)"
        } else {
            ""
        };
        let regexp =
            format!("{}\\(?:\\s<+\\|{}+\\)[ \t]*", unescaped.replace(r"\n", "\n"), quote(editor, strip(&start))?);
        COMMENT_START_SKIP.set_local(editor, Some(regexp))?;
    }
    let closer = if end.is_empty() { "\n" } else { strip(&end) };
    if !fits(COMMENT_END_SKIP.get(editor)?, if end.is_empty() { "\n" } else { &end })? {
        let (first, rest) = closer.split_at(closer.chars().next().map_or(0, char::len_utf8));
        let repeats = if COMMENT_QUOTE_NESTED.get(editor)? && rest.is_empty() { "" } else { "+" };
        let class = if COMMENT_QUOTE_NESTED.get(editor)? { r"\s>" } else { r"\s>+" };
        let regexp = format!("[ \t]*\\({class}\\|{}{repeats}{}\\)", quote(editor, first)?, quote(editor, rest)?);
        COMMENT_END_SKIP.set_local(editor, Some(regexp))?;
    }
    Ok(())
}

/// Whether the syntax table takes these delimiters for a comment.
fn syntax_knows(editor: &Editor, start: &str, end: &str) -> Result<bool> {
    let table: Value = editor.call("syntax-table", ())?;
    editor.with_temp_buffer(|| {
        editor.run("set-syntax-table", (table,))?;
        editor.insert(format!("{start} text {}", if end.is_empty() { "\n" } else { end }))?;
        editor.goto(editor.start());
        Ok(editor.call("forward-comment", (1,))? && editor.point() == editor.end())
    })
}

/// Make the delimiters CS and CE in the accessible text harmless, or with UNP restore them.
#[function]
pub fn comment_quote_nested(editor: &Editor, cs: String, ce: String, unp: bool) -> Result<()> {
    if !COMMENT_QUOTE_NESTED.get(editor)? || strip(&ce).is_empty() {
        return Ok(());
    }
    COMMENT_QUOTE_NESTED_FUNCTION.get(editor)?.call(editor, (strip(&cs), strip(&ce), unp))
}

/// Put a backslash after the first character of each CS and CE in the accessible text, or with UNP take one out.
#[function]
fn comment_quote_nested_default(editor: &Editor, cs: String, ce: String, unp: bool) -> Result<()> {
    let pattern = |delimiter: &str| -> Result<String> {
        let (first, rest) = delimiter.split_at(delimiter.chars().next().map_or(0, char::len_utf8));
        Ok(format!("{}\\\\{}{}", quote(editor, first)?, if unp { "+" } else { "*" }, quote(editor, rest)?))
    };
    let regexp = format!("{}\\|{}", pattern(&ce)?, pattern(&cs)?);
    editor.goto(editor.start());
    while let Some(found) = editor.search_forward(regexp.as_str(), editor.end())? {
        editor.goto(found.start + 1);
        if unp {
            editor.delete(found.start + 1..found.start + 2)?
        } else {
            editor.insert('\\')?
        }
        // A backslash after an ender of one character leaves it an ender, so it becomes `!` and the starter.
        if ce.chars().count() == 1 && !unp && editor.string(found.start..found.start + 1)? == ce {
            editor.replace(found.start..found.start + 1, format!("!{cs}"))?;
            editor.goto(found.start + 2 + cs.chars().count());
        } else if ce.chars().count() == 1 && unp && editor.char_before(found.start)? == Some('!') {
            editor.replace(found.start - 1..found.start + cs.chars().count(), ce.as_str())?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{pad_ender, pad_starter};

    #[test]
    fn padding_is_added_only_where_it_is_missing() {
        assert_eq!(pad_starter(";", 1, " "), ";; ");
        assert_eq!(pad_starter("/* ", 2, " "), "/*** ");
        assert_eq!(pad_starter("# ", 0, "   "), "#   ");
        assert_eq!(pad_ender(" */", 1, " "), " **/");
        assert_eq!(pad_ender("", 1, " "), "");
    }
}
