//! Going through the matches and replacing them.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use super::dialogue::{Dialogue, QUERY_REPLACE_MAP, replace_dehighlight};
use super::replacement::{Replacement, find_escape};
use crate::isearch::matching::{is_wanted, isearch_search_fun};
use crate::{Direction, counted, ignores_case};

/// Non-nil means that a replacement takes the case of the text that it replaces, where case is ignored.
#[option(group = "matching")]
static CASE_REPLACE: Variable<bool> = Variable::new(true);

/// Non-nil means that in a text to replace a letter matches its accented and other variants.
#[option(group = "matching")]
static REPLACE_CHAR_FOLD: Variable<bool> = Variable::new(false);

/// Non-nil means that spaces in a text to replace match `search-whitespace-regexp'.
#[option(group = "matching")]
static REPLACE_LAX_WHITESPACE: Variable<bool> = Variable::new(false);

/// Non-nil means that spaces in a regexp to replace match `search-whitespace-regexp'.
#[option(group = "matching")]
static REPLACE_REGEXP_LAX_WHITESPACE: Variable<bool> = Variable::new(false);

/// Non-nil means that replacing passes over read-only text.
#[option(group = "matching")]
static QUERY_REPLACE_SKIP_READ_ONLY: Variable<bool> = Variable::new(false);

/// If non-nil, the function like `search-forward' that finds a text to replace.
#[variable]
static REPLACE_SEARCH_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// If non-nil, the function like `re-search-forward' that finds a regexp to replace.
#[variable]
static REPLACE_RE_SEARCH_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// If non-nil, a function like `isearch-regexp-function' for a text to replace.
#[variable]
static REPLACE_REGEXP_FUNCTION: Variable<Value> = Variable::new("nil");

/// What is looked for, and how.
pub struct Pattern {
    pub text: Text,
    pub is_regexp: bool,
    pub delimited: Value,
    pub ignores_case: bool,
    pub direction: Direction,
}

impl Pattern {
    /// Runs `body` with the variables of isearch set for this pattern, so that both find the same matches.
    pub fn as_search<T>(&self, editor: &Editor, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let folds = !self.is_regexp && REPLACE_CHAR_FOLD.get(editor)?;
        let function = REPLACE_REGEXP_FUNCTION.get(editor)?.non_nil().or(self.delimited.clone().non_nil());
        let (text, function) = match function {
            Some(words) if words.is_symbol("t") && self.is_regexp => {
                (editor.concat((r"\b\(?:", &self.text, r"\)\b"))?, None)
            }
            function => (self.text.clone(), function.or(folds.then(|| editor.symbol("char-fold-to-regexp")))),
        };
        let flags = [
            ("isearch-regexp", self.is_regexp),
            ("isearch-forward", self.direction == Direction::Forward),
            ("isearch-lax-whitespace", REPLACE_LAX_WHITESPACE.get(editor)?),
            ("isearch-regexp-lax-whitespace", REPLACE_REGEXP_LAX_WHITESPACE.get(editor)?),
            ("isearch-case-fold-search", self.ignores_case),
            ("case-fold-search", self.ignores_case),
            ("isearch-nonincremental", true),
        ];
        let mut bindings = flags.map(|(name, flag)| (name, flag.into_lisp(editor))).to_vec();
        bindings.extend([
            ("isearch-string", text.into_lisp(editor)),
            ("isearch-regexp-function", function.unwrap_or_default()),
            ("isearch-invisible", editor.get("search-invisible")?),
        ]);
        editor.with_bindings(&bindings, body)
    }

    /// Moves over the next match.
    fn find(&self, editor: &Editor, limit: Option<Position>) -> Result<Option<Range<Position>>> {
        let own = if self.is_regexp { &REPLACE_RE_SEARCH_FUNCTION } else { &REPLACE_SEARCH_FUNCTION }.get(editor)?;
        let is_found = self.as_search(editor, || {
            let search = own.map_or_else(|| isearch_search_fun(editor), Ok)?;
            search.call(editor, (editor.get::<Value>("isearch-string")?, limit, true))
        })?;
        if is_found { editor.matched(0) } else { Ok(None) }
    }
}

