//! What a search asks for, and the entries that it finds.

use tenon_plugin_api::prelude::*;

/// The keys that tell one login from another.
pub const IDENTITY: [&str; 3] = [":host", ":user", ":port"];

/// The arguments of a search.
pub struct Query(Value);

impl Query {
    pub fn new(editor: &Editor, spec: &[Value]) -> Query {
        Query(spec.into_lisp(editor))
    }

    pub fn plist(&self) -> &Value {
        &self.0
    }

    pub fn get(&self, key: &str) -> Value {
        self.0.plist_get(key)
    }

    pub fn with(&self, editor: &Editor, key: &'static str, value: impl IntoLisp) -> Query {
        let others = self.0.pairs().filter(|(other, _)| !other.is_symbol(key)).flat_map(<[Value; 2]>::from);
        Query(others.chain([editor.symbol(key), value.into_lisp(editor)]).collect::<Vec<_>>().into_lisp(editor))
    }

    /// How many entries to look for.
    pub fn limit(&self) -> usize {
        self.get(":max").as_integer().and_then(|max| usize::try_from(max).ok()).unwrap_or(1).max(1)
    }

    /// The values that are acceptable for `key`; none if any is.
    pub fn choices(&self, key: &str) -> Vec<Value> {
        alternatives(self.get(key))
    }

    /// Like `choices`, as text.
    pub fn names(&self, editor: &Editor, key: &str) -> Result<Vec<String>> {
        self.choices(key).iter().map(|choice| text(editor, choice)).collect()
    }

    /// Whether `value` will do for `key`. Nil and t stand for anything, on either side.
    pub fn accepts(&self, editor: &Editor, key: &str, value: Value) -> Result<bool> {
        let (wanted, offered) = (self.names(editor, key)?, alternatives(value));
        let offered = offered.iter().map(|value| text(editor, value)).collect::<Result<Vec<_>>>()?;
        Ok(wanted.is_empty() || offered.is_empty() || offered.iter().any(|value| wanted.contains(value)))
    }

    pub fn is_complete(&self, entry: &Value) -> bool {
        self.choices(":require").iter().all(|key| entry.pairs().any(|(name, value)| name == *key && value.is_true()))
    }

    /// Those of `entries` that were asked for.
    pub fn select(&self, editor: &Editor, entries: impl IntoIterator<Item = Value>) -> Result<Vec<Value>> {
        let mut found = Vec::new();
        for entry in entries.into_iter().filter(|entry| self.is_complete(entry)) {
            let mut verdicts = IDENTITY.iter().map(|key| self.accepts(editor, key, entry.plist_get(key)));
            if verdicts.try_fold(true, |all, verdict| verdict.map(|verdict| all && verdict))? {
                found.push(entry);
            }
            if found.len() >= self.limit() {
                break;
            }
        }
        Ok(found)
    }
}

fn alternatives(value: Value) -> Vec<Value> {
    let all = if value.is_cons() { value.iter().collect() } else { Vec::from_iter(value.non_nil()) };
    if all.iter().any(|choice| choice.is_symbol("t")) { Vec::new() } else { all }
}

/// A string, symbol or number as text.
pub fn text(editor: &Editor, value: &Value) -> Result<String> {
    editor.call("format", ("%s", value))
}

/// The property list of an entry with these fields. Its secret is inside a function, so that printing does not show it.
pub fn entry<K: AsRef<str>>(editor: &Editor, fields: impl IntoIterator<Item = (K, Value)>) -> Value {
    let mut plist: Vec<Value> = Vec::new();
    for (name, value) in fields {
        let (name, value) = match name.as_ref() {
            "machine" => ("host", value),
            "login" | "account" => ("user", value),
            "protocol" => ("port", value),
            "password" | "secret" => ("secret", editor.closure(move |_, _| Ok(value.clone()))),
            other => (other, value),
        };
        let key = editor.intern(&format!(":{name}"));
        if !plist.iter().step_by(2).any(|known| *known == key) {
            plist.extend([key, value]);
        }
    }
    plist.into_lisp(editor)
}
