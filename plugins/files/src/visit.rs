//! Visiting files.

use tenon_plugin_api::prelude::*;

/// An alist of regexps for file names, each with the major mode for those files.
#[variable]
static AUTO_MODE_ALIST: Variable<Value> = Variable::new("nil");

/// Hook run in a buffer that has just started to visit a file.
#[option(group = "files")]
static FIND_FILE_HOOK: Variable<Value> = Variable::new("nil");

/// The size in bytes above which visiting a file asks first, or nil never to ask.
#[option(group = "files")]
static LARGE_FILE_WARNING_THRESHOLD: Variable<Option<usize>> = Variable::new(Some(10_000_000));

/// Show the file FILENAME in the selected window, and return its buffer.
#[command(interactive = "FFind file: ", keys = ["C-x C-f"])]
fn find_file(editor: &Editor, filename: Text, _wildcards: Flag) -> Result<Buffer> {
    editor.call("switch-to-buffer", (editor.call::<Buffer>("find-file-noselect", (filename,))?,))
}

/// Return the buffer that visits FILENAME, reading the file into a new one if there is none.
/// NOWARN asks nothing about a large file or one that has changed.
#[function]
fn find_file_noselect(
    editor: &Editor,
    filename: Text,
    nowarn: Flag,
    _rawfile: Flag,
    _wildcards: Flag,
) -> Result<Buffer> {
    let file: Text = editor.call("expand-file-name", (filename,))?;
    if editor.call("file-directory-p", (&file,))? {
        return Err(Error::user(format!("{file} is a directory")));
    }
    let may_ask = !nowarn && !editor.is_batch()?;
    if let Some(buffer) = find_buffer_visiting(editor, file.clone())? {
        let is_stale = may_ask
            && !editor.call::<bool>("verify-visited-file-modtime", (&buffer,))?
            && editor.call("file-exists-p", (&file,))?;
        let loss = if buffer.is_modified(editor)? { ", discarding your changes" } else { "" };
        if is_stale && editor.ask_seriously(format!("File {file} changed on disk; read it again{loss}? "))? {
            editor.with_buffer(&buffer, || revert_buffer(editor, true, true))?;
        }
        return Ok(buffer);
    }
    if may_ask {
        confirm_size(editor, &file)?;
    }
    let buffer = create_file_buffer(editor, file.clone())?;
    if let Err(error) = editor.with_buffer(&buffer, || read(editor, &file)) {
        editor.with_binding("kill-buffer-query-functions", (), || editor.run("kill-buffer", (&buffer,)))?;
        return Err(error);
    }
    editor.with_buffer(&buffer, || normal_mode(editor, true).and_then(|()| editor.run_hook("find-file-hook")))?;
    Ok(buffer)
}

fn confirm_size(editor: &Editor, file: &Text) -> Result<()> {
    let attributes: Value = editor.call("file-attributes", (editor.call::<Text>("file-truename", (file,))?,))?;
    let size = attributes.iter().nth(7).and_then(|size| size.as_integer()).unwrap_or(0) as usize;
    let is_large = LARGE_FILE_WARNING_THRESHOLD.get(editor)?.is_some_and(|limit| size > limit);
    if is_large && !editor.ask(format!("File {file} is large ({} MB); open it? ", size / 1_000_000))? {
        Err(Error::user("Aborted"))
    } else {
        Ok(())
    }
}

/// Makes the current buffer, which is empty, visit `file`.
fn read(editor: &Editor, file: &Text) -> Result<()> {
    let is_new = editor.attempt("file-missing", || editor.run("insert-file-contents", (file, true)))?.is_err();
    adopt_name(editor, file)?;
    let is_writable: bool = editor.call("file-writable-p", (file,))?;
    editor.set("buffer-read-only", !is_new && !is_writable)?;
    match (is_new, is_writable) {
        _ if editor.is_batch()? => Ok(()),
        (false, true) => Ok(()),
        (false, false) => editor.message("Note: file is write protected"),
        (true, true) => editor.message("(New file)"),
        (true, false) => editor.message("(New file, but its directory is missing or cannot be written)"),
    }
}

/// Sets the current buffer's variables that follow from the name of its file.
pub fn adopt_name(editor: &Editor, file: &Text) -> Result<()> {
    editor.set("buffer-file-name", file)?;
    editor.set("buffer-file-truename", editor.call::<Text>("file-truename", (file,))?)?;
    editor.set("default-directory", editor.call::<Text>("file-name-directory", (file,))?)
}

/// Return a new buffer with a name that suits the file FILENAME.
#[function]
fn create_file_buffer(editor: &Editor, filename: Text) -> Result<Buffer> {
    let name: Text =
        editor.call("file-name-nondirectory", (editor.call::<Text>("directory-file-name", (filename,))?,))?;
    // A buffer whose name starts with a space is hidden, and has no undo.
    let guard = if name.to_string().starts_with(' ') || name.is_empty() { "|" } else { "" };
    editor.call("generate-new-buffer", (editor.call::<Text>("concat", (guard, name))?,))
}

/// Return the buffer that visits FILENAME under any name, or nil.
#[function]
fn find_buffer_visiting(editor: &Editor, filename: Text) -> Result<Option<Buffer>> {
    if let Some(buffer) = editor.call("get-file-buffer", (&filename,))? {
        return Ok(Some(buffer));
    }
    let truename: Text = editor.call("file-truename", (filename,))?;
    for buffer in editor.buffers()? {
        let own: Value = editor.call("buffer-local-value", (editor.symbol("buffer-file-truename"), &buffer))?;
        if buffer.file_name(editor)?.is_some() && editor.call("equal", (own, &truename))? {
            return Ok(Some(buffer));
        }
    }
    Ok(None)
}

/// Put the buffer in the major mode that `auto-mode-alist' gives for its file. An error there is only reported.
#[command]
fn normal_mode(editor: &Editor, _find_file: Flag) -> Result<()> {
    let outcome = editor.attempt("error", || editor.funcall::<()>(&mode_for_file(editor)?, ()))?;
    outcome.or_else(|error| {
        editor.run(
            "message",
            ("File mode specification error: %s", editor.call::<Text>("error-message-string", (error,))?),
        )
    })
}

fn mode_for_file(editor: &Editor) -> Result<Value> {
    let file = editor.current_buffer()?.file_name(editor)?;
    for ignores_case in [false, true].into_iter().filter(|_| file.is_some()) {
        let find = || {
            editor
                .call::<Option<Value>>("assoc", (&file, AUTO_MODE_ALIST.get(editor)?, editor.symbol("string-match-p")))
        };
        if let Some(entry) = editor.with_binding("case-fold-search", ignores_case, find)? {
            return Ok(entry.cdr());
        }
    }
    editor.call("default-value", (editor.symbol("major-mode"),))
}

/// Replace the buffer's text by that of its file, and return t. Unless NOCONFIRM, ask first.
#[command]
fn revert_buffer(editor: &Editor, _ignore_auto: Flag, noconfirm: Flag) -> Result<bool> {
    let file =
        editor.current_buffer()?.file_name(editor)?.ok_or_else(|| Error::user("Buffer does not visit a file"))?;
    if !noconfirm && !editor.ask_seriously(format!("Revert buffer from file {file}? "))? {
        return Ok(false);
    }
    editor.run("widen", ())?;
    editor.run("insert-file-contents", (file, true, (), (), true)).map(|()| true)
}
