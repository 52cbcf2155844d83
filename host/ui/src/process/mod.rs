//! Subprocesses.

mod attributes;
mod launch;
mod signalling;
mod synchronous;

use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};
use std::rc::Rc;
use std::time::{Duration, Instant};

use tenon_buffer::edit::{self, INHIBIT_READ_ONLY, Insertion};
use tenon_buffer::excursion::SAVE_CURRENT_BUFFER;
use tenon_buffer::{Buffer, Marker, Position, current};
use tenon_lisp::eval::control;
use tenon_lisp::interrupt::INHIBIT_QUIT;
use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::{Coding, Encoding, LineEnd};

use crate::event_loop::{self, Waiting};

const READ_BYTES: usize = 1 << 16;
/// How long to let a process read before offering it more input.
const WRITE_RETRY: Duration = Duration::from_millis(1);
/// A process that has ended may have left children that go on writing.
const FINAL_READS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Running,
    Exited(i32),
    Signalled(i32),
}

impl From<ExitStatus> for Status {
    fn from(status: ExitStatus) -> Status {
        status.signal().map_or(Status::Exited(status.code().unwrap_or(0)), Status::Signalled)
    }
}

pub struct Process {
    name: Value,
    /// Nil for a bare pipe.
    command: Value,
    child: RefCell<Option<Child>>,
    /// The name of its terminal, if it has one.
    terminal: Option<Text>,
    status: Cell<Status>,
    input: RefCell<Option<File>>,
    output: RefCell<Option<Rc<File>>>,
    /// The end of what has been read, if it may be the start of a character.
    undecoded: RefCell<Vec<u8>>,
    /// For output, and for input.
    codings: Cell<(Coding, Coding)>,
    /// Counts the pieces of output, so that a wait can tell that one has come.
    deliveries: Cell<usize>,
    buffer: ValueCell,
    mark: Gc<Marker>,
    filter: ValueCell,
    sentinel: ValueCell,
    plist: ValueCell,
    asks_on_exit: Cell<bool>,
}

class!(container Process, "process", "processp");

impl Object for Process {
    fn trace(&self, tracer: &mut Tracer) {
        [&self.filter, &self.sentinel, &self.plist].into_iter().for_each(|cell| tracer.cell(cell));
    }

    fn clear(&self) {
        [&self.filter, &self.sentinel, &self.plist].into_iter().for_each(|cell| cell.set(NIL));
    }

    fn describe(&self) -> String {
        self.name.to_string()
    }

    fn sort_key(&self) -> Value {
        self.name.clone()
    }
}

struct State {
    /// The processes whose end has not been announced, oldest first.
    listed: RefCell<Vec<Gc<Process>>>,
    /// Counts output and endings of any process.
    events: Cell<usize>,
}

per_thread! {
    fn state() -> State = State { listed: RefCell::new(Vec::new()), events: Cell::new(0) };
}

fn listed() -> Vec<Gc<Process>> {
    state().listed.borrow().clone()
}

pub(crate) fn initialize() {
    tenon_buffer::lifecycle::observe_kills(|buffer| {
        listed()
            .iter()
            .filter(|process| process.buffer.holds(buffer.value()))
            .for_each(|process| drop(process.signal(libc::SIGHUP)));
        Ok(())
    });
}

/// Hangs up on every process, as the editor ends.
pub(crate) fn hang_up() {
    listed().iter().for_each(|process| drop(process.signal(libc::SIGHUP)));
}

/// What the event loop should wake for, besides the signal that a child has ended.
pub(crate) fn outputs() -> Vec<Rc<File>> {
    listed()
        .iter()
        .filter(|process| !process.filter.holds(&T))
        .filter_map(|process| process.output.borrow().clone())
        .collect()
}

