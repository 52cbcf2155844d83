//! What the installer knows of the editor and the machine, in a form that another thread can use.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Seek};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use semver::Version;
use serde::Deserialize;
use tempfile::TempDir;
use tenon_plugin_api::prelude::*;

use crate::document::{self, Format};
use crate::failure::{Explain, Outcome, failure};
use crate::manifest::{Manifest, Name};
use crate::store::Store;

/// How long the files of an interrupted run stay.
const SCRATCH_LIFETIME: Duration = Duration::from_secs(24 * 60 * 60);

/// Is told each line of what is going on.
pub type Progress<'a> = &'a dyn Fn(&str);

pub struct Machine {
    pub editor: PathBuf,
    pub abi: Version,
    pub bundled: Vec<Manifest>,
    pub store: Store,
    pub cache: PathBuf,
    pub configuration: PathBuf,
    home: PathBuf,
    /// As `process-environment` has it: the first entry for a name counts, and one without a value unsets it.
    environment: Vec<(OsString, Option<OsString>)>,
}

/// The user's `plugins.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    #[serde(rename = "format")]
    _format: Format,
    pub registries: Vec<String>,
    pub profile: Option<String>,
}

impl Machine {
    pub fn of(editor: &Editor) -> Result<Machine> {
        let (Some(store), Some(home)) = (editor.call("plugin-directory", ())?, std::env::home_dir()) else {
            return Err(Error::new("There is no home directory to keep plugins in; set HOME"));
        };
        let folder = |variable, default| {
            let configured = std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
            configured.unwrap_or_else(|| home.join(default)).join("tenon")
        };
        let describe = |info: Value| -> Result<Manifest> {
            Ok(Manifest {
                name: Name::try_from(info.plist_get(":name").to::<Symbol>(editor)?.name())?,
                version: info.plist_get(":version").to::<String>(editor)?.parse()?,
                summary: info.plist_get(":summary").to(editor)?,
                features: Vec::new(),
                dependencies: Default::default(),
            })
        };
        let split = |Bytes(entry)| {
            let mut parts = entry.splitn(2, |&byte| byte == b'=').map(|part| OsString::from_vec(part.to_vec()));
            (parts.next().unwrap_or_default(), parts.next())
        };
        let mut environment: Vec<_> = editor.get::<Vec<Bytes>>("process-environment")?.into_iter().map(split).collect();
        if !editor.is_batch()? {
            // A question about a password would be written over the screen, and take the user's keys.
            let silence = [("GIT_TERMINAL_PROMPT", "0"), ("SSH_ASKPASS_REQUIRE", "force"), ("SSH_ASKPASS", "false")];
            environment.extend(silence.map(|(name, value)| (name.into(), Some(value.into()))));
        }
        Ok(Machine {
            editor: editor.get::<PathBuf>("invocation-directory")?.join(editor.get::<PathBuf>("invocation-name")?),
            abi: editor.call::<String>("plugin-abi-version", ())?.parse()?,
            bundled: editor.call::<Value>("plugin-bundled", ())?.iter().map(describe).collect::<Result<_>>()?,
            store: Store::at(store),
            cache: folder("XDG_CACHE_HOME", ".cache"),
            configuration: folder("XDG_CONFIG_HOME", ".config"),
            environment,
            home,
        })
    }

    pub fn settings_file(&self) -> PathBuf {
        self.configuration.join("plugins.toml")
    }

    /// The settings, in which each registry is a URL or an absolute file name.
    pub fn settings(&self) -> Outcome<Settings> {
        let mut settings: Settings = document::read(&self.settings_file())?.unwrap_or_default();
        for registry in settings.registries.iter_mut().filter(|registry| !tenon_download::is_url(registry)) {
            let local = registry.strip_prefix("file://").unwrap_or(registry);
            let path = local.strip_prefix("~/").map_or_else(|| self.configuration.join(local), |it| self.home.join(it));
            *registry = path.to_string_lossy().into_owned();
        }
        Ok(settings)
    }

    /// Where Cargo builds. All plugins share it, so that the SDK is compiled once.
    pub fn target_directory(&self) -> PathBuf {
        let chosen = self.environment.iter().find(|(name, _)| name == "CARGO_TARGET_DIR").and_then(|it| it.1.as_ref());
        chosen.and_then(|path| std::path::absolute(path).ok()).unwrap_or_else(|| self.cache.join("target"))
    }

    /// A folder that is deleted when it is dropped.
    pub fn scratch(&self) -> Outcome<TempDir> {
        let parent = self.cache.join("scratch");
        for entry in parent.read_dir().into_iter().flatten().flatten() {
            if is_older(&entry.path(), SCRATCH_LIFETIME) {
                fs::remove_dir_all(entry.path()).ok();
            }
        }
        let cached = fs::create_dir_all(&parent).and_then(|()| tempfile::tempdir_in(&parent));
        cached.or_else(|_| tempfile::tempdir()).about(parent.display())
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.env_clear().stdin(Stdio::null());
        for (name, value) in self.environment.iter().rev() {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command
    }
}

pub fn is_older(path: &Path, age: Duration) -> bool {
    let modified = path.metadata().and_then(|found| found.modified());
    modified.is_ok_and(|time| time.elapsed().is_ok_and(|elapsed| elapsed > age))
}

/// Waits until no other process or thread holds the lock at `path`, and holds it until the result is dropped.
pub fn lock(path: &Path) -> Outcome<File> {
    let attempt = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let file = File::options().create(true).append(true).open(path)?;
        file.lock().map(|()| file)
    };
    attempt().with_remedy(path.display(), "check its folder's permissions")
}

/// Runs `command` and gives its output. Its diagnostics are progress, and `remedy` is for when it fails.
pub fn run(command: &mut Command, progress: Progress, remedy: &str) -> Outcome<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let mut output = tempfile::tempfile().about("cannot make a temporary file")?;
    command.stdout(output.try_clone().about(&program)?).stderr(Stdio::piped());
    let needed = if program == "cargo" { "Rust" } else { &program };
    let absent = format!("install {needed} and put it on PATH, or use a prebuilt archive of the plugin");
    let mut child = command.spawn().with_remedy(format_args!("cannot run {program}"), &absent)?;
    let mut first_error = None;
    for line in
        child.stderr.take().into_iter().flat_map(|pipe| BufReader::new(pipe).split(b'\n').map_while(|it| it.ok()))
    {
        let line = String::from_utf8_lossy(&line);
        progress(&line);
        if line.starts_with("error") || line.starts_with("fatal") {
            first_error.get_or_insert_with(|| line.into_owned());
        }
    }
    let (status, mut text) = (child.wait().about(&program)?, String::new());
    if !status.success() {
        return Err(failure!("{program} failed ({}); {remedy}", first_error.unwrap_or_else(|| status.to_string())));
    }
    output.rewind().and_then(|()| output.read_to_string(&mut text)).about(&program)?;
    Ok(text)
}
