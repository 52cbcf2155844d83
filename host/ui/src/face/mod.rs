//! Faces: named sets of attributes. All frames share them, as they are on one terminal.

mod attribute;
mod basic;
pub(crate) mod color;
mod spec;
pub(crate) mod style;

use std::cell::RefCell;
use std::collections::HashMap;

use attribute::{Attribute, Attributes};
use tenon_lisp::prelude::*;

/// Aliases and inheritance can be circular.
const DEPTH_LIMIT: usize = 20;

#[derive(Default)]
struct Registry {
    /// In the order of their definition, which gives each its number.
    names: Vec<Symbol>,
    /// Those whose attributes have been worked out from their specs, each with whether it has been changed since.
    known: HashMap<Symbol, (Attributes, bool)>,
}

per_thread! {
    fn registry_cell() -> RefCell<Option<Registry>> = RefCell::new(None);
}

fn with_registry<V>(action: impl FnOnce(&mut Registry) -> V) -> V {
    action(registry_cell().borrow_mut().get_or_insert_default())
}

pub(crate) fn initialize() {
    basic::declare_all();
}

/// Makes `name` a face. Its specs are first looked at when its attributes are.
pub fn declare(name: &Symbol) {
    with_registry(|registry| {
        registry.known.remove(name);
        registry.names.extend((!registry.names.contains(name)).then(|| name.clone()));
    });
}

pub fn retract(name: &Symbol) {
    with_registry(|registry| {
        registry.known.remove(name);
        registry.names.retain(|other| other != name);
    });
}

/// The face that `face`, a symbol or a string, names or is an alias of.
fn find(face: &Value) -> Option<Symbol> {
    let mut name = face.as_symbol().cloned().or_else(|| Some(intern(&face.to::<String>().ok()?)))?;
    for _ in 0..DEPTH_LIMIT {
        match name.get(&sym!("face-alias")).non_nil().and_then(|target| target.as_symbol().cloned()) {
            Some(target) => name = target,
            None => break,
        }
    }
    with_registry(|registry| registry.known.contains_key(&name) || registry.names.contains(&name)).then_some(name)
}

fn required(face: &Value) -> Result<Symbol> {
    find(face).ok_or_else(|| signal!("error", "Invalid face", face))
}

fn attributes(name: &Symbol) -> Attributes {
    with_registry(|registry| registry.known.get(name).map(|(known, _)| known.clone())).unwrap_or_else(|| {
        let worked_out = spec::attributes_of(name);
        with_registry(|registry| registry.known.insert(name.clone(), (worked_out.clone(), false)));
        worked_out
    })
}

/// Has the specs looked at afresh, as the terminal is not what it was taken for. A face that Lisp has changed stays.
pub(crate) fn reconsider() {
    with_registry(|registry| registry.known.retain(|name, (_, is_changed)| *is_changed || *name == symbol!("default")));
}

/// Runs `change`, and takes account of it if that turns a dark background into a light one or the reverse.
fn watching_background(change: impl FnOnce()) {
    let before = color::background_mode();
    change();
    if before != color::background_mode() {
        reconsider();
    }
}

/// The background of the default face, if that has been worked out.
fn default_background() -> Option<Value> {
    with_registry(|registry| {
        registry.known.get(&symbol!("default")).map(|(known, _)| known[Attribute::Background].clone())
    })
}

/// The face with the number `id`.
pub(crate) fn numbered(id: usize) -> Option<Symbol> {
    with_registry(|registry| registry.names.get(id).cloned())
}

/// Return non-nil if FACE, a symbol or a string, names a face.
#[primitive(alias = "internal-lisp-face-p")]
fn facep(face: &Value, _frame: OrNil) -> Option<Value> {
    let values = attributes(&find(face)?).0.into_iter();
    Some(tenon_lisp::data::vector::Vector::new(std::iter::once(sym!("face")).chain(values).collect::<Vec<_>>()).into())
}

/// Return the names of all faces, the newest first.
#[primitive]
fn face_list() -> Value {
    with_registry(|registry| registry.names.iter().rev().cloned().collect())
}

