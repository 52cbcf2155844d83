//! Trying a library in a child process, where it can crash or hang without harm.

use std::fs::{self, File};
use std::time::{Duration, Instant};

use crate::failure::{Explain, Outcome, failure};
use crate::machine::Machine;
use crate::manifest::Name;

const PATIENCE: Duration = Duration::from_secs(30);
const POLL: Duration = Duration::from_millis(5);

/// Loads the `libraries` in turn, and gives the declarations of the last.
pub fn run(machine: &Machine, libraries: &[(&Name, Vec<u8>)]) -> Outcome<Vec<u8>> {
    let scratch = machine.scratch()?;
    let (folder, mut command) = (scratch.path(), machine.command(&machine.editor));
    let [declarations, log] = ["declarations", "log"].map(|name| folder.join(name));
    command.current_dir(folder).args(["-Q", "--batch", "--eval", include_str!("trial.el").trim()]).arg(&declarations);
    for (name, library) in libraries {
        let file = folder.join(format!("{name}.{}", std::env::consts::DLL_EXTENSION));
        fs::write(&file, library).about(file.display())?;
        command.arg(name.as_str()).arg(file);
    }
    let output = File::create(&log).about(log.display())?;
    command.stdout(output.try_clone().about(log.display())?).stderr(output);
    let mut child = command.spawn().with_remedy(machine.editor.display(), "restart the editor")?;
    let start = Instant::now();
    while child.try_wait().about("the trial")?.is_none() {
        if start.elapsed() > PATIENCE {
            child.kill().and_then(|()| child.wait()).ok();
            return Err(failure!("it did not load within {} seconds; tell its author", PATIENCE.as_secs()));
        }
        std::thread::sleep(POLL);
    }
    let (status, log) = (child.wait().about("the trial")?, fs::read(log).unwrap_or_default());
    fs::read(declarations).ok().filter(|_| status.success()).ok_or_else(|| {
        match String::from_utf8_lossy(&log).lines().last().filter(|_| status.code() == Some(1)) {
            Some(cause) if cause.contains("; ") => failure!("it cannot be loaded: {cause}"),
            Some(cause) => failure!("it cannot be loaded: {cause}; tell its author"),
            None => failure!("loading it ended the trial editor ({status}); tell its author"),
        }
    })
}
