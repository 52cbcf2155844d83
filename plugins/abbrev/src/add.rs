//! Commands that make an abbrev for text in the buffer.

use tenon_plugin_api::prelude::*;

/// Where an abbrev applies.
#[derive(Clone, Copy)]
enum Scope {
    Global,
    Mode,
}

impl Scope {
    fn label(self) -> &'static str {
        match self {
            Scope::Global => "Global",
            Scope::Mode => "Mode",
        }
    }

    fn table(self, editor: &Editor) -> Result<Value> {
        let table: Option<Value> = editor.get(match self {
            Scope::Global => "global-abbrev-table",
            Scope::Mode => "local-abbrev-table",
        })?;
        table.ok_or_else(|| Error::user("No per-mode abbrev table"))
    }
}

/// The text that `arg` chooses as an expansion: the region, or some words before point.
fn chosen_text(editor: &Editor, arg: Prefix) -> Result<Text> {
    let range = if arg.count() == 0 || editor.has_active_region()? {
        editor.region()?
    } else {
        editor.save_excursion(|| editor.forward_word(-arg.count()).map(|_| editor.point()))?.span_to(editor.point())
    };
    editor.call("buffer-substring-no-properties", (range.start, range.end))
}

fn add(editor: &Editor, scope: Scope, arg: Prefix) -> Result<()> {
    let table = scope.table(editor)?;
    let expansion = (arg.count() >= 0).then(|| chosen_text(editor, arg)).transpose()?;
    let prompt = match &expansion {
        Some(text) => editor.call("format", ("%s abbrev that expands into \"%s\": ", scope.label(), text))?,
        None => editor.call::<Text>("format", ("Undefine %s abbrev: ", scope.label()))?,
    };
    let name: Text = editor.call("downcase", (editor.call::<Text>("read-string", (prompt,))?,))?;
    if expansion.is_some()
        && let Some(old) = editor.call::<Option<Text>>("abbrev-expansion", (&name, &table))?
        && !editor.ask(editor.call::<Text>("format", ("%s expands into \"%s\"; redefine? ", &name, old))?)?
    {
        return Ok(());
    }
    editor.run("define-abbrev", (table, name, expansion))
}

/// Ask for an abbrev for the ARG words before point, to apply in every buffer.
/// An active region, or an ARG of 0, takes the region instead. A negative ARG removes the abbrev.
#[command(interactive = "P", keys = ["C-x a g"])]
fn add_global_abbrev(editor: &Editor, arg: Prefix) -> Result<()> {
    add(editor, Scope::Global, arg)
}

/// Like `add-global-abbrev' with ARG, but the abbrev applies only in this major mode.
#[command(interactive = "P", keys = ["C-x a l", "C-x a +", "C-x a C-a"])]
fn add_mode_abbrev(editor: &Editor, arg: Prefix) -> Result<()> {
    add(editor, Scope::Mode, arg)
}
