//! An empty home directory, and the environment that the editor gets there.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use tempfile::TempDir;

use crate::patience;

/// The home and working directory of one run of the editor. Dropping it deletes it.
pub struct Home {
    scratch: TempDir,
    path: PathBuf,
    editor: PathBuf,
}

impl Home {
    pub fn new(editor: impl Into<PathBuf>) -> Self {
        let scratch = tempfile::Builder::new().prefix("tenon").tempdir_in("/tmp").unwrap();
        let path = scratch.path().canonicalize().unwrap().join("home");
        fs::create_dir(&path).unwrap();
        Self { scratch, path, editor: editor.into() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// A place for the test's own file `name`, where the editor does not come across it.
    pub fn beside(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let file = self.path.join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, content).unwrap();
    }

    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        fs::read(self.path.join(name)).ok()
    }

    /// The editor, set to run here.
    pub fn editor(&self) -> Command {
        let mut command = Command::new(&self.editor);
        command.current_dir(&self.path).env_clear().env("HOME", &self.path);
        command.envs(env::vars_os().filter(|(name, _)| name == "PATH" || name == "USER" || name == "LOGNAME"));
        command.envs([("LANG", "C.UTF-8"), ("TZ", "UTC"), ("SHELL", "/bin/sh"), ("TERM", "dumb")]);
        command
    }

    /// Runs `command` to its end on `input`, and fails the test if the end does not come.
    pub fn run(&self, command: &mut Command, input: &str) -> Output {
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| self.beside(name));
        command.stdout(fs::File::create(&stdout).unwrap()).stderr(fs::File::create(&stderr).unwrap());
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        // An editor that ends without reading its input closes the pipe.
        child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
        let deadline = Instant::now() + patience();
        while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(2));
        }
        child.kill().unwrap();
        Output { status: child.wait().unwrap(), stdout: fs::read(stdout).unwrap(), stderr: fs::read(stderr).unwrap() }
    }
}
