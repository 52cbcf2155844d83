//! Breaking lines.

use tenon_plugin_api::prelude::*;

/// A newline that filling keeps, for use when `use-hard-newlines' is on.
#[variable]
static HARD_NEWLINE: Variable<Value> = Variable::new("(propertize \"\\n\" 'hard t 'rear-nonsticky '(hard))");

/// Mark the newlines from FROM to TO as hard.
#[function]
fn set_hard_newline_properties(editor: &Editor, from: Position, to: Position) -> Result<()> {
    editor.put_text_property(from..to, "hard", true)?;
    let sticky: Value = editor.text_property(from, "rear-nonsticky")?;
    if sticky.is_symbol("t") || sticky.contains(&editor.symbol("hard")) {
        return Ok(());
    }
    editor.put_text_property(from..to, "rear-nonsticky", editor.cons(sym("hard"), sticky))
}

/// Insert a newline, or ARG of them, and move to the left margin. Without ARG, Auto Fill mode may break the line too.
/// INTERACTIVE also runs `post-self-insert-hook', through which the new line is indented.
#[command(interactive = "*P\np", keys = ["RET"])]
fn newline(editor: &Editor, arg: Prefix, interactive: Flag) -> Result<()> {
    editor.require_writable()?;
    if arg.count() < 0 {
        return Err(Error::new("Repetition argument has to be non-negative"));
    }
    let count = arg.count() as usize;
    let finish = editor.closure(move |editor, _| {
        if editor.get("use-hard-newlines")? {
            set_hard_newline_properties(editor, editor.point() - count, editor.point())?;
        }
        let has_margin =
            editor.get::<i64>("left-margin")? != 0 || editor.text_property(editor.point() - 1, "left-margin")?;
        if has_margin { editor.run("move-to-left-margin", ((), true)) } else { Ok(()) }
    });
    let hook: Value = if interactive { editor.get("post-self-insert-hook")? } else { Value::NIL };
    let hook = if hook.is_cons() || hook.is_nil() { hook } else { editor.list((hook,)) };
    let fill: Option<Value> = editor.get_if_bound("auto-fill-function")?.filter(|_| !arg.is_given());
    let bindings = [
        ("post-self-insert-hook", editor.cons(finish, hook)),
        ("last-command-event", '\n'.into_lisp(editor)),
        ("auto-fill-function", fill.unwrap_or_default()),
    ];
    editor.with_bindings(&bindings, || editor.run("self-insert-command", (count, '\n')))
}

/// Insert a newline and indent the new line, ARG times.
#[command(interactive = "*p")]
fn newline_and_indent(editor: &Editor, arg: Option<i64>) -> Result<()> {
    editor.run("delete-horizontal-space", (true,))?;
    for _ in 0..arg.unwrap_or(1) {
        editor.with_binding("electric-indent-mode", false, || editor.run("newline", ((), true)))?;
        editor.indent_line()?;
    }
    Ok(())
}

/// Indent this line, break it at point, and indent the new line.
#[command(interactive = "*")]
fn reindent_then_newline_and_indent(editor: &Editor) -> Result<()> {
    let end = editor.point();
    editor.run("newline", ())?;
    editor.save_excursion(|| {
        editor.goto(end);
        editor.indent_line()?;
        editor.delete(editor.blanks_around(editor.this_line()?.end)?)
    })?;
    editor.indent_line()
}

/// Insert N newlines after point. At the start of a line, the new lines get the fill prefix and the left margin.
#[command(interactive = "*p", keys = ["C-o", "<insertline>"])]
fn open_line(editor: &Editor, n: i64) -> Result<()> {
    let (origin, is_at_start) = (editor.point(), editor.is_at_line_start()?);
    let prefix = editor.get::<Option<Text>>("fill-prefix")?.filter(|_| is_at_start);
    let margin: usize = if is_at_start { editor.call("current-left-margin", ())? } else { 0 };
    editor.with_binding("abbrev-mode", false, || editor.run("newline", (n,)))?;
    editor.goto(origin);
    for _ in 0..if prefix.is_some() || margin > 0 { n } else { 0 } {
        editor.indent_to(margin)?;
        prefix.iter().try_for_each(|prefix| editor.insert_inheriting(prefix))?;
        editor.forward_line(1)?;
    }
    editor.goto(origin);
    editor.run("end-of-line", ())
}

/// Move the rest of the line straight down, with the fill prefix if this line has it.
/// A string as ARG is the prefix to use, and any other non-nil ARG means none.
#[command(interactive = "*P", keys = ["C-M-o"])]
fn split_line(editor: &Editor, arg: Option<Value>) -> Result<()> {
    let (origin, column) = (editor.move_over(" \t", editor.end())?, editor.column()?);
    let prefix: Option<String> = match arg {
        Some(arg) => arg.to(editor).ok(),
        None => editor.get("fill-prefix")?,
    };
    let line = editor.string(editor.this_line()?)?;
    editor.run("newline", (1,))?;
    prefix.filter(|prefix| line.starts_with(prefix)).map_or(Ok(()), |prefix| editor.insert_inheriting(prefix))?;
    editor.indent_to(column)?;
    editor.goto(origin);
    Ok(())
}
