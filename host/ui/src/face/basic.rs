//! The faces that redisplay itself uses.

use tenon_lisp::library::{self, Definition};
use tenon_lisp::prelude::*;

/// Each as the source of `(NAME SPEC DOCSTRING)`.
const FACES: &str = include_str!("basic.eld");

pub(super) fn declare_all() {
    let group = symbol!("basic-faces");
    for source in FACES.split("\n\n").filter(|source| source.starts_with('(')) {
        let name = intern(source[1..].split_ascii_whitespace().next().unwrap_or_default());
        super::declare(&name);
        group.put(sym!("custom-group"), cons(list![&name, sym!("custom-face")], group.get(&sym!("custom-group"))));
        library::defer(&name, Definition::Data(source.as_bytes(), describe));
    }
}

fn describe(source: &'static [u8]) -> Result<()> {
    let face = tenon_lisp::reader::read_str(&String::from_utf8_lossy(source))?;
    let name = face.car().to::<Symbol>()?;
    for (property, value) in [(sym!("face-defface-spec"), face.nth(1)), (sym!("face-documentation"), face.nth(2))] {
        name.get(&property).is_nil().then(|| name.put(property, value));
    }
    Ok(())
}
