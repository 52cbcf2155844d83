//! Reading and evaluating a Lisp form.

use tenon_plugin_api::prelude::*;

/// The most elements of a list that `eval-expression' shows, or nil for all.
#[option(group = "lisp")]
static EVAL_EXPRESSION_PRINT_LENGTH: Variable<Option<usize>> = Variable::new(Some(12));

/// The deepest nesting that `eval-expression' shows, or nil for any.
#[option(group = "lisp")]
static EVAL_EXPRESSION_PRINT_LEVEL: Variable<Option<usize>> = Variable::new(Some(4));

/// The greatest integer that `eval-expression' also shows as a character.
#[option(group = "lisp")]
static EVAL_EXPRESSION_PRINT_MAXIMUM_CHARACTER: Variable<i64> = Variable::new(127);

/// The forms that have been read in the minibuffer.
#[variable]
static READ_EXPRESSION_HISTORY: Variable<Value> = Variable::new("nil");

/// Hook run in the minibuffer when a form is about to be read.
#[hook]
static EVAL_EXPRESSION_MINIBUFFER_SETUP_HOOK: Hook = Hook::new();

/// The keymap for reading Lisp in the minibuffer.
#[keymap(parent = "minibuffer-local-map", keys = [("TAB", "completion-at-point"), ("C-M-i", "completion-at-point")])]
static READ_EXPRESSION_MAP: Keymap = Keymap::new();

/// The keymap of `read--expression'.
#[keymap(name = "read--expression-map", parent = "read-expression-map", keys = [
    ("RET", "read--expression-try-read"), ("C-j", "read--expression-try-read"),
])]
static CHECKING_MAP: Keymap = Keymap::new();

/// Leave the minibuffer if its text can be read as Lisp, and otherwise say why not.
#[command(name = "read--expression-try-read")]
fn try_read(editor: &Editor) -> Result<()> {
    match editor.attempt("error", || editor.read(&editor.call::<String>("minibuffer-contents", ())?))? {
        Ok(_) => editor.run("exit-minibuffer", ()),
        Err(error) => editor.run("minibuffer-message", (editor.call::<Text>("error-message-string", (error,))?,)),
    }
}

/// The symbol before point, to be completed as a function after a parenthesis and as a variable elsewhere.
fn symbol_completion(editor: &Editor, (): ()) -> Result<Value> {
    let floor = editor.call("minibuffer-prompt-end", ())?;
    let start = editor.skip(editor.point(), floor, |c| !c.is_whitespace() && !"()[]'`,\"#".contains(c))?;
    let test = match editor.char_before(start)? {
        Some('(') => "fboundp",
        Some('\'') => "symbolp",
        _ => "boundp",
    };
    Ok(editor.list((start, editor.point(), editor.get::<Value>("obarray")?, sym(":predicate"), sym(test))))
}

/// Read a Lisp form after PROMPT, starting with INITIAL-CONTENTS, with completion of symbols.
#[function(name = "read--expression")]
fn read_expression(editor: &Editor, prompt: Text, initial_contents: Option<Value>) -> Result<Value> {
    let setup = editor.function(|editor, (): ()| {
        editor.run("set-syntax-table", (editor.get::<Value>("emacs-lisp-mode-syntax-table")?,))?;
        Hook::external("completion-at-point-functions").add(
            editor,
            editor.function_once(symbol_completion),
            Scope::Buffer,
        )?;
        EVAL_EXPRESSION_MINIBUFFER_SETUP_HOOK.run(editor)
    });
    let read = editor.function(move |editor, (): ()| {
        let history = READ_EXPRESSION_HISTORY.symbol(editor);
        editor.call::<Value>(
            "read-from-minibuffer",
            (&prompt, &initial_contents, CHECKING_MAP.get(editor)?, true, history),
        )
    });
    editor.call("minibuffer--call-with-setup", (setup, false, read))
}

/// Read a Lisp form after PROMPT, starting with INITIAL-CONTENTS, and return its value.
#[function]
fn eval_minibuffer(editor: &Editor, prompt: Text, initial_contents: Option<Value>) -> Result<Value> {
    editor.eval(editor.call::<Value>("read--expression", (prompt, initial_contents))?)
}

/// Return the other ways of writing VALUE if it is an integer, and otherwise nil.
#[function]
fn eval_expression_print_format(editor: &Editor, value: Value) -> Result<Option<String>> {
    let Some(number) = value.as_integer() else { return Ok(None) };
    let is_shown = (0..=EVAL_EXPRESSION_PRINT_MAXIMUM_CHARACTER.get(editor)?).contains(&number);
    let character = value.to::<char>(editor).ok().filter(|_| is_shown).map(|c| match c {
        '\x7F' => ", ?\\C-?".to_owned(),
        '\0'..' ' => format!(", ?\\C-{}", char::from(c as u8 + b'@').to_ascii_lowercase()),
        _ => format!(", ?{}{c}", if "\"();[\\]".contains(c) { "\\" } else { "" }),
    });
    let (sign, size) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
    Ok(Some(format!(" (#o{sign}{size:o}, #x{sign}{size:x}{})", character.unwrap_or_default())))
}

fn read_form(editor: &Editor) -> Result<(Value, bool, bool)> {
    let (prefix, form) = (editor.prefix()?, editor.call("read--expression", ("Eval: ",))?);
    Ok((form, prefix.is_given() && prefix != Prefix::Minus, prefix.count() == 0))
}

/// Evaluate the form EXP, show its value and return it. With INSERT-VALUE, insert the value instead.
/// NO-TRUNCATE prints all of it. CHAR-PRINT-LIMIT replaces `eval-expression-print-maximum-character'.
#[command(arguments = read_form, keys = ["M-:", "M-ESC :"])]
fn eval_expression(
    editor: &Editor,
    exp: Value,
    insert_value: Flag,
    no_truncate: Flag,
    char_print_limit: Option<i64>,
) -> Result<Value> {
    let value: Value = editor.eval(exp)?;
    let limit = |name, limit: Option<usize>| editor.cons(editor.symbol(name), limit.filter(|_| !no_truncate));
    let limits = vec![
        limit("length", EVAL_EXPRESSION_PRINT_LENGTH.get(editor)?),
        limit("level", EVAL_EXPRESSION_PRINT_LEVEL.get(editor)?),
    ];
    let text: Text = editor.call("prin1-to-string", (&value, false, limits))?;
    let greatest = char_print_limit.map_or_else(|| EVAL_EXPRESSION_PRINT_MAXIMUM_CHARACTER.get(editor), Ok)?;
    let more = EVAL_EXPRESSION_PRINT_MAXIMUM_CHARACTER
        .with(editor, greatest, || eval_expression_print_format(editor, value.clone()))?;
    if insert_value {
        editor.insert(text)?
    } else {
        editor.message(editor.concat((text, more))?)?
    }
    Ok(value)
}
