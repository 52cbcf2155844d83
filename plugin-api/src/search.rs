//! Searching buffers and strings.

use std::ops::Range;

use crate::prelude::*;

/// Where the groups of a regexp matched in a string.
pub struct Captures {
    text: Text,
    groups: Vec<Option<Range<usize>>>,
}

impl Captures {
    /// The characters that `group` matched, counting from zero; group zero is the whole match.
    pub fn range(&self, group: usize) -> Option<Range<usize>> {
        self.groups.get(group)?.clone()
    }

    pub fn text(&self, editor: &Editor, group: usize) -> Result<Option<Text>> {
        self.range(group).map(|range| self.text.slice(editor, range)).transpose()
    }
}

impl Editor {
    /// Whether the text after point matches `regexp`. A match sets the match data.
    pub fn looking_at(&self, regexp: impl IntoLisp) -> Result<bool> {
        self.call("looking-at", (regexp,))
    }

    /// Moves past the next match for `regexp` that ends by `limit`, and gives where it is.
    pub fn search_forward(&self, regexp: impl IntoLisp, limit: Position) -> Result<Option<Range<Position>>> {
        if self.call("re-search-forward", (regexp, limit, true))? { self.matched(0) } else { Ok(None) }
    }

    /// Moves to the start of the previous match for `regexp` that starts from `limit` on, and gives where it is.
    pub fn search_backward(&self, regexp: impl IntoLisp, limit: Position) -> Result<Option<Range<Position>>> {
        if self.call("re-search-backward", (regexp, limit, true))? { self.matched(0) } else { Ok(None) }
    }

    /// Where `group` of the last search matched; zero is the whole match.
    pub fn matched(&self, group: usize) -> Result<Option<Range<Position>>> {
        let ends: [Option<Position>; 2] = [self.call("match-beginning", (group,))?, self.call("match-end", (group,))?];
        Ok(ends[0].zip(ends[1]).map(|(start, end)| start..end))
    }

    /// Whether `regexp` matches somewhere in `text`. The match data are left alone.
    pub fn is_match(&self, regexp: impl IntoLisp, text: impl IntoLisp) -> Result<bool> {
        self.call("string-match-p", (regexp, text))
    }

    /// The first match for `regexp` in `text` from the character `start` on. The match data are left alone.
    pub fn captures(&self, regexp: impl IntoLisp, text: impl IntoLisp, start: usize) -> Result<Option<Captures>> {
        let text: Text = text.into_lisp(self).to(self)?;
        self.save_match_data(|| {
            if !self.call::<bool>("string-match", (regexp, &text, start))? {
                return Ok(None);
            }
            let ends: Vec<Option<usize>> = self.call("match-data", (true,))?;
            let groups = ends.chunks_exact(2).map(|pair| Some(pair[0]?..pair[1]?)).collect();
            Ok(Some(Captures { text, groups }))
        })
    }

    /// Whether the text before point, from `limit` on, ends with a match for `regexp`. A match sets the match data.
    pub fn looking_back(&self, regexp: impl IntoLisp, limit: Position) -> Result<bool> {
        self.call("looking-back", (regexp, limit))
    }

    /// The text that `group` of the last search in the buffer matched.
    pub fn matched_text(&self, group: usize) -> Result<Option<Text>> {
        self.call("match-string", (group,))
    }

    /// Puts `text`, just as it is, in the place of what the last search matched.
    pub fn replace_match(&self, text: impl IntoLisp) -> Result<()> {
        self.run("replace-match", (text, true, true))
    }

    /// Where `regexp` matches in `range`. Point and the match data are left alone.
    pub fn find_all(&self, regexp: impl IntoLisp, range: Range<Position>) -> Result<Vec<Range<Position>>> {
        let (regexp, mut found) = (regexp.into_lisp(self), Vec::new());
        self.save_excursion(|| {
            self.save_match_data(|| {
                let mut from = range.start;
                while from <= range.end.min(self.end()) {
                    self.goto(from);
                    let Some(next) = self.search_forward(&regexp, range.end)? else { break };
                    from = next.end + usize::from(next.is_empty());
                    found.push(next);
                }
                Ok(found)
            })
        })
    }

    /// A regexp that matches just `text`.
    pub fn regexp_quote(&self, text: impl IntoLisp) -> Result<Regexp> {
        self.call("regexp-quote", (text,))
    }
}
