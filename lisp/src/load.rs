//! Loading files, features and autoloads.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::Path;
use std::time::Instant;

use crate::eval::macroexpand::{macroexpand, macroexpand_all};
use crate::eval::{Environment, LEXICAL_BINDING, control, indirect_function};
use crate::prelude::*;
use crate::primitives::hooks::run_hook_with_args;
use crate::primitives::lists::{delete_if, member};
use crate::reader::{self, Bytes};
use crate::text::coding::Coding;

/// How many times a file may be in the middle of loading before that is called a loop.
const RECURSION_LIMIT: usize = 4;

variables! {
    /// The directories in which `load' looks for files; nil stands for `default-directory'.
    /// Tenon's own libraries are found after these.
    pub static LOAD_PATH: Global("load-path") = NIL;
    /// The suffixes that `load' tries.
    static LOAD_SUFFIXES: Global("load-suffixes") = list![".el"];
    /// The name of the file being loaded, or nil.
    pub static LOAD_FILE_NAME: Global("load-file-name") = NIL;
    /// The name of the file being loaded, or nil.
    static LOAD_TRUE_FILE_NAME: Global("load-true-file-name") = NIL;
    /// Non-nil while a file is being loaded.
    static LOAD_IN_PROGRESS: Global("load-in-progress") = NIL;
    /// The files being loaded, innermost first.
    static LOADS_IN_PROGRESS: Global("internal--loads-in-progress") = NIL;
    /// An alist of the files that have been loaded, each with what it defined, required and provided.
    static LOAD_HISTORY: Global("load-history") = NIL;
    /// What the file being loaded has defined so far, latest first, and then its name.
    pub(crate) static CURRENT_LOAD_LIST: Global("current-load-list") = NIL;
    /// The features that have been provided.
    static FEATURES: Global("features") = list![sym!("tenon"), sym!("emacs")];
    /// An alist of features, and regexps for file names, each with functions to call once it is loaded.
    static AFTER_LOAD_ALIST: Global("after-load-alist") = NIL;
    /// Functions called with the name of each file that has just been loaded.
    static AFTER_LOAD_FUNCTIONS: Global("after-load-functions") = NIL;
    /// The functions that wait for the end of the file being loaded.
    static WHEN_FILE_ENDS: Global("internal--when-file-ends") = NIL;
    /// The (FILE . LINE) of the top-level form that is being loaded from a file of the user's, or nil.
    pub static LOAD_PLACE: Global("load-place") = NIL;
    /// What took time at start-up, the latest first, each as (KIND SUBJECT SECONDS).
    /// KIND is `file', `plugin', or `form' for a top-level one of an init file, whose SUBJECT is (FILE LINE FORM).
    static STARTUP_TIMINGS: Global("startup-timings") = NIL;
    /// Where the latest error left a file that was loading: (FILE LINE FORM).
    pub static LOAD_FAILURE: Global("load-failure-place") = NIL;
}

per_thread! {
    /// The value that each variable was last given by a file, and the `(FILE . LINE)` of that.
    fn settings() -> RefCell<Option<HashMap<Symbol, (Value, Value)>>> = RefCell::new(None);
}

/// Notes that the form being loaded, if there is one, has given `variable` a `value`.
#[inline]
pub fn note_setting(variable: &Symbol, value: &Value) {
    if let Some(place) = LOAD_PLACE.get().non_nil().filter(|_| variable.is_interned()) {
        settings().borrow_mut().get_or_insert_default().insert(variable.clone(), (value.clone(), place));
    }
}

/// Return the (FILE . LINE) of the top-level form that gave VARIABLE its present value, or nil if no file did.
#[primitive]
fn variable_set_place(variable: &Symbol) -> Option<Value> {
    let (value, place) = settings().borrow().as_ref()?.get(variable)?.clone();
    [variable.find_value(), variable.default_value()].contains(&Some(value)).then_some(place)
}

/// A top-level form of a file, once it has been evaluated or has failed to be read.
pub struct EvaluatedForm {
    pub line: usize,
    pub form: Value,
    pub outcome: Result<Value>,
    pub started: Instant,
}

