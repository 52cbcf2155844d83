//! The commands for people who write plugins.

use std::path::PathBuf;

use tenon_plugin_api::prelude::*;

use crate::cargo::{self, Built, Purpose};
use crate::failure::{Explain, Outcome};
use crate::machine::{Machine, Progress};
use crate::plan::Plan;
use crate::{archive, document, expand, job, scaffold};

/// The folder that `plugin-develop` was last given.
static DEVELOPED: State<Option<PathBuf>> = State::global();

/// Make a crate for a new plugin in DIR, named after it.
#[command(interactive = "GFolder for the new plugin: ", switch = "--plugin-new", batch)]
fn plugin_new(editor: &Editor, dir: PathBuf) -> Result<()> {
    let folder = expand(editor, dir)?;
    let name = scaffold::create(&Machine::of(editor)?, &folder).about(format!("Cannot make {}", folder.display()))?;
    editor.message(format!("Made {name}-mode; install it with tenon --plugin-install {}", folder.display()))
}

/// Let Cargo build and test the plugin in DIR, such as a fresh clone.
/// This writes the file .cargo/config.toml there, which says where the SDK and the editor are.
#[function(switch = "--plugin-prepare", batch)]
fn plugin_prepare(editor: &Editor, dir: Option<PathBuf>) -> Result<()> {
    let folder = expand(editor, dir.unwrap_or_default())?;
    scaffold::prepare(&Machine::of(editor)?, &folder).about(format!("Cannot prepare {}", folder.display()))?;
    editor.message(format!("Prepared {}", folder.display()))
}

fn build_and_try(machine: &Machine, folder: &std::path::Path, purpose: Purpose, progress: Progress) -> Outcome<Built> {
    let built = cargo::build(machine, folder, purpose, progress)?;
    Plan::new(machine, progress)?.try_out(&built.manifest, &built.library).map(|_| built)
}

/// Build the plugin in DIR into an archive that installs without Rust, and print its path.
#[function(switch = "--plugin-pack", batch)]
fn plugin_pack(editor: &Editor, dir: PathBuf) -> Result<()> {
    let folder = expand(editor, dir)?;
    let title = format!("Cannot pack {}", folder.display());
    let pack = move |machine: &Machine, progress: Progress| {
        let Built { manifest, library, .. } = build_and_try(machine, &folder, Purpose::Use, progress)?;
        let path = folder.join(format!("target/{}-{}-{}.tar.gz", manifest.name, manifest.version, archive::TARGET));
        let bytes = archive::pack(&manifest, &library, &machine.abi)?;
        progress(&format!("Packed {manifest} for ABI {}, with sha256 {}", machine.abi, archive::sha256(&bytes)));
        document::write(&path, bytes).map(|()| path)
    };
    job::run(editor, title, pack, |editor, path| editor.run("princ", (editor.concat((path, "\n"))?,)))
}

/// The plugin that the current buffer belongs to, or else the last one; failing both, or with a prefix, it asks.
fn choose_folder(editor: &Editor) -> Result<(PathBuf,)> {
    let here = expand(editor, PathBuf::new())?;
    let enclosing = here.ancestors().find(|folder| folder.join(crate::manifest::FILE).is_file());
    match enclosing.map(PathBuf::from).or(DEVELOPED.get(editor)?) {
        Some(folder) if !editor.prefix()?.is_given() => Ok((folder,)),
        _ => Ok((editor.call("read-directory-name", ("Plugin's crate: ", (), (), true))?,)),
    }
}

/// Build the plugin in DIR and use it for this session, in the place of any plugin of its name.
/// Options keep their values, and modes stay on. If the build fails, the buffer *plugin-build* has the errors and the
/// old version stays. As a command this takes the crate that the current buffer is in, or else the last one; with a
/// prefix argument it asks. The build runs in the background, except in batch mode.
#[command(arguments = choose_folder)]
fn plugin_develop(editor: &Editor, dir: PathBuf) -> Result<()> {
    let folder = expand(editor, dir)?;
    DEVELOPED.set(editor, Some(folder.clone()))?;
    let title = format!("Cannot build {}", folder.display());
    let build =
        move |machine: &Machine, progress: Progress| build_and_try(machine, &folder, Purpose::Development, progress);
    job::run(editor, title, build, |editor, Built { manifest, path, .. }| {
        let features: Vec<_> = manifest.features.iter().map(|feature| editor.intern(feature)).collect();
        editor.run("plugin-load-file", (path, editor.intern(manifest.name.as_str()), features))?;
        editor.message(format!("Loaded {manifest}"))
    })
}
