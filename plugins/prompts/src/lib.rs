//! Ask questions in the minibuffer, with completion and history.

mod answers;
mod complete;
mod directory;
mod file_names;
mod history;
mod listing;
mod message;
mod mode;
mod multiple;
mod password;
mod questions;
mod readers;
mod strings;
mod style;
mod table;

use tenon_plugin_api::prelude::*;

include_lisp!("macros.el");

/// Reading answers at the bottom of the screen.
#[group(parent = "environment")]
static MINIBUFFER: Group = Group::new();
