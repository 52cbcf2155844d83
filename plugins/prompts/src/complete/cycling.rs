//! Completions in order of likelihood, and going round them.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use super::{Field, Status, note};
use crate::strings::{length, split};
use crate::style::Candidates;
use crate::table::metadata::Metadata;

/// How many completions there may be for TAB to go round them rather than list them: a number, t for any, or nil.
#[option(group = "minibuffer", custom_type = "(choice boolean natnum)")]
static COMPLETION_CYCLE_THRESHOLD: Variable<Value> = Variable::new("nil");

/// What the function of this name last returned, until the text changes.
#[variable(local)]
static COMPLETION_ALL_SORTED_COMPLETIONS: Variable<Value> = Variable::new("nil");

/// Non-nil while repeating a command goes round the completions.
#[variable(local)]
static COMPLETION_CYCLING: Variable<bool> = Variable::new(false);

/// The field for which the sorted completions were found, and where point was.
static CACHED_FOR: State<Option<(Range<Position>, Position)>> = State::per_buffer();

/// Forget the sorted completions. ARGUMENTS are ignored.
#[function(name = "completion--flush-all-sorted-completions")]
pub fn flush(editor: &Editor, _arguments: &[Value]) -> Result<()> {
    editor
        .run("remove-hook", (sym("after-change-functions"), sym("completion--flush-all-sorted-completions"), true))?;
    COMPLETION_CYCLING.set(editor, false)?;
    COMPLETION_ALL_SORTED_COMPLETIONS.set(editor, Value::NIL)
}

/// Keep COMPS as the sorted completions of the text from BEG to END, and return them.
#[function(name = "completion--cache-all-sorted-completions")]
fn cache(editor: &Editor, beg: Position, end: Position, comps: Value) -> Result<Value> {
    editor
        .run("add-hook", (sym("after-change-functions"), sym("completion--flush-all-sorted-completions"), (), true))?;
    CACHED_FOR.set(editor, Some((beg..end, editor.point())))?;
    COMPLETION_ALL_SORTED_COMPLETIONS.set(editor, comps.clone()).map(|()| comps)
}

/// Sorts `names` by what `key` makes of their text.
pub fn sort_by<K: Ord>(editor: &Editor, names: Vec<Value>, key: impl Fn(String) -> K) -> Result<Vec<Value>> {
    let mut keyed = names.into_iter().map(|name| Ok((key(name.to(editor)?), name))).collect::<Result<Vec<_>>>()?;
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    editor.checkpoint()?;
    Ok(keyed.into_iter().map(|(_, name)| name).collect())
}

/// Moves to the front those of `names` that, after `base`, are in `preferred`, in the order that they have there.
fn prefer(editor: &Editor, names: Vec<Value>, preferred: &Value, base: &str) -> Result<Vec<Value>> {
    let mut ranks = std::collections::HashMap::new();
    for (rank, entry) in preferred.iter().filter(Value::is_string).enumerate() {
        if let Some(rest) = entry.to::<String>(editor)?.strip_prefix(base) {
            // Of a file's name, only the next part is a completion.
            let part = if base.is_empty() { rest } else { rest.split_inclusive('/').next().unwrap_or(rest) };
            ranks.entry(part.to_owned()).or_insert(rank);
        }
    }
    if ranks.is_empty() {
        Ok(names)
    } else {
        sort_by(editor, names, |name| ranks.get(&name).copied().unwrap_or(usize::MAX))
    }
}

pub fn prefer_recent(editor: &Editor, names: Vec<Value>, base: &str) -> Result<Vec<Value>> {
    prefer(editor, names, &crate::history::minibuffer_history_value(editor)?, base)
}

/// Return the completions of the text from START to END, by default the minibuffer's, the likeliest first.
/// The last cdr of the list is the number of characters of the text that come before each.
#[function]
fn completion_all_sorted_completions(editor: &Editor, start: Option<Position>, end: Option<Position>) -> Result<Value> {
    sorted(editor, &Field::between(editor, start, end)?)
}

