//! The editor as a process: what it is, and how it ends.

use std::cell::Cell;
use std::io::Write;

use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::find_in_hook;

use crate::{echo, terminal};

variables! {
    /// Non-nil when the editor runs in batch mode, without a terminal.
    pub static NONINTERACTIVE: Global("noninteractive") = NIL;
    /// Hook run just before the editor exits.
    static KILL_EMACS_HOOK: Global("kill-emacs-hook") = NIL;
    /// The version of GNU Emacs whose Lisp this editor speaks.
    static EMACS_VERSION: Global("emacs-version") = "30.1";
    /// The first number of `emacs-version'.
    static EMACS_MAJOR_VERSION: Global("emacs-major-version") = 30;
    /// The second number of `emacs-version'.
    static EMACS_MINOR_VERSION: Global("emacs-minor-version") = 1;
    /// The version of Tenon.
    static TENON_VERSION: Global("tenon-version") = env!("CARGO_PKG_VERSION");
    /// The kind of operating system: `gnu/linux' or `darwin'.
    static SYSTEM_TYPE: Global("system-type") = if cfg!(target_os = "macos") { sym!("darwin") } else { sym!("gnu/linux") };
    /// The window system that the editor runs under, which is always nil.
    static WINDOW_SYSTEM: Global("window-system") = NIL;
}

per_thread! {
    fn is_ending() -> Cell<bool> = Cell::new(false);
}

/// Exit the editor after running `kill-emacs-hook', without asking anything. An integer ARG is the exit status.
#[primitive(interactive = "P")]
pub fn kill_emacs(arg: OrNil, _restart: Flag) -> Result<()> {
    if !is_ending().replace(true) {
        let run =
            |function: &Value| control::top_level(|| call!(function)).map(drop).or_else(|error| echo::report(&error));
        find_in_hook(&KILL_EMACS_HOOK.symbol(), |function| run(function).map(|()| None)).ok();
    }
    exit(arg.as_fixnum().unwrap_or(0) as i32)
}

/// Restores the terminal and ends the process.
pub fn exit(status: i32) -> ! {
    crate::process::hang_up();
    terminal::release();
    echo::finish_output();
    std::process::exit(status)
}

/// Ends the process because of `signal`, after writing recovery files for unsaved text.
pub(crate) fn die(signal: i32) -> ! {
    terminal::release();
    if !NONINTERACTIVE.is_true() {
        for file in tenon_buffer::files::rescue::write_recovery_files() {
            writeln!(std::io::stderr(), "tenon: unsaved text is in {}", file.display().to_string().escape_debug()).ok();
        }
    }
    echo::finish_output();
    signal_hook::low_level::emulate_default_handler(signal).ok();
    signal_hook::low_level::exit(128 + signal)
}

/// Stop the editor and return to the shell, until it is continued.
#[primitive(interactive = "", alias = "suspend-frame")]
pub fn suspend_emacs(_stuffstring: OrNil) -> Result<()> {
    call!("run-hooks", sym!("suspend-hook"))?;
    terminal::suspend().map_err(|error| Error::message(format!("Cannot suspend: {error}")))?;
    call!("run-hooks", sym!("suspend-resume-hook")).map(drop)
}

/// Return the process ID of the editor.
#[primitive]
fn emacs_pid() -> u32 {
    std::process::id()
}

/// Return how many processors the editor may use. QUERY has no effect.
#[primitive]
fn num_processors(_query: OrNil) -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Return the name of this machine.
#[primitive]
fn system_name() -> Text {
    Text::from_external(rustix::system::uname().nodename().to_bytes()).narrowed()
}
