//! Keys as people write them: `C-x C-f`, `M-<left>`.

use tenon_lisp::prelude::*;
use tenon_lisp::text::MAX_CHAR;
use tenon_lisp::text::character::modifier;

use super::event::{self, ESCAPE, Keys, split_modifiers};

const NAMED: [(&str, u32); 7] =
    [("TAB", 9), ("RET", 13), ("ESC", ESCAPE), ("SPC", 32), ("DEL", 127), ("NUL", 0), ("LFD", 10)];

pub fn parse(text: &str) -> Result<Keys> {
    let mut events = Vec::new();
    for line in text.lines() {
        for word in line.split_ascii_whitespace().take_while(|word| !word.starts_with(";;") && *word != "REM") {
            let counted = word
                .split_once('*')
                .filter(|(_, rest)| !rest.is_empty())
                .and_then(|(count, rest)| Some((count.parse().ok()?, rest)));
            let (count, word): (u16, _) = counted.unwrap_or((1, word));
            let parsed = parse_word(word)?;
            (0..count).for_each(|_| events.extend(parsed.iter().cloned()));
        }
    }
    Ok(Keys(events))
}

fn parse_word(word: &str) -> Result<Vec<Value>> {
    let (mut bits, mut rest) = split_modifiers(word);
    if let Some(name) = rest.strip_prefix('<').and_then(|name| name.strip_suffix('>')).filter(|name| !name.is_empty()) {
        let (inner, base) = split_modifiers(name);
        if !NAMED.iter().any(|(known, _)| *known == base) {
            return Ok(vec![event::modified(&intern(name), bits)]);
        }
        (bits, rest) = (bits | inner, base);
    }
    if rest.len() == 2 && rest.starts_with('^') {
        (bits, rest) = (bits | modifier::CONTROL, &rest[1..]);
    }
    let named = NAMED.iter().find(|(name, _)| *name == rest).map(|(_, code)| *code);
    let octal = || rest.strip_prefix('\\').and_then(|digits| u32::from_str_radix(digits, 8).ok());
    let codes: Vec<u32> = named.or_else(octal).map_or_else(|| rest.chars().map(u32::from).collect(), |code| vec![code]);
    let is_number = bits == modifier::META && rest.parse::<i64>().is_ok();
    if bits != 0 && codes.len() > 1 && !is_number {
        bail!("{} must prefix a single character, not {rest}", event::prefixes(bits));
    }
    // `C-?` is a key of its own here, though `?\C-?` reads as DEL.
    let combine =
        |code: u32| if code == '?' as u32 { (code | bits).into() } else { event::modified(&code.into(), bits) };
    Ok(codes.into_iter().map(combine).collect())
}

/// Return the vector of events that KEYS describes, in the notation of `key-description'.
#[primitive]
fn key_parse(keys: String) -> Result<Value> {
    Ok(parse(&keys)?.into_vector())
}

/// Return the key sequence that KEYS describes, such as "C-x <left>": a string if it can be one, or else a vector.
#[primitive]
fn kbd(keys: String) -> Result<Value> {
    Ok(parse(&keys)?.into_compact())
}

/// Return t if KEYS is a string of single keys in the standard notation, with one space between them.
#[primitive]
fn key_valid_p(keys: &Value) -> bool {
    let is_valid = |word: &str| {
        let (bits, rest) = split_modifiers(word);
        let name = rest.strip_prefix('<').and_then(|name| name.strip_suffix('>')).filter(|name| !name.is_empty());
        let is_name = name.is_some_and(|name| {
            split_modifiers(name).0 == 0 && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
        });
        let is_char = rest.chars().count() == 1 && !rest.starts_with(char::is_control);
        event::prefixes(bits) + rest == word && (is_name || is_char || NAMED.iter().any(|(known, _)| *known == rest))
    };
    keys.to::<String>().is_ok_and(|keys| keys.split(' ').all(is_valid))
}

/// Return the notation for the event KEY. NO-ANGLES leaves the brackets off the name of a function key.
#[primitive]
pub fn single_key_description(key: &Value, no_angles: Flag) -> Result<String> {
    if key.car().is_integer() && key.cdr().is_integer() {
        return Ok(format!(
            "{}..{}",
            single_key_description(&key.car(), false)?,
            single_key_description(&key.cdr(), false)?
        ));
    }
    let key = event::key_of(key);
    let Some(code) = event::code(&key) else {
        let Some(name) = key.as_symbol().map(Symbol::name) else { return key.to() };
        let (bits, base) = split_modifiers(&name);
        return Ok(if no_angles { name.to_string() } else { format!("{}<{base}>", event::prefixes(bits)) });
    };
    let (c, bits) = (code & MAX_CHAR, code & modifier::ALL);
    Ok(match NAMED[..5].iter().find(|(_, known)| *known == c && code != 9 | modifier::META) {
        Some((name, _)) => event::prefixes(bits) + name,
        None if c < 0x20 => {
            format!("{}{}", event::prefixes(bits | modifier::CONTROL), char::from(c as u8 + 0x40).to_ascii_lowercase())
        }
        None => format!("{}{}", event::prefixes(bits), Text::from_iter([c])),
    })
}

pub fn describe(events: &[Value]) -> Result<String> {
    let (mut words, mut events) = (Vec::new(), events.iter().peekable());
    while let Some(event) = events.next() {
        let takes_meta =
            |next: &&Value| event::code(next).is_some_and(|code| code != ESCAPE && code & modifier::META == 0);
        let meta_key = (event::code(event) == Some(ESCAPE)).then(|| events.next_if(takes_meta)).flatten();
        words.push(single_key_description(
            &meta_key.map_or_else(|| event.clone(), |key| event::modified(key, modifier::META)),
            false,
        )?);
    }
    Ok(words.join(" "))
}

/// Return the notation for the key sequence KEYS, after the keys PREFIX.
#[primitive]
fn key_description(keys: &Value, prefix: OrNil) -> Result<String> {
    let events = |keys: &Value| if keys.is_list() { keys.to_vec() } else { keys.to::<Keys>().map(|keys| keys.0) };
    describe(&[events(prefix)?, events(keys)?].concat())
}

/// Return how CHARACTER is shown in a buffer: a control character with a caret.
#[primitive]
fn text_char_description(character: Char) -> Text {
    if character < 0x20 || character == 0x7F {
        ['^' as Char, character ^ 0x40].into_iter().collect()
    } else {
        Text::from_iter([character])
    }
}
