//! Telling of failures when there is no screen.

use std::io::Write;

use tenon_lisp::load::LOAD_FAILURE;
use tenon_lisp::prelude::*;
use tenon_ui::{echo, session, terminal};

use crate::init_files::INIT_FAILURES;

/// The exit status after an error in batch mode.
const BATCH_FAILURE: i32 = 255;
/// How much of a form or call an error report shows.
const EXCERPT_CHARS: usize = 160;

variables! {
    /// Non-nil prints the calls that were in progress when an error ends batch mode.
    static PRINTS_BACKTRACE: Global("backtrace-on-error-noninteractive") = T;
}

pub fn fail(message: &str, status: i32) -> ! {
    terminal::release();
    writeln!(std::io::stderr(), "{message}").ok();
    session::exit(status)
}

/// Prints each as `FILE:LINE: message`: on standard output if `is_result`, and otherwise as a message.
pub fn init_failures(is_result: bool) -> Result<()> {
    for failure in INIT_FAILURES.get().iter() {
        let line = format!("{}:{}: {}", failure.car(), failure.nth(1), failure.nth(3)).replace(char::is_control, " ");
        if is_result { call!("princ", line + "\n", T) } else { call!("message", "%s", line) }?;
    }
    Ok(())
}

fn excerpt(object: &Value) -> String {
    let text = tenon_lisp::printer::with_overrides(
        &list![cons(sym!("length"), 12), cons(sym!("level"), 4), cons(sym!("escape-newlines"), T)],
        || tenon_lisp::printer::prin1(object),
    );
    text.unwrap_or_default().to_string().chars().take(EXCERPT_CHARS).collect()
}

/// A line with the file, line and form at which loading last failed, if it has.
fn failure_place() -> String {
    let place = LOAD_FAILURE.get();
    if place.car().is_nil() {
        String::new()
    } else {
        format!("{}:{}: in {}\n", place.car(), place.nth(1), excerpt(&place.nth(2)))
    }
}

/// Prints the calls that were in progress and the message, and gives the exit status.
pub fn in_batch(error: &Error) -> i32 {
    let mut report = String::new();
    if let Some(signal) = error.as_signal().filter(|_| PRINTS_BACKTRACE.is_true()) {
        report += &format!("Error: {} {}\n", signal.object.car(), excerpt(&signal.object.cdr()));
        for call in signal.backtrace.iter().filter(|call| call.car().is_true()) {
            report += &format!(
                "  {}{}\n",
                excerpt(&call.car()),
                if call.cdr().is_nil() { "()".to_owned() } else { excerpt(&call.cdr()) }
            );
        }
    }
    symbol!("inhibit-message").set(NIL).ok();
    echo::show(format!("{report}{}{error}", failure_place()).into()).ok();
    BATCH_FAILURE
}