/// Loading goes on unless it gives an error.
pub type FormObserver = Box<dyn FnMut(EvaluatedForm) -> Result<()>>;

per_thread! {
    fn next_observer() -> Cell<Option<FormObserver>> = Cell::new(None);
}

/// Has `observer` told of each form of the next file to be loaded, but not of those that it loads in turn.
pub fn observe_next_file(observer: FormObserver) {
    next_observer().set(Some(observer));
}

per_thread! {
    fn is_timing() -> Cell<bool> = Cell::new(true);
}

/// Notes in `startup-timings` how long something has taken, unless start-up is over.
pub fn note_time(kind: Value, subject: Value, started: Instant) {
    if is_timing().get() {
        STARTUP_TIMINGS.push(list![kind, subject, started.elapsed().as_secs_f64()]);
    }
}

pub fn stop_timing() {
    is_timing().set(false);
}

/// Notes `entry` in the history of the file being loaded.
pub fn record_definition(entry: Value) {
    if CURRENT_LOAD_LIST.is_true() {
        CURRENT_LOAD_LIST.push(entry);
    }
}

/// Return the name of the file that `load' would read for FILE, or nil.
/// NOSUFFIX and MUST-SUFFIX are as for `load'. PATH replaces `load-path', and leaves out Tenon's own libraries.
#[primitive(name = "internal--locate-library")]
fn locate(file: &Str, nosuffix: Flag, must_suffix: Flag, path: Option<Value>) -> Result<Option<Value>> {
    let name = file.text().to_string();
    // Tenon runs source, which packages keep beside their compiled files.
    let stem = name.strip_suffix(".elc").map_or_else(|| file.text().clone(), |stem| format!("{stem}.el").into());
    let mut suffixes = if nosuffix { Vec::new() } else { LOAD_SUFFIXES.get().to_vec()? };
    if !must_suffix || nosuffix || name.contains('/') || stem.bytes().ends_with(b".el") {
        suffixes.push("".into());
    }
    let is_absolute = name.starts_with(['/', '~']);
    for directory in if is_absolute { list![NIL] } else { path.clone().unwrap_or_else(|| LOAD_PATH.get()) }.iter() {
        let base = call!("expand-file-name", stem.clone(), directory)?;
        for suffix in &suffixes {
            let candidate = crate::primitives::strings::concat(&[base.clone(), suffix.clone()])?;
            if Path::new(&candidate.to_os_string()).metadata().is_ok_and(|found| !found.is_dir()) {
                return Ok(Some(candidate.into()));
            }
        }
    }
    let library = name.trim_start_matches(crate::library::DIRECTORY).trim_end_matches(".elc").trim_end_matches(".el");
    let is_built_in = crate::library::source(library).is_some() || native_loader(library).is_some();
    Ok((is_built_in && path.is_none()).then(|| format!("{}{library}.el", crate::library::DIRECTORY).into()))
}

/// The function with which the host loads a library that is not Lisp.
fn native_loader(library: &str) -> Option<Value> {
    crate::symbol::obarray::standard().find(library.as_bytes())?.get(&sym!("library-loader")).non_nil()
}

