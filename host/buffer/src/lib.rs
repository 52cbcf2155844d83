//! Buffers and files, and the primitives on them. Nothing here knows of windows, keys or the terminal.
//!
//! A position is a `usize` that counts characters from 1, as in Lisp.

pub mod buffer;
mod case;
pub mod columns;
pub mod edit;
pub mod excursion;
pub mod files;
pub mod lifecycle;
pub mod local_variables;
pub mod marker;
pub mod motion;
pub mod overlay;
pub mod position;
pub mod properties;
pub mod search;
mod spans;
mod storage;
pub mod streams;
pub mod syntax;
#[cfg(test)]
mod tests;
pub mod text;
pub mod undo;

pub use buffer::{Buffer, current};
pub use marker::Marker;
pub use position::Position;

/// Makes `*scratch*`, the first current buffer. Call it once, after `tenon_lisp::initialize`.
pub fn initialize() -> tenon_lisp::error::Result<()> {
    files::handlers::install();
    let scratch = lifecycle::create(&"*scratch*".into());
    buffer::make_current(&scratch);
    files::names::initialize();
    Ok(())
}
