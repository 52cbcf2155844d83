//! `hippie-expand`, and the helpers that its try functions share.

use tenon_plugin_api::prelude::*;

use crate::case;

/// Completing the text before point in many ways.
#[group(name = "hippie-expand", parent = "convenience")]
static GROUP: Group = Group::new();

/// The functions that `hippie-expand' tries, in order.
/// Each is called with nil the first time and with t for its further completions, and returns nil when it has none.
#[option(group = "hippie-expand")]
static HIPPIE_EXPAND_TRY_FUNCTIONS_LIST: Variable<Vec<Function>> = Variable::new(&[
    "try-complete-file-name-partially",
    "try-complete-file-name",
    "try-expand-all-abbrevs",
    "try-expand-list",
    "try-expand-line",
    "try-expand-dabbrev",
    "try-expand-dabbrev-all-buffers",
    "try-expand-dabbrev-from-kill",
    "try-complete-lisp-symbol-partially",
    "try-complete-lisp-symbol",
]);

/// Non-nil means that `hippie-expand' names the function that gave each completion.
#[option(group = "hippie-expand")]
static HIPPIE_EXPAND_VERBOSE: Variable<bool> = Variable::new(true);

/// The index of the try function in use, or -1.
#[variable]
static HE_NUM: Variable<i64> = Variable::new(-1);

/// A marker at the start of the text that is being completed.
#[variable]
static HE_STRING_BEG: Variable<Value> = Variable::new("(make-marker)");

/// A marker at the end of the text that is being completed.
#[variable]
static HE_STRING_END: Variable<Value> = Variable::new("(make-marker)");

/// The text that is being completed, as it was typed.
#[variable]
pub static HE_SEARCH_STRING: Variable<Option<Text>> = Variable::new(None);

/// The completions that have been offered.
#[variable]
pub static HE_TRIED_TABLE: Variable<Value> = Variable::new("nil");

/// Where a try function keeps the completions that it has yet to offer.
#[variable]
pub static HE_EXPAND_LIST: Variable<Value> = Variable::new("nil");

/// A marker in which a try function may keep how far it has searched.
#[variable]
static HE_SEARCH_LOC: Variable<Value> = Variable::new("(make-marker)");

/// Where a try function may keep whether it is searching backward.
#[variable]
static HE_SEARCH_BW: Variable<Value> = Variable::new("nil");

/// Complete the text before point by the first of `hippie-expand-try-functions-list' that can.
/// Repeat it for the next completion. A positive ARG skips ahead that many functions; any other undoes the completion.
#[command(interactive = "P")]
fn hippie_expand(editor: &Editor, arg: Nullable<Prefix>) -> Result<()> {
    let is_verbose = HIPPIE_EXPAND_VERBOSE.get(editor)? && !editor.selected_window()?.is_minibuffer(editor)?;
    let say = |text: String| if is_verbose { editor.message(text) } else { Ok(()) };
    let skipped = match arg {
        None => 0,
        Some(Prefix::Number(count @ 1..)) => count,
        Some(_) if HE_NUM.get(editor)? < 0 => return Ok(()),
        Some(_) => {
            HE_NUM.set(editor, -1)?;
            he_reset_string(editor)?;
            return say("Undoing expansions".into());
        }
    };
    let is_first = HE_NUM.get(editor)? < 0 || editor.get::<Value>("this-command")? != editor.get("last-command")?;
    if is_first {
        HE_NUM.set(editor, -1)?;
        HE_TRIED_TABLE.set(editor, Value::NIL)?;
    } else if skipped > 0 {
        he_reset_string(editor)?;
    }
    let current = HE_NUM.get(editor)?;
    let functions = (0..).zip(HIPPIE_EXPAND_TRY_FUNCTIONS_LIST.get(editor)?);
    for (index, function) in functions.filter(|(index, _)| *index >= current.saturating_add(skipped)) {
        if function.call(editor, (index == current,))? {
            HE_NUM.set(editor, index)?;
            return say(format!("Using {}", editor.print(function)?));
        }
    }
    HE_NUM.set(editor, -1)?;
    editor.message(if is_first { "No expansion found" } else { "No further expansions found" })?;
    editor.run("ding", ())
}

