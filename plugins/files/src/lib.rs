//! Visit and save files, and switch between buffers.

mod buffers;
mod exit;
mod save;
mod visit;
