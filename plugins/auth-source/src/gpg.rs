//! Encrypting and decrypting with GnuPG.

use std::path::Path;
use std::process::Command;

use tenon_plugin_api::prelude::*;

use crate::program::{self, Errors, Outcome};

/// The name of the GnuPG program.
#[option(group = "auth-source", risky)]
static EPG_GPG_PROGRAM: Variable<String> = Variable::new("gpg");

/// The keys that a new .gpg file is encrypted for, or t to use a passphrase.
#[option(group = "auth-source", risky, custom_type = "(choice (const :tag \"Passphrase\" t) (repeat string))")]
static AUTH_SOURCE_GPG_ENCRYPT_TO: Variable<Value> = Variable::new("t");

const STATUS: &str = "[GNUPG:] ";

/// GnuPG's own dialog would fight the editor for the terminal, so a passphrase is the first line of the input.
fn gpg(editor: &Editor, passphrase: Option<&Bytes>) -> Result<(Command, Vec<u8>)> {
    let mut command = program::command(editor, &EPG_GPG_PROGRAM.get(editor)?)?;
    command.env("LC_ALL", "C").args(["--batch", "--no-tty", "--status-fd", "2", "--output", "-", "--pinentry-mode"]);
    command.args(if passphrase.is_some() { &["loopback", "--passphrase-fd", "0"][..] } else { &["error"] });
    Ok((command, passphrase.map(|Bytes(words)| [words, &b"\n"[..]].concat()).unwrap_or_default()))
}

fn finish(editor: &Editor, outcome: Outcome, action: &str, file: &Path) -> Result<Vec<u8>> {
    let cause = outcome.errors.lines().rfind(|line| !line.starts_with(STATUS)).unwrap_or("gpg failed");
    if outcome.is_success {
        Ok(outcome.output)
    } else {
        Err(Error::signal(editor, "file-error", (action, cause, file)))
    }
}

fn ask_passphrase(editor: &Editor, file: &Path, confirm: Flag) -> Result<Bytes> {
    editor.call("read-passwd", (format!("Passphrase for {}: ", file.display()), confirm))
}

fn examine(editor: &Editor, file: &Path, action: &str, passphrase: Option<&Bytes>) -> Result<Outcome> {
    let (mut command, input) = gpg(editor, passphrase)?;
    command.args([action, "--decrypt", "--"]).arg(file);
    program::run(editor, command, input, Errors::Apart)
}

pub fn decrypt(editor: &Editor, file: &Path) -> Result<Vec<u8>> {
    let mut outcome = examine(editor, file, "--quiet", None)?;
    if !outcome.is_success && ["No pinentry", "NEED_PASSPHRASE"].iter().any(|sign| outcome.errors.contains(sign)) {
        outcome = examine(editor, file, "--quiet", Some(&ask_passphrase(editor, file, false)?))?;
    }
    finish(editor, outcome, "Decrypting", file)
}

/// The keys that `file` is encrypted for, or should be if it is new.
fn recipients(editor: &Editor, file: &Path) -> Result<Vec<String>> {
    if !file.exists() {
        return AUTH_SOURCE_GPG_ENCRYPT_TO.get(editor)?.iter().map(|key| key.to(editor)).collect();
    }
    let report = examine(editor, file, "--list-only", None)?.errors;
    let keys = report.lines().filter_map(|line| line.strip_prefix(STATUS)?.strip_prefix("ENC_TO ")?.split(' ').next());
    Ok(keys.map(str::to_owned).collect())
}

/// `plain` encrypted as the next content of `file`.
pub fn encrypt(editor: &Editor, file: &Path, plain: &[u8]) -> Result<Vec<u8>> {
    let keys = recipients(editor, file)?;
    let passphrase = keys.is_empty().then(|| ask_passphrase(editor, file, true)).transpose()?;
    let (mut command, mut input) = gpg(editor, passphrase.as_ref())?;
    command.arg(if keys.is_empty() { "--symmetric" } else { "--encrypt" });
    command.args(keys.iter().flat_map(|key| ["--recipient", key]));
    input.extend(plain);
    finish(editor, program::run(editor, command, input, Errors::Apart)?, "Encrypting", file)
}
