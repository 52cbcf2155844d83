//! Hooks.

use crate::ownership::Registration;
use crate::prelude::*;

/// A variable that holds functions to call. Put it in a static under `#[hook]`.
pub struct Hook(&'static str);

crate::declare::declared_by_name!(Hook, |name| Hook(name));

impl Hook {
    /// A hook that is defined elsewhere.
    pub const fn external(name: &'static str) -> Hook {
        Hook(name)
    }

    pub fn run(&self, editor: &Editor) -> Result<()> {
        editor.run("run-hooks", (sym(self.0),))
    }

    /// Calls each function with a tuple of arguments.
    pub fn run_with(&self, editor: &Editor, arguments: impl Arguments) -> Result<()> {
        self.run_by(editor, "run-hook-with-args", arguments.into_array(editor).as_ref()).map(drop)
    }

    /// Calls the functions until one returns something other than nil, and gives that.
    pub fn first_result<T: FromLisp>(&self, editor: &Editor, arguments: impl Arguments) -> Result<Option<T>> {
        self.run_by(editor, "run-hook-with-args-until-success", arguments.into_array(editor).as_ref())?.to(editor)
    }

    /// Calls the functions until one returns nil, and says whether none did.
    pub fn all_agree(&self, editor: &Editor, arguments: impl Arguments) -> Result<bool> {
        self.run_by(editor, "run-hook-with-args-until-failure", arguments.into_array(editor).as_ref())?.to(editor)
    }

    fn run_by(&self, editor: &Editor, runner: &'static str, arguments: &[Value]) -> Result<Value> {
        editor.apply(&editor.symbol(runner), &[&[editor.symbol(self.0)], arguments].concat())
    }

    /// Adds `function`, until it is removed or the plugin is unloaded.
    pub fn add(&self, editor: &Editor, function: impl IntoLisp, scope: Scope) -> Result<()> {
        self.add_at(editor, function, 0, scope)
    }

    /// Like `add`, at a `depth` from -100, which is first, to 100, which is last.
    pub fn add_at(&self, editor: &Editor, function: impl IntoLisp, depth: i64, scope: Scope) -> Result<()> {
        let (hook, function) = (editor.symbol(self.0), function.into_lisp(editor));
        editor.run("add-hook", (&hook, &function, (depth != 0).then_some(depth), scope == Scope::Buffer))?;
        Registration::Hook { hook, function }.record(editor)
    }

    pub fn remove(&self, editor: &Editor, function: impl IntoLisp, scope: Scope) -> Result<()> {
        let (hook, function) = (editor.symbol(self.0), function.into_lisp(editor));
        editor.run("remove-hook", (&hook, &function, scope == Scope::Buffer))?;
        // A function with a name may well be on the hook in other buffers too.
        let is_gone = scope == Scope::Global && function.kind() != Kind::Symbol;
        if is_gone { Registration::Hook { hook, function }.forget(editor) } else { Ok(()) }
    }
}
