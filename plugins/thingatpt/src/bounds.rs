//! Where a thing starts and ends.

use tenon_plugin_api::prelude::*;

use crate::{Bounds, address, ask_providers, expression, from_cons, motion, pattern, to_cons};

/// An alist of things and functions of no arguments that give the bounds of the thing at point.
/// The first non-nil answer wins.
#[variable]
static BOUNDS_OF_THING_AT_POINT_PROVIDER_ALIST: Variable<Value> = Variable::new("nil");

/// Return (START . END) for the THING at point, or nil if there is none. See `thing-at-point'.
#[function]
fn bounds_of_thing_at_point(editor: &Editor, thing: Symbol) -> Result<Value> {
    let provided = ask_providers(editor, &BOUNDS_OF_THING_AT_POINT_PROVIDER_ALIST, &thing)?;
    if provided.is_true() {
        return Ok(provided);
    }
    if let Some(function) = editor.property::<Option<Value>>(&thing, "bounds-of-thing-at-point")? {
        return editor.funcall(&function, ());
    }
    let bounds = match thing.name().as_str() {
        "list" => return editor.call("thing-at-point-bounds-of-list-at-point", ()),
        "url" => return editor.call("thing-at-point-bounds-of-url-at-point", ()),
        "string" => expression::string_bounds(editor)?,
        "filename" => address::file_name_bounds(editor)?,
        "existing-filename" => address::existing_file(editor)?.map(|(bounds, _)| bounds),
        "email" => pattern::email_bounds(editor)?,
        "uuid" => pattern::uuid_bounds(editor)?,
        "number" => pattern::number(editor)?.map(|(bounds, _)| bounds),
        "buffer" => Some(editor.start()..editor.end()).filter(|all| !all.is_empty()),
        "region" => editor.has_active_region()?.then(|| editor.region()).transpose()?,
        _ => editor.attempt("error", || editor.save_excursion(|| by_motion(editor, &thing)))?.unwrap_or(None),
    };
    Ok(to_cons(editor, bounds))
}

pub fn find(editor: &Editor, thing: &Symbol) -> Result<Option<Bounds>> {
    editor.call("bounds-of-thing-at-point", (thing,)).map(from_cons)
}

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Start,
    End,
}

/// Moves to an edge of a thing, and gives where that is.
fn reach(editor: &Editor, thing: &Symbol, edge: Edge) -> Result<Position> {
    let (property, count) = if edge == Edge::Start { ("beginning-op", -1) } else { ("end-op", 1) };
    match (editor.property::<Option<Value>>(thing, property)?, thing.name().as_str(), edge) {
        (Some(function), ..) => editor.funcall(&function, ())?,
        (_, "sexp", Edge::Start) => expression::beginning_of_sexp(editor)?,
        (_, "sexp", Edge::End) => expression::end_of_sexp(editor)?,
        (_, "defun", Edge::Start) => editor.run("beginning-of-defun", ())?,
        (_, "line", Edge::Start) if editor.call("bolp", ())? => editor.forward_line(-1).map(drop)?,
        (_, "line", Edge::Start) => editor.goto(editor.line_start()?),
        _ => motion::forward_thing(editor, thing.clone(), Some(count)).map(drop)?,
    }
    Ok(editor.point())
}

/// Prefers the thing that point is in or before to the one that it is just after.
fn by_motion(editor: &Editor, thing: &Symbol) -> Result<Option<Bounds>> {
    let origin = editor.point();
    reach(editor, thing, Edge::End)?;
    let start = reach(editor, thing, Edge::Start)?;
    if start <= origin {
        let end = reach(editor, thing, Edge::End)?;
        if start < end && origin <= end {
            return Ok(Some(start..end));
        }
    }
    editor.goto(origin);
    reach(editor, thing, Edge::Start)?;
    let end = reach(editor, thing, Edge::End)?;
    let start = reach(editor, thing, Edge::Start)?;
    Ok((start <= origin && origin <= end && start < end).then_some(start..end))
}

fn go_to_edge(editor: &Editor, thing: &Symbol, edge: Edge) -> Result<Position> {
    let bounds = find(editor, thing)?.ok_or_else(|| Error::new(format!("No {} here", thing.name())))?;
    let position = if edge == Edge::Start { bounds.start } else { bounds.end };
    editor.goto(position);
    Ok(position)
}

/// Move to the start of the THING at point. Signal an error if there is none.
#[function]
fn beginning_of_thing(editor: &Editor, thing: Symbol) -> Result<Position> {
    go_to_edge(editor, &thing, Edge::Start)
}

/// Move to the end of the THING at point. Signal an error if there is none.
#[function]
fn end_of_thing(editor: &Editor, thing: Symbol) -> Result<Position> {
    go_to_edge(editor, &thing, Edge::End)
}
