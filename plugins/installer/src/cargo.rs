//! Building a plugin's crate.

use std::path::{Path, PathBuf};

use semver::Version;
use serde::Deserialize;

use crate::failure::{Explain, Outcome, failure};
use crate::machine::{self, Machine, Progress};
use crate::manifest::{self, CrateManifest, Manifest, Name};
use crate::{archive, document, sdk};

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Use,
    /// Speed of building matters more than speed of running.
    Development,
}

pub struct Built {
    pub manifest: Manifest,
    pub library: Vec<u8>,
    /// Where Cargo left the library.
    pub path: PathBuf,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
    workspace_root: PathBuf,
}

#[derive(Deserialize)]
struct Package {
    id: String,
    name: String,
    version: Version,
    description: Option<String>,
    manifest_path: PathBuf,
    targets: Vec<Target>,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    /// `None` for a path.
    source: Option<String>,
}

#[derive(Deserialize)]
struct Target {
    crate_types: Vec<String>,
}

#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    filenames: Vec<PathBuf>,
}

pub fn build(machine: &Machine, folder: &Path, purpose: Purpose, progress: Progress) -> Outcome<Built> {
    let Ok(cargo_toml) = folder.join("Cargo.toml").canonicalize() else {
        return Err(failure!("it has no Cargo.toml; give the folder of a crate, such as tenon --plugin-new makes"));
    };
    let written: CrateManifest = document::read(&folder.join(manifest::FILE))?.unwrap_or_default();
    let target = machine.target_directory();
    let cargo = |arguments: &[&str], patches: &[String]| {
        let mut command = machine.command("cargo");
        command.current_dir(folder).env("CARGO_TARGET_DIR", &target).args(arguments).arg("--color=never");
        command.args(patches.iter().flat_map(|patch| ["--config", patch]));
        machine::run(&mut command, progress, "correct what it reports, and try again")
    };
    let metadata = cargo(&["metadata", "--no-deps", "--format-version=1"], &[])?;
    let Metadata { packages, workspace_root } = serde_json::from_str(&metadata).about("cargo metadata")?;
    // Cargo would note an unused patch in the crate's lock file.
    let by_version = || packages.iter().flat_map(|package| &package.dependencies).filter(|it| it.source.is_some());
    let patches = sdk::patches(machine, |name| by_version().any(|dependency| dependency.name == name))?;
    let package = packages.into_iter().find(|it| it.manifest_path.canonicalize().is_ok_and(|it| it == cargo_toml));
    let package = package.ok_or_else(|| failure!("it is a workspace; give the folder of the plugin's own crate"))?;
    if !package.targets.iter().flat_map(|target| &target.crate_types).any(|kind| kind == "cdylib") {
        return Err(failure!("{} is not a plugin; put crate-type = [\"cdylib\"] under [lib]", package.name));
    }
    let manifest = complete(written, &package)?;
    seed_lock_file(&workspace_root)?;

    let chosen = if purpose == Purpose::Development { Some("dev".to_owned()) } else { machine.settings()?.profile };
    let profile = chosen.as_deref().unwrap_or("release");
    progress(&format!("Building {manifest}"));
    // Crates of one name share a file there, so another build must wait until this one's library has been read.
    let _lock = machine::lock(&target.join("tenon.lock"))?;
    if purpose == Purpose::Use {
        // Cargo goes by times, and would take the library of a namesake from another folder as up to date.
        cargo(&["clean", "--quiet", "--profile", profile, "--package", &package.id], &patches)?;
    }
    let messages =
        cargo(&["build", "--lib", "--profile", profile, "--message-format=json-render-diagnostics"], &patches)?;
    let artifacts = messages.lines().filter_map(|line| serde_json::from_str::<Artifact>(line).ok());
    let mut files = artifacts.filter(|artifact| artifact.package_id == package.id).flat_map(|it| it.filenames);
    let path = files.find(|file| file.extension().is_some_and(|it| it == std::env::consts::DLL_EXTENSION));
    let path = path.ok_or_else(|| failure!("cargo made no library for this machine; check its build.target"))?;
    Ok(Built { manifest, library: document::read_bytes(&path, archive::LIMIT)?, path })
}

fn complete(written: CrateManifest, package: &Package) -> Outcome<Manifest> {
    Ok(Manifest {
        name: written.name.map_or_else(|| Name::after(package.name.trim_start_matches("tenon-")), Ok)?,
        version: written.version.unwrap_or_else(|| package.version.clone()),
        summary: written.summary.or_else(|| package.description.clone()).unwrap_or_default(),
        features: written.features,
        dependencies: written.dependencies,
    })
}

/// Starts a crate that has no lock file on the versions that the SDK is known to build with.
pub fn seed_lock_file(workspace: &Path) -> Outcome<()> {
    let path = workspace.join("Cargo.lock");
    if path.exists() { Ok(()) } else { document::write(&path, sdk::LOCK) }
}
