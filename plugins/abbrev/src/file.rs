//! Reading and saving the file of abbrevs.

use tenon_plugin_api::prelude::*;

use crate::table::{ABBREV_TABLE_NAME_LIST, ABBREVS_CHANGED, Table, abbrev_table_empty_p};

/// The file that abbrevs are read from at start-up and saved in.
#[option(group = "abbrev-mode", custom_type = "file")]
static ABBREV_FILE_NAME: Variable<Value> = Variable::new(
    r#"(if (file-exists-p "~/.abbrev_defs") "~/.abbrev_defs" (concat user-emacs-directory "abbrev_defs"))"#,
);

/// Non-nil means that `save-some-buffers' offers to save changed abbrevs; `silently' saves them without asking.
#[option(group = "abbrev-mode", custom_type = "(choice (const t) (const nil) (const silently))")]
static SAVE_ABBREVS: Variable<Value> = Variable::new("t");

fn or_default(editor: &Editor, file: Option<Text>) -> Result<Text> {
    file.filter(|file| !file.is_empty()).map_or_else(|| ABBREV_FILE_NAME.get(editor)?.to(editor), Ok)
}

fn ask_for_file_to_read(editor: &Editor) -> Result<(Value,)> {
    Ok((editor.prompt("Read abbrev file").default(ABBREV_FILE_NAME.get(editor)?).require_match().file()?,))
}

pub fn ask_for_file_to_write(editor: &Editor) -> Result<(Value,)> {
    let usual: Text = editor.call("expand-file-name", (ABBREV_FILE_NAME.get(editor)?,))?;
    let directory: Text = editor.call("file-name-directory", (&usual,))?;
    Ok((editor.call("read-file-name", ("Write abbrev file: ", directory, usual))?,))
}

/// Define the abbrevs in FILE, by default `abbrev-file-name'. QUIETLY means to show no message.
#[command(arguments = ask_for_file_to_read)]
fn read_abbrev_file(editor: &Editor, file: Option<Text>, quietly: Flag) -> Result<()> {
    editor.run("load", (or_default(editor, file)?, (), quietly))?;
    ABBREVS_CHANGED.set(editor, false)
}

/// Define the abbrevs in FILE, by default `abbrev-file-name', without a message.
#[function]
fn quietly_read_abbrev_file(editor: &Editor, file: Option<Text>) -> Result<()> {
    editor.run("read-abbrev-file", (file, true))
}

/// Write all but the system abbrevs to FILE, by default `abbrev-file-name'. VERBOSE means to say so.
#[command(arguments = ask_for_file_to_write)]
pub fn write_abbrev_file(editor: &Editor, file: Option<Text>, verbose: Flag) -> Result<()> {
    let (file, mut names) = (or_default(editor, file)?, ABBREV_TABLE_NAME_LIST.get(editor)?);
    names.sort_by_cached_key(Symbol::name);
    editor.with_temp_buffer(|| {
        editor.insert(";;-*-coding: utf-8;-*-\n")?;
        for name in &names {
            if !abbrev_table_empty_p(editor, editor.call("symbol-value", (name,))?, true)? {
                insert_definition(editor, name)?;
            }
        }
        editor.with_binding("coding-system-for-write", sym("utf-8"), || {
            editor.run("write-region", ((), (), file, (), (!verbose).then_some(0)))
        })
    })
}

/// Inserts a form that defines the table called `name` with the user's abbrevs.
pub fn insert_definition(editor: &Editor, name: &Symbol) -> Result<()> {
    let mut abbrevs = Table::named(editor, name)?.abbrevs(editor)?;
    abbrevs.retain(|abbrev| !abbrev.is_system());
    editor.insert(format!("(define-abbrev-table '{}", editor.print(name)?))?;
    if abbrevs.is_empty() {
        return editor.insert(" '())\n\n");
    }
    editor.insert("\n  '(\n")?;
    for abbrev in abbrevs {
        let mut form = vec![abbrev.name(editor)?.into_lisp(editor), abbrev.expansion, abbrev.hook];
        for property in [":count", ":case-fixed", ":enable-function"] {
            if let Some(value) = abbrev.properties.plist_get(property).non_nil() {
                form.extend([editor.symbol(property), value]);
            }
        }
        let unlimited = [("print-length", Value::NIL), ("print-level", Value::NIL)];
        let printed: Text = editor.with_bindings(&unlimited, || editor.call("prin1-to-string", (form,)))?;
        editor.insert(editor.concat(("    ", printed, "\n"))?)?;
    }
    editor.insert("   ))\n\n")
}

/// Take part in `save-some-buffers'. With QUERY `query', just say whether there are abbrevs to save.
/// Otherwise save them, first asking unless ARG is non-nil, and return t if there were any.
#[function(name = "abbrev--possibly-save", hook = "save-some-buffers-functions")]
fn possibly_save(editor: &Editor, query: Value, arg: Flag) -> Result<bool> {
    let policy = SAVE_ABBREVS.get(editor)?;
    let is_due = policy.is_true() && ABBREVS_CHANGED.get(editor)?;
    if query.is_symbol("query") || !is_due {
        return Ok(is_due);
    }
    let file = or_default(editor, None)?;
    if arg || policy.is_symbol("silently") || editor.ask(format!("Save abbrevs in {file}? "))? {
        let directory: Text =
            editor.call("file-name-directory", (editor.call::<Text>("expand-file-name", (file,))?,))?;
        editor.run("make-directory", (directory, true))?;
        editor.run("write-abbrev-file", ((),))?;
    }
    ABBREVS_CHANGED.set(editor, false).map(|()| true)
}
