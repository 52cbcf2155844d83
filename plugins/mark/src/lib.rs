//! Set the mark and activate the region.

mod commands;
mod delete_selection;
mod mark;
mod region;
