//! The one place where the editor waits: for keys, signals, timers and processes together.

use std::cell::Cell;
use std::fs::File;
use std::os::fd::AsFd;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec};
use tenon_lisp::interrupt::{HOST_WANTS_POLL, QUIT_FLAG, THROW_ON_INPUT};
use tenon_lisp::prelude::*;

use crate::input::keyboard;
use crate::session::{self, NONINTERACTIVE};
use crate::{display, process, signals, terminal};

/// `C-g` interrupts only a command that has run this long. Typed sooner, it waits its turn like any key, so that
/// typing ahead loses nothing.
const PATIENCE: Duration = Duration::from_millis(100);

per_thread! {
    /// When the editor last took a key.
    fn busy_since() -> Cell<Option<Instant>> = Cell::new(None);
}

per_thread! {
    /// When the editor began to wait for the user, if it has not had a key since.
    fn idle_since() -> Cell<Option<Instant>> = Cell::new(None);
}

variables! {
    /// The timers that are set, the soonest first.
    static TIMER_LIST: Global("timer-list") = NIL;
    /// The timers that wait for a time without input.
    static TIMER_IDLE_LIST: Global("timer-idle-list") = NIL;
}

/// The number, which no signal has, that stands for a call of `wake`.
const WAKE: i32 = 0;

per_thread! {
    fn wake_observer() -> Cell<fn() -> Result<()>> = Cell::new(|| Ok(()));
}

/// Has `observer` called during the first wait after each `wake`.
pub fn observe_wakes(observer: fn() -> Result<()>) {
    wake_observer().set(observer);
}

/// Any thread may call this.
pub fn wake() {
    signals::simulate(WAKE);
}

/// Gives whether there was a wake to serve.
fn serve_wake() -> Result<bool> {
    let serve = || {
        tenon_buffer::excursion::SAVE_CURRENT_BUFFER.around(|| {
            tenon_lisp::regexp::match_data::preserve();
            wake_observer().get()().map(|()| NIL)
        })
    };
    let is_woken = signals::take(WAKE);
    if is_woken && let Err(error) = tenon_lisp::eval::control::attempt(sym!("error"), serve)? {
        crate::echo::show(format!("Error in a plugin's background work: {error}").into())?;
    }
    Ok(is_woken)
}

/// Runs the timers that are due, and gives when the next one is.
fn run_timers(idle_since: Option<Instant>) -> Result<Option<Instant>> {
    let is_any_running = TIMER_LIST.is_true() || (TIMER_IDLE_LIST.is_true() && idle_since.is_some());
    if !is_any_running {
        return Ok(None);
    }
    let idle = idle_since.map(|since| since.elapsed().as_secs_f64());
    // Lisp can put anything in the lists, and an error here would keep the command loop from ever reading a key.
    let wait =
        tenon_lisp::eval::control::attempt(sym!("error"), || call!("internal--run-timers", idle)?.to::<Option<f64>>())?;
    Ok(wait.ok().flatten().and_then(deadline_after))
}

/// Return the time for which the editor has been waiting for the user, or nil if it is not.
#[primitive]
fn current_idle_time() -> Option<Value> {
    let idle = idle_since().get()?.elapsed();
    Some(tenon_buffer::files::time_list(idle.as_secs() as i64, idle.subsec_nanos().into()))
}

pub(crate) fn begin_idling() {
    if !crate::input::has_queued_events() {
        idle_since().update(|since| since.or_else(|| Some(Instant::now())));
    }
}

pub(crate) fn note_key_taken() {
    if idle_since().take().is_some() && TIMER_IDLE_LIST.is_true() {
        call!("internal--reset-idle-timers").ok();
    }
    busy_since().set(Some(Instant::now()));
    if keyboard::has_quit() {
        HOST_WANTS_POLL.store(true, Ordering::Relaxed);
    }
}

/// What running Lisp does at a safe point after a signal.
pub(crate) fn poll_while_busy() -> Result<()> {
    sleep(Some(Duration::ZERO), &[])?;
    if keyboard::has_quit() {
        if busy_since().get().is_some_and(|since| since.elapsed() < PATIENCE) {
            HOST_WANTS_POLL.store(true, Ordering::Relaxed);
        } else {
            keyboard::discard_through_quit();
            QUIT_FLAG.set(T);
        }
    } else if keyboard::has_input() && THROW_ON_INPUT.is_true() {
        QUIT_FLAG.set(THROW_ON_INPUT.get());
    }
    Ok(())
}

