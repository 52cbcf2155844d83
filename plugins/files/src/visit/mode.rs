//! Choosing the major mode for a file.

use tenon_plugin_api::prelude::*;

use super::locals;
use crate::reporting_errors;

/// An alist of regexps for file names, each with the major mode for those files.
/// An element (REGEXP FUNCTION t) calls FUNCTION, if there is one, and looks again at the name before the match.
#[variable(risky)]
static AUTO_MODE_ALIST: Variable<Value> = Variable::new("nil");

/// Non-nil means that a name that nothing in `auto-mode-alist' matches is tried again, ignoring case.
#[option(group = "files")]
static AUTO_MODE_CASE_FOLD: Variable<bool> = Variable::new(true);

/// An alist of regexps for the whole name of the program on a #! line, each with a major mode.
#[variable(risky)]
static INTERPRETER_MODE_ALIST: Variable<Value> = Variable::new("nil");

/// An alist of regexps for the start of a buffer, or functions to call there, each with a major mode.
/// It comes before `auto-mode-alist'.
#[variable(risky)]
static MAGIC_MODE_ALIST: Variable<Value> = Variable::new("nil");

/// Like `magic-mode-alist', but it comes after `auto-mode-alist'.
#[variable(risky)]
static MAGIC_FALLBACK_MODE_ALIST: Variable<Value> = Variable::new("nil");

/// How many characters `magic-mode-alist' looks at.
#[variable]
static MAGIC_MODE_REGEXP_MATCH_LIMIT: Variable<usize> = Variable::new(4000);

/// An alist of major modes, each with the one that files get in its place.
#[option(group = "files", custom_type = "(alist :key-type symbol :value-type function)")]
static MAJOR_MODE_REMAP_ALIST: Variable<Value> = Variable::new("nil");

/// Like `major-mode-remap-alist', which comes first, but for packages to set.
#[variable]
static MAJOR_MODE_REMAP_DEFAULTS: Variable<Value> = Variable::new("nil");

/// Return the major mode to use in the place of MODE.
#[function]
fn major_mode_remap(editor: &Editor, mode: Value) -> Result<Value> {
    let entry = MAJOR_MODE_REMAP_ALIST.get(editor)?.assq(&mode).or(MAJOR_MODE_REMAP_DEFAULTS.get(editor)?.assq(&mode));
    Ok(entry.and_then(|entry| entry.cdr().non_nil()).unwrap_or(mode))
}

/// Give the buffer the major mode and the local variables that its file calls for. An error is only reported.
/// Unless FIND-FILE, local variables apply even while `enable-local-variables' is nil.
#[command]
fn normal_mode(editor: &Editor, find_file: Flag) -> Result<()> {
    let choose = || reporting_errors(editor, "File mode specification error", || editor.run("set-auto-mode", ()));
    editor.run("kill-all-local-variables", ())?;
    match editor.get_if_bound("enable-local-variables")? {
        Some(false) if !find_file => editor.with_binding("enable-local-variables", true, choose),
        _ => choose(),
    }
}

/// Put the buffer in the major mode that its text, its directory or the name of its file calls for.
/// In order, these count: a -*- line, the directory's `auto-mode-alist', a list of local variables,
/// `interpreter-mode-alist', `magic-mode-alist', `auto-mode-alist' and `magic-fallback-mode-alist'.
/// KEEP-MODE-IF-SAME does not enter a mode that the buffer has already, and keeps the mode if nothing calls for one.
#[function]
fn set_auto_mode(editor: &Editor, keep_mode_if_same: Flag) -> Result<()> {
    let modes = choose(editor)?;
    if modes.is_empty() && !keep_mode_if_same {
        let default: Option<Function> = editor.call("default-value", (sym("major-mode"),))?;
        return default.map_or_else(|| editor.run("fundamental-mode", ()), |mode| mode.call(editor, ()));
    }
    modes.into_iter().try_for_each(|mode| set_auto_mode_0(editor, mode, keep_mode_if_same).map(drop))
}

/// Enter the major MODE, or the one that it is remapped to, and return it.
/// With KEEP-MODE-IF-SAME, return `:keep' instead if the buffer is in that mode.
#[function]
fn set_auto_mode_0(editor: &Editor, mode: Value, keep_mode_if_same: Flag) -> Result<Value> {
    let actual = major_mode_remap(editor, mode.clone())?;
    let definition = |mode: &Value| editor.call::<Value>("indirect-function", (mode,));
    if keep_mode_if_same && definition(&actual)? == definition(&editor.get("major-mode")?)? {
        return Ok(editor.symbol(":keep"));
    }
    if actual.is_true() {
        editor.funcall::<()>(&actual, ())?;
    }
    Ok(mode)
}

