//! Builds the plugins under `plugins/`, and generates the table that bundles them with the editor.
//!
//! Cargo builds no other package's `cdylib` for a binary, so this runs it once more, in a target directory of its own.
//! A release embeds the libraries; a debug build opens them where they are.

use std::error::Error;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// A `plugin.toml`.
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    name: String,
    summary: String,
    #[serde(default)]
    features: Vec<String>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let workspace = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // OUT_DIR is TARGET/PROFILE/build/PACKAGE/out.
    let target = out.ancestors().nth(4).ok_or("OUT_DIR is not in a target directory")?.join("plugins");
    println!("cargo::rustc-env=TENON_PLUGIN_TARGET_DIR={}", target.display());
    for watched in ["libraries", "plugins", "plugin-api", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={}", workspace.join(watched).display());
    }
    let mut table = String::new();
    if env::var_os("CLIPPY_ARGS").is_none() {
        let (manifests, is_release) = (manifests(&workspace.join("plugins"))?, env::var("PROFILE")? == "release");
        let built = build(&workspace, &target, &manifests, if is_release { "plugin" } else { "dev" })?;
        for manifest in &manifests {
            writeln!(table, "{},", bundle(manifest, &built, &out, is_release)?)?;
        }
    }
    Ok(fs::write(out.join("bundles.rs"), format!("&[{table}]"))?)
}

fn manifests(directory: &Path) -> Result<Vec<Manifest>, Box<dyn Error>> {
    let mut manifests = Vec::new();
    for entry in directory.read_dir()? {
        let path = entry?.path().join("plugin.toml");
        if path.is_file() {
            manifests.push(
                toml::from_str::<Manifest>(&fs::read_to_string(&path)?)
                    .map_err(|error| format!("{}: {error}", path.display()))?,
            );
        }
    }
    manifests.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(manifests)
}

/// Builds the plugins, and gives the directory that they are in.
fn build(workspace: &Path, target: &Path, manifests: &[Manifest], profile: &str) -> Result<PathBuf, Box<dyn Error>> {
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.current_dir(workspace).args(["build", "--locked", "--profile", profile, "--target-dir"]).arg(target);
    cargo.args(manifests.iter().map(|manifest| format!("--package=tenon-{}", manifest.name)));
    if !cargo.env_remove("RUSTC_WORKSPACE_WRAPPER").env_remove("CARGO_BUILD_BUILD_DIR").status()?.success() {
        return Err("the bundled plugins did not build".into());
    }
    Ok(target.join(if profile == "dev" { "debug" } else { profile }))
}

/// The Rust expression for the `Bundle` of one plugin.
fn bundle(manifest: &Manifest, built: &Path, out: &Path, is_embedded: bool) -> Result<String, Box<dyn Error>> {
    let (Manifest { name, summary, .. }, features) = (manifest, manifest.features.join(" "));
    let file =
        built.join(format!("{}tenon_{}{}", env::consts::DLL_PREFIX, name.replace('-', "_"), env::consts::DLL_SUFFIX));
    // SAFETY: the library has just been built from this workspace.
    let root = unsafe { tenon_index::open(&file) }.map_err(|error| format!("{name}: {error}"))?;
    let index = out.join(format!("{name}.index"));
    fs::write(&index, tenon_index::encode(&root.declarations()()))?;
    let library = if is_embedded {
        let mut hasher = DefaultHasher::new();
        hasher.write(&fs::read(&file)?);
        format!("Library::Embedded {{ content: include_bytes!({file:?}), hash: {} }}", hasher.finish())
    } else {
        format!("Library::File({file:?})")
    };
    Ok(format!(
        "Bundle {{ name: {name:?}, version: env!(\"CARGO_PKG_VERSION\"), summary: {summary:?}, features: {features:?}, \
         index: include_bytes!({index:?}), library: tenon_loader::{library}, origin: tenon_loader::Origin::Bundled }}"
    ))
}
