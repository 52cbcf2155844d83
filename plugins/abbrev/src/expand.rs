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

/// Expand the abbrev before point, and return its symbol, or nil if there is none.
#[command(interactive = "*", keys = ["C-x a e", "C-x a '", "C-x '"])]
fn expand_abbrev(editor: &Editor) -> Result<Value> {
    editor.funcall(&ABBREV_EXPAND_FUNCTION.get(editor)?, ())
}

/// Expand the abbrev before point from the tables in force, and return its symbol or nil.
#[function(name = "abbrev--default-expand")]
fn default_expand(editor: &Editor) -> Result<Option<Value>> {
    for table in Table::lineage(editor, None)? {
        if is_enabled(editor, table.get(editor, ":enable-function")?)?
            && let Some(range) = name_before_point(editor, &table)?
            && let Some(abbrev) = table.find(editor, &editor.text(range.clone())?)?
            && is_enabled(editor, editor.property(&abbrev, ":enable-function")?)?
        {
            return replace(editor, abbrev, range);
        }
    }
    Ok(None)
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

fn replace(editor: &Editor, abbrev: Value, range: Range<Position>) -> Result<Option<Value>> {
    let (typed, trailing) = (editor.text(range.clone())?, editor.point() - range.end);
    LAST_ABBREV.set(editor, abbrev.clone())?;
    LAST_ABBREV_TEXT.set(editor, Some(typed.clone()))?;
    LAST_ABBREV_LOCATION.set(editor, range.start)?;
    editor.run(
        "put",
        (&abbrev, editor.symbol(":count"), editor.property::<Option<i64>>(&abbrev, ":count")?.unwrap_or(0) + 1),
    )?;
    if let Ok(expansion) = editor.call::<Value>("symbol-value", (&abbrev,))?.to::<Text>(editor) {
        // The new text goes in first, so that markers after the abbrev end up after it.
        editor.goto(range.start);
        editor.insert(&expansion)?;
        let inserted = range.start..editor.point();
        editor.delete(inserted.end..inserted.end + (range.end - range.start))?;
        let name = abbrev.to::<Symbol>(editor)?.name();
        adjust_case(
            editor,
            inserted,
            adjustment(&typed.to_string(), &name, &expansion.to_string(), ABBREV_ALL_CAPS.get(editor)?),
        )?;
        editor.goto(editor.point() + trailing);
    }
    let Some(hook) = editor.call::<Option<Value>>("symbol-function", (&abbrev,))? else { return Ok(Some(abbrev)) };
    let has_declined = !editor.funcall::<bool>(&hook, ())?
        && hook.kind() == Kind::Symbol
        && editor.property(&hook, "no-self-insert")?;
    Ok((!has_declined).then_some(abbrev))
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
