//! Margins, which the `left-margin' variable and the `left-margin' and `right-margin' text properties give.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

use crate::line::indent_line_to;

/// How many columns the commands that change margins move them by.
#[option(group = "indent")]
static STANDARD_INDENT: Variable<i64> = Variable::new(4);

/// Return the left margin at point: the variable `left-margin' plus the text property.
#[function]
fn current_left_margin(editor: &Editor) -> Result<usize> {
    let place = editor.point().min(editor.end() - 1).max(editor.start());
    let extra = editor.text_property::<Option<i64>>(place, "left-margin")?.unwrap_or(0);
    Ok(editor.get::<i64>("left-margin")?.saturating_add(extra).max(0) as usize)
}

/// Move to the left margin, after going N - 1 lines down. FORCE adds or removes blanks to make that column exact.
#[command(interactive = "^p\np")]
fn move_to_left_margin(editor: &Editor, n: Option<i64>, force: Flag) -> Result<()> {
    editor.run("beginning-of-line", (n,))?;
    let start = editor.point();
    editor.move_over(" \t", editor.end())?;
    if editor.call("minibufferp", ())? {
        editor.goto(start);
        return Ok(());
    }
    let (margin, column) = (current_left_margin(editor)?, editor.column()?);
    if column < margin && force {
        return indent_line_to(editor, margin as i64);
    }
    if column > margin { editor.run("move-to-column", (margin, force)) } else { Ok(()) }
}

/// Indent the line to `current-left-margin'.
#[function]
fn indent_to_left_margin(editor: &Editor) -> Result<()> {
    let was_in_indentation = editor.is_in_indentation()?;
    let indent = || indent_line_to(editor, current_left_margin(editor)? as i64);
    if was_in_indentation { indent() } else { editor.save_excursion(indent) }
}

/// Delete the indentation, as far as the left margin, of the lines from FROM to TO; by default of all.
#[function]
fn delete_to_left_margin(editor: &Editor, from: Option<Position>, to: Option<Position>) -> Result<()> {
    editor.save_excursion(|| {
        editor.for_each_line(from.unwrap_or(editor.start())..to.unwrap_or(editor.end()), || {
            let start = editor.point();
            move_to_left_margin(editor, None, true)?;
            editor.delete(start..editor.point())
        })
    })
}

/// Move to the start of the line's text, past any fill prefix and the blanks of justification.
/// With N, go N - 1 lines down first.
#[command(interactive = "^p")]
fn beginning_of_line_text(editor: &Editor, n: Option<i64>) -> Result<()> {
    editor.run("beginning-of-line", (n,))?;
    editor.move_over(" \t", editor.end())?;
    let regexp: Option<Regexp> = match editor.get::<Option<Text>>("fill-prefix")?.filter(|prefix| !prefix.is_empty()) {
        Some(prefix) => Some(editor.regexp_quote(prefix)?),
        None if editor.get_if_bound("adaptive-fill-mode")? == Some(true) => editor.get("adaptive-fill-regexp")?,
        None => None,
    };
    if let Some(regexp) = regexp
        && editor.looking_at(regexp)?
        && let Some(prefix) = editor.matched(0)?
    {
        editor.goto(prefix.end);
    }
    Ok(())
}

/// Replace each value of the property PROP from FROM to TO by what FUNC makes of it. OBJECT is the string or buffer.
#[function]
fn alter_text_property(
    editor: &Editor,
    from: usize,
    to: usize,
    prop: Value,
    func: Function,
    object: Option<Value>,
) -> Result<()> {
    let mut start = from;
    while start < to {
        let end: usize = editor.call("next-single-property-change", (start, &prop, &object, to))?;
        let new: Value = func.call(editor, (editor.call::<Value>("get-text-property", (start, &prop, &object))?,))?;
        editor.run("put-text-property", (start, end, &prop, new, &object))?;
        start = end;
    }
    Ok(())
}

