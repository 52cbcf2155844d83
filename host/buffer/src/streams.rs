//! Reading from and printing to buffers, markers, functions and the echo area.

use std::cell::Cell;

use tenon_lisp::eval::Environment;
use tenon_lisp::load::{self, Expansion};
use tenon_lisp::prelude::*;
use tenon_lisp::printer::{self, Style};
use tenon_lisp::reader::{self, Source};

use crate::buffer::{BUFFER_FILE_NAME, Buffer, current, with_current};
use crate::edit::{self, Insertion};
use crate::excursion::SAVE_EXCURSION;
use crate::marker::Marker;
use crate::position::Position;

variables! {
    /// Where printing goes by default: a buffer, a marker, a function, or t for the echo area.
    static STANDARD_OUTPUT: Global("standard-output") = T;
    /// Where `read' reads by default: a buffer, a marker, a string, a function, or t for the minibuffer.
    static STANDARD_INPUT: Global("standard-input") = T;
}

/// Shows printed text to the user: in the echo area, or on standard output.
pub type Console = fn(&Text) -> Result<()>;

struct State {
    console: Cell<Option<Console>>,
    is_console_in_line: Cell<bool>,
}

per_thread! {
    fn state() -> State = State { console: Cell::new(None), is_console_in_line: Cell::new(false) };
}

pub fn set_console(console: Console) {
    state().console.set(Some(console));
}

fn resolve(printcharfun: &Value) -> Value {
    printcharfun.clone().non_nil().or_else(|| STANDARD_OUTPUT.get().non_nil()).unwrap_or(T)
}

fn place_of(marker: &Marker) -> Result<(Gc<Buffer>, usize)> {
    marker.buffer().zip(marker.position()).ok_or_else(|| Error::message("Marker does not point anywhere"))
}

fn write(text: &Text, printcharfun: &Value) -> Result<()> {
    let destination = resolve(printcharfun);
    if destination.is::<Buffer>() {
        with_current(&crate::lifecycle::live(&destination)?, || edit::insert(text, Insertion::default()))
    } else if let Some(marker) = destination.downcast::<Marker>() {
        let (buffer, position) = place_of(marker)?;
        let (point, position) = (buffer.point(), buffer.region(position.into(), position.into())?.start);
        buffer.goto(position);
        let result = with_current(&buffer, || edit::insert(text, Insertion::default()));
        marker.place(&buffer, buffer.point());
        buffer.goto(if point >= position { point + buffer.point().saturating_sub(position) } else { point });
        result
    } else if destination == T {
        state().is_console_in_line.update(|before| text.bytes().last().map_or(before, |&last| last != b'\n'));
        state().console.get().map_or(Ok(()), |console| console(text))
    } else {
        text.chars().try_for_each(|c| call!(&destination, c).map(drop))
    }
}

/// Print OBJECT to PRINTCHARFUN, by default `standard-output', so that `read' can read it back. Return OBJECT.
/// OVERRIDES is t to disregard the `print-' variables, or an alist that sets them by the rest of their names.
#[primitive]
fn prin1(object: &Value, printcharfun: OrNil, overrides: OrNil) -> Result<Value> {
    write(&printer::with_overrides(overrides, || printer::print(object, Style::Readable))?, printcharfun)
        .map(|()| object.clone())
}

/// Print OBJECT to PRINTCHARFUN, by default `standard-output', without quoting. Return OBJECT.
#[primitive]
fn princ(object: &Value, printcharfun: OrNil) -> Result<Value> {
    write(&printer::princ(object)?, printcharfun).map(|()| object.clone())
}

/// Like `prin1', but with a newline before and after.
#[primitive]
fn print(object: &Value, printcharfun: OrNil) -> Result<Value> {
    let mut text = Text::from("\n");
    text.push_text(&printer::prin1(object)?);
    text.push_str("\n");
    write(&text, printcharfun).map(|()| object.clone())
}

/// Print CHARACTER to PRINTCHARFUN, by default `standard-output', and return it.
#[primitive]
fn write_char(character: Char, printcharfun: OrNil) -> Result<Char> {
    write(&Text::from_iter([character]), printcharfun).map(|()| character)
}

/// Print a newline to PRINTCHARFUN; with ENSURE, only if it is not at the start of a line. Return t if one is printed.
#[primitive]
fn terpri(printcharfun: OrNil, ensure: Flag) -> Result<bool> {
    let destination = resolve(printcharfun);
    let is_in_line = |buffer: &Buffer, position| buffer.char_before(position).is_some_and(|c| c != 0x0A);
    let is_needed = match (destination.downcast::<Buffer>(), destination.downcast::<Marker>()) {
        _ if !ensure => true,
        (Some(buffer), _) => is_in_line(buffer, buffer.point()),
        (_, Some(marker)) => place_of(marker).map(|(buffer, position)| is_in_line(&buffer, position))?,
        _ if destination == T => state().is_console_in_line.get(),
        _ => return Err(signal!("error", "Unsupported function argument", destination)),
    };
    if is_needed { write(&"\n".into(), printcharfun).map(|()| true) } else { Ok(false) }
}

