//! Input events: characters with modifier bits, and symbols with modifier prefixes.

use tenon_lisp::prelude::*;
use tenon_lisp::text::MAX_CHAR;
use tenon_lisp::text::case::Casing;
use tenon_lisp::text::character::{modifier, with_control};

pub const ESCAPE: u32 = 0x1B;
pub const QUIT: u32 = 0x07;

/// The modifiers in the order in which they are written.
pub const MODIFIERS: [(&str, &str, u32); 6] = [
    ("A-", "alt", modifier::ALT),
    ("C-", "control", modifier::CONTROL),
    ("H-", "hyper", modifier::HYPER),
    ("M-", "meta", modifier::META),
    ("S-", "shift", modifier::SHIFT),
    ("s-", "super", modifier::SUPER),
];

/// In the order in which they are written before a button's name.
const MOUSE_ACTIONS: [&str; 4] = ["double", "triple", "down", "drag"];

/// The character and modifier bits of an event that is an integer.
pub fn code(event: &Value) -> Option<u32> {
    u32::try_from(event.as_fixnum()?).ok().map(|code| code & (MAX_CHAR | modifier::ALL))
}

/// The modifiers that `name` starts with, and the rest of it.
pub fn split_modifiers(mut name: &str) -> (u32, &str) {
    let mut bits = 0;
    while let Some((_, _, bit)) = MODIFIERS.iter().find(|(prefix, ..)| name.len() > 2 && name.starts_with(prefix)) {
        (bits, name) = (bits | bit, &name[2..]);
    }
    (bits, name)
}

pub fn prefixes(bits: u32) -> String {
    MODIFIERS.iter().filter(|(_, _, bit)| bits & bit != 0).map(|(prefix, ..)| *prefix).collect()
}

/// `base`, a character or the symbol of a function key, with `bits` held down.
pub fn modified(base: &Value, bits: u32) -> Value {
    match (code(base), base.as_symbol()) {
        (Some(code), _) if bits & modifier::CONTROL != 0 => (with_control(code) | bits & !modifier::CONTROL).into(),
        (Some(code), _) => (code | bits).into(),
        (_, Some(symbol)) if bits != 0 || (symbol.is_interned() && symbol.name_bytes().get(1) == Some(&b'-')) => {
            let name = symbol.name();
            let (own, rest) = split_modifiers(&name);
            intern(&(prefixes(own | bits) + rest)).into()
        }
        _ => base.clone(),
    }
}

/// What keymaps know an event by.
pub fn key_of(event: &Value) -> Value {
    modified(&if event.is_cons() { event.car() } else { event.clone() }, 0)
}

/// The modifiers of an event, counting those built into control and capital letters, and what they modify.
fn parts(event: &Value) -> (u32, Value) {
    let key = key_of(event);
    let Some(code) = code(&key) else {
        let name = key.as_symbol().map(Symbol::name).unwrap_or_default();
        let (bits, rest) = split_modifiers(&name);
        return (bits, if bits == 0 { key.clone() } else { intern(rest).into() });
    };
    let (c, casing) = (code & MAX_CHAR, Casing::current());
    let implied = if c < 0x20 {
        modifier::CONTROL
    } else if casing.is_upper(c) {
        modifier::SHIFT
    } else {
        0
    };
    (code & modifier::ALL | implied, casing.lower(if c < 0x20 { c + 0x40 } else { c }).into())
}

/// The same key without the shift key, if it has it.
pub fn unshifted(event: &Value) -> Option<Value> {
    let (bits, base) = parts(event);
    (bits & modifier::SHIFT != 0).then(|| modified(&base, bits & !modifier::SHIFT))
}

/// The ways of using a mouse button that `base` is named after, and the button.
fn mouse_parts(base: Value) -> (Vec<&'static str>, Value) {
    let Some(name) = base.as_symbol().map(|symbol| symbol.name().into_owned()) else { return (Vec::new(), base) };
    let (mut found, mut rest) = (Vec::new(), name.as_str());
    for action in MOUSE_ACTIONS {
        if let Some(after) = rest.strip_prefix(action).and_then(|after| after.strip_prefix('-')) {
            found.push(action);
            rest = after;
        }
    }
    let is_button =
        rest.strip_prefix("mouse-").is_some_and(|number| number.parse::<u8>().is_ok()) || rest.starts_with("wheel-");
    match (is_button, found.is_empty()) {
        (true, true) => (vec!["click"], base),
        (true, false) => (found, intern(rest).into()),
        (false, _) => (Vec::new(), base),
    }
}

/// Return the list of the modifiers of EVENT, such as `control' and `meta', or for the mouse `down' and `click'.
#[primitive]
fn event_modifiers(event: &Value) -> Value {
    let order = [modifier::META, modifier::CONTROL, modifier::SHIFT, modifier::HYPER, modifier::SUPER, modifier::ALT];
    let held = order.into_iter().filter(|bit| parts(event).0 & bit != 0);
    let names = held.filter_map(|held| MODIFIERS.iter().find(|(_, _, bit)| *bit == held)).map(|(_, name, _)| *name);
    names.chain(mouse_parts(parts(event).1).0).map(intern).collect()
}

