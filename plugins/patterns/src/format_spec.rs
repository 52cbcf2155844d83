//! Filling in templates.

use tenon_plugin_api::prelude::*;

use crate::directive::{Directive, Modifier};

const MAX_WIDTH: usize = 1 << 24;

/// What becomes of a directive that has no value.
#[derive(Clone, Copy, PartialEq)]
enum Missing {
    Signal,
    Keep,
    Delete,
    /// It stays, and so does `%%`, for another pass over the result.
    KeepForLater,
}

/// Return FORMAT with each %-directive replaced as SPECIFICATION says.
/// SPECIFICATION is an alist from characters to values, or to functions
/// of no arguments that give them. A directive is
///
///   %<flags><width><.precision>character
///
/// The value is cut to the precision and padded to the width. The flags:
/// 0 pads with zeros, - pads on the right, < and > cut the start or the
/// end to fit the width, ^ gives upper case and _ lower case.
///
/// A directive without a value is an error if IGNORE-MISSING is nil. If that
/// is `delete' it is removed, and if `ignore' it stays. Anything else
/// keeps it and also keeps "%%".
///
/// If SPLIT is non-nil, return a list of the values and the text between them.
#[function]
fn format_spec(
    editor: &Editor,
    format: Text,
    specification: Value,
    ignore_missing: Option<Value>,
    split: Flag,
) -> Result<Value> {
    let missing = match ignore_missing {
        None => Missing::Signal,
        Some(choice) if choice.is_symbol("ignore") => Missing::Keep,
        Some(choice) if choice.is_symbol("delete") => Missing::Delete,
        Some(_) => Missing::KeepForLater,
    };
    let characters = editor.call::<Vec<Value>>("append", (&format, ()))?;
    let characters: Vec<char> =
        characters.iter().map(|c| c.to(editor).unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    let slice = |from: usize, to: usize| editor.call::<Value>("substring", (&format, from, to));
    let join = |parts: &[Value]| editor.apply(&editor.symbol("concat"), parts);
    let (mut pieces, mut literal, mut copied, mut next) = (Vec::new(), Vec::new(), 0, 0);
    let end_literal = |literal: &mut Vec<Value>| -> Result<Option<Value>> {
        let text = join(&std::mem::take(literal))?;
        Ok((!text.to::<Text>(editor)?.is_empty()).then_some(text))
    };
    while let Some(percent) = characters[next..].iter().position(|&c| c == '%').map(|offset| next + offset) {
        next = percent + 1;
        if characters.get(next) == Some(&'%') {
            if missing != Missing::KeepForLater {
                literal.push(slice(copied, next)?);
                copied = next + 1;
            }
            next += 1;
            continue;
        }
        let Some(directive) = Directive::parse(&characters[next..]) else {
            if missing == Missing::Signal {
                return Err(Error::new("Invalid format string"));
            }
            continue;
        };
        literal.push(slice(copied, percent)?);
        pieces.extend(end_literal(&mut literal)?);
        match (look_up(editor, &specification, directive.letter)?, missing) {
            (Some(text), _) => {
                let text = lay_out(editor, text, &directive)?;
                pieces.push(inherit(editor, text, editor.call("text-properties-at", (percent, &format))?)?);
            }
            (None, Missing::Signal) => editor.run("error", ("Invalid format character: `%%%c'", directive.letter))?,
            (None, Missing::Delete) => pieces.push("".into_lisp(editor)),
            (None, Missing::Keep | Missing::KeepForLater) => {
                pieces.push(slice(percent, next)?);
                copied = next;
                continue;
            }
        }
        next += directive.length;
        copied = next;
    }
    literal.push(slice(copied, characters.len())?);
    pieces.extend(end_literal(&mut literal)?);
    if split { Ok(pieces.into_lisp(editor)) } else { join(&pieces) }
}

fn look_up(editor: &Editor, specification: &Value, letter: char) -> Result<Option<Text>> {
    let mut value = editor.call::<Value>("assq", (letter, specification))?.cdr();
    if editor.call("functionp", (&value,))? {
        value = editor.funcall(&value, ())?;
    }
    value.is_true().then(|| editor.call("format", ("%s", value))).transpose()
}

fn lay_out(editor: &Editor, mut text: Text, directive: &Directive) -> Result<Text> {
    let width_of = |text: &Text| editor.call::<usize>("string-width", (text,));
    let cut = |text: Text, columns: usize| match width_of(&text)? {
        width if width <= columns => Ok(text),
        width if directive.has(Modifier::CutStart) => {
            editor.call("truncate-string-to-width", (text, width, width - columns))
        }
        _ => editor.call("truncate-string-to-width", (text, columns)),
    };
    if let Some(precision) = directive.precision {
        text = cut(text, precision)?;
    }
    if let Some(width) = directive.width {
        if width > MAX_WIDTH {
            return Err(Error::new(format!("A field may be at most {MAX_WIDTH} columns wide")));
        }
        let padding = if directive.has(Modifier::PadWithZeros) { "0" } else { " " };
        text = match width.checked_sub(width_of(&text)?).map(|count| padding.repeat(count)) {
            Some(padding) if directive.has(Modifier::PadOnRight) => editor.call("concat", (text, padding))?,
            Some(padding) => editor.call("concat", (padding, text))?,
            None if directive.has(Modifier::CutStart) || directive.has(Modifier::CutEnd) => cut(text, width)?,
            None => text,
        };
    }
    match (directive.has(Modifier::Upcase), directive.has(Modifier::Downcase)) {
        (true, _) => editor.call("upcase", (text,)),
        (_, true) => editor.call("downcase", (text,)),
        _ => Ok(text),
    }
}

/// A copy of `text` that also has the `properties` of the directive that it replaces.
fn inherit(editor: &Editor, text: Text, properties: Value) -> Result<Value> {
    let copy: Value = editor.call("copy-sequence", (text,))?;
    if properties.is_true() {
        editor.run("add-text-properties", (0, editor.call::<usize>("length", (&copy,))?, properties, &copy))?;
    }
    Ok(copy)
}

/// Return an alist for `format-spec' from PAIRS, in which characters and values alternate.
#[function]
fn format_spec_make(editor: &Editor, pairs: &[Value]) -> Result<Vec<Value>> {
    let entry = |pair: &[Value]| match pair {
        [character, value] => Ok(editor.cons(character, value)),
        _ => Err(Error::new("Invalid list of pairs")),
    };
    pairs.chunks(2).map(entry).collect()
}
