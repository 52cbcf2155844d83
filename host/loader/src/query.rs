//! What Lisp can ask about the plugins without opening them.

use tenon_lisp::prelude::*;

use crate::plugin::{self, Bundle, Origin};

/// Return the names of the plugins that can be used, as symbols.
#[primitive]
fn plugin_list() -> Value {
    plugin::all().iter().map(|(plugin, _)| intern(plugin.name)).collect()
}

/// Return t if the library of the plugin NAME has been opened.
#[primitive]
fn plugin_loaded_p(name: &Symbol) -> bool {
    plugin::find(name).is_ok_and(|(plugin, _)| plugin.is_open())
}

fn describe(bundle: &Bundle) -> Value {
    let origin = match bundle.origin {
        Origin::Bundled => sym!("bundled"),
        Origin::Installed => sym!("installed"),
        Origin::File => sym!("file"),
    };
    let fields = [
        (sym!(":name"), intern(bundle.name).into()),
        (sym!(":version"), bundle.version.into()),
        (sym!(":summary"), bundle.summary.into()),
        (sym!(":origin"), origin),
        (sym!(":features"), bundle.features().map(intern).collect()),
    ];
    fields.into_iter().flat_map(<[Value; 2]>::from).collect()
}

/// Return a plist of the `:name', `:version', `:summary', `:features' and `:origin' of the plugin NAME, or nil.
/// The origin is `bundled', `installed' or `file'.
#[primitive]
fn plugin_info(name: &Symbol) -> Option<Value> {
    plugin::find(name).ok().map(|(_, bundle)| describe(&bundle))
}

/// Return a value like that of `plugin-info' for each bundled plugin, even one that is replaced or disabled.
#[primitive]
fn plugin_bundled() -> Value {
    plugin::bundled().get().iter().map(describe).collect()
}

/// Return the name of the plugin that declares SYMBOL as KIND, or nil.
/// KIND is `function', which is the default and covers macros and aliases, `variable', `face' or `group'.
#[primitive]
fn plugin_of(symbol: &Symbol, kind: Option<&Symbol>) -> Option<Symbol> {
    let kinds: &[&[u8]] = match kind.map_or(&b"function"[..], Symbol::name_bytes) {
        b"function" => &[b"function", b"definition", b"alias", b"prefix-command"],
        b"variable" => &[b"variable", b"variable-alias"],
        other => &[other],
    };
    let declares =
        |record: tenon_index::Record| record.name.as_bytes() == symbol.name_bytes() && kinds.contains(&record.kind);
    plugin::all().iter().rfind(|(plugin, _)| plugin.records().any(declares)).map(|(plugin, _)| intern(plugin.name))
}

/// Return what the plugin NAME declares, as a list of (KIND . SYMBOL).
#[primitive]
fn plugin_declarations(name: &Symbol) -> Result<Value> {
    let pair = |record: tenon_index::Record| cons(intern(&String::from_utf8_lossy(record.kind)), intern(record.name));
    Ok(plugin::find(name)?.0.records().map(pair).collect())
}

/// Return the version of the interface that plugins are built against.
#[primitive]
fn plugin_abi_version() -> &'static str {
    tenon_abi::VERSION
}
