//! Keymaps, which are the lists that the Elisp manual describes: `(keymap ELEMENT... . PARENT)`.

use tenon_lisp::data::char_table::{CharTable, range_value};
use tenon_lisp::data::vector::Vector;
use tenon_lisp::eval::{indirect_function, stack};
use tenon_lisp::prelude::*;
use tenon_lisp::text::character::modifier;

use super::event::{self, ESCAPE, Keys, SpelledKeys};

/// The keymap that `object` is or names, loading it if need be.
pub fn resolve(object: &Value) -> Result<Option<Cons>> {
    let mut definition = indirect_function(object);
    if is_autoloaded(&definition) {
        definition = tenon_lisp::load::autoload_do_load(&definition, object, &NIL)?;
    }
    Ok(definition.into_cons().ok().filter(|map| map.car_is(&sym!("keymap"))))
}

fn is_autoloaded(definition: &Value) -> bool {
    definition.starts_with(&sym!("autoload")) && definition.nth(4) == sym!("keymap")
}

pub fn required(object: &Value) -> Result<Cons> {
    resolve(object)?.ok_or_else(|| Error::wrong_type("keymapp", object))
}

/// The conses of a keymap's own elements, which end where its parent starts.
fn own_cells(map: &Value) -> impl Iterator<Item = Cons> + use<> {
    map.cdr().tails().map_while(Result::ok).take_while(|cell| !cell.car_is(&sym!("keymap")))
}

/// The command of a binding that may be a menu item.
fn without_menu(binding: Value) -> Result<Value> {
    stack::check()?;
    if binding.starts_with(&sym!("menu-item")) {
        let filter = binding.nth_tail(3).plist_get(&sym!(":filter")).non_nil();
        filter.map_or_else(|| Ok(binding.nth(2)), |filter| call!(&filter, binding.nth(2)))
    } else if binding.car().is_string() {
        without_menu(binding.cdr())
    } else {
        Ok(binding)
    }
}

/// Whether a binding of `t` applies to keys that have none of their own.
#[derive(Clone, Copy, PartialEq)]
pub enum Defaults {
    Ignore,
    Accept,
}

impl From<bool> for Defaults {
    fn from(accepts: bool) -> Defaults {
        if accepts { Defaults::Accept } else { Defaults::Ignore }
    }
}

/// What `map` binds `key` to; `None` if it says nothing, not even nil. Prefix keymaps are merged with inherited ones.
fn find(map: &Value, key: &Value) -> Result<Option<Value>> {
    find_among(map.cdr().iter(), key)
}

fn find_among(elements: impl Iterator<Item = Value>, key: &Value) -> Result<Option<Value>> {
    stack::check()?;
    let (mut prefixes, mut is_hidden) = (Vec::new(), false);
    for element in elements {
        let binding = if is_hidden && element == sym!("keymap") {
            break;
        } else if element.starts_with(key) {
            Some(element.cdr())
        } else if element.is_cons() && !element.starts_with(&sym!("keymap")) {
            None
        } else if let Some(table) = element.downcast::<CharTable>() {
            key.as_char().and_then(|c| table.get(c).non_nil())
        } else if let Some(vector) = element.downcast::<Vector>() {
            key.as_natural().and_then(|index| vector.get(index)).map(ValueCell::get)
        } else if let Some(inner) = resolve(&element)? {
            find(&inner, key)?
        } else {
            None
        };
        // In a char-table, where nil says nothing, t stands for an explicit nil.
        let Some(binding) =
            binding.map(|binding| without_menu(if binding == T { NIL } else { binding })).transpose()?
        else {
            continue;
        };
        if binding.is_nil() {
            is_hidden = true;
        } else if keymapp(&binding) {
            prefixes.push(binding);
        } else if prefixes.is_empty() {
            return Ok(Some(binding));
        } else {
            break;
        }
    }
    Ok(if prefixes.len() > 1 {
        Some(cons(sym!("keymap"), prefixes))
    } else {
        prefixes.pop().or(is_hidden.then_some(NIL))
    })
}

