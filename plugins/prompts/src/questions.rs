//! Questions that are answered by one character, or by yes or no.

use tenon_plugin_api::prelude::*;

use crate::message::minibuffer_note;

/// Non-nil lets one key answer `yes-or-no-p' and `read-answer'.
#[option(group = "minibuffer")]
pub static USE_SHORT_ANSWERS: Variable<bool> = Variable::new(false);

/// What `yes-or-no-p' adds to its question.
#[option(group = "minibuffer")]
static YES_OR_NO_PROMPT: Variable<Text> = Variable::new("(yes or no) ");

/// Non-nil makes `y-or-n-p' read a key instead of using the minibuffer.
#[variable]
static Y_OR_N_P_USE_READ_KEY: Variable<bool> = Variable::new(false);

/// Non-nil makes `read-char-choice' read a key instead of using the minibuffer.
#[variable]
static READ_CHAR_CHOICE_USE_READ_KEY: Variable<bool> = Variable::new(false);

/// If non-nil, a form whose value is shown when `help-char' is typed in answer to a question.
#[variable(risky)]
static HELP_FORM: Variable<Value> = Variable::new("nil");

/// The keymap of `y-or-n-p'. It remaps the answers of `query-replace-map'.
#[keymap(parent = "minibuffer-local-map", keys = [
    ("<remap> <act>", y_or_n_p_insert_y), ("<remap> <act-and-show>", y_or_n_p_insert_y),
    ("<remap> <act-and-exit>", y_or_n_p_insert_y), ("<remap> <automatic>", y_or_n_p_insert_y),
    ("<remap> <skip>", y_or_n_p_insert_n), ("<remap> <self-insert-command>", y_or_n_p_insert_other),
    ("<remap> <backup>", y_or_n_p_insert_other), ("<remap> <undo>", y_or_n_p_insert_other),
    ("<remap> <undo-all>", y_or_n_p_insert_other), ("<remap> <edit>", y_or_n_p_insert_other),
    ("<remap> <edit-replacement>", y_or_n_p_insert_other), ("<remap> <delete-and-edit>", y_or_n_p_insert_other),
    ("<remap> <ignore>", y_or_n_p_insert_other), ("<remap> <exit>", y_or_n_p_insert_other),
    ("<remap> <help>", y_or_n_p_insert_other), ("<remap> <exit-minibuffer>", y_or_n_p_insert_other),
    ("<remap> <quit>", "abort-recursive-edit"), ("<remap> <exit-prefix>", "abort-recursive-edit"),
    ("<escape>", "abort-recursive-edit"), ("<remap> <recenter>", "minibuffer-recenter-top-bottom"),
    ("<remap> <scroll-up>", "minibuffer-scroll-up-command"),
    ("<remap> <scroll-down>", "minibuffer-scroll-down-command"),
    ("<remap> <scroll-other-window>", "minibuffer-scroll-other-window"),
    ("<remap> <scroll-other-window-down>", "minibuffer-scroll-other-window-down"),
])]
static Y_OR_N_P_MAP: Keymap = Keymap::new();

/// The keymap of `read-char-from-minibuffer'.
#[keymap(parent = "minibuffer-local-map", keys = [
    ("<remap> <self-insert-command>", read_char_from_minibuffer_insert_char),
    ("<remap> <exit-minibuffer>", read_char_from_minibuffer_insert_other),
    ("<remap> <recenter-top-bottom>", "minibuffer-recenter-top-bottom"),
    ("<remap> <scroll-up-command>", "minibuffer-scroll-up-command"),
    ("<remap> <scroll-down-command>", "minibuffer-scroll-down-command"),
    ("<remap> <scroll-other-window>", "minibuffer-scroll-other-window"),
    ("<remap> <scroll-other-window-down>", "minibuffer-scroll-other-window-down"),
])]
static READ_CHAR_FROM_MINIBUFFER_MAP: Keymap = Keymap::new();

/// Says why an answer will not do, for long enough to be read.
pub fn complain(editor: &Editor, reason: &str) -> Result<()> {
    editor.message(reason)?;
    if editor.is_batch()? { Ok(()) } else { editor.run("sit-for", (2,)) }
}

