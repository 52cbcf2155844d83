//! Taking the actions of the command line, in order.

use tenon_lisp::eval::control;
use tenon_lisp::load::LOAD_PATH;
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::find_in_hook;
use tenon_loader::Switch;

use crate::options::{self, Action, Meaning, Options, Recognized};

variables! {
    /// The command line, without the options that shape start-up.
    static COMMAND_LINE_ARGS: Global("command-line-args") = NIL;
    /// The arguments that have not been acted on. A function that is called from the command line may take some.
    static ARGS_LEFT: Global("command-line-args-left") = NIL;
    /// The argument that `command-line-functions' are asked about.
    static ARGI: Global("argi") = NIL;
    /// An alist of options, each with a function to call with that option.
    static COMMAND_SWITCH_ALIST: Global("command-switch-alist") = NIL;
    /// Functions that are offered each argument that is not a known option, in `argi', until one returns non-nil.
    static COMMAND_LINE_FUNCTIONS: Global("command-line-functions") = NIL;
    /// The directory that the editor was started in.
    static START_DIRECTORY: Global("command-line-default-directory") = NIL;
    /// The name that the program was run by.
    static INVOCATION_NAME: Global("invocation-name") = NIL;
    /// The directory that the program is in.
    static INVOCATION_DIRECTORY: Global("invocation-directory") = NIL;
}

/// Tells Lisp what the command line was.
pub fn publish(options: &Options) -> Result<()> {
    COMMAND_LINE_ARGS.set(options.rest.iter().map(Text::from_os_str).collect::<Value>());
    ARGS_LEFT.set(COMMAND_LINE_ARGS.get().cdr());
    symbol!("argv").make_alias(&ARGS_LEFT.symbol())?;
    START_DIRECTORY.set(tenon_buffer::files::names::DEFAULT_DIRECTORY.get());
    let program = std::env::current_exe().unwrap_or_default();
    INVOCATION_NAME.set(program.file_name().map(Text::from_os_str));
    INVOCATION_DIRECTORY.set(program.parent().map(|directory| Text::from_os_str(directory.join(""))));
    Ok(())
}

fn next_argument() -> Option<Value> {
    let left = ARGS_LEFT.get().into_cons().ok()?;
    ARGS_LEFT.set(left.cdr());
    Some(left.car())
}

/// What is carried from one argument to the next.
#[derive(Default)]
pub struct Progress {
    /// The buffers of the files, the latest last.
    pub visited: Vec<Value>,
    /// The line, and perhaps the column, for the next file.
    place: Option<(i64, Option<usize>)>,
    added_directories: usize,
    has_only_files: bool,
    must_exit: bool,
}

fn parse_place(argument: &str) -> Option<(i64, Option<usize>)> {
    let numbers = argument.strip_prefix('+')?;
    match numbers.split_once(':') {
        Some((line, column)) => Some((line.parse().ok()?, Some(column.parse().ok()?))),
        None => Some((numbers.parse().ok()?, None)),
    }
}

fn expanded(name: &Value) -> Result<Value> {
    call!("expand-file-name", name, START_DIRECTORY.get())
}

impl Progress {
    /// An error in visiting a file goes to `on_visit_error`, so that the other files still open.
    pub fn act(&mut self, on_visit_error: fn(Error) -> Result<()>) -> Result<()> {
        // The init file may have taken arguments out of `command-line-args`.
        ARGS_LEFT.set(
            ARGS_LEFT.get().iter().filter(|argument| COMMAND_LINE_ARGS.get().contains(argument)).collect::<Value>(),
        );
        while let Some(argument) = next_argument() {
            if self.has_only_files || !self.take_option(&argument)? {
                self.visit(&argument).or_else(on_visit_error)?;
            }
        }
        if self.must_exit { call!("kill-emacs").map(drop) } else { Ok(()) }
    }