/// The binding of one event in `map`. A Meta character is looked up as ESC and the character.
pub fn lookup_event(map: &Value, event: &Value, defaults: Defaults) -> Result<Value> {
    let key = event::key_of(event);
    let found = match event::code(&key).filter(|code| code & modifier::META != 0) {
        Some(code) => {
            let escape_map = resolve(&lookup_event(map, &ESCAPE.into(), defaults)?)?;
            escape_map.map(|inner| lookup_event(&inner, &(code & !modifier::META).into(), defaults)).transpose()?
        }
        None => find(map, &key)?,
    };
    Ok(if found.is_none() && defaults == Defaults::Accept { find(map, &T)? } else { found }.into())
}

/// The binding of `events` in `map`, or the number of them that make a complete key if there are too many.
pub fn lookup(map: &Value, events: &[Value], defaults: Defaults) -> Result<Value> {
    let mut binding = map.clone();
    for (index, event) in events.iter().enumerate() {
        let Some(map) = resolve(&binding)? else { return Ok(index.into()) };
        binding = lookup_event(&map, event, defaults)?;
    }
    Ok(binding)
}

/// Binds `key` among the own elements of `map`; `None` removes its binding.
fn store(map: &Cons, key: &Value, binding: Option<Value>) -> Result<()> {
    let (mut insertion_point, mut previous) = (map.clone(), map.clone());
    let range = Some(key).filter(|key| key.as_char().is_some() || key.car().is_integer());
    for cell in own_cells(map) {
        let element = cell.car();
        if let Some(table) = element.downcast::<CharTable>() {
            if let Some(range) = range {
                table.set_range(
                    tenon_lisp::data::char_table::char_range(range)?,
                    binding.map_or(NIL, |binding| binding.non_nil().unwrap_or(T)),
                );
                return Ok(());
            }
            insertion_point = cell.clone();
        } else if element.starts_with(&sym!("keymap")) {
            return stack::check().and_then(|()| store(element.to()?, key, binding));
        } else if let Some(entry) = element.as_cons().filter(|entry| entry.car_is(key)) {
            binding.map_or_else(|| previous.set_cdr(cell.cdr()), |binding| entry.set_cdr(binding));
            return Ok(());
        }
        previous = cell;
    }
    let Some(binding) = binding else { return Ok(()) };
    if key.is_cons() {
        map.set_cdr(cons(CharTable::new(sym!("keymap"), 0, NIL), map.cdr()));
        return store(map, key, Some(binding));
    }
    insertion_point.set_cdr(cons(cons(key, binding), insertion_point.cdr()));
    Ok(())
}

/// Binds the keys that `notation` describes.
pub fn bind(map: &Value, notation: &str, binding: Value) -> Result<()> {
    define(map, super::notation::parse(notation)?, Some(binding))
}

/// In KEYMAP, bind the key sequence KEY to DEF, and return DEF. REMOVE takes the binding away instead.
#[primitive]
fn define_key(keymap: &Value, key: SpelledKeys, def: &Value, remove: Flag) -> Result<Value> {
    crate::keys::origin::note(keymap, &key.0);
    let result = if key.0.0.is_empty() { NIL } else { def.clone() };
    define(keymap, key.0, (!remove).then(|| def.clone())).map(|()| result)
}

/// Binds `key` in `keymap`; `None` removes its binding.
pub fn define(keymap: &Value, key: Keys, binding: Option<Value>) -> Result<()> {
    let split_meta = |event: Value| match event::code(&event).filter(|code| code & modifier::META != 0) {
        Some(code) => [Some(ESCAPE.into()), Some((code & !modifier::META).into())],
        None if event.car().is_integer() => [None, Some(event)],
        None => [None, Some(event::key_of(&event))],
    };
    let (mut map, events) = (required(keymap)?, key.0.into_iter().flat_map(split_meta).flatten().collect::<Vec<_>>());
    let Some((last, leading)) = events.split_last() else { return Ok(()) };
    for (index, event) in leading.iter().enumerate() {
        let prefix = find_among(own_cells(&map).map(|cell| cell.car()), event)?.and_then(Value::non_nil).map_or_else(
            || {
                let prefix = make_sparse_keymap(&NIL);
                store(&map, event, Some(prefix.clone())).map(|()| prefix)
            },
            Ok,
        )?;
        let Some(inner) = resolve(&prefix)? else {
            let describe = super::notation::describe;
            bail!("Key sequence {} starts with non-prefix key {}", describe(&events)?, describe(&events[..=index])?);
        };
        map = inner;
    }
    store(&map, last, binding)
}

