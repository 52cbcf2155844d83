//! The options of the command line, and those of them that shape start-up.

use std::ffi::OsString;
use std::path::PathBuf;

use tenon_lisp::prelude::*;
use tenon_loader::{Switch, switches};

const VERSION: &str = concat!("Tenon ", env!("CARGO_PKG_VERSION"), "\n");
const HELP: &str = include_str!("help.txt");

/// What is done when its turn comes, in the order of the command line.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Action {
    Visit,
    Insert,
    Eval,
    Load,
    Script,
    /// A script whose last value is the exit status.
    Program,
    Call,
    AddDirectory,
    Kill,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Meaning {
    Action(Action),
    Batch,
    CheckInit,
    NoInitFile,
    NoSiteFile,
    Quick,
    NoSplash,
    DebugInit,
    User,
    InitDirectory,
    ChangeDirectory,
    Terminal,
    PluginLibrary,
    Show(Information),
    /// It sets this frame parameter to its value.
    Parameter(&'static str),
    ReverseVideo,
    Color,
    BasicDisplay,
    NoDesktop,
    /// It is about a graphical frame, or is what Tenon does anyway.
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Information {
    Help,
    Version,
}

use Meaning::*;

/// The names of each option. They end in `=` if it takes a value.
#[rustfmt::skip]
const OPTIONS: &[(&str, Meaning)] = &[
    ("file find-file visit =", Action(Action::Visit)), ("insert =", Action(Action::Insert)),
    ("eval execute =", Action(Action::Eval)), ("l load =", Action(Action::Load)), ("f funcall =", Action(Action::Call)),
    ("script scriptload =", Action(Action::Script)), ("x =", Action(Action::Program)),
    ("L directory =", Action(Action::AddDirectory)), ("kill", Action(Action::Kill)),
    ("batch", Batch), ("check-init", CheckInit), ("q no-init-file", NoInitFile), ("no-site-file", NoSiteFile),
    ("Q quick bare-bones", Quick), ("no-splash", NoSplash), ("debug-init", DebugInit), ("u user =", User),
    ("init-directory =", InitDirectory), ("chdir =", ChangeDirectory), ("t terminal =", Terminal),
    ("plugin-library =", PluginLibrary), ("help", Show(Information::Help)), ("version", Show(Information::Version)),
    ("fg foreground-color =", Parameter("foreground-color")), ("bg background-color =", Parameter("background-color")),
    ("T title =", Parameter("title")), ("name =", Parameter("name")), ("r rv reverse-video", ReverseVideo),
    ("color", Color), ("D basic-display", BasicDisplay), ("no-desktop", NoDesktop),
    ("nw no-window-system no-windows nsl no-site-lisp no-x-resources no-build-details nl no-loadup", Nothing),
    ("unibyte no-multibyte multibyte no-unibyte nbi no-bitmap-icon i itype icon-type iconic nbc no-blinking-cursor", Nothing),
    ("fs fullscreen fh fullheight fw fullwidth mm maximized hb horizontal-scroll-bars vb vertical-scroll-bars", Nothing),
    ("d display fn font bd border-color cr cursor-color ms mouse-color g geometry ib internal-border =", Nothing),
    ("bw border-width lsp line-spacing xrm parent-id =", Nothing),
];

pub struct Recognized<'a> {
    pub meaning: Meaning,
    pub takes_value: bool,
    /// What follows its `=`.
    pub attached: Option<&'a str>,
}

/// An option's name without its dashes, and the value after any `=`.
pub fn split(argument: &str) -> Option<(&str, Option<&str>)> {
    let name = argument.strip_prefix("--").or_else(|| argument.strip_prefix('-')).filter(|name| !name.is_empty())?;
    Some(name.split_once('=').map_or((name, None), |(name, value)| (name, Some(value))))
}

/// After two dashes, a name may be cut short as long as it has only one meaning.
pub fn recognize(argument: &str) -> Option<Recognized<'_>> {
    let (name, attached) = split(argument).filter(|(name, _)| !name.is_empty())?;
    let matching = |test: &dyn Fn(&str) -> bool| -> Vec<_> {
        let found = OPTIONS.iter().filter(|(names, _)| names.split(' ').any(test));
        found.map(|(names, meaning)| (*meaning, names.ends_with('='))).collect()
    };
    let mut found = matching(&|known| known == name);
    if found.is_empty() && argument.starts_with("--") && !"plugin-library".starts_with(name) {
        found = matching(&|known| known.starts_with(name));
        found.dedup();
    }
    let [(meaning, takes_value)] = found[..] else { return None };
    Some(Recognized { meaning, takes_value, attached })
}