/// Return EVENT without its modifiers: a lower-case character or a symbol.
#[primitive]
fn event_basic_type(event: &Value) -> Value {
    mouse_parts(parts(event).1).1
}

/// Return the event that EVENT-DESC, a list of modifier names and then a character or symbol, describes.
#[primitive]
pub fn event_convert_list(event_desc: &Value) -> Result<Value> {
    let items = event_desc.to_vec()?;
    let Some((base, names)) = items.split_last() else { bail!("Invalid base event") };
    let (actions, names): (Vec<&Value>, Vec<&Value>) =
        names.iter().partition(|name| MOUSE_ACTIONS.contains(&name.to_string().as_str()) || **name == sym!("click"));
    let prefix: String = MOUSE_ACTIONS
        .iter()
        .filter(|action| actions.contains(&&*intern(action)))
        .map(|action| format!("{action}-"))
        .collect();
    let base = &if prefix.is_empty() { base.clone() } else { intern(&format!("{prefix}{base}")).into() };
    let bit = |name: &Value| {
        let known =
            MODIFIERS.iter().find(|(prefix, long, _)| [&prefix[..1], long].contains(&name.to_string().as_str()));
        known.map(|(_, _, bit)| *bit).ok_or_else(|| Error::message("Two bases given in one event"))
    };
    let bits = names.iter().try_fold(0, |bits, name| bit(name).map(|bit| bits | bit))?;
    Ok(
        match base
            .as_symbol()
            .map(Symbol::name_bytes)
            .map_or_else(|| code(base), |name| (name.len() == 1).then(|| name[0].into()))
        {
            Some(c @ 0x61..=0x7A) if bits & (modifier::SHIFT | modifier::CONTROL) == modifier::SHIFT => {
                modified(&(c - 0x20).into(), bits & !modifier::SHIFT)
            }
            Some(c) => modified(&c.into(), bits),
            None => modified(base, bits),
        },
    )
}

/// Return t if OBJECT can be an input event.
#[primitive]
fn eventp(object: &Value) -> bool {
    let head = if object.is_cons() { object.car() } else { object.clone() };
    object.is_integer() || (head.is_symbol() && head.is_true() && !head.is_keyword())
}

/// The events of a key sequence, which is a string or a vector.
pub struct Keys(pub Vec<Value>);

impl FromValue<'_> for Keys {
    fn from_value(keys: &Value) -> Result<Keys> {
        if let Some(string) = keys.as_string() {
            let text = string.text();
            let event = |c: Char| if !text.is_multibyte() && c >= 0x80 { c & 0x7F | modifier::META } else { c };
            return Ok(Keys(text.chars().map(|c| event(c).into()).collect()));
        }
        let is_description =
            |event: &Value| event.cdr().is_cons() && event.iter().all(|part| part.is_symbol() || part.is_integer());
        let vector =
            keys.downcast::<tenon_lisp::data::vector::Vector>().ok_or_else(|| Error::wrong_type("arrayp", keys))?;
        vector
            .values()
            .map(|event| if is_description(&event) { event_convert_list(&event) } else { Ok(event) })
            .collect::<Result<_>>()
            .map(Keys)
    }
}

/// A key sequence in any spelling that a binding may be made with. As in XEmacs, that includes a single event or the
/// description of one; and a vector may hold one string in the notation of `key-description`.
pub struct SpelledKeys(pub Keys);

impl FromValue<'_> for SpelledKeys {
    fn from_value(keys: &Value) -> Result<SpelledKeys> {
        let is_single = keys.is_true() && (keys.is_cons() || keys.is_symbol() || keys.is_integer());
        let keys: Keys = if is_single { Keys(vec![keys.clone()]).into_vector().to()? } else { keys.to()? };
        match &keys.0[..] {
            [notation] if notation.is_string() => super::notation::parse(&notation.to::<String>()?).map(SpelledKeys),
            _ => Ok(SpelledKeys(keys)),
        }
    }
}

impl Keys {
    pub fn into_vector(self) -> Value {
        tenon_lisp::data::vector::Vector::new(self.0).into()
    }

    /// A string if every event is an ASCII character, and otherwise a vector.
    pub fn into_compact(self) -> Value {
        let chars: Option<Text> = self.0.iter().map(|event| event.as_char().filter(|&c| c < 0x80)).collect();
        chars.map_or_else(|| self.into_vector(), Value::from)
    }
}

/// Return the events of the key sequence KEY as a list.
#[primitive]
fn listify_key_sequence(key: Keys) -> Vec<Value> {
    key.0
}
