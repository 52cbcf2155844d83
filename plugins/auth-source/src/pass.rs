//! The store of `pass`, a tree of encrypted files that are named after their logins.

use tenon_plugin_api::prelude::*;

use crate::backend::{self, Backend};
use crate::query::{self, Query};

/// The directory of the password store.
#[option(group = "auth-source", custom_type = "directory", risky)]
static AUTH_SOURCE_PASS_FILENAME: Variable<Value> =
    Variable::new(r#"(or (getenv "PASSWORD_STORE_DIR") "~/.password-store")"#);

/// What stands between the host and the port in the name of an entry.
#[option(group = "auth-source")]
static AUTH_SOURCE_PASS_PORT_SEPARATOR: Variable<String> = Variable::new(":");

/// Non-nil has a search of the password store take the user and port from the names of entries, heed :max and
/// :require, and not try a host's parent domains. Otherwise it gives the one entry that fits best.
#[option(group = "auth-source")]
static AUTH_SOURCE_PASS_EXTRA_QUERY_KEYWORDS: Variable<bool> = Variable::new(false);

/// Look for passwords in the password store first.
#[command]
fn auth_source_pass_enable(editor: &Editor) -> Result<()> {
    editor.run("add-to-list", (sym("auth-sources"), sym("password-store")))?;
    crate::cache::auth_source_forget_all_cached(editor)
}

/// Return the source for ENTRY, an element of `auth-sources', if that is `password-store'.
#[function]
fn auth_source_pass_backend_parse(editor: &Editor, entry: Value) -> Result<Option<Backend>> {
    let is_store = backend::place(entry).is_symbol("password-store");
    is_store.then(|| Backend::new(editor, "password-store", ".", "auth-source-pass-search")).transpose()
}

fn store(editor: &Editor) -> Result<String> {
    let directory: Text = editor.call("expand-file-name", (AUTH_SOURCE_PASS_FILENAME.get(editor)?,))?;
    editor.call("file-name-as-directory", (directory,))
}

/// Return the names of the entries in the password store.
#[function]
fn auth_source_pass_entries(editor: &Editor) -> Result<Vec<String>> {
    let store = store(editor)?;
    if !editor.call::<bool>("file-directory-p", (&store,))? {
        return Ok(Vec::new());
    }
    let files: Vec<String> = editor.call("directory-files-recursively", (&store, "\\.gpg\\'"))?;
    Ok(files.iter().filter_map(|file| Some(file.strip_prefix(&store)?.strip_suffix(".gpg")?.to_owned())).collect())
}

/// Return the password store's ENTRY as an alist: its first line under `secret', and each "KEY: VALUE" line.
#[function]
fn auth_source_pass_parse_entry(editor: &Editor, entry: String) -> Result<Vec<(Value, String)>> {
    let text = crate::files::read(editor, &Text::new(editor, &format!("{}{entry}.gpg", store(editor)?)))?;
    let mut lines = text.iter().flat_map(|text| text.lines());
    let secret = lines.next().map(|line| (editor.symbol("secret"), line.to_owned()));
    let fields = lines.filter_map(|line| line.split_once(':'));
    Ok(secret
        .into_iter()
        .chain(fields.map(|(key, value)| (key.trim().into_lisp(editor), value.trim().into())))
        .collect())
}

/// A decrypted entry.
struct Contents(Value);

impl Contents {
    fn of(editor: &Editor, entry: &str) -> Result<Contents> {
        editor.call("auth-source-pass-parse-entry", (entry,)).map(Contents)
    }

    fn get(&self, editor: &Editor, key: impl IntoLisp) -> Result<Option<Value>> {
        Ok(editor.call::<Value>("assoc", (key, &self.0))?.cdr().non_nil())
    }

    fn user(&self, editor: &Editor) -> Result<Option<Value>> {
        Ok(self.get(editor, "user")?.or(self.get(editor, "username")?))
    }

    /// What the entry says of the user and port comes before `user` and `port`.
    fn fields(&self, editor: &Editor, host: &str, user: Value, port: Value) -> Result<[(&'static str, Value); 4]> {
        Ok([
            ("host", host.into_lisp(editor)),
            ("port", self.get(editor, "port")?.unwrap_or(port)),
            ("user", self.user(editor)?.unwrap_or(user)),
            ("secret", self.get(editor, sym("secret"))?.unwrap_or_default()),
        ])
    }
}

/// Return the value of KEY in the password store's ENTRY. KEY is a string, or `secret' for the password.
#[function]
fn auth_source_pass_get(editor: &Editor, key: Value, entry: String) -> Result<Option<Value>> {
    let contents = Contents::of(editor, &entry)?;
    if editor.equal(&key, &"user".into_lisp(editor))? { contents.user(editor) } else { contents.get(editor, key) }
}

#[derive(PartialEq, Debug)]
struct Address<'a> {
    user: Option<&'a str>,
    host: &'a str,
    port: Option<&'a str>,
}

impl<'a> Address<'a> {
    /// Reads `USER@HOST:PORT`, where only the host is required.
    fn parse(text: &'a str, separator: &str) -> Address<'a> {
        let (user, rest) = text.rsplit_once('@').map_or((None, text), |(user, rest)| (Some(user), rest));
        let (host, port) = rest.split_once(separator).map_or((rest, None), |(host, port)| (host, Some(port)));
        Address { user, host, port }
    }

    fn of_url(url: &'a str) -> Address<'a> {
        let rest = url.split_once("://").map(|(_, rest)| rest.split('/').next().unwrap_or(rest));
        Address::parse(rest.unwrap_or(url), ":")
    }

    /// The login for `host` that the name of an entry stands for.
    fn of_entry(name: &'a str, host: &str, separator: &str) -> Option<Address<'a>> {
        let mut parts = name.rsplit('/');
        let last = parts.next()?;
        let parent = parts.next().map(|parent| Address { user: Some(last), ..Address::parse(parent, separator) });
        [Address::parse(last, separator)].into_iter().chain(parent).find(|address| address.host == host)
    }
}

/// The names that an entry for a login may have, the most exact first.
fn names(host: &str, users: &[String], ports: &[String], separator: &str) -> Vec<String> {
    let mut names = Vec::new();
    for domain in std::iter::successors(Some(host), |domain| Some(domain.split_once('.')?.1)) {
        let places: Vec<_> =
            ports.iter().map(|port| format!("{domain}{separator}{port}")).chain([domain.into()]).collect();
        for place in &places {
            names.extend(users.iter().flat_map(|user| [format!("{user}@{place}"), format!("{place}/{user}")]));
        }
        names.extend(places);
    }
    names
}

fn best_match(editor: &Editor, query: &Query, url: &str, entries: &[String]) -> Result<Option<Value>> {
    let address = Address::of_url(url);
    let wanted = |key, implied: Option<&str>| -> Result<Vec<String>> {
        Ok(query.names(editor, key)?.into_iter().chain(implied.map(str::to_owned)).collect())
    };
    let (users, ports) = (wanted(":user", address.user)?, wanted(":port", address.port)?);
    for name in names(address.host, &users, &ports, &AUTH_SOURCE_PASS_PORT_SEPARATOR.get(editor)?) {
        let (mut best, ending) = (None, format!("/{name}"));
        for entry in entries.iter().filter(|entry| **entry == name || entry.ends_with(&ending)) {
            let contents = Contents::of(editor, entry)?;
            let is_own = contents.user(editor)?.is_some_and(|user| user.to(editor).is_ok_and(|it| users.contains(&it)));
            if is_own || best.is_none() {
                best = Some(contents);
            }
            if is_own || users.is_empty() {
                break;
            }
        }
        if let Some(contents) = best {
            let [user, port] = [":user", ":port"].map(|key| query.choices(key).into_iter().next().unwrap_or_default());
            return Ok(Some(query::entry(editor, contents.fields(editor, url, user, port)?)));
        }
    }
    Ok(None)
}

fn all_matches(editor: &Editor, query: &Query, url: &str, entries: &[String]) -> Result<Vec<Value>> {
    let (host, separator, mut found) =
        (Address::of_url(url).host, AUTH_SOURCE_PASS_PORT_SEPARATOR.get(editor)?, vec![]);
    for (name, address) in entries.iter().filter_map(|name| Some((name, Address::of_entry(name, host, &separator)?))) {
        let (user, port) = (address.user.into_lisp(editor), address.port.into_lisp(editor));
        if query.accepts(editor, ":user", user.clone())? && query.accepts(editor, ":port", port.clone())? {
            let [host, port, user, secret] = Contents::of(editor, name)?.fields(editor, host, user, port)?;
            found.push(query::entry(editor, [host, user, port, secret].into_iter().filter(|(_, it)| it.is_true())));
        }
    }
    query.with(editor, ":host", ()).select(editor, found)
}

/// Search the password store for SPEC, as `auth-source-search' does. SPEC must name a host.
#[function]
fn auth_source_pass_search(editor: &Editor, spec: &[Value]) -> Result<Vec<Value>> {
    let (query, mut found) = (Query::new(editor, spec), Vec::new());
    let entries: Vec<String> = editor.call("auth-source-pass-entries", ())?;
    for host in query.names(editor, ":host")? {
        if AUTH_SOURCE_PASS_EXTRA_QUERY_KEYWORDS.get(editor)? {
            found.extend(all_matches(editor, &query, &host, &entries)?);
        } else if found.is_empty() {
            found.extend(best_match(editor, &query, &host, &entries)?);
        }
    }
    found.truncate(query.limit());
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::{Address, names};

    #[test]
    fn exact_names_come_before_those_of_parent_domains() {
        let all = names("a.b", &["u".into()], &["1".into()], ":");
        assert_eq!(all[..7], ["u@a.b:1", "a.b:1/u", "u@a.b", "a.b/u", "a.b:1", "a.b", "u@b:1"]);
    }

    #[test]
    fn urls_and_the_names_of_entries_give_the_user_and_port() {
        let expected = Address { user: Some("u"), host: "h", port: Some("1") };
        assert_eq!(Address::of_url("https://u@h:1/x"), expected);
        assert_eq!(Address::of_entry("work/h:1/u", "h", ":"), Some(expected));
    }
}
