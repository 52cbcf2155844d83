//! The process primitives, with the shell as the program.

use tenon_plugin_api::prelude::*;

/// The shell that runs commands. It starts as the value of the environment variable SHELL.
#[option(group = "execute")]
static SHELL_FILE_NAME: Variable<Value> = Variable::new(r#"(or (getenv "SHELL") "/bin/sh")"#);

/// The switch that makes the shell run its next argument as a command.
#[option(group = "execute")]
static SHELL_COMMAND_SWITCH: Variable<Text> = Variable::new("-c");

/// The shell and its switch.
fn invocation(editor: &Editor) -> Result<(Value, Text)> {
    Ok((SHELL_FILE_NAME.get(editor)?, SHELL_COMMAND_SWITCH.get(editor)?))
}

fn joined(editor: &Editor, command: Text, args: &[Value]) -> Result<Text> {
    editor.call("mapconcat", (editor.symbol("identity"), editor.cons(command, args.to_vec()), " "))
}

/// Run the shell command COMMAND, wait for it, and return its exit status or the name of the signal that ended it.
/// INFILE, BUFFER and DISPLAY are as for `call-process'. ARGS are added to COMMAND after spaces, unquoted.
#[function]
fn call_process_shell_command(
    editor: &Editor,
    command: Text,
    infile: Option<Value>,
    buffer: Option<Value>,
    display: Flag,
    args: &[Value],
) -> Result<Value> {
    let (shell, switch) = invocation(editor)?;
    editor.call("call-process", (shell, infile, buffer, display, switch, joined(editor, command, args)?))
}

/// Like `call-process-shell-command', but through `process-file'.
#[function]
pub fn process_file_shell_command(
    editor: &Editor,
    command: Text,
    infile: Option<Value>,
    buffer: Option<Value>,
    display: Flag,
    args: &[Value],
) -> Result<Value> {
    let (shell, switch) = invocation(editor)?;
    editor.call("process-file", (shell, infile, buffer, display, switch, joined(editor, command, args)?))
}

/// Run the shell command COMMAND with the text from START to END as its input, and return its exit status.
/// START, END, DELETE and BUFFER are as for `call-process-region'.
#[function]
pub fn call_shell_region(
    editor: &Editor,
    start: Value,
    end: Value,
    command: Text,
    delete: Flag,
    buffer: Option<Value>,
) -> Result<Value> {
    let (shell, switch) = invocation(editor)?;
    editor.call("call-process-region", (start, end, shell, delete, buffer, (), switch, command))
}

/// Start the shell command COMMAND as a process called NAME, with its output in BUFFER, and return the process.
#[function]
pub fn start_process_shell_command(editor: &Editor, name: String, buffer: Value, command: Text) -> Result<Value> {
    let (shell, switch) = invocation(editor)?;
    editor.call("start-process", (name, buffer, shell, switch, command))
}

/// Like `start-process-shell-command', but through `start-file-process'.
#[function]
fn start_file_process_shell_command(editor: &Editor, name: Text, buffer: Value, command: Text) -> Result<Value> {
    let (shell, switch) = invocation(editor)?;
    editor.call("start-file-process", (name, buffer, shell, switch, command))
}

/// Run the shell command COMMAND, and return all that it writes, errors included.
#[function]
fn shell_command_to_string(editor: &Editor, command: Text) -> Result<Text> {
    editor.with_temp_buffer(|| {
        process_file_shell_command(editor, command, None, Some(editor.symbol("t")), false, &[])?;
        editor.text(editor.start()..editor.end())
    })
}
