//! Running a program with secrets in pipes alone; `call-process-region` may use a file.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

use tenon_plugin_api::prelude::*;

const POLL_INTERVAL: Duration = Duration::from_millis(5);

pub struct Outcome {
    pub is_success: bool,
    pub output: Vec<u8>,
    pub errors: String,
}

/// Where a program's standard error goes.
#[derive(PartialEq)]
pub enum Errors {
    Apart,
    WithOutput,
}

/// `program`, as `exec-path` and `process-environment` have it.
pub fn command(editor: &Editor, program: &str) -> Result<Command> {
    let file: Option<PathBuf> = editor.call("executable-find", (program,))?;
    let mut command = Command::new(file.ok_or_else(|| Error::new(format!("The program {program} is not installed")))?);
    for setting in editor.get::<Vec<String>>("process-environment")?.iter().rev() {
        match setting.split_once('=') {
            Some((name, value)) => command.env(name, value),
            None => command.env_remove(setting),
        };
    }
    Ok(command)
}

fn drain(mut pipe: io::PipeReader) -> io::Result<thread::JoinHandle<io::Result<Vec<u8>>>> {
    thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        pipe.read_to_end(&mut bytes).map(|_| bytes)
    })
}

/// Waits for `command` to end. `C-g` kills it.
pub fn run(editor: &Editor, mut command: Command, input: Vec<u8>, errors: Errors) -> Result<Outcome> {
    let ((output, output_end), (complaints, complaints_end)) = (io::pipe()?, io::pipe()?);
    command.stderr(if errors == Errors::WithOutput { output_end.try_clone()? } else { complaints_end.try_clone()? });
    let mut child = command.stdin(Stdio::piped()).stdout(output_end).spawn()?;
    // The readers see the end only when no writing end is left here.
    drop((command, complaints_end));
    let (stdin, readers) = (child.stdin.take(), [drain(output)?, drain(complaints)?]);
    thread::Builder::new().spawn(move || stdin.map(|mut pipe| pipe.write_all(&input)))?;
    let status = loop {
        if let Some(status) = child.try_wait()?.filter(|_| readers.iter().all(thread::JoinHandle::is_finished)) {
            break status;
        }
        editor.checkpoint().inspect_err(|_| drop(child.kill().and_then(|()| child.wait())))?;
        thread::sleep(POLL_INTERVAL);
    };
    let [output, errors] = readers.map(|reader| reader.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into())));
    Ok(Outcome { is_success: status.success(), output: output?, errors: String::from_utf8_lossy(&errors?).into() })
}
