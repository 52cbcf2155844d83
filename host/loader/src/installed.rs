//! The index of the installed plugins, which the installer writes and start-up reads.
//!
//! It has the form of any index. A `plugin` record has the fields `library`, which is relative to the index's
//! directory, `size`, `version`, `summary`, `features` and `declarations`. A `disabled` record only has a name. An `end`
//! record comes last, and shows that the file is whole.

use std::path::{Path, PathBuf};

use tenon_buffer::files::FileName;
use tenon_index::{Record, records};
use tenon_lisp::prelude::*;

use crate::plugin::{self, Bundle, Origin};
use crate::{Library, PLUGIN_PROBLEMS, lifecycle};

/// Never a relative path, which would lead to the current directory.
pub(crate) fn directory() -> Option<PathBuf> {
    let absolute = |path: PathBuf| path.is_absolute().then_some(path);
    let configured = std::env::var_os("XDG_DATA_HOME").map(PathBuf::from).and_then(absolute);
    Some(configured.or_else(|| Some(absolute(std::env::home_dir()?)?.join(".local/share")))?.join("tenon/plugins"))
}

fn bundle_of(record: &Record<'static>) -> Option<Bundle> {
    let text = |key| record.field(key).unwrap_or_default();
    Some(Bundle {
        name: record.name,
        version: text("version"),
        summary: text("summary"),
        features: text("features"),
        index: record.bytes("declarations")?,
        library: Library::Installed { path: record.field("library")?, size: record.field("size")?.parse().ok()? },
        origin: Origin::Installed,
    })
}

/// The content of the file, for good. Reading it would cost a page fault for each page.
fn mapped(path: &Path) -> std::io::Result<&'static [u8]> {
    // SAFETY: the installer replaces the index by renaming, as it does the libraries, and never writes in place.
    let map = unsafe { memmap2::MmapOptions::new().populate().map(&std::fs::File::open(path)?) }?;
    Ok(Box::leak(Box::new(map)))
}

/// The bundled plugins that are neither replaced nor disabled, and then the installed ones that are not disabled.
pub(crate) fn chosen() -> Vec<Bundle> {
    let mut all = plugin::bundled().get().to_vec();
    let Some(path) = directory().map(|directory| directory.join("index")).filter(|path| path.is_file()) else {
        return all;
    };
    let index: Vec<Record> = records(mapped(&path).unwrap_or_default()).collect();
    if index.last().is_none_or(|last| last.kind != b"end") {
        let remedy = "run tenon --plugin-list to rebuild it";
        PLUGIN_PROBLEMS.push(format!("The index of the installed plugins, {}, is damaged; {remedy}", path.display()));
        return all;
    }
    let installed = || index.iter().filter(|record| record.kind == b"plugin");
    all.retain(|bundle| !installed().any(|record| record.name == bundle.name && bundle_of(record).is_some()));
    all.reserve_exact(index.len());
    all.extend(installed().filter_map(bundle_of));
    for disabled in index.iter().filter(|record| record.kind == b"disabled") {
        all.retain(|bundle| bundle.name != disabled.name);
    }
    all
}

/// Return the directory of the installed plugins, or nil if there is no home directory.
#[primitive]
fn plugin_directory() -> Option<Text> {
    directory().map(|directory| Text::from_os_str(directory.join("")))
}

/// Bring the editor in line with what is now installed, removed and disabled; with NAME, only for that plugin.
/// Without NAME, a plugin that came from `plugin-load-file' is left alone.
#[primitive]
fn plugin_refresh(name: Option<&Symbol>) -> Result<()> {
    let (wanted, present) = (chosen(), plugin::all());
    let is_meant = |bundle: &Bundle| match name {
        Some(name) => name.name() == bundle.name,
        None => !present.iter().any(|(_, old)| old.name == bundle.name && old.origin == Origin::File),
    };
    for (_, old) in present.iter().filter(|(_, old)| is_meant(old) && wanted.iter().all(|new| new.name != old.name)) {
        lifecycle::replace(old.name, None)?;
    }
    let is_present =
        |new: &Bundle| present.iter().any(|(_, old)| old.name == new.name && old.library.is_same(&new.library));
    wanted
        .iter()
        .filter(|new| is_meant(new) && !is_present(new))
        .try_for_each(|&new| lifecycle::replace(new.name, Some(new)))
}

/// Check and open the plugin library FILE, and return its declarations as a string of bytes.
/// They are not registered, but the library's code runs, with all your rights. NAME is for messages.
#[primitive]
fn plugin_inspect(file: FileName, name: Option<&Symbol>) -> Result<Text> {
    let bundle = lifecycle::read(&file.path, name.map(|name| &*name.name().into_owned().leak()))?;
    Ok(Text::from_unibyte(bundle.index.to_vec()))
}

/// Return the bytes of the file `index' in `plugin-directory' for the plugins INSTALLED and the names DISABLED.
/// Each plugin is a plist of strings: `:name', `:version', `:summary', `:library' for the file relative to that
/// directory, `:size' for its length in digits, `:features' with spaces between them, and `:declarations' as
/// `plugin-inspect' gave them.
#[primitive]
fn plugin_encode_index(installed: &Value, disabled: &Value) -> Result<Text> {
    let (mut index, bytes) = (Vec::new(), |text: Value| Ok(text.to::<&Str>()?.text().to_external().into_owned()));
    for plugin in installed.elements() {
        let plugin = plugin?;
        let mut texts = vec![b"plugin".to_vec(), bytes(plugin.plist_get(&sym!(":name")))?];
        for key in ["library", "size", "version", "summary", "features", "declarations"] {
            texts.extend([key.into(), bytes(plugin.plist_get(&intern(&format!(":{key}"))))?]);
        }
        tenon_index::push_record(&mut index, &texts);
    }
    for name in disabled.elements() {
        tenon_index::push_record(&mut index, &[b"disabled".to_vec(), bytes(name?)?]);
    }
    tenon_index::push_record(&mut index, &["end", ""]);
    Ok(Text::from_unibyte(index))
}
