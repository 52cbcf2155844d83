//! The command loop.

mod interactive;
mod point;
mod self_insert;

use std::cell::Cell;

use tenon_buffer::edit::DEACTIVATE_MARK;
use tenon_lisp::eval::control;
use tenon_lisp::interrupt::{INHIBIT_QUIT, QUIT_FLAG};
use tenon_lisp::prelude::*;
use tenon_lisp::primitives::hooks::{find_in_hook, remove_hook, run_hook};
use tenon_lisp::symbol::Variable;

use crate::input::sequence::{self, Sequence};
use crate::input::{EXECUTING_KBD_MACRO, MACRO_INDEX, record};
use crate::keys::event::{self, Keys, QUIT};
use crate::keys::{active, notation};
use crate::session::NONINTERACTIVE;
use crate::{echo, region, window};

variables! {
    /// The command that is running. What it is left as becomes `last-command'.
    pub static THIS_COMMAND: Global("this-command") = NIL;
    /// Like `this-command', but commands do not change it.
    static REAL_THIS_COMMAND: Global("real-this-command") = NIL;
    /// The command that the keys are bound to, before any remapping.
    static THIS_ORIGINAL_COMMAND: Global("this-original-command") = NIL;
    /// The command before this one.
    pub static LAST_COMMAND: Global("last-command") = NIL;
    /// Like `last-command', but commands do not change it.
    static REAL_LAST_COMMAND: Global("real-last-command") = NIL;
    /// The last command that was not run by the mouse.
    static LAST_REPEATABLE_COMMAND: Global("last-repeatable-command") = NIL;
    /// What is called in place of `this-command' if its `disabled' property is non-nil. nil lets the command run.
    static DISABLED_COMMAND_FUNCTION: Global("disabled-command-function") = sym!("disabled-command-function");
    /// The function that tells the user of an error, given its data, a string to put before it, and nil.
    static COMMAND_ERROR_FUNCTION: Global("command-error-function") = sym!("command-error-default-function");
    /// The last event of the keys of this command.
    static LAST_COMMAND_EVENT: Global("last-command-event") = NIL;
    /// The raw prefix argument for the next command.
    static PREFIX_ARG: Global("prefix-arg") = NIL;
    /// The raw prefix argument of this command.
    static CURRENT_PREFIX_ARG: Global("current-prefix-arg") = NIL;
    /// The raw prefix argument of the previous command.
    static LAST_PREFIX_ARG: Global("last-prefix-arg") = NIL;
    /// Hook run before each command. A function that fails is removed.
    static PRE_COMMAND_HOOK: Global("pre-command-hook") = NIL;
    /// Hook run after each command. A function that fails is removed.
    static POST_COMMAND_HOOK: Global("post-command-hook") = NIL;
    /// A function that is given a function and returns the keys of the keyboard macro that it stands for, or nil.
    static MACRO_KEYS_FUNCTION: Global("kbd-macro-keys-function") = sym!("kmacro--keys");
    /// Hook run by `keyboard-quit' while a keyboard macro is being defined.
    static MACRO_QUIT_HOOK: Global("kbd-macro-quit-hook") = NIL;
    /// Hook run when a keyboard macro ends.
    static KBD_MACRO_TERMINATION_HOOK: Global("kbd-macro-termination-hook") = NIL;
}

per_thread! {
    fn depth() -> Cell<usize> = Cell::new(0);
}

/// Runs `hook`, removing and reporting any function that fails, so that one cannot make the editor unusable.
pub(crate) fn run_safely(hook: &Variable) -> Result<()> {
    let name = hook.symbol();
    let run = |function: &Value| {
        if let Err(error) =
            control::attempt(list![sym!("error"), sym!("quit")], || control::catch_panic(|| call!(function)))?
        {
            [true, false].into_iter().try_for_each(|is_local| remove_hook(&name, function, is_local).map(drop))?;
            call!("message", "Error in %s (%S): %s", &name, function, error.to_string())?;
        }
        Ok(None)
    };
    find_in_hook(&name, run).map(drop)
}

