//! Build regexps from words, and fill in templates.

mod alternatives;
mod charset;
mod directive;
mod format_spec;

use tenon_plugin_api::prelude::*;

/// A character's code. Lisp has more characters than `char` does.
type Code = u32;

const UNMATCHABLE: &str = r"\`a\`";

fn codes(text: &str) -> Vec<Code> {
    text.chars().map(Code::from).collect()
}

fn to_codes(editor: &Editor, characters: Vec<Value>) -> Result<Vec<Code>> {
    let code = |value: &Value| match value.as_integer() {
        Some(code @ 0..=0x3f_ffff) => Ok(code as Code),
        _ => Err(Error::wrong_type(editor, "characterp", value)),
    };
    characters.iter().map(code).collect()
}

/// Return a regexp that matches any of STRINGS, preferring the longest.
/// With no strings it matches nothing. PAREN says what surrounds it:
/// nil for a shy group, if a postfix operator would need one;
/// a string, which opens a group, such as "\\(?1:";
/// `words' or `symbols' for a group between the boundaries of those;
/// anything else for a numbered group.
#[function(properties = [("pure", "t"), ("side-effect-free", "t")])]
fn regexp_opt(editor: &Editor, strings: Value, paren: Option<Value>) -> Result<Text> {
    // This refuses dotted and circular lists.
    editor.run("length", (&strings,))?;
    let word = |string: Value| {
        editor.run("length", (&string,))?;
        to_codes(editor, editor.call("append", (editor.call::<Value>("string-to-multibyte", (string,))?, ()))?)
    };
    let mut words = strings.to::<Vec<Value>>(editor)?.into_iter().map(word).collect::<Result<Vec<_>>>()?;
    words.sort();
    words.dedup();
    let regexp = alternatives::any_of(words.iter().map(Vec::as_slice).collect())?;
    let (open, close) = match paren {
        None => return editor.call("concat", (regexp.into_atom(),)),
        Some(open) if open.kind() == Kind::String => (open, r"\)"),
        Some(kind) if kind.is_symbol("words") => (r"\<\(".into_lisp(editor), r"\)\>"),
        Some(kind) if kind.is_symbol("symbols") => (r"\_<\(".into_lisp(editor), r"\)\_>"),
        Some(_) => (r"\(".into_lisp(editor), r"\)"),
    };
    editor.call("concat", (open, regexp.text, close))
}

/// Return a regexp that matches any one of the list of characters CHARS.
#[function(properties = [("pure", "t"), ("side-effect-free", "t")])]
fn regexp_opt_charset(editor: &Editor, chars: Vec<Value>) -> Result<Text> {
    editor.call("concat", (charset::any_of(to_codes(editor, chars)?),))
}
