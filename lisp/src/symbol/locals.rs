//! Buffer-local values. A host gives each buffer a [`Locals`] and says which is current.

use std::cell::RefCell;
use std::rc::Rc;

use super::variable::bound;
use super::{SymbolCells, Trait};
use crate::prelude::*;
use crate::value::ABSENT;

/// One buffer's own values, indexed by the slot that each localized variable is given.
#[derive(Default)]
pub struct Locals {
    slots: RefCell<Vec<Value>>,
    /// The buffer, for variable watchers.
    pub owner: ValueCell,
}

struct State {
    current: RefCell<Option<Rc<Locals>>>,
    /// The variable of each slot.
    localized: RefCell<Vec<Symbol>>,
    per_buffer: RefCell<Vec<Symbol>>,
}

per_thread! {
    fn state() -> State =
        State { current: RefCell::new(None), localized: RefCell::new(Vec::new()), per_buffer: RefCell::new(Vec::new()) };
}

#[inline]
pub(super) fn current_slot(variable: &SymbolCells) -> Option<Value> {
    state().current.borrow().as_ref()?.slot(variable)
}

impl Locals {
    /// The values of a new buffer: the defaults of the variables that every buffer has.
    pub fn new() -> Rc<Locals> {
        let locals = Locals::default();
        state().per_buffer.borrow().iter().for_each(|variable| locals.store(variable, variable.raw_default()));
        Rc::new(locals)
    }

    pub fn current() -> Option<Rc<Locals>> {
        state().current.borrow().clone()
    }

    pub fn make_current(self: &Rc<Self>) {
        state().current.replace(Some(self.clone()));
    }

    #[inline]
    pub(super) fn slot(&self, variable: &SymbolCells) -> Option<Value> {
        if !variable.has(Trait::Localized) {
            return None;
        }
        self.slots.borrow().get(variable.local_slot.get() as usize).filter(|value| **value != ABSENT).cloned()
    }

    /// Gives `variable`, which must not be an alias, a value here without telling watchers.
    pub fn store(&self, variable: &Symbol, value: Value) {
        let slot = variable.localize();
        let mut slots = self.slots.borrow_mut();
        if slots.len() <= slot {
            slots.resize(slot + 1, ABSENT);
        }
        let old = std::mem::replace(&mut slots[slot], value);
        drop((slots, old));
    }

    pub fn has(&self, variable: &Symbol) -> bool {
        self.slot(variable.base_variable().cells()).is_some()
    }

    /// Gives `variable` a value here, starting as the default, unless it has one.
    pub fn add(&self, variable: &Symbol) -> Result<()> {
        let variable = variable.base_variable();
        variable.check_localizable()?;
        if !self.has(&variable) {
            self.store(&variable, variable.raw_default());
        }
        Ok(())
    }

    /// Makes `variable` show its default here again, unless it is one that every buffer has.
    pub fn remove(&self, variable: &Symbol) -> Result<()> {
        let variable = variable.base_variable();
        if self.has(&variable) && !variable.cells().has(Trait::PerBuffer) {
            variable.notify_watchers(&NIL, &sym!("makunbound"), &self.owner.get())?;
            self.store(&variable, ABSENT);
        }
        Ok(())
    }

    /// Like [`Locals::remove`], but a variable that every buffer has takes its default value.
    pub fn reset(&self, variable: &Symbol) -> Result<()> {
        if variable.cells().has(Trait::PerBuffer) {
            self.store(variable, variable.raw_default());
        }
        self.remove(variable)
    }

    /// The variables that are local here, each with its value unless it is void.
    pub fn bindings(&self) -> Vec<(Symbol, Option<Value>)> {
        let (slots, variables) = (self.slots.borrow(), state().localized.borrow());
        let present = variables.iter().zip(slots.iter()).filter(|(_, value)| **value != ABSENT);
        present.map(|(variable, value)| (variable.clone(), bound(value.clone()))).collect()
    }

    pub fn copy_from(&self, other: &Locals) {
        self.slots.replace(other.slots.borrow().clone());
    }

    /// Drops everything, when the buffer is killed.
    pub fn clear(&self) {
        self.slots.take();
        self.owner.take();
    }
}

impl Symbol {
    fn localize(&self) -> usize {
        let cells = self.cells();
        if !cells.has(Trait::Localized) {
            let mut localized = state().localized.borrow_mut();
            cells.local_slot.set(localized.len() as u32);
            cells.add(Trait::Localized);
            localized.push(self.clone());
        }
        cells.local_slot.get() as usize
    }

    fn check_localizable(&self) -> Result<()> {
        if self.is_constant() { Err(signal!("setting-constant", self)) } else { Ok(()) }
    }

    /// Has the variable become local in whichever buffer it is set.
    pub fn make_local_when_set(&self) -> Result<()> {
        let variable = self.base_variable();
        variable.check_localizable()?;
        if variable.default_value().is_none() {
            variable.cells().value.set(NIL);
        }
        variable.localize();
        variable.cells().add(Trait::LocalWhenSet);
        Ok(())
    }

    pub fn is_local_when_set(&self) -> bool {
        self.base_variable().cells().has(Trait::LocalWhenSet)
    }

    pub(super) fn make_per_buffer(&self) {
        self.localize();
        self.cells().add(Trait::PerBuffer);
        state().per_buffer.borrow_mut().push(self.clone());
    }
}
