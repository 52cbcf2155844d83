//! Inserting, removing and checking pairs of delimiters.

use tenon_plugin_api::prelude::*;

/// The pairs that `insert-pair' knows, each as (OPEN CLOSE), or (KEY OPEN CLOSE).
#[option(group = "lisp", custom_type = "(repeat (repeat character))")]
static INSERT_PAIR_ALIST: Variable<Value> =
    Variable::new(r#"'((?\( ?\)) (?\[ ?\]) (?\{ ?\}) (?\< ?\>) (?\" ?\") (?\' ?\') (?\` ?\'))"#);

/// Non-nil makes `insert-pair' put spaces between the pair and the words or lists next to it.
#[option(group = "lisp")]
static PARENS_REQUIRE_SPACES: Variable<bool> = Variable::new(true);

/// Put OPEN and CLOSE around the active region, or the next ARG expressions, or nothing; and move past OPEN.
/// By default they are the pair that `insert-pair-alist' has for the last key.
#[command(interactive = "P")]
fn insert_pair(editor: &Editor, arg: Prefix, open: Option<char>, close: Option<char>) -> Result<()> {
    let (key, pairs): (Value, _) = (editor.get("last-command-event")?, INSERT_PAIR_ALIST.get(editor)?);
    let listed = pairs.assq(&key).or(pairs.assq(&editor.call("event-basic-type", (&key,))?));
    let (open, close) = match (open.zip(close), listed.unwrap_or_default().to::<Vec<char>>(editor)?.as_slice()) {
        (Some(pair), _) => pair,
        (None, &[.., open, close]) => (open, close),
        _ => return Ok(()),
    };
    if editor.call("region-active-p", ())? {
        let region = editor.region()?;
        editor.goto(region.end);
        editor.insert(close)?;
        editor.goto(region.start);
        return editor.insert(open);
    }
    let count = if arg.is_given() { arg.count() } else { 0 };
    if count > 0 {
        editor.move_over(" \t", editor.end())?;
    } else if count < 0 {
        editor.run("forward-sexp", (count,))?;
    }
    let space_from = |neighbour: Option<char>, delimiter| match neighbour {
        Some(c)
            if PARENS_REQUIRE_SPACES.get(editor)?
                && ['w', '_', editor.syntax_of(delimiter)?].contains(&editor.syntax_of(c)?) =>
        {
            editor.insert(' ')
        }
        _ => Ok(()),
    };
    space_from(editor.char_before(editor.point())?, close)?;
    editor.insert(open)?;
    editor.save_excursion(|| {
        editor.run("forward-sexp", (count.abs(),))?;
        editor.insert(close)?;
        space_from(editor.char_after(editor.point())?, open)
    })
}

/// Put parentheses around the active region, or the next ARG expressions, or nothing; and move past the first.
#[command(interactive = "P", keys = ["M-("])]
fn insert_parentheses(editor: &Editor, arg: Prefix) -> Result<()> {
    insert_pair(editor, arg, Some('('), Some(')'))
}

/// Delete the delimiters around the next ARG expressions, or the previous ones if it is negative.
#[command(interactive = "P")]
fn delete_pair(editor: &Editor, arg: Prefix) -> Result<()> {
    let is_forward = arg.count() >= 0;
    let near =
        editor.destination(|| editor.move_over(" \t", if is_forward { editor.end() } else { editor.start() }))?;
    let range = near.span_to(editor.destination(|| editor.run("forward-sexp", (arg.count(),)))?);
    let ends = [editor.char_after(range.start)?, editor.char_before(range.end)?].map(|c| c.into_lisp(editor));
    if !INSERT_PAIR_ALIST.get(editor)?.iter().any(|pair| pair.iter().collect::<Vec<_>>().ends_with(&ends)) {
        return Err(Error::new(if is_forward { "Not before matching pair" } else { "Not after matching pair" }));
    }
    editor.delete(range.end - 1..range.end)?;
    editor.delete(range.start..range.start + 1)
}

/// Put the next N expressions, or the active region, in the place of the list around them.
#[command(interactive = "p")]
fn raise_sexp(editor: &Editor, n: Option<i64>) -> Result<()> {
    let next =
        |count| Ok::<_, Error>(editor.point().span_to(editor.destination(|| editor.run("forward-sexp", (count,)))?));
    let raised = editor.text(if editor.call("region-active-p", ())? { editor.region()? } else { next(n)? })?;
    editor.run("backward-up-list", (1,))?;
    editor.delete(next(None)?)?;
    editor.save_excursion(|| editor.insert(raised))
}

/// Move past the end of this list, closing up any space before its parenthesis, and start an indented line.
#[command(keys = ["M-)"])]
fn move_past_close_and_reindent(editor: &Editor) -> Result<()> {
    editor.run("up-list", (1,))?;
    editor.goto(editor.point() - 1);
    while editor.is_in_indentation()? && !editor.syntax_state(editor.this_line()?.start - 1)?.is_in_comment {
        editor.run("delete-indentation", ())?;
    }
    editor.goto(editor.point() + 1);
    editor.run("newline-and-indent", ())
}

/// Check that the brackets and quotes of the accessible text balance. If not, move to the fault and signal an error.
#[command]
fn check_parens(editor: &Editor) -> Result<()> {
    let scan = || editor.scan_expressions(editor.start(), editor.end().0 as i64);
    let Err(error) = editor.attempt("scan-error", scan)? else { return Ok(()) };
    editor.run("push-mark", ())?;
    editor.goto(error.nth(2).to(editor)?);
    Err(Error::user("Unmatched bracket or quote"))
}
