//! A plugin's function, which is its own stub: the first call opens the library.

use std::cell::OnceCell;

use tenon_abi::PluginRef;
use tenon_index::Record;
use tenon_lisp::Arity;
use tenon_lisp::eval::Callable;
use tenon_lisp::prelude::*;

use crate::{Plugin, object, tables};

pub(crate) struct PluginFunction {
    plugin: &'static Plugin,
    record: Record<'static>,
    arity: OnceCell<Arity>,
    /// The library, and the function's number in it.
    entry: OnceCell<(PluginRef, usize)>,
}

class!(leaf PluginFunction, "plugin-function", "functionp");

impl PluginFunction {
    pub fn new(plugin: &'static Plugin, record: Record<'static>) -> Gc<PluginFunction> {
        Gc::new(PluginFunction { plugin, record, arity: OnceCell::new(), entry: OnceCell::new() })
    }

    #[cold]
    fn resolve(&self) -> Result<(PluginRef, usize)> {
        let root = self.plugin.root()?;
        match root.resolve()(self.record.name.into()) {
            usize::MAX => Err(signal!(
                "plugin-error",
                intern(self.plugin.bundle.name),
                format!("its library lacks {}", self.record.name)
            )),
            number => Ok(*self.entry.get_or_init(|| (root, number))),
        }
    }
}

impl Object for PluginFunction {
    fn describe(&self) -> String {
        format!("{} from {}", self.record.name, self.plugin.bundle.name)
    }

    fn as_callable(&self) -> Option<&dyn Callable> {
        Some(self)
    }
}

impl Callable for PluginFunction {
    fn call(&self, arguments: &[Value]) -> Result<Value> {
        let (root, number) = self.entry.get().map_or_else(|| self.resolve(), |&entry| Ok(entry))?;
        object::run_destructors();
        // SAFETY: the number is the library's own, the arguments are live, and the plugin returns an owned handle.
        unsafe { tables::take_outcome(root.invoke()(number, tables::handles(arguments))) }
    }

    fn arity(&self) -> Arity {
        let number = |key| self.record.field(key).and_then(|digits| digits.parse().ok());
        *self.arity.get_or_init(|| Arity { min: number("min").unwrap_or(0), max: number("max") })
    }

    fn documentation(&self) -> Result<Value> {
        Ok(self.record.field("doc").into())
    }

    fn interactive_form(&self) -> Result<Value> {
        self.record
            .field("interactive")
            .map_or(Ok(NIL), |spec| Ok(list![sym!("interactive"), tenon_lisp::reader::read_str(spec)?]))
    }
}
