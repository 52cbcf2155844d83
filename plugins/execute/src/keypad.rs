//! What the keys of the numeric keypad do.

use tenon_plugin_api::prelude::*;

const DIGITS: [&str; 11] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "decimal"];
const MOTIONS: [&str; 11] =
    ["insert", "end", "down", "next", "left", "space", "right", "home", "up", "prior", "delete"];

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Setup {
    Numeric,
    Prefix,
    Cursor,
    #[symbol = "S-cursor"]
    ShiftedCursor,
    None,
}

/// Make the keypad's keys `numeric', a `prefix' argument, `cursor' or `S-cursor' keys, or `none', as SETUP says.
/// NUMLOCK and SHIFT choose the state of the keypad that this is for. DECIMAL is the character for the decimal point.
#[function]
fn keypad_setup(editor: &Editor, setup: Value, numlock: Flag, shift: Flag, decimal: Option<char>) -> Result<()> {
    let point = setup.to::<char>(editor).ok().or(decimal).unwrap_or('.');
    let setup = if setup.as_integer().is_some() { Setup::Numeric } else { setup.to(editor)? };
    let map: Value = editor.get("function-key-map")?;
    for (digit, motion) in DIGITS.into_iter().zip(MOTIONS) {
        let key = format!("{}<kp-{}>", if shift { "S-" } else { "" }, if numlock { digit } else { motion });
        let meaning = match (setup, digit) {
            (Setup::None, _) => None,
            (Setup::Numeric, "decimal") => Some(point.to_string()),
            (Setup::Prefix, "decimal") => Some("M--".to_owned()),
            (Setup::Numeric, _) => Some(digit.to_owned()),
            (Setup::Prefix, _) => Some(format!("M-{digit}")),
            (Setup::Cursor, _) => Some(format!("<{motion}>")),
            (Setup::ShiftedCursor, _) => Some(format!("S-<{motion}>")),
        };
        let meaning = meaning.map(|keys| KeySequence::parse(editor, &keys)).transpose()?;
        editor.run("define-key", (&map, KeySequence::parse(editor, &key)?, meaning))?;
    }
    Ok(())
}