/// Whether answers come as lines of standard input.
fn reads_lines(editor: &Editor) -> Result<bool> {
    Ok(editor.is_batch()? && !editor.get::<bool>("executing-kbd-macro")?)
}

/// Leaves the minibuffer with `answer` as its text.
pub fn exit_with(editor: &Editor, answer: impl IntoLisp) -> Result<()> {
    editor.run("delete-minibuffer-contents", ())?;
    editor.insert(answer)?;
    editor.run("exit-minibuffer", ())
}

pub fn refuse(editor: &Editor, reason: &str) -> Result<()> {
    editor.run("delete-minibuffer-contents", ())?;
    editor.run("ding", ())?;
    minibuffer_note(editor, reason)
}

/// Shows `text` in a window while a question waits.
pub fn show_help(editor: &Editor, text: impl IntoLisp) -> Result<()> {
    let text = text.into_lisp(editor);
    let write = editor.function(move |editor, (): ()| editor.insert(&text));
    editor.with_binding("help-window-select", (), || editor.run("help--window-setup", ("*Help*", write)))
}

/// Show the value of `help-form', if that is a string.
#[command]
fn help_form_show(editor: &Editor) -> Result<()> {
    let text: Value = editor.eval(HELP_FORM.get(editor)?)?;
    if text.is_string() { show_help(editor, text) } else { Ok(()) }
}

/// A keymap with `bindings` and the key for `help-form` before `parents`.
fn answer_map(editor: &Editor, mut bindings: Vec<Value>, parents: Vec<Value>) -> Result<Value> {
    if HELP_FORM.get(editor)?.is_true() {
        bindings.push(editor.cons(editor.get::<Value>("help-char")?, sym("help-form-show")));
    }
    bindings.extend(parents);
    Ok(editor.cons(sym("keymap"), bindings))
}

fn read_in(editor: &Editor, prompt: &Text, map: &Value, history: Option<&Value>) -> Result<String> {
    let history = history.cloned().unwrap_or(true.into_lisp(editor));
    let bindings =
        [("enable-recursive-minibuffers", true.into_lisp(editor)), ("overriding-terminal-local-map", Value::NIL)];
    editor.with_bindings(&bindings, || editor.call("read-from-minibuffer", (prompt, (), map, (), history)))
}

/// Answer with the character that was typed.
#[command]
fn read_char_from_minibuffer_insert_char(editor: &Editor) -> Result<()> {
    exit_with(editor, editor.get::<Value>("last-command-event")?)
}

/// Say that the key that was typed is not one of the answers.
#[command]
fn read_char_from_minibuffer_insert_other(editor: &Editor) -> Result<()> {
    refuse(editor, "Wrong answer")
}

/// Read one character in the minibuffer, after PROMPT. If CHARS is non-nil, it must be in that list.
/// HISTORY is the variable that holds earlier answers.
#[function]
fn read_char_from_minibuffer(
    editor: &Editor,
    prompt: Text,
    chars: Option<Vec<Value>>,
    history: Option<Value>,
) -> Result<char> {
    let mut bindings: Vec<Value> =
        chars.iter().flatten().map(|c| editor.cons(c, sym("read-char-from-minibuffer-insert-char"))).collect();
    if chars.is_some() {
        bindings.push(editor.read("(remap keymap (self-insert-command . read-char-from-minibuffer-insert-other))")?);
    }
    let map = answer_map(editor, bindings, vec![READ_CHAR_FROM_MINIBUFFER_MAP.get(editor)?])?;
    loop {
        let answer = read_in(editor, &prompt, &map, history.as_ref())?.chars().next().unwrap_or('\r');
        if chars.as_ref().is_none_or(|chars| chars.contains(&answer.into_lisp(editor))) {
            return Ok(answer);
        }
    }
}

/// Read keys after PROMPT until one is in the list CHARS. INHIBIT-KEYBOARD-QUIT keeps C-g from quitting.
#[function]
fn read_char_choice_with_read_key(
    editor: &Editor,
    prompt: Text,
    chars: Value,
    inhibit_keyboard_quit: Flag,
) -> Result<Value> {
    loop {
        let key: Value = editor.call("read-key", (&prompt,))?;
        if chars.contains(&key) {
            return Ok(key);
        } else if key == editor.get("help-char")? {
            help_form_show(editor)?;
        } else if matches!(key.as_integer(), Some(7 | 27)) && !inhibit_keyboard_quit {
            return Err(Error::signal(editor, "quit", ()));
        }
    }
}

