//! A plugin's own data, for the whole editor or for each buffer.

use std::any::Any;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use crate::prelude::*;

/// Rust data that lasts between calls, and may hold Lisp values. It starts as `T::default()`.
///
/// ```
/// # use tenon_plugin_api::prelude::*;
/// static SAVES: State<usize> = State::per_buffer();
///
/// fn count_save(editor: &Editor) -> Result<()> {
///     SAVES.update(editor, |saves| *saves += 1)
/// }
/// ```
pub struct State<T> {
    scope: Scope,
    data: PhantomData<fn() -> T>,
}

/// The address of a static, and its data or the variable that holds its data in each buffer.
type Slot = (usize, Rc<dyn Any>);

thread_local! {
    static SLOTS: ManuallyDrop<RefCell<Vec<Slot>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

fn slot(address: usize, make: &dyn Fn() -> Result<Rc<dyn Any>>) -> Result<Rc<dyn Any>> {
    let known = SLOTS.with(|all| all.borrow().iter().find(|(key, _)| *key == address).map(|(_, slot)| slot.clone()));
    known.map_or_else(|| make().inspect(|made| SLOTS.with(|all| all.borrow_mut().push((address, made.clone())))), Ok)
}

/// Drops all global data.
pub(crate) fn clear() {
    drop(SLOTS.with(|all| all.take()));
}

fn local_variable(editor: &Editor) -> Result<Rc<dyn Any>> {
    let variable: Value = editor.call("make-symbol", ("plugin-state",))?;
    editor.run("make-variable-buffer-local", (&variable,))?;
    Ok(Rc::new(variable))
}

impl<T: Default + 'static> State<T> {
    pub const fn global() -> State<T> {
        State { scope: Scope::Global, data: PhantomData }
    }

    /// Each buffer has its own, until it is killed or its major mode changes.
    pub const fn per_buffer() -> State<T> {
        State { scope: Scope::Buffer, data: PhantomData }
    }

    /// Calls `change` with the data. It should not call Lisp: if that leads back here, the inner call fails.
    pub fn update<R>(&'static self, editor: &Editor, change: impl FnOnce(&mut T) -> R) -> Result<R> {
        let slot = slot(std::ptr::from_ref(self).addr(), &|| match self.scope {
            Scope::Global => Ok(Rc::new(RefCell::<T>::default())),
            Scope::Buffer => local_variable(editor),
        })?;
        let held = slot.downcast_ref::<Value>().map(|variable| Self::of_buffer(editor, variable)).transpose()?;
        let cell = held.as_deref().or(slot.downcast_ref::<RefCell<T>>());
        let data = cell.and_then(|cell| cell.try_borrow_mut().ok());
        Ok(change(&mut *data.ok_or_else(|| Error::new("A plugin's state was used while it was being updated"))?))
    }

    fn of_buffer(editor: &Editor, variable: &Value) -> Result<Held<RefCell<T>>> {
        let known: Option<_> = editor.call("symbol-value", (variable,))?;
        known.map_or_else(|| editor.call("set", (variable, Held::new(editor, RefCell::<T>::default()))), Ok)
    }

    pub fn get(&'static self, editor: &Editor) -> Result<T>
    where
        T: Clone,
    {
        self.update(editor, |data| data.clone())
    }

    pub fn set(&'static self, editor: &Editor, new: T) -> Result<()> {
        self.update(editor, |data| std::mem::replace(data, new)).map(drop)
    }

    /// Gives the data, and starts afresh.
    pub fn take(&'static self, editor: &Editor) -> Result<T> {
        self.update(editor, std::mem::take)
    }
}
