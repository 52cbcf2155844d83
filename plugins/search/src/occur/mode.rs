//! Visiting and editing lines from the list of them.

use tenon_plugin_api::prelude::*;

use crate::Direction;

/// Hook run at a match that has been visited from the list.
#[hook(group = "matching")]
static OCCUR_MODE_FIND_OCCURRENCE_HOOK: Hook = Hook::new();

/// The major mode of the list that `occur' makes.
///
/// \{occur-mode-map}
#[major_mode(title = "Occur", parent = "special-mode", keys = [
    ("RET", occur_mode_goto_occurrence), ("C-c C-c", occur_mode_goto_occurrence),
    ("<mouse-2>", occur_mode_goto_occurrence),
    ("o", occur_mode_goto_occurrence_other_window), ("C-o", occur_mode_display_occurrence), ("e", "occur-edit-mode"),
    ("M-n", occur_next), ("M-p", occur_prev), ("n", "next-error-no-select"), ("p", "previous-error-no-select"),
    ("C-c C-f", "next-error-follow-minor-mode"), ("c", "clone-buffer"),
])]
fn occur_mode(editor: &Editor) -> Result<()> {
    editor.set_local("revert-buffer-function", sym("occur-revert-function"))?;
    editor.set_local("next-error-function", sym("occur-next-error"))
}

/// The major mode in which changes to the lines that `occur' listed are made in their buffers too.
/// \<occur-edit-mode-map>\[occur-cease-edit] returns to `occur-mode'.
#[major_mode(title = "Occur-Edit", parent = "text-mode", keys = [
    ("C-c C-c", occur_cease_edit), ("C-o", occur_mode_display_occurrence), ("C-c C-f", "next-error-follow-minor-mode"),
])]
fn occur_edit_mode(editor: &Editor) -> Result<()> {
    editor.set("buffer-read-only", false)?;
    editor.set_local("next-error-function", sym("occur-next-error"))?;
    editor.run("add-hook", (sym("after-change-functions"), sym("occur-after-change-function"), (), true))?;
    editor.message("Editing: Type C-c C-c to return to Occur mode")
}

/// Stop editing the list.
#[command]
fn occur_cease_edit(editor: &Editor) -> Result<()> {
    if editor.is_mode_derived_from("occur-edit-mode")? {
        editor.run("occur-mode", ())?;
        editor.message("Switching to Occur mode.")?;
    }
    Ok(())
}

/// The start of the first match on the row that holds `position`.
fn target(editor: &Editor, position: Position) -> Result<Option<Marker>> {
    editor.text_property::<Value>(editor.line_at(position)?.start, "occur-target")?.car().car().to(editor)
}

/// Make the change from BEG to END, of text that had LENGTH, in the line that this row stands for.
#[function]
fn occur_after_change_function(editor: &Editor, beg: Position, end: Position, _length: usize) -> Result<()> {
    let (row, Some(target)) = (editor.line_at(beg)?, target(editor, beg)?) else { return Ok(()) };
    let Some(buffer) = target.buffer(editor)? else { return Err(Error::user("Buffer for this occurrence was killed")) };
    if end > row.end {
        return editor.message("A line break is not copied to the buffer");
    }
    let new = editor
        .text(editor.property_change(row.start, "occur-prefix", row.end)?..row.end)?
        .without_properties(editor)?;
    editor.with_buffer(&buffer, || {
        let line = editor.line_at(target.position(editor)?)?;
        let (kept_start, kept_end) = common_ends(&editor.string(line.clone())?, &new.to_string());
        let middle = new.slice(editor, kept_start..new.len(editor)? - kept_end)?;
        editor.replace(line.start + kept_start..line.end - kept_end, middle)
    })
}

/// How many characters two texts share at their starts, and how many more at their ends.
fn common_ends(old: &str, new: &str) -> (usize, usize) {
    let start = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count();
    let room = old.chars().count().min(new.chars().count()) - start;
    (start, old.chars().rev().zip(new.chars().rev()).take(room).take_while(|(a, b)| a == b).count())
}

