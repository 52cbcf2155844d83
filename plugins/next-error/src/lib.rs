//! Step through a list of places, such as errors or matches.

use tenon_plugin_api::prelude::*;

/// Stepping through lists of places.
#[group(name = "next-error", parent = "convenience")]
static GROUP: Group = Group::new();

/// In a list of places, the function that visits one. It is given how many to move on, and whether from the start.
#[variable(local)]
static NEXT_ERROR_FUNCTION: Variable<Option<Function>> = Variable::new(None);

/// The list of places that was used last.
#[variable]
static NEXT_ERROR_LAST_BUFFER: Variable<Value> = Variable::new("nil");

/// If non-nil, the argument with which `recenter' is called at each place.
#[option(group = "next-error", custom_type = "(choice (const nil) integer (const (4)))")]
static NEXT_ERROR_RECENTER: Variable<Value> = Variable::new("nil");

/// Hook run at each place that `next-error' visits.
#[hook(group = "next-error")]
static NEXT_ERROR_HOOK: Hook = Hook::new();

/// The line whose place was shown last, for following the cursor.
static FOLLOWED: State<Option<Position>> = State::per_buffer();

/// Return non-nil if BUFFER is a list of places.
///
/// AVOID-CURRENT rules out the current buffer. EXTRA-TEST-INCLUSIVE is called in a buffer that is no such list, and may
/// accept it. EXTRA-TEST-EXCLUSIVE is called in one that is, and may refuse it.
#[function]
fn next_error_buffer_p(
    editor: &Editor,
    buffer: Buffer,
    avoid_current: Flag,
    extra_test_inclusive: Option<Function>,
    extra_test_exclusive: Option<Function>,
) -> Result<bool> {
    if buffer.name(editor)?.is_none() || avoid_current && buffer == editor.current_buffer()? {
        return Ok(false);
    }
    editor.with_buffer(&buffer, || match NEXT_ERROR_FUNCTION.get(editor)? {
        Some(_) => extra_test_exclusive.map_or(Ok(true), |test| test.call(editor, ())),
        None => extra_test_inclusive.map_or(Ok(false), |test| test.call(editor, ())),
    })
}

/// Return the list of places to use: the current buffer if it is one, else the last one used, else any.
///
/// AVOID-CURRENT, EXTRA-TEST-INCLUSIVE and EXTRA-TEST-EXCLUSIVE are as for `next-error-buffer-p'.
#[function]
fn next_error_find_buffer(
    editor: &Editor,
    avoid_current: Flag,
    extra_test_inclusive: Option<Function>,
    extra_test_exclusive: Option<Function>,
) -> Result<Buffer> {
    let likely = [Some(editor.current_buffer()?), NEXT_ERROR_LAST_BUFFER.get(editor)?.to(editor)?];
    for buffer in likely.into_iter().flatten().chain(editor.buffers()?) {
        let (inclusive, exclusive) = (extra_test_inclusive.clone(), extra_test_exclusive.clone());
        if next_error_buffer_p(editor, buffer.clone(), avoid_current, inclusive, exclusive)? {
            return Ok(buffer);
        }
    }
    Err(Error::user("No buffers contain error message locations"))
}

/// Visit the place ARG further on in the list, counting from its start if RESET is non-nil or ARG is \\[universal-argument].
#[command(interactive = "P", keys = ["C-x `", "M-g n", "M-g M-n"], aliases = ["next-match"])]
fn next_error(editor: &Editor, arg: Prefix, reset: Flag) -> Result<()> {
    let (count, reset) = if matches!(arg, Prefix::Universal(_)) { (1, true) } else { (arg.count(), reset) };
    let list = next_error_find_buffer(editor, false, None, None)?;
    editor.with_buffer(&list, || {
        NEXT_ERROR_FUNCTION
            .get(editor)?
            .map_or(Ok(()), |visit| visit.call::<Value>(editor, (count, reset)).map(drop))?;
        NEXT_ERROR_LAST_BUFFER.set(editor, list.clone().into_lisp(editor))?;
        if let Some(line) = NEXT_ERROR_RECENTER.get(editor)?.non_nil() {
            editor.run("recenter", (line,))?;
        }
        NEXT_ERROR_HOOK.run(editor)
    })
}

/// Visit the place N further back in the list.
#[command(interactive = "p", keys = ["M-g p", "M-g M-p"])]
fn previous_error(editor: &Editor, n: Prefix) -> Result<()> {
    next_error(editor, Prefix::Number(-n.count()), false)
}

/// Visit the Nth place in the list.
#[command(interactive = "p")]
fn first_error(editor: &Editor, n: Prefix) -> Result<()> {
    next_error(editor, Prefix::Number(n.count()), true)
}

/// Show the place N further on in the list, and stay in this window.
#[command(interactive = "p")]
fn next_error_no_select(editor: &Editor, n: Prefix) -> Result<()> {
    let elsewhere = editor.read("(nil (inhibit-same-window . t))")?;
    editor.with_window(&editor.selected_window()?, || {
        editor.with_binding("display-buffer-overriding-action", elsewhere, || {
            next_error(editor, Prefix::Number(n.count()), false)
        })
    })
}

/// Show the place N further back in the list, and stay in this window.
#[command(interactive = "p")]
fn previous_error_no_select(editor: &Editor, n: Prefix) -> Result<()> {
    next_error_no_select(editor, Prefix::Number(-n.count()))
}

/// Make BUFFER the list that `next-error' uses.
#[command(interactive = "bSelect next-error buffer: ")]
fn next_error_select_buffer(editor: &Editor, buffer: Value) -> Result<()> {
    NEXT_ERROR_LAST_BUFFER.set(editor, editor.call("get-buffer", (buffer,))?)
}

/// Show the place of the line that the cursor has reached, if it has one.
#[function]
fn next_error_follow_mode_post_command_hook(editor: &Editor) -> Result<()> {
    let line = Some(editor.line_at(editor.point())?.start);
    if FOLLOWED.update(editor, |last| std::mem::replace(last, line))? == line {
        return Ok(());
    }
    editor.attempt("error", || next_error_no_select(editor, Prefix::Number(0))).map(drop)
}

/// In a list of places, show each place as the cursor reaches its line.
#[minor_mode(lighter = " Fol", group = "next-error")]
fn next_error_follow_minor_mode(mode: &Mode) -> Result<()> {
    let (hook, follow) = (Hook::external("post-command-hook"), sym("next-error-follow-mode-post-command-hook"));
    if mode.is_on() { hook.add(mode, follow, Scope::Buffer) } else { hook.remove(mode, follow, Scope::Buffer) }
}
