//! What a plugin sets up while it runs, so that unloading it can take that away.

use crate::declare::ON_LOAD;
use crate::prelude::*;

#[derive(PartialEq)]
pub(crate) enum Registration {
    Hook { hook: Value, function: Value },
    Advice { target: Value, function: Value },
    Timer(Value),
    CleanUp(Function),
}

static REGISTRATIONS: State<Vec<Registration>> = State::global();

impl Registration {
    pub(crate) fn record(self, editor: &Editor) -> Result<()> {
        REGISTRATIONS.update(editor, |all| all.extend((!all.contains(&self)).then_some(self)))
    }

    pub(crate) fn forget(&self, editor: &Editor) -> Result<()> {
        REGISTRATIONS.update(editor, |all| all.retain(|other| other != self))
    }

    fn undo(self, editor: &Editor) -> Result<()> {
        match self {
            Registration::Hook { hook, function } => {
                editor.run("remove-hook", (&hook, &function))?;
                let remove_locally = || editor.run("remove-hook", (&hook, &function, true));
                editor.buffers()?.iter().try_for_each(|buffer| editor.with_buffer(buffer, remove_locally))
            }
            Registration::Advice { target, function } => editor.run("advice-remove", (target, function)),
            Registration::Timer(timer) => editor.run("cancel-timer", (timer,)),
            Registration::CleanUp(function) => function.call(editor, ()),
        }
    }
}

impl Editor {
    /// Has `cleanup` called when the plugin is unloaded. Modes, hooks, advice and timers need none.
    pub fn on_unload(&self, cleanup: impl Fn(&Editor) -> Result<()> + 'static) -> Result<()> {
        Registration::CleanUp(self.function(move |editor, (): ()| cleanup(editor))).record(self)
    }
}

pub(crate) fn load(editor: &Editor) -> Result<Value> {
    ON_LOAD.iter().try_for_each(|function| function(editor)).map(|()| Value::NIL)
}

/// Undoes everything, the latest first, and then gives the first failure.
pub(crate) fn unload(editor: &Editor) -> Result<Value> {
    let outcomes: Vec<_> = REGISTRATIONS.take(editor)?.into_iter().rev().map(|made| made.undo(editor)).collect();
    crate::state::clear();
    outcomes.into_iter().collect::<Result<()>>().map(|()| Value::NIL)
}

pub(crate) fn forget_timer(editor: &Editor, handle: tenon_abi::Handle) -> Result<()> {
    let is_it = |made: &Registration| matches!(made, Registration::Timer(timer) if timer.handle() == handle);
    REGISTRATIONS.update(editor, |all| all.retain(|made| !is_it(made)))
}
