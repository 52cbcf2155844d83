//! The text that starts each line of a paragraph.

use tenon_plugin_api::prelude::*;

use crate::{current_fill_column, left_margin, move_to_margin};

/// If non-nil, the text that starts each line that filling makes.
#[option(group = "fill", local, safe = "string-or-null-p")]
pub static FILL_PREFIX: Variable<Option<Text>> = Variable::new(None);

/// Non-nil means that without a `fill-prefix', a paragraph's first lines say what its prefix is.
#[option(group = "fill")]
pub static ADAPTIVE_FILL_MODE: Variable<bool> = Variable::new(true);

/// A regexp for the text at the start of a line that may be a prefix.
#[option(group = "fill")]
static ADAPTIVE_FILL_REGEXP: Variable<Option<Regexp>> = Variable::new(Some("[-–!|#%;>*·•‣⁃◦ \t]*"));

/// A regexp for the prefixes that a paragraph of one line passes on as they are. Any other becomes spaces.
#[option(group = "fill")]
static ADAPTIVE_FILL_FIRST_LINE_REGEXP: Variable<Regexp> = Variable::new("\\`[ \t]*\\'");

/// A function that returns the prefix of the line at point, or nil to leave it to `adaptive-fill-regexp'.
#[option(group = "fill")]
static ADAPTIVE_FILL_FUNCTION: Variable<Option<Function>> = Variable::new(Some("ignore"));

/// The function that moves over paragraphs for filling, as `forward-paragraph' does.
#[variable]
static FILL_FORWARD_PARAGRAPH_FUNCTION: Variable<Function> = Variable::new("forward-paragraph");

/// Quoting, comment marks and indentation, then the bullet or number of a list's item as group 1.
const ITEM: &str = "[ \t>|#;%/]*\\(\\(?:[-+*•o]\\|[0-9]+\\(?:\\.[0-9]+\\)*[.)]\\|[0-9]+\\(?:\\.[0-9]+\\)+\
                    \\|[A-Za-z][.)]\\|(\\(?:[0-9]+\\|[A-Za-z]\\))\\|@item\\|\\\\item\\)[ \t]+\\)";

/// Fill each bulleted or numbered item as a paragraph of its own, with its lines under its text.
#[minor_mode(lighter = " Filladapt")]
fn filladapt_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Turn `filladapt-mode' on.
#[function]
fn turn_on_filladapt_mode(editor: &Editor) -> Result<()> {
    editor.run("filladapt-mode", (1,))
}

/// Turn `filladapt-mode' off.
#[function]
fn turn_off_filladapt_mode(editor: &Editor) -> Result<()> {
    editor.run("filladapt-mode", (-1,))
}

/// Under `filladapt-mode`, the prefix for the further lines of an item that starts at point.
pub fn item_prefix(editor: &Editor) -> Result<Option<Text>> {
    let is_item = editor.get("filladapt-mode")? && editor.looking_at(ITEM)?;
    let Some(bullet) = editor.matched(1)?.filter(|_| is_item) else { return Ok(None) };
    let width = editor.text(bullet.clone())?.width(editor)?;
    editor.concat((editor.text(editor.point()..bullet.start)?, " ".repeat(width))).map(Some)
}

/// Move over ARG paragraphs as filling sees them, and return how many were left.
#[function]
pub fn fill_forward_paragraph(editor: &Editor, arg: i64) -> Result<Value> {
    let advance = || FILL_FORWARD_PARAGRAPH_FUNCTION.get(editor)?.call(editor, (arg,));
    if !editor.get::<bool>("filladapt-mode")? {
        return advance();
    }
    editor.with_binding(
        "paragraph-start",
        editor.concat((editor.get::<Text>("paragraph-start")?, r"\|", ITEM))?,
        advance,
    )
}

/// Make the text between the margin and point the `fill-prefix'. At the margin, or with ARG, cancel it.
#[command(interactive = "P", keys = ["C-x ."])]
fn set_fill_prefix(editor: &Editor, arg: Flag) -> Result<()> {
    let start = editor.save_excursion(|| move_to_margin(editor).map(|()| editor.point()))?;
    let prefix = (!arg && start < editor.point()).then(|| editor.text(start..editor.point())).transpose()?;
    editor
        .message(prefix.as_ref().map_or("fill-prefix cancelled".into(), |text| format!("fill-prefix: \"{text}\"")))?;
    FILL_PREFIX.set(editor, prefix)
}

