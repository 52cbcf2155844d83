//! Indexes the Lisp under `library/`, relying on its top-level forms being the only text that starts a line with `(`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

const DEFINERS: [&str; 4] = ["(defun ", "(defmacro ", "(defalias '", "(define-obsolete-function-alias '"];
const COOKIE: &str = ";;;###autoload";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=library");
    let (mut deferred, mut eager, mut libraries) = (String::new(), String::new(), String::new());
    for file in lisp_files(Path::new("library/prelude"))? {
        for (form, _) in forms(&std::fs::read_to_string(file)?) {
            match DEFINERS.iter().any(|definer| form.starts_with(definer)) {
                true => writeln!(deferred, "({:?}, Definition::Form({form:?})),", name(&form))?,
                false => writeln!(eager, "{form:?},")?,
            }
        }
    }
    for file in lisp_files(Path::new("library"))? {
        let library = file.file_stem().and_then(|stem| stem.to_str()).ok_or("a library has no name")?;
        let source = std::fs::read_to_string(&file)?;
        writeln!(libraries, "({library:?}, {source:?}),")?;
        for (form, _) in forms(&source).into_iter().filter(|(_, is_autoloaded)| *is_autoloaded) {
            writeln!(
                deferred,
                "({0:?}, Definition::Autoload {{ name: {0:?}, source: {form:?}, library: {library:?} }}),",
                name(&form)
            )?;
        }
    }
    let index = format!(
        "static DEFERRED: &[(&str, Definition)] = &[{deferred}];\nstatic EAGER: &[&str] = &[{eager}];\n\
         static LIBRARIES: &[(&str, &str)] = &[{libraries}];\n"
    );
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("library_index.rs"), index)?)
}

fn lisp_files(directory: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = directory.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "el"));
    files.sort();
    Ok(files)
}

/// Each top-level form with any comments after it, and whether an autoload cookie precedes it.
fn forms(source: &str) -> Vec<(String, bool)> {
    let mut forms: Vec<(String, bool)> = Vec::new();
    let mut previous = "";
    for line in source.lines() {
        if line.starts_with('(') {
            forms.push((String::new(), previous == COOKIE));
        }
        if let Some((form, _)) = forms.last_mut() {
            form.extend([line, "\n"]);
        }
        previous = line;
    }
    forms
}

fn name(form: &str) -> &str {
    form.split_whitespace().nth(1).unwrap_or_default().trim_start_matches('\'')
}
