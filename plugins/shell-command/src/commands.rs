//! The commands that users type.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::background;
use crate::output::{self, Destination, Errors, SHELL_COMMAND_BUFFER_NAME};
use crate::shell::{call_shell_region, process_file_shell_command};

/// The shell commands that have been read, the latest first.
#[variable]
static SHELL_COMMAND_HISTORY: Variable<Value> = Variable::new("nil");

/// If non-nil, the buffer or buffer name that gets the errors of shell commands that are run interactively.
#[variable]
static SHELL_COMMAND_DEFAULT_ERROR_BUFFER: Variable<Value> = Variable::new("nil");

/// Non-nil means that the prompt for a shell command names the directory that it will run in.
#[option(group = "shell")]
static SHELL_COMMAND_PROMPT_SHOW_CWD: Variable<bool> = Variable::new(false);

/// Read a shell command with PROMPT, starting from INITIAL-CONTENTS.
/// HIST defaults to `shell-command-history'. ARGS are the further arguments of `read-from-minibuffer'.
#[function]
fn read_shell_command(
    editor: &Editor,
    prompt: Value,
    initial_contents: Option<Value>,
    hist: Option<Value>,
    args: &[Value],
) -> Result<Value> {
    let history = hist.unwrap_or_else(|| editor.symbol("shell-command-history"));
    let first = [prompt, initial_contents.unwrap_or_default(), Value::NIL, Value::NIL, history];
    editor.apply(&editor.symbol("read-from-minibuffer"), &[&first, args].concat())
}

fn read_arguments(editor: &Editor, title: &str) -> Result<(Value, Prefix, Value)> {
    let (prefix, mut prompt) = (editor.prefix()?, format!("{title}: "));
    if SHELL_COMMAND_PROMPT_SHOW_CWD.get(editor)? {
        let directory: Text = editor.call("abbreviate-file-name", (editor.get::<Text>("default-directory")?,))?;
        prompt = format!("{title} in ‘{directory}’: ");
    }
    let file = editor.current_buffer()?.file_name(editor)?;
    let default = file.map(|file| editor.call::<Text>("file-relative-name", (file,))).transpose()?;
    Ok((
        editor.call("read-shell-command", (prompt, (), (), default))?,
        prefix,
        SHELL_COMMAND_DEFAULT_ERROR_BUFFER.get(editor)?,
    ))
}

fn read_foreground(editor: &Editor) -> Result<(Value, Prefix, Value)> {
    read_arguments(editor, "Shell command")
}

fn read_background(editor: &Editor) -> Result<(Value, Prefix, Value)> {
    read_arguments(editor, "Async shell command")
}

fn read_on_region(editor: &Editor) -> Result<(Position, Position, Value, Prefix, Prefix, Value, bool)> {
    if editor.mark()?.is_none() {
        return Err(Error::user("The mark is not set now, so there is no region"));
    }
    let prefix = editor.prefix()?;
    let command = editor.call("read-shell-command", ("Shell command on region: ",))?;
    let region = editor.region()?;
    Ok((region.start, region.end, command, prefix, prefix, SHELL_COMMAND_DEFAULT_ERROR_BUFFER.get(editor)?, true))
}

/// `command` without its final ampersand, if it has one.
fn background_part(editor: &Editor, command: &Text) -> Result<Option<Text>> {
    let start: Option<usize> = editor.call("string-match-p", ("[ \t]*&[ \t]*\\'", command))?;
    start.map(|start| editor.call("substring", (command, 0, start))).transpose()
}

/// Run COMMAND in the shell, show its output, and return its exit status, or point if the output is inserted.
/// If COMMAND ends in `&', it runs in the background as with `async-shell-command'.
///
/// The output replaces the text of OUTPUT-BUFFER, a buffer or name that defaults to `shell-command-buffer-name'.
/// If that is the current buffer or any other non-nil value, as with a prefix argument, the output is inserted
/// after point with the mark at its end. Errors go with the output, or to the end of ERROR-BUFFER if that is given.
#[command(arguments = read_foreground, keys = ["M-!"])]
fn shell_command(
    editor: &Editor,
    command: Text,
    output_buffer: Option<Value>,
    error_buffer: Option<Value>,
) -> Result<Value> {
    let (current, errors) = (editor.current_buffer()?, Errors { buffer: error_buffer, are_shown: true });
    let run = |command, buffer| process_file_shell_command(editor, command, None, Some(buffer), false, &[]);
    match (Destination::new(editor, output_buffer)?, background_part(editor, &command)?) {
        (Destination::Buffer(buffer), None) if buffer == current => {
            insert_output(editor, &errors, |to| run(command, to))
        }
        (Destination::Here, _) => insert_output(editor, &errors, |to| run(command, to)),
        (destination, Some(command)) => background::start(editor, command, destination),
        (destination, None) => collect_output(editor, destination, &errors, |to| run(command, to)),
    }
}

