//! Run shell commands, on their own or over the region.

mod background;
mod commands;
mod output;
mod shell;
mod words;
