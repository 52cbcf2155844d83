//! The command line: the options that shape start-up, and then the actions, in order.

use std::ffi::OsString;

use tenon_lisp::prelude::*;

const VERSION: &str = concat!("Tenon ", env!("CARGO_PKG_VERSION"), "\n");
const HELP: &str = "\
Usage: tenon [OPTION | FILE]...

Edit each FILE, with Emacs's keys. C-x C-s saves and C-x C-c exits.

Start-up:
  --batch               run without a terminal or an init file, then exit
  -q, --no-init-file    do not load the init file
  -Q, --quick           the same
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

#[derive(Default, PartialEq, Debug)]
pub struct Options {
    pub is_batch: bool,
    pub skips_init_file: bool,
    /// What to print instead of running.
    pub information: Option<&'static str>,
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
                Some(("q" | "no-init-file" | "Q" | "quick", None)) => options.skips_init_file = true,
                // There is no other display, no site file and no splash screen to do without.
                Some(("nw" | "no-window-system" | "no-site-file" | "no-site-lisp" | "no-splash", None)) => {}
                Some(("help", None)) => options.information = Some(HELP),
                Some(("version", None)) => options.information = Some(VERSION),
                Some((name, None)) if Action::named(name).is_some() => {
                    options.rest.extend([Some(argument.clone()), arguments.next()].into_iter().flatten())
                }
                _ if argument == "--" => options.rest.extend(std::iter::once(argument).chain(arguments.by_ref())),
                _ => options.rest.push(argument),
            }
        }
        options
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
