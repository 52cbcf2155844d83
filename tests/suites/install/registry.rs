//! Installing by name, and dependencies between plugins.

use crate::user::{User, refuse};

#[test]
fn names_and_dependencies_resolve_by_semver_in_a_folder_or_at_a_url() {
    let publisher = User::new();
    for version in ["1.0.0", "1.4.0", "2.0.0"] {
        publisher.publish("base", version, "");
    }
    publisher.publish("middle", "1.0.0", "base = '1'");
    publisher.publish("top", "1.0.0", "base = '>=1'\nmiddle = '1'");
    for registry in [publisher.path("registry").display().to_string(), format!("{}/registry", publisher.serve())] {
        let user = User::new();
        refuse(&mut user.tenon(&["--plugin-install", "top"]), &["top", "no registry", "plugins.toml"]);
        user.use_registries(&[&registry]);
        user.install("top");
        assert_eq!(["top", "middle", "base"].map(|name| user.version(name)), ["1.0.0", "1.0.0", "1.4.0"]);
        refuse(&mut user.tenon(&["--plugin-install", "base@2"]), &["middle 1.0.0 needs base ^1"]);
        refuse(&mut user.tenon(&["--plugin-remove", "base"]), &["needs base", "remove middle"]);
        refuse(&mut user.tenon(&["--plugin-install", "absent"]), &["no registry has absent"]);
        let bases = "(mapcan (lambda (it) (if (eq (plist-get it :name) 'base)
                                              (list (plist-get it :version) (plist-get it :status))))
                             (plugin-catalog t))";
        assert_eq!(user.eval(bases), "(1.4.0 installed 2.0.0 available)");
    }
}

#[test]
fn an_upgrade_moves_a_plugin_and_its_dependency_together_within_what_was_asked_for() {
    let user = User::new();
    user.use_registries(&["~/registry"]);
    user.publish("base", "1.0.0", "");
    user.publish("top", "1.0.0", "base = '1'");
    user.install("top@1");
    user.publish("base", "2.0.0", "");
    user.publish("top", "1.1.0", "base = '2'");
    user.publish("top", "2.0.0", "");
    user.run(&["--plugin-upgrade"]);
    assert_eq!(["top", "base"].map(|name| user.version(name)), ["1.1.0", "2.0.0"]);
}

#[test]
fn a_cycle_or_a_changed_archive_installs_nothing() {
    let user = User::new();
    user.use_registries(&["~/registry/index.toml"]);
    user.publish("hen", "1.0.0", "egg = '1'");
    user.publish("egg", "1.0.0", "hen = '1'");
    refuse(&mut user.tenon(&["--plugin-install", "hen"]), &["cycle", "hen -> egg -> hen"]);
    user.forge("registry/egg-1.0.0.tar.gz", "egg", |_, _| {});
    refuse(&mut user.tenon(&["--plugin-install", "hen"]), &["egg", "checksum"]);
    assert_eq!(["hen", "egg"].map(|name| user.version(name)), ["nil", "nil"]);
}
