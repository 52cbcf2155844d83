//! Choosing where to break a line.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::spacing::SENTENCE_END_DOUBLE_SPACE;
use crate::{blanks_around, is_blank};

/// Functions that are called with point where a line might be broken. If one returns non-nil, it is not broken there.
#[hook(group = "fill")]
static FILL_NOBREAK_PREDICATE: Hook = Hook::new();

/// Non-nil means that a line is not broken in invisible text.
#[option(group = "fill")]
static FILL_NOBREAK_INVISIBLE: Variable<bool> = Variable::new(false);

/// Non-nil means that Chinese and Japanese lines do not start with closing punctuation or end with opening punctuation.
#[option(group = "fill")]
static ENABLE_KINSOKU: Variable<bool> = Variable::new(true);

const CLOSING: &str =
    "、。，．・：；？！゛゜ヽヾゝゞ々ー）〕］｝〉》」』】ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ!),.:;?]}";
const OPENING: &str = "（〔［｛〈《「『【([{";

/// How many closing characters may hang beyond the fill column.
const OVERHANG: usize = 2;

/// Whether `c` is of a script that puts no spaces between words.
pub fn is_unspaced(c: char) -> bool {
    matches!(u32::from(c), 0x2E80..=0x312F | 0x3190..=0x9FFF | 0xF900..=0xFAFF | 0xFF00..=0xFF9F | 0x20000..=0x3FFFF)
}

/// A line to break.
struct Line<'a> {
    /// Its text, after any prefix.
    range: Range<Position>,
    char_at: &'a dyn Fn(Position) -> Option<char>,
    has_kinsoku: bool,
}

impl Line<'_> {
    fn is_in(&self, position: Position, set: &str) -> bool {
        self.has_kinsoku && (self.char_at)(position).is_some_and(|c| set.contains(c))
    }

    /// Whether the text before `position` could end a line.
    fn can_end_at(&self, position: Position) -> bool {
        match ((self.char_at)(position - 1), (self.char_at)(position)) {
            (Some(before), _) if is_blank(before) => false,
            (_, Some(after)) if is_blank(after) => true,
            (Some(before), Some(after)) if is_unspaced(before) || is_unspaced(after) => {
                !self.is_in(position, CLOSING) && !self.is_in(position - 1, OPENING)
            }
            _ => false,
        }
    }

    /// The last place by `limit` that `allows` accepts, or failing that the first after it, or else the line's end.
    fn break_point(&self, limit: Position, allows: &dyn Fn(Position) -> Result<bool>) -> Result<Position> {
        let hangs =
            |count: &usize| self.is_in(limit + *count, CLOSING) && (self.char_at)(limit - 1).is_some_and(is_unspaced);
        let (limit, first) = (limit + (0..OVERHANG).take_while(hangs).count(), self.range.start + 1);
        if limit >= self.range.end {
            return Ok(self.range.end);
        }
        for position in (first.0..=limit.0).rev().chain((limit + 1).max(first).0..self.range.end.0).map(Position) {
            if self.can_end_at(position) && allows(position)? {
                return Ok(position);
            }
        }
        Ok(self.range.end)
    }
}

/// Where to end the line whose text is `range`, of which that before `limit` fits.
pub fn break_point(editor: &Editor, range: Range<Position>, limit: Position) -> Result<Position> {
    let char_at = |position| editor.char_after(position).ok().flatten();
    Line { range, char_at: &char_at, has_kinsoku: ENABLE_KINSOKU.get(editor)? }.break_point(limit, &|position| {
        editor.goto(editor.skip(position, editor.end(), is_blank)?);
        fill_nobreak_p(editor).map(|is_forbidden| !is_forbidden)
    })
}

/// Move to where the line should be broken, given that the character before point is the first that does not fit.
/// The text before LINEBEG stays on the line.
#[function]
fn fill_move_to_break_point(editor: &Editor, linebeg: Position) -> Result<()> {
    let limit = editor.point() - 1;
    let end = editor.line_at(limit.max(linebeg))?.end;
    break_point(editor, linebeg..end, limit).map(|place| editor.goto(place))
}

