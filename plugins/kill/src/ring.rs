//! The kill ring.

use tenon_plugin_api::prelude::*;

/// The killed pieces of text, latest first.
#[variable]
static KILL_RING: Variable<Value> = Variable::new("nil");

/// The tail of `kill-ring' whose first element `yank' inserts.
#[variable]
static KILL_RING_YANK_POINTER: Variable<Value> = Variable::new("nil");

/// How many pieces of text the kill ring keeps.
#[option(group = "killing")]
static KILL_RING_MAX: Variable<usize> = Variable::new(120);

/// Make STRING the latest kill. REPLACE puts it in the place of the one that was.
#[function]
fn kill_new(editor: &Editor, string: Text, replace: Flag) -> Result<()> {
    let older = if replace { KILL_RING.get(editor)?.cdr() } else { KILL_RING.get(editor)? };
    let ring: Value = editor.call("ntake", (KILL_RING_MAX.get(editor)?.max(1), editor.cons(string, older)))?;
    KILL_RING.set(editor, ring.clone())?;
    KILL_RING_YANK_POINTER.set(editor, ring)
}

/// Add STRING to the end of the latest kill, or with BEFORE-P to its start.
#[function]
fn kill_append(editor: &Editor, string: Text, before_p: bool) -> Result<()> {
    let latest = KILL_RING.get(editor)?.car();
    let joined: Text =
        if before_p { editor.call("concat", (string, latest))? } else { editor.call("concat", (latest, string))? };
    editor.run("kill-new", (joined, true))
}

/// Return the kill N places older than the one that `yank' inserts, and make it that one unless DO-NOT-MOVE.
#[function]
fn current_kill(editor: &Editor, n: i64, do_not_move: Flag) -> Result<Value> {
    let ring = KILL_RING.get(editor)?;
    let (length, remaining) = (ring.iter().count() as i64, KILL_RING_YANK_POINTER.get(editor)?.iter().count() as i64);
    if length == 0 {
        return Err(Error::new("Kill ring is empty"));
    }
    let pointer: Value = editor.call("nthcdr", ((n - remaining).rem_euclid(length), ring))?;
    if !do_not_move {
        KILL_RING_YANK_POINTER.set(editor, pointer.clone())?;
    }
    Ok(pointer.car())
}
