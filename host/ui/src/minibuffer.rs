//! Reading text in the minibuffer. Completion and history commands are plugins'.

use std::cell::RefCell;
use std::io::BufRead;

use tenon_buffer::edit::{self, BUFFER_READ_ONLY, INHIBIT_MODIFICATION_HOOKS, INHIBIT_READ_ONLY, Insertion};
use tenon_buffer::excursion::SAVE_CURRENT_BUFFER;
use tenon_buffer::files::names::DEFAULT_DIRECTORY;
use tenon_buffer::undo::BUFFER_UNDO_LIST;
use tenon_buffer::{Buffer, buffer, current, lifecycle};
use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::run_hook;
use tenon_lisp::text::properties::with_properties;

use crate::input::EXECUTING_KBD_MACRO;
use crate::keys::{active, keymap};
use crate::session::NONINTERACTIVE;
use crate::window::{self, Window};
use crate::{command, echo};

variables! {
    /// The keymap for reading plain text in the minibuffer.
    static MINIBUFFER_LOCAL_MAP: Global("minibuffer-local-map") = keymap::make_sparse_keymap(&NIL);
    /// Hook run on entering the minibuffer.
    static MINIBUFFER_SETUP_HOOK: Global("minibuffer-setup-hook") = NIL;
    /// Hook run on leaving the minibuffer.
    static MINIBUFFER_EXIT_HOOK: Global("minibuffer-exit-hook") = NIL;
    /// Non-nil lets a command use the minibuffer while it is already in use.
    static ENABLE_RECURSIVE_MINIBUFFERS: Global("enable-recursive-minibuffers") = NIL;
    /// Non-nil brings back the layout of the windows when the minibuffer is left.
    static RESTORE_WINDOWS: Global("read-minibuffer-restore-windows") = T;
    /// The window that the commands for scrolling another window act on while the minibuffer is selected, or nil.
    static SCROLL_WINDOW: Global("minibuffer-scroll-window") = NIL;
    /// Non-nil keeps the text properties of what is read in the minibuffer.
    static ALLOW_PROPERTIES: Global("minibuffer-allow-text-properties") = NIL;
    /// The variable that holds the history of the text being read.
    static HISTORY_VARIABLE: Global("minibuffer-history-variable") = sym!("minibuffer-history");
    /// Which element of its history the minibuffer shows, from 1; zero for none.
    static HISTORY_POSITION: Global("minibuffer-history-position") = 0;
    /// The history for reading that names none of its own.
    static MINIBUFFER_HISTORY: Global("minibuffer-history") = NIL;
    /// The default, or list of defaults, for the text being read.
    static MINIBUFFER_DEFAULT: Global("minibuffer-default") = NIL;
    /// Non-nil means that what is read in the minibuffer is added to its history.
    static HISTORY_ADD_NEW_INPUT: Global("history-add-new-input") = T;
    /// The text properties of the minibuffer's prompt.
    static PROMPT_PROPERTIES: Global("minibuffer-prompt-properties") = list![sym!("read-only"), T, sym!("face"), sym!("minibuffer-prompt")];
}

/// A reading in progress.
struct Level {
    buffer: Gc<Buffer>,
    prompt: Text,
    /// The window that was selected before.
    caller: Gc<Window>,
}

per_thread! {
    fn levels() -> RefCell<Vec<Level>> = RefCell::new(Vec::new());
}

per_thread! {
    fn reading_count() -> std::cell::Cell<usize> = std::cell::Cell::new(0);
}

/// How many times the minibuffer has been read.
pub(crate) fn readings() -> usize {
    reading_count().get()
}

/// Read a Lisp object in the minibuffer, after PROMPT and starting with INITIAL-CONTENTS, and return it.
#[primitive]
fn read_minibuffer(prompt: &Value, initial_contents: OrNil) -> Result<Value> {
    call!("read-from-minibuffer", prompt, initial_contents, NIL, T)
}

pub(crate) fn initialize() -> Result<()> {
    let bindings = [("RET", "exit-minibuffer"), ("C-j", "exit-minibuffer"), ("C-g", "abort-minibuffers")];
    bindings
        .into_iter()
        .try_for_each(|(key, command)| keymap::bind(&MINIBUFFER_LOCAL_MAP.get(), key, intern(command).into()))
}

/// The buffer for the minibuffer at `depth`; the one at zero is shown while none is in use.
pub(crate) fn buffer_at(depth: usize) -> Gc<Buffer> {
    let name = Text::from(format!(" *Minibuf-{depth}*"));
    lifecycle::find(&name).unwrap_or_else(|| lifecycle::create(&name))
}

