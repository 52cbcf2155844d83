//! Safe points: where quitting, collection and the host's urgent work happen.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::prelude::*;
use crate::symbol::Forward;

/// Set from a signal handler or another thread to have the host's poll run at the next safe point.
pub static HOST_WANTS_POLL: AtomicBool = AtomicBool::new(false);

/// Work that waits for a safe point.
#[derive(Clone, Copy)]
pub(crate) enum Chore {
    Quit = 1,
    Collect = 2,
    ReportMemoryFull = 4,
}

/// The host's check for `C-g` and fatal signals.
pub type Poll = fn() -> Result<()>;

struct State {
    chores: Cell<u8>,
    quit_flag: ValueCell,
    inhibit_quit: ValueCell,
    poll: Cell<Option<Poll>>,
}

per_thread! {
    fn state() -> State = State {
        chores: Cell::new(0),
        quit_flag: ValueCell::new(NIL),
        inhibit_quit: ValueCell::new(NIL),
        poll: Cell::new(None),
    };
}

variables! {
    /// Non-nil asks for a quit as soon as `inhibit-quit' allows it.
    pub static QUIT_FLAG: Global("quit-flag") = NIL;
    /// Non-nil holds off quitting; the request waits in `quit-flag'.
    pub static INHIBIT_QUIT: Global("inhibit-quit") = NIL;
    /// If non-nil, a tag that is thrown to as soon as input arrives.
    pub static THROW_ON_INPUT: Global("throw-on-input") = NIL;
    /// The number of times that the cycle collector has run.
    static GCS_DONE: Global("gcs-done") = 0;
    /// Hook run after each garbage collection.
    static POST_GC_HOOK: Global("post-gc-hook") = NIL;
}

pub(crate) fn forward_variables() {
    fn store(cell: &ValueCell, value: Value) -> Result<()> {
        cell.set(value);
        if !state().quit_flag.holds(&NIL) {
            request(Chore::Quit);
        }
        Ok(())
    }
    QUIT_FLAG.forward(&Forward { get: || state().quit_flag.get(), set: |value| store(&state().quit_flag, value) });
    INHIBIT_QUIT
        .forward(&Forward { get: || state().inhibit_quit.get(), set: |value| store(&state().inhibit_quit, value) });
}

pub fn set_poll(poll: Poll) {
    state().poll.set(Some(poll));
}

pub(crate) fn request(chore: Chore) {
    state().chores.set(state().chores.get() | chore as u8);
}

/// A safe point. Any loop whose length Lisp controls must pass one, with no `RefCell` mutably borrowed.
#[inline(always)]
pub fn maybe_quit() -> Result<()> {
    if state().chores.get() != 0 || HOST_WANTS_POLL.load(Ordering::Relaxed) { do_chores() } else { Ok(()) }
}

#[cold]
fn do_chores() -> Result<()> {
    let state = state();
    if HOST_WANTS_POLL.swap(false, Ordering::Relaxed)
        && let Some(poll) = state.poll.get()
    {
        poll()?;
    }
    let chores = state.chores.take();
    if chores & Chore::Collect as u8 != 0 {
        collect();
    }
    if chores & Chore::ReportMemoryFull as u8 != 0 {
        return Err(Error::memory_full());
    }
    if !state.inhibit_quit.holds(&NIL) {
        return Ok(());
    }
    match state.quit_flag.take().non_nil() {
        Some(flag) if flag == THROW_ON_INPUT.get() => Err(crate::eval::control::throw_to(flag, T)),
        Some(_) => Err(signal!("quit")),
        None => Ok(()),
    }
}

fn collect() -> usize {
    GCS_DONE.set(GCS_DONE.get().as_fixnum().unwrap_or(0) + 1);
    crate::value::collector::collect()
}

/// Free the cyclic garbage that counting references has left, and the dead entries of weak tables.
/// The value is ((conses SIZE USED 0)), where USED counts the other containers too.
#[primitive(interactive = "")]
fn garbage_collect() -> Result<Value> {
    let live = collect();
    crate::primitives::hooks::run_hook(&POST_GC_HOOK.symbol())?;
    Ok(list![list![sym!("conses"), 24, live, 0]])
}
