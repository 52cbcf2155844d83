//! Minor and major modes, as their functions see them.

use std::any::TypeId;
use std::cell::RefCell;
use std::mem::ManuallyDrop;

use crate::prelude::*;

/// A minor mode that has just been turned on or off. It dereferences to the [`Editor`].
pub struct Mode<'a> {
    editor: &'a Editor,
    is_on: bool,
    scope: Scope,
}

#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Buffer,
    Global,
}

thread_local! {
    /// The Lisp function made for each hook closure, so that the same one is added and removed.
    static HOOK_FUNCTIONS: ManuallyDrop<RefCell<Vec<(TypeId, Value)>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

impl Mode<'_> {
    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Has `hook` call `function` for as long as the mode is on.
    pub fn hook<F: Fn(&Editor) -> Result<()> + 'static>(&self, hook: &'static str, function: F) -> Result<()> {
        let known = HOOK_FUNCTIONS
            .with(|all| all.borrow().iter().find(|(id, _)| *id == TypeId::of::<F>()).map(|(_, value)| value.clone()));
        let function = known.unwrap_or_else(|| {
            let function = self.closure(move |editor, _| function(editor));
            HOOK_FUNCTIONS.with(|all| all.borrow_mut().push((TypeId::of::<F>(), function.clone())));
            function
        });
        match self.is_on {
            true => self.run("add-hook", (self.symbol(hook), function, (), self.scope == Scope::Buffer)),
            false => self.run("remove-hook", (self.symbol(hook), function, self.scope == Scope::Buffer)),
        }
    }
}

impl std::ops::Deref for Mode<'_> {
    type Target = Editor;

    fn deref(&self) -> &Editor {
        self.editor
    }
}

/// What `#[minor_mode]` knows of a mode.
#[doc(hidden)]
pub struct MinorMode {
    pub name: &'static str,
    /// The variable that says whether the mode is on, if the mode's own function sets it.
    pub custom_variable: Option<&'static str>,
    pub scope: Scope,
    pub body: fn(&Mode) -> Result<()>,
}

impl MinorMode {
    /// The mode's command.
    pub fn switch(&self, editor: &Editor, arguments: &[Value]) -> Result<Value> {
        let (variable, argument) =
            (self.custom_variable.unwrap_or(self.name), arguments.first().cloned().unwrap_or_default());
        let is_on = match argument.to::<f64>(editor) {
            Ok(number) => number >= 1.0,
            Err(_) => !argument.is_symbol("toggle") || !editor.get::<bool>(variable)?,
        };
        if self.custom_variable.is_none() {
            editor.run(
                if self.scope == Scope::Global { "set-default" } else { "set" },
                (editor.symbol(variable), is_on),
            )?;
        }
        (self.body)(&Mode { editor, is_on, scope: self.scope })?;
        let is_command = editor.call::<bool>("called-interactively-p", (editor.symbol("any"),))?;
        editor.run(
            "internal--finish-minor-mode",
            (editor.symbol(self.name), is_on, self.scope == Scope::Global, is_command),
        )?;
        editor.get(variable)
    }
}

/// What `#[major_mode]` knows of a mode.
#[doc(hidden)]
pub struct MajorMode {
    pub name: &'static str,
    pub title: &'static str,
    pub parent: Option<&'static str>,
    pub body: fn(&Editor) -> Result<()>,
}

impl MajorMode {
    /// The mode's command.
    pub fn enter(&self, editor: &Editor) -> Result<Value> {
        let (body, parent) = (self.body, self.parent.map(|parent| editor.symbol(parent)));
        editor.call(
            "internal--enter-major-mode",
            (editor.symbol(self.name), parent, self.title, editor.closure(move |editor, _| body(editor))),
        )
    }
}
