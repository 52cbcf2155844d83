//! The window that lists completions.

mod choosing;
mod layout;
mod moving;

use tenon_plugin_api::prelude::*;

use crate::complete::cycling::{prefer_recent, sort_by};
use crate::complete::{Field, note};
use crate::strings::split;
use crate::style::Candidates;
use crate::style::highlight::{COMPLETION_LAZY_HILIT, completion_lazy_hilit};
use crate::table::metadata::Metadata;
use layout::Entry;

const BUFFER: &str = "*Completions*";
/// How many completions are listed at most. Nobody pages further, and laying out a million would take seconds.
const MOST_LISTED: usize = 10_000;

/// How the list of completions is sorted: `alphabetical', `historical', a function of the list, or nil for not at all.
#[option(group = "minibuffer", custom_type = "(choice (const nil) (const alphabetical) (const historical) function)")]
static COMPLETIONS_SORT: Variable<Value> = Variable::new("'alphabetical");

/// The most lines that the window of completions takes, or nil for no limit of its own.
#[option(group = "minibuffer")]
static COMPLETIONS_MAX_HEIGHT: Variable<Option<usize>> = Variable::new(None);

/// Non-nil lists completions in the groups that their table has for them.
#[option(group = "minibuffer")]
static COMPLETIONS_GROUP: Variable<bool> = Variable::new(false);

/// Non-nil has tables add details to their completions.
#[option(group = "minibuffer")]
static COMPLETIONS_DETAILED: Variable<bool> = Variable::new(false);

/// Whether TAB selects the window of completions: t when it shows it, `second-tab' the next time, nil never.
#[option(group = "minibuffer", custom_type = "(choice boolean (const second-tab))")]
static COMPLETION_AUTO_SELECT: Variable<Value> = Variable::new("nil");

/// Hook run when the list of completions has been written, with that buffer in `standard-output'.
#[hook]
static COMPLETION_SETUP_HOOK: Hook = Hook::new();

pub fn window(editor: &Editor) -> Result<Option<Window>> {
    editor.find_buffer(BUFFER)?.map_or(Ok(None), |buffer| editor.window_showing(&buffer))
}

/// Take the list of completions off the screen.
#[function]
pub fn minibuffer_hide_completions(editor: &Editor) -> Result<()> {
    let Some(window) = window(editor)? else { return Ok(()) };
    editor.with_buffer(&editor.current_buffer()?, || editor.run("quit-window", ((), window)))
}

/// Shows the next page of the list, or after the last the first. Says whether there is a list.
pub fn page_on(editor: &Editor) -> Result<bool> {
    let Some(window) = window(editor)? else { return Ok(false) };
    if COMPLETION_AUTO_SELECT.get(editor)?.is_true() {
        return moving::switch_to_completions(editor).map(|()| true);
    }
    let is_backward = editor.get::<Value>("last-command-event")?.is_symbol("backtab");
    editor.with_window(&window, || {
        let shown = window.visible(editor)?;
        match is_backward {
            true if shown.start > editor.start() => editor.run("scroll-down", ()),
            false if shown.end < editor.end() => editor.run("scroll-up", ()),
            _ => {
                editor.goto(if is_backward { editor.end() } else { editor.start() });
                editor.run("recenter", (if is_backward { -1 } else { 0 },))
            }
        }
    })?;
    Ok(true)
}

pub fn select_if_wanted(editor: &Editor) -> Result<()> {
    let is_wanted = COMPLETION_AUTO_SELECT.get(editor)?.is_symbol("t") && window(editor)?.is_some();
    if is_wanted { moving::switch_to_completions(editor) } else { Ok(()) }
}

/// Return the strings COMPLETIONS in alphabetical order.
#[function]
fn minibuffer_sort_alphabetically(editor: &Editor, completions: Vec<Value>) -> Result<Vec<Value>> {
    sort_by(editor, completions, |name| name)
}

/// Return the strings COMPLETIONS with those in the minibuffer's history first, and the rest in alphabetical order.
#[function]
fn minibuffer_sort_by_history(editor: &Editor, completions: Vec<Value>) -> Result<Vec<Value>> {
    prefer_recent(editor, minibuffer_sort_alphabetically(editor, completions)?, "")
}

fn sort(editor: &Editor, names: Vec<Value>, metadata: &Metadata, base: &str) -> Result<Vec<Value>> {
    match (metadata.function(editor, "display-sort-function")?, COMPLETIONS_SORT.get(editor)?) {
        (Some(own), _) => own.call(editor, (names,)),
        (_, how) if how.is_nil() => Ok(names),
        (_, how) if how.is_symbol("alphabetical") => minibuffer_sort_alphabetically(editor, names),
        (_, how) if how.is_symbol("historical") => {
            prefer_recent(editor, minibuffer_sort_alphabetically(editor, names)?, base)
        }
        (_, function) => editor.funcall(&function, (names,)),
    }
}

