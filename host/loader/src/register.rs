//! Turning declarations into functions, variables, keys and list entries.

use tenon_index::Record;
use tenon_lisp::eval::{Environment, control, eval};
use tenon_lisp::library::{self, Definition};
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::lists::{member, nconc};
use tenon_lisp::reader::read_str;
use tenon_lisp::symbol::obarray::intern_static;
use tenon_ui::keys::keymap::{self, Defaults};
use tenon_ui::keys::notation;

use crate::PLUGIN_PROBLEMS;
use crate::function::PluginFunction;
use crate::plugin::Plugin;
use crate::retract::Shadowed;

/// Room for the keys and list entries of start-up, so that they are not copied on the way.
const EXPECTED_CONNECTIONS: usize = 8192;

/// Whether the editor is starting, when nothing has been declared before, or running.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Moment {
    Start,
    Later,
}

/// Each stage is done for all plugins before the next, as one plugin may bind keys in another's keymap.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stage {
    Definitions,
    Prefixes,
    Connections,
}

impl Stage {
    pub const ALL: [Stage; 3] = [Stage::Definitions, Stage::Prefixes, Stage::Connections];

    pub fn of(record: &Record) -> Stage {
        match record.kind {
            b"prefix" | b"prefix-command" | b"variable-alias" => Stage::Prefixes,
            b"binding" | b"parent" | b"entry" | b"form" => Stage::Connections,
            _ => Stage::Definitions,
        }
    }
}

