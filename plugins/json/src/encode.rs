//! The lenient writer, which variables control.

use tenon_plugin_api::prelude::*;

use crate::serialize::{HexCase, quote};
use crate::shape::{Members, Shape, elements, json_alist_p, json_plist_p, table_members};

/// What `json-encode' puts between elements.
#[variable]
static JSON_ENCODING_SEPARATOR: Variable<String> = Variable::new(",");

/// One level of indentation in pretty-printed JSON.
#[variable]
static JSON_ENCODING_DEFAULT_INDENTATION: Variable<String> = Variable::new("  ");

/// Non-nil means that `json-encode' puts each element on a line of its own.
#[variable]
pub static JSON_ENCODING_PRETTY_PRINT: Variable<bool> = Variable::new(false);

/// Non-nil means that a closing bracket stays on the line of the last element.
#[variable]
static JSON_ENCODING_LISP_STYLE_CLOSINGS: Variable<bool> = Variable::new(false);

/// If non-nil, the function of two keys by which `json-encode' sorts an object's members.
#[variable]
pub static JSON_ENCODING_OBJECT_SORT_PREDICATE: Variable<Option<Value>> = Variable::new(None);

/// Return OBJECT as JSON. A hash table, alist or plist is an object, and any other list or array is an array.
#[function(aliases = ["json-encode-number"])]
pub fn json_encode(editor: &Editor, object: Value) -> Result<String> {
    Encoder::run(editor, |encoder| encoder.value(&object))
}

/// Return KEYWORD as JSON if it is t, `json-false' or `json-null', and otherwise nil.
#[function]
fn json_encode_keyword(editor: &Editor, keyword: Value) -> Result<Option<String>> {
    let text = Encoder::run(editor, |encoder| {
        encoder.out.extend(encoder.constant(&keyword));
        Ok(())
    })?;
    Ok((!text.is_empty()).then_some(text))
}

/// Return STRING as a JSON string.
#[function]
fn json_encode_string(editor: &Editor, string: Value) -> Result<String> {
    let mut out = String::new();
    quote(&mut out, &editor.call::<String>("format", ("%s", string))?, HexCase::Lower);
    Ok(out)
}

/// Return OBJECT, a string or a symbol, as the key of a JSON object.
#[function]
fn json_encode_key(editor: &Editor, object: Value) -> Result<String> {
    Encoder::run(editor, |encoder| encoder.name(&object))
}

/// Return ARRAY, which may be any sequence, as a JSON array.
#[function]
fn json_encode_array(editor: &Editor, array: Value) -> Result<String> {
    Encoder::run(editor, |encoder| encoder.array(&array))
}

/// Return LIST as a JSON object if it is an alist or a plist, and otherwise as an array.
#[function]
fn json_encode_list(editor: &Editor, list: Value) -> Result<String> {
    Encoder::run(editor, |encoder| encoder.list(&list))
}

/// Return ALIST as a JSON object.
#[function]
fn json_encode_alist(editor: &Editor, alist: Value) -> Result<String> {
    Encoder::run(editor, |encoder| encoder.alist(&alist))
}

/// Return PLIST as a JSON object.
#[function]
fn json_encode_plist(editor: &Editor, plist: Value) -> Result<String> {
    Encoder::run(editor, |encoder| encoder.plist(&plist))
}

/// Return the hash table OBJECT as a JSON object.
#[function]
fn json_encode_hash_table(editor: &Editor, object: Value) -> Result<String> {
    Encoder::run(editor, |encoder| encoder.object(table_members(editor, &object)?))
}

/// Return STRINGS joined by SEPARATOR.
#[function]
fn json_join(editor: &Editor, strings: Value, separator: Option<Text>) -> Result<Text> {
    editor.call("mapconcat", (editor.symbol("identity"), strings, separator))
}

struct Encoder<'a> {
    editor: &'a Editor,
    null: Value,
    falsity: Value,
    separator: String,
    /// Present when pretty-printing.
    indentation: Option<String>,
    has_lisp_closings: bool,
    order: Option<Value>,
    depth: usize,
    out: String,
}

