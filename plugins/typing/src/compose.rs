//! Typing characters that the keyboard lacks, after C-x 8.

use tenon_plugin_api::prelude::*;

/// The keys that follow C-x 8.
#[variable]
static ISO_TRANSL_CTL_X_8_MAP: Variable<Value> = Variable::new("(make-sparse-keymap)");

// The table is large, so it is built when C-x 8 is first typed.
tenon_plugin_api::declare_item!(|all| all.add(
    "binding",
    "iso-transl-read",
    &[("map", "key-translation-map"), ("key", "C-x 8")]
));
keys!("global-map": "C-x 8 RET" => "insert-char");
properties!("interactive-form": "insert-char" => "(interactive (insert-char--arguments))");

/// The key of each accent, the letters that it goes on, and what they become.
const ACCENTS: [(&str, &str, &str); 11] = [
    ("'", "AEIOUYaeiouyCcNnSsZz' ", "ÁÉÍÓÚÝáéíóúýĆćŃńŚśŹź´'"),
    ("`", "AEIOUaeiou ", "ÀÈÌÒÙàèìòù`"),
    ("^", "AEIOUaeiou0123456789+- ", "ÂÊÎÔÛâêîôû⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻^"),
    ("^^", "CcEeNnRrSsZz", "ČčĚěŇňŘřŠšŽž"),
    ("\"", "AEIOUaeiouys\"", "ÄËÏÖÜäëïöüÿß¨"),
    ("~", "ADNOTadnot<>~= ", "ÃÐÑÕÞãðñõþ«»¬≈~"),
    (",", "CcAaEeSs,", "ÇçĄąĘęŞş¸"),
    ("/", "AEOaeo/=Ll", "ÅÆØåæø÷≠Łł"),
    ("=", "AEIOUaeiou=", "ĀĒĪŌŪāēīōū¯"),
    ("_", "aohHnm-<>0123456789", "ªº‐‑–—−≤≥₀₁₂₃₄₅₆₇₈₉"),
    ("a", "<>=", "←→↔"),
];

const SIGNS: [(&str, &str, &str); 7] = [
    ("", " !$+-<>?CLPRSYcmoux|[]{}", "\u{a0}¡¤±\u{ad}«»¿©£¶®§¥¢µ°µ×¦‘’“”"),
    ("*", " !$+-.<>?CELPRSYcmoux|*=", "\u{a0}¡¤±\u{ad}·«»¿©€£¶®§¥¢µ°µ×¦•¯"),
    (".", ".Zz", "·Żż"),
    ("1/", "24", "½¼"),
    ("3/", "4", "¾"),
    ("O", "E", "Œ"),
    ("N", "o", "№"),
];

/// Each key sequence with its character.
fn table() -> impl Iterator<Item = (String, char)> {
    ACCENTS.into_iter().chain(SIGNS).flat_map(|(prefix, keys, results)| {
        keys.chars().zip(results.chars()).map(move |(key, result)| (format!("{prefix}{key}"), result))
    })
}

/// Read the keys that follow C-x 8, and return the keys that they stand for. PROMPT is not used.
#[function]
fn iso_transl_read(editor: &Editor, _prompt: Option<Value>) -> Result<KeySequence> {
    let mut keys = KeySequence::parse(editor, "C-x 8")?;
    let mut typed = String::new();
    loop {
        let event: Value = editor.call("read-event", (format!("{}-", keys.describe(editor)?),))?;
        typed.push(event.to(editor).unwrap_or('\0'));
        keys.0.push(event);
        let own: Value =
            editor.call("lookup-key", (ISO_TRANSL_CTL_X_8_MAP.get(editor)?, editor.vector(&keys.0[2..])?))?;
        if matches!(own.kind(), Kind::Vector | Kind::String) {
            return own.to(editor);
        } else if let Some((_, result)) = table().find(|(sequence, _)| *sequence == typed) {
            return Ok(KeySequence(vec![result.into_lisp(editor)]));
        } else if !own.is_cons() && !table().any(|(sequence, _)| sequence.starts_with(&typed)) {
            return Ok(keys);
        }
    }
}

/// Read a character's Unicode name or its code in hexadecimal, with PROMPT, and return the character.
/// A code may also be written as Lisp does, such as #o21430 or #10r8984.
#[function]
fn read_char_by_name(editor: &Editor, prompt: Text) -> Result<Character> {
    // The names are gathered only if completion is asked for.
    let names = editor.function(|editor, (string, predicate, action): (Text, Value, Value)| {
        if action.is_symbol("metadata") {
            return editor.read("(metadata (category . unicode-name))");
        }
        editor.call("complete-with-action", (action, editor.call::<Value>("ucs-names", ())?, string, predicate))
    });
    let read = || editor.call("completing-read", (prompt, names));
    let answer: String = editor.with_binding("completion-ignore-case", true, read)?;
    let answer = answer.trim();
    let code = match u32::from_str_radix(answer.trim_start_matches("U+"), 16) {
        Ok(code) => code.into_lisp(editor),
        Err(_) if answer.starts_with('#') => editor.read(answer)?,
        Err(_) => editor.call("char-from-name", (answer, true))?,
    };
    code.to(editor).map_err(|_| Error::new("Invalid character"))
}

/// Ask for a character by its name or its code, and return the arguments for `insert-char'.
#[function(name = "insert-char--arguments")]
fn insert_char_arguments(editor: &Editor) -> Result<Value> {
    let character: Character = editor.call("read-char-by-name", ("Insert character (Unicode name or hex): ",))?;
    Ok(editor.list((character, editor.prefix()?.count(), true)))
}

#[cfg(test)]
mod tests {
    use super::{ACCENTS, SIGNS, table};

    #[test]
    fn every_key_has_a_character_and_no_sequence_hides_another() {
        assert!(ACCENTS.iter().chain(&SIGNS).all(|(_, keys, results)| keys.chars().count() == results.chars().count()));
        assert!(table().all(|(keys, _)| table().filter(|(other, _)| other.starts_with(&keys)).count() == 1));
    }
}
