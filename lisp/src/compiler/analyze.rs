//! From Lisp forms to the tree.

use std::cell::Cell;
use std::rc::Rc;

use super::bytecode::Comparison;
use super::tree::{Binary, Expr, Function, Handler, Local, Target, Unary};
use crate::eval::closure::{Body, Parameters};
use crate::eval::macroexpand::macroexpand_1;
use crate::eval::primitive::Subr;
use crate::eval::special_form::{Form, SpecialForm};
use crate::eval::{EVAL_IN_ENVIRONMENT, Environment, control, indirect_function, let_binding, stack};
use crate::prelude::*;

/// Deeper forms are left to the interpreter, which bounds the recursion of the later passes.
const NESTING_LIMIT: usize = 400;

/// Analyses `(ARGLIST . BODY)`, unless the argument list is malformed.
pub(super) fn function(source: &Value, environment: &Environment) -> Result<Option<Function>> {
    Analyzer { environment, scope: Vec::new(), captures: Vec::new(), nesting: 0 }.function(source)
}

enum ScopeEntry {
    Local(Rc<Local>),
    /// A `(defvar NAME)` in an enclosing body.
    Special(Symbol),
}

struct Analyzer<'a> {
    environment: &'a Environment,
    scope: Vec<ScopeEntry>,
    /// What each of the functions being analysed has captured so far, outermost first.
    captures: Vec<Vec<Rc<Local>>>,
    nesting: usize,
}

/// `None` stands for a form that the interpreter must deal with.
type Analysis = Result<Option<Expr>>;

