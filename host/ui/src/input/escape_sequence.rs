//! The escape sequences that terminals send: for keys, in xterm's and kitty's protocols, the mouse, pastes and replies.

use tenon_lisp::text::character::modifier::{CONTROL, HYPER, META, SHIFT, SUPER};

/// No real sequence is longer; noise must not hold up the keyboard for ever.
const LONGEST: usize = 64;

#[derive(PartialEq, Debug)]
pub enum Decoded {
    Incomplete,
    /// The characters are keys of their own.
    NotASequence,
    /// A whole sequence that means nothing to us.
    Unknown,
    /// The name of a function key, and its modifier bits.
    Key(&'static str, u32),
    Char(u32, u32),
    Mouse(MouseReport),
    PasteStart,
    /// The terminal says that it tells TAB from `C-i`, and so on.
    ExtendedKeysOn,
}

#[derive(PartialEq, Debug, Clone, Copy)]
pub struct MouseReport {
    /// xterm's number for the button, with its bits for modifiers and motion.
    pub code: u32,
    /// The column and row, from zero.
    pub place: (usize, usize),
    pub is_release: bool,
}

const LETTERS: [(char, &str); 12] = [
    ('A', "up"),
    ('B', "down"),
    ('C', "right"),
    ('D', "left"),
    ('E', "begin"),
    ('F', "end"),
    ('H', "home"),
    ('P', "f1"),
    ('Q', "f2"),
    ('R', "f3"),
    ('S', "f4"),
    ('Z', "backtab"),
];

/// The keys of `CSI number ~`, from 1.
#[rustfmt::skip]
const NUMBERED: [&str; 34] = [
    "home", "insertchar", "deletechar", "end", "prior", "next", "home", "end", "", "", "f1", "f2", "f3", "f4", "f5", "",
    "f6", "f7", "f8", "f9", "f10", "", "f11", "f12", "f13", "f14", "", "help", "menu", "", "f17", "f18", "f19", "f20",
];

/// The keypad in kitty's order, which numbers it from `KITTY_KEYPAD`, each key with its letter in xterm's.
#[rustfmt::skip]
const KEYPAD: [(&str, char); 29] = [
    ("kp-0", 'p'), ("kp-1", 'q'), ("kp-2", 'r'), ("kp-3", 's'), ("kp-4", 't'), ("kp-5", 'u'), ("kp-6", 'v'),
    ("kp-7", 'w'), ("kp-8", 'x'), ("kp-9", 'y'), ("kp-decimal", 'n'), ("kp-divide", 'o'), ("kp-multiply", 'j'),
    ("kp-subtract", 'm'), ("kp-add", 'k'), ("kp-enter", 'M'), ("kp-equal", 'X'), ("kp-separator", 'l'),
    ("kp-left", ' '), ("kp-right", ' '), ("kp-up", ' '), ("kp-down", ' '), ("kp-prior", ' '), ("kp-next", ' '),
    ("kp-home", ' '), ("kp-end", ' '), ("kp-insert", ' '), ("kp-delete", ' '), ("kp-begin", ' '),
];
const KITTY_KEYPAD: u32 = 57399;
const KITTY_PRIVATE: std::ops::Range<u32> = 57344..63744;
const KITTY_PRINT: u32 = 57361;
const KITTY_F13: u32 = 57376;
const HIGH_KEYS: [&str; 12] = ["f13", "f14", "f15", "f16", "f17", "f18", "f19", "f20", "f21", "f22", "f23", "f24"];

/// Decodes what follows an ESC.
pub fn decode(sequence: &str) -> Decoded {
    let Some(body) = sequence.strip_prefix(['[', 'O']) else {
        return if sequence.is_empty() { Decoded::Incomplete } else { Decoded::NotASequence };
    };
    let (parameters, end) = body.split_at(body.find(|c| !(' '..='?').contains(&c)).unwrap_or(body.len()));
    let end = match end.chars().next() {
        None if body.len() < LONGEST => return Decoded::Incomplete,
        None => return Decoded::Unknown,
        Some(end) if !('@'..='~').contains(&end) => return Decoded::NotASequence,
        Some(end) => end,
    };
    let part = |index: usize, sub: usize| {
        parameters.trim_start_matches(['<', '>', '?']).split(';').nth(index)?.split(':').nth(sub)?.parse::<u32>().ok()
    };
    let is_keypad = sequence.starts_with('O');
    let bits = modifiers(if is_keypad { part(1, 0).or(part(0, 0)) } else { part(1, 0) });
    let name = match (parameters.chars().next(), end, part(0, 0)) {
        (Some('<'), 'M' | 'm', Some(code)) if let (Some(x @ 1..), Some(y @ 1..)) = (part(1, 0), part(2, 0)) => {
            return Decoded::Mouse(MouseReport {
                code,
                place: (x as usize - 1, y as usize - 1),
                is_release: end == 'm',
            });
        }
        (Some('?'), 'u', Some(1..)) => return Decoded::ExtendedKeysOn,
        (Some('>'), 'm', Some(4)) if part(1, 0) == Some(2) => return Decoded::ExtendedKeysOn,
        (Some('<' | '>' | '?' | '='), ..) => None,
        (_, '~', Some(200)) => return Decoded::PasteStart,
        (_, '~', Some(27)) if let Some(code) = part(2, 0) => return character(code, Some(code), bits),
        (_, 'u', Some(code)) if !is_keypad => {
            // A key of another script is a command key by its place on the keyboard.
            let latin = part(0, 2).filter(|_| code > 0x7F && bits & !SHIFT != 0);
            return character(latin.unwrap_or(code), part(0, 1).filter(|_| latin.is_none()), bits);
        }
        (_, '~', Some(number @ 1..)) => NUMBERED.get(number as usize - 1).copied().filter(|name| !name.is_empty()),
        _ if is_keypad && let Some((name, _)) = KEYPAD.iter().find(|(_, letter)| *letter == end) => Some(*name),
        (_, _, first) if is_keypad || matches!(first, None | Some(1)) => {
            LETTERS.iter().find(|(known, _)| *known == end).map(|(_, name)| *name)
        }
        _ => None,
    };
    // With a modifier, the insert and delete keys go by their short names.
    name.map_or(Decoded::Unknown, |name| {
        Decoded::Key(if bits == 0 { name } else { name.trim_end_matches("char") }, bits)
    })
}

fn modifiers(parameter: Option<u32>) -> u32 {
    let held = parameter.map_or(0, |code| code.saturating_sub(1));
    let known = [SHIFT, META, CONTROL, SUPER, HYPER, META].into_iter().enumerate();
    known.filter(|(bit, _)| held >> bit & 1 == 1).fold(0, |bits, (_, modifier)| bits | modifier)
}

/// The key with this `code`, which with the shift key gives the character `shifted`.
fn character(code: u32, shifted: Option<u32>, bits: u32) -> Decoded {
    let among = |names: &[&'static str], first: u32| names.get(code.checked_sub(first)? as usize).copied();
    let name = match code {
        0x09 if bits == SHIFT => return Decoded::Key("backtab", 0),
        // With Meta alone these stay the characters that ESC goes before on any other terminal.
        0x09 | 0x0D | 0x7F if bits == META => None,
        0x09 => Some("tab"),
        0x0D => Some("return"),
        0x1B => Some("escape"),
        0x08 | 0x7F => Some("backspace"),
        _ => among(&KEYPAD.map(|(name, _)| name), KITTY_KEYPAD)
            .or_else(|| among(&HIGH_KEYS, KITTY_F13))
            .or_else(|| among(&["print", "pause", "menu"], KITTY_PRINT)),
    };
    match (name, char::from_u32(code)) {
        (Some(name), _) => Decoded::Key(name, bits),
        (_, None) => Decoded::Unknown,
        _ if KITTY_PRIVATE.contains(&code) => Decoded::Unknown,
        (_, Some(c)) if bits & SHIFT == 0 || c == ' ' => Decoded::Char(code, bits),
        (_, Some(c)) if c.is_ascii_alphabetic() && bits & CONTROL != 0 => {
            Decoded::Char(c.to_ascii_lowercase().into(), bits)
        }
        (_, Some(c)) if c.is_ascii_alphabetic() => Decoded::Char(c.to_ascii_uppercase().into(), bits & !SHIFT),
        _ => shifted
            .filter(|&code| char::from_u32(code).is_some())
            .map_or(Decoded::Char(code, bits), |code| Decoded::Char(code, bits & !SHIFT)),
    }
}

#[cfg(test)]
mod tests {
    use super::{CONTROL, Decoded, META, MouseReport, SHIFT, SUPER, decode};

    fn check<const N: usize>(cases: [(&str, Decoded); N]) {
        for (sequence, expected) in cases {
            assert_eq!(decode(sequence), expected, "{sequence:?}");
        }
    }

    #[test]
    fn sequences_decode_as_xterm_sends_them() {
        check([
            ("OA", Decoded::Key("up", 0)),
            ("[D", Decoded::Key("left", 0)),
            ("[1;6C", Decoded::Key("right", CONTROL | SHIFT)),
            ("[3~", Decoded::Key("deletechar", 0)),
            ("[3;3~", Decoded::Key("delete", META)),
            ("[24~", Decoded::Key("f12", 0)),
            ("Ou", Decoded::Key("kp-5", 0)),
            ("[27;5;44~", Decoded::Char(44, CONTROL)),
            ("[27;4;60~", Decoded::Char(60, META)),
            ("[27;6;65~", Decoded::Char(97, CONTROL | SHIFT)),
            ("[<0;3;2m", Decoded::Mouse(MouseReport { code: 0, place: (2, 1), is_release: true })),
            ("[200~", Decoded::PasteStart),
            ("[1;", Decoded::Incomplete),
            ("[99~", Decoded::Unknown),
            ("[?62c", Decoded::Unknown),
            ("[\x07", Decoded::NotASequence),
            ("x", Decoded::NotASequence),
        ]);
    }

    #[test]
    fn sequences_decode_as_kitty_sends_them() {
        check([
            ("[105;5u", Decoded::Char(105, CONTROL)),
            ("[44:60;4u", Decoded::Char(60, META)),
            ("[1089::99;5u", Decoded::Char(99, CONTROL)),
            ("[97;137u", Decoded::Char(97, SUPER)),
            ("[13;5u", Decoded::Key("return", CONTROL)),
            ("[57414u", Decoded::Key("kp-enter", 0)),
            ("[57441;2u", Decoded::Unknown),
            ("[?5u", Decoded::ExtendedKeysOn),
            ("[?0u", Decoded::Unknown),
        ]);
    }
}
