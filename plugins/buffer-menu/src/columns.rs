//! The columns of a table, and the lines that cells make in them.

use tenon_plugin_api::prelude::*;

/// The table's columns, as a vector of (NAME WIDTH SORT . PROPERTIES).
/// SORT is nil, t to sort by the text, or a function that compares two entries.
/// The properties are `:right-align', and `:pad-right' for the blanks after the column.
#[variable(local)]
pub static TABULATED_LIST_FORMAT: Variable<Value> = Variable::new("nil");

/// How many blanks start each line of the table, for `tabulated-list-put-tag'.
#[variable(local, permanent)]
pub static TABULATED_LIST_PADDING: Variable<usize> = Variable::new(0);

/// The most columns of the screen that one of a table takes.
const WIDEST: usize = 10_000;

pub struct Column {
    pub name: Text,
    pub width: usize,
    pub sort: Value,
    is_right_aligned: bool,
    gap: usize,
}

pub fn elements(editor: &Editor, sequence: impl IntoLisp) -> Result<Vec<Value>> {
    editor.call("append", (sequence, ()))
}

pub fn columns(editor: &Editor) -> Result<Vec<Column>> {
    let parse = |spec: Value| {
        let settings = spec.cdr().cdr().cdr();
        Ok(Column {
            name: spec.car().to(editor)?,
            width: spec.nth(1).to::<usize>(editor)?.min(WIDEST),
            sort: spec.nth(2),
            is_right_aligned: settings.plist_get(":right-align").is_true(),
            gap: settings.plist_get(":pad-right").to::<usize>(editor).unwrap_or(1).min(WIDEST),
        })
    };
    elements(editor, TABULATED_LIST_FORMAT.get(editor)?)?.into_iter().map(parse).collect()
}

/// The text of a cell, which is a string or (LABEL . BUTTON-PROPERTIES).
pub fn label(editor: &Editor, cell: &Value) -> Result<Text> {
    if cell.car().is_symbol("image") {
        Ok(Text::new(editor, " "))
    } else if cell.is_cons() {
        cell.car().to(editor)
    } else {
        cell.to(editor)
    }
}

/// The blanks before and after text of `width` in a column with `room`.
fn blanks(width: usize, room: usize, is_right_aligned: bool) -> (usize, usize) {
    let spare = room.saturating_sub(width);
    if is_right_aligned { (spare, 0) } else { (0, spare) }
}

/// Inserts `cells` in the columns, without a newline. A cell that is too wide keeps its text, and shows what fits.
pub fn insert_cells(editor: &Editor, cells: &[Value]) -> Result<()> {
    editor.insert(" ".repeat(TABULATED_LIST_PADDING.get(editor)?.min(WIDEST)))?;
    let all = columns(editor)?;
    for (index, (column, cell)) in all.iter().zip(cells).enumerate() {
        let (mut text, is_last, start) = (label(editor, cell)?, index + 1 == all.len(), editor.point());
        let width = text.width(editor)?;
        if width > column.width && !is_last {
            let shown = editor.call("truncate-string-to-width", (&text, column.width, (), ' ', "…"))?;
            text = editor.propertize(text, &[("display", shown)])?;
        }
        let (before, after) = blanks(width, column.width, column.is_right_aligned);
        editor.insert(" ".repeat(before))?;
        if cell.car().is_string() {
            let arguments: Vec<Value> = [text.into_lisp(editor)].into_iter().chain(cell.cdr().iter()).collect();
            editor.apply(&editor.symbol("insert-text-button"), &arguments)?;
        } else {
            editor.insert(text)?;
        }
        editor.insert(" ".repeat(if is_last { 0 } else { after + column.gap }))?;
        editor.put_text_property(start..editor.point(), "tabulated-list-column-name", &column.name)?;
    }
    Ok(())
}

/// The line of the columns' names, with an arrow on the one that `sort_key` names.
pub fn header(editor: &Editor, sort_key: &Value) -> Result<Text> {
    let mut line = Text::new(editor, &" ".repeat(TABULATED_LIST_PADDING.get(editor)?.min(WIDEST)));
    let all = columns(editor)?;
    for (index, column) in all.iter().enumerate() {
        let (is_key, is_last) = (editor.equal(&column.name, &sort_key.car())?, index + 1 == all.len());
        let arrow = if !is_key || column.width < 3 && !is_last {
            ""
        } else if sort_key.cdr().is_true() {
            " ^"
        } else {
            " v"
        };
        let mut name = editor.concat((&column.name, arrow))?;
        if !is_last {
            name = editor.call("truncate-string-to-width", (name, column.width, (), (), "…"))?;
        }
        let (before, after) = blanks(name.width(editor)?, column.width, column.is_right_aligned);
        let name = editor.propertize(
            name,
            &[
                ("tabulated-list-column-name", (&column.name).into_lisp(editor)),
                ("face", is_key.then_some(sym("bold")).into_lisp(editor)),
            ],
        )?;
        line = editor.concat((
            line,
            " ".repeat(before),
            name,
            " ".repeat(if is_last { 0 } else { after + column.gap }),
        ))?;
    }
    Ok(line)
}

#[cfg(test)]
mod tests {
    #[test]
    fn blanks_go_on_the_side_away_from_the_alignment() {
        assert_eq!(
            [super::blanks(3, 5, true), super::blanks(3, 5, false), super::blanks(9, 5, true)],
            [(2, 0), (0, 2), (0, 0)]
        );
    }
}
