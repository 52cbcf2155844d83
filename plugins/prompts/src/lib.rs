//! Ask questions in the minibuffer, with completion and history.

mod completion;
mod file_names;
mod history;
mod questions;

use tenon_plugin_api::prelude::*;

/// `default`, or the first of a list of them.
fn first_default(default: Option<&Value>) -> Option<Value> {
    default.map(|default| if default.kind() == Kind::Cons { default.car() } else { default.clone() })
}

/// `answer`, or the default if that is empty and there is one.
fn or_default(answer: Text, default: Option<&Value>) -> Value {
    first_default(default).filter(|_| answer.is_empty()).unwrap_or_else(|| Value::clone(&answer))
}

/// Return PROMPT, formatted with FORMAT-ARGS, followed by DEFAULT in brackets if there is one, and a colon.
#[function]
fn format_prompt(editor: &Editor, prompt: Text, default: Nullable<Value>, format_args: &[Value]) -> Result<Text> {
    let prompt: Value = if format_args.is_empty() {
        Value::clone(&prompt)
    } else {
        editor.call("apply", (editor.symbol("format"), prompt, format_args.to_vec()))?
    };
    match first_default(default.as_ref())
        .filter(|default| !default.to::<Text>(editor).is_ok_and(|text| text.is_empty()))
    {
        Some(default) => editor.call("format", ("%s (default %s): ", prompt, default)),
        None => editor.call("concat", (prompt, ": ")),
    }
}

/// `prompt`, which may end with a colon, with `default` shown before that.
fn with_default(editor: &Editor, prompt: Text, default: Option<&Value>) -> Result<Text> {
    if default.is_none() {
        Ok(prompt)
    } else {
        format_prompt(editor, editor.call("string-trim-right", (prompt, ":? *"))?, default.cloned(), &[])
    }
}

/// Read a string after PROMPT, starting with INITIAL-INPUT. HISTORY is its history; an empty answer is DEFAULT-VALUE.
#[function]
fn read_string(
    editor: &Editor,
    prompt: Text,
    initial_input: Option<Value>,
    history: Option<Value>,
    default_value: Option<Value>,
    _inherit_input_method: Flag,
) -> Result<Value> {
    let answer = editor.call("read-from-minibuffer", (prompt, initial_input, (), (), history, &default_value))?;
    Ok(or_default(answer, default_value.as_ref()))
}

/// Read a number after PROMPT, asking again until it is one. An empty answer is DEFAULT. HIST is its history.
#[function]
fn read_number(editor: &Editor, prompt: Text, default: Option<Value>, hist: Option<Value>) -> Result<Value> {
    let prompt = with_default(editor, prompt, default.as_ref())?;
    loop {
        let answer: Text = editor.call("read-from-minibuffer", (&prompt, (), (), (), &hist))?;
        let number = if answer.is_empty() {
            first_default(default.as_ref())
        } else {
            editor.attempt("error", || editor.call("read", (answer,)))?.ok()
        };
        if let Some(number) = number.filter(|number| matches!(number.kind(), Kind::Integer | Kind::Float)) {
            return Ok(number);
        }
        questions::complain(editor, "Please enter a number")?;
    }
}

/// Read the name of a buffer after PROMPT. An empty answer is DEF, a buffer or name. REQUIRE-MATCH takes only
/// existing ones, and PREDICATE, given (NAME . BUFFER), limits those offered.
#[function]
fn read_buffer(
    editor: &Editor,
    prompt: Text,
    def: Option<Value>,
    require_match: Option<Value>,
    predicate: Option<Value>,
) -> Result<Value> {
    let default = match def.as_ref().map(|default| default.to::<Buffer>(editor)) {
        Some(Ok(buffer)) => Some(buffer.name(editor)?.into_lisp(editor)),
        _ => def,
    };
    let mut names = Vec::new();
    for buffer in editor.buffers()? {
        names.extend(
            buffer
                .name(editor)?
                .filter(|name| !name.to_string().starts_with(' '))
                .map(|name| editor.cons(name, &buffer)),
        );
    }
    let prompt = with_default(editor, prompt, default.as_ref())?;
    editor.call(
        "completing-read",
        (prompt, names, predicate, require_match, (), editor.symbol("buffer-name-history"), default),
    )
}
