//! Fill, justify and centre paragraphs.

mod breaking;
mod code;
mod justify;
mod paragraph;
mod prefix;
mod region;
mod spacing;

use tenon_plugin_api::prelude::*;

/// Breaking text into lines of even length.
#[group(parent = "editing")]
static FILL: Group = Group::new();

fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t')
}

/// Set `fill-column' to ARG. As a command, C-u alone gives the column of point.
#[command(arguments = read_column, keys = ["C-x f"])]
fn set_fill_column(editor: &Editor, arg: Value) -> Result<()> {
    let column = if arg.is_cons() { editor.column()? as i64 } else { arg.to(editor)? };
    let old = editor.print(editor.get::<Value>("fill-column")?)?;
    editor.set("fill-column", column)?;
    editor.message(format!("Fill column set to {column} (was {old})"))
}

fn read_column(editor: &Editor) -> Result<(Prefix,)> {
    Ok((match editor.prefix()? {
        Prefix::Absent => editor.call("read-number", ("Set fill-column to: ", editor.column()?))?,
        given => given,
    },))
}

/// Return the column to fill this line to: `fill-column' less any `right-margin' property, or nil for no limit.
#[function]
fn current_fill_column(editor: &Editor) -> Result<Option<usize>> {
    let margin: Option<usize> = editor.text_property(editor.point(), "right-margin")?;
    Ok(editor.get::<Option<usize>>("fill-column")?.map(|column| column.saturating_sub(margin.unwrap_or(0))))
}

fn left_margin(editor: &Editor) -> Result<usize> {
    let has_one = editor.get::<i64>("left-margin")? != 0
        || editor.text_property(editor.point().min(editor.end() - 1).max(editor.start()), "left-margin")?;
    if has_one { editor.call("current-left-margin", ()) } else { Ok(0) }
}

/// Moves to the start of the line, and then over the blanks of its margin.
fn move_to_margin(editor: &Editor) -> Result<()> {
    editor.forward_line(0)?;
    match left_margin(editor)? {
        0 => Ok(()),
        margin => editor.move_to_column(margin.min(editor.indentation()?)).map(drop),
    }
}

/// The run of blanks that `position` is in or next to.
fn blanks_around(editor: &Editor, position: Position) -> Result<std::ops::Range<Position>> {
    Ok(editor.skip(position, editor.start(), is_blank)?..editor.skip(position, editor.end(), is_blank)?)
}
