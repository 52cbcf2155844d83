//! Sentences.

use tenon_plugin_api::prelude::*;

use crate::paragraph::{end_of_paragraph_text, start_of_paragraph_text};

/// A regexp for the end of a sentence and the space after it, or nil to have the function `sentence-end' make one.
#[option(group = "paragraphs")]
static SENTENCE_END: Variable<Option<Text>> = Variable::new(None);

/// A regexp for the punctuation that ends a sentence.
#[option(group = "paragraphs")]
static SENTENCE_END_BASE: Variable<Text> = Variable::new("[.?!…‽][]\"'”’)}»›]*");

/// The characters that end a sentence even if no space follows.
#[option(group = "paragraphs")]
static SENTENCE_END_WITHOUT_SPACE: Variable<Text> = Variable::new("。．？！");

/// Non-nil means that two spaces after a word end a sentence.
#[option(group = "fill")]
static SENTENCE_END_WITHOUT_PERIOD: Variable<bool> = Variable::new(false);

/// The function that does the work of `forward-sentence'. It is given the count.
#[variable]
static FORWARD_SENTENCE_FUNCTION: Variable<Value> = Variable::new("'forward-sentence-default-function");

/// Return a regexp for the end of a sentence: the variable `sentence-end', or else one made from the related options.
#[function(name = "sentence-end")]
fn end_regexp(editor: &Editor) -> Result<Text> {
    const SPACE: &str = "[ \u{a0}]";
    if let Some(regexp) = SENTENCE_END.get(editor)? {
        return Ok(regexp);
    }
    let bare = if SENTENCE_END_WITHOUT_PERIOD.get(editor)? { format!(r"\w{SPACE}{SPACE}\|") } else { String::new() };
    let gap = match editor.get("sentence-end-double-space")? {
        true => format!("{SPACE}$\\|\t\\|{SPACE}{SPACE}"),
        false => "[\t \u{a0}]".to_owned(),
    };
    let (base, unspaced) = (SENTENCE_END_BASE.get(editor)?, SENTENCE_END_WITHOUT_SPACE.get(editor)?);
    format!("{bare}\\({base}\\($\\|{gap}\\)\\|[{unspaced}]+\\)[ \u{a0}\t\n]*").into_lisp(editor).to(editor)
}

/// Move to the end of a sentence ARG times, or to the start if ARG is negative.
#[command(interactive = "^p", keys = ["M-e"])]
fn forward_sentence(editor: &Editor, arg: Option<i64>) -> Result<Value> {
    editor.funcall(&FORWARD_SENTENCE_FUNCTION.get(editor)?, (arg.unwrap_or(1),))
}

/// Move to the start of a sentence ARG times, or to the end if ARG is negative.
#[command(interactive = "^p", keys = ["M-a"])]
fn backward_sentence(editor: &Editor, arg: Option<i64>) -> Result<Value> {
    editor.call("forward-sentence", (-arg.unwrap_or(1),))
}

/// Move over ARG sentences as `sentence-end' and the paragraphs delimit them. Return point.
#[function]
fn forward_sentence_default_function(editor: &Editor, arg: Option<i64>) -> Result<Position> {
    let (count, origin, end) = (arg.unwrap_or(1), editor.point(), editor.call("sentence-end", ())?);
    crate::repeat(count, || {
        let from = editor.point();
        editor.goto(if count > 0 { next_end(editor, &end)? } else { previous_start(editor, &end)? });
        Ok(editor.point() != from)
    })?;
    editor.call("constrain-to-field", ((), origin, true))
}

fn next_end(editor: &Editor, end: &Text) -> Result<Position> {
    let limit = editor.save_excursion(|| end_of_paragraph_text(editor).map(|()| editor.point()))?;
    let Some(found) = editor.search_forward(end, limit)? else { return Ok(limit) };
    editor.skip(found.end, editor.start(), |c| " \t\n".contains(c))
}

fn previous_start(editor: &Editor, end: &Text) -> Result<Position> {
    let from = editor.point();
    start_of_paragraph_text(editor)?;
    let (text_start, limit) = (editor.point(), editor.line_start()?);
    editor.goto(from);
    let found = match editor.search_backward(end, limit)? {
        Some(found) if found.end >= from => editor.search_backward(end, limit)?,
        found => found,
    };
    Ok(found.map_or(text_start, |found| found.end))
}

/// Return the number of sentences from START to END.
#[function]
fn count_sentences(editor: &Editor, start: Position, end: Position) -> Result<usize> {
    let count = || {
        let mut sentences = 0;
        editor.goto(editor.start());
        while editor.move_over(" \t\n", editor.end())? < editor.end() {
            let from = editor.point();
            editor.run("forward-sentence", ())?;
            editor.goto(editor.point().max(from + 1));
            sentences += 1;
        }
        Ok(sentences)
    };
    editor.save_excursion(|| editor.with_restriction(start.span_to(end), count))
}
