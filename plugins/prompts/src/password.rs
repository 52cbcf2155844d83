//! Reading a password, which is neither shown nor recorded.

use tenon_plugin_api::prelude::*;

use crate::complete::Field;
use crate::mode::with_setup;
use crate::questions::complain;

/// The character that stands for each one of a password, or nil for a star.
#[variable]
static READ_HIDE_CHAR: Variable<Option<char>> = Variable::new(None);

/// The keymap for reading a password.
#[keymap(parent = "minibuffer-local-map", keys = [
    ("C-u", "delete-minibuffer-contents"), ("TAB", read_passwd_toggle_visibility),
])]
static READ_PASSWD_MAP: Keymap = Keymap::new();

static IS_REVEALED: State<bool> = State::per_buffer();

fn mask(editor: &Editor) -> Result<()> {
    let (range, is_revealed) = (Field::minibuffer(editor)?.range, IS_REVEALED.get(editor)?);
    let star = READ_HIDE_CHAR.get(editor)?.unwrap_or('*').to_string();
    // Each character needs a string of its own, or a run of them would be shown as one.
    let cover =
        |at| editor.put_text_property(Position(at)..Position(at + 1), "display", (!is_revealed).then_some(&star));
    editor.silently(|| (range.start.0..range.end.0).try_for_each(cover))
}

/// Show the password that is being typed, or hide it again.
#[command]
fn read_passwd_toggle_visibility(editor: &Editor) -> Result<()> {
    IS_REVEALED.update(editor, |is_revealed| *is_revealed = !*is_revealed)?;
    mask(editor)
}

fn read_once(editor: &Editor, prompt: &Text, default: &Value) -> Result<Value> {
    let setup = |editor: &Editor| {
        editor.set("buffer-undo-list", true)?;
        editor.set_local("select-active-regions", ())?;
        editor.run("use-local-map", (READ_PASSWD_MAP.get(editor)?,))?;
        let hook = Hook::external("after-change-functions");
        hook.add(editor, editor.function_once(|editor, (): ()| mask(editor)), Scope::Buffer)
    };
    let minibuffer = format!(" *Minibuf-{}*", editor.call::<usize>("minibuffer-depth", ())? + 1);
    let bindings = ["inhibit--record-char", "enable-recursive-minibuffers"].map(|name| (name, true.into_lisp(editor)));
    let read = || {
        editor.with_bindings(&bindings, || {
            with_setup(editor, setup, || editor.call("read-string", (prompt, (), true, default)))
        })
    };
    editor.unwind_protect(read, || {
        editor.run("clear-this-command-keys", (true,))?;
        let Some(buffer) = editor.find_buffer(minibuffer)? else { return Ok(()) };
        editor.with_buffer(&buffer, || editor.silently(|| editor.run("erase-buffer", ())))
    })
}

/// Read a password after PROMPT, without showing it or keeping it in any history.
/// With CONFIRM, read it twice to be sure. An empty answer is DEFAULT.
#[function]
fn read_passwd(editor: &Editor, prompt: Text, confirm: Flag, default: Value) -> Result<Value> {
    loop {
        let password = read_once(editor, &prompt, &default)?;
        if !confirm
            || editor.equal(&password, &read_once(editor, &Text::new(editor, "Confirm password: "), &default)?)?
        {
            return Ok(password);
        }
        complain(editor, "Password not repeated accurately; please start over")?;
    }
}