/// Start completing the text from BEG to END.
#[function]
pub fn he_init_string(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    HE_STRING_BEG.get(editor)?.to::<Marker>(editor)?.set(editor, beg)?;
    HE_STRING_END.get(editor)?.to::<Marker>(editor)?.set(editor, end)?;
    HE_SEARCH_STRING.set(editor, Some(editor.text(beg..end)?.without_properties(editor)?))
}

pub fn typed(editor: &Editor) -> Result<Text> {
    Ok(HE_SEARCH_STRING.get(editor)?.unwrap_or_else(|| Text::new(editor, "")))
}

fn put(editor: &Editor, text: &Text) -> Result<()> {
    let (start, end): (Position, Marker) =
        (HE_STRING_BEG.get(editor)?.to(editor)?, HE_STRING_END.get(editor)?.to(editor)?);
    let old = start..end.position(editor)?;
    let (is_at_end, new_end) = (editor.point() == old.end, start + text.len(editor)?);
    editor.replace(old, text)?;
    if is_at_end {
        editor.goto(new_end);
    }
    end.set(editor, new_end)
}

/// Put the text that is being completed back as it was typed.
#[function]
pub fn he_reset_string(editor: &Editor) -> Result<()> {
    put(editor, &typed(editor)?)
}

fn in_typed_case(editor: &Editor, text: Text, is_wanted: bool) -> Result<Text> {
    if !(is_wanted && editor.get("case-fold-search")? && editor.get_if_bound("case-replace")?.unwrap_or(true)) {
        return Ok(text);
    }
    let (original, typed) = (text.to_string(), typed(editor)?.to_string());
    let adapted = case::transfer(&typed, &original);
    Ok(if adapted == original { text } else { Text::new(editor, &adapted) })
}

/// Put STR in the place of the text that is being completed; with TRANS-CASE, in the case that was typed.
#[function]
pub fn he_substitute_string(editor: &Editor, str: Text, trans_case: Flag) -> Result<()> {
    let text = in_typed_case(editor, str, trans_case)?;
    HE_TRIED_TABLE.set(editor, editor.cons(&text, HE_TRIED_TABLE.get(editor)?))?;
    put(editor, &text)?;
    editor.goto(HE_STRING_END.get(editor)?.to(editor)?);
    Ok(())
}

/// Return non-nil if STR is in LST; with TRANS-CASE, once it has the case that was typed.
#[function]
pub fn he_string_member(editor: &Editor, str: Text, lst: Value, trans_case: Flag) -> Result<Value> {
    editor.call("member", (in_typed_case(editor, str, trans_case)?, lst))
}

/// Return t if LST has the current buffer's major mode, or a regexp that matches its name.
#[function]
pub fn he_buffer_member(editor: &Editor, lst: Value) -> Result<bool> {
    for entry in lst.iter().filter(Value::is_string) {
        if editor.is_match(entry, editor.current_buffer()?.name(editor)?)? {
            return Ok(true);
        }
    }
    Ok(lst.contains(&editor.get("major-mode")?))
}

/// Return TO-STR in the case of FROM-STR, unless it has a mixed case of its own.
#[function]
fn he_transfer_case(from_str: String, to_str: String) -> String {
    case::transfer(&from_str, &to_str)
}

/// Return STR in lower case, but for its first letter.
#[function]
fn he_capitalize_first(str: String) -> String {
    case::sentence_case(&str)
}

/// Return t if STR is in lower case, in capitals or capitalised.
#[function]
fn he_ordinary_case_p(str: String) -> bool {
    case::is_ordinary(&str)
}
