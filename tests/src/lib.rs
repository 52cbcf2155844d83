//! What the end-to-end tests share: a home directory to run the editor in, a terminal to type at, and recorded cases.

pub mod case;
mod home;
mod keys;
mod terminal;

pub use home::Home;
pub use terminal::Terminal;

/// How long a test waits for the editor before it fails: a minute, or the seconds in `TENON_TEST_PATIENCE`.
fn patience() -> std::time::Duration {
    std::time::Duration::from_secs(
        std::env::var("TENON_TEST_PATIENCE").ok().and_then(|text| text.parse().ok()).unwrap_or(60),
    )
}
