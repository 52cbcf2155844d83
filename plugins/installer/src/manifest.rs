//! What a plugin says about itself.

use std::collections::BTreeMap;

use semver::{Version, VersionReq};
use serde::{Deserialize, Serialize};

use crate::document::Format;
use crate::failure::{Failure, failure};

pub const FILE: &str = "plugin.toml";
const LONGEST_NAME: usize = 64;

/// A plugin's name, which is safe as a file's name, a symbol and a word of a command line.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(String);

impl TryFrom<String> for Name {
    type Error = Failure;

    fn try_from(name: String) -> Result<Name, Failure> {
        let is_word = |word: &str| !word.is_empty() && word.bytes().all(|b| matches!(b, b'a'..=b'z' | b'0'..=b'9'));
        if name.len() <= LONGEST_NAME && name.starts_with(char::is_alphabetic) && name.split('-').all(is_word) {
            return Ok(Name(name));
        }
        let rule = "lower-case letters, digits and single dashes, with a letter first";
        Err(failure!("{name:?} cannot name a plugin; use up to {LONGEST_NAME} {rule}"))
    }
}

impl Name {
    /// The name that goes with a crate or a folder.
    pub fn after(other: &str) -> Result<Name, Failure> {
        other.to_ascii_lowercase().replace(['_', ' ', '.'], "-").try_into()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(&self.0)
    }
}

pub type Dependencies = BTreeMap<Name, VersionReq>;

/// A crate's `plugin.toml`. What it leaves out comes from `Cargo.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CrateManifest {
    #[serde(rename = "format")]
    _format: Format,
    pub name: Option<Name>,
    pub version: Option<Version>,
    pub summary: Option<String>,
    pub features: Vec<String>,
    pub dependencies: Dependencies,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub name: Name,
    pub version: Version,
    #[serde(default)]
    pub summary: String,
    /// Those that `require` finds in it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub features: Vec<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub dependencies: Dependencies,
}

impl std::fmt::Display for Manifest {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{} {}", self.name, self.version)
    }
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn a_name_cannot_be_a_path_or_an_option() {
        assert_eq!(Name::after("My_Mode2").unwrap().as_str(), "my-mode2");
        for bad in ["", "../a", "a/b", "-a", "a-", "a--b", "1a", "é", &"a".repeat(65)] {
            assert!(Name::try_from(bad.to_owned()).is_err(), "{bad}");
        }
    }
}