/// Evaluate the Lisp file FILE, looking for it in `load-path' with and without a suffix. Return t.
/// NOERROR returns nil if there is no such file. NOMESSAGE keeps quiet. NOSUFFIX takes the name as it is, and
/// MUST-SUFFIX insists on a suffix unless FILE has a directory.
#[primitive]
pub fn load(file: &Str, noerror: Flag, nomessage: Flag, nosuffix: Flag, must_suffix: Flag) -> Result<bool> {
    let (started, observer) = (Instant::now(), next_observer().take());
    let Some(path) = locate(file, nosuffix, must_suffix, None)? else {
        let missing = signal!("file-missing", "Cannot open load file", "No such file or directory", file);
        return if noerror { Ok(false) } else { Err(missing) };
    };
    if LOADS_IN_PROGRESS.get().iter().filter(|other| other.equal(&path).unwrap_or(false)).count() >= RECURSION_LIMIT {
        return Err(Error::named("error", cons("Recursive load", cons(&path, LOADS_IN_PROGRESS.get()))));
    }
    let name = path.to::<String>()?;
    let library = name.strip_prefix(crate::library::DIRECTORY).map(|file| file.trim_end_matches(".el"));
    let announces = !nomessage && library.is_none();
    if announces {
        call!("message", "Loading %s (source)...", &path)?;
    }
    let waiting = with_bindings(|| {
        for variable in [&LOAD_FILE_NAME, &LOAD_TRUE_FILE_NAME] {
            variable.bind(&path)?;
        }
        LOAD_IN_PROGRESS.bind(T)?;
        LOADS_IN_PROGRESS.bind(cons(&path, LOADS_IN_PROGRESS.get()))?;
        WHEN_FILE_ENDS.bind(NIL)?;
        match library {
            Some(library) => load_library(library, &path)?,
            None => load_file(&path, observer)?,
        }
        Ok(WHEN_FILE_ENDS.get())
    })?;
    finish_load(&path, &waiting)?;
    note_time(sym!("file"), path.clone(), started);
    // A built-in library stands in for code that Emacs has from the start, so its arrival is not an event.
    if library.is_none() {
        run_hook_with_args(&AFTER_LOAD_FUNCTIONS.symbol(), std::slice::from_ref(&path))?;
    }
    if announces && symbol!("noninteractive").value_or_nil().is_nil() {
        call!("message", "Loading %s (source)...done", &path)?;
    }
    Ok(true)
}

fn load_library(library: &str, path: &Value) -> Result<()> {
    let Some(source) = crate::library::source(library) else { return call!(&native_loader(library).into()).map(drop) };
    // A built-in library may be needed at any moment, such as in the middle of a search.
    crate::regexp::match_data::preserve();
    crate::symbol::obarray::OBARRAY.bind(crate::symbol::obarray::standard())?;
    bind(&symbol!("macroexpand-all-environment"), NIL)?;
    evaluate_source(source.as_bytes(), path, Environment::lexical(), Expansion::WhenRun)
}

fn load_file(path: &Value, observer: Option<FormObserver>) -> Result<()> {
    if symbol!("file-name-handler-alist").value_or_nil().is_true()
        && let Some(text) = call!("internal--handled-file-text", path)?.as_string().map(|text| text.text().clone())
    {
        return evaluate_forms(text.bytes(), path, environment_of(text.bytes()), Expansion::Eager, observer);
    }
    let bytes = std::fs::read(path.to::<&Str>()?.text().to_os_string());
    let bytes = bytes.map_err(|error| Error::file("Cannot open load file", &error, path))?;
    let named = first_line_setting(&bytes, "coding").and_then(|name| Coding::parse(&name));
    // A byte order mark says more than a cookie.
    let (text, _) = named.filter(|coding| !coding.is_utf8()).unwrap_or(Coding::UNDECIDED).decode(&bytes);
    evaluate_forms(text.bytes(), path, environment_of(text.bytes()), Expansion::Eager, observer)
}

fn finish_load(path: &Value, waiting: &Value) -> Result<()> {
    for entry in AFTER_LOAD_ALIST.get().iter().filter(|entry| entry.car().is_string()) {
        if call!("string-match-p", entry.car(), path)?.is_true() {
            call_each(&entry.cdr())?;
        }
    }
    waiting.to_vec()?.iter().rev().try_for_each(call_each)
}

fn call_each(functions: &Value) -> Result<()> {
    functions.iter().try_for_each(|function| call!(&function).map(drop))
}

/// The kind of binding that the `-*-` line of `source` asks for.
pub fn environment_of(source: &[u8]) -> Environment {
    let is_lexical = first_line_setting(source, "lexical-binding").is_some_and(|value| value != "nil");
    if is_lexical { Environment::lexical() } else { Environment::DYNAMIC }
}

fn first_line_setting(source: &[u8], wanted: &str) -> Option<String> {
    let line = source.split(|&byte| byte == b'\n').nth(usize::from(source.starts_with(b"#!"))).unwrap_or_default();
    let line = String::from_utf8_lossy(line);
    let settings = line.split("-*-").nth(1).filter(|_| line.starts_with(';')).unwrap_or_default();
    let mut pairs = settings.split(';').filter_map(|setting| setting.split_once(':'));
    pairs.find(|(name, _)| name.trim() == wanted).map(|(_, value)| value.trim().to_owned())
}

