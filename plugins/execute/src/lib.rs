//! Run commands by name, evaluate Lisp, and give prefix arguments.

mod escape;
mod prefix;
mod repeat;

use tenon_plugin_api::prelude::*;

/// The most elements of a list that `eval-expression' shows, or nil for all.
#[option(group = "lisp")]
static EVAL_EXPRESSION_PRINT_LENGTH: Variable<Option<usize>> = Variable::new(Some(12));

/// The deepest nesting that `eval-expression' shows, or nil for any.
#[option(group = "lisp")]
static EVAL_EXPRESSION_PRINT_LEVEL: Variable<Option<usize>> = Variable::new(Some(4));

/// Run the command called COMMAND-NAME, giving it the prefix argument PREFIXARG.
#[command(arguments = read_command, keys = ["M-x"])]
fn execute_extended_command(editor: &Editor, prefixarg: Value, command_name: Option<Text>, _typed: Flag) -> Result<()> {
    let name = command_name.map_or_else(|| read_command(editor).map(|(_, name)| name), Ok)?;
    let command: Value = editor.call("intern-soft", (&name,))?;
    if !editor.call::<bool>("commandp", (&command,))? {
        return Err(Error::user(format!("‘{name}’ is not a command")));
    }
    editor.set("this-command", &command)?;
    editor.set("real-this-command", &command)?;
    editor.set("prefix-arg", prefixarg)?;
    editor.run("command-execute", (command, true))
}

fn read_command(editor: &Editor) -> Result<(Prefix, Text)> {
    let prefix = editor.prefix()?;
    let prompt = if prefix.is_given() { format!("{} M-x ", prefix.count()) } else { "M-x ".to_owned() };
    let (table, history): (Value, _) = (editor.get("obarray")?, editor.symbol("extended-command-history"));
    Ok((prefix, editor.call("completing-read", (prompt, table, editor.symbol("commandp"), true, (), history))?))
}

/// Evaluate the form EXP, show its value and return it. With INSERT-VALUE, insert the value instead.
#[command(arguments = read_form, keys = ["M-:"])]
fn eval_expression(editor: &Editor, exp: Value, insert_value: Flag) -> Result<Value> {
    let value: Value = editor.call("eval", (exp, true))?;
    let limit = |name, limit: Option<usize>| editor.cons(editor.symbol(name), limit.filter(|_| !insert_value));
    let limits = vec![
        limit("length", EVAL_EXPRESSION_PRINT_LENGTH.get(editor)?),
        limit("level", EVAL_EXPRESSION_PRINT_LEVEL.get(editor)?),
    ];
    let text: Text = editor.call("prin1-to-string", (&value, false, limits))?;
    match value.as_integer().filter(|&n| n >= 0) {
        _ if insert_value => editor.insert(text)?,
        Some(n) => editor.message(format!("{n} (#o{n:o}, #x{n:x})"))?,
        None => editor.message(text)?,
    }
    Ok(value)
}

fn read_form(editor: &Editor) -> Result<(Value, Prefix)> {
    Ok((
        editor.call("read-from-minibuffer", ("Eval: ", (), (), true, editor.symbol("read-expression-history")))?,
        editor.prefix()?,
    ))
}
