//! Tables that are made of functions and of other tables.

use std::cell::RefCell;

use tenon_plugin_api::prelude::*;

use super::{Action, Table, boundaries_answer, case, first_success};
use crate::strings::{length, split};

/// The text, the predicate and the action.
type Request = (Text, Value, Value);

fn dynamic(editor: &Editor, candidates: impl Fn(&Editor, &Text) -> Result<Value> + 'static) -> Function {
    editor.function(move |editor, (text, predicate, action): Request| match Action::of(&action) {
        Action::Metadata | Action::Boundaries(_) => Ok(Value::NIL),
        _ => Table::new(candidates(editor, &text)?, predicate).answer(editor, text, &action),
    })
}

/// Return a table that calls FUN with the text, and completes from the table that it returns.
/// With SWITCH-BUFFER, FUN runs in the buffer from which the minibuffer was entered.
#[function]
fn completion_table_dynamic(editor: &Editor, fun: Function, switch_buffer: Flag) -> Function {
    dynamic(editor, move |editor, text| match editor.call::<Option<Window>>("minibuffer-selected-window", ())? {
        Some(window) if switch_buffer && window.is_live(editor)? => {
            editor.with_buffer(&window.buffer(editor)?, || fun.call(editor, (text,)))
        }
        _ => fun.call(editor, (text,)),
    })
}

/// Like `completion-table-dynamic', but FUN is not called again for a text that extends the last.
/// IGNORE-CASE lets that differ in case.
#[function]
fn completion_table_with_cache(editor: &Editor, fun: Function, ignore_case: Flag) -> Function {
    let cache: RefCell<Option<(Text, Value)>> = RefCell::default();
    dynamic(editor, move |editor, text| {
        let known = cache.borrow().clone();
        if let Some((last, candidates)) = known
            && editor.call("string-prefix-p", (last, text, ignore_case))?
        {
            return Ok(candidates);
        }
        let candidates: Value = fun.call(editor, (text,))?;
        cache.replace(Some((text.clone(), candidates.clone())));
        Ok(candidates)
    })
}

/// Return a table like TABLE that ignores case, or with DONT-FOLD heeds it.
#[function]
fn completion_table_case_fold(editor: &Editor, table: Value, dont_fold: Flag) -> Function {
    editor.function(move |editor, (text, predicate, action): Request| {
        let table = Table::new(table.clone(), predicate);
        editor.with_binding("completion-ignore-case", !dont_fold, || table.answer(editor, text, &action))
    })
}

/// Return a table like TABLE whose metadata is the alist METADATA.
#[function]
fn completion_table_with_metadata(editor: &Editor, table: Value, metadata: Value) -> Function {
    editor.function(move |editor, (text, predicate, action): Request| match Action::of(&action) {
        Action::Metadata => Ok(editor.cons(sym("metadata"), &metadata)),
        _ => Table::new(table.clone(), predicate).answer(editor, text, &action),
    })
}

/// Return a table that gives the answer of the first of TABLES that has one.
#[function]
fn completion_table_in_turn(editor: &Editor, tables: &[Value]) -> Function {
    let tables = tables.to_vec();
    editor.function(move |editor, (text, predicate, action): Request| {
        first_success(editor, tables.clone(), |table| {
            Table::new(table, predicate.clone()).answer(editor, &text, &action)
        })
    })
}

/// Return a table that has the completions of all of TABLES.
#[function]
fn completion_table_merge(editor: &Editor, tables: &[Value]) -> Function {
    let tables = tables.to_vec();
    editor.function(move |editor, (text, predicate, action): Request| {
        let ask = |table: Value| Table::new(table, predicate.clone()).answer(editor, &text, &action);
        let answers = || tables.iter().cloned().map(ask).collect::<Result<Vec<_>>>();
        match Action::of(&action) {
            Action::All => editor.apply(&editor.symbol("append"), &answers()?),
            Action::Try => {
                let found = answers()?.into_iter().filter(Value::is_true);
                let found: Vec<_> = found.map(|it| if it.is_string() { it } else { Value::clone(&text) }).collect();
                let is_longer_too = answers()?.iter().any(Value::is_string);
                let common: Value = editor.call("try-completion", (&text, found))?;
                Ok(if common.is_symbol("t") && is_longer_too { Value::clone(&text) } else { common })
            }
            _ => first_success(editor, tables.clone(), ask),
        }
    })
}

/// Do ACTION for STRING on those completions of TABLE that satisfy both PRED1 and PRED2.
/// Unless STRICT, do without PRED1 if it leaves none.
#[function]
fn completion_table_with_predicate(
    editor: &Editor,
    table: Value,
    pred1: Value,
    strict: bool,
    string: Text,
    pred2: Value,
    action: Value,
) -> Result<Value> {
    let loose = Table::new(table.clone(), pred2.clone());
    if pred1.is_nil() || (!strict && action.is_symbol("lambda")) {
        return loose.answer(editor, string, &action);
    }
    let both = editor.closure(move |editor, entry| {
        Ok(editor.apply(&pred1, entry)?.is_true() && (pred2.is_nil() || editor.apply(&pred2, entry)?.is_true()))
    });
    match Table::new(table, both).answer(editor, &string, &action)? {
        answer if answer.is_nil() && !strict => loose.answer(editor, string, &action),
        answer => Ok(answer),
    }
}