/// When the macros in a top-level form are expanded.
#[derive(Clone, Copy, PartialEq)]
pub enum Expansion {
    Eager,
    WhenRun,
}

/// Evaluates the forms of `source`, noting their definitions under `file` unless that is nil.
pub fn evaluate_source(source: &[u8], file: &Value, environment: Environment, expansion: Expansion) -> Result<()> {
    evaluate_forms(source, file, environment, expansion, None)
}

fn evaluate_forms(
    source: &[u8],
    file: &Value,
    mut environment: Environment,
    expansion: Expansion,
    mut observer: Option<FormObserver>,
) -> Result<()> {
    with_bindings(|| {
        LEXICAL_BINDING.bind(environment.is_lexical())?;
        CURRENT_LOAD_LIST.bind(file.is_true().then(|| list![file]))?;
        reader::READ_SYMBOL_SHORTHANDS.bind(NIL)?;
        LOAD_FAILURE.set(NIL);
        LOAD_PLACE.bind(NIL)?;
        let (mut input, mut line, mut counted) = (Bytes { bytes: source, offset: 0 }, 1, 0);
        while reader::has_more(&mut input)? {
            let start = input.offset;
            let (started, read) =
                (Instant::now(), reader::read(&mut input).map_err(|error| syntax_error(error, file, &input, start)));
            LOAD_FAILURE.set(NIL);
            line += memchr::memchr_iter(b'\n', &source[std::mem::replace(&mut counted, start)..start]).count();
            if expansion == Expansion::Eager && file.is_true() {
                LOAD_PLACE.set(cons(file, line));
            }
            let (form, outcome) = match (read, expansion) {
                (Ok(form), Expansion::Eager) => (form.clone(), evaluate_top_level(&form, &mut environment)),
                (Ok(form), Expansion::WhenRun) => (form.clone(), environment.eval(&form)),
                (Err(error), _) if observer.is_none() => return Err(error),
                (Err(error), _) => {
                    // The next top-level form is taken to be at the next parenthesis that starts a line.
                    input.offset =
                        memchr::memmem::find(&source[start..], b"\n(").map_or(source.len(), |found| start + found);
                    (NIL, Err(error))
                }
            };
            if outcome.is_err() && LOAD_FAILURE.get().is_nil() {
                LOAD_FAILURE.set(list![file, line, &form]);
            }
            match &mut observer {
                Some(observe) => observe(EvaluatedForm { line, form, outcome, started })?,
                None => drop(outcome?),
            }
        }
        if file.is_true() {
            let others = delete_if(&LOAD_HISTORY.get(), |entry| entry.car().equal(file))?;
            LOAD_HISTORY.set(cons(CURRENT_LOAD_LIST.get().iter().fold(NIL, |rest, entry| cons(entry, rest)), others));
        }
        Ok(())
    })
}

/// Adds the place to an error of the reader: where it stopped, or for an unfinished form where that starts.
fn syntax_error(error: Error, file: &Value, input: &Bytes, start: usize) -> Error {
    let Some(signal) = error.as_signal().filter(|signal| file.is_true() && signal.matches(&sym!("error"))) else {
        return error;
    };
    let is_unfinished = signal.object.starts_with(&sym!("end-of-file"));
    let (line, column) = input.line_and_column(if is_unfinished { start } else { input.offset - 1 });
    let place = Value::from(format!("{file}:{line}:{}", column + 1));
    Error::from_object(signal.object.iter().chain([place]).collect())
}

/// Expands the macros in `form` and evaluates it; the forms of a `progn` are taken one by one.
pub fn evaluate_top_level(form: &Value, environment: &mut Environment) -> Result<Value> {
    crate::eval::stack::check()?;
    let form = macroexpand(form, &NIL)?;
    if form.starts_with(&sym!("progn")) {
        return form.cdr().elements().try_fold(NIL, |_, form| evaluate_top_level(&form?, environment));
    }
    // A macro call that cannot be expanded yet signals when, and if, it is reached.
    let expanded = control::attempt(sym!("error"), || macroexpand_all(&form, &NIL))?;
    environment.eval(&expanded.unwrap_or(form))
}

