//! Running a command by its name.

use std::time::Duration;

use tenon_plugin_api::prelude::*;

/// Non-nil has M-x say which key runs the command.
#[option(group = "keyboard", custom_type = "(choice boolean natnum)")]
static SUGGEST_KEY_BINDINGS: Variable<Value> = Variable::new("t");

/// If non-nil, a function of a command and a buffer that says whether M-x offers the command there.
#[option(group = "minibuffer")]
static READ_EXTENDED_COMMAND_PREDICATE: Variable<Option<Function>> = Variable::new(None);

/// The names of the commands that M-x has run.
#[variable]
static EXTENDED_COMMAND_HISTORY: Variable<Value> = Variable::new("nil");

/// Return non-nil if the command SYMBOL is meant for BUFFER, by its `completion-predicate' or its modes.
#[function]
fn command_completion_default_include_p(editor: &Editor, symbol: Value, buffer: Buffer) -> Result<bool> {
    if let Some(predicate) = editor.property::<Option<Function>>(&symbol, "completion-predicate")? {
        return predicate.call(editor, (symbol, buffer));
    }
    let modes: Vec<Value> = editor.property(&symbol, "command-modes")?;
    editor.with_buffer(&buffer, || {
        let is_on = |mode: &Value| {
            editor.call("boundp", (mode,)).unwrap_or(false) && editor.call("symbol-value", (mode,)).unwrap_or(false)
        };
        Ok(modes.is_empty() || modes.iter().any(is_on) || editor.call("derived-mode-p", (&modes,))?)
    })
}

fn key_of(editor: &Editor, command: &Value) -> Result<Option<String>> {
    editor
        .call::<Option<KeySequence>>("where-is-internal", (command, (), true))?
        .map(|keys| keys.describe(editor))
        .transpose()
}

/// Read the name of a command after PROMPT, with completion.
#[function]
fn read_extended_command(editor: &Editor, prompt: Option<String>) -> Result<Text> {
    let prefix = match editor.prefix()? {
        Prefix::Absent => String::new(),
        Prefix::Minus => "- ".to_owned(),
        Prefix::Universal(4) => "C-u ".to_owned(),
        other => format!("{} ", other.count()),
    };
    let (buffer, limit) = (editor.current_buffer()?, READ_EXTENDED_COMMAND_PREDICATE.get(editor)?);
    let is_offered = editor.function(move |editor, (symbol,): (Value,)| {
        Ok(editor.call("commandp", (&symbol,))?
            && limit.as_ref().map_or(Ok(true), |it| it.call(editor, (symbol, &buffer)))?)
    });
    let annotate = editor.function(|editor, (name,): (String,)| {
        Ok(key_of(editor, &editor.intern(&name))?.map(|key| format!(" ({key})")))
    });
    let metadata = editor.list(((sym("category"), sym("command")), (sym("annotation-function"), annotate)));
    let table: Value = editor.call("completion-table-with-metadata", (editor.get::<Value>("obarray")?, metadata))?;
    let prompt = prefix + prompt.as_deref().unwrap_or("M-x ");
    editor.call("completing-read", (prompt, table, is_offered, true, (), EXTENDED_COMMAND_HISTORY.symbol(editor)))
}

fn read_command(editor: &Editor) -> Result<(Prefix, Text)> {
    Ok((editor.prefix()?, editor.call("read-extended-command", ())?))
}

/// Run the command called COMMAND-NAME, giving it the prefix argument PREFIXARG. TYPED is ignored.
#[command(arguments = read_command, keys = ["M-x", "<menu>", "<execute>"])]
fn execute_extended_command(editor: &Editor, prefixarg: Value, command_name: Option<Text>, _typed: Flag) -> Result<()> {
    let name = command_name.map_or_else(|| read_command(editor).map(|(_, name)| name), Ok)?;
    let command: Value = editor.call("intern-soft", (&name,))?;
    if !editor.call::<bool>("commandp", (&command,))? {
        return Err(Error::new(format!("‘{name}’ is not a valid command name")));
    }
    let suggests = SUGGEST_KEY_BINDINGS.get(editor)?.is_true()
        && !editor.get::<bool>("executing-kbd-macro")?
        && !editor.is_batch()?;
    let key = if suggests { key_of(editor, &command)? } else { None };
    editor.set("this-command", &command)?;
    editor.set("real-this-command", &command)?;
    editor.set("prefix-arg", prefixarg)?;
    editor.run("command-execute", (&command, true))?;
    let Some(key) = key else { return Ok(()) };
    // The command's own message is given time to be read.
    let delay = Duration::from_secs(if editor.call("current-message", ())? { 2 } else { 0 });
    let suggest = move |editor: &Editor| match editor.get::<Value>("real-last-command")? == command {
        true => editor.message(format!("You can run the command ‘{name}’ with {key}")),
        false => Ok(()),
    };
    editor.after(delay, suggest).map(drop)
}

fn read_command_for_buffer(editor: &Editor) -> Result<(Prefix, Text)> {
    let is_particular = editor.function(|editor, (symbol, buffer): (Value, Buffer)| {
        let is_marked =
            editor.property(&symbol, "command-modes")? || editor.property(&symbol, "completion-predicate")?;
        if is_marked {
            return command_completion_default_include_p(editor, symbol, buffer);
        }
        editor.with_buffer(&buffer, || {
            let mut maps: Vec<Value> = editor.call("current-minor-mode-maps", ())?;
            maps.extend(editor.call::<Option<Value>>("current-local-map", ())?);
            Ok(!maps.is_empty() && editor.call("where-is-internal", (symbol, maps, true))?)
        })
    });
    let read = || editor.call("read-extended-command", ("M-X ",));
    Ok((editor.prefix()?, READ_EXTENDED_COMMAND_PREDICATE.with(editor, Some(is_particular), read)?))
}

/// Like `execute-extended-command' with PREFIXARG and COMMAND-NAME, offering only the commands of this buffer's modes.
#[command(arguments = read_command_for_buffer, keys = ["M-X"])]
fn execute_extended_command_for_buffer(
    editor: &Editor,
    prefixarg: Value,
    command_name: Option<Text>,
    typed: Flag,
) -> Result<()> {
    execute_extended_command(editor, prefixarg, command_name, typed)
}
