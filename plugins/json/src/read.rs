//! The lenient reader, which variables control.

use tenon_plugin_api::prelude::*;

use crate::input::{Input, is_plain, join_surrogates, unescape};
use crate::shape::Shape;

/// If non-nil, a function that `json-read' calls with the key or index of each element, before reading it.
#[variable]
pub static JSON_PRE_ELEMENT_READ_FUNCTION: Variable<Option<Value>> = Variable::new(None);

/// If non-nil, a function that `json-read' calls with no arguments after reading each element.
#[variable]
pub static JSON_POST_ELEMENT_READ_FUNCTION: Variable<Option<Value>> = Variable::new(None);

/// Return the JSON value after point, and move past it.
/// See `json-object-type', `json-array-type', `json-key-type', `json-false' and `json-null'.
#[function]
pub fn json_read(editor: &Editor) -> Result<Value> {
    Reader::run(editor, |reader| reader.value(0))
}

/// Return the first JSON value in STRING, as `json-read' would.
#[function]
pub fn json_read_from_string(editor: &Editor, string: Text) -> Result<Value> {
    editor.with_temp_buffer(|| {
        editor.insert(string)?;
        editor.goto(editor.start());
        json_read(editor)
    })
}

/// Return the first JSON value in FILE, as `json-read' would.
#[function]
fn json_read_file(editor: &Editor, file: Text) -> Result<Value> {
    editor.with_temp_buffer(|| editor.run("insert-file-contents", (file,)).and_then(|()| json_read(editor)))
}

/// Read the JSON object at point.
#[function]
fn json_read_object(editor: &Editor) -> Result<Value> {
    Reader::run(editor, |reader| reader.object(0))
}

/// Read the JSON array at point.
#[function]
fn json_read_array(editor: &Editor) -> Result<Value> {
    Reader::run(editor, |reader| reader.array(0))
}

/// Read the JSON string at point.
#[function]
fn json_read_string(editor: &Editor) -> Result<String> {
    Reader::run(editor, Reader::string)
}

/// Read the JSON number at point.
#[function]
fn json_read_number(editor: &Editor) -> Result<Value> {
    Reader::run(editor, Reader::number)
}

/// Move past any JSON white space.
#[function]
pub fn json_skip_whitespace(editor: &Editor) -> Result<()> {
    editor.run("skip-chars-forward", (" \t\r\n",))
}

/// Return the character after point, or 0 at the end.
#[function]
fn json_peek(editor: &Editor) -> Result<Value> {
    editor.call("following-char", ())
}

/// Move forward N characters, by default one.
#[function]
fn json_advance(editor: &Editor, n: Option<i64>) -> Result<()> {
    editor.run("forward-char", (n,))
}

/// Return the character after point, and move past it.
#[function]
fn json_pop(editor: &Editor) -> Result<Value> {
    if editor.point() == editor.end() {
        return Err(Error::signal(editor, "json-end-of-file", ()));
    }
    json_peek(editor).inspect(|_| editor.goto(editor.point() + 1))
}

struct Reader<'a> {
    editor: &'a Editor,
    input: Input<'a>,
    origin: Position,
    shape: Shape,
    before_element: Option<Value>,
    after_element: Option<Value>,
}

