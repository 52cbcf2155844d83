//! Find and save passwords in netrc, JSON and GnuPG files, pass and the Secret Service.

mod backend;
mod cache;
mod create;
mod files;
mod gpg;
mod netrc;
mod pass;
mod program;
mod query;
mod secret_service;
mod visit;

use tenon_plugin_api::prelude::*;

use crate::backend::Backend;
use crate::query::Query;

/// Where user names and passwords are kept.
#[group(parent = "external")]
static AUTH_SOURCE: Group = Group::new();

/// The places to look for passwords, in order.
/// Each is the name of a netrc or JSON file, which is encrypted if that ends in .gpg; `password-store'; `default' or
/// "secrets:COLLECTION" for the Secret Service; or (:source PLACE :host HOST :user USER :port PORT) for a place that
/// serves only some searches.
#[option(
    group = "auth-source",
    risky,
    custom_type = "(repeat (choice file (const password-store) (const :tag \"Secret Service\" default) plist))"
)]
static AUTH_SOURCES: Variable<Value> = Variable::new(r#"(list "~/.authinfo" "~/.authinfo.gpg" "~/.netrc")"#);

/// Non-nil logs each search, without its secrets. A function is called in the place of `message'.
#[option(group = "auth-source", custom_type = "(choice boolean (const trivia) function)")]
static AUTH_SOURCE_DEBUG: Variable<Value> = Variable::new("nil");

/// Log ARGS, which are as for `message', if `auth-source-debug' asks for that.
#[function]
fn auth_source_do_debug(editor: &Editor, args: &[Value]) -> Result<()> {
    match AUTH_SOURCE_DEBUG.get(editor)? {
        off if off.is_nil() => Ok(()),
        own if editor.call("functionp", (&own,))? => editor.apply(&own, args).map(drop),
        _ => editor.apply(&editor.symbol("message"), args).map(drop),
    }
}

fn search(editor: &Editor, query: &Query) -> Result<Vec<Value>> {
    let mut backends = Vec::new();
    for source in AUTH_SOURCES.get(editor)?.iter() {
        let backend: Backend = editor.call("auth-source-backend-parse", (source,))?;
        backends.extend(backend.serves(editor, query)?.then_some(backend));
    }
    let (mut found, existing) = (Vec::new(), query.with(editor, ":create", ()));
    for backend in &backends {
        found.extend(backend.search(editor, &existing)?);
        if found.len() >= query.limit() {
            break;
        }
    }
    for backend in backends.iter().filter(|_| query.get(":create").is_true()) {
        if found.is_empty() {
            found = backend.search(editor, query)?;
        }
    }
    found.truncate(query.limit());
    let note = "auth-source-search: found %d results for host %S in %d sources";
    editor.run("auth-source-do-debug", (note, found.len(), query.get(":host"), backends.len()))?;
    Ok(found)
}

/// Return the entries of `auth-sources' that match the property list SPEC, each as a property list.
/// An entry's :secret may be a function that gives the password; see `auth-info-password'.
///
/// :host, :user and :port are each a value, a list of values of which one must match, or t for any.
/// :type limits the search to sources of those kinds: `netrc', `json', `secrets' or `password-store'.
/// :max is the most entries to return, 1 by default. With 0 the result is only whether there is one.
/// :require lists the keywords that an entry must have.
/// :create non-nil asks for a new entry if there is none; a list names further keys for it. Once the entry has proved
/// right, call its :save-function. See `auth-source-creation-defaults' and `auth-source-creation-prompts'.
/// :delete non-nil deletes what is found, from the sources that allow it.
#[function]
fn auth_source_search(editor: &Editor, spec: &[Value]) -> Result<Value> {
    let (query, key) = (Query::new(editor, spec), spec.into_lisp(editor));
    let found = if query.get(":delete").is_true() {
        let deleted = search(editor, &query)?;
        cache::auth_source_forget_all_cached(editor)?;
        deleted.into_lisp(editor)
    } else {
        cache::through(editor, key, || Ok(search(editor, &query)?.into_lisp(editor)))?
    };
    Ok(if query.get(":max").as_integer() == Some(0) { found.is_true().into_lisp(editor) } else { found })
}

fn search_with(editor: &Editor, query: &Query) -> Result<Value> {
    editor.call("apply", (sym("auth-source-search"), query.plist()))
}

/// Delete the entries that match SPEC from the sources that allow it, and return all that match.
#[function]
fn auth_source_delete(editor: &Editor, spec: &[Value]) -> Result<Value> {
    search_with(editor, &Query::new(editor, spec).with(editor, ":delete", true))
}

/// Return the password of AUTH-INFO, an entry that `auth-source-search' gave.
#[function]
fn auth_info_password(editor: &Editor, auth_info: Value) -> Result<Value> {
    let mut secret = auth_info.plist_get(":secret");
    while editor.call("functionp", (&secret,))? {
        editor.checkpoint()?;
        secret = editor.funcall(&secret, ())?;
    }
    Ok(secret)
}

/// Return the password of the first entry that matches SPEC, which is as for `auth-source-search'.
#[function]
fn auth_source_pick_first_password(editor: &Editor, spec: &[Value]) -> Result<Value> {
    auth_info_password(editor, search_with(editor, &Query::new(editor, spec).with(editor, ":max", 1))?.car())
}

/// Return (USER PASSWORD ENTRY) for the first entry for HOST, and for USER if that is given.
#[function]
fn auth_source_user_and_password(editor: &Editor, host: Value, user: Option<Value>) -> Result<Value> {
    let required = editor.list((sym(":user"), sym(":secret")));
    let query = Query::new(editor, &[]).with(editor, ":require", required).with(editor, ":user", user);
    let entry = search_with(editor, &query.with(editor, ":host", host))?.car();
    Ok(editor.list((entry.plist_get(":user"), auth_info_password(editor, entry.clone())?, entry)))
}
