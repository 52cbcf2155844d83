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
    let (mut table, mut blobs) = (String::new(), Blobs::default());
    if env::var_os("CLIPPY_ARGS").is_none() {
        let (manifests, is_release) = (manifests(&workspace.join("plugins"))?, env::var("PROFILE")? == "release");
        let built = build(&workspace, &target, &manifests, if is_release { "plugin" } else { "dev" })?;
        for manifest in &manifests {
            writeln!(table, "{},", bundle(manifest, &built, &mut blobs, is_release)?)?;
        }
    }
    let mut code = String::new();
    for (name, content) in [("INDEXES", blobs.indexes), ("LIBRARIES", blobs.libraries)] {
        if !content.is_empty() {
            fs::write(out.join(name), &content)?;
            writeln!(code, "static {name}: [u8; {}] = *include_bytes!({:?});", content.len(), out.join(name))?;
        }
    }
    Ok(fs::write(out.join("bundles.rs"), format!("{{ {code} static TABLE: &[Bundle] = &[{table}]; TABLE }}"))?)
}

/// All the indexes, and all the libraries. Start-up reads only the former, and the kernel maps the pages around any
/// that is touched, so the two are kept apart.
#[derive(Default)]
struct Blobs {
    indexes: Vec<u8>,
    libraries: Vec<u8>,
}

/// Adds `content` to the `blob` called `name`, and gives the Rust expression for it there.
fn append(name: &str, blob: &mut Vec<u8>, content: &[u8]) -> String {
    let expression = format!("{name}.split_at({}).1.split_at({}).0", blob.len(), content.len());
    blob.extend(content);
    expression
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
fn bundle(manifest: &Manifest, built: &Path, blobs: &mut Blobs, is_embedded: bool) -> Result<String, Box<dyn Error>> {
    let (Manifest { name, summary, .. }, features) = (manifest, manifest.features.join(" "));
    let file =
        built.join(format!("{}tenon_{}{}", env::consts::DLL_PREFIX, name.replace('-', "_"), env::consts::DLL_SUFFIX));
    // SAFETY: the library has just been built from this workspace.
    let root = unsafe { tenon_index::open(&file) }.map_err(|error| format!("{name}: {error}"))?;
    let index = append("INDEXES", &mut blobs.indexes, &tenon_index::encode(&root.declarations()()));
    let library = if is_embedded {
        let (mut hasher, content) = (DefaultHasher::new(), fs::read(&file)?);
        hasher.write(&content);
        format!(
            "Library::Embedded {{ content: {}, hash: {} }}",
            append("LIBRARIES", &mut blobs.libraries, &content),
            hasher.finish()
        )
    } else {
        format!("Library::File({file:?})")
    };
    Ok(format!(
        "Bundle {{ name: {name:?}, version: env!(\"CARGO_PKG_VERSION\"), summary: {summary:?}, features: {features:?}, \
         index: {index}, library: tenon_loader::{library}, origin: tenon_loader::Origin::Bundled }}"
    ))
}
