//! Reading strings, numbers, and the names of buffers and symbols.

use tenon_plugin_api::prelude::*;

use crate::questions::complain;
use crate::table::{Action, Table};

/// How `format-prompt' shows a default, with %s for it.
#[option(group = "minibuffer")]
static MINIBUFFER_DEFAULT_PROMPT_FORMAT: Variable<Text> = Variable::new(" (default %s)");

/// If non-nil, the function that does the work of `read-buffer', with the same arguments.
#[option(group = "minibuffer")]
static READ_BUFFER_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// Non-nil ignores case when completing the name of a buffer.
#[option(group = "minibuffer")]
static READ_BUFFER_COMPLETION_IGNORE_CASE: Variable<bool> = Variable::new(false);

/// The names of buffers that have been read.
#[variable]
static BUFFER_NAME_HISTORY: Variable<Value> = Variable::new("nil");

/// The numbers that have been read.
#[variable]
static READ_NUMBER_HISTORY: Variable<Value> = Variable::new("nil");

/// The names of options that have been read.
#[variable]
static CUSTOM_VARIABLE_HISTORY: Variable<Value> = Variable::new("nil");

/// The keymap for reading a text that has no blanks.
#[keymap(parent = "minibuffer-local-map", keys = [
    ("SPC", "exit-minibuffer"), ("TAB", "exit-minibuffer"), ("?", "self-insert-and-exit"),
])]
static MINIBUFFER_LOCAL_NS_MAP: Keymap = Keymap::new();

/// `default`, or the first of a list of them.
pub fn first_default(default: &Value) -> Option<Value> {
    if default.is_cons() { default.car() } else { default.clone() }.non_nil()
}

/// `answer`, or the default if that is empty and there is one.
pub fn or_default(answer: Text, default: &Value) -> Value {
    first_default(default).filter(|_| answer.is_empty()).unwrap_or_else(|| Value::clone(&answer))
}

/// Return PROMPT, formatted with FORMAT-ARGS, followed by DEFAULT in brackets if there is one, and a colon.
#[function]
fn format_prompt(editor: &Editor, prompt: Text, default: Value, format_args: &[Value]) -> Result<Text> {
    let expand = |text: Text| match text.to_string().contains(['\\', '`', '\'']) {
        true => editor.call("substitute-command-keys", (text,)),
        false => Ok(text),
    };
    let prompt = match format_args {
        [] => expand(prompt)?,
        _ => editor.call("apply", (sym("format"), expand(prompt)?, format_args))?,
    };
    let default = first_default(&default).filter(|default| !default.to::<Text>(editor).is_ok_and(|it| it.is_empty()));
    let shown: Option<Text> = match default {
        Some(default) => editor.call("format", (expand(MINIBUFFER_DEFAULT_PROMPT_FORMAT.get(editor)?)?, default))?,
        None => None,
    };
    editor.concat((prompt, shown, ": "))
}

/// `prompt`, which may end with a colon, with `default` shown before that.
fn with_default(editor: &Editor, prompt: Text, default: &Value) -> Result<Text> {
    if default.is_nil() {
        return Ok(prompt);
    }
    editor.call("format-prompt", ("%s", default, editor.call::<Text>("string-trim-right", (prompt, ":? *"))?))
}

/// Read a string after PROMPT, starting with INITIAL-INPUT. HISTORY is its history; an empty answer is DEFAULT-VALUE.
/// INHERIT-INPUT-METHOD is passed on to `read-from-minibuffer'.
#[function]
fn read_string(
    editor: &Editor,
    prompt: Text,
    initial_input: Option<Value>,
    history: Value,
    default_value: Value,
    inherit_input_method: Value,
) -> Result<Value> {
    let arguments = (prompt, initial_input, (), (), history, &default_value, inherit_input_method);
    let answer =
        editor.with_binding("minibuffer-completion-table", (), || editor.call("read-from-minibuffer", arguments))?;
    Ok(or_default(answer, &default_value))
}

/// Read a string after PROMPT, starting with INITIAL, up to the first blank. INHERIT-INPUT-METHOD is passed on.
#[function]
fn read_no_blanks_input(
    editor: &Editor,
    prompt: Text,
    initial: Option<Value>,
    inherit_input_method: Value,
) -> Result<Value> {
    editor.call(
        "read-from-minibuffer",
        (prompt, initial, MINIBUFFER_LOCAL_NS_MAP.get(editor)?, (), (), (), inherit_input_method),
    )
}

