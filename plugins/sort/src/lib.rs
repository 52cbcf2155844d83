//! Sort and filter lines.

mod commands;
mod filter;
mod records;
