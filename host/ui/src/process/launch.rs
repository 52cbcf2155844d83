//! Starting programs.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::rc::Rc;

use rustix::fs::{Mode, OFlags};
use rustix::termios::{LocalModes, OptionalActions, OutputModes};
use tenon_buffer::files::FileName;
use tenon_buffer::files::names::{DEFAULT_DIRECTORY, PROCESS_ENVIRONMENT};
use tenon_buffer::{Marker, lifecycle};
use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::{CODING_SYSTEM_FOR_READ, CODING_SYSTEM_FOR_WRITE, Coding};

use super::{Process, Status, attributes, state};

variables! {
    /// The directories in which programs are looked for.
    static EXEC_PATH: Global("exec-path") =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).map(Text::from_os_str).collect::<Value>();
    /// Non-nil gives a new process a terminal, and nil gives it pipes.
    static CONNECTION_TYPE: Global("process-connection-type") = T;
    /// The coding systems for the output of processes and for their input, as a cons.
    static DEFAULT_CODINGS: Global("default-process-coding-system") = cons(sym!("utf-8-unix"), sym!("utf-8-unix"));
}

/// The codings for output and input: `chosen`, which may be a cons, or else what the variables say.
pub(super) fn codings(chosen: &Value) -> Result<(Coding, Coding)> {
    let (read, write) = if chosen.is_cons() { (chosen.car(), chosen.cdr()) } else { (chosen.clone(), chosen.clone()) };
    let pick = |choices: [Value; 3]| Value::from(choices.into_iter().find(Value::is_true)).to::<Coding>();
    let defaults = DEFAULT_CODINGS.get();
    Ok((
        pick([read, CODING_SYSTEM_FOR_READ.get(), defaults.car()])?,
        pick([write, CODING_SYSTEM_FOR_WRITE.get(), defaults.cdr()])?,
    ))
}

/// How to run `program` with `arguments` in `default-directory` and `process-environment`, in a session of its own.
pub(super) fn command(program: &Str, arguments: &[Value]) -> Result<Command> {
    let directory = DEFAULT_DIRECTORY.get().to::<FileName>()?;
    directory.check("Setting current directory", directory.path.metadata())?;
    let found = call!("locate-file", program, EXEC_PATH.get(), NIL, 1)?.to::<Option<FileName>>()?;
    let reason = if program.value().to::<FileName>()?.path.exists() && program.text().bytes().contains(&b'/') {
        libc::EACCES
    } else {
        libc::ENOENT
    };
    let mut command = Command::new(
        found.ok_or_else(|| Error::file("Searching for program", &io::Error::from_raw_os_error(reason), program))?.path,
    );
    for argument in arguments {
        command.arg(argument.to::<&Str>()?.text().to_os_string());
    }
    command.current_dir(&directory.path).env_clear();
    let mut seen = HashSet::new();
    for entry in
        PROCESS_ENVIRONMENT.get().iter().filter_map(|entry| Some(entry.as_string()?.text().to_external().into_owned()))
    {
        let mut parts = entry.splitn(2, |&byte| byte == b'=').map(OsStr::from_bytes);
        if let (Some(name), Some(value)) = (parts.next().filter(|name| seen.insert(name.to_os_string())), parts.next())
        {
            command.env(name, value);
        }
    }
    command.env("PWD", directory.path.components().as_path());
    // SAFETY: the closure makes one system call, which is safe between fork and exec.
    unsafe { command.pre_exec(|| Ok(rustix::process::setsid().map(drop)?)) };
    Ok(command)
}

/// Starts `command`, and lets go of the descriptors that it was given.
pub(super) fn spawn(mut command: Command) -> Result<Child> {
    command.spawn().map_err(|error| Error::file("Starting program", &error, Text::from_os_str(command.get_program())))
}

pub(super) fn system<V>(result: io::Result<V>) -> Result<V> {
    result.map_err(|error| Error::file("Connecting to a process", &error, NIL))
}

/// Our ends of what connects us to a process.
struct Channel {
    input: File,
    output: File,
    terminal: Option<Text>,
}

fn pipe() -> io::Result<(File, File)> {
    io::pipe().map(|(reader, writer)| (OwnedFd::from(reader).into(), OwnedFd::from(writer).into()))
}

fn connect_by_pipes(command: &mut Command) -> io::Result<Channel> {
    let ((stdin, input), (output, stdout)) = (pipe()?, pipe()?);
    command.stdin(stdin).stderr(stdout.try_clone()?).stdout(stdout);
    Ok(Channel { input, output, terminal: None })
}

