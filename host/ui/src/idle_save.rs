//! Having unsaved text kept safe, after some typing and after a pause.

use std::cell::Cell;
use std::time::{Duration, Instant};

use tenon_buffer::files::rescue::{self, AUTO_SAVE_FILE_NAME};
use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;

use crate::input::record::EVENT_COUNT;

variables! {
    /// How many input events go by between auto-saves; zero for no limit.
    static INTERVAL: Global("auto-save-interval") = 300;
    /// How many seconds without input bring about an auto-save; nil or zero for never.
    static TIMEOUT: Global("auto-save-timeout") = 30;
    /// The function that auto-saves, which is called with t.
    static FUNCTION: Global("auto-save-function") = sym!("do-auto-save");
}

per_thread! {
    /// The count of events at the last save, and whether the host has panicked since.
    fn state() -> (Cell<usize>, Cell<bool>) = (Cell::new(0), Cell::new(false));
}

/// Has recovery files written before the next command, as the editor may be in a bad way.
pub fn note_panic() {
    state().1.set(true);
}

fn unsaved_events() -> usize {
    EVENT_COUNT.get().as_natural().unwrap_or(0).saturating_sub(state().0.get())
}

fn save() -> Result<()> {
    state().0.update(|count| count + unsaved_events());
    let is_wanted = |buffer: &Gc<tenon_buffer::Buffer>| {
        buffer.is_modified() && AUTO_SAVE_FILE_NAME.get_in(&buffer.locals).is_true()
    };
    if tenon_buffer::lifecycle::buffer_list(&NIL).iter().any(is_wanted)
        && let Err(error) = control::attempt(sym!("error"), || call!(&FUNCTION.get(), T))?
    {
        crate::echo::show(format!("Auto-saving failed: {error}").into())?;
    }
    Ok(())
}

pub(crate) fn between_commands() -> Result<()> {
    if state().1.take() && crate::terminal::is_open() {
        rescue::write_recovery_files();
    }
    if INTERVAL.get().as_natural().is_some_and(|interval| interval > 0 && unsaved_events() >= interval.max(20)) {
        save()
    } else {
        Ok(())
    }
}

/// Saves if the user has been idle for long enough, and otherwise gives when that will be.
pub(crate) fn while_idle(since: Instant) -> Result<Option<Instant>> {
    let timeout = TIMEOUT.get().to::<f64>().ok().filter(|&seconds| seconds > 0.0 && unsaved_events() > 0);
    match timeout.and_then(|seconds| since.checked_add(Duration::try_from_secs_f64(seconds).ok()?)) {
        Some(due) if due <= Instant::now() => save().map(|()| None),
        due => Ok(due),
    }
}
