//! Deleting and normalising blanks, blank lines and line breaks.

use std::ops::Range;

use tenon_plugin_api::prelude::*;

/// Non-nil means that `delete-trailing-whitespace' on a whole buffer also deletes empty lines at its end.
#[option(group = "editing")]
static DELETE_TRAILING_LINES: Variable<bool> = Variable::new(true);

/// What successive `cycle-spacing' commands do: `just-one-space', `delete-space-after', `delete-space-before',
/// `delete-all-space', `restore' or a function of the prefix argument. (ACTION ARG) gives one its own argument:
/// a number, `-' or `inverted-arg'.
#[option(group = "editing-basics", custom_type = "(repeat sexp)")]
static CYCLE_SPACING_ACTIONS: Variable<Value> = Variable::new("'(just-one-space delete-all-space restore)");

const BLANKS: &str = " \t";
const SPACE: &str = " \t\r\n";

/// The run of the characters of `set` that touches point, within its field.
fn run_at_point(editor: &Editor, set: &str) -> Result<Range<Position>> {
    let point = editor.point();
    let edge =
        |limit| editor.call("constrain-to-field", (editor.skip(point, limit, |c| set.contains(c))?, point, true));
    Ok(edge(editor.start())?..edge(editor.end())?)
}

fn delete_run(editor: &Editor, set: &str, backward_only: bool) -> Result<()> {
    let run = run_at_point(editor, set)?;
    editor.delete(run.start..if backward_only { editor.point() } else { run.end })
}

/// Delete the spaces and tabs around point, or with BACKWARD-ONLY just those before it.
#[command(interactive = "*P", keys = ["M-\\"])]
fn delete_horizontal_space(editor: &Editor, backward_only: Flag) -> Result<()> {
    delete_run(editor, BLANKS, backward_only)
}

/// Delete the spaces, tabs and newlines around point, or with BACKWARD-ONLY just those before it.
#[command(interactive = "*P")]
fn delete_all_space(editor: &Editor, backward_only: Flag) -> Result<()> {
    delete_run(editor, SPACE, backward_only)
}

/// Replace the blanks around point by one space, or by N. If N is negative, newlines are replaced too.
#[command(interactive = "*p")]
fn just_one_space(editor: &Editor, n: Option<i64>) -> Result<()> {
    let count = n.unwrap_or(1);
    let (run, wanted) = (run_at_point(editor, if count < 0 { SPACE } else { BLANKS })?, count.unsigned_abs() as usize);
    let kept = editor.skip(run.start, run.end.min(run.start + wanted), |c| c == ' ')?;
    editor.delete(kept..run.end)?;
    editor.goto(kept);
    editor.run("insert-char", (' ', wanted - (kept - run.start)))
}

/// The whitespace as it was before a run of `cycle-spacing` commands.
#[derive(Clone)]
struct Cycle {
    text: Text,
    point: Position,
    arg: Prefix,
    step: usize,
}

static CYCLE: State<Option<Cycle>> = State::global();

/// Change the blanks around point by the next of `cycle-spacing-actions' each time this is repeated.
/// N is how many spaces to leave; if it is negative, newlines count as blanks.
#[command(interactive = "*P", keys = ["M-SPC"])]
fn cycle_spacing(editor: &Editor, n: Prefix) -> Result<()> {
    let (run, actions) = (run_at_point(editor, SPACE)?, CYCLE_SPACING_ACTIONS.get(editor)?);
    let is_repeated = editor.is_command_repeated()?;
    let cycle = match CYCLE.take(editor)?.filter(|cycle| is_repeated && (!n.is_given() || n == cycle.arg)) {
        Some(cycle) => {
            editor.replace(run, &cycle.text)?;
            editor.goto(cycle.point);
            Cycle { step: (cycle.step + 1) % actions.iter().count().max(1), ..cycle }
        }
        None => Cycle { text: editor.text(run)?, point: editor.point(), arg: n, step: 0 },
    };
    let action = actions.nth(cycle.step);
    let (action, arg) = match action.nth(1) {
        _ if !action.is_cons() || action.car().is_symbol("lambda") => (action, cycle.arg),
        own if own.is_symbol("inverted-arg") => (action.car(), Prefix::Number(-cycle.arg.count())),
        own if own.is_symbol("-") => (action.car(), Prefix::Number(-cycle.arg.count().abs())),
        own => (action.car(), own.to(editor)?),
    };
    CYCLE.set(editor, Some(cycle))?;
    let run = run_at_point(editor, if arg.count() < 0 { SPACE } else { BLANKS })?;
    match action.to::<Symbol>(editor).map(|name| name.name()).unwrap_or_default().as_str() {
        "just-one-space" => just_one_space(editor, Some(arg.count())),
        "delete-space-after" => editor.delete(editor.point()..run.end),
        "delete-space-before" => editor.delete(run.start..editor.point()),
        "delete-all-space" => editor.delete(run),
        "restore" | "nil" => Ok(()),
        _ => editor.funcall(&action, (arg,)),
    }
}

