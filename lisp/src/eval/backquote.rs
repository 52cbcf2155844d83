//! The backquote macro.

use super::stack;
use crate::data::vector::Vector;
use crate::prelude::*;

/// Build STRUCTURE, evaluating the parts marked with a comma and splicing in those marked with `,@'.
#[primitive(name = "`", alias = "backquote", expander)]
fn backquote(structure: &Value) -> Result<Value> {
    Ok(expand(structure, 0)?.into_form())
}

enum Part {
    Constant(Value),
    Computed(Value),
}

impl Part {
    fn into_form(self) -> Value {
        match self {
            Part::Constant(value) if value.is_cons() || value.as_symbol().is_some_and(|name| !name.is_constant()) => {
                list![sym!("quote"), value]
            }
            Part::Constant(form) | Part::Computed(form) => form,
        }
    }
}

/// Whether `form` is `(MARK X)`.
fn is_marked(form: &Value, mark: &Value) -> bool {
    form.starts_with(mark) && form.cdr().is_cons() && form.nth_tail(2).is_nil()
}

fn is_comma(form: &Value) -> bool {
    is_marked(form, &sym!(",")) || is_marked(form, &sym!(",@"))
}

/// `level` counts the inner backquotes, whose commas are not ours.
fn expand(template: &Value, level: usize) -> Result<Part> {
    stack::check()?;
    if let Some(vector) = template.downcast::<Vector>() {
        return Ok(match expand_list(&vector.values().collect(), level)? {
            Part::Constant(_) => Part::Constant(template.clone()),
            Part::Computed(form) => Part::Computed(list![sym!("vconcat"), form]),
        });
    }
    if !template.is_cons() {
        Ok(Part::Constant(template.clone()))
    } else if is_comma(template) {
        if level == 0 { Ok(Part::Computed(template.nth(1))) } else { expand_list(template, level - 1) }
    } else {
        expand_list(template, level + usize::from(is_marked(template, &sym!("`"))))
    }
}

fn expand_list(template: &Value, level: usize) -> Result<Part> {
    let mut elements = Vec::new();
    let mut end = NIL;
    for tail in template.tails() {
        let tail = tail?;
        elements.push(tail.car());
        end = tail.cdr();
        if !end.is_cons() || is_comma(&end) || is_marked(&end, &sym!("`")) {
            break;
        }
    }
    let mut rest = expand(&end, level)?;
    // The function that the form in `rest` calls, if this loop made it and can add arguments to it.
    let mut open_call = NIL;
    for element in elements.into_iter().rev() {
        let is_empty = matches!(&rest, Part::Constant(value) if value.is_nil());
        let (function, form) = if level == 0 && is_marked(&element, &sym!(",@")) {
            if is_empty {
                rest = Part::Computed(element.nth(1));
                continue;
            }
            (sym!("append"), element.nth(1))
        } else {
            match (expand(&element, level)?, &rest) {
                (Part::Constant(car), Part::Constant(cdr)) => {
                    rest = Part::Constant(cons(car, cdr));
                    continue;
                }
                (part, _) if is_empty || open_call == sym!("list") => (sym!("list"), part.into_form()),
                (part, _) => (sym!("cons"), part.into_form()),
            }
        };
        let later = match rest.into_form() {
            _ if is_empty => NIL,
            call if function == open_call && function != sym!("cons") => call.cdr(),
            form => list![form],
        };
        rest = Part::Computed(cons(&function, cons(form, later)));
        open_call = function;
    }
    Ok(if matches!(rest, Part::Constant(_)) { Part::Constant(template.clone()) } else { rest })
}
