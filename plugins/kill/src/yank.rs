//! The commands that yank.

use tenon_plugin_api::prelude::*;

/// The text properties that yanked text loses.
#[option(group = "killing")]
static YANK_EXCLUDED_PROPERTIES: Variable<Vec<Symbol>> = Variable::new(&[
    "category",
    "field",
    "follow-link",
    "fontified",
    "font-lock-face",
    "help-echo",
    "intangible",
    "invisible",
    "keymap",
    "local-map",
    "mouse-face",
    "read-only",
    "yank-handler",
]);

/// Insert STRING without the properties in `yank-excluded-properties'.
#[function]
fn insert_for_yank(editor: &Editor, string: Text) -> Result<()> {
    let copy: Text = editor.call("copy-sequence", (string,))?;
    editor.run(
        "remove-list-of-text-properties",
        (0, editor.call::<usize>("length", (&copy,))?, YANK_EXCLUDED_PROPERTIES.get(editor)?, &copy),
    )?;
    editor.insert(copy)
}

/// Inserts `kill` with the mark at one end: the start, unless point is to be `left_before` it.
fn insert_marked(editor: &Editor, kill: Text, is_left_before: bool) -> Result<()> {
    let start = editor.point();
    editor.run("insert-for-yank", (kill,))?;
    let (point, mark) = if is_left_before { (start, editor.point()) } else { (editor.point(), start) };
    editor.run("set-marker", (editor.call::<Marker>("mark-marker", ())?, mark))?;
    editor.goto(point);
    editor.set_this_command("yank")
}

/// Insert the latest kill, or with a number ARG the one that many back, and put the mark at its start.
/// With C-u, leave point at its start and the mark at its end.
#[command(interactive = "*P", keys = ["C-y", "S-<insert>"])]
fn yank(editor: &Editor, arg: Prefix) -> Result<()> {
    let age = match arg {
        Prefix::Absent | Prefix::Universal(_) => 0,
        Prefix::Minus | Prefix::Number(_) => arg.count() - 1,
    };
    let kill = editor.call("current-kill", (age,))?;
    editor.run("push-mark", ())?;
    insert_marked(editor, kill, matches!(arg, Prefix::Universal(_)))
}

/// Replace the text just yanked by the kill ARG places older.
#[command(interactive = "*p", keys = ["M-y"])]
fn yank_pop(editor: &Editor, arg: Option<i64>) -> Result<()> {
    let Some(mark) = editor.mark()?.filter(|_| editor.last_command_was("yank").unwrap_or(false)) else {
        return Err(Error::user("Previous command was not a yank"));
    };
    let (kill, was_left_before) = (editor.call("current-kill", (arg.unwrap_or(1),))?, editor.point() < mark);
    editor.delete(mark.span_to(editor.point()))?;
    insert_marked(editor, kill, was_left_before)
}