impl<'a> Reader<'a> {
    fn run<T>(editor: &'a Editor, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut reader = Reader {
            editor,
            input: Input::at_point(editor),
            origin: editor.point(),
            shape: Shape::from_variables(editor)?,
            before_element: JSON_PRE_ELEMENT_READ_FUNCTION.get(editor)?,
            after_element: JSON_POST_ELEMENT_READ_FUNCTION.get(editor)?,
        };
        let result = read(&mut reader);
        editor.goto(reader.position());
        result
    }

    fn position(&self) -> Position {
        self.origin + self.input.characters
    }

    fn error(&self, condition: &'static str, data: impl Arguments) -> Error {
        Error::signal(self.editor, condition, data)
    }

    fn following(&self) -> Result<char> {
        Ok(self.editor.char_after(self.position())?.unwrap_or('\0'))
    }

    fn value(&mut self, depth: usize) -> Result<Value> {
        match self.input.skip_blanks()? {
            _ if depth > crate::MAX_RECURSION => Err(self.error("json-object-too-deep", ())),
            None => Err(self.error("json-end-of-file", ())),
            Some(b'{') => self.object(depth),
            Some(b'[') => self.array(depth),
            Some(b'"') => Ok(self.string()?.into_lisp(self.editor)),
            Some(b'-' | b'0'..=b'9') => self.number(),
            Some(b't' | b'f' | b'n') => self.constant(),
            Some(_) => Err(self.error("json-readtable-error", (self.following()?,))),
        }
    }

    fn element(&mut self, key: impl IntoLisp, depth: usize) -> Result<Value> {
        self.input.skip_blanks()?;
        self.notify(&self.before_element, (key,))?;
        let value = self.value(depth + 1)?;
        self.notify(&self.after_element, ()).map(|()| value)
    }

    fn notify(&self, function: &Option<Value>, arguments: impl Arguments) -> Result<()> {
        let Some(function) = function else { return Ok(()) };
        self.editor.goto(self.position());
        self.editor.funcall(function, arguments)
    }

    fn expect(&mut self, punctuation: u8, condition: &'static str) -> Result<()> {
        self.input.skip_blanks()?;
        if self.input.eat(punctuation)? {
            return Ok(());
        }
        Err(self.error(condition, (char::from(punctuation).to_string(), self.following()?)))
    }

    fn array(&mut self, depth: usize) -> Result<Value> {
        let mut elements = Vec::new();
        self.input.take()?;
        while self.input.skip_blanks()? != Some(b']') {
            elements.push(self.element(elements.len(), depth)?);
            if self.input.skip_blanks()? != Some(b']') {
                self.expect(b',', "json-array-format")?;
            }
        }
        self.input.take()?;
        self.shape.array(self.editor, elements)
    }

    fn object(&mut self, depth: usize) -> Result<Value> {
        let mut members = Vec::new();
        self.input.take()?;
        while self.input.skip_blanks()? != Some(b'}') {
            let name = self.string()?;
            self.expect(b':', "json-object-format")?;
            members.push((self.shape.key(self.editor, &name), self.element(name, depth)?));
            if self.input.skip_blanks()? != Some(b'}') {
                self.expect(b',', "json-object-format")?;
            }
        }
        self.input.take()?;
        self.shape.object(self.editor, members)
    }

    /// Whether a number or constant may end here. Any blanks after it are part of it.
    fn finish_value(&mut self) -> Result<bool> {
        let is_end = self.input.peek()?.is_none_or(|byte| b" \t\r\n,]}".contains(&byte));
        self.input.skip_blanks().map(|_| is_end)
    }

    fn constant(&mut self) -> Result<Value> {
        let word = String::from_utf8(self.input.take_while(|byte| byte.is_ascii_alphanumeric())?.to_vec())?;
        match (word.as_str(), self.finish_value()?) {
            ("true", true) => Ok(self.editor.symbol("t")),
            ("false", true) => Ok(self.shape.falsity.clone()),
            ("null", true) => Ok(self.shape.null.clone()),
            _ => Err(self.error("json-unknown-keyword", (word,))),
        }
    }

    fn number(&mut self) -> Result<Value> {
        let (start, position) = (self.input.offset, self.position());
        match self.input.scan_number()? {
            Some(number) if self.finish_value()? => self.input.number_since(start, number),
            Some(_) => Err(self.error("json-number-format", (self.position(),))),
            None => Err(self.error("json-number-format", (position,))),
        }
    }

    fn string(&mut self) -> Result<String> {
        let mut bytes = Vec::new();
        self.input.take()?;
        loop {
            bytes.extend(self.input.take_while(is_plain)?);
            match self.input.take()? {
                Some(b'"') => return Ok(String::from_utf8_lossy(&bytes).into_owned()),
                Some(b'\\') => match self.input.take()? {
                    Some(b'u') => bytes.extend(self.unicode_escape()?.encode_utf8(&mut [0; 4]).bytes()),
                    letter => bytes.extend(letter.map(|letter| unescape(letter).unwrap_or(letter))),
                },
                Some(control) => return Err(self.error("json-string-format", (char::from(control),))),
                None => return Err(self.error("json-end-of-file", ())),
            }
        }
    }

    fn unicode_escape(&mut self) -> Result<char> {
        let start = self.position();
        let unit = self.input.code_unit()?.ok_or_else(|| self.error("json-string-escape", (start,)))?;
        let after = (self.input.offset, self.input.characters);
        if (0xD800..0xDC00).contains(&unit)
            && self.input.eat(b'\\')?
            && self.input.eat(b'u')?
            && let Some(joined) = self.input.code_unit()?.and_then(|low| join_surrogates(unit, low))
        {
            return Ok(joined);
        }
        (self.input.offset, self.input.characters) = after;
        Ok(char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}
