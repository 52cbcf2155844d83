//! A plugin's function, which is its own stub: the first call opens the library.

use std::cell::Cell;

use abi_stable::std_types::RSlice;
use tenon_abi::{Handle, Outcome};
use tenon_index::Record;
use tenon_lisp::Arity;
use tenon_lisp::eval::Callable;
use tenon_lisp::prelude::*;

use crate::plugin::Plugin;
use crate::{object, tables};

pub(crate) struct PluginFunction {
    plugin: &'static Plugin,
    record: Cell<Record<'static>>,
    arity: Cell<Option<Arity>>,
    entry: Cell<Option<Entry>>,
}

/// Where the function is in one generation of its plugin.
#[derive(Clone, Copy)]
struct Entry {
    generation: u32,
    invoke: unsafe extern "C" fn(usize, RSlice<'_, Handle>) -> Outcome,
    number: usize,
}

class!(leaf PluginFunction, "plugin-function", "functionp");

impl PluginFunction {
    pub fn new(plugin: &'static Plugin, record: Record<'static>) -> Gc<PluginFunction> {
        Gc::new(PluginFunction { plugin, record: Cell::new(record), arity: Cell::new(None), entry: Cell::new(None) })
    }

    pub fn name(&self) -> &'static str {
        self.record.get().name
    }

    /// Makes this the function of a new version of the plugin, so that advice on it and references to it still apply.
    pub fn redeclare(&self, record: Record<'static>) {
        self.record.set(record);
        self.arity.set(None);
    }

    #[cold]
    fn read_arity(&self) -> Arity {
        let number = |key| self.record.get().field(key).and_then(|digits| digits.parse().ok());
        let arity = Arity { min: number("min").unwrap_or(0), max: number("max") };
        self.arity.set(Some(arity));
        arity
    }

    #[cold]
    fn resolve(&self) -> Result<Entry> {
        let root = self.plugin.root()?;
        let entry = match root.resolve()(self.name().into()) {
            usize::MAX => return Err(self.plugin.error(format_args!("it has no function {}", self.name()))),
            number => Entry { generation: self.plugin.generation.get(), invoke: root.invoke(), number },
        };
        self.entry.set(Some(entry));
        Ok(entry)
    }
}

impl Object for PluginFunction {
    fn describe(&self) -> String {
        format!("{} from {}", self.name(), self.plugin.name)
    }

    fn as_callable(&self) -> Option<&dyn Callable> {
        Some(self)
    }
}

impl Callable for PluginFunction {
    fn call(&self, arguments: &[Value]) -> Result<Value> {
        let entry = match self.entry.get() {
            Some(entry) if entry.generation == self.plugin.generation.get() => entry,
            _ => self.resolve()?,
        };
        object::run_destructors();
        // SAFETY: the number is the library's own, the arguments are live, and the plugin returns an owned handle.
        unsafe { tables::take_outcome((entry.invoke)(entry.number, tables::handles(arguments))) }
    }

    fn arity(&self) -> Arity {
        self.arity.get().unwrap_or_else(|| self.read_arity())
    }

    fn documentation(&self) -> Result<Value> {
        Ok(self.record.get().field("doc").into())
    }

    fn interactive_form(&self) -> Result<Value> {
        let spec = self.record.get().field("interactive");
        spec.map_or(Ok(NIL), |spec| Ok(list![sym!("interactive"), tenon_lisp::reader::read_str(spec)?]))
    }
}
