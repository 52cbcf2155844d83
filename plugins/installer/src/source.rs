//! Where a plugin comes from, and how users and registries spell that.

use std::path::{Path, PathBuf};

use semver::VersionReq;
use serde::{Deserialize, Serialize};
use tenon_download::is_url;

use crate::document;
use crate::failure::{Explain, Outcome, failure};
use crate::manifest::Name;

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Source {
    Folder { path: PathBuf },
    Git { url: String, revision: Option<String> },
    Archive { location: String, sha256: Option<String> },
    Registry { name: Name, requirement: VersionReq },
}

fn is_archive_name(location: &str) -> bool {
    let path = location.split('?').next().unwrap_or_default();
    [".tar.gz", ".tgz"].iter().any(|suffix| path.ends_with(suffix))
}

impl Source {
    /// The source that `text` spells. A relative file name starts at `base`.
    pub fn parse(text: &str, base: &Path) -> Outcome<Source> {
        if let Some(remote) = Source::remote(text) {
            return Ok(remote);
        }
        let (location, fragment) = if base.join(text).exists() { (text, None) } else { split_fragment(text) };
        let file = location.strip_prefix("file://");
        if let Some(path) = base.join(file.unwrap_or(location)).canonicalize().ok().filter(|_| !location.is_empty()) {
            let (location, is_bare) = (path.to_string_lossy().into_owned(), path.join("HEAD").is_file());
            let is_repository = is_bare || fragment.is_some() || file.is_some() && path.join(".git").exists();
            return Ok(match path.is_dir() {
                true if is_repository => Source::Git { url: location, revision: fragment.map(str::to_owned) },
                true => Source::Folder { path },
                false => Source::archive(location, fragment),
            });
        }
        let (name, requirement) = text.split_once('@').unwrap_or((text, "*"));
        let name = Name::try_from(name.to_owned()).map_err(|_| {
            failure!("there is no such file or folder; give a crate's folder, a git URL, an archive or a plugin's name")
        })?;
        let requirement = requirement.parse().with_remedy(requirement, "write a requirement such as 1.2 or =1.2.3")?;
        Ok(Source::Registry { name, requirement })
    }

    /// The source that `text` spells, if that is a URL of something other than a file.
    pub fn remote(text: &str) -> Option<Source> {
        let (location, fragment) = split_fragment(text);
        if is_url(location) && (is_archive_name(location) || fragment.is_some_and(|it| it.starts_with("sha256="))) {
            return Some(Source::archive(location.to_owned(), fragment));
        }
        let is_scp_like = location.split_once(':').is_some_and(|(host, _)| host.contains('@') && !host.contains('/'));
        (location.contains("://") && !location.starts_with("file://") || is_scp_like).then(|| Source::Git {
            url: location.strip_prefix("git+").unwrap_or(location).to_owned(),
            revision: fragment.map(str::to_owned),
        })
    }

    fn archive(location: String, fragment: Option<&str>) -> Source {
        Source::Archive { location, sha256: fragment.map(|it| it.trim_start_matches("sha256=").to_ascii_lowercase()) }
    }
}

fn split_fragment(text: &str) -> (&str, Option<&str>) {
    text.rsplit_once('#').map_or((text, None), |(location, fragment)| (location, Some(fragment)))
}

impl std::fmt::Display for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Source::Folder { path } => path.display().fmt(formatter),
            Source::Git { url, revision: Some(revision) } => write!(formatter, "{url}#{revision}"),
            Source::Git { url: location, .. } | Source::Archive { location, .. } => formatter.write_str(location),
            Source::Registry { .. } => formatter.write_str("registry"),
        }
    }
}

/// The content of a file or a URL.
pub fn read(location: &str, limit: u64) -> Outcome<Vec<u8>> {
    match is_url(location) {
        true => tenon_download::fetch(location, limit).with_remedy(location, "check the URL and the network"),
        false => document::read_bytes(Path::new(location), limit),
    }
}

#[cfg(test)]
mod tests {
    use super::Source;

    #[test]
    fn each_spelling_gives_its_kind_of_source() {
        let base = tempfile::tempdir().unwrap();
        let base = base.path().canonicalize().unwrap();
        std::fs::create_dir(base.join("c#")).unwrap();
        let parse = |text: &str| Source::parse(text, &base);
        let git =
            |url: &str, revision: Option<&str>| Source::Git { url: url.into(), revision: revision.map(Into::into) };
        let archive = Source::Archive { location: "https://a.example/b.tgz".into(), sha256: Some("ab".into()) };
        let tidy =
            Source::Registry { name: "tidy".to_owned().try_into().unwrap(), requirement: "1.2".parse().unwrap() };
        assert_eq!(parse("c#").unwrap(), Source::Folder { path: base.join("c#") });
        assert_eq!(parse("c##v1").unwrap(), git(base.join("c#").to_str().unwrap(), Some("v1")));
        assert_eq!(parse("git+https://a.example/b#v1").unwrap(), git("https://a.example/b", Some("v1")));
        assert_eq!(parse("me@a.example:b").unwrap(), git("me@a.example:b", None));
        assert_eq!(parse("https://a.example/b.tgz#sha256=AB").unwrap(), archive);
        assert_eq!(parse("tidy@1.2").unwrap(), tidy);
        assert!(["", "./missing", "tidy@new"].iter().all(|text| parse(text).is_err()));
    }
}
