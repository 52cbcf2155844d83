//! Running a program and waiting for it.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Child, Stdio};

use rustix::event::{PollFd, PollFlags, Timespec};
use tenon_buffer::edit::{self, Insertion};
use tenon_buffer::files::FileName;
use tenon_buffer::{current, lifecycle};
use tenon_lisp::prelude::*;

use super::launch::{self, system};
use super::{READ_BYTES, Status, signalling};

/// How often a wait looks for `C-g`, in nanoseconds.
const GLANCE: i64 = 50_000_000;

/// Run PROGRAM with ARGS and wait for it. Return its exit code, or the description of the signal that ended it.
/// INFILE is its input. DESTINATION gets its output: a buffer or name, t for the current buffer, nil for nothing,
/// (:file NAME), or 0 to discard it and not wait. (DESTINATION ERRORS) sends errors apart: to a file, or with nil nowhere.
#[primitive(alias = "process-file")]
fn call_process(
    program: &Str,
    infile: Option<FileName>,
    destination: OrNil,
    _display: Flag,
    args: &[Value],
) -> Result<Value> {
    let input = infile.map(|file| file.check("Opening process input file", File::open(&file.path))).transpose()?;
    run(program, input.map_or_else(Stdio::null, Stdio::from), destination, args)
}

/// Like `call-process' with PROGRAM, BUFFER and ARGS, but its input is the text from START to END.
/// START may be a string, or nil for the whole buffer. DELETE deletes that text first.
#[primitive]
fn call_process_region(
    start: &Value,
    end: &Value,
    program: &Str,
    delete: Flag,
    buffer: OrNil,
    _display: Flag,
    args: &[Value],
) -> Result<Value> {
    let range = if start.is_nil() || start.is_string() {
        current().whole()
    } else {
        current().region(start.to()?, end.to()?)?
    };
    let text = start.as_string().map_or_else(|| current().plain_text(range.clone()), |string| string.text().clone());
    let (bytes, mut input) = (launch::codings(&NIL)?.1.encode(&text), system(tempfile::tempfile())?);
    system(input.write_all(&bytes).and_then(|()| input.rewind()))?;
    if delete && !start.is_string() {
        // The program must exist before the text is given up.
        launch::command(program, args)?;
        edit::delete(current().region(range.start.into(), range.end.into())?)?;
    }
    run(program, input.into(), buffer, args)
}

fn create(name: &Value) -> Result<File> {
    let file = name.to::<FileName>()?;
    file.check("Opening process output file", File::create(&file.path))
}

fn run(program: &Str, input: Stdio, destination: &Value, arguments: &[Value]) -> Result<Value> {
    let is_split = destination.is_cons() && !destination.starts_with(&sym!(":file"));
    let (target, errors) = if is_split {
        (destination.car(), if destination.cdr().is_cons() { destination.nth(1) } else { T })
    } else {
        (destination.clone(), T)
    };
    let (mut command, coding) = (launch::command(program, arguments)?, launch::codings(&NIL)?.0);
    let (reader, writer) = system(std::io::pipe())?;
    let output: File = match &target {
        file if file.starts_with(&sym!(":file")) => create(&file.nth(1))?,
        nothing if nothing.is_nil() || nothing.is_integer() => create(&"/dev/null".into())?,
        _ => std::os::fd::OwnedFd::from(system(writer.try_clone())?).into(),
    };
    drop(writer);
    let errors = if errors == T {
        system(output.try_clone())?.into()
    } else if errors.is_nil() {
        Stdio::null()
    } else {
        create(&errors)?.into()
    };
    command.stdin(input).stdout(output).stderr(errors);
    let mut child = launch::spawn(command)?;
    if target.is_integer() {
        std::thread::spawn(move || child.wait());
        return Ok(NIL);
    }
    let (bytes, status) = collect(reader, &mut child).inspect_err(|_| {
        rustix::process::kill_process_group(rustix::process::Pid::from_child(&child), rustix::process::Signal::KILL)
            .ok();
        child.wait().ok();
    })?;
    if target.is_true() && !target.is_cons() {
        let buffer = if target == T { current() } else { lifecycle::get_buffer_create(&target, false)? };
        let text = if buffer.is_multibyte() { coding.decode(&bytes).0 } else { Text::from_unibyte(bytes) };
        tenon_buffer::buffer::with_current(&buffer, || edit::insert(&text, Insertion::default()))?;
    }
    Ok(match status {
        Status::Signalled(signal) => signalling::describe(signal).into(),
        Status::Exited(code) => code.into(),
        Status::Running => NIL,
    })
}

/// Reads all the output and waits for the end, unless the user quits.
fn collect(mut reader: std::io::PipeReader, child: &mut Child) -> Result<(Vec<u8>, Status)> {
    let (mut bytes, mut piece) = (Vec::new(), vec![0; READ_BYTES]);
    loop {
        maybe_quit()?;
        if rustix::event::poll(
            &mut [PollFd::new(&reader, PollFlags::IN)],
            Some(&Timespec { tv_sec: 0, tv_nsec: GLANCE }),
        ) == Ok(1)
        {
            let count @ 1.. = system(reader.read(&mut piece))? else { break };
            bytes.try_reserve(count).ok().filter(|()| bytes.len() < 1 << 31).ok_or_else(Error::memory_full)?;
            bytes.extend_from_slice(&piece[..count]);
        }
    }
    let mut pause = 100_000;
    loop {
        maybe_quit()?;
        if let Some(status) = system(child.try_wait())? {
            return Ok((bytes, status.into()));
        }
        // The signal that the child has ended cuts the pause short.
        rustix::event::poll(&mut [], Some(&Timespec { tv_sec: 0, tv_nsec: pause })).ok();
        pause = GLANCE.min(2 * pause);
    }
}
