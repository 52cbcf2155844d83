//! Reading in the minibuffer with completion.

use tenon_plugin_api::prelude::*;

use super::{Field, MINIBUFFER_COMPLETION_PREDICATE, MINIBUFFER_COMPLETION_TABLE, Outcome, Reach, at_point, note};
use crate::file_names::MINIBUFFER_COMPLETING_FILE_NAME;
use crate::message::minibuffer_note;
use crate::mode::with_setup;
use crate::readers::or_default;
use crate::strings::Case;
use crate::table::case;

/// The function that does the work of `completing-read', with the same arguments.
#[variable]
static COMPLETING_READ_FUNCTION: Variable<Function> = Variable::new("completing-read-default");

/// What the minibuffer does with a text that is not a completion.
/// nil refuses it, `confirm' wants a second RET, `confirm-after-completion' does so only just after completing,
/// and a function says whether the text will do.
#[variable]
static MINIBUFFER_COMPLETION_CONFIRM: Variable<Value> = Variable::new("nil");

/// The REQUIRE-MATCH argument of the `completing-read' in progress.
#[variable(name = "minibuffer--require-match")]
static REQUIRE_MATCH: Variable<Value> = Variable::new("nil");

/// The buffer that was current when `completing-read' was called.
#[variable(name = "minibuffer--original-buffer")]
static ORIGINAL_BUFFER: Variable<Value> = Variable::new("nil");

/// The commands after which `confirm-after-completion' wants a second RET.
#[variable]
static MINIBUFFER_CONFIRM_EXIT_COMMANDS: Variable<Value> =
    Variable::new("'(completion-at-point minibuffer-complete minibuffer-complete-word)");

/// The keymap for reading with completion.
#[keymap(parent = "minibuffer-local-map", keys = [
    ("TAB", minibuffer_complete), ("<backtab>", minibuffer_complete), ("SPC", minibuffer_complete_word),
    ("?", "minibuffer-completion-help"), ("<prior>", "switch-to-completions"), ("M-v", "switch-to-completions"),
    ("M-g M-c", "switch-to-completions"), ("M-RET", "minibuffer-choose-completion"),
    ("M-<up>", "minibuffer-previous-completion"), ("M-<down>", "minibuffer-next-completion"),
])]
static MINIBUFFER_LOCAL_COMPLETION_MAP: Keymap = Keymap::new();

/// The keymap for reading with completion when the answer must be one of the completions.
#[keymap(parent = "minibuffer-local-completion-map", keys = [
    ("RET", minibuffer_complete_and_exit), ("C-j", minibuffer_complete_and_exit),
])]
static MINIBUFFER_LOCAL_MUST_MATCH_MAP: Keymap = Keymap::new();

/// The keys that come before those for completion when a file name is read.
#[variable]
static MINIBUFFER_LOCAL_FILENAME_COMPLETION_MAP: Variable<Value> = Variable::new("(list 'keymap (list 32))");

/// Read a string after PROMPT, completing it from COLLECTION as `try-completion' does with PREDICATE.
/// REQUIRE-MATCH t takes only a completion or an empty text; `confirm' and `confirm-after-completion' take another
/// after a second RET; a function says whether a text will do; any other non-nil value is like t, but RET does not
/// both complete and leave. INITIAL-INPUT is text to start with, or (TEXT . INDEX). HIST is the history variable.
/// An empty answer is DEF, or the first of a list. INHERIT-INPUT-METHOD is passed on.
/// `completing-read-function' does the work.
#[function]
fn completing_read(
    editor: &Editor,
    prompt: Value,
    collection: Value,
    predicate: Option<Value>,
    require_match: Value,
    initial_input: Value,
    hist: Value,
    def: Value,
    inherit_input_method: Value,
) -> Result<Value> {
    let arguments = (prompt, collection, predicate, require_match, initial_input, hist, def, inherit_input_method);
    COMPLETING_READ_FUNCTION.get(editor)?.call(editor, arguments)
}

/// Runs `read`, whose minibuffer completes from `table`.
pub fn with_completion<T>(
    editor: &Editor,
    table: Value,
    predicate: Value,
    require_match: Value,
    read: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let (caller, ignores_case) = (editor.current_buffer()?, editor.get::<Value>("completion-ignore-case")?);
    let setup = move |editor: &Editor| {
        MINIBUFFER_COMPLETION_TABLE.set_local(editor, table.clone())?;
        MINIBUFFER_COMPLETION_PREDICATE.set_local(editor, predicate.clone())?;
        let confirm = if require_match.is_symbol("t") { Value::NIL } else { require_match.clone() };
        MINIBUFFER_COMPLETION_CONFIRM.set_local(editor, confirm)?;
        REQUIRE_MATCH.set_local(editor, require_match.clone())?;
        ORIGINAL_BUFFER.set_local(editor, Value::clone(&caller))?;
        editor.set_local("completion-ignore-case", &ignores_case)
    };
    with_setup(editor, setup, read)
}

/// The initial input of `completing-read`, whose index counts from 0, as `read-from-minibuffer` takes it.
pub fn initial_contents(editor: &Editor, input: Value) -> Value {
    input.cdr().as_integer().map_or(input.clone(), |index| editor.cons(input.car(), index + 1))
}

