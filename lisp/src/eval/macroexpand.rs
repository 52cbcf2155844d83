//! Macro expansion.

use super::special_form::{Form, SpecialForm};
use super::{apply_list, indirect_function, stack};
use crate::prelude::*;

variables! {
    /// The macro environment of the `macroexpand-all' in progress.
    static ENVIRONMENT: Global("macroexpand-all-environment") = NIL;
}

pub(super) fn call_expander(expander: &Value, arguments: &Value) -> Result<Value> {
    apply_list(expander, arguments)
}

/// The expander of the macro that `head` names, loading it if need be.
fn expander(head: &Value, environment: &Value) -> Result<Option<Value>> {
    let mut name = head.clone();
    while let Some(symbol) = name.as_symbol().filter(|symbol| symbol.is_true()) {
        if let Some(local) = environment.assq(symbol) {
            return Ok(local.cdr().non_nil());
        }
        name = symbol.function();
    }
    if !head.is_symbol() {
        return Ok(None);
    }
    let definition = crate::load::autoload_do_load(&name, head, &sym!("macro"))?;
    Ok(definition.starts_with(&sym!("macro")).then(|| definition.cdr()))
}

/// Expand FORM by one step if it is a macro call. ENVIRONMENT is an alist of local macros and their expanders.
#[primitive]
pub fn macroexpand_1(form: &Value, environment: OrNil) -> Result<Value> {
    match expander(&form.car(), environment)? {
        Some(expander) => call_expander(&expander, &form.cdr()),
        None => Ok(form.clone()),
    }
}

/// Expand FORM until it is no longer a macro call. ENVIRONMENT is an alist of local macros and their expanders.
#[primitive]
pub fn macroexpand(form: &Value, environment: OrNil) -> Result<Value> {
    stack::check()?;
    let expansion = macroexpand_1(form, environment)?;
    // The depth limit also ends a macro that expands to a call of itself for ever.
    if expansion == *form {
        Ok(expansion)
    } else {
        stack::with_frame(&NIL, &[], || macroexpand(&expansion, environment))
    }
}

/// Expand every macro call in FORM. ENVIRONMENT is an alist of local macros and their expanders.
#[primitive]
pub fn macroexpand_all(form: &Value, environment: OrNil) -> Result<Value> {
    ENVIRONMENT.while_bound(environment, || Walker { environment }.form(form))
}

/// Copies only the parts of a form that contain macro calls.
struct Walker<'a> {
    environment: &'a Value,
}

