//! Where a command's output and errors go, and how they are shown.

use tenon_plugin_api::prelude::*;

/// The name of the buffer for the output of `shell-command' and `shell-command-on-region'.
#[variable]
pub static SHELL_COMMAND_BUFFER_NAME: Variable<Text> = Variable::new("*Shell Command Output*");

/// Non-nil means that a shell command's output is added to its buffer rather than replacing the text there.
/// With t it goes at that buffer's point, and otherwise at the end: then `beg-last-out' leaves point before the new
/// output, `end-last-out' after it, and `save-point' where it was. The value `erase' is like nil.
#[option(group = "shell")]
static SHELL_COMMAND_DONT_ERASE_BUFFER: Variable<Value> = Variable::new("nil");

/// The share of the screen that output may take in the echo area, unless `max-mini-window-height' says.
const ECHO_AREA_SHARE: f64 = 0.25;

/// What an OUTPUT-BUFFER argument asks for.
pub enum Destination {
    /// The usual buffer for the kind of command.
    Usual,
    Buffer(Buffer),
    /// Among the text of the current buffer.
    Here,
}

impl Destination {
    pub fn new(editor: &Editor, argument: Option<Value>) -> Result<Destination> {
        Ok(match argument {
            None => Destination::Usual,
            Some(name) if name.kind() == Kind::String || editor.call("bufferp", (&name,))? => {
                Destination::Buffer(editor.call("get-buffer-create", (name,))?)
            }
            Some(_) => Destination::Here,
        })
    }

    pub fn buffer(self, editor: &Editor, usual_name: &Variable<Text>) -> Result<Buffer> {
        match self {
            Destination::Usual => editor.call("get-buffer-create", (usual_name.get(editor)?,)),
            Destination::Buffer(buffer) => Ok(buffer),
            Destination::Here => editor.current_buffer(),
        }
    }
}

/// Readies `buffer` for output from a command that runs in the current buffer's directory.
/// Gives where point belongs afterwards, if the user has a wish.
pub fn prepare(editor: &Editor, buffer: &Buffer) -> Result<Option<Position>> {
    let (directory, keeping) =
        (editor.get::<Value>("default-directory")?, SHELL_COMMAND_DONT_ERASE_BUFFER.get(editor)?);
    editor.with_buffer(buffer, || {
        editor.set("buffer-read-only", false)?;
        editor.set("default-directory", directory)?;
        if keeping.is_nil() || keeping.is_symbol("erase") {
            return editor.run("erase-buffer", ()).map(|()| None);
        }
        if keeping.is_symbol("t") {
            return Ok(None);
        }
        let before = editor.point();
        editor.goto(editor.end());
        Ok(Some(match keeping {
            _ if keeping.is_symbol("save-point") => before,
            _ if keeping.is_symbol("beg-last-out") => editor.end(),
            _ => Position(usize::MAX),
        }))
    })
}

/// How a command ended.
pub struct Outcome {
    /// The exit code, or the name of a signal.
    pub status: Value,
    has_errors: bool,
}

/// The buffer for a command's errors, if they are kept apart from its output.
pub struct Errors {
    pub buffer: Option<Value>,
    pub are_shown: bool,
}

impl Errors {
    /// Has `run` run a command, giving it the BUFFER argument of `call-process` that sends output to `output`.
    pub fn capture(
        &self,
        editor: &Editor,
        output: &Buffer,
        run: impl FnOnce(Value) -> Result<Value>,
    ) -> Result<Outcome> {
        let Some(buffer) = &self.buffer else {
            return Ok(Outcome { status: run(output.into_lisp(editor))?, has_errors: false });
        };
        let file: Text = editor.call("make-temp-file", ("shell-errors",))?;
        let outcome = run(editor.list((output, &file))).and_then(|status| {
            let errors = editor.with_temp_buffer(|| {
                editor.run("insert-file-contents", (&file,))?;
                editor.text(editor.start()..editor.end())
            })?;
            let has_errors = !errors.is_empty();
            if has_errors {
                self.append(editor, &editor.call("get-buffer-create", (buffer,))?, errors)?;
            }
            Ok(Outcome { status, has_errors })
        });
        let removal = editor.run("delete-file", (file,));
        outcome.and_then(|outcome| removal.map(|()| outcome))
    }

    fn append(&self, editor: &Editor, buffer: &Buffer, errors: Text) -> Result<()> {
        editor.with_buffer(buffer, || {
            editor.goto(editor.end());
            if editor.point() > editor.start() {
                editor.insert("\u{c}\n")?;
            }
            editor.save_excursion(|| editor.insert(errors))
        })?;
        if self.are_shown { show_buffer(editor, buffer).map(drop) } else { Ok(()) }
    }
}

/// Shows the output in `buffer`, or says how the command ended if there is none.
pub fn report(editor: &Editor, buffer: &Buffer, outcome: &Outcome) -> Result<()> {
    if editor.call::<usize>("buffer-size", (buffer,))? > 0 {
        return editor.with_buffer(buffer, || show_output(editor, buffer));
    }
    let output = if outcome.has_errors { "some error output" } else { "no output" };
    editor.message(match outcome.status.as_integer() {
        Some(0) => format!("(Shell command succeeded with {output})"),
        Some(code) => format!("(Shell command failed with code {code} and {output})"),
        None => format!("(Shell command killed by signal {})", outcome.status.to::<Text>(editor)?),
    })
}

fn show_output(editor: &Editor, buffer: &Buffer) -> Result<()> {
    let end = editor.end() - usize::from(editor.char_before(editor.end())? == Some('\n'));
    let (columns, rows): (usize, usize) = (editor.call("window-width", ())?, echo_area_rows(editor)?);
    let rows_of =
        |text: String| text.split('\n').map(|line| line.chars().count().div_ceil(columns.max(1)).max(1)).sum::<usize>();
    if end - editor.start() <= rows.saturating_mul(columns) && rows_of(editor.string(editor.start()..end)?) <= rows {
        editor.goto(end);
        editor.message(editor.text(editor.start()..end)?)
    } else {
        editor.goto(editor.start());
        show_buffer(editor, buffer).map(drop)
    }
}

fn echo_area_rows(editor: &Editor) -> Result<usize> {
    let is_set = editor.call("boundp", (editor.symbol("max-mini-window-height"),))?;
    let limit = if is_set { editor.get::<Value>("max-mini-window-height")? } else { ECHO_AREA_SHARE.into_lisp(editor) };
    let rows = match limit.kind() {
        Kind::Float => (limit.to::<f64>(editor)? * editor.call::<f64>("frame-height", ())?) as usize,
        _ => limit.to(editor).unwrap_or(1),
    };
    Ok(rows.max(1))
}

/// Gives the window that shows `buffer`, or nil if `display-buffer-alist` gives it none.
pub fn show_buffer(editor: &Editor, buffer: &Buffer) -> Result<Value> {
    editor.call("display-buffer", (buffer,))
}
