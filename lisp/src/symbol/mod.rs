//! Symbols and their cells.

mod binding;
pub(crate) mod definition;
mod locals;
pub mod obarray;
mod variable;

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Deref;

pub use binding::{bind, binding_depth, on_unwind, unbind_to, with_bindings};
pub use definition::{Scope, VARIABLES, Variable};
pub use locals::Locals;
pub use obarray::intern;
pub use variable::Forward;

use crate::library::Definition;
use crate::prelude::*;
use crate::value::UNBOUND;

/// The interned symbol with this literal name, as a [`Value`]. It is looked up once per use in the source.
#[macro_export]
macro_rules! sym {
    ($name:literal) => {
        $crate::Value::from($crate::symbol!($name))
    };
}

/// The interned symbol with this literal name, as a [`Symbol`].
#[macro_export]
macro_rules! symbol {
    ($name:literal) => {{
        ::std::thread_local!(static INDEX: ::std::cell::Cell<u32> = const { ::std::cell::Cell::new(0) });
        match INDEX.get() {
            0 => $crate::symbol::obarray::intern_and_remember($name, &INDEX),
            index => $crate::symbol::obarray::remembered(index),
        }
    }};
}

/// A value known to be a symbol.
///
/// Those of the standard obarray are permanent and uncounted; any other is an ordinary heap object.
#[repr(transparent)]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Symbol(Value);

/// Facts about a symbol, kept as bits so that one test picks the fast path.
#[derive(Clone, Copy)]
pub(crate) enum Trait {
    Special = 1,
    Interned = 2,
    Constant = 4,
    Watched = 8,
    Alias = 16,
    Forwarded = 32,
    /// Some buffer has, or had, a value of its own.
    Localized = 64,
    LocalWhenSet = 128,
    /// Every buffer has a value of its own.
    PerBuffer = 256,
}

pub struct SymbolCells {
    name: Cow<'static, [u8]>,
    /// The name as a Lisp string, made when it is first wanted.
    name_string: ValueCell,
    /// The default value, or the variable that this one is an alias of.
    value: ValueCell,
    function: ValueCell,
    plist: ValueCell,
    traits: Cell<u16>,
    /// Where buffers keep their values, once the variable is localized.
    local_slot: Cell<u32>,
    forward: Cell<Option<&'static Forward>>,
    /// The prelude's definition of the function, until something looks at the function or the properties.
    deferred: Cell<Option<&'static Definition>>,
    /// The docstring of a variable that was not defined in Lisp.
    pub builtin_doc: Cell<&'static [u8]>,
}

class!(container SymbolCells, "symbol", "symbolp");

impl SymbolCells {
    fn new(name: Cow<'static, [u8]>) -> SymbolCells {
        SymbolCells {
            name,
            name_string: ValueCell::default(),
            value: ValueCell::new(UNBOUND),
            function: ValueCell::default(),
            plist: ValueCell::default(),
            traits: Cell::new(0),
            local_slot: Cell::new(0),
            forward: Cell::new(None),
            deferred: Cell::new(None),
            builtin_doc: Cell::new(&[]),
        }
    }

    #[inline(always)]
    pub(crate) fn has(&self, fact: Trait) -> bool {
        self.traits.get() & fact as u16 != 0
    }

    pub(crate) fn add(&self, fact: Trait) {
        self.traits.set(self.traits.get() | fact as u16);
    }

    pub(crate) fn remove(&self, fact: Trait) {
        self.traits.set(self.traits.get() & !(fact as u16));
    }
}

impl Object for SymbolCells {
    fn trace(&self, tracer: &mut Tracer) {
        [&self.value, &self.function, &self.plist].into_iter().for_each(|cell| tracer.cell(cell));
    }

    fn clear(&self) {
        [&self.value, &self.function, &self.plist].into_iter().for_each(|cell| cell.set(NIL));
    }
}

impl Value {
    #[inline(always)]
    pub fn is_symbol(&self) -> bool {
        self.permanent_symbol_index().is_some() || self.is::<SymbolCells>()
    }

    #[inline(always)]
    pub fn as_symbol(&self) -> Option<&Symbol> {
        // SAFETY: `Symbol` is a transparent wrapper, and the type was checked.
        self.is_symbol().then(|| unsafe { &*std::ptr::from_ref(self).cast::<Symbol>() })
    }

    pub fn is_keyword(&self) -> bool {
        self.as_symbol().is_some_and(|symbol| symbol.is_interned() && symbol.name_bytes().starts_with(b":"))
    }
}

impl Symbol {
    pub fn uninterned(name: &Text) -> Symbol {
        Symbol(Gc::new(SymbolCells::new(Cow::Owned(name.multibyte_bytes().into_owned()))).into())
    }

    #[inline(always)]
    pub fn cells(&self) -> &SymbolCells {
        match self.0.permanent_symbol_index() {
            Some(index) => obarray::permanent(index),
            None => match self.0.downcast::<SymbolCells>() {
                Some(cells) => cells,
                None => obarray::permanent(0),
            },
        }
    }

    /// The name in the multibyte representation.
    #[inline]
    pub fn name_bytes(&self) -> &[u8] {
        &self.cells().name
    }

    /// The name for Rust code, with anything that is not Unicode replaced.
    pub fn name(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.name_bytes())
    }

    pub fn name_string(&self) -> Value {
        let cell = &self.cells().name_string;
        if cell.holds(&NIL) {
            cell.set(Text::from_multibyte(self.name_bytes().to_vec()).narrowed().into());
        }
        cell.get()
    }

    /// Whether the symbol is in the standard obarray.
    pub fn is_interned(&self) -> bool {
        self.cells().has(Trait::Interned)
    }

    /// The content of the function cell, nil if it is void.
    #[inline(always)]
    pub fn function(&self) -> Value {
        let cells = self.cells();
        if cells.function.holds(&NIL) {
            self.force_definition();
        }
        cells.function.get()
    }

    pub fn set_function(&self, function: Value) {
        self.force_definition();
        self.cells().function.set(function);
    }

    pub(crate) fn defer_definition(&self, definition: &'static Definition) {
        self.cells().deferred.set(Some(definition));
    }

    #[inline]
    fn force_definition(&self) {
        // A failure, such as a quit or a full stack, leaves the definition for another try.
        if let Some(definition) = self.cells().deferred.take()
            && definition.define().is_err()
        {
            self.defer_definition(definition);
        }
    }

    pub fn plist(&self) -> Value {
        self.force_definition();
        self.cells().plist.get()
    }

    pub fn set_plist(&self, plist: Value) {
        self.force_definition();
        self.cells().plist.set(plist);
    }

    pub fn get(&self, property: &Value) -> Value {
        self.plist().plist_get(property)
    }

    pub fn put(&self, property: Value, value: Value) {
        let plist = self.cells().plist.get();
        match crate::primitives::association::plist_put(&plist, &property, &value, &NIL) {
            Ok(plist) => self.cells().plist.set(plist),
            Err(_malformed) => self.cells().plist.set(cons(property, cons(value, plist))),
        }
    }
}

impl Deref for Symbol {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.0
    }
}

impl From<Symbol> for Value {
    #[inline(always)]
    fn from(symbol: Symbol) -> Value {
        symbol.0
    }
}

impl From<&Symbol> for Value {
    #[inline(always)]
    fn from(symbol: &Symbol) -> Value {
        symbol.0.clone()
    }
}
