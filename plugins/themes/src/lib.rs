//! Load, choose and describe themes, and six themes of Tenon's own.

mod chooser;
mod create;
mod data;
mod describe;
mod load;
mod source;

use tenon_plugin_api::prelude::*;

fn enabled(editor: &Editor) -> Result<Vec<Symbol>> {
    editor.get("custom-enabled-themes")
}

fn read_theme(editor: &Editor, label: &str) -> Result<Symbol> {
    let names: Vec<String> = source::custom_available_themes(editor)?.iter().map(Symbol::name).collect();
    editor.intern(&editor.prompt(label).require_match().choose::<String>(names)?).to(editor)
}
