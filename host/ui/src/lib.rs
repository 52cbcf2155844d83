//! The interactive editor: keys come in through `input`, `command` runs what `keys` binds them to, and `display`
//! shows the result on the `terminal`.

pub mod command;
mod display;
pub mod echo;
pub mod event_loop;
pub mod face;
pub mod idle_save;
mod input;
pub mod keys;
mod minibuffer;
mod process;
mod region;
pub mod session;
mod signals;
pub mod terminal;
pub mod window;

/// Sets up the global keymap, the windows and the signals. Call it once, after `tenon_buffer::initialize`.
pub fn initialize() -> tenon_lisp::error::Result<()> {
    keys::initialize()?;
    face::initialize();
    window::initialize();
    display::mode_line::initialize();
    process::initialize();
    signals::install().map_err(|error| tenon_lisp::error::Error::message(format!("Cannot handle signals: {error}")))?;
    tenon_buffer::streams::set_console(echo::print);
    tenon_lisp::interrupt::set_poll(event_loop::poll_while_busy);
    Ok(())
}
