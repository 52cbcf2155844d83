//! Checking out a revision of a repository.

use std::path::Path;

use crate::failure::Outcome;
use crate::machine::{self, Machine, Progress};

/// Puts `revision`, or else the default branch, in the empty `folder`, and gives the commit.
pub fn check_out(
    machine: &Machine,
    url: &str,
    revision: Option<&str>,
    folder: &Path,
    progress: Progress,
) -> Outcome<String> {
    let git = |arguments: &[&str], progress: Progress, remedy: &str| {
        let mut command = machine.command("git");
        // An editor that git has started would otherwise act on that repository.
        command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
        machine::run(command.current_dir(folder).args(arguments), progress, remedy)
    };
    let resolve = |revision: &str| {
        let remedy = format!("check that the repository has the revision {revision}");
        git(&["rev-parse", "--verify", "--end-of-options", &format!("{revision}^{{commit}}")], &|_| {}, &remedy)
    };
    progress(&format!("Cloning {url}"));
    git(&["clone", "--quiet", "--no-checkout", "--", url, "."], progress, "check the URL")?;
    let revision = revision.unwrap_or("HEAD");
    let commit = resolve(revision).or_else(|failure| resolve(&format!("origin/{revision}")).map_err(|_| failure))?;
    git(&["checkout", "--quiet", "--detach", commit.trim()], progress, "check the repository")?;
    if folder.join(".gitmodules").exists() {
        git(&["submodule", "--quiet", "update", "--init", "--recursive"], progress, "check its submodules")?;
    }
    Ok(commit.trim().to_owned())
}