/// Do ACTION for STRING and PRED on TABLE, where PREFIX comes before STRING and is none of TABLE's business.
#[function]
pub fn completion_table_with_context(
    editor: &Editor,
    prefix: Text,
    table: Value,
    string: Text,
    pred: Value,
    action: Value,
) -> Result<Value> {
    let has_values: bool = editor.call("hash-table-p", (&table,))?;
    let context = prefix.clone();
    let predicate = pred.non_nil().map(|predicate| {
        editor.function(move |editor, (entry, _): (Value, Value)| {
            let name = if entry.is_cons() && !has_values { entry.car() } else { entry };
            editor.funcall::<Value>(&predicate, (editor.call::<Text>("format", ("%s%s", &context, name))?,))
        })
    });
    let table = Table::new(table, predicate.into_lisp(editor));
    if let Action::Boundaries(suffix) = Action::of(&action) {
        let (start, end) = table.boundaries(editor, &string.to_string(), &suffix.to::<String>(editor)?)?;
        return Ok(boundaries_answer(editor, start + prefix.len(editor)?, end));
    }
    let answer = table.answer(editor, string, &action)?;
    if answer.is_string() { editor.call("concat", (prefix, answer)) } else { Ok(answer) }
}

/// Do ACTION for STRING and PRED on TABLE, adding TERMINATOR to a completion that is the only one.
/// TERMINATOR is a string, (STRING . REGEXP) with a regexp that finds it, or a function of the completion.
#[function]
fn completion_table_with_terminator(
    editor: &Editor,
    terminator: Value,
    table: Value,
    string: Text,
    pred: Value,
    action: Value,
) -> Result<Value> {
    let table = Table::new(table, pred);
    let is_computed: bool = editor.call("functionp", (&terminator,))?;
    let is_pair = terminator.is_cons() && !is_computed;
    match Action::of(&action) {
        Action::Boundaries(suffix) if !is_computed => {
            let (start, end) = table.boundaries(editor, &string.to_string(), &suffix.to::<String>(editor)?)?;
            let regexp = if is_pair { terminator.cdr() } else { editor.call("regexp-quote", (terminator,))? };
            let found = editor.captures(regexp, suffix, 0)?.and_then(|found| found.range(0));
            Ok(boundaries_answer(editor, start, found.map_or(end, |found| found.start.min(end))))
        }
        Action::Try => {
            let found = table.attempt(editor, &string)?;
            let whole = if found.is_symbol("t") { Value::clone(&string) } else { found.clone() };
            if whole.is_nil() || !table.attempt(editor, &whole)?.is_symbol("t") {
                return Ok(found);
            }
            let ending = match terminator {
                _ if is_computed => editor.funcall(&terminator, (&whole,))?,
                _ if is_pair => terminator.car(),
                _ => terminator,
            };
            editor.call("concat", (whole, ending))
        }
        Action::Test => Ok(Value::NIL),
        _ => table.answer(editor, string, &action),
    }
}

/// Return a table like TABLE in which texts that start with S1 are completed as if they started with S2.
#[function]
fn completion_table_subvert(editor: &Editor, table: Value, s1: String, s2: String) -> Function {
    editor.function(move |editor, (text, predicate, action): (String, Value, Value)| {
        let (case, table) = (case(editor)?, Table::new(table.clone(), predicate));
        if !case.starts_with(&text, &s1) {
            return Ok(Value::NIL);
        }
        let (own, theirs) = (length(&s1), length(&s2));
        let real = format!("{s2}{}", split(&text, own).1);
        if let Action::Boundaries(suffix) = Action::of(&action) {
            let (start, end) = table.boundaries(editor, &real, &suffix.to::<String>(editor)?)?;
            return Ok(boundaries_answer(editor, (start + own).saturating_sub(theirs).max(own), end));
        }
        let answer = table.answer(editor, real.as_str(), &action)?;
        match Action::of(&action) {
            Action::Try if answer.is_string() => {
                let found: String = answer.to(editor)?;
                Ok(case.starts_with(&found, &s2).then(|| format!("{s1}{}", split(&found, theirs).1)).into_lisp(editor))
            }
            Action::All => {
                let hidden = split(&s2, table.boundaries(editor, &real, "")?.0).1;
                let names: Vec<String> = answer.to(editor)?;
                let kept = names.iter().filter(|name| case.starts_with(name, hidden));
                Ok(kept.map(|name| split(name, length(hidden)).1).collect::<Vec<_>>().into_lisp(editor))
            }
            _ => Ok(answer),
        }
    })
}