/// Return a marker at the match that the row at point stands for.
#[function]
fn occur_mode_find_occurrence(editor: &Editor) -> Result<Marker> {
    let marker = target(editor, editor.point())?.ok_or_else(|| Error::new("No occurrence on this line"))?;
    marker.buffer(editor)?.map(|_| marker).ok_or_else(|| Error::new("Buffer for this occurrence was killed"))
}

fn visit(editor: &Editor, show: &'static str) -> Result<()> {
    let marker = occur_mode_find_occurrence(editor)?;
    editor.set("next-error-last-buffer", editor.current_buffer()?)?;
    editor.run(show, (marker.buffer(editor)?,))?;
    editor.goto(marker.position(editor)?);
    OCCUR_MODE_FIND_OCCURRENCE_HOOK.run(editor)
}

fn last_event(editor: &Editor) -> Result<(Value,)> {
    Ok((editor.get("last-command-event")?,))
}

/// Go to the match that the row at point, or at the mouse EVENT, stands for.
#[command(arguments = last_event, aliases = ["occur-mode-mouse-goto"])]
fn occur_mode_goto_occurrence(editor: &Editor, event: Option<Value>) -> Result<()> {
    if let Some(click) = event.filter(Value::is_cons) {
        editor.run("mouse-set-point", (click,))?;
    }
    visit(editor, "pop-to-buffer")
}

/// Go to the match that the row at point stands for, in another window.
#[command]
fn occur_mode_goto_occurrence_other_window(editor: &Editor) -> Result<()> {
    visit(editor, "switch-to-buffer-other-window")
}

/// Show the match that the row at point stands for in another window.
#[command]
fn occur_mode_display_occurrence(editor: &Editor) -> Result<()> {
    editor.with_window(&editor.selected_window()?, || visit(editor, "switch-to-buffer-other-window"))
}

/// Moves over `count` rows that have matches, to the first match of the last.
fn move_by(editor: &Editor, count: i64) -> Result<()> {
    let direction = Direction::forward_if(count > 0);
    for _ in 0..count.unsigned_abs() {
        let mut row = editor.line_at(editor.point())?;
        loop {
            if direction.pick(row.end, row.start) == direction.edge(editor) {
                return Err(Error::user(direction.pick("No more matches", "No earlier matches")));
            }
            row = editor.line_at(direction.pick(row.end + 1, row.start - 1))?;
            if target(editor, row.start)?.is_some() {
                break;
            }
        }
        editor.goto(editor.property_change(row.start, "occur-match", row.end)?);
    }
    Ok(())
}

/// Move to the Nth next match in the list.
#[command(interactive = "p")]
fn occur_next(editor: &Editor, n: Option<i64>) -> Result<()> {
    move_by(editor, n.unwrap_or(1))
}

/// Move to the Nth previous match in the list.
#[command(interactive = "p")]
fn occur_prev(editor: &Editor, n: Option<i64>) -> Result<()> {
    move_by(editor, -n.unwrap_or(1))
}

/// Go to the ARGPth next match, or with RESET count from the first. This is the list's `next-error-function'.
#[command(interactive = "p")]
fn occur_next_error(editor: &Editor, argp: Option<i64>, reset: Flag) -> Result<()> {
    if reset {
        editor.goto(editor.start());
    }
    move_by(editor, argp.unwrap_or(1))?;
    if let Some(window) = editor.window_showing(&editor.current_buffer()?)? {
        window.set_point(editor, editor.point())?;
    }
    visit(editor, "pop-to-buffer")
}

#[cfg(test)]
mod tests {
    use super::common_ends;

    #[test]
    fn the_shared_ends_do_not_overlap() {
        assert_eq!(common_ends("red plum", "red ripe plum"), (4, 4));
        assert_eq!(common_ends("aa", "aaa"), (2, 0));
    }
}
