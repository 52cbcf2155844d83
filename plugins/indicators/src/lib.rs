//! Choose what the screen shows around the text.

mod position;

use tenon_plugin_api::prelude::*;

/// Show the number of point's line in the mode line.
#[minor_mode(global, on)]
fn line_number_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Show point's column in the mode line.
#[minor_mode(global)]
fn column_number_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Show a menu bar. Tenon has none, so turning this on is an error.
#[minor_mode(global)]
fn menu_bar_mode(mode: &Mode) -> Result<()> {
    mode.set("menu-bar-mode", false)?;
    if mode.is_on() { Err(Error::user("Tenon has no menu bar")) } else { Ok(()) }
}
