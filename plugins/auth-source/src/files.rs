//! Searching netrc and JSON files, and adding to netrc ones.

use tenon_plugin_api::prelude::*;

use crate::backend::Backend;
use crate::create::{self, Fields};
use crate::netrc;
use crate::query::{self, Query, text};

/// The text of `file`, if it exists.
pub fn read(editor: &Editor, file: &Text) -> Result<Option<String>> {
    let contents = || editor.run("insert-file-contents", (file,)).and_then(|()| editor.string(editor.accessible()));
    editor.call::<bool>("file-exists-p", (file,))?.then(|| editor.with_temp_buffer(contents)).transpose()
}

fn netrc_entries(editor: &Editor, file: &Text) -> Result<Vec<Vec<(String, Value)>>> {
    let field = |(name, value): netrc::Field| {
        (name.to_owned(), value.map_or_else(|| editor.symbol("t"), |value| value.into_lisp(editor)))
    };
    let source = read(editor, file)?.unwrap_or_default();
    Ok(netrc::parse(&source).into_iter().map(|fields| fields.into_iter().map(field).collect()).collect())
}

/// Return the entries of the netrc FILE, each as an alist of the words that it has.
#[function]
fn auth_source_netrc_parse_all(editor: &Editor, file: Text) -> Result<Vec<Vec<(String, Value)>>> {
    netrc_entries(editor, &file)
}

/// Search the netrc file of the :backend in SPEC, as `auth-source-search' does.
#[function]
fn auth_source_netrc_search(editor: &Editor, spec: &[Value]) -> Result<Vec<Value>> {
    let query = Query::new(editor, spec);
    let file: Text = Backend::source(editor, &query)?;
    let entries = netrc_entries(editor, &file)?.into_iter().map(|fields| query::entry(editor, fields));
    let found = query.select(editor, entries)?;
    if !found.is_empty() || query.get(":create").is_nil() {
        return Ok(found);
    }
    Ok(vec![create::entry(editor, &query, format!("file {file}"), move |editor, fields| add(editor, &file, fields))?])
}

fn line(fields: &Fields) -> Result<String> {
    // Without a machine of its own, the line would become part of another entry.
    let mut words = Vec::from_iter(fields.iter().all(|(name, _)| name != "host").then(|| "default".to_owned()));
    for (name, value) in fields {
        let keyword = match name.as_str() {
            "host" => "machine",
            "user" => "login",
            "secret" => "password",
            other => other,
        };
        let refusal = format!("A netrc file cannot hold a {keyword} with a line break, or blanks and both quotes");
        words.extend([keyword.to_owned(), netrc::quote(value).ok_or(Error::new(refusal))?]);
    }
    Ok(words.join(" ") + "\n")
}

/// The entry goes first, so that it comes before any `default`; unless it is one.
fn add(editor: &Editor, file: &Text, fields: &Fields) -> Result<()> {
    let (line, exists) = (line(fields)?, editor.call::<bool>("file-exists-p", (file,))?);
    editor.with_temp_buffer(|| {
        if exists {
            editor.run("insert-file-contents", (file,))?;
        }
        if line.starts_with("default") {
            editor.goto(editor.end());
            editor.insert(if editor.is_at_line_start()? { "" } else { "\n" })?;
        }
        editor.insert(line)?;
        let modes: Value = editor.call("default-file-modes", ())?;
        editor.run("set-default-file-modes", (0o600,))?;
        editor.unwind_protect(
            || editor.run("write-region", ((), (), file, (), sym("quiet"))),
            || editor.run("set-default-file-modes", (modes,)),
        )
    })
}

/// Search the JSON file of the :backend in SPEC, as `auth-source-search' does.
#[function]
fn auth_source_json_search(editor: &Editor, spec: &[Value]) -> Result<Vec<Value>> {
    let query = Query::new(editor, spec);
    let file: Text = Backend::source(editor, &query)?;
    let Some(source) = read(editor, &file)? else { return Ok(Vec::new()) };
    let parse = || -> Result<Vec<Value>> {
        let shape = (source, sym(":object-type"), sym("alist"), sym(":array-type"), sym("list"));
        let objects: Vec<Vec<(Value, Value)>> = editor.call("json-parse-string", shape)?;
        let entry = |object: Vec<(Value, Value)>| {
            let fields = object.into_iter().map(|(name, value)| Ok((text(editor, &name)?, value)));
            Ok(query::entry(editor, fields.collect::<Result<Vec<_>>>()?))
        };
        objects.into_iter().map(entry).collect()
    };
    // The error's own data may quote the file.
    let entries = editor.attempt("error", parse)?;
    query.select(editor, entries.map_err(|_| Error::new(format!("{file} is not a JSON array of objects")))?)
}
