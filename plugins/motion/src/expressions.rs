//! Motion over balanced expressions and lists.

use tenon_plugin_api::prelude::*;

/// Moves to the result of a scan of `count` things, or to the edge that it ran into.
fn arrive(editor: &Editor, found: Option<Position>, count: i64) {
    editor.goto(found.unwrap_or(if count < 0 { editor.start() } else { editor.end() }));
}

fn scan_lists(editor: &Editor, count: i64, depth: i64) -> Result<()> {
    editor.call("scan-lists", (editor.point(), count, depth)).map(|found| arrive(editor, found, count))
}

/// Move forward over ARG balanced expressions, or backward if it is negative.
#[command(interactive = "^p", keys = ["C-M-f"])]
fn forward_sexp(editor: &Editor, arg: Option<i64>, _interactive: Flag) -> Result<()> {
    let count = arg.unwrap_or(1);
    if let Some(function) = editor.get::<Option<Value>>("forward-sexp-function")? {
        return editor.funcall(&function, (count,));
    }
    arrive(editor, editor.call("scan-sexps", (editor.point(), count))?, count);
    if count < 0 { editor.run("backward-prefix-chars", ()) } else { Ok(()) }
}

/// Move backward over ARG balanced expressions, or forward if it is negative.
#[command(interactive = "^p", keys = ["C-M-b"])]
fn backward_sexp(editor: &Editor, arg: Option<i64>, _interactive: Flag) -> Result<()> {
    editor.run("forward-sexp", (-arg.unwrap_or(1),))
}

/// Move forward over ARG lists, or backward if it is negative.
#[command(interactive = "^p", keys = ["C-M-n"])]
fn forward_list(editor: &Editor, arg: Option<i64>, _interactive: Flag) -> Result<()> {
    scan_lists(editor, arg.unwrap_or(1), 0)
}

/// Move backward over ARG lists, or forward if it is negative.
#[command(interactive = "^p", keys = ["C-M-p"])]
fn backward_list(editor: &Editor, arg: Option<i64>, _interactive: Flag) -> Result<()> {
    scan_lists(editor, -arg.unwrap_or(1), 0)
}

/// Move forward into ARG levels of lists, or backward if it is negative.
#[command(interactive = "^p", keys = ["C-M-d"])]
fn down_list(editor: &Editor, arg: Option<i64>, _interactive: Flag) -> Result<()> {
    let count = arg.unwrap_or(1);
    (0..count.unsigned_abs()).try_for_each(|_| scan_lists(editor, count.signum(), -1))
}

/// Move forward out of ARG levels of lists, or backward if it is negative.
/// With ESCAPE-STRINGS, a string that point is in counts as a level.
#[command(interactive = "^p\nd")]
fn up_list(editor: &Editor, arg: Option<i64>, escape_strings: Flag, _no_syntax_crossing: Flag) -> Result<()> {
    let count = arg.unwrap_or(1);
    (0..count.unsigned_abs()).try_for_each(|_| {
        let state: Vec<Value> = if escape_strings { editor.call("syntax-ppss", ())? } else { Vec::new() };
        let Some(string_start) = state.get(8).filter(|_| state[3].is_true()) else {
            return scan_lists(editor, count.signum(), 1);
        };
        editor.goto(string_start.to(editor)?);
        if count > 0 { editor.run("forward-sexp", ()) } else { Ok(()) }
    })
}

/// Move backward out of ARG levels of lists, or forward if it is negative. ESCAPE-STRINGS is as for `up-list'.
#[command(interactive = "^p\nd", keys = ["C-M-u"])]
fn backward_up_list(editor: &Editor, arg: Option<i64>, escape_strings: Flag, no_syntax_crossing: Flag) -> Result<()> {
    up_list(editor, Some(-arg.unwrap_or(1)), escape_strings, no_syntax_crossing)
}
