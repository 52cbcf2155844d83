//! The coding systems that apply where none is chosen: for files, processes and the terminal.

use tenon_plugin_api::prelude::*;

use crate::with_line_feeds;

/// The coding systems of the keyboard and the screen, once they have been set.
static TERMINAL: State<[Option<Value>; 2]> = State::global();

/// Make CODING-SYSTEM the one for new files and for processes.
#[function]
fn set_default_coding_systems(editor: &Editor, coding_system: Value) -> Result<()> {
    editor.run("check-coding-system", (&coding_system,))?;
    editor.run("set-default", (sym("buffer-file-coding-system"), &coding_system))?;
    editor.set("default-process-coding-system", (&coding_system, &coding_system))
}

/// Try CODING-SYSTEM first in detecting that of a file, and make it the default.
#[command(interactive = "zPrefer coding system: ")]
pub fn prefer_coding_system(editor: &Editor, coding_system: Value) -> Result<()> {
    set_default_coding_systems(editor, coding_system.clone())?;
    editor.run("set-coding-system-priority", (crate::base(editor, &coding_system)?,))
}

/// Return the coding system in which the terminal sends keys.
#[function]
fn keyboard_coding_system(editor: &Editor, _terminal: Flag) -> Result<Value> {
    TERMINAL.get(editor)?[0].clone().map_or_else(|| editor.get("locale-coding-system"), Ok)
}

/// Return the coding system in which the terminal takes text.
#[function]
fn terminal_coding_system(editor: &Editor, _terminal: Flag) -> Result<Value> {
    TERMINAL.get(editor)?[1].clone().map_or_else(|| editor.get("locale-coding-system"), Ok)
}

pub fn set_terminal(editor: &Editor, keyboard: Value, screen: Value) -> Result<()> {
    editor.run("internal--terminal-codings", (&keyboard, &screen))?;
    TERMINAL.set(editor, [keyboard.non_nil(), screen.non_nil()])
}

/// Decode the terminal's keys with CODING-SYSTEM.
#[command(interactive = "zCoding system for keyboard input: ", map = "mule-keymap", keys = ["k"])]
fn set_keyboard_coding_system(editor: &Editor, coding_system: Value, _terminal: Flag) -> Result<()> {
    let coding = if coding_system.is_nil() { coding_system } else { with_line_feeds(editor, &coding_system)? };
    set_terminal(editor, coding, terminal_coding_system(editor, false)?)
}

/// Encode the text for the terminal with CODING-SYSTEM.
#[command(interactive = "zCoding system for terminal display: ", map = "mule-keymap", keys = ["t"])]
fn set_terminal_coding_system(editor: &Editor, coding_system: Value, _terminal: Flag) -> Result<()> {
    set_terminal(editor, keyboard_coding_system(editor, false)?, coding_system)
}

/// Use CODING-SYSTEM for the files, or if TARGET-TYPE is `process' the programs, whose names match REGEXP.
#[function]
fn modify_coding_system_alist(
    editor: &Editor,
    target_type: Symbol,
    regexp: Regexp,
    coding_system: Value,
) -> Result<()> {
    let alist = match target_type.name().as_str() {
        "file" => "file-coding-system-alist",
        "process" => "process-coding-system-alist",
        other => return Err(Error::new(format!("Invalid target type: {other}"))),
    };
    let is_single = !coding_system.is_cons() && editor.call("coding-system-p", (&coding_system,))?;
    let coding = if is_single { editor.cons(&coding_system, &coding_system) } else { coding_system };
    let others: Value = editor.call("assoc-delete-all", (&regexp, editor.get_if_bound::<Value>(alist)?))?;
    editor.set(alist, ((regexp, coding), others))
}

/// Have this buffer's process use the coding system DECODING for its output and ENCODING for its input.
#[command(
    interactive = "zCoding-system for output from the process: \nzCoding-system for input to the process: ",
    map = "mule-keymap",
    keys = ["p"]
)]
fn set_buffer_process_coding_system(editor: &Editor, decoding: Value, encoding: Value) -> Result<()> {
    let process: Option<Value> = editor.call("get-buffer-process", (editor.current_buffer()?,))?;
    editor.run("set-process-coding-system", (process.ok_or_else(|| Error::new("No process"))?, decoding, encoding))
}
