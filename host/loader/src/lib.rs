//! Plugins: registering what they declare, opening their libraries at first use, and serving their calls.

mod function;
mod installed;
mod library;
mod lifecycle;
mod modes;
mod object;
mod plugin;
mod query;
mod register;
mod retract;
mod switch;
mod tables;

pub use library::Library;
pub use lifecycle::load_file;
pub use plugin::{Bundle, Origin};
pub use switch::{Switch, switches};
use tenon_lisp::prelude::*;

variables! {
    /// The services that plugins offer each other, each as (NAME MAJOR MINOR FUNCTION).
    static PLUGIN_SERVICES: Global("plugin-services") = NIL;
    /// What went wrong in registering the installed plugins, as a list of messages.
    pub static PLUGIN_PROBLEMS: Global("plugin-problems") = NIL;
}

/// Which plugins the editor starts with.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    Bundled,
    WithInstalled,
}

/// Registers all that the plugins declare, without opening any library.
pub fn start(bundled: &'static [Bundle], selection: Selection) {
    tenon_lisp::error::define_condition("plugin-error", "error", "Plugin cannot be used");
    tenon_lisp::error::define_condition("plugin-panic", "error", "Plugin panicked");
    tenon_ui::event_loop::observe_wakes(plugin::wake_all);
    plugin::bundled().set(bundled);
    let chosen = if selection == Selection::Bundled { bundled.to_vec() } else { installed::chosen() };
    let plugins: Vec<_> = chosen.into_iter().map(plugin::Plugin::add).collect();
    register::at_start(&plugins);
}
