//! Insert, delete, transpose and duplicate text, and tidy whitespace.

mod case;
mod compose;
mod delete;
mod duplicate;
mod newline;
mod quoted;
mod transpose;
mod whitespace;
