//! Help buffers: showing them, linking them and going back through them.

use tenon_plugin_api::prelude::*;

use crate::page::{help_xref_button, link};

/// Whether the window of help is selected when it is shown: t, nil, or `other' only if there are three or more windows.
#[option(group = "help", custom_type = "(choice boolean (const other))")]
static HELP_WINDOW_SELECT: Variable<Value> = Variable::new("nil");

/// If non-nil, the function with which `with-output-to-temp-buffer' shows its buffer.
#[option(group = "help")]
static TEMP_BUFFER_SHOW_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// Hook run in the buffer of `with-output-to-temp-buffer' before it is written.
#[hook]
static TEMP_BUFFER_SETUP_HOOK: Hook = Hook::new();

/// Hook run in the window of `with-output-to-temp-buffer' once it is shown.
#[hook]
static TEMP_BUFFER_SHOW_HOOK: Hook = Hook::new();

/// The call that shows this page of help, as (FUNCTION . ARGUMENTS).
#[variable(permanent)]
static HELP_XREF_STACK_ITEM: Variable<Value> = Variable::new("nil");

/// The pages of help before this one, each as (POSITION FUNCTION . ARGUMENTS).
#[variable(permanent)]
static HELP_XREF_STACK: Variable<Value> = Variable::new("nil");

/// The pages of help that have been gone back from, as in `help-xref-stack'.
#[variable(permanent)]
static HELP_XREF_FORWARD_STACK: Variable<Value> = Variable::new("nil");

/// Major mode for help. \<help-mode-map>\[forward-button] moves to a link, and \[help-go-back] goes back.
#[major_mode(title = "Help", parent = "special-mode", special, keys = [
    ("TAB", "forward-button"), ("<backtab>", "backward-button"), ("C-M-i", "backward-button"), ("l", help_go_back),
    ("r", help_go_forward), ("C-c C-b", help_go_back), ("C-c C-f", help_go_forward), ("C-c C-c", help_follow_symbol),
    ("s", help_view_source), ("n", "forward-page"), ("p", "backward-page"),
])]
fn help_mode(editor: &Editor) -> Result<()> {
    let again = editor
        .function_once(|editor, (): ()| replay(editor, editor.cons(editor.point(), HELP_XREF_STACK_ITEM.get(editor)?)));
    editor.set_local("revert-buffer-function", again)
}

/// Return the name of the buffer for help, which is made if there is none.
#[function]
fn help_buffer(editor: &Editor) -> Result<Option<Text>> {
    editor.buffer_named("*Help*")?.name(editor)
}

fn push_page(editor: &Editor, stack: &Variable<Value>) -> Result<()> {
    let Some(item) = HELP_XREF_STACK_ITEM.get(editor)?.non_nil() else { return Ok(()) };
    stack.set(editor, editor.cons((editor.point(), item), stack.get(editor)?))
}

/// Note that the next page of help is shown by ITEM, which is (FUNCTION . ARGUMENTS). INTERACTIVE-P is ignored.
#[function]
pub fn help_setup_xref(editor: &Editor, item: Value, _interactive_p: bool) -> Result<()> {
    editor.with_buffer(&editor.buffer_named("*Help*")?, || {
        if HELP_XREF_STACK_ITEM.get(editor)?.is_true() {
            push_page(editor, &HELP_XREF_STACK)?;
            HELP_XREF_FORWARD_STACK.set(editor, Value::NIL)?;
        }
        HELP_XREF_STACK_ITEM.set(editor, item)
    })
}

fn replay(editor: &Editor, page: Value) -> Result<()> {
    if page.cdr().is_true() {
        HELP_XREF_STACK_ITEM.set(editor, Value::NIL)?;
        editor.run("apply", (page.nth(1), page.cdr().cdr()))?;
        editor.goto(page.car().to(editor)?);
    }
    Ok(())
}

fn travel(editor: &Editor, from: &Variable<Value>, to: &Variable<Value>, which: &str) -> Result<()> {
    let pages = from.get(editor)?.non_nil().ok_or_else(|| Error::user(format!("No {which} help buffer")))?;
    push_page(editor, to)?;
    from.set(editor, pages.cdr())?;
    replay(editor, pages.car())
}

/// Go back to the previous page of help.
#[command]
fn help_go_back(editor: &Editor) -> Result<()> {
    travel(editor, &HELP_XREF_STACK, &HELP_XREF_FORWARD_STACK, "previous")
}

/// Go on to the page of help that was gone back from.
#[command]
fn help_go_forward(editor: &Editor) -> Result<()> {
    travel(editor, &HELP_XREF_FORWARD_STACK, &HELP_XREF_STACK, "next")
}

/// Describe the symbol at point.
#[command]
fn help_follow_symbol(editor: &Editor) -> Result<()> {
    editor.run(
        "describe-symbol",
        (editor.call::<Option<Value>>("symbol-at-point", ())?.ok_or_else(|| Error::user("No symbol here"))?,),
    )
}

