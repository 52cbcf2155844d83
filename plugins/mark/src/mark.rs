//! Set the mark and activate the region.

use tenon_plugin_api::prelude::*;

/// The buffer's earlier marks, latest first.
#[variable(local)]
static MARK_RING: Variable<Value> = Variable::new("nil");

/// How many earlier marks a buffer keeps.
#[option(group = "editing-basics")]
static MARK_RING_MAX: Variable<usize> = Variable::new(16);

/// Non-nil means that motion with the shift key held selects text.
#[option(group = "editing-basics")]
static SHIFT_SELECT_MODE: Variable<bool> = Variable::new(true);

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

/// Return the position of the mark, or nil. Unless FORCE, an inactive mark may be an error; see `mark-even-if-inactive'.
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
fn set_mark(editor: &Editor, pos: Nullable<Position>) -> Result<()> {
    move_mark(editor, pos)?;
    if pos.is_some() { activate_mark(editor, true) } else { deactivate_mark(editor, true) }
}

/// Make the mark active. Unless NO-TMM, that shows the region even if `transient-mark-mode' is off.
#[function]
fn activate_mark(editor: &Editor, no_tmm: Flag) -> Result<()> {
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
fn deactivate_mark(editor: &Editor, force: Flag) -> Result<()> {
    if !force && !editor.call::<bool>("region-active-p", ())? {
        return Ok(());
    }
    let mode: Value = editor.get("transient-mark-mode")?;
    if mode.kind() == Kind::Cons || mode.is_symbol("lambda") {
        editor.run("kill-local-variable", (editor.symbol("transient-mark-mode"),))?;
    }
    editor.set("mark-active", false)?;
    editor.run_hook("deactivate-mark-hook")
}

/// Return t if the region is active and not empty, so that a command should act on it.
#[function]
fn use_region_p(editor: &Editor) -> Result<bool> {
    editor.has_active_region()
}

/// Put the mark at LOCATION, by default point, and keep the old one in the mark ring.
/// NOMSG keeps quiet, and ACTIVATE activates the mark in Transient Mark mode.
#[function]
fn push_mark(editor: &Editor, location: Option<Position>, nomsg: Flag, activate: Flag) -> Result<()> {
    if let Some(old) = editor.mark()? {
        let ring = editor.cons(editor.marker(old)?, MARK_RING.get(editor)?);
        MARK_RING.set(editor, editor.call("ntake", (MARK_RING_MAX.get(editor)?, ring))?)?;
    }
    move_mark(editor, Some(location.unwrap_or(editor.point())))?;
    if !nomsg && !editor.get::<bool>("executing-kbd-macro")? && editor.call::<usize>("minibuffer-depth", ())? == 0 {
        editor.message("Mark set")?;
    }
    if activate || !editor.get::<bool>("transient-mark-mode")? { activate_mark(editor, true) } else { Ok(()) }
}

/// Make the latest mark of the ring the mark, and put the present one at the ring's far end.
#[function]
fn pop_mark(editor: &Editor) -> Result<()> {
    let mut ring: Vec<Marker> = MARK_RING.get(editor)?.to(editor)?;
    if let Some(present) = editor.mark()?.filter(|_| !ring.is_empty()) {
        move_mark(editor, Some(ring.remove(0).position(editor)?))?;
        ring.push(editor.marker(present)?);
        MARK_RING.set(editor, ring.into_lisp(editor))?;
    }
    deactivate_mark(editor, false)
}

fn required_mark(editor: &Editor) -> Result<Position> {
    editor.mark()?.ok_or_else(|| Error::user("No mark set in this buffer"))
}

/// Set the mark at point and activate it; done twice, deactivate it. With ARG, go to the mark and take the one before.
#[command(interactive = "P", keys = ["C-@", "C-SPC"])]
fn set_mark_command(editor: &Editor, arg: Prefix) -> Result<()> {
    if arg.is_given() {
        editor.goto(required_mark(editor)?);
        editor.set_this_command("pop-to-mark-command")?;
        return pop_mark(editor);
    }
    match (editor.last_command_was("set-mark-command")?, editor.call("region-active-p", ())?) {
        (true, true) => deactivate_mark(editor, false).and_then(|()| editor.message("Mark deactivated")),
        (true, false) => activate_mark(editor, false).and_then(|()| editor.message("Mark activated")),
        (false, _) => push_mark(editor, None, false, true),
    }
}

/// Put the mark where point is and point where the mark was, and activate the region unless ARG is given.
#[command(interactive = "P", keys = ["C-x C-x"])]
fn exchange_point_and_mark(editor: &Editor, arg: Prefix) -> Result<()> {
    let mark = required_mark(editor)?;
    set_mark(editor, Some(editor.point()))?;
    editor.goto(mark);
    if arg.is_given() { deactivate_mark(editor, false) } else { Ok(()) }
}

/// Make all the accessible text the region, with point at its start.
#[command(keys = ["C-x h"])]
fn mark_whole_buffer(editor: &Editor) -> Result<()> {
    push_mark(editor, None, false, false)?;
    push_mark(editor, Some(editor.end()), true, true)?;
    editor.goto(editor.call("minibuffer-prompt-end", ())?);
    Ok(())
}

/// Start a region if this motion was typed with the shift key, or end one that was started that way if it was not.
#[function]
fn handle_shift_selection(editor: &Editor) -> Result<()> {
    let mode: Value = editor.get("transient-mark-mode")?;
    let (is_shifted, is_selecting) =
        (editor.get::<bool>("this-command-keys-shift-translated")?, mode.car().is_symbol("only"));
    if is_shifted && !is_selecting && SHIFT_SELECT_MODE.get(editor)? {
        editor.set_local("transient-mark-mode", editor.cons(editor.symbol("only"), mode))?;
        push_mark(editor, None, false, true)
    } else if !is_shifted && is_selecting {
        deactivate_mark(editor, true)
    } else {
        Ok(())
    }
}
