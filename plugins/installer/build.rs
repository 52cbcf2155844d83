//! Embeds the SDK's source as a workspace of its own, with the versions of its dependencies that the editor uses.

use std::collections::BTreeSet;
use std::error::Error;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml::{Table, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const SDK: &str = "plugin-api";

fn main() -> Result<()> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;
    for watched in [SDK, "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={}", root.join(watched).display());
    }
    let read = |name: &str| -> Result<Table> { Ok(fs::read_to_string(root.join(name))?.parse()?) };
    let mut files = vec![("Cargo.toml".into(), workspace(&read("Cargo.toml")?).ok_or("no workspace")?.to_string())];
    collect(&root, Path::new(SDK), &mut files)?;
    files.sort();
    let mut hasher = DefaultHasher::new();
    files.hash(&mut hasher);
    let lock = lock(read("Cargo.lock")?).ok_or("Cargo.lock has no packages")?.to_string();
    let code = format!(
        "const FILES: &[(&str, &str)] = &{files:?};\nconst HASH: &str = \"{:016x}\";\npub const LOCK: &str = {lock:?};",
        hasher.finish()
    );
    let manifest = read(&format!("{SDK}/Cargo.toml"))?;
    let version = manifest.get("package").and_then(|package| package.get("version")?.as_str());
    println!("cargo::rustc-env=SDK_VERSION={}", version.ok_or("the SDK has no version of its own")?);
    println!("cargo::rustc-env=TARGET={}", env::var("TARGET")?);
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("sdk.rs"), code)?)
}

fn collect(root: &Path, folder: &Path, files: &mut Vec<(PathBuf, String)>) -> Result<()> {
    for entry in root.join(folder).read_dir()? {
        let path = folder.join(entry?.file_name());
        if root.join(&path).is_dir() {
            collect(root, &path, files)?;
        } else if path.extension().is_some_and(|extension| ["rs", "toml", "el"].iter().any(|kept| extension == *kept)) {
            files.push((path.clone(), fs::read_to_string(root.join(path))?));
        }
    }
    Ok(())
}

/// What the SDK's crates inherit from the project's manifest.
fn workspace(manifest: &Table) -> Option<Table> {
    let mut workspace = manifest.get("workspace")?.as_table()?.clone();
    let is_in_sdk = |path: &Value| path.as_str().is_some_and(|path| path.starts_with(SDK));
    workspace.remove("default-members");
    workspace.get_mut("members")?.as_array_mut()?.retain(is_in_sdk);
    workspace.get_mut("dependencies")?.as_table_mut()?.retain(|_, entry| entry.get("path").is_none_or(is_in_sdk));
    Some(Table::from_iter([("workspace".to_owned(), workspace.into())]))
}

/// The part of the project's lock file that the SDK needs.
fn lock(mut lock: Table) -> Option<Table> {
    let packages = lock.get_mut("package")?.as_array_mut()?;
    let name = |package: &Value| package.get("name").and_then(Value::as_str).unwrap_or_default().to_owned();
    let (mut needed, mut pending) = (BTreeSet::new(), vec!["tenon-plugin-api".to_owned(), "tenon-plugin-test".into()]);
    while let Some(next) = pending.pop() {
        if needed.insert(next.clone()) {
            let named = packages.iter().filter(|package| name(package) == next);
            let dependencies = named.filter_map(|package| package.get("dependencies")?.as_array()).flatten();
            pending.extend(dependencies.filter_map(|entry| Some(entry.as_str()?.split(' ').next()?.to_owned())));
        }
    }
    packages.retain(|package| needed.contains(&name(package)));
    Some(lock)
}