/// Reads and runs one command. Gives false if a keyboard macro has ended instead.
fn step() -> Result<bool> {
    window::enter_selected();
    crate::idle_save::between_commands()?;
    if PREFIX_ARG.get().is_nil() {
        sequence::forget_command_keys();
    }
    let Some(Sequence { keys, binding }) = sequence::read(None)? else { return Ok(false) };
    window::enter_selected();
    echo::dismiss()?;
    LAST_COMMAND_EVENT.set(keys.last());
    THIS_ORIGINAL_COMMAND.set(&binding);
    let position = keys.iter().find_map(crate::input::mouse::position_of);
    let command = active::remapping_in(&active::combined(&position.into())?, &binding)?.unwrap_or(binding);
    let (buffer, origin) = (tenon_buffer::current(), tenon_buffer::current().point());
    record::note_command(&command);
    point::DISABLE_ADJUSTMENT.set(NIL);
    THIS_COMMAND.set(&command);
    REAL_THIS_COMMAND.set(command);
    DEACTIVATE_MARK.set(NIL);
    run_safely(&PRE_COMMAND_HOOK)?;
    tenon_buffer::undo::begin_command();
    match THIS_COMMAND.get().non_nil() {
        Some(command) => call!("command-execute", command)?,
        None => call!("undefined")?,
    };
    finish_command()?;
    if buffer == tenon_buffer::current() {
        point::adjust(origin)?;
    }
    Ok(true)
}

fn finish_command() -> Result<()> {
    run_safely(&POST_COMMAND_HOOK)?;
    if PREFIX_ARG.get().is_nil() {
        LAST_PREFIX_ARG.set(CURRENT_PREFIX_ARG.get());
        LAST_COMMAND.set(THIS_COMMAND.get());
        REAL_LAST_COMMAND.set(REAL_THIS_COMMAND.get());
        if !LAST_COMMAND_EVENT.get().is_cons() {
            LAST_REPEATABLE_COMMAND.set(REAL_THIS_COMMAND.get());
        }
        if !EXECUTING_KBD_MACRO.is_true() {
            record::finish_command();
        }
    }
    if DEACTIVATE_MARK.is_true() && region::MARK_ACTIVE.is_true() {
        call!("deactivate-mark")?;
    }
    Ok(())
}

/// Runs commands and reports their errors, until a `throw` leaves the loop.
fn run_until_thrown() -> Result<Value> {
    let outer_macro = EXECUTING_KBD_MACRO.get();
    loop {
        // Inside a keyboard macro an error ends the macro, and so belongs to whoever started it.
        let outcome = if outer_macro.is_true() { step() } else { control::top_level(step) };
        match outcome {
            Ok(true) => {}
            Ok(false) => bail!("The keyboard macro ended inside a recursive edit"),
            Err(error) if error.as_signal().is_none() || outer_macro.is_true() || NONINTERACTIVE.is_true() => {
                return Err(error);
            }
            Err(error) => {
                [&PREFIX_ARG, &QUIT_FLAG, &INHIBIT_QUIT].iter().for_each(|variable| variable.set(NIL));
                record::interrupt_definition();
                let data = error.as_signal().map(|signal| signal.object.clone());
                control::top_level(|| call!(&COMMAND_ERROR_FUNCTION.get(), data, "", NIL).map(drop))
                    .or_else(|_| echo::report(&error))?;
                control::top_level(finish_command)
                    .or_else(|error| if error.as_signal().is_some() { echo::report(&error) } else { Err(error) })?;
            }
        }
    }
}

/// Ring the bell, and show the message of the error DATA after the string CONTEXT.
#[primitive]
fn command_error_default_function(data: &Value, context: String, _signal: &Value) -> Result<()> {
    let error = Error::from_object(data.clone());
    echo::report(&if context.is_empty() { error } else { Error::message(format!("{context}{error}")) })
}

/// The outermost command loop.
pub fn run() -> ! {
    loop {
        if let Err(error) = control::catch_panic(|| control::catch(&sym!("top-level"), run_until_thrown)) {
            echo::report(&error).ok();
        }
    }
}

/// Run commands until one throws to `exit'. A value of t then quits, a string is an error, and a function is called.
#[primitive(interactive = "")]
pub fn recursive_edit() -> Result<()> {
    let outcome = tenon_buffer::excursion::SAVE_CURRENT_BUFFER.around(|| {
        depth().update(|depth| depth + 1);
        tenon_lisp::symbol::on_unwind(
            |_| {
                depth().update(|depth| depth - 1);
                Ok(())
            },
            NIL,
        );
        INHIBIT_QUIT.bind(NIL)?;
        PREFIX_ARG.set(NIL);
        control::catch(&sym!("exit"), run_until_thrown)
    })?;
    match outcome {
        _ if outcome == T => Err(signal!("quit")),
        _ if outcome.is_string() => Err(Error::message(outcome)),
        _ if tenon_lisp::eval::is_function(&outcome) => call!(&outcome).map(drop),
        _ => Ok(()),
    }
}

/// Return how many recursive edits, counting minibuffers, are in progress.
#[primitive]
pub fn recursion_depth() -> usize {
    depth().get()
}

fn leave(value: Value) -> Result<()> {
    Err(if depth().get() > 0 {
        control::throw_to(sym!("exit"), value)
    } else {
        signal!("user-error", "No recursive edit is in progress")
    })
}

