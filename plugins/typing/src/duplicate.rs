//! Repeating text that is there already.

use tenon_plugin_api::prelude::*;

/// Where `duplicate-line' leaves point: 0 on the original, 1 on the first copy, -1 on the last, and so on.
#[option(group = "editing")]
static DUPLICATE_LINE_FINAL_POSITION: Variable<i64> = Variable::new(0);

/// Where `duplicate-dwim' leaves the region, counted as for `duplicate-line-final-position'.
#[option(group = "editing")]
static DUPLICATE_REGION_FINAL_POSITION: Variable<i64> = Variable::new(0);

/// Inserts `count` copies of `text` at `place`, and gives how far the one that `choice` names is from the original.
fn copy(editor: &Editor, place: Position, text: &Text, count: i64, choice: i64) -> Result<usize> {
    editor.save_excursion(|| {
        editor.goto(place);
        (0..count).try_for_each(|_| editor.checkpoint().and_then(|()| editor.insert(text)))
    })?;
    let index = if choice < 0 { count + 1 + choice } else { choice };
    Ok(index.clamp(0, count.max(0)) as usize * text.len(editor)?)
}

/// Insert N copies of this line below it.
#[command(interactive = "p")]
fn duplicate_line(editor: &Editor, n: Option<i64>) -> Result<()> {
    let (line, point) = (editor.this_line()?, editor.point());
    if line.end == editor.end() {
        editor.goto(line.end);
        editor.insert('\n')?;
    }
    let text = editor.text(line.start..line.end + 1)?;
    editor.goto(point + copy(editor, line.end + 1, &text, n.unwrap_or(1), DUPLICATE_LINE_FINAL_POSITION.get(editor)?)?);
    Ok(())
}

/// Insert N copies of the active region after it, or else of this line. A rectangle is copied to its right.
#[command(interactive = "p")]
fn duplicate_dwim(editor: &Editor, n: Option<i64>) -> Result<()> {
    let Some(mark) = editor.mark()?.filter(|_| editor.should_use_region().unwrap_or(false)) else {
        return duplicate_line(editor, n);
    };
    let (point, pieces): (_, Vec<(Position, Position)>) = (editor.point(), editor.call("region-bounds", ())?);
    let mut shift = 0;
    for &(start, end) in pieces.iter().rev() {
        shift =
            copy(editor, end, &editor.text(start..end)?, n.unwrap_or(1), DUPLICATE_REGION_FINAL_POSITION.get(editor)?)?;
    }
    if pieces.len() == 1 {
        editor.run("set-mark", (mark + shift,))?;
        editor.goto(point + shift);
    }
    editor.set("deactivate-mark", false)
}

/// Copy the rest of the last line above that is not blank, from point's column on; or just ARG characters of it.
#[command(interactive = "P")]
fn copy_from_above_command(editor: &Editor, arg: Prefix) -> Result<()> {
    let column = editor.column()?;
    let text = editor.save_excursion(|| {
        editor.forward_line(0)?;
        editor.move_over(" \t\n", editor.start())?;
        let padding = " ".repeat(editor.move_to_column(column)?.saturating_sub(column));
        let end = if arg.is_given() { editor.point().offset(arg.count().max(0)) } else { editor.end() };
        editor.concat((padding, editor.text(editor.point()..end.min(editor.this_line()?.end))?))
    })?;
    editor.insert(text)
}
