//! Reading a whole key sequence, with its translations.

use std::cell::RefCell;

use tenon_lisp::prelude::*;

use super::decoder::{self, translation};
use super::{Input, Origin, UNREAD_COMMAND_EVENTS, mouse};
use crate::event_loop::{self, Waiting};
use crate::keys::event::{self, Keys};
use crate::keys::keymap::{self, Defaults, keymapp, make_sparse_keymap};
use crate::keys::{active, notation};
use crate::{echo, terminal};

variables! {
    /// A keymap of translations for keys that have no binding.
    static FUNCTION_KEY_MAP: Global("function-key-map") = make_sparse_keymap(&NIL);
    /// Like `function-key-map', which it inherits from.
    static LOCAL_FUNCTION_KEY_MAP: Global("local-function-key-map") = make_sparse_keymap(&NIL);
    /// A keymap of translations that apply whether or not a key has a binding.
    static KEY_TRANSLATION_MAP: Global("key-translation-map") = make_sparse_keymap(&NIL);
    /// Non-nil if the keys of this command had no binding until the shift key was taken off.
    pub static SHIFT_TRANSLATED: Global("this-command-keys-shift-translated") = NIL;
    /// Non-nil lets a shifted key that has no binding stand for the unshifted one.
    static TRANSLATE_UPPER_CASE: Global("translate-upper-case-key-bindings") = T;
    /// Seconds to wait before showing an unfinished key sequence; zero means never.
    static ECHO_KEYSTROKES: Global("echo-keystrokes") = 1;
    /// The character that asks for help after a prefix key.
    static HELP_CHAR: Global("help-char") = 8;
    /// Other events that act like `help-char'.
    static HELP_EVENT_LIST: Global("help-event-list") = list![sym!("help"), sym!("f1"), 0x3F];
    /// The command that runs when `help-char' follows a prefix key and has no binding there.
    static PREFIX_HELP_COMMAND: Global("prefix-help-command") = sym!("describe-prefix-bindings");
    /// If non-nil, a function of a printing character typed as a whole key, which returns the events to use instead.
    static INPUT_METHOD_FUNCTION: Global("input-method-function") = NIL;
    /// How many key sequences have been read.
    static KEY_COUNT: Global("num-input-keys") = 0;
    /// The last event of a key sequence.
    static LAST_NONMENU_EVENT: Global("last-nonmenu-event") = NIL;
}

/// The keys that the current command has been given.
#[derive(Default)]
struct CommandKeys {
    /// With those of its prefix argument.
    all: Vec<Value>,
    /// Where its own start.
    start: usize,
    /// Its own, before any translation.
    raw: Vec<Value>,
}

per_thread! {
    fn command_keys() -> RefCell<CommandKeys> = RefCell::new(CommandKeys { all: Vec::new(), start: 0, raw: Vec::new() });
}

#[rustfmt::skip]
const FALLBACKS: [(&str, &str); 38] = [
    ("<tab>", "TAB"), ("<return>", "RET"), ("<linefeed>", "LFD"), ("<escape>", "ESC"), ("<backspace>", "DEL"),
    ("M-<tab>", "M-TAB"), ("M-<return>", "M-RET"), ("M-<escape>", "M-ESC"), ("M-<backspace>", "M-DEL"),
    ("<delete>", "<deletechar>"), ("S-<tab>", "<backtab>"), ("C-@", "C-SPC"), ("<clear>", "C-l"),
    ("<kp-space>", "SPC"), ("<kp-tab>", "TAB"), ("<kp-enter>", "RET"), ("<kp-separator>", ","), ("<kp-equal>", "="),
    ("<kp-multiply>", "*"), ("<kp-add>", "+"), ("<kp-subtract>", "-"), ("<kp-decimal>", "."), ("<kp-divide>", "/"),
    ("<kp-left>", "<left>"), ("<kp-right>", "<right>"), ("<kp-up>", "<up>"), ("<kp-down>", "<down>"),
    ("<kp-prior>", "<prior>"), ("<kp-next>", "<next>"), ("<kp-home>", "<home>"), ("<kp-end>", "<end>"),
    ("<kp-insert>", "<insert>"), ("<kp-delete>", "<deletechar>"), ("<kp-begin>", "<begin>"),
    // An extended protocol tells these apart from the keys whose codes other terminals send for them.
    ("S-SPC", "SPC"), ("S-<return>", "RET"), ("S-<backspace>", "DEL"), ("C-M-<backspace>", "C-M-h"),
];

