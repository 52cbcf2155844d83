//! Choose the coding system of a buffer or a command.

mod defaults;
mod language;
mod locale;

use tenon_plugin_api::prelude::*;

/// The keymap of the commands for coding systems.
#[keymap(prefix = ["C-x RET"])]
static MULE_KEYMAP: Keymap = Keymap::new();

/// The names of the coding systems that have been typed.
#[variable]
static CODING_SYSTEM_HISTORY: Variable<Value> = Variable::new("nil");

/// Read the name of a coding system with PROMPT. An empty answer gives DEFAULT-CODING-SYSTEM.
#[function]
fn read_coding_system(editor: &Editor, prompt: Text, default_coding_system: Option<Value>) -> Result<Option<Value>> {
    let mut names = ["unix", "dos", "mac"].map(String::from).to_vec();
    for base in editor.call::<Vec<Symbol>>("coding-system-list", ())? {
        names.extend(["", "-unix", "-dos", "-mac"].map(|end| base.name() + end));
    }
    let is_known =
        editor.function(|editor, (name,): (String,)| editor.call::<bool>("coding-system-p", (editor.intern(&name),)));
    let name: String =
        editor.call("completing-read", (prompt, names, (), is_known, (), sym("coding-system-history")))?;
    Ok(if name.is_empty() { default_coding_system } else { Some(editor.intern(&name)) })
}

/// Reads a coding system for `purpose`, and says whether there is a prefix argument.
fn ask(editor: &Editor, purpose: &str, default: Value) -> Result<(Value, bool)> {
    let question: Text = editor.call("format-prompt", ("Coding system for %s", editor.print(&default)?, purpose))?;
    Ok((editor.call("read-coding-system", (question, default))?, editor.prefix()?.is_given()))
}

fn ask_for_saving(editor: &Editor) -> Result<(Value, bool)> {
    ask(editor, "saving file", Value::NIL)
}

fn ask_for_reading(editor: &Editor) -> Result<(Value, bool)> {
    ask(editor, "visited file", Value::NIL)
}

fn ask_for_command(editor: &Editor) -> Result<(Value,)> {
    Ok((ask(editor, "following command", editor.get("buffer-file-coding-system")?)?.0,))
}

fn with_line_feeds(editor: &Editor, coding: &Value) -> Result<Value> {
    editor.call("coding-system-change-eol-conversion", (coding, sym("unix")))
}

fn base(editor: &Editor, coding: &Value) -> Result<Value> {
    editor.call("coding-system-base", (coding,))
}

fn line_end(editor: &Editor, coding: &Value) -> Result<Option<i64>> {
    Ok(editor.call::<Value>("coding-system-eol-type", (coding,))?.as_integer())
}

/// Return the coding system FIRST, with whatever it leaves open taken from SECOND.
#[function]
fn merge_coding_systems(editor: &Editor, first: Value, second: Value) -> Result<Value> {
    let text = if first.is_nil() || base(editor, &first)?.is_symbol("undecided") { &second } else { &first };
    match line_end(editor, &first)?.or(line_end(editor, &second)?) {
        Some(end) => editor.call("coding-system-change-eol-conversion", (text, end)),
        None => Ok(text.clone()),
    }
}

/// Save this buffer in CODING-SYSTEM from now on. Unless FORCE, what that leaves open stays as it is.
/// NOMODIFY does not mark the buffer as modified.
#[command(arguments = ask_for_saving, map = "mule-keymap", keys = ["f"])]
fn set_buffer_file_coding_system(editor: &Editor, coding_system: Value, force: Flag, nomodify: Flag) -> Result<()> {
    editor.run("check-coding-system", (&coding_system,))?;
    let old = editor.get("buffer-file-coding-system")?;
    let coding = if force { coding_system } else { merge_coding_systems(editor, coding_system, old)? };
    editor.set("buffer-file-coding-system", &coding)?;
    editor.set(
        "buffer-file-coding-system-explicit",
        (editor.get::<Value>("buffer-file-coding-system-explicit")?.car(), coding),
    )?;
    if nomodify { Ok(()) } else { editor.run("set-buffer-modified-p", (true,)) }
}

/// Read the buffer's file again in CODING-SYSTEM. Unless FORCE, what that leaves open stays as it is.
#[command(arguments = ask_for_reading, map = "mule-keymap", keys = ["r"])]
fn revert_buffer_with_coding_system(editor: &Editor, coding_system: Value, force: Flag) -> Result<()> {
    editor.run("check-coding-system", (&coding_system,))?;
    let old = editor.get("buffer-file-coding-system")?;
    let coding = if force { coding_system } else { merge_coding_systems(editor, coding_system, old)? };
    match editor.with_binding("coding-system-for-read", &coding, || editor.call("revert-buffer", ()))? {
        true => editor.set("buffer-file-coding-system-explicit", (coding, ())),
        false => Ok(()),
    }
}

