//! Recorded cases: their format, which `tests/README.md` describes, and how one is run.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde::Deserialize;

use crate::{Home, Terminal};

/// The programs that cases run and that a machine may lack.
const PROGRAMS: [&str; 7] = ["gzip", "tar", "git", "aspell", "gpg", "gpgconf", "pass"];

#[derive(Deserialize)]
struct CaseFile {
    case: Vec<Case>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Case {
    pub name: String,
    files: BTreeMap<String, String>,
    bytes: BTreeMap<String, String>,
    env: BTreeMap<String, String>,
    args: Vec<String>,
    stdin: String,
    lisp: Option<String>,
    keys: Option<String>,
    probe: Option<String>,
    top: Option<usize>,
    shows: Vec<String>,
    hides: Vec<String>,
    check: Option<Vec<String>>,
    pub expect: Answer,
}

/// What a case observes.
#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Answer {
    value: Option<String>,
    stdout: Option<String>,
    status: Option<i32>,
    rows: Option<Vec<String>>,
    cursor: Option<String>,
    saved: Option<BTreeMap<String, Saved>>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Saved {
    /// One character for each byte.
    Content(String),
    Exists(bool),
}

/// The cases in `file`.
pub fn read(file: &Path) -> Vec<Case> {
    let parsed = toml::from_str::<CaseFile>(&fs::read_to_string(file).unwrap());
    parsed.unwrap_or_else(|error| panic!("{}: {error}", file.display())).case
}

impl Case {
    /// Whether the case names a program that this machine lacks.
    pub fn lacks_a_program(&self) -> bool {
        let path = env::var_os("PATH").unwrap_or_default();
        let words = self.lisp.iter().chain(&self.keys).flat_map(|text| text.split(|c: char| !c.is_alphanumeric()));
        let mut programs = words.filter(|word| PROGRAMS.contains(word));
        programs.any(|program| !env::split_paths(&path).any(|directory| directory.join(program).is_file()))
    }

    pub fn run(&self, editor: &str) -> Answer {
        let home = Home::new(editor);
        let expand = |text: &str| text.replace("@HOME@", home.path().to_str().unwrap());
        for (name, text) in &self.files {
            home.write(name, expand(text));
        }
        for (name, text) in &self.bytes {
            home.write(name, expand(text).chars().map(|c| u8::try_from(c).unwrap()).collect::<Vec<_>>());
        }
        let mut command = home.editor();
        command.envs(self.env.iter().map(|(name, value)| (name, expand(value))));
        match &self.keys {
            Some(keys) => self.run_in_terminal(&home, command, keys),
            None => self.run_in_batch(&home, command),
        }
    }

    fn run_in_batch(&self, home: &Home, mut command: Command) -> Answer {
        if let Some(forms) = &self.lisp {
            let driver = home.beside("case.el");
            fs::write(&driver, include_str!("driver.el").replace("FORMS", forms)).unwrap();
            command.args(["-Q", "--batch"]).args(&self.args).arg("-l").arg(driver);
        } else {
            command.args(&self.args);
        }
        let output = home.run(&mut command, &self.stdin);
        let (stdout, stderr) = (as_recorded(home, &output.stdout), String::from_utf8_lossy(&output.stderr));
        assert!(self.shows.iter().all(|text| stderr.contains(text)), "{:?} is not all in:\n{stderr}", self.shows);
        let answer = Answer { saved: self.saved(home), ..Answer::default() };
        if self.lisp.is_none() {
            return Answer { stdout: Some(stdout), status: output.status.code(), ..answer };
        }
        let (_, value) = stdout.rsplit_once("\n=> ").unwrap_or_else(|| panic!("{}:\n{stderr}", output.status));
        Answer { value: Some(value.to_owned()), ..answer }
    }

    fn run_in_terminal(&self, home: &Home, mut command: Command, keys: &str) -> Answer {
        let probe_file = home.beside("probe");
        command.args(["-nw", "--no-site-file", "--no-splash", "--eval", "(menu-bar-mode -1)"]);
        if let Some(form) = &self.probe {
            let probe = include_str!("probe.el").replace("FILE", &format!("{probe_file:?}")).replace("FORM", form);
            command.args(["--eval", probe.trim()]);
        }
        let mut terminal = Terminal::start(command.args(&self.args));
        terminal.type_keys(keys);
        terminal.wait_until(|terminal| {
            let screen = terminal.screen();
            self.shows.iter().all(|text| screen.contains(text)) && !self.hides.iter().any(|text| screen.contains(text))
        });
        let (row, column) = terminal.cursor();
        let top = |count| terminal.rows()[..count].iter().map(|row| as_recorded(home, row.as_bytes())).collect();
        let (rows, cursor) = (self.top.map(top), self.top.map(|_| format!("{row},{column}")));
        let value = self.probe.as_ref().map(|_| {
            terminal.type_keys("<f12>");
            terminal.wait_until(|_| probe_file.metadata().is_ok_and(|file| file.len() > 0));
            as_recorded(home, &fs::read(&probe_file).unwrap())
        });
        Answer { value, rows, cursor, saved: self.saved(home), ..Answer::default() }
    }

    fn saved(&self, home: &Home) -> Option<BTreeMap<String, Saved>> {
        let content = |name: &str| match home.read(name) {
            Some(bytes) => {
                Saved::Content(as_recorded(home, String::from_iter(bytes.into_iter().map(char::from)).as_bytes()))
            }
            None => Saved::Exists(false),
        };
        Some(self.check.as_ref()?.iter().map(|name| (name.clone(), content(name))).collect())
    }
}

/// `bytes` as an answer spells them: `@HOME@` for the home directory, and `\xNN` for what is not UTF-8.
fn as_recorded(home: &Home, bytes: &[u8]) -> String {
    let text: String =
        bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect();
    text.replace(home.path().to_str().unwrap(), "@HOME@")
}
