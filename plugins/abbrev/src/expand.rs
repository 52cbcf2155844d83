//! Finding the abbrev before point and replacing it.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::case::{Adjustment, adjustment};
use crate::table::Table;

/// Non-nil means that an abbrev typed in capitals expands all in capitals, even if it has several words.
#[option(group = "abbrev-mode")]
static ABBREV_ALL_CAPS: Variable<bool> = Variable::new(false);

/// The function that `expand-abbrev' calls. It returns the abbrev's symbol if it expanded one.
#[variable]
static ABBREV_EXPAND_FUNCTION: Variable<Value> = Variable::new("'abbrev--default-expand");

/// The symbol of the abbrev that was expanded last.
#[variable]
static LAST_ABBREV: Variable<Value> = Variable::new("nil");

/// The abbrev that was expanded last, as it was typed.
#[variable]
static LAST_ABBREV_TEXT: Variable<Option<Text>> = Variable::new(None);

/// Where the abbrev that was expanded last started.
#[variable]
static LAST_ABBREV_LOCATION: Variable<Position> = Variable::new(0);

/// If non-nil, where the next abbrev to expand starts. Expanding resets it.
#[variable]
static ABBREV_START_LOCATION: Variable<Value> = Variable::new("nil");

/// The buffer that `abbrev-start-location' is for.
#[variable]
static ABBREV_START_LOCATION_BUFFER: Variable<Value> = Variable::new("nil");

/// Functions that wrap the expansion. Each is given a function that does the rest of it.
#[hook]
static ABBREV_EXPAND_FUNCTIONS: Hook = Hook::new();

/// Expand the abbrev before point, and return its symbol, or nil if there is none.
#[command(map = "abbrev-map", keys = ["e", "'"])]
fn expand_abbrev(editor: &Editor) -> Result<Value> {
    let abbrev: Value = editor.funcall(&ABBREV_EXPAND_FUNCTION.get(editor)?, ())?;
    if abbrev.is_nil() {
        crate::suggest::maybe_suggest(editor)?;
    }
    Ok(abbrev)
}

/// Expand the abbrev before point from the tables in force, and return its symbol or nil.
#[function(name = "abbrev--default-expand")]
fn default_expand(editor: &Editor) -> Result<Value> {
    let mut wrappers = Vec::new();
    for function in editor.get::<Value>("abbrev-expand-functions")?.iter() {
        match function.is_symbol("t") {
            true => wrappers.extend(editor.call::<Value>("default-value", (sym("abbrev-expand-functions"),))?.iter()),
            false => wrappers.push(function),
        }
    }
    expand_within(editor, &wrappers)
}

fn expand_within(editor: &Editor, wrappers: &[Value]) -> Result<Value> {
    if let Some((outer, inner)) = wrappers.split_first() {
        let inner = inner.to_vec();
        return editor.funcall(outer, (editor.closure(move |editor, _| expand_within(editor, &inner)),));
    }
    let Some(Found { abbrev, typed, range }) = before_point(editor)? else { return Ok(Value::NIL) };
    if !editor.is_batch()? && !editor.selected_window()?.is_minibuffer(editor)? {
        // So that one undo takes back just the expansion.
        editor.run("undo-boundary", ())?;
    }
    LAST_ABBREV.set(editor, abbrev.clone())?;
    LAST_ABBREV_TEXT.set(editor, Some(typed.clone()))?;
    LAST_ABBREV_LOCATION.set(editor, range.start)?;
    let trailing = editor.point() - range.end;
    let result = abbrev_insert(editor, abbrev.to(editor)?, Some(typed), Some(range.start), Some(range.end))?;
    editor.goto(editor.point() + trailing);
    Ok(result)
}

/// An abbrev as it stands in the buffer.
struct Found {
    abbrev: Value,
    typed: Text,
    range: Range<Position>,
}

/// Return (SYMBOL NAME START END) for the abbrev before point, or nil.
#[function(name = "abbrev--before-point")]
fn describe_before_point(editor: &Editor) -> Result<Option<Value>> {
    Ok(before_point(editor)?.map(|found| editor.list((found.abbrev, found.typed, found.range.start, found.range.end))))
}

fn before_point(editor: &Editor) -> Result<Option<Found>> {
    let marked = take_marked_name(editor)?;
    for table in Table::lineage(editor, None)? {
        if is_enabled(editor, table.get(editor, ":enable-function")?)?
            && let Some(range) = marked.clone().map_or_else(|| name_before_point(editor, &table), |it| Ok(Some(it)))?
            && let typed = editor.text(range.clone())?
            && let Some(abbrev) = table.find(editor, &typed)?
            && is_enabled(editor, editor.property(&abbrev, ":enable-function")?)?
        {
            return Ok(Some(Found { abbrev, typed, range }));
        }
    }
    Ok(None)
}

/// The text since `abbrev-prefix-mark`, whose hyphen is removed.
fn take_marked_name(editor: &Editor) -> Result<Option<Range<Position>>> {
    let Some(start) = ABBREV_START_LOCATION.get(editor)?.non_nil() else { return Ok(None) };
    ABBREV_START_LOCATION.set(editor, Value::NIL)?;
    if ABBREV_START_LOCATION_BUFFER.get(editor)? != *editor.current_buffer()? {
        return Ok(None);
    }
    let start: Position = start.to(editor)?;
    if editor.char_after(start)? == Some('-') {
        editor.delete(start..start + 1)?;
    }
    let end = editor.skip(editor.point(), start.min(editor.point()), char::is_whitespace)?;
    Ok(Some(start.min(end)..end))
}

