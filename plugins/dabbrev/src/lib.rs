//! Complete a word from the text of buffers and other sources.

mod case;
mod dabbrev;
mod hippie;
mod scan;
mod sources;
mod words;

use tenon_plugin_api::prelude::*;

include_lisp!("macros.el");
