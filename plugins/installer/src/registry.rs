//! Registries: indexes of releases, which let a plugin be installed by its name.

use std::path::Path;

use semver::{Version, VersionReq};
use serde::Deserialize;
use tenon_download::is_url;

use crate::failure::{Explain, Outcome, failure};
use crate::manifest::Name;
use crate::source::{self, Source};
use crate::{archive, document};

#[derive(Deserialize)]
struct Index {
    #[serde(default)]
    plugin: Vec<Release>,
}

#[derive(Clone, Deserialize)]
pub struct Release {
    pub name: Name,
    pub version: Version,
    #[serde(default)]
    pub summary: String,
    source: String,
    /// Of an archive.
    sha256: Option<String>,
    target: Option<String>,
    /// Where the index that lists it is.
    #[serde(skip)]
    pub index: String,
}

/// The releases that suit this machine. The first registry that lists a name is the only one that counts for it.
pub fn releases(registries: &[String]) -> Outcome<Vec<Release>> {
    let mut all: Vec<Release> = Vec::new();
    for registry in registries {
        let index = match registry.ends_with(".toml") {
            true => registry.clone(),
            false => format!("{}/index.toml", registry.trim_end_matches('/')),
        };
        let Index { plugin: mut listed } = document::parse(&source::read(&index, document::LIMIT)?, &index)?;
        listed.retain(|release| release.target.as_ref().is_none_or(|target| target == archive::TARGET));
        listed.retain(|release| all.iter().all(|earlier| earlier.name != release.name));
        all.extend(listed.into_iter().map(|release| Release { index: index.clone(), ..release }));
    }
    Ok(all)
}

/// The newest release of `name` that meets all the `requirements`; of equal ones, a prebuilt one.
pub fn best<'a>(releases: &'a [Release], name: &Name, requirements: &[&VersionReq]) -> Option<&'a Release> {
    let fits = |release: &&Release| release.name == *name && requirements.iter().all(|it| it.matches(&release.version));
    releases.iter().filter(fits).max_by_key(|release| (&release.version, release.target.is_some()))
}

impl Release {
    pub fn source(&self) -> Outcome<Source> {
        let base = self.index.rsplit_once('/').map_or("", |(base, _)| base);
        let source = match is_url(base) {
            true => Source::remote(&self.source).or_else(|| Source::remote(&format!("{base}/{}", self.source))),
            false => Some(Source::parse(&self.source, Path::new(base)).about(&self.source)?),
        };
        match source {
            Some(Source::Archive { location, sha256 }) => {
                Ok(Source::Archive { location, sha256: self.sha256.clone().or(sha256) })
            }
            Some(Source::Registry { .. }) | None => {
                Err(failure!("{} gives {} a source that is not there; tell its keeper", self.index, self.name))
            }
            Some(source) => Ok(source),
        }
    }
}
