//! The primitives on plain data.

pub mod arithmetic;
pub mod association;
mod comparison;
mod completion;
pub mod format;
pub mod functions;
pub mod hooks;
pub mod lists;
mod math;
pub mod sequence;
mod sort;
pub mod strings;
pub mod types;
pub mod variables;
