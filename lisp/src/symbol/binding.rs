//! The stack of dynamic bindings, and of other state to restore on the way out.

use std::cell::RefCell;
use std::rc::Rc;

use super::locals::{self, Locals};
use super::variable::{Change, bound};
use crate::eval::control;
use crate::prelude::*;

enum Saved {
    /// A variable's default value. `buffer` is the one that was current, if the variable can be local.
    Default {
        variable: Symbol,
        value: Value,
        buffer: Option<Rc<Locals>>,
    },
    Local {
        variable: Symbol,
        value: Value,
        buffer: Rc<Locals>,
    },
    State {
        restore: fn(Value) -> Result<()>,
        state: Value,
    },
}

per_thread! {
    fn stack() -> RefCell<Vec<Saved>> = RefCell::new(Vec::new());
}

#[inline(always)]
pub fn binding_depth() -> usize {
    stack().borrow().len()
}

/// Runs `body`, then undoes the [`bind`] and [`on_unwind`] calls that it made.
#[inline]
pub fn with_bindings<V>(body: impl FnOnce() -> Result<V>) -> Result<V> {
    let depth = binding_depth();
    let result = body().map_err(control::dispatch);
    unbind_to(depth)?;
    result
}

/// Binds `variable` dynamically, until the enclosing [`with_bindings`] ends.
#[inline]
pub fn bind(variable: &Symbol, value: Value) -> Result<()> {
    if variable.is_plain() {
        let value = variable.cells().value.replace(value);
        stack().borrow_mut().push(Saved::Default { variable: variable.clone(), value, buffer: None });
        return Ok(());
    }
    let variable = variable.base_variable();
    let saved = match (locals::current_slot(variable.cells()), Locals::current()) {
        (Some(old), Some(buffer)) => {
            variable.store_local(&buffer, value, Change::Let)?;
            Saved::Local { variable, value: old, buffer }
        }
        (_, buffer) => {
            let old = variable.raw_default();
            variable.store_default(value, Change::Let)?;
            Saved::Default { variable, value: old, buffer }
        }
    };
    stack().borrow_mut().push(saved);
    Ok(())
}

/// Has `restore` called with `state` when the enclosing [`with_bindings`] ends.
pub fn on_unwind(restore: fn(Value) -> Result<()>, state: Value) {
    stack().borrow_mut().push(Saved::State { restore, state });
}

/// Undoes everything above `depth`, even if some of it fails.
#[inline]
pub fn unbind_to(depth: usize) -> Result<()> {
    let mut result = Ok(());
    while binding_depth() > depth {
        let saved = stack().borrow_mut().pop();
        if let Some(Err(error)) = saved.map(restore) {
            result = Err(error);
        }
    }
    result
}

fn restore(saved: Saved) -> Result<()> {
    match saved {
        Saved::Default { variable, value, .. } if variable.is_plain() => {
            variable.cells().value.set(value);
            Ok(())
        }
        Saved::Default { variable, value, .. } => variable.store_default(value, Change::Unlet),
        Saved::Local { variable, value, buffer } if buffer.has(&variable) => {
            variable.store_local(&buffer, value, Change::Unlet)
        }
        Saved::Local { .. } => Ok(()),
        Saved::State { restore, state } => restore(state),
    }
}

/// Whether a `let` in the current buffer bound the default value, which `setq` must then change.
pub(super) fn shadows_default_here(symbol: &Symbol) -> bool {
    let current = Locals::current();
    stack().borrow().iter().any(|saved| {
        matches!(saved, Saved::Default { variable, buffer: Some(buffer), .. }
            if variable == symbol && current.as_ref().is_some_and(|current| Rc::ptr_eq(current, buffer)))
    })
}

pub(super) fn is_let_bound(symbol: &Symbol) -> bool {
    with_outermost(symbol, |_| ()).is_some()
}

/// Applies `visit` to the default value that the outermost `let` of `symbol` saved.
fn with_outermost<V>(symbol: &Symbol, visit: impl FnOnce(&mut Value) -> V) -> Option<V> {
    let mut stack = stack().borrow_mut();
    let outermost = stack.iter_mut().find_map(|saved| match saved {
        Saved::Default { variable, value, .. } if variable == symbol => Some(value),
        _ => None,
    });
    outermost.map(visit)
}

impl Symbol {
    /// The default value outside any `let`.
    pub fn toplevel_value(&self) -> Option<Value> {
        with_outermost(&self.base_variable(), |value| value.clone()).map_or_else(|| self.default_value(), bound)
    }

    pub fn set_toplevel_value(&self, value: Value) -> Result<()> {
        match with_outermost(&self.base_variable(), |saved| std::mem::replace(saved, value.clone())) {
            Some(_) => Ok(()),
            None => self.set_default(value),
        }
    }
}