impl Analyzer<'_> {
    fn function(&mut self, source: &Value) -> Result<Option<Function>> {
        let Some(Parameters { names, required, has_rest }) = Parameters::parse(&source.car()) else { return Ok(None) };
        if !is_proper(source) || source.nth(1).starts_with(&sym!(":documentation")) {
            return Ok(None);
        }
        self.captures.push(Vec::new());
        let (parameters, body) = self.scoped(|this| {
            let parameters = names.iter().map(|name| this.declare_parameter(name)).collect();
            Ok((parameters, this.sequence(&Body::parse(&source.cdr()).forms)?))
        })?;
        let captures = self.captures.pop().unwrap_or_default();
        let (source, environment) = (source.clone(), self.environment.clone());
        Ok(Some(Function { source, environment, parameters, required, has_rest, captures, body }))
    }

    fn scoped<V>(&mut self, analyze: impl FnOnce(&mut Self) -> Result<V>) -> Result<V> {
        let outer = self.scope.len();
        let result = analyze(self);
        self.scope.truncate(outer);
        result
    }

    fn declare_parameter(&mut self, name: &Symbol) -> Target {
        if !self.environment.is_lexical() || name.is_constant() {
            return Target::Dynamic(name.clone());
        }
        let (is_assigned, is_captured, register) = (Cell::new(false), Cell::new(false), Cell::new(0));
        let local =
            Rc::new(Local { name: name.clone(), level: self.captures.len(), is_assigned, is_captured, register });
        self.scope.push(ScopeEntry::Local(local.clone()));
        Target::Local(local)
    }

    fn declare(&mut self, name: &Symbol) -> Target {
        let is_special_here =
            self.scope.iter().any(|entry| matches!(entry, ScopeEntry::Special(other) if other == name));
        match self.environment.binds_lexically(name) && !is_special_here {
            true => self.declare_parameter(name),
            false => Target::Dynamic(name.clone()),
        }
    }

    fn resolve(&mut self, name: &Symbol) -> Target {
        let local = self.scope.iter().rev().find_map(|entry| match entry {
            ScopeEntry::Local(local) if local.name == *name => Some(local.clone()),
            _ => None,
        });
        let Some(local) = local else {
            return self.environment.cell(name).map_or_else(|| Target::Dynamic(name.clone()), Target::Cell);
        };
        for captures in &mut self.captures[local.level..] {
            local.is_captured.set(true);
            if !captures.iter().any(|captured| Rc::ptr_eq(captured, &local)) {
                captures.push(local.clone());
            }
        }
        Target::Local(local)
    }

    fn expr(&mut self, form: &Value) -> Result<Expr> {
        if let Some(name) = form.as_symbol() {
            return Ok(if name.is_constant() { Expr::Constant(name.value()?) } else { Expr::Get(self.resolve(name)) });
        }
        if !form.is_cons() {
            return Ok(Expr::Constant(form.clone()));
        }
        stack::check()?;
        self.nesting += 1;
        let analysis = if self.nesting < NESTING_LIMIT && is_proper(form) { self.compound(form) } else { Ok(None) };
        self.nesting -= 1;
        Ok(analysis?.unwrap_or_else(|| self.interpreted(form)))
    }

    /// Code that has the interpreter evaluate `form`, sharing the variables that it mentions.
    fn interpreted(&mut self, form: &Value) -> Expr {
        let mut entries = Vec::new();
        for name in super::mentioned_symbols(form).iter().filter_map(Value::as_symbol) {
            if let Target::Local(local) = self.resolve(name) {
                local.is_assigned.set(true);
                local.is_captured.set(true);
                entries.push(Expr::CellOf(local));
            }
        }
        entries.extend(self.scope.iter().filter_map(|entry| match entry {
            ScopeEntry::Special(name) => Some(Expr::Constant(name.into())),
            ScopeEntry::Local(_) => None,
        }));
        let outer = Expr::Constant(self.environment.as_value().clone());
        let environment =
            entries.into_iter().fold(outer, |rest, entry| Expr::Binary(Binary::Cons, Box::new([entry, rest])));
        let eval = Expr::Constant(Gc::new(Subr(&EVAL_IN_ENVIRONMENT)).into());
        Expr::Call(Box::new(eval), vec![Expr::Constant(form.clone()), environment])
    }

    fn all(&mut self, forms: &Value) -> Result<Vec<Expr>> {
        forms.iter().map(|form| self.expr(&form)).collect()
    }

    fn sequence(&mut self, forms: &Value) -> Result<Expr> {
        let mut exprs = self.all(forms)?;
        Ok(if exprs.len() == 1 { exprs.remove(0) } else { Expr::Sequence(exprs) })
    }

    fn compound(&mut self, form: &Value) -> Analysis {
        let (head, arguments) = (form.car(), form.cdr());
        if head.starts_with(&sym!("lambda")) {
            let Some(function) = self.closure(&head)? else { return Ok(None) };
            return Ok(Some(Expr::Call(Box::new(function), self.all(&arguments)?)));
        }
        let definition = indirect_function(&head);
        if let Some(special) = definition.downcast::<SpecialForm>() {
            return if special.check(&arguments).is_ok() {
                self.special_form(&definition, special.form, form)
            } else {
                Ok(None)
            };
        }
        let Ok(expansion) = control::attempt(sym!("error"), || expand_once(form, &definition))? else {
            return Ok(None);
        };
        if expansion != *form {
            return self.expr(&expansion).map(Some);
        }
        if !crate::eval::is_function(&head) {
            return Ok(None);
        }
        let operands = self.all(&arguments)?;
        Ok(Some(match definition.downcast::<Subr>() {
            Some(subr) if !subr.0.arity.admits(operands.len()) => return Ok(None),
            Some(subr) => open_code(subr.0.name, operands).unwrap_or_else(|operands| call(head, operands)),
            None => call(head, operands),
        }))
    }

    fn closure(&mut self, lambda: &Value) -> Analysis {
        Ok(self.function(&lambda.cdr())?.map(|function| Expr::Closure(Box::new(function))))
    }

    fn special_form(&mut self, definition: &Value, kind: Form, form: &Value) -> Analysis {
        let arguments = form.cdr();
        let (first, rest) = (arguments.car(), arguments.cdr());
        Ok(Some(match kind {
            Form::Function if first.starts_with(&sym!("lambda")) => return self.closure(&first),
            Form::Quote | Form::Function => Expr::Constant(first),
            Form::Interactive => Expr::Constant(NIL),
            Form::Progn => self.sequence(&arguments)?,
            Form::Prog1 => Expr::Prog1(Box::new(self.expr(&first)?), Box::new(self.sequence(&rest)?)),
            Form::If => Expr::If(Box::new([self.expr(&first)?, self.expr(&rest.car())?, self.sequence(&rest.cdr())?])),
            Form::And => Expr::And(self.all(&arguments)?),
            Form::Or => Expr::Or(self.all(&arguments)?),
            Form::Cond => return self.cond(&arguments),
            Form::While => Expr::While(Box::new([self.expr(&first)?, self.sequence(&rest)?])),
            Form::Setq => return self.setq(&arguments),
            Form::Let | Form::LetStar => return self.bindings(kind, &first, &rest),
            Form::Defvar | Form::Defconst => {
                self.scope.extend(first.as_symbol().cloned().map(ScopeEntry::Special));
                return Ok((rest.is_nil() && first.is_symbol()).then_some(Expr::Constant(first)));
            }
            Form::Catch => Expr::Catch(Box::new([self.expr(&first)?, self.sequence(&rest)?])),
            Form::UnwindProtect => Expr::Protect(Box::new([self.expr(&first)?, self.sequence(&rest)?])),
            Form::ConditionCase => return self.condition_case(&first, &rest.car(), &rest.cdr()),
            Form::Saving(_) => Expr::Saving(definition.clone(), Box::new(self.sequence(&arguments)?)),
        }))
    }

    fn cond(&mut self, clauses: &Value) -> Analysis {
        if !clauses.iter().all(|clause| is_proper(&clause)) || clauses.iter().count() > NESTING_LIMIT {
            return Ok(None);
        }
        let mut analysed = Vec::new();
        for clause in clauses.iter() {
            let test = self.expr(&clause.car())?;
            analysed.push((test, clause.cdr().non_nil().map(|body| self.sequence(&body)).transpose()?));
        }
        Ok(Some(analysed.into_iter().rev().fold(Expr::Constant(NIL), |otherwise, (test, body)| match body {
            Some(body) => Expr::If(Box::new([test, body, otherwise])),
            None => Expr::Or(vec![test, otherwise]),
        })))
    }

    fn setq(&mut self, pairs: &Value) -> Analysis {
        let mut assignments = Vec::new();
        for (name, form) in pairs.pairs() {
            let Some(name) = name.as_symbol() else { return Ok(None) };
            let target = self.resolve(name);
            if let Target::Local(local) = &target {
                local.is_assigned.set(true);
            }
            assignments.push(Expr::Set(target, Box::new(self.expr(&form)?)));
        }
        Ok(Some(Expr::Sequence(assignments)))
    }

    fn bindings(&mut self, kind: Form, bindings: &Value, body: &Value) -> Analysis {
        let parsed: Result<Vec<_>> = bindings.elements().map(|binding| let_binding(&binding?)).collect();
        let Some(bindings) = parsed.ok().filter(|bindings| bindings.len() < NESTING_LIMIT) else { return Ok(None) };
        let group_size = if matches!(kind, Form::LetStar) { 1 } else { bindings.len().max(1) };
        self.scoped(|this| {
            let mut groups = Vec::new();
            for group in bindings.chunks(group_size) {
                let values = group.iter().map(|(_, form)| this.expr(form)).collect::<Result<Vec<_>>>()?;
                groups.push(group.iter().map(|(name, _)| this.declare(name)).zip(values).collect());
            }
            let body = this.sequence(body)?;
            Ok(Some(groups.into_iter().rev().fold(body, |body, group| Expr::Let(group, Box::new(body)))))
        })
    }

    fn condition_case(&mut self, variable: &Value, body: &Value, clauses: &Value) -> Analysis {
        let Some(variable) = variable.as_symbol() else { return Ok(None) };
        if !clauses.iter().all(|clause| is_proper(&clause)) {
            return Ok(None);
        }
        // A copy, so that Lisp cannot add a clause that has no code.
        let conditions: Value = clauses.iter().map(|clause| list![clause.car()]).collect();
        let clauses = clauses.to_vec()?;
        let body = Box::new(self.expr(body)?);
        let handlers = clauses.iter().map(|clause| {
            self.scoped(|this| {
                let variable = variable.is_true().then(|| this.declare_parameter(variable));
                Ok(Handler { variable, body: this.sequence(&clause.cdr())? })
            })
        });
        Ok(Some(Expr::Try { body, handlers: handlers.collect::<Result<_>>()?, clauses: conditions }))
    }
}

