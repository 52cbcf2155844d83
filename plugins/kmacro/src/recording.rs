//! Recording a macro and replaying it.

use tenon_plugin_api::prelude::*;

use crate::counter::{self, kmacro_insert_counter};
use crate::ring::{kmacro_call_ring_2nd, kmacro_pop_ring, kmacro_push_ring};
use crate::{LAST_KBD_MACRO, is_recording, is_replaying, last_keys};

/// Non-nil means that C-u before starting a macro replays the last one and adds to it, and C-u C-u only adds.
/// Nil exchanges the two.
#[option(group = "kmacro")]
static KMACRO_EXECUTE_BEFORE_APPEND: Variable<bool> = Variable::new(true);

/// Non-nil means that after one command of the macro ring, the next needs no prefix.
#[option(group = "kmacro")]
static KMACRO_REPEAT_NO_PREFIX: Variable<bool> = Variable::new(true);

/// The key that replays the macro again after `kmacro-call-macro': t for the last of its own keys, or nil for none.
#[option(group = "kmacro", custom_type = "(choice (const t) (const nil) character symbol)")]
static KMACRO_CALL_REPEAT_KEY: Variable<Value> = Variable::new("t");

/// Non-nil means that `kmacro-call-repeat-key' replays the macro as many times as the first call did.
#[option(group = "kmacro")]
static KMACRO_CALL_REPEAT_WITH_ARG: Variable<bool> = Variable::new(false);

/// The keys that need no prefix after a command of the macro ring.
#[keymap(name = "kmacro--ring-map", keys = [
    ("C-n", "kmacro-cycle-ring-next"), ("C-p", "kmacro-cycle-ring-previous"), ("C-d", "kmacro-delete-ring-head"),
    ("C-v", "kmacro-view-macro-repeat"), ("C-l", "kmacro-call-ring-2nd-repeat"), ("C-e", "kmacro-edit-macro-repeat"),
    ("C-k", "kmacro-end-or-call-macro-repeat"),
])]
static RING_MAP: Keymap = Keymap::new();

pub fn offer_repeat(editor: &Editor) -> Result<()> {
    if KMACRO_REPEAT_NO_PREFIX.get(editor)? {
        editor.run("set-transient-map", (RING_MAP.get(editor)?,))
    } else {
        Ok(())
    }
}

/// Start recording a keyboard macro. A number as ARG starts its counter there, and C-u adds to the last macro.
#[command(interactive = "P", keys = ["C-x (", "C-x C-k s", "C-x C-k C-s"])]
fn kmacro_start_macro(editor: &Editor, arg: Prefix) -> Result<()> {
    if is_recording(editor)? || is_replaying(editor)? {
        return editor.message("Already defining keyboard macro.");
    }
    match arg {
        Prefix::Universal(count) if LAST_KBD_MACRO.get(editor)?.is_true() => {
            editor.run("start-kbd-macro", (true, (count > 4) == KMACRO_EXECUTE_BEFORE_APPEND.get(editor)?))?;
            editor.set("defining-kbd-macro", sym("append"))
        }
        _ => {
            kmacro_push_ring(editor, None)?;
            counter::start_afresh(editor, matches!(arg, Prefix::Number(_)).then(|| arg.count()))?;
            editor.run("start-kbd-macro", ((),))
        }
    }
}

/// Put back the macro that was the last before the recording that is being given up.
#[function(hook = "kbd-macro-quit-hook")]
fn kmacro_keyboard_quit(editor: &Editor) -> Result<()> {
    let is_new = is_recording(editor)? && !editor.get::<Value>("defining-kbd-macro")?.is_symbol("append");
    if is_new && editor.get("kmacro-ring")? { kmacro_pop_ring(editor) } else { Ok(()) }
}

/// Stop recording the keyboard macro. With ARG, replay it so that it has run that many times.
#[command(interactive = "P", keys = ["C-x )"])]
fn kmacro_end_macro(editor: &Editor, arg: Prefix) -> Result<()> {
    if is_replaying(editor)? && !is_recording(editor)? {
        return Ok(());
    }
    editor.run("end-kbd-macro", (arg.is_given().then(|| arg.count()), sym("kmacro-loop-setup-function")))?;
    if editor.call::<usize>("length", (LAST_KBD_MACRO.get(editor)?,))? == 0 {
        editor.message("Ignore empty macro")?;
        kmacro_pop_ring(editor)?;
    }
    Ok(())
}

/// Replay the last macro, or MAC, ARG times; zero means until an error. With END-MACRO, stop recording instead.
/// Unless NO-REPEAT is non-nil, the last key of this command then replays it again.
#[command(interactive = "p")]
fn kmacro_call_macro(editor: &Editor, arg: Prefix, no_repeat: Flag, end_macro: Flag, mac: Option<Value>) -> Result<()> {
    let keys = editor.command_keys()?.0;
    let repeat_key = match KMACRO_CALL_REPEAT_KEY.get(editor)? {
        _ if no_repeat => None,
        own if own.is_symbol("t") => keys.last().filter(|_| keys.len() > 1).cloned(),
        own => own.non_nil(),
    };
    if end_macro {
        kmacro_end_macro(editor, arg)?;
    } else {
        replay(editor, arg, mac.clone())?;
    }
    let again = if KMACRO_CALL_REPEAT_WITH_ARG.get(editor)? { arg } else { Prefix::Absent };
    repeat_key.map_or(Ok(()), |key| repeat_on(editor, KeySequence(vec![key]), again, mac))
}

