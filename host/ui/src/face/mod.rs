//! Faces.

use tenon_lisp::prelude::*;

variables! {
    /// The names of all faces, the newest first.
    static FACES: Global("internal--faces") = NIL;
}

/// Makes `name` a face, whose `face-defface-spec` property says how it looks.
pub fn declare(name: &Symbol) {
    FACES.push(name);
}

pub fn retract(name: &Symbol) -> Result<()> {
    call!("delq", name, FACES.get()).map(|rest| FACES.set(rest))
}
