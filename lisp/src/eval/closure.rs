//! Functions written in Lisp.

use std::cell::{Cell, OnceCell};

use super::primitive::Arity;
use super::{Environment, vm};
use crate::compiler::{self, Code};
use crate::prelude::*;

/// The code of a lambda expression, shared by the closures made from it.
pub struct Lambda {
    /// `(ARGLIST . BODY)`.
    pub(crate) source: Value,
    /// The interpreter's variables that are in scope.
    pub(crate) environment: Environment,
    /// The variables that a closure captures from enclosing bytecode.
    pub(crate) captured: Vec<Captured>,
    parameters: OnceCell<Option<Parameters>>,
    /// The bytecode, or `None` if the function is beyond the compiler's limits.
    code: OnceCell<Option<Code>>,
    was_called: Cell<bool>,
}

class!(container Lambda, "lambda", "ignore");

/// What a closure holds of a captured variable: just the value, or its `(NAME . VALUE)` cell.
pub(crate) enum Captured {
    Value(Symbol),
    Cell,
}

impl Object for Lambda {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.value(&self.source);
        tracer.value(self.environment.as_value());
        self.code.get().into_iter().flatten().flat_map(|code| &code.constants).for_each(|value| tracer.value(value));
    }
}

impl Lambda {
    pub(crate) fn new(
        source: Value,
        environment: Environment,
        captured: Vec<Captured>,
        code: Option<Code>,
    ) -> Gc<Lambda> {
        let code = code.map_or_else(OnceCell::new, |code| Some(code).into());
        Gc::new(Lambda {
            source,
            environment,
            captured,
            parameters: OnceCell::new(),
            code,
            was_called: Cell::new(false),
        })
    }
}

/// A parsed argument list.
pub struct Parameters {
    pub(crate) names: Vec<Symbol>,
    pub(crate) required: usize,
    pub(crate) has_rest: bool,
}

impl Parameters {
    pub(crate) fn parse(arglist: &Value) -> Option<Parameters> {
        let (mut names, mut required, mut rest_at) = (Vec::new(), None, None);
        for name in arglist.elements() {
            let name = name.ok()?.as_symbol()?.clone();
            if *name == sym!("&optional") {
                if required.replace(names.len()).is_some() {
                    return None;
                }
            } else if *name == sym!("&rest") {
                required.get_or_insert(names.len());
                if rest_at.replace(names.len()).is_some() {
                    return None;
                }
            } else {
                names.push(name);
            }
        }
        let is_valid = rest_at.is_none_or(|index| index + 1 == names.len());
        is_valid.then(|| Parameters { required: required.unwrap_or(names.len()), has_rest: rest_at.is_some(), names })
    }

    pub fn arity(&self) -> Arity {
        Arity { min: self.required, max: (!self.has_rest).then_some(self.names.len()) }
    }
}

pub struct Closure {
    pub(crate) lambda: Gc<Lambda>,
    pub(crate) captures: Box<[Value]>,
}

class!(container Closure, "interpreted-function", "closurep");

impl Object for Closure {
    fn trace(&self, tracer: &mut Tracer) {
        tracer.value(self.lambda.value());
        self.captures.iter().for_each(|value| tracer.value(value));
    }
}

impl Closure {
    /// The function whose `(ARGLIST . BODY)` is `source`.
    pub fn from_source(source: &Value, environment: Environment) -> Result<Gc<Closure>> {
        source.check_list()?;
        let lambda = Lambda::new(source.clone(), environment, Vec::new(), None);
        Ok(Gc::new(Closure { lambda, captures: Box::default() }))
    }

    #[inline(always)]
    pub(super) fn call(this: &Gc<Closure>, arguments: &[Value]) -> Result<Value> {
        match this.lambda.code.get() {
            Some(Some(code)) if code.arity.admits(arguments.len()) => vm::run(code, &this.captures, arguments),
            _ => Closure::call_uncompiled(this, arguments),
        }
    }

    fn call_uncompiled(this: &Gc<Closure>, arguments: &[Value]) -> Result<Value> {
        let (lambda, parameters) = (&this.lambda, Closure::parameters(this)?);
        if !parameters.arity().admits(arguments.len()) {
            return Err(signal!("wrong-number-of-arguments", this, arguments.len()));
        }
        // A macro that the compiler expands may call this very function, which must then be interpreted again.
        if lambda.was_called.replace(false)
            && let Some(code) = this.compile()?
        {
            return vm::run(code, &this.captures, arguments);
        }
        lambda.was_called.set(true);
        lambda.environment.call(parameters, arguments, &lambda.source.cdr())
    }

