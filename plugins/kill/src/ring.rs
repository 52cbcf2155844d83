//! The kill ring.

use tenon_plugin_api::prelude::*;

/// The killed pieces of text, latest first.
#[variable]
pub static KILL_RING: Variable<Value> = Variable::new("nil");

/// The tail of `kill-ring' whose first element `yank' inserts.
#[variable]
pub static KILL_RING_YANK_POINTER: Variable<Value> = Variable::new("nil");

/// How many pieces of text the kill ring keeps.
#[option(group = "killing")]
static KILL_RING_MAX: Variable<usize> = Variable::new(120);

/// Non-nil means that a kill that is the same as the latest one is not added again.
#[option(group = "killing")]
static KILL_DO_NOT_SAVE_DUPLICATES: Variable<bool> = Variable::new(false);

/// If non-nil, a function of a string that returns the string to put in the kill ring, or nil to leave it out.
#[option(group = "killing")]
static KILL_TRANSFORM_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// Non-nil means that kills that are joined are also undone together.
#[option(group = "killing")]
static KILL_APPEND_MERGE_UNDO: Variable<bool> = Variable::new(false);

/// Non-nil means that what other programs offer goes in the kill ring before a kill replaces it.
/// A number is the length below which it does.
#[option(group = "killing", custom_type = "(choice boolean natnum)")]
static SAVE_INTERPROGRAM_PASTE_BEFORE_KILL: Variable<Value> = Variable::new("nil");

/// Non-nil means that rotating the kill ring also offers the text to other programs.
#[option(group = "killing")]
static YANK_POP_CHANGE_SELECTION: Variable<bool> = Variable::new(false);

/// If non-nil, the function that is given each kill, to offer it to other programs.
#[variable]
pub static INTERPROGRAM_CUT_FUNCTION: Variable<Option<Function>> = Variable::new(Some("gui-select-text"));

/// If non-nil, the function that returns any new text from other programs: a string, or a list with the latest first.
#[variable]
static INTERPROGRAM_PASTE_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// What other programs offer, the oldest first.
fn offered(editor: &Editor) -> Result<Vec<Text>> {
    let text: Value =
        INTERPROGRAM_PASTE_FUNCTION.get(editor)?.map_or(Ok(Value::NIL), |paste| paste.call(editor, ()))?;
    if text.is_string() { Ok(vec![text.to(editor)?]) } else { editor.call("reverse", (text,)) }
}

fn offer(editor: &Editor, text: impl IntoLisp) -> Result<()> {
    INTERPROGRAM_CUT_FUNCTION.get(editor)?.map_or(Ok(()), |cut| cut.call(editor, (text,)))
}

fn push(editor: &Editor, text: &Text, replaces: bool) -> Result<()> {
    let mut ring = KILL_RING.get(editor)?;
    if replaces && ring.is_cons() {
        editor.run("setcar", (&ring, text))?;
    } else if !KILL_DO_NOT_SAVE_DUPLICATES.get(editor)?
        || !editor.call::<bool>("equal-including-properties", (text, ring.car()))?
    {
        ring = editor.call("ntake", (KILL_RING_MAX.get(editor)?.max(1), editor.cons(text, ring)))?;
    }
    KILL_RING.set(editor, ring.clone())?;
    KILL_RING_YANK_POINTER.set(editor, ring)
}

/// Make STRING the latest kill, and offer it to other programs. REPLACE puts it in the place of the one that was.
#[function]
fn kill_new(editor: &Editor, string: Text, replace: Flag) -> Result<()> {
    let transformed = KILL_TRANSFORM_FUNCTION.get(editor)?.map(|transform| transform.call(editor, (&string,)));
    let Some(string) = transformed.unwrap_or(Ok(Some(string)))? else { return Ok(()) };
    if let Some(limit) = SAVE_INTERPROGRAM_PASTE_BEFORE_KILL.get(editor)?.non_nil() {
        for text in offered(editor)? {
            if (text.len(editor)? as i64) < limit.as_integer().unwrap_or(i64::MAX) {
                push(editor, &text, false)?;
            }
        }
    }
    push(editor, &string, replace)?;
    offer(editor, string)
}

/// Add STRING to the end of the latest kill, or with BEFORE-P to its start.
#[function]
fn kill_append(editor: &Editor, string: Text, before_p: bool) -> Result<()> {
    let latest = KILL_RING.get(editor)?.car();
    let has_handler = latest.is_string() && editor.call("get-text-property", (0, sym("yank-handler"), &latest))?;
    let joined = if before_p { editor.concat((string, latest))? } else { editor.concat((latest, string))? };
    editor.run("kill-new", (joined, !has_handler))?;
    let mut changes: Value =
        if KILL_APPEND_MERGE_UNDO.get(editor)? { editor.get("buffer-undo-list")? } else { Value::NIL };
    while changes.cdr().is_cons() {
        if changes.cdr().car().is_nil() {
            return editor.run("setcdr", (&changes, changes.cdr().cdr()));
        }
        changes = changes.cdr();
    }
    Ok(())
}

/// Return the kill N places older than the one that `yank' inserts, and make it that one unless DO-NOT-MOVE.
/// If N is 0, new text from another program comes first.
#[function]
fn current_kill(editor: &Editor, n: i64, do_not_move: Flag) -> Result<Value> {
    for text in if n == 0 { offered(editor)? } else { Vec::new() } {
        push(editor, &text, false)?;
    }
    let ring = KILL_RING.get(editor)?;
    let (length, remaining) = (ring.iter().count() as i64, KILL_RING_YANK_POINTER.get(editor)?.iter().count() as i64);
    if length == 0 {
        return Err(Error::new("Kill ring is empty"));
    }
    let pointer: Value = editor.call("nthcdr", ((n - remaining).rem_euclid(length), ring))?;
    if !do_not_move {
        KILL_RING_YANK_POINTER.set(editor, pointer.clone())?;
        if n != 0 && YANK_POP_CHANGE_SELECTION.get(editor)? {
            offer(editor, pointer.car())?;
        }
    }
    Ok(pointer.car())
}

/// Make the kill ARG places older the one that `yank' inserts.
#[command(interactive = "p")]
fn rotate_yank_pointer(editor: &Editor, arg: i64) -> Result<Value> {
    current_kill(editor, arg, false)
}