/// Gives the output that has come to filters, and the endings to sentinels. Says whether there was anything.
pub(crate) fn serve() -> Result<bool> {
    let before = state().events.get();
    for process in listed() {
        let reads = if process.refresh() == Status::Running { 1 } else { FINAL_READS };
        for _ in (0..reads).take_while(|_| !process.filter.holds(&T)) {
            let Some(text) = process.read() else { break };
            process.deliveries.update(|count| count + 1);
            if !text.is_empty() {
                notify(&process, process.filter.get(), text)?;
            }
        }
        if reads == FINAL_READS || (process.command.is_nil() && process.status.get() != Status::Running) {
            finish(&process)?;
        }
    }
    Ok(state().events.get() != before)
}

/// Calls a filter or sentinel, whose errors belong to nobody who is waiting.
fn notify(process: &Gc<Process>, function: Value, text: Text) -> Result<()> {
    state().events.update(|count| count + 1);
    SAVE_CURRENT_BUFFER.around(|| {
        INHIBIT_QUIT.bind(T)?;
        edit::DEACTIVATE_MARK.bind(NIL)?;
        tenon_lisp::regexp::match_data::preserve();
        let outcome = control::attempt(list![sym!("debug"), sym!("error")], || call!(&function, process, text))?;
        outcome
            .map(drop)
            .or_else(|error| crate::echo::show(format!("Error in process {}: {error}", process.name).into()))
    })
}

/// Takes `process` off the list and tells its sentinel, unless that has been done.
fn finish(process: &Gc<Process>) -> Result<()> {
    if state().listed.borrow_mut().extract_if(.., |other| other == process).count() == 0 {
        return Ok(());
    }
    process.input.take();
    process.output.take();
    let event = match process.status.get() {
        Status::Running | Status::Exited(0) => "finished\n".to_owned(),
        Status::Exited(code) => format!("exited abnormally with code {code}\n"),
        Status::Signalled(signal) => signalling::describe(signal).to_lowercase() + "\n",
    };
    notify(process, process.sentinel.get(), event.into())
}

/// How much of `bytes` can be decoded without waiting for more.
fn complete_length(bytes: &[u8], coding: Coding) -> usize {
    let unfinished = match coding.encoding {
        Encoding::Utf16(..) => bytes.len() % 2,
        Encoding::Latin1 | Encoding::Raw | Encoding::Ascii => 0,
        _ => {
            let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
            if std::str::from_utf8(tail).is_err_and(|error| error.error_len().is_none()) { tail.len() } else { 0 }
        }
    };
    bytes.len() - unfinished.max(usize::from(coding.line_end == Some(LineEnd::Dos) && bytes.ends_with(b"\r")))
}

impl Process {
    fn refresh(&self) -> Status {
        if let Some(Ok(Some(status))) =
            self.child.borrow_mut().as_mut().filter(|_| self.status.get() == Status::Running).map(Child::try_wait)
        {
            self.status.set(status.into());
        }
        self.status.get()
    }

    /// The output that is ready, if there is any.
    fn read(&self) -> Option<Text> {
        let (file, coding) = (self.output.borrow().clone()?, self.codings.get().0);
        let (mut bytes, mut undecoded) = (vec![0; READ_BYTES], self.undecoded.borrow_mut());
        let complete = match (&*file).read(&mut bytes) {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => return None,
            // A terminal whose other side has closed gives an error instead of an end.
            Ok(0) | Err(_) => {
                self.output.take();
                self.status.update(|status| if self.command.is_nil() { Status::Exited(0) } else { status });
                Some(undecoded.len()).filter(|&length| length > 0)?
            }
            Ok(count) => {
                undecoded.extend_from_slice(&bytes[..count]);
                complete_length(&undecoded, coding)
            }
        };
        let bytes: Vec<u8> = undecoded.drain(..complete).collect();
        Some(if coding == Coding::BINARY { Text::from_unibyte(bytes) } else { coding.decode(&bytes).0 })
    }

    fn send(&self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let written = self
                .input
                .borrow()
                .as_ref()
                .filter(|_| self.refresh() == Status::Running)
                .map(|mut input| input.write(bytes));
            match written {
                Some(Ok(count)) => bytes = &bytes[count..],
                // The process may be waiting for us to read before it reads more itself.
                Some(Err(error)) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
                    event_loop::wait(Waiting::Quietly, Some(Instant::now() + WRITE_RETRY), || false)?;
                }
                _ => bail!("Process {} is not running, or no longer takes input", self.name),
            }
        }
        Ok(())
    }
}

