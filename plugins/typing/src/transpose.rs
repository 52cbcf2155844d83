//! Exchanging neighbouring pieces of text.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// The function with which `transpose-sexps' finds an expression. It is given a count, and returns (FAR . NEAR).
#[variable]
static TRANSPOSE_SEXPS_FUNCTION: Variable<Function> = Variable::new("transpose-sexps-default-function");

fn swap(editor: &Editor, one: Range<Position>, other: Range<Position>) -> Result<()> {
    let (first, second) = if one.start <= other.start { (one, other) } else { (other, one) };
    if first.end > second.start {
        return Err(Error::new("Don’t have two things to transpose"));
    }
    let (first_text, second_text) = (editor.text(first.clone())?, editor.text(second.clone())?);
    editor.atomically(|| {
        // Inserting before deleting keeps a marker that is between the two pieces between them.
        editor.goto(second.start);
        editor.insert_inheriting(first_text)?;
        editor.delete(editor.point()..editor.point() + (second.end - second.start))?;
        editor.goto(first.end);
        editor.run("insert-before-markers", (second_text,))?;
        editor.delete(first)
    })
}

/// Drags the thing before point past `count` others. `find` gives the thing that many away from point.
fn transpose(editor: &Editor, count: i64, find: impl Fn(i64) -> Result<Range<Position>>) -> Result<()> {
    let at = |position, count| {
        editor.goto(position);
        find(count)
    };
    if count == 0 {
        let mark = editor.mark()?.ok_or_else(|| Error::new("No mark set in this buffer"))?;
        editor.save_excursion(|| swap(editor, find(1)?, at(mark, 1)?))?;
        return editor.run("exchange-point-and-mark", ());
    }
    let dragged = find(-1)?;
    let passed = at(if count > 0 { dragged.end } else { dragged.start }, count)?;
    swap(editor, dragged.clone(), passed.clone())?;
    editor.goto(if count > 0 { passed.end } else { passed.start + (dragged.end - dragged.start) });
    Ok(())
}

/// What `mover` passes over when it goes `count` things there and back.
fn there_and_back(editor: &Editor, count: i64, mover: impl Fn(i64) -> Result<()>) -> Result<Range<Position>> {
    mover(count)?;
    let far = editor.point();
    mover(-count)?;
    Ok(far.span_to(editor.point()))
}

/// Drag the thing before point past ARG others, or with 0 exchange those at point and the mark.
/// MOVER moves over a number of things. If SPECIAL, it returns the ends of the text that they take instead.
#[function]
fn transpose_subr(editor: &Editor, mover: Function, arg: i64, special: Flag) -> Result<()> {
    transpose(editor, arg, |count| match special {
        true => mover.call(editor, (count,)).map(|(one, other): (Position, Position)| one.span_to(other)),
        false => there_and_back(editor, count, |count| mover.call(editor, (count,))),
    })
}

/// Exchange the characters around point and move on, or at the end of a line exchange the last two.
/// With ARG, drag the character before point past that many.
#[command(interactive = "*P", keys = ["C-t"])]
fn transpose_chars(editor: &Editor, arg: Value) -> Result<()> {
    let is_after_prompt = editor.point() == editor.start() || editor.text_property(editor.point() - 1, "read-only")?;
    if arg.is_nil() && editor.is_at_line_end()? && !is_after_prompt {
        editor.goto(editor.point() - 1);
    }
    transpose_subr(editor, editor.symbol("forward-char").to(editor)?, arg.to::<Prefix>(editor)?.count(), false)
}

/// Drag the word before point past ARG others, or with 0 exchange those at point and the mark.
#[command(interactive = "*p", keys = ["M-t"])]
fn transpose_words(editor: &Editor, arg: i64) -> Result<()> {
    transpose_subr(editor, editor.symbol("forward-word").to(editor)?, arg, false)
}

/// Drag the sentence before point past ARG others.
#[command(interactive = "*p")]
fn transpose_sentences(editor: &Editor, arg: i64) -> Result<()> {
    transpose_subr(editor, editor.symbol("forward-sentence").to(editor)?, arg, false)
}

/// Drag the paragraph before point past ARG others.
#[command(interactive = "*p")]
fn transpose_paragraphs(editor: &Editor, arg: i64) -> Result<()> {
    transpose_subr(editor, editor.symbol("forward-paragraph").to(editor)?, arg, false)
}

/// Drag the previous line past ARG others, or with 0 exchange the lines of point and the mark.
#[command(interactive = "*p", keys = ["C-x C-t"])]
fn transpose_lines(editor: &Editor, arg: i64) -> Result<()> {
    let mover = |count| {
        let missing = editor.forward_line(count)? + i64::from(!editor.is_at_line_start()?);
        if count > 0 && missing > 0 { editor.run("newline", (missing,)) } else { Ok(()) }
    };
    transpose(editor, arg, |count| there_and_back(editor, count, mover))
}

/// Return the ends of the ARG expressions next to point, the far one first.
#[function]
fn transpose_sexps_default_function(editor: &Editor, arg: i64) -> Result<(Position, Position)> {
    let (ahead, behind) = if arg > 0 { (editor.end(), editor.start()) } else { (editor.start(), editor.end()) };
    let next = editor.point();
    editor.skip_syntax("w_", ahead)?;
    let is_in_symbol = editor.point() != next;
    editor.goto(next);
    if is_in_symbol {
        editor.skip_syntax("w_", behind)?;
    } else {
        // Punctuation between the expressions stays where it is.
        editor.run("forward-comment", (arg.signum() * editor.end().0 as i64,))?;
        editor.skip_syntax(".", ahead)?;
    }
    editor.run("forward-sexp", (arg,))?;
    let far = editor.point();
    editor.run("forward-sexp", (-arg,)).map(|()| (far, editor.point()))
}

/// Drag the expression before point past ARG others. If INTERACTIVE, too few of them is a `user-error'.
#[command(interactive = "*p\nd", keys = ["C-M-t"])]
fn transpose_sexps(editor: &Editor, arg: i64, interactive: Flag) -> Result<()> {
    let drag = || transpose_subr(editor, TRANSPOSE_SEXPS_FUNCTION.get(editor)?, arg, true);
    if !interactive {
        return drag();
    }
    editor.attempt("scan-error", drag)?.map_err(|_| Error::user("Not between two complete sexps"))
}
