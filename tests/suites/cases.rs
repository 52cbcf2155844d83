//! Runs every case under `tests/cases` through the real binary.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};
use tenon_tests::case;

fn main() -> ExitCode {
    let pending: BTreeMap<String, String> = toml::from_str(include_str!("../pending.toml")).unwrap();
    let mut trials = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases").read_dir().unwrap() {
        let file = entry.unwrap().path();
        for case in case::read(&file) {
            let name = format!("{}: {}", file.file_stem().unwrap().display(), case.name);
            let is_skipped = pending.contains_key(&name) || case.lacks_a_program();
            let trial = Trial::test(name, move || {
                assert_eq!(case.run(env!("CARGO_BIN_EXE_tenon")), case.expect);
                Ok(())
            });
            trials.push(trial.with_ignored_flag(is_skipped));
        }
    }
    for name in pending.keys() {
        assert!(trials.iter().any(|trial| trial.name() == name), "pending.toml lists no such case: {name}");
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
