//! What the `display` property asks for, as far as a terminal can do it.

use tenon_lisp::eval::{control, eval};
use tenon_lisp::prelude::*;

const DEPTH_LIMIT: usize = 20;

/// What is shown in place of some text.
pub enum Replacement {
    Text(Text),
    /// The plist of a `space` spec.
    Space(Value),
    /// Text for the left margin, which is 0, or the right one.
    Margin(usize, Text),
    /// Something that a terminal has no place for.
    Nothing,
}

pub fn replacement(display: &Value) -> Option<Replacement> {
    match display.as_slots() {
        _ if display.is_nil() => None,
        Some(specs) => specs.values().find_map(|spec| single(&spec)),
        None if display.is_cons() && (display.car().is_string() || display.car().is_cons() && !is_margin(display)) => {
            display.iter().find_map(|spec| single(&spec))
        }
        None => single(display),
    }
}

fn is_margin(spec: &Value) -> bool {
    spec.car().starts_with(&sym!("margin"))
}

fn single(spec: &Value) -> Option<Replacement> {
    let text = |value: &Value| Some(value.as_string()?.text().clone());
    if is_margin(spec) {
        let side = [sym!("left-margin"), sym!("right-margin")].iter().position(|side| *side == spec.car().nth(1));
        let content = text(&spec.nth(1)).or_else(|| text(&spec.cdr()))?;
        return Some(
            side.map_or_else(|| Replacement::Text(content.clone()), |side| Replacement::Margin(side, content.clone())),
        );
    }
    match spec.car().as_symbol().map(Symbol::name_bytes).unwrap_or_default() {
        b"space" => Some(Replacement::Space(spec.cdr())),
        b"left-fringe" | b"right-fringe" => Some(Replacement::Nothing),
        // The condition may come from a file, so only a constant or a variable is looked at.
        b"when" if spec.nth(1).is_symbol() && spec.cdr().cdr().car() != sym!("when") => {
            let holds = control::attempt(sym!("error"), || eval(&spec.nth(1)))
                .is_ok_and(|value| value.is_ok_and(|value| value.is_true()));
            holds.then(|| single(&spec.cdr().cdr()))?
        }
        _ => text(spec).map(Replacement::Text),
    }
}

/// The columns that `expression` in a `space` spec stands for, in text that is `width` wide.
pub fn columns(expression: &Value, width: usize) -> Option<f64> {
    evaluate(expression, width as f64, 0)
}

fn evaluate(expression: &Value, width: f64, depth: usize) -> Option<f64> {
    let inner = |part: Value| (depth < DEPTH_LIMIT).then(|| evaluate(&part, width, depth + 1))?;
    let (head, rest) = (expression.car(), expression.cdr());
    match expression.as_symbol().map(Symbol::name_bytes) {
        Some(b"nil") => None,
        Some(b"left" | b"left-margin" | b"left-fringe" | b"scroll-bar") => Some(0.0),
        Some(b"center") => Some((width / 2.0).floor()),
        Some(b"right" | b"right-margin" | b"right-fringe" | b"text") => Some(width),
        Some(b"width" | b"height") => Some(1.0),
        Some(_) => inner(expression.as_symbol()?.value_or_nil()),
        None if !expression.is_cons() => expression.to().ok(),
        None if head == sym!("+") => rest.iter().map(inner).sum(),
        None if head == sym!("-") && rest.cdr().is_nil() => inner(rest.car()).map(|value| -value),
        None if head == sym!("-") => Some(inner(rest.car())? - rest.cdr().iter().map(inner).sum::<Option<f64>>()?),
        None => Some(inner(head)? * if rest.is_nil() { 1.0 } else { inner(rest)? }),
    }
}
