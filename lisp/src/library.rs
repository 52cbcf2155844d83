//! The Lisp that the crate carries: the prelude, which is always there, and libraries that load on demand.
//!
//! Start-up reads none of the prelude's functions. The build script indexes them by name, and each is defined when
//! its symbol is first looked at. Their macros are expanded when they run, like any interpreted code's.

use crate::eval::eval;
use crate::prelude::*;
use crate::reader::read_str;
use crate::symbol::obarray::intern_static;

/// What gives a symbol its function or its properties when one of them is first looked at.
pub enum Definition {
    /// The source of a form to evaluate.
    Form(&'static str),
    /// The source of a function in a library, to make an autoload of.
    Autoload { name: &'static str, source: &'static str, library: &'static str },
    /// Data of the host's, and what makes sense of them.
    Data(&'static [u8], fn(&'static [u8]) -> Result<()>),
}

/// Has `definition` carried out when the function or the properties of `name` are first looked at.
pub fn defer(name: &Symbol, definition: Definition) {
    // A symbol has room for only one.
    name.plist();
    name.defer_definition(Box::leak(Box::new(definition)));
}

// Defines `DEFERRED`, `EAGER` (the prelude's other forms) and `LIBRARIES` (each name with its source).
include!(concat!(env!("OUT_DIR"), "/library_index.rs"));

/// The directory that built-in libraries appear to be in.
pub const DIRECTORY: &str = "/tenon:lisp/";

pub(crate) fn register() -> Result<()> {
    DEFERRED.iter().for_each(|(name, definition)| intern_static(name).defer_definition(definition));
    EAGER.iter().try_for_each(|form| eval(&read_str(form)?).map(drop))
}

/// The source of the library `name`.
pub(crate) fn source(name: &str) -> Option<&'static str> {
    LIBRARIES.iter().find(|(known, _)| *known == name).map(|(_, source)| *source)
}

impl Definition {
    pub(crate) fn define(&self) -> Result<()> {
        crate::eval::stack::with_headroom(|| {
            with_bindings(|| {
                // The definition is the same whatever happens to be going on.
                crate::interrupt::INHIBIT_QUIT.bind(T)?;
                crate::load::CURRENT_LOAD_LIST.bind(NIL)?;
                crate::reader::READ_SYMBOL_SHORTHANDS.bind(NIL)?;
                crate::symbol::obarray::OBARRAY.bind(crate::symbol::obarray::standard())?;
                match *self {
                    Definition::Form(source) => eval(&read_str(source)?).map(drop),
                    Definition::Autoload { name, source, library } => {
                        read_str(source).map(|form| intern_static(name).set_function(autoload_for(&form, library)))
                    }
                    Definition::Data(data, define) => define(data),
                }
            })
        })
    }
}

/// The autoload object for a definition of the shape `(DEFINER NAME ARGLIST DOCSTRING...)`.
fn autoload_for(definition: &Value, library: &str) -> Value {
    let doc = definition.iter().skip(3).take(1).find(Value::is_string);
    let is_command = definition.iter().skip(3).any(|form| form.starts_with(&sym!("interactive")));
    let is_macro = definition.car().to_string().ends_with("defmacro");
    list![sym!("autoload"), library, doc, is_command, is_macro.then(|| sym!("macro"))]
}

#[cfg(test)]
mod tests {
    use crate::prelude::intern;

    #[test]
    fn every_deferred_definition_defines_its_function() {
        crate::testing::start();
        for (name, _) in super::DEFERRED {
            assert!(intern(name).function().is_true(), "{name}");
        }
    }

    #[test]
    fn no_name_is_defined_twice() {
        let primitives =
            crate::PRIMITIVES.iter().flat_map(|primitive| primitive.aliases.iter().chain([&primitive.name]));
        let mut seen = std::collections::HashSet::new();
        for name in primitives.chain(super::DEFERRED.iter().map(|(name, _)| name)) {
            assert!(seen.insert(name), "{name}");
        }
    }
}
