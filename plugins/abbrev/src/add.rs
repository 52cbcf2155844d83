//! Commands that define an abbrev.

use tenon_plugin_api::prelude::*;

use crate::table::{GLOBAL_ABBREV_TABLE, Table, local_tables};

/// Non-nil means that the commands that define an abbrev for the major mode define a global one instead.
#[option(group = "abbrev-mode")]
static ONLY_GLOBAL_ABBREVS: Variable<bool> = Variable::new(false);

fn own_table(editor: &Editor) -> Result<Option<Table>> {
    let tables = local_tables(editor)?;
    if tables.is_cons() { tables.car() } else { tables }.to(editor)
}

fn mode_table(editor: &Editor) -> Result<Table> {
    if ONLY_GLOBAL_ABBREVS.get(editor)? {
        return global_table(editor);
    }
    own_table(editor)?.ok_or_else(|| Error::user("No per-mode abbrev table"))
}

fn global_table(editor: &Editor) -> Result<Table> {
    GLOBAL_ABBREV_TABLE.get(editor)?.to(editor)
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

/// Defines `name` in lower case, unless it is defined and the user would rather keep that. Says whether it did.
fn define_if_agreed(editor: &Editor, table: &Table, name: &Text, expansion: Option<Text>) -> Result<bool> {
    if expansion.is_some()
        && let Some(old) = editor.call::<Option<Value>>("abbrev-expansion", (name, &table.0))?
        && !editor.ask(editor.call::<Text>("format", ("%s expands into \"%s\"; redefine? ", name, old))?)?
    {
        return Ok(false);
    }
    editor.run("define-abbrev", (&table.0, editor.call::<Text>("downcase", (name,))?, expansion)).map(|()| true)
}

/// Ask for an abbrev to define in TABLE, which the prompt calls KIND. ARG is as for `add-global-abbrev'.
#[function]
fn add_abbrev(editor: &Editor, table: Table, kind: String, arg: Nullable<Prefix>) -> Result<()> {
    let arg = arg.unwrap_or(Prefix::Absent);
    let expansion = (arg.count() >= 0).then(|| chosen_text(editor, arg)).transpose()?;
    let prompt: Text = match &expansion {
        Some(text) => editor.call("format", ("%s abbrev that expands into \"%s\": ", kind, text))?,
        None => editor.call("format", ("Undefine %s abbrev: ", kind))?,
    };
    let name: Text = editor.call("read-string", (prompt,))?;
    define_if_agreed(editor, &table, &name.without_properties(editor)?, expansion)?;
    editor.set("deactivate-mark", true)
}

/// Ask for an abbrev for the ARG words before point, to apply in every buffer.
/// An active region, or an ARG of 0, takes the region instead. A negative ARG removes the abbrev.
#[command(interactive = "P", map = "abbrev-map", keys = ["g"])]
fn add_global_abbrev(editor: &Editor, arg: Nullable<Prefix>) -> Result<()> {
    add_abbrev(editor, global_table(editor)?, "Global".into(), arg)
}

/// Like `add-global-abbrev' with ARG, but the abbrev applies only in this major mode.
#[command(interactive = "P", map = "abbrev-map", keys = ["l", "+", "C-a"])]
fn add_mode_abbrev(editor: &Editor, arg: Nullable<Prefix>) -> Result<()> {
    add_abbrev(editor, mode_table(editor)?, "Mode".into(), arg)
}

/// Ask what the ARGth word before point is to expand to in TABLE, which the prompt calls KIND, and expand it.
#[function]
fn inverse_add_abbrev(editor: &Editor, table: Table, kind: String, arg: i64) -> Result<()> {
    let word = editor.save_excursion(|| {
        editor.forward_word(1 - arg)?;
        editor.skip_syntax("^w", editor.start())?;
        let end = editor.point();
        editor.forward_word(-1).map(|_| editor.point()..end)
    })?;
    let name = editor.text(word.clone())?.without_properties(editor)?;
    let prompt: Text = editor.call("format", ("Expansion for %s abbrev \"%s\": ", kind, &name))?;
    if define_if_agreed(editor, &table, &name, editor.call("read-string", (prompt, (), (), (), true))?)? {
        editor.save_excursion(|| {
            editor.goto(word.end);
            editor.run("expand-abbrev", ())
        })?;
    }
    Ok(())
}

/// Make the Nth word before point an abbrev in every buffer: ask for its expansion, and expand it.
#[command(interactive = "p", map = "abbrev-map", keys = ["i g", "-"])]
fn inverse_add_global_abbrev(editor: &Editor, n: i64) -> Result<()> {
    inverse_add_abbrev(editor, global_table(editor)?, "Global".into(), n)
}

/// Like `inverse-add-global-abbrev' with N, but the abbrev applies only in this major mode.
#[command(interactive = "p", map = "abbrev-map", keys = ["i l"])]
fn inverse_add_mode_abbrev(editor: &Editor, n: i64) -> Result<()> {
    inverse_add_abbrev(editor, mode_table(editor)?, "Mode".into(), n)
}

/// Defines an abbrev that is one word, as no other could be found before point.
fn define_word(editor: &Editor, table: Table, abbrev: Text, expansion: Value) -> Result<Value> {
    let mut strays = Vec::new();
    for c in abbrev.to_string().chars() {
        if editor.syntax_of(c)? != 'w' && !strays.contains(&c) {
            strays.push(c);
        }
    }
    if !strays.is_empty() && !table.get::<bool>(editor, ":regexp")? {
        let strays = String::from_iter(strays);
        return Err(Error::new(format!("Some abbrev characters ({strays}) are not word constituents in this mode")));
    }
    editor.call("define-abbrev", (table.0, editor.call::<Text>("downcase", (abbrev,))?, expansion))
}

/// Make ABBREV expand to EXPANSION in every buffer.
#[command(interactive = "sDefine global abbrev: \nsExpansion for %s: ")]
fn define_global_abbrev(editor: &Editor, abbrev: Text, expansion: Value) -> Result<Value> {
    define_word(editor, global_table(editor)?, abbrev, expansion)
}

/// Make ABBREV expand to EXPANSION in this major mode.
#[command(interactive = "sDefine mode abbrev: \nsExpansion for %s: ")]
fn define_mode_abbrev(editor: &Editor, abbrev: Text, expansion: Value) -> Result<Value> {
    let table = own_table(editor)?.ok_or_else(|| Error::new("Major mode has no abbrev table"))?;
    define_word(editor, table, abbrev, expansion)
}
