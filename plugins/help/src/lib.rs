//! Describe keys, functions, variables and modes.

mod apropos;
mod bindings;
mod buffer;
mod docstring;
mod keys;
mod local;
mod overview;
mod page;
mod symbols;

use tenon_plugin_api::prelude::*;

include_lisp!("macros.el");

/// Finding out about the editor.
#[group]
static HELP: Group = Group::new();

/// The keys that follow the help key.
#[keymap(prefix = ["C-h", "<f1>", "<help>"], command = "help-command")]
static HELP_MAP: Keymap = Keymap::new();