/// A process, its name, its buffer or that buffer's name; nil stands for the current buffer.
struct Designated(Gc<Process>);

impl FromValue<'_> for Designated {
    fn from_value(value: &Value) -> Result<Designated> {
        if let Some(process) = Some(value)
            .filter(|value| value.is::<Process>() || value.is_string())
            .map(attributes::get_process)
            .transpose()?
            .flatten()
        {
            return Ok(Designated(process));
        }
        let process = attributes::get_buffer_process(&if value.is_nil() { current().into() } else { value.clone() })?;
        process.map(Designated).ok_or_else(|| Error::message(format!("Process {value} does not exist")))
    }
}

/// Insert TEXT in the buffer of PROC at its mark, as a process without a filter of its own does.
#[primitive]
fn internal_default_process_filter(proc: &Gc<Process>, text: &Str) -> Result<()> {
    let Some(buffer) = proc.buffer.get().downcast::<Buffer>().filter(|buffer| buffer.is_live()).cloned() else {
        return Ok(());
    };
    let (at, text) = (buffer.clip(proc.mark.position().unwrap_or(buffer.end())), text.text().clone());
    tenon_buffer::buffer::with_current(&buffer, || {
        INHIBIT_READ_ONLY.bind(T)?;
        edit::replace(at..at, &text, Insertion { inherits: false, is_before_markers: true })
    })?;
    proc.mark.place(&buffer, at + text.len());
    Ok(())
}

/// Say in the buffer of PROC that it has ended with MSG, as a process without a sentinel of its own does.
#[primitive]
fn internal_default_process_sentinel(proc: &Gc<Process>, msg: &Str) -> Result<()> {
    internal_default_process_filter(proc, &Str::from_text(format!("\nProcess {} {}", proc.name, msg.text()).into()))
}

/// Wait for output from PROCESS, or from any process, for at most SECONDS plus MILLISEC. Return t if some came.
#[primitive]
fn accept_process_output(
    process: Option<&Gc<Process>>,
    seconds: Option<f64>,
    millisec: Option<f64>,
    _just_this_one: Flag,
) -> Result<bool> {
    let progress = || process.map_or(state().events.get(), |process| process.deliveries.get());
    let (before, limit) =
        (progress(), seconds.or(millisec.map(|_| 0.0)).map(|seconds| seconds + millisec.unwrap_or(0.0) / 1000.0));
    let deadline = limit.or(process.is_none().then_some(0.0)).and_then(event_loop::deadline_after);
    event_loop::wait(Waiting::Quietly, deadline, || {
        progress() != before || process.is_some_and(|process| !listed().contains(process))
    })?;
    Ok(progress() != before)
}

/// Send STRING to the standard input of PROCESS.
#[primitive]
fn process_send_string(process: Designated, string: &Str) -> Result<()> {
    let bytes = process.0.codings.get().1.encode_part(&string.text()).into_owned();
    process.0.send(&bytes)
}

/// Send the text between START and END to the standard input of PROCESS.
#[primitive]
fn process_send_region(process: Designated, start: Position, end: Position) -> Result<()> {
    process_send_string(process, &Str::from_text(current().plain_text(current().region(start, end)?)))
}

/// Make PROCESS see the end of its input, and return it.
#[primitive]
fn process_send_eof(process: OrNil) -> Result<Value> {
    let Designated(target) = process.to()?;
    if target.terminal.is_some() {
        target.send(b"\x04")?
    } else {
        drop(target.input.take())
    }
    Ok(process.clone())
}

/// Kill PROCESS at once, and tell its sentinel.
#[primitive]
fn delete_process(process: OrNil) -> Result<()> {
    let Designated(process) = process.to()?;
    if process.refresh() == Status::Running {
        process.signal(libc::SIGKILL).ok();
        let ended = process.child.borrow_mut().as_mut().and_then(|child| child.wait().ok());
        process.status.set(ended.map_or(Status::Exited(0), Status::from));
    }
    finish(&process)
}
