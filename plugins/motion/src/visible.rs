//! Lines as they are seen: without the invisible ones, or wrapped into rows.

use tenon_plugin_api::prelude::*;

fn is_hidden(editor: &Editor, position: Position) -> Result<bool> {
    editor.call("invisible-p", (position,))
}

/// Move to the next newline that is not invisible.
#[function]
pub fn end_of_visible_line(editor: &Editor) -> Result<()> {
    editor.goto(editor.this_line()?.end);
    while editor.point() < editor.end() && is_hidden(editor, editor.point())? {
        editor.goto(editor.line_at(editor.point() + 1)?.end);
    }
    Ok(())
}

fn start_of_visible_line(editor: &Editor) -> Result<()> {
    editor.goto(editor.this_line()?.start);
    while editor.point() > editor.start() && is_hidden(editor, editor.point() - 1)? {
        editor.goto(editor.line_at(editor.point() - 1)?.start);
    }
    Ok(())
}

/// Moves to the start of the visible line `count` down, and says whether there is one.
pub fn move_lines(editor: &Editor, count: i64) -> Result<bool> {
    start_of_visible_line(editor)?;
    for _ in 0..count.unsigned_abs() {
        if count > 0 {
            end_of_visible_line(editor)?;
        }
        if editor.point() == if count > 0 { editor.end() } else { editor.start() } {
            return Ok(false);
        }
        editor.goto(editor.point().offset(count.signum()));
        start_of_visible_line(editor)?;
    }
    Ok(true)
}

/// Move to the start of the line ARG lines down, not counting invisible newlines.
#[function]
pub fn forward_visible_line(editor: &Editor, arg: i64) -> Result<()> {
    move_lines(editor, arg).map(drop)
}

/// Move to the start of the row on the screen, after going N - 1 rows down.
#[command(interactive = "^p")]
fn beginning_of_visual_line(editor: &Editor, n: Option<i64>) -> Result<()> {
    let (origin, rows) = (editor.point(), n.unwrap_or(1) - 1);
    editor.run("vertical-motion", (rows,))?;
    editor.run("constrain-to-field", ((), origin, rows != 0))
}

/// Move to the end of the row on the screen, after going N - 1 rows down.
#[command(interactive = "^p")]
fn end_of_visual_line(editor: &Editor, n: Option<i64>) -> Result<()> {
    editor.run("vertical-motion", (editor.cons(editor.selected_window()?.width(editor)?, n.unwrap_or(1) - 1),))
}

const WRAPPING: [(&str, bool); 4] = [
    ("word-wrap", true),
    ("line-move-visual", true),
    ("truncate-lines", false),
    ("truncate-partial-width-windows", false),
];

/// The buffer's own values of the variables that `visual-line-mode` has set.
static OVERRIDDEN: State<Option<Vec<(&str, Value)>>> = State::per_buffer();

/// Wrap long lines between words, and have the line commands act on rows of the screen.
#[minor_mode(lighter = " Wrap", keys = [
    ("<remap> <kill-line>", "kill-visual-line"), ("<remap> <move-beginning-of-line>", beginning_of_visual_line),
    ("<remap> <move-end-of-line>", end_of_visual_line),
])]
fn visual_line_mode(mode: &Mode) -> Result<()> {
    if let Some(own) = OVERRIDDEN.take(mode)? {
        WRAPPING.iter().try_for_each(|(name, _)| mode.run("kill-local-variable", (sym(name),)))?;
        own.into_iter().try_for_each(|(name, value)| mode.set_local(name, value))?;
    }
    if !mode.is_on() {
        return Ok(());
    }
    let mut own = Vec::new();
    for (name, value) in WRAPPING {
        if mode.call("local-variable-p", (sym(name),))? {
            own.push((name, mode.get(name)?));
        }
        mode.set_local(name, value)?;
    }
    OVERRIDDEN.set(mode, Some(own))
}

/// Turn `visual-line-mode' on.
#[function]
fn turn_on_visual_line_mode(editor: &Editor) -> Result<()> {
    editor.run("visual-line-mode", (1,))
}

/// Use `visual-line-mode' in every buffer.
#[minor_mode(global)]
fn global_visual_line_mode(mode: &Mode) -> Result<()> {
    mode.hook_function("after-change-major-mode-hook", sym("turn-on-visual-line-mode"))?;
    crate::switch_everywhere(mode, "visual-line-mode")
}

static HIDDEN: State<Option<Value>> = State::per_buffer();

/// Show the text that is otherwise invisible.
#[minor_mode(lighter = " Vis")]
fn visible_mode(mode: &Mode) -> Result<()> {
    let spec = HIDDEN.take(mode)?.map_or_else(|| mode.get("buffer-invisibility-spec"), Ok)?;
    HIDDEN.set(mode, mode.is_on().then(|| spec.clone()))?;
    mode.set("buffer-invisibility-spec", (!mode.is_on()).then_some(spec))
}