fn connect_by_terminal(command: &mut Command) -> io::Result<Channel> {
    let master = rustix::pty::openpt(rustix::pty::OpenptFlags::RDWR | rustix::pty::OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC)?;
    rustix::pty::grantpt(&master).and_then(|()| rustix::pty::unlockpt(&master))?;
    let name = rustix::pty::ptsname(&master, Vec::new())?;
    let slave = rustix::fs::open(&*name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?;
    let mut modes = rustix::termios::tcgetattr(&slave)?;
    modes.local_modes.remove(LocalModes::ECHO);
    modes.output_modes.remove(OutputModes::ONLCR);
    rustix::termios::tcsetattr(&slave, OptionalActions::Now, &modes)?;
    command.stdin(slave.try_clone()?).stderr(slave.try_clone()?).stdout(slave);
    // SAFETY: the closure makes one system call on standard input, which is safe between fork and exec.
    unsafe { command.pre_exec(|| Ok(rustix::process::ioctl_tiocsctty(std::os::fd::BorrowedFd::borrow_raw(0))?)) };
    Ok(Channel {
        input: master.try_clone()?.into(),
        output: master.into(),
        terminal: Some(Text::from_external(name.as_bytes()).narrowed()),
    })
}

/// Lists a new process with the common `options`.
fn enrol(options: &Value, child: Option<Child>, channel: Channel) -> Result<Gc<Process>> {
    let (option, base) =
        (|key: &str| options.plist_get(&intern(key)), options.plist_get(&sym!(":name")).to::<String>()?);
    let mut names =
        std::iter::once(base.clone()).chain((1..).map(|number| format!("{base}<{number}>"))).map(Value::from);
    for end in [&channel.output, &channel.input].into_iter().take(1 + usize::from(child.is_some())) {
        system(rustix::io::ioctl_fionbio(end, true).map_err(io::Error::from))?;
    }
    let process = Gc::new(Process {
        name: names.find(|name| attributes::get_process(name).is_ok_and(|taken| taken.is_none())).into(),
        command: option(":command"),
        child: child.into(),
        terminal: channel.terminal,
        status: Status::Running.into(),
        input: Some(channel.input).into(),
        output: Some(Rc::new(channel.output)).into(),
        undecoded: Default::default(),
        codings: codings(&option(":coding"))?.into(),
        deliveries: 0.into(),
        buffer: ValueCell::default(),
        mark: Marker::unplaced(),
        filter: ValueCell::default(),
        sentinel: ValueCell::default(),
        plist: ValueCell::default(),
        asks_on_exit: option(":noquery").is_nil().into(),
    });
    state().listed.borrow_mut().push(process.clone());
    attributes::set_process_filter(&process, &option(":filter"));
    attributes::set_process_sentinel(&process, &option(":sentinel"));
    attributes::set_process_buffer(
        &process,
        option(":buffer").non_nil().map(|buffer| lifecycle::get_buffer_create(&buffer, false)).transpose()?,
    );
    Ok(process)
}

/// Start a program, and return its process. ARGS are keywords and values: `:name', `:command' (the program and its
/// arguments), `:buffer', `:filter', `:sentinel', `:coding', `:noquery', `:connection-type' (`pty' or `pipe') and
/// `:stderr' (a buffer or a pipe process).
#[primitive]
fn make_process(args: &[Value]) -> Result<Option<Gc<Process>>> {
    let Some(options) = Value::list(args).non_nil() else { return Ok(None) };
    let (name, words) = (options.plist_get(&sym!(":name")).to::<String>()?, options.plist_get(&sym!(":command")));
    let mut command = command(words.car().to()?, &words.cdr().to_vec()?)?;
    codings(&options.plist_get(&sym!(":coding")))?;
    let (kind, errors) = (options.plist_get(&sym!(":connection-type")), options.plist_get(&sym!(":stderr")));
    let has_terminal = kind == sym!("pty") || (kind.is_nil() && errors.is_nil() && CONNECTION_TYPE.is_true());
    let channel =
        system(if has_terminal { connect_by_terminal(&mut command) } else { connect_by_pipes(&mut command) })?;
    if errors.is_true() {
        let settings =
            [sym!(":name"), format!("{name} stderr").into(), sym!(":buffer"), errors.clone(), sym!(":noquery"), T];
        let pipe = errors.to::<Gc<Process>>().or_else(|_| make_pipe_process(&settings))?;
        command.stderr(
            pipe.input
                .take()
                .filter(|_| pipe.command.is_nil())
                .ok_or_else(|| Error::message("Process is not an unused pipe process"))?,
        );
    }
    enrol(&options, Some(spawn(command)?), channel).map(Some)
}

/// Return a process that reads a new pipe, for the `:stderr' of `make-process'. ARGS are as for that.
#[primitive]
fn make_pipe_process(args: &[Value]) -> Result<Gc<Process>> {
    let (output, input) = system(pipe())?;
    enrol(&cons(sym!(":command"), cons(NIL, Value::list(args))), None, Channel { input, output, terminal: None })
}
