//! Going through what was typed in the minibuffer before, and through its defaults.

use tenon_plugin_api::prelude::*;

use crate::complete::Field;

/// What had been typed when the history was entered.
#[variable(local)]
static MINIBUFFER_TEXT_BEFORE_HISTORY: Variable<Option<Text>> = Variable::new(None);

/// A function that returns a longer list of defaults when M-n has run out of them, or nil.
#[variable]
static MINIBUFFER_DEFAULT_ADD_FUNCTION: Variable<Option<Function>> =
    Variable::new(Some("minibuffer-default-add-completions"));

/// Non-nil once `minibuffer-default-add-function' has been called for this minibuffer.
#[variable(local)]
static MINIBUFFER_DEFAULT_ADD_DONE: Variable<bool> = Variable::new(false);

/// The regexps that the minibuffer's history has been searched for.
#[variable]
static MINIBUFFER_HISTORY_SEARCH_HISTORY: Variable<Value> = Variable::new("nil");

/// The history variables in which searching ignores case, whatever `case-fold-search' says.
#[option(group = "minibuffer", custom_type = "(repeat variable)")]
static MINIBUFFER_HISTORY_CASE_INSENSITIVE_VARIABLES: Variable<Value> = Variable::new("nil");

static POSITION: Variable<i64> = Variable::external("minibuffer-history-position");

/// Return the history of the text being read.
#[function]
pub fn minibuffer_history_value(editor: &Editor) -> Result<Value> {
    let variable: Value = editor.get("minibuffer-history-variable")?;
    match !variable.is_symbol("t") && editor.call("boundp", (&variable,))? {
        true => editor.call("symbol-value", (variable,)),
        false => Ok(Value::NIL),
    }
}

fn defaults(editor: &Editor) -> Result<Value> {
    editor.call("ensure-list", (editor.get::<Value>("minibuffer-default")?,))
}

/// The defaults, with those that are only found when they are asked for.
pub fn all_defaults(editor: &Editor) -> Result<Value> {
    if let Some(add) = MINIBUFFER_DEFAULT_ADD_FUNCTION.get(editor)?
        && !MINIBUFFER_DEFAULT_ADD_DONE.get(editor)?
    {
        MINIBUFFER_DEFAULT_ADD_DONE.set(editor, true)?;
        editor.set("minibuffer-default", add.call::<Value>(editor, ())?)?;
    }
    defaults(editor)
}

/// Return the minibuffer's defaults, followed by its completions.
#[function]
fn minibuffer_default_add_completions(editor: &Editor) -> Result<Value> {
    let completions: Value = Field::minibuffer(editor)?.table.all(editor, "")?;
    let all: Value = editor.call("append", (defaults(editor)?, completions, ()))?;
    editor.call("delete-dups", (all,))
}

fn as_text(editor: &Editor, element: Value) -> Result<Text> {
    if element.is_string() { element.to(editor) } else { editor.call("prin1-to-string", (element,)) }
}

/// Replace the minibuffer's text by element NABS of its history, from 1. Zero is what was typed, and the negative
/// numbers are the defaults.
#[command(interactive = "p")]
fn goto_history_element(editor: &Editor, nabs: i64) -> Result<()> {
    if POSITION.get(editor)? == 0 {
        MINIBUFFER_TEXT_BEFORE_HISTORY.set(editor, editor.call("minibuffer-contents-no-properties", ())?)?;
    }
    let pick = |list: Value| list.iter().nth(nabs.unsigned_abs() as usize - 1);
    let element = match nabs {
        0 => MINIBUFFER_TEXT_BEFORE_HISTORY.get(editor)?.unwrap_or(Text::new(editor, "")).into_lisp(editor),
        1.. => pick(minibuffer_history_value(editor)?)
            .ok_or_else(|| Error::user("Beginning of history; no preceding item"))?,
        ..0 => match pick(defaults(editor)?).map_or_else(|| all_defaults(editor).map(pick), |it| Ok(Some(it)))? {
            Some(default) => default,
            None if defaults(editor)?.is_nil() => return Err(Error::user("End of history; no default available")),
            None => return Err(Error::user("End of defaults; no next item")),
        },
    };
    POSITION.set(editor, nabs)?;
    editor.run("delete-minibuffer-contents", ())?;
    editor.goto(editor.end());
    editor.insert(as_text(editor, element)?)
}

/// Replace the minibuffer's text by the one N places back in its history.
#[command(interactive = "p", map = "minibuffer-local-map", keys = ["M-p", "<prior>"])]
fn previous_history_element(editor: &Editor, n: i64) -> Result<()> {
    if n == 0 { Ok(()) } else { goto_history_element(editor, POSITION.get(editor)?.saturating_add(n)) }
}