struct BufferSource {
    buffer: Gc<Buffer>,
    position: usize,
}

impl Source for BufferSource {
    fn next(&mut self) -> Result<Option<Char>> {
        Ok(self.buffer.char_after(self.position).inspect(|_| self.position += 1))
    }

    fn unread(&mut self, _: Char) -> Result<()> {
        self.position -= 1;
        Ok(())
    }
}

impl BufferSource {
    /// Reads one object. Bad syntax is reported with its line and column.
    fn read(&mut self) -> Result<Value> {
        reader::read(self).map_err(|error| match error.as_signal() {
            Some(signal) if signal.object.starts_with(&sym!("invalid-read-syntax")) => {
                let line = self.buffer.count_newlines(self.buffer.start()..self.position) + 1;
                signal!(
                    "invalid-read-syntax",
                    signal.object.nth(1),
                    line,
                    self.position - self.buffer.line_start(self.position)
                )
            }
            _ => error,
        })
    }
}

struct FunctionSource(Value);

impl Source for FunctionSource {
    fn next(&mut self) -> Result<Option<Char>> {
        Ok(call!(&self.0)?.as_char())
    }

    fn unread(&mut self, c: Char) -> Result<()> {
        call!(&self.0, c).map(drop)
    }
}

/// Read one object from STREAM, by default `standard-input', and return it.
/// A buffer is read from point and a marker from its position, and either is advanced. A function is called with
/// no argument for each character, and with one to take it back.
#[primitive]
fn read(stream: OrNil) -> Result<Value> {
    let stream = stream.clone().non_nil().unwrap_or_else(|| STANDARD_INPUT.get());
    if let Some(string) = stream.as_string() {
        Ok(reader::read_from_string(string, &NIL, &NIL)?.car())
    } else if let Some(buffer) = stream.downcast::<Buffer>() {
        let mut source = BufferSource { buffer: buffer.clone(), position: buffer.point() };
        let object = source.read();
        buffer.goto(source.position);
        object
    } else if let Some(marker) = stream.downcast::<Marker>() {
        let mut source = place_of(marker).map(|(buffer, position)| BufferSource { buffer, position })?;
        let object = source.read();
        marker.place(&source.buffer, source.position);
        object
    } else if stream == T || stream.is_nil() {
        call!("read-from-minibuffer", "Lisp expression: ", NIL, NIL, T)
    } else {
        reader::read(&mut FunctionSource(stream))
    }
}

/// Evaluate the forms between START and END. PRINTFLAG, if non-nil, is where to print each value.
/// READ-FUNCTION, if non-nil, is called with the buffer to read each form.
#[primitive(interactive = "r")]
fn eval_region(start: Position, end: Position, printflag: OrNil, read_function: Option<&Value>) -> Result<()> {
    let buffer = current();
    let range = buffer.region(start, end)?;
    let (next, end) = (Marker::at(&buffer, range.start), Marker::at(&buffer, range.end));
    let mut environment =
        if symbol!("lexical-binding").value_or_nil().is_true() { Environment::lexical() } else { Environment::DYNAMIC };
    while let Some((position, end)) = next.position().zip(end.position()) {
        let mut source = BufferSource { buffer: buffer.clone(), position };
        if !reader::has_more(&mut source)? || source.position >= end {
            break;
        }
        let form = SAVE_EXCURSION.around(|| {
            crate::buffer::make_current(&buffer);
            buffer.goto(source.position);
            let form = read_function.map_or_else(|| read(buffer.value()), |function| call!(function, &buffer));
            next.place(&buffer, buffer.point());
            form
        })?;
        let value = load::evaluate_top_level(&form, &mut environment)?;
        if printflag.is_true() {
            print(&value, printflag)?;
        }
    }
    Ok(())
}

/// Evaluate the accessible portion of BUFFER, by default the current one, as if it were the file FILENAME.
/// PRINTFLAG, if non-nil, is where to print each value.
#[primitive(interactive = "")]
fn eval_buffer(
    buffer: OrNil,
    printflag: OrNil,
    filename: Option<Value>,
    _unibyte: Flag,
    _do_allow_print: Flag,
) -> Result<()> {
    let buffer = crate::lifecycle::live(buffer)?;
    SAVE_EXCURSION.around(|| {
        crate::buffer::make_current(&buffer);
        if printflag.is_true() {
            return eval_region(buffer.start().into(), buffer.end().into(), printflag, None);
        }
        let text = buffer.plain_text(buffer.accessible());
        let (source, file) = (text.multibyte_bytes(), filename.unwrap_or_else(|| BUFFER_FILE_NAME.get()));
        load::evaluate_source(&source, &file, load::environment_of(&source), Expansion::Eager)
    })
}
