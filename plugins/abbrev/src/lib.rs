//! Expand short words into longer text as they are typed.

mod add;
mod case;
mod expand;
mod file;
mod listing;
mod suggest;
mod table;

use tenon_plugin_api::prelude::*;

/// Words that expand into longer text.
#[group(name = "abbrev-mode", parent = "convenience")]
static GROUP: Group = Group::new();

/// The keys for defining and expanding abbrevs.
#[keymap(prefix = ["C-x a"])]
static ABBREV_MAP: Keymap = Keymap::new();

keys!("global-map": "C-x '" => "expand-abbrev");
properties!("safe-local-variable": "abbrev-mode" => "booleanp");

/// Expand an abbrev whenever a character that is not part of a word is typed after it.
#[minor_mode(lighter = " Abbrev")]
fn abbrev_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Expand the abbrev before point if CHARACTER ends a word. Return t if the abbrev's hook drops the character.
#[function(name = "abbrev--before-typing", self_insert = "prepare", when = "abbrev-mode")]
fn before_typing(editor: &Editor, character: Value, _count: usize) -> Result<bool> {
    let is_word = |c: Value| editor.call::<char>("char-syntax", (c,)).map(|class| class == 'w');
    if editor.point() == editor.start() || is_word(character)? || !is_word(editor.call("preceding-char", ())?)? {
        return Ok(false);
    }
    let abbrev: Value = editor.call("expand-abbrev", ())?;
    let hook: Value =
        if abbrev.kind() == Kind::Symbol { editor.call("symbol-function", (abbrev,))? } else { Value::NIL };
    Ok(hook.kind() == Kind::Symbol && editor.property(&hook, "no-self-insert")?)
}

entries!("startup-file-readers" => "'(abbrev-file-name . quietly-read-abbrev-file)");
