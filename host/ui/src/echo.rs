//! Messages: in the echo area and `*Messages*`, or in batch mode on the standard streams.

use std::cell::{Cell, RefCell};
use std::io::{self, Write};

use tenon_buffer::edit::{
    self, BUFFER_READ_ONLY, DEACTIVATE_MARK, INHIBIT_MODIFICATION_HOOKS, INHIBIT_READ_ONLY, Insertion,
};
use tenon_buffer::{buffer, lifecycle};
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::format::format_message;

use crate::input::EXECUTING_KBD_MACRO;
use crate::session::NONINTERACTIVE;
use crate::terminal;

/// How much of standard output is collected before it is written.
const OUTPUT_BYTES: usize = 1 << 14;

variables! {
    /// How many lines *Messages* keeps: t for all, and nil to log nothing.
    static MESSAGE_LOG_MAX: Global("message-log-max") = 1000;
    /// Non-nil keeps messages from being shown. They are still logged.
    static INHIBIT_MESSAGE: Global("inhibit-message") = NIL;
    /// If non-nil, a function called instead of ringing the bell.
    static RING_BELL_FUNCTION: Global("ring-bell-function") = NIL;
    /// Non-nil makes the bell a flash of the screen.
    static VISIBLE_BELL: Global("visible-bell") = NIL;
    /// If non-nil, a function of each message. It returns a string to show instead, nil to show the message, or
    /// anything else if it has dealt with it.
    static SET_MESSAGE_FUNCTION: Global("set-message-function") = NIL;
    /// If non-nil, a function called when a message is to go. It keeps the message by returning `dont-clear-message'.
    static CLEAR_MESSAGE_FUNCTION: Global("clear-message-function") = NIL;
    /// Non-nil puts the cursor after the message in the echo area.
    pub(crate) static CURSOR_IN_ECHO_AREA: Global("cursor-in-echo-area") = NIL;
    /// Hook run when a key takes a message away.
    static ECHO_AREA_CLEAR_HOOK: Global("echo-area-clear-hook") = NIL;
}

/// Why the echo area shows what it does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Message,
    /// Output of `princ` and the like, which more output adds to.
    Printing,
    /// A question, after which the cursor waits.
    Prompt,
}

struct State {
    shown: RefCell<Option<(Text, Purpose)>>,
    output: RefCell<Vec<u8>>,
    /// Whether standard output has been written since the last message, which must then start a new line.
    has_printed: Cell<bool>,
}

per_thread! {
    fn state() -> State = State { shown: RefCell::new(None), output: RefCell::new(Vec::new()), has_printed: Cell::new(false) };
}

pub(crate) fn shown() -> Option<(Text, Purpose)> {
    state().shown.borrow().clone()
}

pub(crate) fn clear() {
    state().shown.take();
}

/// What the function in `variable`, if there is one, returns; nil if it fails.
fn consult(variable: &tenon_lisp::symbol::Variable, arguments: &[Value]) -> Result<Value> {
    let Some(function) = variable.get().non_nil() else { return Ok(NIL) };
    let call = || tenon_lisp::eval::control::attempt(sym!("error"), || funcall(&function, arguments));
    Ok(variable.while_bound(NIL, call)?.unwrap_or(NIL))
}

/// Takes the message away, as a key has come.
pub(crate) fn dismiss() -> Result<()> {
    if consult(&CLEAR_MESSAGE_FUNCTION, &[])? != sym!("dont-clear-message") && state().shown.take().is_some() {
        crate::command::run_safely(&ECHO_AREA_CLEAR_HOOK)?;
    }
    Ok(())
}

/// Shows `prompt`, if there is one, while `read` waits for the answer.
pub(crate) fn with_prompt<V>(prompt: Option<&Str>, read: impl FnOnce() -> Result<V>) -> Result<V> {
    let Some(prompt) = prompt else { return read() };
    state().shown.replace(Some((prompt.text().clone(), Purpose::Prompt)));
    let answer = read();
    clear();
    answer
}

/// Writes out what is waiting for standard output. If nobody reads it any more, the editor ends quietly.
pub fn finish_output() {
    let bytes = state().output.take();
    if io::stdout()
        .write_all(&bytes)
        .and_then(|()| io::stdout().flush())
        .is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
    {
        std::process::exit(128 + libc::SIGPIPE);
    }
}

/// Where printing to `t` goes.
pub(crate) fn print(text: &Text) -> Result<()> {
    if NONINTERACTIVE.is_true() {
        state().has_printed.set(true);
        state().output.borrow_mut().extend_from_slice(&text.to_external());
        if state().output.borrow().len() > OUTPUT_BYTES {
            finish_output();
        }
        return Ok(());
    }
    let mut whole = state()
        .shown
        .take()
        .filter(|(_, purpose)| *purpose == Purpose::Printing)
        .map(|(text, _)| text)
        .unwrap_or_default();
    whole.push_text(text);
    state().shown.replace(Some((whole, Purpose::Printing)));
    Ok(())
}

