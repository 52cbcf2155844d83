//! New crates, and the untracked configuration that lets Cargo build them.

use std::fs;
use std::path::Path;

use crate::failure::{Explain, Outcome, failure};
use crate::machine::Machine;
use crate::manifest::Name;
use crate::{cargo, document, sdk};

const TEMPLATE: [(&str, &str); 5] = [
    ("Cargo.toml", include_str!("../template/Cargo.toml.in")),
    ("plugin.toml", include_str!("../template/plugin.toml.in")),
    ("README.md", include_str!("../template/README.md.in")),
    ("src/lib.rs", include_str!("../template/lib.rs.in")),
    (".gitignore", "/target\n/.cargo/config.toml\n"),
];
const HEADING: &str = "# Written by tenon --plugin-prepare. It holds paths of this machine, so do not commit it.";

/// Makes a crate in `folder`, which may already hold a repository but nothing else.
pub fn create(machine: &Machine, folder: &Path) -> Outcome<Name> {
    let name = Name::after(&folder.file_name().unwrap_or_default().to_string_lossy())?;
    if folder.read_dir().into_iter().flatten().flatten().any(|entry| entry.file_name() != ".git") {
        return Err(failure!("the folder is not empty; choose another name"));
    }
    let snake = name.as_str().replace('-', "_");
    let title: String = name.as_str().split('-').map(capitalized).collect();
    let upper = snake.to_uppercase();
    let blanks =
        [("name", name.as_str()), ("snake", &snake), ("NAME", &upper), ("Name", &title), ("sdk", sdk::VERSION)];
    let configuration = configuration(machine)?;
    for (file, template) in TEMPLATE {
        let fill = |text: String, (blank, value): &(&str, &str)| text.replace(&format!("@{blank}@"), value);
        document::write(&folder.join(file), blanks.iter().fold(template.to_owned(), fill))?;
    }
    cargo::seed_lock_file(folder)?;
    document::write(&folder.join(".cargo/config.toml"), configuration).map(|()| name)
}

fn capitalized(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

/// Tells Cargo where the SDK and the editor are, for the crate in `folder`.
pub fn prepare(machine: &Machine, folder: &Path) -> Outcome<()> {
    folder.join("Cargo.toml").metadata().with_remedy("Cargo.toml", "give the folder of a plugin's crate")?;
    let (path, configuration) = (folder.join(".cargo/config.toml"), configuration(machine)?);
    if fs::read(&path).is_ok_and(|found| !found.starts_with(HEADING.as_bytes())) {
        return Err(failure!("{} was not written by Tenon; move it aside, and merge the two", path.display()));
    }
    document::write(&path, configuration)
}

fn configuration(machine: &Machine) -> Outcome<String> {
    let quoted = |path: &Path| toml::Value::from(&*path.to_string_lossy());
    let (target, editor) = (quoted(&machine.target_directory()), quoted(&machine.editor));
    Ok(format!(
        "{HEADING}\n{}\nbuild.target-dir = {target}\nenv.TENON = {editor}\n",
        sdk::patches(machine, |_| true)?.join("\n")
    ))
}
