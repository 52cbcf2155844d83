//! Indenting and shifting many lines.

use tenon_plugin_api::prelude::*;

use crate::line::{indent_according_to_mode, indent_line_to};
use crate::stops::indent_next_tab_stop;

/// The function that `indent-region' calls with the start and the end, or nil to indent each line in turn.
#[variable]
static INDENT_REGION_FUNCTION: Variable<Option<Function>> = Variable::new(Some("indent-region-line-by-line"));

/// The keys that go on shifting the region after `indent-rigidly'.
#[keymap(keys = [
    ("TAB", indent_rigidly_right), ("<left>", indent_rigidly_left), ("<right>", indent_rigidly_right),
    ("S-<left>", indent_rigidly_left_to_tab_stop), ("S-<right>", indent_rigidly_right_to_tab_stop),
])]
static INDENT_RIGIDLY_MAP: Keymap = Keymap::new();

/// Indent each line from START to END that is not empty: to COLUMN, with `fill-prefix', or as the mode wants.
#[command(interactive = "r\nP", keys = ["C-M-\\"])]
fn indent_region(editor: &Editor, start: Position, end: Position, column: Prefix) -> Result<()> {
    let lines = editor.line_at(start)?.start..end;
    if column.is_given() {
        editor.save_excursion(|| {
            editor.for_each_line(lines, || {
                editor.delete(editor.blanks_around(editor.point())?)?;
                if editor.is_at_line_end()? { Ok(()) } else { editor.run("indent-to", (column.count(),)) }
            })
        })?;
    } else if let Some(prefix) = editor.get::<Option<Text>>("fill-prefix")? {
        let regexp = editor.regexp_quote(&prefix)?;
        let add =
            || if editor.is_at_line_end()? || editor.looking_at(&regexp)? { Ok(()) } else { editor.insert(&prefix) };
        editor.save_excursion(|| editor.for_each_line(lines, add))?;
    } else {
        editor.without_restriction(|| match INDENT_REGION_FUNCTION.get(editor)? {
            Some(function) => function.call(editor, (start, end)),
            None => indent_region_line_by_line(editor, start, end),
        })?;
    }
    editor.set("deactivate-mark", true)
}

/// Indent each line from START to END that is not empty with `indent-according-to-mode'.
#[function]
fn indent_region_line_by_line(editor: &Editor, start: Position, end: Position) -> Result<()> {
    editor.save_excursion(|| {
        editor.for_each_line(editor.line_at(start)?.start..end, || match editor.is_at_line_end()? {
            true => Ok(()),
            false => indent_according_to_mode(editor, true).map(drop),
        })
    })
}

/// Shift the lines that start from START to END right by ARG columns, or left if it is negative.
/// If INTERACTIVE and there is no ARG, the arrow keys then shift them step by step.
#[command(interactive = "r\nP\np", keys = ["C-x TAB"])]
fn indent_rigidly(editor: &Editor, start: Position, end: Position, arg: Value, interactive: Flag) -> Result<()> {
    if arg.is_nil() && interactive {
        let finish = editor.closure(|editor, _| editor.run("deactivate-mark", ()));
        editor.run("set-transient-map", (INDENT_RIGIDLY_MAP.get(editor)?, true, finish))?;
        return editor.message("Indent region with TAB, <left>, <right>, S-<left>, S-<right>");
    }
    shift(editor, start, end, arg.to::<Prefix>(editor)?.count())
}

fn shift(editor: &Editor, start: Position, end: Position, columns: i64) -> Result<()> {
    editor.save_excursion(|| {
        editor.for_each_line(start..end, || {
            let goal =
                if editor.is_rest_of_line_blank()? { 0 } else { columns.saturating_add(editor.indentation()? as i64) };
            // The new blanks go in first, so that markers at the text stay with it.
            let line = editor.point();
            let old = editor.blanks_around(line)?.end - line;
            editor.indent_to(goal.max(0) as usize)?;
            editor.delete(editor.point()..editor.point() + old)
        })
    })?;
    editor.set("deactivate-mark", false)
}

/// Shifts by a step of `indent-rigidly`, which is undone together with the steps before it.
fn step(editor: &Editor, start: Position, end: Position, columns: i64) -> Result<()> {
    let previous: Value = editor.get("last-command")?;
    let undo_list: Value = editor.get("buffer-undo-list")?;
    let follows_step = previous.to::<Symbol>(editor).is_ok_and(|name| name.name().starts_with("indent-rigidly-"));
    if follows_step && undo_list.is_cons() && undo_list.car().is_nil() {
        editor.set("buffer-undo-list", undo_list.cdr())?;
    }
    shift(editor, start, end, columns)
}

/// Shift the lines from BEG to END left by one column.
#[command(interactive = "r")]
fn indent_rigidly_left(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    step(editor, beg, end, -1)
}

/// Shift the lines from BEG to END right by one column.
#[command(interactive = "r")]
fn indent_rigidly_right(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    step(editor, beg, end, 1)
}

fn least_indentation(editor: &Editor, start: Position, end: Position) -> Result<usize> {
    let mut least = None::<usize>;
    editor.save_excursion(|| {
        editor.for_each_line(start..end, || {
            if !editor.is_rest_of_line_blank()? {
                least = Some(editor.indentation()?.min(least.unwrap_or(usize::MAX)));
            }
            Ok(())
        })
    })?;
    Ok(least.unwrap_or(0))
}

/// Shift the lines from BEG to END left, so that the leftmost is at a tab stop.
#[command(interactive = "r")]
fn indent_rigidly_left_to_tab_stop(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    let least = least_indentation(editor, beg, end)?;
    step(editor, beg, end, indent_next_tab_stop(editor, least, true)? as i64 - least as i64)
}

/// Shift the lines from BEG to END right, so that the leftmost is at a tab stop.
#[command(interactive = "r")]
fn indent_rigidly_right_to_tab_stop(editor: &Editor, beg: Position, end: Position) -> Result<()> {
    let least = least_indentation(editor, beg, end)?;
    step(editor, beg, end, indent_next_tab_stop(editor, least, false)? as i64 - least as i64)
}

/// Shift the lines that start from START to END by ARG columns, except those inside strings.
/// Lines that match NOCHANGE-REGEXP stay too.
#[command(interactive = "r\np")]
fn indent_code_rigidly(
    editor: &Editor,
    start: Position,
    end: Position,
    arg: i64,
    nochange_regexp: Option<Regexp>,
) -> Result<()> {
    editor.save_excursion(|| {
        editor.for_each_line(start..end, || {
            let is_spared = nochange_regexp.as_ref().map_or(Ok(false), |regexp| editor.looking_at(regexp))?;
            if is_spared || editor.syntax_state(editor.point())?.is_in_string {
                return Ok(());
            }
            indent_line_to(
                editor,
                if editor.is_rest_of_line_blank()? { 0 } else { arg.saturating_add(editor.indentation()? as i64) },
            )
        })
    })
}
