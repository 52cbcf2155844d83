//! A plugin with a bug, for the tests to load.

use tenon_plugin_api::prelude::*;

/// Panic.
#[command]
fn faulty_panic(_editor: &Editor) -> Result<()> {
    panic!("on purpose")
}