fn replay(editor: &Editor, count: Prefix, keys: Option<Value>) -> Result<()> {
    let call = || editor.run("call-last-kbd-macro", (count, sym("kmacro-loop-setup-function")));
    match keys {
        Some(keys) => LAST_KBD_MACRO.with(editor, keys, call),
        None => call(),
    }
}

fn repeat_on(editor: &Editor, key: KeySequence, count: Prefix, keys: Option<Value>) -> Result<()> {
    if !is_replaying(editor)? {
        editor.message(format!("(Type {} to repeat macro)", key.describe(editor)?))?;
    }
    let (map, own_key): (Value, _) = (editor.call("make-sparse-keymap", ())?, key.clone());
    let again = editor.command(move |editor| {
        replay(editor, count, keys.clone())?;
        repeat_on(editor, own_key.clone(), count, keys.clone())
    })?;
    editor.run("define-key", (&map, key, again))?;
    editor.run("set-transient-map", (map,))
}

/// Start recording as `kmacro-start-macro' does with ARG; or within a macro, insert its counter.
#[command(interactive = "P", keys = ["<f3>"])]
fn kmacro_start_macro_or_insert_counter(editor: &Editor, arg: Prefix) -> Result<()> {
    if is_recording(editor)? || is_replaying(editor)? {
        kmacro_insert_counter(editor, arg)
    } else {
        kmacro_start_macro(editor, arg)
    }
}

/// Stop recording, or else replay the last macro ARG times; with C-u alone, the one before.
/// NO-REPEAT is as for `kmacro-call-macro'.
#[command(interactive = "P", keys = ["<f4>"])]
pub fn kmacro_end_or_call_macro(editor: &Editor, arg: Prefix, no_repeat: Flag) -> Result<()> {
    match arg {
        _ if is_recording(editor)? => kmacro_call_macro(editor, arg, no_repeat, true, None),
        Prefix::Universal(_) => kmacro_call_ring_2nd(editor, Prefix::Number(1)),
        _ => kmacro_call_macro(editor, arg, no_repeat, false, None),
    }
}

/// Replay the last macro ARG times, having stopped recording it. NO-REPEAT is as for `kmacro-call-macro'.
#[command(interactive = "p", keys = ["C-x e"])]
fn kmacro_end_and_call_macro(editor: &Editor, arg: Prefix, no_repeat: Flag) -> Result<()> {
    if is_recording(editor)? {
        kmacro_end_macro(editor, Prefix::Absent)?;
    }
    kmacro_call_macro(editor, arg, no_repeat, false, None)
}

/// Update the screen, even in the middle of a macro.
#[command(map = "kmacro-keymap", keys = ["d"])]
fn kmacro_redisplay(editor: &Editor) -> Result<()> {
    editor.with_binding("executing-kbd-macro", (), || editor.run("redisplay", ()))
}

/// When the macro is replayed, ask here whether to go on. With FLAG, enter a recursive edit instead, even now.
#[command(interactive = "P", keys = ["C-x q", "C-x C-k q"])]
fn kbd_macro_query(editor: &Editor, flag: bool) -> Result<()> {
    if !is_recording(editor)? && !is_replaying(editor)? {
        return Err(Error::user("Not defining or executing kbd macro"));
    }
    let live = [("executing-kbd-macro", Value::NIL), ("defining-kbd-macro", Value::NIL)];
    let edit = || editor.with_bindings(&live, || editor.run("recursive-edit", ()));
    if flag {
        return edit();
    }
    let mut question = "Proceed with macro? (y, n, RET, C-l, C-r) ";
    while is_replaying(editor)? {
        let key = KeySequence(vec![editor.with_bindings(&live, || editor.call("read-key", (question,)))?]);
        let answer =
            Keymap::external("query-replace-map").lookup(editor, &key)?.and_then(|it| it.to::<Symbol>(editor).ok());
        match answer.map(|answer| answer.name()).as_deref() {
            Some("act") => break,
            Some("skip") => {
                let length: usize = editor.call("length", (editor.get::<Value>("executing-kbd-macro")?,))?;
                return editor.set("executing-kbd-macro-index", length);
            }
            Some("exit") => return editor.set("executing-kbd-macro", true),
            Some("quit") => return Err(Error::signal(editor, "quit", ())),
            Some("recenter") => editor.run("recenter", ())?,
            Some("edit") => edit()?,
            _ => question = "y goes on, n skips this repetition, RET stops, C-l redraws, C-r edits: ",
        }
    }
    Ok(())
}

/// Replay the last macro, or MAC, at the start of each line that starts from TOP on and before BOTTOM.
#[command(interactive = "r", map = "kmacro-keymap", keys = ["r"])]
fn apply_macro_to_region_lines(editor: &Editor, top: Position, bottom: Position, mac: Option<Value>) -> Result<()> {
    let keys = match mac {
        Some(given) => crate::ring::keys_of(editor, &given)?.unwrap_or(given),
        None => last_keys(editor)?,
    };
    editor.save_excursion(|| {
        let (end, next) = (editor.marker(bottom)?, editor.marker(top)?);
        editor.goto(top);
        editor.forward_line((!editor.is_at_line_start()?).into())?;
        while editor.point() < end.position(editor)?.min(editor.end()) {
            next.set(editor, editor.save_excursion(|| editor.forward_line(1).map(|_| editor.point()))?)?;
            let is_last = editor.line_at(editor.point())?.end == editor.end();
            editor.save_excursion(|| {
                editor.with_binding("mark-active", (), || editor.run("execute-kbd-macro", (&keys,)))
            })?;
            if is_last {
                break;
            }
            editor.goto(next.position(editor)?);
        }
        Ok(())
    })
}
