//! Let files and directories set variables, safely.

mod ask;
mod connection;
mod directory;
mod edit;
mod safety;
mod set;
mod text;

use tenon_plugin_api::prelude::*;

/// A variable and its value. The variable `eval` stands for a form, and `mode` for a mode.
type Setting = (Value, Value);

/// The settings that the buffer has from its file and directory.
#[variable(permanent, risky)]
static FILE_LOCAL_VARIABLES_ALIST: Variable<Vec<Setting>> = Variable::new(&[]);

/// The variables that a file sets even while `enable-local-variables' is nil.
#[variable]
static PERMANENTLY_ENABLED_LOCAL_VARIABLES: Variable<Value> =
    Variable::new("'(lexical-binding read-symbol-shorthands)");

/// Regexps for the names of files whose text is not searched for local variables.
#[variable]
static INHIBIT_LOCAL_VARIABLES_REGEXPS: Variable<Vec<Regexp>> = Variable::new(&[
    r"\.\(?:tar\|t[bg]z\|arc\|zip\|lzh\|lha\|zoo\|[jew]ar\|xpi\|rar\|7z\)\'",
    r"\.\(?:diff\|patch\|tiff?\|gif\|png\|jpe?g\)\'",
]);

/// Nil in a buffer whose text is not to be searched for local variables.
#[variable]
static LOCAL_ENABLE_LOCAL_VARIABLES: Variable<bool> = Variable::new(true);

/// Hook run before the settings in `file-local-variables-alist', if there are any, are applied.
#[hook]
static BEFORE_HACK_LOCAL_VARIABLES_HOOK: Hook = Hook::new();

/// Return t if `inhibit-local-variables-regexps' matches the name of the buffer's file.
#[function]
fn inhibit_local_variables_p(editor: &Editor) -> Result<bool> {
    let Some(file) = editor.visited_file()? else { return Ok(false) };
    let name = file.without_version(editor)?.to_string();
    let name = [".gz", ".bz2", ".xz", ".zst"].iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name);
    let regexps = INHIBIT_LOCAL_VARIABLES_REGEXPS.get(editor)?;
    regexps.iter().try_fold(false, |found, regexp| Ok(found || editor.is_match(regexp, name)?))
}

fn is_enabled(editor: &Editor) -> Result<bool> {
    Ok(safety::ENABLE_LOCAL_VARIABLES.get(editor)?.is_true() && LOCAL_ENABLE_LOCAL_VARIABLES.get(editor)?)
}

fn mode_function(editor: &Editor, name: &Value) -> Result<Value> {
    Ok(editor.intern(&format!("{}-mode", name.to::<Symbol>(editor)?.name().to_lowercase())))
}

/// Return the last existing major mode that the buffer's text names in PLACE, which is `first-line' or `list'.
#[function(name = "local-variables--mode")]
fn mode(editor: &Editor, place: text::Place) -> Result<Option<Value>> {
    if !is_enabled(editor)? || inhibit_local_variables_p(editor)? {
        return Ok(None);
    }
    for (_, name) in place.settings(editor)?.iter().rev().filter(|(variable, _)| variable.is_symbol("mode")) {
        let mode = mode_function(editor, name)?;
        if !editor.call::<bool>("commandp", (editor.call::<Value>("major-mode-remap", (&mode,))?,))? {
            editor.run("message", ("Ignoring unknown mode `%s'", mode))?;
        } else if !is_minor(editor, &mode)? {
            return Ok(Some(mode));
        }
    }
    Ok(None)
}

fn is_minor(editor: &Editor, mode: &Value) -> Result<bool> {
    Ok(editor.get::<Value>("minor-mode-list")?.contains(mode) || editor.print(mode)?.ends_with("-minor-mode"))
}

