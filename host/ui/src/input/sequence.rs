//! Reading a whole key sequence, with its translations.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use tenon_lisp::prelude::*;

use super::escape_sequence::{self, Decoded};
use super::{Input, Origin, UNREAD_COMMAND_EVENTS, keyboard};
use crate::event_loop::Waiting;
use crate::keys::event::{self, ESCAPE, Keys};
use crate::keys::keymap::{self, Defaults, keymapp, make_sparse_keymap};
use crate::keys::{active, notation};
use crate::{echo, terminal};

/// How long to wait for more when what has come is already a command, such as the last of ESC ESC ESC.
const AMBIGUITY_WAIT: Duration = Duration::from_millis(50);

variables! {
    /// A keymap from what the terminal sends to keys. It comes before the sequences that Tenon knows by itself.
    static INPUT_DECODE_MAP: Global("input-decode-map") = make_sparse_keymap(&NIL);
    /// A keymap of translations for keys that have no binding.
    static FUNCTION_KEY_MAP: Global("function-key-map") = make_sparse_keymap(&NIL);
    /// Like `function-key-map', which it inherits from.
    static LOCAL_FUNCTION_KEY_MAP: Global("local-function-key-map") = make_sparse_keymap(&NIL);
    /// A keymap of translations that apply whether or not a key has a binding.
    static KEY_TRANSLATION_MAP: Global("key-translation-map") = make_sparse_keymap(&NIL);
    /// Non-nil if the keys of this command had no binding until the shift key was taken off.
    pub static SHIFT_TRANSLATED: Global("this-command-keys-shift-translated") = NIL;
    /// Seconds to wait before showing an unfinished key sequence; zero means never.
    static ECHO_KEYSTROKES: Global("echo-keystrokes") = 1;
}

per_thread! {
    /// The keys that the current command has been given, with its prefix argument, and where its own start.
    fn command_keys() -> RefCell<(Vec<Value>, usize)> = RefCell::new((Vec::new(), 0));
}

pub(super) fn initialize() -> Result<()> {
    let fallbacks = [
        ("<tab>", "TAB"),
        ("<return>", "RET"),
        ("<linefeed>", "LFD"),
        ("<escape>", "ESC"),
        ("<backspace>", "DEL"),
        ("<delete>", "<deletechar>"),
        ("S-<tab>", "<backtab>"),
        ("C-@", "C-SPC"),
    ];
    for (key, meaning) in fallbacks {
        keymap::bind(&FUNCTION_KEY_MAP.get(), key, notation::parse(meaning)?.into_vector())?;
    }
    call!("set-keymap-parent", LOCAL_FUNCTION_KEY_MAP.get(), FUNCTION_KEY_MAP.get()).map(drop)
}

/// The character that a function key such as `return` stands for, or else the event itself.
pub(super) fn as_character(event: Value) -> Result<Value> {
    let meaning =
        if event.is_symbol() { keymap::lookup_event(&FUNCTION_KEY_MAP.get(), &event, Defaults::Ignore)? } else { NIL };
    Ok(meaning.as_slots().and_then(|keys| keys.values().next()).filter(Value::is_integer).unwrap_or(event))
}

pub struct Sequence {
    pub keys: Vec<Value>,
    /// Nil if the keys are undefined.
    pub binding: Value,
}

struct Reader {
    map: Value,
    keys: Vec<Value>,
    prompt: Value,
}

impl Reader {
    fn binding_of(&self, keys: &[Value]) -> Result<Value> {
        active::binding_in(&self.map, keys, Defaults::Accept)
    }

    /// The next raw event, showing the keys so far if it is slow to come.
    fn next(&self) -> Result<Input> {
        let shown = &[&command_keys().borrow().0[..], &self.keys].concat();
        let delay = ECHO_KEYSTROKES
            .get()
            .to::<f64>()
            .ok()
            .filter(|&delay| delay > 0.0 && !shown.is_empty() && terminal::is_active());
        match super::next(Waiting::ForInput, delay.and_then(crate::event_loop::deadline_after))? {
            Input::TimedOut => {
                let prompt =
                    format!("{}{}-", self.prompt.to::<String>().unwrap_or_default(), notation::describe(shown)?);
                echo::with_prompt(Some(&Str::from_text(prompt.into())), || super::next(Waiting::ForInput, None))
            }
            input => Ok(input),
        }
    }

    /// What the translation `meaning` stands for: it is a key sequence, or a function that gives one.
    fn translation(&self, meaning: Value) -> Result<Option<Vec<Value>>> {
        let keys = if tenon_lisp::eval::is_function(&meaning) { call!(&meaning, &self.prompt)? } else { meaning };
        Ok(keys.to::<Keys>().ok().map(|keys| keys.0))
    }

    /// The keys that the terminal's input stands for, starting with `first`, which may be none.
    fn decode(&self, first: Value) -> Result<Vec<Value>> {
        let mut raw = vec![first];
        loop {
            let custom = active::binding_in(&INPUT_DECODE_MAP.get(), &raw, Defaults::Ignore)?;
            let is_prefix = keymapp(&custom);
            if let Some(keys) = self.translation(custom)? {
                return Ok(keys);
            }
            let rest: Vec<Char> = raw[1..].iter().filter_map(Value::as_char).collect();
            let text: String = rest.iter().map(|&c| char::from_u32(c).unwrap_or_default()).collect();
            match if raw[0].as_char() == Some(ESCAPE) { escape_sequence::decode(&text) } else { Decoded::NotASequence }
            {
                _ if is_prefix => {}
                Decoded::Incomplete => {}
                Decoded::Key(name, bits) => return Ok(vec![event::modified(&intern(name), bits)]),
                Decoded::Char(code, bits) => return Ok(vec![event::modified(&code.into(), bits)]),
                Decoded::Unknown => return Ok(Vec::new()),
                Decoded::NotASequence => break keyboard::put_back(&rest),
            }
            let binding = self.binding_of(&[&self.keys[..], &raw].concat())?;
            let deadline = (binding.is_true() && !keymapp(&binding)).then(|| Instant::now() + AMBIGUITY_WAIT);
            match super::next(if raw.len() == 1 { Waiting::ForInput } else { Waiting::WithinKey }, deadline)? {
                Input::Event(event, Origin::Keyboard) => raw.push(event),
                Input::Event(event, Origin::Replayed) => break UNREAD_COMMAND_EVENTS.push(event),
                Input::TimedOut | Input::MacroEnded => break keyboard::put_back(&rest),
            }
        }
        Ok(raw[..1].to_vec())
    }

