//! Indenting one line.

use tenon_plugin_api::prelude::*;

/// The function that indents point's line. It returns `noindent' if it cannot tell how.
#[variable]
pub static INDENT_LINE_FUNCTION: Variable<Function> = Variable::new("indent-relative");

/// The values of `indent-line-function' that step to a next column each time, rather than find the right one.
#[variable]
static INDENT_LINE_IGNORED_FUNCTIONS: Variable<Vec<Symbol>> =
    Variable::new(&["indent-relative", "indent-relative-maybe", "indent-relative-first-indent-point"]);

/// What TAB does: t to indent; nil to indent only within the indentation, and insert a tab elsewhere;
/// `complete' to indent, and complete if the line was right already.
#[option(group = "indent", custom_type = "(choice (const t) (const nil) (const complete))")]
static TAB_ALWAYS_INDENT: Variable<Value> = Variable::new("t");

/// Where only a second TAB completes, when `tab-always-indent' is `complete'.
/// `eol' means anywhere but at the end of a line, and the other symbols say what may not follow point.
#[option(group = "indent")]
static TAB_FIRST_COMPLETION: Variable<Option<FirstCompletion>> = Variable::new(None);

#[derive(Clone, Copy, Symbolic)]
enum FirstCompletion {
    Eol,
    Word,
    WordOrParen,
    WordOrParenOrPunct,
}

impl FirstCompletion {
    fn allows(self, editor: &Editor) -> Result<bool> {
        let refused = match self {
            FirstCompletion::Eol => return editor.is_at_line_end(),
            FirstCompletion::Word => "w",
            FirstCompletion::WordOrParen => "w()",
            FirstCompletion::WordOrParenOrPunct => "w().",
        };
        editor.char_after(editor.point())?.map_or(Ok(true), |c| Ok(!refused.contains(editor.syntax_of(c)?)))
    }
}

/// Make the indentation of the line COLUMN, changing as little as possible, and move to its end.
#[function]
pub fn indent_line_to(editor: &Editor, column: i64) -> Result<()> {
    let (column, blanks) = (column.max(0) as usize, editor.blanks_around(editor.line_start()?)?);
    let start = editor.line_start()?;
    editor.goto(blanks.end);
    let present = editor.column()?;
    if present < column {
        let tab_width = editor.get::<usize>("tab-width")?.max(1);
        if column.saturating_sub(present / tab_width * tab_width) >= tab_width {
            editor.delete(editor.skip(blanks.end, start, |c| c == ' ')?..blanks.end)?;
        }
        editor.indent_to(column)
    } else if present > column {
        if editor.move_to_column(column)? > column {
            editor.goto(editor.point() - 1);
        }
        editor.delete(editor.point().max(start)..blanks.end)?;
        editor.indent_to(column)
    } else {
        Ok(())
    }
}

/// Like `indent_line_to`, but point keeps its place if it is in the text of the line.
fn reindent(editor: &Editor, column: usize) -> Result<()> {
    let indent = || indent_line_to(editor, column as i64);
    if editor.is_in_indentation()? { indent() } else { editor.save_excursion(indent) }
}

/// Indent the line as the major mode wants. INHIBIT-WIDEN keeps any narrowing in force meanwhile.
#[command]
pub fn indent_according_to_mode(editor: &Editor, inhibit_widen: Flag) -> Result<Value> {
    let indent = || {
        let function = INDENT_LINE_FUNCTION.get(editor)?;
        if !INDENT_LINE_IGNORED_FUNCTIONS.get(editor)?.iter().any(|ignored| **ignored == *function) {
            return function.call(editor, ());
        }
        let above = editor.save_excursion(|| {
            editor.forward_line(0)?;
            if editor.point() == editor.start() {
                return Ok(0);
            }
            editor.forward_line(-1)?;
            if editor.is_rest_of_line_blank()? { Ok(0) } else { editor.indentation() }
        })?;
        reindent(editor, above).map(|()| Value::NIL)
    };
    if inhibit_widen { indent() } else { editor.without_restriction(indent) }
}

