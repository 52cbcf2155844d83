//! Indent lines and regions, with tab stops and margins.

mod line;
mod margins;
mod region;
mod stops;
mod tabs;

use tenon_plugin_api::prelude::*;

/// Indenting lines.
#[group(parent = "editing")]
static INDENT: Group = Group::new();