fn is_proper(list: &Value) -> bool {
    list.tails().all(|tail| tail.is_ok())
}

/// Expands a macro call, or a call of a function that opens itself through its `inline-expander` property.
fn expand_once(form: &Value, definition: &Value) -> Result<Value> {
    let inliner = form.car().as_symbol().map_or(NIL, |name| name.get(&sym!("inline-expander")));
    // The property names the definition that it stands for, so that advice and redefinition are respected.
    if inliner.starts_with(definition) {
        return crate::eval::apply_list(&inliner.cdr(), &form.cdr());
    }
    macroexpand_1(form, &NIL)
}

fn call(function: Value, arguments: Vec<Expr>) -> Expr {
    Expr::Call(Box::new(Expr::Constant(function)), arguments)
}

/// The instruction for a call of the primitive `name`, or the operands back if there is none.
fn open_code(name: &str, mut operands: Vec<Expr>) -> std::result::Result<Expr, Vec<Expr>> {
    let unary = |operation, operand| Expr::Unary(operation, Box::new(operand));
    let binary = |operation, left, right| Expr::Binary(operation, Box::new([left, right]));
    if name == "funcall" {
        return Ok(Expr::Call(Box::new(operands.remove(0)), operands));
    }
    if operands.len() == 1 {
        let operand = operands.remove(0);
        return Ok(match name {
            "car" => unary(Unary::Car, operand),
            "cdr" => unary(Unary::Cdr, operand),
            "cadr" => unary(Unary::Car, unary(Unary::Cdr, operand)),
            "cddr" => unary(Unary::Cdr, unary(Unary::Cdr, operand)),
            "car-safe" => unary(Unary::CarSafe, operand),
            "cdr-safe" => unary(Unary::CdrSafe, operand),
            "null" => unary(Unary::Not, operand),
            "consp" => unary(Unary::Consp, operand),
            "1+" => binary(Binary::Add, operand, Expr::Constant(1.into())),
            "1-" => binary(Binary::Subtract, operand, Expr::Constant(1.into())),
            _ => return Err(vec![operand]),
        });
    }
    let operation = match (name, operands.len()) {
        ("+", 2..=8) => Binary::Add,
        ("-", 2..=8) => Binary::Subtract,
        ("*", 2..=8) => Binary::Multiply,
        ("/", 2) => Binary::Divide,
        ("%", 2) => Binary::Remainder,
        ("cons", 2) => Binary::Cons,
        ("aref", 2) => Binary::Aref,
        ("eq", 2) => Binary::Eq,
        ("=", 2) => Binary::Compare(Comparison::Equal),
        ("<", 2) => Binary::Compare(Comparison::Less),
        (">", 2) => Binary::Compare(Comparison::Greater),
        ("<=", 2) => Binary::Compare(Comparison::AtMost),
        (">=", 2) => Binary::Compare(Comparison::AtLeast),
        _ => return Err(operands),
    };
    operands.into_iter().reduce(|left, right| binary(operation, left, right)).ok_or_else(Vec::new)
}