/// Return the binding of the key sequence KEY in KEYMAP, which may be a list of keymaps.
/// If KEY is too long, return how many of its events make a complete key. ACCEPT-DEFAULT lets a binding of t apply.
#[primitive]
fn lookup_key(keymap: &Value, key: SpelledKeys, accept_default: Flag) -> Result<Value> {
    let map =
        if keymap.is_list() && !keymapp(keymap) { cons(sym!("keymap"), keymap) } else { required(keymap)?.into() };
    lookup(&map, &key.0.0, accept_default.into())
}

/// Return t if OBJECT is a keymap, or a symbol whose function is one.
#[primitive]
pub fn keymapp(object: &Value) -> bool {
    let definition = indirect_function(object);
    definition.starts_with(&sym!("keymap")) || is_autoloaded(&definition)
}

/// Return a new keymap with a char-table, which suits binding many characters. STRING is its menu prompt.
#[primitive]
pub fn make_keymap(string: OrNil) -> Value {
    cons(sym!("keymap"), cons(CharTable::new(sym!("keymap"), 0, NIL), make_sparse_keymap(string).cdr()))
}

/// Return a new, empty keymap. STRING is its menu prompt.
#[primitive]
pub fn make_sparse_keymap(string: OrNil) -> Value {
    cons(sym!("keymap"), string.is_true().then(|| list![string]))
}

/// Return the keymap that KEYMAP inherits from, or nil.
#[primitive]
fn keymap_parent(keymap: &Value) -> Result<Option<Cons>> {
    let map = required(keymap)?;
    resolve(&own_cells(&map).last().unwrap_or(map).cdr())
}

/// Make KEYMAP inherit from PARENT, a keymap or nil, and return PARENT.
#[primitive]
fn set_keymap_parent(keymap: &Value, parent: Nullable<&Value>) -> Result<Value> {
    let (map, parent) = (required(keymap)?, Value::from(parent.map(required).transpose()?));
    if parent.tails().map_while(Result::ok).any(|tail| tail == map) {
        bail!("Cyclic keymap inheritance");
    }
    own_cells(&map).last().unwrap_or(map).set_cdr(parent.clone());
    Ok(parent)
}

/// Return the menu prompt of MAP, or nil.
#[primitive]
fn keymap_prompt(map: &Value) -> Result<Option<Value>> {
    Ok(resolve(map)?.and_then(|map| map.iter().find(Value::is_string)))
}

/// Return a copy of KEYMAP, and of the keymaps in it, that inherits from the same parent.
#[primitive]
fn copy_keymap(keymap: &Value) -> Result<Value> {
    stack::check()?;
    let copy_binding =
        |binding: Value| if binding.starts_with(&sym!("keymap")) { copy_keymap(&binding) } else { Ok(binding) };
    let mut copy = ListBuilder::default();
    for element in own_cells(&*required(keymap)?).map(|cell| cell.car()) {
        copy.push(match element.downcast::<CharTable>().map(|table| table.copy()) {
            Some(table) => {
                table
                    .ranges()
                    .into_iter()
                    .try_for_each(|(range, binding)| copy_binding(binding).map(|copy| table.set_range(range, copy)))?;
                table.into()
            }
            None if element.is_cons() && !keymapp(&element) => cons(element.car(), copy_binding(element.cdr())?),
            None => copy_binding(element)?,
        });
    }
    Ok(cons(sym!("keymap"), copy.finish_with(keymap_parent(keymap)?.into())))
}

/// Each event or range of characters that `map` or its parents bind, with its binding as it is stored.
pub fn bindings(map: &Value) -> Result<Vec<(Value, Value)>> {
    stack::check()?;
    let mut found = Vec::new();
    for element in required(map)?.cdr().iter() {
        if let Some(table) = element.downcast::<CharTable>() {
            found.extend(
                table
                    .ranges()
                    .into_iter()
                    .map(|(range, binding)| (range_value(&range), if binding == T { NIL } else { binding })),
            );
        } else if keymapp(&element) {
            found.extend(bindings(&element)?);
        } else if element.is_cons() {
            found.push((element.car(), element.cdr()));
        }
    }
    Ok(found)
}

/// Call FUNCTION with each event that KEYMAP or its parents bind, and the binding.
#[primitive]
fn map_keymap(function: &Value, keymap: &Value, _sort_first: Flag) -> Result<()> {
    bindings(keymap)?.into_iter().try_for_each(|(event, binding)| call!(function, event, binding).map(drop))
}