/// Read with completion in the minibuffer. This is the usual `completing-read-function'.
/// PROMPT, COLLECTION, PREDICATE, REQUIRE-MATCH, INITIAL-INPUT, HIST, DEF and INHERIT-INPUT-METHOD are as for
/// `completing-read'.
#[function]
fn completing_read_default(
    editor: &Editor,
    prompt: Text,
    collection: Value,
    predicate: Option<Value>,
    require_match: Value,
    initial_input: Value,
    hist: Value,
    def: Value,
    inherit_input_method: Value,
) -> Result<Value> {
    let base =
        if require_match.is_true() { &MINIBUFFER_LOCAL_MUST_MATCH_MAP } else { &MINIBUFFER_LOCAL_COMPLETION_MAP };
    let mut map = base.get(editor)?;
    if MINIBUFFER_COMPLETING_FILE_NAME.get(editor)?.is_symbol("t") {
        map = editor.call("make-composed-keymap", (MINIBUFFER_LOCAL_FILENAME_COMPLETION_MAP.get(editor)?, map))?;
    }
    let arguments = (prompt, initial_contents(editor, initial_input), map, (), hist, &def, inherit_input_method);
    let read = || editor.call("read-from-minibuffer", arguments);
    Ok(or_default(with_completion(editor, collection, predicate.unwrap_or_default(), require_match, read)?, &def))
}

/// Complete the minibuffer's text as far as possible, or list the choices. Repeating this scrolls the list.
/// Return nil if there are none.
#[command]
fn minibuffer_complete(editor: &Editor) -> Result<Value> {
    let Field { range, table } = Field::minibuffer(editor)?;
    editor.call("completion-in-region", (range.start, range.end, table.collection, table.predicate))
}

/// Complete one more word of the minibuffer's text. Return nil if nothing matches.
#[command]
fn minibuffer_complete_word(editor: &Editor) -> Result<bool> {
    Ok(Field::minibuffer(editor)?.complete(editor, Reach::Word)? != Outcome::NoMatch)
}

/// Whether the text of `field` will do as an answer, once it has been completed if need be.
pub fn accept(editor: &Editor, field: &mut Field) -> Result<bool> {
    let (text, confirm) = (field.text(editor)?, MINIBUFFER_COMPLETION_CONFIRM.get(editor)?);
    if text.is_empty() {
        return Ok(true);
    } else if editor.call("functionp", (&confirm,))? {
        let will_do: bool = editor.funcall(&confirm, (text,))?;
        return if will_do { Ok(true) } else { note(editor, "No match").map(|()| false) };
    } else if field.table.has(editor, &text)? {
        if case(editor)? == Case::Ignored
            && let Ok(spelling) = field.table.attempt(editor, &text)?.to::<Text>(editor)
            && Case::Ignored.equal(&spelling.to_string(), &text)
        {
            field.replace(editor, &spelling)?;
        }
        return Ok(true);
    }
    let needs_confirming = if confirm.is_symbol("confirm") {
        !editor.is_command_repeated()?
    } else if confirm.is_symbol("confirm-after-completion") {
        MINIBUFFER_CONFIRM_EXIT_COMMANDS.get(editor)?.contains(&editor.get("last-command")?)
    } else {
        match field.complete(editor, Reach::Exit)? {
            Outcome::NoMatch | Outcome::Inexact => return Ok(false),
            outcome => outcome == Outcome::BecameExact && confirm.is_true(),
        }
    };
    if needs_confirming { minibuffer_note(editor, "Confirm").map(|()| false) } else { Ok(true) }
}

/// Leave the minibuffer if its text is empty, is a completion, or can be completed to one.
/// See `minibuffer-completion-confirm' for other texts.
#[command]
fn minibuffer_complete_and_exit(editor: &Editor) -> Result<()> {
    if accept(editor, &mut Field::minibuffer(editor)?)? { editor.run("exit-minibuffer", ()) } else { Ok(()) }
}

fn complete_from(editor: &Editor, candidates: Value) -> Result<bool> {
    let names: Vec<Value> = candidates.iter().filter(Value::is_string).collect();
    let order =
        editor.list(((sym("display-sort-function"), sym("identity")), (sym("cycle-sort-function"), sym("identity"))));
    let table = editor.call("completion-table-with-metadata", (names, order))?;
    let range = Field::minibuffer(editor)?.range;
    at_point::complete_region(editor, range.start, range.end, table, None)
}

/// Complete the minibuffer's text from its history.
#[command(map = "minibuffer-local-map", keys = ["C-x <up>"])]
fn minibuffer_complete_history(editor: &Editor) -> Result<bool> {
    complete_from(editor, crate::history::minibuffer_history_value(editor)?)
}

/// Complete the minibuffer's text from its defaults.
#[command(map = "minibuffer-local-map", keys = ["C-x <down>"])]
fn minibuffer_complete_defaults(editor: &Editor) -> Result<bool> {
    complete_from(editor, crate::history::all_defaults(editor)?)
}