/// Read one of the list CHARS after PROMPT, asking until it is one of them.
/// INHIBIT-KEYBOARD-QUIT is as for `read-char-choice-with-read-key'; see `read-char-choice-use-read-key'.
#[function]
fn read_char_choice(editor: &Editor, prompt: Text, chars: Value, inhibit_keyboard_quit: Flag) -> Result<Value> {
    if READ_CHAR_CHOICE_USE_READ_KEY.get(editor)? || (reads_lines(editor)? && editor.get("unread-command-events")?) {
        read_char_choice_with_read_key(editor, prompt, chars, inhibit_keyboard_quit)
    } else {
        editor.call("read-char-from-minibuffer", (prompt, chars))
    }
}

/// Answer yes to `y-or-n-p'.
#[command]
fn y_or_n_p_insert_y(editor: &Editor) -> Result<()> {
    exit_with(editor, "y")
}

/// Answer no to `y-or-n-p'.
#[command]
fn y_or_n_p_insert_n(editor: &Editor) -> Result<()> {
    exit_with(editor, "n")
}

/// Say that the key that was typed does not answer `y-or-n-p'.
#[command]
fn y_or_n_p_insert_other(editor: &Editor) -> Result<()> {
    refuse(editor, "Please answer y or n")
}

fn question(editor: &Editor, prompt: Text, answers: impl IntoLisp) -> Result<Text> {
    let is_padded = prompt.is_empty() || prompt.to_string().ends_with(char::is_whitespace);
    editor.concat((prompt, if is_padded { "" } else { " " }, answers))
}

/// Ask the question PROMPT, and return t for y or SPC, and nil for n or DEL.
#[function]
fn y_or_n_p(editor: &Editor, prompt: Text) -> Result<bool> {
    let prompt =
        question(editor, prompt, if HELP_FORM.get(editor)?.is_true() { "(y, n or C-h) " } else { "(y or n) " })?;
    if Y_OR_N_P_USE_READ_KEY.get(editor)? || (reads_lines(editor)? && editor.get("unread-command-events")?) {
        let key = read_char_choice_with_read_key(
            editor,
            prompt,
            "yY nN\x7F".chars().collect::<Vec<_>>().into_lisp(editor),
            false,
        )?;
        return Ok("yY ".contains(key.to::<char>(editor)?));
    }
    let plain = editor.read("(keymap (?y . act) (?Y . act) (32 . act) (?n . skip) (?N . skip) (127 . skip))")?;
    let parents = [Some(Y_OR_N_P_MAP.get(editor)?), editor.get_if_bound("query-replace-map")?, Some(plain)];
    let map = answer_map(editor, Vec::new(), parents.into_iter().flatten().collect())?;
    let mut asked = prompt.clone();
    loop {
        let answer: String = if reads_lines(editor)? {
            editor.call("read-string", (&asked, (), true))?
        } else {
            read_in(editor, &asked, &map, None)?
        };
        if matches!(answer.as_str(), "y" | "Y" | "n" | "N") {
            if !editor.is_batch()? {
                editor.message(editor.concat((prompt, &answer))?)?;
            }
            return Ok(answer.eq_ignore_ascii_case("y"));
        }
        asked = editor.concat(("Please answer y or n.  ", &prompt))?;
    }
}

/// Ask the question PROMPT, and return t if the user types yes and RET, or nil for no. See `use-short-answers'.
#[function]
fn yes_or_no_p(editor: &Editor, prompt: Text) -> Result<bool> {
    if USE_SHORT_ANSWERS.get(editor)? {
        return editor.ask(prompt);
    }
    let prompt = question(editor, prompt, YES_OR_NO_PROMPT.get(editor)?)?;
    loop {
        match editor.call::<String>("read-from-minibuffer", (&prompt, (), (), (), true))?.to_lowercase().as_str() {
            "yes" => return Ok(true),
            "no" => return Ok(false),
            _ => editor.run("ding", ()).and_then(|()| complain(editor, "Please answer yes or no."))?,
        }
    }
}