pub(super) fn initialize() -> Result<()> {
    let map = FUNCTION_KEY_MAP.get();
    for (key, meaning) in FALLBACKS {
        keymap::bind(&map, key, notation::parse(meaning)?.into_vector())?;
    }
    for digit in 0..10 {
        keymap::bind(&map, &format!("<kp-{digit}>"), Keys(vec![(0x30 + digit).into()]).into_vector())?;
    }
    for (letter, name) in
        [("a", "alt"), ("c", "control"), ("h", "hyper"), ("m", "meta"), ("S", "shift"), ("s", "super")]
    {
        keymap::bind(&map, &format!("C-x @ {letter}"), intern(&format!("event-apply-{name}-modifier")).into())?;
    }
    call!("set-keymap-parent", LOCAL_FUNCTION_KEY_MAP.get(), map).map(drop)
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

/// What a reader looks keys up in.
#[derive(Clone, Copy, PartialEq)]
enum Maps {
    InForce,
    /// Every key is complete as it stands.
    None,
}

struct Reader {
    maps: Maps,
    map: Value,
    keys: Vec<Value>,
    prompt: Value,
    /// From where on the keys have not been through `local-function-key-map`, and through `key-translation-map`.
    untranslated: [usize; 2],
}

impl Reader {
    fn new(maps: Maps, prompt: Option<&Str>) -> Reader {
        let map = list![sym!("keymap"), cons(T, sym!("ignore"))];
        Reader { maps, map, keys: Vec::new(), prompt: prompt.into(), untranslated: [0; 2] }
    }

    fn binding_of(&self, keys: &[Value]) -> Result<Value> {
        active::binding_in(&self.map, keys, Defaults::Accept)
    }

    /// The next raw event, showing the keys so far if it is slow to come.
    fn next(&self) -> Result<Input> {
        let shown = if self.maps == Maps::InForce { command_keys().borrow().all.clone() } else { Vec::new() };
        let delay = ECHO_KEYSTROKES
            .get()
            .to::<f64>()
            .ok()
            .filter(|&delay| delay > 0.0 && !shown.is_empty() && terminal::is_active());
        event_loop::begin_idling();
        match super::next(Waiting::ForInput, delay.and_then(event_loop::deadline_after))? {
            Input::TimedOut if self.prompt.is_nil() && echo::shown().is_some() => super::next(Waiting::ForInput, None),
            Input::TimedOut => {
                let prompt =
                    format!("{}{}-", self.prompt.to::<String>().unwrap_or_default(), notation::describe(&shown)?);
                echo::with_prompt(Some(&Str::from_text(prompt.into())), || super::next(Waiting::ForInput, None))
            }
            input => Ok(input),
        }
    }

    /// The next events; `None` if a keyboard macro has ended.
    fn events(&mut self) -> Result<Option<Vec<Value>>> {
        let Input::Event(event, origin) = self.next()? else { return Ok(None) };
        // A timer or a process may have changed what is in force during the wait.
        if self.keys.is_empty() && self.maps == Maps::InForce {
            self.map = active::combined(&NIL)?;
        }
        let is_command = |raw: &[Value]| {
            self.binding_of(&[&self.keys[..], raw].concat()).map(|binding| binding.is_true() && !keymapp(&binding))
        };
        let events =
            if origin == Origin::Keyboard { decoder::decode(event, &self.prompt, is_command)? } else { vec![event] };
        events.iter().for_each(|event| super::accept(event, origin));
        match (&events[..], INPUT_METHOD_FUNCTION.get().non_nil()) {
            ([typed], Some(method))
                if self.keys.is_empty()
                    && self.maps == Maps::InForce
                    && origin != Origin::Converted
                    && is_printing(typed) =>
            {
                let mut converted = call!(&method, typed)?.to_vec()?;
                let later = converted.split_off(converted.len().min(1));
                later.into_iter().rev().for_each(|event| UNREAD_COMMAND_EVENTS.push(cons(sym!("converted"), event)));
                Ok(Some(converted))
            }
            _ => Ok(Some(events)),
        }
    }

    fn push(&mut self, event: Value) -> Result<()> {
        if self.maps == Maps::InForce {
            command_keys().borrow_mut().raw.push(event.clone());
            if let Some(position) = mouse::position_of(&event).filter(|_| self.keys.is_empty()) {
                self.map = active::combined(&position)?;
                // A click outside the text has the name of that part of the screen as a prefix key.
                self.keys.extend(position.nth(1).non_nil().filter(Value::is_symbol));
            }
        }
        self.keys.push(event);
        Ok(())
    }

    /// Replaces the longest tail of the keys that `map` translates and has not had before.
    /// Gives whether some tail is only the beginning of a translation.
    fn translate(&mut self, map: &Value, which: usize) -> Result<bool> {
        for from in self.untranslated[which]..self.keys.len() {
            let meaning = active::binding_in(map, &self.keys[from..], Defaults::Ignore)?;
            if keymapp(&meaning) {
                return Ok(true);
            }
            if let Some(keys) = translation(meaning, &self.prompt)? {
                self.keys.splice(from.., keys);
                self.untranslated[which] = self.keys.len();
                break;
            }
        }
        Ok(false)
    }

    /// Looks for a binding of the keys with a simpler last event, and makes that the last. A press of a mouse button
    /// that has none is dropped.
    fn simplify(&mut self) -> Result<Option<Value>> {
        let Some((last, earlier)) = self.keys.split_last() else { return Ok(None) };
        let mut simpler = last.clone();
        while let Some(step) = mouse::simplified(&simpler) {
            let Some(event) = step else {
                let has_area = mouse::position_of(last).is_some_and(|position| *earlier == [position.nth(1)]);
                self.keys.truncate(if has_area { 0 } else { earlier.len() });
                return self.binding_of(&self.keys).map(Some);
            };
            simpler = event;
            let keys = [earlier, std::slice::from_ref(&simpler)].concat();
            if let Some(found) = self.binding_of(&keys)?.non_nil() {
                self.keys = keys;
                return Ok(Some(found));
            }
        }
        if !earlier.is_empty() && !last.is_cons() && (*last == HELP_CHAR.get() || HELP_EVENT_LIST.get().contains(last))
        {
            return Ok(PREFIX_HELP_COMMAND.get().non_nil());
        }
        let Some(unshifted) = event::unshifted(last).filter(|_| TRANSLATE_UPPER_CASE.is_true()) else {
            return Ok(None);
        };
        let keys = [earlier, &[if last.is_cons() { cons(unshifted, last.cdr()) } else { unshifted }]].concat();
        Ok(self.binding_of(&keys)?.non_nil().inspect(|_| {
            self.keys = keys;
            SHIFT_TRANSLATED.set(T);
        }))
    }

    fn publish(&self) {
        if self.maps == Maps::InForce {
            let CommandKeys { all, start, .. } = &mut *command_keys().borrow_mut();
            all.splice((*start).min(all.len()).., self.keys.iter().cloned());
        }
    }

    fn read(mut self) -> Result<Option<Sequence>> {
        SHIFT_TRANSLATED.set(NIL);
        loop {
            let Some(events) = self.events()? else { return Ok(None) };
            events.into_iter().try_for_each(|event| self.push(event))?;
            let may_fall_back =
                self.binding_of(&self.keys)?.is_nil() && self.translate(&LOCAL_FUNCTION_KEY_MAP.get(), 0)?;
            let may_translate = self.translate(&KEY_TRANSLATION_MAP.get(), 1)?;
            let binding = match self.binding_of(&self.keys)?.non_nil() {
                None if may_fall_back || may_translate => self.map.clone(),
                None => self.simplify()?.into(),
                Some(binding) => binding,
            };
            self.publish();
            if !keymapp(&binding) {
                KEY_COUNT.set(KEY_COUNT.get().as_natural().unwrap_or(0) + 1);
                LAST_NONMENU_EVENT.set(self.keys.last());
                return Ok(Some(Sequence { keys: self.keys, binding }));
            }
        }
    }
}

fn is_printing(event: &Value) -> bool {
    event.as_char().is_some_and(|c| c >= 0x20 && c != 0x7F)
}

/// Reads keys until they are complete in the keymaps in force. Gives `None` if a keyboard macro ends first.
/// They become the current command's, after any that made its prefix argument.
pub fn read(prompt: Option<&Str>) -> Result<Option<Sequence>> {
    {
        let CommandKeys { all, start, raw } = &mut *command_keys().borrow_mut();
        (*start, *raw) = (all.len(), Vec::new());
    }
    echo::with_prompt(prompt, || Reader::new(Maps::InForce, prompt).read())
}

pub fn forget_command_keys() {
    command_keys().take();
}

/// Read a complete key sequence, after showing PROMPT, and return it as a vector.
/// CONTINUE-ECHO adds it to the keys of the current command. DONT-DOWNCASE-LAST keeps a shifted last key as it is.
#[primitive]
pub fn read_key_sequence_vector(
    prompt: Nullable<&Str>,
    continue_echo: Flag,
    dont_downcase_last: Flag,
    _options: &[Value],
) -> Result<Value> {
    if !continue_echo {
        forget_command_keys();
    }
    let mut keys = read(prompt)?.map(|sequence| sequence.keys).unwrap_or_default();
    if dont_downcase_last
        && SHIFT_TRANSLATED.is_true()
        && let Some((last, typed)) = keys.last_mut().zip(command_keys().borrow().raw.last())
    {
        last.clone_from(typed);
    }
    Ok(Keys(keys).into_vector())
}

/// Like `read-key-sequence-vector', but return a string if the keys can be one.
#[primitive]
pub fn read_key_sequence(
    prompt: Nullable<&Str>,
    continue_echo: Flag,
    dont_downcase_last: Flag,
    options: &[Value],
) -> Result<Value> {
    Ok(read_key_sequence_vector(prompt, continue_echo, dont_downcase_last, options)?.to::<Keys>()?.into_compact())
}

/// Read one key, after showing PROMPT, and return it. Unlike `read-event', this decodes function keys and the mouse.
/// DISABLE-FALLBACKS keeps a key such as `return' from becoming the character that it stands for.
#[primitive]
fn read_key(prompt: Option<&Str>, disable_fallbacks: Flag) -> Result<Value> {
    let key = echo::with_prompt(prompt, || Reader::new(Maps::None, prompt).read())?
        .and_then(|sequence| sequence.keys.into_iter().next());
    let key = key.ok_or_else(|| Error::message("The keyboard macro ended while a key was wanted"))?;
    if disable_fallbacks { Ok(key) } else { as_character(key) }
}

/// Return the keys of the current command, with those of its prefix argument, as a vector.
#[primitive]
fn this_command_keys_vector() -> Value {
    Keys(command_keys().borrow().all.clone()).into_vector()
}

/// Like `this-command-keys-vector', but return a string if the keys can be one.
#[primitive]
fn this_command_keys() -> Value {
    Keys(command_keys().borrow().all.clone()).into_compact()
}

/// Return the keys of the current command, without those of its prefix argument, as a vector.
/// While a key sequence is being read, they are the keys so far.
#[primitive]
pub fn this_single_command_keys() -> Value {
    let CommandKeys { all, start, .. } = &*command_keys().borrow();
    Keys(all.get(*start..).unwrap_or_default().to_vec()).into_vector()
}

/// Like `this-single-command-keys', but the keys are as they were before any translation.
#[primitive]
fn this_single_command_raw_keys() -> Value {
    Keys(command_keys().borrow().raw.clone()).into_vector()
}

/// Make KEYS those of the current command.
#[primitive(name = "set--this-command-keys")]
fn set_this_command_keys(keys: Keys) {
    command_keys().replace(CommandKeys { raw: keys.0.clone(), all: keys.0, start: 0 });
}
