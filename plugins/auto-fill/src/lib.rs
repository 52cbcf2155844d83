//! Break lines as they are typed.

mod break_point;

use tenon_plugin_api::prelude::*;

/// If non-nil, the function that breaks the line when a space or newline is typed.
#[variable(local)]
static AUTO_FILL_FUNCTION: Variable<Value> = Variable::new("nil");

/// The function that `auto-fill-mode' puts in `auto-fill-function'.
#[variable]
static NORMAL_AUTO_FILL_FUNCTION: Variable<Value> = Variable::new("'do-auto-fill");

/// If non-nil, the text that starts each line that filling makes.
#[option(group = "fill", local)]
static FILL_PREFIX: Variable<Option<Text>> = Variable::new(None);

/// Non-nil means that a sentence ends with two spaces, so a line is not broken after a full stop and just one.
#[option(group = "fill")]
static SENTENCE_END_DOUBLE_SPACE: Variable<bool> = Variable::new(true);

/// Break the line when a space or newline is typed beyond `fill-column'.
#[minor_mode(variable = "auto-fill-function", lighter = " Fill")]
fn auto_fill_mode(mode: &Mode) -> Result<()> {
    AUTO_FILL_FUNCTION.set(mode, if mode.is_on() { NORMAL_AUTO_FILL_FUNCTION.get(mode)? } else { Value::NIL })
}

/// Turn `auto-fill-mode' on.
#[function]
fn turn_on_auto_fill(editor: &Editor) -> Result<()> {
    editor.run("auto-fill-mode", (1,))
}

/// Turn `auto-fill-mode' off.
#[function]
fn turn_off_auto_fill(editor: &Editor) -> Result<()> {
    editor.run("auto-fill-mode", (-1,))
}

/// Set `fill-column' to COLUMN. As a command, C-u alone gives the column of point.
#[command(arguments = read_column, keys = ["C-x f"])]
fn set_fill_column(editor: &Editor, column: usize) -> Result<()> {
    let old: usize = editor.get("fill-column")?;
    editor.set("fill-column", column)?;
    editor.message(format!("Fill column set to {column} (was {old})"))
}

fn read_column(editor: &Editor) -> Result<(i64,)> {
    Ok((match editor.prefix()? {
        Prefix::Absent => editor.call("read-number", ("Set fill-column to: ", editor.column()?))?,
        Prefix::Universal(_) => editor.column()? as i64,
        given => given.count(),
    },))
}

/// Call `auto-fill-function' if the CHARACTER just typed is a space or a newline.
#[function(name = "auto-fill--after-typing", self_insert = "finish", when = "auto-fill-function")]
fn after_typing(editor: &Editor, character: i64, _count: usize) -> Result<()> {
    let fill = || editor.funcall(&AUTO_FILL_FUNCTION.get(editor)?, ());
    match u8::try_from(character) {
        Ok(b' ') => fill(),
        Ok(b'\n') => {
            // It is the line just ended that may be too long.
            editor.goto(editor.point() - 1);
            let result = fill();
            editor.goto(editor.point() + 1);
            result
        }
        _ => Ok(()),
    }
}

/// Break the current line until point is no further than `fill-column'. Return t if it was broken.
#[function]
fn do_auto_fill(editor: &Editor) -> Result<bool> {
    let (Some(limit), mut has_broken) = (editor.get::<Option<usize>>("fill-column")?, false) else { return Ok(false) };
    while editor.column()? > limit {
        let (point, before) = (editor.advancing_marker(editor.point())?, editor.column()?);
        let is_broken = break_line(editor, limit)?;
        editor.goto(point.position(editor)?);
        has_broken |= is_broken;
        if !is_broken || editor.column()? >= before {
            break;
        }
    }
    Ok(has_broken)
}

fn break_line(editor: &Editor, limit: usize) -> Result<bool> {
    let (start, end) = (editor.line_start()?, editor.point());
    let text_start = editor.skip(start, end, break_point::is_blank)?;
    let prefix = FILL_PREFIX.get(editor)?.map_or_else(|| editor.text(start..text_start), Ok)?;
    let line: Vec<char> = editor.string(start..end)?.chars().collect();
    let lead: Vec<char> = prefix.to_string().chars().collect();
    let kept = if line.starts_with(&lead) { lead.len() } else { 0 }.max(text_start - start);
    editor.move_to_column(limit)?;
    let Some(blanks) = break_point::find(&line, kept, editor.point() - start, SENTENCE_END_DOUBLE_SPACE.get(editor)?)
    else {
        return Ok(false);
    };
    editor.delete(start + blanks.start..start + blanks.end)?;
    editor.goto(start + blanks.start);
    editor.insert_inheriting('\n')?;
    editor.insert_inheriting(prefix).map(|()| true)
}