/// Shows and logs `text`.
pub fn show(text: Text) -> Result<()> {
    if !text.is_empty() {
        log(&text)?;
    }
    if INHIBIT_MESSAGE.is_true() {
        return Ok(());
    }
    if NONINTERACTIVE.is_true() {
        finish_output();
        let start: &[u8] = if state().has_printed.take() { b"\n" } else { b"" };
        io::stderr().write_all(&[start, &text.to_external(), b"\n"].concat()).ok();
    } else {
        let verdict = if text.is_empty() { NIL } else { consult(&SET_MESSAGE_FUNCTION, &[text.clone().into()])? };
        let text = match verdict.as_string() {
            Some(other) => other.text().clone(),
            None if verdict.is_true() => return Ok(()),
            None => text,
        };
        state().shown.replace((!text.is_empty()).then_some((text, Purpose::Message)));
        crate::display::update_echo_area();
    }
    Ok(())
}

pub(crate) fn log(text: &Text) -> Result<()> {
    let Some(limit) = MESSAGE_LOG_MAX.get().non_nil() else { return Ok(()) };
    let messages = messages_buffer()?;
    buffer::with_current(&messages, || {
        [&INHIBIT_READ_ONLY, &INHIBIT_MODIFICATION_HOOKS].into_iter().try_for_each(|variable| variable.bind(T))?;
        DEACTIVATE_MARK.bind(NIL)?;
        messages.restrict(messages.whole());
        let mut line: Text =
            text.wide_chars().map(|c| if c > 0x10_FFFF && c < 0x3F_FF80 { 0xFFFD } else { c }).collect();
        line.push_str("\n");
        edit::replace(messages.end()..messages.end(), &line, Insertion { inherits: false, is_before_markers: true })?;
        edit::delete(1..limit.as_fixnum().map_or(1, |lines| messages.lines_from(messages.end(), -lines.max(0)).0))
    })
}

/// Return the *Messages* buffer, making it if there is none.
#[primitive]
fn messages_buffer() -> Result<Gc<tenon_buffer::Buffer>> {
    let name = Text::from("*Messages*");
    Ok(lifecycle::find(&name).unwrap_or_else(|| {
        let messages = lifecycle::create(&name);
        [&BUFFER_READ_ONLY, &tenon_buffer::undo::BUFFER_UNDO_LIST]
            .iter()
            .for_each(|variable| variable.set_in(&messages.locals, T));
        messages
    }))
}

/// Tells the user of an error that nothing handled.
pub fn report(error: &Error) -> Result<()> {
    ding(true)?;
    INHIBIT_MESSAGE.while_bound(NIL, || show(error.to_string().into()))
}

/// Show the text that `format-message' makes of FORMAT-STRING and ARGS, log it in *Messages*, and return it.
/// If FORMAT-STRING is nil, clear the echo area.
#[primitive]
fn message(format_string: Nullable<&Str>, args: &[Value]) -> Result<Option<Text>> {
    let text = format_string.map(|format| format_message(format, args)).transpose()?;
    show(text.clone().unwrap_or_default()).map(|()| text)
}

/// Return the message in the echo area, or nil.
#[primitive]
fn current_message() -> Option<Text> {
    shown().map(|(text, _)| text)
}

/// Ring the bell. Unless ARG is non-nil, that also ends any keyboard macro with an error.
#[primitive(alias = "beep")]
pub fn ding(arg: Flag) -> Result<()> {
    if !arg && EXECUTING_KBD_MACRO.is_true() && !NONINTERACTIVE.is_true() {
        return Err(signal!("user-error", "Keyboard macro terminated by a command ringing the bell"));
    }
    match RING_BELL_FUNCTION.get().non_nil() {
        Some(function) => RING_BELL_FUNCTION
            .while_bound(NIL, || tenon_lisp::eval::control::attempt(sym!("error"), || call!(&function)))
            .map(drop),
        None => {
            if VISIBLE_BELL.is_true() {
                terminal::flash()
            } else {
                terminal::write(b"\x07")
            };
            Ok(())
        }
    }
}

/// Write CHARACTER to standard error, and return it. This can be given as a stream to print to.
#[primitive]
fn external_debugging_output(character: Char) -> Char {
    io::stderr().write_all(&Text::from_iter([character]).to_external()).ok();
    character
}

/// Write STRING to the terminal as it is, or in batch mode to standard output.
#[primitive]
fn send_string_to_terminal(string: &Str, _terminal: OrNil) -> Result<()> {
    if NONINTERACTIVE.is_true() {
        print(&string.text())
    } else {
        terminal::write(&string.text().to_external());
        Ok(())
    }
}