/// The functions to call, in order. There are several only by way of `auto-mode-alist'.
fn choose(editor: &Editor) -> Result<Vec<Value>> {
    type Source = fn(&Editor) -> Result<Vec<Value>>;
    let sources: [Source; 7] = [
        |editor| by_text(editor, "first-line"),
        by_directory,
        |editor| by_text(editor, "list"),
        by_interpreter,
        |editor| by_magic(editor, &MAGIC_MODE_ALIST.get(editor)?),
        |editor| by_name(editor, &AUTO_MODE_ALIST.get(editor)?),
        |editor| by_magic(editor, &MAGIC_FALLBACK_MODE_ALIST.get(editor)?),
    ];
    let mut answers = sources.iter().map(|source| source(editor));
    answers.find(|answer| !answer.as_ref().is_ok_and(Vec::is_empty)).unwrap_or(Ok(Vec::new()))
}

fn by_text(editor: &Editor, place: &'static str) -> Result<Vec<Value>> {
    if !locals::may_be_in_text(editor)? {
        return Ok(Vec::new());
    }
    // What is wrong with the text is reported once, when its variables are applied.
    let mode = editor.attempt("error", || editor.call::<Option<Value>>("local-variables--mode", (sym(place),)))?;
    Ok(mode.ok().flatten().into_iter().collect())
}

fn by_directory(editor: &Editor) -> Result<Vec<Value>> {
    if !locals::may_be_in_directory(editor)? {
        return Ok(Vec::new());
    }
    let alist = editor.attempt("error", || editor.call("local-variables--auto-mode-alist", ()))?;
    by_name(editor, &alist.unwrap_or_default())
}

/// The program that a script's first `line` names, by itself or through `env`.
fn interpreter(line: &str) -> Option<&str> {
    let mut words = line.strip_prefix("#!")?.split_whitespace();
    let program = words.next()?.rsplit('/').next()?;
    if program != "env" {
        return Some(program);
    }
    let mut rest = words.map(|word| word.trim_start_matches("--split-string=").trim_start_matches("-S"));
    rest.find(|word| !word.is_empty() && !word.starts_with('-') && !word.contains('='))?.rsplit('/').next()
}

fn by_interpreter(editor: &Editor) -> Result<Vec<Value>> {
    let (head, _) = crate::cookie::ends_of_buffer(editor)?;
    let Some(program) = head.lines().next().and_then(interpreter) else { return Ok(Vec::new()) };
    for entry in INTERPRETER_MODE_ALIST.get(editor)?.iter() {
        if editor.is_match(editor.concat(("\\`\\(?:", entry.car(), "\\)\\'"))?, program)? {
            return Ok(entry.cdr().non_nil().into_iter().collect());
        }
    }
    Ok(Vec::new())
}

fn by_magic(editor: &Editor, alist: &Value) -> Result<Vec<Value>> {
    let start = editor.start()..editor.end().min(editor.start() + MAGIC_MODE_REGEXP_MATCH_LIMIT.get(editor)?);
    let applies = |test: Value| {
        editor.goto(editor.start());
        if test.is_string() { editor.call("looking-at-p", (test,)) } else { editor.funcall(&test, ()) }
    };
    let search = || {
        for entry in alist.iter() {
            if applies(entry.car())? {
                return Ok(entry.cdr().non_nil().into_iter().collect());
            }
        }
        Ok(Vec::new())
    };
    editor.save_excursion(|| editor.with_restriction(start, || editor.with_binding("case-fold-search", false, search)))
}

fn by_name(editor: &Editor, alist: &Value) -> Result<Vec<Value>> {
    let mut modes = Vec::new();
    let Some(file) = editor.visited_file()? else { return Ok(modes) };
    let mut name: Text = editor.call("file-local-name", (file.without_version(editor)?,))?;
    while let Some((start, action)) = look_up(editor, alist, &name)? {
        let is_list = action.is_cons() && !editor.call::<bool>("functionp", (&action,))?;
        modes.extend(if is_list { action.car() } else { action.clone() }.non_nil());
        if !is_list || action.nth(1).is_nil() || start >= name.len(editor)? {
            break;
        }
        name = name.slice(editor, 0..start)?;
    }
    Ok(modes)
}

/// Where the first regexp of `alist` that matches `name` does so, and what goes with it.
fn look_up(editor: &Editor, alist: &Value, name: &Text) -> Result<Option<(usize, Value)>> {
    let search = || {
        for entry in alist.iter().filter(|entry| entry.car().is_string()) {
            if let Some(start) = editor.call("string-match-p", (entry.car(), name))? {
                return Ok(Some((start, entry.cdr())));
            }
        }
        Ok(None)
    };
    match editor.with_binding("case-fold-search", false, search)? {
        None if AUTO_MODE_CASE_FOLD.get(editor)? => editor.with_binding("case-fold-search", true, search),
        found => Ok(found),
    }
}

#[cfg(test)]
mod tests {
    use super::interpreter;

    #[test]
    fn the_interpreter_is_found_behind_env_and_its_options() {
        for line in ["#!/bin/awk -f", "#! /usr/bin/env awk", "#!/usr/bin/env -S -i A=b awk -f", "#!/bin/env -Sawk"] {
            assert_eq!(interpreter(line), Some("awk"), "{line}");
        }
        assert_eq!([interpreter("# awk"), interpreter("#!"), interpreter("#!/bin/env")], [None; 3]);
    }
}
