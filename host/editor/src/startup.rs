//! From an empty process to the command loop, or in batch mode to the exit.

use std::io::Write;
use std::path::PathBuf;

use tenon_lisp::eval::control;
use tenon_lisp::load::LOAD_FAILURE;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::run_hook;
use tenon_loader::{Bundle, Selection};
use tenon_ui::session::{self, NONINTERACTIVE};
use tenon_ui::{echo, terminal};

use crate::arguments::{self, Options};

/// The exit status after an error in batch mode.
const BATCH_FAILURE: i32 = 255;
/// How much of a form or call an error report shows.
const EXCERPT_CHARS: usize = 160;

variables! {
    /// The name of the init file that was loaded, or nil.
    static USER_INIT_FILE: Global("user-init-file") = NIL;
    /// The directory for the user's own Lisp and state.
    static USER_EMACS_DIRECTORY: Global("user-emacs-directory") = "~/.emacs.d/";
    /// The major mode of *scratch*.
    static INITIAL_MAJOR_MODE: Global("initial-major-mode") = sym!("lisp-interaction-mode");
    /// Hook run after the init file has been loaded.
    static AFTER_INIT_HOOK: Global("after-init-hook") = NIL;
    /// Hook run after the command line has been acted on.
    static EMACS_STARTUP_HOOK: Global("emacs-startup-hook") = NIL;
}

pub fn run(mut options: Options, bundles: &'static [Bundle]) -> ! {
    if let Err(error) = control::catch_panic(|| initialize(&mut options, bundles)) {
        fail(&format!("tenon: {error}"), 1);
    }
    for problem in tenon_loader::PLUGIN_PROBLEMS.get().iter() {
        call!("message", "%s", problem).ok();
    }
    if options.is_batch {
        let outcome = control::top_level(|| set_up_scratch().and_then(|()| arguments::act(Err)));
        let status = outcome.map_or_else(|error| report_in_batch(&error), |()| 0);
        session::kill_emacs(&status.into(), false).ok();
        session::exit(status);
    }
    let init_failure = if options.skips_init_file { None } else { load_init_file().err() };
    let steps: [fn() -> Result<()>; 4] = [
        || run_hook(&AFTER_INIT_HOOK.symbol()),
        set_up_scratch,
        || arguments::act(|error| if error.as_signal().is_some() { echo::report(&error) } else { Err(error) }),
        || run_hook(&EMACS_STARTUP_HOOK.symbol()),
    ];
    for error in steps.into_iter().filter_map(|step| control::top_level(step).err()).chain(init_failure) {
        echo::report(&error).ok();
    }
    tenon_ui::command::run()
}

fn initialize(options: &mut Options, bundles: &'static [Bundle]) -> Result<()> {
    tenon_lisp::initialize()?;
    tenon_buffer::initialize()?;
    tenon_ui::initialize()?;
    tenon_loader::start(bundles, if options.is_quick { Selection::Bundled } else { Selection::WithInstalled });
    options.libraries.iter().try_for_each(|path| tenon_loader::load_file(path).map(drop))?;
    if let Some(information) = options.information {
        std::io::stdout().write_all(information.text()?.as_bytes()).ok();
        session::exit(0);
    }
    options.is_batch |= options.has_batch_switch();
    options.publish()?;
    NONINTERACTIVE.set(options.is_batch);
    tenon_buffer::files::INHIBIT_FSYNC.set(options.is_batch);
    if options.is_batch {
        return Ok(());
    }
    symbol!("transient-mark-mode").set(T)?;
    terminal::open().map_err(|error| Error::message(error.to_string()))
}

pub fn fail(message: &str, status: i32) -> ! {
    terminal::release();
    writeln!(std::io::stderr(), "{message}").ok();
    session::exit(status)
}

fn set_up_scratch() -> Result<()> {
    let Some(scratch) = tenon_buffer::lifecycle::find(&"*scratch*".into()) else { return Ok(()) };
    tenon_buffer::buffer::with_current(&scratch, || call!(&INITIAL_MAJOR_MODE.get()).map(drop))
}

/// The first init file that exists, with the directory that goes with it if that is not the usual one.
fn find_init_file() -> Option<(PathBuf, bool)> {
    let home = std::env::home_dir()?;
    let config = std::env::var_os("XDG_CONFIG_HOME")
        .map(PathBuf::from)
        .filter(|path| path.is_absolute())
        .unwrap_or_else(|| home.join(".config"));
    let in_home = [".emacs.el", ".emacs", ".emacs.d/init.el"].map(|name| (home.join(name), false));
    let candidates =
        [(config.join("tenon/init.el"), true)].into_iter().chain(in_home).chain([(config.join("emacs/init.el"), true)]);
    candidates.into_iter().find(|(path, _)| path.is_file())
}

/// On failure, gives an error that says where the file stopped.
fn load_init_file() -> Result<()> {
    let Some((path, has_own_directory)) = find_init_file() else { return Ok(()) };
    if has_own_directory {
        USER_EMACS_DIRECTORY.set(Text::from_os_str(path.with_file_name("")));
    }
    USER_INIT_FILE.set(Text::from_os_str(&path));
    control::top_level(|| call!("load", USER_INIT_FILE.get(), NIL, T, T).map(drop)).map_err(|error| {
        Error::message(format!("{error}\n{}The rest of {} did not run.", failure_place(), path.display()))
    })
}

fn excerpt(object: &Value) -> String {
    let text = tenon_lisp::printer::with_overrides(
        &list![cons(sym!("length"), 12), cons(sym!("level"), 4), cons(sym!("escape-newlines"), T)],
        || tenon_lisp::printer::prin1(object),
    );
    text.unwrap_or_default().to_string().chars().take(EXCERPT_CHARS).collect()
}

/// A line with the file, line and form at which loading last failed, if it has.
fn failure_place() -> String {
    let place = LOAD_FAILURE.get();
    if place.car().is_nil() {
        String::new()
    } else {
        format!("{}:{}: in {}\n", place.car(), place.nth(1), excerpt(&place.nth(2)))
    }
}

/// Prints the calls that were in progress and the message, and gives the exit status.
fn report_in_batch(error: &Error) -> i32 {
    let mut report = String::new();
    if let Some(signal) = error.as_signal() {
        report += &format!("Error: {} {}\n", signal.object.car(), excerpt(&signal.object.cdr()));
        for call in signal.backtrace.iter().filter(|call| call.car().is_true()) {
            report += &format!(
                "  {}{}\n",
                excerpt(&call.car()),
                if call.cdr().is_nil() { "()".to_owned() } else { excerpt(&call.cdr()) }
            );
        }
    }
    symbol!("inhibit-message").set(NIL).ok();
    echo::show(format!("{report}{}{error}", failure_place()).into()).ok();
    BATCH_FAILURE
}
