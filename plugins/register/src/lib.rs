//! Keep text, positions and numbers in registers.

mod commands;
mod contents;
mod preview;