impl<'a> Encoder<'a> {
    fn run(editor: &'a Editor, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<String> {
        let (null, falsity) = Shape::constants(editor)?;
        let mut encoder = Encoder {
            editor,
            null,
            falsity,
            separator: JSON_ENCODING_SEPARATOR.get(editor)?,
            indentation: JSON_ENCODING_PRETTY_PRINT
                .get(editor)?
                .then_some(JSON_ENCODING_DEFAULT_INDENTATION.get(editor)?),
            has_lisp_closings: JSON_ENCODING_LISP_STYLE_CLOSINGS.get(editor)?,
            order: JSON_ENCODING_OBJECT_SORT_PREDICATE.get(editor)?,
            depth: 0,
            out: String::new(),
        };
        write(&mut encoder)?;
        Ok(encoder.out)
    }

    fn constant(&self, value: &Value) -> Option<&'static str> {
        let constants = [(&self.editor.symbol("t"), "true"), (&self.falsity, "false"), (&self.null, "null")];
        constants.iter().find(|constant| constant.0 == value).map(|constant| constant.1)
    }

    fn value(&mut self, value: &Value) -> Result<()> {
        let editor = self.editor;
        let text = match (self.constant(value), value.kind()) {
            (Some(constant), _) => constant.to_owned(),
            (_, Kind::Integer | Kind::Float) => editor.call("number-to-string", (value,))?,
            (_, kind) if kind == Kind::Cons || value.is_nil() => return self.list(value),
            (_, Kind::String | Kind::Symbol) => return self.name(value),
            _ if editor.call("arrayp", (value,))? => return self.array(value),
            _ if editor.call("hash-table-p", (value,))? => return self.object(table_members(editor, value)?),
            _ => return Err(Error::signal(editor, "json-error", (value,))),
        };
        self.out.push_str(&text);
        Ok(())
    }

    fn name(&mut self, value: &Value) -> Result<()> {
        match value.kind() {
            Kind::String => quote(&mut self.out, &value.to::<String>(self.editor)?, HexCase::Lower),
            Kind::Symbol => {
                let name = value.to::<Symbol>(self.editor)?.name();
                quote(&mut self.out, name.strip_prefix(':').unwrap_or(&name), HexCase::Lower);
            }
            _ => return Err(Error::signal(self.editor, "json-key-format", (value,))),
        }
        Ok(())
    }

    fn list(&mut self, list: &Value) -> Result<()> {
        match list {
            _ if json_alist_p(self.editor, list)? => self.alist(list),
            _ if json_plist_p(self.editor, list)? => self.plist(list),
            _ => self.array(list),
        }
    }

    fn alist(&mut self, alist: &Value) -> Result<()> {
        self.object(elements(self.editor, alist)?.iter().map(|pair| pair.to(self.editor)).collect::<Result<_>>()?)
    }

    fn plist(&mut self, plist: &Value) -> Result<()> {
        self.object(
            elements(self.editor, plist)?
                .chunks(2)
                .map(|pair| (pair[0].clone(), pair.get(1).cloned().unwrap_or_default()))
                .collect(),
        )
    }

    fn array(&mut self, sequence: &Value) -> Result<()> {
        self.container(['[', ']'], &elements(self.editor, sequence)?, Self::value)
    }

    fn object(&mut self, mut members: Members) -> Result<()> {
        if let Some(order) = self.order.clone() {
            let by_key = self
                .editor
                .closure(move |editor, pairs| editor.apply(&order, &pairs.iter().map(Value::car).collect::<Vec<_>>()));
            let pairs: Vec<_> = members.into_iter().map(|(key, value)| self.editor.cons(key, value)).collect();
            members = self.editor.call("sort", (pairs, by_key))?;
        }
        self.container(['{', '}'], &members, |encoder, (key, value)| {
            encoder.name(key)?;
            encoder.out.push_str(if encoder.indentation.is_some() { ": " } else { ":" });
            encoder.value(value)
        })
    }

    fn container<T>(
        &mut self,
        [open, close]: [char; 2],
        items: &[T],
        write: fn(&mut Self, &T) -> Result<()>,
    ) -> Result<()> {
        if self.depth > crate::MAX_RECURSION {
            return Err(Error::signal(self.editor, "json-object-too-deep", ()));
        }
        self.out.push(open);
        self.depth += 1;
        for (index, item) in items.iter().enumerate() {
            self.out.extend((index > 0).then_some(self.separator.as_str()));
            self.new_line();
            write(self, item)?;
        }
        self.depth -= 1;
        if !items.is_empty() && !self.has_lisp_closings {
            self.new_line();
        }
        self.out.push(close);
        Ok(())
    }

    fn new_line(&mut self) {
        if let Some(indentation) = &self.indentation {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n(indentation.as_str(), self.depth));
        }
    }
}
