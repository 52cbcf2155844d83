//! Plugins load on demand, stay out of the host, and cannot take the editor down.

use std::fs;
use std::path::Path;
use std::process::Command;

use tenon_tests::{Home, Terminal};

const EDITOR: &str = env!("CARGO_BIN_EXE_tenon");
const MINOR_MODES: [&str; 3] = ["overwrite", "auto-fill", "abbrev"];

/// Whether `text` names `plugin`, in Lisp's spelling or in Rust's.
fn names(text: &str, plugin: &str) -> bool {
    text.to_lowercase().replace(['-', '_'], "").contains(&plugin.replace('-', ""))
}

#[test]
fn a_minor_mode_is_mapped_only_once_it_is_turned_on() {
    let home = Home::new(EDITOR);
    let mut terminal = Terminal::start(home.editor().args(["-Q", "notes.txt"]));
    terminal.type_keys("some SPC text RET C-p C-k C-y C-x C-s");
    for plugin in MINOR_MODES {
        assert!(!terminal.mapped_files().iter().any(|file| names(file, plugin)), "{plugin} is loaded too early");
        terminal.type_keys(&format!("M-x {plugin}-mode RET"));
        terminal.wait_until(|terminal| terminal.mapped_files().iter().any(|file| names(file, plugin)));
    }
}

#[test]
fn the_host_names_no_minor_mode() {
    let mut paths = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("..")];
    while let Some(path) = paths.pop() {
        if let Ok(entries) = path.read_dir() {
            paths.extend(entries.map(|entry| entry.unwrap().path()));
        } else {
            let source = fs::read_to_string(&path).unwrap();
            assert_eq!(MINOR_MODES.iter().find(|plugin| names(&source, plugin)), None, "in {}", path.display());
        }
    }
}

#[test]
fn a_panic_in_a_plugin_is_a_lisp_error_and_editing_goes_on() {
    let target = Path::new(env!("TENON_PLUGIN_TARGET_DIR"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--locked", "--package=tenon-faulty", "--target-dir"]).arg(target);
    assert!(cargo.status().unwrap().success());
    let load = format!("(plugin-load-file {:?})", target.join("debug/libtenon_faulty.so"));
    let home = Home::new(EDITOR);

    let catch = "(princ (condition-case failure (faulty-panic) (error (car failure))))";
    assert_eq!(home.run(home.editor().args(["--batch", "--eval", &load, "--eval", catch]), "").stdout, b"plugin-panic");

    let mut terminal = Terminal::start(home.editor().args(["-Q", "--eval", &load, "notes"]));
    terminal.type_keys("before M-x faulty-panic RET");
    terminal.expect("on purpose");
    terminal.type_keys("SPC after C-x C-s");
    terminal.expect("Wrote");
    assert_eq!(home.read("notes").unwrap(), b"before after");
}
