//! Which settings may be applied unasked, and asking about the others.

use tenon_plugin_api::prelude::*;

use crate::{FILE_LOCAL_VARIABLES_ALIST, Setting};

/// Which local variables are applied: with t the safe ones, asking if there are others; with `:safe' only the safe
/// ones; with `:all' all; with nil none. Any other value always asks.
#[option(
    group = "files",
    risky,
    custom_type = "(choice (const t) (const :safe) (const :all) (const nil) (other query))"
)]
pub static ENABLE_LOCAL_VARIABLES: Variable<Value> = Variable::new("t");

/// Whether `eval' entries are evaluated: t always, nil never, and any other value asks.
#[option(group = "files", risky, custom_type = "(choice (const t) (const nil) (other maybe))")]
static ENABLE_LOCAL_EVAL: Variable<Value> = Variable::new("'maybe");

/// The pairs of a variable and a value that are safe.
#[option(group = "files", risky, custom_type = "alist")]
static SAFE_LOCAL_VARIABLE_VALUES: Variable<Value> = Variable::new("nil");

/// The pairs of a variable and a value that are passed over.
#[option(group = "files", risky, custom_type = "alist")]
static IGNORED_LOCAL_VARIABLE_VALUES: Variable<Value> = Variable::new("nil");

/// The directories whose settings are all applied unasked.
#[option(group = "files", risky)]
static SAFE_LOCAL_VARIABLE_DIRECTORIES: Variable<Vec<FileName>> = Variable::new(&[]);

/// The forms that are safe in an `eval' entry.
#[option(group = "files", risky, custom_type = "(repeat sexp)")]
static SAFE_LOCAL_EVAL_FORMS: Variable<Value> = Variable::new(
    "'((add-hook 'before-save-hook 'time-stamp nil t) (add-hook 'before-save-hook 'delete-trailing-whitespace nil t))",
);

/// The variables that no file can set.
#[variable(risky)]
static IGNORED_LOCAL_VARIABLES: Variable<Value> = Variable::new(
    "'(ignored-local-variables safe-local-variable-values file-local-variables-alist dir-local-variables-alist
       connection-local-variables-alist)",
);

properties!("safe-local-variable":
    "fill-column" => "integerp", "tab-width" => "integerp", "left-margin" => "integerp",
    "indent-tabs-mode" => "booleanp", "truncate-lines" => "booleanp", "word-wrap" => "booleanp",
    "buffer-read-only" => "booleanp", "lexical-binding" => "booleanp", "no-byte-compile" => "booleanp",
    "no-native-compile" => "booleanp", "no-update-autoloads" => "booleanp", "case-fold-search" => "booleanp",
    "show-trailing-whitespace" => "booleanp", "default-directory" => "stringp", "read-symbol-shorthands" => "consp",
    "outline-regexp" => "stringp", "generated-autoload-file" => "stringp",
);
properties!("risky-local-variable":
    "eval" => "t", "load-path" => "t", "exec-path" => "t", "process-environment" => "t", "buffer-file-name" => "t",
    "buffer-file-truename" => "t", "buffer-auto-save-file-name" => "t", "buffer-undo-list" => "t", "debugger" => "t",
    "mode-line-format" => "t", "header-line-format" => "t", "mode-name" => "t", "minor-mode-alist" => "t",
    "file-name-handler-alist" => "t", "unread-command-events" => "t", "standard-input" => "t", "standard-output" => "t",
);

/// Return t if the variable SYM can make code run, by its name or its property `risky-local-variable'.
#[function]
fn risky_local_variable_p(editor: &Editor, sym: Value, _ignored: Flag) -> Result<bool> {
    const ENDINGS: &str = concat!(
        r"-\(?:hooks?\|functions?\|forms?\|program\|commands?\|predicates?\|frame-alist\|mode-alist\|map\|map-alist",
        r"\|bindat-spec\)\'\|font-lock-\(?:syntactic-\)?keywords\(?:-[0-9]+\)?\'",
    );
    let variable: Symbol = editor.call("indirect-variable", (sym,))?;
    Ok(editor.property(&variable, "risky-local-variable")? || editor.is_match(ENDINGS, variable.name())?)
}