/// Do the work of `hack-local-variables' with HANDLE-MODE and INHIBIT-LOCALS.
#[function(name = "local-variables--hack")]
fn hack(editor: &Editor, handle_mode: Value, inhibit_locals: bool) -> Result<Option<Value>> {
    if handle_mode.is_symbol("t") {
        return Ok(mode(editor, text::Place::FirstLine)?.or(mode(editor, text::Place::List)?));
    }
    FILE_LOCAL_VARIABLES_ALIST.set(editor, Vec::new())?;
    connection::apply_here(editor)?;
    let applies_all = is_enabled(editor)? && !inhibit_locals;
    if applies_all && let Err(error) = editor.attempt("error", || directory::hack_dir_local_variables(editor))? {
        editor.run("message", ("Directory-local variables error: %S", error))?;
    }
    if !inhibit_local_variables_p(editor)? {
        let permanent = PERMANENTLY_ENABLED_LOCAL_VARIABLES.get(editor)?;
        let mut settings = text::Place::FirstLine.settings(editor)?;
        if applies_all {
            let list = text::Place::List.settings(editor)?;
            settings.extend(list.into_iter().filter(|(variable, _)| !variable.is_symbol("lexical-binding")));
        }
        let mut wanted = Vec::new();
        for (variable, value) in settings {
            let is_left_out = match variable.is_symbol("mode") {
                true => handle_mode.is_true() && !is_minor(editor, &mode_function(editor, &value)?)?,
                false => variable.is_symbol("coding") || variable.is_symbol("unibyte"),
            };
            if !is_left_out && (applies_all || permanent.contains(&variable)) {
                wanted.push((variable, value));
            }
        }
        safety::hack_local_variables_filter(editor, wanted, None)?;
    }
    hack_local_variables_apply(editor).map(|()| None)
}

/// Apply the settings in `file-local-variables-alist'.
#[function]
fn hack_local_variables_apply(editor: &Editor) -> Result<()> {
    if !FILE_LOCAL_VARIABLES_ALIST.get(editor)?.is_empty() {
        BEFORE_HACK_LOCAL_VARIABLES_HOOK.run(editor)?;
    }
    FILE_LOCAL_VARIABLES_ALIST.get(editor)?.into_iter().try_for_each(|it| editor.run("hack-one-local-variable", it))
}

/// The settings being applied. One that changes the major mode would otherwise be applied without end.
static UNDER_WAY: State<Vec<String>> = State::global();

/// Give the variable VAR the value VAL in this buffer; for `eval' evaluate VAL, and for `mode' turn that mode on.
#[function]
fn hack_one_local_variable(editor: &Editor, var: Value, val: Value) -> Result<()> {
    if !var.is_symbol("eval") && !var.is_symbol("mode") {
        // Text properties can hold forms that are evaluated.
        let value = if val.is_string() { editor.call("substring-no-properties", (val,))? } else { val };
        return editor.run("set", (editor.call::<Value>("make-local-variable", (var,))?, value));
    }
    let form = if var.is_symbol("eval") { val } else { editor.list((mode_function(editor, &val)?,)) };
    let key = editor.print(&form)?;
    if UNDER_WAY.get(editor)?.contains(&key) || form.car() == editor.get("major-mode")? {
        return Ok(());
    }
    UNDER_WAY.update(editor, |all| all.push(key))?;
    editor
        .unwind_protect(|| editor.save_excursion(|| editor.eval(form)), || UNDER_WAY.update(editor, Vec::pop).map(drop))
}

/// Adds `setting` to `settings`, in the place of an earlier value of its variable.
fn merge(settings: &mut Vec<Setting>, setting: Setting) {
    if !setting.0.is_symbol("eval") && !setting.0.is_symbol("mode") {
        settings.retain(|(variable, _)| *variable != setting.0);
    }
    settings.push(setting);
}

/// The first object in `source`, which a stranger wrote, and the text after it.
fn read<'a>(editor: &Editor, source: &'a str) -> Result<(Value, &'a str)> {
    let (object, end): (Value, usize) =
        editor.with_binding("read-circle", (), || editor.call("read-from-string", (source,)))?;
    Ok((object, source.char_indices().nth(end).and_then(|(index, _)| source.get(index..)).unwrap_or("")))
}