/// Read a string in the minibuffer, after PROMPT.
/// INITIAL-CONTENTS is text to start with, or (TEXT . POSITION). KEYMAP replaces `minibuffer-local-map'. READ makes
/// the result the Lisp object that the text spells. HIST is the history variable, or t for none. DEFAULT-VALUE is
/// offered by the history commands, and is what READ reads if the text is empty.
#[primitive]
fn read_from_minibuffer(
    prompt: &Str,
    initial_contents: OrNil,
    keymap: Option<Value>,
    read: Flag,
    hist: OrNil,
    default_value: OrNil,
    _inherit_input_method: Flag,
) -> Result<Value> {
    let history =
        if hist.is_cons() { hist.car() } else { hist.clone() }.non_nil().unwrap_or_else(|| sym!("minibuffer-history"));
    let prompt = prompt.text().clone();
    reading_count().update(|count| count + 1);
    crate::input::check_interaction()?;
    let text = match NONINTERACTIVE.is_true() && EXECUTING_KBD_MACRO.get().is_nil() {
        true => read_standard_input(&prompt)?,
        false => SAVE_CURRENT_BUFFER.around(|| {
            HISTORY_VARIABLE.bind(&history)?;
            HISTORY_POSITION.bind(hist.cdr().as_fixnum().unwrap_or(0))?;
            MINIBUFFER_DEFAULT.bind(default_value)?;
            SCROLL_WINDOW.bind(window::selected_window())?;
            for name in ["current-prefix-arg", "this-command", "real-this-command", "overriding-local-map"].map(intern)
            {
                bind(&name, name.value_or_nil())?;
            }
            edit_text(prompt, initial_contents, &keymap.unwrap_or_else(|| MINIBUFFER_LOCAL_MAP.get()))
        })?,
    };
    let default = if default_value.is_cons() { default_value.car() } else { default_value.clone() };
    let meant =
        Some(default).filter(|default| text.is_empty() && default.is_string()).unwrap_or_else(|| text.clone().into());
    if history != T
        && HISTORY_ADD_NEW_INPUT.is_true()
        && meant.as_string().is_some_and(|meant| !meant.text().is_empty())
    {
        history.to::<&Symbol>()?.set(history.to::<&Symbol>()?.value_or_nil())?;
        call!("add-to-history", history, &meant)?;
    }
    if read { read_whole(meant.to()?) } else { Ok(text.into()) }
}

fn read_whole(text: &Str) -> Result<Value> {
    let result = tenon_lisp::reader::read_from_string(text, &NIL, &NIL)?;
    let is_all = text.text().chars().skip(result.cdr().to()?).all(|c| matches!(c, 0x09 | 0x0A | 0x20));
    if is_all { Ok(result.car()) } else { bail!("Trailing garbage following expression") }
}

fn read_standard_input(prompt: &Text) -> Result<Text> {
    echo::print(prompt)?;
    echo::finish_output();
    let mut line = Vec::new();
    if !std::io::stdin().lock().read_until(b'\n', &mut line).is_ok_and(|count| count > 0) {
        return Err(signal!("end-of-file", "Error reading from stdin"));
    }
    Ok(Text::from_external(line.strip_suffix(b"\n").unwrap_or(&line)))
}

fn edit_text(prompt: Text, initial: &Value, keymap: &Value) -> Result<Text> {
    if minibuffer_depth() > 0 && !ENABLE_RECURSIVE_MINIBUFFERS.is_true() {
        return Err(signal!("user-error", "Command attempted to use minibuffer while in minibuffer"));
    }
    let (minibuffer, directory) = (buffer_at(minibuffer_depth() + 1), DEFAULT_DIRECTORY.get());
    let layout = RESTORE_WINDOWS.is_true().then(|| window::current_window_configuration(&NIL)).transpose()?;
    levels().borrow_mut().push(Level {
        buffer: minibuffer.clone(),
        prompt: prompt.clone(),
        caller: window::selected_window(),
    });
    let edit = || {
        window::show_in_minibuffer_window(&minibuffer, &window::frame::minibuffer_window(&NIL));
        tenon_buffer::local_variables::kill_all_local_variables(false)?;
        if symbol!("minibuffer-mode").function().is_true() {
            call!("minibuffer-mode")?;
        }
        symbol!("truncate-lines").set(NIL)?;
        DEFAULT_DIRECTORY.set(directory);
        active::use_local_map(Some(keymap))?;
        fill(&minibuffer, prompt, initial)?;
        echo::clear();
        run_hook(&MINIBUFFER_SETUP_HOOK.symbol())?;
        command::recursive_edit()?;
        let contents = if ALLOW_PROPERTIES.is_true() { minibuffer_contents } else { minibuffer_contents_no_properties };
        buffer::with_current(&minibuffer, || Ok(contents()))
    };
    control::unwind_protect(edit, || {
        let hook_outcome = buffer::with_current(&minibuffer, || run_hook(&MINIBUFFER_EXIT_HOOK.symbol()));
        let left = levels().borrow_mut().pop().map_or_else(window::selected_window, |level| level.caller);
        window::show_in_minibuffer_window(&buffer_at(minibuffer_depth()), &left);
        window::frame::set_minibuffer_rows(1);
        layout.map_or(Ok(true), |layout| window::set_window_configuration(&layout, false, false)).and(hook_outcome)
    })
}

