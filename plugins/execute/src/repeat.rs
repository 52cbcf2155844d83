//! Running a command again.

use tenon_plugin_api::prelude::*;

/// Non-nil means that the last key of the sequence that ran `repeat' repeats once more.
/// A list or string holds the characters for which that is so.
#[option(group = "convenience", custom_type = "(choice boolean string (repeat character))")]
static REPEAT_ON_FINAL_KEYSTROKE: Variable<Value> = Variable::new("t");

/// The commands that `repeat' refuses to run.
#[option(group = "convenience")]
static REPEAT_TOO_DANGEROUS: Variable<Vec<Symbol>> = Variable::new(&["kill-this-buffer"]);

/// The command that `repeat' last ran.
#[variable]
static REPEAT_PREVIOUS_REPEATED_COMMAND: Variable<Value> = Variable::new("nil");

/// Run the last command again, with its prefix argument or with REPEAT-ARG. The last key of this command repeats it.
#[command(interactive = "P", keys = ["C-x z"])]
fn repeat(editor: &Editor, repeat_arg: Value) -> Result<()> {
    let mut command: Value = editor.get("last-repeatable-command")?;
    let is_again = command.is_symbol("repeat");
    if is_again {
        command = REPEAT_PREVIOUS_REPEATED_COMMAND.get(editor)?;
    }
    if command.is_nil() {
        return Err(Error::new("There is nothing to repeat"));
    } else if REPEAT_TOO_DANGEROUS.get(editor)?.iter().any(|dangerous| **dangerous == command) {
        return Err(Error::new(format!("Command {} too dangerous to repeat automatically", editor.print(command)?)));
    }
    REPEAT_PREVIOUS_REPEATED_COMMAND.set(editor, command.clone())?;
    let prefix = repeat_arg.non_nil().map_or_else(|| editor.get("last-prefix-arg"), Ok)?;
    let key: Value = editor.get("last-command-event")?;
    let types = command.is_symbol("self-insert-command");
    let event = if types { editor.character_after(editor.point() - 1)?.into_lisp(editor) } else { key.clone() };
    editor.message(format!("Repeating command {}", editor.print(&command)?))?;
    editor.set("this-command", &command)?;
    editor.set("current-prefix-arg", prefix)?;
    editor.with_binding("last-command-event", event, || {
        match editor.call::<Value>("indirect-function", (&command,))?.kind() {
            Kind::String | Kind::Vector => editor.run("execute-kbd-macro", (&command,)),
            _ => editor.run("call-interactively", (&command,)),
        }
    })?;
    let keys = REPEAT_ON_FINAL_KEYSTROKE.get(editor)?;
    if !keys.is_symbol("t") && !editor.call::<Value>("append", (keys, ()))?.contains(&key) {
        return Ok(());
    }
    editor.run("set-transient-map", (editor.list((sym("keymap"), editor.cons(key, sym("repeat")))),))
}

/// Edit and run the ARGth last command that read from the minibuffer. M-p and M-n go through the others.
#[command(interactive = "p", keys = ["C-x ESC ESC", "C-x M-:", "<again>", "<redo>"])]
fn repeat_complex_command(editor: &Editor, arg: usize) -> Result<Value> {
    let history: Value = editor.get("command-history")?;
    let Some(chosen) = history.nth(arg.saturating_sub(1)).non_nil() else {
        return Err(Error::new(match history.is_nil() {
            true => "There are no previous complex commands to repeat".to_owned(),
            false => format!("Argument {arg} is beyond length of command history"),
        }));
    };
    let printed = history.iter().map(|form| editor.print(form)).collect::<Result<Vec<_>>>()?;
    let form: Value = editor.with_binding("repeat--printed-history", printed, || {
        editor.call(
            "read-from-minibuffer",
            ("Redo: ", editor.print(chosen)?, (), true, editor.cons(sym("repeat--printed-history"), arg)),
        )
    })?;
    editor.run("add-to-history", (sym("command-history"), &form))?;
    let call: Result<Vec<Value>> =
        std::iter::once(Ok(form.car())).chain(form.cdr().iter().map(|argument| editor.eval(argument))).collect();
    editor.apply(&editor.symbol("funcall-interactively"), &call?)
}
