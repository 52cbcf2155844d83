//! A plugin binary keeps working as the ABI grows, and is refused if the ABI differs.

use crate::user::{User, refuse};

const MANIFEST: &str = r#"
package = { name = "frozen", version = "1.0.0", edition = "2024" }
lib = { crate-type = ["cdylib"] }
dependencies.abi_stable = { version = "=0.11.3", default-features = false }
"#;
/// The check compares package names. A package that really had this one would evict the SDK's from the shared target.
const BUILD_SCRIPT: &str = r#"fn main() { println!("cargo::rustc-env=CARGO_PKG_NAME=tenon-abi") }"#;

#[test]
fn a_plugin_for_an_older_abi_loads_and_one_with_a_changed_signature_is_refused() {
    let user = User::new();
    user.home.write("frozen/Cargo.toml", MANIFEST);
    user.home.write("frozen/build.rs", BUILD_SCRIPT);
    user.home.write("frozen/src/lib.rs", include_str!("../../frozen/plugin.rs"));
    user.home.write("frozen/src/abi.rs", include_str!("../../frozen/abi.rs"));
    user.install("frozen");
    user.edit("frozen/src/abi.rs", "goto: unsafe extern \"C\" fn(usize)", "goto: unsafe extern \"C\" fn(u32)");
    refuse(&mut user.tenon(&["--plugin-install", "frozen"]), &["frozen", "ABI 1.0.0", "rebuild"]);
    assert_eq!(user.eval("(insert \"four\") (frozen-point)"), "5");
}