/// Replace the minibuffer's text by the one N places later in its history. Beyond the latest are the defaults.
#[command(interactive = "p", map = "minibuffer-local-map", keys = ["M-n", "<next>"])]
fn next_history_element(editor: &Editor, n: i64) -> Result<()> {
    previous_history_element(editor, -n)
}

/// Move ARG lines down in the minibuffer, or from its last line go on in its history.
#[command(interactive = "^p", map = "minibuffer-local-map", keys = ["<down>"])]
fn next_line_or_history_element(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let (count, line, start) = (arg.unwrap_or(1), editor.this_line()?, Field::minibuffer(editor)?.range.start);
    if (count > 0 && line.end == editor.end()) || (count < 0 && line.start <= start) {
        return next_history_element(editor, count);
    }
    let column = editor.column()?;
    editor.forward_line(count)?;
    editor.move_to_column(column)?;
    editor.goto(editor.point().max(start));
    Ok(())
}

/// Move ARG lines up in the minibuffer, or from its first line go back in its history.
#[command(interactive = "^p", map = "minibuffer-local-map", keys = ["<up>"])]
fn previous_line_or_history_element(editor: &Editor, arg: Option<i64>) -> Result<()> {
    next_line_or_history_element(editor, Some(-arg.unwrap_or(1)))
}

fn read_search(editor: &Editor, direction: &str) -> Result<(Text, i64)> {
    let (count, last) = (editor.prefix()?.count(), MINIBUFFER_HISTORY_SEARCH_HISTORY.get(editor)?.car());
    let prompt = editor.prompt(format!("{direction} element matching regexp")).default(last);
    let regexp: Text = editor.with_binding("enable-recursive-minibuffers", true, || {
        prompt.history("minibuffer-history-search-history").read()
    })?;
    if regexp.is_empty() { Err(Error::user("No history search regexp")) } else { Ok((regexp, count)) }
}

fn read_backward_search(editor: &Editor) -> Result<(Text, i64)> {
    read_search(editor, "Previous")
}

fn read_forward_search(editor: &Editor) -> Result<(Text, i64)> {
    read_search(editor, "Next")
}

/// Go back to the Nth element of the minibuffer's history that matches REGEXP.
/// Case is ignored if `case-fold-search' is non-nil and REGEXP has no capitals.
#[command(arguments = read_backward_search, map = "minibuffer-local-map", keys = ["M-r"])]
fn previous_matching_history_element(editor: &Editor, regexp: Text, n: i64) -> Result<()> {
    let (history, from): (Vec<Value>, _) =
        (minibuffer_history_value(editor)?.to(editor)?, POSITION.get(editor)?.max(0) as usize);
    let places: Vec<usize> = if n > 0 {
        (from..history.len()).collect()
    } else {
        (0..from.saturating_sub(1).min(history.len())).rev().collect()
    };
    let is_insensitive = MINIBUFFER_HISTORY_CASE_INSENSITIVE_VARIABLES
        .get(editor)?
        .contains(&editor.get("minibuffer-history-variable")?);
    let folds =
        !regexp.to_string().chars().any(char::is_uppercase) && (is_insensitive || editor.get("case-fold-search")?);
    let mut remaining = n.unsigned_abs();
    for place in places.into_iter().filter(|_| n != 0) {
        let text = as_text(editor, history[place].clone())?;
        let found = editor.with_binding("case-fold-search", folds, || editor.captures(&regexp, text, 0))?;
        let Some(found) = found.and_then(|found| found.range(0)) else { continue };
        remaining -= 1;
        if remaining == 0 {
            goto_history_element(editor, place as i64 + 1)?;
            editor.goto(Field::minibuffer(editor)?.range.start + if n > 0 { found.start } else { found.end });
            return Ok(());
        }
    }
    match n {
        0 => Ok(()),
        1.. => Err(Error::user("No earlier matching history item")),
        ..0 => Err(Error::user("No later matching history item")),
    }
}

/// Go on to the Nth element of the minibuffer's history that matches REGEXP.
#[command(arguments = read_forward_search, map = "minibuffer-local-map", keys = ["M-s"])]
fn next_matching_history_element(editor: &Editor, regexp: Text, n: i64) -> Result<()> {
    previous_matching_history_element(editor, regexp, -n)
}

/// Go back to the Nth element of the minibuffer's history that starts with the text before point.
#[command(interactive = "p")]
fn previous_complete_history_element(editor: &Editor, n: i64) -> Result<()> {
    let point = editor.point();
    let typed = editor.regexp_quote(editor.string(Field::minibuffer(editor)?.range.start..point)?)?;
    previous_matching_history_element(editor, editor.concat(("\\`", typed))?, n).map(|()| editor.goto(point))
}

/// Go on to the Nth element of the minibuffer's history that starts with the text before point.
#[command(interactive = "p")]
fn next_complete_history_element(editor: &Editor, n: i64) -> Result<()> {
    previous_complete_history_element(editor, -n)
}
