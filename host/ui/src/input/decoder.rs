//! Joining what the terminal sends into events.

use std::time::{Duration, Instant};

use tenon_lisp::prelude::*;

use super::escape_sequence::{self, Decoded};
use super::keyboard::{self, Typed};
use super::{Input, Origin, UNREAD_COMMAND_EVENTS, mouse};
use crate::event_loop::{self, Waiting};
use crate::keys::active;
use crate::keys::event::{self, ESCAPE, Keys};
use crate::keys::keymap::{Defaults, keymapp, make_sparse_keymap};

/// How long to wait for more when what has come is already a command, such as the last of ESC ESC ESC.
const AMBIGUITY_WAIT: Duration = Duration::from_millis(50);
/// A paste whose end does not come is taken as it is after this long.
const PASTE_WAIT: Duration = Duration::from_secs(2);
const PASTE_END: &str = "\x1b[201~";

variables! {
    /// A keymap from what the terminal sends to keys. It comes before the sequences that Tenon knows by itself.
    static INPUT_DECODE_MAP: Global("input-decode-map") = make_sparse_keymap(&NIL);
}

/// What the translation `meaning` stands for: it is a key sequence, or a function of `prompt` that gives one.
pub(super) fn translation(meaning: Value, prompt: &Value) -> Result<Option<Vec<Value>>> {
    let keys = if tenon_lisp::eval::is_function(&meaning) { call!(&meaning, prompt)? } else { meaning };
    Ok(keys.to::<Keys>().ok().map(|keys| keys.0))
}

/// The events, which may be none, that the terminal's input stands for, starting with `first`.
/// `is_command` says whether some raw characters would complete a command as they are.
pub(super) fn decode(
    first: Value,
    prompt: &Value,
    is_command: impl Fn(&[Value]) -> Result<bool>,
) -> Result<Vec<Value>> {
    let mut raw = vec![first];
    let rest = |raw: &[Value]| raw[1..].iter().filter_map(Value::as_char).collect::<Vec<_>>();
    loop {
        let custom = active::binding_in(&INPUT_DECODE_MAP.get(), &raw, Defaults::Ignore)?;
        let is_prefix = keymapp(&custom);
        if let Some(keys) = translation(custom, prompt)? {
            return Ok(keys);
        }
        let text: String = rest(&raw).into_iter().map(|c| char::from_u32(c).unwrap_or_default()).collect();
        match if raw[0].as_char() == Some(ESCAPE) { escape_sequence::decode(&text) } else { Decoded::NotASequence } {
            _ if is_prefix => {}
            Decoded::Incomplete => {}
            Decoded::Key(name, bits) => return Ok(vec![event::modified(&intern(name), bits)]),
            Decoded::Char(code, bits) => return Ok(vec![event::modified(&code.into(), bits)]),
            Decoded::Mouse(report) => return Ok(mouse::event(report)?.into_iter().collect()),
            Decoded::PasteStart => return Ok(vec![list![sym!("xterm-paste"), pasted_text()?]]),
            Decoded::Unknown | Decoded::ExtendedKeysOn => return Ok(Vec::new()),
            Decoded::NotASequence => break,
        }
        // A terminal sends a sequence all at once, so `M-[` and `M-O` do not wait for the next key.
        let is_ambiguous = text.len() == 1 && !is_prefix || is_command(&raw)?;
        let deadline = is_ambiguous.then(|| Instant::now() + AMBIGUITY_WAIT);
        match super::next(if raw.len() == 1 { Waiting::ForInput } else { Waiting::WithinKey }, deadline)? {
            Input::Event(event, Origin::Keyboard) => raw.push(event),
            Input::Event(event, Origin::Reported) if raw.len() == 1 => return Ok(vec![raw.remove(0), event]),
            Input::Event(event, _) => break UNREAD_COMMAND_EVENTS.push(event),
            Input::TimedOut | Input::MacroEnded => break,
        }
    }
    keyboard::put_back(&rest(&raw).into_iter().map(Typed::Raw).collect::<Vec<_>>());
    Ok(vec![named(&raw[0]).filter(|_| keyboard::is_extended()).unwrap_or_else(|| raw[0].clone())])
}

/// The key that sends `character` on a terminal that has other ways to report control keys.
fn named(character: &Value) -> Option<Value> {
    match character.as_char()? {
        0x09 => Some(sym!("tab")),
        0x0D => Some(sym!("return")),
        0x7F => Some(sym!("backspace")),
        _ => None,
    }
}

/// The rest of a bracketed paste, with each line end as a newline.
fn pasted_text() -> Result<Text> {
    let (mut chars, end): (Vec<Char>, Vec<Char>) = (Vec::new(), PASTE_END.chars().map(Char::from).collect());
    while !chars.ends_with(&end) {
        match keyboard::next() {
            Some(Typed::Raw(c) | Typed::Reported(c, _)) => chars.push(c),
            None if event_loop::wait(Waiting::WithinKey, Some(Instant::now() + PASTE_WAIT), || false)? => {}
            None => chars.extend(&end),
        }
    }
    chars.truncate(chars.len() - end.len());
    let mut previous = 0;
    chars.retain(|&c| (std::mem::replace(&mut previous, c), c) != (0x0D, 0x0A));
    Ok(chars.into_iter().map(|c| if c == 0x0D { 0x0A } else { c }).collect())
}
