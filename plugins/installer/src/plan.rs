//! Working out a change: fetching, building and trying plugins and what they need. Nothing is installed here.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use semver::{Version, VersionReq};

use crate::cargo::{self, Purpose};
use crate::dependencies::Set;
use crate::failure::{Explain, Outcome, failure};
use crate::machine::{Machine, Progress};
use crate::manifest::{Manifest, Name};
use crate::registry::{self, Release};
use crate::source::{self, Source};
use crate::store::{Installed, Record, Staged};
use crate::{archive, git, trial};

pub struct Plan<'a> {
    machine: &'a Machine,
    progress: Progress<'a>,
    /// The record as it would be with the staged plugins.
    pub record: Record,
    staged: Vec<Staged>,
    releases: OnceCell<Vec<Release>>,
}

impl<'a> Plan<'a> {
    pub fn new(machine: &'a Machine, progress: Progress<'a>) -> Outcome<Plan<'a>> {
        Ok(Plan { machine, progress, record: machine.store.read()?, staged: Vec::new(), releases: OnceCell::new() })
    }

    pub fn stage(&mut self, plugin: Staged) {
        self.record.insert(plugin.entry.clone());
        self.staged.retain(|other| other.entry.manifest.name != plugin.entry.manifest.name);
        self.staged.push(plugin);
    }

    /// Gets the plugin at `source`. It has no declarations until it has been tried.
    pub fn fetch(&self, source: &Source) -> Outcome<Staged> {
        let build = |folder| {
            cargo::build(self.machine, folder, Purpose::Use, self.progress).map(|built| (built.manifest, built.library))
        };
        let scratch = self.machine.scratch()?;
        let ((manifest, library), pinned) = match source {
            Source::Folder { path } => (build(path.as_path())?, source.clone()),
            Source::Git { url, revision } => {
                let commit = git::check_out(self.machine, url, revision.as_deref(), scratch.path(), self.progress)?;
                (build(scratch.path())?, Source::Git { url: url.clone(), revision: Some(commit) })
            }
            Source::Archive { location, sha256 } => {
                (self.progress)(&format!("Reading {location}"));
                let bytes = source::read(location, archive::LIMIT)?;
                let found = archive::sha256(&bytes);
                if let Some(wanted) = sha256.as_ref().filter(|wanted| !wanted.eq_ignore_ascii_case(&found)) {
                    return Err(failure!("{location} has the checksum {found}, not {wanted}; ask its publisher why"));
                }
                let pinned = Source::Archive { location: location.clone(), sha256: Some(found) };
                (archive::unpack(&bytes, &self.machine.abi)?, pinned)
            }
            Source::Registry { name, requirement } => {
                return self.fetch_release(self.choose(name, requirement)?, source.clone());
            }
        };
        let (sha256, size) = (archive::sha256(&library), library.len() as u64);
        let entry = Installed { manifest, sha256, size, source: source.clone(), pinned };
        Ok(Staged { entry, library, declarations: Vec::new() })
    }

    /// Gets `pinned`, which must be this version of this plugin, and records it as having come from `source`.
    pub fn fetch_exactly(&self, name: &Name, version: &Version, pinned: &Source, source: Source) -> Outcome<Staged> {
        let mut plugin = self.fetch(pinned)?;
        let found = &plugin.entry.manifest;
        if found.name != *name || found.version != *version {
            return Err(failure!("{pinned} holds {found}, not {name} {version}; correct the file that names it"));
        }
        plugin.entry.source = source;
        Ok(plugin)
    }

    fn fetch_release(&self, release: &Release, source: Source) -> Outcome<Staged> {
        self.fetch_exactly(&release.name, &release.version, &release.source()?, source)
    }

    /// The best release of `name` that meets `requirement` and suits all the plugins that need it.
    fn choose(&self, name: &Name, requirement: &VersionReq) -> Outcome<&Release> {
        let dependents = self.record.enabled(&self.machine.bundled).dependents(name);
        let needs: String =
            dependents.iter().map(|(plugin, wanted)| format!("{plugin} needs {name} {wanted}, ")).collect();
        let needs = if needs.is_empty() { needs } else { needs + "and " };
        let registries = self.machine.settings()?.registries;
        if registries.is_empty() {
            let remedy =
                format!("install {name} by its path or URL, or add one to {}", self.machine.settings_file().display());
            return Err(failure!("{needs}no registry is configured to look for {name} in; {remedy}"));
        }
        let fresh = if self.releases.get().is_none() { registry::releases(&registries)? } else { Vec::new() };
        let releases = self.releases.get_or_init(|| fresh);
        let requirements: Vec<_> = dependents.iter().map(|(_, wanted)| *wanted).chain([requirement]).collect();
        registry::best(releases, name, &requirements).ok_or_else(|| {
            let versions: Vec<_> =
                releases.iter().filter(|it| it.name == *name).map(|it| it.version.to_string()).collect();
            match versions.join(", ") {
                none if none.is_empty() => failure!("{needs}no registry has {name} for this machine; check the name"),
                all => {
                    failure!("{needs}no version of {name} fits among {all}; ask for another, or remove what needs it")
                }
            }
        })
    }

    /// Stages whatever the sources of `names` now hold, where that is not what is installed.
    pub fn upgrade(&mut self, names: &[Name]) -> Outcome<()> {
        // Dependents go first, since their new versions may allow newer dependencies.
        let all = self.record.plugins.iter().map(|plugin| &plugin.manifest).collect::<Set>();
        let order: Vec<Name> = all.in_order(names)?.iter().rev().map(|plugin| plugin.name.clone()).collect();
        for name in order.iter().filter(|name| names.contains(name)) {
            let old = self.record.get(name)?.clone();
            if let Some(new) = self.successor(&old).about(name)? {
                self.stage(new);
            }
        }
        Ok(())
    }

    fn successor(&self, old: &Installed) -> Outcome<Option<Staged>> {
        let is_whole = self.machine.store.library(old).is_some();
        let new = match &old.source {
            Source::Registry { name, requirement } => match self.choose(name, requirement)? {
                release if is_whole && release.version <= old.manifest.version => return Ok(None),
                release => self.fetch_release(release, old.source.clone())?,
            },
            source => self.fetch(source)?,
        };
        if new.entry.manifest.name != old.manifest.name {
            return Err(failure!("{} now holds {}; install that, and remove this", old.source, new.entry.manifest));
        }
        // One commit can give different bytes in different folders.
        let is_same = new.entry == *old || matches!(old.pinned, Source::Git { .. }) && new.entry.pinned == old.pinned;
        Ok((!is_whole || !is_same).then_some(new))
    }

    /// Stages what the staged plugins need, and tries them all.
    pub fn finish(mut self) -> Outcome<Vec<Staged>> {
        let mut tried = BTreeSet::new();
        while let Some(name) = self.first_unmet() {
            let release = self.choose(&name, &VersionReq::STAR)?;
            if !tried.insert((name.clone(), release.version.clone())) {
                return Err(failure!("the requirements on {name} do not settle; install a version of it by hand"));
            }
            let source = Source::Registry { name: name.clone(), requirement: VersionReq::STAR };
            self.stage(self.fetch_release(release, source).about(&name)?);
        }
        self.try_all()
    }

    pub fn try_all(self) -> Outcome<Vec<Staged>> {
        let try_it = |plugin: &Staged| self.try_out(&plugin.entry.manifest, &plugin.library);
        let declarations = self.staged.iter().map(try_it).collect::<Outcome<Vec<_>>>()?;
        Ok(self.staged.into_iter().zip(declarations).map(|(it, declarations)| Staged { declarations, ..it }).collect())
    }

    /// A dependency to fetch. One that is disabled, or that the user has just named, is left for the commit to refuse.
    fn first_unmet(&self) -> Option<Name> {
        let set = self.record.enabled(&self.machine.bundled);
        let is_settled = |name: &Name| {
            let is_named =
                |it: &Staged| it.entry.manifest.name == *name && !matches!(it.entry.source, Source::Registry { .. });
            self.record.disabled.contains(name) || self.staged.iter().any(is_named)
        };
        let mut unmet = self.staged.iter().flat_map(|plugin| set.unmet(&plugin.entry.manifest));
        unmet.find(|(name, _)| !is_settled(name)).map(|(name, _)| name.clone())
    }

    /// Loads `library` in a child editor, after the plugins that it needs, and gives its declarations.
    pub fn try_out(&self, manifest: &Manifest, library: &[u8]) -> Outcome<Vec<u8>> {
        let all = self.record.plugins.iter().map(|plugin| &plugin.manifest).chain([manifest]);
        let order = all.collect::<Set>().in_order([&manifest.name])?;
        let library_of = |name: &Name| match self.staged.iter().find(|plugin| plugin.entry.manifest.name == *name) {
            _ if *name == manifest.name => Some(library.to_vec()),
            Some(staged) => Some(staged.library.clone()),
            None => self.machine.store.library(self.record.find(name)?),
        };
        let libraries: Vec<_> = order.iter().filter_map(|it| Some((&it.name, library_of(&it.name)?))).collect();
        (self.progress)(&format!("Trying {manifest}"));
        trial::run(self.machine, &libraries).about(manifest)
    }
}
