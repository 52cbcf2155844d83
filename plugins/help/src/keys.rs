//! Describing keys.

use tenon_plugin_api::prelude::*;

use crate::bindings::{keymap_name, paint_key};
use crate::page::Page;
use crate::symbols::{read_symbol, subject, write_function};

/// The keys that run `command`, with commas between them.
pub fn keys_of(editor: &Editor, command: &Value) -> Result<Option<Text>> {
    let mut names = Vec::new();
    for keys in editor.call::<Vec<KeySequence>>("where-is-internal", (command,))?.into_iter().take(8) {
        if keys.0.first().is_some_and(|first| !first.is_symbol("menu-bar") && !first.is_cons()) {
            names.push(paint_key(editor, keys.describe(editor)?)?);
        }
    }
    if names.is_empty() { Ok(None) } else { editor.call("string-join", (names, ", ")) }
}

fn read_keys(editor: &Editor) -> Result<(Value, Option<Prefix>)> {
    let prefix = Some(editor.prefix()?).filter(|prefix| prefix.is_given());
    Ok((editor.call("read-key-sequence", ("Describe the following key or mouse click: ",))?, prefix))
}

fn read_key_alone(editor: &Editor) -> Result<(Value,)> {
    Ok((read_keys(editor)?.0,))
}

/// The keys of `key_list`, and the command that they run.
fn look_up(editor: &Editor, key_list: Value) -> Result<(KeySequence, Option<Value>)> {
    let keys = if key_list.is_cons() { key_list.car().car() } else { key_list };
    let command: Option<Value> = editor.call("key-binding", (&keys, true))?;
    Ok((keys.to(editor)?, command.filter(|command| !command.is_symbol("undefined"))))
}

/// Say which command KEY-LIST runs in BUFFER. It is a key sequence, or a list of (KEYS . RAW-KEYS).
/// INSERT, the prefix argument, inserts that instead.
#[command(arguments = read_keys, map = "help-map", keys = ["c"])]
fn describe_key_briefly(editor: &Editor, key_list: Value, insert: Flag, buffer: Option<Buffer>) -> Result<()> {
    let (keys, command) = editor.with_buffer(&subject(editor, buffer)?, || look_up(editor, key_list))?;
    let name = keys.describe(editor)?;
    match command {
        None => editor.message(format!("{name} is undefined")),
        Some(command) if insert => editor.insert(format!("{name} ({})", editor.print(command)?)),
        Some(command) => editor.message(format!("{name} runs the command {}", editor.print(command)?)),
    }
}

/// Show the documentation of the command that KEY-LIST runs in BUFFER. See `describe-key-briefly'.
#[command(arguments = read_key_alone, map = "help-map", keys = ["k"])]
fn describe_key(editor: &Editor, key_list: Value, buffer: Option<Buffer>) -> Result<()> {
    let (mut page, buffer) = (Page::new(editor), subject(editor, buffer)?);
    let (keys, command) = editor.with_buffer(&buffer, || look_up(editor, key_list.clone()))?;
    let Some(command) = command else { return editor.message(format!("{} is undefined", keys.describe(editor)?)) };
    editor.with_buffer(&buffer, || {
        page.add(paint_key(editor, keys.describe(editor)?)?)
            .add(format!(" runs the command {}", editor.print(&command)?));
        for map in editor.call::<Vec<Value>>("current-active-maps", (true,))? {
            let binding: Value = editor.call("lookup-key", (&map, &keys, true))?;
            if binding.is_true() && binding.as_integer().is_none() {
                page.add(keymap_name(editor, &map)?.map(|name| format!(" (found in {})", name.name())));
                break;
            }
        }
        write_function(editor, page.add(",\nwhich is "), &command)?;
        page.set_place("bound to this key", editor.call("key-set-place", (&keys, &command))?)
    })?;
    page.show("describe-key", (key_list, buffer))
}

fn read_sought(editor: &Editor) -> Result<(Value, Prefix)> {
    Ok((read_symbol(editor, "Where is command", editor.symbol("commandp"))?.0, editor.prefix()?))
}

/// Say which keys run the command DEFINITION. INSERT, the prefix argument, inserts that instead.
#[command(arguments = read_sought, map = "help-map", keys = ["w"])]
fn where_is(editor: &Editor, definition: Value, insert: Flag) -> Result<()> {
    let name = editor.print(&definition)?;
    match keys_of(editor, &definition)? {
        Some(keys) if insert => editor.insert(format!("{keys} ({name})")),
        None if insert => editor.insert(format!("M-x {name} RET")),
        Some(keys) => editor.message(format!("{name} is on {keys}")),
        None => editor.message(format!("{name} is not on any key")),
    }
}

/// Show the last keys that were typed, and the commands that they ran.
#[command(map = "help-map", keys = ["l"])]
fn view_lossage(editor: &Editor) -> Result<()> {
    let (mut page, mut line) = (Page::new(editor), String::new());
    for entry in editor.call::<Vec<Value>>("append", (editor.call::<Value>("recent-keys", (true,))?, ()))? {
        if entry.is_cons() && entry.car().is_nil() {
            page.add(format!("{:<24} ;; {}\n", std::mem::take(&mut line), editor.print(entry.cdr())?));
        } else {
            line += &format!(" {}", editor.call::<String>("single-key-description", (entry,))?);
        }
    }
    page.add(line).show("view-lossage", ())?;
    let help = editor.buffer_named("*Help*")?;
    let window = editor.window_showing(&help)?;
    window.map_or(Ok(()), |window| window.set_point(editor, editor.with_buffer(&help, || Ok(editor.end()))?))
}