/// `names` with their faces, and with what the table shows around them.
fn decorate(editor: &Editor, names: Vec<Value>, metadata: &Metadata) -> Result<Vec<Value>> {
    let names = names.into_iter().map(|name| completion_lazy_hilit(editor, name)).collect::<Result<Vec<_>>>()?;
    if let Some(affix) = metadata.function(editor, "affixation-function")? {
        return affix.call(editor, (names,));
    }
    let Some(annotate) = metadata.function(editor, "annotation-function")? else { return Ok(names) };
    let annotated = |name: Value| {
        Ok(annotate.call::<Option<Value>>(editor, (&name,))?.map_or(name.clone(), |note| editor.list((name, note))))
    };
    names.into_iter().map(annotated).collect()
}

fn display(editor: &Editor, buffer: &Buffer) -> Result<Option<Window>> {
    let is_in_minibuffer = editor.selected_window()?.is_minibuffer(editor)?;
    let place = if is_in_minibuffer { "display-buffer-at-bottom" } else { "display-buffer-below-selected" };
    editor
        .call("display-buffer", (buffer, editor.list((editor.list((sym("display-buffer-reuse-window"), sym(place))),))))
}

/// List the completions of the text from START to END, by default that of the minibuffer.
#[command]
fn minibuffer_completion_help(editor: &Editor, start: Option<Position>, end: Option<Position>) -> Result<()> {
    let field = Field::between(editor, start, end)?;
    let (text, metadata) = (field.text(editor)?, field.metadata(editor)?);
    let listed = COMPLETION_LAZY_HILIT.with(editor, true, || {
        let Candidates { names, base } = field.candidates(editor, &metadata)?;
        let (prefix, typed) = split(&text, base);
        let remark = match names.as_slice() {
            [] => "No completions",
            [only] if only.to::<String>(editor)? == typed => "Sole completion",
            _ => {
                let mut names = sort(editor, names, &metadata, prefix)?;
                let total = names.len();
                names.truncate(MOST_LISTED);
                return Ok(Ok((decorate(editor, names, &metadata)?, base, total)));
            }
        };
        Ok(Err(remark))
    })?;
    let (entries, base, total) = match listed {
        Ok(listed) => listed,
        Err(remark) => return minibuffer_hide_completions(editor).and_then(|()| note(editor, remark)),
    };
    let grouper = if COMPLETIONS_GROUP.get(editor)? { metadata.function(editor, "group-function")? } else { None };
    let entries = Entry::all(editor, entries, grouper.as_ref())?;
    let (before, after) = split(&text, field.point(editor));
    let field_end = editor.point().min(field.range.end) + field.table.boundaries(editor, before, after)?.1;
    let origin = choosing::Origin::new(editor, &field, field.range.start + base..field_end)?;
    let (buffer, was_shown) = (editor.buffer_named(BUFFER)?, window(editor)?);
    let windows_before = editor.windows()?;
    let window = display(editor, &buffer)?;
    editor.with_buffer(&buffer, || {
        editor.run("completion-list-mode", ())?;
        origin.record(editor)?;
        editor.ignoring_read_only(|| {
            editor.run("erase-buffer", ())?;
            layout::write(editor, &entries, total)?;
            editor.with_binding("standard-output", &buffer, || COMPLETION_SETUP_HOOK.run(editor))
        })?;
        editor.run("set-buffer-modified-p", (false,))?;
        editor.goto(editor.start());
        Ok(())
    })?;
    let Some(window) = window else { return Ok(()) };
    editor.run("set-window-start", (&window, 1))?;
    window.set_point(editor, Position(1))?;
    if was_shown.is_some() || !windows_before.contains(&window) {
        editor.run("fit-window-to-buffer", (window, COMPLETIONS_MAX_HEIGHT.get(editor)?))?;
    }
    Ok(())
}

/// Write the list COMPLETIONS in the buffer `standard-output', or else in the current one.
/// Each is a string, (STRING ANNOTATION) or (STRING PREFIX SUFFIX). COMMON-SUBSTRING is the start that they share.
/// GROUP-FUN is like a table's `group-function'.
#[function]
fn display_completion_list(
    editor: &Editor,
    completions: Value,
    common_substring: Option<Text>,
    group_fun: Option<Function>,
) -> Result<()> {
    let completions: Vec<Value> = match common_substring {
        Some(common) => editor.call("completion-hilit-commonality", (completions, common.len(editor)?))?,
        None => completions.to(editor)?,
    };
    let entries = Entry::all(editor, completions, group_fun.as_ref())?;
    let caller = editor.current_buffer()?;
    let buffer = editor.get::<Value>("standard-output")?.to(editor).unwrap_or(caller.clone());
    editor.with_buffer(&buffer, || {
        editor.goto(editor.end());
        editor.ignoring_read_only(|| layout::write(editor, &entries, entries.len()))?;
        if buffer != caller {
            editor.run("completion-list-mode", ())?;
            choosing::COMPLETION_REFERENCE_BUFFER.set_local(editor, Value::clone(&caller))?;
        }
        Ok(())
    })?;
    editor.ignoring_read_only(|| COMPLETION_SETUP_HOOK.run(editor))
}