/// A declaration that cannot be followed is noted in `plugin-problems`, and the rest still are.
pub(crate) fn at_start(plugins: &[&'static Plugin]) {
    let follow =
        |plugin, record| declare(plugin, record, Moment::Start).unwrap_or_else(|error| note(plugin, record, &error));
    let mut later = Vec::with_capacity(EXPECTED_CONNECTIONS);
    for &plugin in plugins {
        for record in plugin.records() {
            if Stage::of(&record) == Stage::Definitions { follow(plugin, record) } else { later.push((plugin, record)) }
        }
        offer_features(plugin);
    }
    for stage in [Stage::Prefixes, Stage::Connections] {
        later
            .iter()
            .filter(|(_, record)| Stage::of(record) == stage)
            .for_each(|&(plugin, record)| follow(plugin, record));
    }
}

pub(crate) fn note(plugin: &Plugin, record: Record, error: &Error) {
    PLUGIN_PROBLEMS.push(format!("The plugin {} cannot declare {}: {error}", plugin.name, record.name));
}

pub(crate) fn offer_features(plugin: &Plugin) {
    for feature in plugin.bundle.get().into_iter().flat_map(|bundle| bundle.features()) {
        let load = list![sym!("plugin-load"), list![sym!("quote"), intern_static(plugin.name)]];
        intern_static(feature).put(sym!("library-loader"), list![sym!("lambda"), NIL, load]);
    }
}

pub(crate) fn field(record: &Record<'static>, key: &str) -> Result<&'static str> {
    record.field(key).ok_or_else(|| Error::message(format!("the declaration has no ‘{key}’")))
}

/// Whether `text` reads as the symbol of just that name.
fn is_plain_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

/// The content of a string literal in ASCII that has no escapes.
fn plain_string(form: &str) -> Option<&str> {
    let text = form.strip_prefix('"')?.strip_suffix('"')?;
    text.bytes().all(|byte| byte.is_ascii() && byte != b'"' && byte != b'\\').then_some(text)
}

/// The symbol that follows `opening`, and the rest of the list. A minor mode's entries have this shape.
fn operands(form: &'static str, opening: &str) -> Option<(Symbol, &'static str)> {
    let (name, rest) = form.strip_prefix(opening)?.strip_suffix(')')?.split_once(' ')?;
    is_plain_name(name).then(|| (intern_static(name), rest))
}

/// The value of the Lisp form in a field. The commonest forms are known without being read.
pub(crate) fn evaluate(record: &Record<'static>, key: &str) -> Result<Value> {
    match field(record, key)? {
        "nil" => Ok(NIL),
        "t" => Ok(T),
        "(make-sparse-keymap)" => Ok(keymap::make_sparse_keymap(&NIL)),
        "(list )" => Ok(NIL),
        form if let Some(text) = plain_string(form) => Ok(text.into()),
        form if let Some((mode, map)) = operands(form, "(cons '")
            && is_plain_name(map) =>
        {
            Ok(cons(mode, intern_static(map).value()?))
        }
        form if let Some((mode, lighter)) = operands(form, "'(")
            && let Some(lighter) = plain_string(lighter) =>
        {
            Ok(list![mode, lighter])
        }
        quoted if let Some(data) = quoted.strip_prefix('\'') => read_str(data),
        source => control::top_level(|| eval(&read_str(source)?)),
    }
}

/// The keymap that the declaration names; `None` if that belongs to a plugin that is not there.
pub(crate) fn map_of(record: &Record<'static>) -> Result<Option<Value>> {
    Ok(intern_static(field(record, "map")?).default_value())
}

/// A kind that is not known here is from a later version of the SDK.
pub(crate) fn declare(plugin: &'static Plugin, record: Record<'static>, moment: Moment) -> Result<()> {
    let name = intern_static(record.name);
    match record.kind {
        b"function" => define_function(plugin, record, moment),
        b"alias" => {
            drop(tenon_lisp::primitives::functions::fset(&name, intern_static(field(&record, "target")?).into())?)
        }
        b"definition" => {
            name.set_function(NIL);
            library::defer(&name, Definition::Form(field(&record, "source")?));
        }
        b"form" => drop(control::top_level(|| Environment::lexical().eval(&read_str(field(&record, "source")?)?))?),
        b"property" => name.put(intern_static(field(&record, "property")?).into(), read_str(field(&record, "value")?)?),
        b"variable" => define_variable(&name, &record)?,
        b"variable-alias" => name.make_alias(&intern_static(field(&record, "target")?))?,
        b"face" => {
            tenon_ui::face::declare(&name);
            describe_later(&name, &record, sym!("custom-face"));
        }
        b"group" => describe_later(&name, &record, sym!("custom-group")),
        b"minor-mode" => add_entry(plugin, &symbol!("minor-mode-list"), name.into(), moment)?,
        b"entry" => add_entry(plugin, &name, evaluate(&record, "element")?, moment)?,
        b"prefix-command" => name.set_function(map_of(&record)?.into()),
        b"binding" | b"prefix" => bind_key(plugin, &record, name.into())?,
        b"parent" => drop(call!("set-keymap-parent", name.value()?, map_of(&record)?)?),
        _ => {}
    }
    Ok(())
}

fn define_function(plugin: &'static Plugin, record: Record<'static>, moment: Moment) {
    let name = intern_static(record.name);
    let earlier = || plugin.functions.borrow().iter().find(|function| function.name() == record.name).cloned();
    match (moment == Moment::Later).then(earlier).flatten() {
        // Whatever the user has put in its place stands.
        Some(function) if name.function().is_true() => return function.redeclare(record),
        Some(function) => {
            function.redeclare(record);
            return name.set_function(function.into());
        }
        None => {}
    }
    if !plugin.is_bundled() {
        plugin.shadowed.borrow_mut().extend(name.function().non_nil().map(|old| Shadowed::Function(record.name, old)));
    }
    let function = PluginFunction::new(plugin, record);
    plugin.functions.borrow_mut().push(function.clone());
    name.set_function(function.into());
}

fn define_variable(name: &Symbol, record: &Record<'static>) -> Result<()> {
    name.make_special();
    name.cells().builtin_doc.set(record.bytes("doc").unwrap_or_default());
    if name.default_value().is_none() {
        name.set_default(evaluate(record, "default")?)?;
    }
    if record.bytes("local").is_some() {
        name.make_local_when_set()?;
    }
    if record.bytes("type").is_some() {
        describe_later(name, record, sym!("custom-variable"));
    }
    Ok(())
}

/// Puts an option, face or group in its group. The properties that describe it are read when they are looked for.
fn describe_later(name: &Symbol, record: &Record<'static>, kind: Value) {
    if let Some(group) =
        record.field("group").map(intern_static).filter(|group| group != name || record.kind != b"group")
    {
        group.put(sym!("custom-group"), cons(list![name, kind], group.get(&sym!("custom-group"))));
    }
    library::defer(name, Definition::Data(record.as_bytes(), describe));
}

fn describe(encoded: &'static [u8]) -> Result<()> {
    let Some(record) = tenon_index::records(encoded).next() else { return Ok(()) };
    let (name, read) = (intern_static(record.name), |key| read_str(field(&record, key)?));
    let doc = || Value::from(record.field("doc"));
    let properties = match record.kind {
        b"face" => vec![(sym!("face-defface-spec"), read("spec")?), (sym!("face-documentation"), doc())],
        b"group" => vec![(sym!("group-documentation"), doc())],
        _ => vec![(sym!("standard-value"), list![read("default")?]), (sym!("custom-type"), read("type")?)],
    };
    for (property, value) in properties.into_iter().filter(|(property, _)| name.get(property).is_nil()) {
        name.put(property, value);
    }
    Ok(())
}

/// The user's own plugins come before the bundled ones, which stay in their order.
fn add_entry(plugin: &Plugin, list: &Symbol, element: Value, moment: Moment) -> Result<()> {
    let elements = Value::from(list.default_value());
    match () {
        () if moment == Moment::Later && member(&element, &elements)?.is_some() => Ok(()),
        () if plugin.is_bundled() => list.set_default(nconc(&[elements, list![element]])?),
        () => list.set_default(cons(element, elements)),
    }
}

fn bind_key(plugin: &Plugin, record: &Record<'static>, command: Value) -> Result<()> {
    let (Some(map), keys) = (map_of(record)?, notation::parse(field(record, "key")?)?) else { return Ok(()) };
    if !plugin.is_bundled()
        && let Some(old) = keymap::lookup(&map, &keys.0, Defaults::Ignore)?.non_nil().filter(|old| !old.is_integer())
    {
        plugin.shadowed.borrow_mut().push(Shadowed::Binding(record.as_bytes(), old));
    }
    keymap::define(&map, keys, Some(command))
}
