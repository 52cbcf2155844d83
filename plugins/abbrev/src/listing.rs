//! The list of abbrevs that people read and edit.

use tenon_plugin_api::prelude::*;

use crate::file::{ask_for_file_to_write, insert_definition, write_abbrev_file};
use crate::table::{ABBREV_TABLE_NAME_LIST, ABBREVS_CHANGED, Table, abbrev_table_name, kill_all_abbrevs, local_tables};

variable_aliases!("edit-abbrevs-map" => "edit-abbrevs-mode-map");

/// The face of a table's name in the list of abbrevs.
#[face(inherit = "font-lock-function-name-face", group = "abbrev-mode", name = "abbrev-table-name")]
static TABLE_NAME: Face = Face::new();

/// Insert after point the abbrevs of the table in the variable NAME.
/// With READABLE that is a list for people; otherwise it is Lisp that defines all but the system abbrevs.
#[function]
fn insert_abbrev_table_description(editor: &Editor, name: Symbol, readable: Flag) -> Result<()> {
    if readable { insert_list(editor, &name) } else { insert_definition(editor, &name) }
}

fn insert_list(editor: &Editor, name: &Symbol) -> Result<()> {
    let print = |value: &Value| editor.insert(editor.call::<Text>("prin1-to-string", (value,))?);
    let tab = |column: usize| editor.run("indent-to", (column, 1));
    editor.insert(format!("({})\n\n", editor.print(name)?))?;
    for abbrev in Table::named(editor, name)?.abbrevs(editor)? {
        print(&*abbrev.name(editor)?)?;
        if abbrev.is_system() {
            editor.insert(" (sys)")?;
        }
        tab(if abbrev.is_system() { 20 } else { 15 })?;
        print(&abbrev.properties.plist_get(":count"))?;
        tab(20)?;
        print(&abbrev.expansion)?;
        if abbrev.hook.is_true() {
            tab(45)?;
            print(&abbrev.hook)?;
        }
        editor.insert('\n')?;
    }
    editor.insert("\n\n")
}

/// Insert after point a list of all abbrevs, and set the mark after it.
#[command]
fn insert_abbrevs(editor: &Editor) -> Result<()> {
    let end = editor.save_excursion(|| {
        ABBREV_TABLE_NAME_LIST.get(editor)?.iter().try_for_each(|name| insert_list(editor, name))?;
        Ok(editor.point())
    })?;
    editor.run("push-mark", (end,))
}

/// Return the buffer *Abbrevs*, with a list of all abbrevs, or with LOCAL of those of the major mode.
#[function]
fn prepare_abbrev_list_buffer(editor: &Editor, local: Flag) -> Result<Buffer> {
    let mut tables = Vec::new();
    if local {
        for table in Table::lineage(editor, Some(local_tables(editor)?))? {
            tables.extend(abbrev_table_name(editor, table.0)?.map(|name| (false, name)));
        }
    } else {
        for name in ABBREV_TABLE_NAME_LIST.get(editor)? {
            tables.push((Table::named(editor, &name)?.abbrevs(editor)?.is_empty(), name));
        }
        tables.sort_by_key(|(is_empty, _)| *is_empty);
    }
    let buffer = editor.buffer_named("*Abbrevs*")?;
    editor.with_buffer(&buffer, || {
        editor.run("erase-buffer", ())?;
        for (_, name) in &tables {
            let start = editor.point();
            insert_list(editor, name)?;
            editor.put_text_property(editor.line_at(start)?, "face", TABLE_NAME)?;
        }
        editor.goto(editor.start());
        editor.run("set-buffer-modified-p", (false,))?;
        editor.run("edit-abbrevs-mode", ())
    })?;
    Ok(buffer)
}

/// Show a list of all abbrevs, or with LOCAL of those of the major mode.
#[command(interactive = "P")]
fn list_abbrevs(editor: &Editor, local: Flag) -> Result<Option<Window>> {
    editor.display_buffer(&prepare_abbrev_list_buffer(editor, local)?)
}

/// Edit a list of all abbrevs. Each line has a name, a count of uses, an expansion and perhaps a hook.
/// \<edit-abbrevs-mode-map>\[edit-abbrevs-redefine] then defines the abbrevs as the list has them.
#[command]
fn edit_abbrevs(editor: &Editor) -> Result<()> {
    let name = abbrev_table_name(editor, local_tables(editor)?)?;
    editor.run("switch-to-buffer", (prepare_abbrev_list_buffer(editor, false)?,))?;
    if let Some(name) = name
        && let Some(heading) =
            editor.search_forward(editor.regexp_quote(format!("({})", name.name()))?, editor.end())?
    {
        editor.goto(heading.start + 1);
    }
    Ok(())
}

