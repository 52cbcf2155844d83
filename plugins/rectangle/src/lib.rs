//! Kill, yank and fill rectangles of text.

mod commands;
mod mark;
mod shape;
