//! Kill text into a ring and yank it back.

mod buffers;
mod clipboard;
mod kill;
mod lines;
mod ring;
mod yank;
