//! Make, install, upgrade and remove native plugins.

mod archive;
mod authoring;
mod cargo;
mod dependencies;
mod document;
mod failure;
mod git;
mod job;
mod listing;
mod lock_file;
mod machine;
mod manifest;
mod plan;
mod registry;
mod scaffold;
mod sdk;
mod source;
mod store;
mod trial;

use std::collections::BTreeSet;
use std::path::PathBuf;

use tenon_plugin_api::prelude::*;

use crate::failure::{Explain, Outcome, failure};
use crate::lock_file::LockFile;
use crate::machine::{Machine, Progress};
use crate::manifest::Name;
use crate::plan::Plan;
use crate::source::Source;
use crate::store::{Record, Staged};

/// A symbol, or a string as the command line gives it.
impl FromLisp for Name {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Name> {
        Ok(spelling(editor, &value)?.try_into()?)
    }
}

fn spelling(editor: &Editor, value: &Value) -> Result<String> {
    if value.is_string() { value.to(editor) } else { Ok(value.to::<Symbol>(editor)?.name()) }
}

fn expand(editor: &Editor, path: PathBuf) -> Result<PathBuf> {
    editor.call("expand-file-name", (path,))
}

/// Commits a change, brings this editor in line with it, and says what was done. `title` starts any refusal.
fn commit(
    editor: &Editor,
    title: &str,
    staged: &[Staged],
    edit: impl FnOnce(&mut Record) -> Outcome<()>,
) -> Result<()> {
    let machine = Machine::of(editor)?;
    let (old, new) = machine.store.commit(editor, &machine.bundled, staged, edit)?.about(title)?;
    let installed = staged.iter().map(|plugin| &plugin.entry.manifest);
    let removed = old.plugins.iter().map(|plugin| &plugin.manifest.name).filter(|name| new.find(name).is_none());
    let is_bundled = |name: &Name| machine.bundled.iter().any(|plugin| plugin.name == *name);
    let note = |name: &Name| if is_bundled(name) { " in the place of the bundled one" } else { "" };
    let is_there = |name: &&Name| new.find(name).is_some() || old.find(name).is_none();
    let changes: Vec<(&Name, String)> = (installed
        .map(|plugin| (&plugin.name, format!("Installed {plugin}{}", note(&plugin.name)))))
    .chain(removed.map(|name| (name, format!("Removed {name}"))))
    .chain(new.disabled.difference(&old.disabled).map(|name| (name, format!("Disabled {name}"))))
    .chain(old.disabled.difference(&new.disabled).filter(is_there).map(|name| (name, format!("Enabled {name}"))))
    .collect();
    for name in changes.iter().map(|(name, _)| name.as_str()).collect::<BTreeSet<_>>() {
        editor.run("plugin-refresh", (editor.intern(name),))?;
    }
    let report: Vec<_> = changes.into_iter().map(|(_, change)| change).collect();
    editor.message(if report.is_empty() { "Nothing to change".to_owned() } else { report.join(". ") })
}

/// Install a plugin from SOURCE: a crate's folder, a git URL[#REVISION], an archive, or a registry's NAME[@VERSION].
/// The plugins that it needs are installed too. This runs in the background, except in batch mode.
/// A plugin, and the building of it, run with all your rights.
#[command(interactive = "sInstall plugin (folder, URL, archive or name): ", switch = "--plugin-install", batch)]
fn plugin_install(editor: &Editor, source: Value) -> Result<()> {
    let text = spelling(editor, &source)?;
    let title = format!("Cannot install {text}");
    let source = match source.is_string() {
        true if text.starts_with('~') => Source::parse(&expand(editor, text.into())?.to_string_lossy(), "/".as_ref()),
        true => Source::parse(&text, &expand(editor, PathBuf::new())?),
        false => Name::try_from(text).map(|name| Source::Registry { name, requirement: semver::VersionReq::STAR }),
    };
    let source = source.about(&title)?;
    let stage = move |machine: &Machine, progress: Progress| {
        let mut plan = Plan::new(machine, progress)?;
        plan.stage(plan.fetch(&source)?);
        plan.finish()
    };
    job::run(editor, title.clone(), stage, move |editor, staged| {
        commit(editor, &title, &staged, |record| {
            record.disabled.retain(|name| staged.iter().all(|plugin| plugin.entry.manifest.name != *name));
            Ok(())
        })
    })
}

fn choose(editor: &Editor, label: &str, names: impl FnOnce(Record) -> Vec<Name>) -> Result<Option<String>> {
    let names: Vec<String> = names(Machine::of(editor)?.store.read()?).iter().map(Name::to_string).collect();
    let answer: String = editor.prompt(label).require_match().choose(names)?;
    Ok((!answer.is_empty()).then_some(answer))
}

fn installed_names(record: Record) -> Vec<Name> {
    record.plugins.into_iter().map(|plugin| plugin.manifest.name).collect()
}

fn choose_to_upgrade(editor: &Editor) -> Result<(Option<String>,)> {
    Ok((choose(editor, "Upgrade plugin (empty for all)", installed_names)?,))
}