    /// Replaces the longest tail of the keys, from `start` on, that `map` translates.
    /// Gives whether some tail is only the beginning of a translation.
    fn translate(&mut self, map: &Value, start: &mut usize) -> Result<bool> {
        for from in *start..self.keys.len() {
            let meaning = active::binding_in(map, &self.keys[from..], Defaults::Ignore)?;
            if keymapp(&meaning) {
                return Ok(true);
            }
            if let Some(keys) = self.translation(meaning)? {
                self.keys.splice(from.., keys);
                *start = self.keys.len();
                break;
            }
        }
        Ok(false)
    }

    fn read(mut self) -> Result<Option<Sequence>> {
        let (mut fallback_start, mut translation_start) = (0, 0);
        SHIFT_TRANSLATED.set(NIL);
        loop {
            let buffer = tenon_buffer::current();
            match self.next()? {
                Input::Event(event, Origin::Keyboard) => self.keys.extend(self.decode(event)?),
                Input::Event(event, Origin::Replayed) => self.keys.push(event),
                Input::TimedOut | Input::MacroEnded => return Ok(None),
            }
            if self.keys.len() == 1 && buffer != tenon_buffer::current() {
                self.map = active::combined(&NIL)?;
            }
            let may_fall_back = self.binding_of(&self.keys)?.is_nil()
                && self.translate(&LOCAL_FUNCTION_KEY_MAP.get(), &mut fallback_start)?;
            let may_translate = self.translate(&KEY_TRANSLATION_MAP.get(), &mut translation_start)?;
            let mut binding = self.binding_of(&self.keys)?;
            if binding.is_nil() && (may_fall_back || may_translate) {
                continue;
            }
            if let Some((last, earlier)) = self.keys.split_last().filter(|_| binding.is_nil())
                && let Some(unshifted) = event::unshifted(last).map(|last| [earlier, &[last]].concat())
                && let Some(found) = self.binding_of(&unshifted)?.non_nil()
            {
                (self.keys, binding) = (unshifted, found);
                SHIFT_TRANSLATED.set(T);
            }
            if !keymapp(&binding) {
                return Ok(Some(Sequence { keys: self.keys, binding }));
            }
        }
    }
}

/// Reads keys until they are complete in the keymaps in force. Gives `None` if a keyboard macro ends first.
pub fn read(prompt: Option<&Str>) -> Result<Option<Sequence>> {
    let reader = Reader { map: active::combined(&NIL)?, keys: Vec::new(), prompt: prompt.into() };
    echo::with_prompt(prompt, || reader.read())
}

/// Notes the keys of the command about to run, after any that made its prefix argument.
pub fn note_command_keys(keys: &[Value]) {
    let (all, start) = &mut *command_keys().borrow_mut();
    *start = all.len();
    all.extend_from_slice(keys);
}

pub fn forget_command_keys() {
    command_keys().take();
}

/// Read a complete key sequence, after showing PROMPT, and return it as a vector.
#[primitive]
pub fn read_key_sequence_vector(prompt: Nullable<&Str>, _options: &[Value]) -> Result<Value> {
    Ok(Keys(read(prompt)?.map(|sequence| sequence.keys).unwrap_or_default()).into_vector())
}

/// Like `read-key-sequence-vector', but return a string if the keys can be one.
#[primitive]
pub fn read_key_sequence(prompt: Nullable<&Str>, options: &[Value]) -> Result<Value> {
    Ok(read_key_sequence_vector(prompt, options)?.to::<Keys>()?.into_compact())
}

/// Read one key, after showing PROMPT, and return it. Unlike `read-event', this decodes function keys.
#[primitive]
fn read_key(prompt: Option<&Str>, _disable_fallbacks: Flag) -> Result<Value> {
    let reader =
        Reader { map: list![sym!("keymap"), cons(T, sym!("ignore"))], keys: Vec::new(), prompt: prompt.into() };
    let key = echo::with_prompt(prompt, || reader.read())?.and_then(|sequence| sequence.keys.into_iter().next());
    as_character(key.ok_or_else(|| Error::message("The keyboard macro ended while a key was wanted"))?)
}

/// Return the keys of the current command, with those of its prefix argument, as a vector.
#[primitive]
fn this_command_keys_vector() -> Value {
    Keys(command_keys().borrow().0.clone()).into_vector()
}

/// Like `this-command-keys-vector', but return a string if the keys can be one.
#[primitive]
fn this_command_keys() -> Value {
    Keys(command_keys().borrow().0.clone()).into_compact()
}

/// Return the keys of the current command, without those of its prefix argument, as a vector.
#[primitive]
pub fn this_single_command_keys() -> Value {
    let (all, start) = &*command_keys().borrow();
    Keys(all[*start..].to_vec()).into_vector()
}