impl Walker<'_> {
    fn form(&self, form: &Value) -> Result<Value> {
        if !form.is_cons() {
            return self.symbol_macro(form);
        }
        let form = macroexpand(form, self.environment)?;
        let head = form.car();
        if !form.is_cons() {
            return self.symbol_macro(&form);
        }
        if head.starts_with(&sym!("lambda")) {
            return Ok(cons(self.lambda(&head)?, self.forms(&form.cdr(), 0)?));
        }
        let definition = indirect_function(&head);
        let Some(special) = definition.downcast::<SpecialForm>() else { return self.forms(&form, 1) };
        match special.form {
            Form::Quote => Ok(form),
            Form::Function if form.nth(1).starts_with(&sym!("lambda")) => map(&form, 1, |lambda| self.lambda(lambda)),
            Form::Function => Ok(self.local_function(&form.nth(1)).unwrap_or(form)),
            Form::Defvar | Form::Defconst => self.forms(&form, 2),
            Form::Cond => map(&form, 1, |clause| self.forms(clause, 0)),
            Form::Setq => self.setq(&form),
            Form::ConditionCase if form.cdr().cdr().is_cons() => {
                let clauses = map(&form.nth_tail(3), 0, |clause| self.forms(clause, 1))?;
                Ok(Value::list_onto(&[head, form.nth(1), self.form(&form.nth(2))?], clauses))
            }
            Form::Let | Form::LetStar if form.cdr().is_cons() => self.bindings(&form, special.form),
            _ => self.forms(&form, 1),
        }
    }

    fn forms(&self, list: &Value, skipped: usize) -> Result<Value> {
        map(list, skipped, |form| self.form(form))
    }

    /// The alist of `(NAME EXPANSION)` that `cl-symbol-macrolet` put in the environment.
    fn symbol_macros(&self) -> Value {
        self.environment.assq(&sym!(":cl-symbol-macros")).map_or(NIL, |entry| entry.cdr())
    }

    /// The variable that holds the function `name` of an enclosing `cl-flet` or `cl-labels`.
    fn local_function(&self, name: &Value) -> Option<Value> {
        self.environment.assq(&sym!(":cl-local-functions"))?.cdr().assq(name).map(|entry| entry.cdr())
    }

    fn symbol_expansion(&self, name: &Value) -> Option<Value> {
        self.symbol_macros().assq(name).filter(|entry| entry.cdr().is_cons()).map(|entry| entry.nth(1))
    }

    fn symbol_macro(&self, atom: &Value) -> Result<Value> {
        stack::check()?;
        self.symbol_expansion(atom).map_or_else(|| Ok(atom.clone()), |expansion| self.form(&expansion))
    }

    fn setq(&self, form: &Value) -> Result<Value> {
        if form.cdr().pairs().any(|(name, _)| self.symbol_expansion(&name).is_some()) {
            let place = |name: Value| self.symbol_expansion(&name).unwrap_or(name);
            let pairs: Value = form.cdr().pairs().flat_map(|(name, value)| [place(name), value]).collect();
            return self.form(&cons(sym!("setf"), pairs));
        }
        self.forms(form, 1)
    }

    /// Runs `walk` where the variables `names` hide any symbol macros of the same names.
    fn hiding(&self, names: impl Iterator<Item = Value>, walk: impl FnOnce(&Walker) -> Result<Value>) -> Result<Value> {
        let hidden: Vec<_> =
            names.filter(|name| self.symbol_expansion(name).is_some()).map(|name| list![name]).collect();
        if hidden.is_empty() {
            return walk(self);
        }
        let macros = cons(sym!(":cl-symbol-macros"), Value::list_onto(&hidden, self.symbol_macros()));
        let environment = cons(macros, self.environment);
        ENVIRONMENT.while_bound(&environment, || walk(&Walker { environment: &environment }))
    }

    fn lambda(&self, lambda: &Value) -> Result<Value> {
        self.hiding(lambda.nth(1).iter(), |walker| walker.forms(lambda, 2))
    }

    fn bindings(&self, form: &Value, kind: Form) -> Result<Value> {
        let name = |binding: Value| if binding.is_cons() { binding.car() } else { binding };
        let mut earlier = 0;
        let bindings = map(&form.nth(1), 0, |binding| {
            let visible = if matches!(kind, Form::LetStar) && self.symbol_macros().is_true() { earlier } else { 0 };
            earlier += 1;
            self.hiding(form.nth(1).iter().take(visible).map(name), |walker| walker.forms(binding, 1))
        })?;
        let body = self.hiding(bindings.iter().map(name), |walker| walker.forms(&form.nth_tail(2), 0))?;
        let is_unchanged = bindings == form.nth(1) && body == form.nth_tail(2);
        Ok(if is_unchanged { form.clone() } else { cons(form.car(), cons(bindings, body)) })
    }
}

/// Applies `expand` to the elements after the first `skipped`, returning `list` itself if none changes.
fn map(list: &Value, skipped: usize, mut expand: impl FnMut(&Value) -> Result<Value>) -> Result<Value> {
    let (mut items, mut end, mut has_changed) = (smallvec::SmallVec::<[Value; 8]>::new(), list.clone(), false);
    for (index, tail) in list.tails().map_while(Result::ok).enumerate() {
        let item = if index < skipped { tail.car() } else { expand(&tail.car())? };
        has_changed |= !tail.car_is(&item);
        items.push(item);
        end = tail.cdr();
    }
    Ok(if has_changed { Value::list_onto(&items, end) } else { list.clone() })
}