/// Read a number after PROMPT, asking again until it is one. An empty answer is DEFAULT. HIST is its history.
#[function]
fn read_number(editor: &Editor, prompt: Text, default: Option<Value>, hist: Option<Value>) -> Result<Value> {
    let default = default.unwrap_or_default();
    let (prompt, history) =
        (with_default(editor, prompt, &default)?, hist.unwrap_or(READ_NUMBER_HISTORY.symbol(editor)));
    let offered =
        editor.call::<Value>("ensure-list", (&default,))?.iter().filter(Value::is_true).map(|it| editor.print(it));
    let offered = offered.collect::<Result<Vec<_>>>()?;
    loop {
        let answer: Text = editor.call("read-from-minibuffer", (&prompt, (), (), (), &history, &offered))?;
        let number = match answer.is_empty() {
            true => first_default(&default),
            false => editor.attempt("error", || editor.call("read", (answer,)))?.ok(),
        };
        if let Some(number) = number.filter(|number| matches!(number.kind(), Kind::Integer | Kind::Float)) {
            return Ok(number);
        }
        complain(editor, "Please enter a number.")?;
    }
}

/// The completion table of buffers' names: do the action FLAG for STRING and PREDICATE, which is given (NAME . BUFFER).
/// Names that start with a space are left out unless STRING does, or there are no others.
#[function]
fn internal_complete_buffer(editor: &Editor, string: Text, predicate: Value, flag: Value) -> Result<Value> {
    let entries = editor.buffers()?.into_iter().map(|buffer| Ok(editor.cons(buffer.name(editor)?, buffer)));
    let table = Table::new(entries.collect::<Result<Vec<_>>>()?.into_lisp(editor), predicate);
    match Action::of(&flag) {
        Action::Metadata => editor.read("(metadata (category . buffer) (cycle-sort-function . identity))"),
        Action::All if string.is_empty() => {
            let names: Vec<Text> = table.all(editor, string)?;
            let shown: Vec<Text> = names.iter().filter(|name| !name.to_string().starts_with(' ')).cloned().collect();
            Ok(if shown.is_empty() { names } else { shown }.into_lisp(editor))
        }
        _ => table.answer(editor, string, &flag),
    }
}

/// Read the name of a buffer after PROMPT. An empty answer is DEF, a buffer or name. REQUIRE-MATCH is as for
/// `completing-read', and PREDICATE, given (NAME . BUFFER), limits those offered.
#[function]
fn read_buffer(
    editor: &Editor,
    prompt: Text,
    def: Option<Value>,
    require_match: Value,
    predicate: Value,
) -> Result<Value> {
    let default = def.unwrap_or_default();
    let default = default.to::<Buffer>(editor).map_or(Ok(default), |buffer| editor.call("buffer-name", (buffer,)))?;
    editor.with_binding("completion-ignore-case", READ_BUFFER_COMPLETION_IGNORE_CASE.get(editor)?, || {
        match READ_BUFFER_FUNCTION.get(editor)? {
            Some(read) if predicate.is_nil() => read.call(editor, (prompt, default, require_match)),
            Some(read) => read.call(editor, (prompt, default, require_match, predicate)),
            None => {
                let (prompt, table) = (with_default(editor, prompt, &default)?, sym("internal-complete-buffer"));
                let history = BUFFER_NAME_HISTORY.symbol(editor);
                editor.call("completing-read", (prompt, table, predicate, require_match, (), history, default))
            }
        }
    })
}

fn read_symbol(
    editor: &Editor,
    prompt: Text,
    default: Option<Value>,
    predicate: &'static str,
    history: Value,
) -> Result<Value> {
    let defaults: Vec<Value> = editor.call("ensure-list", (default,))?;
    let names = defaults.iter().map(|it| editor.call("format", ("%s", it))).collect::<Result<Vec<Text>>>()?;
    let arguments = (prompt, editor.get::<Value>("obarray")?, sym(predicate), true, (), history, names);
    editor
        .call::<Option<Text>>("completing-read", arguments)?
        .map_or(Ok(Value::NIL), |name| editor.call("intern", (name,)))
}

/// Read the name of a command after PROMPT, and return its symbol. An empty answer is DEFAULT-VALUE.
#[function]
fn read_command(editor: &Editor, prompt: Text, default_value: Option<Value>) -> Result<Value> {
    read_symbol(editor, prompt, default_value, "commandp", Value::NIL)
}

/// Read the name of a user option after PROMPT, and return its symbol. An empty answer is DEFAULT-VALUE.
#[function]
fn read_variable(editor: &Editor, prompt: Text, default_value: Option<Value>) -> Result<Value> {
    read_symbol(editor, prompt, default_value, "custom-variable-p", CUSTOM_VARIABLE_HISTORY.symbol(editor))
}
