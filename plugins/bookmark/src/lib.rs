//! Remember places in files from one session to the next.

mod commands;
mod file;
mod list;
mod record;
