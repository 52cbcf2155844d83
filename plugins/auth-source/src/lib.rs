//! Look up passwords.

mod netrc;
mod source;

use std::collections::HashMap;
use std::time::{Duration, Instant};

use netrc::{Entry, field};
use source::Source;
use tenon_plugin_api::prelude::*;

/// Where credentials are looked for, in order: names of files, `password-store', and \"secrets:NAME\".
#[option(group = "files", risky, custom_type = "(repeat sexp)")]
static AUTH_SOURCES: Variable<Value> = Variable::new(r#"(list "~/.authinfo" "~/.authinfo.gpg" "~/.netrc")"#);

/// Non-nil means that what has been found is remembered.
#[option(group = "files")]
static AUTH_SOURCE_DO_CACHE: Variable<bool> = Variable::new(true);

/// For how many seconds what has been found is remembered, or nil for good.
#[option(group = "files")]
static AUTH_SOURCE_CACHE_EXPIRY: Variable<Option<Duration>> = Variable::new(Some(7200.0));

/// Whether new credentials are saved: t always, nil never, and `ask' asks.
#[option(group = "files", custom_type = "(choice (const t) (const nil) (const ask))")]
static AUTH_SOURCE_SAVE_BEHAVIOR: Variable<Value> = Variable::new("'ask");

/// What each search found, and when.
static CACHE: State<HashMap<String, (Instant, Vec<Entry>)>> = State::global();

/// The fields that `spec` asks for, each with the values that will do.
fn criteria(editor: &Editor, spec: &Value) -> Result<Vec<(String, Vec<String>)>> {
    let mut all = Vec::new();
    for (key, value) in spec.pairs().filter(|(_, value)| value.is_true() && !value.is_symbol("t")) {
        let name = key.to::<Symbol>(editor)?.name().trim_start_matches(':').to_owned();
        if ["host", "user", "port"].contains(&name.as_str()) {
            let values: Vec<Value> = editor.call("ensure-list", (value,))?;
            all.push((name, values.iter().map(|it| editor.call("format", ("%s", it))).collect::<Result<_>>()?));
        }
    }
    Ok(all)
}

/// The secret is in a function, so that printing the list does not show it.
fn plist(editor: &Editor, entry: &Entry) -> Vec<Value> {
    let pair = |(name, value): (String, String)| match editor.intern(&format!(":{name}")) {
        key if name == "secret" => [key, editor.closure(move |_, _| Ok(value.clone()))],
        key => [key, value.into_lisp(editor)],
    };
    entry.iter().cloned().flat_map(pair).collect()
}

/// Return the credentials that fit SPEC, as plists of :host, :user, :port and :secret, a function that returns it.
/// In SPEC, :host, :user and :port are each a value or a list of them. :max, by default 1, limits the number, and
/// :require lists the keys that each must have. If none fits, :create asks for one, whose :save-function saves it.
#[function]
fn auth_source_search(editor: &Editor, spec: &[Value]) -> Result<Vec<Vec<Value>>> {
    let (spec, sources) = (spec.into_lisp(editor), AUTH_SOURCES.get(editor)?.to::<Vec<Source>>(editor)?);
    let (criteria, key) = (criteria(editor, &spec)?, editor.print(&spec)?);
    let wanted: Entry =
        criteria.iter().filter_map(|(name, values)| Some((name.clone(), values.first()?.clone()))).collect();
    let (expiry, caches) = (AUTH_SOURCE_CACHE_EXPIRY.get(editor)?, AUTH_SOURCE_DO_CACHE.get(editor)?);
    let known = CACHE.update(editor, |cache| cache.get(&key).cloned())?;
    if let Some((_, entries)) = known.filter(|(time, _)| caches && expiry.is_none_or(|expiry| time.elapsed() < expiry))
    {
        return Ok(entries.iter().map(|entry| plist(editor, entry)).collect());
    }
    let limit = spec.plist_get(":max").to::<Option<usize>>(editor)?.unwrap_or(1).max(1);
    let required: Vec<Symbol> = spec.plist_get(":require").to(editor)?;
    let fits = |entry: &Entry| {
        criteria.iter().all(|(name, values)| field(entry, name).is_none_or(|own| values.iter().any(|it| it == own)))
            && required.iter().all(|key| field(entry, key.name().trim_start_matches(':')).is_some())
    };
    let mut found = Vec::new();
    for source in &sources {
        if found.len() < limit {
            found.extend(source.entries(editor, &wanted)?.into_iter().filter(fits).take(limit - found.len()));
        }
    }
    if found.is_empty() && spec.plist_get(":create").is_true() {
        return Ok(vec![create(editor, wanted, sources.into_iter().next())?]);
    }
    let plists = found.iter().map(|entry| plist(editor, entry)).collect();
    CACHE.update(editor, |cache| (caches && !found.is_empty()).then(|| cache.insert(key, (Instant::now(), found))))?;
    Ok(plists)
}

fn create(editor: &Editor, mut entry: Entry, source: Option<Source>) -> Result<Vec<Value>> {
    for (name, label) in [("host", "Host"), ("user", "User name")] {
        if field(&entry, name).is_none() {
            entry.push((name.to_owned(), editor.prompt(label).read()?));
        }
    }
    let account = ["user", "host"].map(|name| field(&entry, name).unwrap_or("")).join("@");
    entry.push(("secret".to_owned(), editor.call("read-passwd", (format!("Password for {account}: "),))?));
    let fields = plist(editor, &entry);
    let save = editor.closure(move |editor, _| {
        let (behavior, Some(source)) = (AUTH_SOURCE_SAVE_BEHAVIOR.get(editor)?, &source) else { return Ok(()) };
        let is_wanted = behavior.is_symbol("t")
            || behavior.is_true() && editor.ask(format!("Save the password for {account}? "))?;
        if is_wanted { source.add(editor, &entry) } else { Ok(()) }
    });
    Ok([fields, vec![editor.symbol(":save-function"), save]].concat())
}

/// Return the secret of AUTH-INFO, an element of what `auth-source-search' returns.
#[function]
fn auth_info_password(editor: &Editor, auth_info: Value) -> Result<Value> {
    let secret = auth_info.plist_get(":secret");
    if secret.is_nil() || secret.is_string() { Ok(secret) } else { editor.funcall(&secret, ()) }
}

/// Return the secret of the first credential that fits SPEC, as for `auth-source-search'.
#[function]
fn auth_source_pick_first_password(editor: &Editor, spec: &[Value]) -> Result<Value> {
    auth_info_password(editor, editor.apply(&editor.symbol("auth-source-search"), spec)?.car())
}

/// Forget what the search for the list SPEC found. Return t if it was remembered.
#[function]
fn auth_source_forget(editor: &Editor, spec: Value) -> Result<bool> {
    let key = editor.print(spec)?;
    CACHE.update(editor, |cache| cache.remove(&key).is_some())
}

/// Forget all the credentials that have been found.
#[command]
fn auth_source_forget_all_cached(editor: &Editor) -> Result<()> {
    CACHE.take(editor).map(drop)
}

/// Look for credentials with pass first.
#[function]
fn auth_source_pass_enable(editor: &Editor) -> Result<()> {
    editor.run("add-to-list", (AUTH_SOURCES.symbol(editor), sym("password-store")))?;
    auth_source_forget_all_cached(editor)
}