/// Mark point as the start of an abbrev, so that it can expand joined to the text before it.
/// A hyphen shows the place until then. Unless ARG is non-nil, the text before point is first expanded itself.
#[command(interactive = "P", keys = ["M-'"])]
fn abbrev_prefix_mark(editor: &Editor, arg: Flag) -> Result<()> {
    if !arg {
        editor.run("expand-abbrev", ())?;
    }
    ABBREV_START_LOCATION.set(editor, editor.marker(editor.point())?.into_lisp(editor))?;
    ABBREV_START_LOCATION_BUFFER.set(editor, editor.current_buffer()?.into_lisp(editor))?;
    editor.insert('-')
}

/// Offer to expand each abbrev from START to END. With NOQUERY, expand them all without asking.
#[command(interactive = "r\nP")]
fn expand_region_abbrevs(editor: &Editor, start: Position, end: Position, noquery: Flag) -> Result<()> {
    let end = editor.advancing_marker(end)?;
    editor.save_excursion(|| {
        editor.goto(start);
        while editor.forward_word(1)? && editor.point() <= end.position(editor)? {
            let Some(found) = before_point(editor)? else { continue };
            if noquery || editor.ask(editor.call::<Text>("format-message", ("Expand `%s'? ", found.typed))?)? {
                editor.run("expand-abbrev", ())?;
            }
        }
        Ok(())
    })
}

/// Put the abbrev that was expanded last back as it was typed.
#[command]
fn unexpand_abbrev(editor: &Editor) -> Result<()> {
    let start = LAST_ABBREV_LOCATION.get(editor)?;
    let Some(typed) = LAST_ABBREV_TEXT.get(editor)?.filter(|_| (editor.start()..=editor.end()).contains(&start)) else {
        return Ok(());
    };
    let expansion: Value = editor.call("symbol-value", (LAST_ABBREV.get(editor)?,))?;
    let expansion: Text = expansion.to(editor).map_err(|_| Error::new("Value of abbrev-symbol must be a string"))?;
    editor.replace(start..editor.end().min(start + expansion.len(editor)?), typed)?;
    LAST_ABBREV_TEXT.set(editor, None)
}

fn is_enabled(editor: &Editor, predicate: Option<Value>) -> Result<bool> {
    predicate.map_or(Ok(true), |predicate| editor.funcall(&predicate, ()))
}

fn name_before_point(editor: &Editor, table: &Table) -> Result<Option<Range<Position>>> {
    if let Some(regexp) = table.get::<Option<Text>>(editor, ":regexp")? {
        let find =
            || if editor.call("looking-back", (regexp, editor.line_start()?))? { editor.matched(1) } else { Ok(None) };
        return editor.save_match_data(find);
    }
    let point = editor.point();
    editor.save_excursion(|| {
        editor.forward_word(-1)?;
        let start = editor.point();
        editor.forward_word(1)?;
        Ok(Some(start..editor.point().min(point)).filter(|range| !range.is_empty()))
    })
}

/// Insert the expansion of the symbol ABBREV, and call its hook. Return ABBREV, or nil if the hook declined.
/// NAME is the abbrev as it was typed, whose case the expansion follows. The expansion takes the place of the text from
/// WORDSTART to WORDEND, which are point by default.
#[function]
fn abbrev_insert(
    editor: &Editor,
    abbrev: Symbol,
    name: Option<Text>,
    wordstart: Option<Position>,
    wordend: Option<Position>,
) -> Result<Value> {
    let start = wordstart.unwrap_or(editor.point());
    let length = wordend.unwrap_or(start) - start;
    editor.put(&abbrev, ":count", editor.property::<Option<i64>>(&abbrev, ":count")?.unwrap_or(0) + 1)?;
    if let Ok(expansion) = editor.call::<Value>("symbol-value", (&abbrev,))?.to::<Text>(editor) {
        // The new text goes in first, so that markers after the abbrev end up after it.
        editor.goto(start);
        editor.insert(&expansion)?;
        let end = editor.point();
        editor.delete(end..end + length)?;
        let typed = name.map_or_else(|| abbrev.name(), |name| name.to_string());
        let change = adjustment(&typed, &abbrev.name(), &expansion.to_string(), ABBREV_ALL_CAPS.get(editor)?);
        adjust_case(editor, start..end, change)?;
    }
    let hook: Value = editor.call("symbol-function", (&abbrev,))?;
    let has_declined = hook.is_true()
        && !editor.funcall::<bool>(&hook, ())?
        && hook.kind() == Kind::Symbol
        && editor.property(&hook, "no-self-insert")?;
    Ok((!has_declined).then_some(abbrev).into_lisp(editor))
}

fn adjust_case(editor: &Editor, Range { start, end }: Range<Position>, adjustment: Adjustment) -> Result<()> {
    match adjustment {
        Adjustment::None => Ok(()),
        Adjustment::AllCapitals => editor.run("upcase-region", (start, end)),
        Adjustment::AllInitials => editor.run("upcase-initials-region", (start, end)),
        Adjustment::FirstInitial => {
            let initial = editor.skip(start, end, |c| !c.is_alphanumeric())?;
            editor.run("upcase-initials-region", (initial, end.min(initial + 1)))
        }
    }
}
