//! Face specs, which give attributes according to the terminal.

use std::cell::RefCell;

use tenon_lisp::prelude::*;

use super::attribute::{Attribute, Attributes};
use super::color;

per_thread! {
    /// The faces being worked out. Checking an `:inherit` looks at other faces, which may lead back to one.
    fn in_progress() -> RefCell<Vec<Symbol>> = RefCell::new(Vec::new());
}

/// A setting that is not valid is passed over, as a spec is often applied long after it was written.
pub(super) fn attributes_of(name: &Symbol) -> Attributes {
    let mut attributes = Attributes::blank(name);
    if in_progress().borrow().contains(name) {
        return attributes;
    }
    in_progress().borrow_mut().push(name.clone());
    let chosen = |spec: Value| choose(&spec);
    let mut themed: Vec<Value> =
        name.get(&sym!("theme-face")).iter().filter_map(|entry| chosen(entry.nth(1))).collect();
    themed.reverse();
    let standard = chosen(name.get(&sym!("face-defface-spec")));
    // Themes that were written before there was `:extend` do not mention it.
    let extend = standard
        .as_ref()
        .and_then(|plist| plist.plist_find(&sym!(":extend")))
        .map(|value| list![sym!(":extend"), value]);
    let plists = if themed.is_empty() { Vec::from_iter(standard) } else { extend.into_iter().chain(themed).collect() };
    for (keyword, value) in
        plists.into_iter().chain(chosen(name.get(&sym!("face-override-spec")))).flat_map(|plist| plist.pairs())
    {
        attributes.set(name, &keyword, value).ok();
    }
    in_progress().borrow_mut().pop();
    attributes
}

/// The plist that `spec` gives on this terminal, unless none of its clauses applies.
fn choose(spec: &Value) -> Option<Value> {
    let mut common = None;
    for clause in spec.iter() {
        let plist = if clause.cdr().cdr().is_nil() && clause.nth(1).is_list() { clause.nth(1) } else { clause.cdr() };
        if clause.car() == sym!("default") {
            common = Some(plist);
        } else if face_spec_set_match_display(&clause.car(), &NIL) {
            return Some(Value::from(common).iter().chain(plist.iter()).collect());
        }
    }
    common
}

/// Return the plist of attributes that SPEC gives on this terminal, or NO-MATCH-RETVAL if none of its clauses applies.
#[primitive]
fn face_spec_choose(spec: &Value, _frame: OrNil, no_match_retval: OrNil) -> Value {
    choose(spec).unwrap_or_else(|| no_match_retval.clone())
}

/// Return non-nil if this terminal meets DISPLAY, which is t or a list of conditions as in `defface'.
#[primitive]
fn face_spec_set_match_display(display: &Value, _frame: OrNil) -> bool {
    let holds = |condition: Value| {
        let (subject, options) = (condition.car(), condition.cdr());
        match subject.as_symbol().map(Symbol::name_bytes).unwrap_or_default() {
            b"type" => options.contains(&sym!("tty")) || options.contains(&NIL),
            b"class" => options.contains(&color::display_type()),
            b"background" => options.contains(&color::background_mode()),
            b"min-colors" => options.car().as_natural().is_some_and(|least| color::count() >= least),
            b"supports" => display_supports_face_attributes_p(&options, &NIL),
            _ => false,
        }
    };
    *display == T || display.is_list() && display.iter().all(holds)
}

/// Return non-nil if the terminal can show all the ATTRIBUTES, a plist, so that they differ from the default face.
#[primitive]
fn display_supports_face_attributes_p(attributes: &Value, _display: OrNil) -> bool {
    let is_supported = |(keyword, value): (Value, Value)| match Attribute::of_setting(&keyword, value) {
        Ok((Attribute::Foreground | Attribute::Background, name)) => {
            color::Color::named(&name).is_some_and(|found| found != color::Color::Default)
        }
        Ok((Attribute::Weight | Attribute::Slant, value)) => value != sym!("normal"),
        Ok((Attribute::Underline, value)) if value.is_cons() || value.is_string() => color::has_styled_underlines(),
        Ok((Attribute::Underline | Attribute::Inverse | Attribute::StrikeThrough | Attribute::Extend, value)) => {
            value.is_true()
        }
        _ => false,
    };
    crate::terminal::is_open() && attributes.pairs().all(is_supported)
}
