//! Failures as messages for the user: the subject, the cause and, after a semicolon, the remedy.

use std::fmt::Display;

/// Unlike the SDK's error, this can be made on any thread.
#[derive(Debug)]
pub struct Failure(pub String);

pub type Outcome<T> = Result<T, Failure>;

impl Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&printable(&self.0))
    }
}

impl std::error::Error for Failure {}

macro_rules! failure {
    ($($format:tt)*) => { $crate::failure::Failure(format!($($format)*)) };
}
pub(crate) use failure;

pub trait Explain<T> {
    /// Says what an error is about.
    fn about(self, subject: impl Display) -> Outcome<T>;

    /// Says what an error is about, and what to do.
    fn with_remedy(self, subject: impl Display, remedy: &str) -> Outcome<T>;
}

impl<T, E: Display> Explain<T> for Result<T, E> {
    fn about(self, subject: impl Display) -> Outcome<T> {
        self.map_err(|cause| failure!("{subject}: {cause}"))
    }

    fn with_remedy(self, subject: impl Display, remedy: &str) -> Outcome<T> {
        self.map_err(|cause| failure!("{subject}: {cause}; {remedy}"))
    }
}

/// `text` without control characters, which a stranger's manifest could aim at the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}
