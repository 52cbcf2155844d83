//! Reading events: from those put back, from a keyboard macro, or from the keyboard.

mod escape_sequence;
pub mod keyboard;
pub mod sequence;

use std::time::Instant;

use tenon_lisp::interrupt::{INHIBIT_QUIT, QUIT_FLAG};
use tenon_lisp::prelude::*;
use tenon_lisp::text::character::modifier;

use crate::event_loop::{self, Waiting};
use crate::keys::event::{self, QUIT};
use crate::{echo, terminal};

variables! {
    /// Events to read before any new ones.
    pub static UNREAD_COMMAND_EVENTS: Global("unread-command-events") = NIL;
    /// The keyboard macro that is running, or nil.
    pub static EXECUTING_KBD_MACRO: Global("executing-kbd-macro") = NIL;
    /// The index of the next event of `executing-kbd-macro'.
    pub static MACRO_INDEX: Global("executing-kbd-macro-index") = 0;
    /// The last event read.
    static LAST_INPUT_EVENT: Global("last-input-event") = NIL;
}

pub(crate) fn initialize() -> Result<()> {
    sequence::initialize()
}

/// Where an event came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// It is as the terminal sent it, and may be part of an escape sequence.
    Keyboard,
    Replayed,
}

pub enum Input {
    Event(Value, Origin),
    TimedOut,
    /// The keyboard macro has no more events.
    MacroEnded,
}

pub fn has_queued_events() -> bool {
    UNREAD_COMMAND_EVENTS.is_true() || EXECUTING_KBD_MACRO.is_true()
}

fn next_of_macro(keys: &Value) -> Option<Value> {
    let index = MACRO_INDEX.get().as_natural()?;
    let event = tenon_lisp::primitives::sequence::aref(keys, &index.into()).ok()?;
    MACRO_INDEX.set(index + 1);
    let is_meta =
        |&code: &u32| (0x80..0x100).contains(&code) && keys.as_string().is_some_and(|keys| !keys.text().is_multibyte());
    Some(event::code(&event).filter(is_meta).map_or(event, |code| (code & 0x7F | modifier::META).into()))
}

/// The next event. `C-g` is one like any other.
pub fn next(manner: Waiting, deadline: Option<Instant>) -> Result<Input> {
    let input = loop {
        if let Some(unread) = UNREAD_COMMAND_EVENTS.get().as_cons() {
            UNREAD_COMMAND_EVENTS.set(unread.cdr());
            let is_tagged = unread.car().starts_with(&T) || unread.car().starts_with(&sym!("no-record"));
            break Input::Event(if is_tagged { unread.car().cdr() } else { unread.car() }, Origin::Replayed);
        }
        if let Some(keys) = EXECUTING_KBD_MACRO.get().non_nil() {
            break next_of_macro(&keys).map_or(Input::MacroEnded, |event| Input::Event(event, Origin::Replayed));
        }
        if QUIT_FLAG.get() == T {
            QUIT_FLAG.set(NIL);
            break Input::Event(QUIT.into(), Origin::Replayed);
        }
        if let Some(c) = keyboard::next() {
            event_loop::note_key_taken();
            break Input::Event(c.into(), Origin::Keyboard);
        }
        if !terminal::is_active() && deadline.is_none() {
            return Err(signal!("end-of-file", "There is no keyboard to read in batch mode"));
        }
        let has_event = || UNREAD_COMMAND_EVENTS.get().is_cons() || QUIT_FLAG.get() == T;
        if !INHIBIT_QUIT.while_bound(T, || event_loop::wait(manner, deadline, has_event))? {
            break Input::TimedOut;
        }
    };
    if let Input::Event(event, _) = &input {
        LAST_INPUT_EVENT.set(event);
    }
    Ok(input)
}

/// Read one event and return it, after showing PROMPT. With SECONDS, return nil if none comes in that time.
/// The keys that a terminal sends as several characters come one character at a time; `read-key' joins them.
#[primitive]
pub fn read_event(prompt: Option<&Str>, _inherit_input_method: Flag, seconds: Option<f64>) -> Result<Value> {
    let input = echo::with_prompt(prompt, || next(Waiting::ForInput, seconds.and_then(event_loop::deadline_after)))?;
    match input {
        Input::Event(event, Origin::Keyboard) if event::code(&event) == Some(QUIT) && !INHIBIT_QUIT.is_true() => {
            Err(signal!("quit"))
        }
        Input::Event(event, _) => Ok(event),
        Input::TimedOut => Ok(NIL),
        Input::MacroEnded => Ok((-1).into()),
    }
}

/// Like `read-event', but signal an error if the event is not a character.
#[primitive]
pub fn read_char(prompt: Option<&Str>, inherit_input_method: Flag, seconds: Option<f64>) -> Result<Value> {
    let event = sequence::as_character(read_event(prompt, inherit_input_method, seconds)?)?;
    if event.is_nil() || event.is_integer() {
        return Ok(event);
    }
    UNREAD_COMMAND_EVENTS.push(event);
    bail!("Non-character input-event")
}

/// Like `read-event', but pass over events that are not characters.
#[primitive]
fn read_char_exclusive(prompt: Option<&Str>, inherit_input_method: Flag, seconds: Option<f64>) -> Result<Value> {
    loop {
        let event = sequence::as_character(read_event(prompt, inherit_input_method, seconds)?)?;
        if event.is_nil() || event.is_integer() {
            return Ok(event);
        }
    }
}

/// Throw away the keys that have been typed but not read.
#[primitive]
pub fn discard_input() {
    UNREAD_COMMAND_EVENTS.set(NIL);
    keyboard::discard();
}
