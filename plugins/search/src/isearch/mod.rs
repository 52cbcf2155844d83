//! Incremental search. Its state is in Lisp variables, which packages read and set.

mod commands;
mod editing;
mod handover;
pub mod highlight;
pub mod invisible;
mod keys;
pub mod matching;
pub mod message;
mod session;
pub mod state;
mod yank;

use tenon_plugin_api::prelude::*;

/// Searching as you type.
#[group(parent = "matching")]
static ISEARCH: Group = Group::new();
