//! Showing the current match, and showing and counting the others.

use std::ops::Range;
use std::time::Duration;

use tenon_plugin_api::prelude::*;

use super::matching;
use super::state::*;

/// Showing the other matches of a search.
#[group(name = "lazy-highlight", parent = "isearch")]
static GROUP: Group = Group::new();

/// The face of the current match of a search.
#[face(
    name = "isearch",
    group = "isearch",
    spec = "(\
    (((class color) (min-colors 88) (background light)) :background \"magenta3\" :foreground \"lightskyblue1\") \
    (((class color) (min-colors 88)) :background \"palevioletred2\" :foreground \"brown4\") \
    (((class color)) :background \"magenta4\" :foreground \"cyan1\") (t :inverse-video t))"
)]
static MATCH: Face = Face::new();

/// The face of the odd groups in the current match of a regexp.
#[face(group = "isearch", background = "#f000f0", foreground = "lightskyblue1")]
static ISEARCH_GROUP_1: Face = Face::new();

/// The face of the even groups in the current match of a regexp.
#[face(group = "isearch", background = "#a000a0", foreground = "lightskyblue1")]
static ISEARCH_GROUP_2: Face = Face::new();

/// The face of the other matches of a search.
#[face(
    group = "lazy-highlight",
    spec = "(\
    (((class color) (min-colors 88) (background light)) :background \"paleturquoise\") \
    (((class color) (min-colors 88)) :background \"paleturquoise4\") \
    (((class color)) :background \"turquoise3\") (t :underline t))"
)]
static LAZY_HIGHLIGHT: Face = Face::new();

/// The face that `isearch-highlight' uses.
#[variable]
static ISEARCH_FACE: Variable<Value> = Variable::new("'isearch");

/// Non-nil means to highlight the current match of a search.
#[option(group = "isearch")]
static SEARCH_HIGHLIGHT: Variable<bool> = Variable::new(true);

/// Non-nil means to highlight the groups in the current match of a regexp.
#[option(group = "isearch")]
static SEARCH_HIGHLIGHT_SUBMATCHES: Variable<bool> = Variable::new(true);

/// Non-nil means to highlight the other matches of a search; `all-windows' in every window that shows them.
#[option(group = "lazy-highlight", custom_type = "(choice (const nil) (const t) (const all-windows))")]
pub static ISEARCH_LAZY_HIGHLIGHT: Variable<bool> = Variable::new(true);

/// Non-nil means to show the number of the current match and of all matches.
#[option(group = "lazy-highlight")]
pub static ISEARCH_LAZY_COUNT: Variable<bool> = Variable::new(false);

/// Non-nil means that the other matches stop being highlighted when the search ends.
#[option(group = "lazy-highlight", name = "lazy-highlight-cleanup")]
static CLEANS_UP: Variable<bool> = Variable::new(true);

/// Non-nil means to highlight the matches in the whole buffer, not just those near the window.
#[option(group = "lazy-highlight")]
static LAZY_HIGHLIGHT_BUFFER: Variable<bool> = Variable::new(false);

/// The seconds to wait before highlighting the matches of a text shorter than `lazy-highlight-no-delay-length'.
#[option(group = "lazy-highlight")]
static LAZY_HIGHLIGHT_INITIAL_DELAY: Variable<Duration> = Variable::new(0.25);

/// The length of text from which its matches are highlighted at once.
#[option(group = "lazy-highlight")]
static LAZY_HIGHLIGHT_NO_DELAY_LENGTH: Variable<usize> = Variable::new(3);

/// The overlay on the current match, or nil.
#[variable]
static ISEARCH_OVERLAY: Variable<Value> = Variable::new("nil");

/// The overlays on the groups of the current match.
#[variable]
static ISEARCH_SUBMATCHES_OVERLAYS: Variable<Value> = Variable::new("nil");

/// The overlays on the other matches.
#[variable]
static ISEARCH_LAZY_HIGHLIGHT_OVERLAYS: Variable<Value> = Variable::new("nil");

/// The number of the current match, or nil.
#[variable(name = "isearch-lazy-count-current")]
pub static COUNT_CURRENT: Variable<Option<usize>> = Variable::new(None);

/// The number of matches, or nil.
#[variable(name = "isearch-lazy-count-total")]
pub static COUNT_TOTAL: Variable<Option<usize>> = Variable::new(None);

