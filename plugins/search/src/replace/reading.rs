//! Asking what to replace, and with what.

use tenon_plugin_api::prelude::*;

use super::replacement::query_replace_compile_replacement;
use crate::isearch::state::visible;
use crate::read_regexp::{read_regexp_suggestions, texts_at_point};

/// The texts that were typed for replacing.
#[variable]
static QUERY_REPLACE_HISTORY: Variable<Value> = Variable::new("nil");

/// The earlier replacements as (FROM . TO), the newest first.
#[variable]
static QUERY_REPLACE_DEFAULTS: Variable<Value> = Variable::new("nil");

/// What stands between a text and its replacement in the history, or nil to leave such pairs out of it.
#[option(group = "matching")]
static QUERY_REPLACE_FROM_TO_SEPARATOR: Variable<Option<Text>> = Variable::new(Some(" → "));

/// The variable that holds the history of texts to replace.
#[option(group = "matching")]
static QUERY_REPLACE_FROM_HISTORY_VARIABLE: Variable<Symbol> = Variable::new("query-replace-history");

/// The variable that holds the history of replacements.
#[option(group = "matching")]
static QUERY_REPLACE_TO_HISTORY_VARIABLE: Variable<Symbol> = Variable::new("query-replace-history");

/// If non-nil, a function that returns the default text to replace.
#[variable]
static QUERY_REPLACE_READ_FROM_DEFAULT: Variable<Option<Function>> = Variable::new(None);

/// If non-nil, a function that returns the default regexp to replace.
#[variable]
static QUERY_REPLACE_READ_FROM_REGEXP_DEFAULT: Variable<Option<Function>> = Variable::new(None);

/// The history while a text to replace is read: the earlier pairs, then the single texts.
#[variable(name = "query-replace--history")]
static COMBINED_HISTORY: Variable<Value> = Variable::new("nil");

/// Return STRING with its control characters spelled out.
#[function]
fn query_replace_descr(editor: &Editor, string: Text) -> Result<Text> {
    visible(editor, &string)
}

fn read(editor: &Editor, prompt: Text, history: &Value, defaults: impl IntoLisp) -> Result<Text> {
    let ask = || editor.call("read-from-minibuffer", (prompt, (), (), (), history, defaults, true));
    editor.with_binding("history-add-new-input", false, || editor.save_excursion(ask))
}

fn remember(editor: &Editor, from: &Text, to: &Text) -> Result<()> {
    editor.run("add-to-history", (QUERY_REPLACE_TO_HISTORY_VARIABLE.get(editor)?, to, (), true))?;
    editor.run("add-to-history", (QUERY_REPLACE_DEFAULTS.symbol(editor), (from, to), (), true))
}

/// Read the text to replace after PROMPT; with REGEXP-FLAG it is a regexp.
/// Return it, or (FROM . TO) if an earlier replacement was chosen.
#[function]
fn query_replace_read_from(editor: &Editor, prompt: Text, regexp_flag: bool) -> Result<Value> {
    let (pairs, history): (Vec<(Text, Text)>, _) =
        (QUERY_REPLACE_DEFAULTS.get(editor)?.to(editor)?, QUERY_REPLACE_FROM_HISTORY_VARIABLE.get(editor)?);
    let separator = QUERY_REPLACE_FROM_TO_SEPARATOR.get(editor)?;
    let join =
        |(from, to): &(Text, Text)| editor.concat((from, separator.clone().unwrap_or(Text::new(editor, " -> ")), to));
    let joined = pairs.iter().map(join).collect::<Result<Vec<_>>>()?;
    let source = if regexp_flag { &QUERY_REPLACE_READ_FROM_REGEXP_DEFAULT } else { &QUERY_REPLACE_READ_FROM_DEFAULT };
    let own: Option<Text> = source.get(editor)?.map_or(Ok(None), |function| function.call(editor, ()))?;
    let shown = own.as_ref().or(joined.first()).map(|default| visible(editor, default)).transpose()?;
    let suggestions = match regexp_flag {
        true => read_regexp_suggestions(editor)?.into_lisp(editor),
        false => editor.call("append", (texts_at_point(editor)?, editor.get::<Value>("search-ring")?))?,
    };
    let singles: Value = editor.call("symbol-value", (&history,))?;
    let combined = editor.call("append", (separator.as_ref().map(|_| joined.clone()), singles))?;
    let question = editor.call("format-prompt", ("%s", shown, prompt))?;
    let typed = COMBINED_HISTORY
        .with(editor, combined, || read(editor, question, &COMBINED_HISTORY.symbol(editor), suggestions))?;
    let (from, to) = match (own, pairs.into_iter().next()) {
        (Some(own), _) if typed.is_empty() => (own, None),
        (_, Some((from, to))) if typed.is_empty() => (from, Some(to)),
        _ => split(editor, typed, separator, &joined)?,
    };
    editor.run("add-to-history", (history, &from, (), true))?;
    let Some(to) = to else { return Ok(from.into_lisp(editor)) };
    remember(editor, &from, &to)?;
    Ok(editor.cons(from, query_replace_compile_replacement(editor, to, regexp_flag)?))
}

/// Takes `typed` for a pair if it has the separator and keeps one side of one of the `recalled` pairs.
fn split(editor: &Editor, typed: Text, separator: Option<Text>, recalled: &[Text]) -> Result<(Text, Option<Text>)> {
    let (text, Some(separator)) = (typed.to_string(), separator.map(|it| it.to_string())) else {
        return Ok((typed, None));
    };
    let is_recalled = |(from, to): &(&str, &str)| {
        let shares_a_side =
            |pair: String| pair.split_once(&separator).is_some_and(|old| old.0 == *from || old.1 == *to);
        recalled.iter().map(Text::to_string).any(shares_a_side)
    };
    Ok(match text.split_once(&separator).filter(is_recalled) {
        Some((from, to)) => (Text::new(editor, from), Some(Text::new(editor, to))),
        None => (typed, None),
    })
}

/// Read the replacement for FROM after PROMPT; with REGEXP-FLAG, FROM is a regexp.
#[function]
fn query_replace_read_to(editor: &Editor, from: Text, prompt: Text, regexp_flag: bool) -> Result<Value> {
    let question = editor.concat((prompt, " ", visible(editor, &from)?, " with: "))?;
    let to = read(editor, question, &*QUERY_REPLACE_TO_HISTORY_VARIABLE.get(editor)?, &from)?;
    remember(editor, &from, &to)?;
    query_replace_compile_replacement(editor, to, regexp_flag)
}

/// Read a text, or with REGEXP-FLAG a regexp, and its replacement after PROMPT. Return (FROM TO DELIMITED BACKWARD).
/// Unless NOERROR is non-nil, first signal an error if the buffer is read-only.
#[function]
fn query_replace_read_args(editor: &Editor, prompt: Text, regexp_flag: bool, noerror: Flag) -> Result<Value> {
    if !noerror {
        editor.run("barf-if-buffer-read-only", ())?;
    }
    let prefix = editor.prefix()?;
    let (from, to) = match editor.call::<Value>("query-replace-read-from", (&prompt, regexp_flag))? {
        pair if pair.is_cons() => (pair.car(), pair.cdr()),
        from => (from.clone(), editor.call("query-replace-read-to", (from, prompt, regexp_flag))?),
    };
    Ok(editor.list((from, to, prefix.is_given() && prefix != Prefix::Minus, prefix == Prefix::Minus)))
}
