//! The `tenon` program.

mod actions;
mod environment;
mod init_files;
mod options;
mod report;
mod startup;

use tenon_loader::Bundle;

/// Room for deep Lisp recursion. Only the pages that are reached take memory.
const STACK_BYTES: usize = 256 << 20;

static BUNDLES: &[Bundle] = include!(concat!(env!("OUT_DIR"), "/bundles.rs"));

fn main() {
    let options = options::Options::parse(std::env::args_os().collect());
    let options = options.unwrap_or_else(|complaint| report::fail(&format!("tenon: {complaint}"), 1));
    // A panic becomes a Lisp error; printing it would write over the screen.
    std::panic::set_hook(Box::new(|_| tenon_ui::idle_save::note_panic()));
    stacker::grow(STACK_BYTES, || startup::run(options, BUNDLES));
}
