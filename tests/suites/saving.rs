//! However a save goes, neither the old text nor the new is lost.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Stdio;
use std::{env, fs};

use rustix::process::Signal;
use tenon_tests::{Home, Terminal};

const EDIT: &str = r#"(find-file "f") (insert "new ") (save-buffer)"#;

fn editor() -> String {
    env::var("TENON").ok().or(option_env!("CARGO_BIN_EXE_tenon").map(Into::into)).expect("set TENON")
}

fn home_with(content: impl AsRef<[u8]>) -> Home {
    let home = Home::new(editor());
    home.write("f", content);
    home
}

/// What `forms` print.
fn run(home: &Home, forms: &str) -> String {
    let output = home.run(home.editor().args(["-Q", "--batch", "--eval", &format!("(progn {forms})")]), "");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_full_disk_leaves_the_old_text_in_the_file_and_the_buffer_modified() {
    for (is_linked, backs_up) in [(false, "ignore"), (false, "always"), (true, "ignore"), (true, "always")] {
        let home = home_with("old\n");
        if is_linked {
            fs::hard_link(home.path().join("f"), home.path().join("other")).unwrap();
        }
        // The limit on the size of a file is 20 MB or more, which leaves room for unpacking a plugin.
        let limited = home.beside("limited");
        fs::write(&limited, format!("trap '' XFSZ; ulimit -f 40000; exec '{}' \"$@\"", editor())).unwrap();
        let forms = format!(
            r#"(progn (setq backup-enable-predicate #'{backs_up}) (find-file "f") (insert (make-string 50000000 ?x))
                      (princ (list (condition-case nil (save-buffer) (file-error 'failed)) (buffer-modified-p))))"#
        );
        let mut shell = std::process::Command::new("sh");
        shell.arg(limited).args(["-Q", "--batch", "--eval", &forms]).current_dir(home.path()).env("HOME", home.path());
        assert_eq!(home.run(&mut shell, "").stdout, b"(failed t)");
        assert_eq!(home.read("f").unwrap(), b"old\n");
    }
}

#[test]
fn a_kill_during_a_save_leaves_a_whole_file() {
    let home = home_with("old\n");
    let forms = r#"(progn (find-file "f") (insert (make-string 20000000 ?x)) (save-buffer))"#;
    let mut child = home.editor().args(["-Q", "--batch", "--eval", forms]).stdin(Stdio::null()).spawn().unwrap();
    let is_writing =
        || home.path().read_dir().unwrap().flatten().any(|it| it.metadata().is_ok_and(|it| it.len() > 9999));
    while !is_writing() && child.try_wait().unwrap().is_none() {}
    child.kill().unwrap();
    child.wait().unwrap();
    let left = home.read("f").unwrap();
    assert!(left.ends_with(b"old\n") && [4, 20_000_004].contains(&left.len()));
}

#[test]
fn a_chain_of_relative_links_stays_and_its_target_changes() {
    let home = Home::new(editor());
    home.write("a/b/real", "old\n");
    symlink("b/real", home.path().join("a/inner")).unwrap();
    symlink("a/inner", home.path().join("f")).unwrap();
    run(&home, &format!("(setq backup-enable-predicate #'always) {EDIT}"));
    assert!(home.path().join("f").is_symlink() && home.path().join("a/inner").is_symlink());
    assert_eq!([home.read("a/b/real").unwrap(), home.read("a/b/real~").unwrap()], [&b"new old\n"[..], b"old\n"]);
}

#[test]
fn hard_links_stay_one_file() {
    let home = home_with("old\n");
    fs::hard_link(home.path().join("f"), home.path().join("other")).unwrap();
    run(&home, EDIT);
    assert_eq!(home.read("other").unwrap(), b"new old\n");
}

#[test]
fn owner_and_mode_are_kept() {
    let home = home_with("old\n");
    let file = home.path().join("f");
    // Only root can give a file away; for anyone else the owner is simply their own.
    chown(&file, Some(4321), Some(4321)).ok();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o751)).unwrap();
    let identity = || file.metadata().map(|found| (found.uid(), found.gid(), found.mode())).unwrap();
    let before = identity();
    run(&home, &format!("(setq backup-enable-predicate #'always) {EDIT}"));
    assert_eq!((identity(), home.read("f").unwrap()), (before, b"new old\n".to_vec()));
}

#[test]
fn saving_without_an_edit_gives_the_same_bytes() {
    let every_byte: Vec<u8> = (0..=255).collect();
    for bytes in [&every_byte[..], b"caf\xE9\r\n", b"\xFF\xFEh\0\r\0\n\0", b"\xEF\xBB\xBFa\rb\r", b"a\r\nb\n\xC3"] {
        let home = home_with(bytes);
        run(&home, r#"(find-file "f") (set-buffer-modified-p t) (save-buffer)"#);
        assert_eq!(home.read("f").unwrap(), bytes);
    }
}

#[test]
fn a_character_that_the_encoding_lacks_is_not_lost() {
    let home = home_with(b"caf\xE9\r\n");
    run(&home, r#"(find-file "f") (insert #x6F22) (save-buffer)"#);
    assert_eq!(home.read("f").unwrap(), "漢café\r\n".as_bytes());
}

#[test]
fn a_fatal_signal_writes_an_auto_save_file_and_not_the_original() {
    let home = home_with("old\n");
    let mut terminal = Terminal::start(home.editor().args(["-Q", "f"]));
    terminal.expect("old");
    terminal.type_keys("new SPC");
    terminal.expect("new old");
    terminal.signal(Signal::TERM);
    terminal.wait_for_exit();
    assert_eq!([home.read("f").unwrap(), home.read("#f#").unwrap()], [&b"old\n"[..], b"new old\n"]);
}
