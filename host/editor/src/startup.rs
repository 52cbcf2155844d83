//! From an empty process to the command loop, or in batch mode to the exit.

use std::io::Write;

use tenon_buffer::buffer::with_current;
use tenon_lisp::eval::control;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::run_hook;
use tenon_loader::{Bundle, Selection};
use tenon_ui::session::{self, NONINTERACTIVE};
use tenon_ui::{echo, terminal};

use crate::actions::{self, Progress};
use crate::environment;
use crate::init_files::{INIT_FAILURES, InitFiles};
use crate::options::{Meaning, Options};
use crate::report::{self, fail};

const SCRATCH_MESSAGE: &str = ";; Text here is not saved. C-x C-f opens a file, and C-j evaluates Lisp.\n\n";
const ECHO_AREA_MESSAGE: &str = "C-x C-s saves, C-x C-c quits, and C-h C-h gives help";

variables! {
    /// The major mode of *scratch*.
    static INITIAL_MAJOR_MODE: Global("initial-major-mode") = sym!("lisp-interaction-mode");
    /// The text that *scratch* starts with, or nil.
    static INITIAL_SCRATCH_MESSAGE: Global("initial-scratch-message") = SCRATCH_MESSAGE;
    /// What to show at start-up: a file's name, a function that returns a buffer, t for *scratch*, or nil.
    static INITIAL_BUFFER_CHOICE: Global("initial-buffer-choice") = NIL;
    /// Non-nil does without the first screen.
    static INHIBIT_STARTUP_SCREEN: Global("inhibit-startup-screen") = NIL;
    /// Non-nil does without the hint in the echo area at start-up.
    static INHIBIT_ECHO_AREA_MESSAGE: Global("inhibit-startup-echo-area-message") = NIL;
    /// Non-nil does without the list of buffers when more than two files are given.
    static INHIBIT_BUFFER_MENU: Global("inhibit-startup-buffer-menu") = NIL;
    /// What comes before the terminal's type in the name of its library; nil loads none.
    static TERM_FILE_PREFIX: Global("term-file-prefix") = "term/";
    /// An alist of terminal types, each with the one whose library it uses.
    static TERM_FILE_ALIASES: Global("term-file-aliases") = NIL;
    /// When start-up began.
    static BEFORE_INIT_TIME: Global("before-init-time") = NIL;
    /// When the init files had been loaded, or nil until then.
    static AFTER_INIT_TIME: Global("after-init-time") = NIL;
    /// Hook run after the early init file, before the others.
    static BEFORE_INIT_HOOK: Global("before-init-hook") = NIL;
    /// Functions called after the init files, before `after-init-hook'. Each is (VARIABLE . FUNCTION), and FUNCTION is
    /// called if VARIABLE names a file that exists.
    static STARTUP_FILES: Global("startup-file-readers") = NIL;
    /// Hook run after the init files have been loaded.
    static AFTER_INIT_HOOK: Global("after-init-hook") = NIL;
    /// Hook run after the terminal's library has been loaded.
    static TTY_SETUP_HOOK: Global("tty-setup-hook") = NIL;
    /// Hook run after the command line has been acted on.
    static EMACS_STARTUP_HOOK: Global("emacs-startup-hook") = NIL;
    /// Hook run last at start-up.
    static WINDOW_SETUP_HOOK: Global("window-setup-hook") = NIL;
}

