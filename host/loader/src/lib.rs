//! Plugins: registering what they declare, opening their libraries at first use, and serving their calls.

mod function;
mod library;
mod object;
mod register;
mod tables;

use std::cell::{OnceCell, RefCell};

pub use library::Library;
use tenon_abi::PluginRef;
use tenon_buffer::files::FileName;
use tenon_lisp::prelude::*;

/// What is known of a plugin before its library is opened.
#[derive(Clone, Copy)]
pub struct Bundle {
    pub name: &'static str,
    /// The features that requiring it provides.
    pub features: &'static [&'static str],
    pub index: &'static [u8],
    pub library: Library,
}

/// A registered plugin: the owner of everything in its index.
struct Plugin {
    bundle: Bundle,
    root: OnceCell<PluginRef>,
}

per_thread! {
    fn plugins() -> RefCell<Vec<&'static Plugin>> = RefCell::new(Vec::new());
}

/// Registers all that `bundles` declare, without opening any library.
pub fn register(bundles: &[Bundle]) -> Result<()> {
    tenon_lisp::error::define_condition("plugin-error", "error", "Plugin cannot be used");
    tenon_lisp::error::define_condition("plugin-panic", "error", "Plugin panicked");
    let new: Vec<&'static Plugin> =
        bundles.iter().map(|&bundle| &*Box::leak(Box::new(Plugin { bundle, root: OnceCell::new() }))).collect();
    plugins().borrow_mut().extend(&new);
    register::all(&new)
}

impl Plugin {
    /// The library's functions, opening it if that has not been done.
    fn root(&self) -> Result<PluginRef> {
        if let Some(&root) = self.root.get() {
            return Ok(root);
        }
        let root = self
            .bundle
            .library
            .open(self.bundle.name)
            .map_err(|error| signal!("plugin-error", intern(self.bundle.name), error.to_string()))?;
        root.attach()(tables::host());
        self.root.get_or_init(|| root);
        self.bundle
            .features
            .iter()
            .try_for_each(|feature| tenon_lisp::load::provide(&intern(feature), &NIL).map(drop))?;
        Ok(root)
    }
}

fn find(name: &Symbol) -> Result<&'static Plugin> {
    let found = plugins().borrow().iter().rev().copied().find(|plugin| plugin.bundle.name == name.name());
    found.ok_or_else(|| signal!("plugin-error", name, "there is no plugin of that name"))
}

/// Return the names of the plugins, as symbols.
#[primitive]
fn plugin_list() -> Value {
    plugins().borrow().iter().map(|plugin| intern(plugin.bundle.name)).collect()
}

/// Return t if the library of the plugin NAME has been opened.
#[primitive]
fn plugin_loaded_p(name: &Symbol) -> bool {
    find(name).is_ok_and(|plugin| plugin.root.get().is_some())
}

/// Open the library of the plugin NAME now, rather than at its first use, and return t.
#[primitive]
fn plugin_load(name: &Symbol) -> Result<bool> {
    find(name)?.root().map(|_| true)
}

/// Open the plugin library FILE, register what it declares, and return its name.
/// Its code runs with all your rights.
#[primitive(interactive = "fLoad plugin library: ")]
fn plugin_load_file(file: FileName) -> Result<Symbol> {
    let stem = file.path.file_stem().unwrap_or_default().to_string_lossy().trim_start_matches("lib").replace('_', "-");
    // A private copy, so that rebuilding the file cannot change the code that is running.
    let library = Library::copy_of(file.check("Opening plugin library", std::fs::read(&file.path))?);
    let root = library.open(&stem).map_err(|error| signal!("plugin-error", file.name.clone(), error.to_string()))?;
    let (name, index) = (&*stem.leak(), tenon_index::encode(&root.declarations()()).leak());
    register(&[Bundle { name, features: &[], index, library }])?;
    root.attach()(tables::host());
    find(&intern(name))?.root.get_or_init(|| root);
    Ok(intern(name))
}
