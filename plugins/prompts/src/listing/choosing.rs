//! Choosing a completion from the list.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use super::layout::CHOICE;
use crate::complete::{Field, Status};
use crate::strings::{length, split};
use crate::table::metadata::COMPLETION_EXTRA_PROPERTIES;
use crate::table::{Table, case};

/// In a list of completions, the buffer that they are for.
#[variable]
pub static COMPLETION_REFERENCE_BUFFER: Variable<Value> = Variable::new("nil");

/// In a list of completions, (START END): the text that the chosen one replaces.
#[variable]
static COMPLETION_BASE_POSITION: Variable<Value> = Variable::new("nil");

/// In a list of completions, nil or the function that puts the chosen one in, given the start, the end and the text.
#[variable]
static COMPLETION_LIST_INSERT_CHOICE_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// Non-nil keeps choosing a completion from leaving the minibuffer.
#[variable]
pub static COMPLETION_NO_AUTO_EXIT: Variable<bool> = Variable::new(false);

/// Functions that may put a chosen completion in, and return non-nil if they have.
/// They are given the text, the buffer, the base position and nil.
#[hook]
static CHOOSE_COMPLETION_STRING_FUNCTIONS: Hook = Hook::new();

/// What the completions in a list are for.
pub struct Origin {
    buffer: Buffer,
    base: Value,
    directory: Value,
    insert: Function,
}

impl Origin {
    /// The completions of `field`, each of which takes the place of `part`.
    pub fn new(editor: &Editor, field: &Field, part: Range<Position>) -> Result<Origin> {
        let (table, field_start, extras) =
            (field.table.clone(), field.range.start, COMPLETION_EXTRA_PROPERTIES.get(editor)?);
        let insert = editor.function(move |editor, (start, end, choice): (Position, Position, Text)| {
            let mut part = Field { range: start..end, table: table.clone() };
            part.replace(editor, &choice)?;
            let whole = editor.string(field_start..editor.point())?;
            let status = if starts_a_field(editor, &table, &whole)? { Status::Exact } else { Status::Finished };
            COMPLETION_EXTRA_PROPERTIES.with(editor, extras.clone(), || part.finish(editor, whole, status))
        });
        let base = editor.list((part.start, editor.advancing_marker(part.end)?));
        Ok(Origin { buffer: editor.current_buffer()?, base, directory: editor.get("default-directory")?, insert })
    }

    /// Notes this in the list, which is the current buffer.
    pub fn record(self, editor: &Editor) -> Result<()> {
        COMPLETION_REFERENCE_BUFFER.set_local(editor, self.buffer.into_lisp(editor))?;
        COMPLETION_BASE_POSITION.set_local(editor, self.base)?;
        COMPLETION_LIST_INSERT_CHOICE_FUNCTION.set_local(editor, Some(self.insert))?;
        editor.set("default-directory", self.directory)
    }
}

/// Whether there is more to complete after `text`, as there is after a directory.
fn starts_a_field(editor: &Editor, table: &Table, text: &str) -> Result<bool> {
    Ok(!text.is_empty() && table.boundaries(editor, text, "")?.0 == length(text))
}

/// Major mode for a list of completions. \\<completion-list-mode-map>\\[choose-completion] chooses the one at point.
#[major_mode(title = "Completion List", parent = "special-mode", special, keys = [
    ("RET", choose_completion), ("<mouse-2>", choose_completion), ("<follow-link>", "mouse-face"),
    ("n", "next-completion"), ("TAB", "next-completion"), ("<right>", "next-completion"),
    ("p", "previous-completion"), ("<backtab>", "previous-completion"), ("<left>", "previous-completion"),
    ("<down>", "next-line-completion"), ("<up>", "previous-line-completion"), ("z", "kill-current-buffer"),
    ("M-<down>", "minibuffer-next-completion"), ("M-<up>", "minibuffer-previous-completion"),
    ("M-RET", "minibuffer-choose-completion"), ("M-g M-c", "switch-to-minibuffer"),
    ("<remap> <keyboard-quit>", delete_completion_window), ("ESC ESC ESC", delete_completion_window),
])]
fn completion_list_mode(editor: &Editor) -> Result<()> {
    editor.set("buffer-undo-list", true)?;
    Hook::external("post-command-hook").add(editor, sym("completion--highlight-choice"), Scope::Buffer)
}

/// Take the list of completions away, and go back to the buffer that it is for.
#[command]
fn delete_completion_window(editor: &Editor) -> Result<()> {
    let origin: Option<Buffer> = COMPLETION_REFERENCE_BUFFER.get(editor)?.to(editor)?;
    editor.run("quit-window", ())?;
    origin.map_or(Ok(()), |buffer| select_window_of(editor, &buffer))
}

