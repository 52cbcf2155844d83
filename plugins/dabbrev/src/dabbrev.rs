//! `dabbrev-expand` and `dabbrev-completion`.

use std::cell::RefCell;
use std::collections::HashSet;

use tenon_plugin_api::prelude::*;

use crate::case;
use crate::scan::{Direction, Leg, Scan};
use crate::words::{DABBREV_SEARCH_THESE_BUFFERS_ONLY, Words, other_buffers};

/// Non-nil means not to look after point.
#[option(group = "dabbrev")]
static DABBREV_BACKWARD_ONLY: Variable<bool> = Variable::new(false);

/// How many characters from point to look, or nil for no limit.
#[option(group = "dabbrev")]
static DABBREV_LIMIT: Variable<Option<usize>> = Variable::new(None);

/// Non-nil means that line breaks in a completion become spaces.
#[option(group = "dabbrev")]
static DABBREV_ELIMINATE_NEWLINES: Variable<bool> = Variable::new(true);

/// Whether to ignore case when looking for completions; `case-fold-search' means as that variable says.
#[option(group = "dabbrev", custom_type = "(choice (const nil) (const case-fold-search) (other t))")]
static DABBREV_CASE_FOLD_SEARCH: Variable<Value> = Variable::new("'case-fold-search");

/// Non-nil means that case matters if what was typed has a capital.
#[option(group = "dabbrev")]
static DABBREV_UPCASE_MEANS_CASE_SEARCH: Variable<bool> = Variable::new(false);

/// Whether completions that differ only in case count as one; `case-replace' means as that variable says.
#[option(group = "dabbrev", custom_type = "(choice (const nil) (const case-replace) (other t))")]
static DABBREV_CASE_DISTINCTION: Variable<Value> = Variable::new("'case-replace");

/// Whether a completion takes the case of what was typed; `case-replace' means as that variable says.
#[option(group = "dabbrev", custom_type = "(choice (const nil) (const case-replace) (other t))")]
static DABBREV_CASE_REPLACE: Variable<Value> = Variable::new("'case-replace");

/// An option that is true, false, or the name of the variable to go by.
fn setting(editor: &Editor, option: &Variable<Value>, deferred_to: &'static str) -> Result<bool> {
    let value = option.get(editor)?;
    Ok(if value.is_symbol(deferred_to) { editor.get_if_bound(deferred_to)?.unwrap_or(true) } else { value.is_true() })
}

/// The completions of one typed text.
struct Candidates {
    typed: Text,
    words: Words,
    scan: Scan,
    seen: RefCell<HashSet<String>>,
    /// The end of the last one, where it was found.
    source: RefCell<Option<Marker>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    Before,
    After,
    Buffer,
    Everywhere,
}

impl Candidates {
    /// For the text from `start` to point.
    fn new(editor: &Editor, start: Position, reach: Reach) -> Result<Candidates> {
        let (point, limit) = (editor.point(), DABBREV_LIMIT.get(editor)?);
        let typed = editor.text(start..point)?.without_properties(editor)?;
        let has_capital = typed.to_string().contains(char::is_uppercase);
        let ignores_case = setting(editor, &DABBREV_CASE_FOLD_SEARCH, "case-fold-search")?
            && !(has_capital && DABBREV_UPCASE_MEANS_CASE_SEARCH.get(editor)?);
        let mut scan = Scan { ignores_case, ..Scan::default() };
        let is_redirected = DABBREV_SEARCH_THESE_BUFFERS_ONLY.get(editor)?.is_true();
        if reach != Reach::After && !is_redirected {
            scan.legs.push_back(Leg::new(editor, start, Direction::Backward, limit.map(|limit| point - limit))?);
        }
        if reach == Reach::After || (reach != Reach::Before && !is_redirected && !DABBREV_BACKWARD_ONLY.get(editor)?) {
            scan.legs.push_back(Leg::new(editor, point, Direction::Forward, limit.map(|limit| point + limit))?);
        }
        if reach == Reach::Everywhere || is_redirected {
            for buffer in other_buffers(editor)? {
                scan.legs.push_back(Leg::whole(editor, &buffer)?);
            }
        }
        Ok(Candidates { typed, words: Words::new(editor)?, scan, seen: RefCell::default(), source: RefCell::default() })
    }

