//! The command line: the options that shape start-up, and then the actions, in order.

use std::ffi::OsString;

use tenon_lisp::prelude::*;
use tenon_loader::{Switch, switches};

const VERSION: &str = concat!("Tenon ", env!("CARGO_PKG_VERSION"), "\n");
const HELP: &str = "\
Usage: tenon [OPTION | FILE]...

Edit each FILE, with Emacs's keys. C-x C-s saves and C-x C-c exits.

Start-up:
  --batch               run without a terminal or an init file, then exit
  -q, --no-init-file    do not load the init file
  -Q, --quick           the same, and leave out the installed plugins
  --plugin-library FILE use the plugin library FILE in this session
  -nw                   use the terminal, which Tenon always does
  --help, --version     print this, or the version, and exit

Actions, taken in order:
  FILE                  visit FILE
  +LINE                 go to LINE in the next FILE
  --eval FORM           evaluate the Lisp FORM
  -l, --load FILE       load the Lisp FILE
  -f, --funcall NAME    call the Lisp function NAME
  -L, --directory DIR   add DIR to `load-path'
  --kill                exit without asking
  --                    take all that follows as files
";

variables! {
    /// The command line, without the options that shape start-up.
    static COMMAND_LINE_ARGS: Global("command-line-args") = NIL;
    /// The arguments that have not been acted on. A function that is called from the command line may take some.
    static ARGS_LEFT: Global("command-line-args-left") = NIL;
    /// The name that the program was run by.
    static INVOCATION_NAME: Global("invocation-name") = NIL;
    /// The directory that the program is in.
    static INVOCATION_DIRECTORY: Global("invocation-directory") = NIL;
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Action {
    Eval,
    Load,
    Call,
    AddDirectory,
}

/// An option's name without its dashes, and the value after any `=`.
fn split_option(argument: &str) -> Option<(&str, Option<&str>)> {
    let name = argument.strip_prefix("--").or_else(|| argument.strip_prefix('-')).filter(|name| !name.is_empty())?;
    Some(name.split_once('=').map_or((name, None), |(name, value)| (name, Some(value))))
}

impl Action {
    fn named(name: &str) -> Option<Action> {
        match name {
            "eval" | "execute" => Some(Action::Eval),
            "l" | "load" => Some(Action::Load),
            "f" | "funcall" => Some(Action::Call),
            "L" | "directory" => Some(Action::AddDirectory),
            _ => None,
        }
    }

    fn take(self, value: &Value, added_directories: &mut usize) -> Result<()> {
        match self {
            Action::Eval => {
                let read = call!("read-from-string", value)?;
                let rest = call!("string-trim", call!("substring", value, read.cdr())?)?;
                if !rest.to::<&Str>()?.is_empty() {
                    bail!("Trailing garbage following expression: {rest}");
                }
                tenon_lisp::eval::eval(&read.car())?;
            }
            Action::Load => {
                let local = call!("expand-file-name", value)?;
                call!("load", if call!("file-regular-p", &local)?.is_true() { &local } else { value }, NIL, T)?;
            }
            Action::Call => match call!("intern", value)? {
                command if call!("commandp", &command)?.is_true() => drop(call!("command-execute", command)?),
                function => drop(call!(&function)?),
            },
            Action::AddDirectory => {
                let mut path = tenon_lisp::load::LOAD_PATH.get().to_vec()?;
                path.insert(path.len().min(*added_directories), call!("expand-file-name", value)?);
                tenon_lisp::load::LOAD_PATH.set(path);
                *added_directories += 1;
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Information {
    Help,
    Version,
}

impl Information {
    pub fn text(self) -> Result<String> {
        if self == Information::Version {
            return Ok(VERSION.to_owned());
        }
        let describe = |switch: &Switch| switch.help().map(|(usage, summary)| format!("  {usage}\n      {summary}\n"));
        Ok(format!("{HELP}\nFrom plugins:\n{}", switches().iter().map(describe).collect::<Result<String>>()?))
    }
}

#[derive(Default, PartialEq, Debug)]
pub struct Options {
    pub is_batch: bool,
    pub skips_init_file: bool,
    pub is_quick: bool,
    pub libraries: Vec<std::path::PathBuf>,
    /// What to print instead of running.
    pub information: Option<Information>,
    /// The program's name, and the actions.
    rest: Vec<OsString>,
}

impl Options {
    pub fn parse(arguments: Vec<OsString>) -> Options {
        let (mut options, mut arguments) = (Options::default(), arguments.into_iter());
        options.rest.extend(arguments.next());
        while let Some(argument) = arguments.next() {
            match split_option(&argument.to_string_lossy()) {
                Some(("batch", None)) => (options.is_batch, options.skips_init_file) = (true, true),
                Some(("q" | "no-init-file", None)) => options.skips_init_file = true,
                Some(("Q" | "quick", None)) => (options.skips_init_file, options.is_quick) = (true, true),
                Some(("plugin-library", file)) => {
                    options.libraries.extend(file.map(OsString::from).or_else(|| arguments.next()).map(Into::into))
                }
                // There is no other display, no site file and no splash screen to do without.
                Some(("nw" | "no-window-system" | "no-site-file" | "no-site-lisp" | "no-splash", None)) => {}
                Some(("help", None)) => options.information = Some(Information::Help),
                Some(("version", None)) => options.information = Some(Information::Version),
                Some((name, None)) if Action::named(name).is_some() => {
                    options.rest.extend([Some(argument.clone()), arguments.next()].into_iter().flatten())
                }
                _ if argument == "--" => options.rest.extend(std::iter::once(argument).chain(arguments.by_ref())),
                _ => options.rest.push(argument),
            }
        }
        options
    }

    /// Whether a plugin's option among the actions is one for batch mode.
    pub fn has_batch_switch(&self) -> bool {
        let actions =
            self.rest.iter().take_while(|argument| *argument != "--").filter_map(|argument| argument.to_str());
        actions.filter(|argument| argument.starts_with("--")).filter_map(find_switch).any(|switch| switch.is_batch)
    }

    /// Tells Lisp what the command line was.
    pub fn publish(&self) -> Result<()> {
        COMMAND_LINE_ARGS.set(self.rest.iter().map(Text::from_os_str).collect::<Value>());
        ARGS_LEFT.set(COMMAND_LINE_ARGS.get().cdr());
        symbol!("argv").make_alias(&ARGS_LEFT.symbol())?;
        let program = std::env::current_exe().unwrap_or_default();
        INVOCATION_NAME.set(program.file_name().map(Text::from_os_str));
        INVOCATION_DIRECTORY.set(program.parent().map(|directory| Text::from_os_str(directory.join(""))));
        Ok(())
    }
}

fn next_argument() -> Option<Value> {
    let left = ARGS_LEFT.get().into_cons().ok()?;
    ARGS_LEFT.set(left.cdr());
    Some(left.car())
}

fn find_switch(argument: &str) -> Option<Switch> {
    let (name, _) = split_option(argument).filter(|(name, _)| Action::named(name).is_none())?;
    switches().into_iter().rfind(|switch| switch.option.trim_start_matches('-') == name)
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
        false => tenon_lisp::eval::control::top_level(|| funcall(&switch.function, &words)),
    };
    match outcome {
        Err(error) if switch.is_batch => crate::startup::fail(&format!("tenon: {error}"), 1),
        outcome => outcome.map(drop),
    }
}

/// Takes the actions. An error in visiting a file goes to `on_visit_error`, so that the other files still open.
pub fn act(on_visit_error: fn(Error) -> Result<()>) -> Result<()> {
    let directory = tenon_buffer::files::names::DEFAULT_DIRECTORY.get();
    let (mut has_only_files, mut line, mut added_directories, mut must_exit) = (false, None, 0, false);
    while let Some(argument) = next_argument() {
        let text = argument.to::<String>()?;
        match split_option(&text).filter(|_| !has_only_files) {
            Some(("kill", None)) => must_exit = true,
            Some((name, attached)) if let Some(action) = Action::named(name) => {
                let value = attached.map(Value::from).or_else(next_argument);
                action.take(
                    &value.ok_or_else(|| Error::message(format!("Option ‘{text}’ requires an argument")))?,
                    &mut added_directories,
                )?;
            }
            Some(_) if text == "--" => has_only_files = true,
            Some((_, attached)) if let Some(switch) = find_switch(&text) => take_switch(&switch, attached)?,
            Some(_) => bail!("Unknown option ‘{text}’; see tenon --help"),
            None if !has_only_files && let Some(Ok(number)) = text.strip_prefix('+').map(str::parse::<i64>) => {
                line = Some(number)
            }
            None => visit(call!("expand-file-name", argument, &directory)?, line.take()).or_else(on_visit_error)?,
        }
    }
    if must_exit { call!("kill-emacs").map(drop) } else { Ok(()) }
}

fn visit(file: Value, line: Option<i64>) -> Result<()> {
    call!("find-file", file)?;
    let buffer = tenon_buffer::current();
    buffer.goto(line.map_or(buffer.point(), |line| buffer.lines_from(buffer.start(), line.saturating_sub(1)).0));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::Options;

    #[test]
    fn start_up_options_are_found_anywhere_but_in_a_value_or_after_two_dashes() {
        let parse = |line: &str| Options::parse(line.split(' ').map(Into::into).collect());
        let options = parse("tenon a -nw -l --batch -q -- --help");
        assert!(options.skips_init_file && !options.is_batch && options.information.is_none());
        assert_eq!(options.rest, ["tenon", "a", "-l", "--batch", "--", "--help"]);
    }
}
