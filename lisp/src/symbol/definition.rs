//! Variables that Rust code defines and uses.

use super::{Forward, Locals, Trait};
use crate::prelude::*;

/// Defines Lisp variables, each as a static [`Variable`] with a docstring, a [`Scope`], a name and a first value.
#[macro_export]
macro_rules! variables {
    ($($(#[doc = $doc:literal])+ $visibility:vis static $ident:ident: $scope:ident($name:literal) = $initial:expr;)*) => {$(
        $(#[doc = $doc])+
        #[$crate::linkme::distributed_slice($crate::symbol::VARIABLES)]
        #[linkme(crate = $crate::linkme)]
        $visibility static $ident: $crate::symbol::Variable = $crate::symbol::Variable {
            symbol: || $crate::symbol!($name),
            scope: $crate::symbol::Scope::$scope,
            doc: concat!($($doc, "\n"),+),
            initial: || $crate::Value::from($initial),
        };
    )*};
}

#[linkme::distributed_slice]
pub static VARIABLES: [Variable];

/// How a variable relates to buffers.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Global,
    Constant,
    /// Local in any buffer where it is set.
    Local,
    /// The same, and it survives a change of major mode.
    PermanentLocal,
    /// Every buffer has its own value, which a change of major mode resets.
    PerMode,
    /// Every buffer has its own value for life.
    PerBuffer,
}

pub struct Variable {
    #[doc(hidden)]
    pub symbol: fn() -> Symbol,
    #[doc(hidden)]
    pub scope: Scope,
    #[doc(hidden)]
    pub doc: &'static str,
    #[doc(hidden)]
    pub initial: fn() -> Value,
}

pub(crate) fn define_all() {
    for variable in VARIABLES {
        let symbol = variable.symbol();
        let cells = symbol.cells();
        cells.value.set((variable.initial)());
        cells.builtin_doc.set(variable.doc.as_bytes());
        symbol.make_special();
        match variable.scope {
            Scope::Global => continue,
            Scope::Constant => cells.add(Trait::Constant),
            Scope::Local | Scope::PermanentLocal => {}
            Scope::PerMode | Scope::PerBuffer => symbol.make_per_buffer(),
        }
        if variable.scope != Scope::Constant {
            symbol.make_local_when_set().ok();
        }
        if matches!(variable.scope, Scope::PermanentLocal | Scope::PerBuffer) {
            symbol.put(sym!("permanent-local"), T);
        }
    }
}

impl Variable {
    #[inline(always)]
    pub fn symbol(&self) -> Symbol {
        (self.symbol)()
    }

    /// The current value, and nil if Lisp has made the variable void.
    #[inline(always)]
    pub fn get(&self) -> Value {
        self.symbol().value_or_nil()
    }

    #[inline(always)]
    pub fn is_true(&self) -> bool {
        self.get().is_true()
    }

    pub fn get_in(&self, locals: &Locals) -> Value {
        self.symbol().value_in(locals).unwrap_or(NIL)
    }

    /// Sets the variable as `setq` does. A watcher's error cannot stop the host's bookkeeping, and is dropped.
    #[inline]
    pub fn set(&self, value: impl Into<Value>) {
        self.symbol().set(value.into()).ok();
    }

    /// Sets the value of one buffer, without telling watchers.
    pub fn set_in(&self, locals: &Locals, value: impl Into<Value>) {
        locals.store(&self.symbol(), value.into());
    }

    /// Adds `element` to the front of the list in the variable.
    pub fn push(&self, element: impl Into<Value>) {
        self.set(cons(element, self.get()));
    }

    /// Binds the variable until the enclosing [`with_bindings`] ends.
    pub fn bind(&self, value: impl Into<Value>) -> Result<()> {
        bind(&self.symbol(), value.into())
    }

    /// Runs `body` with the variable bound to `value`.
    pub fn while_bound<V>(&self, value: impl Into<Value>, body: impl FnOnce() -> Result<V>) -> Result<V> {
        with_bindings(|| {
            self.bind(value)?;
            body()
        })
    }

    /// Has Rust keep the variable's default value from now on.
    pub fn forward(&self, forward: &'static Forward) {
        let symbol = self.symbol();
        symbol.cells().forward.set(Some(forward));
        symbol.cells().add(Trait::Forwarded);
    }
}
