//! Choosing where to break a line.

use std::ops::Range;

pub fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t')
}

/// The run of blanks in `line` to replace by a newline: the last that starts by index `limit`, or failing that the
/// first. The first `kept` characters stay on the line, and blanks at its end are not a place to break.
pub fn find(line: &[char], kept: usize, limit: usize, has_double_spaced_sentences: bool) -> Option<Range<usize>> {
    let starts = (kept + 1..line.len()).filter(|&index| is_blank(line[index]) && !is_blank(line[index - 1]));
    let runs = starts.map(|start| start..start + line[start..].iter().take_while(|&&c| is_blank(c)).count());
    // A full stop at the end of a line would read as the end of a sentence.
    let splits_abbreviation =
        |run: &Range<usize>| has_double_spaced_sentences && run.len() == 1 && line[run.start - 1] == '.';
    let places: Vec<_> = runs.filter(|run| run.end < line.len() && !splits_abbreviation(run)).collect();
    let ends_in_time = line[..line.len().min(limit + 1)].len() > line.iter().rposition(|&c| !is_blank(c))? + 1;
    places.iter().rfind(|run| run.start <= limit).or(places.first()).filter(|_| !ends_in_time).cloned()
}

#[cfg(test)]
mod tests {
    fn check(line: &str, limit: usize, expected: &str) {
        let mut chars: Vec<char> = line.chars().collect();
        if let Some(blanks) = super::find(&chars, 0, limit, true) {
            chars.splice(blanks, ['|']);
        }
        assert_eq!(String::from_iter(chars), expected);
    }

    #[test]
    fn the_last_blank_that_fits_is_chosen() {
        check("one two  three ", 7, "one two|three ");
        check("one two three ", 6, "one|two three ");
    }

    #[test]
    fn a_long_word_stays_whole() {
        check("extraordinary word ", 5, "extraordinary|word ");
        check("extraordinary ", 5, "extraordinary ");
    }

    #[test]
    fn trailing_blanks_and_abbreviations_are_not_broken_at() {
        check("one two ", 7, "one two ");
        check("see Mr. Smith ", 8, "see|Mr. Smith ");
    }
}