pub fn run(mut options: Options, bundles: &'static [Bundle]) -> ! {
    let files = control::catch_panic(|| initialize(&mut options, bundles))
        .unwrap_or_else(|error| fail(&format!("tenon: {error}"), 1));
    for problem in tenon_loader::PLUGIN_PROBLEMS.get().iter() {
        call!("message", "%s", problem).ok();
    }
    if NONINTERACTIVE.is_true() {
        let outcome = control::top_level(|| run_in_batch(&options, &files));
        let status = outcome.unwrap_or_else(|error| report::in_batch(&error));
        session::kill_emacs(&status.into(), false).ok();
        session::exit(status);
    }
    let mut progress = Progress::default();
    step(|| load_init_files(&options, &files));
    step(|| run_hook(&AFTER_INIT_HOOK.symbol()));
    step(set_up_terminal);
    step(set_up_scratch);
    step(|| progress.act(|error| if error.as_signal().is_some() { echo::report(&error) } else { Err(error) }));
    step(|| show_buffers(&progress.visited));
    step(|| run_hook(&EMACS_STARTUP_HOOK.symbol()));
    step(|| run_hook(&WINDOW_SETUP_HOOK.symbol()));
    step(|| greet(&progress));
    tenon_lisp::load::stop_timing();
    tenon_ui::command::run()
}

/// A step that fails is reported, and start-up goes on.
fn step(action: impl FnOnce() -> Result<()>) {
    if let Err(error) = control::catch(&sym!("top-level"), || control::top_level(action).map(|()| NIL)) {
        echo::report(&error).ok();
    }
}

fn now() -> Value {
    let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    tenon_buffer::files::time_list(now.as_secs() as i64, now.subsec_nanos().into())
}

fn initialize(options: &mut Options, bundles: &'static [Bundle]) -> Result<InitFiles> {
    for directory in options.paths(Meaning::ChangeDirectory) {
        std::env::set_current_dir(&directory)
            .unwrap_or_else(|error| fail(&format!("tenon: {}: {error}", directory.display()), 1));
    }
    tenon_lisp::initialize()?;
    BEFORE_INIT_TIME.set(now());
    tenon_buffer::initialize()?;
    tenon_ui::initialize()?;
    [symbol!("inhibit-startup-message"), symbol!("inhibit-splash-screen")]
        .iter()
        .try_for_each(|old| old.make_alias(&INHIBIT_STARTUP_SCREEN.symbol()))?;
    tenon_loader::start(
        bundles,
        if options.has(Meaning::Quick) { Selection::Bundled } else { Selection::WithInstalled },
    );
    options.paths(Meaning::PluginLibrary).try_for_each(|path| tenon_loader::load_file(&path).map(drop))?;
    if let Some(information) =
        options.given().find_map(|(meaning, _)| if let Meaning::Show(what) = meaning { Some(what) } else { None })
    {
        std::io::stdout().write_all(information.text()?.as_bytes()).ok();
        session::exit(0);
    }
    options.heed_switches();
    actions::publish(options)?;
    environment::apply(options)?;
    INHIBIT_STARTUP_SCREEN.set(options.has(Meaning::NoSplash));
    NONINTERACTIVE.set(options.has(Meaning::Batch));
    tenon_buffer::files::INHIBIT_FSYNC.set(options.has(Meaning::Batch));
    if options.has(Meaning::Batch) {
        tenon_lisp::load::stop_timing();
    } else {
        symbol!("transient-mark-mode").set(T)?;
        terminal::open(options.paths(Meaning::Terminal).last()).map_err(|error| Error::message(error.to_string()))?;
    }
    InitFiles::find(options)
}

fn load_init_files(options: &Options, files: &InitFiles) -> Result<()> {
    files.load_early()?;
    step(|| run_hook(&BEFORE_INIT_HOOK.symbol()));
    let loaded = files.load();
    step(|| environment::set_up_frame(options));
    AFTER_INIT_TIME.set(now());
    for reader in STARTUP_FILES.get().iter().filter(|_| !NONINTERACTIVE.is_true()) {
        let file = reader.car().to::<&Symbol>()?.value_or_nil();
        step(|| {
            if file.is_string() && call!("file-readable-p", &file)?.is_true() {
                call!(&reader.cdr(), &file).map(drop)
            } else {
                Ok(())
            }
        });
    }
    loaded
}

