//! Deleting characters.

use tenon_plugin_api::prelude::*;

/// What DEL and <deletechar> do to an active region: t to delete it, `kill' to kill it, nil to leave it.
#[option(group = "killing", custom_type = "(choice (const t) (const kill) (const nil))")]
static DELETE_ACTIVE_REGION: Variable<Value> = Variable::new("t");

/// What `backward-delete-char-untabify' does to blanks: `untabify' turns a tab into spaces first, `hungry' deletes
/// all spaces and tabs, `all' deletes newlines too, and nil deletes just one character.
#[option(group = "killing")]
static BACKWARD_DELETE_CHAR_UNTABIFY_METHOD: Variable<Option<Method>> = Variable::new(Some(Method::Untabify));

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Method {
    Untabify,
    Hungry,
    All,
}

aliases!("backward-delete-char" => "delete-backward-char");

/// Removes the region if a deletion of `count` characters should, and says whether it did.
fn delete_region_instead(editor: &Editor, count: i64) -> Result<bool> {
    if count != 1 || !editor.get::<bool>("mark-active")? {
        return Ok(false);
    }
    let policy = DELETE_ACTIVE_REGION.get(editor)?;
    if policy.is_nil() || !editor.should_use_region()? {
        return Ok(false);
    }
    let region = editor.region()?;
    match policy.is_symbol("kill") {
        true => editor.run("kill-region", (region.start, region.end, sym("region")))?,
        false => editor.get::<Function>("region-extract-function")?.call(editor, (sym("delete-only"),))?,
    }
    Ok(true)
}

/// Delete the N characters after point, with any marks that combine with them, or the region if it is active.
/// KILLFLAG saves them in the kill ring.
#[command(interactive = "p\nP", keys = ["<deletechar>"])]
fn delete_forward_char(editor: &Editor, n: i64, killflag: Flag) -> Result<()> {
    if delete_region_instead(editor, n)? {
        return Ok(());
    }
    let mut end = editor.point().offset(n);
    while n > 0
        && let Some(next) = editor.char_after(end)?
        && !next.is_ascii()
        && editor.call::<usize>("char-width", (next,))? == 0
    {
        end = end + 1;
    }
    editor.run("delete-char", (if n > 0 { (end - editor.point()) as i64 } else { n }, killflag))
}

/// Delete the N characters before point, or the region if it is active. KILLFLAG saves them in the kill ring.
/// In Overwrite mode, spaces take their place unless they end the line.
#[command(interactive = "p\nP", keys = ["DEL"])]
fn delete_backward_char(editor: &Editor, n: i64, killflag: Flag) -> Result<()> {
    if delete_region_instead(editor, n)? {
        return Ok(());
    }
    let leaves_spaces = n > 0
        && editor.get_if_bound("overwrite-mode")? == Some(true)
        && !matches!(editor.char_before(editor.point())?, Some('\t' | '\n'))
        && !editor.is_at_line_end()?;
    let column = if leaves_spaces { editor.column()? } else { 0 };
    editor.run("delete-char", (-n, killflag))?;
    if leaves_spaces {
        editor.save_excursion(|| editor.insert(" ".repeat(column.saturating_sub(editor.column()?))))
    } else {
        Ok(())
    }
}

/// Delete ARG characters before point, treating blanks as `backward-delete-char-untabify-method' says.
/// KILLP saves them in the kill ring.
#[command(interactive = "*p\nP")]
fn backward_delete_char_untabify(editor: &Editor, arg: i64, killp: Flag) -> Result<()> {
    let (point, method) = (editor.point(), BACKWARD_DELETE_CHAR_UNTABIFY_METHOD.get(editor)?);
    if method == Some(Method::Untabify) {
        editor.save_excursion(|| {
            for _ in 0..arg.min((point - editor.start()) as i64 * 1000) {
                if editor.char_before(editor.point())? == Some('\t') {
                    let (tab, column) = (editor.point() - 1, editor.column()?);
                    editor.goto(tab);
                    editor.insert(" ".repeat(column.saturating_sub(editor.column()?)))?;
                    editor.delete(editor.point()..editor.point() + 1)?;
                }
                editor.goto(editor.point() - 1);
            }
            Ok(())
        })?;
    }
    let blanks = match method {
        Some(Method::Hungry) => " \t",
        Some(Method::All) => " \t\n\r",
        _ => "",
    };
    let first: Position =
        editor.call("constrain-to-field", (editor.skip(point, editor.start(), |c| blanks.contains(c))?, point))?;
    editor.run("delete-backward-char", (arg.saturating_add((point - first).saturating_sub(1) as i64), killp))
}
