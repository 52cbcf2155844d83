//! The folder of the installed plugins.
//!
//! `installed.toml` is the record, and `index` is made from it for start-up. A change writes its libraries under new
//! names, then renames a new record into place, and then a new index, so it can stop anywhere and leave a working set.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use tenon_plugin_api::prelude::*;

use crate::dependencies::Set;
use crate::document::{self, Format};
use crate::failure::{Outcome, failure};
use crate::manifest::{Manifest, Name};
use crate::source::Source;
use crate::{archive, machine};

/// How long a library that has been replaced is kept, for the editors that started before and have yet to open it.
const GRACE: Duration = Duration::from_secs(30 * 24 * 60 * 60);
const LIBRARIES: &str = "libraries";

pub struct Store(PathBuf);

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    format: Format,
    pub disabled: BTreeSet<Name>,
    #[serde(rename = "plugin")]
    pub plugins: Vec<Installed>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Installed {
    #[serde(flatten)]
    pub manifest: Manifest,
    /// Of the library.
    pub sha256: String,
    pub size: u64,
    /// What was asked for, and an upgrade asks for again.
    pub source: Source,
    /// What that came to: a commit, or an archive with its checksum.
    pub pinned: Source,
}

/// A plugin that is ready to be installed.
pub struct Staged {
    pub entry: Installed,
    pub library: Vec<u8>,
    pub declarations: Vec<u8>,
}

impl Installed {
    fn file(&self, extension: &str) -> String {
        let hash: String = self.sha256.chars().filter(char::is_ascii_hexdigit).take(16).collect();
        format!("{LIBRARIES}/{}.{hash}.{extension}", self.manifest.name)
    }

    fn files(&self) -> [String; 2] {
        [std::env::consts::DLL_EXTENSION, "declarations"].map(|extension| self.file(extension))
    }
}

impl Record {
    pub fn find(&self, name: &Name) -> Option<&Installed> {
        self.plugins.iter().find(|plugin| plugin.manifest.name == *name)
    }

    pub fn get(&self, name: &Name) -> Outcome<&Installed> {
        self.find(name).ok_or_else(|| failure!("it is not installed; see tenon --plugin-list"))
    }

    pub fn insert(&mut self, entry: Installed) {
        self.plugins.retain(|plugin| plugin.manifest.name != entry.manifest.name);
        self.plugins.push(entry);
        self.plugins.sort_by(|a, b| a.manifest.name.cmp(&b.manifest.name));
    }

    /// The plugins that an editor starts with.
    pub fn enabled<'a>(&'a self, bundled: &'a [Manifest]) -> Set<'a> {
        let all = bundled.iter().chain(self.plugins.iter().map(|plugin| &plugin.manifest));
        all.filter(|plugin| !self.disabled.contains(&plugin.name)).collect()
    }
}

impl Store {
    pub fn at(folder: PathBuf) -> Store {
        Store(folder)
    }

    pub fn read(&self) -> Outcome<Record> {
        Ok(document::read(&self.0.join("installed.toml"))?.unwrap_or_default())
    }

    /// The library of `plugin`, if all its files are as they were installed.
    pub fn library(&self, plugin: &Installed) -> Option<Vec<u8>> {
        let [library, declarations] = plugin.files().map(|file| self.0.join(file));
        fs::read(library).ok().filter(|content| declarations.is_file() && archive::sha256(content) == plugin.sha256)
    }

    /// Adds `staged` and applies `edit` as one change. Gives the record before and after.
    pub fn commit(
        &self,
        editor: &Editor,
        bundled: &[Manifest],
        staged: &[Staged],
        edit: impl FnOnce(&mut Record) -> Outcome<()>,
    ) -> Result<Outcome<(Record, Record)>> {
        let _lock = machine::lock(&self.0.join("lock"))?;
        let old = self.read()?;
        let mut new = old.clone();
        staged.iter().for_each(|plugin| new.insert(plugin.entry.clone()));
        if let Err(refusal) = edit(&mut new).and_then(|()| new.enabled(bundled).check_after(&old.enabled(bundled))) {
            return Ok(Err(refusal));
        }
        for plugin in staged {
            let mut files = plugin.entry.files().into_iter().zip([&plugin.library, &plugin.declarations]);
            files.try_for_each(|(file, content)| document::write(&self.0.join(file), content))?;
        }
        let index = self.index(editor, &new)?;
        document::write(&self.0.join("installed.toml"), document::render(&new)?)?;
        document::write(&self.0.join("index"), index)?;
        self.sweep(&old, &new);
        Ok(Ok((old, new)))
    }

    /// Writes the index again if it is missing, damaged or behind the record.
    pub fn repair(&self, editor: &Editor) -> Result<()> {
        let path = self.0.join("index");
        if self.0.exists() && fs::read(&path).ok() != Some(self.index(editor, &self.read()?)?) {
            let _lock = machine::lock(&self.0.join("lock"))?;
            document::write(&path, self.index(editor, &self.read()?)?)?;
        }
        Ok(())
    }

    fn index(&self, editor: &Editor, record: &Record) -> Result<Vec<u8>> {
        let describe = |plugin: &Installed| {
            let (Manifest { name, version, summary, features, .. }, [library, declarations]) =
                (&plugin.manifest, plugin.files());
            let fields = [
                (":name", name.as_str().into_lisp(editor)),
                (":version", version.to_string().into_lisp(editor)),
                (":summary", summary.into_lisp(editor)),
                (":features", features.join(" ").into_lisp(editor)),
                (":library", library.into_lisp(editor)),
                (":size", plugin.size.to_string().into_lisp(editor)),
                (":declarations", Bytes(fs::read(self.0.join(declarations)).ok()?).into_lisp(editor)),
            ];
            Some(crate::listing::plist(editor, fields))
        };
        let plugins: Vec<_> = record.plugins.iter().filter_map(describe).collect();
        let disabled: Vec<_> = record.disabled.iter().map(Name::as_str).collect();
        Ok(editor.call::<Bytes>("plugin-encode-index", (plugins, disabled))?.0)
    }

    /// Deletes the files of plugins that are gone, and those of versions that were replaced long ago.
    fn sweep(&self, old: &Record, new: &Record) {
        let files = |record: &Record| -> BTreeSet<_> {
            record.plugins.iter().flat_map(Installed::files).map(|file| self.0.join(file)).collect()
        };
        let (were_used, are_used) = (files(old), files(new));
        for entry in self.0.join(LIBRARIES).read_dir().into_iter().flatten().flatten() {
            let (path, file) = (entry.path(), entry.file_name());
            let owner = file.to_string_lossy().split('.').next().and_then(|name| name.to_owned().try_into().ok());
            let is_owned = owner.is_some_and(|name| new.find(&name).is_some());
            if are_used.contains(&path) {
                continue;
            } else if is_owned && were_used.contains(&path) {
                File::open(path).and_then(|file| file.set_modified(SystemTime::now())).ok();
            } else if !is_owned || machine::is_older(&path, GRACE) {
                fs::remove_file(path).ok();
            }
        }
    }
}