/// Move over the next match for SEARCH-STRING before LIMIT as replacing does, and return point; or nil.
/// REGEXP-FLAG, DELIMITED-FLAG and BACKWARD are as for `perform-replace'. CASE-FOLD means to ignore case.
#[function]
fn replace_search(
    editor: &Editor,
    search_string: Text,
    limit: Nullable<Position>,
    regexp_flag: bool,
    delimited_flag: Value,
    case_fold: bool,
    backward: Flag,
) -> Result<Option<Position>> {
    let direction = Direction::forward_if(!backward);
    let pattern = Pattern {
        text: search_string,
        is_regexp: regexp_flag,
        delimited: delimited_flag,
        ignores_case: case_fold,
        direction,
    };
    Ok(pattern.find(editor, limit)?.map(|_| editor.point()))
}

/// One run of replacing.
pub struct Job<'a> {
    pub editor: &'a Editor,
    pub pattern: Pattern,
    pub replacement: Replacement,
    pub keeps_case: bool,
    pub count: usize,
    pub limit: Option<Marker>,
    /// The pieces of a region that is not one stretch.
    pieces: Option<Vec<Range<Marker>>>,
    /// Whether the next match may start where the last one ended.
    pub may_adjoin: bool,
    /// The numbers of matches that were passed over as read-only, and as filtered out.
    skipped: [usize; 2],
}

