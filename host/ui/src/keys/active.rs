//! The layers of keymaps that are in force, and finding keys in them.

use std::collections::VecDeque;

use tenon_buffer::{Position, current};
use tenon_lisp::prelude::*;
use tenon_lisp::text::character::modifier;

use super::event::{self, ESCAPE, Keys};
use super::keymap::{self, Defaults};

variables! {
    /// The global keymap in force. Use `use-global-map' to change it.
    static GLOBAL: Global("internal--global-map") = NIL;
    /// The buffer's own keymap. Use `use-local-map' to change it.
    static LOCAL: PerMode("internal--local-map") = NIL;
    /// An alist of variables and keymaps; each keymap is in force while its variable is non-nil.
    static MINOR_MODE_MAP_ALIST: Global("minor-mode-map-alist") = NIL;
    /// Like `minor-mode-map-alist', for a major mode to replace its entries.
    static MINOR_MODE_OVERRIDING_MAP_ALIST: Local("minor-mode-overriding-map-alist") = NIL;
    /// Alists like `minor-mode-map-alist', or variables that hold them, whose keymaps come before the minor modes'.
    static EMULATION_MODE_MAP_ALISTS: Global("emulation-mode-map-alists") = NIL;
    /// If non-nil, a keymap that replaces all but the global one.
    static OVERRIDING_LOCAL_MAP: Global("overriding-local-map") = NIL;
    /// If non-nil, a keymap that comes before all others.
    static OVERRIDING_TERMINAL_LOCAL_MAP: Global("overriding-terminal-local-map") = NIL;
}

/// Make KEYMAP the global keymap.
#[primitive]
pub fn use_global_map(keymap: &Value) -> Result<()> {
    keymap::required(keymap).map(|map| GLOBAL.set(map))
}

/// Return the global keymap.
#[primitive]
fn current_global_map() -> Value {
    GLOBAL.get()
}

/// Make KEYMAP, which may be nil, the current buffer's own keymap.
#[primitive]
pub fn use_local_map(keymap: Nullable<&Value>) -> Result<()> {
    keymap.map(keymap::required).transpose().map(|map| LOCAL.set(map))
}

/// Return the current buffer's own keymap, or nil.
#[primitive]
fn current_local_map() -> Value {
    LOCAL.get()
}

/// Return the keymaps of the minor modes that are on.
#[primitive]
fn current_minor_mode_maps() -> Vec<Value> {
    active_minor_modes().map(|entry| entry.cdr()).collect()
}

/// Return the bindings of KEY in the minor modes that are on, as an alist by their variables.
/// It ends with the first that is not a prefix. ACCEPT-DEFAULT is as for `lookup-key'.
#[primitive]
fn minor_mode_key_binding(key: Keys, accept_default: Flag) -> Result<Vec<Value>> {
    let mut found = Vec::new();
    for entry in active_minor_modes() {
        match binding_in(&entry.cdr(), &key.0, accept_default.into())?.non_nil() {
            Some(prefix) if keymap::keymapp(&prefix) => found.push(cons(entry.car(), prefix)),
            Some(command) if found.is_empty() => return Ok(vec![cons(entry.car(), command)]),
            _ => {}
        }
    }
    Ok(found)
}

/// Each as `(VARIABLE . KEYMAP)`.
fn active_minor_modes() -> impl Iterator<Item = Value> {
    let overriding = MINOR_MODE_OVERRIDING_MAP_ALIST.get();
    let emulations = EMULATION_MODE_MAP_ALISTS
        .get()
        .iter()
        .flat_map(|alist| alist.as_symbol().map_or(alist.clone(), Symbol::value_or_nil).iter());
    let ordinary = MINOR_MODE_MAP_ALIST.get().iter();
    let ordinary = ordinary.filter(|entry| MINOR_MODE_OVERRIDING_MAP_ALIST.get().assq(&entry.car()).is_none());
    let is_on = |entry: &Value| entry.car().as_symbol().is_some_and(|mode| mode.value_or_nil().is_true());
    emulations.chain(overriding.iter()).chain(ordinary).filter(is_on).filter(|entry| keymap::keymapp(&entry.cdr()))
}

/// Return the keymaps in force at POSITION, by default point, the first having precedence.
/// POSITION may be that of a mouse event. OLP non-nil takes the overriding keymaps into account.
#[primitive]
pub fn current_active_maps(olp: Flag, position: OrNil) -> Result<Vec<Value>> {
    if !position.is_cons() {
        let buffer = current();
        let place = position.clone().non_nil().and_then(|place| place.to::<Position>().ok());
        return maps_at(olp, Some(place.map_or(buffer.point(), |place| place.clip(buffer.accessible()))), &NIL);
    }
    let buffer = if call!("window-live-p", position.car())?.is_true() {
        call!("window-buffer", position.car())?.to()?
    } else {
        current()
    };
    let place = position.nth(1).as_natural().map(|place| buffer.clip(place));
    tenon_buffer::buffer::with_current(&buffer, || maps_at(olp, place, &position.nth(4)))
}

