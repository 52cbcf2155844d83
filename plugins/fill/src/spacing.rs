//! Joining lines, and evening out the spaces between words.

use std::collections::HashSet;
use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::breaking::is_unspaced;

/// Non-nil means that a sentence ends with two spaces, so a line is not broken after a full stop and just one.
#[option(group = "fill", safe = "booleanp")]
pub static SENTENCE_END_DOUBLE_SPACE: Variable<bool> = Variable::new(true);

/// Non-nil means that filling leaves two spaces after a colon.
#[option(group = "fill", safe = "booleanp")]
static COLON_DOUBLE_SPACE: Variable<bool> = Variable::new(false);

/// Non-nil means that joining lines leaves a space between a Chinese or Japanese character and one of another script.
#[option(group = "fill")]
static FILL_SEPARATE_HETEROGENEOUS_WORDS_WITH_SPACE: Variable<bool> = Variable::new(false);

/// The places in `range` that two spaces should follow.
fn wide_gaps(editor: &Editor, range: &Range<Position>) -> Result<HashSet<Position>> {
    let mut places = HashSet::new();
    if SENTENCE_END_DOUBLE_SPACE.get(editor)? {
        let (ending, point, mut from): (Text, _, _) = (editor.call("sentence-end", ())?, editor.point(), range.start);
        editor.goto(from);
        while editor.call("re-search-forward", (&ending, range.end, true))? && editor.point() > from {
            places.insert(editor.skip(editor.point(), from, char::is_whitespace)?);
            from = editor.point();
        }
        editor.goto(point);
    }
    if COLON_DOUBLE_SPACE.get(editor)? {
        places.extend(editor.find_all(":", range.clone())?.into_iter().map(|colon| colon.end));
    }
    Ok(places)
}

/// Turns the line breaks in `range` into the spaces that they stand for.
pub fn join_lines(editor: &Editor, range: Range<Position>) -> Result<()> {
    let text: Vec<char> = editor.string(range.clone())?.chars().collect();
    if !text.contains(&'\n') {
        return Ok(());
    }
    let (wide, keeps_scripts_apart) =
        (wide_gaps(editor, &range)?, FILL_SEPARATE_HETEROGENEOUS_WORDS_WITH_SPACE.get(editor)?);
    editor.run("subst-char-in-region", (range.start, range.end, '\n', ' '))?;
    for (index, _) in text.iter().enumerate().rev().filter(|(_, c)| **c == '\n') {
        let (place, unspaced) = (range.start + index, |index| text.get(index).copied().is_some_and(is_unspaced));
        let (before, after) = (unspaced(index.wrapping_sub(1)), unspaced(index + 1));
        if if keeps_scripts_apart { before && after } else { before || after } {
            editor.delete(place..place + 1)?;
        } else if wide.contains(&place) {
            editor.goto(place);
            editor.insert_inheriting(' ')?;
        }
    }
    Ok(())
}

/// The runs of two or more spaces in `text`, as indices of characters.
fn long_runs(text: &str) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (index, _) in text.chars().enumerate().filter(|(_, c)| *c == ' ') {
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            Some(run) if run.len() == 1 => *run = index..index + 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs.pop_if(|run| run.len() == 1);
    runs
}

/// Leave one space between the words from BEG to END, or two after a sentence or a colon where the options say so.
#[command(interactive = "*r")]
pub fn canonically_space_region(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    let range = beg.span_to(end);
    editor.run("subst-char-in-region", (range.start, range.end, '\t', ' '))?;
    let runs = long_runs(&editor.string(range.clone())?);
    let wide = if runs.is_empty() { HashSet::new() } else { wide_gaps(editor, &range)? };
    for run in runs.into_iter().rev() {
        let kept = match range.start + run.start {
            place if run.start > 0 && editor.char_before(place)? == Some('\n') => 0,
            place if wide.contains(&place) => 2,
            _ => 1,
        };
        if run.len() > kept {
            editor.delete(range.start + run.start + kept..range.start + run.end)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn single_spaces_are_no_runs() {
        assert_eq!(super::long_runs("é b  c d   e f"), [3..5, 8..11]);
    }
}
