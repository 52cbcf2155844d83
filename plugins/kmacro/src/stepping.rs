//! Editing the last macro while it runs, a command at a time.

use tenon_plugin_api::prelude::*;

use crate::{LAST_KBD_MACRO, last_keys};

const CHOICES: &str = "y keeps, n deletes, r replaces, i inserts, k cuts the rest, ! keeps the rest, q abandons";

static RUNNING: Variable<Value> = Variable::external("executing-kbd-macro");
static INDEX: Variable<usize> = Variable::external("executing-kbd-macro-index");
static STEPPING: State<Stepping> = State::global();

#[derive(Default, Clone)]
struct Stepping {
    keys: Vec<Value>,
    /// How many of the keys have been agreed to.
    settled: usize,
}

/// Calls `function` so that it reads from the keyboard, and not from the macro.
fn ask<T: FromLisp>(editor: &Editor, function: &'static str, prompt: String) -> Result<T> {
    RUNNING.with(editor, Value::NIL, || editor.call(function, (prompt,)))
}

/// Asks about the command that the macro is about to run.
fn step(editor: &Editor) -> Result<()> {
    let (Stepping { mut keys, mut settled }, end) = (STEPPING.get(editor)?, INDEX.get(editor)?);
    if end <= settled || end > keys.len() {
        return Ok(());
    }
    let typed: KeySequence = editor.call("this-single-command-keys", ())?;
    let (start, command) = (end.saturating_sub(typed.0.len()), editor.print(editor.get::<Value>("this-command")?)?);
    let question = format!("{} runs {command}\n{CHOICES}: ", typed.describe(editor)?);
    let new_keys = || ask::<KeySequence>(editor, "read-key-sequence-vector", "Keys: ".to_owned()).map(|new| new.0);
    let (removed, added) = loop {
        match ask::<Value>(editor, "read-key", question.clone())?.to(editor).unwrap_or_default() {
            'y' | ' ' => return Ok(()),
            '!' | 'c' => return STEPPING.update(editor, |stepping| stepping.settled = usize::MAX),
            'q' | '\x07' => return Err(Error::signal(editor, "quit", ())),
            'n' | 'd' | '\x7F' => break (start..end, Vec::new()),
            'k' | '\x0B' => break (start..keys.len(), Vec::new()),
            'r' => break (start..end, new_keys()?),
            'i' => break (start..start, new_keys()?),
            _ => editor.run("ding", (true,))?,
        }
    };
    settled = start + added.len();
    keys.splice(removed, added);
    editor.set("this-command", sym("ignore"))?;
    RUNNING.set(editor, KeySequence(keys.clone()).into_lisp(editor))?;
    INDEX.set(editor, start)?;
    STEPPING.update(editor, |stepping| *stepping = Stepping { keys, settled })
}

/// Run the last macro a command at a time, asking whether to keep, delete or replace each, or to insert keys before it.
#[command(map = "kmacro-keymap", keys = ["SPC"])]
fn kmacro_step_edit_macro(editor: &Editor) -> Result<()> {
    let original: KeySequence = last_keys(editor)?.to(editor)?;
    STEPPING.update(editor, |stepping| *stepping = Stepping { keys: original.0.clone(), settled: 0 })?;
    let ask_first = editor.function(|editor, (): ()| {
        let outcome = step(editor);
        if outcome.is_err() {
            // An error would not get past the hook, so the macro is ended here, and nothing is kept.
            STEPPING.update(editor, |stepping| stepping.keys.clear())?;
            editor.set("this-command", sym("keyboard-quit"))?;
        }
        Ok(())
    });
    let hook = editor.cons(ask_first, editor.get::<Value>("pre-command-hook")?);
    editor.with_binding("pre-command-hook", hook, || editor.run("execute-kbd-macro", (original,)))?;
    let edited = KeySequence(STEPPING.update(editor, std::mem::take)?.keys);
    editor.run("kmacro-push-ring", ())?;
    LAST_KBD_MACRO.set(editor, edited.into_lisp(editor))
}
