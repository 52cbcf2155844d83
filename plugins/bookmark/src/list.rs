//! The buffer that lists the bookmarks.

use tenon_plugin_api::prelude::*;

use crate::commands::{bookmark_delete, bookmark_jump, bookmark_jump_other_window, bookmark_rename};
use crate::record::bookmark_location;

/// Non-nil means that bookmarks are listed by name, rather than latest first.
#[option(group = "bookmark")]
static BOOKMARK_SORT_FLAG: Variable<bool> = Variable::new(true);

const BUFFER: &str = "*Bookmark List*";
const NAME_COLUMNS: usize = 30;

/// The major mode of the list of bookmarks.
#[major_mode(title = "Bookmark Menu", parent = "special-mode", special, keys = [
    ("RET", bookmark_bmenu_this_window), ("f", bookmark_bmenu_this_window), ("j", bookmark_bmenu_this_window),
    ("o", bookmark_bmenu_other_window), ("r", bookmark_bmenu_rename), ("d", bookmark_bmenu_delete),
    ("k", bookmark_bmenu_delete), ("u", bookmark_bmenu_unmark), ("x", bookmark_bmenu_execute_deletions),
    ("s", "bookmark-save"), ("l", "bookmark-load"), ("g", bookmark_bmenu_list), ("n", "next-line"),
    ("SPC", "next-line"), ("p", "previous-line"),
])]
fn bookmark_bmenu_mode(editor: &Editor) -> Result<()> {
    editor.set_local("truncate-lines", true)
}

/// Brings the list up to date, if there is one.
pub fn refresh(editor: &Editor) -> Result<()> {
    let Some(buffer) = editor.find_buffer(BUFFER)? else { return Ok(()) };
    let mut records: Vec<(String, Value)> =
        crate::file::all(editor)?.iter().map(|record| Ok((record.car().to(editor)?, record))).collect::<Result<_>>()?;
    if BOOKMARK_SORT_FLAG.get(editor)? {
        records.sort_by_key(|(name, _)| name.to_lowercase());
    }
    editor.with_buffer(&buffer, || {
        let line = editor.line_number(editor.point())?;
        editor.ignoring_read_only(|| {
            editor.run("erase-buffer", ())?;
            records.into_iter().try_for_each(|(name, record)| {
                let row =
                    format!("  {name:NAME_COLUMNS$} {}", bookmark_location(editor, record.clone())?).replace('\n', " ");
                editor.insert(editor.propertize(row + "\n", &[("bookmark-record", record)])?)
            })
        })?;
        editor.goto(editor.start());
        editor.forward_line(line as i64 - 1)?;
        editor.run("set-buffer-modified-p", (false,))
    })
}

/// Show the list of bookmarks.
#[command(keys = ["C-x r l"], aliases = ["list-bookmarks", "edit-bookmarks"])]
fn bookmark_bmenu_list(editor: &Editor) -> Result<()> {
    editor.run("switch-to-buffer", (editor.buffer_named(BUFFER)?,))?;
    editor.run("bookmark-bmenu-mode", ())?;
    refresh(editor)
}

fn record_at(editor: &Editor, position: Position) -> Result<Value> {
    let record: Option<Value> = editor.text_property(position, "bookmark-record")?;
    record.ok_or_else(|| Error::user("No bookmark on this line"))
}

/// Return the name of the bookmark on this line.
#[function]
fn bookmark_bmenu_bookmark(editor: &Editor) -> Result<Value> {
    Ok(record_at(editor, editor.point())?.car())
}

/// Go to the bookmark on this line.
#[command]
fn bookmark_bmenu_this_window(editor: &Editor) -> Result<()> {
    bookmark_jump(editor, record_at(editor, editor.point())?, None)
}

/// Go to the bookmark on this line in another window.
#[command]
fn bookmark_bmenu_other_window(editor: &Editor) -> Result<()> {
    bookmark_jump_other_window(editor, record_at(editor, editor.point())?)
}

/// Rename the bookmark on this line.
#[command]
fn bookmark_bmenu_rename(editor: &Editor) -> Result<()> {
    bookmark_rename(editor, record_at(editor, editor.point())?, None)
}

fn flag(editor: &Editor, mark: &str) -> Result<()> {
    let start = editor.this_line()?.start;
    let mark = editor.propertize(mark, &[("bookmark-record", record_at(editor, start)?)])?;
    editor.ignoring_read_only(|| editor.replace(start..start + 1, mark))?;
    editor.forward_line(1).map(drop)
}

/// Flag the bookmark on this line for deletion, and move down.
#[command]
fn bookmark_bmenu_delete(editor: &Editor) -> Result<()> {
    flag(editor, "D")
}

/// Take the flag off the bookmark on this line, and move down.
#[command]
fn bookmark_bmenu_unmark(editor: &Editor) -> Result<()> {
    flag(editor, " ")
}

/// Delete the flagged bookmarks.
#[command]
fn bookmark_bmenu_execute_deletions(editor: &Editor) -> Result<()> {
    let flags = editor.find_all("^D", editor.accessible())?;
    let doomed: Vec<Value> = flags.into_iter().map(|flag| record_at(editor, flag.start)).collect::<Result<_>>()?;
    doomed.into_iter().try_for_each(|record| bookmark_delete(editor, record, true))
}
