//! Sources of passwords, as the records through which packages add their own kinds.

use tenon_plugin_api::prelude::*;

use crate::query::{IDENTITY, Query};

/// Functions that are given an element of `auth-sources', and return an `auth-source-backend' if they know its kind.
#[hook(functions = [
    "auth-source-pass-backend-parse", auth_source_backends_parser_secrets, auth_source_backends_parser_file,
])]
static AUTH_SOURCE_BACKEND_PARSER_FUNCTIONS: Hook = Hook::new();

/// The record's slots in order, each with its default.
const SLOTS: [(&str, &str); 8] = [
    (":type", "netrc"),
    (":source", "nil"),
    (":host", "t"),
    (":user", "t"),
    (":port", "t"),
    (":data", "nil"),
    (":create-function", "ignore"),
    (":search-function", "ignore"),
];

#[derive(Clone)]
pub struct Backend(Value);

impl FromLisp for Backend {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Backend> {
        match auth_source_backend_p(editor, value.clone())? {
            true => Ok(Backend(value)),
            false => Err(Error::wrong_type(editor, "auth-source-backend-p", &value)),
        }
    }
}

impl IntoLisp for Backend {
    fn into_lisp(self, _: &Editor) -> Value {
        self.0
    }
}

fn index(slot: &str) -> Option<usize> {
    SLOTS.iter().position(|(name, _)| *name == slot).map(|index| index + 1)
}

impl Backend {
    pub fn new(editor: &Editor, kind: &'static str, source: impl IntoLisp, search: &'static str) -> Result<Backend> {
        let slots = (sym(":type"), sym(kind), sym(":source"), source, sym(":search-function"), sym(search));
        auth_source_backend(editor, &slots.into_array(editor))
    }

    /// The source that a backend's search function has been asked to look in.
    pub fn source<T: FromLisp>(editor: &Editor, query: &Query) -> Result<T> {
        query.get(":backend").to::<Backend>(editor)?.slot(editor, ":source")
    }

    fn slot<T: FromLisp>(&self, editor: &Editor, slot: &str) -> Result<T> {
        editor.call("aref", (self, index(slot)))
    }

    pub fn serves(&self, editor: &Editor, query: &Query) -> Result<bool> {
        for key in IDENTITY.into_iter().chain([":type", ":source"]) {
            if !query.accepts(editor, key, self.slot(editor, key)?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn search(&self, editor: &Editor, query: &Query) -> Result<Vec<Value>> {
        let kind: Value = self.slot(editor, ":type")?;
        let query =
            query.with(editor, ":backend", self).with(editor, ":type", kind).with(editor, ":max", query.limit());
        editor.call("apply", (self.slot::<Value>(editor, ":search-function")?, query.plist()))
    }
}

/// Return a source of passwords with SLOTS, a property list of :type, :source, :search-function and so on.
#[function]
fn auth_source_backend(editor: &Editor, slots: &[Value]) -> Result<Backend> {
    // Older callers give the object a name first.
    let slots = slots.iter().skip(slots.len() % 2).collect::<Vec<_>>().into_lisp(editor);
    let values = SLOTS.iter().map(|(key, default)| slots.plist_get(key).non_nil().unwrap_or(editor.symbol(default)));
    let record: Vec<Value> = [editor.symbol("auth-source-backend")].into_iter().chain(values).collect();
    editor.apply(&editor.symbol("record"), &record).map(Backend)
}

/// Return t if OBJECT is a source of passwords.
#[function]
fn auth_source_backend_p(editor: &Editor, object: Value) -> Result<bool> {
    Ok(editor.call::<Value>("type-of", (object,))?.is_symbol("auth-source-backend"))
}

/// Return the source that ENTRY, an element of `auth-sources', stands for.
#[function]
fn auth_source_backend_parse(editor: &Editor, entry: Value) -> Result<Backend> {
    match AUTH_SOURCE_BACKEND_PARSER_FUNCTIONS.first_result(editor, (&entry,))? {
        Some(backend) => auth_source_backend_parse_parameters(editor, entry, backend),
        None => {
            editor.message(format!("auth-source-backend-parse: invalid backend spec: {}", editor.print(entry)?))?;
            Backend::new(editor, "ignore", "", "ignore")
        }
    }
}

/// Give BACKEND the :host, :user and :port of ENTRY, an element of `auth-sources', and return it.
#[function]
fn auth_source_backend_parse_parameters(editor: &Editor, entry: Value, backend: Backend) -> Result<Backend> {
    for key in IDENTITY.into_iter().filter(|key| entry.plist_get(key).is_true()) {
        editor.run("aset", (&backend, index(key), entry.plist_get(key)))?;
    }
    Ok(backend)
}

/// An element of `auth-sources` without any limits to its use.
pub fn place(entry: Value) -> Value {
    if entry.is_cons() { entry.plist_get(":source") } else { entry }
}

/// Return the source for ENTRY, an element of `auth-sources', if that names a file.
#[function]
fn auth_source_backends_parser_file(editor: &Editor, entry: Value) -> Result<Option<Backend>> {
    let Ok(file) = place(entry).to::<Text>(editor) else { return Ok(None) };
    match file.to_string().trim_end_matches(".gpg").ends_with(".json") {
        true => Backend::new(editor, "json", file, "auth-source-json-search").map(Some),
        false => Backend::new(editor, "netrc", file, "auth-source-netrc-search").map(Some),
    }
}

/// Return the source for ENTRY, an element of `auth-sources', if that names a collection of the Secret Service.
#[function]
fn auth_source_backends_parser_secrets(editor: &Editor, entry: Value) -> Result<Option<Backend>> {
    let collection = match place(entry) {
        place if place.is_symbol("default") => Some("default".to_owned()),
        place if place.is_string() => place.to::<String>(editor)?.strip_prefix("secrets:").map(str::to_owned),
        place => place.plist_get(":secrets").non_nil().map(|name| crate::query::text(editor, &name)).transpose()?,
    };
    collection.map(|name| Backend::new(editor, "secrets", name, "auth-source-secrets-search")).transpose()
}
