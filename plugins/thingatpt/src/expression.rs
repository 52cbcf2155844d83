//! Expressions, lists and strings at point.

use tenon_plugin_api::prelude::*;

use crate::{Bounds, to_cons};

/// The class of a character that may be missing.
fn syntax(editor: &Editor, character: Option<char>) -> Result<Option<char>> {
    character.map(|c| editor.syntax_of(c)).transpose()
}

/// One element of the parser's state at `position`.
fn parsed(editor: &Editor, position: Position, element: usize) -> Result<Value> {
    let state: Value = editor.save_excursion(|| editor.call("syntax-ppss", (position,)))?;
    Ok(state.iter().nth(element).unwrap_or_default())
}

/// Return non-nil if point is in a string.
#[function]
fn in_string_p(editor: &Editor) -> Result<Value> {
    parsed(editor, editor.point(), 3)
}

/// Move to the end of the expression at point.
#[function(aliases = ["thing-at-point--end-of-sexp"])]
pub fn end_of_sexp(editor: &Editor) -> Result<()> {
    editor.attempt("scan-error", || editor.run("forward-sexp", (1,))).map(drop)
}

/// Move to the start of the expression at point.
#[function(aliases = ["thing-at-point--beginning-of-sexp"])]
pub fn beginning_of_sexp(editor: &Editor) -> Result<()> {
    let is_just_inside = match syntax(editor, editor.char_before(editor.point())?)? {
        Some('"') => in_string_p(editor)?.is_true(),
        class => class == Some('('),
    };
    editor.run(if is_just_inside { "forward-char" } else { "forward-sexp" }, (-1,))
}

/// The bounds of the expression that starts at `start`, if it has an end.
fn expression_from(editor: &Editor, start: Position) -> Result<Option<Bounds>> {
    editor.save_excursion(|| {
        editor.goto(start);
        Ok(editor.attempt("error", || editor.run("forward-sexp", (1,)))?.ok().map(|()| start..editor.point()))
    })
}

/// Return the bounds of the list around point, or at top level of the expression that point is on.
#[function]
fn thing_at_point_bounds_of_list_at_point(editor: &Editor) -> Result<Value> {
    let point = editor.point();
    let bounds = editor.save_excursion(|| {
        let start = editor.attempt("scan-error", || editor.call("scan-lists", (point, -1, 1)))?;
        editor.goto(start.unwrap_or(None).unwrap_or(point));
        crate::bounds::find(editor, &editor.symbol("sexp").to(editor)?)
    })?;
    Ok(to_cons(editor, bounds.filter(|list| list.contains(&point))))
}

pub fn string_bounds(editor: &Editor) -> Result<Option<Bounds>> {
    for position in [editor.point(), (editor.point() + 1).min(editor.end())] {
        if parsed(editor, position, 3)?.is_true() {
            return expression_from(editor, parsed(editor, position, 8)?.to(editor)?);
        }
    }
    Ok(None)
}

/// Return the one Lisp object that STR holds. Signal an error if anything follows it.
#[function(name = "thing-at-point--read-from-whole-string", aliases = ["read-from-whole-string"])]
fn read_whole(editor: &Editor, str: Text) -> Result<Value> {
    let (object, end): (Value, usize) = editor.call("read-from-string", (&str,))?;
    if editor.attempt("end-of-file", || editor.run("read-from-string", (&str, end)))?.is_ok() {
        editor.run("error", ("Can't read whole string",))?;
    }
    Ok(object)
}

/// Return the THING at point, by default `sexp', as a Lisp object.
/// Return nil if it cannot be read, or if PRED is given and refuses it.
#[function]
fn form_at_point(editor: &Editor, thing: Option<Value>, pred: Option<Value>) -> Result<Value> {
    let thing = thing.unwrap_or_else(|| editor.symbol("sexp"));
    let form =
        editor.attempt("error", || read_whole(editor, editor.call("thing-at-point", (thing,))?))?.unwrap_or_default();
    Ok(if pred.map_or(Ok(true), |pred| editor.funcall(&pred, (&form,)))? { form } else { Value::NIL })
}

/// Return the expression at point as a Lisp object, or nil.
#[function]
fn sexp_at_point(editor: &Editor) -> Result<Value> {
    form_at_point(editor, None, None)
}

/// Return the list at point as a Lisp object, or nil.
/// If IGNORE-COMMENT-OR-STRING is non-nil, return nil in a comment or a string.
#[function]
fn list_at_point(editor: &Editor, ignore_comment_or_string: Flag) -> Result<Value> {
    if ignore_comment_or_string && parsed(editor, editor.point(), 8)?.is_true() {
        return Ok(Value::NIL);
    }
    form_at_point(editor, Some(editor.symbol("list")), Some(editor.symbol("listp")))
}