/// Leave the innermost recursive edit or minibuffer.
#[primitive(interactive = "")]
fn exit_recursive_edit() -> Result<()> {
    leave(NIL)
}

/// Leave the innermost recursive edit or minibuffer, and abandon the command that started it.
#[primitive(interactive = "", alias = "abort-minibuffers")]
fn abort_recursive_edit() -> Result<()> {
    leave(T)
}

/// Leave every recursive edit and minibuffer.
#[primitive(interactive = "")]
fn top_level() -> Result<()> {
    Err(control::throw_to(sym!("top-level"), NIL))
}

/// Abandon what is being done, and deactivate the mark.
#[primitive(interactive = "")]
fn keyboard_quit() -> Result<()> {
    DEACTIVATE_MARK.set(T);
    if record::DEFINING.is_true() {
        run_hook(&MACRO_QUIT_HOOK.symbol())?;
    }
    Err(signal!("quit"))
}

/// Say that the keys just typed have no binding.
#[primitive(interactive = "")]
fn undefined() -> Result<()> {
    let keys = sequence::this_single_command_keys().to::<Keys>()?.0;
    PREFIX_ARG.set(NIL);
    if keys.last().and_then(event::code) == Some(QUIT) {
        return keyboard_quit();
    }
    echo::ding(false)?;
    call!("message", "%s is undefined", notation::describe(&keys)?).map(drop)
}

/// Run CMD, a command or a keyboard macro, as the command loop does. RECORD-FLAG and KEYS are as for
/// `call-interactively'. SPECIAL leaves the prefix argument for the next command.
#[primitive]
fn command_execute(cmd: &Value, record_flag: OrNil, keys: OrNil, special: Flag) -> Result<Value> {
    if !special {
        CURRENT_PREFIX_ARG.set(PREFIX_ARG.get());
        PREFIX_ARG.set(NIL);
    }
    let disabled = Value::from(cmd.as_symbol().map(|command| command.get(&sym!("disabled"))));
    if disabled.starts_with(&sym!("query")) {
        let question = disabled.nth(2).non_nil().unwrap_or_else(|| format!("Really run {cmd}? ").into());
        if call!(&if disabled.nth(1).is_true() { sym!("yes-or-no-p") } else { sym!("y-or-n-p") }, question)?.is_nil() {
            return Ok(NIL);
        }
    } else if disabled.is_true() && DISABLED_COMMAND_FUNCTION.is_true() {
        return run_hook(&DISABLED_COMMAND_FUNCTION.symbol()).map(|()| NIL);
    }
    let definition = tenon_lisp::eval::indirect_function(cmd);
    if definition.is_string() || tenon_lisp::primitives::types::vectorp(&definition) {
        return execute_kbd_macro(&definition, &CURRENT_PREFIX_ARG.get(), None).map(|()| NIL);
    }
    call!("call-interactively", cmd, record_flag, keys)
}

/// Run the keys of MACRO, a string or vector, as commands: COUNT times, or until an error if that is zero.
/// LOOPFUNC, if non-nil, is called before each time, and stops the repetition by returning nil.
#[primitive]
fn execute_kbd_macro(r#macro: &Value, count: OrNil, loopfunc: Option<&Value>) -> Result<()> {
    let mut keys = tenon_lisp::eval::indirect_function(r#macro);
    if tenon_lisp::eval::is_function(&keys)
        && let Some(function) = MACRO_KEYS_FUNCTION.get().non_nil()
    {
        keys = call!(&function, keys)?;
    }
    if !keys.is_string() && !tenon_lisp::primitives::types::vectorp(&keys) {
        bail!("Keyboard macros must be strings or vectors");
    }
    let count = usize::try_from(interactive::prefix_numeric_value(count)).ok().filter(|&count| count > 0);
    let repeat = || {
        EXECUTING_KBD_MACRO.bind(&keys)?;
        MACRO_INDEX.bind(0)?;
        REAL_THIS_COMMAND.bind(REAL_THIS_COMMAND.get())?;
        for _ in 0..count.unwrap_or(usize::MAX) {
            MACRO_INDEX.set(0);
            PREFIX_ARG.set(NIL);
            LAST_COMMAND.set(THIS_COMMAND.get());
            if loopfunc.map_or(Ok(T), |function| call!(function))?.is_nil() || EXECUTING_KBD_MACRO.get() != keys {
                break;
            }
            while EXECUTING_KBD_MACRO.is_true() && step()? {}
            // Finding the macro's end is a turn of the command loop that runs no command.
            THIS_COMMAND.set(NIL);
            maybe_quit()?;
        }
        Ok(())
    };
    control::unwind_protect(repeat, || run_hook(&KBD_MACRO_TERMINATION_HOOK.symbol()))
}
