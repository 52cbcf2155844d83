//! Completing the text around point in any buffer.

use tenon_plugin_api::prelude::*;

use super::{Field, MINIBUFFER_COMPLETION_PREDICATE, MINIBUFFER_COMPLETION_TABLE, Outcome, Reach};
use crate::listing;
use crate::table::Table;
use crate::table::metadata::{COMPLETION_EXTRA_PROPERTIES, Metadata};

/// The functions that say what can be completed at point; the first that has an answer is used.
/// Each returns nil or (START END TABLE . PROPERTIES). Those are as in `completion-extra-properties', and also
/// `:predicate', and `:exclusive' with the value `no' to let later functions answer if TABLE has no match.
#[hook]
static COMPLETION_AT_POINT_FUNCTIONS: Hook = Hook::new();

/// The function that does the work of `completion-in-region', with the same arguments.
#[variable]
static COMPLETION_IN_REGION_FUNCTION: Variable<Function> = Variable::new("completion--in-region");

/// A function that says whether `completion-in-region-mode' should stay on. Bind it around `completion-in-region'.
#[variable]
static COMPLETION_IN_REGION_MODE_PREDICATE: Variable<Option<Function>> = Variable::new(None);

/// The function that keeps `completion-in-region-mode' on.
#[variable(name = "completion-in-region-mode--predicate")]
static STAYS_ON: Variable<Option<Function>> = Variable::new(None);

/// (START END TABLE PREDICATE) for the completion in progress in a buffer.
#[variable(name = "completion-in-region--data")]
static DATA: Variable<Value> = Variable::new("nil");

/// Complete the text from START to END, which has point in it, from COLLECTION and PREDICATE.
/// Return nil if nothing matches. `completion-in-region-function' does the work.
#[function]
fn completion_in_region(
    editor: &Editor,
    start: Value,
    end: Value,
    collection: Value,
    predicate: Option<Value>,
) -> Result<Value> {
    COMPLETION_IN_REGION_FUNCTION.get(editor)?.call(editor, (start, end, collection, predicate))
}

/// Complete the text from START to END from COLLECTION and PREDICATE, listing the choices in a window.
#[function(name = "completion--in-region")]
pub fn complete_region(
    editor: &Editor,
    start: Position,
    end: Position,
    collection: Value,
    predicate: Option<Value>,
) -> Result<bool> {
    let table = Table::new(collection, predicate.unwrap_or_default());
    if COMPLETION_IN_REGION_MODE_PREDICATE.get(editor)?.is_some() {
        let data = (editor.marker(start)?, editor.advancing_marker(end)?, &table.collection, &table.predicate);
        DATA.set(editor, editor.list(data))?;
        editor.run("completion-in-region-mode", (1,))?;
    }
    if editor.is_command_repeated()? && listing::page_on(editor)? {
        return Ok(false);
    }
    let outcome = with_table(editor, &table, || Field::new(editor, start..end)?.complete(editor, Reach::All))?;
    listing::select_if_wanted(editor)?;
    Ok(outcome != Outcome::NoMatch)
}

fn with_table<T>(editor: &Editor, table: &Table, body: impl FnOnce() -> Result<T>) -> Result<T> {
    MINIBUFFER_COMPLETION_TABLE.with(editor, table.collection.clone(), || {
        MINIBUFFER_COMPLETION_PREDICATE.with(editor, table.predicate.clone(), body)
    })
}

/// Give keys to the list of completions for the text at point, and take the list away when point leaves that.
#[minor_mode(global, group = "minibuffer", keys = [
    ("TAB", completion_at_point), ("M-?", completion_help_at_point), ("M-RET", "minibuffer-choose-completion"),
    ("M-<up>", "minibuffer-previous-completion"), ("M-<down>", "minibuffer-next-completion"),
])]
fn completion_in_region_mode(mode: &Mode) -> Result<()> {
    mode.hook("post-command-hook", leave_if_done)?;
    if mode.is_on() {
        return STAYS_ON.set(mode, COMPLETION_IN_REGION_MODE_PREDICATE.get(mode)?);
    }
    DATA.set(mode, Value::NIL)?;
    if mode.is_mode_derived_from("completion-list-mode")? { Ok(()) } else { listing::minibuffer_hide_completions(mode) }
}