/// Gives the exit status.
fn run_in_batch(options: &Options, files: &InitFiles) -> Result<i32> {
    load_init_files(options, files)?;
    report::init_failures(options.has(Meaning::CheckInit))?;
    run_hook(&AFTER_INIT_HOOK.symbol())?;
    if options.has(Meaning::CheckInit) {
        return Ok(INIT_FAILURES.is_true().into());
    }
    set_up_scratch()?;
    Progress::default().act(Err).map(|()| 0)
}

fn set_up_terminal() -> Result<()> {
    let given = std::env::var("TERM").unwrap_or_default();
    let alias = call!("assoc", given.as_str(), TERM_FILE_ALIASES.get())?.cdr();
    let (kind, prefix) = (alias.to::<String>().unwrap_or(given), TERM_FILE_PREFIX.get().to::<String>().ok());
    // A type such as `a-b-c` is tried as that, as `a-b` and as `a`.
    let names =
        || std::iter::successors(Some(kind.as_str()), |name| name.rsplit_once(['-', '_']).map(|(shorter, _)| shorter));
    for (prefix, name) in prefix
        .iter()
        .filter(|_| tenon_lisp::load::LOAD_PATH.is_true())
        .flat_map(|prefix| names().map(move |name| (prefix, name)))
    {
        if call!("load", format!("{prefix}{name}"), T, T)?.is_true() {
            let function =
                names().map(|name| intern(&format!("terminal-init-{name}"))).find(|name| name.function().is_true());
            function.map_or(Ok(NIL), |function| call!(&function))?;
            break;
        }
    }
    run_hook(&TTY_SETUP_HOOK.symbol())
}

fn set_up_scratch() -> Result<()> {
    let Some(scratch) = tenon_buffer::lifecycle::find(&"*scratch*".into()) else { return Ok(()) };
    with_current(&scratch, || {
        if symbol!("major-mode").value_or_nil() == sym!("fundamental-mode") {
            call!(&INITIAL_MAJOR_MODE.get())?;
        }
        if let Ok(text) = INITIAL_SCRATCH_MESSAGE.get().to::<String>()
            && scratch.whole().is_empty()
            && !NONINTERACTIVE.is_true()
        {
            call!(
                "insert",
                if text.contains(['\\', '`']) { call!("substitute-command-keys", text)? } else { text.into() }
            )?;
            scratch.set_modified(false);
        }
        Ok(())
    })
}

fn show_buffers(visited: &[Value]) -> Result<()> {
    let chosen = match INITIAL_BUFFER_CHOICE.get() {
        choice if choice.is_string() => Some(call!("find-file-noselect", choice)?),
        choice if choice == T => Some(call!("get-buffer-create", "*scratch*")?),
        choice => choice.non_nil().map(|function| call!(&function)).transpose()?,
    };
    let mut buffers: Vec<Value> = visited.iter().cloned().chain(chosen.clone()).rev().collect();
    buffers.dedup();
    buffers.retain(|buffer| buffer.downcast::<tenon_buffer::Buffer>().is_some_and(|buffer| buffer.is_live()));
    if let Some(chosen) = chosen {
        call!("switch-to-buffer", chosen)?;
    }
    match buffers.len() {
        0 | 1 => Ok(()),
        3.. if !INHIBIT_BUFFER_MENU.is_true() => call!("list-buffers").map(drop),
        _ => call!("display-buffer", &buffers[1]).map(drop),
    }
}

fn greet(progress: &Progress) -> Result<()> {
    let is_at_scratch = tenon_ui::window::selected_window().buffer().name.get().equal(&"*scratch*".into())?;
    let is_wanted = !INHIBIT_STARTUP_SCREEN.is_true();
    if is_wanted && progress.visited.is_empty() && is_at_scratch && !INITIAL_BUFFER_CHOICE.is_true() {
        call!("display-startup-screen")?;
    }
    if INIT_FAILURES.is_true() {
        call!("display-init-failures")?;
    } else if is_wanted && !INHIBIT_ECHO_AREA_MESSAGE.is_true() && call!("current-message")?.is_nil() {
        echo::show(ECHO_AREA_MESSAGE.into())?;
    }
    Ok(())
}
