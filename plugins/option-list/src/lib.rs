//! List all options in one buffer, and switch behaviors on and off.

mod behavior;
mod listing;
