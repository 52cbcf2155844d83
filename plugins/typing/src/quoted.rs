//! Inserting a character whatever its key is bound to.

use tenon_plugin_api::prelude::*;

/// The base in which `quoted-insert' reads a character's code.
#[option(group = "editing-basics")]
static READ_QUOTED_CHAR_RADIX: Variable<Bounded<2, 36>> = Variable::new(8);

const META: i64 = 1 << 27;

/// The character that a function key such as `return` stands for.
fn as_character(editor: &Editor, event: &Value) -> Result<Option<i64>> {
    if !event.is_cons() && event.as_integer().is_none() {
        let keys: Value = editor.call(
            "lookup-key",
            (editor.get::<Value>("local-function-key-map")?, editor.vector(std::slice::from_ref(event))?),
        )?;
        return Ok(if keys.kind() == Kind::Vector {
            editor.call::<Value>("aref", (keys, 0))?.as_integer()
        } else {
            None
        });
    }
    Ok(event.as_integer())
}

/// Read a character, even C-g, or its code in `read-quoted-char-radix', and return it. PROMPT is shown meanwhile.
/// RET ends a code, and any other key that is not a digit ends it and is then read as usual.
#[function]
fn read_quoted_char(editor: &Editor, prompt: Option<String>) -> Result<i64> {
    let (radix, mut code, mut typed) = (READ_QUOTED_CHAR_RADIX.get(editor)?.0, None::<i64>, prompt);
    loop {
        let event: Value = editor.with_binding("inhibit-quit", code.is_none(), || {
            let event = editor.with_binding("help-char", (), || {
                editor.call("read-event", (typed.as_ref().map(|typed| format!("{typed}-")),))
            })?;
            editor.set("quit-flag", false).map(|()| event)
        })?;
        let key = as_character(editor, &event)?;
        let digit = key.and_then(|key| char::from_u32(u32::try_from(key).ok()?)).filter(|c| c.is_digit(radix as u32));
        match (digit, code, key) {
            (Some(digit), ..) => {
                code = Some(
                    code.unwrap_or(0).saturating_mul(radix).saturating_add(digit.to_digit(36).unwrap_or(0).into()),
                );
                typed = typed.map(|typed| format!("{typed} {digit}"));
            }
            (_, Some(code), Some(13)) => return Ok(code),
            (_, None, Some(key)) => return Ok(if key & META != 0 { key & !META | 0x80 } else { key }),
            (_, code, _) => return editor.unread(KeySequence(vec![event])).map(|()| code.unwrap_or(0)),
        }
    }
}

/// Insert the next character that is typed, whatever it is, ARG times. Digits give a character's code.
/// In Overwrite mode this inserts, and digits are themselves; in Binary Overwrite mode it replaces.
#[command(interactive = "*p", keys = ["C-q"])]
fn quoted_insert(editor: &Editor, arg: i64) -> Result<()> {
    let overwriting: Value = editor.get_if_bound("overwrite-mode")?.unwrap_or_default();
    let is_binary = overwriting.is_symbol("overwrite-mode-binary");
    let code: Value =
        editor.call(if overwriting.is_nil() || is_binary { "read-quoted-char" } else { "read-char" }, ())?;
    let Ok(character) = code.to::<Character>(editor) else {
        let name: String = editor.call("single-key-description", (code,))?;
        return Err(Error::user(format!("{name} is not a valid character")));
    };
    if is_binary && arg > 0 {
        editor.delete(editor.point()..editor.point().offset(arg).min(editor.end()))?;
    }
    editor.run("insert-char", (character, arg, true))
}