fn sorted(editor: &Editor, field: &Field) -> Result<Value> {
    let known = COMPLETION_ALL_SORTED_COMPLETIONS.get(editor)?;
    if known.is_true() && CACHED_FOR.get(editor)?.is_none_or(|it| it == (field.range.clone(), editor.point())) {
        return Ok(known);
    }
    let metadata = field.metadata(editor)?;
    let Candidates { names, base } = field.candidates(editor, &metadata)?;
    let mut names: Vec<Value> = editor.call("delete-dups", (names,))?;
    if editor.get("minibuffer-completing-file-name")? {
        names = crate::directory::keep_wanted(editor, names, |name| name.to(editor))?;
    }
    if let Some(sort) = metadata.function(editor, "cycle-sort-function")? {
        names = sort.call(editor, (names,))?;
    } else {
        names = sort_by(editor, names, |name| (length(&name), name))?;
        if editor.call("minibufferp", ())? {
            let text = field.text(editor)?;
            let default = crate::readers::first_default(&editor.get("minibuffer-default")?);
            names = prefer_recent(editor, names, split(&text, base).0)?;
            names = prefer(editor, names, &editor.list((default,)), split(&text, base).0)?;
        }
    }
    cache(editor, field.range.start, field.range.end, Candidates { names, base }.into_lisp(editor))
}

/// Whether there are few enough completions to go round them.
pub fn is_wanted(editor: &Editor, field: &Field, metadata: &Metadata) -> Result<bool> {
    let threshold =
        metadata.category_setting(editor, "cycle")?.map_or_else(|| COMPLETION_CYCLE_THRESHOLD.get(editor), Ok)?;
    if threshold.is_nil() {
        return Ok(false);
    }
    let count = sorted(editor, field)?.iter().count();
    Ok(count > 1 && threshold.as_integer().is_none_or(|most| count as i64 <= most))
}

/// Puts the likeliest completion in `field`, and gives them all with that one last.
fn take_first(editor: &Editor, field: &mut Field) -> Result<Option<Candidates>> {
    let Candidates { mut names, base } = sorted(editor, field)?.to(editor)?;
    let Some(first) = names.first().cloned() else { return note(editor, "No completions").map(|()| None) };
    field.replace(editor, &editor.concat((split(&field.text(editor)?, base).0, first))?)?;
    field.finish(editor, field.text(editor)?, if names.len() == 1 { Status::Finished } else { Status::Sole })?;
    names.rotate_left(1);
    Ok(Some(Candidates { names, base }))
}

/// Puts in the next completion, and has the key that did so go on to the one after.
pub fn step(editor: &Editor, field: &mut Field) -> Result<()> {
    let Some(rest) = take_first(editor, field)?.filter(|rest| rest.names.len() > 1) else { return Ok(()) };
    let (start, table, extras) =
        (field.range.start, field.table.clone(), editor.get::<Value>("completion-extra-properties")?);
    let rest = cache(editor, start, editor.point(), rest.into_lisp(editor))?;
    COMPLETION_CYCLING.set(editor, true)?;
    let again = editor.command(move |editor| {
        cache(editor, start, editor.point(), rest.clone())?;
        let mut field = Field { range: start..editor.point(), table: table.clone() };
        editor.with_binding("completion-extra-properties", &extras, || step(editor, &mut field))
    })?;
    match editor.get::<Option<Value>>("last-command-event")? {
        Some(key) => editor.run("set-transient-map", (editor.list((sym("keymap"), (key, again))),)),
        None => Ok(()),
    }
}

/// Put the likeliest completion in the place of the text from START to END, by default the minibuffer's.
/// Repeating the command goes round the others, unless DONT-CYCLE.
#[command]
fn minibuffer_force_complete(
    editor: &Editor,
    start: Option<Position>,
    end: Option<Position>,
    dont_cycle: Flag,
) -> Result<()> {
    let mut field = Field::between(editor, start, end)?;
    if dont_cycle { take_first(editor, &mut field).map(drop) } else { step(editor, &mut field) }
}

/// Put the likeliest completion in the minibuffer, and leave it.
#[command]
fn minibuffer_force_complete_and_exit(editor: &Editor) -> Result<()> {
    if !COMPLETION_CYCLING.get(editor)? {
        minibuffer_force_complete(editor, None, None, true)?;
    }
    let field = Field::minibuffer(editor)?;
    let text = field.text(editor)?;
    if text.is_empty() || !editor.get::<bool>("minibuffer--require-match")? || field.table.has(editor, text)? {
        editor.run("exit-minibuffer", ())
    } else {
        note(editor, "Incomplete")
    }
}