/// The major mode for editing the list of abbrevs.
#[major_mode(title = "Edit-Abbrevs", keys = [
    ("C-c C-c", edit_abbrevs_redefine), ("C-x C-s", abbrev_edit_save_buffer), ("C-x C-w", abbrev_edit_save_to_file),
])]
fn edit_abbrevs_mode(_: &Editor) -> Result<()> {
    Ok(())
}

/// Define the abbrevs as this buffer lists them, and no others.
#[command]
fn edit_abbrevs_redefine(editor: &Editor) -> Result<()> {
    editor.without_restriction(|| define_abbrevs(editor, true))?;
    editor.run("set-buffer-modified-p", (false,))
}

/// Define the abbrevs as this buffer lists them, and save them in FILE.
#[command(arguments = ask_for_file_to_write)]
fn abbrev_edit_save_to_file(editor: &Editor, file: Nullable<Text>) -> Result<()> {
    edit_abbrevs_redefine(editor)?;
    write_abbrev_file(editor, file, true)
}

/// Define the abbrevs as this buffer lists them, and save them in `abbrev-file-name'.
#[command]
fn abbrev_edit_save_buffer(editor: &Editor) -> Result<()> {
    abbrev_edit_save_to_file(editor, None)?;
    ABBREVS_CHANGED.set(editor, false)
}

/// Define the abbrevs that this buffer lists in the format of `edit-abbrevs'. With ARG, remove all others.
#[command(interactive = "P")]
fn define_abbrevs(editor: &Editor, arg: Flag) -> Result<()> {
    // The whole list is read first, so that a mistake in it loses no abbrev.
    let tables = editor.save_excursion(|| read_list(editor))?;
    if arg {
        kill_all_abbrevs(editor)?;
    }
    tables.into_iter().try_for_each(|(name, definitions)| editor.run("define-abbrev-table", (name, definitions)))
}

/// Each table's name, with the arguments of `define-abbrev` for each of its abbrevs.
fn read_list(editor: &Editor) -> Result<Vec<(Symbol, Vec<Value>)>> {
    let mut tables: Vec<(Symbol, Vec<Value>)> = Vec::new();
    editor.goto(editor.start());
    loop {
        editor.goto(editor.skip(editor.point(), editor.end(), char::is_whitespace)?);
        let start = editor.point();
        if start == editor.end() {
            return Ok(tables);
        }
        let fields = editor.attempt("error", || read_fields(editor))?.unwrap_or_default();
        match (fields.as_slice(), tables.last_mut()) {
            ([heading], _) if heading.is_cons() => tables.push((heading.car().to(editor)?, Vec::new())),
            (fields, Some((name, definitions))) if let Some(found) = definition(editor, name, fields)? => {
                definitions.push(found);
            }
            _ => {
                let line = editor.line_number(start)?;
                return Err(Error::user(format!("Line {line} is not an abbrev's name, count and expansion")));
            }
        }
    }
}

fn read_fields(editor: &Editor) -> Result<Vec<Value>> {
    let mut fields = Vec::new();
    while !editor.looking_at("[ \t]*$")? {
        fields.push(editor.call("read", (editor.current_buffer()?,))?);
    }
    Ok(fields)
}

fn definition(editor: &Editor, table: &Symbol, fields: &[Value]) -> Result<Option<Value>> {
    let Some((name, rest)) = fields.split_first().filter(|(name, _)| name.is_string()) else { return Ok(None) };
    let is_system = rest.first().is_some_and(Value::is_cons);
    let (count, expansion, hook) = match rest.get(usize::from(is_system)..) {
        Some([count, expansion, hook @ ..]) if count.as_integer().is_some() && hook.len() <= 1 => {
            (count, expansion, hook)
        }
        _ => return Ok(None),
    };
    let mut arguments = vec![name.clone(), expansion.clone(), hook.first().cloned().unwrap_or_default()];
    arguments.extend([editor.symbol(":count"), count.clone()]);
    if is_system {
        arguments.extend([editor.symbol(":system"), true.into_lisp(editor)]);
    }
    // The list does not show these properties, so they are carried over.
    if editor.call("boundp", (table,))? {
        let old: Value = editor.call("intern-soft", (name, Table::named(editor, table)?.0))?;
        for property in [":case-fixed", ":enable-function"] {
            if let Some(value) = editor.property(&old, property)? {
                arguments.extend([editor.symbol(property), value]);
            }
        }
    }
    Ok(Some(arguments.into_lisp(editor)))
}
