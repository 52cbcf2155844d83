//! Minor and major modes, as their functions see them.

use crate::prelude::*;

/// A minor mode that has just been turned on or off. It dereferences to the [`Editor`].
pub struct Mode<'a> {
    editor: &'a Editor,
    is_on: bool,
    scope: Scope,
}

/// Whether something applies to the current buffer or to all.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Scope {
    Buffer,
    Global,
}

impl Mode<'_> {
    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Has `hook` call `function` for as long as the mode is on.
    pub fn hook<F: Fn(&Editor) -> Result<()> + 'static>(&self, hook: &'static str, function: F) -> Result<()> {
        self.hook_function(hook, self.function_once(move |editor, (): ()| function(editor)))
    }

    /// Like `hook`, for a hook that passes arguments or uses the result.
    pub fn hook_with<A: FromArguments + 'static, R: IntoLisp + 'static>(
        &self,
        hook: &'static str,
        function: impl Fn(&Editor, A) -> Result<R> + 'static,
    ) -> Result<()> {
        self.hook_function(hook, self.function_once(function))
    }

    /// Like `hook`, for a function that Lisp knows, such as `sym("name")`.
    pub fn hook_function(&self, hook: &'static str, function: impl IntoLisp) -> Result<()> {
        let hook = Hook::external(hook);
        if self.is_on { hook.add(self, function, self.scope) } else { hook.remove(self, function, self.scope) }
    }

    /// Keeps `advice` on the function `name` for as long as the mode is on. Advice applies in every buffer.
    pub fn advise(&self, name: &'static str, how: Advice, advice: impl IntoLisp) -> Result<()> {
        if self.is_on { self.add_advice(name, how, advice) } else { self.remove_advice(name, advice) }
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
        let is_command = editor.is_called_interactively()?;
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
