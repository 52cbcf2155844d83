//! Signals, which are noted when they come and acted on at the next safe point.

use std::io::{self, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use libc::{
    SIGABRT, SIGBUS, SIGCHLD, SIGCONT, SIGFPE, SIGHUP, SIGILL, SIGINT, SIGIO, SIGSEGV, SIGTERM, SIGTSTP, SIGWINCH,
};
use tenon_lisp::interrupt::HOST_WANTS_POLL;

/// Enough for writing recovery files after the main stack has overflowed.
const CRASH_STACK_BYTES: usize = 1 << 20;
/// A crash may have left a lock held, so the rescue is given only this long.
const CRASH_SECONDS: u32 = 20;

static RECEIVED: AtomicU64 = AtomicU64::new(0);
/// Becomes readable when a signal comes, to wake the event loop.
static WAKER: OnceLock<UnixStream> = OnceLock::new();

pub fn install() -> io::Result<()> {
    let (reader, writer) = UnixStream::pair()?;
    reader.set_nonblocking(true)?;
    writer.set_nonblocking(true)?;
    for signal in [SIGHUP, SIGINT, SIGTERM, SIGCHLD] {
        watch(signal, &writer)?;
    }
    WAKER.set(reader).ok();
    WRITER.set(writer).ok();
    Ok(())
}

static WRITER: OnceLock<UnixStream> = OnceLock::new();

/// Adds the signals that matter only with a terminal, and the last resort for crashes.
pub fn install_for_terminal() -> io::Result<()> {
    for (signal, writer) in [SIGWINCH, SIGCONT, SIGTSTP].into_iter().zip(WRITER.get().into_iter().cycle()) {
        watch(signal, writer)?;
    }
    // SAFETY: the action only stores to an atomic.
    unsafe { signal_hook::low_level::register(SIGIO, || HOST_WANTS_POLL.store(true, Ordering::Relaxed)) }?;
    catch_crashes();
    Ok(())
}

fn watch(signal: i32, writer: &UnixStream) -> io::Result<()> {
    let note = move || {
        RECEIVED.fetch_or(1 << signal, Ordering::Relaxed);
        HOST_WANTS_POLL.store(true, Ordering::Relaxed);
    };
    // SAFETY: the action only stores to atomics.
    unsafe { signal_hook::low_level::register(signal, note) }?;
    signal_hook::low_level::pipe::register(signal, writer.try_clone()?).map(drop)
}

fn catch_crashes() {
    extern "C" fn crash(signal: i32) {
        // SAFETY: setting an alarm has no preconditions.
        unsafe { libc::alarm(CRASH_SECONDS) };
        std::panic::catch_unwind(|| crate::session::die(signal)).ok();
        signal_hook::low_level::exit(128 + signal);
    }
    let stack = Vec::<u8>::with_capacity(CRASH_STACK_BYTES).leak().as_mut_ptr();
    // SAFETY: the stack is leaked and of the stated size, and a zeroed `sigaction` is valid. The handler does more
    // than a handler safely can, but the process is ending, and it resets itself so that a second fault is final.
    unsafe {
        libc::sigaltstack(
            &libc::stack_t { ss_sp: stack.cast(), ss_flags: 0, ss_size: CRASH_STACK_BYTES },
            std::ptr::null_mut(),
        );
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = crash as *const () as usize;
        action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND | libc::SA_NODEFER;
        for signal in [SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT] {
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

pub fn waker() -> Option<BorrowedFd<'static>> {
    WAKER.get().map(AsFd::as_fd)
}

/// Empties the waker, before looking at which signals have come.
pub fn acknowledge() {
    if let Some(mut waker) = WAKER.get() {
        while waker.read(&mut [0; 64]).is_ok_and(|count| count == 64) {}
    }
}

/// Makes it as if `signal` had come. Any thread may call this.
pub fn simulate(signal: i32) {
    if RECEIVED.fetch_or(1 << signal, Ordering::AcqRel) & 1 << signal == 0
        && let Some(mut writer) = WRITER.get()
    {
        io::Write::write(&mut writer, &[0]).ok();
    }
}

/// Whether `signal` has come since this was last asked.
pub fn take(signal: i32) -> bool {
    RECEIVED.load(Ordering::Relaxed) & 1 << signal != 0
        && RECEIVED.fetch_and(!(1 << signal), Ordering::Relaxed) & 1 << signal != 0
}
