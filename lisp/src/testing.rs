//! Help for the unit tests, each of which has a thread and so a Lisp world of its own.

use std::cell::Cell;

use proptest::test_runner::{Config, RngSeed};

use crate::eval::Environment;
use crate::reader::read_str;

/// Sets up this thread's Lisp world, unless that has been done.
pub fn start() {
    thread_local!(static IS_STARTED: Cell<bool> = const { Cell::new(false) });
    if !IS_STARTED.replace(true) {
        crate::initialize().unwrap();
    }
}

/// Evaluates the forms of `source`, and prints the last value.
pub fn run(source: &str) -> String {
    start();
    let value = read_str(&format!("({source})")).and_then(|forms| Environment::lexical().progn(&forms));
    format!("{:?}", value.unwrap_or_else(|error| panic!("{source}: {error}")))
}

#[track_caller]
pub fn check(source: &str, expected: &str) {
    assert_eq!(run(source), expected, "{source}");
}

/// A property test that tries the same `cases` every time.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