/// Return t if FEATURE has been provided, along with SUBFEATURE if that is given.
#[primitive]
pub fn featurep(feature: &Symbol, subfeature: Option<&Value>) -> Result<bool> {
    let has_part = |part| member(part, &feature.get(&sym!("subfeatures"))).map(|found| found.is_some());
    Ok(FEATURES.get().contains(feature) && subfeature.map_or(Ok(true), has_part)?)
}

/// Announce that FEATURE is available, with the list SUBFEATURES, and return FEATURE.
#[primitive]
pub fn provide(feature: &Symbol, subfeatures: OrNil) -> Result<Value> {
    if !FEATURES.get().contains(feature) {
        FEATURES.push(feature);
    }
    if subfeatures.check_list()?.is_true() {
        feature.put(sym!("subfeatures"), subfeatures.clone());
    }
    record_definition(cons(sym!("provide"), feature));
    match AFTER_LOAD_ALIST.get().assq(feature) {
        Some(entry) if LOAD_FILE_NAME.is_true() && LOADS_IN_PROGRESS.is_true() => WHEN_FILE_ENDS.push(entry.cdr()),
        Some(entry) => call_each(&entry.cdr())?,
        None => {}
    }
    Ok(feature.into())
}

/// Load FILENAME, by default the name of FEATURE, unless FEATURE has been provided. Return FEATURE.
/// NOERROR returns nil if there is no such file.
#[primitive]
pub fn require(feature: &Symbol, filename: Option<Str>, noerror: Flag) -> Result<Value> {
    if !CURRENT_LOAD_LIST.get().iter().any(|entry| entry.starts_with(&sym!("require")) && entry.cdr() == **feature) {
        record_definition(cons(sym!("require"), feature));
    }
    if featurep(feature, None)? {
        return Ok(feature.into());
    }
    let needs_suffix = filename.is_none();
    let file = filename.map_or_else(|| feature.name_string().to(), Ok)?;
    let was_found = with_bindings(|| {
        crate::regexp::match_data::preserve();
        load(&file, noerror, true, false, needs_suffix)
    })?;
    if was_found && !featurep(feature, None)? {
        bail!("Loading file {} failed to provide feature ‘{}’", LOAD_HISTORY.get().car().car(), feature.name());
    }
    Ok(was_found.then_some(feature).into())
}

/// Have FILE loaded when FUNCTION is first called, unless FUNCTION is defined.
/// DOCSTRING documents it, INTERACTIVE says that it is a command, and TYPE is nil, `macro' or `keymap'.
#[primitive]
fn autoload(function: &Symbol, file: &Str, docstring: OrNil, interactive: OrNil, r#type: OrNil) -> Result<Value> {
    if function.function().is_true() && !function.function().starts_with(&sym!("autoload")) {
        return Ok(NIL);
    }
    crate::primitives::functions::defalias(
        function,
        &list![sym!("autoload"), file, docstring, interactive, r#type],
        &NIL,
    )
}

/// If FUNDEF is an autoload, load its file and return the new definition of FUNNAME; otherwise return FUNDEF.
/// If MACRO-ONLY is `macro', only an autoloaded macro is loaded.
#[primitive]
pub fn autoload_do_load(fundef: &Value, funname: OrNil, macro_only: OrNil) -> Result<Value> {
    let is_macro = || [sym!("macro"), T].contains(&fundef.nth(4));
    if !fundef.starts_with(&sym!("autoload")) || (*macro_only == sym!("macro") && !is_macro()) {
        return Ok(fundef.clone());
    }
    with_bindings(|| {
        crate::regexp::match_data::preserve();
        load(fundef.nth(1).to()?, false, true, false, true)
    })?;
    let definition = indirect_function(funname);
    if definition.equal(fundef)? {
        bail!("Autoloading file {} failed to define function {funname}", LOAD_HISTORY.get().car().car());
    }
    Ok(definition)
}