    /// Compiles the function now, if that has not been done.
    pub(crate) fn compile(&self) -> Result<Option<&Code>> {
        let lambda = &self.lambda;
        if lambda.code.get().is_none() && !compiler::is_compiling(&lambda.source) {
            lambda.code.set(compiler::compile(&lambda.source, &lambda.environment)?).ok();
        }
        Ok(lambda.code.get().and_then(Option::as_ref))
    }

    pub fn parameters(this: &Gc<Closure>) -> Result<&Parameters> {
        let parsed = this.lambda.parameters.get_or_init(|| Parameters::parse(&this.arglist()));
        parsed.as_ref().ok_or_else(|| signal!("invalid-function", this))
    }

    pub fn arglist(&self) -> Value {
        self.lambda.source.car()
    }

    /// The docstring, interactive form and code.
    pub fn body(&self) -> Body {
        Body::parse(&self.lambda.source.cdr())
    }

    /// The elements that Lisp sees: arguments, code, environment, and perhaps nil, docstring and interactive spec.
    pub fn slots(&self) -> Vec<Value> {
        let Body { documentation, interactive, forms } = self.body();
        let forms = forms.non_nil().unwrap_or_else(|| list![NIL]);
        let mut slots = vec![self.arglist(), forms, self.visible_environment()];
        if documentation.is_true() || interactive.is_true() {
            slots.extend([NIL, documentation]);
        }
        if interactive.is_true() {
            slots.push(interactive.nth(1));
        }
        slots
    }

    /// The lexical variables that the code mentions, as an alist.
    fn visible_environment(&self) -> Value {
        let lambda = &self.lambda;
        if !lambda.environment.is_lexical() {
            return NIL;
        }
        let captured = lambda.captured.iter().zip(&self.captures).map(|(captured, value)| match captured {
            Captured::Value(name) => cons(name, value),
            Captured::Cell => value.clone(),
        });
        let mut unseen = compiler::mentioned_symbols(&lambda.source.cdr());
        unseen.retain(|name| !self.arglist().contains(name));
        let entries = captured.chain(lambda.environment.as_value().iter().filter(Value::is_cons));
        entries.filter(|entry| unseen.remove(&entry.car())).collect::<Value>().non_nil().unwrap_or_else(|| list![T])
    }
}

/// The parts of a function's body.
pub struct Body {
    pub documentation: Value,
    /// The whole `(interactive ...)` form, or nil.
    pub interactive: Value,
    pub forms: Value,
}

impl Body {
    pub fn parse(body: &Value) -> Body {
        let mut parts = Body { documentation: NIL, interactive: NIL, forms: body.clone() };
        if body.car().is_string() && body.cdr().is_cons() {
            (parts.documentation, parts.forms) = (body.car(), body.cdr());
        }
        if parts.forms.car().starts_with(&sym!("interactive")) {
            (parts.interactive, parts.forms) = (parts.forms.car(), parts.forms.cdr());
        }
        parts
    }

    pub fn assemble(self) -> Value {
        let prefix: Vec<_> = [self.documentation, self.interactive].into_iter().filter(Value::is_true).collect();
        Value::list_onto(&prefix, self.forms)
    }
}

/// Return the function with ARGS and BODY whose lexical variables are the alist ENV, or nil for dynamic binding.
/// DOCSTRING and IFORM, the `interactive' form, are optional.
#[primitive]
pub fn make_interpreted_closure(
    args: Value,
    body: Value,
    env: Value,
    docstring: Option<Value>,
    iform: Option<Value>,
) -> Result<Gc<Closure>> {
    let body = Body { documentation: docstring.into(), interactive: iform.into(), forms: body };
    Closure::from_source(&cons(args, body.assemble()), Environment::from_value(env))
}

/// Compile FUNCTION, a closure, without waiting for it to be called, and return it.
#[primitive(name = "internal--compile-closure")]
fn compile_closure(function: &Gc<Closure>) -> Result<&Gc<Closure>> {
    function.compile()?;
    Ok(function)
}