/// Return the text at point that may be a prefix, or nil.
#[function]
pub fn fill_match_adaptive_prefix(editor: &Editor) -> Result<Option<Text>> {
    let own = ADAPTIVE_FILL_FUNCTION.get(editor)?;
    let mut found: Option<Text> =
        own.map_or(Ok(None), |function| editor.save_excursion(|| function.call(editor, ())))?;
    if found.is_none()
        && let Some(regexp) = ADAPTIVE_FILL_REGEXP.get(editor)?
        && editor.looking_at(regexp)?
    {
        found = editor.matched_text(0)?;
    }
    let Some(text) = found else { return Ok(None) };
    let taken = left_margin(editor)? + text.len(editor)?;
    Ok(current_fill_column(editor)?.is_none_or(|column| taken < column).then_some(text))
}

/// Return the text that S1 and S2 both start with, or nil if there is none.
#[function]
fn fill_common_string_prefix(editor: &Editor, s1: Text, s2: Text) -> Result<Option<Text>> {
    let length = s1.to_string().chars().zip(s2.to_string().chars()).take_while(|(a, b)| a == b).count();
    (length > 0).then(|| s1.slice(editor, 0..length)).transpose()
}

/// Whether the marks in `second` are all in `first`, in the same order.
fn continues(first: &str, second: &str) -> bool {
    second.split_whitespace().try_fold(first, |rest, mark| rest.split_once(mark).map(|(_, after)| after)).is_some()
}

/// Return the prefix that the paragraph from FROM to TO seems to have, or nil.
/// FIRST-LINE-REGEXP stands in for `adaptive-fill-first-line-regexp'.
#[function]
pub fn fill_context_prefix(
    editor: &Editor,
    from: Position,
    to: Position,
    first_line_regexp: Option<Regexp>,
) -> Result<Option<Text>> {
    let paragraph_start: Text = editor.get("paragraph-start")?;
    editor.save_excursion(|| {
        editor.goto(from);
        if editor.is_at_line_end()? {
            editor.forward_line(1)?;
        }
        move_to_margin(editor)?;
        if let Some(prefix) = item_prefix(editor)? {
            return Ok(Some(prefix));
        }
        let first = fill_match_adaptive_prefix(editor)?;
        editor.forward_line(1)?;
        if editor.point() < to {
            move_to_margin(editor)?;
            let second = if editor.looking_at(&paragraph_start)? { None } else { fill_match_adaptive_prefix(editor)? };
            let (first, Some(second)) = (first.unwrap_or_else(|| Text::new(editor, "")), second) else {
                return Ok(None);
            };
            let is_usable = continues(&first.to_string(), &second.to_string());
            return if is_usable { Ok(Some(second)) } else { fill_common_string_prefix(editor, first, second) };
        }
        let Some(first) = first else { return Ok(None) };
        let comment = editor.get_if_bound::<Option<Text>>("comment-start-skip")?.flatten();
        let is_kept = editor
            .is_match(first_line_regexp.map_or_else(|| ADAPTIVE_FILL_FIRST_LINE_REGEXP.get(editor), Ok)?, &first)?
            || comment.map_or(Ok(false), |comment| editor.is_match(comment, &first))?;
        let prefix = if is_kept { first } else { Text::new(editor, &" ".repeat(first.width(editor)?)) };
        let start: Option<usize> = editor.call("string-match-p", (&paragraph_start, editor.concat((&prefix, "a"))?))?;
        Ok((start != Some(0)).then_some(prefix))
    })
}

/// A regexp for `prefix` with any blanks in and before it.
pub fn lax_regexp(editor: &Editor, prefix: &Text) -> Result<Text> {
    let (text, mut regexp) = (prefix.to_string(), String::from("[ \t]*"));
    if !text.trim().is_empty() {
        let marks: Vec<String> = editor.call("split-string", (editor.regexp_quote(prefix)?,))?;
        regexp += &format!("\\(?:{}\\)?[ \t]*", marks.join("[ \t]*"));
    }
    Ok(Text::new(editor, &regexp))
}

#[cfg(test)]
mod tests {
    use super::continues;

    #[test]
    fn a_second_line_may_only_drop_marks() {
        assert!(continues("> - ", ">   "));
        assert!(continues("", "    "));
        assert!(!continues("> ", "> > "));
    }
}
