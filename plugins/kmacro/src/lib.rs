//! Record, replay and edit keyboard macros.

mod counter;
mod editing;
mod naming;
mod notation;
mod recording;
mod ring;
mod stepping;

use tenon_plugin_api::prelude::*;

/// Recording keys and replaying them.
#[group(name = "kmacro", parent = "convenience")]
static GROUP: Group = Group::new();

/// The keys for keyboard macros.
#[keymap(prefix = ["C-x C-k"])]
static KMACRO_KEYMAP: Keymap = Keymap::new();

static LAST_KBD_MACRO: Variable<Value> = Variable::external("last-kbd-macro");

fn is_recording(editor: &Editor) -> Result<bool> {
    editor.get("defining-kbd-macro")
}

fn is_replaying(editor: &Editor) -> Result<bool> {
    editor.get("executing-kbd-macro")
}

fn last_keys(editor: &Editor) -> Result<Value> {
    LAST_KBD_MACRO.get(editor)?.non_nil().ok_or_else(|| Error::user("No keyboard macro defined"))
}

/// End the macro that is being recorded, if any, and replay the last macro at the place of EVENT.
#[command(interactive = "e", keys = ["S-<mouse-3>"])]
fn kmacro_end_call_mouse(editor: &Editor, event: Value) -> Result<()> {
    if is_recording(editor)? {
        editor.run("end-kbd-macro", ())?;
    }
    editor.run("mouse-set-point", (event,))?;
    editor.run("execute-kbd-macro", (last_keys(editor)?,))
}
