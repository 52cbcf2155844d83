//! Building the plugin under test, which `cargo test` does not do for a `cdylib`.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

pub fn of_this_crate() -> &'static Path {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        cargo.current_dir(env::var_os("CARGO_MANIFEST_DIR").expect("run the tests with cargo test"));
        let output = cargo.args(["build", "--lib", "--message-format=json-render-diagnostics"]).output();
        let output = output.expect("cannot run cargo");
        assert!(output.status.success(), "the plugin did not build:\n{}", String::from_utf8_lossy(&output.stderr));
        // The crate's own artifact is reported last. A JSON parser would be every plugin's slowest dependency.
        let messages = String::from_utf8_lossy(&output.stdout);
        let artifact = messages.lines().rfind(|line| line.contains("\"compiler-artifact\""));
        let library = artifact.and_then(|line| line.split('"').find(|text| text.ends_with(env::consts::DLL_SUFFIX)));
        library.expect("the crate is not a plugin; put crate-type = [\"cdylib\"] under [lib]").into()
    })
}
