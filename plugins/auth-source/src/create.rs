//! Asking for a new entry, and whether to save it.

use std::cell::Cell;

use tenon_plugin_api::prelude::*;

use crate::query::{self, Query, text};

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Saving {
    Ask,
    #[symbol = "t"]
    Always,
    #[symbol = "nil"]
    Never,
}

/// Whether a new password is saved: t for always, nil for never, or `ask'.
#[option(group = "auth-source")]
static AUTH_SOURCE_SAVE_BEHAVIOR: Variable<Saving> = Variable::new(Saving::Ask);

/// An alist of the defaults for a new entry, by symbols such as `user'. Bind it around `auth-source-search'.
#[variable]
static AUTH_SOURCE_CREATION_DEFAULTS: Variable<Value> = Variable::new("nil");

/// An alist of the prompts for a new entry, by symbols such as `secret'. Bind it around `auth-source-search'.
/// In a prompt, %u, %h and %p stand for the user, host and port.
#[variable]
static AUTH_SOURCE_CREATION_PROMPTS: Variable<Value> = Variable::new("nil");

/// The names and values of a new entry.
pub type Fields = Vec<(String, String)>;

fn fill_in(template: &str, known: &Fields) -> String {
    let fill = |prompt: String, (code, name): (&str, &str)| {
        let value = known.iter().find(|(key, _)| key == name).map(|(_, value)| value.clone());
        prompt.replace(code, &value.unwrap_or_else(|| format!("[any {name}]")))
    };
    let label = template.trim_end().trim_end_matches(':').to_owned();
    [("%u", "user"), ("%h", "host"), ("%p", "port")].into_iter().fold(label, fill)
}

/// The value for the field `name`, which the search did not give.
fn ask_for(editor: &Editor, name: &str, known: &Fields) -> Result<Value> {
    let lookup = |alist: &Variable<Value>| -> Result<Option<Value>> {
        Ok(alist.get(editor)?.assq(&editor.intern(name)).map(|entry| entry.cdr()))
    };
    let (default, template) = (lookup(&AUTH_SOURCE_CREATION_DEFAULTS)?, lookup(&AUTH_SOURCE_CREATION_PROMPTS)?);
    let label = |usual: &str| -> Result<String> {
        Ok(fill_in(&template.as_ref().map_or(Ok(usual.to_owned()), |own| own.to(editor))?, known))
    };
    match name {
        "secret" => editor.call("read-passwd", (label("%p password for %u@%h")? + ": ",)),
        "user" => {
            let default = default.map_or_else(|| editor.call("user-login-name", ()), Ok)?;
            editor.prompt(label("%p user name for %h")?).default(default).read()
        }
        _ if template.is_some() => editor.prompt(label(name)?).default(default).read(),
        _ => Ok(default.unwrap_or_default()),
    }
}

/// Asks for what `query` leaves open. The entry's `:save-function` calls `save`, if the user wants it in `place`.
pub fn entry(
    editor: &Editor,
    query: &Query,
    place: String,
    save: impl Fn(&Editor, &Fields) -> Result<()> + 'static,
) -> Result<Value> {
    let mut names = ["host", "user", "port", "secret"].map(str::to_owned).to_vec();
    for extra in query.names(editor, ":create")? {
        names.extend((!extra.starts_with(':') && !names.contains(&extra)).then_some(extra));
    }
    let given = |name: &String| query.choices(&format!(":{name}")).into_iter().next();
    let mut known = Fields::new();
    for (name, value) in names.iter().filter_map(|name| Some((name, given(name)?))) {
        known.push((name.clone(), text(editor, &value)?));
    }
    let (mut fields, mut values) = (Fields::new(), Vec::new());
    for name in names {
        let value = given(&name).map_or_else(|| ask_for(editor, &name, &known), Ok)?;
        let field = (name.clone(), text(editor, &value)?);
        if value.is_true() && !field.1.is_empty() {
            known.push(field.clone());
            fields.push(field);
            values.push((name, value));
        }
    }
    let is_settled = Cell::new(false);
    let saver = editor.closure(move |editor, _| {
        if !is_settled.get() && is_wanted(editor, &place)? {
            save(editor, &fields)?;
            crate::cache::auth_source_forget_all_cached(editor)?;
            editor.message(format!("Saved new authentication information to {}", place.trim_start_matches("file ")))?;
        }
        is_settled.set(true);
        Ok(())
    });
    values.push(("save-function".to_owned(), saver));
    Ok(query::entry(editor, values))
}

fn is_wanted(editor: &Editor, place: &str) -> Result<bool> {
    let saving = AUTH_SOURCE_SAVE_BEHAVIOR.get(editor)?;
    if saving != Saving::Ask {
        return Ok(saving == Saving::Always);
    }
    let answer = editor.ask_for_char(format!("Save auth info to {place}? (y, n, or N for never) "), "ynN")?;
    if answer == 'N' {
        let can_save = editor.call("custom-file", (true,))?;
        let setter = if can_save { "customize-save-variable" } else { "customize-set-variable" };
        editor.run(setter, (AUTH_SOURCE_SAVE_BEHAVIOR.symbol(editor), Saving::Never))?;
    }
    Ok(answer == 'y')
}
