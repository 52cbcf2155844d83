//! Indent, pair, quote and lay out text as it is typed.

mod balance;
mod blink;
mod indent;
mod layout;
mod pair;
mod quote;

use tenon_plugin_api::prelude::*;

/// What happens by itself as text is typed.
#[group(parent = "editing")]
static ELECTRICITY: Group = Group::new();

include_lisp!("guards.el");
entries!("post-self-insert-hook" => "'electric-indent-post-self-insert-function");
entries!("post-self-insert-hook" => "'blink-paren-post-self-insert-function");

static AFTER_TYPING: Hook = Hook::external("post-self-insert-hook");

/// Has `function` run after typing, at `depth` and so before indentation. It must check that its mode is on, since
/// that may be so in some buffers only.
fn take_part(editor: &Editor, function: &'static str, depth: i64) -> Result<()> {
    let present: Value = editor.call("default-value", (sym("post-self-insert-hook"),))?;
    for (later, depth) in
        [("electric-indent-post-self-insert-function", 60), ("blink-paren-post-self-insert-function", 100)]
    {
        if present.contains(&editor.symbol(later)) {
            AFTER_TYPING.remove(editor, sym(later), Scope::Global)?;
            AFTER_TYPING.add_at(editor, sym(later), depth, Scope::Global)?;
        }
    }
    AFTER_TYPING.add_at(editor, sym(function), depth, Scope::Global)
}

/// The character just typed and the position after it, even if it has since been followed by blanks.
fn typed(editor: &Editor) -> Result<Option<(char, Position)>> {
    let Ok(key) = editor.get::<Value>("last-command-event")?.to::<char>(editor) else { return Ok(None) };
    let end = editor.skip(editor.point(), editor.start(), |c| c != key && matches!(c, ' ' | '\t' | '\n'))?;
    Ok((editor.char_before(end)? == Some(key)).then_some((key, end)))
}

/// Gives the current buffer its own setting of the global mode `name`.
fn switch_locally(mode: &Mode, name: &'static str) -> Result<()> {
    match mode.call::<bool>("default-value", (sym(name),))? == mode.is_on() {
        true => mode.run("kill-local-variable", (sym(name),)),
        false => mode.set_local(name, mode.is_on()),
    }
}