/// Return t if it is safe for a file to give the variable SYM the value VAL.
#[function]
fn safe_local_variable_p(editor: &Editor, sym: Value, val: Value) -> Result<bool> {
    let test: Value = editor.property(&sym, "safe-local-variable")?;
    Ok(editor.call("member", ((&sym, &val), SAFE_LOCAL_VARIABLE_VALUES.get(editor)?))?
        || test.is_true() && editor.attempt("error", || editor.funcall(&test, (val,)))?.unwrap_or(false))
}

/// Return t if the form EXP is safe in an `eval' entry.
#[function]
fn hack_one_local_variable_eval_safep(editor: &Editor, exp: Value) -> Result<bool> {
    if editor.call("member", (&exp, SAFE_LOCAL_EVAL_FORMS.get(editor)?))? {
        return Ok(true);
    }
    if exp.car().kind() != Kind::Symbol {
        return Ok(false);
    }
    let is_constant = |it: Value| match it.kind() {
        Kind::Cons => it.car().is_symbol("quote"),
        kind => kind != Kind::Symbol || it.is_nil() || it.is_symbol("t"),
    };
    let is_indentation = exp.car().is_symbol("put")
        && exp.nth(2).nth(1).is_symbol("lisp-indent-function")
        && (exp.nth(3).as_integer().is_some() || exp.nth(3).nth(1).is_symbol("defun"));
    match editor.property::<Value>(&exp.car(), "safe-local-eval-function")? {
        test if is_indentation || test.is_symbol("t") => Ok(exp.cdr().iter().all(is_constant)),
        test if editor.call("functionp", (&test,))? => editor.funcall(&test, (exp,)),
        tests => tests.iter().try_fold(false, |is_safe, test| Ok(is_safe || editor.funcall(&test, (&exp,))?)),
    }
}

fn is_safe(editor: &Editor, (variable, value): &Setting) -> Result<bool> {
    Ok(variable.is_symbol("mode")
        || variable.is_symbol("eval")
            && (ENABLE_LOCAL_EVAL.get(editor)?.is_symbol("t")
                || hack_one_local_variable_eval_safep(editor, value.clone())?)
        || editor.call("safe-local-variable-p", (variable, value))?)
}

/// Add those of the settings VARIABLES that are allowed to `file-local-variables-alist', asking if need be.
/// DIR-NAME is the directory that they are from, or nil if they are the file's own.
#[function]
pub fn hack_local_variables_filter(
    editor: &Editor,
    variables: Vec<Setting>,
    dir_name: Nullable<FileName>,
) -> Result<()> {
    let (policy, ignored) = (ENABLE_LOCAL_VARIABLES.get(editor)?, IGNORED_LOCAL_VARIABLES.get(editor)?);
    let mut is_trusted = policy.is_symbol(":all");
    for trusted in SAFE_LOCAL_VARIABLE_DIRECTORIES.get(editor)? {
        is_trusted |= dir_name.is_some() && editor.call("file-equal-p", (&dir_name, trusted))?;
    }
    let (mut all, mut doubtful, mut risky) = (Vec::new(), Vec::new(), Vec::new());
    for setting in variables {
        if ignored.contains(&setting.0)
            || setting.0.is_symbol("eval") && ENABLE_LOCAL_EVAL.get(editor)?.is_nil()
            || editor.call("member", (&setting, IGNORED_LOCAL_VARIABLE_VALUES.get(editor)?))?
        {
            continue;
        }
        if !is_trusted && !is_safe(editor, &setting)? {
            if policy.is_symbol(":safe") || policy.is_nil() {
                continue;
            }
            let is_risky = !setting.0.is_symbol("eval") && editor.call("risky-local-variable-p", (&setting.0,))?;
            if is_risky { &mut risky } else { &mut doubtful }.push(setting.clone());
        }
        all.push(setting);
    }
    let asks_always = !is_trusted && !["t", ":safe", "nil"].iter().any(|it| policy.is_symbol(it));
    let must_ask = !doubtful.is_empty() || !risky.is_empty() || asks_always && !all.is_empty();
    if must_ask && !editor.call::<bool>("hack-local-variables-confirm", (&all, doubtful, risky, dir_name))? {
        return Ok(());
    }
    let mut settings = FILE_LOCAL_VARIABLES_ALIST.get(editor)?;
    all.into_iter().for_each(|setting| crate::merge(&mut settings, setting));
    FILE_LOCAL_VARIABLES_ALIST.set(editor, settings)
}

