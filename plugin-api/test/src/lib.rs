//! Test a Tenon plugin in the real editor: text with a point, keys, expected text.
//!
//! ```no_run
//! let mut tenon = tenon_plugin_test::Tenon::start();
//! tenon.eval("(greet-mode)");
//! tenon.check("|, world", "C-c g", "Hello|, world");
//! assert_eq!(tenon.eval("(buffer-size)"), "12");
//! ```
//!
//! The editor is the program that `$TENON` names, or else `tenon` on the `PATH`. Whatever goes wrong is a panic.

mod library;

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs};

const PATIENCE: Duration = Duration::from_secs(60);
/// What stands for point in a text.
const POINT: char = '|';

/// An editor in batch mode, with an empty home directory and an empty buffer. Dropping it ends it.
pub struct Tenon {
    child: Child,
    lines: Receiver<String>,
    home: PathBuf,
}

impl Tenon {
    /// Builds the crate that is being tested, and starts an editor that has it.
    pub fn start() -> Tenon {
        Tenon::launch(env::var_os("TENON").unwrap_or_else(|| "tenon".into()), &[library::of_this_crate()])
    }

    /// Starts the program `editor` with these plugin libraries, beside the bundled ones.
    pub fn launch(editor: impl AsRef<Path>, libraries: &[&Path]) -> Tenon {
        static STARTED: AtomicUsize = AtomicUsize::new(0);
        let name = || format!("tenon-test-{}-{}", std::process::id(), STARTED.fetch_add(1, Ordering::Relaxed));
        let mut homes = std::iter::repeat_with(|| env::temp_dir().join(name())).take(100);
        let home = homes.find(|home| fs::create_dir(home).is_ok()).expect("cannot make a temporary folder");
        let mut command = Command::new(editor.as_ref());
        command.current_dir(&home).env("HOME", &home).env_remove("XDG_CONFIG_HOME").env_remove("XDG_DATA_HOME");
        for library in libraries {
            command.arg("--plugin-library").arg(library);
        }
        command.args(["-Q", "--batch", "--eval", include_str!("driver.el").trim()]);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn();
        let mut child = child.expect("cannot run the editor; put tenon on PATH, or run tenon --plugin-prepare");
        let (output, (sender, lines)) = (BufReader::new(child.stderr.take().expect("it is piped")), mpsc::channel());
        std::thread::spawn(move || {
            let mut lines = output.split(b'\n').map_while(Result::ok);
            lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        Tenon { child, lines, home }
    }

    /// The editor's home and working directory.
    pub fn home(&self) -> &Path {
        &self.home
    }

    /// Asserts that typing `keys` turns the text `before` into `after`. In both, `|` is point.
    #[track_caller]
    pub fn check(&mut self, before: &str, keys: &str, after: &str) {
        assert_eq!(self.set_text(before).press(keys).text(), after, "after {keys:?} on {before:?}");
    }

    /// Replaces the current buffer's text. Point goes where the first `|` is, or else to the end.
    #[track_caller]
    pub fn set_text(&mut self, text: &str) -> &mut Tenon {
        let (before, after) = text.split_once(POINT).unwrap_or((text, ""));
        self.eval(&format!("(erase-buffer) (insert {}) (save-excursion (insert {}))", quoted(before), quoted(after)));
        self
    }

    /// Types `keys`, in the notation of `kbd`. They must answer any question that they raise.
    #[track_caller]
    pub fn press(&mut self, keys: &str) -> &mut Tenon {
        self.eval(&format!("(execute-kbd-macro (kbd {}))", quoted(keys)));
        self
    }

    /// The current buffer's text, with `|` at point.
    #[track_caller]
    pub fn text(&mut self) -> String {
        let [before, after] =
            ["(point-min) (point)", "(point) (point-max)"].map(|it| format!("(buffer-substring {it})"));
        self.request(&format!("(concat {before} \"{POINT}\" {after})")).expect("the buffer can be read")
    }

    /// Evaluates the Lisp `forms`, and gives the last value as `prin1` prints it.
    #[track_caller]
    pub fn eval(&mut self, forms: &str) -> String {
        match self.try_eval(forms) {
            Ok(value) => value,
            Err(message) => panic!("{forms} failed: {message}"),
        }
    }

    /// Like `eval`, but gives the message of an error.
    #[track_caller]
    pub fn try_eval(&mut self, forms: &str) -> Result<String, String> {
        self.request(&format!("(prin1-to-string (progn {forms}\n))"))
    }

    /// Lets timers run and threads report until the Lisp `condition` holds.
    #[track_caller]
    pub fn wait_until(&mut self, condition: &str) -> &mut Tenon {
        self.eval(&format!("(while (not {condition}) (sleep-for 0.005))"));
        self
    }

    #[track_caller]
    fn request(&mut self, form: &str) -> Result<String, String> {
        // An editor that has ended is noticed below, after what it printed has been shown.
        writeln!(self.child.stdin.as_ref().expect("it is piped"), "{}", quoted(form)).ok();
        while let Ok(line) = self.lines.recv_timeout(PATIENCE) {
            match line.split_once(' ') {
                Some(("tenon-test-value", text)) => return Ok(from_hexadecimal(text)),
                Some(("tenon-test-error", text)) => return Err(from_hexadecimal(text)),
                _ if line.is_empty() => {}
                _ => eprintln!("{line}"),
            }
        }
        panic!("the editor ended, or gave no answer within {PATIENCE:?}, in {form}")
    }
}

impl Drop for Tenon {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
        fs::remove_dir_all(&self.home).ok();
    }
}

/// `text` as a Lisp string on one line.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r"))
}

fn from_hexadecimal(digits: &str) -> String {
    let bytes = digits.as_bytes().chunks(2).filter_map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok());
    String::from_utf8_lossy(&bytes.collect::<Vec<_>>()).into_owned()
}
