//! The `tenon` program.

mod arguments;
mod startup;

use tenon_loader::Bundle;

/// Room for deep Lisp recursion. Only the pages that are reached take memory.
const STACK_BYTES: usize = 256 << 20;

static BUNDLES: &[Bundle] = include!(concat!(env!("OUT_DIR"), "/bundles.rs"));

fn main() {
    let options = arguments::Options::parse(std::env::args_os().collect());

    // A panic becomes a Lisp error; printing it would write over the screen.
    std::panic::set_hook(Box::new(|_| {}));
    stacker::grow(STACK_BYTES, || startup::run(options, BUNDLES));
}
