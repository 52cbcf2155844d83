//! Killing units of text.

use tenon_plugin_api::prelude::*;

fn kill_over(editor: &Editor, mover: &'static str, arguments: impl Arguments) -> Result<()> {
    editor.kill(editor.point(), editor.destination(|| editor.run(mover, arguments))?)
}

/// Kill to the end of the ARGth sentence, or back to its start if ARG is negative.
#[command(interactive = "p", keys = ["M-k"])]
fn kill_sentence(editor: &Editor, arg: Option<i64>) -> Result<()> {
    kill_over(editor, "forward-sentence", (arg,))
}

/// Kill back to the start of the ARGth sentence, or on to its end if ARG is negative.
#[command(interactive = "p", keys = ["C-x DEL"])]
fn backward_kill_sentence(editor: &Editor, arg: Option<i64>) -> Result<()> {
    kill_over(editor, "backward-sentence", (arg,))
}

/// Kill to the end of the ARGth paragraph, or back to its start if ARG is negative.
#[command(interactive = "p")]
fn kill_paragraph(editor: &Editor, arg: Nullable<i64>) -> Result<()> {
    kill_over(editor, "forward-paragraph", (arg,))
}

/// Kill back to the start of the ARGth paragraph, or on to its end if ARG is negative.
#[command(interactive = "p")]
fn backward_kill_paragraph(editor: &Editor, arg: Nullable<i64>) -> Result<()> {
    kill_over(editor, "backward-paragraph", (arg,))
}

/// Kill the next ARG balanced expressions, or the previous ones if it is negative.
/// If INTERACTIVE, too few of them is a `user-error'.
#[command(interactive = "p\nd", keys = ["C-M-k"])]
fn kill_sexp(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    kill_over(editor, "forward-sexp", (arg, interactive))
}

/// Like `kill-sexp' with ARG and INTERACTIVE, in the other direction.
#[command(interactive = "p\nd", keys = ["C-M-<backspace>", "C-M-<delete>", "ESC C-<backspace>", "ESC C-<delete>"])]
fn backward_kill_sexp(editor: &Editor, arg: Option<i64>, interactive: Flag) -> Result<()> {
    editor.run("kill-sexp", (-arg.unwrap_or(1), interactive))
}

/// Kill the list ARG levels around the expression at point, and leave that expression in its place.
#[command(interactive = "*p")]
fn kill_backward_up_list(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let kept: Option<Text> = editor.call("thing-at-point", (sym("sexp"),))?;
    let kept = kept.ok_or_else(|| Error::user("Not at a sexp"))?;
    editor.run("backward-up-list", (arg,))?;
    editor.run("kill-sexp", ())?;
    editor.save_excursion(|| editor.insert(kept))
}
