//! The coding systems that apply where none is chosen: for files, processes and the terminal.

use tenon_plugin_api::prelude::*;

use crate::ask_only;

const ENVIRONMENTS: [(&str, &str); 16] = [
    ("English", "utf-8"),
    ("UTF-8", "utf-8"),
    ("Latin-1", "iso-latin-1"),
    ("German", "iso-latin-1"),
    ("French", "iso-latin-1"),
    ("Spanish", "iso-latin-1"),
    ("Latin-2", "iso-8859-2"),
    ("Latin-9", "iso-8859-15"),
    ("Greek", "iso-8859-7"),
    ("Russian", "koi8-r"),
    ("Cyrillic-KOI8", "koi8-r"),
    ("Japanese", "euc-jp"),
    ("Korean", "euc-kr"),
    ("Chinese-GB", "gbk"),
    ("Chinese-GBK", "gbk"),
    ("Chinese-BIG5", "big5"),
];

/// The name of the language environment.
#[variable]
static CURRENT_LANGUAGE_ENVIRONMENT: Variable<String> = Variable::new("English");

/// Hook run after the language environment has been set.
#[hook]
static SET_LANGUAGE_ENVIRONMENT_HOOK: Hook = Hook::new();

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
#[command(arguments = ask_only)]
fn prefer_coding_system(editor: &Editor, coding_system: Value) -> Result<()> {
    set_default_coding_systems(editor, coding_system.clone())?;
    editor.run("set-coding-system-priority", (crate::base(editor, &coding_system)?,))
}

/// The proper name and the coding system of the language environment `wanted`.
fn environment(wanted: &str) -> Result<(&'static str, &'static str)> {
    let found = ENVIRONMENTS.into_iter().find(|it| it.0.eq_ignore_ascii_case(wanted));
    found.ok_or_else(|| Error::new(format!("Language environment not defined: {wanted:?}")))
}

fn ask_environment(editor: &Editor) -> Result<(Value,)> {
    let names = ENVIRONMENTS.map(|it| it.0).to_vec();
    Ok((editor.prompt("Set language environment").default("English").require_match().choose(names)?,))
}

/// Prefer the usual coding system of the language environment LANGUAGE-NAME, a string or a symbol.
#[command(arguments = ask_environment, map = "mule-keymap", keys = ["l"])]
fn set_language_environment(editor: &Editor, language_name: Nullable<Value>) -> Result<()> {
    let wanted = language_name.map_or(Ok("English".to_owned()), |name| editor.call("format", ("%s", name)))?;
    let (name, coding) = environment(&wanted)?;
    prefer_coding_system(editor, editor.symbol(coding))?;
    CURRENT_LANGUAGE_ENVIRONMENT.set(editor, name.to_string())?;
    SET_LANGUAGE_ENVIRONMENT_HOOK.run(editor)
}

/// Return the coding system in which the terminal sends keys.
#[function]
fn keyboard_coding_system(editor: &Editor, _terminal: Flag) -> Result<Value> {
    Ok(TERMINAL.get(editor)?[0].clone().unwrap_or(editor.symbol("utf-8-unix")))
}

/// Return the coding system in which the terminal takes text.
#[function]
fn terminal_coding_system(editor: &Editor, _terminal: Flag) -> Result<Value> {
    Ok(TERMINAL.get(editor)?[1].clone().unwrap_or(editor.symbol("utf-8-unix")))
}

fn set_terminal(editor: &Editor, keyboard: Value, screen: Value) -> Result<()> {
    editor.run("internal--terminal-codings", (&keyboard, &screen))?;
    TERMINAL.set(editor, [keyboard.non_nil(), screen.non_nil()])
}

/// Decode the terminal's keys with CODING-SYSTEM.
#[command(arguments = ask_only, map = "mule-keymap", keys = ["k"])]
fn set_keyboard_coding_system(editor: &Editor, coding_system: Value, _terminal: Flag) -> Result<()> {
    set_terminal(editor, coding_system, terminal_coding_system(editor, false)?)
}

/// Encode the text for the terminal with CODING-SYSTEM.
#[command(arguments = ask_only, map = "mule-keymap", keys = ["t"])]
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

/// Show the coding system that the language environment LANGUAGE-NAME prefers, by default the current environment's.
#[command(arguments = ask_described, map = "help-map", keys = ["L"])]
fn describe_language_environment(editor: &Editor, language_name: Nullable<Value>) -> Result<()> {
    let wanted = match language_name {
        Some(name) => editor.call("format", ("%s", name))?,
        None => CURRENT_LANGUAGE_ENVIRONMENT.get(editor)?,
    };
    let (name, coding) = environment(&wanted)?;
    crate::show(editor, format!("{name} language environment\n\nPreferred coding system: {coding}\n"))
}

fn ask_described(editor: &Editor) -> Result<(Value,)> {
    let prompt = editor.prompt("Describe language environment").default(CURRENT_LANGUAGE_ENVIRONMENT.get(editor)?);
    Ok((prompt.require_match().choose(ENVIRONMENTS.map(|it| it.0).to_vec())?,))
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
