//! What start-up spent its time on.

use std::time::Duration;

use tenon_plugin_api::prelude::*;

use crate::{HEADING, excerpt, report};

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Step {
    Form,
    File,
    Plugin,
}

const SECTIONS: [(Step, &str); 3] = [
    (Step::Form, "Top-level forms of the init files"),
    (Step::File, "Files, with all that they loaded"),
    (Step::Plugin, "Plugins"),
];

/// A line for each, the slowest first.
fn table(mut timings: Vec<(Duration, String)>) -> String {
    timings.sort_by_key(|(time, _)| std::cmp::Reverse(*time));
    timings.iter().map(|(time, subject)| format!("{:9.2} ms  {subject}\n", time.as_secs_f64() * 1000.0)).collect()
}

fn subject(editor: &Editor, step: Step, subject: &Value) -> Result<String> {
    match step {
        Step::Form => {
            let file: String = editor.call("file-name-nondirectory", (subject.car(),))?;
            Ok(format!("{file}:{}  {}", editor.print(subject.nth(1))?, excerpt(editor, &subject.nth(2))?))
        }
        Step::File => editor.call("abbreviate-file-name", (subject,)),
        Step::Plugin => editor.print(subject),
    }
}

/// Return how long the init files took to load, as a string made with FORMAT from the seconds. As a command, show it.
#[command]
fn emacs_init_time(editor: &Editor, format: Option<Text>) -> Result<Text> {
    let [before, after] = ["before-init-time", "after-init-time"]
        .map(|name| editor.call::<f64>("float-time", (editor.get::<Value>(name)?,)));
    let text: Text =
        editor.call("format", (format.unwrap_or_else(|| Text::new(editor, "%f seconds")), after? - before?))?;
    if editor.is_called_interactively()? {
        editor.message(&text)?;
    }
    Ok(text)
}

/// Show the time that each top-level form of the init files, each file and each plugin took at start-up.
#[command]
fn startup_profile(editor: &Editor) -> Result<()> {
    let timings: Vec<Value> = editor.get("startup-timings")?;
    let total = emacs_init_time(editor, Some(Text::new(editor, "%.3f")))?;
    let buffer = report(editor, "*Start-up profile*", "special-mode", || {
        editor.set_local("truncate-lines", true)?;
        editor.insert(format!("The init files had been loaded after {total} seconds.\n"))?;
        for (step, title) in SECTIONS {
            let own = timings.iter().filter(|timing| timing.car().to::<Step>(editor).is_ok_and(|kind| kind == step));
            let rows = own.map(|timing| Ok((timing.nth(2).to(editor)?, subject(editor, step, &timing.nth(1))?)));
            editor.insert(editor.concat((
                "\n",
                HEADING.paint(editor, title)?,
                "\n",
                table(rows.collect::<Result<_>>()?),
            ))?)?;
        }
        Ok(())
    })?;
    editor.pop_to_buffer(&buffer)
}

#[cfg(test)]
mod tests {
    use super::{Duration, table};

    #[test]
    fn the_slowest_comes_first() {
        let timings = vec![(Duration::from_micros(250), "a".to_owned()), (Duration::from_millis(12), "b".to_owned())];
        assert_eq!(table(timings), "    12.00 ms  b\n     0.25 ms  a\n");
    }
}
