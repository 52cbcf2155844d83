//! The items of a menu's keymap.

use std::cell::RefCell;
use std::rc::Rc;

use tenon_plugin_api::prelude::*;

#[derive(Clone)]
pub struct Item {
    pub key: Value,
    pub name: String,
    pub definition: Value,
    /// The keys that also run its command.
    pub hint: String,
    /// Whether it is on, if it is a toggle or one of a choice.
    pub is_on: Option<bool>,
    pub is_enabled: bool,
    pub is_menu: bool,
}

impl Item {
    pub fn plain(name: String, definition: Value) -> Item {
        Item { key: Value::NIL, name, definition, hint: String::new(), is_on: None, is_enabled: true, is_menu: false }
    }

    pub fn is_separator(&self) -> bool {
        self.name.starts_with("--")
    }

    /// The item that `binding` is, unless it is none, is hidden, or has a command that is not installed.
    fn parse(editor: &Editor, key: Value, binding: Value) -> Result<Option<Item>> {
        let value =
            |form: Value| editor.attempt("error", || editor.eval::<Value>(form)).map(|value| value.unwrap_or_default());
        let (name, mut definition, settings) = match binding.cdr() {
            rest if binding.car().is_symbol("menu-item") => (value(rest.car())?, rest.nth(1), rest.cdr().cdr()),
            rest => (binding.car(), if rest.car().is_string() { rest.cdr() } else { rest }, Value::NIL),
        };
        let holds = |setting: &str| {
            settings
                .pairs()
                .find(|(name, _)| name.is_symbol(setting))
                .map_or(Ok(true), |(_, form)| value(form).map(|value| value.is_true()))
        };
        if !name.is_string() || !holds(":visible")? {
            return Ok(None);
        }
        if let Some(filter) = settings.plist_get(":filter").non_nil() {
            definition = editor.funcall(&filter, (definition,))?;
        }
        let is_named = definition.is_true() && definition.kind() == Kind::Symbol;
        if is_named && !editor.call::<bool>("fboundp", (&definition,))? {
            return Ok(None);
        }
        let (is_menu, button) =
            (editor.call::<bool>("keymapp", (&definition,))?, settings.plist_get(":button").non_nil());
        let hint = match settings.plist_get(":keys") {
            keys if keys.is_string() => editor.call("substitute-command-keys", (keys,))?,
            _ if is_named && !is_menu => keys_for(editor, &definition)?,
            _ => String::new(),
        };
        Ok(Some(Item {
            key,
            name: name.to(editor)?,
            hint,
            is_on: button.map(|button| value(button.cdr())).transpose()?.map(|state| state.is_true()),
            is_enabled: definition.is_true() && holds(":enable")?,
            is_menu,
            definition,
        }))
    }
}

fn keys_for(editor: &Editor, command: &Value) -> Result<String> {
    let keys: Option<KeySequence> = editor.call("where-is-internal", (command, (), true))?;
    let typed = keys.filter(|keys| !keys.0.iter().any(|key| key.is_symbol("menu-bar")));
    typed.map_or(Ok(String::new()), |keys| keys.describe(editor))
}

/// The items of `map`, or none if it is no keymap. Separators only stand between other items.
pub fn items_of(editor: &Editor, map: &Value) -> Result<Vec<Item>> {
    let bindings = Rc::new(RefCell::new(Vec::new()));
    let found = bindings.clone();
    let note = editor.function(move |_, binding: (Value, Value)| {
        found.borrow_mut().push(binding);
        Ok(())
    });
    if editor.call("keymapp", (map,))? {
        editor.run("map-keymap", (note, map))?;
    }
    let (mut items, mut seen) = (Vec::<Item>::new(), std::collections::HashSet::new());
    for (key, binding) in bindings.take().into_iter().filter(|(key, _)| seen.insert(key.clone())) {
        let is_first = items.last().is_none_or(Item::is_separator);
        items.extend(Item::parse(editor, key, binding)?.filter(|item| !(item.is_separator() && is_first)));
    }
    items.pop_if(|item| item.is_separator());
    Ok(items)
}
