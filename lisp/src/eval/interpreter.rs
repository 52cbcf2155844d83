//! The interpreter, for code that runs once.

use smallvec::SmallVec;

use super::closure::{Closure, Parameters};
use super::control::{self, Outcome};
use super::primitive::{Arity, Primitive, Role, Subr};
use super::special_form::{Form, SpecialForm};
use super::{indirect_function, macroexpand, stack, vm};
use crate::prelude::*;

variables! {
    /// Non-nil means that the code being loaded or evaluated uses lexical binding.
    pub static LEXICAL_BINDING: Local("lexical-binding") = NIL;
}

/// The lexical variables in scope: nil under dynamic binding, or else a list of `(NAME . VALUE)` cells and of the
/// names that are special just here. Bytecode shares variables with the interpreter through the same cells.
#[derive(Clone)]
pub struct Environment(Value);

/// Evaluates `form` with lexical binding.
pub fn eval(form: &Value) -> Result<Value> {
    Environment::lexical().eval(form)
}

/// Evaluate FORM. LEXICAL non-nil asks for lexical binding, and may be an alist of lexical variables.
#[primitive(name = "eval")]
fn eval_form(form: &Value, lexical: OrNil) -> Result<Value> {
    if lexical.is_list() { Environment(lexical.clone()).eval(form) } else { eval(form) }
}

/// What bytecode calls for a form that the compiler left alone; unlike `eval`, it cannot be redefined.
pub(crate) static EVAL_IN_ENVIRONMENT: Primitive = Primitive {
    name: "eval",
    aliases: &[],
    doc: "",
    interactive: None,
    role: Role::Function,
    arity: Arity { min: 2, max: Some(2) },
    body: |arguments| eval_form(&arguments[0], &arguments[1]),
};

/// The variable and the value form of one element of a `let`.
pub(crate) fn let_binding(binding: &Value) -> Result<(Symbol, Value)> {
    if let Some(symbol) = binding.as_symbol() {
        return Ok((symbol.clone(), NIL));
    }
    if binding.check_list()?.cdr().check_list()?.cdr().is_true() {
        let data = cons("`let' bindings can have only one value-form", binding);
        return Err(Error::named("error", data));
    }
    Ok((binding.car().to()?, binding.nth(1)))
}

impl Environment {
    pub const DYNAMIC: Environment = Environment(NIL);

    pub fn lexical() -> Environment {
        Environment(list![T])
    }

    pub fn from_value(value: Value) -> Environment {
        Environment(value)
    }

    pub(crate) fn as_value(&self) -> &Value {
        &self.0
    }

    pub fn is_lexical(&self) -> bool {
        self.0.is_true()
    }

    /// The cell of the lexical variable `name`.
    pub(crate) fn cell(&self, name: &Value) -> Option<Cons> {
        self.0.assq(name)
    }

    /// Whether a `let` of `name` here binds it lexically.
    pub(crate) fn binds_lexically(&self, name: &Symbol) -> bool {
        self.is_lexical() && !name.is_special() && !self.0.contains(name)
    }

    fn add_cell(&mut self, name: &Symbol, value: Value) {
        self.0 = cons(cons(name, value), &self.0);
    }

    fn bind(&mut self, name: &Symbol, value: Value) -> Result<()> {
        if !self.binds_lexically(name) {
            return bind(name, value);
        }
        self.add_cell(name, value);
        Ok(())
    }

    /// Binds a parameter or an error variable, which is lexical even if the name is special.
    fn bind_parameter(&mut self, name: &Symbol, value: Value) -> Result<()> {
        if !self.is_lexical() || name.is_constant() {
            return bind(name, value);
        }
        self.add_cell(name, value);
        Ok(())
    }

    pub(super) fn call(&self, parameters: &Parameters, arguments: &[Value], body: &Value) -> Result<Value> {
        let mut inner = self.clone();
        with_bindings(|| {
            for (index, name) in parameters.names.iter().enumerate() {
                let value = match parameters.has_rest && index + 1 == parameters.names.len() {
                    true => Value::list(arguments.get(index..).unwrap_or_default()),
                    false => arguments.get(index).into(),
                };
                inner.bind_parameter(name, value)?;
            }
            inner.progn(body)
        })
    }

