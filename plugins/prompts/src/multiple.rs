//! Reading several completions at once.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::complete::reading::{accept, initial_contents, with_completion};
use crate::complete::{Field, Reach};
use crate::readers::or_default;
use crate::table::Table;

/// The regexp that separates the answers to `completing-read-multiple'.
#[variable]
static CRM_SEPARATOR: Variable<Regexp> = Variable::new("[ \t]*,[ \t]*");

/// The table from which each answer to `completing-read-multiple' is completed.
#[variable]
static CRM_COMPLETION_TABLE: Variable<Value> = Variable::new("nil");

/// The keymap for `completing-read-multiple'.
#[keymap(parent = "minibuffer-local-completion-map", keys = [
    ("<remap> <minibuffer-complete>", crm_complete), ("<remap> <minibuffer-complete-word>", crm_complete_word),
    ("<remap> <minibuffer-completion-help>", crm_completion_help),
])]
static CRM_LOCAL_COMPLETION_MAP: Keymap = Keymap::new();

/// The keymap for `completing-read-multiple' when each answer must be a completion.
#[keymap(parent = "crm-local-completion-map", keys = [("RET", crm_complete_and_exit), ("C-j", crm_complete_and_exit)])]
static CRM_LOCAL_MUST_MATCH_MAP: Keymap = Keymap::new();

/// The table for a whole list of answers: do the action FLAG for the last one in STRING, limited by PREDICATE.
#[function(name = "crm--collection-fn")]
fn list_table(editor: &Editor, string: Text, predicate: Value, flag: Value) -> Result<Value> {
    let (separator, mut start) = (CRM_SEPARATOR.get(editor)?, 0);
    while let Some(found) =
        editor.captures(&separator, &string, start)?.and_then(|it| it.range(0)).filter(|it| it.end > start)
    {
        start = found.end;
    }
    let (earlier, last) = (string.slice(editor, 0..start)?, string.slice(editor, start..string.len(editor)?)?);
    let table = Table::new(CRM_COMPLETION_TABLE.get(editor)?, predicate);
    let limited =
        editor.function(move |editor, (text, _, action): (Text, Value, Value)| table.answer(editor, text, &action));
    editor.call("completion-table-with-context", (earlier, limited, last, (), flag))
}

/// Where the answers in the minibuffer are.
fn answers(editor: &Editor) -> Result<Vec<Range<Position>>> {
    let (whole, mut found) = (Field::minibuffer(editor)?.range, Vec::new());
    let mut start = whole.start;
    for separator in editor.find_all(CRM_SEPARATOR.get(editor)?, whole.clone())? {
        found.push(start..separator.start);
        start = separator.end;
    }
    found.push(start..whole.end);
    Ok(found)
}

fn answer_at_point(editor: &Editor) -> Result<Field> {
    let point = editor.point();
    let range = answers(editor)?.into_iter().rfind(|answer| answer.start <= point).unwrap_or(point..point);
    editor.goto(point.min(range.end));
    Field::new(editor, range)
}

/// Complete the answer at point.
#[command]
fn crm_complete(editor: &Editor) -> Result<Value> {
    let Field { range, table } = answer_at_point(editor)?;
    editor.call("completion-in-region", (range.start, range.end, table.collection, table.predicate))
}

/// Complete one more word of the answer at point.
#[command]
fn crm_complete_word(editor: &Editor) -> Result<()> {
    answer_at_point(editor)?.complete(editor, Reach::Word).map(drop)
}

/// List the completions of the answer at point.
#[command]
fn crm_completion_help(editor: &Editor) -> Result<()> {
    let range = answer_at_point(editor)?.range;
    editor.run("minibuffer-completion-help", (range.start, range.end))
}

/// Leave the minibuffer if each answer is a completion or can be completed to one; else move to the first that is not.
#[command]
fn crm_complete_and_exit(editor: &Editor) -> Result<()> {
    for index in 0..answers(editor)?.len() {
        let Some(range) = answers(editor)?.into_iter().nth(index) else { break };
        editor.goto(range.end);
        if !accept(editor, &mut Field::new(editor, range)?)? {
            return Ok(());
        }
    }
    editor.run("exit-minibuffer", ())
}

/// Read strings that are separated by `crm-separator', completing each, and return a list of them.
/// PROMPT, TABLE, PREDICATE, REQUIRE-MATCH, INITIAL-INPUT, HIST, DEF and INHERIT-INPUT-METHOD are as for
/// `completing-read'.
#[function]
fn completing_read_multiple(
    editor: &Editor,
    prompt: Text,
    table: Value,
    predicate: Option<Value>,
    require_match: Value,
    initial_input: Value,
    hist: Value,
    def: Value,
    inherit_input_method: Value,
) -> Result<Value> {
    let map =
        if require_match.is_true() { &CRM_LOCAL_MUST_MATCH_MAP } else { &CRM_LOCAL_COMPLETION_MAP }.get(editor)?;
    let arguments = (prompt, initial_contents(editor, initial_input), map, (), hist, &def, inherit_input_method);
    let read = || editor.call("read-from-minibuffer", arguments);
    let answer = CRM_COMPLETION_TABLE.with(editor, table, || {
        with_completion(editor, editor.symbol("crm--collection-fn"), predicate.unwrap_or_default(), require_match, read)
    })?;
    editor.call("split-string", (or_default(answer, &def), CRM_SEPARATOR.get(editor)?, true))
}
