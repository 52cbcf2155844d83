//! The escape sequences that terminals send for function keys.

use tenon_lisp::text::character::modifier;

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
const NUMBERED: [(u32, &str); 20] = [
    (1, "home"),
    (2, "insertchar"),
    (3, "deletechar"),
    (4, "end"),
    (5, "prior"),
    (6, "next"),
    (7, "home"),
    (8, "end"),
    (11, "f1"),
    (12, "f2"),
    (13, "f3"),
    (14, "f4"),
    (15, "f5"),
    (17, "f6"),
    (18, "f7"),
    (19, "f8"),
    (20, "f9"),
    (21, "f10"),
    (23, "f11"),
    (24, "f12"),
];

/// Decodes what follows an ESC.
pub fn decode(sequence: &str) -> Decoded {
    let Some(body) = sequence.strip_prefix(['[', 'O']) else {
        return if sequence.is_empty() { Decoded::Incomplete } else { Decoded::NotASequence };
    };
    let (parameters, end) = body.split_at(body.find(|c| !(' '..='?').contains(&c)).unwrap_or(body.len()));
    let numbers: Vec<u32> = parameters.split(';').map(|number| number.parse().unwrap_or(1)).collect();
    let held = numbers.get(1).map_or(0, |code| code.saturating_sub(1));
    let bit = |mask: u32, modifier: u32| if held & mask != 0 { modifier } else { 0 };
    let bits = bit(1, modifier::SHIFT) | bit(2 | 8, modifier::META) | bit(4, modifier::CONTROL);
    let name = match (end.chars().next(), &numbers[..]) {
        (None, _) if body.len() < LONGEST => return Decoded::Incomplete,
        (Some(end), _) if !('@'..='~').contains(&end) => return Decoded::NotASequence,
        (Some('~'), &[27, _, code]) | (Some('u'), &[code, ..]) if char::from_u32(code).is_some() => {
            return Decoded::Char(code, bits);
        }
        (Some('~'), [number, ..]) => NUMBERED.iter().find(|(known, _)| known == number).map(|(_, name)| name),
        (end, [1, ..]) => LETTERS.iter().find(|(known, _)| Some(*known) == end).map(|(_, name)| name),
        _ => None,
    };
    match name {
        // With a modifier, these two keys go by their short names.
        Some(name) => Decoded::Key(if bits == 0 { name } else { name.trim_end_matches("char") }, bits),
        None => Decoded::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use tenon_lisp::text::character::modifier::{CONTROL, META, SHIFT};

    use super::{Decoded, decode};

    #[test]
    fn sequences_decode_as_xterm_sends_them() {
        for (sequence, expected) in [
            ("OA", Decoded::Key("up", 0)),
            ("[D", Decoded::Key("left", 0)),
            ("[1;6C", Decoded::Key("right", CONTROL | SHIFT)),
            ("[3~", Decoded::Key("deletechar", 0)),
            ("[3;3~", Decoded::Key("delete", META)),
            ("[24~", Decoded::Key("f12", 0)),
            ("[27;5;44~", Decoded::Char(44, CONTROL)),
            ("[1;", Decoded::Incomplete),
            ("[99~", Decoded::Unknown),
            ("[?62c", Decoded::Unknown),
            ("[\x07", Decoded::NotASequence),
            ("x", Decoded::NotASequence),
        ] {
            assert_eq!(decode(sequence), expected, "{sequence:?}");
        }
    }
}