    fn next(&mut self, editor: &Editor) -> Result<Option<Text>> {
        let merges_cases = self.scan.ignores_case && setting(editor, &DABBREV_CASE_DISTINCTION, "case-replace")?;
        let opening = editor.concat((editor.regexp_quote(&self.typed)?, &self.words.character))?;
        let whole = editor.concat((&opening, "+"))?;
        let (words, seen, source) = (&self.words, &self.seen, &self.source);
        self.scan.next(editor, &opening, &|| {
            let Some(found) = editor.matched(0)? else { return Ok(None) };
            editor.goto(found.start);
            if words.start(editor, found.start + 1)? != found.start || !editor.looking_at(&whole)? {
                return Ok(None);
            }
            let Some(word) = editor.matched(0)? else { return Ok(None) };
            let spelling = editor.string(word.clone())?;
            if !seen.borrow_mut().insert(if merges_cases { spelling.to_lowercase() } else { spelling }) {
                return Ok(None);
            }
            source.replace(Some(editor.marker(word.end)?));
            editor.text(word)?.without_properties(editor).map(Some)
        })
    }

    /// `found` as it should go into the buffer.
    fn adapt(&self, editor: &Editor, found: Text) -> Result<Text> {
        let original = found.to_string();
        let mut adapted = original.clone();
        if self.scan.ignores_case && setting(editor, &DABBREV_CASE_REPLACE, "case-replace")? {
            adapted = case::follow(&self.typed.to_string(), &adapted);
        }
        Ok(if adapted == original { found } else { Text::new(editor, &adapted) })
    }
}

/// The completion that was made last.
struct Expansion {
    candidates: Candidates,
    start: Marker,
    end: Marker,
}

static LAST: State<Option<Expansion>> = State::global();

/// The start of the word before point, and of any other characters between it and point.
fn typed_start(editor: &Editor) -> Result<Position> {
    let (words, mut end) = (Words::new(editor)?, editor.point());
    while !words.ends_at(editor, end)? {
        if end <= editor.start() {
            return Err(Error::user("No possible abbreviation preceding point"));
        }
        end = end - 1;
    }
    words.start(editor, end)
}

/// Complete the word before point from the nearest word that starts the same. Repeat it for the next one.
/// It looks before point, then after it, then in other buffers. A positive ARG takes the ARGth different word before
/// point, and a negative one looks after point. After a completion and a space, it copies the word that came next.
#[command(interactive = "*P", keys = ["M-/"])]
fn dabbrev_expand(editor: &Editor, arg: Nullable<Prefix>) -> Result<()> {
    let point = editor.point();
    let mut last = LAST.take(editor)?.filter(|_| arg.is_none());
    let is_again = editor.get::<Value>("last-command")? == editor.get("this-command")?;
    if let Some(expansion) = last.take()
        && expansion.end.buffer(editor)? == Some(editor.current_buffer()?)
    {
        let end = expansion.end.position(editor)?;
        if is_again && end == point {
            return substitute_next(editor, expansion, 1);
        }
        if end + 1 == point && editor.char_before(point)? == Some(' ') && copy_following(editor, expansion)? {
            return Ok(());
        }
    }
    let (start, count) = (typed_start(editor)?, arg.map_or(0, Prefix::count));
    let reach = match count {
        0 => Reach::Everywhere,
        1.. => Reach::Before,
        _ => Reach::After,
    };
    let (candidates, start, end) =
        (Candidates::new(editor, start, reach)?, editor.marker(start)?, editor.marker(point)?);
    substitute_next(editor, Expansion { candidates, start, end }, count.unsigned_abs().max(1))
}

