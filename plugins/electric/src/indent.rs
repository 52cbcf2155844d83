//! Indenting as newlines and other characters are typed.

use tenon_plugin_api::prelude::*;

/// The characters that indent their line when they are typed.
#[variable]
static ELECTRIC_INDENT_CHARS: Variable<Value> = Variable::new("(list ?\\n)");

/// Functions that are given the typed character, and return t to indent or `no-indent' not to.
#[hook]
static ELECTRIC_INDENT_FUNCTIONS: Hook = Hook::new();

/// Non-nil means that only new lines are indented, never the line that is being typed or left.
#[variable(local)]
static ELECTRIC_INDENT_INHIBIT: Variable<bool> = Variable::new(false);

/// The values of `indent-line-function' that have the effect of `electric-indent-inhibit'.
#[variable]
static ELECTRIC_INDENT_FUNCTIONS_WITHOUT_REINDENT: Variable<Value> = Variable::new(
    "'(indent-relative indent-to-left-margin indent-relative-maybe indent-relative-first-indent-point
       py-indent-line coffee-indent-line org-indent-line yaml-indent-line
       haskell-indentation-indent-line haskell-indent-cycle haskell-simple-indent)",
);

/// Indent the line when a newline, or another of `electric-indent-chars', is typed.
#[minor_mode(global, on, group = "electricity")]
fn electric_indent_mode(_: &Mode) -> Result<()> {
    Ok(())
}

/// Like `electric-indent-mode', for this buffer only.
#[minor_mode(variable = "electric-indent-mode")]
fn electric_indent_local_mode(mode: &Mode) -> Result<()> {
    crate::switch_locally(mode, "electric-indent-mode")
}

/// Indent what the character just typed calls for.
#[function(name = "electric-indent--after-typing")]
fn after_typing(editor: &Editor) -> Result<()> {
    let Some((key, end)) = crate::typed(editor)? else { return Ok(()) };
    let verdict: Option<Value> = editor.save_excursion(|| {
        editor.goto(end);
        ELECTRIC_INDENT_FUNCTIONS.first_result(editor, (key,))
    })?;
    let is_listed = ELECTRIC_INDENT_CHARS.get(editor)?.contains(&key.into_lisp(editor));
    if !verdict.map_or(is_listed, |verdict| !verdict.is_symbol("no-indent")) {
        return Ok(());
    }
    let reindents = !ELECTRIC_INDENT_INHIBIT.get(editor)?
        && !ELECTRIC_INDENT_FUNCTIONS_WITHOUT_REINDENT.get(editor)?.contains(&editor.get("indent-line-function")?);
    // Code that is half written may well be more than the mode can indent.
    let indent = || editor.attempt("error", || editor.indent_line()).map(drop);
    let has_left_line = end <= editor.this_line()?.start;
    if has_left_line {
        editor.save_excursion(|| {
            editor.goto(end - 1);
            if reindents {
                indent()?;
            }
            let line_end = editor.this_line()?.end;
            editor.delete(editor.blanks_around(line_end)?.start.max(editor.line_start()?)..line_end)
        })?;
    }
    if has_left_line || !ELECTRIC_INDENT_INHIBIT.get(editor)? { indent() } else { Ok(()) }
}

/// Insert ARG newlines without indenting.
#[command(interactive = "*P")]
fn electric_indent_just_newline(editor: &Editor, arg: Value) -> Result<()> {
    editor.with_binding("electric-indent-mode", false, || editor.run("newline", (arg, true)))
}

/// Insert a newline, and indent the new line only if `electric-indent-mode' is off: the opposite of RET.
#[command(interactive = "*", keys = ["C-j"])]
fn electric_newline_and_maybe_indent(editor: &Editor) -> Result<()> {
    if editor.get("electric-indent-mode")? {
        electric_indent_just_newline(editor, Value::NIL)
    } else {
        editor.run("newline-and-indent", ())
    }
}
