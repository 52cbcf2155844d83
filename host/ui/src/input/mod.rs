//! Reading events: from those put back, from a keyboard macro, or from the keyboard.

mod decoder;
mod escape_sequence;
pub mod keyboard;
pub mod mouse;
pub mod record;
pub mod sequence;

use std::time::Instant;

use tenon_lisp::interrupt::{INHIBIT_QUIT, QUIT_FLAG};
use tenon_lisp::prelude::*;
use tenon_lisp::text::character::modifier;

use self::keyboard::Typed;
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
    /// Non-nil makes asking the user signal `inhibited-interaction'.
    static INHIBIT_INTERACTION: Global("inhibit-interaction") = NIL;
    /// The last event read.
    static LAST_INPUT_EVENT: Global("last-input-event") = NIL;
    /// A char-table or string that gives the character to take each typed one as, or nil.
    static KEYBOARD_TRANSLATE_TABLE: Global("keyboard-translate-table") = NIL;
    /// The character that stands for Meta before another in keymaps. Only ESC is supported.
    static META_PREFIX_CHAR: Constant("meta-prefix-char") = event::ESCAPE;
}

pub(crate) fn check_interaction() -> Result<()> {
    if INHIBIT_INTERACTION.is_true() { Err(signal!("inhibited-interaction")) } else { Ok(()) }
}

pub(crate) fn initialize() -> Result<()> {
    tenon_lisp::error::define_condition("inhibited-interaction", "error", "User interaction while inhibited");
    sequence::initialize()
}

/// Where an event came from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// It is as the terminal sent it, and may be part of an escape sequence.
    Keyboard,
    /// The terminal has said which key it is.
    Reported,
    /// It was put back, or is a keyboard macro's.
    Replayed,
    /// An input method has made it.
    Converted,
}

/// Notes that `event` has been read, once it is known not to be the start of another.
fn accept(event: &Value, origin: Origin) {
    LAST_INPUT_EVENT.set(event);
    if matches!(origin, Origin::Keyboard | Origin::Reported) {
        record::note_event(event);
    }
}

fn translated(event: Value) -> Value {
    let table = KEYBOARD_TRANSLATE_TABLE.get();
    let meaning =
        (table.is_true() && event.as_char().is_some()).then(|| tenon_lisp::primitives::sequence::aref(&table, &event));
    meaning.and_then(Result::ok).and_then(Value::non_nil).unwrap_or(event)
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
    Ok(loop {
        if let Some(unread) = UNREAD_COMMAND_EVENTS.get().as_cons() {
            UNREAD_COMMAND_EVENTS.set(unread.cdr());
            let tags =
                [(T, Origin::Replayed), (sym!("no-record"), Origin::Replayed), (sym!("converted"), Origin::Converted)];
            break match tags.into_iter().find(|(tag, _)| unread.car().starts_with(tag)) {
                Some((_, origin)) => Input::Event(unread.car().cdr(), origin),
                None => Input::Event(unread.car(), Origin::Replayed),
            };
        }
        if let Some(keys) = EXECUTING_KBD_MACRO.get().non_nil() {
            break next_of_macro(&keys).map_or(Input::MacroEnded, |event| Input::Event(event, Origin::Replayed));
        }
        if QUIT_FLAG.get() == T {
            QUIT_FLAG.set(NIL);
            break Input::Event(QUIT.into(), Origin::Replayed);
        }
        if let Some(typed) = keyboard::next() {
            event_loop::note_key_taken();
            break match typed {
                Typed::Raw(c) => Input::Event(translated(c.into()), Origin::Keyboard),
                Typed::Reported(c, bits) => {
                    Input::Event(translated(event::modified(&c.into(), bits)), Origin::Reported)
                }
            };
        }
        if !terminal::is_active() && deadline.is_none() {
            return Err(signal!("end-of-file", "There is no keyboard to read in batch mode"));
        }
        let has_event = || UNREAD_COMMAND_EVENTS.get().is_cons() || QUIT_FLAG.get() == T;
        if !INHIBIT_QUIT.while_bound(T, || event_loop::wait(manner, deadline, has_event))? {
            break Input::TimedOut;
        }
    })
}

/// Read one event and return it, after showing PROMPT. With SECONDS, return nil if none comes in that time.
/// A function key, a mouse event or a paste is one event, though the terminal sends several characters for it.
#[primitive]
pub fn read_event(prompt: Option<&Str>, _inherit_input_method: Flag, seconds: Option<f64>) -> Result<Value> {
    check_interaction()?;
    let deadline = seconds.and_then(event_loop::deadline_after);
    let read = || loop {
        let (mut events, origin) = match next(Waiting::ForInput, deadline)? {
            Input::Event(event, Origin::Keyboard) if event::code(&event) == Some(event::ESCAPE) => {
                (decoder::decode(event, &NIL, |_| Ok(true))?, Origin::Keyboard)
            }
            Input::Event(event, origin) => (vec![event], origin),
            Input::TimedOut => return Ok(NIL),
            Input::MacroEnded => return Ok((-1).into()),
        };
        events.iter().for_each(|event| accept(event, origin));
        events.drain(events.len().min(1)..).rev().for_each(|later| UNREAD_COMMAND_EVENTS.push(later));
        let Some(event) = events.pop() else { continue };
        let is_typed = matches!(origin, Origin::Keyboard | Origin::Reported);
        return if is_typed && event::code(&event) == Some(QUIT) && !INHIBIT_QUIT.is_true() {
            Err(signal!("quit"))
        } else {
            Ok(event)
        };
    };
    echo::with_prompt(prompt, read)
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
