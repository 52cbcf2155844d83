//! Words that are smaller or larger than usual: the parts of a name in mixed case, or whole symbols.

use tenon_plugin_api::prelude::*;

/// The function that moves to the end of the next subword.
#[variable]
static SUBWORD_FORWARD_FUNCTION: Variable<Function> = Variable::new("subword-forward-internal");

/// The function that moves to the start of the previous subword.
#[variable]
static SUBWORD_BACKWARD_FUNCTION: Variable<Function> = Variable::new("subword-backward-internal");

/// Whether a subword starts at `this`, given its neighbours in the word.
fn starts_subword(previous: char, this: char, next: Option<char>) -> bool {
    this.is_uppercase() && (!previous.is_uppercase() || next.is_some_and(char::is_lowercase))
}

fn step(editor: &Editor, direction: i64) -> Result<()> {
    if editor.get("superword-mode")? {
        return editor.run("forward-symbol", (direction,));
    }
    let limit = if direction > 0 { editor.end() } else { editor.start() };
    editor.skip_syntax("^w", limit)?;
    let word_edge = editor.destination(|| editor.skip_syntax("w", limit))?;
    while editor.point() != word_edge {
        editor.goto(editor.point().offset(direction));
        let at = editor.point();
        if let Some((previous, this)) = editor.char_before(at)?.zip(editor.char_after(at)?)
            && starts_subword(previous, this, editor.char_after(at + 1)?)
        {
            break;
        }
    }
    Ok(())
}

/// Move to the end of the next subword, or symbol in Superword mode.
#[function]
fn subword_forward_internal(editor: &Editor) -> Result<()> {
    step(editor, 1)
}

/// Move to the start of the previous subword, or symbol in Superword mode.
#[function]
fn subword_backward_internal(editor: &Editor) -> Result<()> {
    step(editor, -1)
}

/// Move forward over ARG subwords, or backward if it is negative. Return point.
#[command(interactive = "^p", aliases = ["subword-right"])]
fn subword_forward(editor: &Editor, arg: Option<i64>) -> Result<Position> {
    let count = arg.unwrap_or(1);
    let function = if count < 0 { &SUBWORD_BACKWARD_FUNCTION } else { &SUBWORD_FORWARD_FUNCTION }.get(editor)?;
    (0..count.unsigned_abs().min(editor.end().0 as u64))
        .try_for_each(|_| function.call(editor, ()))
        .map(|()| editor.point())
}

/// Move backward over ARG subwords, or forward if it is negative. Return point.
#[command(interactive = "^p", aliases = ["subword-left"])]
fn subword_backward(editor: &Editor, arg: Option<i64>) -> Result<Position> {
    subword_forward(editor, Some(-arg.unwrap_or(1)))
}

/// Kill the next ARG subwords, or the previous ones if it is negative.
#[command(interactive = "p")]
fn subword_kill(editor: &Editor, arg: i64) -> Result<()> {
    editor.kill(editor.point(), subword_forward(editor, Some(arg))?)
}

/// Kill the previous ARG subwords, or the next ones if it is negative.
#[command(interactive = "p")]
fn subword_backward_kill(editor: &Editor, arg: i64) -> Result<()> {
    subword_kill(editor, -arg)
}

/// Runs the word command `name` as if Subword mode were on.
fn on_subwords(editor: &Editor, name: &'static str, count: i64) -> Result<()> {
    editor.with_binding("find-word-boundary-function-table", boundary_table(editor)?, || editor.run(name, (count,)))
}

fn boundary_table(editor: &Editor) -> Result<Value> {
    editor.call("make-char-table", ((), sym("subword-find-word-boundary")))
}

/// Put the mark ARG subwords away.
#[command(interactive = "p")]
fn subword_mark(editor: &Editor, arg: i64) -> Result<()> {
    on_subwords(editor, "mark-word", arg)
}

/// Drag the subword before point past ARG others.
#[command(interactive = "*p")]
fn subword_transpose(editor: &Editor, arg: i64) -> Result<()> {
    on_subwords(editor, "transpose-words", arg)
}

/// Put the next ARG subwords in upper case.
#[command(interactive = "p")]
fn subword_upcase(editor: &Editor, arg: i64) -> Result<()> {
    on_subwords(editor, "upcase-word", arg)
}

/// Put the next ARG subwords in lower case.
#[command(interactive = "p")]
fn subword_downcase(editor: &Editor, arg: i64) -> Result<()> {
    on_subwords(editor, "downcase-word", arg)
}

/// Capitalize the next ARG subwords.
#[command(interactive = "p")]
fn subword_capitalize(editor: &Editor, arg: i64) -> Result<()> {
    on_subwords(editor, "capitalize-word", arg)
}

/// Return the edge, towards LIMIT, of the subword that has the character at POS.
#[function]
fn subword_find_word_boundary(editor: &Editor, pos: Position, limit: Position) -> Result<Position> {
    let plain: Value = editor.call("make-char-table", ((),))?;
    editor.destination(|| {
        editor.goto(if pos < limit { pos } else { pos + 1 });
        let scan = || subword_forward(editor, Some(if pos < limit { 1 } else { -1 }));
        editor.save_match_data(|| editor.with_binding("find-word-boundary-function-table", plain, scan))
    })
}

/// Has the word commands use subwords if `mode` is on, which turns its `rival` off.
fn switch(mode: &Mode, rival: &'static str) -> Result<()> {
    if mode.is_on() {
        mode.set(rival, false)?;
        mode.set_local("find-word-boundary-function-table", boundary_table(mode)?)
    } else if mode.get(rival)? {
        Ok(())
    } else {
        mode.run("kill-local-variable", (sym("find-word-boundary-function-table"),))
    }
}

/// Have the word commands stop at the capitals inside a name such as getFileName.
#[minor_mode(lighter = " ,", keymap)]
fn subword_mode(mode: &Mode) -> Result<()> {
    switch(mode, "superword-mode")
}

/// Have the word commands take a whole symbol, such as file_name, as one word.
#[minor_mode(lighter = " ²", keymap)]
fn superword_mode(mode: &Mode) -> Result<()> {
    switch(mode, "subword-mode")
}

/// Use `subword-mode' in every buffer.
#[minor_mode(global)]
fn global_subword_mode(mode: &Mode) -> Result<()> {
    mode.hook_function("after-change-major-mode-hook", sym("subword-mode"))?;
    crate::switch_everywhere(mode, "subword-mode")
}

/// Use `superword-mode' in every buffer.
#[minor_mode(global)]
fn global_superword_mode(mode: &Mode) -> Result<()> {
    mode.hook_function("after-change-major-mode-hook", sym("superword-mode"))?;
    crate::switch_everywhere(mode, "superword-mode")
}

aliases!("c-subword-mode" => "subword-mode", "capitalized-words-mode" => "subword-mode");

#[cfg(test)]
mod tests {
    use super::starts_subword;

    #[test]
    fn the_last_capital_of_a_run_starts_the_next_subword() {
        assert!(starts_subword('t', 'F', Some('i')) && starts_subword('L', 'R', Some('e')));
        assert!(!starts_subword('X', 'M', Some('L')) && !starts_subword('M', 'L', None));
    }
}
