//! Insert newlines, tabs and quoted characters, and delete characters.

use tenon_plugin_api::prelude::*;

/// Non-nil makes DEL and <deletechar> delete the region when it is active.
#[option(group = "killing")]
static DELETE_ACTIVE_REGION: Variable<bool> = Variable::new(true);

/// The function that TAB calls to indent the current line, or nil to go to the next tab stop.
#[variable]
static INDENT_LINE_FUNCTION: Variable<Value> = Variable::new("nil");

/// Insert a newline, or ARG of them. INTERACTIVE also runs `post-self-insert-hook'.
#[command(interactive = "*P\np", keys = ["RET", "C-j"])]
fn newline(editor: &Editor, arg: Prefix, interactive: Flag) -> Result<()> {
    let hook: Value = if interactive { editor.get("post-self-insert-hook")? } else { Value::NIL };
    let insert =
        || editor.with_binding("last-command-event", '\n', || editor.run("self-insert-command", (arg.count(), '\n')));
    editor.with_binding("post-self-insert-hook", hook, insert)
}

/// Insert N newlines after point.
#[command(interactive = "*p", keys = ["C-o"])]
fn open_line(editor: &Editor, n: i64) -> Result<()> {
    editor.save_excursion(|| editor.run("insert-char", ('\n', n, true)))
}

/// Insert spaces or a tab up to the next multiple of `tab-width'.
#[command(interactive = "*", keys = ["M-i"])]
fn tab_to_tab_stop(editor: &Editor) -> Result<()> {
    let width = editor.call::<usize>("char-width", ('\t',))?;
    editor.run("indent-to", ((editor.column()? / width + 1) * width,))
}

/// Indent the line with `indent-line-function', or go to the next tab stop if there is none.
#[command(interactive = "*P", keys = ["TAB"])]
fn indent_for_tab_command(editor: &Editor, _arg: Prefix) -> Result<()> {
    let indent = INDENT_LINE_FUNCTION.get(editor)?;
    if indent.is_nil() { tab_to_tab_stop(editor) } else { editor.funcall(&indent, ()) }
}

/// Insert the next character that is typed, whatever it is, ARG times.
#[command(interactive = "*p", keys = ["C-q"])]
fn quoted_insert(editor: &Editor, arg: i64) -> Result<()> {
    let character: Value = editor.with_binding("inhibit-quit", true, || editor.call("read-char", ("C-q-",)))?;
    editor.run("insert-char", (character, arg, true))
}

/// Delete the N characters after point, or the region if it is active. KILLFLAG saves them in the kill ring.
#[command(interactive = "p\nP", keys = ["<deletechar>"])]
fn delete_forward_char(editor: &Editor, n: i64, killflag: Flag) -> Result<()> {
    if n.abs() == 1 && DELETE_ACTIVE_REGION.get(editor)? && editor.has_active_region()? {
        return editor.delete(editor.region()?);
    }
    editor.run("delete-char", (n, killflag))
}

/// Delete the N characters before point, or the region if it is active. KILLFLAG saves them in the kill ring.
#[command(interactive = "p\nP", aliases = ["backward-delete-char"], keys = ["DEL"])]
fn delete_backward_char(editor: &Editor, n: i64, killflag: Flag) -> Result<()> {
    delete_forward_char(editor, -n, killflag)
}