/// Sleeps until a key, a signal or something from `outputs` comes or `timeout` is over. Deals with keys and signals.
fn sleep(timeout: Option<Duration>, outputs: &[Rc<File>]) -> Result<()> {
    let watched = [signals::waker(), terminal::input()].into_iter().flatten().chain(outputs.iter().map(AsFd::as_fd));
    let mut polled: Vec<PollFd> =
        watched.map(|descriptor| PollFd::from_borrowed_fd(descriptor, PollFlags::IN)).collect();
    // An error is an interruption by a signal, which is looked for next anyway.
    rustix::event::poll(&mut polled, timeout.and_then(|timeout| Timespec::try_from(timeout).ok()).as_ref()).ok();
    let is_ready = |index: usize| polled.get(index).is_some_and(|polled| !polled.revents().is_empty());
    if is_ready(0) {
        signals::acknowledge();
    }
    if terminal::is_active() && is_ready(1) && !keyboard::fill() {
        session::die(libc::SIGHUP);
    }
    keyboard::take_replies().iter().try_for_each(|reply| terminal::note_reply(reply))?;
    handle_signals()
}

fn handle_signals() -> Result<()> {
    if let Some(signal) = [libc::SIGHUP, libc::SIGTERM].into_iter().find(|&signal| signals::take(signal)) {
        session::die(signal);
    }
    if signals::take(libc::SIGINT) {
        if NONINTERACTIVE.is_true() { session::die(libc::SIGINT) } else { QUIT_FLAG.set(T) }
    }
    if signals::take(libc::SIGWINCH) {
        display::invalidate();
    }
    let outcome = match (signals::take(libc::SIGTSTP), signals::take(libc::SIGCONT)) {
        (true, _) => terminal::suspend(),
        (_, true) => terminal::claim(),
        _ => Ok(()),
    };
    outcome.map_err(|error| Error::message(format!("Cannot use the terminal: {error}")))
}

/// What else happens during a wait.
#[derive(Clone, Copy, PartialEq)]
pub enum Waiting {
    /// For the user: the screen is kept up to date, and a key ends the wait.
    ForInput,
    /// For the rest of a key, which ends the wait.
    WithinKey,
    /// For anything else: keys are kept for later, and `C-g` quits.
    Quietly,
}

/// Waits until `deadline`, or for ever, unless `is_done` says so sooner. Gives whether it was sooner.
pub fn wait(manner: Waiting, deadline: Option<Instant>, mut is_done: impl FnMut() -> bool) -> Result<bool> {
    let mut has_slept = false;
    if manner == Waiting::ForInput && deadline.is_none() {
        begin_idling();
    }
    let idle_since = idle_since().get().filter(|_| manner == Waiting::ForInput);
    loop {
        if manner != Waiting::Quietly && keyboard::has_input() {
            return Ok(true);
        }
        let has_served = process::serve()? | serve_wake()?;
        let next_timer = run_timers(idle_since)?;
        let next_save = idle_since.map_or(Ok(None), crate::idle_save::while_idle)?;
        if is_done() {
            return Ok(true);
        }
        if has_slept && deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Ok(false);
        }
        match manner {
            Waiting::ForInput => display::update()?,
            Waiting::WithinKey => {}
            Waiting::Quietly if keyboard::has_quit() => {
                keyboard::discard_through_quit();
                QUIT_FLAG.set(T);
            }
            Waiting::Quietly => {}
        }
        maybe_quit()?;
        if manner == Waiting::Quietly || !keyboard::has_input() {
            // A filter may have set something going that a sleep would not notice.
            let wake = [deadline, next_timer, next_save, has_served.then(Instant::now)].into_iter().flatten().min();
            sleep(wake.map(|wake| wake.saturating_duration_since(Instant::now())), &process::outputs())?;
        }
        has_slept = true;
    }
}

/// The moment `seconds` from now; `None` if that is too far off to matter.
pub fn deadline_after(seconds: f64) -> Option<Instant> {
    Instant::now().checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}

/// Pause for SECONDS, plus MILLISECONDS, without redisplaying. Timers and process filters run meanwhile.
#[primitive]
fn sleep_for(seconds: f64, milliseconds: Option<f64>) -> Result<()> {
    wait(Waiting::Quietly, deadline_after(seconds + milliseconds.unwrap_or(0.0) / 1000.0), || false).map(drop)
}

/// Redisplay, unless NODISP, and pause for SECONDS or until a key comes. Return t if none did.
#[primitive]
fn sit_for(seconds: f64, nodisp: Flag) -> Result<bool> {
    if crate::input::has_queued_events() {
        return Ok(false);
    }
    Ok(!wait(if nodisp { Waiting::WithinKey } else { Waiting::ForInput }, deadline_after(seconds), || false)?)
}

/// Return t if a key is waiting to be read.
#[primitive]
fn input_pending_p(_check_timers: Flag) -> Result<bool> {
    sleep(Some(Duration::ZERO), &[])?;
    Ok(crate::input::has_queued_events() || keyboard::has_input())
}
