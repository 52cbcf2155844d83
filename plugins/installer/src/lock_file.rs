//! The lock file, from which another machine gets the same plugins.

use std::collections::BTreeSet;

use semver::Version;
use serde::{Deserialize, Serialize};

use crate::document::Format;
use crate::failure::{Explain, Outcome};
use crate::machine::{Machine, Progress};
use crate::manifest::Name;
use crate::plan::Plan;
use crate::source::Source;
use crate::store::{Installed, Record, Staged};

/// Unknown keys are refused, or any TOML file would pass for the lock file of an empty set.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LockFile {
    format: Format,
    #[serde(default)]
    disabled: BTreeSet<Name>,
    #[serde(default, rename = "plugin")]
    plugins: Vec<Locked>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Locked {
    name: Name,
    version: Version,
    source: Source,
    pinned: Source,
}

impl Locked {
    fn of(Installed { manifest, source, pinned, .. }: &Installed) -> Locked {
        let (name, version) = (manifest.name.clone(), manifest.version.clone());
        Locked { name, version, source: source.clone(), pinned: pinned.clone() }
    }
}

impl LockFile {
    pub fn of(record: &Record) -> LockFile {
        let plugins = record.plugins.iter().map(Locked::of).collect();
        LockFile { format: Format::default(), disabled: record.disabled.clone(), plugins }
    }

    /// Gets the plugins that are not yet installed as they are locked.
    pub fn stage(&self, machine: &Machine, progress: Progress) -> Outcome<Vec<Staged>> {
        let mut plan = Plan::new(machine, progress)?;
        self.prune(&mut plan.record);
        for locked @ Locked { name, version, source, pinned } in &self.plugins {
            let is_there = |it: &Installed| Locked::of(it) == *locked && machine.store.library(it).is_some();
            if !plan.record.find(name).is_some_and(is_there) {
                plan.stage(plan.fetch_exactly(name, version, pinned, source.clone()).about(name)?);
            }
        }
        plan.try_all()
    }

    /// Takes out the plugins that are not locked, and disables the same ones.
    pub fn prune(&self, record: &mut Record) {
        record.plugins.retain(|plugin| self.plugins.iter().any(|locked| locked.name == plugin.manifest.name));
        record.disabled.clone_from(&self.disabled);
    }
}
