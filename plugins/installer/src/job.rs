//! Running slow work without holding up typing, and showing how it goes.

use std::cell::Cell;

use tenon_plugin_api::prelude::*;

use crate::failure::{Explain, Outcome, printable};
use crate::machine::{Machine, Progress};

const LOG: &str = "*plugin-build*";

static RUNNING: State<usize> = State::global();

enum Event<T> {
    Line(String),
    Done(Outcome<T>),
}

/// Does `work` and then `finish`: in batch mode at once, and otherwise in the background. `title` starts any error.
pub fn run<T: Send + 'static>(
    editor: &Editor,
    title: String,
    work: impl FnOnce(&Machine, Progress) -> Outcome<T> + Send + 'static,
    finish: impl FnOnce(&Editor, T) -> Result<()> + 'static,
) -> Result<()> {
    let machine = Machine::of(editor)?;
    if RUNNING.get(editor)? == 0 {
        edit_log(editor, || editor.delete(editor.accessible()))?;
    }
    if editor.is_batch()? {
        return finish(editor, work(&machine, &|line| drop(show(editor, line))).about(title)?);
    }
    let finish = Cell::new(Some(finish));
    let poster = editor.channel(move |editor, event| match event {
        Event::Line(line) => show(editor, &line),
        Event::Done(outcome) => {
            RUNNING.update(editor, |count| *count = count.saturating_sub(1))?;
            match outcome {
                Ok(result) => finish.take().map_or(Ok(()), |finish| finish(editor, result)),
                Err(failure) => report(editor, &failure.to_string()),
            }
        }
    })?;
    RUNNING.update(editor, |count| *count += 1)?;
    let work = move || {
        let outcome = work(&machine, &|line| _ = poster.post(Event::Line(line.to_owned())));
        poster.post(Event::Done(outcome.about(title)))
    };
    editor.spawn(work, |_, _| Ok(()))
}

fn edit_log(editor: &Editor, edit: impl FnOnce() -> Result<()>) -> Result<()> {
    editor.with_buffer(&editor.buffer_named(LOG)?, || {
        if !editor.is_mode_derived_from("special-mode")? {
            editor.run("special-mode", ())?;
        }
        editor.silently(|| editor.without_restriction(edit))
    })
}

fn log(editor: &Editor, line: &str) -> Result<()> {
    edit_log(editor, || {
        editor.goto(editor.end());
        editor.insert(format!("{line}\n"))
    })
}

fn show(editor: &Editor, line: &str) -> Result<()> {
    const STEPS: [&str; 6] = ["Building ", "Cloning ", "Compiling ", "Downloading ", "Reading ", "Trying "];
    let line = printable(line);
    log(editor, &line)?;
    if editor.is_batch()? {
        return editor.message(line);
    }
    let step = line.trim_start();
    if STEPS.iter().any(|verb| step.starts_with(verb)) && !editor.call::<bool>("active-minibuffer-window", ())? {
        editor.with_binding("message-log-max", (), || editor.message(format!("{step}...")))?;
    }
    Ok(())
}

/// Shows the log, from the compiler's first error if there is one.
fn report(editor: &Editor, failure: &str) -> Result<()> {
    log(editor, failure)?;
    edit_log(editor, || {
        editor.goto(editor.start());
        let error = editor.save_match_data(|| editor.search_forward("^error", editor.end()))?;
        editor.goto(error.map_or(editor.start(), |found| found.start));
        Ok(())
    })?;
    // The message matters more than the window.
    let _shown = editor.attempt("error", || editor.display_buffer(&editor.buffer_named(LOG)?))?;
    editor.message(failure)
}
