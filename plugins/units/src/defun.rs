//! Top-level definitions.

use tenon_plugin_api::prelude::*;

use crate::{is_at_line_start, repeat, skip};

/// If non-nil, a regexp for what may stand on a line before the parenthesis that opens a definition.
#[option(group = "lisp", local)]
static DEFUN_PROMPT_REGEXP: Variable<Option<Text>> = Variable::new(None);

/// Non-nil means that a parenthesis at the start of a line opens a definition, even inside another.
#[option(group = "editing-basics")]
static OPEN_PAREN_IN_COLUMN_0_IS_DEFUN_START: Variable<bool> = Variable::new(true);

/// If non-nil, the function that does the work of `beginning-of-defun-raw'.
/// It is given the count, and returns non-nil if it finds a definition.
#[variable]
static BEGINNING_OF_DEFUN_FUNCTION: Variable<Value> = Variable::new("nil");

/// The function that moves from the start of a definition to its end. It has no arguments.
#[variable]
static END_OF_DEFUN_FUNCTION: Variable<Value> = Variable::new("'forward-sexp");

/// Non-nil means that `end-of-defun' goes on to the next line if only a comment is left on this one.
#[variable]
static END_OF_DEFUN_MOVES_TO_EOL: Variable<bool> = Variable::new(true);

/// Move back to the line that starts a definition ARG times, or forward if ARG is negative.
/// Return t if there were that many.
#[command(interactive = "^p", keys = ["C-M-a", "C-M-<home>", "ESC C-<home>"])]
fn beginning_of_defun(editor: &Editor, arg: Option<i64>) -> Result<bool> {
    leave_mark(editor, "beginning-of-defun")?;
    let is_found = editor.call("beginning-of-defun-raw", (arg,))?;
    if is_found {
        editor.goto(editor.line_start()?);
    }
    Ok(is_found)
}

/// The first of a run of these commands remembers where it started.
fn leave_mark(editor: &Editor, command: &'static str) -> Result<()> {
    let is_first = editor.get::<Value>("this-command")?.is_symbol(command) && !editor.last_command_was(command)?;
    if is_first && !editor.call::<bool>("region-active-p", ())? { editor.run("push-mark", ()) } else { Ok(()) }
}

/// Like `beginning-of-defun' with ARG, but stop at the parenthesis rather than at the start of its line.
#[command(interactive = "^p")]
fn beginning_of_defun_raw(editor: &Editor, arg: Option<i64>) -> Result<Value> {
    let (count, function) = (arg.unwrap_or(1), BEGINNING_OF_DEFUN_FUNCTION.get(editor)?);
    if function.is_true() {
        return call_mode_function(editor, &function, count);
    }
    let (prompt, trusts_column) =
        (DEFUN_PROMPT_REGEXP.get(editor)?, OPEN_PAREN_IN_COLUMN_0_IS_DEFUN_START.get(editor)?);
    let regexp = match &prompt {
        Some(prompt) if trusts_column => format!(r"^\s(\|\(?:{prompt}\)\s("),
        Some(prompt) => format!(r"\(?:{prompt}\)\s("),
        None if trusts_column => r"^\s(".to_owned(),
        None => r"\s(".to_owned(),
    };
    if count < 0 {
        editor.goto(editor.point() + 1);
    }
    let mut opening = editor.point();
    let left = repeat(count, || {
        loop {
            let found = match count > 0 {
                true => editor.search_backward(&regexp, editor.start())?,
                false => editor.search_forward(&regexp, editor.end())?,
            };
            let Some(found) = found else { return Ok(false) };
            opening = found.end - 1;
            let state: Vec<Value> =
                editor.save_match_data(|| editor.save_excursion(|| editor.call("syntax-ppss", (opening,))))?;
            let is_in_code = state.get(8).is_none_or(Value::is_nil);
            let is_outermost = state.first().and_then(Value::as_integer).is_none_or(|depth| depth <= 0);
            if is_in_code && (trusts_column || prompt.is_some() || is_outermost) {
                return Ok(true);
            }
        }
    })?;
    editor.goto([editor.end(), opening, editor.start()][(left.signum() + 1) as usize]);
    Ok((left == 0 && count != 0).into_lisp(editor))
}

/// Older modes' functions take no count, and only go back.
fn call_mode_function(editor: &Editor, function: &Value, count: i64) -> Result<Value> {
    editor.attempt("wrong-number-of-arguments", || editor.funcall(function, (count,)))?.or_else(|_| {
        let step = if count > 0 { function.clone() } else { END_OF_DEFUN_FUNCTION.get(editor)? };
        repeat(count, || editor.funcall::<()>(&step, ()).map(|()| true)).map(|_| Value::NIL)
    })
}

/// Move to the end of a definition ARG times, or back if ARG is negative.
/// If INTERACTIVE is non-nil, unbalanced parentheses are a `user-error'.
#[command(interactive = "^p\nd", keys = ["C-M-e", "C-M-<end>", "ESC C-<end>"])]
fn end_of_defun(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    leave_mark(editor, "end-of-defun")?;
    let count = arg.filter(|&count| count != 0).unwrap_or(1);
    if !interactive {
        return move_to_end(editor, count);
    }
    editor
        .attempt("scan-error", || move_to_end(editor, count))?
        .map_err(|error| Error::signal(editor, "user-error", (error.cdr().car(),)))
}

fn move_to_end(editor: &Editor, count: i64) -> Result<()> {
    let to_start = |count: i64| editor.call::<bool>("beginning-of-defun-raw", (count,));
    let to_end = || editor.funcall::<()>(&END_OF_DEFUN_FUNCTION.get(editor)?, ()).and_then(|()| finish_line(editor));
    let origin = editor.point();
    editor.goto(editor.line_end()?);
    to_start(1)?;
    let mut start = editor.point();
    if count > 1 {
        editor.funcall::<()>(&END_OF_DEFUN_FUNCTION.get(editor)?, ())?;
    } else {
        to_end()?;
    }
    // The nearest definition is the first of those counted if it ends on the right side of point.
    let left = match count > 0 {
        true if editor.point() > origin => count - 1,
        false if editor.point() < origin => count + 1,
        _ => {
            editor.goto(if count > 0 { origin } else { start });
            count
        }
    };
    if left == 0 {
        return Ok(());
    }
    if count < 0 {
        editor.goto(start);
    }
    let mut is_found = to_start(-left)?;
    while is_found {
        start = editor.point();
        to_end()?;
        if count > 0 || editor.point() < origin {
            break;
        }
        editor.goto(start);
        is_found = to_start(1)? && editor.point() < start;
    }
    Ok(())
}

fn finish_line(editor: &Editor) -> Result<()> {
    if END_OF_DEFUN_MOVES_TO_EOL.get(editor)? && !is_at_line_start(editor)? {
        skip(editor, " \t", editor.end())?;
        if editor.looking_at("\\s<\\|\n")? {
            editor.forward_line(1)?;
        }
    }
    Ok(())
}
