//! Stop Lisp at an error, and look at the calls in progress.

mod triggers;

use tenon_plugin_api::prelude::*;

const BUFFER: &str = "*Backtrace*";

/// The most calls that a backtrace shows.
#[option(group = "lisp")]
static DEBUGGER_FRAME_LIMIT: Variable<usize> = Variable::new(200);

/// What `debug' returns when it is continued.
#[variable]
static DEBUGGER_VALUE: Variable<Value> = Variable::new("nil");

/// The buffer that was current when the debugger was entered.
#[variable]
static DEBUGGER_OLD_BUFFER: Variable<Value> = Variable::new("nil");

/// The mode of the debugger's list of calls.
#[major_mode(title = "Debugger", parent = "special-mode", keys = [("n", "next-line"), ("p", "previous-line"), ("q", "top-level")])]
fn debugger_mode(editor: &Editor) -> Result<()> {
    editor.set_local("truncate-lines", true)
}

fn print(editor: &Editor, value: &Value) -> Result<String> {
    editor.call(
        "prin1-to-string",
        (value, (), editor.read("((length . 20) (level . 6) (escape-newlines . t) (circle . t))")?),
    )
}

fn heading(editor: &Editor, arguments: &[Value]) -> Result<String> {
    Ok(match arguments {
        [reason, error] if reason.is_symbol("error") => {
            format!("Debugger entered--Lisp error: {}", print(editor, error)?)
        }
        [reason] if reason.is_symbol("debug") => "Debugger entered--entering a function:".to_owned(),
        [reason, details @ ..] if reason.is_nil() => {
            format!("Debugger entered: {}", print(editor, &details.into_lisp(editor))?)
        }
        _ => format!("Debugger entered: {}", print(editor, &arguments.into_lisp(editor))?),
    })
}

/// A line for each call outside the debugger, with its function as a property.
fn backtrace(editor: &Editor) -> Result<Vec<Text>> {
    let frames: Vec<Value> = editor.call("backtrace-frames", (sym("debug"),))?;
    let describe = |frame: &Value| {
        let arguments = frame.nth(2).iter().map(|argument| print(editor, &argument)).collect::<Result<Vec<_>>>()?;
        let line = format!("  {}({})\n", print(editor, &frame.nth(1))?, arguments.join(" "));
        editor.propertize(line, &[("debugger-function", frame.nth(1))])
    };
    frames.iter().skip(1).take(DEBUGGER_FRAME_LIMIT.get(editor)?).map(describe).collect()
}

/// Show the calls in progress, and wait in a recursive edit until the user continues or quits.
/// ARGS say why: `error' and the error, `debug' on entering a function, or anything else to show.
/// In batch mode, print them and exit.
#[command]
fn debug(editor: &Editor, args: &[Value]) -> Result<Value> {
    let (heading, calls) = (heading(editor, args)?, backtrace(editor)?);
    if editor.is_batch()? {
        editor.message(format!("{heading}\n{}", calls.iter().map(Text::to_string).collect::<String>()))?;
        return editor.call("kill-emacs", (255,));
    }
    let buffer = editor.buffer_named(BUFFER)?;
    let state = [
        ("debugger-value", Value::NIL),
        ("debugger-old-buffer", editor.current_buffer()?.into_lisp(editor)),
        ("enable-recursive-minibuffers", true.into_lisp(editor)),
        ("standard-output", true.into_lisp(editor)),
    ];
    let neutral = [
        "executing-kbd-macro",
        "overriding-local-map",
        "overriding-terminal-local-map",
        "inhibit-redisplay",
        "inhibit-message",
        "unread-command-events",
    ];
    let bindings: Vec<_> = state.into_iter().chain(neutral.map(|name| (name, Value::NIL))).collect();
    let converse = || {
        editor.pop_to_buffer(&buffer)?;
        editor.run("debugger-mode", ())?;
        editor.ignoring_read_only(|| {
            editor.run("erase-buffer", ())?;
            editor.insert(Face::external("error").paint(editor, heading + "\n")?)?;
            calls.iter().try_for_each(|call| editor.insert(call))
        })?;
        editor.goto(editor.start());
        editor.message("e evaluates a form, c continues, and q quits")?;
        editor.run("recursive-edit", ())?;
        DEBUGGER_VALUE.get(editor)
    };
    editor.save_match_data(|| {
        editor.save_excursion(|| editor.save_window_excursion(|| editor.with_bindings(&bindings, converse)))
    })
}

/// Leave the debugger, and let the program go on. After an error, that goes on as if there had been no debugger.
#[command(keys = ["c"], map = "debugger-mode-map")]
fn debugger_continue(editor: &Editor) -> Result<()> {
    editor.run("exit-recursive-edit", ())
}

/// Leave the debugger, and have `debug' return VALUE.
#[command(interactive = "XReturn value (evaluated): ", keys = ["r"], map = "debugger-mode-map")]
fn debugger_return_value(editor: &Editor, value: Value) -> Result<()> {
    DEBUGGER_VALUE.set(editor, value)?;
    debugger_continue(editor)
}

/// Evaluate EXP in the buffer that was current, with the dynamic variables as they are, and show its value.
#[command(interactive = "xEval in the debugger: ", keys = ["e"], map = "debugger-mode-map")]
fn debugger_eval_expression(editor: &Editor, exp: Value) -> Result<Value> {
    let old = DEBUGGER_OLD_BUFFER.get(editor)?.to::<Option<Buffer>>(editor)?;
    let value: Value = match old {
        Some(old) if old.is_live(editor)? => editor.with_buffer(&old, || editor.eval(exp))?,
        _ => editor.eval(exp)?,
    };
    editor.message(print(editor, &value)?).map(|()| value)
}

/// Describe the function that is called on this line.
#[command(keys = ["RET"], map = "debugger-mode-map")]
fn debug_help_follow(editor: &Editor) -> Result<()> {
    let function: Option<Value> = editor.text_property(editor.point(), "debugger-function")?;
    editor.run("describe-function", (function.ok_or_else(|| Error::user("There is no call on this line"))?,))
}