/// Hook run when the matches have been counted.
#[hook]
static LAZY_COUNT_UPDATE_HOOK: Hook = Hook::new();

static PENDING: State<Option<Timer>> = State::global();

/// What was last searched for in the whole buffer, and its matches.
static COUNTED: State<(Value, Vec<Range<Position>>)> = State::global();

const MATCH_PRIORITY: i64 = 1001;

fn paint(editor: &Editor, range: Range<Position>, face: impl IntoLisp, priority: i64) -> Result<Overlay> {
    let overlay = editor.overlay(range)?;
    overlay.put(editor, "face", face)?;
    overlay.put(editor, "priority", priority).map(|()| overlay)
}

fn delete_all(editor: &Editor, overlays: &Variable<Value>) -> Result<()> {
    overlays.get(editor)?.to::<Vec<Overlay>>(editor)?.iter().try_for_each(|overlay| overlay.delete(editor))?;
    overlays.set(editor, Value::NIL)
}

/// Highlight the text from BEG to END as the current match, and the groups in MATCH-DATA.
#[function]
pub fn isearch_highlight(editor: &Editor, beg: Position, end: Position, match_data: Option<Value>) -> Result<()> {
    isearch_dehighlight(editor)?;
    if !SEARCH_HIGHLIGHT.get(editor)? {
        return Ok(());
    }
    ISEARCH_OVERLAY
        .set(editor, paint(editor, beg..end, ISEARCH_FACE.get(editor)?, MATCH_PRIORITY)?.into_lisp(editor))?;
    if SEARCH_HIGHLIGHT_SUBMATCHES.get(editor)? && REGEXP.get(editor)? {
        let groups = match_data.unwrap_or_default().pairs().skip(1);
        let mut overlays = Vec::new();
        for ((start, end), face) in groups.zip([ISEARCH_GROUP_1, ISEARCH_GROUP_2].into_iter().cycle()) {
            if start.is_true() && end.is_true() {
                overlays.push(paint(editor, start.to(editor)?..end.to(editor)?, face, MATCH_PRIORITY + 1)?);
            }
        }
        ISEARCH_SUBMATCHES_OVERLAYS.set(editor, overlays.into_lisp(editor))?;
    }
    Ok(())
}

/// Stop highlighting the current match.
#[function]
pub fn isearch_dehighlight(editor: &Editor) -> Result<()> {
    ISEARCH_OVERLAY.get(editor)?.to::<Option<Overlay>>(editor)?.map_or(Ok(()), |overlay| overlay.delete(editor))?;
    delete_all(editor, &ISEARCH_SUBMATCHES_OVERLAYS)
}

/// Stop highlighting the other matches, if FORCE or the option of this name says to.
/// PROCRASTINATE leaves them until they are next highlighted.
#[command(arguments = forced)]
pub fn lazy_highlight_cleanup(editor: &Editor, force: Flag, procrastinate: Flag) -> Result<()> {
    PENDING.take(editor)?.map_or(Ok(()), |timer| timer.cancel(editor))?;
    COUNT_CURRENT.set(editor, None)?;
    if (force || CLEANS_UP.get(editor)?) && !procrastinate {
        COUNTED.take(editor)?;
        delete_all(editor, &ISEARCH_LAZY_HIGHLIGHT_OVERLAYS)?;
    }
    Ok(())
}

fn forced(_: &Editor) -> Result<(bool,)> {
    Ok((true,))
}

/// The matches in `range`, unless the user types something before all are found.
fn matches(editor: &Editor, range: Range<Position>) -> Result<Option<Vec<Range<Position>>>> {
    const BETWEEN_LOOKS_AT_THE_KEYBOARD: usize = 1000;
    let invisible = INVISIBLE.get(editor)?;
    let opens_nothing = if invisible.is_symbol("open") { editor.symbol("can-be-opened") } else { invisible };
    let collect = || {
        let mut all = Vec::new();
        editor.goto(range.start);
        for step in 1.. {
            let Some(found) = matching::next_match(editor, Some(range.end))? else { break };
            if step % BETWEEN_LOOKS_AT_THE_KEYBOARD == 0 && editor.call("input-pending-p", ())? {
                return Ok(None);
            }
            match found.is_empty() {
                true if found.end >= range.end => break,
                true => editor.goto(found.end + 1),
                false => all.push(found),
            }
        }
        Ok(Some(all))
    };
    let bindings = [("isearch-forward", true.into_lisp(editor)), ("search-invisible", opens_nothing)];
    let quietly = || editor.save_excursion(|| editor.save_match_data(|| editor.with_bindings(&bindings, collect)));
    Ok(editor.attempt("error", quietly)?.unwrap_or_default())
}

