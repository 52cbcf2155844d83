//! The strict parser.

use tenon_plugin_api::prelude::*;

use crate::input::{Input, is_plain, join_surrogates, unescape};
use crate::shape::{Direction, Members, Shape};

const MAX_DEPTH: usize = 10_000;
const MALFORMED: &str = "json-parse-error";

/// Return the Lisp value for the JSON in STRING.
/// ARGS are keywords with values: :object-type is `hash-table' (the default), `alist' or `plist'; :array-type is
/// `array' (the default) or `list'; :null-object and :false-object replace :null and :false.
#[function]
fn json_parse_string(editor: &Editor, string: Bytes, args: &[Value]) -> Result<Value> {
    let shape = Shape::from_keywords(editor, args, Direction::Parsing)?;
    let mut parser = Parser { input: Input::of_bytes(editor, string.0), shape };
    let value = parser.value()?;
    parser.input.skip_blanks()?;
    if parser.input.take()?.is_some() { Err(parser.error("json-trailing-content")) } else { Ok(value) }
}

/// Return the JSON value after point, and move past it. ARGS are as for `json-parse-string'.
#[function]
fn json_parse_buffer(editor: &Editor, args: &[Value]) -> Result<Value> {
    let mut parser =
        Parser { input: Input::at_point(editor), shape: Shape::from_keywords(editor, args, Direction::Parsing)? };
    let value = parser.value()?;
    editor.goto(editor.point() + parser.input.characters);
    Ok(value)
}

struct Parser<'a> {
    input: Input<'a>,
    shape: Shape,
}

/// A container whose end has not been reached.
enum Open {
    Array(Vec<Value>),
    Object { members: Members, key: Value },
}

impl Parser<'_> {
    fn error(&self, condition: &'static str) -> Error {
        let (line, column) = self.input.line_and_column();
        Error::signal(self.input.editor, condition, (line, column, self.input.characters))
    }

    fn byte(&mut self) -> Result<u8> {
        self.input.take()?.ok_or_else(|| self.error("json-end-of-file"))
    }

    fn token(&mut self) -> Result<u8> {
        self.input.skip_blanks()?;
        self.byte()
    }

    fn value(&mut self) -> Result<Value> {
        let (editor, mut stack) = (self.input.editor, Vec::new());
        loop {
            if stack.len() > MAX_DEPTH {
                return Err(self.error("json-object-too-deep"));
            }
            let mut value = match self.input.skip_blanks()? {
                Some(b'-' | b'0'..=b'9') => self.number()?,
                _ => match self.byte()? {
                    b'[' if self.closes(b']')? => self.shape.array(editor, Vec::new())?,
                    b'{' if self.closes(b'}')? => self.shape.object(editor, Vec::new())?,
                    b'[' => {
                        stack.push(Open::Array(Vec::new()));
                        continue;
                    }
                    b'{' => {
                        stack.push(Open::Object { members: Vec::new(), key: self.key()? });
                        continue;
                    }
                    b'"' => self.string()?.into_lisp(editor),
                    first => self.constant(first)?,
                },
            };
            loop {
                let Some(open) = stack.last_mut() else { return Ok(value) };
                value = match (open, self.token()?) {
                    (Open::Array(elements), b',') => break elements.push(value),
                    (Open::Object { members, key }, b',') => {
                        break members.push((std::mem::replace(key, self.key()?), value));
                    }
                    (Open::Array(elements), b']') => {
                        elements.push(value);
                        self.shape.array(editor, std::mem::take(elements))?
                    }
                    (Open::Object { members, key }, b'}') => {
                        members.push((key.clone(), value));
                        self.shape.object(editor, std::mem::take(members))?
                    }
                    _ => return Err(self.error(MALFORMED)),
                };
                stack.pop();
            }
        }
    }

    fn closes(&mut self, bracket: u8) -> Result<bool> {
        self.input.skip_blanks()?;
        self.input.eat(bracket)
    }

    fn key(&mut self) -> Result<Value> {
        if self.token()? != b'"' {
            return Err(self.error(MALFORMED));
        }
        let name = self.string()?;
        if self.token()? == b':' { Ok(self.shape.key(self.input.editor, &name)) } else { Err(self.error(MALFORMED)) }
    }

    fn constant(&mut self, first: u8) -> Result<Value> {
        let error_place = (self.input.offset, self.input.characters);
        match (first, self.input.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'-')?) {
            (b't', b"rue") => Ok(self.input.editor.symbol("t")),
            (b'f', b"alse") => Ok(self.shape.falsity.clone()),
            (b'n', b"ull") => Ok(self.shape.null.clone()),
            _ => {
                (self.input.offset, self.input.characters) = error_place;
                Err(self.error(MALFORMED))
            }
        }
    }

    fn number(&mut self) -> Result<Value> {
        let start = self.input.offset;
        let Some(number) = self.input.scan_number()? else {
            self.byte()?;
            return Err(self.error(MALFORMED));
        };
        let value = self.input.number_since(start, number)?;
        if value.kind() == Kind::Float && value.to::<f64>(self.input.editor)?.is_infinite() {
            return Err(self.error("json-number-out-of-range-error"));
        }
        Ok(value)
    }

    fn string(&mut self) -> Result<String> {
        let mut text = String::new();
        loop {
            match std::str::from_utf8(self.input.take_while(is_plain)?) {
                Ok(run) => text.push_str(run),
                Err(_) => return Err(self.error("json-utf8-decode-error")),
            }
            match self.byte()? {
                b'"' => return Ok(text),
                b'\\' => text.push(self.escape()?),
                _ => return Err(self.error(MALFORMED)),
            }
        }
    }

    fn escape(&mut self) -> Result<char> {
        let bad_escape = |parser: &Self| parser.error("json-escape-sequence-error");
        let unit = match self.byte()? {
            b'u' => self.input.code_unit()?.ok_or_else(|| bad_escape(self))?,
            b'/' => return Ok('/'),
            letter => return unescape(letter).map(char::from).ok_or_else(|| bad_escape(self)),
        };
        let character = match unit {
            0xD800..0xDC00 if self.byte()? == b'\\' && self.byte()? == b'u' => {
                join_surrogates(unit, self.input.code_unit()?.ok_or_else(|| bad_escape(self))?)
            }
            _ => char::from_u32(unit),
        };
        character.ok_or_else(|| self.error("json-invalid-surrogate-error"))
    }
}
