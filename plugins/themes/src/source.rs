//! Where themes are found.

use std::path::PathBuf;

use tenon_plugin_api::prelude::*;

use crate::data::Theme;

macro_rules! themes {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../themes/", $name, ".toml")))),*] };
}

pub const BUNDLED: [(&str, &str); 6] =
    themes!("slate-light", "slate-dark", "clay-light", "clay-dark", "contrast-light", "contrast-dark");
/// What they inherit from, which is no theme by itself.
const BASE: [(&str, &str); 1] = themes!("base");
const SUFFIXES: [&str; 2] = ["-theme.el", "-theme.toml"];

/// The directory that your own themes are in, and that new ones are saved in.
#[option(group = "customize", custom_type = "directory", risky)]
static CUSTOM_THEME_DIRECTORY: Variable<Value> = Variable::new("\"~/.emacs.d/\"");

/// The directories that themes are looked for in. The symbol `custom-theme-directory' stands for that one, and t for
/// Tenon's own themes.
#[option(
    group = "customize",
    risky,
    custom_type = "(repeat (choice (const custom-theme-directory) (const t) directory))"
)]
static CUSTOM_THEME_LOAD_PATH: Variable<Value> = Variable::new("(list 'custom-theme-directory t)");

pub enum Source {
    Lisp(PathBuf),
    Toml(PathBuf),
    Bundled(&'static str),
}

pub fn bundled(name: &str) -> Option<&'static str> {
    BUNDLED.iter().chain(&BASE).find(|(known, _)| *known == name).map(|(_, text)| *text)
}

/// Where the user's own themes are.
pub fn own_directory(editor: &Editor) -> Result<Value> {
    let own = CUSTOM_THEME_DIRECTORY.get(editor)?;
    // The default stands for the user's directory, wherever that has turned out to be.
    let is_default = own.to::<String>(editor).is_ok_and(|name| name == "~/.emacs.d/");
    if is_default { editor.get("user-emacs-directory") } else { Ok(own) }
}

/// `None` stands for the bundled themes.
pub fn directories(editor: &Editor) -> Result<Vec<Option<PathBuf>>> {
    let own = own_directory(editor)?;
    let expand = |entry: Value| match entry {
        _ if entry.is_symbol("t") => Ok(None),
        _ => editor.call("expand-file-name", (if entry.is_string() { entry } else { own.clone() },)),
    };
    CUSTOM_THEME_LOAD_PATH.get(editor)?.iter().map(expand).collect()
}

/// Return the names of the themes that can be loaded.
#[function]
pub fn custom_available_themes(editor: &Editor) -> Result<Vec<Symbol>> {
    let mut names: Vec<String> = Vec::new();
    for directory in directories(editor)? {
        let files = directory.iter().flat_map(std::fs::read_dir).flatten().flatten().map(|entry| entry.file_name());
        let mut found: Vec<String> = files
            .filter_map(|file| SUFFIXES.iter().find_map(|suffix| Some(file.to_str()?.strip_suffix(suffix)?.to_owned())))
            .collect();
        found.sort();
        found.extend(BUNDLED.iter().filter(|_| directory.is_none()).map(|(name, _)| (*name).to_owned()));
        for name in found.into_iter().filter(|name| !["", "user", "changed"].contains(&name.as_str())) {
            names.extend((!names.contains(&name)).then_some(name));
        }
    }
    names.iter().map(|name| editor.intern(name).to(editor)).collect()
}

impl Source {
    pub fn find(editor: &Editor, name: &str) -> Result<Option<Source>> {
        Ok(directories(editor)?.into_iter().find_map(|directory| {
            let Some(directory) = directory else { return bundled(name).map(Source::Bundled) };
            let [lisp, toml] =
                SUFFIXES.map(|suffix| Some(directory.join(format!("{name}{suffix}"))).filter(|file| file.is_file()));
            lisp.map(Source::Lisp).or(toml.map(Source::Toml))
        }))
    }

    pub fn file(&self) -> Option<&PathBuf> {
        if let Source::Lisp(file) | Source::Toml(file) = self { Some(file) } else { None }
    }

    /// Decoded as any file is.
    pub fn text(&self, editor: &Editor) -> Result<String> {
        match self {
            Source::Bundled(text) => Ok((*text).to_owned()),
            Source::Lisp(file) | Source::Toml(file) => editor.with_temp_buffer(|| {
                editor.run("insert-file-contents", (file,))?;
                editor.string(editor.accessible())
            }),
        }
    }

    /// `None` for a Lisp theme.
    pub fn data(&self, editor: &Editor) -> Result<Option<Theme>> {
        if let Source::Lisp(_) = self {
            return Ok(None);
        }
        let parent = |name: &str| match Source::find(editor, name).ok()? {
            Some(own @ Source::Toml(_)) => own.text(editor).ok(),
            _ => bundled(name).map(str::to_owned),
        };
        let place = self.file().map_or("A bundled theme".into(), |file| file.to_string_lossy());
        Theme::resolve(&self.text(editor)?, parent)
            .map(Some)
            .map_err(|cause| Error::new(format!("{place} cannot be used: {cause}")))
    }
}