fn choose_to_remove(editor: &Editor) -> Result<(String,)> {
    Ok((choose(editor, "Remove plugin", installed_names)?.unwrap_or_default(),))
}

fn choose_to_disable(editor: &Editor) -> Result<(String,)> {
    let names: Vec<Name> = editor.call("plugin-list", ())?;
    Ok((choose(editor, "Disable plugin", |_| names)?.unwrap_or_default(),))
}

fn choose_to_enable(editor: &Editor) -> Result<(String,)> {
    Ok((choose(editor, "Enable plugin", |record| record.disabled.into_iter().collect())?.unwrap_or_default(),))
}

/// Install again, from where it came, the plugin NAME or else every plugin.
/// If one of them fails, none is changed. This runs in the background, except in batch mode.
#[command(arguments = choose_to_upgrade, switch = "--plugin-upgrade", batch)]
fn plugin_upgrade(editor: &Editor, name: Option<Name>) -> Result<()> {
    const TITLE: &str = "Cannot upgrade";
    let stage = move |machine: &Machine, progress: Progress| {
        let mut plan = Plan::new(machine, progress)?;
        name.iter().try_for_each(|name| plan.record.get(name).map(drop).about(name))?;
        plan.upgrade(&name.map_or_else(|| installed_names(plan.record.clone()), |name| vec![name]))?;
        plan.finish()
    };
    job::run(editor, TITLE.to_owned(), stage, |editor, staged| commit(editor, TITLE, &staged, |_| Ok(())))
}

fn is_bundled(editor: &Editor, name: &Name) -> Result<bool> {
    Ok(Machine::of(editor)?.bundled.iter().any(|plugin| plugin.name == *name))
}

/// Unload the installed plugin NAME and delete it.
/// A bundled plugin that it replaced comes back.
#[command(arguments = choose_to_remove, switch = "--plugin-remove", batch)]
fn plugin_remove(editor: &Editor, name: Name) -> Result<()> {
    let is_bundled = is_bundled(editor, &name)?;
    commit(editor, &format!("Cannot remove {name}"), &[], |record| {
        if is_bundled && record.find(&name).is_none() {
            return Err(failure!("it is bundled with the editor; use tenon --plugin-disable {name}"));
        }
        record.get(&name)?;
        record.plugins.retain(|plugin| plugin.manifest.name != name);
        record.disabled.remove(&name);
        Ok(())
    })
}

/// Stop using the plugin NAME, installed or bundled, now and in later sessions.
/// Under -Q no plugin is disabled, so tenon -Q --plugin-enable installer brings back even these commands.
#[command(arguments = choose_to_disable, switch = "--plugin-disable", batch)]
fn plugin_disable(editor: &Editor, name: Name) -> Result<()> {
    let is_bundled = is_bundled(editor, &name)?;
    commit(editor, &format!("Cannot disable {name}"), &[], |record| {
        if !is_bundled {
            record.get(&name)?;
        }
        record.disabled.insert(name);
        Ok(())
    })
}

/// Use the disabled plugin NAME again.
#[command(arguments = choose_to_enable, switch = "--plugin-enable", batch)]
fn plugin_enable(editor: &Editor, name: Name) -> Result<()> {
    let is_bundled = is_bundled(editor, &name)?;
    commit(editor, &format!("Cannot enable {name}"), &[], |record| {
        if record.disabled.remove(&name) || is_bundled { Ok(()) } else { record.get(&name).map(drop) }
    })
}

fn lock_file_name(editor: &Editor, file: Option<PathBuf>) -> Result<PathBuf> {
    file.map_or_else(|| Ok(Machine::of(editor)?.configuration.join("plugins.lock")), |file| expand(editor, file))
}

/// Write the exact set of plugins to the lock FILE, by default ~/.config/tenon/plugins.lock.
#[command(switch = "--plugin-lock", batch)]
fn plugin_lock(editor: &Editor, file: Option<PathBuf>) -> Result<()> {
    let path = lock_file_name(editor, file)?;
    document::write(&path, document::render(&LockFile::of(&Machine::of(editor)?.store.read()?))?)?;
    editor.message(format!("Wrote {}", path.display()))
}

/// Install exactly the plugins of the lock FILE, and remove any others.
/// FILE is by default the one that `plugin-lock' writes. This runs in the background, except in batch mode.
#[command(switch = "--plugin-restore", batch)]
fn plugin_restore(editor: &Editor, file: Option<PathBuf>) -> Result<()> {
    const TITLE: &str = "Cannot restore the plugins";
    let path = lock_file_name(editor, file)?;
    let stage = move |machine: &Machine, progress: Progress| {
        let lock: LockFile = document::parse(&document::read_bytes(&path, document::LIMIT)?, &path.to_string_lossy())?;
        Ok((lock.stage(machine, progress)?, lock))
    };
    job::run(editor, TITLE.to_owned(), stage, |editor, (staged, lock)| {
        commit(editor, TITLE, &staged, |record| {
            lock.prune(record);
            Ok(())
        })
    })
}
