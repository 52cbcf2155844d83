//! The desktop's Secret Service, through `secret-tool`.

use tenon_plugin_api::prelude::*;

use crate::backend::Backend;
use crate::create::{self, Fields};
use crate::program::{self, Errors};
use crate::query::{self, Query, text};

/// The keys of a search that are not attributes of an item.
const CONTROLS: [&str; 9] =
    [":backend", ":type", ":source", ":max", ":require", ":create", ":delete", ":label", ":secret"];

fn secret_tool(editor: &Editor, words: &[&str], attributes: &Fields, input: &str) -> Result<String> {
    let mut command = program::command(editor, "secret-tool")?;
    command.args(words).arg("--").args(attributes.iter().flat_map(|(name, value)| [name, value]));
    // It prints an item's attributes as errors, between the other lines.
    let outcome = program::run(editor, command, input.into(), Errors::WithOutput)?;
    let output = String::from_utf8_lossy(&outcome.output).into_owned();
    match output.lines().find(|line| line.starts_with("secret-tool:")) {
        Some(complaint) if !outcome.is_success => Err(Error::new(complaint)),
        None if !outcome.is_success && words.first() != Some(&"search") => Err(Error::new("secret-tool failed")),
        _ => Ok(output),
    }
}

#[derive(Default, PartialEq, Debug)]
struct Item {
    label: String,
    secret: Option<String>,
    attributes: Fields,
}

fn parse(listing: &str) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for line in listing.lines() {
        match (line.split_once(" = "), items.last_mut()) {
            (None, _) if line.starts_with('[') => items.push(Item::default()),
            (Some(("label", label)), Some(item)) => item.label = label.to_owned(),
            (Some(("secret", secret)), Some(item)) => item.secret = Some(secret.to_owned()),
            (Some((name, value)), Some(item)) => {
                item.attributes.extend(name.strip_prefix("attribute.").map(|name| (name.into(), value.into())));
            }
            _ => {}
        }
    }
    items
}

/// Each combination of the attributes that `query` allows.
fn patterns(editor: &Editor, query: &Query) -> Result<Vec<Fields>> {
    let mut patterns = vec![Fields::new()];
    for (key, _) in query.plist().pairs() {
        let key = text(editor, &key)?;
        let values = if CONTROLS.contains(&key.as_str()) { Vec::new() } else { query.names(editor, &key)? };
        let fields: Fields = values.into_iter().map(|value| (key.trim_start_matches(':').into(), value)).collect();
        if !fields.is_empty() {
            let extend =
                |pattern: Fields| fields.iter().map(move |it| [&pattern[..], std::slice::from_ref(it)].concat());
            patterns = patterns.into_iter().flat_map(extend).collect();
        }
    }
    patterns.retain(|pattern| !pattern.is_empty());
    Ok(patterns)
}

fn store(editor: &Editor, collection: &str, fields: &Fields) -> Result<()> {
    let field = |name| fields.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value.as_str());
    let label = format!("--label={}@{}", field("user"), field("host"));
    // The service knows its usual collections as "login" and "session", though they are shown with capitals.
    let collection = format!("--collection={}", collection.to_lowercase());
    let attributes = fields.iter().filter(|(name, _)| name != "secret").cloned().collect();
    secret_tool(editor, &["store", &label, &collection], &attributes, field("secret")).map(drop)
}

/// Search the Secret Service for SPEC, as `auth-source-search' does. Any keyword can name an attribute.
#[function]
fn auth_source_secrets_search(editor: &Editor, spec: &[Value]) -> Result<Vec<Value>> {
    let (query, mut found) = (Query::new(editor, spec), Vec::new());
    for pattern in patterns(editor, &query)? {
        let items = parse(&secret_tool(editor, &["search", "--all", "--unlock"], &pattern, "")?);
        for item in &items {
            let own = [("label".to_owned(), item.label.clone())].into_iter();
            let fields = own.chain(item.secret.clone().map(|it| ("secret".into(), it))).chain(item.attributes.clone());
            let entry = query::entry(editor, fields.map(|(name, value)| (name, value.into_lisp(editor))));
            let is_wanted = query.is_complete(&entry) && query.accepts(editor, ":label", entry.plist_get(":label"))?;
            if !is_wanted || found.len() >= query.limit() {
                continue;
            }
            if query.get(":delete").is_true() {
                delete(editor, item, &items)?;
            }
            found.push(entry);
        }
    }
    if found.is_empty() && query.get(":create").is_true() {
        let collection: String = Backend::source(editor, &query)?;
        let place = format!("secrets collection {collection}");
        found.push(create::entry(editor, &query, place, move |editor, fields| store(editor, &collection, fields))?);
    }
    Ok(found)
}

/// `secret-tool` clears whatever has some attributes, so an item goes only if none of its `neighbours` has all of its.
fn delete(editor: &Editor, item: &Item, neighbours: &[Item]) -> Result<()> {
    let alike = neighbours.iter().filter(|other| item.attributes.iter().all(|it| other.attributes.contains(it)));
    if alike.count() > 1 {
        return Err(Error::new(format!("Cannot delete {} without deleting other secrets too", item.label)));
    }
    secret_tool(editor, &["clear"], &item.attributes, "").map(drop)
}
