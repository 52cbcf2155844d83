//! Split, size and scroll windows, and choose what they show.

mod actions;
mod display;
mod finding;
mod fitting;
mod history;
mod resizing;
mod scrolling;
mod sides;
mod splitting;
mod switching;
mod temporary;
mod tree;

use tenon_plugin_api::prelude::*;

include_lisp!("macros.el");

/// The commands for windows on `C-x w'.
#[keymap(prefix = ["C-x w"])]
static WINDOW_PREFIX_MAP: Keymap = Keymap::new();
