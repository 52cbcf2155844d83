//! The strict writer.

use std::collections::HashSet;

use tenon_plugin_api::prelude::*;

use crate::input::{ESCAPES, is_plain};
use crate::shape::{Direction, Members, Shape, elements, table_members};

const MAX_DEPTH: usize = 50;

/// Return OBJECT as JSON, in a unibyte string of UTF-8.
/// A vector is an array; a hash table, alist or plist is an object.
/// ARGS may give a :null-object and a :false-object to replace :null and :false.
#[function]
fn json_serialize(editor: &Editor, object: Value, args: &[Value]) -> Result<Bytes> {
    serialize(editor, &object, args).map(|text| Bytes(text.into_bytes()))
}

/// Insert OBJECT as JSON before point. ARGS are as for `json-serialize'.
#[function]
fn json_insert(editor: &Editor, object: Value, args: &[Value]) -> Result<()> {
    let text = serialize(editor, &object, args)?;
    if editor.get("enable-multibyte-characters")? {
        editor.insert(text)
    } else {
        editor.insert(Bytes(text.into_bytes()))
    }
}

fn serialize(editor: &Editor, object: &Value, args: &[Value]) -> Result<String> {
    let mut writer =
        Writer { editor, shape: Shape::from_keywords(editor, args, Direction::Serializing)?, out: String::new() };
    writer.value(object, 0)?;
    Ok(writer.out)
}

#[derive(Clone, Copy)]
pub enum HexCase {
    Upper,
    Lower,
}

/// Appends `text` as a JSON string.
pub fn quote(out: &mut String, text: &str, case: HexCase) {
    out.push('"');
    for c in text.chars() {
        match u8::try_from(c) {
            Ok(byte) if !is_plain(byte) => match (ESCAPES.iter().find(|escape| escape.1 == byte), case) {
                (Some(&(letter, _)), _) => out.extend(['\\', char::from(letter)]),
                (None, HexCase::Upper) => out.push_str(&format!("\\u{byte:04X}")),
                (None, HexCase::Lower) => out.push_str(&format!("\\u{byte:04x}")),
            },
            _ => out.push(c),
        }
    }
    out.push('"');
}

struct Writer<'a> {
    editor: &'a Editor,
    shape: Shape,
    out: String,
}

impl Writer<'_> {
    fn value(&mut self, value: &Value, depth: usize) -> Result<()> {
        let editor = self.editor;
        match value.kind() {
            _ if *value == self.shape.null => self.out.push_str("null"),
            _ if *value == self.shape.falsity => self.out.push_str("false"),
            _ if *value == editor.symbol("t") => self.out.push_str("true"),
            _ if value.is_nil() => self.out.push_str("{}"),
            Kind::Float if !value.to::<f64>(editor)?.is_finite() => {
                return Err(Error::signal(editor, "error", ("JSON does not allow Inf or NaN", value)));
            }
            Kind::Integer | Kind::Float => self.out.push_str(&editor.call::<String>("number-to-string", (value,))?),
            Kind::String => self.string(value)?,
            _ if depth >= MAX_DEPTH => return Err(Error::new("Maximum JSON serialization depth exceeded")),
            Kind::Vector => {
                self.out.push('[');
                for (index, element) in elements(editor, value)?.iter().enumerate() {
                    self.out.extend((index > 0).then_some(','));
                    self.value(element, depth + 1)?;
                }
                self.out.push(']');
            }
            Kind::Cons => self.object(list_members(editor, value)?, depth)?,
            _ if editor.call("hash-table-p", (value,))? => self.object(table_members(editor, value)?, depth)?,
            _ => return Err(Error::wrong_type(editor, "json-value-p", value)),
        }
        Ok(())
    }

    fn string(&mut self, value: &Value) -> Result<()> {
        let editor = self.editor;
        match String::from_utf8(value.to::<Bytes>(editor)?.0) {
            // Raw bytes that happen to spell UTF-8 show in the length.
            Ok(text) if text.is_ascii() || text.chars().count() == editor.call::<usize>("length", (value,))? => {
                quote(&mut self.out, &text, HexCase::Upper)
            }
            _ => return Err(Error::wrong_type(editor, "json-value-p", value)),
        }
        Ok(())
    }

    fn object(&mut self, members: Members, depth: usize) -> Result<()> {
        self.out.push('{');
        for (index, (key, value)) in members.iter().enumerate() {
            self.out.extend((index > 0).then_some(','));
            self.string(key)?;
            self.out.push(':');
            self.value(value, depth + 1)?;
        }
        self.out.push('}');
        Ok(())
    }
}

/// The members of an alist or plist, with strings for keys. Only the first of a repeated key counts.
fn list_members(editor: &Editor, list: &Value) -> Result<Members> {
    if !editor.call::<bool>("proper-list-p", (list,))? {
        let is_circular = editor.call::<Value>("nthcdr", (list.iter().count(), list))?.kind() == Kind::Cons;
        return Err(if is_circular {
            Error::signal(editor, "circular-list", (list,))
        } else {
            Error::wrong_type(editor, "listp", list)
        });
    }
    let (is_alist, mut items, mut seen, mut members) =
        (list.car().kind() == Kind::Cons, list.iter(), HashSet::new(), Vec::new());
    while let Some(item) = items.next() {
        let (key, value) = match is_alist {
            true => item.to(editor)?,
            false => (item, items.next().ok_or_else(|| Error::wrong_type(editor, "consp", &Value::NIL))?),
        };
        let name = key.to::<Symbol>(editor)?.name();
        if seen.insert(key) {
            let name = name.strip_prefix(':').filter(|rest| !is_alist && !rest.is_empty()).unwrap_or(&name);
            members.push((name.into_lisp(editor), value));
        }
    }
    Ok(members)
}
