//! Advised functions. `library/nadvice.el` adds and removes them.

use super::{Callable, apply_list};
use crate::Arity;
use crate::prelude::*;
use crate::primitives::functions::{commandp, documentation, interactive_form};

/// How advice combines with the function beneath it.
#[derive(Clone, Copy)]
enum How {
    Around,
    Before,
    After,
    Override,
    BeforeWhile,
    BeforeUntil,
    AfterWhile,
    AfterUntil,
    FilterArguments,
    FilterReturn,
}

const KEYWORDS: [(&str, How); 10] = [
    (":around", How::Around),
    (":before", How::Before),
    (":after", How::After),
    (":override", How::Override),
    (":before-while", How::BeforeWhile),
    (":before-until", How::BeforeUntil),
    (":after-while", How::AfterWhile),
    (":after-until", How::AfterUntil),
    (":filter-args", How::FilterArguments),
    (":filter-return", How::FilterReturn),
];

pub struct Advice {
    how: How,
    function: Value,
    inner: Value,
    properties: Value,
}

class!(container Advice, "advice", "advice--p");

impl Object for Advice {
    fn trace(&self, tracer: &mut Tracer) {
        [&self.function, &self.inner, &self.properties].into_iter().for_each(|value| tracer.value(value));
    }

    fn describe(&self) -> String {
        format!("{:?} {} {:?}", self.function, KEYWORDS[self.how as usize].0, self.inner)
    }

    fn as_callable(&self) -> Option<&dyn Callable> {
        Some(self)
    }
}

impl Callable for Advice {
    fn call(&self, arguments: &[Value]) -> Result<Value> {
        // A definition, unlike a name, leaves no frame that `called-interactively-p` would take for a caller.
        let function = super::indirect_function(&self.function);
        let function = if function.is_cons() || function.is_nil() { &self.function } else { &function };
        let (advice, inner) = (|| funcall(function, arguments), || funcall(&self.inner, arguments));
        match self.how {
            How::Around => funcall(function, &[std::slice::from_ref(&self.inner), arguments].concat()),
            How::Before => advice().and_then(|_| inner()),
            How::After => inner().and_then(|value| advice().map(|_| value)),
            How::Override => advice(),
            How::BeforeWhile => advice()?.non_nil().map_or(Ok(NIL), |_| inner()),
            How::BeforeUntil => advice()?.non_nil().map_or_else(inner, Ok),
            How::AfterWhile => inner()?.non_nil().map_or(Ok(NIL), |_| advice()),
            How::AfterUntil => inner()?.non_nil().map_or_else(advice, Ok),
            How::FilterArguments => apply_list(&self.inner, &call!(function, Value::list(arguments))?),
            How::FilterReturn => call!(function, inner()?),
        }
    }

    fn arity(&self) -> Arity {
        Arity { min: 0, max: None }
    }

    fn documentation(&self) -> Result<Value> {
        super::stack::check().and_then(|()| documentation(&self.inner, true))
    }

    /// The advice's own if it has one; a function there is given the spec that it replaces.
    fn interactive_form(&self) -> Result<Value> {
        super::stack::check()?;
        let form_of = |function| if commandp(function, true)? { interactive_form(function) } else { Ok(NIL) };
        let (own, inner) = (form_of(&self.function)?, form_of(&self.inner)?);
        let is_function = |spec: &Value| spec.starts_with(&sym!("lambda")) || spec.starts_with(&sym!("function"));
        Ok(match own.nth(1) {
            spec if is_function(&spec) => {
                list![own.car(), list![sym!("funcall"), spec, list![sym!("quote"), inner.nth(1)]]]
            }
            _ => own.non_nil().unwrap_or(inner),
        })
    }
}

/// Return the function INNER advised by FUNCTION as the keyword HOW says, with the alist PROPS.
#[primitive(name = "advice--make")]
fn make(how: &Symbol, function: Value, inner: Value, props: Value) -> Result<Gc<Advice>> {
    let Some(&(_, how)) = KEYWORDS.iter().find(|(keyword, _)| *keyword == how.name()) else {
        bail!("Unknown add-function location ‘{}’", how.name())
    };
    Ok(Gc::new(Advice { how, function, inner, properties: props }))
}

/// Return t if OBJECT is an advised function.
#[primitive(name = "advice--p")]
fn is_advice(object: &Value) -> bool {
    object.is::<Advice>()
}

/// Return the outermost advice of ADVISED.
#[primitive(name = "advice--car")]
fn outermost(advised: &Gc<Advice>) -> &Value {
    &advised.function
}

/// Return what the outermost advice of ADVISED is around.
#[primitive(name = "advice--cdr")]
fn inner(advised: &Gc<Advice>) -> &Value {
    &advised.inner
}

/// Return the keyword that says how the outermost advice of ADVISED combines.
#[primitive(name = "advice--how")]
fn how(advised: &Gc<Advice>) -> Symbol {
    intern(KEYWORDS[advised.how as usize].0)
}

/// Return the properties of the outermost advice of ADVISED.
#[primitive(name = "advice--props")]
fn properties(advised: &Gc<Advice>) -> &Value {
    &advised.properties
}
