//! Move by lines, screens and expressions.

mod expressions;
mod lines;
mod subwords;
mod visible;

use tenon_plugin_api::prelude::*;

/// Leaves the mark where a long jump starts, unless a region is being made.
fn leave_mark(editor: &Editor, arg: Prefix) -> Result<()> {
    if matches!(arg, Prefix::Universal(_)) || editor.call("region-active-p", ())? {
        Ok(())
    } else {
        editor.run("push-mark", ())
    }
}

/// Moves `tenths` of the way through the accessible portion, to the start of a line.
fn goto_fraction(editor: &Editor, tenths: i64) -> Result<()> {
    editor.goto(editor.start() + (editor.end() - editor.start()) * tenths.clamp(0, 10) as usize / 10);
    editor.forward_line(1).map(drop)
}

/// Move to the start of the buffer, leaving the mark behind. With a number ARG, move that many tenths into it.
#[command(interactive = "^P", keys = ["M-<", "C-<home>", "<begin>"])]
fn beginning_of_buffer(editor: &Editor, arg: Prefix) -> Result<()> {
    leave_mark(editor, arg)?;
    if let Prefix::Number(tenths) = arg {
        return goto_fraction(editor, tenths);
    }
    editor.goto(editor.call("minibuffer-prompt-end", ())?);
    Ok(())
}

/// Move to the end of the buffer, leaving the mark behind. With a number ARG, stop that many tenths short of it.
#[command(interactive = "^P", keys = ["M->", "C-<end>"])]
fn end_of_buffer(editor: &Editor, arg: Prefix) -> Result<()> {
    leave_mark(editor, arg)?;
    if let Prefix::Number(tenths) = arg {
        return goto_fraction(editor, 10_i64.saturating_sub(tenths));
    }
    editor.goto(editor.end());
    let is_shown = editor.call::<Buffer>("window-buffer", ())? == editor.current_buffer()?;
    if is_shown && !editor.call::<bool>("pos-visible-in-window-p", ())? {
        editor.run("recenter", (-3,))
    } else {
        Ok(())
    }
}

keys!("global-map":
    "M-g c" => "goto-char", "M-g TAB" => "move-to-column", "ESC <left>" => "backward-word",
    "ESC <right>" => "forward-word",
);

/// The lines that `goto-line' has been given.
#[variable]
static GOTO_LINE_HISTORY: Variable<Value> = Variable::new("nil");

fn line_and_buffer(editor: &Editor) -> Result<(i64, Option<Buffer>)> {
    let prefix = editor.prefix()?;
    if matches!(prefix, Prefix::Number(_) | Prefix::Minus) {
        return Ok((prefix.count(), None));
    }
    let other = prefix.is_given().then(|| editor.call("other-buffer", (editor.current_buffer()?, true))).transpose()?;
    let digits = |limit| editor.skip(editor.point(), limit, |c| c.is_ascii_digit());
    let at_point = editor.string(digits(editor.start())?..digits(editor.end())?)?.parse::<usize>().ok();
    let defaults: Vec<usize> = at_point.into_iter().chain([editor.line_number(editor.point())?]).collect();
    Ok((editor.prompt("Goto line").default(defaults).history("goto-line-history").number()?, other))
}

/// Move to the start of line LINE, counting from 1, and leave the mark behind.
/// With BUFFER, or just C-u, do it in that or the other buffer. RELATIVE counts from the start of the narrowing.
#[command(arguments = line_and_buffer, keys = ["M-g g", "M-g M-g"])]
fn goto_line(editor: &Editor, line: i64, buffer: Option<Value>, relative: Flag) -> Result<()> {
    buffer.map_or(Ok(()), |buffer| editor.run("pop-to-buffer", (buffer,)))?;
    leave_mark(editor, Prefix::Absent)?;
    let find = || {
        editor.goto(editor.start());
        editor.forward_line(line - 1).map(|_| editor.point())
    };
    let goal = if relative { find()? } else { editor.without_restriction(find)? };
    if !(editor.start()..=editor.end()).contains(&goal) && editor.get("widen-automatically")? {
        editor.run("widen", ())?;
    }
    editor.goto(goal);
    Ok(())
}

/// Like `goto-line' with LINE and BUFFER, counting from the start of the narrowing.
#[command(arguments = line_and_buffer, keys = ["C-x n g"])]
fn goto_line_relative(editor: &Editor, line: i64, buffer: Option<Value>) -> Result<()> {
    goto_line(editor, line, buffer, true)
}

/// Move to the start of the ARGth next word, or to the end of a previous one if ARG is negative.
#[command(interactive = "^p")]
fn forward_to_word(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let count = arg.unwrap_or(1);
    let (edge, limit) = if count > 0 { (r"\W\b", editor.end()) } else { (r"\b\W", editor.start()) };
    if !editor.call::<bool>("re-search-forward", (edge, (), true, count))? {
        editor.goto(limit);
    }
    Ok(())
}

/// Move to the end of the ARGth previous word, or to the start of a next one if ARG is negative.
#[command(interactive = "^p")]
fn backward_to_word(editor: &Editor, arg: Option<i64>) -> Result<()> {
    forward_to_word(editor, Some(-arg.unwrap_or(1)))
}

/// Turns the buffer-local mode `name` on or off in every buffer, as the global `mode` has just been.
fn switch_everywhere(mode: &Mode, name: &'static str) -> Result<()> {
    let switch = || mode.run(name, (if mode.is_on() { 1 } else { -1 },));
    mode.buffers()?.iter().try_for_each(|buffer| mode.with_buffer(buffer, switch))
}

/// Move N characters to the right.
#[command(interactive = "^p", keys = ["<right>"])]
fn right_char(editor: &Editor, n: Option<i64>) -> Result<()> {
    editor.run("forward-char", (n,))
}

/// Move N characters to the left.
#[command(interactive = "^p", keys = ["<left>"])]
fn left_char(editor: &Editor, n: Option<i64>) -> Result<()> {
    editor.run("backward-char", (n,))
}

/// Move N words to the right.
#[command(interactive = "^p", keys = ["C-<right>", "M-<right>"])]
fn right_word(editor: &Editor, n: Option<i64>) -> Result<bool> {
    editor.forward_word(n.unwrap_or(1))
}

/// Move N words to the left.
#[command(interactive = "^p", keys = ["C-<left>", "M-<left>"])]
fn left_word(editor: &Editor, n: Option<i64>) -> Result<bool> {
    editor.forward_word(-n.unwrap_or(1))
}