/// Visit the file that defines what this page describes.
#[command]
fn help_view_source(editor: &Editor) -> Result<()> {
    let source: Value = editor.call("button-category-symbol", (sym("help-source"),))?;
    let place: Option<Position> =
        editor.call("text-property-any", (editor.start(), editor.end(), sym("category"), source))?;
    editor.run(
        "push-button",
        (place.ok_or_else(|| Error::user("Source file for the current help item is not defined"))?,),
    )
}

/// Make links of the quoted symbols in BUFFER, by default the current one, and add links to the pages around it.
#[command(interactive = "b")]
fn help_make_xrefs(editor: &Editor, buffer: Option<Value>) -> Result<()> {
    let link_all = || {
        editor.goto(editor.start());
        while editor.search_forward("[‘`']\\([^][‘’`' \t\n()]+\\)[’']", editor.end())?.is_some() {
            let symbol: Value = editor.call("intern-soft", (editor.matched_text(1)?,))?;
            if crate::symbols::is_described(editor, &symbol)? {
                help_xref_button(editor, 1, editor.symbol("help-symbol"), &[symbol])?;
            }
        }
        editor.goto(editor.end());
        for (stack, label, kind) in
            [(&HELP_XREF_STACK, "[back]", "help-back"), (&HELP_XREF_FORWARD_STACK, "[forward]", "help-forward")]
        {
            if stack.get(editor)?.is_true() {
                editor.run("insert", ("\n", link(editor, label, kind, ())?, "\n"))?;
            }
        }
        Ok(())
    };
    let buffer = buffer.map_or_else(|| editor.current_buffer(), |name| editor.buffer_named(name))?;
    editor.with_buffer(&buffer, || editor.save_excursion(|| editor.save_match_data(|| editor.silently(link_all))))
}

/// Empties the buffer `name`, runs `write` with it as the output, and makes it a help buffer.
fn fill(editor: &Editor, name: Value, write: impl FnOnce(&Buffer) -> Result<Value>) -> Result<(Buffer, Value)> {
    let (buffer, directory) = (editor.buffer_named(name)?, editor.get::<Value>("default-directory")?);
    editor.with_buffer(&buffer, || {
        editor.run("help-mode", ())?;
        editor.run("delete-all-overlays", ())?;
        editor.set("default-directory", directory)?;
        editor.set("buffer-undo-list", true)?;
        editor.set("buffer-read-only", ())?;
        editor.ignoring_read_only(|| editor.run("erase-buffer", ()))?;
        TEMP_BUFFER_SETUP_HOOK.run(editor)
    })?;
    let value = editor.with_binding("standard-output", &buffer, || write(&buffer))?;
    editor.with_buffer(&buffer, || {
        if editor.is_mode_derived_from("help-mode")? {
            editor.set("buffer-read-only", true)?;
            help_make_xrefs(editor, None)?;
        }
        editor.goto(editor.start());
        editor.run("set-buffer-modified-p", (false,))
    })?;
    Ok((buffer, value))
}

fn display(editor: &Editor, buffer: &Buffer) -> Result<Option<Window>> {
    let is_here = editor.selected_window()?.buffer(editor)? == *buffer;
    let Some(window) = (if is_here { Some(editor.selected_window()?) } else { editor.display_buffer(buffer)? }) else {
        return Ok(None);
    };
    editor.run("set-window-start", (&window, 1))?;
    window.set_point(editor, Position(1))?;
    editor.with_window(&window, || TEMP_BUFFER_SHOW_HOOK.run(editor)).map(|()| Some(window))
}

/// Call CALLBACK with the emptied BUFFER current and in `standard-output', show that as help, and return the value.
#[function(name = "help--window-setup")]
fn window_setup(editor: &Editor, buffer: Value, callback: Function) -> Result<Value> {
    let (buffer, value) = fill(editor, buffer, |buffer| editor.with_buffer(buffer, || callback.call(editor, ())))?;
    let (window, select) = (display(editor, &buffer)?, HELP_WINDOW_SELECT.get(editor)?);
    if let Some(window) = window.filter(|window| editor.selected_window().is_ok_and(|selected| selected != *window)) {
        if select.is_true() && (!select.is_symbol("other") || editor.windows()?.len() > 2) {
            window.select(editor)?;
        } else if !editor.is_batch()? && editor.call::<usize>("minibuffer-depth", ())? == 0 {
            editor.message("Type q in the help window to quit it, or C-M-v here to scroll it")?;
        }
    }
    Ok(value)
}

/// Call CALLBACK with the emptied buffer NAME in `standard-output', show that, and return the value.
#[function(name = "help--output-to-buffer")]
fn output_to_buffer(editor: &Editor, name: Value, callback: Function) -> Result<Value> {
    let (buffer, value) = fill(editor, name, |_| callback.call(editor, ()))?;
    match TEMP_BUFFER_SHOW_FUNCTION.get(editor)? {
        Some(show) => show.call(editor, (buffer,))?,
        None => drop(display(editor, &buffer)?),
    }
    Ok(value)
}
