//! Make typed characters replace the text under the cursor.

use tenon_plugin_api::prelude::*;

#[derive(Clone, Copy, PartialEq, Symbolic)]
enum Style {
    #[symbol = "overwrite-mode-textual"]
    Textual,
    #[symbol = "overwrite-mode-binary"]
    Binary,
}

/// Non-nil if typing replaces text: `overwrite-mode-binary' for any character, and any other value to keep lines
/// and columns as they are.
#[variable(local)]
static OVERWRITE_MODE: Variable<Value> = Variable::new("nil");

/// What the mode line shows for `overwrite-mode'.
#[variable]
static OVERWRITE_MODE_TEXTUAL: Variable<String> = Variable::new(" Ovwrt");

/// What the mode line shows for `binary-overwrite-mode'.
#[variable]
static OVERWRITE_MODE_BINARY: Variable<String> = Variable::new(" Bin Ovwrt");

fn style(editor: &Editor) -> Result<Option<Style>> {
    let state = OVERWRITE_MODE.get(editor)?;
    Ok(state.is_true().then(|| state.to(editor).unwrap_or(Style::Textual)))
}

fn switch(mode: &Mode, style: Style) -> Result<()> {
    OVERWRITE_MODE.set(mode, mode.is_on().then_some(style).into_lisp(mode))
}

/// Make typed characters replace those after point, except at the end of a line.
#[minor_mode(
    variable = "overwrite-mode", lighter_variable = "overwrite-mode", toggle_keys = ["<insert>", "<insertchar>"],
)]
fn overwrite_mode(mode: &Mode) -> Result<()> {
    switch(mode, Style::Textual)
}

/// Make typed characters replace those after point, even newlines and tabs.
#[minor_mode(variable = "overwrite-mode")]
fn binary_overwrite_mode(mode: &Mode) -> Result<()> {
    switch(mode, Style::Binary)
}

/// Put CHARACTER in the place of the text after point, COUNT times, and return t.
#[function(name = "overwrite--type", self_insert = "replace", when = "overwrite-mode")]
fn type_over(editor: &Editor, character: Value, count: usize) -> Result<bool> {
    let start = editor.point();
    let covered = match style(editor)? {
        Some(Style::Binary) => Covered { end: editor.end().min(start + count), padding: 0 },
        _ if character.as_integer() == Some('\n' as i64) => return Ok(false),
        _ => cover(editor, count.saturating_mul(editor.call("char-width", (&character,))?))?,
    };
    editor.goto(start);
    editor.delete(start..covered.end)?;
    editor.run("insert-char", (character, count, true))?;
    editor.save_excursion(|| editor.insert_inheriting(" ".repeat(covered.padding)))?;
    if covered.end > start {
        // Undo brings overwritten characters back one at a time.
        editor.run("undo-boundary", ())?;
    }
    Ok(true)
}

/// The text that typing replaces, and the spaces that keep what follows in its column.
#[derive(PartialEq, Debug)]
struct Covered {
    end: Position,
    padding: usize,
}

fn cover(editor: &Editor, width: usize) -> Result<Covered> {
    let goal = editor.column()?.saturating_add(width);
    let excess = editor.move_to_column(goal)?.saturating_sub(goal);
    Ok(trim(editor.point(), editor.char_before(editor.point())?, excess))
}

/// Settles what to do with the `last` character before `end`, which sticks out by `excess` columns.
fn trim(end: Position, last: Option<char>, excess: usize) -> Covered {
    match last {
        // A tab just gets narrower.
        Some('\t') if excess > 0 => Covered { end: end - 1, padding: 0 },
        _ => Covered { end, padding: excess },
    }
}

#[cfg(test)]
mod tests {
    use super::{Covered, Position, trim};

    #[test]
    fn a_tab_stays_until_it_is_filled_and_half_a_wide_character_becomes_a_space() {
        assert_eq!(trim(Position(5), Some('\t'), 3), Covered { end: Position(4), padding: 0 });
        assert_eq!(trim(Position(5), Some('\t'), 0), Covered { end: Position(5), padding: 0 });
        assert_eq!(trim(Position(5), Some('漢'), 1), Covered { end: Position(5), padding: 1 });
    }
}