/// Leave one space around point, or none at the edge of a line or just inside a parenthesis.
#[command(interactive = "*")]
fn fixup_whitespace(editor: &Editor) -> Result<()> {
    editor.save_excursion(|| {
        delete_horizontal_space(editor, false)?;
        let needs_none = editor.looking_at(r"^\|$\|\s)")? || editor.looking_back(r"\s(\|\s'", editor.point() - 1)?;
        if needs_none { Ok(()) } else { editor.insert(' ') }
    })
}

fn lines_to_join(editor: &Editor) -> Result<(Prefix, Option<Position>, Option<Position>)> {
    editor.require_writable()?;
    let region = editor.should_use_region()?.then(|| editor.region()).transpose()?;
    Ok((editor.prefix()?, region.as_ref().map(|region| region.start), region.map(|region| region.end)))
}

/// Join this line to the previous one, or with ARG to the next, and remove any fill prefix between them.
/// Without ARG, join all the lines from BEG to END, which are those of the active region.
#[command(arguments = lines_to_join, keys = ["M-^"], aliases = ["join-line"])]
fn delete_indentation(editor: &Editor, arg: Flag, beg: Option<Position>, end: Option<Position>) -> Result<()> {
    let first = match beg.zip(end).filter(|_| !arg) {
        Some((beg, end)) => {
            editor.goto(end);
            editor.line_at(beg)?.end.min(editor.this_line()?.start - 1)
        }
        None => {
            let line = editor.this_line()?;
            editor.goto(if arg { line.end + 1 } else { line.start });
            if arg { line.end } else { line.start - 1 }
        }
    };
    let prefix = editor.get::<Option<Text>>("fill-prefix")?.map(|prefix| editor.regexp_quote(prefix)).transpose()?;
    let first = editor.marker(first)?;
    while editor.this_line()?.start > first.position(editor)? {
        editor.forward_line(0)?;
        editor.delete(editor.point() - 1..editor.point())?;
        if let Some(prefix) = &prefix
            && editor.looking_at(prefix)?
        {
            editor.replace_match("")?;
        }
        fixup_whitespace(editor)?;
    }
    Ok(())
}

/// On a blank line, delete the blank lines around it, or the line itself if there are none.
/// On any other line, delete the blank lines that follow.
#[command(interactive = "*", keys = ["C-x C-o"])]
fn delete_blank_lines(editor: &Editor) -> Result<()> {
    let (line, is_space) = (editor.this_line()?, |c| matches!(c, ' ' | '\t' | '\n'));
    let next_text = editor.skip(line.end, editor.end(), is_space)?;
    let below = if next_text == editor.end() { next_text } else { editor.line_at(next_text)?.start };
    let next_line = (line.end + 1).min(editor.end());
    if editor.blanks_around(line.start)?.end < line.end {
        return editor.delete(next_line..below);
    }
    let last_text = editor.skip(line.start, editor.start(), is_space)?;
    let above = if last_text == editor.start() { last_text } else { editor.line_at(last_text)?.end + 1 };
    if above == line.start && below == next_line || below == editor.end() {
        return editor.delete(above..below);
    }
    editor.delete(next_line..below)?;
    editor.delete(above..line.start)
}

fn active_region(editor: &Editor) -> Result<(Option<Position>, Option<Position>)> {
    lines_to_join(editor).map(|(_, start, end)| (start, end))
}

/// Delete the blanks at the ends of the lines from START to END: those of the active region, or else all.
/// See also `delete-trailing-lines'. Form feeds stay.
#[command(arguments = active_region)]
fn delete_trailing_whitespace(editor: &Editor, start: Option<Position>, end: Option<Position>) -> Result<()> {
    let range = start.unwrap_or(editor.start()).span_to(end.unwrap_or(editor.end()));
    editor.save_match_data(|| {
        editor.save_excursion(|| {
            for last in editor.find_all(r"\s-$", range.clone())?.into_iter().rev() {
                if editor.char_after(last.start)?.is_some_and(|c| c == '\n' || c == '\x0c') {
                    continue;
                }
                editor.goto(last.end);
                editor.skip_syntax("-", editor.this_line()?.start.max(range.start))?;
                let blanks = editor.skip(last.end, editor.point(), |c| c != '\x0c')?..last.end;
                if editor.call("region-modifiable-p", (blanks.start, blanks.end))? {
                    editor.delete(blanks)?;
                }
            }
            let is_at_real_end = editor.end() - 1 == Position(editor.call("buffer-size", ())?);
            let excess = editor.skip(editor.end(), editor.start(), |c| c == '\n')? + 1..editor.end();
            let trims = end.is_none() && is_at_real_end && !excess.is_empty() && DELETE_TRAILING_LINES.get(editor)?;
            if trims { editor.delete(excess) } else { Ok(()) }
        })
    })
}

/// Return t if none of the text from START to END has the `read-only' property.
#[function]
fn region_modifiable_p(editor: &Editor, start: Position, end: Position) -> Result<bool> {
    Ok(!editor.call::<bool>("text-property-not-all", (start, end, sym("read-only"), ()))?)
}