fn fill(minibuffer: &Gc<Buffer>, mut prompt: Text, initial: &Value) -> Result<()> {
    let boundary = list![sym!("front-sticky"), T, sym!("rear-nonsticky"), T, sym!("field"), T];
    let properties = with_properties(&boundary, &PROMPT_PROPERTIES.get()).unwrap_or(boundary);
    prompt.properties.update(0..prompt.len(), |own| with_properties(own, &properties));
    let start = prompt.len() + 1;
    if let Some(text) = if initial.is_cons() { initial.car() } else { initial.clone() }.to::<Option<&Str>>()? {
        prompt.push_text(&text.text());
    }
    BUFFER_READ_ONLY.set(NIL);
    minibuffer.restrict(minibuffer.whole());
    tenon_buffer::overlay::delete_all_overlays(Some(minibuffer));
    with_bindings(|| {
        [&INHIBIT_READ_ONLY, &INHIBIT_MODIFICATION_HOOKS].into_iter().try_for_each(|variable| variable.bind(T))?;
        edit::replace(minibuffer.whole(), &prompt, Insertion::default())
    })?;
    minibuffer.goto(initial.cdr().as_natural().map_or(minibuffer.end(), |position| start + position.saturating_sub(1)));
    BUFFER_UNDO_LIST.set(NIL);
    Ok(())
}

/// Finish reading in the minibuffer.
#[primitive(interactive = "")]
fn exit_minibuffer() -> Result<()> {
    if minibuffer_depth() == 0 { bail!("Not in a minibuffer") } else { Err(control::throw_to(sym!("exit"), NIL)) }
}

/// Return how many readings in the minibuffer are in progress.
#[primitive]
pub fn minibuffer_depth() -> usize {
    levels().borrow().len()
}

/// Return t if BUFFER, by default the current one, is a minibuffer; with LIVE, one that is in use.
#[primitive]
pub fn minibufferp(buffer: OrNil, live: Flag) -> Result<bool> {
    let Some(buffer) = (if buffer.is_nil() { Some(current()) } else { lifecycle::get_buffer(buffer)? }) else {
        return Ok(false);
    };
    let is_in_use = levels().borrow().iter().any(|level| level.buffer == buffer);
    Ok(is_in_use
        || (!live && buffer.name.get().as_string().is_some_and(|name| name.text().bytes().starts_with(b" *Minibuf-"))))
}

/// Return the prompt of the minibuffer in use, or nil.
#[primitive]
fn minibuffer_prompt() -> Option<Text> {
    levels().borrow().last().map(|level| level.prompt.clone())
}

/// Return the window that was selected before the minibuffer in use, or nil.
#[primitive]
pub fn minibuffer_selected_window() -> Option<Gc<Window>> {
    levels().borrow().last().map(|level| level.caller.clone()).filter(|window| window.is_live())
}

/// Return the position after the prompt, or the start of a buffer that is not a minibuffer in use.
#[primitive]
pub fn minibuffer_prompt_end() -> usize {
    let buffer = current();
    buffer.clip(levels().borrow().iter().find(|level| level.buffer == buffer).map_or(1, |level| level.prompt.len() + 1))
}

/// Return the text after the prompt.
#[primitive]
fn minibuffer_contents() -> Text {
    current().text(minibuffer_prompt_end()..current().end())
}

/// Return the characters after the prompt.
#[primitive]
fn minibuffer_contents_no_properties() -> Text {
    minibuffer_contents().without_properties()
}

/// Delete the text after the prompt.
#[primitive]
fn delete_minibuffer_contents() -> Result<()> {
    edit::delete(minibuffer_prompt_end()..current().end())
}