/// Run COMMAND in the shell in the background, with its output in `shell-command-buffer-name-async'.
/// OUTPUT-BUFFER and ERROR-BUFFER are as for `shell-command'. See also `async-shell-command-buffer'.
#[command(arguments = read_background, keys = ["M-&"])]
fn async_shell_command(
    editor: &Editor,
    command: Text,
    output_buffer: Option<Value>,
    error_buffer: Option<Value>,
) -> Result<Value> {
    let ending = if background_part(editor, &command)?.is_some() { "" } else { " &" };
    editor.call("shell-command", (editor.call::<Text>("concat", (command, ending))?, output_buffer, error_buffer))
}

/// Run COMMAND in the shell with the text from START to END as its input, and return its exit status.
/// If REPLACE is non-nil, as with a prefix argument, the output takes the place of that text, between point and mark;
/// the value `no-mark' leaves the mark alone. Otherwise the output is shown, and replaces the text of OUTPUT-BUFFER, a
/// buffer or name that defaults to `shell-command-buffer-name'; any other non-nil value inserts it at START.
///
/// Errors go with the output, or to the end of ERROR-BUFFER, which is shown if DISPLAY-ERROR-BUFFER is non-nil.
/// REGION-NONCONTIGUOUS-P must be nil: rectangular regions are not supported.
#[command(arguments = read_on_region, keys = ["M-|"])]
fn shell_command_on_region(
    editor: &Editor,
    start: Value,
    end: Value,
    command: Text,
    output_buffer: Option<Value>,
    replace: Option<Value>,
    error_buffer: Option<Value>,
    display_error_buffer: Flag,
    region_noncontiguous_p: Flag,
) -> Result<Value> {
    if region_noncontiguous_p {
        return Err(Error::user("A shell command cannot act on a region that is in pieces"));
    }
    let errors = Errors { buffer: error_buffer, are_shown: display_error_buffer };
    let region = || -> Result<Range<Position>> { Ok(start.to::<Position>(editor)?.span_to(end.to(editor)?)) };
    // The input is copied first, since the buffer that holds it may be the one that is erased for the output.
    let input = match start.kind() {
        Kind::String => start.clone(),
        _ if start.is_nil() => editor.call("buffer-string", ())?,
        _ => editor.text(region()?)?.into_lisp(editor),
    };
    let run = |buffer| call_shell_region(editor, input, Value::NIL, command, false, Some(buffer));
    if let Some(replace) = replace {
        let region = region()?;
        editor.run("barf-if-buffer-read-only", ())?;
        // The old text goes only once the command has run, so that none is lost if it cannot be started.
        editor.goto(region.end);
        let status = errors.capture(editor, &editor.current_buffer()?, run)?.status;
        editor.delete(region.clone())?;
        if !replace.is_symbol("no-mark") {
            editor.run("push-mark", ((), true))?;
            editor.goto(region.start);
        }
        return Ok(status);
    }
    match Destination::new(editor, output_buffer)? {
        Destination::Here => {
            editor.goto(region()?.start);
            Ok(errors.capture(editor, &editor.current_buffer()?, run)?.status)
        }
        destination => collect_output(editor, destination, &errors, run),
    }
}

/// Has `run` put its output between point and the mark.
fn insert_output(editor: &Editor, errors: &Errors, run: impl FnOnce(Value) -> Result<Value>) -> Result<Value> {
    editor.run("barf-if-buffer-read-only", ())?;
    let start = editor.point();
    errors.capture(editor, &editor.current_buffer()?, run)?;
    editor.run("push-mark", ((), true))?;
    editor.goto(start);
    Ok(start.into_lisp(editor))
}

/// Has `run` put its output in a buffer for the purpose, and shows it.
fn collect_output(
    editor: &Editor,
    destination: Destination,
    errors: &Errors,
    run: impl FnOnce(Value) -> Result<Value>,
) -> Result<Value> {
    let buffer = destination.buffer(editor, &SHELL_COMMAND_BUFFER_NAME)?;
    let wish = output::prepare(editor, &buffer)?;
    let outcome = errors.capture(editor, &buffer, run)?;
    output::report(editor, &buffer, &outcome)?;
    if let Some(point) = wish {
        editor.with_buffer(&buffer, || editor.run("goto-char", (point.min(editor.end()),)))?;
    }
    Ok(outcome.status)
}