fn leave_if_done(editor: &Editor) -> Result<()> {
    let data = DATA.get(editor)?;
    let stays = match (data.car().to::<Marker>(editor), STAYS_ON.get(editor)?) {
        (Ok(start), Some(stays)) if start.buffer(editor)? == Some(editor.current_buffer()?) => {
            let line_end = editor.line_at(data.nth(1).to(editor)?)?.end;
            (start.position(editor)?..=line_end).contains(&editor.point()) && stays.call(editor, ())?
        }
        _ => false,
    };
    if stays { Ok(()) } else { editor.run("completion-in-region-mode", (-1,)) }
}

/// Call FUN, one of `completion-at-point-functions', and return (FUN . ANSWER) if it has an answer that counts.
/// WHICH is ignored.
#[function(name = "completion--capf-wrapper")]
fn consult(editor: &Editor, fun: Value, _which: Value) -> Result<Option<(Value, Value)>> {
    let answer: Value = editor.funcall(&fun, ())?;
    if let Some(offer) = Offer::of(editor, &fun, &answer)?
        && offer.properties.plist_get(":exclusive").is_symbol("no")
    {
        let text = editor.string(offer.start.to(editor)?..editor.point())?;
        if offer.table.attempt(editor, text)?.is_nil() {
            return Ok(None);
        }
    }
    Ok(answer.non_nil().map(|answer| (fun, answer)))
}

/// What one of `completion-at-point-functions` can complete.
struct Offer {
    source: Value,
    start: Value,
    end: Value,
    table: Table,
    properties: Value,
}

impl Offer {
    fn of(editor: &Editor, source: &Value, answer: &Value) -> Result<Option<Offer>> {
        if !answer.is_cons() || editor.call("functionp", (answer,))? {
            return Ok(None);
        }
        let properties = answer.cdr().cdr().cdr();
        let table = Table::new(answer.nth(2), properties.plist_get(":predicate"));
        Ok(Some(Offer { source: source.clone(), start: answer.car(), end: answer.nth(1), table, properties }))
    }

    /// Runs `body` with the offer's properties in force, and a test for whether the offer still stands.
    fn with<T>(&self, editor: &Editor, body: impl FnOnce() -> Result<T>) -> Result<T> {
        let (source, start) = (self.source.clone(), self.start.to::<Position>(editor)?);
        let stands = editor.function(move |editor, (): ()| {
            let now = Offer::of(editor, &source, &editor.funcall(&source, ())?)?;
            Ok(now.map(|offer| offer.start.to(editor)).transpose()? == Some(start))
        });
        COMPLETION_EXTRA_PROPERTIES.with(editor, self.properties.clone(), || {
            COMPLETION_IN_REGION_MODE_PREDICATE.with(editor, Some(stands), body)
        })
    }
}

fn first_answer(editor: &Editor) -> Result<Value> {
    editor.call("run-hook-wrapped", (sym("completion-at-point-functions"), sym("completion--capf-wrapper"), sym("all")))
}

/// Complete the text around point, as `completion-at-point-functions' say.
#[command]
fn completion_at_point(editor: &Editor) -> Result<Value> {
    let found = first_answer(editor)?;
    match Offer::of(editor, &found.car(), &found.cdr())? {
        Some(offer) => offer.with(editor, || {
            editor.call(
                "completion-in-region",
                (&offer.start, &offer.end, &offer.table.collection, &offer.table.predicate),
            )
        }),
        None if editor.call("functionp", (found.cdr(),))? => editor.funcall(&found.cdr(), ()),
        None => Ok(found.cdr()),
    }
}

/// Complete the text around point. ARG is ignored.
#[command(interactive = "P", keys = ["C-M-i"])]
fn complete_symbol(editor: &Editor, _arg: Value) -> Result<Value> {
    editor.call("completion-at-point", ())
}

/// List the completions of the text around point.
#[command]
fn completion_help_at_point(editor: &Editor) -> Result<()> {
    let found = first_answer(editor)?;
    let Some(offer) = Offer::of(editor, &found.car(), &found.cdr())? else {
        return editor.message("Nothing to complete at point");
    };
    offer.with(editor, || {
        with_table(editor, &offer.table, || editor.run("minibuffer-completion-help", (&offer.start, &offer.end)))
    })
}

/// Return the metadata of the minibuffer's table for its text from FIELD-START to point.
#[function(name = "completion--field-metadata")]
fn field_metadata(editor: &Editor, field_start: Position) -> Result<Value> {
    Field::new(editor, field_start..editor.end())?.metadata(editor).map(|Metadata(list)| list)
}
