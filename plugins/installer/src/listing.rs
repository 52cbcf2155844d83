//! The plugins that there are, as a table and as data.

use semver::VersionReq;
use tenon_plugin_api::prelude::*;

use crate::failure::printable;
use crate::machine::Machine;
use crate::manifest::Manifest;
use crate::registry;

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Status {
    Installed,
    Bundled,
    Disabled,
    /// Its files are not as they were installed.
    Damaged,
    Available,
}

struct Row {
    manifest: Manifest,
    origin: String,
    status: Status,
}

pub fn plist<const N: usize>(editor: &Editor, fields: [(&'static str, Value); N]) -> Value {
    fields.into_iter().flat_map(|(key, value)| [editor.symbol(key), value]).collect::<Vec<_>>().into_lisp(editor)
}

/// The bundled plugins that are not replaced, and then the installed ones.
fn rows(machine: &Machine) -> Result<Vec<Row>> {
    let record = machine.store.read()?;
    let row = |manifest: &Manifest, origin: String, status| {
        let status = if record.disabled.contains(&manifest.name) { Status::Disabled } else { status };
        Row { manifest: manifest.clone(), origin, status }
    };
    let bundled = machine.bundled.iter().filter(|plugin| record.find(&plugin.name).is_none());
    let installed = record.plugins.iter().map(|plugin| {
        let status = if machine.store.library(plugin).is_some() { Status::Installed } else { Status::Damaged };
        row(&plugin.manifest, plugin.source.to_string(), status)
    });
    Ok(bundled.map(|plugin| row(plugin, "bundled".into(), Status::Bundled)).chain(installed).collect())
}

/// Print each plugin's name, version, origin and summary.
/// This also rebuilds the index of the installed plugins if it is damaged.
#[function(name = "plugin-print-list", switch = "--plugin-list", batch)]
fn print_list(editor: &Editor) -> Result<()> {
    let machine = Machine::of(editor)?;
    machine.store.repair(editor)?;
    let rows = rows(&machine)?;
    let width = rows.iter().map(|row| row.manifest.name.as_str().len()).max().unwrap_or_default();
    for Row { manifest: Manifest { name, version, summary, .. }, origin, status } in rows {
        let note = match status {
            Status::Disabled => "(disabled) ".to_owned(),
            Status::Damaged => format!("(damaged; run tenon --plugin-upgrade {name}) "),
            _ => String::new(),
        };
        let line = printable(&format!("{name:width$}  {version:8} {origin}  {note}{summary}"));
        editor.run("princ", (format!("{}\n", line.trim_end()),))?;
    }
    Ok(())
}

/// Return a plist of the `:name', `:version', `:summary', `:origin' and `:status' of each plugin on this machine.
/// The status is `bundled', `installed', `disabled' or `damaged'. With REGISTRIES, also read the registries, which may
/// take time, and add the newest release of each of their plugins as `available'.
#[function]
fn plugin_catalog(editor: &Editor, registries: Flag) -> Result<Vec<Value>> {
    let machine = Machine::of(editor)?;
    let describe = |name: &str, version: String, summary: &str, origin: &str, status: Status| {
        let fields = [
            (":name", editor.intern(name)),
            (":version", version.into_lisp(editor)),
            (":summary", summary.into_lisp(editor)),
            (":origin", origin.into_lisp(editor)),
            (":status", status.into_lisp(editor)),
        ];
        plist(editor, fields)
    };
    let releases = if registries { registry::releases(&machine.settings()?.registries)? } else { Vec::new() };
    let names: std::collections::BTreeSet<_> = releases.iter().map(|release| &release.name).collect();
    let newest = names.into_iter().filter_map(|name| registry::best(&releases, name, &[&VersionReq::STAR]));
    let available =
        newest.map(|it| describe(it.name.as_str(), it.version.to_string(), &it.summary, &it.index, Status::Available));
    let present = rows(&machine)?.into_iter().map(|Row { manifest: it, origin, status }| {
        describe(it.name.as_str(), it.version.to_string(), &it.summary, &origin, status)
    });
    Ok(present.chain(available).collect())
}
