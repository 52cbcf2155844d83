//! Copying text between buffers.

use tenon_plugin_api::prelude::*;

/// Insert the text from START to END in BUFFER, before its point. BUFFER is made if there is none.
#[command(interactive = "BAppend to buffer: \nr")]
fn append_to_buffer(editor: &Editor, buffer: Value, start: Position, end: Position) -> Result<()> {
    let (text, buffer) = (editor.text(start.span_to(end))?, editor.buffer_named(buffer)?);
    editor.with_buffer(&buffer, || {
        let point = editor.point();
        editor.insert(text)?;
        for window in editor.windows()? {
            if window.buffer(editor)? == buffer && window.point(editor)? == point {
                window.set_point(editor, editor.point())?;
            }
        }
        Ok(())
    })
}

/// Insert the text from START to END in BUFFER, after its point. BUFFER is made if there is none.
#[command(interactive = "BPrepend to buffer: \nr")]
fn prepend_to_buffer(editor: &Editor, buffer: Value, start: Position, end: Position) -> Result<()> {
    let text = editor.text(start.span_to(end))?;
    editor.with_buffer(&editor.buffer_named(buffer)?, || editor.save_excursion(|| editor.insert(text)))
}

/// Make the text from START to END all that BUFFER holds. BUFFER is made if there is none.
#[command(interactive = "BCopy to buffer: \nr")]
fn copy_to_buffer(editor: &Editor, buffer: Value, start: Position, end: Position) -> Result<()> {
    let text = editor.text(start.span_to(end))?;
    editor.with_buffer(&editor.buffer_named(buffer)?, || {
        editor.run("erase-buffer", ())?;
        editor.save_excursion(|| editor.insert(text))
    })
}

fn other_buffer(editor: &Editor) -> Result<(Value,)> {
    editor.require_writable()?;
    let other: Buffer = editor.call("other-buffer", (editor.current_buffer()?,))?;
    Ok((editor.prompt("Insert buffer").default(other.name(editor)?).require_match().buffer()?,))
}

/// Insert the text of BUFFER after point, and put the mark at its end.
#[command(arguments = other_buffer, keys = ["C-x x i"])]
fn insert_buffer(editor: &Editor, buffer: Value) -> Result<()> {
    editor.run("push-mark", (editor.destination(|| editor.run("insert-buffer-substring", (buffer,)))?,))
}

fn clone_arguments(editor: &Editor) -> Result<(Option<Text>, bool)> {
    let name = editor.prefix()?.is_given().then(|| editor.prompt("Name of the new buffer").buffer()).transpose()?;
    Ok((name, true))
}

/// Make and return an indirect buffer that is a twin of this one, called NEWNAME or else named after it.
/// DISPLAY-FLAG shows it, and NORECORD then leaves the order of the buffers as it is.
#[command(arguments = clone_arguments)]
fn clone_indirect_buffer(
    editor: &Editor,
    newname: Nullable<String>,
    display_flag: bool,
    norecord: Flag,
) -> Result<Buffer> {
    if editor.property(&editor.get("major-mode")?, "no-clone-indirect")? {
        return Err(Error::new("Cannot indirectly clone a buffer in this mode"));
    }
    let name = newname.map_or_else(|| editor.call("buffer-name", ()), Ok)?;
    let numbered = name
        .strip_suffix('>')
        .and_then(|name| name.rsplit_once('<'))
        .filter(|(_, number)| number.parse::<u64>().is_ok());
    let name: Text = editor.call("generate-new-buffer-name", (numbered.map_or(name.as_str(), |(stem, _)| stem),))?;
    let clone: Buffer = editor.call("make-indirect-buffer", (editor.current_buffer()?, name, true))?;
    if display_flag {
        editor.run("pop-to-buffer", (&clone, (), norecord))?;
    }
    Ok(clone)
}

/// Like `clone-indirect-buffer' with NEWNAME, DISPLAY-FLAG and NORECORD, showing the twin in another window.
#[command(arguments = clone_arguments, keys = ["C-x 4 c"])]
fn clone_indirect_buffer_other_window(
    editor: &Editor,
    newname: Nullable<String>,
    display_flag: bool,
    norecord: Flag,
) -> Result<Buffer> {
    editor.with_binding("pop-up-windows", true, || clone_indirect_buffer(editor, newname, display_flag, norecord))
}

/// Hook run in the buffer that `clone-buffer' has made.
#[hook]
static CLONE_BUFFER_HOOK: Hook = Hook::new();

/// Make and return an independent copy of this buffer, called NEWNAME or else named after it. DISPLAY-FLAG shows it.
/// A buffer that visits a file cannot be cloned.
#[command(arguments = clone_arguments, keys = ["C-x x n"])]
fn clone_buffer(editor: &Editor, newname: Option<Text>, display_flag: Flag) -> Result<Buffer> {
    let (original, mode): (_, Value) = (editor.current_buffer()?, editor.get("major-mode")?);
    if original.file_name(editor)?.is_some() {
        return Err(Error::new("Cannot clone a file-visiting buffer"));
    } else if editor.property(&mode, "no-clone")? {
        return Err(Error::new("Cannot clone a buffer in this mode"));
    }
    let (text, locals): (_, Value) =
        (editor.without_restriction(|| editor.text(editor.accessible()))?, editor.call("buffer-local-variables", ())?);
    let (point, mark, bounds, is_modified) =
        (editor.point(), editor.mark()?, editor.accessible(), original.is_modified(editor)?);
    let clone: Buffer = editor.call("generate-new-buffer", (newname.or(original.name(editor)?),))?;
    editor.with_buffer(&clone, || {
        editor.insert(text)?;
        editor.funcall::<()>(&mode, ())?;
        editor.run("narrow-to-region", (bounds.start, bounds.end))?;
        editor.goto(point);
        editor.run("set-mark", (mark,))?;
        editor.run("set-buffer-modified-p", (is_modified,))?;
        // The records of changes and the marks belong to the original's text.
        let is_shared = |name: &Value| !name.is_symbol("buffer-undo-list") && !name.is_symbol("mark-ring");
        for local in locals.iter().filter(|local| local.is_cons() && is_shared(&local.car())) {
            let copy =
                || editor.run("set", (editor.call::<Value>("make-local-variable", (local.car(),))?, local.cdr()));
            editor.attempt("setting-constant", copy)?.ok();
        }
        CLONE_BUFFER_HOOK.run(editor)
    })?;
    if display_flag {
        editor.pop_to_buffer(&clone)?;
    }
    Ok(clone)
}