/// `string` is nil, or the `(STRING . INDEX)` that is shown there, whose keymaps come before the text's.
fn maps_at(olp: bool, position: Option<usize>, string: &Value) -> Result<Vec<Value>> {
    let buffer = current();
    let of_text = |property: Value| -> Result<Option<Value>> {
        if string.is_cons()
            && let Some(map) = call!("get-text-property", string.cdr(), &property, string.car())?.non_nil()
        {
            return Ok(Some(map).filter(keymap::keymapp));
        }
        let Some(position) = position else { return Ok(None) };
        let mut map =
            if buffer.has_properties() { buffer.char_property(position, &property) } else { return Ok(None) };
        if map.is_nil() {
            map = call!("get-pos-property", position, property)?;
        }
        Ok(Some(map).filter(keymap::keymapp))
    };
    let mut maps: Vec<Value> = OVERRIDING_TERMINAL_LOCAL_MAP.get().non_nil().filter(|_| olp).into_iter().collect();
    if olp && maps.is_empty() && OVERRIDING_LOCAL_MAP.is_true() {
        maps.push(OVERRIDING_LOCAL_MAP.get());
    } else {
        maps.extend(of_text(sym!("keymap"))?);
        maps.extend(current_minor_mode_maps());
        maps.extend(of_text(sym!("local-map"))?.or_else(|| LOCAL.get().non_nil()));
    }
    maps.push(GLOBAL.get());
    Ok(maps)
}

/// The keymaps in force, as one.
pub fn combined(position: &Value) -> Result<Value> {
    Ok(cons(sym!("keymap"), current_active_maps(true, position)?))
}

/// The binding of exactly `events` in `map`, or nil.
pub fn binding_in(map: &Value, events: &[Value], defaults: Defaults) -> Result<Value> {
    Ok(Some(keymap::lookup(map, events, defaults)?).filter(|binding| !binding.is_integer()).into())
}

pub fn remapping_in(map: &Value, command: &Value) -> Result<Option<Value>> {
    let is_name = command.is_symbol() && command.is_true();
    Ok(if is_name { binding_in(map, &[sym!("remap"), command.clone()], Defaults::Ignore)?.non_nil() } else { None })
}

/// Return the command that replaces COMMAND in the keymaps in force at POSITION, or in KEYMAPS; or nil.
#[primitive]
fn command_remapping(command: &Value, position: OrNil, keymaps: Option<&Value>) -> Result<Option<Value>> {
    remapping_in(&keymaps.map_or_else(|| combined(position), |maps| Ok(as_one(maps)))?, command)
}

fn as_one(maps: &Value) -> Value {
    if keymap::keymapp(maps) { maps.clone() } else { cons(sym!("keymap"), maps) }
}

/// Return the binding of KEY in the keymaps in force at POSITION, by default point.
/// ACCEPT-DEFAULT lets a binding of t apply. NO-REMAP gives the command as it is before remapping.
#[primitive]
fn key_binding(key: Keys, accept_default: Flag, no_remap: Flag, position: OrNil) -> Result<Value> {
    let of_event = key.0.iter().take(2).find_map(crate::input::mouse::position_of);
    let map = combined(&position.clone().non_nil().or(of_event).into())?;
    let binding = binding_in(&map, &key.0, accept_default.into())?;
    Ok(if no_remap { None } else { remapping_in(&map, &binding)? }.unwrap_or(binding))
}

/// Return the key sequences that run DEFINITION, shortest first; with FIRSTONLY, just one of them.
/// KEYMAP is a keymap to search along with the global one, or a list of the only ones to search.
#[primitive]
fn where_is_internal(
    definition: &Value,
    keymap: OrNil,
    firstonly: Flag,
    _noindirect: Flag,
    no_remap: Flag,
) -> Result<Value> {
    /// Prefixes can lead back to a keymap that they are in.
    const LONGEST_KEY: usize = 6;
    let root = match keymap {
        _ if keymap.is_nil() => combined(&NIL)?,
        _ if keymap::keymapp(keymap) => list![sym!("keymap"), keymap, GLOBAL.get()],
        _ => as_one(keymap),
    };
    let (mut found, mut pending) = (Vec::<Vec<Value>>::new(), VecDeque::from([(Vec::<Value>::new(), root.clone())]));
    while let Some((prefix, map)) = pending.pop_front() {
        let mut events: Vec<Value> = Vec::new();
        for (event, _) in keymap::bindings(&map)? {
            if !events.contains(&event) && event != sym!("remap") && event != sym!("menu-bar") {
                events.push(event);
            }
        }
        for event in events {
            let binding = keymap::lookup_event(&map, &event, Defaults::Ignore)?;
            let keys = match (prefix.split_last(), event::code(&event)) {
                (Some((last, before)), Some(code)) if event::code(last) == Some(ESCAPE) => {
                    [before, &[(code | modifier::META).into()]].concat()
                }
                _ => [&prefix[..], &[event]].concat(),
            };
            if if no_remap { None } else { remapping_in(&root, &binding)? }
                .as_ref()
                .unwrap_or(&binding)
                .equal(definition)?
            {
                found.push(keys.clone());
            }
            let inner = tenon_lisp::eval::indirect_function(&binding);
            if inner.starts_with(&sym!("keymap")) && keys.len() < LONGEST_KEY {
                pending.push_back((keys, inner));
            }
        }
    }
    // Keys that every terminal can type come first.
    found.sort_by_key(|keys| {
        (
            firstonly && !keys.iter().all(|key| event::code(key).is_some_and(|code| code & !modifier::META < 0x80)),
            keys.len(),
        )
    });
    let advertised = Value::from(definition.as_symbol().map(|command| command.get(&sym!(":advertised-binding"))));
    for keys in if advertised.is_list() { advertised } else { list![advertised] }.iter().filter(|_| firstonly) {
        if binding_in(&root, &keys.to::<Keys>()?.0, Defaults::Ignore)? == *definition {
            return Ok(keys);
        }
    }
    let mut sequences = found.into_iter().map(|keys| Keys(keys).into_vector());
    Ok(if firstonly { sequences.next().into() } else { sequences.collect() })
}