    pub fn eval(&mut self, form: &Value) -> Result<Value> {
        if let Some(name) = form.as_symbol() {
            return self.cell(name).map_or_else(|| name.value(), |cell| Ok(cell.cdr()));
        }
        if !form.is_cons() {
            return Ok(form.clone());
        }
        stack::check()?;
        let (head, arguments) = (form.car(), form.cdr());
        let mut definition = indirect_function(&head);
        if definition.starts_with(&sym!("autoload")) && head.is_symbol() {
            definition = crate::load::autoload_do_load(&definition, &head, &NIL)?;
        }
        if let Some(special) = definition.downcast::<SpecialForm>() {
            special.check(&arguments)?;
            return self.special_form(special.form, form);
        }
        if definition.starts_with(&sym!("macro")) {
            let expansion = self.expanding(|| macroexpand::call_expander(&definition.cdr(), &arguments))?;
            return self.eval(&expansion);
        }
        if definition.is_nil() {
            return Err(signal!("void-function", head));
        }
        let function = if head.starts_with(&sym!("lambda")) { self.function(&head)? } else { head };
        let values = arguments.elements().map(|form| self.eval(&form?)).collect::<Result<SmallVec<[Value; 4]>>>()?;
        if definition.downcast::<Subr>().is_some_and(|subr| !subr.0.arity.admits(values.len())) {
            return Err(signal!("wrong-number-of-arguments", function, values.len()));
        }
        funcall(&function, &values)
    }

    /// Runs `expand` with `lexical-binding` saying what kind of code the expansion will be.
    pub(crate) fn expanding<V>(&self, expand: impl FnOnce() -> Result<V>) -> Result<V> {
        if LEXICAL_BINDING.is_true() == self.is_lexical() {
            return expand();
        }
        LEXICAL_BINDING.while_bound(self.is_lexical(), expand)
    }

    pub fn progn(&mut self, body: &Value) -> Result<Value> {
        body.elements().try_fold(NIL, |_, form| self.eval(&form?))
    }

    fn special_form(&mut self, kind: Form, form: &Value) -> Result<Value> {
        let arguments = form.cdr();
        let (first, rest) = (arguments.car(), arguments.cdr());
        match kind {
            Form::Quote => Ok(first),
            Form::Function => self.function(&first),
            Form::Interactive => Ok(NIL),
            Form::Progn => self.progn(&arguments),
            Form::Prog1 => self.eval(&first).and_then(|value| self.progn(&rest).map(|_| value)),
            Form::If if self.eval(&first)?.is_true() => self.eval(&rest.car()),
            Form::If => self.progn(&rest.cdr()),
            Form::And => {
                arguments.iter().try_fold(T, |last, form| if last.is_nil() { Ok(last) } else { self.eval(&form) })
            }
            Form::Or => {
                arguments.iter().try_fold(NIL, |last, form| if last.is_true() { Ok(last) } else { self.eval(&form) })
            }
            Form::Cond => self.cond(&arguments),
            Form::While => self.repeat(form),
            Form::Setq => arguments.pairs().try_fold(NIL, |_, (name, form)| self.setq(name.to()?, &form)),
            Form::Let => self.parallel_let(&first, &rest),
            Form::LetStar => self.sequential_let(&first, &rest),
            Form::Defvar | Form::Defconst => self.define_variable(kind, first.to()?, &rest),
            Form::Catch => control::catch(&self.eval(&first)?, || self.progn(&rest)),
            Form::ConditionCase => self.condition_case(first.to()?, &rest.car(), &rest.cdr()),
            Form::UnwindProtect => {
                let mut cleanup = self.clone();
                control::unwind_protect(|| self.eval(&first), || cleanup.progn(&rest).map(drop))
            }
            Form::Saving(saving) => saving.around(|| self.progn(&arguments)),
        }
    }

