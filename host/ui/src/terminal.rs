//! Taking over the terminal, and giving it back.

use std::cell::{Cell, OnceCell, RefCell};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};

use crossterm::terminal::{self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, queue, style};
use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::Coding;

use crate::signals;

/// Saves the title, and turns on bracketed paste, the keypad's own codes, and xterm's and kitty's extended keys. Then it
/// asks which of those two the terminal has. The last part undoes the harm if one is taken for a change of style.
const MODES_ON: &str = "\x1b[22;2t\x1b[?2004h\x1b=\x1b[>4;2m\x1b[>5u\x1b[?u\x1b[?4m\x1b[0m";
/// Undoes that, and any change to the cursor's shape.
const MODES_OFF: &str = "\x1b[<u\x1b[>4m\x1b>\x1b[?2004l\x1b[23;2t\x1b[0 q";
const BACKGROUND_QUERY: &str = "\x1b]11;?\x1b\\";
const FLASH: std::time::Duration = std::time::Duration::from_millis(80);

struct Terminal {
    /// Our own opening of the terminal, so that its flags are not the shell's.
    device: OnceCell<File>,
    is_claimed: Cell<bool>,
    /// Those of the keyboard and of the screen.
    codings: Cell<[Coding; 2]>,
    parameters: RefCell<Value>,
}

per_thread! {
    fn state() -> Terminal = Terminal { device: OnceCell::new(), is_claimed: Cell::new(false), codings: Cell::new([Coding::UTF8; 2]), parameters: RefCell::new(NIL) };
}

/// Starts using the terminal for editing: the `named` one, or else the one on standard input.
pub fn open(named: Option<std::path::PathBuf>) -> io::Result<()> {
    let reopen = |name: &std::ffi::OsStr| File::options().read(true).write(true).open(name);
    let named = named
        .map(|path| reopen(path.as_ref()).map_err(|error| io::Error::other(format!("{}: {error}", path.display()))))
        .transpose()?;
    named.as_ref().map_or(Ok(()), rustix::stdio::dup2_stdin)?;
    if !io::stdin().is_terminal() {
        return Err(io::Error::other("standard input is not a terminal; use --batch to run without one"));
    }
    if matches!(std::env::var("TERM").as_deref(), Ok("dumb")) {
        return Err(io::Error::other(
            "the terminal type \"dumb\" cannot move the cursor; set TERM to the terminal's real type",
        ));
    }
    let by_name = |_| {
        reopen(std::os::unix::ffi::OsStrExt::from_bytes(rustix::termios::ttyname(io::stdin(), Vec::new())?.as_bytes()))
    };
    let device = named.map_or_else(|| reopen("/dev/tty".as_ref()).or_else(by_name), Ok)?;
    signals::install_for_terminal()?;
    state().device.get_or_init(|| device);
    crate::face::reconsider();
    claim()?;
    // The Linux console would print the question.
    if std::env::var_os("TERM").is_none_or(|name| name != "linux") {
        write(BACKGROUND_QUERY.as_bytes());
    }
    Ok(())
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
    write(&[&setup, MODES_ON.as_bytes(), &strings_of(sym!("tty-mode-set-strings"))].concat());
    crate::display::invalidate();
    Ok(())
}

/// Puts the terminal back as it was found.
pub fn release() {
    if state().is_claimed.get() {
        let mut reset = [&strings_of(sym!("tty-mode-reset-strings")), MODES_OFF.as_bytes()].concat();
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

/// The strings in the terminal's `parameter`, joined.
fn strings_of(parameter: Value) -> Vec<u8> {
    let strings = terminal_parameter(&NIL, &parameter).iter();
    strings
        .flat_map(|string| string.as_string().map(|string| string.text().to_external().into_owned()))
        .flatten()
        .collect()
}

/// Acts on what the terminal has answered, which is given without its first ESC.
pub(crate) fn note_reply(reply: &str) -> Result<()> {
    if let Some(color) = reply.strip_prefix("]11;") {
        crate::face::color::note_background(color.trim_end_matches(['\x07', '\x1b', '\\']));
    }
    Ok(())
}

pub(crate) fn flash() {
    write(b"\x1b[?5h");
    std::thread::sleep(if is_active() { FLASH } else { Default::default() });
    write(b"\x1b[?5l");
}

/// Those of the keyboard and of the screen.
pub fn codings() -> [Coding; 2] {
    state().codings.get()
}

/// What the keyboard has sent, as UTF-8.
pub(crate) fn decode_input(bytes: &[u8]) -> std::borrow::Cow<'_, [u8]> {
    if codings()[0].is_utf8() { bytes.into() } else { codings()[0].with_unix_line_ends().to_utf8(bytes).0 }
}

/// Writes `text` in the screen's coding, with a question mark for each character that it lacks.
pub(crate) fn write_text(text: &str) {
    if codings()[1].is_utf8() {
        write(text.as_bytes())
    } else {
        write(&codings()[1].with_unix_line_ends().encode_lossily(text))
    }
}

/// Set the codings of the KEYBOARD and of the SCREEN; nil leaves one as it is. Return both, as a cons.
#[primitive(name = "internal--terminal-codings")]
fn terminal_codings(keyboard: Option<Coding>, screen: Option<Coding>) -> Value {
    state()
        .codings
        .update(|[old_keyboard, old_screen]| [keyboard.unwrap_or(old_keyboard), screen.unwrap_or(old_screen)]);
    screen.inspect(|_| crate::display::invalidate());
    cons(codings()[0], codings()[1])
}

/// Return the value of the terminal's PARAMETER.
#[primitive]
fn terminal_parameter(_terminal: &Value, parameter: &Value) -> Value {
    state().parameters.try_borrow().ok().and_then(|all| all.assq(parameter)).map_or(NIL, |entry| entry.cdr())
}

/// Set the terminal's PARAMETER to VALUE, and return the old one. The strings in `tty-mode-set-strings' are sent whenever
/// the editor takes the terminal over, and those in `tty-mode-reset-strings' whenever it gives it back.
#[primitive]
fn set_terminal_parameter(terminal: &Value, parameter: &Value, value: &Value) -> Value {
    let old = terminal_parameter(terminal, parameter);
    let others: Value = state().parameters.borrow().iter().filter(|entry| entry.car() != *parameter).collect();
    state().parameters.replace(cons(cons(parameter, value), others));
    old
}

/// Return the kind of terminal that the editor runs on, or nil in batch mode.
#[primitive]
fn tty_type(_terminal: OrNil) -> Option<String> {
    std::env::var("TERM").ok().filter(|_| is_open())
}

/// Whether the editor has a terminal, even if it has let go of it for now.
pub fn is_open() -> bool {
    state().device.get().is_some()
}

pub fn is_active() -> bool {
    state().is_claimed.get()
}

/// The columns and rows; a terminal that does not say is taken to have the usual 80 by 24.
pub(crate) fn size() -> (usize, usize) {
    let size = state().device.get().and_then(|device| rustix::termios::tcgetwinsize(device).ok());
    size.filter(|size| size.ws_col > 0 && size.ws_row > 0)
        .map_or((80, 24), |size| (size.ws_col.into(), size.ws_row.into()))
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