pub fn find_switch(argument: &str) -> Option<Switch> {
    let (name, _) = split(argument)?;
    switches().into_iter().rfind(|switch| switch.option.trim_start_matches('-') == name)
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

/// The options that shape start-up, wherever they stand.
#[derive(Default, PartialEq, Debug)]
pub struct Options {
    /// Those that were given, each with its value.
    given: Vec<(Meaning, Option<OsString>)>,
    /// The program's name, and the actions.
    pub rest: Vec<OsString>,
}

impl Options {
    /// Fails with a message if an option lacks its value.
    pub fn parse(arguments: Vec<OsString>) -> std::result::Result<Options, String> {
        let (mut options, mut arguments) = (Options::default(), arguments.into_iter());
        options.rest.extend(arguments.next());
        while let Some(argument) = arguments.next() {
            let text = argument.to_string_lossy();
            let Some(Recognized { meaning, takes_value, attached }) = recognize(&text) else {
                let is_last_option = argument == "--";
                options.rest.push(argument);
                options.rest.extend(arguments.by_ref().take(if is_last_option { usize::MAX } else { 0 }));
                continue;
            };
            let lack = || format!("Option ‘{text}’ requires an argument");
            let separate =
                (takes_value && attached.is_none()).then(|| arguments.next().ok_or_else(lack)).transpose()?;
            let implied: &[Meaning] = match meaning {
                Action(Action::Script) | Batch => &[Batch, NoInitFile],
                Action(Action::Program) => &[Batch, NoInitFile, NoSiteFile],
                Quick => &[NoInitFile, NoSiteFile, NoSplash],
                CheckInit => &[Batch],
                _ => &[],
            };
            options.given.extend(implied.iter().map(|&meaning| (meaning, None)));
            match meaning {
                Action(action) => {
                    options.rest.extend([Some(argument), separate].into_iter().flatten());
                    options.rest.extend(arguments.by_ref().take(if action == Action::Program {
                        usize::MAX
                    } else {
                        0
                    }));
                }
                _ => options.given.push((meaning, attached.map(OsString::from).or(separate))),
            }
        }
        Ok(options)
    }

    pub fn has(&self, meaning: Meaning) -> bool {
        self.given.iter().any(|(given, _)| *given == meaning)
    }

    pub fn given(&self) -> impl Iterator<Item = (Meaning, Option<&OsString>)> {
        self.given.iter().map(|(meaning, value)| (*meaning, value.as_ref()))
    }

    /// The values of an option, as file names.
    pub fn paths(&self, wanted: Meaning) -> impl Iterator<Item = PathBuf> {
        self.given().filter(move |(meaning, _)| *meaning == wanted).filter_map(|(_, value)| value.map(PathBuf::from))
    }

    /// Makes this a run in batch mode if a plugin's option among the actions asks for that.
    pub fn heed_switches(&mut self) {
        let actions =
            self.rest.iter().take_while(|argument| *argument != "--").filter_map(|argument| argument.to_str());
        let unknown = actions.filter(|argument| argument.starts_with("--") && recognize(argument).is_none());
        if unknown.filter_map(find_switch).any(|switch| switch.is_batch) {
            self.given.extend([(Batch, None), (NoInitFile, None), (NoSiteFile, None)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Action, Meaning, Options, recognize};

    fn parse(line: &str) -> Result<Options, String> {
        Options::parse(line.split(' ').map(Into::into).collect())
    }

    #[test]
    fn start_up_options_are_found_anywhere_but_in_a_value_or_after_two_dashes() {
        let options = parse("tenon a -nw -l --batch -q -g 80x24 -- --help").unwrap();
        assert!(options.has(Meaning::NoInitFile) && !options.has(Meaning::Batch));
        assert_eq!(options.rest, ["tenon", "a", "-l", "--batch", "--", "--help"]);
        assert!(parse("tenon --title").is_err());
    }

    #[test]
    fn a_long_option_can_be_cut_short_while_it_is_not_ambiguous() {
        let meaning = |argument| recognize(argument).map(|found| found.meaning);
        assert_eq!(meaning("--func=f"), Some(Meaning::Action(Action::Call)));
        assert_eq!(["--no-s", "-func", "--="].map(meaning), [None; 3]);
    }
}