/// Return the number of FACE, as a glyph code has it.
#[primitive]
fn face_id(face: &Value, _frame: OrNil) -> Result<Option<usize>> {
    let name = required(face)?;
    Ok(with_registry(|registry| registry.names.iter().position(|other| *other == name)))
}

/// Make FACE a face that specifies nothing, unless it is one already, and return it.
#[primitive(interactive = "SMake face: ", alias = "make-empty-face")]
fn make_face(face: &Symbol) -> Symbol {
    if find(face).is_none() {
        declare(face);
    }
    face.clone()
}

/// Work the attributes of FACE out afresh: from the specs in its `theme-face' property, or if none applies from its
/// `face-defface-spec', and then from its `face-override-spec'.
#[primitive]
fn face_spec_recalc(face: &Value, _frame: OrNil) -> Result<()> {
    let name = required(face)?;
    watching_background(|| {
        with_registry(|registry| registry.known.remove(&name));
        (name == symbol!("default")).then(|| attributes(&name));
    });
    Ok(())
}

/// Make every attribute of FACE unspecified, or for the default face what the terminal has.
#[primitive]
fn face_spec_reset_face(face: &Value, _frame: OrNil) -> Result<()> {
    required(face).map(|name| store(&name, Attributes::blank(&name)))
}

fn store(name: &Symbol, attributes: Attributes) {
    watching_background(|| drop(with_registry(|registry| registry.known.insert(name.clone(), (attributes, true)))));
}

/// Set attributes of FACE, which ARGS names and gives values in turn, as in `:weight' `bold'. FRAME has no effect.
#[primitive]
pub(crate) fn set_face_attribute(face: &Value, _frame: &Value, args: &[Value]) -> Result<()> {
    let name = required(face)?;
    let mut changed = attributes(&name);
    let outcome = args.chunks(2).try_for_each(|pair| changed.set(&name, &pair[0], pair.get(1).cloned().into()));
    store(&name, changed);
    name.put(sym!("face-modified"), T);
    outcome
}

/// The value of `attribute` in `face`, a name or a list of them, or in what that inherits from.
fn inherited(face: &Value, attribute: Attribute, depth: usize) -> Value {
    let own = |name: Symbol| {
        let own = attributes(&name);
        attribute.merge(own[attribute].clone(), || inherited(&own[Attribute::Inherit], attribute, depth + 1))
    };
    let faces = if face.is_list() { face.clone() } else { list![face] };
    let found = faces.iter().filter(|_| depth < DEPTH_LIMIT).filter_map(|face| find(&face));
    found.fold(sym!("unspecified"), |so_far, name| attribute.merge(so_far, || own(name)))
}

/// Whether `face`, a name or a list of them, is or inherits from `ancestor`.
fn descends_from(face: &Value, ancestor: &Symbol, depth: usize) -> bool {
    let faces = if face.is_list() { face.clone() } else { list![face] };
    let descends =
        |name: Symbol| name == *ancestor || descends_from(&attributes(&name)[Attribute::Inherit], ancestor, depth + 1);
    depth < DEPTH_LIMIT && faces.iter().filter_map(|face| find(&face)).any(descends)
}

/// Return the value of ATTRIBUTE, such as `:foreground', in FACE; that is `unspecified' if it has none.
/// INHERIT non-nil also looks in the faces that FACE inherits from, and then in INHERIT if it is a face or a list.
#[primitive(alias = "internal-get-lisp-face-attribute")]
pub(crate) fn face_attribute(face: &Value, attribute: &Value, _frame: OrNil, inherit: OrNil) -> Result<Value> {
    let (name, attribute) = (required(face)?, Attribute::named(attribute)?);
    if inherit.is_nil() || attribute == Attribute::Inherit {
        return Ok(attributes(&name)[attribute].clone());
    }
    let value = attribute.merge(inherited(&name, attribute, 0), || inherited(inherit, attribute, 0));
    Ok(if value == sym!("reset") { attributes(&symbol!("default"))[attribute].clone() } else { value })
}

/// Return what ATTRIBUTE is in a face that has VALUE1 for it and inherits VALUE2.
#[primitive]
fn merge_face_attribute(attribute: &Value, value1: &Value, value2: &Value) -> Result<Value> {
    Ok(Attribute::named(attribute)?.merge(value1.clone(), || value2.clone()))
}
