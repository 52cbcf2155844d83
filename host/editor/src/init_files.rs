//! Finding the user's init files, and loading them so that one bad form does not stop the rest.

use std::path::{Path, PathBuf};

use tenon_lisp::eval::control::{self, DEBUG_ON_ERROR};
use tenon_lisp::load::{self, EvaluatedForm, LOAD_FAILURE};
use tenon_lisp::prelude::*;

use crate::options::{Meaning, Options};

variables! {
    /// The name of the init file, whether or not it exists; nil if none was to be loaded.
    static USER_INIT_FILE: Global("user-init-file") = NIL;
    /// The name of the early init file that was loaded, or nil.
    static EARLY_INIT_FILE: Global("early-init-file") = NIL;
    /// The directory for the user's own Lisp and state.
    static USER_EMACS_DIRECTORY: Global("user-emacs-directory") = "~/.emacs.d/";
    /// Whose init file is loaded: "" for the user's own, and nil for none.
    static INIT_FILE_USER: Global("init-file-user") = NIL;
    /// Non-nil if --debug-init was given.
    static INIT_FILE_DEBUG: Global("init-file-debug") = NIL;
    /// Non-nil if there was an error in an init file.
    static INIT_FILE_HAD_ERROR: Global("init-file-had-error") = NIL;
    /// The library that is loaded before the init file if there is one, or nil.
    static SITE_RUN_FILE: Global("site-run-file") = "site-start";
    /// An init file sets this to keep the library `default' from being loaded after it.
    static INHIBIT_DEFAULT_INIT: Global("inhibit-default-init") = NIL;
    /// What went wrong in the init files, in order, each as (FILE LINE FORM MESSAGE).
    pub static INIT_FAILURES: Global("init-file-failures") = NIL;
}

pub struct InitFiles {
    /// `None` if the user's are not to be loaded.
    own: Option<(PathBuf, PathBuf)>,
}

/// The directory of the user's Lisp, and the init file, which may not exist.
fn locate(home: &Path, config: &Path) -> (PathBuf, PathBuf) {
    let (own, usual, xdg) = (config.join("tenon"), home.join(".emacs.d"), config.join("emacs"));
    let in_home = [".emacs.el", ".emacs"].map(|name| home.join(name)).into_iter().find(|file| file.is_file());
    match in_home {
        _ if own.join("init.el").is_file() => (own.join("init.el"), own),
        Some(file) => (file, usual),
        None if !usual.exists() && xdg.is_dir() => (xdg.join("init.el"), xdg),
        None if usual.join("init.el").is_file() => (usual.join("init.el"), usual),
        None => (home.join(".emacs"), usual),
    }
}

impl InitFiles {
    /// Also tells Lisp where they are.
    pub fn find(options: &Options) -> Result<InitFiles> {
        let user = options.paths(Meaning::User).last().unwrap_or_default();
        let path_of = |name: Value| Ok::<_, Error>(name.to::<tenon_buffer::files::FileName>()?.path);
        let home = path_of(format!("~{}/", user.display()).into())?;
        let configured = std::env::var_os("XDG_CONFIG_HOME")
            .map(PathBuf::from)
            .filter(|path| path.is_absolute() && !options.has(Meaning::User));
        let (file, directory) = match options.paths(Meaning::InitDirectory).last() {
            Some(given) => {
                path_of(Text::from_os_str(given).into()).map(|directory| (directory.join("init.el"), directory))?
            }
            None => locate(&home, &configured.unwrap_or_else(|| home.join(".config"))),
        };
        if directory != home.join(".emacs.d") || options.has(Meaning::User) {
            USER_EMACS_DIRECTORY.set(Text::from_os_str(directory.join("")));
        }
        let is_loaded =
            !options.has(Meaning::NoInitFile) || options.has(Meaning::User) || options.has(Meaning::CheckInit);
        INIT_FILE_USER.set(is_loaded.then(|| Text::from_os_str(user)));
        INIT_FILE_DEBUG.set(options.has(Meaning::DebugInit));
        options.has(Meaning::NoSiteFile).then(|| SITE_RUN_FILE.set(NIL));
        Ok(InitFiles { own: is_loaded.then(|| (directory.join("early-init.el"), file)) })
    }

    pub fn load_early(&self) -> Result<()> {
        let Some((early, _)) = self.own.as_ref().filter(|(early, _)| early.is_file()) else { return Ok(()) };
        EARLY_INIT_FILE.set(Text::from_os_str(early));
        load_file(EARLY_INIT_FILE.get())
    }

    pub fn load(&self) -> Result<()> {
        load_library(SITE_RUN_FILE.get())?;
        let Some((_, file)) = &self.own else { return Ok(()) };
        USER_INIT_FILE.set(Text::from_os_str(file));
        if file.is_file() {
            load_file(USER_INIT_FILE.get())?;
        }
        if INHIBIT_DEFAULT_INIT.is_true() { Ok(()) } else { load_library("default".into()) }
    }
}

fn load_library(name: Value) -> Result<()> {
    if name.is_nil() || load::LOAD_PATH.get().is_nil() {
        return Ok(());
    }
    call!("locate-library", name)?.non_nil().map_or(Ok(()), load_file)
}

fn note_failure(place: &Value, error: &Error) {
    INIT_FILE_HAD_ERROR.set(T);
    let failure = list![place.car(), place.nth(1), place.nth(2), error.to_string()];
    INIT_FAILURES.set(INIT_FAILURES.get().iter().chain([failure]).collect::<Value>());
}

fn load_file(file: Value) -> Result<()> {
    let name = file.clone();
    load::observe_next_file(Box::new(move |EvaluatedForm { line, form, outcome, started }| {
        load::note_time(sym!("form"), list![&name, line, &form], started);
        match outcome {
            Err(error)
                if error.as_signal().is_some_and(|signal| signal.matches(&sym!("error")))
                    && !INIT_FILE_DEBUG.is_true() =>
            {
                note_failure(&LOAD_FAILURE.get().non_nil().unwrap_or_else(|| list![&name, line, form]), &error);
                Ok(())
            }
            outcome => outcome.map(drop),
        }
    }));
    let debugs = INIT_FILE_DEBUG.is_true().then(|| DEBUG_ON_ERROR.get()).inspect(|_| DEBUG_ON_ERROR.set(T));
    let outcome = control::top_level(|| call!("load", &file, NIL, T, T));
    debugs.filter(|_| DEBUG_ON_ERROR.get() == T).inspect(|before| DEBUG_ON_ERROR.set(before));
    match outcome {
        Err(error) if error.as_signal().is_some() => {
            note_failure(&LOAD_FAILURE.get().non_nil().unwrap_or_else(|| list![file, 1, NIL]), &error);
            Ok(())
        }
        outcome => outcome.map(drop),
    }
}
