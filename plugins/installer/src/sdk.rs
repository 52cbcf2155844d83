//! The SDK's source, which the editor carries so that a plugin needs no checkout to build.

use std::fs;
use std::path::PathBuf;

use crate::failure::{Explain, Outcome};
use crate::machine::Machine;

include!(concat!(env!("OUT_DIR"), "/sdk.rs"));

const PACKAGES: [(&str, &str); 2] = [("tenon-plugin-api", "plugin-api"), ("tenon-plugin-test", "plugin-api/test")];
pub const VERSION: &str = env!("SDK_VERSION");

/// Puts the source in the cache, and gives the Cargo configuration that selects the `wanted` packages.
pub fn patches(machine: &Machine, wanted: impl Fn(&str) -> bool) -> Outcome<Vec<String>> {
    let folder = unpack(machine).with_remedy(machine.cache.display(), "make it writable, or set XDG_CACHE_HOME")?;
    let patch = |(package, path): (&str, &str)| {
        format!("patch.crates-io.{package}.path = {}", toml::Value::from(&*folder.join(path).to_string_lossy()))
    };
    Ok(PACKAGES.into_iter().filter(|(package, _)| wanted(package)).map(patch).collect())
}

fn unpack(machine: &Machine) -> std::io::Result<PathBuf> {
    let folder = machine.cache.join("sdk").join(HASH);
    // Each file is checked, as a cache may be cleaned in part. A right one keeps its time, or Cargo rebuilds.
    for (name, content) in FILES {
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|found| found == content.as_bytes()) {
            fs::create_dir_all(path.parent().unwrap_or(&folder))?;
            let file = tempfile::NamedTempFile::new_in(&folder)?;
            fs::write(&file, content)?;
            file.persist(path)?;
        }
    }
    Ok(folder)
}
