//! The Lisp that the crate carries: the prelude, which is always there, and libraries that load on demand.
//!
//! Start-up reads none of the prelude's functions. The build script indexes them by name, and each is defined when
//! its symbol is first looked at. Their macros are expanded when they run, like any interpreted code's.

use crate::eval::eval;
use crate::prelude::*;
use crate::reader::read_str;
use crate::symbol::obarray::intern_static;

/// A function that is defined, or made an autoload, when it is first needed.
pub(crate) struct Deferred {
    name: &'static str,
    source: &'static str,
    /// The library that defines it, or `None` for the prelude.
    library: Option<&'static str>,
}

// Defines `DEFERRED`, `EAGER` (the prelude's other forms) and `LIBRARIES` (each name with its source).
include!(concat!(env!("OUT_DIR"), "/library_index.rs"));

/// The directory that built-in libraries appear to be in.
pub const DIRECTORY: &str = "/tenon:lisp/";

pub(crate) fn register() -> Result<()> {
    DEFERRED.iter().for_each(|definition| intern_static(definition.name).defer_definition(definition));
    EAGER.iter().try_for_each(|form| eval(&read_str(form)?).map(drop))
}

/// The source of the library `name`.
pub(crate) fn source(name: &str) -> Option<&'static str> {
    LIBRARIES.iter().find(|(known, _)| *known == name).map(|(_, source)| *source)
}

impl Deferred {
    pub(crate) fn define(&self) -> Result<()> {
        crate::eval::stack::with_headroom(|| {
            with_bindings(|| {
                // The definition is the same whatever happens to be going on.
                crate::interrupt::INHIBIT_QUIT.bind(T)?;
                crate::load::CURRENT_LOAD_LIST.bind(NIL)?;
                crate::reader::READ_SYMBOL_SHORTHANDS.bind(NIL)?;
                crate::symbol::obarray::OBARRAY.bind(crate::symbol::obarray::standard())?;
                let form = read_str(self.source)?;
                match self.library {
                    Some(library) => {
                        intern_static(self.name).set_function(autoload_for(&form, library));
                        Ok(())
                    }
                    None => eval(&form).map(drop),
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
        for definition in super::DEFERRED {
            assert!(intern(definition.name).function().is_true(), "{}", definition.name);
        }
    }

    #[test]
    fn no_name_is_defined_twice() {
        let primitives =
            crate::PRIMITIVES.iter().flat_map(|primitive| primitive.aliases.iter().chain([&primitive.name]));
        let mut seen = std::collections::HashSet::new();
        for name in primitives.chain(super::DEFERRED.iter().map(|definition| &definition.name)) {
            assert!(seen.insert(name), "{name}");
        }
    }
}