    fn function(&mut self, function: &Value) -> Result<Value> {
        if !function.starts_with(&sym!("lambda")) {
            return Ok(function.clone());
        }
        let mut source = function.cdr();
        if source.nth(1).starts_with(&sym!(":documentation")) {
            source = cons(source.car(), cons(self.eval(&source.nth(1).nth(1))?, source.nth_tail(2)));
        }
        Ok(Closure::from_source(&source, self.clone())?.into())
    }

    fn cond(&mut self, clauses: &Value) -> Result<Value> {
        for clause in clauses.iter() {
            let test = self.eval(&clause.check_list()?.car())?;
            if test.is_true() {
                return if clause.cdr().is_nil() { Ok(test) } else { self.progn(&clause.cdr()) };
            }
        }
        Ok(NIL)
    }

    /// Interprets the first rounds of a `while`, and compiles the loop if it goes on.
    fn repeat(&mut self, form: &Value) -> Result<Value> {
        const INTERPRETED_ROUNDS: usize = 2;
        let mut rounds = 0;
        while self.eval(&form.nth(1))?.is_true() {
            self.progn(&form.nth_tail(2))?;
            maybe_quit()?;
            rounds += 1;
            if rounds == INTERPRETED_ROUNDS
                && !crate::compiler::is_compiling(form)
                && let Some(code) = crate::compiler::compile_form(form, self)?
            {
                return vm::run(&code, &[], &[]);
            }
        }
        Ok(NIL)
    }

    fn setq(&mut self, name: &Symbol, form: &Value) -> Result<Value> {
        let value = self.eval(form)?;
        match self.cell(name) {
            Some(cell) => cell.set_cdr(value.clone()),
            None => name.set(value.clone()).map(|()| crate::load::note_setting(name, &value))?,
        }
        Ok(value)
    }

    fn parallel_let(&mut self, bindings: &Value, body: &Value) -> Result<Value> {
        let mut values = SmallVec::<[(Symbol, Value); 4]>::new();
        for binding in bindings.elements() {
            let (name, form) = let_binding(&binding?)?;
            values.push((name, self.eval(&form)?));
        }
        let mut inner = self.clone();
        with_bindings(|| {
            values.into_iter().try_for_each(|(name, value)| inner.bind(&name, value))?;
            inner.progn(body)
        })
    }

    fn sequential_let(&mut self, bindings: &Value, body: &Value) -> Result<Value> {
        let mut inner = self.clone();
        with_bindings(|| {
            for binding in bindings.elements() {
                let (name, form) = let_binding(&binding?)?;
                let value = inner.eval(&form)?;
                inner.bind(&name, value)?;
            }
            inner.progn(body)
        })
    }

    fn define_variable(&mut self, kind: Form, name: &Symbol, rest: &Value) -> Result<Value> {
        if rest.is_nil() {
            if self.binds_lexically(name) {
                self.0 = cons(name, &self.0);
            }
            return Ok(name.into());
        }
        if rest.nth_tail(2).is_true() {
            bail!("Too many arguments");
        }
        crate::primitives::variables::declare_special(name, &rest.nth(1));
        if matches!(kind, Form::Defconst) {
            name.set_default(self.eval(&rest.car())?)?;
            name.put(sym!("risky-local-variable"), T);
        } else if name.toplevel_value().is_none() {
            name.set_toplevel_value(self.eval(&rest.car())?)?;
        }
        Ok(name.into())
    }

    fn condition_case(&mut self, variable: &Symbol, body: &Value, clauses: &Value) -> Result<Value> {
        if let Some(clause) = clauses.iter().find(|clause| !clause.is_list()) {
            bail!("Invalid condition handler: {clause:?}");
        }
        let (clause, value) = match control::condition_case(clauses, || self.eval(body))? {
            Outcome::Caught(index, signal) => (clauses.nth(index), signal.object),
            Outcome::Finished(value) => match clauses.assq(&sym!(":success")) {
                Some(clause) => (clause.into(), value),
                None => return Ok(value),
            },
        };
        let mut inner = self.clone();
        with_bindings(|| {
            if variable.is_true() {
                inner.bind_parameter(variable, value)?;
            }
            inner.progn(&clause.cdr())
        })
    }
}
