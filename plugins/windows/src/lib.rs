//! Split, size and scroll windows, and choose what they show.

mod actions;
mod display;
mod finding;
mod fitting;
mod frames;
mod history;
mod resizing;
mod scroll_lock;
mod scrolling;
mod sides;
mod splitting;
mod state;
mod switching;
mod tabs;
mod temporary;
mod tree;
mod windmove;
mod winner;

use tenon_plugin_api::prelude::*;

include_lisp!("macros.el");

/// The commands for windows on `C-x w'.
#[keymap(prefix = ["C-x w"])]
static WINDOW_PREFIX_MAP: Keymap = Keymap::new();

/// The keys that repeat `other-window' in `repeat-mode'.
#[keymap(keys = [("o", "other-window")])]
static OTHER_WINDOW_REPEAT_MAP: Keymap = Keymap::new();

/// The keys that go on resizing a window in `repeat-mode'.
#[keymap(keys = [
    ("^", "enlarge-window"), ("v", "shrink-window"),
    ("}", "enlarge-window-horizontally"), ("{", "shrink-window-horizontally"),
])]
static RESIZE_WINDOW_REPEAT_MAP: Keymap = Keymap::new();

properties!("repeat-map": "other-window" => "other-window-repeat-map",
    "enlarge-window" => "resize-window-repeat-map", "enlarge-window-horizontally" => "resize-window-repeat-map",
    "shrink-window" => "resize-window-repeat-map", "shrink-window-horizontally" => "resize-window-repeat-map");
