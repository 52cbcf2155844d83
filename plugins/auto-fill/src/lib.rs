//! Break lines as they are typed.

use tenon_plugin_api::prelude::*;

/// If non-nil, the function that breaks the line when a space or newline is typed.
#[variable(local)]
static AUTO_FILL_FUNCTION: Variable<Value> = Variable::new("nil");

/// The function that `auto-fill-mode' puts in `auto-fill-function'.
#[variable]
static NORMAL_AUTO_FILL_FUNCTION: Variable<Value> = Variable::new("'do-auto-fill");

/// If non-nil, a regexp for the start of the lines that are never broken.
#[option(group = "fill")]
static AUTO_FILL_INHIBIT_REGEXP: Variable<Option<Regexp>> = Variable::new(None);

/// A char-table of the characters whose typing breaks the line.
#[variable]
static AUTO_FILL_CHARS: Variable<Value> = Variable::new(
    "(let ((table (make-char-table 'auto-fill-chars)))
       (dolist (range '(32 10 (#x3041 . #x30ff) (#x3400 . #x9fff) (#xff00 . #xff9f)) table)
         (set-char-table-range table range t)))",
);

properties!("safe-local-variable": "auto-fill-function" => "null");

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

/// Call `auto-fill-function' if the CHARACTER just typed is in `auto-fill-chars'.
#[function(name = "auto-fill--after-typing", self_insert = "finish", when = "auto-fill-function")]
fn after_typing(editor: &Editor, character: Character, _count: usize) -> Result<()> {
    if !editor.call::<bool>("aref", (AUTO_FILL_CHARS.get(editor)?, character))? {
        return Ok(());
    }
    // After a newline, it is the line just ended that may be too long.
    let back = usize::from(character == '\n'.into());
    editor.goto(editor.point() - back);
    let result = internal_auto_fill(editor);
    editor.goto(editor.point() + back);
    result
}

/// Call `auto-fill-function', unless `comment-auto-fill-only-comments' forbids it here.
#[function]
fn internal_auto_fill(editor: &Editor) -> Result<()> {
    let is_for_comments =
        has_comments(editor)? && editor.get_if_bound("comment-auto-fill-only-comments")? == Some(true);
    if is_for_comments && !editor.syntax_state(editor.point())?.is_in_comment {
        return Ok(());
    }
    editor.funcall(&AUTO_FILL_FUNCTION.get(editor)?, ())
}

fn has_comments(editor: &Editor) -> Result<bool> {
    Ok(editor.get_if_bound("comment-start")? == Some(true))
}

fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t')
}

/// Break the current line until point is no further than `fill-column'. Return t if it was beyond that.
#[function]
fn do_auto_fill(editor: &Editor) -> Result<bool> {
    let Some(justification) = editor.call::<Option<Value>>("current-justification", ())? else { return Ok(false) };
    let Some(limit) = editor.call::<Option<usize>>("current-fill-column", ())? else { return Ok(false) };
    if justification.is_symbol("left") && editor.column()? <= limit || is_inhibited(editor)? {
        return Ok(false);
    }
    editor.run("unjustify-current-line", ())?;
    editor.with_binding("fill-prefix", prefix(editor)?, || {
        while editor.column()? > limit {
            let (point, before) = (editor.advancing_marker(editor.point())?, editor.column()?);
            let is_broken = break_line(editor, limit, &justification)?;
            editor.goto(point.position(editor)?);
            if !is_broken || editor.column()? >= before {
                break;
            }
        }
        editor.run("justify-current-line", (&justification, true, true))
    })?;
    Ok(true)
}

fn is_inhibited(editor: &Editor) -> Result<bool> {
    let Some(regexp) = AUTO_FILL_INHIBIT_REGEXP.get(editor)? else { return Ok(false) };
    editor.save_excursion(|| editor.forward_line(0).and_then(|_| editor.looking_at(regexp)))
}

/// `fill-prefix`, or else the one that the paragraph seems to have.
fn prefix(editor: &Editor) -> Result<Option<Text>> {
    let given = editor.get::<Option<Text>>("fill-prefix")?.filter(|prefix| !prefix.is_empty());
    if given.is_some() || !editor.get::<bool>("adaptive-fill-mode")? {
        return Ok(given);
    }
    let edge =
        |way: i64| editor.save_excursion(|| editor.run("fill-forward-paragraph", (way,)).map(|()| editor.point()));
    let guess: Option<Text> = editor.call("fill-context-prefix", (edge(-1)?, edge(1)?))?;
    let mode_indents: bool = editor.get("fill-indent-according-to-mode")?;
    Ok(guess.filter(|guess| !(guess.is_empty() || mode_indents && guess.to_string().trim().is_empty())))
}

fn break_line(editor: &Editor, limit: usize, justification: &Value) -> Result<bool> {
    let (point, line) = (editor.point(), editor.line_at(editor.point())?);
    let mut kept = editor.skip(line.start, point, is_blank)?;
    let prefix =
        editor.get::<Option<Text>>("fill-prefix")?.map(|prefix| editor.call("regexp-quote", (prefix,))).transpose()?;
    for lead in [prefix, editor.get_if_bound::<Option<Text>>("comment-start-skip")?.flatten()].into_iter().flatten() {
        editor.goto(line.start);
        if editor.looking_at(editor.concat(("[ \t]*\\(?:", lead, "\\)"))?)? {
            kept = editor.matched(0)?.map_or(kept, |found| found.end.max(kept));
        }
    }
    editor.move_to_column(limit + 1)?;
    editor.run("fill-move-to-break-point", (kept,))?;
    let place = editor.point();
    if editor.skip(place, line.end, is_blank)? == line.end || place >= point {
        return Ok(false);
    }
    if has_comments(editor)? {
        editor.run("default-indent-new-line", (true,))?;
    } else {
        editor.run("fill-newline", ())?;
    }
    editor.goto(place);
    editor.run("justify-current-line", (justification, (), true)).map(|()| true)
}
