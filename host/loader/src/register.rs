//! Turning declarations into functions, variables, keys and list entries.

use tenon_index::{Record, records};
use tenon_lisp::eval::eval;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::lists::{member, nconc};
use tenon_lisp::reader::read_str;
use tenon_lisp::symbol::obarray::intern_static;
use tenon_ui::keys::keymap;

use crate::Plugin;
use crate::function::PluginFunction;

/// Definitions come first, as one plugin may bind keys in another's keymap. Unknown kinds are from a later ABI.
pub(crate) fn all(plugins: &[&'static Plugin]) -> Result<()> {
    for step in [define, connect] {
        for &plugin in plugins {
            for record in records(plugin.bundle.index) {
                step(plugin, record).map_err(|error| {
                    signal!("plugin-error", intern(plugin.bundle.name), intern(record.name), error.to_string())
                })?;
            }
        }
    }
    for (plugin, feature) in
        plugins.iter().flat_map(|plugin| plugin.bundle.features.iter().map(move |feature| (plugin, feature)))
    {
        let load = list![sym!("plugin-load"), list![sym!("quote"), intern_static(plugin.bundle.name)]];
        intern_static(feature).put(sym!("library-loader"), list![sym!("lambda"), NIL, load]);
    }
    Ok(())
}

fn field(record: &Record<'static>, key: &str) -> Result<&'static str> {
    record.field(key).ok_or_else(|| Error::message(format!("the declaration has no ‘{key}’")))
}

fn define(plugin: &'static Plugin, record: Record<'static>) -> Result<()> {
    let name = || intern_static(record.name);
    match record.kind {
        b"function" => name().set_function(PluginFunction::new(plugin, record).into()),
        b"alias" => {
            drop(tenon_lisp::primitives::functions::fset(&name(), intern_static(field(&record, "target")?).into())?)
        }
        b"property" => {
            name().put(intern_static(field(&record, "property")?).into(), read_str(field(&record, "value")?)?)
        }
        b"variable" => define_variable(&name(), &record)?,
        _ => {}
    }
    Ok(())
}

fn define_variable(name: &Symbol, record: &Record<'static>) -> Result<()> {
    let default = read_str(field(record, "default")?)?;
    name.make_special();
    name.cells().builtin_doc.set(record.bytes("doc").unwrap_or_default());
    if name.default_value().is_none() {
        name.set_default(eval(&default)?)?;
    }
    if record.bytes("local").is_some() {
        name.make_local_when_set()?;
    }
    if let Some(custom_type) = record.field("type") {
        name.put(sym!("standard-value"), list![default]);
        name.put(sym!("custom-type"), read_str(custom_type)?);
    }
    if let Some(group) = record.field("group").map(intern_static) {
        group.put(sym!("custom-group"), cons(list![name, sym!("custom-variable")], group.get(&sym!("custom-group"))));
    }
    Ok(())
}

fn connect(_: &'static Plugin, record: Record<'static>) -> Result<()> {
    let (name, map) = (|| intern_static(record.name), || intern_static(field(&record, "map")?).value());
    match record.kind {
        b"binding" => keymap::bind(&map()?, field(&record, "key")?, name().into()),
        b"parent" => call!("set-keymap-parent", name().value()?, map()?).map(drop),
        b"entry" => {
            let (list, element) = (Value::from(name().default_value()), eval(&read_str(field(&record, "element")?)?)?);
            if member(&element, &list)?.is_some() {
                Ok(())
            } else {
                name().set_default(nconc(&[list, list![element]])?)
            }
        }
        _ => Ok(()),
    }
}
