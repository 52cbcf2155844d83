//! Sending signals to processes.

use std::io;

use rustix::process::{Pid, Signal};
use tenon_lisp::prelude::*;

use super::{Designated, Process, Status};

/// The system's description of `signal`, such as "Killed".
pub(super) fn describe(signal: i32) -> String {
    // SAFETY: `strsignal` gives a C string for any number, which is copied before the next call.
    unsafe { std::ffi::CStr::from_ptr(libc::strsignal(signal)) }.to_string_lossy().into_owned()
}

impl Process {
    /// Sends `signal` to the group of the process, or to the job that has its terminal.
    pub(super) fn signal(&self, signal: i32) -> io::Result<()> {
        let leader = self.child.borrow().as_ref().map(Pid::from_child);
        let leader = leader.filter(|_| self.refresh() == Status::Running).ok_or(io::ErrorKind::NotFound)?;
        let is_from_keyboard =
            [libc::SIGINT, libc::SIGQUIT, libc::SIGTSTP].contains(&signal) && self.terminal.is_some();
        let job = self
            .input
            .borrow()
            .as_ref()
            .filter(|_| is_from_keyboard)
            .and_then(|terminal| rustix::termios::tcgetpgrp(terminal).ok());
        Ok(rustix::process::kill_process_group(
            job.unwrap_or(leader),
            Signal::from_named_raw(signal).ok_or(io::ErrorKind::InvalidInput)?,
        )?)
    }
}

macro_rules! senders {
    ($($name:ident $signal:ident $doc:literal;)*) => {$(
        #[doc = $doc]
        #[primitive]
        fn $name(process: OrNil, _current_group: OrNil) -> Result<Value> {
            let Designated(target) = process.to()?;
            target.signal(libc::$signal).map(|()| process.clone()).map_err(|_| Error::message(format!("Process {} is not active", target.name)))
        }
    )*};
}

senders! {
    interrupt_process SIGINT "Interrupt PROCESS, as C-c does in a terminal, and return it.";
    kill_process SIGKILL "Kill PROCESS, and return it.";
    quit_process SIGQUIT "Send PROCESS the quit signal, and return it.";
    stop_process SIGTSTP "Stop PROCESS, as C-z does in a terminal, and return it.";
    continue_process SIGCONT "Let PROCESS go on after it was stopped, and return it.";
}

/// Send PROCESS, or the process with that number, the signal SIGCODE: a number, or a name such as `TERM'.
/// Return 0 if that was done, and otherwise -1.
#[primitive]
fn signal_process(process: &Value, sigcode: &Value, _remote: OrNil) -> Result<i64> {
    let wanted = format!("SIG{}", sigcode.to_string().to_uppercase().trim_start_matches("SIG"));
    let named = || (1..32).find(|&signal| signal_hook::low_level::signal_name(signal) == Some(&wanted));
    let signal = sigcode.as_fixnum().and_then(|number| i32::try_from(number).ok()).or_else(named);
    let signal = signal.ok_or_else(|| Error::message(format!("Undefined signal name {sigcode}")))?;
    let id = match process.as_fixnum() {
        Some(id) => i32::try_from(id).ok(),
        None => {
            let Designated(target) = process.to()?;
            let id = target.child.borrow().as_ref().map(|child| child.id() as i32);
            id.filter(|_| target.refresh() == Status::Running)
        }
    };
    // SAFETY: `kill` takes any numbers.
    Ok(id.map_or(-1, |id| unsafe { libc::kill(id, signal) }.into()))
}
