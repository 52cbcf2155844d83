//! The installed set stays whole through races, interruptions and damage.

use std::process::Stdio;
use std::time::Instant;
use std::{fs, thread};

use crate::user::{STORE, User};

#[test]
fn racing_installs_all_take_effect() {
    let (user, names) = (&User::new(), ["a", "b", "c", "d"]);
    names.iter().for_each(|name| user.forge(&format!("{name}.tgz"), name, |_, _| {}));
    thread::scope(|scope| {
        for name in names.iter().chain(&names) {
            scope.spawn(move || user.install(&format!("{name}.tgz")));
        }
    });
    assert_eq!(user.eval("(mapcar #'plugin-load '(a b c d))"), "(t t t t)");
}

#[test]
fn an_install_that_is_killed_at_any_moment_leaves_a_working_version() {
    const MOMENTS: u32 = 10;
    let user = User::new();
    user.forge("0.tgz", "sample", |_, _| {});
    user.forge("1.tgz", "sample", |_, library| library.push(0));
    let start = Instant::now();
    user.install("0.tgz");
    let whole = start.elapsed();
    for moment in 1..=MOMENTS {
        let mut install = user.tenon(&["--plugin-install", &format!("{}.tgz", moment % 2)]);
        let mut child = install.stderr(Stdio::null()).spawn().unwrap();
        thread::sleep(whole * moment / MOMENTS);
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(user.greeting("sample"), "Hello");
    }
    user.install("1.tgz");
}

#[test]
fn an_editor_can_still_open_the_version_that_it_started_with() {
    let user = User::new();
    user.forge("old.tgz", "sample", |_, _| {});
    user.forge("new.tgz", "sample", |_, library| library.push(0));
    user.install("old.tgz");
    let upgrade = format!("(call-process {:?} nil nil nil \"--plugin-install\" \"new.tgz\")", crate::user::editor());
    assert_eq!(user.eval(&format!("(list {upgrade} (plugin-load 'sample))")), "(0 t)");
}

#[test]
fn damage_never_stops_the_editor_and_can_be_repaired() {
    let user = User::new();
    user.forge("sample.tgz", "sample", |_, _| {});
    user.install("sample.tgz");
    let index = format!("{STORE}/index");
    let whole = user.home.read(&index).unwrap();
    for damaged in [Some(&whole[..whole.len() / 2]), None] {
        damaged.map_or_else(|| fs::remove_file(user.path(&index)).unwrap(), |bytes| user.home.write(&index, bytes));
        assert_eq!(user.version("sample"), "nil");
        user.run(&["--plugin-list"]);
        assert_eq!(user.greeting("sample"), "Hello");
    }
    for file in user.path(STORE).join("libraries").read_dir().unwrap() {
        fs::File::options().write(true).open(file.unwrap().path()).unwrap().set_len(100).unwrap();
    }
    assert_eq!(user.eval("(condition-case failure (sample-greet) (error (car failure)))"), "plugin-error");
    assert!(user.run(&["--plugin-list"]).contains("damaged; run tenon --plugin-upgrade sample"));
    user.run(&["--plugin-upgrade", "sample"]);
    assert_eq!(user.greeting("sample"), "Hello");
}
