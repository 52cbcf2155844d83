//! Profiles of settings for the buffers of a connection to another machine.

use tenon_plugin_api::prelude::*;

use crate::{Setting, merge};

include_lisp!("connection.el");

/// Nil means that connection-local variables are not applied.
#[variable]
static ENABLE_CONNECTION_LOCAL_VARIABLES: Variable<bool> = Variable::new(true);

/// An alist of profiles, each with its settings.
#[option(group = "files", risky)]
static CONNECTION_LOCAL_PROFILE_ALIST: Variable<Vec<(Value, Vec<Setting>)>> = Variable::new(&[]);

/// An alist of criteria, each with the profiles for the connections that meet them.
#[option(group = "files", risky)]
static CONNECTION_LOCAL_CRITERIA_ALIST: Variable<Vec<(Value, Vec<Value>)>> = Variable::new(&[]);

/// The settings that the buffer has from its connection.
#[variable(local, risky)]
static CONNECTION_LOCAL_VARIABLES_ALIST: Variable<Vec<Setting>> = Variable::new(&[]);

/// The application in the criteria for `default-directory'.
#[variable]
static CONNECTION_LOCAL_DEFAULT_APPLICATION: Variable<Symbol> = Variable::new("tramp");

/// Give PROFILE the settings VARIABLES, an alist.
#[function]
fn connection_local_set_profile_variables(editor: &Editor, profile: Value, variables: Vec<Setting>) -> Result<()> {
    let mut all = CONNECTION_LOCAL_PROFILE_ALIST.get(editor)?;
    all.retain(|(name, _)| *name != profile);
    all.insert(0, (profile, variables));
    CONNECTION_LOCAL_PROFILE_ALIST.set(editor, all)
}

/// Return the settings of PROFILE.
#[function]
fn connection_local_get_profile_variables(editor: &Editor, profile: Value) -> Result<Option<Vec<Setting>>> {
    Ok(CONNECTION_LOCAL_PROFILE_ALIST.get(editor)?.into_iter().find(|it| it.0 == profile).map(|it| it.1))
}

/// Add the settings VARIABLES to those of PROFILE.
#[function]
fn connection_local_update_profile_variables(editor: &Editor, profile: Value, variables: Vec<Setting>) -> Result<()> {
    let mut settings = connection_local_get_profile_variables(editor, profile.clone())?.unwrap_or_default();
    variables.into_iter().for_each(|setting| merge(&mut settings, setting));
    connection_local_set_profile_variables(editor, profile, settings)
}

/// Use PROFILES for the connections that meet CRITERIA, a plist of :application, :protocol, :user and :machine.
#[function]
fn connection_local_set_profiles(editor: &Editor, criteria: Value, profiles: &[Value]) -> Result<()> {
    for profile in profiles {
        if connection_local_get_profile_variables(editor, profile.clone())?.is_none() {
            return Err(Error::new(format!("No such connection profile ‘{}’", editor.print(profile)?)));
        }
    }
    let mut all = CONNECTION_LOCAL_CRITERIA_ALIST.get(editor)?;
    match all.iter_mut().find(|it| editor.equal(&it.0, &criteria).unwrap_or(false)) {
        Some((_, known)) => *known = editor.call("delete-dups", ([known, profiles].concat(),))?,
        None => all.insert(0, (criteria, profiles.to_vec())),
    }
    CONNECTION_LOCAL_CRITERIA_ALIST.set(editor, all)
}

/// Return the profiles for the connection that CRITERIA describes.
#[function]
fn connection_local_get_profiles(editor: &Editor, criteria: Value) -> Result<Vec<Value>> {
    let mut profiles = Vec::new();
    for (wanted, own) in CONNECTION_LOCAL_CRITERIA_ALIST.get(editor)? {
        let meets = |key| {
            Ok::<_, Error>(
                wanted.plist_get(key).is_nil() || editor.equal(&wanted.plist_get(key), &criteria.plist_get(key))?,
            )
        };
        if meets(":application")? && meets(":protocol")? && meets(":user")? && meets(":machine")? {
            profiles.extend(own);
        }
    }
    editor.call("delete-dups", (profiles,))
}

fn settings(editor: &Editor, criteria: Value) -> Result<Vec<Setting>> {
    let mut settings = Vec::new();
    if ENABLE_CONNECTION_LOCAL_VARIABLES.get(editor)? {
        for profile in connection_local_get_profiles(editor, criteria)?.into_iter().rev() {
            connection_local_get_profile_variables(editor, profile)?
                .into_iter()
                .flatten()
                .for_each(|it| merge(&mut settings, it));
        }
    }
    Ok(settings)
}

/// Apply to the current buffer the settings for the connection that CRITERIA describes.
#[function]
fn hack_connection_local_variables_apply(editor: &Editor, criteria: Value) -> Result<()> {
    CONNECTION_LOCAL_VARIABLES_ALIST.set(editor, settings(editor, criteria)?)?;
    CONNECTION_LOCAL_VARIABLES_ALIST
        .get(editor)?
        .into_iter()
        .try_for_each(|it| editor.run("hack-one-local-variable", it))
}

/// Return the criteria for `default-directory' and APPLICATION, or nil if that directory is local.
#[function]
fn connection_local_criteria_for_default_directory(
    editor: &Editor,
    application: Option<Symbol>,
) -> Result<Option<Value>> {
    let directory = editor.default_directory()?;
    let part = |name| editor.call::<Value>("file-remote-p", (&directory, sym(name)));
    let application = application.map_or_else(|| CONNECTION_LOCAL_DEFAULT_APPLICATION.get(editor), Ok)?;
    let (protocol, user, machine) = (part("method")?, part("user")?, part("host")?);
    let criteria =
        (sym(":application"), application, sym(":protocol"), protocol, sym(":user"), user, sym(":machine"), machine);
    Ok(directory.is_remote(editor)?.then(|| editor.list(criteria)))
}

/// Return the settings for `default-directory' and APPLICATION.
#[function(name = "connection-local--settings")]
fn settings_here(editor: &Editor, application: Option<Symbol>) -> Result<Vec<Setting>> {
    connection_local_criteria_for_default_directory(editor, application)?
        .map_or(Ok(Vec::new()), |it| settings(editor, it))
}

/// Call BODY-FUN with the variables for the connection of `default-directory' bound.
#[function]
fn with_connection_local_variables_1(editor: &Editor, body_fun: Function) -> Result<Value> {
    editor.with_symbols_bound(&settings_here(editor, None)?, || body_fun.call(editor, ()))
}