fn substitute_next(editor: &Editor, mut expansion: Expansion, count: u64) -> Result<()> {
    let (candidates, range) = (&mut expansion.candidates, expansion.start.position(editor)?..editor.point());
    let is_first = candidates.seen.borrow().is_empty();
    let mut found = candidates.next(editor)?;
    for _ in 1..count {
        found = candidates.next(editor)?;
        if found.is_none() {
            break;
        }
    }
    let Some(found) = found else {
        if !is_first {
            editor.replace(range, &candidates.typed)?;
        }
        let further = if is_first { "" } else { " further" };
        let message: Text =
            editor.call("format-message", ("No%s dynamic expansion for `%s' found", further, &candidates.typed))?;
        return Err(Error::user(message.to_string()));
    };
    if let Some(buffer) = candidates.scan.buffer()
        && *buffer != editor.current_buffer()?
    {
        editor.run("message", ("Expansion found in `%s'", buffer.name(editor)?))?;
    }
    editor.replace(range, candidates.adapt(editor, found)?)?;
    expansion.end.set(editor, editor.point())?;
    LAST.set(editor, Some(expansion))
}

/// Puts in the place of the space before point what followed the last completion where it was found, if anything did.
fn copy_following(editor: &Editor, expansion: Expansion) -> Result<bool> {
    let Some(source) = expansion.candidates.source.borrow().clone() else { return Ok(false) };
    let Some(buffer) = source.buffer(editor)? else { return Ok(false) };
    let word = editor.concat((&expansion.candidates.words.character, "+"))?;
    let copy = || {
        editor.goto(source.position(editor)?);
        let from = editor.point();
        let Some(next) = editor.search_forward(word, editor.end())? else { return Ok(None) };
        source.set(editor, next.end)?;
        editor.text(from..next.end)?.without_properties(editor).map(Some)
    };
    let Some(mut text) = editor.with_buffer(&buffer, || editor.save_excursion(copy))? else { return Ok(false) };
    if DABBREV_ELIMINATE_NEWLINES.get(editor)? {
        text = editor.call("replace-regexp-in-string", ("[\n \t]+", " ", text))?;
    }
    editor.replace(editor.point() - 1..editor.point(), text)?;
    expansion.end.set(editor, editor.point())?;
    LAST.set(editor, Some(expansion)).map(|()| true)
}

/// The start of the text before point, and all that it can be completed to.
fn completions(editor: &Editor, reach: Reach) -> Result<(Position, Vec<Text>)> {
    let start = typed_start(editor)?;
    let (mut candidates, mut all) = (Candidates::new(editor, start, reach)?, Vec::new());
    while let Some(found) = candidates.next(editor)? {
        all.push(candidates.adapt(editor, found)?);
    }
    Ok((start, all))
}

/// Offer the words of this buffer, or failing that of others, for `completion-at-point-functions'.
#[function]
fn dabbrev_capf(editor: &Editor) -> Result<Option<Value>> {
    if !Words::new(editor)?.ends_at(editor, editor.point())? {
        return Ok(None);
    }
    let (start, mut all) = completions(editor, Reach::Buffer)?;
    if all.is_empty() {
        all = completions(editor, Reach::Everywhere)?.1;
    }
    Ok((!all.is_empty()).then(|| editor.list((start, editor.point(), all))))
}

/// Complete the word before point as far as the words of this buffer agree, or list them.
/// With ARG, or if this buffer has none, the words of other buffers count too.
#[command(interactive = "*P", keys = ["C-M-/"])]
fn dabbrev_completion(editor: &Editor, arg: Flag) -> Result<Value> {
    let (start, mut all) = completions(editor, if arg { Reach::Everywhere } else { Reach::Buffer })?;
    if all.is_empty() && !arg {
        all = completions(editor, Reach::Everywhere)?.1;
    }
    if all.is_empty() {
        let typed = editor.string(start..editor.point())?;
        return Err(Error::user(format!("No dynamic expansion for \"{typed}\" found in this-buffer")));
    }
    editor.call("completion-in-region", (start, editor.point(), all))
}
