//! What registers hold, and what can be done with each kind of thing.

use tenon_plugin_api::prelude::*;

/// An alist of (NAME . CONTENTS) for the registers that are set.
#[variable]
pub static REGISTER_ALIST: Variable<Value> = Variable::new("nil");

/// Return what REGISTER holds, or nil.
#[function]
pub fn get_register(editor: &Editor, register: Value) -> Result<Value> {
    Ok(REGISTER_ALIST.get(editor)?.assq(&register).unwrap_or_default().cdr())
}

/// Put VALUE in REGISTER, and return it.
#[function]
pub fn set_register(editor: &Editor, register: Value, value: Value) -> Result<Value> {
    let all = REGISTER_ALIST.get(editor)?;
    match all.assq(&register) {
        Some(entry) => editor.call("setcdr", (entry, value)),
        None => REGISTER_ALIST.set(editor, editor.cons(editor.cons(register, &value), all)).map(|()| value),
    }
}

enum Contents {
    Text(Value),
    Number(Value),
    Rectangle(Value),
    Place(Marker),
    /// Each frame with the state of its windows, the selected one last.
    Frames(Value),
    File(Value),
    /// A position in a file whose buffer has been killed.
    ClosedFile(Value, Position),
    Buffer(Value),
    Windows(Value, Position),
    Other,
}

fn classify(editor: &Editor, value: Value) -> Result<Contents> {
    let head = value.car();
    Ok(match value.kind() {
        Kind::String => Contents::Text(value),
        Kind::Integer | Kind::Float => Contents::Number(value),
        Kind::Cons if head.is_string() => Contents::Rectangle(value),
        Kind::Cons if head.is_symbol("file") => Contents::File(value.cdr()),
        Kind::Cons if head.is_symbol("buffer") => Contents::Buffer(value.cdr()),
        Kind::Cons if head.is_symbol("frames") => Contents::Frames(value.cdr()),
        Kind::Cons if head.is_symbol("file-query") => Contents::ClosedFile(value.nth(1), value.nth(2).to(editor)?),
        Kind::Cons if editor.call("window-configuration-p", (&head,))? => {
            Contents::Windows(head, value.nth(1).to(editor)?)
        }
        _ => value.to(editor).map_or(Contents::Other, Contents::Place),
    })
}

/// Go to the place that VAL, the contents of a register, stands for. ARG is not used.
#[function]
fn register_val_jump_to(editor: &Editor, val: Value, _arg: Value) -> Result<()> {
    match classify(editor, val)? {
        Contents::Place(marker) => {
            let buffer =
                marker.buffer(editor)?.ok_or_else(|| Error::user("That register's buffer no longer exists"))?;
            editor.run("switch-to-buffer", (buffer,))?;
            let position = marker.position(editor)?;
            if position != editor.point() && !editor.last_command_was("jump-to-register")? {
                editor.run("push-mark", ())?;
            }
            editor.run("goto-char", (position,))
        }
        Contents::File(name) => editor.run("find-file", (name,)),
        Contents::Buffer(buffer) => editor.run("switch-to-buffer", (buffer,)),
        Contents::ClosedFile(name, position) => {
            if !editor.call::<bool>("find-buffer-visiting", (&name,))?
                && !editor.ask(editor.concat(("Visit file ", &name, " again? "))?)?
            {
                return Err(Error::user("Register access aborted"));
            }
            editor.run("find-file", (name,)).map(|()| editor.goto(position))
        }
        Contents::Frames(frames) => frames.iter().try_for_each(|entry| {
            let is_live = editor.call("frame-live-p", (entry.car(),))?;
            editor.run("select-frame", (if is_live { entry.car() } else { editor.call("make-frame", ())? },))?;
            editor.run("delete-other-windows", ())?;
            editor.run("window-state-put", (entry.cdr(),))
        }),
        Contents::Windows(layout, point) => {
            editor.run("set-window-configuration", (layout,)).map(|()| editor.goto(point))
        }
        _ => Err(Error::user("Register doesn’t contain a buffer position or configuration")),
    }
}

/// Insert VAL, the contents of a register.
#[function]
fn register_val_insert(editor: &Editor, val: Value) -> Result<()> {
    match classify(editor, val)? {
        Contents::Text(text) => editor.run("insert-for-yank", (text,)),
        Contents::Rectangle(rows) => editor.run("insert-rectangle", (rows,)),
        Contents::Number(number) => editor.insert(editor.print(number)?),
        Contents::Place(marker) => editor.insert(marker.position(editor)?.0.to_string()),
        _ => Err(Error::user("Register does not contain text")),
    }
}

/// Says what `value` is. The first line is enough to recognise it by.
pub fn describe(editor: &Editor, value: Value) -> Result<String> {
    let plain = |value: Value| editor.call::<String>("format", ("%s", value));
    Ok(match classify(editor, value.clone())? {
        Contents::Text(text) => format!("the text: {}", plain(text)?),
        Contents::Number(number) => plain(number)?,
        Contents::Rectangle(rows) => format!("the rectangle:\n    {}", rows.to::<Vec<String>>(editor)?.join("\n    ")),
        Contents::Place(marker) => match marker.buffer(editor)? {
            Some(buffer) => format!(
                "a buffer position: buffer {}, position {}",
                plain(buffer.into_lisp(editor))?,
                marker.position(editor)?.0
            ),
            None => "a marker in no buffer".to_owned(),
        },
        Contents::File(name) => format!("the file {}.", editor.print(name)?),
        Contents::ClosedFile(name, position) => format!("position {} of the file {}.", position.0, editor.print(name)?),
        Contents::Buffer(buffer) => format!("the buffer {}.", editor.print(buffer)?),
        Contents::Frames(_) => "a frameset.".to_owned(),
        Contents::Windows(..) => "a window configuration.".to_owned(),
        Contents::Other => editor.print(value)?,
    })
}

/// Have the registers that point into this buffer, which is being killed, remember its file instead.
#[function]
fn register_swap_out(editor: &Editor) -> Result<()> {
    let buffer = editor.current_buffer()?;
    let Some(file) = buffer.file_name(editor)? else { return Ok(()) };
    for entry in REGISTER_ALIST.get(editor)?.iter() {
        if let Ok(marker) = entry.cdr().to::<Marker>(editor)
            && marker.buffer(editor)?.as_ref() == Some(&buffer)
        {
            set_register(editor, entry.car(), editor.list((sym("file-query"), &file, marker.position(editor)?)))?;
        }
    }
    Ok(())
}