/// Indent the line, or the active region; `tab-always-indent' can make this insert a tab or complete instead.
/// With ARG, the rest of the expression that starts on the line moves with it.
#[command(interactive = "P", keys = ["TAB"])]
fn indent_for_tab_command(editor: &Editor, arg: Prefix) -> Result<()> {
    if editor.should_use_region()? {
        let region = editor.region()?;
        return editor.run("indent-region", (region.start, region.end));
    }
    let (function, policy) = (INDENT_LINE_FUNCTION.get(editor)?, TAB_ALWAYS_INDENT.get(editor)?);
    if function.is_symbol("indent-to-left-margin")
        || policy.is_nil() && (!editor.is_in_indentation()? || editor.is_command_repeated()?)
    {
        return editor.run("insert-tab", (arg,));
    }
    let state = || Ok::<_, Error>((editor.point(), editor.call::<i64>("buffer-chars-modified-tick", ())?));
    let (before, old_indentation, completes) = (state()?, editor.indentation()?, policy.is_symbol("complete"));
    let outcome: Value = editor.without_restriction(|| function.call(editor, ()))?;
    if outcome.is_symbol("noindent") && !indent_in_comment(editor)? && (!completes || editor.is_in_indentation()?) {
        editor.without_restriction(|| INDENT_LINE_FUNCTION.get_default(editor)?.call::<()>(editor, ()))?;
    }
    if completes && state()? == before {
        let is_allowed = TAB_FIRST_COMPLETION.get(editor)?.map_or(Ok(true), |first| first.allows(editor))?;
        if is_allowed || editor.is_command_repeated()? {
            return editor.run("completion-at-point", ());
        }
    }
    let change = editor.indentation()? as i64 - old_indentation as i64;
    if arg.is_given() && change != 0 { shift_rest_of_expression(editor, change) } else { Ok(()) }
}

fn shift_rest_of_expression(editor: &Editor, change: i64) -> Result<()> {
    let line = editor.this_line()?;
    let end = editor.destination(|| {
        editor.goto(line.start);
        editor.run("forward-sexp", ())
    })?;
    if end > line.end { editor.run("indent-rigidly", (line.end + 1, end, change)) } else { Ok(()) }
}

/// Lines a line inside a comment up with the one above, and says whether it is such a line.
fn indent_in_comment(editor: &Editor) -> Result<bool> {
    let start = editor.this_line()?.start;
    let state = editor.syntax_state(start)?;
    let Some(opener) = state.literal_start.filter(|_| state.is_in_comment) else { return Ok(false) };
    let above = editor.line_at(editor.skip(start, opener, char::is_whitespace)?)?;
    let text = editor.destination(|| {
        editor.goto(above.start.max(opener));
        if above.start <= opener {
            editor.move_over("^ \t\n", above.end)?;
        }
        editor.move_over(" \t", above.end)
    })?;
    reindent(editor, editor.column_of(text)?).map(|()| true)
}

/// Insert ARG tabs, or spaces as wide if `indent-tabs-mode' is nil.
#[function]
fn insert_tab(editor: &Editor, arg: Prefix) -> Result<()> {
    crate::stops::expand_abbrev(editor)?;
    if editor.get("indent-tabs-mode")? {
        return editor.run("insert-char", ('\t', arg.count()));
    }
    let width = editor.get::<usize>("tab-width")?.max(1);
    editor.indent_to((editor.column()? / width).saturating_add(arg.count().max(0) as usize).saturating_mul(width))
}

/// Indent to below the next word of the last line that is not blank, or else to the next tab stop.
/// FIRST-ONLY heeds only that line's first word. UNINDENTED-OK does nothing rather than go to a tab stop.
#[command(interactive = "P")]
fn indent_relative(editor: &Editor, first_only: Flag, unindented_ok: Flag) -> Result<()> {
    crate::stops::expand_abbrev(editor)?;
    let column = editor.column()?;
    let goal = editor.save_excursion(|| {
        editor.forward_line(0)?;
        if editor.search_backward("^[^\n]", editor.start())?.is_none() {
            return Ok(None);
        }
        let end = editor.this_line()?.end;
        if editor.move_to_column(column)? > column {
            editor.goto(editor.point() - 1);
        }
        if !first_only {
            editor.move_over("^ \t", end)?;
        }
        (editor.move_over(" \t", end)? < end || end == editor.end()).then(|| editor.column()).transpose()
    })?;
    match goal {
        Some(goal) => editor.indent_to(goal),
        None if unindented_ok => Ok(()),
        None => editor.run("tab-to-tab-stop", ()),
    }
}

/// Indent to below the first word of the last line that is not blank, if that is further right than point.
#[command(aliases = ["indent-relative-maybe"])]
fn indent_relative_first_indent_point(editor: &Editor) -> Result<()> {
    indent_relative(editor, true, true)
}
