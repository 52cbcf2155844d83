//! From a new crate to its removal.

use std::fs;

use tenon_tests::Terminal;

use crate::user::{STORE, User, refuse, succeed};

#[test]
fn a_new_plugin_is_installed_used_changed_reloaded_and_removed() {
    let user = User::new();
    user.run(&["--plugin-new", "my-round"]);
    user.install("my-round");
    assert!(user.run(&["--plugin-list"]).lines().any(|line| line.starts_with("my-round ") && line.contains("0.1.0")));
    let session = "(list (plugin-loaded-p 'my-round) my-round-greeting (my-round-mode) (plugin-loaded-p 'my-round)
                         (progn (insert \"a  \") (run-hooks 'before-save-hook) (buffer-string)))";
    assert_eq!(user.eval(session), "(nil Hello t t a)");
    assert_eq!(user.run(&["-Q", "--batch", "--eval", "(princ (fboundp 'my-round-mode))"]), "nil");

    user.edit("my-round/src/lib.rs", "GREETING.get(editor)?", "GREETING.get(editor)? + \"!\"");
    let session = "(setq my-round-greeting \"Hi\") (my-round-mode) (my-round-greet) (plugin-upgrade 'my-round)
                   (my-round-greet) (plugin-reload 'my-round) (call-interactively (key-binding \"\\C-cg\"))
                   (buffer-string)";
    assert_eq!(user.eval(session), "HiHi!Hi!");
    assert_eq!(user.greeting("my-round"), "Hello!");

    let session = "(my-round-mode) (plugin-remove 'my-round) (list (fboundp 'my-round-mode) before-save-hook)";
    assert_eq!(user.eval(session), "(nil nil)");
    assert_eq!(user.version("my-round"), "nil");
    assert_eq!(user.path(STORE).join("libraries").read_dir().unwrap().count(), 0);
}

#[test]
fn a_pushed_plugin_is_installed_at_a_revision_locked_and_tested_in_a_clone() {
    let (author, user, other) = (User::new(), User::new(), User::new());
    author.run(&["--plugin-new", "pushed"]);
    for step in ["init -b main", "add .", "commit -m First", "tag v1"] {
        author.git("pushed", &step.split(' ').collect::<Vec<_>>());
    }
    for file in author.git("pushed", &["ls-files"]).lines() {
        let text = author.text(&format!("pushed/{file}"));
        assert!(!text.contains("\"/") && !text.contains(author.home.path().to_str().unwrap()), "{file} has a path");
    }
    let url = format!("file://{}", author.path("pushed").display());
    user.install(&url);
    user.run(&["--plugin-disable", "overwrite", "--plugin-lock", "set.lock"]);

    author.edit("pushed/src/lib.rs", "Hello", "Howdy");
    author.git("pushed", &["commit", "-am", "Second"]);
    user.run(&["--plugin-upgrade"]);
    assert_eq!(user.greeting("pushed"), "Howdy");
    user.install(&format!("{url}#v1"));
    assert_eq!(user.greeting("pushed"), "Hello");
    refuse(&mut user.tenon(&["--plugin-install", &format!("{url}#v9")]), &["pushed", "revision v9"]);

    other.forge("extra.tgz", "extra", |_, _| {});
    other.install("extra.tgz");
    other.run(&["--plugin-restore", user.path("set.lock").to_str().unwrap(), "--plugin-lock", "set.lock"]);
    assert_eq!([other.greeting("pushed"), other.version("extra"), other.version("overwrite")], ["Hello", "nil", "nil"]);
    assert_eq!(other.text("set.lock"), user.text("set.lock"));

    other.git(".", &["clone", &url, "clone"]);
    other.run(&["--plugin-prepare", "clone"]);
    let report = succeed(other.command("cargo", &["test"]).current_dir(other.path("clone")));
    assert!(report.contains("1 passed"), "{report}");
}

#[test]
fn the_tutorial_compiles_and_passes_its_tests() {
    let user = User::new();
    user.run(&["--plugin-new", "todo"]);
    let blocks = include_str!("../../../docs/plugins.md").split("```rust\n").skip(1);
    user.home.write("todo/src/lib.rs", blocks.map(|block| block.split("```").next().unwrap()).collect::<String>());
    let report = succeed(user.command("cargo", &["test"]).current_dir(user.path("todo")));
    assert!(report.contains("3 passed"), "{report}");
}

#[test]
fn an_archive_is_installed_by_path_or_url_without_rust() {
    let user = User::new();
    user.forge("sample.tar.gz", "sample", |_, _| {});
    for source in ["sample.tar.gz".to_owned(), format!("{}/sample.tar.gz", user.serve())] {
        succeed(user.tenon(&["--plugin-install", &source]).env("PATH", "/nonexistent"));
        assert_eq!(user.greeting("sample"), "Hello");
        user.run(&["--plugin-remove", "sample"]);
    }
}

#[test]
fn a_crate_without_a_manifest_is_not_mistaken_for_its_namesake() {
    let user = User::new();
    user.run(&["--plugin-new", "a/twin", "--plugin-new", "b/twin"]);
    user.edit("b/twin/src/lib.rs", "Hello", "Other");
    fs::remove_file(user.path("b/twin/plugin.toml")).unwrap();
    user.install("a/twin");
    user.install("b/twin");
    assert_eq!([user.greeting("twin"), user.version("twin")], ["Other", "0.1.0"]);
}

#[test]
fn a_bundled_plugin_can_be_replaced_and_disabled() {
    let user = User::new();
    let state = || user.eval("(list (fboundp 'overwrite-mode) (fboundp 'sample-mode))");
    user.forge("own.tgz", "overwrite", |_, _| {});
    let steps = [
        (["--plugin-install", "own.tgz"], "(nil t)"),
        (["--plugin-disable", "overwrite"], "(nil nil)"),
        (["--plugin-remove", "overwrite"], "(t nil)"),
        (["--plugin-disable", "overwrite"], "(nil nil)"),
        (["--plugin-enable", "overwrite"], "(t nil)"),
    ];
    for (step, expected) in steps {
        user.run(&step);
        assert_eq!(state(), expected, "after {step:?}");
    }
    refuse(&mut user.tenon(&["--plugin-remove", "overwrite"]), &["overwrite", "bundled", "--plugin-disable"]);
}

#[test]
fn developing_builds_in_the_background_and_a_failed_build_keeps_the_old_version() {
    let user = User::new();
    user.run(&["--plugin-new", "live"]);
    // A terminal would lose patience with the first build on a machine.
    assert_eq!(user.eval("(plugin-develop \"live\") (plugin-loaded-p 'live)"), "t");
    let mut command = user.tenon(&["-q", "live/notes"]);
    user.hold_cargo(&mut command);
    let mut terminal = Terminal::start(&mut command);
    terminal.type_keys("M-x plugin-develop RET typed-meanwhile");
    terminal.expect("typed-meanwhile");
    fs::remove_file(user.path("gate")).unwrap();
    terminal.expect("Loaded live 0.1.0");
    terminal.type_keys("M-x live-mode RET C-c g");
    terminal.expect("meanwhileHello");

    user.edit("live/src/lib.rs", "GREETING.get(editor)?", "GREETING.get(editor)? + mistake");
    terminal.type_keys("M-x plugin-develop RET");
    terminal.expect("Cannot build");
    terminal.type_keys("C-c g");
    terminal.expect("meanwhileHelloHello");
    let session = "(ignore-errors (plugin-develop \"live\")) (set-buffer \"*plugin-build*\") (buffer-string)";
    assert!(user.eval(session).contains("--> src/lib.rs:"));

    user.edit("live/src/lib.rs", "mistake", "\"?\"");
    terminal.type_keys("M-x plugin-develop RET");
    terminal.expect("Loaded live 0.1.0");
    terminal.type_keys("C-c g");
    terminal.expect("meanwhileHelloHelloHello?");
}

#[test]
fn the_commands_act_on_the_running_editor() {
    let user = User::new();
    user.forge("sample.tgz", "sample", |_, _| {});
    let mut terminal = Terminal::start(&mut user.tenon(&["-q", "notes"]));
    let steps = [
        ("M-x plugin-install RET sample.tgz RET", "Installed sample 0.1.0"),
        ("M-x sample-mode RET C-c g", "Hello"),
        ("M-x plugin-upgrade RET RET", "Nothing to change"),
        ("M-x plugin-disable RET sample RET", "Disabled sample"),
        ("C-c g", "C-c g is undefined"),
        ("M-x plugin-enable RET sample RET M-x sample-greet RET", "HelloHello"),
        ("M-x plugin-remove RET sample RET", "Removed sample"),
    ];
    for (keys, shown) in steps {
        terminal.type_keys(keys);
        terminal.expect(shown);
    }
}
