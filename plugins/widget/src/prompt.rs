//! Asking for a value of a type, or for one of a menu's items.

use tenon_plugin_api::prelude::*;
use tenon_widget_tree::Widget;

use crate::choice::{first_match, menu};
use crate::convert::widget_get_indirect;

const SHORTCUTS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/// The most items that a menu may have to be chosen from with one key. Any longer one uses the minibuffer.
#[option(group = "widgets")]
static WIDGET_MENU_MAX_SHORTCUTS: Variable<usize> = Variable::new(40);

/// Whether every menu is chosen from in the minibuffer, rather than with one key.
#[option(group = "widgets")]
static WIDGET_MENU_MINIBUFFER_FLAG: Variable<bool> = Variable::new(false);

/// The earlier answers to `widget-prompt-value'.
#[variable]
static WIDGET_FIELD_HISTORY: Variable<Value> = Variable::new("nil");

/// Shows `items` in a window, and reads the key of one. An item keeps its key whichever others are disabled.
fn choose_by_key(editor: &Editor, title: &Text, items: &Value) -> Result<Value> {
    let keyed: Vec<(char, Value)> = SHORTCUTS.chars().zip(items.iter()).collect();
    let keys: String = keyed.iter().filter(|(_, item)| item.is_cons()).map(|&(key, _)| key).collect();
    if keys.is_empty() {
        return Err(Error::user("None of the choices is currently meaningful"));
    }
    let buffer = editor.buffer_named(" widget-choose")?;
    editor.with_buffer(&buffer, || {
        editor.run("erase-buffer", ())?;
        editor.insert("Available choices:\n\n")?;
        for (key, item) in &keyed {
            editor.insert(match item.is_cons() {
                true => editor.concat((format!("{key} = "), item.car(), "\n"))?,
                false => Face::external("shadow").paint(editor, editor.concat(("    ", item, "\n"))?)?,
            })?;
        }
        editor.insert("\nC-g = Quit").map(|()| editor.goto(editor.start()))
    })?;
    let answer = editor.save_window_excursion(|| {
        let placement = editor.read("(display-buffer-at-bottom (window-height . fit-window-to-buffer))")?;
        editor.run("display-buffer", (&buffer, placement))?;
        editor.with_binding("read-char-choice-use-read-key", true, || editor.ask_for_char(format!("{title}: "), &keys))
    })?;
    Ok(keyed.iter().find(|(key, _)| *key == answer).map(|(_, item)| item.cdr()).unwrap_or_default())
}

/// Ask for one of ITEMS under TITLE, and return its value. A mouse EVENT gets a pop-up menu.
/// An item is (NAME . VALUE), or a string for one that cannot be chosen.
#[function]
pub fn widget_choose(editor: &Editor, title: Text, items: Value, event: Option<Value>) -> Result<Value> {
    if editor.call("mouse-event-p", (&event,))? && editor.is_defined("x-popup-menu")? {
        return editor.call("x-popup-menu", (event, editor.list((title, editor.cons("", items)))));
    }
    let most_keys = WIDGET_MENU_MAX_SHORTCUTS.get(editor)?.min(SHORTCUTS.len());
    if !WIDGET_MENU_MINIBUFFER_FLAG.get(editor)? && items.iter().count() <= most_keys {
        return choose_by_key(editor, &title, &items);
    }
    let enabled: Vec<Value> = items.iter().filter(Value::is_cons).collect();
    let name: Value = editor.prompt(title).require_match().choose(&enabled)?;
    Ok(editor.call::<Value>("assoc-string", (name, enabled, editor.get::<Value>("completion-ignore-case")?))?.cdr())
}

