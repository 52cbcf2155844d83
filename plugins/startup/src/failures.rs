//! The list of what went wrong in the init files.

use tenon_plugin_api::prelude::*;

use crate::{HEADING, excerpt, report};

const PLACE: Face = Face::external("link");
const CAUSE: Face = Face::external("error");

/// The mode of the list of errors in the init files.
#[major_mode(title = "Init errors", parent = "special-mode", keys = [("RET", init_failures_visit)])]
fn init_failures_mode(_: &Editor) -> Result<()> {
    Ok(())
}

/// Visit the line of the error at point.
#[command]
fn init_failures_visit(editor: &Editor) -> Result<()> {
    let place: Option<(Text, i64)> = editor.text_property(editor.point(), "init-failure-place")?;
    let (file, line) = place.ok_or_else(|| Error::user("No error is described here"))?;
    editor.run("find-file-other-window", (file,))?;
    editor.goto(editor.start());
    editor.forward_line(line - 1).map(drop)
}

/// List the errors that there were in the init files, each with its file, line, form and cause.
#[command]
fn display_init_failures(editor: &Editor) -> Result<()> {
    let failures: Vec<Value> = editor.get("init-file-failures")?;
    let summary = match failures.len() {
        0 => return editor.message("There was no error in the init files"),
        1 => "There was an error in an init file.".to_owned(),
        count => format!("There were {count} errors in the init files."),
    };
    let sequel = if editor.get("init-file-debug")? {
        "The rest of that file did not run."
    } else {
        "All the other top-level forms ran."
    };
    let buffer = report(editor, "*Init errors*", "init-failures-mode", || {
        editor.insert(HEADING.paint(editor, format!("{summary} {sequel}\n"))?)?;
        failures.iter().try_for_each(|failure| describe(editor, failure))
    })?;
    editor.display_buffer(&buffer).map(drop)
}

fn describe(editor: &Editor, failure: &Value) -> Result<()> {
    let (file, line, form) = (failure.car(), failure.nth(1).to::<i64>(editor)?, failure.nth(2));
    editor.insert('\n')?;
    let (start, name) = (editor.point(), editor.call::<String>("abbreviate-file-name", (&file,))?);
    editor.insert(editor.concat((
        PLACE.paint(editor, format!("{name}:{line}"))?,
        ": ",
        CAUSE.paint(editor, failure.nth(3))?,
        "\n",
    ))?)?;
    if form.is_true() {
        editor.insert(format!("  in {}\n", excerpt(editor, &form)?))?;
    }
    editor.put_text_property(start..editor.point(), "init-failure-place", (file, line))
}