/// The text that the window may show once it has scrolled to point.
fn surroundings(editor: &Editor) -> Result<Range<Position>> {
    let (window, point) = (editor.selected_window()?, editor.point());
    let rows = window.height(editor)?;
    let reach = 4 * rows * window.width(editor)?;
    let start = editor.call::<Position>("pos-bol", (-(rows as i64),))?.max(point - reach);
    let end = editor.call::<Position>("pos-eol", (rows + 1,))?.min(point + reach);
    let shown = window.visible(editor)?;
    Ok(if shown.contains(&point) { start.min(shown.start)..end.max(shown.end) } else { start..end })
}

/// Highlights the matches near point that are within `limits`.
pub fn highlight_others(editor: &Editor, limits: Range<Position>) -> Result<()> {
    delete_all(editor, &ISEARCH_LAZY_HIGHLIGHT_OVERLAYS)?;
    let near = if LAZY_HIGHLIGHT_BUFFER.get(editor)? { editor.accessible() } else { surroundings(editor)? };
    let is_everywhere = editor.get::<Value>("isearch-lazy-highlight")?.is_symbol("all-windows");
    let (window, mut overlays) = ((!is_everywhere).then(|| editor.selected_window()).transpose()?, Vec::new());
    for found in matches(editor, near.start.max(limits.start)..near.end.min(limits.end))?.unwrap_or_default() {
        let overlay = paint(editor, found, LAZY_HIGHLIGHT, MATCH_PRIORITY - 1)?;
        overlay.put(editor, "window", &window)?;
        overlays.push(overlay);
    }
    ISEARCH_LAZY_HIGHLIGHT_OVERLAYS.set(editor, overlays.into_lisp(editor))
}

fn count(editor: &Editor) -> Result<()> {
    let subject = editor.list((
        STRING.get(editor)?,
        (REGEXP.get(editor)?, REGEXP_FUNCTION.get(editor)?),
        (CASE_FOLD.get(editor)?, INVISIBLE.get(editor)?),
        matching::spaces(editor)?,
        (editor.current_buffer()?, editor.accessible()),
    ));
    if !editor.equal(&subject, &COUNTED.update(editor, |(known, _)| known.clone())?)? {
        let Some(all) = matches(editor, editor.accessible())? else { return Ok(()) };
        COUNTED.set(editor, (subject, all))?;
    }
    let start = OTHER_END.get(editor)?.map(|end| end.min(editor.point()));
    let (current, total) =
        COUNTED.update(editor, |(_, all)| (all.partition_point(|found| Some(found.start) <= start), all.len()))?;
    COUNT_CURRENT.set(editor, Some(current))?;
    COUNT_TOTAL.set(editor, Some(total))?;
    LAZY_COUNT_UPDATE_HOOK.run(editor)
}

/// Highlight and count the matches of the current search afresh, from BEG to END.
#[function]
fn isearch_lazy_highlight_new_loop(editor: &Editor, beg: Option<Position>, end: Option<Position>) -> Result<()> {
    let (length, limits) =
        (STRING.get(editor)?.len(editor)?, beg.unwrap_or(editor.start())..end.unwrap_or(editor.end()));
    let is_void = length == 0 || ERROR.get(editor)?.is_some();
    lazy_highlight_cleanup(editor, true, !is_void)?;
    if is_void {
        return Ok(());
    }
    if ISEARCH_LAZY_COUNT.get(editor)? {
        count(editor)?;
    }
    if !ISEARCH_LAZY_HIGHLIGHT.get(editor)? {
        return Ok(());
    }
    // Outside a search the caller has bound the search's variables, and they will be gone by the time of a timer.
    if length >= LAZY_HIGHLIGHT_NO_DELAY_LENGTH.get(editor)? || MODE.get(editor)?.is_nil() {
        return highlight_others(editor, limits);
    }
    let delay = LAZY_HIGHLIGHT_INITIAL_DELAY.get(editor)?;
    PENDING.set(editor, Some(editor.after(delay, move |editor| highlight_others(editor, limits.clone()))?))
}
