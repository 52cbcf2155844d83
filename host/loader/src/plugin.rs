//! The plugins that the editor knows, and opening their libraries.

use std::cell::{Cell, RefCell};

use tenon_abi::{PluginRef, event};
use tenon_index::{Record, records};
use tenon_lisp::prelude::*;

use crate::function::PluginFunction;
use crate::retract::Shadowed;
use crate::{Library, object, tables};

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Bundled,
    Installed,
    /// A library that was named in this session.
    File,
}

/// One version of a plugin: what is known of it before its library is opened.
#[derive(Clone, Copy)]
pub struct Bundle {
    pub name: &'static str,
    pub version: &'static str,
    pub summary: &'static str,
    /// The features that requiring it provides, with spaces between them.
    pub features: &'static str,
    pub index: &'static [u8],
    pub library: Library,
    pub origin: Origin,
}

/// The owner of everything in an index. It outlives its versions, so that its functions keep their identity.
pub(crate) struct Plugin {
    pub name: &'static str,
    /// `None` once the plugin is removed.
    pub bundle: Cell<Option<Bundle>>,
    root: Cell<Option<PluginRef>>,
    /// How many times a library of it has been let go. A function's number is good for one generation.
    pub generation: Cell<u32>,
    pub functions: RefCell<Vec<Gc<PluginFunction>>>,
    pub shadowed: RefCell<Vec<Shadowed>>,
}

per_thread! {
    fn plugins() -> RefCell<Vec<&'static Plugin>> = RefCell::new(Vec::new());
}

per_thread! {
    pub(crate) fn bundled() -> Cell<&'static [Bundle]> = Cell::new(&[]);
}

/// The plugins that have not been removed, each with its present version.
pub(crate) fn all() -> Vec<(&'static Plugin, Bundle)> {
    plugins().borrow().iter().filter_map(|&plugin| Some((plugin, plugin.bundle.get()?))).collect()
}

/// The plugin called `name`, even if it has been removed.
pub(crate) fn known(name: &str) -> Option<&'static Plugin> {
    plugins().borrow().iter().copied().find(|plugin| plugin.name == name)
}

pub(crate) fn find(name: &Symbol) -> Result<(&'static Plugin, Bundle)> {
    let found = known(&name.name()).and_then(|plugin| Some((plugin, plugin.bundle.get()?)));
    found.ok_or_else(|| signal!("plugin-error", name, "there is no plugin of that name"))
}

/// Lets each open plugin take what its threads have sent.
pub(crate) fn wake_all() -> Result<()> {
    let outcomes: Vec<_> = all().into_iter().map(|(plugin, _)| plugin.raise(event::WAKE)).collect();
    outcomes.into_iter().collect()
}

impl Bundle {
    pub(crate) fn features(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.features.split_ascii_whitespace()
    }
}

impl Plugin {
    pub(crate) fn add(bundle: Bundle) -> &'static Plugin {
        let plugin = Box::leak(Box::new(Plugin {
            name: bundle.name,
            bundle: Cell::new(Some(bundle)),
            root: Cell::new(None),
            generation: Cell::new(0),
            functions: RefCell::default(),
            shadowed: RefCell::default(),
        }));
        plugins().borrow_mut().push(plugin);
        plugin
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'static>> + use<> {
        records(self.bundle.get().map_or(&[], |bundle| bundle.index))
    }

    pub(crate) fn is_bundled(&self) -> bool {
        self.bundle.get().is_some_and(|bundle| bundle.origin == Origin::Bundled)
    }

    pub(crate) fn is_open(&self) -> bool {
        self.root.get().is_some()
    }

    pub(crate) fn error(&self, cause: impl std::fmt::Display) -> Error {
        signal!("plugin-error", intern(self.name), cause.to_string())
    }

    /// The library's functions, opening it if that has not been done.
    pub(crate) fn root(&self) -> Result<PluginRef> {
        if let Some(root) = self.root.get() {
            return Ok(root);
        }
        let bundle = self.bundle.get().ok_or_else(|| self.error("it has been removed"))?;
        let started = std::time::Instant::now();
        // The dynamic linker would answer a path that it knows with the old library and all its state.
        let library = if self.generation.get() == 0 { Ok(bundle.library) } else { bundle.library.private_copy() };
        let root = library.and_then(|library| library.open(self.name)).map_err(|error| self.error(error))?;
        root.attach()(tables::host());
        self.root.set(Some(root));
        with_bindings(|| {
            tenon_lisp::regexp::match_data::preserve();
            self.raise(event::LOAD).inspect_err(|_| drop(self.close()))?;
            bundle.features().try_for_each(|feature| tenon_lisp::load::provide(&intern(feature), &NIL).map(drop))
        })?;
        tenon_lisp::load::note_time(sym!("plugin"), intern(self.name).into(), started);
        Ok(root)
    }

    /// Stops using the library. It stays mapped, as Lisp may hold closures of it.
    pub(crate) fn close(&self) -> Result<()> {
        let outcome = self.raise(event::UNLOAD);
        self.root.set(None);
        self.generation.update(|generation| generation + 1);
        object::run_destructors();
        outcome
    }

    fn raise(&self, event: &str) -> Result<()> {
        let Some(root) = self.root.get() else { return Ok(()) };
        match root.resolve()(event.into()) {
            usize::MAX => Ok(()),
            // SAFETY: the number is the library's own, an event has no arguments, and the result is an owned handle.
            number => unsafe { tables::take_outcome(root.invoke()(number, tables::handles(&[]))) }.map(drop),
        }
    }
}
