//! Reading with completion.

use tenon_plugin_api::prelude::*;

/// How many choices are listed when completion cannot go on.
const LISTED: usize = 12;

/// The completion table of the text being read.
#[variable]
static MINIBUFFER_COMPLETION_TABLE: Variable<Value> = Variable::new("nil");

/// The function that limits the completions of the text being read, or nil.
#[variable]
static MINIBUFFER_COMPLETION_PREDICATE: Variable<Value> = Variable::new("nil");

/// The keymap for reading with completion.
#[keymap(parent = "minibuffer-local-map", keys = [("TAB", minibuffer_complete)])]
static MINIBUFFER_LOCAL_COMPLETION_MAP: Keymap = Keymap::new();

/// The keymap for reading with completion when the answer must be one of the completions.
#[keymap(parent = "minibuffer-local-completion-map", keys = [("RET", minibuffer_complete_and_exit), ("C-j", minibuffer_complete_and_exit)])]
static MINIBUFFER_LOCAL_MUST_MATCH_MAP: Keymap = Keymap::new();

/// Read a string after PROMPT, completing it from COLLECTION as `try-completion' does with PREDICATE.
/// REQUIRE-MATCH t takes only a completion. INITIAL-INPUT, HIST and DEF are as for `read-string'.
#[function]
fn completing_read(
    editor: &Editor,
    prompt: Text,
    collection: Value,
    predicate: Option<Value>,
    require_match: Option<Value>,
    initial_input: Option<Value>,
    hist: Option<Value>,
    def: Option<Value>,
    _inherit_input_method: Flag,
) -> Result<Value> {
    let must_match =
        require_match.is_some_and(|how| !how.is_symbol("confirm") && !how.is_symbol("confirm-after-completion"));
    let map =
        if must_match { &MINIBUFFER_LOCAL_MUST_MATCH_MAP } else { &MINIBUFFER_LOCAL_COMPLETION_MAP }.get(editor)?;
    let read = || editor.call("read-from-minibuffer", (prompt, initial_input, map, (), hist, &def));
    let answer = MINIBUFFER_COMPLETION_TABLE.with(editor, collection, || {
        MINIBUFFER_COMPLETION_PREDICATE.with(editor, predicate.unwrap_or_default(), read)
    })?;
    Ok(crate::or_default(answer, def.as_ref()))
}

/// Calls `try-completion` or one of its relatives on the minibuffer's text.
fn consult<T: FromLisp>(editor: &Editor, function: &'static str) -> Result<T> {
    let text: Text = editor.call("minibuffer-contents-no-properties", ())?;
    editor
        .call(function, (text, MINIBUFFER_COMPLETION_TABLE.get(editor)?, MINIBUFFER_COMPLETION_PREDICATE.get(editor)?))
}

/// Complete the minibuffer's text as far as possible, or list the choices. Return nil if there are none.
#[command]
fn minibuffer_complete(editor: &Editor) -> Result<bool> {
    let completion: Value = consult(editor, "try-completion")?;
    if completion.kind() != Kind::String {
        editor.message(if completion.is_nil() { "No match" } else { "Sole completion" })?;
    } else if editor.call("equal", (&completion, editor.call::<Text>("minibuffer-contents", ())?))? {
        let mut choices: Vec<String> = consult(editor, "all-completions")?;
        choices.sort();
        let more = if choices.len() > LISTED { format!(" and {} more", choices.len() - LISTED) } else { String::new() };
        editor.with_binding("message-log-max", (), || {
            editor.message(choices[..choices.len().min(LISTED)].join(" | ") + &more)
        })?;
    } else {
        editor.run("delete-minibuffer-contents", ())?;
        editor.insert(&completion)?;
    }
    Ok(completion.is_true())
}

/// Leave the minibuffer if its text is empty, is a completion, or can be completed to one.
#[command]
fn minibuffer_complete_and_exit(editor: &Editor) -> Result<()> {
    let is_acceptable = || {
        Ok::<_, Error>(
            editor.call::<Text>("minibuffer-contents", ())?.is_empty() || consult(editor, "test-completion")?,
        )
    };
    if is_acceptable()? || (minibuffer_complete(editor)? && is_acceptable()?) {
        editor.run("exit-minibuffer", ())
    } else {
        Ok(())
    }
}
