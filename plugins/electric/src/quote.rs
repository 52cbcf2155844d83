//! Curving quotes as they are typed.

use tenon_plugin_api::prelude::*;

/// The curved quotes: left single, right single, left double, right double.
#[option(group = "electricity")]
static ELECTRIC_QUOTE_CHARS: Variable<Vec<char>> = Variable::new(&['‘', '’', '“', '”']);

/// Non-nil means that quotes are curved in comments.
#[option(group = "electricity", safe = "booleanp")]
static ELECTRIC_QUOTE_COMMENT: Variable<bool> = Variable::new(true);

/// Non-nil means that quotes are curved in strings.
#[option(group = "electricity", safe = "booleanp")]
static ELECTRIC_QUOTE_STRING: Variable<bool> = Variable::new(false);

/// Non-nil means that quotes are curved in Text mode and the modes that build on it.
#[option(group = "electricity", safe = "booleanp")]
static ELECTRIC_QUOTE_PARAGRAPH: Variable<bool> = Variable::new(true);

/// Non-nil means that an apostrophe opens a quotation where one could start, and a backquote stays as it is.
#[option(group = "electricity", safe = "booleanp")]
static ELECTRIC_QUOTE_CONTEXT_SENSITIVE: Variable<bool> = Variable::new(false);

/// Non-nil means that straight double quotes are curved too.
#[option(group = "electricity", safe = "booleanp")]
static ELECTRIC_QUOTE_REPLACE_DOUBLE: Variable<bool> = Variable::new(false);

/// Non-nil means that two single quotes make a double one.
#[option(group = "electricity", safe = "booleanp")]
static ELECTRIC_QUOTE_REPLACE_CONSECUTIVE: Variable<bool> = Variable::new(true);

/// Functions that return non-nil where quotes must stay straight.
#[hook]
static ELECTRIC_QUOTE_INHIBIT_FUNCTIONS: Hook = Hook::new();

/// Turn straight quotes into curved ones as they are typed in prose and comments.
#[minor_mode(global, group = "electricity")]
fn electric_quote_mode(mode: &Mode) -> Result<()> {
    crate::take_part(mode, "electric-quote-post-self-insert-function", 0)
}

/// Like `electric-quote-mode', for this buffer only.
#[minor_mode(variable = "electric-quote-mode")]
fn electric_quote_local_mode(mode: &Mode) -> Result<()> {
    crate::switch_locally(mode, "electric-quote-mode").and_then(|()| electric_quote_mode(mode))
}

fn is_in_prose(editor: &Editor) -> Result<bool> {
    if editor.is_mode_derived_from("text-mode")? {
        return ELECTRIC_QUOTE_PARAGRAPH.get(editor);
    }
    let state = editor.syntax_state(editor.point())?;
    let is_wanted = state.is_in_comment && ELECTRIC_QUOTE_COMMENT.get(editor)?
        || state.is_in_string && ELECTRIC_QUOTE_STRING.get(editor)?;
    Ok(is_wanted && editor.get("comment-start")?)
}

/// Curve the quote that was just typed.
#[function]
fn electric_quote_post_self_insert_function(editor: &Editor) -> Result<()> {
    let Some((key @ ('\'' | '`' | '"'), end)) = crate::typed(editor)? else { return Ok(()) };
    let [left, right, left_double, right_double] = ELECTRIC_QUOTE_CHARS.get(editor)?[..] else { return Ok(()) };
    let is_sensitive = ELECTRIC_QUOTE_CONTEXT_SENSITIVE.get(editor)?;
    let is_spared = key == '`' && is_sensitive || key == '"' && !ELECTRIC_QUOTE_REPLACE_DOUBLE.get(editor)?;
    if is_spared
        || !editor.get::<bool>("electric-quote-mode")?
        || !is_in_prose(editor)?
        || ELECTRIC_QUOTE_INHIBIT_FUNCTIONS.first_result::<Value>(editor, ())?.is_some()
    {
        return Ok(());
    }
    let previous = editor.char_before(end - 1)?;
    let could_open = previous.map_or(Ok(true), |c| {
        Ok::<_, Error>([left, left_double, '\n'].contains(&c) || " (".contains(editor.syntax_of(c)?))
    })?;
    let opens = key == '`' || could_open && (is_sensitive || key == '"');
    let (single, double) = if opens { (left, left_double) } else { (right, right_double) };
    let doubles = key != '"' && previous == Some(single) && ELECTRIC_QUOTE_REPLACE_CONSECUTIVE.get(editor)?;
    let curved = if doubles || key == '"' { double } else { single };
    editor.replace(end - 1 - usize::from(doubles)..end, curved)?;
    editor.set("last-command-event", curved)
}