/// Return t if the line should not be broken at point.
#[function]
fn fill_nobreak_p(editor: &Editor) -> Result<bool> {
    let (point, blanks) = (editor.point(), blanks_around(editor, editor.point())?);
    if FILL_NOBREAK_INVISIBLE.get(editor)? && editor.call("invisible-p", (point,))? {
        return Ok(true);
    }
    if editor.is_at_line_start()? {
        return Ok(false);
    }
    let has_more = editor.char_after(blanks.end)?.is_some_and(|c| c != '\n');
    // At the end of a line, the full stop of an abbreviation would read as the end of a sentence.
    let follows_abbreviation = blanks.end - blanks.start == 1 && editor.char_before(blanks.start)? == Some('.');
    if has_more && follows_abbreviation && SENTENCE_END_DOUBLE_SPACE.get(editor)? {
        return Ok(true);
    }
    editor.goto(blanks.end);
    let would_start_paragraph = has_more
        && !editor.get::<bool>("use-hard-newlines")?
        && editor.call("looking-at-p", (editor.get::<Value>("paragraph-start")?,))?;
    editor.goto(point);
    let has_predicates = editor.get::<bool>("fill-nobreak-predicate")?;
    Ok(would_start_paragraph || has_predicates && FILL_NOBREAK_PREDICATE.first_result::<Value>(editor, ())?.is_some())
}

/// Whether `regexp` matches the text before the blanks at point.
fn follows(editor: &Editor, regexp: impl IntoLisp) -> Result<bool> {
    const REACH: usize = 80;
    editor.save_excursion(|| {
        editor.goto(blanks_around(editor, editor.point())?.start);
        editor.save_match_data(|| editor.looking_back(regexp, editor.start().max(editor.point() - REACH)))
    })
}

/// Return t after the first word of a sentence or before its last. This is for `fill-nobreak-predicate'.
#[function]
fn fill_single_word_nobreak_p(editor: &Editor) -> Result<bool> {
    let end: Text = editor.call("sentence-end", ())?;
    Ok(editor.call("looking-at-p", (editor.concat(("[ \t]*\\sw+\\(?:", &end, "\\)"))?,))?
        || follows(editor, editor.concat(("\\(?:", end, "\\)\\sw+"))?)?)
}

/// Return t where French puts a space by punctuation. This is for `fill-nobreak-predicate'.
#[function]
fn fill_french_nobreak_p(editor: &Editor) -> Result<bool> {
    Ok(editor.call("looking-at-p", ("[ \t]*[])}»?!;:-]",))? || follows(editor, "[[({«]")?)
}

/// Return t after a word of one letter, even one after punctuation. This is for `fill-nobreak-predicate'.
#[function]
fn fill_polish_nobreak_p(editor: &Editor) -> Result<bool> {
    follows(editor, r"[^[:alpha:]]\cl")
}

/// Return t after a blank and a word of one letter. This is for `fill-nobreak-predicate'.
#[function]
fn fill_single_char_nobreak_p(editor: &Editor) -> Result<bool> {
    follows(editor, "[[:space:]][[:alpha:]]")
}

#[cfg(test)]
mod tests {
    use super::{Line, Position};

    fn check(text: &str, limit: usize, expected: &str) {
        let chars: Vec<char> = text.chars().collect();
        let char_at = |position: Position| chars.get(position.0).copied();
        let line = Line { range: Position(0)..Position(chars.len()), char_at: &char_at, has_kinsoku: true };
        let end = line.break_point(Position(limit), &|_| Ok(true)).unwrap();
        assert_eq!(String::from_iter(&chars[..end.0]), expected);
    }

    #[test]
    fn the_last_blank_that_fits_is_chosen_and_a_long_word_stays_whole() {
        check("one two  three", 7, "one two");
        check("one two three", 6, "one");
        check("extraordinary word", 5, "extraordinary");
    }

    #[test]
    fn punctuation_stays_with_its_text() {
        check("春夏秋冬東西", 3, "春夏秋");
        check("春夏秋。東西", 3, "春夏秋。");
        check("春夏「秋冬」", 3, "春夏");
    }
}
