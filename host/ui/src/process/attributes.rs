//! Finding processes, and reading and changing what they have.

use tenon_buffer::{Buffer, Marker, lifecycle};
use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::Coding;

use super::{Designated, Process, Status, listed};

/// Return t if OBJECT is a process.
#[primitive]
fn processp(object: &Value) -> bool {
    object.is::<Process>()
}

/// Return the processes whose end has not been announced, the newest first.
#[primitive]
fn process_list() -> Value {
    listed().into_iter().rev().collect()
}

/// Return the process called NAME, or nil. A process is returned as it is.
#[primitive]
pub(super) fn get_process(name: &Value) -> Result<Option<Gc<Process>>> {
    if let Some(process) = name.downcast::<Process>() {
        return Ok(Some(process.clone()));
    }
    name.to::<&Str>().map(|_| listed().into_iter().find(|process| process.name.equal(name).unwrap_or(false)))
}

/// Return a process whose buffer is BUFFER, which may be a name; or nil.
#[primitive]
pub(super) fn get_buffer_process(buffer: &Value) -> Result<Option<Gc<Process>>> {
    let buffer = if buffer.is_nil() { None } else { lifecycle::get_buffer(buffer)? };
    Ok(buffer.and_then(|buffer| listed().into_iter().rfind(|process| process.buffer.holds(buffer.value()))))
}

/// Return `run', `exit' or `signal' for PROCESS; for a pipe, `open' or `closed'; for an unknown name, nil.
#[primitive]
fn process_status(process: &Value) -> Result<Value> {
    let found = if process.is_string() { get_process(process)? } else { Some(process.to::<Designated>()?.0) };
    Ok(found.map_or(NIL, |process| match (process.refresh(), process.command.is_nil()) {
        (Status::Running, true) => sym!("open"),
        (_, true) => sym!("closed"),
        (Status::Running, _) => sym!("run"),
        (Status::Exited(_), _) => sym!("exit"),
        (Status::Signalled(_), _) => sym!("signal"),
    }))
}

macro_rules! readers {
    ($process:ident: $($name:ident $doc:literal => $value:expr;)*) => {$(
        #[doc = $doc]
        #[primitive]
        fn $name($process: &Gc<Process>) -> Value {
            Value::from($value)
        }
    )*};
}

readers! { process:
    process_name "Return the name of PROCESS." => &process.name;
    process_command "Return the program and arguments of PROCESS." => &process.command;
    process_id "Return the system's number for PROCESS, or nil for a pipe." => process.child.borrow().as_ref().map(|child| child.id());
    process_type "Return `real' or `pipe' for PROCESS." => if process.command.is_nil() { sym!("pipe") } else { sym!("real") };
    process_tty_name "Return the name of the terminal of PROCESS, or nil." => process.terminal.clone();
    process_buffer "Return the buffer of PROCESS, or nil." => process.buffer.get();
    process_mark "Return the marker at which the output of PROCESS goes in." => &process.mark;
    process_filter "Return the function that gets the output of PROCESS." => process.filter.get();
    process_sentinel "Return the function that is told when PROCESS ends." => process.sentinel.get();
    process_plist "Return the property list of PROCESS." => process.plist.get();
    process_query_on_exit_flag "Return t if exiting should ask first while PROCESS runs." => process.asks_on_exit.get();
    process_coding_system "Return the coding systems for the output and the input of PROCESS, as a cons."
        => cons(process.codings.get().0, process.codings.get().1);
    process_exit_status "Return the exit code of PROCESS or the signal that ended it; 0 while it runs." => match process.refresh() {
        Status::Running => 0,
        Status::Exited(number) | Status::Signalled(number) => number,
    };
}

/// Send the output of PROCESS to the end of BUFFER, which may be nil, and return that.
#[primitive]
pub(super) fn set_process_buffer(process: &Gc<Process>, buffer: Nullable<Gc<Buffer>>) -> Value {
    let buffer = Value::from(buffer.inspect(|buffer| Marker::place(&process.mark, buffer, buffer.end())));
    process.buffer.set(buffer.clone());
    buffer
}

/// Have FILTER called with PROCESS and each piece of its output. Nil puts it in the buffer, and t holds it back.
#[primitive]
pub(super) fn set_process_filter(process: &Gc<Process>, filter: &Value) -> Value {
    process.filter.set(filter.clone().non_nil().unwrap_or_else(|| sym!("internal-default-process-filter")));
    process.filter.get()
}

/// Have SENTINEL called with PROCESS and a description when it ends. Nil puts that in the buffer.
#[primitive]
pub(super) fn set_process_sentinel(process: &Gc<Process>, sentinel: &Value) -> Value {
    process.sentinel.set(sentinel.clone().non_nil().unwrap_or_else(|| sym!("internal-default-process-sentinel")));
    process.sentinel.get()
}

/// Make PLIST the property list of PROCESS, and return it.
#[primitive]
fn set_process_plist(process: &Gc<Process>, plist: Value) -> Value {
    process.plist.set(plist.clone());
    plist
}

/// Say by FLAG whether exiting should ask first while PROCESS runs, and return FLAG.
#[primitive]
fn set_process_query_on_exit_flag(process: &Gc<Process>, flag: Value) -> Value {
    process.asks_on_exit.set(flag.is_true());
    flag
}

/// Decode the output of PROCESS with DECODING, and encode its input with ENCODING.
#[primitive]
fn set_process_coding_system(process: &Gc<Process>, decoding: Option<Coding>, encoding: Option<Coding>) {
    process.codings.set((decoding.unwrap_or(Coding::BINARY), encoding.unwrap_or(Coding::BINARY)));
}

/// Tell PROCESS that its terminal has HEIGHT rows and WIDTH columns. Return t if it has one.
#[primitive]
fn set_process_window_size(process: &Gc<Process>, height: usize, width: usize) -> bool {
    let size = rustix::termios::Winsize { ws_row: height as u16, ws_col: width as u16, ws_xpixel: 0, ws_ypixel: 0 };
    process.input.borrow().as_ref().is_some_and(|terminal| rustix::termios::tcsetwinsize(terminal, size).is_ok())
}
