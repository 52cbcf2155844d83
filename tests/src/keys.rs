//! What an xterm sends for keys written in `kbd` notation.

const ARROWS: [(&str, char); 4] = [("<up>", 'A'), ("<down>", 'B'), ("<right>", 'C'), ("<left>", 'D')];

const NUMBERED: [(&str, u8); 14] = [
    ("<home>", 1),
    ("<insert>", 2),
    ("<delete>", 3),
    ("<end>", 4),
    ("<prior>", 5),
    ("<next>", 6),
    ("<f5>", 15),
    ("<f6>", 17),
    ("<f7>", 18),
    ("<f8>", 19),
    ("<f9>", 20),
    ("<f10>", 21),
    ("<f11>", 23),
    ("<f12>", 24),
];

const FIXED: [(&str, &str); 11] = [
    ("RET", "\r"),
    ("SPC", " "),
    ("TAB", "\t"),
    ("DEL", "\x7f"),
    ("ESC", "\x1b"),
    ("LFD", "\n"),
    ("<f1>", "\x1bOP"),
    ("<f2>", "\x1bOQ"),
    ("<f3>", "\x1bOR"),
    ("<f4>", "\x1bOS"),
    ("<backtab>", "\x1b[Z"),
];

fn find<T: Copy>(table: &[(&str, T)], key: &str) -> Option<T> {
    table.iter().find(|(name, _)| *name == key).map(|&(_, found)| found)
}

/// The bytes for one word. A word that names no key is typed as it stands.
pub fn encode(word: &str) -> String {
    let mut key = word;
    while key.len() > 2 && ["C-", "M-", "S-"].iter().any(|prefix| key.starts_with(prefix)) {
        key = &key[2..];
    }
    let [shift, meta, control] = ["S-", "M-", "C-"].map(|prefix| word[..word.len() - key.len()].contains(prefix));
    let code = 1 + u8::from(shift) + 2 * u8::from(meta) + 4 * u8::from(control);
    if let Some(letter) = find(&ARROWS, key) {
        return if code == 1 { format!("\x1bO{letter}") } else { format!("\x1b[1;{code}{letter}") };
    }
    if let Some(number) = find(&NUMBERED, key) {
        return if code == 1 { format!("\x1b[{number}~") } else { format!("\x1b[{number};{code}~") };
    }
    let text = match find(&FIXED, key).unwrap_or(key) {
        text if !control => text.to_owned(),
        "/" => "\x1f".to_owned(),
        "?" => "\x7f".to_owned(),
        text => char::from(text.as_bytes()[0] & 0x1f).to_string(),
    };
    if meta { format!("\x1b{text}") } else { text }
}