/// Changes the text `property` of a margin, and refills the text if Auto Fill mode is on.
fn change_margin(
    editor: &Editor,
    range: Range<Position>,
    property: &'static str,
    change: impl Fn(i64) -> i64,
) -> Result<()> {
    let (end, mut from) = (editor.marker(range.end)?, range.start);
    let is_left = property == "left-margin";
    let mut extras = Vec::new();
    editor.save_excursion(|| {
        editor.for_each_line(range.clone(), || {
            extras.push(editor.indentation()?.saturating_sub(current_left_margin(editor)?));
            Ok(())
        })?;
        while from < range.end.min(editor.end()) {
            let to = editor.property_change(from, property, range.end)?;
            let old = editor.text_property::<Option<i64>>(from, property)?.unwrap_or(0);
            editor.put_text_property(from..to, property, change(old))?;
            from = to;
        }
        let mut extras = extras.into_iter();
        editor.for_each_line(range.clone(), || {
            let (column, start) = (current_left_margin(editor)? + extras.next().unwrap_or(0), editor.point());
            if !is_left || editor.is_at_line_end()? {
                return Ok(());
            }
            let margin: Value = editor.text_property(start, property)?;
            indent_line_to(editor, column as i64)?;
            editor.put_text_property(start..editor.point(), property, margin)
        })?;
        if editor.get("auto-fill-function")? {
            editor.run("fill-region", (range.start, end, (), true, true))
        } else {
            Ok(())
        }
    })
}

fn region_and_width(editor: &Editor) -> Result<(Position, Position, i64)> {
    let region = editor.region()?;
    let prefix = editor.prefix()?;
    Ok((
        region.start,
        region.end,
        if prefix.is_given() { prefix.count() } else { editor.prompt("Set margin to").number()? },
    ))
}

/// Make the left margin of the text from FROM to TO be WIDTH columns.
#[command(arguments = region_and_width)]
fn set_left_margin(editor: &Editor, from: Position, to: Position, width: i64) -> Result<()> {
    change_margin(editor, editor.blanks_around(from)?.start..to, "left-margin", |_| width)
}

/// Make the right margin of the text from FROM to TO be WIDTH columns.
#[command(arguments = region_and_width)]
fn set_right_margin(editor: &Editor, from: Position, to: Position, width: i64) -> Result<()> {
    change_margin(editor, editor.blanks_around(from)?.start..to, "right-margin", |_| width)
}

fn amount(editor: &Editor, inc: &Value) -> Result<i64> {
    if inc.is_nil() { STANDARD_INDENT.get(editor) } else { Ok(inc.to::<Prefix>(editor)?.count()) }
}

/// Widen the left margin from FROM to TO by INC columns, or by `standard-indent'.
#[command(interactive = "*r\nP")]
fn increase_left_margin(editor: &Editor, from: Position, to: Position, inc: Value) -> Result<()> {
    let (inc, least) = (amount(editor, &inc)?, -editor.get::<i64>("left-margin")?);
    change_margin(editor, editor.blanks_around(from)?.start..to, "left-margin", |old| (old + inc).max(least))
}

/// Narrow the left margin from FROM to TO by INC columns, or by `standard-indent'.
#[command(interactive = "*r\nP")]
fn decrease_left_margin(editor: &Editor, from: Position, to: Position, inc: Value) -> Result<()> {
    increase_left_margin(editor, from, to, (-amount(editor, &inc)?).into_lisp(editor))
}

/// Widen the right margin from FROM to TO by INC columns, or by `standard-indent'.
#[command(interactive = "r\nP")]
fn increase_right_margin(editor: &Editor, from: Position, to: Position, inc: Value) -> Result<()> {
    let inc = amount(editor, &inc)?;
    change_margin(editor, from..to, "right-margin", |old| old + inc)
}

/// Narrow the right margin from FROM to TO by INC columns, or by `standard-indent'.
#[command(interactive = "*r\nP")]
fn decrease_right_margin(editor: &Editor, from: Position, to: Position, inc: Value) -> Result<()> {
    increase_right_margin(editor, from, to, (-amount(editor, &inc)?).into_lisp(editor))
}
