//! Motion over balanced expressions and lists.

use tenon_plugin_api::prelude::*;

keys!("global-map":
    "C-M-<right>" => "forward-sexp", "C-M-<left>" => "backward-sexp", "C-M-<up>" => "backward-up-list",
    "C-M-<down>" => "down-list", "ESC C-<right>" => "forward-sexp", "ESC C-<left>" => "backward-sexp",
    "ESC C-<up>" => "backward-up-list", "ESC C-<down>" => "down-list",
);

/// Moves to the result of a scan of `count` things, or to the edge that it ran into.
fn arrive(editor: &Editor, found: Option<Position>, count: i64) {
    editor.goto(found.unwrap_or(if count < 0 { editor.start() } else { editor.end() }));
}

fn scan_lists(editor: &Editor, count: i64, depth: i64) -> Result<()> {
    editor.call("scan-lists", (editor.point(), count, depth)).map(|found| arrive(editor, found, count))
}

/// Runs `scan`. If there is a `complaint`, a scan that fails is the user's mistake rather than a program's.
fn complaining(editor: &Editor, complaint: Option<&str>, scan: impl FnOnce() -> Result<()>) -> Result<()> {
    match complaint {
        Some(complaint) => editor.attempt("scan-error", scan)?.map_err(|_| Error::user(complaint)),
        None => scan(),
    }
}

/// Move forward over ARG balanced expressions as the syntax table defines them.
#[function]
fn forward_sexp_default_function(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let count = arg.unwrap_or(1);
    arrive(editor, editor.scan_expressions(editor.point(), count)?, count);
    if count < 0 { editor.run("backward-prefix-chars", ()) } else { Ok(()) }
}

/// Move forward over ARG balanced expressions, or backward if it is negative.
/// If INTERACTIVE, too few of them is a `user-error'.
#[command(interactive = "^p\nd", keys = ["C-M-f"])]
fn forward_sexp(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    let count = arg.unwrap_or(1);
    complaining(editor, interactive.then_some(if count > 0 { "No next sexp" } else { "No previous sexp" }), || {
        match editor.get::<Option<Function>>("forward-sexp-function")? {
            Some(function) => function.call(editor, (count,)),
            None => forward_sexp_default_function(editor, arg),
        }
    })
}

/// Like `forward-sexp' with ARG and INTERACTIVE, in the other direction.
#[command(interactive = "^p\nd", keys = ["C-M-b"])]
fn backward_sexp(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    editor.run("forward-sexp", (-arg.unwrap_or(1), interactive))
}

/// Move forward over ARG lists, or backward if it is negative. If INTERACTIVE, too few of them is a `user-error'.
#[command(interactive = "^p\nd", keys = ["C-M-n"])]
fn forward_list(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<Position> {
    let count = arg.unwrap_or(1);
    let complaint = interactive.then_some(if count > 0 { "No next group" } else { "No previous group" });
    complaining(editor, complaint, || scan_lists(editor, count, 0)).map(|()| editor.point())
}

/// Like `forward-list' with ARG and INTERACTIVE, in the other direction.
#[command(interactive = "^p\nd", keys = ["C-M-p"])]
fn backward_list(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<Position> {
    forward_list(editor, Some(-arg.unwrap_or(1)), interactive)
}

/// Move forward into ARG levels of lists, or backward if it is negative.
/// If INTERACTIVE, too few of them is a `user-error'.
#[command(interactive = "^p\nd", keys = ["C-M-d"])]
fn down_list(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    if editor.syntax_state(editor.point())?.literal_start.is_some() {
        return Err(Error::user("This command doesn’t work in strings or comments"));
    }
    let count = arg.unwrap_or(1);
    complaining(editor, interactive.then_some("At bottom level"), || {
        (0..count.unsigned_abs()).try_for_each(|_| scan_lists(editor, count.signum(), -1))
    })
}

/// Leaves one list, within the string or comment that starts at `literal` if that is given.
fn leave_list(editor: &Editor, direction: i64, literal: Option<Position>) -> Result<()> {
    if let Some(start) = literal {
        let state: Value = editor.save_excursion(|| editor.call("syntax-ppss", ()))?;
        let end = editor.destination(|| {
            editor.run("parse-partial-sexp", (editor.point(), editor.end(), (), (), state, sym("syntax-table")))
        })?;
        return editor.with_restriction(start..end, || scan_lists(editor, direction, 1));
    }
    let Some(function) = editor.get::<Option<Function>>("forward-sexp-function")? else {
        return scan_lists(editor, direction, 1);
    };
    loop {
        let from = editor.point();
        if let Err(error) = editor.attempt("scan-error", || function.call::<()>(editor, (direction,)))? {
            editor.goto(error.nth(if direction > 0 { 3 } else { 2 }).to(editor)?);
            return Ok(());
        } else if editor.point() == from {
            return Err(Error::signal(editor, "scan-error", ("Unbalanced parentheses", from, from)));
        }
    }
}

/// Move forward out of ARG levels of lists, or backward if it is negative.
/// With ESCAPE-STRINGS, a string that point is in counts as a level.
/// With NO-SYNTAX-CROSSING, a list that starts in a string or comment must end there too.
#[command(interactive = "^p\nd\nd")]
fn up_list(editor: &Editor, arg: Option<i64>, escape_strings: Flag, no_syntax_crossing: Flag) -> Result<()> {
    let count = arg.unwrap_or(1);
    for _ in 0..count.unsigned_abs() {
        let state = editor.syntax_state(editor.point())?;
        let literal = state.literal_start.filter(|_| no_syntax_crossing);
        let Err(error) = editor.attempt("scan-error", || leave_list(editor, count.signum(), literal))? else {
            continue;
        };
        match state.literal_start {
            Some(start) if state.is_in_string && escape_strings => {
                editor.goto(start);
                forward_sexp(editor, Some(i64::from(count > 0)), false)?;
            }
            Some(start) if state.is_in_comment && no_syntax_crossing => {
                editor.goto(start);
                leave_list(editor, count.signum(), None)?;
            }
            _ if no_syntax_crossing => return Err(Error::user("At top level")),
            _ => return Err(Error::from_object(&error)),
        }
    }
    Ok(())
}

/// Like `up-list' with ARG, ESCAPE-STRINGS and NO-SYNTAX-CROSSING, in the other direction.
#[command(interactive = "^p\nd\nd", keys = ["C-M-u"])]
fn backward_up_list(editor: &Editor, arg: Option<i64>, escape_strings: Flag, no_syntax_crossing: Flag) -> Result<()> {
    editor.run("up-list", (-arg.unwrap_or(1), escape_strings, no_syntax_crossing))
}

/// Return the end of the accessible portion if ARG is positive, and otherwise its start.
#[function]
fn buffer_end(editor: &Editor, arg: f64) -> Position {
    if arg > 0.0 { editor.end() } else { editor.start() }
}
