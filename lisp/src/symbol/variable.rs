//! Reading and setting dynamic variables: aliases, forwarding, buffer-local values and watchers.

use super::locals::{self, Locals};
use super::{Symbol, Trait, binding};
use crate::prelude::*;
use crate::value::UNBOUND;

const SLOW_TO_READ: u16 = Trait::Alias as u16 | Trait::Forwarded as u16 | Trait::Localized as u16;
const SLOW_TO_WRITE: u16 = SLOW_TO_READ | Trait::Constant as u16 | Trait::Watched as u16;

/// Where a variable lives when Rust keeps its value.
pub struct Forward {
    pub get: fn() -> Value,
    pub set: fn(Value) -> Result<()>,
}

/// Why a variable changes, as watchers are told.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Set,
    Let,
    Unlet,
}

impl Symbol {
    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        self.cells().traits.get() & SLOW_TO_WRITE == 0
    }

    /// The variable at the end of this one's chain of aliases.
    pub fn base_variable(&self) -> Symbol {
        let mut symbol = self.clone();
        while symbol.cells().has(Trait::Alias) {
            symbol = Symbol(symbol.cells().value.get());
        }
        symbol
    }

    /// The current value, or `UNBOUND`.
    #[inline(always)]
    pub(super) fn raw_value(&self) -> Value {
        let cells = self.cells();
        match cells.traits.get() & SLOW_TO_READ {
            0 => cells.value.get(),
            _ => self.raw_value_in(None),
        }
    }

    /// The value in `locals`, or in the current buffer.
    fn raw_value_in(&self, locals: Option<&Locals>) -> Value {
        let cells = self.cells();
        if cells.has(Trait::Alias) {
            return self.base_variable().raw_value_in(locals);
        }
        let local = match locals {
            Some(locals) => locals.slot(cells),
            None => locals::current_slot(cells),
        };
        local.unwrap_or_else(|| self.raw_default())
    }

    /// The default value of a variable that is not an alias, or `UNBOUND`.
    #[inline]
    pub(super) fn raw_default(&self) -> Value {
        let cells = self.cells();
        cells.forward.get().map_or_else(|| cells.value.get(), |forward| (forward.get)())
    }

    #[inline(always)]
    pub fn value(&self) -> Result<Value> {
        self.find_value().ok_or_else(|| self.void())
    }

    #[cold]
    pub fn void(&self) -> Error {
        signal!("void-variable", self)
    }

    #[inline(always)]
    pub fn find_value(&self) -> Option<Value> {
        bound(self.raw_value())
    }

    /// The current value, and nil if the variable is void.
    #[inline(always)]
    pub fn value_or_nil(&self) -> Value {
        self.find_value().unwrap_or(NIL)
    }

    /// The value that the buffer with these `locals` sees.
    pub fn value_in(&self, locals: &Locals) -> Option<Value> {
        bound(self.raw_value_in(Some(locals)))
    }

    pub fn default_value(&self) -> Option<Value> {
        bound(self.base_variable().raw_default())
    }

    #[inline(always)]
    pub fn set(&self, value: Value) -> Result<()> {
        if self.is_plain() {
            self.cells().value.set(value);
            return Ok(());
        }
        self.base_variable().set_visible(value)
    }

    fn set_visible(&self, value: Value) -> Result<()> {
        let cells = self.cells();
        let is_local = locals::current_slot(cells).is_some()
            || (cells.has(Trait::LocalWhenSet) && !binding::shadows_default_here(self));
        match Locals::current().filter(|_| is_local) {
            Some(locals) => self.store_local(&locals, value, Change::Set),
            None => self.store_default(value, Change::Set),
        }
    }

    pub fn set_default(&self, value: Value) -> Result<()> {
        self.base_variable().store_default(value, Change::Set)
    }

    pub fn make_void(&self) -> Result<()> {
        self.set(UNBOUND)
    }

    pub fn make_default_void(&self) -> Result<()> {
        self.set_default(UNBOUND)
    }

    pub(super) fn store_local(&self, locals: &Locals, value: Value, change: Change) -> Result<()> {
        self.notify_change(&value, change, &locals.owner.get())?;
        locals.store(self, value);
        Ok(())
    }

    pub(super) fn store_default(&self, value: Value, change: Change) -> Result<()> {
        let cells = self.cells();
        if cells.has(Trait::Constant) && !(self.is_keyword() && value == **self) {
            return Err(signal!("setting-constant", self));
        }
        self.notify_change(&value, change, &NIL)?;
        match cells.forward.get() {
            Some(forward) => (forward.set)(bound(value).unwrap_or(NIL))?,
            None => cells.value.set(value),
        }
        Ok(())
    }

    #[inline]
    fn notify_change(&self, value: &Value, change: Change, buffer: &Value) -> Result<()> {
        if !self.cells().has(Trait::Watched) {
            return Ok(());
        }
        let operation = match change {
            Change::Set if *value == UNBOUND => sym!("makunbound"),
            Change::Set => sym!("set"),
            Change::Let => sym!("let"),
            Change::Unlet => sym!("unlet"),
        };
        self.notify_watchers(&bound(value.clone()).unwrap_or(NIL), &operation, buffer)
    }

    /// Calls the watchers, during which further changes to the variable go unreported.
    pub(super) fn notify_watchers(&self, value: &Value, operation: &Value, buffer: &Value) -> Result<()> {
        if !self.cells().has(Trait::Watched) {
            return Ok(());
        }
        self.cells().remove(Trait::Watched);
        let mut watchers = self.get(&sym!("watchers")).iter();
        let result = watchers.try_for_each(|watcher| call!(&watcher, self, value, operation, buffer).map(drop));
        self.set_watchers(self.get(&sym!("watchers")));
        result
    }

    pub fn set_watchers(&self, watchers: Value) {
        if watchers.is_nil() {
            self.cells().remove(Trait::Watched)
        } else {
            self.cells().add(Trait::Watched)
        }
        self.put(sym!("watchers"), watchers);
    }

    #[inline]
    pub fn is_special(&self) -> bool {
        self.cells().has(Trait::Special)
    }

    pub fn is_constant(&self) -> bool {
        self.cells().has(Trait::Constant)
    }

    pub fn make_special(&self) {
        self.cells().add(Trait::Special);
    }

    pub(super) fn make_constant(&self, value: Value) {
        self.cells().value.set(value);
        self.cells().add(Trait::Constant);
        self.make_special();
    }

    /// Makes this variable another name for `base`, which takes over its value if it has none.
    pub fn make_alias(&self, base: &Symbol) -> Result<()> {
        let cells = self.cells();
        let next = |link: &Symbol| link.cells().has(Trait::Alias).then(|| Symbol(link.cells().value.get()));
        if std::iter::successors(Some(base.clone()), next).any(|link| link == *self) {
            return Err(signal!("cyclic-variable-indirection", base));
        }
        let kind = [(Trait::Constant, "constant"), (Trait::Forwarded, "built-in"), (Trait::Localized, "buffer-local")];
        if let Some((_, kind)) = kind.iter().find(|(fact, _)| cells.has(*fact)) {
            bail!("Cannot make a {kind} variable an alias: {}", self.name());
        }
        if binding::is_let_bound(self) {
            bail!("Cannot make a let-bound variable an alias: {}", self.name());
        }
        if let (None, Some(value)) = (base.find_value(), self.find_value()) {
            base.set(value)?;
        }
        self.notify_watchers(base, &sym!("defvaralias"), &NIL)?;
        cells.value.set(base.into());
        cells.add(Trait::Alias);
        self.make_special();
        base.make_special();
        Ok(())
    }
}

#[inline(always)]
pub(super) fn bound(value: Value) -> Option<Value> {
    (value != UNBOUND).then_some(value)
}