/// Ask with PROMPT for a value of the type WIDGET. The present one is VALUE, unless UNBOUND is non-nil.
#[function]
fn widget_prompt_value(
    editor: &Editor,
    widget: Value,
    prompt: Text,
    value: Option<Value>,
    unbound: Flag,
) -> Result<Value> {
    let widget = Widget::convert(editor, widget)?;
    let name = editor.print(widget.car())?;
    let answer = widget.apply(editor, ":prompt-value", (format!("[{name}] {prompt}"), value, unbound))?;
    if widget.matches(editor, &answer)? {
        Ok(answer)
    } else {
        Err(Error::new(format!("Value does not match {name} type")))
    }
}

/// Read an expression for WIDGET with PROMPT, and evaluate it. It starts as VALUE, unless UNBOUND.
#[function]
fn widget_default_prompt_value(
    editor: &Editor,
    _widget: Value,
    prompt: Text,
    value: Value,
    unbound: Flag,
) -> Result<Value> {
    let initial = (!unbound).then(|| editor.print(editor.call::<Value>("custom-quote", (value,))?)).transpose()?;
    editor.eval(editor.call::<Value>("read-minibuffer", (prompt, initial))?)
}

/// Read the text of the field WIDGET with PROMPT, and return its value. It starts as VALUE, unless UNBOUND.
#[function]
fn widget_field_prompt_value(
    editor: &Editor,
    widget: Widget,
    prompt: Text,
    value: Value,
    unbound: Flag,
) -> Result<Value> {
    let is_shown = !unbound && widget.matches(editor, &value)?;
    let initial = is_shown.then(|| widget.apply::<Value>(editor, ":value-to-internal", (value,))).transpose()?;
    let history = widget.raw(editor, ":prompt-history");
    let text: Value = match widget_get_indirect(editor, widget.clone(), editor.symbol(":completions"))?.non_nil() {
        _ if widget.has(editor, ":prompt-internal") => {
            widget.apply(editor, ":prompt-internal", (prompt, initial, history))?
        }
        Some(table) => editor
            .call("completing-read", (prompt, table, widget.raw(editor, ":prompt-match"), (), initial, history))?,
        None => editor.call("read-string", (prompt, initial, history))?,
    };
    widget.apply(editor, ":value-to-external", (text,))
}

/// Read the name of a file for WIDGET with PROMPT. The default is VALUE, unless UNBOUND.
#[function]
fn widget_file_prompt_value(
    editor: &Editor,
    widget: Widget,
    prompt: Text,
    value: Value,
    unbound: Flag,
) -> Result<Value> {
    let default = (!unbound && value.is_string()).then_some(value);
    let name: Value = editor.call("read-file-name", (prompt, (), default, widget.raw(editor, ":must-match")))?;
    editor.call("abbreviate-file-name", (name,))
}

/// Ask the question PROMPT for WIDGET. VALUE and UNBOUND are ignored.
#[function]
fn widget_boolean_prompt_value(
    editor: &Editor,
    _widget: Value,
    prompt: Text,
    _value: Value,
    _unbound: Flag,
) -> Result<bool> {
    editor.ask(prompt)
}

/// Return the value of WIDGET, as there is nothing to ask. IGNORED are the other arguments of `:prompt-value'.
#[function]
fn widget_const_prompt_value(editor: &Editor, widget: Widget, _ignored: &[Value]) -> Result<Value> {
    widget.value(editor)
}

/// Ask with PROMPT for an alternative of WIDGET, and then for its value. The present one is VALUE, unless UNBOUND.
#[function]
fn widget_choice_prompt_value(
    editor: &Editor,
    widget: Widget,
    prompt: Text,
    value: Value,
    unbound: Flag,
) -> Result<Value> {
    let items = menu(editor, &widget)?;
    let ask = || editor.call::<Value>("completing-read", (&prompt, &items, (), true));
    let name = editor.with_binding("completion-ignore-case", true, ask)?;
    let chosen: Option<(Value, Widget)> = editor.call("assoc-string", (name, &items, true))?;
    let Some((_, chosen)) = chosen else { return Ok(value) };
    let is_new = unbound || first_match(editor, &widget, &value)?.as_ref() != Some(&chosen);
    chosen.apply(editor, ":prompt-value", (prompt, value, is_new))
}