    /// Gives false if `argument` is a file's name.
    fn take_option(&mut self, argument: &Value) -> Result<bool> {
        let text = argument.to::<String>()?;
        let (name, attached) = text
            .split_once('=')
            .filter(|_| text.starts_with("--"))
            .map_or((&*text, None), |(name, value)| (name, Some(value)));
        let is_own = |entry: &Value| {
            entry.car().to::<String>().is_ok_and(|own| own == name || name.strip_prefix('-') == Some(&own))
        };
        if let Some(entry) = COMMAND_SWITCH_ALIST.get().iter().find(is_own) {
            attached.inspect(|value| ARGS_LEFT.push(*value));
            call!(&entry.cdr(), entry.car())?;
        } else if let Some(Recognized { meaning, takes_value, attached }) = options::recognize(&text) {
            let value = attached.map(Value::from).or_else(|| takes_value.then(next_argument)?);
            if let Meaning::Action(action) = meaning {
                self.take(action, &value.into())?;
            }
        } else if text == "--" {
            self.has_only_files = true;
        } else if let Some(place) = parse_place(&text) {
            self.place = Some(place);
        } else if let Some(switch) = options::find_switch(&text) {
            take_switch(&switch, attached)?;
        } else if ARGI
            .while_bound(argument, || {
                find_in_hook(&COMMAND_LINE_FUNCTIONS.symbol(), |function| Ok(call!(function)?.non_nil()))
            })?
            .is_none()
        {
            return if options::split(&text).is_some() {
                bail!("Unknown option ‘{text}’; see tenon --help")
            } else {
                Ok(false)
            };
        }
        Ok(true)
    }

    fn take(&mut self, action: Action, value: &Value) -> Result<()> {
        match action {
            Action::Visit => self.visit(value)?,
            Action::Insert => drop(call!("insert-file-contents", expanded(value)?)?),
            Action::Kill => self.must_exit = true,
            Action::Eval => {
                let read = call!("read-from-string", value)?;
                let rest = call!("string-trim", call!("substring", value, read.cdr())?)?;
                if !rest.to::<&Str>()?.text().is_empty() {
                    bail!("Trailing garbage following expression: {rest}");
                }
                tenon_lisp::eval::LEXICAL_BINDING.while_bound(T, || tenon_lisp::eval::eval(&read.car()))?;
            }
            Action::Load => {
                let local = expanded(value)?;
                let is_local = call!("file-regular-p", &local)?.is_true() || value.to::<String>()?.contains('/');
                call!("load", if is_local { &local } else { value }, NIL, T)?;
            }
            Action::Script => drop(call!("load", expanded(value)?, NIL, T, T)?),
            Action::Program => {
                let last = std::rc::Rc::new(ValueCell::default());
                let own = last.clone();
                tenon_lisp::load::observe_next_file(Box::new(move |form| form.outcome.map(|value| own.set(value))));
                call!("load", expanded(value)?, NIL, T, T)?;
                call!("kill-emacs", Some(last.get()).filter(Value::is_integer))?;
            }
            Action::Call => match call!("intern", value)? {
                command if call!("commandp", &command)?.is_true() => drop(call!("command-execute", command)?),
                function => drop(call!(&function)?),
            },
            Action::AddDirectory => {
                let mut path = LOAD_PATH.get().to_vec()?;
                match value.to::<String>()?.strip_prefix(':') {
                    Some(last) => path.push(expanded(&last.into())?),
                    None => {
                        path.insert(path.len().min(self.added_directories), expanded(value)?);
                        self.added_directories += 1;
                    }
                }
                LOAD_PATH.set(path);
            }
        }
        Ok(())
    }

    fn visit(&mut self, file: &Value) -> Result<()> {
        let place = self.place.take();
        call!("find-file", expanded(file)?)?;
        let buffer = tenon_buffer::current();
        if let Some((line, column)) = place {
            buffer.goto(buffer.lines_from(buffer.start(), line.max(1) - 1).0);
            tenon_buffer::columns::move_to_column(column.unwrap_or(0).saturating_sub(1), &NIL)?;
        }
        self.visited.push(buffer.into());
        Ok(())
    }
}

/// Calls the function of a plugin's option with the words that follow it.
fn take_switch(switch: &Switch, attached: Option<&str>) -> Result<()> {
    let arity = call!("func-arity", &switch.function)?;
    let (least, most) = (arity.car().to::<usize>()?, arity.cdr().as_natural());
    let mut words: Vec<Value> = attached.map(Value::from).into_iter().collect();
    let is_next_an_option = || ARGS_LEFT.get().car().to::<String>().is_ok_and(|word| word.starts_with('-'));
    while most.is_none_or(|most| words.len() < least || words.len() < most && !is_next_an_option())
        && let Some(word) = next_argument()
    {
        words.push(word);
    }
    let outcome = match words.len() < least {
        true => Err(Error::message(format!("Usage: tenon {}", switch.help()?.0))),
        false => control::top_level(|| funcall(&switch.function, &words)),
    };
    match outcome {
        Err(error) if switch.is_batch => crate::report::fail(&format!("tenon: {error}"), 1),
        outcome => outcome.map(drop),
    }
}
