//! Questions with a few fixed answers.

use tenon_plugin_api::prelude::*;

/// Non-nil lets one key answer `yes-or-no-p'.
#[option(group = "minibuffer")]
static USE_SHORT_ANSWERS: Variable<bool> = Variable::new(false);

/// Says why an answer will not do, for long enough to be read.
pub fn complain(editor: &Editor, reason: &str) -> Result<()> {
    editor.message(reason)?;
    if editor.is_batch()? { Ok(()) } else { editor.run("sit-for", (1,)) }
}

/// Read one of the list CHARS after PROMPT, asking until it is one of them. In batch mode, read a line.
#[function]
fn read_char_choice(editor: &Editor, prompt: Text, chars: Vec<char>, _inhibit_keyboard_quit: Flag) -> Result<char> {
    let reads_lines = editor.is_batch()?
        && !editor.get::<bool>("executing-kbd-macro")?
        && !editor.get::<bool>("unread-command-events")?;
    loop {
        let key = match reads_lines {
            true => editor.call::<String>("read-from-minibuffer", (&prompt, (), (), (), true))?.chars().next(),
            false => editor.call::<Value>("read-key", (&prompt,))?.to::<char>(editor).ok(),
        };
        match key {
            Some(key) if chars.contains(&key) => return Ok(key),
            Some('\x07') => return Err(Error::signal(editor, "quit", ())),
            _ => editor.run("ding", ())?,
        }
    }
}

/// Ask the question PROMPT, and return t for y or SPC, and nil for n or DEL.
#[function]
fn y_or_n_p(editor: &Editor, prompt: Text) -> Result<bool> {
    let prompt = editor.call("concat", (editor.call::<Text>("string-trim-right", (prompt,))?, " (y or n) "))?;
    Ok("yY ".contains(read_char_choice(editor, prompt, "yY nN\x7F".chars().collect(), false)?))
}

/// Ask the question PROMPT, and return t if the user types yes and RET, or nil for no.
#[function]
fn yes_or_no_p(editor: &Editor, prompt: Text) -> Result<bool> {
    if USE_SHORT_ANSWERS.get(editor)? {
        return editor.ask(prompt);
    }
    let prompt: Text =
        editor.call("concat", (editor.call::<Text>("string-trim-right", (prompt,))?, " (yes or no) "))?;
    loop {
        match editor.call::<String>("read-from-minibuffer", (&prompt, (), (), (), true))?.to_lowercase().as_str() {
            "yes" => return Ok(true),
            "no" => return Ok(false),
            _ => complain(editor, "Please answer yes or no")?,
        }
    }
}
