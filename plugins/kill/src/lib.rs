//! Kill text into a ring and yank it back.

mod kill;
mod ring;
mod yank;
