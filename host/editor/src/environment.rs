//! What the environment variables and the options for the terminal ask for.

use std::env;

use tenon_lisp::load::LOAD_PATH;
use tenon_lisp::prelude::*;
use tenon_lisp::text::coding::Coding;
use tenon_ui::window::frame::{self, DEFAULT_FRAME_ALIST, INITIAL_FRAME_ALIST};

use crate::options::{Meaning, Options};

variables! {
    /// The user's mail address: $EMAIL, or else the login name at this machine.
    static USER_MAIL_ADDRESS: Global("user-mail-address") = NIL;
    /// The coding system that the locale names.
    static LOCALE_CODING_SYSTEM: Global("locale-coding-system") = sym!("utf-8-unix");
    /// Non-nil if the command line has asked that no saved desktop be restored.
    static INHIBIT_DESKTOP: Global("inhibit-desktop-restore") = NIL;
}

fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// An empty element stands for the standard directories, and Tenon's own libraries are found without any.
fn directories(name: &str) -> Vec<Value> {
    let paths = env::var_os(name).unwrap_or_default();
    env::split_paths(&paths)
        .filter(|path| !path.as_os_str().is_empty())
        .map(|path| Text::from_os_str(path).into())
        .collect()
}

pub fn apply(options: &Options) -> Result<()> {
    LOAD_PATH.set(directories("EMACSLOADPATH"));
    let exec_path = symbol!("exec-path");
    exec_path.set(exec_path.value_or_nil().iter().chain(directories("EMACSPATH")).collect())?;
    let login = variable("LOGNAME").or_else(|| variable("USER")).unwrap_or_default();
    USER_MAIL_ADDRESS
        .set(variable("EMAIL").map_or_else(|| call!("system-name").map(|host| format!("{login}@{host}")), Ok)?);
    INHIBIT_DESKTOP.set(options.has(Meaning::NoDesktop));
    if let Some(style) = variable("VERSION_CONTROL") {
        symbol!("version-control").set_default(match style.as_str() {
            "t" | "numbered" => T,
            "never" | "simple" => sym!("never"),
            _ => NIL,
        })?;
    }
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
    if let Some(coding) = locale.as_deref().and_then(coding_of_locale) {
        LOCALE_CODING_SYSTEM.set(coding);
        tenon_buffer::files::BUFFER_FILE_CODING_SYSTEM.symbol().set_default(coding.into())?;
        call!("set-coding-system-priority", coding)?;
        call!("internal--terminal-codings", coding, coding)?;
    }
    Ok(())
}

/// The coding that a locale such as `de_DE.ISO8859-15@euro` names, unless that is UTF-8 or unknown.
fn coding_of_locale(locale: &str) -> Option<Coding> {
    let codeset = locale.split_once('.')?.1.split('@').next()?.to_lowercase().replace(['-', '_'], "");
    let name = match codeset.as_str() {
        "utf8" => return None,
        "eucjp" | "euckr" | "euccn" => format!("euc-{}", &codeset[3..]),
        "koi8r" | "koi8u" => format!("koi8-{}", &codeset[4..]),
        _ => codeset.replace("iso8859", "iso-8859-"),
    };
    Coding::parse(&format!("{name}-unix"))
}

/// Gives the first frame the parameters that the init files and the command line ask for.
pub fn set_up_frame(options: &Options) -> Result<()> {
    let mut parameters = Vec::new();
    for (meaning, value) in options.given() {
        let text = value.map(|value| value.to_string_lossy());
        match (meaning, text.as_deref()) {
            (Meaning::Parameter(name), Some(value)) => parameters.push(cons(intern(name), value)),
            (Meaning::Color, mode) => {
                let mode = mode.unwrap_or("always");
                parameters.push(cons(
                    sym!("tty-color-mode"),
                    mode.parse::<i64>().map_or_else(|_| intern(mode).into(), Value::from),
                ));
            }
            (Meaning::ReverseVideo, _) => {
                drop(call!("set-face-attribute", sym!("default"), NIL, sym!(":inverse-video"), T)?)
            }
            (Meaning::BasicDisplay, _) => drop(call!("menu-bar-mode", -1)?),
            _ => {}
        }
    }
    let all =
        parameters.into_iter().rev().chain(INITIAL_FRAME_ALIST.get().iter()).chain(DEFAULT_FRAME_ALIST.get().iter());
    frame::modify_frame_parameters(&NIL, &all.collect())
}