fn select_window_of(editor: &Editor, buffer: &Buffer) -> Result<()> {
    let minibuffer: Option<Window> = editor.call("active-minibuffer-window", ())?;
    match minibuffer {
        Some(window) if window.buffer(editor)? == *buffer => window.select(editor),
        _ => editor.window_showing(buffer)?.map_or(Ok(()), |window| window.select(editor)),
    }
}

/// The completion that point is on or just after.
pub fn choice_at_point(editor: &Editor) -> Result<Option<Text>> {
    match editor.text_property(editor.point(), CHOICE)? {
        None if editor.point() > editor.start() => editor.text_property(editor.point() - 1, CHOICE),
        choice => Ok(choice),
    }
}

fn read_choice(editor: &Editor) -> Result<(Value, Prefix)> {
    Ok((editor.get("last-command-event")?, editor.prefix()?))
}

/// Choose the completion at point, or the one clicked by EVENT.
/// NO-EXIT, the prefix argument, stays in the minibuffer. NO-QUIT leaves the list on the screen.
#[command(arguments = read_choice)]
pub fn choose_completion(editor: &Editor, event: Option<Value>, no_exit: Flag, no_quit: Flag) -> Result<()> {
    if let Some(click) = event.filter(Value::is_cons) {
        editor.run("posn-set-point", (editor.call::<Value>("event-start", (click,))?,))?;
    }
    let choice = choice_at_point(editor)?.ok_or_else(|| Error::new("No completion here"))?;
    let buffer = COMPLETION_REFERENCE_BUFFER.get(editor)?;
    if !editor.call::<bool>("buffer-live-p", (&buffer,))? {
        return Err(Error::new("Destination buffer is dead"));
    }
    let (base, insert) = (COMPLETION_BASE_POSITION.get(editor)?, COMPLETION_LIST_INSERT_CHOICE_FUNCTION.get(editor)?);
    if !no_quit {
        editor.run("quit-window", ())?;
    }
    COMPLETION_NO_AUTO_EXIT.with(editor, no_exit || COMPLETION_NO_AUTO_EXIT.get(editor)?, || {
        editor.run("choose-completion-string", (choice, buffer, base, insert))
    })
}

/// Where the longest start of `choice` that is just before point begins.
fn guess_start(editor: &Editor, choice: &str) -> Result<Position> {
    let floor: Position = editor.call("minibuffer-prompt-end", ())?;
    let (before, case) = (editor.string((editor.point() - length(choice)).max(floor)..editor.point())?, case(editor)?);
    let skipped = (0..length(&before)).find(|&skipped| case.starts_with(choice, split(&before, skipped).1));
    Ok(editor.point() - skipped.map_or(0, |skipped| length(&before) - skipped))
}

/// Put the completion CHOICE in BUFFER, by default `completion-reference-buffer', and leave it if it is a minibuffer.
/// BASE-POSITION and INSERT-FUNCTION are as `completion-base-position' and `completion-list-insert-choice-function'.
#[function]
fn choose_completion_string(
    editor: &Editor,
    choice: Text,
    buffer: Option<Buffer>,
    base_position: Value,
    insert_function: Option<Function>,
) -> Result<()> {
    let buffer = buffer.map_or_else(|| COMPLETION_REFERENCE_BUFFER.get(editor)?.to(editor), Ok)?;
    let is_minibuffer: bool = editor.call("minibufferp", (&buffer,))?;
    if is_minibuffer && !editor.call::<bool>("minibufferp", (&buffer, true))? {
        return Err(Error::new("Minibuffer is not active for completion"));
    }
    if CHOOSE_COMPLETION_STRING_FUNCTIONS
        .first_result::<Value>(editor, (&choice, &buffer, &base_position, ()))?
        .is_some()
    {
        return Ok(());
    }
    select_window_of(editor, &buffer)?;
    editor.run("set-buffer", (&buffer,))?;
    let start =
        base_position.car().non_nil().map_or_else(|| guess_start(editor, &choice.to_string()), |it| it.to(editor))?;
    let end = base_position.nth(1).to::<Option<Position>>(editor)?.unwrap_or(editor.point());
    match insert_function {
        Some(insert) => insert.call(editor, (start, end, choice))?,
        None => Field::new(editor, start..end)?.replace(editor, &choice)?,
    }
    let field = Field::minibuffer(editor)?;
    let is_done = is_minibuffer && field.table.collection.is_true() && !COMPLETION_NO_AUTO_EXIT.get(editor)?;
    if is_done && !starts_a_field(editor, &field.table, &field.text(editor)?)? {
        editor.run("exit-minibuffer", ())?;
    }
    Ok(())
}
