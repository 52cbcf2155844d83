//! What cannot be installed is refused with its cause, and the old version stays.

use std::fs;

use crate::user::{STORE, User, refuse, succeed};

type Change = fn(&mut toml::Table, &mut Vec<u8>);

#[test]
fn a_bad_archive_is_refused() {
    let user = User::new();
    user.forge("good.tgz", "sample", |_, _| {});
    user.install("good.tgz");
    let record = user.text(&format!("{STORE}/installed.toml"));
    let cases: [(Change, &[&str]); 11] = [
        (|_, library| library.truncate(library.len() / 2), &["sample", "cut short", "again"]),
        (|_, library| *library = b"text".into(), &["sample", "not a Tenon plugin"]),
        (|_, library| library[18] ^= 0x40, &["sample", "another architecture"]),
        (|manifest, _| manifest["library"]["target"] = "vax-dec-vms".into(), &["sample", "vax-dec-vms", "source"]),
        (|manifest, _| manifest["library"]["abi"] = "2.0.0".into(), &["sample", "ABI 2.0.0", "upgrade"]),
        (|manifest, _| manifest["library"]["abi"] = "1.999.0".into(), &["sample", "ABI 1.999.0"]),
        (|manifest, _| manifest["library"]["sha256"] = "00".into(), &["sample", "checksum", "again"]),
        (|manifest, _| manifest["library"]["file"] = "../sample.so".into(), &["has no ../sample.so"]),
        (|manifest, _| manifest["name"] = "../out".into(), &["plugin.toml", "cannot name a plugin"]),
        (|manifest, _| manifest["version"] = "new".into(), &["plugin.toml", "version"]),
        (|manifest, _| manifest["format"] = 2.into(), &["format 2", "upgrade Tenon"]),
    ];
    let refused = |words: &[&str]| refuse(&mut user.tenon(&["--plugin-install", "bad.tgz"]), words);
    for (change, words) in cases {
        user.forge("bad.tgz", "sample", change);
        refused(words);
    }
    let good = user.home.read("good.tgz").unwrap();
    for bytes in [&good[..good.len() / 2], b"text", b""] {
        user.home.write("bad.tgz", bytes);
        refused(&["bad.tgz", "not a sound plugin archive", "again"]);
    }
    for escape in ["../", user.path("escaped-").to_str().unwrap()] {
        let rename = format!("s,^,{escape},");
        succeed(&mut user.command("tar", &["-czPf", "bad.tgz", "--transform", &rename, "-C", "parts", "plugin.toml"]));
        refused(&["plugin.toml leaves its folder"]);
    }
    std::os::unix::fs::symlink("..", user.path("link")).unwrap();
    succeed(&mut user.command("tar", &["-czf", "bad.tgz", "link"]));
    refused(&["is a link"]);
    refuse(&mut user.tenon(&["--plugin-install", &format!("{}/gone.tgz", user.serve())]), &["gone.tgz", "404"]);
    assert_eq!((user.text(&format!("{STORE}/installed.toml")), user.greeting("sample")), (record, "Hello".into()));
}

#[test]
fn a_bad_crate_is_refused() {
    let user = User::new();
    let refused = |words: &[&str]| refuse(&mut user.tenon(&["--plugin-install", "./bad"]), words);
    refused(&["./bad", "no such file"]);
    fs::create_dir(user.path("bad")).unwrap();
    refused(&["./bad", "no Cargo.toml"]);
    user.run(&["--plugin-new", "bad"]);
    refuse(&mut user.tenon(&["--plugin-new", "bad"]), &["bad", "not empty"]);
    refuse(&mut user.tenon(&["--plugin-new", "1st"]), &["cannot name a plugin"]);
    refuse(user.tenon(&["--plugin-install", "bad"]).env("PATH", "/nonexistent"), &["bad", "cargo", "install Rust"]);
    user.home.write("bad/plugin.toml", "name = 'bad'\nsumary = ''");
    refused(&["plugin.toml:2", "sumary"]);
    user.home.write("bad/plugin.toml", "\u{FEFF}name = 'bad'\r\n");

    let on_load =
        |body| format!("use tenon_plugin_api::prelude::*; #[on_load] fn f(_: &Editor) -> Result<()> {{ {body} }}");
    let sources: [(String, &[&str]); 4] = [
        ("mistake".into(), &["./bad", "cargo failed (error"]),
        (String::new(), &["bad 0.1.0", "not a Tenon plugin"]),
        (on_load("panic!(\"on purpose\")"), &["bad 0.1.0", "on purpose"]),
        (on_load("std::process::abort()"), &["bad 0.1.0", "ended the trial"]),
    ];
    for (source, words) in sources {
        user.home.write("bad/src/lib.rs", source);
        refused(words);
    }
    user.edit("bad/Cargo.toml", "cdylib", "lib");
    refused(&["bad is not a plugin", "cdylib"]);
    for switch in ["--plugin-remove", "--plugin-upgrade", "--plugin-disable", "--plugin-enable"] {
        refuse(&mut user.tenon(&[switch, "bad"]), &["bad", "not installed"]);
    }
    refuse(&mut user.tenon(&["--plugin-restore", "bad/Cargo.toml"]), &["Cargo.toml:", "unknown field"]);
}
