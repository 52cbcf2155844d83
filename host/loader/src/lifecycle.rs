//! Loading, unloading, replacing and removing plugins while the editor runs.

use std::collections::HashSet;
use std::path::Path;

use tenon_buffer::files::FileName;
use tenon_index::{Record, records};
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::lists::delete_if;
use tenon_lisp::symbol::obarray::intern_static;

use crate::plugin::{self, Bundle, Origin, Plugin};
use crate::register::{self, Moment, Stage};
use crate::retract::retract;
use crate::{Library, modes};

/// Gives the first failure, once every step has had its turn.
fn first_failure(steps: impl IntoIterator<Item = Result<()>>) -> Result<()> {
    Vec::from_iter(steps).into_iter().collect()
}

fn unload(plugin: &Plugin, modes: &[modes::ActiveMode]) -> Result<()> {
    let (turned_off, closed) = (first_failure(modes.iter().map(modes::ActiveMode::turn_off)), plugin.close());
    let own: Vec<_> = plugin.bundle.get().iter().flat_map(Bundle::features).map(intern_static).collect();
    let features = symbol!("features");
    features.set(delete_if(&features.value_or_nil(), |feature| Ok(own.iter().any(|own| **own == *feature)))?)?;
    turned_off.and(closed)
}

/// Makes `new` the version of the plugin `name`, or removes it. The modes that were on are on again afterwards.
pub(crate) fn replace(name: &str, new: Option<Bundle>) -> Result<()> {
    let (plugin, old) = match (plugin::known(name), new) {
        (Some(plugin), _) => (plugin, plugin.bundle.get()),
        (None, Some(new)) => (Plugin::add(new), None),
        (None, None) => return Ok(()),
    };
    let modes = if plugin.is_open() { modes::active(plugin) } else { Vec::new() };
    let unloaded = if plugin.is_open() { unload(plugin, &modes) } else { Ok(()) };
    let [before, after] =
        [old, new].map(|bundle| records(bundle.map_or(&[], |bundle| bundle.index)).collect::<Vec<_>>());
    let missing_maps = bindings_without_a_map();

    let mut outcomes = vec![unloaded];
    for record in changed(&before, &after).into_iter().rev() {
        let successor = after.iter().find(|other| other.kind == record.kind && other.name == record.name);
        outcomes.push(retract(plugin, &record, successor));
    }
    old.iter().flat_map(Bundle::features).for_each(|feature| intern_static(feature).put(sym!("library-loader"), NIL));
    plugin.bundle.set(new);
    register::offer_features(plugin);
    let own = changed(&after, &before).into_iter().map(|record| (plugin, record));
    for (plugin, record) in own.chain(missing_maps) {
        let outcome = register::declare(plugin, record, Moment::Later);
        outcomes.push(outcome.map_err(|error| plugin.error(format_args!("cannot declare {}: {error}", record.name))));
    }
    if new.is_some() {
        outcomes.extend(modes.iter().rev().map(modes::ActiveMode::turn_on));
    }
    first_failure(outcomes)
}

/// Those of `records` that are not among `others`, in the order of their stages.
fn changed(records: &[Record<'static>], others: &[Record<'static>]) -> Vec<Record<'static>> {
    let others: HashSet<&[u8]> = others.iter().map(Record::as_bytes).collect();
    let of_stage = |stage| records.iter().filter(move |record| Stage::of(record) == stage);
    Stage::ALL.into_iter().flat_map(of_stage).filter(|record| !others.contains(record.as_bytes())).copied().collect()
}

/// The declarations that wait for a keymap of a plugin that is not there.
fn bindings_without_a_map() -> Vec<(&'static Plugin, Record<'static>)> {
    let waits = |record: &Record<'static>| {
        record.bytes("map").is_some() && register::map_of(record).is_ok_and(|map| map.is_none())
    };
    plugin::all()
        .into_iter()
        .flat_map(|(plugin, _)| plugin.records().filter(waits).map(move |record| (plugin, record)))
        .collect()
}

/// Open the library of the plugin NAME now, rather than at its first use, and return t.
#[primitive(interactive = "SLoad plugin: ")]
fn plugin_load(name: &Symbol) -> Result<bool> {
    plugin::find(name)?.0.root().map(|_| true)
}

/// Turn the modes of the plugin NAME off, and take away its hooks, advice, timers and state.
/// Its commands, keys and options stay, and using one loads it afresh. Return t if it was loaded.
#[primitive(interactive = "SUnload plugin: ")]
fn plugin_unload(name: &Symbol) -> Result<bool> {
    let (plugin, _) = plugin::find(name)?;
    if plugin.is_open() { unload(plugin, &modes::active(plugin)).map(|()| true) } else { Ok(false) }
}

/// Load the plugin NAME afresh, in the version that is now installed or in its file, and return t.
/// Options keep their values, and the modes that were on are turned on again.
#[primitive(interactive = "SReload plugin: ")]
fn plugin_reload(name: &Symbol) -> Result<bool> {
    let (plugin, old) = plugin::find(name)?;
    let new = match old.library {
        Library::Copy { path, .. } => Bundle { features: old.features, ..read(path, Some(old.name))? },
        _ => crate::installed::chosen().into_iter().find(|bundle| bundle.name == old.name).unwrap_or(old),
    };
    replace(old.name, Some(new))?;
    plugin.root().map(|_| true)
}

/// A private copy of the library at `path`, so that rebuilding the file cannot change the code that is running.
pub(crate) fn read(path: &Path, name: Option<&'static str>) -> Result<Bundle> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().replace('_', "-");
    let stem = stem.strip_prefix("lib").unwrap_or(&stem);
    let name = name.unwrap_or_else(|| stem.trim_start_matches("tenon-").to_owned().leak());
    let failure = |error| signal!("plugin-error", intern(name), format!("{}: {error}", path.display()));
    let library = Library::copy_of(path).map_err(failure)?;
    let index = tenon_index::encode(&library.open(name).map_err(failure)?.declarations()()).leak();
    Ok(Bundle { name, version: "", summary: "", features: "", index, library, origin: Origin::File })
}

/// Registers the library at `path`, in the place of any plugin of its name.
pub fn load_file(path: &Path) -> Result<Symbol> {
    adopt(read(path, None)?, None)
}

fn adopt(mut new: Bundle, features: Option<&'static str>) -> Result<Symbol> {
    if let Some(old) = plugin::known(new.name).and_then(|plugin| plugin.bundle.get()) {
        (new.summary, new.features) = (old.summary, old.features);
    }
    new.features = features.unwrap_or(new.features);
    replace(new.name, Some(new)).map(|()| intern(new.name))
}

/// Load the plugin library FILE for this session, in the place of any plugin of its name, and return that name.
/// NAME is by default taken from the file's. FEATURES are those that `require' is to find in it.
/// Its code runs with all your rights.
#[primitive(interactive = "fLoad plugin library: ")]
fn plugin_load_file(file: FileName, name: Option<&Symbol>, features: OrNil) -> Result<Symbol> {
    let new = read(&file.path, name.map(|name| &*name.name().into_owned().leak()))?;
    let features =
        features.is_true().then(|| &*features.iter().map(|name| format!("{name} ")).collect::<String>().leak());
    let name = adopt(new, features)?;
    plugin_load(&name).map(|_| name)
}