/// Read a command, and run it with CODING-SYSTEM for all that it reads and writes.
#[command(arguments = ask_for_command, map = "mule-keymap", keys = ["c"])]
fn universal_coding_system_argument(editor: &Editor, coding_system: Value) -> Result<()> {
    let question = format!("Command to execute with {}:", editor.print(&coding_system)?);
    let bindings = ["coding-system-for-read", "coding-system-for-write"].map(|name| (name, coding_system.clone()));
    loop {
        let keys: Value = editor.call("read-key-sequence-vector", (question.as_str(),))?;
        let command: Option<Value> = editor.call("key-binding", (&keys, true))?;
        let command = command.unwrap_or_else(|| editor.symbol("undefined"));
        editor
            .set("last-command-event", editor.call::<Value>("aref", (editor.call::<Value>("reverse", (keys,))?, 0))?)?;
        editor.set("this-command", &command)?;
        editor.with_bindings(&bindings, || editor.run("command-execute", (command,)))?;
        // A command that only gives a prefix argument is not the one that was meant.
        if !editor.get::<bool>("prefix-arg")? {
            return Ok(());
        }
    }
}

/// Return a coding system that holds the text between FROM and TO, or the string FROM: DEFAULT-CODING-SYSTEM, or one
/// of that list, if it does. Otherwise ask for one; in batch mode, take UTF-8 and say so.
#[function]
fn select_safe_coding_system(
    editor: &Editor,
    from: Value,
    to: Value,
    default_coding_system: Option<Value>,
    _accept_default_p: Flag,
    _file: Flag,
) -> Result<Value> {
    let (start, end, string) = match from.is_string() {
        true => (0.into_lisp(editor), editor.call("length", (&from,))?, Some(from)),
        false => (from, to, None),
    };
    let holds = |coding: &Value| {
        editor.call::<bool>("unencodable-char-position", (&start, &end, coding, (), &string)).map(|lacks| !lacks)
    };
    let wanted = default_coding_system.map_or_else(|| editor.get("buffer-file-coding-system"), Ok)?;
    let candidates: Vec<Value> = editor.call("ensure-list", (wanted,))?;
    for candidate in candidates.iter().filter(|it| !it.is_symbol("t")) {
        if holds(candidate)? {
            return Ok(candidate.clone());
        }
    }
    let (old, mut chosen) = (candidates.last().cloned().unwrap_or_default(), editor.symbol("utf-8"));
    let fault = format!("{} cannot hold all the characters", editor.print(&old)?);
    if editor.is_batch()? {
        editor.message(format!("{fault}; using utf-8"))?;
        return merge_coding_systems(editor, chosen, old);
    }
    loop {
        chosen = editor
            .call("read-coding-system", (format!("{fault}.  Select coding system (default utf-8): "), sym("utf-8")))?;
        if holds(&chosen)? {
            return merge_coding_systems(editor, chosen, old);
        }
    }
}

fn show(editor: &Editor, text: String) -> Result<()> {
    let buffer = editor.buffer_named("*Coding Systems*")?;
    editor.with_buffer(&buffer, || {
        editor.run("special-mode", ())?;
        editor.ignoring_read_only(|| editor.replace(editor.accessible(), text))?;
        editor.goto(editor.start());
        Ok(())
    })?;
    editor.display_buffer(&buffer).map(drop)
}

/// Show the names of all the coding systems.
#[command]
fn list_coding_systems(editor: &Editor, _arg: Flag) -> Result<()> {
    show(editor, editor.call::<Vec<Symbol>>("coding-system-list", (true,))?.iter().map(|it| it.name() + "\n").collect())
}

/// Show the encoding and line ends of CODING-SYSTEM, by default the one for saving this buffer.
#[command(interactive = "zDescribe coding system (default current choices): ", map = "help-map", keys = ["C"])]
fn describe_coding_system(editor: &Editor, coding_system: Nullable<Value>) -> Result<()> {
    let coding = coding_system.map_or_else(|| editor.get("buffer-file-coding-system"), Ok)?;
    let end = line_end(editor, &coding)?.and_then(|end| ["LF", "CRLF", "CR"].get(end as usize)).unwrap_or(&"detected");
    show(
        editor,
        format!(
            "{}\n\nEncoding: {}\nLine ends: {end}\n",
            editor.print(&coding)?,
            editor.print(base(editor, &coding)?)?
        ),
    )
}