impl Job<'_> {
    /// Moves over the next match that can be replaced, and sets the match data.
    pub fn next_match(&mut self) -> Result<Option<Range<Position>>> {
        let (editor, direction) = (self.editor, self.pattern.direction);
        loop {
            let limit = self.limit.as_ref().map_or(Ok(direction.edge(editor)), |limit| limit.position(editor))?;
            let from = editor.point();
            let start = if self.may_adjoin { from } else { direction.step(from) };
            if direction.pick(start >= limit, start <= limit) {
                return Ok(None);
            }
            editor.goto(start);
            let Some(found) = self.pattern.find(editor, Some(limit))? else {
                editor.goto(from);
                return Ok(None);
            };
            self.may_adjoin = !found.is_empty() && self.has_adjoining_match()?;
            if QUERY_REPLACE_SKIP_READ_ONLY.get(editor)?
                && editor.call("text-property-not-all", (found.start, found.end, sym("read-only"), ()))?
            {
                self.skipped[0] += 1;
            } else if !self.is_in_region(&found)? || !is_wanted(editor, &found)? {
                self.skipped[1] += 1;
            } else {
                return Ok(Some(found));
            }
        }
    }

    /// This is judged before replacing, which could make a match, as for `^`, where there was none.
    fn has_adjoining_match(&self) -> Result<bool> {
        let editor = self.editor;
        if !self.pattern.is_regexp || self.pattern.direction == Direction::Backward {
            return Ok(true);
        }
        let look =
            || Ok(editor.looking_at(&self.pattern.text)? && editor.matched(0)?.is_some_and(|next| !next.is_empty()));
        editor.save_match_data(|| editor.with_binding("case-fold-search", self.pattern.ignores_case, look))
    }

    fn is_in_region(&self, found: &Range<Position>) -> Result<bool> {
        let Some(pieces) = &self.pieces else { return Ok(true) };
        for piece in pieces {
            if piece.start.position(self.editor)? <= found.start && found.end <= piece.end.position(self.editor)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Replaces the last match with `text`, and gives where the new text is.
    pub fn replace(&mut self, mut text: Text) -> Result<Range<Position>> {
        let editor = self.editor;
        while self.pattern.is_regexp
            && let Some((index, _)) = find_escape(&text.to_string(), "?")
        {
            let rest: Text = editor.call("substring", (&text, index + 2))?;
            let initial = (editor.concat((text.slice(editor, 0..index)?, rest))?, index + 1);
            text = editor.save_match_data(|| editor.call("read-string", ("Edit replacement string: ", initial)))?;
        }
        let start = editor.matched(0)?.map_or(editor.point(), |found| found.start);
        editor.run("replace-match", (text, self.keeps_case, !self.pattern.is_regexp))?;
        let new = start..editor.point();
        editor.goto(self.pattern.direction.pick(new.end, new.start));
        self.count += 1;
        Ok(new)
    }

    pub fn replace_the_rest(&mut self) -> Result<()> {
        while self.next_match()?.is_some() {
            self.replace(self.replacement.text(self.editor, self.count)?)?;
        }
        Ok(())
    }

    fn report(&self) -> String {
        let reasons = self.skipped.iter().zip(["read-only", "filtered out"]).filter(|(count, _)| **count > 0);
        let skipped = reasons.map(|(count, reason)| format!("{count} {reason}")).collect::<Vec<_>>().join(", ");
        let note = if skipped.is_empty() { skipped } else { format!(" (skipped {skipped})") };
        format!("Replaced {}{note}", counted(self.count, "occurrence", "occurrences"))
    }
}

/// Replace FROM-STRING after point, or between START and END. Return nil if the user stopped early.
/// REPLACEMENTS is a string; a list of them to use in turn, each REPEAT-COUNT times; or (FUNCTION . DATA), where
/// FUNCTION is given DATA and the number of replacements so far. QUERY-FLAG means to ask at each match, with the
/// answers in MAP or else `query-replace-map'. REGEXP-FLAG means that FROM-STRING is a regexp, and DELIMITED-FLAG to
/// take only whole words. BACKWARD means to go backward, and REGION-NONCONTIGUOUS-P to keep to the region's pieces.
#[function]
fn perform_replace(
    editor: &Editor,
    from_string: Text,
    replacements: Value,
    query_flag: bool,
    regexp_flag: bool,
    delimited_flag: Value,
    repeat_count: Option<usize>,
    map: Option<Value>,
    start: Option<Position>,
    end: Option<Position>,
    backward: Flag,
    region_noncontiguous_p: Flag,
) -> Result<bool> {
    let (direction, ignores_case) =
        (Direction::forward_if(!backward), ignores_case(editor, &from_string, regexp_flag)?);
    let mark =
        |piece: Range<Position>| Ok::<_, Error>(editor.marker(piece.start)?..editor.advancing_marker(piece.end)?);
    let pieces = || editor.call::<Vec<Range<Position>>>("region-bounds", ())?.into_iter().map(mark).collect();
    let (from, limit) = direction.pick((start, end), (end, start));
    let mut job = Job {
        editor,
        pattern: Pattern {
            text: from_string,
            is_regexp: regexp_flag,
            delimited: delimited_flag,
            ignores_case,
            direction,
        },
        replacement: Replacement::new(editor, replacements, repeat_count)?,
        keeps_case: !(ignores_case && CASE_REPLACE.get(editor)?),
        count: 0,
        limit: limit.map(|limit| editor.marker(limit)).transpose()?,
        pieces: region_noncontiguous_p.then(pieces).transpose()?,
        may_adjoin: true,
        skipped: [0; 2],
    };
    if let Some(from) = from {
        editor.goto(from);
        editor.run("deactivate-mark", ())?;
    }
    editor.push_mark(editor.point())?;
    editor.run("undo-boundary", ())?;
    let map = map.map_or_else(|| QUERY_REPLACE_MAP.get(editor), Ok)?;
    let run = || if query_flag { Dialogue::new(&mut job, map).run() } else { job.replace_the_rest().map(|()| true) };
    let is_complete = editor.unwind_protect(run, || replace_dehighlight(editor))?;
    if !editor.get::<bool>("unread-command-events")? {
        editor.message(job.report())?;
    }
    Ok(is_complete)
}
