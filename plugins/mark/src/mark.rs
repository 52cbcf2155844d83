//! The mark, its rings and its activity.

use tenon_plugin_api::prelude::*;

/// The buffer's earlier marks, latest first.
#[variable(local, permanent)]
static MARK_RING: Variable<Value> = Variable::new("nil");

/// How many earlier marks a buffer keeps.
#[option(group = "editing-basics")]
static MARK_RING_MAX: Variable<usize> = Variable::new(16);

/// The latest mark of each of the buffers in which marks were set, latest first.
#[variable]
pub static GLOBAL_MARK_RING: Variable<Value> = Variable::new("nil");

/// How many marks `global-mark-ring' keeps.
#[option(group = "editing-basics")]
static GLOBAL_MARK_RING_MAX: Variable<usize> = Variable::new(16);

/// Hook run when the mark becomes active.
#[variable]
static ACTIVATE_MARK_HOOK: Variable<Value> = Variable::new("nil");

/// Hook run when the mark stops being active.
#[variable]
static DEACTIVATE_MARK_HOOK: Variable<Value> = Variable::new("nil");

/// Highlight the region while the mark is active, and deactivate the mark when the text changes.
#[minor_mode(global, variable = "transient-mark-mode")]
fn transient_mark_mode(mode: &Mode) -> Result<()> {
    mode.run("set-default", (mode.symbol("transient-mark-mode"), mode.is_on()))
}

fn move_mark(editor: &Editor, position: Option<Position>) -> Result<()> {
    editor.run("set-marker", (editor.call::<Marker>("mark-marker", ())?, position))
}

/// Return the position of the mark, or nil.
/// Unless FORCE, an inactive mark may be an error; see `mark-even-if-inactive'.
#[function]
fn mark(editor: &Editor, force: Flag) -> Result<Option<Position>> {
    let is_usable = force
        || !editor.get::<bool>("transient-mark-mode")?
        || editor.get("mark-active")?
        || editor.get("mark-even-if-inactive")?;
    if is_usable { editor.mark() } else { Err(Error::signal(editor, "mark-inactive", ())) }
}

/// Put the mark at POS and activate it, or with nil take it away.
#[function]
pub fn set_mark(editor: &Editor, pos: Nullable<Position>) -> Result<()> {
    move_mark(editor, pos)?;
    if pos.is_some() { activate_mark(editor, true) } else { deactivate_mark(editor, true) }
}

/// Make the mark active. Unless NO-TMM, that shows the region even if `transient-mark-mode' is off.
#[function]
pub fn activate_mark(editor: &Editor, no_tmm: Flag) -> Result<()> {
    if editor.mark()?.is_none() || editor.call("region-active-p", ())? {
        return Ok(());
    }
    editor.set("mark-active", true)?;
    if !no_tmm && !editor.get::<bool>("transient-mark-mode")? {
        editor.set_local("transient-mark-mode", editor.symbol("lambda"))?;
    }
    editor.run_hook("activate-mark-hook")
}

/// Make the mark inactive. Unless FORCE, that is done only in Transient Mark mode.
#[function]
pub fn deactivate_mark(editor: &Editor, force: Flag) -> Result<()> {
    if !force && !editor.call::<bool>("region-active-p", ())? {
        return Ok(());
    }
    let mode: Value = editor.get("transient-mark-mode")?;
    if mode.is_cons() && mode.cdr() != editor.call("default-value", (sym("transient-mark-mode"),))? {
        editor.set("transient-mark-mode", mode.cdr())?;
    } else if mode.is_cons() || mode.is_symbol("lambda") {
        editor.run("kill-local-variable", (editor.symbol("transient-mark-mode"),))?;
    }
    editor.set("mark-active", false)?;
    editor.run_hook("deactivate-mark-hook")
}

/// Put the mark at LOCATION, by default point, and keep the old one in the mark ring.
/// NOMSG keeps quiet, and ACTIVATE activates the mark in Transient Mark mode.
#[function]
pub fn push_mark(editor: &Editor, location: Option<Position>, nomsg: Flag, activate: Flag) -> Result<()> {
    if let Some(old) = editor.mark()? {
        let ring = editor.cons(editor.marker(old)?, MARK_RING.get(editor)?);
        MARK_RING.set(editor, editor.call("ntake", (MARK_RING_MAX.get(editor)?, ring))?)?;
    }
    let (location, global) = (location.unwrap_or(editor.point()), GLOBAL_MARK_RING.get(editor)?);
    move_mark(editor, Some(location))?;
    if global.is_nil() || global.car().to::<Marker>(editor)?.buffer(editor)? != Some(editor.current_buffer()?) {
        let ring = editor.cons(editor.marker(location)?, global);
        GLOBAL_MARK_RING.set(editor, editor.call("ntake", (GLOBAL_MARK_RING_MAX.get(editor)?, ring))?)?;
    }
    if !nomsg && !editor.get::<bool>("executing-kbd-macro")? && editor.call::<usize>("minibuffer-depth", ())? == 0 {
        editor.message("Mark set")?;
    }
    if activate || !editor.get::<bool>("transient-mark-mode")? { activate_mark(editor, true) } else { Ok(()) }
}

/// Make the latest mark of the ring the mark, and put the present one at the ring's far end.
#[function]
pub fn pop_mark(editor: &Editor) -> Result<()> {
    let mut ring: Vec<Marker> = MARK_RING.get(editor)?.to(editor)?;
    if let Some(present) = editor.mark()?.filter(|_| !ring.is_empty()) {
        move_mark(editor, Some(ring.remove(0).position(editor)?))?;
        ring.push(editor.marker(present)?);
        MARK_RING.set(editor, ring.into_lisp(editor))?;
    }
    deactivate_mark(editor, false)
}
