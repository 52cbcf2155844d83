//! Tables of the keys in keymaps.

use std::collections::HashSet;

use tenon_plugin_api::prelude::*;

use crate::page::{self, Page};

/// A key that is named in help.
#[face(
    group = "help",
    light(foreground = "DarkBlue", background = "grey96"),
    dark(foreground = "LightBlue", background = "grey19")
)]
static HELP_KEY_BINDING: Face = Face::new();

pub fn paint_key(editor: &Editor, name: String) -> Result<Text> {
    let face = HELP_KEY_BINDING.into_lisp(editor);
    editor.propertize(name, &[("font-lock-face", face.clone()), ("face", face)])
}

/// A key, or a run of characters after one prefix, and what it runs.
pub struct Row {
    prefix: String,
    keys: String,
    command: Value,
}

/// The events of one keymap, in order, with runs of characters that have the same binding as one range.
fn entries(editor: &Editor, map: &Value) -> Result<Vec<(Value, Value, Value)>> {
    let seen = std::rc::Rc::new(std::cell::RefCell::new(Vec::new()));
    let sink = seen.clone();
    let note = editor.function(move |_, (event, binding): (Value, Value)| {
        let (first, last) = if event.is_cons() { (event.car(), event.cdr()) } else { (event.clone(), event) };
        sink.borrow_mut().push((first, last, binding));
        Ok(())
    });
    editor.run("map-keymap", (note, map))?;
    let mut all = seen.take();
    all.sort_by_cached_key(|(first, ..)| (first.to::<Symbol>(editor).ok().map(|it| it.name()), first.as_integer()));
    all.dedup_by(|later, earlier| later.0 == earlier.0);
    all.dedup_by(|next, run| {
        let joins = run.2 == next.2 && run.1.as_integer().is_some_and(|last| next.0.as_integer() == Some(last + 1));
        if joins {
            run.1 = next.1.clone();
        }
        joins
    });
    Ok(all)
}

/// The bindings in `map` that start with `prefix`, without those of menus and of prefix keys.
pub fn rows(editor: &Editor, map: &Value, prefix: &KeySequence) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (keys, submap) in editor.call::<Vec<(Value, Value)>>("accessible-keymaps", (map, prefix))? {
        let keys: KeySequence = keys.to(editor)?;
        if keys.0.first().is_some_and(|first| ["menu-bar", "tool-bar", "tab-bar"].iter().any(|it| first.is_symbol(it)))
        {
            continue;
        }
        let with = |event: &Value| KeySequence(keys.0.iter().chain([event]).cloned().collect()).describe(editor);
        for (first, last, binding) in entries(editor, &submap)? {
            let command: Value = editor.call("internal--menu-item-command", (binding,))?;
            if command.is_true() && !command.is_symbol("undefined") && !editor.call::<bool>("keymapp", (&command,))? {
                let name = if first == last { with(&first)? } else { format!("{} .. {}", with(&first)?, with(&last)?) };
                rows.push(Row { prefix: keys.describe(editor)?, keys: name, command });
            }
        }
    }
    Ok(rows)
}

pub fn table(editor: &Editor, rows: &[Row]) -> Result<Text> {
    let mut parts = vec![format!("\nKey             Binding\n{}", "-".repeat(79)).into_lisp(editor)];
    for group in rows.chunk_by(|a, b| a.prefix == b.prefix) {
        parts.push("\n".into_lisp(editor));
        for row in group {
            let command = match row.command.kind() {
                Kind::Symbol => page::link(editor, editor.print(&row.command)?, "help-function", (&row.command,))?,
                Kind::String | Kind::Vector => Text::new(editor, "Keyboard Macro"),
                _ => Text::new(editor, "[lambda]"),
            };
            let tabs = if row.keys.chars().count() < 8 { "\t\t" } else { "\t" };
            parts.push(editor.concat((paint_key(editor, row.keys.clone())?, tabs, command, "\n"))?.into_lisp(editor));
        }
    }
    editor.apply(&editor.symbol("concat"), &parts)?.to(editor)
}

/// The name of a variable that holds `map`.
pub fn keymap_name(editor: &Editor, map: &Value) -> Result<Option<Symbol>> {
    for symbol in editor.call::<Vec<Symbol>>("apropos-internal", ("-map\\'", sym("boundp")))? {
        if editor.call::<Value>("symbol-value", (&symbol,))? == *map {
            return Ok(Some(symbol));
        }
    }
    Ok(None)
}

/// List the keys that are in force in BUFFER, by default the current one, and that start with PREFIX.
#[command(map = "help-map", keys = ["b"])]
fn describe_bindings(editor: &Editor, prefix: Option<KeySequence>, buffer: Option<Buffer>) -> Result<()> {
    let buffer = buffer.map_or_else(|| editor.current_buffer(), Ok)?;
    let (mut page, mut shadowed) = (Page::new(editor), HashSet::new());
    editor.with_buffer(&buffer, || {
        for map in editor.call::<Vec<Value>>("current-active-maps", (true,))? {
            let mut rows = rows(editor, &map, &prefix.clone().unwrap_or_default())?;
            rows.retain(|row| shadowed.insert(row.keys.clone()));
            let title = match keymap_name(editor, &map)? {
                _ if rows.is_empty() => continue,
                _ if map == editor.call("current-global-map", ())? => "Global Bindings".to_owned(),
                _ if map == editor.call("current-local-map", ())? => "Major Mode Bindings".to_owned(),
                Some(name) => format!("Bindings of ‘{}’", name.name()),
                None => "Other Bindings".to_owned(),
            };
            let start = prefix
                .as_ref()
                .map(|keys| keys.describe(editor))
                .transpose()?
                .map(|keys| format!(" Starting With {keys}"));
            page.heading(format!("{title}{}:", start.unwrap_or_default()))?.add(table(editor, &rows)?).add("\n");
        }
        Ok(())
    })?;
    page.show("describe-bindings", (prefix, buffer))
}

/// List the keys that can follow the prefix that was typed before the help key.
#[command]
fn describe_prefix_bindings(editor: &Editor) -> Result<()> {
    let mut keys = editor.command_keys()?;
    keys.0.pop();
    editor.run("describe-bindings", (keys,))
}

fn read_keymap(editor: &Editor) -> Result<(Value,)> {
    let holds_keymap = editor.function(|editor, (symbol,): (Value,)| {
        Ok(editor.call("boundp", (&symbol,))?
            && editor.call("keymapp", (editor.call::<Value>("symbol-value", (symbol,))?,))?)
    });
    crate::symbols::read_symbol(editor, "Keymap", holds_keymap.into_lisp(editor))
}

/// List the keys of KEYMAP, which is a keymap or a variable that holds one.
#[command(arguments = read_keymap)]
fn describe_keymap(editor: &Editor, keymap: Value) -> Result<()> {
    let (mut page, is_variable) =
        (Page::new(editor), keymap.kind() == Kind::Symbol && editor.call("boundp", (&keymap,))?);
    let map = if is_variable { editor.call("symbol-value", (&keymap,))? } else { keymap.clone() };
    if !editor.call::<bool>("keymapp", (&map,))? {
        return Err(Error::new(format!("Not a keymap: {}", editor.print(keymap)?)));
    } else if is_variable {
        page.add(format!("{} is a keymap variable.\n\n", editor.print(&keymap)?));
        page.paragraph(editor.call("documentation-property", (&keymap, sym("variable-documentation")))?);
    }
    page.add(table(editor, &rows(editor, &map, &KeySequence::default())?)?);
    page.show("describe-keymap", (keymap,))
}
