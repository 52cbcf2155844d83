//! Repeating commands by their last keys.

use std::collections::BTreeMap;

use tenon_plugin_api::prelude::*;

/// A command may set this to the keymap whose keys come next, in place of its `repeat-map' property.
#[variable]
static REPEAT_MAP: Variable<Value> = Variable::new("nil");

/// Non-nil repeats a command only if its last key is in its repeat map. A `repeat-check-key' of t or `no' overrides it.
#[option(group = "convenience")]
static REPEAT_CHECK_KEY: Variable<bool> = Variable::new(true);

/// A key that ends the repeating and does nothing else, or nil.
#[option(group = "convenience")]
static REPEAT_EXIT_KEY: Variable<Value> = Variable::new("nil");

/// The idle seconds after which the repeating ends, or nil.
#[option(group = "convenience")]
static REPEAT_EXIT_TIMEOUT: Variable<Option<f64>> = Variable::new(None);

/// The keys that repeat `undo'.
#[keymap(keys = [("u", "undo")])]
static UNDO_REPEAT_MAP: Keymap = Keymap::new();

/// The keys that repeat moving by pages.
#[keymap(keys = [("]", "forward-page"), ("[", "backward-page")])]
static PAGE_NAVIGATION_REPEAT_MAP: Keymap = Keymap::new();

properties!("repeat-map":
    "undo" => "undo-repeat-map",
    "forward-page" => "page-navigation-repeat-map",
    "backward-page" => "page-navigation-repeat-map",
);

/// Let a command that has a `repeat-map' be repeated by single keys, until another key is typed.
#[minor_mode(global)]
fn repeat_mode(mode: &Mode) -> Result<()> {
    mode.hook("post-command-hook", offer_repetition)
}

fn command_property(editor: &Editor, name: &'static str) -> Result<Value> {
    let of = |variable| {
        editor.get::<Value>(variable)?.to::<Symbol>(editor).map_or(Ok(None), |it| editor.property(&it, name))
    };
    Ok(of("this-command")?.or(of("real-this-command")?).unwrap_or_default())
}

fn keys_in(editor: &Editor, map: &Value) -> Result<String> {
    let events = editor.call::<Value>("keymap-canonicalize", (map,))?.iter().filter(Value::is_cons);
    Ok(events.map(|it| editor.call("single-key-description", (it.car(),))).collect::<Result<Vec<String>>>()?.join(", "))
}

fn offer_repetition(editor: &Editor) -> Result<()> {
    let map = REPEAT_MAP.get(editor)?.non_nil().map_or_else(|| command_property(editor, "repeat-map"), Ok)?;
    REPEAT_MAP.set(editor, Value::NIL)?;
    let map = if map.kind() == Kind::Symbol && editor.call("boundp", (&map,))? {
        editor.call("symbol-value", (map,))?
    } else {
        map
    };
    if !editor.call::<bool>("keymapp", (&map,))? || editor.get("prefix-arg")? {
        return Ok(());
    }
    let check = command_property(editor, "repeat-check-key")?;
    let checks = !check.is_symbol("no") && (check.is_true() || REPEAT_CHECK_KEY.get(editor)?);
    if checks && !editor.call::<bool>("lookup-key", (&map, KeySequence(vec![editor.get("last-command-event")?])))? {
        return Ok(());
    }
    let own = editor.call::<Option<String>>("current-message", ())?.filter(|text| !text.contains("Repeat with"));
    let hint = format!("Repeat with {}", keys_in(editor, &map)?);
    editor.with_binding("message-log-max", (), || {
        editor.message(own.map_or(hint.clone(), |own| format!("{own} [{hint}]")))
    })?;
    let map: Value = editor.call("make-composed-keymap", (map,))?;
    if let Some(key) = REPEAT_EXIT_KEY.get(editor)?.non_nil() {
        let key = if editor.call("key-valid-p", (&key,))? { editor.call("key-parse", (key,))? } else { key };
        editor.run("define-key", (&map, key, sym("ignore")))?;
    }
    editor.run("set-transient-map", (map, (), (), (), REPEAT_EXIT_TIMEOUT.get(editor)?))
}

/// List the repeat maps, with their keys and the commands that enter them.
#[command]
fn describe_repeat_maps(editor: &Editor) -> Result<()> {
    let mut maps: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for command in editor.call::<Vec<Symbol>>("apropos-internal", ("", sym("commandp")))? {
        if let Ok(Some(map)) = editor.property::<Option<Symbol>>(&command, "repeat-map") {
            maps.entry(map.name()).or_default().push(format!("`{}'", command.name()));
        }
    }
    let text: String =
        maps.iter().map(|(map, commands)| format!("`{map}' follows {}.\n\\{{{map}}}\n", commands.join(", "))).collect();
    let text: Text = editor.call("substitute-command-keys", (text,))?;
    editor.run("help--window-setup", ("*Help*", editor.function(move |editor, (): ()| editor.insert(&text))))
}
