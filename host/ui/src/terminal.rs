//! Taking over the terminal, and giving it back.

use std::cell::{Cell, OnceCell};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};

use crossterm::terminal::{self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, queue, style};
use tenon_lisp::per_thread;

use crate::signals;

struct Terminal {
    /// Our own opening of the terminal, so that its flags are not the shell's.
    device: OnceCell<File>,
    is_claimed: Cell<bool>,
}

per_thread! {
    fn state() -> Terminal = Terminal { device: OnceCell::new(), is_claimed: Cell::new(false) };
}

/// Starts using the terminal for editing.
pub fn open() -> io::Result<()> {
    if !io::stdin().is_terminal() {
        return Err(io::Error::other("standard input is not a terminal; use --batch to run without one"));
    }
    if matches!(std::env::var("TERM").as_deref(), Ok("dumb")) {
        return Err(io::Error::other(
            "the terminal type \"dumb\" cannot move the cursor; set TERM to the terminal's real type",
        ));
    }
    let reopen = |name: &std::ffi::OsStr| File::options().read(true).write(true).open(name);
    let by_name = |_| {
        reopen(std::os::unix::ffi::OsStrExt::from_bytes(rustix::termios::ttyname(io::stdin(), Vec::new())?.as_bytes()))
    };
    let device = reopen("/dev/tty".as_ref()).or_else(by_name)?;
    signals::install_for_terminal()?;
    state().device.get_or_init(|| device);
    claim()
}

/// Has SIGIO sent when a key comes, or not; that is how `C-g` reaches a busy editor.
fn signal_input(flags: libc::c_int) {
    if let Some(device) = state().device.get() {
        // SAFETY: both commands take an integer, and the descriptor is open.
        unsafe {
            libc::fcntl(device.as_raw_fd(), libc::F_SETFL, flags);
            libc::fcntl(device.as_raw_fd(), libc::F_SETOWN, libc::getpid());
        }
    }
}

pub(crate) fn claim() -> io::Result<()> {
    if state().device.get().is_none() {
        return Ok(());
    }
    // After a stop the shell has had the terminal, whatever crossterm remembers.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    state().is_claimed.set(true);
    signal_input(libc::O_ASYNC);
    let mut setup = Vec::new();
    queue!(setup, EnterAlternateScreen, DisableLineWrap)?;
    write(&setup);
    crate::display::invalidate();
    Ok(())
}

/// Puts the terminal back as it was found.
pub fn release() {
    if state().is_claimed.get() {
        let mut reset = Vec::new();
        queue!(reset, style::SetAttribute(style::Attribute::Reset), EnableLineWrap, cursor::Show, LeaveAlternateScreen)
            .ok();
        write(&reset);
        signal_input(0);
        terminal::disable_raw_mode().ok();
        state().is_claimed.set(false);
    }
}

/// Stops the whole process group, as the shell would for `C-z`, so that a waiting `git commit` stops too.
pub(crate) fn suspend() -> io::Result<()> {
    release();
    // SAFETY: the old action is saved whole and put back; the default action needs no handler.
    unsafe {
        let (default, mut ours): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        libc::sigaction(libc::SIGTSTP, &default, &mut ours);
        libc::kill(0, libc::SIGTSTP);
        libc::sigaction(libc::SIGTSTP, &ours, std::ptr::null_mut());
    }
    signals::take(libc::SIGCONT);
    claim()
}

pub fn is_active() -> bool {
    state().is_claimed.get()
}

/// The columns and rows; a terminal that does not say is taken to have the usual 80 by 24.
pub(crate) fn size() -> (usize, usize) {
    let size = terminal::window_size().ok().filter(|size| size.columns > 0 && size.rows > 0);
    size.map_or((80, 24), |size| (size.columns.into(), size.rows.into()))
}

pub(crate) fn input() -> Option<BorrowedFd<'static>> {
    state().device.get().filter(|_| is_active()).map(AsFd::as_fd)
}

/// Reads what has been typed. `Ok(0)` means that the terminal has gone.
pub(crate) fn read(bytes: &mut [u8]) -> io::Result<usize> {
    state().device.get().map_or(Ok(0), |mut device| device.read(bytes))
}

/// A failure means that the terminal has gone, which the next read finds out.
pub(crate) fn write(bytes: &[u8]) {
    if let Some(mut device) = state().device.get().filter(|_| is_active()) {
        device.write_all(bytes).ok();
    }
}
