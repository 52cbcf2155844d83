//! Taking back declarations, when a plugin is removed or its new version lacks them.

use tenon_index::Record;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::lists::delete_if;
use tenon_lisp::symbol::obarray::intern_static;
use tenon_ui::keys::keymap::{self, Defaults};
use tenon_ui::keys::notation;

use crate::plugin::Plugin;
use crate::register::{evaluate, field, map_of};

/// What a declaration took the place of.
pub(crate) enum Shadowed {
    Function(&'static str, Value),
    /// With the encoded declaration.
    Binding(&'static [u8], Value),
}

fn take_shadowed(plugin: &Plugin, record: &Record) -> Option<Value> {
    let is_it = |shadowed: &mut Shadowed| match shadowed {
        Shadowed::Function(name, _) => record.kind == b"function" && *name == record.name,
        Shadowed::Binding(encoded, _) => *encoded == record.as_bytes(),
    };
    let (Shadowed::Function(_, old) | Shadowed::Binding(_, old)) =
        plugin.shadowed.borrow_mut().extract_if(.., is_it).next()?;
    Some(old)
}

/// Undoes `record`, but for what the user has changed since. If the new version declares the same name again, as
/// `successor`, what the user gave it stays.
pub(crate) fn retract(plugin: &Plugin, record: &Record<'static>, successor: Option<&Record<'static>>) -> Result<()> {
    let name = intern_static(record.name);
    match record.kind {
        b"function" if successor.is_some() => {}
        b"function" => {
            let is_ours = plugin.functions.borrow().iter().any(|function| *function.value() == name.function());
            let old = take_shadowed(plugin, record);
            is_ours.then(|| name.set_function(old.into()));
        }
        b"alias" | b"definition" | b"prefix-command" => name.set_function(NIL),
        b"property" => remove_property(&name, &intern_static(field(record, "property")?)),
        b"variable" => retract_variable(&name, record, successor)?,
        b"face" => {
            forget(&name, record, &["face-defface-spec", "face-documentation"])?;
            tenon_ui::face::retract(&name);
        }
        b"group" => forget(&name, record, &["group-documentation"])?,
        b"minor-mode" => remove_entry(&symbol!("minor-mode-list"), &name)?,
        b"entry" => remove_entry(&name, &evaluate(record, "element")?)?,
        b"binding" | b"prefix" => {
            let (keys, old) = (notation::parse(field(record, "key")?)?, take_shadowed(plugin, record));
            if let Some(map) = map_of(record)?
                && keymap::lookup(&map, &keys.0, Defaults::Ignore)? == *name
            {
                keymap::define(&map, keys, old)?;
            }
        }
        b"parent" => drop(call!("set-keymap-parent", name.value()?, NIL)?),
        _ => {}
    }
    Ok(())
}

fn retract_variable(name: &Symbol, record: &Record<'static>, successor: Option<&Record<'static>>) -> Result<()> {
    forget(name, record, &["standard-value", "custom-type"])?;
    let Some(successor) = successor else {
        let is_declared =
            |other: &Plugin| other.records().any(|other| other.kind == record.kind && other.name == record.name);
        if crate::plugin::all().iter().filter(|(other, _)| is_declared(other)).count() > 1 {
            return Ok(());
        }
        name.cells().builtin_doc.set(&[]);
        tenon_buffer::lifecycle::buffer_list(&NIL).iter().try_for_each(|buffer| buffer.locals.remove(name))?;
        return name.make_default_void();
    };
    // A value that the user has not changed follows the default.
    if successor.bytes("default") != record.bytes("default")
        && Value::from(name.default_value()).equal(&evaluate(record, "default")?)?
    {
        name.set_default(evaluate(successor, "default")?)?;
    }
    Ok(())
}

/// Takes an option, face or group out of its group, and removes the `properties` that describe it.
fn forget(name: &Symbol, record: &Record<'static>, properties: &[&'static str]) -> Result<()> {
    properties.iter().for_each(|property| remove_property(name, &intern_static(property)));
    if let Some(group) = record.field("group").map(intern_static) {
        let members = delete_if(&group.get(&sym!("custom-group")), |member| Ok(member.car() == **name))?;
        group.put(sym!("custom-group"), members);
    }
    Ok(())
}

fn remove_property(name: &Symbol, property: &Value) {
    name.set_plist(name.plist().pairs().filter(|(key, _)| key != property).flat_map(<[Value; 2]>::from).collect());
}

fn remove_entry(list: &Symbol, element: &Value) -> Result<()> {
    list.set_default(delete_if(&list.default_value().into(), |other| other.equal(element))?)
}
