//! Functions written in Rust.

use super::Callable;
use crate::prelude::*;
use crate::symbol::obarray::intern_static;

#[linkme::distributed_slice]
pub static PRIMITIVES: [Primitive];

/// What [`primitive`](crate::prelude::primitive) derives from a Rust function.
pub struct Primitive {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub doc: &'static str,
    pub interactive: Option<&'static str>,
    pub role: Role,
    pub arity: Arity,
    pub body: fn(&[Value]) -> Result<Value>,
}

#[derive(Clone, Copy)]
pub enum Role {
    Function,
    /// The function is a macro's expander.
    Expander,
}

#[derive(Clone, Copy)]
pub struct Arity {
    pub min: usize,
    pub max: Option<usize>,
}

impl Arity {
    #[inline(always)]
    pub fn admits(self, count: usize) -> bool {
        count >= self.min && self.max.is_none_or(|max| count <= max)
    }
}

impl From<Arity> for Value {
    fn from(arity: Arity) -> Value {
        cons(arity.min, arity.max.map_or_else(|| sym!("many"), Value::from))
    }
}

/// A primitive as a Lisp object.
pub struct Subr(pub &'static Primitive);

class!(leaf Subr, "subr", "subrp");

impl Object for Subr {
    fn describe(&self) -> String {
        self.0.name.to_owned()
    }

    fn as_callable(&self) -> Option<&dyn Callable> {
        Some(self)
    }
}

impl Callable for Subr {
    fn call(&self, arguments: &[Value]) -> Result<Value> {
        (self.0.body)(arguments)
    }

    fn arity(&self) -> Arity {
        self.0.arity
    }

    fn documentation(&self) -> Result<Value> {
        Ok(self.0.doc.into())
    }

    fn interactive_form(&self) -> Result<Value> {
        Ok(self.0.interactive.map_or(NIL, |spec| list![sym!("interactive"), spec]))
    }
}

per_thread! {
    fn missing_argument() -> Value = NIL;
}

/// Converts one argument of a primitive; a missing one is nil.
#[doc(hidden)]
#[inline(always)]
pub fn argument<'a, V: FromValue<'a>>(arguments: &'a [Value], index: usize) -> Result<V> {
    V::from_value(arguments.get(index).unwrap_or_else(|| missing_argument()))
}

pub(crate) fn define_all() {
    for primitive in PRIMITIVES {
        let (name, subr) = (intern_static(primitive.name), Gc::new(Subr(primitive)));
        name.set_function(match primitive.role {
            Role::Function => subr.into(),
            Role::Expander => cons(sym!("macro"), subr),
        });
        primitive.aliases.iter().for_each(|alias| intern_static(alias).set_function(Value::from(&name)));
    }
}