/// Show the settings ALL-VARS, of which UNSAFE-VARS and RISKY-VARS are not known to be safe, and return t if the user
/// wants them. DIR-NAME is the directory that they are from, or nil. In batch mode the answer is no.
#[function]
fn hack_local_variables_confirm(
    editor: &Editor,
    all_vars: Vec<Setting>,
    unsafe_vars: Vec<Setting>,
    risky_vars: Vec<Setting>,
    dir_name: Nullable<FileName>,
) -> Result<bool> {
    if editor.is_batch()? {
        return Ok(false);
    }
    let source = dir_name.clone().or(editor.visited_file()?).map_or_else(|| editor.call("buffer-name", ()), Ok)?;
    let choices = [
        ('y', true, "apply them this once"),
        ('n', true, "apply none of them"),
        ('!', !unsafe_vars.is_empty(), "apply them, and remember those marked * as safe"),
        ('i', !unsafe_vars.is_empty(), "apply none of them, and always ignore those marked *"),
        ('+', dir_name.is_some(), "apply them, and always trust this directory's settings"),
    ];
    let mut page =
        format!("The local variables list in {source}\nhas values that may not be safe (*) or are risky (**).\n\n");
    let offered = choices.iter().filter(|(_, is_offered, _)| *is_offered);
    page.extend(offered.clone().map(|(key, _, meaning)| format!("{key}  -- {meaning}\n")));
    for setting in &all_vars {
        let mark = if risky_vars.contains(setting) {
            "**"
        } else if unsafe_vars.contains(setting) {
            "*"
        } else {
            ""
        };
        // Consent is to the whole value, so none of it may be left out.
        let whole = [("print-length", Value::NIL), ("print-level", Value::NIL)];
        let value = editor.with_bindings(&whole, || editor.print(&setting.1))?;
        page += &format!("\n {mark:>3} {} : {value}", editor.print(&setting.0)?);
    }
    let (keys, buffer): (String, _) =
        (offered.map(|choice| choice.0).collect(), editor.buffer_named("*Local Variables*")?);
    let ask = || {
        editor.run("erase-buffer", ())?;
        editor.insert(page)?;
        editor.goto(editor.start());
        editor
            .run(if editor.is_defined("pop-to-buffer")? { "pop-to-buffer" } else { "switch-to-buffer" }, (&buffer,))?;
        editor.ask_for_char(format!("Please type one of {keys}: "), &format!("{keys} "))
    };
    let show = || editor.with_buffer(&buffer, || editor.save_window_excursion(|| editor.with_buffer(&buffer, ask)));
    let answer = editor.unwind_protect(show, || editor.run("kill-buffer", (&buffer,)))?;
    match answer {
        '!' => remember(editor, "safe-local-variable-values", unsafe_vars)?,
        'i' => remember(editor, "ignored-local-variable-values", unsafe_vars)?,
        '+' => remember(editor, "safe-local-variable-directories", vec![dir_name])?,
        _ => {}
    }
    Ok(!matches!(answer, 'n' | 'i'))
}

fn remember(editor: &Editor, option: &'static str, elements: impl IntoLisp) -> Result<()> {
    if editor.is_defined("customize-push-and-save")? {
        return editor.run("customize-push-and-save", (sym(option), elements));
    }
    editor.set(option, editor.call::<Value>("append", (elements, editor.get::<Value>(option)?))?)?;
    editor.message(format!("Without Customize, {option} is set for this session only"))
}
