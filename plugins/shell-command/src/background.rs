//! Commands that run while editing goes on.

use tenon_plugin_api::prelude::*;

use crate::output::{self, Destination};
use crate::shell::start_process_shell_command;

/// The name of the buffer for the output of a shell command that runs in the background.
#[variable]
static SHELL_COMMAND_BUFFER_NAME_ASYNC: Variable<Text> = Variable::new("*Async Shell Command*");

/// What to do when the buffer for a background command is in use by another.
/// `new-buffer' uses a new buffer, and `rename-buffer' renames the old one. `confirm-new-buffer' and
/// `confirm-rename-buffer' ask first, and `confirm-kill-process' offers to kill the other command.
#[option(group = "shell")]
static ASYNC_SHELL_COMMAND_BUFFER: Variable<Symbol> = Variable::new("confirm-new-buffer");

/// Non-nil means that a background command's buffer is shown at once, and nil that it waits for output.
#[option(group = "shell")]
static ASYNC_SHELL_COMMAND_DISPLAY_BUFFER: Variable<bool> = Variable::new(true);

#[derive(Clone, Copy, Symbolic)]
enum WhenBusy {
    ConfirmKillProcess,
    ConfirmNewBuffer,
    NewBuffer,
    ConfirmRenameBuffer,
    RenameBuffer,
}

/// Starts `command`, and gives the window that shows its output, if any does.
pub fn start(editor: &Editor, command: Text, destination: Destination) -> Result<Value> {
    let buffer = vacate(editor, destination.buffer(editor, &SHELL_COMMAND_BUFFER_NAME_ASYNC)?)?;
    output::prepare(editor, &buffer)?;
    let process = start_process_shell_command(editor, "Shell".to_owned(), (*buffer).clone(), command)?;
    editor.run("set-process-sentinel", (&process, editor.symbol("shell-command-sentinel")))?;
    editor.with_buffer(&buffer, || editor.set_local("mode-line-process", editor.list((":%s",))))?;
    if ASYNC_SHELL_COMMAND_DISPLAY_BUFFER.get(editor)? {
        return output::show_buffer(editor, &buffer);
    }
    editor.run("set-process-filter", (process, editor.symbol("shell-command--show-first-output"))).map(|()| Value::NIL)
}

/// `buffer`, or one in its place, with no process.
fn vacate(editor: &Editor, buffer: Buffer) -> Result<Buffer> {
    let Some(process) = editor.call::<Option<Value>>("get-buffer-process", (&buffer,))? else { return Ok(buffer) };
    let policy: WhenBusy = ASYNC_SHELL_COMMAND_BUFFER.get(editor)?.to(editor)?;
    let question = match policy {
        WhenBusy::ConfirmKillProcess => Some("Kill it"),
        WhenBusy::ConfirmNewBuffer => Some("Use a new buffer"),
        WhenBusy::ConfirmRenameBuffer => Some("Rename it"),
        WhenBusy::NewBuffer | WhenBusy::RenameBuffer => None,
    };
    if let Some(question) = question
        && !editor.ask_seriously(format!("A command is running in the default buffer.  {question}? "))?
    {
        return Err(Error::user("Shell command in progress"));
    }
    let name = buffer.name(editor)?;
    match policy {
        WhenBusy::ConfirmKillProcess => editor.run("delete-process", (process,)).map(|()| buffer),
        WhenBusy::ConfirmNewBuffer | WhenBusy::NewBuffer => editor.call("generate-new-buffer", (name,)),
        WhenBusy::ConfirmRenameBuffer | WhenBusy::RenameBuffer => {
            let other: Text = editor.call("generate-new-buffer-name", (&name,))?;
            editor.with_buffer(&buffer, || editor.run("rename-buffer", (other,)))?;
            editor.call("get-buffer-create", (name,))
        }
    }
}

/// Insert OUTPUT from PROCESS, show its buffer, and leave further output to the default filter.
#[function(name = "shell-command--show-first-output")]
fn show_first_output(editor: &Editor, process: Value, output: Text) -> Result<()> {
    editor.run("set-process-filter", (&process, ()))?;
    editor.run("internal-default-process-filter", (&process, output))?;
    output::show_buffer(editor, &editor.call("process-buffer", (process,))?).map(drop)
}

/// If PROCESS, a background shell command, has ended, say so in the words of SIGNAL.
#[function]
fn shell_command_sentinel(editor: &Editor, process: Value, signal: String) -> Result<()> {
    let status: Value = editor.call("process-status", (&process,))?;
    if !status.is_symbol("exit") && !status.is_symbol("signal") {
        return Ok(());
    }
    let command = editor.call::<Value>("process-command", (process,))?.iter().last();
    editor.run("message", ("%s: %s.", command, signal.trim_end()))
}
