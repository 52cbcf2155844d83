//! The places where credentials are kept.

use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::process::{Command, Stdio};

use tenon_plugin_api::prelude::*;

use crate::netrc::{self, Entry, field};

#[derive(Clone)]
pub enum Source {
    File(FileName),
    Pass,
    SecretService,
}

impl FromLisp for Source {
    fn from_lisp(editor: &Editor, value: Value) -> Result<Source> {
        let place = if value.is_cons() { value.plist_get(":source") } else { value };
        Ok(match place {
            _ if place.is_symbol("password-store") => Source::Pass,
            _ if place.is_symbol("default") || place.car().is_symbol(":secrets") => Source::SecretService,
            _ if place.to::<String>(editor)?.starts_with("secrets:") => Source::SecretService,
            _ => Source::File(place.to::<FileName>(editor)?.expand(editor)?),
        })
    }
}

/// What `program` prints when it is given `input`, or `None` if it fails.
fn output(editor: &Editor, program: &str, arguments: &[&str], input: &str) -> Result<Option<Vec<u8>>> {
    let mut command = Command::new(program);
    for variable in editor.get::<Vec<String>>("process-environment")?.iter().rev() {
        command.envs(variable.split_once('='));
    }
    let started = command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
    let mut child = started.map_err(|error| Error::new(format!("Cannot run {program}: {error}")))?;
    let fed = child.stdin.take().map_or(Ok(()), |mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output()?;
    Ok((fed.is_ok() && output.status.success()).then_some(output.stdout))
}

fn read_file(editor: &Editor, file: &FileName) -> Result<Vec<Entry>> {
    let name = file.to_string();
    let bytes = match name.ends_with(".gpg") {
        true => output(editor, "gpg", &["--quiet", "--batch", "--decrypt", "--", &name], "")?,
        false => std::fs::read(file.to_path()).ok(),
    };
    let bytes = bytes.ok_or_else(|| Error::new(format!("Cannot read or decrypt {file}")))?;
    let text: String = editor.call("decode-coding-string", (Bytes(bytes), sym("undecided")))?;
    if !name.trim_end_matches(".gpg").ends_with(".json") {
        return Ok(netrc::parse(&text));
    }
    // The parser's own message could quote a secret.
    let arguments = (text, sym(":object-type"), sym("alist"), sym(":array-type"), sym("list"));
    let objects =
        editor.attempt("error", || editor.call::<Vec<Vec<(Symbol, Value)>>>("json-parse-string", arguments))?;
    let pair = |(name, value): (Symbol, Value)| {
        Ok((netrc::lisp_name(&name.name()).to_owned(), editor.call("format", ("%s", value))?))
    };
    let objects = objects.map_err(|_| Error::new(format!("{file} is not a JSON array of objects")))?;
    objects.into_iter().map(|object| object.into_iter().map(pair).collect()).collect()
}

/// The entry of `pass` that best fits `wanted`: a secret on its first line, and then lines of `name: value`.
fn read_pass(editor: &Editor, wanted: &Entry) -> Result<Option<Entry>> {
    let Some(host) = field(wanted, "host") else { return Ok(None) };
    let mut names = vec![host.to_owned()];
    names.splice(..0, field(wanted, "port").map(|port| format!("{host}:{port}")));
    if let Some(user) = field(wanted, "user") {
        names.splice(..0, names.clone().iter().flat_map(|name| [format!("{user}@{name}"), format!("{name}/{user}")]));
    }
    for name in names {
        if let Some(bytes) = output(editor, "pass", &["show", "--", &name], "")? {
            let text = String::from_utf8_lossy(&bytes);
            let mut lines = text.lines();
            let secret = lines.next().map(|secret| ("secret".to_owned(), secret.to_owned()));
            let more = lines.filter_map(|line| line.split_once(':'));
            let more = more.map(|(name, value)| (netrc::lisp_name(name.trim()).to_owned(), value.trim().to_owned()));
            return Ok(Some(secret.into_iter().chain(more).chain(wanted.clone()).collect()));
        }
    }
    Ok(None)
}

impl Source {
    /// The entries that may fit `wanted`.
    pub fn entries(&self, editor: &Editor, wanted: &Entry) -> Result<Vec<Entry>> {
        match self {
            Source::File(file) if file.is_regular(editor)? => read_file(editor, file),
            Source::File(_) => Ok(Vec::new()),
            Source::Pass => Ok(read_pass(editor, wanted)?.into_iter().collect()),
            Source::SecretService => {
                let pairs = wanted.iter().flat_map(|(name, value)| [name.as_str(), value]);
                let arguments: Vec<_> = ["lookup", "--"].into_iter().chain(pairs).collect();
                let secret = |bytes: Vec<u8>| vec![("secret".to_owned(), String::from_utf8_lossy(&bytes).into_owned())];
                let found = output(editor, "secret-tool", &arguments, "")?;
                Ok(found.map(|bytes| [wanted.clone(), secret(bytes)].concat()).into_iter().collect())
            }
        }
    }

    pub fn add(&self, editor: &Editor, entry: &Entry) -> Result<()> {
        let part = |name| field(entry, name).unwrap_or("");
        match self {
            Source::File(file) if !file.to_string().ends_with(".gpg") && !file.to_string().ends_with(".json") => {
                let is_ended =
                    std::fs::read(file.to_path()).unwrap_or_default().last().is_none_or(|&last| last == b'\n');
                let mut out = std::fs::File::options().append(true).create(true).mode(0o600).open(file.to_path())?;
                Ok(out.write_all([if is_ended { "" } else { "\n" }, &netrc::line(entry)].concat().as_bytes())?)
            }
            Source::Pass => {
                let name = format!("{}/{}", part("host"), part("user"));
                let stored = output(editor, "pass", &["insert", "--multiline", "--", &name], part("secret"))?;
                stored.map(drop).ok_or_else(|| Error::new(format!("pass could not store {name}")))
            }
            _ => Err(Error::new("Credentials can be saved only to a plain netrc file or to pass")),
        }
    }
}
