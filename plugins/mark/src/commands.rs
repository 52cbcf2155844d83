//! The commands that set the mark and go back to it.

use tenon_plugin_api::prelude::*;

use crate::mark::{GLOBAL_MARK_RING, activate_mark, deactivate_mark, pop_mark, push_mark, set_mark};

/// Non-nil means that after C-u C-SPC, a plain C-SPC goes on to the mark before.
#[option(group = "editing-basics")]
static SET_MARK_COMMAND_REPEAT_POP: Variable<bool> = Variable::new(false);

/// Non-nil means that a jump to text that narrowing hides widens the buffer.
#[option(group = "editing-basics")]
static WIDEN_AUTOMATICALLY: Variable<bool> = Variable::new(true);

/// Non-nil means that motion with the shift key held selects text. With `permanent', other motion keeps it selected.
#[option(group = "editing-basics", custom_type = "(choice (const nil) (const t) (const permanent))")]
static SHIFT_SELECT_MODE: Variable<Value> = Variable::new("t");

fn required_mark(editor: &Editor) -> Result<Position> {
    editor.mark()?.ok_or_else(|| Error::user("No mark set in this buffer"))
}

/// Go to the mark, and make the one before it the mark.
#[command]
fn pop_to_mark_command(editor: &Editor) -> Result<()> {
    let mark = required_mark(editor)?;
    if mark == editor.point() {
        editor.message("Mark popped")?;
    }
    editor.goto(mark);
    pop_mark(editor)
}

/// Set the mark at point and activate it. If it is there already and ARG is nil, just activate it. NOMSG keeps quiet.
#[command(interactive = "P")]
fn push_mark_command(editor: &Editor, arg: bool, nomsg: Flag) -> Result<()> {
    if arg || editor.mark()? != Some(editor.point()) {
        return editor.run("push-mark", ((), nomsg, true));
    }
    activate_mark(editor, true)?;
    if nomsg { Ok(()) } else { editor.message("Mark activated") }
}

/// Set the mark at point and activate it; done twice, deactivate it. With ARG, go to the mark and take the one before.
#[command(interactive = "P", keys = ["C-@", "C-SPC"])]
fn set_mark_command(editor: &Editor, arg: Value) -> Result<()> {
    let (arg, mode): (Prefix, Value) = (arg.to(editor)?, editor.get("transient-mark-mode")?);
    if mode.is_symbol("lambda") {
        editor.run("kill-local-variable", (sym("transient-mark-mode"),))?;
    } else if mode.car().is_symbol("only") {
        deactivate_mark(editor, false)?;
    }
    let repeats = SET_MARK_COMMAND_REPEAT_POP.get(editor)?;
    let run_as = |command| editor.set_this_command(command).and_then(|()| editor.run(command, ()));
    match arg {
        Prefix::Universal(5..) => push_mark_command(editor, false, false),
        _ if !editor.get::<Value>("this-command")?.is_symbol("set-mark-command") => match arg.is_given() {
            true => pop_to_mark_command(editor),
            false => push_mark_command(editor, true, false),
        },
        Prefix::Absent if repeats && editor.last_command_was("pop-global-mark")? => run_as("pop-global-mark"),
        _ if arg.is_given() || repeats && editor.last_command_was("pop-to-mark-command")? => {
            run_as("pop-to-mark-command")
        }
        _ if !editor.last_command_was("set-mark-command")? => push_mark_command(editor, false, false),
        _ if editor.call("region-active-p", ())? => {
            deactivate_mark(editor, false).and_then(|()| editor.message("Mark deactivated"))
        }
        _ => activate_mark(editor, false).and_then(|()| editor.message("Mark activated")),
    }
}

/// Go to the latest mark of `global-mark-ring', in its buffer, and put it at the ring's far end.
#[command(keys = ["C-x C-@", "C-x C-SPC"])]
fn pop_global_mark(editor: &Editor) -> Result<()> {
    let mut ring: Vec<Marker> = GLOBAL_MARK_RING.get(editor)?.to(editor)?;
    ring.retain(|marker| marker.buffer(editor).is_ok_and(|buffer| buffer.is_some()));
    let latest = ring.first().cloned().ok_or_else(|| Error::new("No global mark set"))?;
    ring.rotate_left(1);
    GLOBAL_MARK_RING.set(editor, ring.into_lisp(editor))?;
    let (buffer, position) = (latest.buffer(editor)?, latest.position(editor)?);
    editor.run("set-buffer", (&buffer,))?;
    if !(editor.start()..=editor.end()).contains(&position) {
        if !WIDEN_AUTOMATICALLY.get(editor)? {
            return Err(Error::new("Global mark position is outside accessible part of buffer"));
        }
        editor.run("widen", ())?;
    }
    editor.goto(position);
    editor.run("switch-to-buffer", (buffer,))
}

/// Put the mark where point is and point where the mark was, and activate the region unless ARG is given.
/// If Transient Mark mode is off, ARG is what activates it.
#[command(interactive = "P", keys = ["C-x C-x"])]
fn exchange_point_and_mark(editor: &Editor, arg: Flag) -> Result<()> {
    let (mark, is_shifted) =
        (required_mark(editor)?, editor.get::<Value>("transient-mark-mode")?.car().is_symbol("only"));
    set_mark(editor, Some(editor.point()))?;
    editor.goto(mark);
    match editor.call::<bool>("region-active-p", ())? {
        _ if is_shifted => Ok(()),
        is_active if is_active == arg => deactivate_mark(editor, false),
        _ => activate_mark(editor, false),
    }
}

/// Make all the accessible text the region, with point at its start.
#[command(keys = ["C-x h"])]
fn mark_whole_buffer(editor: &Editor) -> Result<()> {
    push_mark(editor, None, false, false)?;
    push_mark(editor, Some(editor.end()), true, true)?;
    editor.goto(editor.call::<Position>("minibuffer-prompt-end", ())?);
    Ok(())
}

/// Put the mark at the start of the buffer.
#[command]
fn mark_beginning_of_buffer(editor: &Editor) -> Result<()> {
    push_mark(editor, Some(editor.start()), false, false)
}

/// Put the mark at the end of the buffer.
#[command]
fn mark_end_of_buffer(editor: &Editor) -> Result<()> {
    push_mark(editor, Some(editor.end()), false, false)
}

/// Start a region if this motion was typed with the shift key, or end one that was started that way if it was not.
#[function]
fn handle_shift_selection(editor: &Editor) -> Result<()> {
    let (mode, policy): (Value, _) = (editor.get("transient-mark-mode")?, SHIFT_SELECT_MODE.get(editor)?);
    let is_shifted = policy.is_true() && editor.get("this-command-keys-shift-translated")?;
    let is_temporary = mode.car().is_symbol("only");
    if is_shifted && policy.is_symbol("permanent") {
        if editor.get("mark-active")? { Ok(()) } else { push_mark(editor, None, false, true) }
    } else if is_shifted && !(is_temporary && editor.get("mark-active")?) {
        editor
            .set_local("transient-mark-mode", editor.cons(sym("only"), if is_temporary { mode.cdr() } else { mode }))?;
        push_mark(editor, None, false, true)
    } else if !is_shifted && is_temporary {
        deactivate_mark(editor, true)
    } else {
        Ok(())
    }
}
